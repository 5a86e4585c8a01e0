//! The decline after the last arrest, which is solved on a still mesh.

use super::{Check, solved};
use crate::cases::{self, largest};
use crate::survey::samples::{self, Range, Seeds};
use anyhow::{Context, Result};
use rayon::prelude::*;
use solver_core::study::solve_keeping_lag;
use solver_core::{Case, Geometry, Schedule, Solution, solve};
use std::f64::consts::PI;

/// A long, tough fracture has a uniform pressure, and its area has grown as a power `α` of time. Its pressure then falls
/// in proportion to Nolte's (1986) function of the time since shut-in.
pub fn uniform_decline() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for (geometry, power, km, stop) in
        [(Geometry::PlaneStrain, 2.0 / 3.0, 10.0, 1e9), (Geometry::Radial, 0.8, 3.0, 1e12)]
    {
        let mut case = Case::new(km, 1.0, 0.0);
        case.geometry = geometry;
        case.leak_off_ratio = if geometry == Geometry::Radial { 1.7e-6 } else { 3.5e-5 };
        case.roughness_ratio = 1e-2;
        case.shut_in = Some(stop);
        case.stop_at_arrest = Some(false);
        let times = [10.0, 1000.0].map(|wait| stop * wait);
        let solution = solved(case, &Schedule::new(times.into()))?;
        let [early, late] = solution.history.first_chunk().context("it closed too soon")?;
        let length = late.length;
        let (area, volume_per_pressure) = match geometry {
            Geometry::PlaneStrain => (2.0 * length, 2.0 * PI * length.powi(2)),
            Geometry::Radial => (PI * length.powi(2), 16.0 / 3.0 * length.powi(3)),
        };
        let lost = |time: f64| 2.0 * case.leak_off_ratio * area * mean_exposure(time, stop, power);
        let expected = (lost(late.time) - lost(early.time)) / volume_per_pressure;
        let fall = early.inlet_net_pressure - late.inlet_net_pressure;
        let name = format!("The fall in pressure, against Nolte's; {}", cases::name(&case));
        checks.push(Check::relative(name, expected, fall, 3e-3));
    }
    Ok(checks)
}

/// The mean of `√(t − t₀)` over an area that has grown as `t^power` until `stop`.
fn mean_exposure(time: f64, stop: f64, power: f64) -> f64 {
    const STRIPS: u32 = 1000;
    let exposure = |strip: u32| {
        let share = (f64::from(strip) + 0.5) / f64::from(STRIPS);
        (time - stop * share.powf(power.recip())).sqrt()
    };
    (0..STRIPS).map(exposure).sum::<f64>() / f64::from(STRIPS)
}

/// The moving mesh keeps the lag and the tip's condition to the end. It has few cells where the walls close, so it
/// gets a smaller tolerance, and each gap counts against the sum of both estimates.
pub fn against_moving_mesh() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for (range, count, name) in [(Range::Closure, 40, "field"), (Range::Whole, 120, "lab")] {
        let tests = samples::of(range, count, Seeds::Reporting);
        let gaps: Vec<f64> =
            tests.par_iter().filter_map(|(case, times)| gap(case, times)).collect();
        let name = format!("Largest gap in {} {name} tests, over the estimates", gaps.len());
        checks.push(Check::below(name, largest(gaps.into_iter()), 1.0));
    }
    Ok(checks)
}

/// `None` if the case has not moved onto a still mesh, or the moving one cannot finish it.
fn gap(case: &Case, schedule: &Schedule) -> Option<f64> {
    let still =
        solve(case, &Default::default(), schedule).ok().filter(|own| own.last.lag.is_nan())?;
    let moving: Solution = solve_keeping_lag(case, schedule, 2e-4).ok()?;
    let at_stop = still.history.iter().rfind(|state| state.pump_rate > 0.0)?;
    let rows = still.history.iter().zip(&moving.history);
    let gaps =
        rows.filter(|(own, other)| own.lag.is_nan() && other.is_resolved()).map(|(own, other)| {
            let gaps = [
                own.length / other.length - 1.0,
                (own.inlet_width - other.inlet_width) / at_stop.inlet_width,
                (own.inlet_net_pressure - other.inlet_net_pressure) / at_stop.inlet_net_pressure,
            ];
            let estimates =
                own.error_estimate.zip(other.error_estimate).map_or(f64::NAN, |(a, b)| a + b);
            largest(gaps.into_iter().map(f64::abs)) / estimates
        });
    gaps.reduce(f64::max)
}
