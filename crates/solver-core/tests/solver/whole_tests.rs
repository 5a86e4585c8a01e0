//! A pump that stops, a tip that is held, and walls that close.

use super::*;
use solver_core::Stop;

const GEOMETRIES: [Geometry; 2] = [Geometry::PlaneStrain, Geometry::Radial];

/// It is shut in at `stop`, and runs on to closure.
fn leaking(geometry: Geometry, alpha_e: f64, leak_off: f64, stop: f64) -> Case {
    let mut case = Case::new(2.0, 0.1, alpha_e);
    (case.geometry, case.leak_off_ratio) = (geometry, leak_off);
    (case.shut_in, case.stop_at_arrest) = (Some(stop), Some(false));
    case
}

#[test]
fn fluid_that_has_leaked_never_comes_back() {
    for geometry in GEOMETRIES {
        // The walls close while they still pull on each other, and stay so until a late restart.
        let (case, mut schedule) = (leaking(geometry, 2.0, 0.1, 2e3), decades(0, 3, 20));
        schedule.rate_changes = vec![(1.0, 0.0), (1e3, 1.0)];
        let history = solved(case, &schedule).history;
        let leaked: Vec<f64> = history.iter().map(|state| 1.0 - state.efficiency).collect();
        assert!(leaked.is_sorted_by(|a, b| a - 1e-4 < *b), "{geometry:?}: {leaked:?}");
        assert!((0.3..1.0).contains(&leaked[leaked.len() - 1]), "{geometry:?}: {leaked:?}");
    }
}

#[test]
fn a_pump_that_stops_before_the_peak_is_no_breakdown() {
    for geometry in GEOMETRIES {
        let mut case = leaking(geometry, 2.0, 1e-3, 1e9);
        (case.notch_ratio, case.compliance_ratio) = (Some(1.0), 100.0);
        let peak = solved(case, &decades(0, 4, 1)).breakdown.unwrap().time;
        for share in [0.1, 0.3, 0.6] {
            case.shut_in = Some(share * peak);
            let solution = solved(case, &Schedule::new(vec![3.0 * peak]));
            assert_eq!(solution.breakdown, None, "{geometry:?} at {share}");
        }
    }
}

#[test]
fn a_held_tip_keeps_its_lag_until_that_is_too_short_to_follow() {
    for geometry in GEOMETRIES {
        let rows = solved(leaking(geometry, 2.0, 0.03, 100.0), &decades(2, 5, 20)).history;
        let (followed, dropped) = rows.split_at(rows.partition_point(|state| !state.lag.is_nan()));
        let last = followed[followed.len() - 1];
        assert!(last.tip_held && followed.iter().all(|state| state.lag > 0.0), "{geometry:?}");
        assert!(dropped.iter().all(|state| state.lag.is_nan()), "{geometry:?}");
        // The limit is 3e-3 of the length. The plane lag crosses it just after a row, and the radial one never does.
        assert_eq!(dropped.is_empty(), geometry == Geometry::Radial);
        assert_eq!(dropped.is_empty(), last.lag > 3.1e-3 * last.length, "{last:?}");
    }
}

#[test]
fn a_tip_that_only_creeps_counts_as_held() {
    let (mut case, mut schedule) = (Case::new(5.0, 1.0, 0.0), Schedule::new(vec![1.2e5, 1.5e5]));
    (case.leak_off_ratio, schedule.rate_changes) = (3e-3, vec![(1e5, 0.0), (1.3e5, 1.0)]);
    let solution = solved(case, &schedule);
    assert!(solution.history[0].tip_held && !solution.history[1].tip_held);
    let [(start, end)] = solution.held_spans[..] else { panic!("{:?}", solution.held_spans) };
    assert!((1e5..1.2e5).contains(&start) && (1.3e5..1.35e5).contains(&end), "{start} {end}");
}

