//! A solver that cannot do what is asked says so.

use solver_core::{Case, Cause, Schedule, Settings, solve, solve_unless};
use std::sync::atomic::{AtomicU32, Ordering};

#[test]
fn a_case_stops_when_it_is_cancelled() {
    let (case, schedule, asked) =
        (Case::new(1.0, 1.0, 2.0), Schedule::new(vec![1e8]), AtomicU32::new(0));
    let is_cancelled = || asked.fetch_add(1, Ordering::Relaxed) >= 20;
    let error = solve_unless(&case, &Settings::default(), &schedule, &is_cancelled).unwrap_err();
    assert_eq!((error.cause, asked.into_inner()), (Cause::Cancelled, 21));
    assert!(solve(&case, &Settings::default(), &schedule).is_ok());
}

#[test]
fn steps_that_are_too_short_reach_the_work_limit() {
    use solver_core::study::{Resolution, solve_at};
    let resolution =
        Resolution { coarse: None, fine: 24, step_tolerance: 1e-11, start_factor: 1.0 };
    let error =
        solve_at(&Case::new(1.0, 1.0, 2.0), &Schedule::new(vec![1e12]), resolution).unwrap_err();
    assert_eq!(error.cause, Cause::WorkLimit);
}

#[test]
fn a_tight_tolerance_gets_past_the_start() {
    let (mut case, mut settings, mut schedule) =
        (Case::new(1.931, 11.34, 2.0), Settings::default(), Schedule::new(vec![2e-6]));
    (case.geometry, case.leak_off_ratio, settings.tolerance) =
        (solver_core::Geometry::Radial, 1.964, 2e-5);
    schedule.rate_changes = vec![(1.5e-6, 0.9), (1.9e-6, 1.0)];
    assert!(solve(&case, &settings, &schedule).unwrap().error_estimate.is_some());
}
