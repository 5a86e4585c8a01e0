//! The moving mesh against itself: order, error estimate, start, and reach.

use super::*;
use solver_core::{Cause, Softening, Stage};

fn at(case: Case, coarse: Option<usize>, fine: usize, start_factor: f64) -> Solution {
    solve_at(
        &case,
        &decades(-6, 8, 2),
        Resolution { coarse, fine, step_tolerance: 3e-6, start_factor },
    )
    .unwrap()
}

#[test]
fn converges_at_second_order() {
    for case in [Case::new(1.0, 0.1, 0.0), Case::new(2.0, 10.0, 2.0), Case::lefm(0.5, 0.01)] {
        let [coarse, middle, fine] = [48, 96, 192].map(|cells| at(case, None, cells, 1.0));
        let order = (history_gap(&coarse, &middle) / history_gap(&middle, &fine)).log2();
        assert!((order - 2.0).abs() < 0.15, "{case:?}: order {order}");
    }
}

#[test]
fn the_error_estimate_bounds_the_error_at_every_tolerance() {
    for case in [Case::new(0.5, 0.01, 1.0), Case::new(4.0, 100.0, 3.0)] {
        let reference = at(case, Some(192), 288, 1.0);
        for tolerance in [1e-1, 1e-2, 1e-3, 1e-4] {
            let mut settings = Settings::default();
            settings.tolerance = tolerance;
            let solution = solve(&case, &settings, &decades(-6, 8, 2)).unwrap();
            let (error, estimate) =
                (history_gap(&solution, &reference), solution.error_estimate.unwrap());
            assert!(
                error < estimate && estimate <= tolerance,
                "{case:?}: {error} {estimate} {tolerance}"
            );
        }
    }
}

#[test]
fn the_error_estimate_holds_from_a_tiny_notch() {
    // The first is nearly inviscid, and feels the lag's floor. The second's profile moves its start.
    let mut inviscid = Case::new(33.52, 9.664, 0.0);
    (inviscid.notch_ratio, inviscid.compliance_ratio) = (Some(7.947e-4), 8.869e-6);
    let mut early = Case::new(16.24, 0.7308, 2.645);
    (early.geometry, early.notch_ratio) = (Geometry::Radial, Some(6.264e-3));
    let schedules = [
        Schedule::new(vec![88.0]),
        Schedule::new(vec![3.183e-3, 800.0]).with_profiles(vec![1.267e-2]),
    ];
    for (case, schedule) in [inviscid, early].into_iter().zip(schedules) {
        let resolution =
            Resolution { coarse: Some(216), fine: 336, step_tolerance: 1e-4, start_factor: 1.0 };
        let own = solved(case, &schedule);
        let error = history_gap(&own, &solve_at(&case, &schedule, resolution).unwrap());
        assert!(error < 0.8 * own.error_estimate.unwrap(), "{case:?}: {error}");
    }
}

#[test]
fn the_start_time_is_forgotten() {
    for case in [Case::new(1.0, 1.0, 2.0), Case::new(4.0, 10.0, 0.0), Case::lefm(0.5, 1.0)] {
        let change = history_gap(&at(case, Some(48), 96, 1.0), &at(case, Some(48), 96, 1e-3));
        assert!(change < 2e-5, "{case:?}: {change}");
    }
}

#[test]
fn the_supported_range_reaches_the_end() {
    let mut rng = fastrand::Rng::with_seed(2021);
    let corners = [0.1, 10.0].into_iter().flat_map(|km| {
        [0.0, 100.0]
            .into_iter()
            .flat_map(move |s| [0.0, 0.5, 3.0].map(|alpha| Case::new(km, s, alpha)))
    });
    let sample = (0..60).map(|k| {
        let mut case = Case::new(
            10f64.powf(2.0 * rng.f64() - 1.0),
            10f64.powf(5.0 * rng.f64() - 3.0),
            if rng.bool() { 0.0 } else { 0.5 + 2.5 * rng.f64() },
        );
        case.softening =
            [Softening::Linear, Softening::Linear, Softening::Bilinear, Softening::Exponential]
                [k % 4];
        case
    });
    for case in corners.chain(sample) {
        let solution = solved(case, &decades(-6, 8, 5));
        assert!(solution.error_estimate.unwrap() <= 1e-3);
        assert_eq!(
            (solution.last.time, solution.last.stage),
            (1e8, Some(Stage::SmallScale)),
            "{case:?}"
        );
        for state in solution.history.iter().filter(|state| !near_nucleation(&solution, state.time))
        {
            assert!(state.energy_residual().abs() < 0.01, "{case:?}: {state:?}");
        }
    }
}

#[test]
fn a_smooth_tip_at_high_toughness_grows_as_the_inviscid_fracture_does() {
    for km in [60.0, 100.0, 1e4f64] {
        let solution = solved(Case::new(km, 1.0, 0.0), &Schedule::new(vec![1e4 * km.powi(4)]));
        assert!(solution.last.departure.unwrap().length.abs() < 2e-3, "Km {km}");
    }
}