#[test]
fn the_estimate_holds_where_leak_off_has_a_peak_after_a_restart() {
    let mut case = Case::new(3.064, 4.449, 0.0);
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(2.025e-3));
    (case.compliance_ratio, case.leak_off_ratio) = (5.143e-4, 7.527e-2);
    let mut schedule = Schedule::new((28..45).map(|k| 0.01 * f64::from(k)).collect());
    schedule.rate_changes = vec![(0.1201, 0.0), (0.206, 2.038), (0.2729, 0.0)];
    let own = solved(case, &schedule);
    let error = history_gap(&own, &on_one_mesh(case, &schedule, 288, 3e-4));
    let estimate = own.error_estimate.unwrap();
    assert!(
        own.held_spans.is_empty() && error < estimate && estimate <= 1e-3,
        "{error} {estimate}"
    );
}

#[test]
fn a_coarse_mesh_counts_the_loss_from_ground_that_was_wet_before_breakdown() {
    let (mut case, schedule) = (Case::new(4.949, 0.8294, 2.0), Schedule::new(vec![450.0]));
    (case.notch_ratio, case.compliance_ratio, case.leak_off_ratio) = (Some(0.2755), 16.36, 0.6101);
    let [coarse, fine] = [48, 192].map(|cells| on_one_mesh(case, &schedule, cells, 1e-4).last);
    assert!(gap(coarse.length, fine.length) < 5e-3, "{} {}", coarse.length, fine.length);
}

#[test]
fn a_coarse_mesh_reopens_walls_that_touch() {
    let (mut case, mut schedule) = (Case::new(0.3362, 0.3792, 2.0), Schedule::new(vec![72.0]));
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(2.963));
    (case.compliance_ratio, case.leak_off_ratio) = (1.42e6, 45.61);
    schedule.rate_changes = vec![(46.02, 0.0), (57.7, 0.5312), (67.08, 0.0)];
    let [coarse, fine] = [48, 144].map(|cells| on_one_mesh(case, &schedule, cells, 1e-3).last);
    assert!(gap(coarse.inlet_width, fine.inlet_width) < 0.2, "{coarse:?} {fine:?}");
}

#[test]
fn walls_that_have_just_stopped_leaking_do_not_shorten_the_steps() {
    let mut case = Case::new(5.314, 0.1832, 0.0);
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(0.1442));
    (case.compliance_ratio, case.leak_off_ratio) = (131.0, 5.746e-2);
    let work = on_one_mesh(case, &Schedule::new(vec![1.2e5]), 48, 1e-4).work;
    assert!(work.steps < 1000, "{work:?}");
}

#[test]
fn a_gentle_closure_does_not_shift_what_comes_before_it() {
    let mut case = Case::new(1.0852, 0.28517, 0.0);
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(0.22689));
    (case.compliance_ratio, case.leak_off_ratio) = (10339.0, 1.4084);
    let mut schedule = Schedule::new(vec![760.0, 1.3e3]);
    schedule.rate_changes = vec![(308.44, 0.0), (425.42, 0.46441), (679.53, 0.0)];
    let solution = solved(case, &schedule);
    assert_eq!(solution.stop, Stop::Closure);
    assert!(solution.error_estimate < Some(2e-2), "{:?}", solution.error_estimate);
}

#[test]
fn a_fracture_of_hundreds_of_cohesive_lengths_closes() {
    for (geometry, stop) in GEOMETRIES.into_iter().zip([1e6, 1e7]) {
        for alpha_e in [0.0, 2.0] {
            let solution = solved(leaking(geometry, alpha_e, 1e-3, stop), &decades(6, 12, 1));
            assert!(solution.last.length > 300.0, "{:?}", solution.last);
            assert_eq!(solution.stop, Stop::Closure);
        }
    }
}

