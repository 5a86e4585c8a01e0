//! A fracture from a notch, in its two limits: inviscid LEFM, and the point source.

use super::{Check, solved, solved_until};
use anyhow::{Context, Result};
use solver_core::{Case, Geometry, Schedule};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

const NOTCH: f64 = 100.0;

/// The pressure at which `K_I = K_Ic`, and the volume that the fracture then holds.
fn equilibrium(geometry: Geometry, size: f64) -> (f64, f64) {
    if geometry == Geometry::Radial {
        let pressure = FRAC_1_SQRT_2 * PI.sqrt() / (2.0 * size.sqrt());
        (pressure, 16.0 / 3.0 * pressure * size.powi(3))
    } else {
        let pressure = FRAC_1_SQRT_2 / (PI * size).sqrt();
        (pressure, 2.0 * PI * pressure * size * size)
    }
}

pub fn limits() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    // Each compliance makes the growth a jump out to twice the notch, and then some.
    for (geometry, km, compliance) in [
        (Geometry::PlaneStrain, 30.0, 6.0 * PI * (2.0 * NOTCH).powi(2)),
        (Geometry::Radial, 10.0, 80.0 / 3.0 * (2.0 * NOTCH).powi(3)),
    ] {
        let mut case = Case::new(km, 1.0, 0.0);
        (case.geometry, case.notch_ratio, case.compliance_ratio) =
            (geometry, Some(NOTCH), compliance);
        // Qt = U p + V.
        let time = |size: f64| {
            (compliance * equilibrium(geometry, size).0 + equilibrium(geometry, size).1)
                / case.groups().rate()
        };
        let landed = (0..)
            .map(|k| NOTCH * (2.0 + 0.01 * f64::from(k)))
            .find(|&size| time(size) > 1.02 * time(NOTCH))
            .context("no jump")?;
        let sizes = [landed, 10.0 * NOTCH];
        let (solution, name) =
            (solved(case, &Schedule::new(sizes.map(time).into()))?, |what: &str| {
                format!("Exact, {geometry:?}: inviscid from a notch of 100 L_coh, {what}")
            });
        let peak = solution.breakdown.context("no breakdown")?;
        checks.push(Check::relative(
            name("breakdown pressure"),
            equilibrium(geometry, NOTCH).0,
            peak.inlet_net_pressure,
            1e-2,
        ));
        checks.push(Check::relative(name("breakdown time"), time(NOTCH), peak.time, 1e-2));
        for ((size, state), when) in
            sizes.into_iter().zip(&solution.history).zip(["2% after the jump", "at ten notches"])
        {
            checks.push(Check::relative(name(&format!("size {when}")), size, state.length, 1e-2));
            checks.push(Check::relative(
                name(&format!("pressure {when}")),
                equilibrium(geometry, size).0,
                state.inlet_net_pressure,
                1e-2,
            ));
        }

        let mut source = Case::new(1.0, 1.0, 2.0);
        source.geometry = geometry;
        let mut notched = source;
        notched.notch_ratio = Some(0.5);
        let gap = |time: f64| {
            anyhow::Ok(
                100.0
                    * (solved_until(notched, time)?.last.length
                        / solved_until(source, time)?.last.length
                        - 1.0)
                        .abs(),
            )
        };
        checks.push(Check::falling_below(
            format!(
                "{geometry:?}: with no compliance, the length's distance from a point source's \
                 (%) at 1, 100, 1e6 t_cm"
            ),
            &[gap(1.0)?, gap(1e2)?, gap(1e6)?],
            0.1,
        ));
    }
    Ok(checks)
}