#[test]
fn a_notch_can_be_outgrown_by_any_factor() {
    let mut case = Case::new(1.0, 1.0, 2.0);
    let source = solved(case, &Schedule::new(vec![1e8]));
    case.notch_ratio = Some(0.01);
    assert!(history_gap(&solved(case, &Schedule::new(vec![1e8])), &source) < 1e-3);
}

#[test]
fn a_fracture_may_leak_most_of_its_fluid_before_the_first_output() {
    for (km, leak_off_ratio) in [(30.0, 1.0), (43.5, 4.89), (84.0, 8.7)] {
        let mut case = Case::lefm(km, 0.0);
        (case.lag, case.leak_off_ratio) = (false, leak_off_ratio);
        let length = solved(case, &Schedule::new(vec![1e8])).last.length;
        // Once all of it leaks, ℓ = Q √t / (π C′).
        let exact = case.groups().rate() * 1e4 / (std::f64::consts::PI * leak_off_ratio);
        assert!(gap(length, exact) < 2e-3, "Km {km}: {length} against {exact}");
    }
}

#[test]
fn a_loose_estimate_covers_the_floor_of_the_lag() {
    let (mut case, mut loose) = (Case::new(35.4, 0.0992, 0.0), Settings::default());
    (case.notch_ratio, case.compliance_ratio, loose.tolerance) = (Some(3.71e-3), 1.58e-5, 0.1);
    let schedule = Schedule::new(vec![100.0, 400.0]);
    let rough = solve(&case, &loose, &schedule).unwrap();
    let error = history_gap(&rough, &solved(case, &schedule));
    assert!(error < rough.error_estimate.unwrap(), "{error}");
}

#[test]
fn a_breakdown_beside_a_jump_is_not_read_inside_it() {
    for km in [3.87, 3.875, 3.88] {
        let mut case = Case::new(km, 8.24e-3, 0.0);
        (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(0.2802));
        case.compliance_ratio = 1.187e4;
        let solution = solved(case, &decades(0, 7, 1));
        let peak = solution.breakdown.unwrap().inlet_net_pressure;
        assert!(gap(peak, 0.8251) < 1e-3, "Km {km}: {peak}");
    }
}

#[test]
fn a_gentle_breakdown_is_timed_by_short_steps() {
    let (mut case, schedule) = (Case::new(0.1246, 0.02787, 2.475), Schedule::new(vec![50.0]));
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(278.1));
    case.compliance_ratio = 1.783e9;
    let resolution =
        Resolution { coarse: Some(48), fine: 96, step_tolerance: 1e-5, start_factor: 1.0 };
    let [own, fine] = [solved(case, &schedule), solve_at(&case, &schedule, resolution).unwrap()];
    let error = gap(own.breakdown.unwrap().time, fine.breakdown.unwrap().time);
    assert!(error < 8e-4, "{error}");
}

#[test]
fn a_fluid_front_is_no_reason_to_refine_a_profile() {
    for (km, stress_ratio) in
        [1.0, 2.0, 4.0].into_iter().flat_map(|km| [(km, 0.1), (km, 1.0), (km, 10.0)])
    {
        let schedule = Schedule::new(vec![50.0]).with_profiles(vec![50.0]);
        let solution = solved(Case::new(km, stress_ratio, 2.0), &schedule);
        assert_eq!(solution.work.cells, 96, "Km {km}, σo/σc {stress_ratio}");
    }
}

#[test]
fn a_profile_shows_nothing_that_the_floor_of_the_lag_sets() {
    let (case, schedule) =
        (Case::new(10.0, 100.0, 0.0), Schedule::new(vec![1e5]).with_profiles(vec![1e5]));
    let solution = solved(case, &schedule);
    let last = solution.profiles[0].points.last().unwrap();
    assert!(last.tip_distance < 0.1 * solution.last.cohesive_length.unwrap(), "{last:?}");
    // Outside a vanishing lag the tip is viscous: w³ = 18√3 V d² (Desroches et al. 1994).
    let cube = 18.0 * 3f64.sqrt() * solution.last.tip_velocity * last.tip_distance.powi(2);
    assert!(gap(last.width, cube.cbrt()) < 1e-2, "{last:?}");
}

#[test]
fn meaningless_input_is_refused() {
    let mut no_lag = Case::new(1.0, 1.0, 0.0);
    no_lag.lag = false;
    let cases = [
        Case::new(0.0, 1.0, 0.0),
        Case::new(1.0, -1.0, 0.0),
        Case::new(1.0, 1.0, f64::NAN),
        no_lag,
    ];
    let schedules = [vec![], vec![2.0, 1.0], vec![0.0], vec![f64::INFINITY]].map(Schedule::new);
    let inputs = cases
        .map(|case| (case, decades(0, 1, 1)))
        .into_iter()
        .chain(schedules.map(|schedule| (Case::new(1.0, 1.0, 0.0), schedule)));
    for (case, schedule) in inputs {
        assert!(matches!(
            solve(&case, &Settings::default(), &schedule).unwrap_err().cause,
            Cause::InvalidInput(_)
        ));
    }
}