#[test]
fn a_tip_that_is_held_after_long_steps_keeps_its_volume() {
    let (mut case, mut schedule) = (Case::new(8.145, 1.31, 0.0), Schedule::new(vec![3.05e5]));
    (case.notch_ratio, case.compliance_ratio, case.leak_off_ratio) = (Some(1.186), 171.0, 2.814e-3);
    schedule.rate_changes = vec![(55948.0, 0.0), (96042.0, 0.5895), (109074.0, 0.0)];
    // Whether the last hold follows a long step is a matter of chance, so several lengths are tried.
    let widths = [1e-4, 6e-4, 8e-4, 1e-3, 1.5e-3, 2e-3]
        .map(|tolerance| on_one_mesh(case, &schedule, 144, tolerance).last.inlet_width);
    assert!(widths.iter().all(|&width| gap(width, widths[0]) < 5e-4), "{widths:?}");
}

/// In the first, the walls touch as the tip is held, and a step to that closure would be all round-off. In
/// the second, the meshes disagree widely as the pump starts again.
#[test]
fn a_point_source_with_cycles_keeps_its_energy() {
    for ([km, stress_ratio, leak_off], changes) in [
        (
            [8.847142755162471, 3.0673329399555067, 0.014673312798577481],
            [29.104, 46.515, 1.582, 72.877],
        ),
        ([1.9327, 0.966, 2.1388], [1269.76, 1515.47, 2.1357, 2302.54]),
    ] {
        let ([stop, restart, rate, last], mut case) = (changes, Case::new(km, stress_ratio, 2.0));
        case.leak_off_ratio = leak_off;
        let mut schedule = Schedule::new(vec![10.0 * last]);
        schedule.rate_changes = vec![(stop, 0.0), (restart, rate), (last, 0.0)];
        let solution = solved(case, &schedule);
        assert_eq!(solution.stop, Stop::Closure);
        assert!(solution.max_energy_error < Some(0.01), "{:?}", solution.max_energy_error);
    }
}

/// A finer run closes at a pressure of 4.7e-4. Here the two meshes give it opposite signs, and extrapolate to 180 times that.
#[test]
fn a_pressure_that_extrapolation_throws_beyond_both_meshes_is_withheld() {
    let mut case = Case::new(0.727791328976, 1.80938753448, 0.0);
    (case.geometry, case.leak_off_ratio) = (Geometry::Radial, 0.0319305801554);
    case.softening = solver_core::Softening::Trapezoidal;
    let (t_cm, mut schedule) = (4.648130140326608e-4, Schedule::new(vec![2.3e7, 3.0e7]));
    let changes = [
        (2989.4436, 0.0),
        (4024.5243, 0.65251813),
        (5997.7066, 0.0),
        (6960.1597, 0.56703945),
        (7628.0381, 0.0),
    ];
    schedule.rate_changes = changes.map(|(seconds, rate)| (seconds / t_cm, rate)).into();
    let solution = solved(case, &schedule);
    let [before, last] = [solution.history[0], solution.last].map(|row| row.inlet_net_pressure);
    assert!(solution.stop == Stop::Closure && before < 1e-3, "{before}");
    assert!(last.is_nan() || last < before, "{last}");
}

/// The tip is released 80 s after the pump's second restart, and passes a peak of pressure 20 s later. That
/// is a moment beside the 1,200 s since the start.
#[test]
fn the_second_breakdown_after_a_restart_is_resolved() {
    const T_CM: f64 = 0.13682;
    let mut case = Case::new(1.8376, 0.15547, 2.0);
    case.geometry = Geometry::Radial;
    case.notch_ratio = Some(0.59205);
    case.compliance_ratio = 7536.5;
    case.leak_off_ratio = 0.1266;
    let mut schedule = Schedule::new((590..615).map(|k| f64::from(2 * k) / T_CM).collect());
    let changes = [(590.0, 0.0), (748.0, 1.15), (879.0, 0.0), (1100.0, 1.42)];
    schedule.rate_changes = changes.map(|(time, rate)| (time / T_CM, rate)).into();
    let resolution =
        Resolution { coarse: Some(48), fine: 96, step_tolerance: 1e-5, start_factor: 1.0 };
    let error =
        history_gap(&solved(case, &schedule), &solve_at(&case, &schedule, resolution).unwrap());
    assert!(error < 2e-3, "{error}");
}
