//! The decline of a field test, on a still mesh.

use super::*;
use solver_core::Stop;
use solver_core::study::solve_keeping_lag;

/// A penny from a point, whose pump stops at `stop`.
fn field_test(groups: [f64; 3], roughness: f64, leak_off: f64, stop: f64) -> (Case, Schedule) {
    let mut case = Case::new(groups[0], groups[1], groups[2]);
    case.geometry = Geometry::Radial;
    case.roughness_ratio = roughness;
    case.leak_off_ratio = leak_off;
    case.shut_in = Some(stop);
    case.stop_at_arrest = Some(false);
    (case, Schedule::new((0..80).map(|k| stop * 1.05f64.powi(k)).collect()))
}

#[test]
fn a_point_source_has_a_pressure_at_closure() {
    // The second has a tip that sticks and slips as it stops. The third is too rough to start on a coarse mesh.
    for (case, schedule) in [
        field_test([0.6, 8.0, 2.0], 2.0, 0.3, 1e3),
        field_test([0.7253, 3.557, 0.0], 0.5, 0.03475, 2031.0),
        field_test([0.1814, 1.49, 2.0], 28.6, 7.77, 408.0),
    ] {
        let own = solved(case, &schedule);
        assert!(own.stop == Stop::Closure && own.unresolved_rows() == 0, "{case:?}");
        assert!(own.work.steps < 3000 && own.max_energy_error.unwrap() < 3e-3, "{case:?}");
        let fine = on_one_mesh(case, &schedule, 384, 1e-4).last;
        let error = (own.last.inlet_net_pressure - fine.inlet_net_pressure).abs();
        let allowed = own.last.error_estimate.unwrap() * own.history[0].inlet_net_pressure;
        assert!(error < allowed && gap(own.last.time, fine.time) < 3e-3, "{case:?}");
    }
}

#[test]
fn dropping_the_lag_changes_no_row_and_no_profile() {
    let (case, schedule) = field_test([0.6, 8.0, 2.0], 2.0, 0.3, 1e3);
    let arrest = solved(case, &schedule).t_arrest.unwrap();
    // The two meshes come to rest at slightly different times, and some of these fall between them.
    let schedule =
        schedule.with_profiles((0..40).map(|k| arrest * (0.98 + 2e-3 * f64::from(k))).collect());
    let still = solved(case, &schedule);
    let moving = solve_keeping_lag(&case, &schedule, 3e-4).unwrap();
    assert!(still.last.lag.is_nan() && moving.last.lag > 0.0);
    let at_stop = still.history[0];
    for (own, other) in still.history.iter().zip(&moving.history) {
        assert!((own.inlet_width - other.inlet_width).abs() < 1e-3 * at_stop.inlet_width);
        let pressure_gap = (own.inlet_net_pressure - other.inlet_net_pressure).abs();
        assert!(pressure_gap < 2e-3 * at_stop.inlet_net_pressure, "{own:?}");
    }
    let halfway = |profile: &solver_core::Profile| {
        let inner = profile.points.partition_point(|point| point.position < point.tip_distance);
        let [near, far] = [profile.points[inner - 1], profile.points[inner]];
        let share = (near.tip_distance - near.position) / (2.0 * (far.position - near.position));
        near.width + share * (far.width - near.width)
    };
    for (own, other) in still.profiles.iter().zip(&moving.profiles) {
        assert!(gap(halfway(own), halfway(other)) < 3e-3, "{}", own.time / arrest);
    }
}
