//! When a tip comes to rest after the pump's last stop.

use super::*;
use solver_core::Stop;

#[test]
fn a_slow_arrest_is_found_when_the_run_ends_soon_after_it() {
    // Each mesh alone comes to rest a quarter later, or more.
    let mut case = Case::new(1.5, 0.38, 0.0);
    (case.geometry, case.shut_in) = (Geometry::Radial, Some(1093.0));
    (case.notch_ratio, case.compliance_ratio) = (Some(0.73), 9850.0);
    let arrest = |end: f64| solved(case, &Schedule::new(vec![end])).t_arrest;
    let time = arrest(1e5).unwrap();
    assert!(gap(arrest(1.03 * time).unwrap(), time) < 0.01);
    assert_eq!(arrest(0.97 * time), None);
}

#[test]
fn an_arrest_that_a_coarse_mesh_puts_beyond_the_end_is_refined() {
    // On 96, 144, 216, 288 and 432 cells it is at 3.74, 1.79, 1.45, 1.35 and 1.29 million.
    let mut case = Case::new(2.576, 0.0458, 0.0);
    (case.notch_ratio, case.compliance_ratio, case.shut_in) = (Some(1.709), 1.147e5, Some(6.486e5));
    let time = solved(case, &Schedule::new(vec![1.95e6])).t_arrest.unwrap();
    assert!(gap(time, 1.24e6) < 0.01, "{time}");
}

#[test]
fn a_slow_arrest_does_not_shift_what_comes_before_it() {
    let (mut case, schedule) = (Case::new(2.278, 0.711, 0.0), Schedule::new(vec![1945.0, 4559.0]));
    (case.notch_ratio, case.compliance_ratio, case.shut_in) = (Some(2.31), 405.9, Some(1520.0));
    let [own, short] = [&schedule, &Schedule::new(vec![1945.0])].map(|times| solved(case, times));
    let error = state_gap(&own.history[0], &short.history[0]);
    assert!(error < 3e-4, "{error}");
}

#[test]
fn a_long_fracture_with_little_pressure_coasts_in_few_steps() {
    let mut case = Case::new(0.5697, 3.611, 0.0);
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(1.055));
    (case.compliance_ratio, case.leak_off_ratio, case.shut_in) = (2606.0, 2.934e-3, Some(3.876e4));
    let solution = solved(case, &Schedule::new(vec![7.7e5]));
    assert_eq!(solution.stop, Stop::Arrest);
    assert!(solution.work.steps < 1500, "{:?}", solution.work);
}

#[test]
fn short_steps_do_not_bring_an_lefm_tip_to_a_false_arrest() {
    let (mut case, schedule) = (Case::lefm(1.292, 1.022e-3), Schedule::new(vec![1e3]));
    (case.geometry, case.flow_index) = (Geometry::Radial, 0.8869);
    (case.leak_off_ratio, case.shut_in) = (1.442e-2, Some(95.1));
    let [long, short] = [solved(case, &schedule), on_one_mesh(case, &schedule, 96, 1e-5)]
        .map(|solution| solution.t_arrest.unwrap());
    assert!(gap(short, long) < 0.01, "{short} {long}");
}

#[test]
fn the_short_steps_after_a_shut_in_are_no_arrest() {
    let (mut case, schedule) = (Case::new(0.3931, 1.566e-3, 0.0), Schedule::new(vec![1.0]));
    case.geometry = Geometry::Radial;
    for stop in (0..12).map(|k| 0.02 + 5e-4 * f64::from(k)) {
        case.shut_in = Some(stop);
        let coasted = solved(case, &schedule).t_arrest.unwrap() / stop;
        assert!((1.03..1.06).contains(&coasted), "{stop}: {coasted}");
    }
}

#[test]
fn a_step_that_fails_just_before_an_arrest_does_not_put_it_off() {
    let (mut case, mut schedule) = (Case::new(4.449, 1.642, 0.0), Schedule::new(vec![2.2e5]));
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(0.479));
    (case.compliance_ratio, case.leak_off_ratio) = (888.8, 3.416e-4);
    schedule.rate_changes = vec![(94513.0, 0.0), (130214.0, 1.029), (1.8e5, 0.0)];
    let [coarse, fine] = [(48, 8e-4), (144, 1e-4)]
        .map(|(cells, tolerance)| on_one_mesh(case, &schedule, cells, tolerance).t_arrest.unwrap());
    assert!(gap(coarse, fine) < 0.01, "{coarse} {fine}");
}

#[test]
fn an_lefm_tip_that_stops_with_its_pump_has_an_arrest() {
    let mut case = Case::lefm(4.19, 85.3);
    (case.leak_off_ratio, case.flow_index, case.shut_in) = (0.95, 0.954, Some(897.0));
    let time = solved(case, &Schedule::new(vec![1e4])).t_arrest.unwrap();
    assert!((897.0..898.0).contains(&time), "{time}");
}

/// At the least tolerance, round-off defeats Newton's method on some meshes of this fast tip. The case may then fail.
#[test]
fn a_step_with_no_solution_is_not_an_arrest() {
    let mut case = Case::new(0.9706189797305826, 89.05995481265816, 0.0);
    case.leak_off_ratio = 0.007084852298863016;
    case.shut_in = Some(276428.28195811145);
    let schedule = Schedule::new(vec![717029.3]);
    assert!(solved(case, &schedule).last.tip_velocity > 1e-3);

    let mut settings = Settings::default();
    settings.tolerance = 1e-5;
    if let Ok(solution) = solve(&case, &settings, &schedule) {
        assert_eq!(solution.t_arrest, None);
    }
}
