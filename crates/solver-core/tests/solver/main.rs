//! The solver through its public interface.

mod accuracy;
mod arrest;
mod closure;
mod cross_check;
mod endings;
mod failures;
mod fixed_grid;
mod hole;
mod outputs;
mod ramps;
mod regression;
mod source;
mod steady_tip;
mod well;
mod whole_tests;

use solver_core::study::{Resolution, solve_at};
use solver_core::{Case, Geometry, Schedule, Settings, Solution, State, solve};

/// `per_decade` times in each decade from `10^from` to `10^to`.
fn decades(from: i32, to: i32, per_decade: i32) -> Schedule {
    Schedule::new(
        (from * per_decade..=to * per_decade)
            .map(|k| 10f64.powf(f64::from(k) / f64::from(per_decade)))
            .collect(),
    )
}

fn solved(case: Case, schedule: &Schedule) -> Solution {
    solve(&case, &Settings::default(), schedule).unwrap_or_else(|error| panic!("{case:?}: {error}"))
}

fn on_one_mesh(case: Case, schedule: &Schedule, fine: usize, step_tolerance: f64) -> Solution {
    let resolution = Resolution { coarse: None, fine, step_tolerance, start_factor: 1.0 };
    solve_at(&case, schedule, resolution).unwrap()
}

fn gap(a: f64, b: f64) -> f64 {
    (a / b - 1.0).abs()
}

/// The largest relative gap in length, inlet opening and inlet pressure.
fn state_gap(a: &State, b: &State) -> f64 {
    gap(a.length, b.length)
        .max(gap(a.inlet_width, b.inlet_width))
        .max(gap(a.inlet_net_pressure, b.inlet_net_pressure))
}

fn history_gap(a: &Solution, b: &Solution) -> f64 {
    assert_eq!(a.history.len(), b.history.len());
    a.history.iter().zip(&b.history).map(|(a, b)| state_gap(a, b)).fold(0.0, f64::max)
}

fn near_nucleation(solution: &Solution, time: f64) -> bool {
    solution.nucleation.is_some_and(|state| (0.5..2.0).contains(&(time / state.time)))
}
