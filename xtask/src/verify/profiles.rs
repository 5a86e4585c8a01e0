//! Profiles at the default tolerance, against those of far finer meshes.

use super::{Check, solved};
use crate::cases::{self, radial};
use anyhow::Result;
use solver_core::study::{Resolution, solve_at};
use solver_core::{Case, Point, Schedule};

/// The cells nearest the tip, where the opening is a power of the distance.
const TIP_CELLS: usize = 6;

/// The pressure is steep within this many lags of the tip.
const STEEP: f64 = 10.0;

/// A cubic through four points of `fine`, in the logarithm of the distance to the tip.
fn at(fine: &[Point], distance: f64, value: fn(&Point) -> f64) -> f64 {
    let first =
        fine.partition_point(|point| point.tip_distance > distance).clamp(2, fine.len() - 2) - 2;
    let (nodes, place) =
        (&fine[first..first + 4], |point: &Point| (point.tip_distance / distance).ln());
    let weight = |own: &Point| {
        nodes
            .iter()
            .filter(|other| *other != own)
            .map(|other| place(other) / (place(other) - place(own)))
            .product::<f64>()
    };
    nodes.iter().map(|node| weight(node) * value(node)).sum()
}

pub fn accuracy() -> Result<Vec<Check>> {
    let mut notched = radial(Case::new(2.0, 0.5, 2.0));
    (notched.notch_ratio, notched.compliance_ratio) = (Some(1.0), 10.0);
    let (times, mut checks) = (vec![1e-2, 50.0, 1e6], Vec::new());
    let schedule = Schedule::new(times.clone()).with_profiles(times);
    for case in [
        Case::new(1.0, 0.1, 0.0),
        Case::new(3.0, 10.0, 2.0),
        radial(Case::new(1.0, 1.0, 2.0)),
        notched,
    ] {
        let reference = solve_at(
            &case,
            &schedule,
            Resolution { coarse: Some(192), fine: 384, step_tolerance: 1e-5, start_factor: 1.0 },
        )?;
        let mut worst = [0.0f64; 2];
        for ((own, fine), state) in solved(case, &schedule)?
            .profiles
            .iter()
            .zip(&reference.profiles)
            .zip(&reference.history)
        {
            // Points are matched by their share of the length, whose own error is counted elsewhere.
            let (first, points) = (own.points[0], &own.points[..own.points.len() - TIP_CELLS]);
            let stretch = (fine.points[0].position + fine.points[0].tip_distance)
                / (first.position + first.tip_distance);
            for point in points.iter().filter(|point| point.position > 0.01 * state.fluid_length) {
                let distance = point.tip_distance * stretch;
                let pressure = at(&fine.points, distance, |point| point.net_pressure);
                let scale = pressure.abs().max(state.inlet_net_pressure);
                worst[0] = worst[0].max(
                    (point.width.ln() - at(&fine.points, distance, |point| point.width.ln())).abs(),
                );
                if point.tip_distance > STEEP * state.lag {
                    worst[1] = worst[1].max((point.net_pressure - pressure).abs() / scale);
                }
            }
        }
        // The cells are wide in a notch, and before breakdown its opening is held to 0.2%.
        let limits = [if case.notch_ratio.is_some() { 2e-3 } else { 1e-3 }, 1e-3];
        for ((what, error), limit) in ["opening", "net pressure"].into_iter().zip(worst).zip(limits)
        {
            checks.push(Check::below(
                format!(
                    "Largest error in the {what} at 0.01, 50 and 1e6 t_cm; {}",
                    cases::name(&case)
                ),
                error,
                limit,
            ));
        }
    }
    Ok(checks)
}
