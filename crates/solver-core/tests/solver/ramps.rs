//! Pumps that ramp from time zero.

use super::*;
use solver_core::Stop;
use std::f64::consts::PI;

/// The rate goes from `first` at time zero to `last` at `end`, in multiples of the case's own.
fn ramp(mut schedule: Schedule, first: f64, (end, last): (f64, f64)) -> Schedule {
    schedule.ramp_from = Some((0.0, first));
    schedule.rate_changes = vec![(end, last)];
    schedule
}

/// If fluid leaks off at the rate `α t`, Carter's integral gives the wet area `A = 4 α t^(3/2) / (3π C′)`.
#[test]
fn the_first_fluid_of_a_ramp_from_rest_wets_carters_area() {
    let end = 4557.65;
    for geometry in [Geometry::PlaneStrain, Geometry::Radial] {
        let mut case = Case::new(2.291, 8.046, 0.0);
        case.geometry = geometry;
        case.leak_off_ratio = 5.714;
        let slope = case.groups().rate() / end;
        for state in solved(case, &ramp(decades(-6, -3, 2), 0.0, (end, 1.0))).history {
            let wet = state.fluid_length;
            let area = if geometry == Geometry::Radial { PI * wet * wet } else { 2.0 * wet };
            let lost = (1.0 - state.efficiency) * slope;
            let expected = 4.0 * lost * state.time.powf(1.5) / (3.0 * PI * case.leak_off_ratio);
            assert!(state.efficiency < 0.01);
            assert!(gap(area, expected) < 3e-4, "{geometry:?}: {area} against {expected}");
        }
    }
}

#[test]
fn walls_that_touch_before_the_pump_stops_give_no_closure() {
    for (leak_off, stop) in [(0.05, Stop::Closure), (10.0, Stop::AlreadyClosed)] {
        let mut case = Case::new(1.0, 1.0, 0.0);
        case.leak_off_ratio = leak_off;
        let solution = solved(case, &ramp(decades(0, 5, 1), 1.0, (100.0, 0.0)));
        assert_eq!(solution.stop, stop);
        if stop == Stop::Closure {
            assert!(solution.t_closure > Some(100.0) && solution.last.inlet_net_pressure > 0.0);
        } else {
            assert!(solution.t_closure.is_none() && gap(solution.last.time, 100.0) < 1e-9);
        }
    }
}

#[test]
fn a_run_that_stops_at_arrest_says_if_its_walls_already_touch() {
    let mut case = Case::new(1.0, 1.0, 0.0);
    case.leak_off_ratio = 10.0;
    case.shut_in = Some(99.0);
    let solution = solved(case, &ramp(decades(0, 5, 1), 1.0, (100.0, 0.0)));
    assert_eq!(solution.stop, Stop::AlreadyClosed);
    assert!(gap(solution.last.time, 99.0) < 1e-9 && solution.last.inlet_width < 1.0);
}

/// The profile moves the start to where the notch's zone is open by less than the round-off of `w_c`.
#[test]
fn a_very_early_profile_leaves_the_energy_in_balance() {
    let mut case = Case::new(3.454, 0.0, 1.034);
    case.notch_ratio = Some(4.095);
    case.compliance_ratio = 333.8;
    let schedule = ramp(decades(-2, 4, 2), 0.0, (655.2, 0.3285)).with_profiles(vec![0.38]);
    let solution = solved(case, &schedule);
    assert!(solution.max_energy_error < Some(2e-3), "{:?}", solution.max_energy_error);
    for state in solution.history.iter().filter(|state| state.time < 100.0) {
        assert!(state.energy_residual().abs() < 1e-2, "{state:?}");
    }
}

/// The well fills the notch so slowly that the usual start would lie far down the ramp.
#[test]
fn a_falling_ramp_behind_an_entry_loss_has_a_start() {
    let mut case = Case::new(1.902, 0.2055, 0.0);
    case.notch_ratio = Some(1.467);
    case.compliance_ratio = 166.0;
    case.entry_loss_ratio = 0.2724;
    case.entry_loss_exponent = 0.5;
    let solution = solved(case, &ramp(decades(0, 1, 1), 1.0, (5.275, 0.404)));
    // Nearly all that has been pumped is still in the well.
    let pumped = case.groups().rate() * (5.275 * 0.702 + 4.725 * 0.404);
    let stored = case.compliance_ratio * solution.last.well_net_pressure();
    assert!(stored < pumped && gap(stored, pumped) < 0.05, "{stored} of {pumped}");
}
