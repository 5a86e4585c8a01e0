//! A run ends where the model does, and keeps all that came before.

use super::*;
use solver_core::{Cause, Softening, Stop};

fn with_height(mut case: Case, height: f64) -> Case {
    case.height_ratio = Some(height);
    case
}

fn lhfm_case() -> Case {
    let mut case = Case::lefm(1.0, 0.0);
    case.lag = false;
    case
}

#[test]
fn a_plane_fracture_ends_at_its_height_and_is_the_same_until_then() {
    let mut notched = Case::new(2.0, 1.0, 2.0);
    notched.notch_ratio = Some(0.5);
    notched.compliance_ratio = 2.0;
    let schedule = decades(-3, 8, 2);
    for case in [Case::new(1.0, 10.0, 2.0), notched, Case::lefm(1.0, 1.0), lhfm_case()] {
        let bounded = solved(with_height(case, 20.0), &schedule);
        assert_eq!(bounded.stop, Stop::Height);
        assert!(gap(bounded.last.length, 10.0) < 1e-4, "{}", bounded.last.length);

        let mut times: Vec<f64> = bounded.history.iter().map(|state| state.time).collect();
        assert!(times.iter().eq(schedule.times.iter().filter(|&&time| time < bounded.last.time)));
        times.push(bounded.last.time);
        let slab = solved(case, &Schedule::new(times));
        let states = bounded.history.iter().chain([&bounded.last]);
        assert!(states.zip(&slab.history).all(|(own, slab)| state_gap(own, slab) < 1e-3));
    }
}

#[test]
fn a_height_that_is_reached_before_the_first_output_still_gives_the_final_state() {
    for case in [Case::new(1.0, 1.0, 2.0), lhfm_case()] {
        let solution = solved(with_height(case, 1e-4), &Schedule::new(vec![1.0, 10.0]));
        assert!(solution.history.is_empty() && solution.stop == Stop::Height);
        assert!(gap(solution.last.length, 5e-5) < 1e-4);
    }
}

#[test]
fn the_fixed_grid_ends_at_the_height_too() {
    let case = with_height(Case::new(1.0, 1.0, 2.0), 0.403);
    let schedule = Schedule::new(vec![1.0]);
    let on_grid = solve(&case, &Settings::fixed_grid(0.005), &schedule).unwrap();
    assert!(on_grid.stop == Stop::Height && gap(on_grid.last.length, 0.2015) < 1e-6);
    assert!(gap(on_grid.last.time, solved(case, &schedule).last.time) < 0.05);
}

#[test]
fn a_notch_as_long_as_the_height_is_refused() {
    let mut case = with_height(Case::new(1.0, 1.0, 2.0), 2.0);
    case.notch_ratio = Some(1.0);
    assert!(matches!(case.check().unwrap_err().cause, Cause::InvalidInput(_)));
}

#[test]
fn a_sample_with_no_thickness_is_as_thick_as_it_is_wide() {
    let mut case = Case::new(1.0, 1.0, 2.0);
    case.sample_size_ratio = Some(20.0);
    let alone = solved(case, &decades(0, 4, 1));
    case.sample_thickness_ratio = Some(20.0);
    assert_eq!(alone, solved(case, &decades(0, 4, 1)));
    assert_eq!(alone.stop, Stop::Sample);
}

/// A thick fluid under no confinement, so that the tip is far ahead of it as it nears a face.
fn dry_tip() -> Case {
    let mut case = Case::new(0.5108, 0.0, 2.0);
    case.geometry = Geometry::Radial;
    case.softening = Softening::Trapezoidal;
    case.notch_ratio = Some(0.7413);
    case.compliance_ratio = 4215.0;
    case.sample_size_ratio = Some(49.73);
    case.sample_thickness_ratio = Some(72.85);
    case
}

#[test]
fn a_runaway_ends_the_run_and_keeps_its_breakdown() {
    let schedule = Schedule::new(vec![0.5, 1.0, 1e9]);
    let solution = solved(dry_tip(), &schedule);
    assert!(solution.stop == Stop::Runaway && solution.history.len() == 2);
    let last = solution.last;
    assert!(last.tip_velocity * last.time / last.length > 20.0);

    let resolution =
        Resolution { coarse: Some(144), fine: 288, step_tolerance: 3e-5, start_factor: 1.0 };
    let finer = solve_at(&dry_tip(), &schedule, resolution).unwrap();
    assert!(finer.stop == Stop::Runaway && gap(last.time, finer.last.time) < 1e-3);
    assert!(state_gap(&solution.breakdown.unwrap(), &finer.breakdown.unwrap()) < 1e-2);
    assert!(history_gap(&solution, &finer) < 5e-3);
}

#[test]
fn a_run_that_is_to_end_just_before_a_runaway_reaches_its_end() {
    let runaway = solved(dry_tip(), &Schedule::new(vec![1e9])).last.time;
    for share in [0.9, 0.97, 0.99, 0.998] {
        let solution = solved(dry_tip(), &Schedule::new(vec![share * runaway]));
        assert!(solution.stop == Stop::EndTime && solution.history.len() == 1, "{share}");
    }
}
