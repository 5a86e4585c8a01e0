//! Self-similar LHFM as a table over `Km`. A sweep asks for it once in each case, and a solve
//! would be a twentieth of that case's cost.

use crate::moving_mesh::zero_lag::ZeroLag;
use crate::numerics::lagrange;
use crate::{Lhfm, SolveError, Work};
use std::sync::OnceLock;

/// Of `ln Km`, which is tabulated on both sides of 0. A cubic through these is good to 1e-5.
const SPACING: f64 = 0.0625;
const NODES: usize = 321;
/// That of each node. A case with a tighter one solves its own reference.
const TOLERANCE: f64 = 1e-3;

pub fn lhfm(km: f64, tolerance: f64, work: &mut Work) -> Result<Lhfm, SolveError> {
    match (tolerance >= TOLERANCE).then(|| tabulated(km)).flatten() {
        Some(lhfm) => Ok(lhfm),
        None => Ok(ZeroLag::solve(km, tolerance, work)?.lhfm),
    }
}

/// Each node is solved when it is first needed. That work is no case's, so a result does not depend on the
/// cases before it.
fn tabulated(km: f64) -> Option<Lhfm> {
    static LOGS: [OnceLock<Option<[f64; 4]>>; NODES] = [const { OnceLock::new() }; NODES];
    let middle = (NODES / 2) as f64;
    let solve = |node: usize| {
        let km = (SPACING * (node as f64 - middle)).exp();
        let Lhfm { length, inlet_width, inlet_net_pressure, viscous_dissipation, .. } =
            ZeroLag::solve(km, TOLERANCE, &mut Work::default()).ok()?.lhfm;
        Some([length, inlet_width, inlet_net_pressure, viscous_dissipation].map(f64::ln))
    };
    let place =
        Some(middle + km.ln() / SPACING).filter(|place| (0.0..=2.0 * middle).contains(place))?;
    let mut logs = [0.0; 4];
    for (node, weight) in lagrange::evenly(place, NODES) {
        let own = (*LOGS[node].get_or_init(|| solve(node)))?;
        logs.iter_mut().zip(own).for_each(|(log, own)| *log += weight * own);
    }
    let [length, inlet_width, inlet_net_pressure, viscous_dissipation] = logs.map(f64::exp);
    Some(Lhfm { km, length, inlet_width, inlet_net_pressure, viscous_dissipation })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_a_solve_between_its_nodes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let km = (8.0 * rng.f64() - 4.0).exp();
            let own = ZeroLag::solve(km, TOLERANCE, &mut Work::default()).unwrap().lhfm;
            let [found, own] = [tabulated(km).unwrap(), own].map(|lhfm| {
                [lhfm.length, lhfm.inlet_width, lhfm.inlet_net_pressure, lhfm.viscous_dissipation]
            });
            assert!(
                (0..4).all(|k| (found[k] / own[k] - 1.0).abs() < 1e-5),
                "{km}: {found:?} {own:?}"
            );
        }
        assert!(tabulated(0.0).is_none() && tabulated(1e5).is_none());
    }
}
