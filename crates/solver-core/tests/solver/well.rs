//! A well that holds fluid back behind an entry loss.

use super::*;

fn throttled(exponent: f64) -> Case {
    let mut case = Case::new(2.0, 1.0, 2.0);
    case.geometry = Geometry::Radial;
    case.notch_ratio = Some(0.5);
    case.compliance_ratio = 20.0;
    case.entry_loss_ratio = 2.0;
    case.entry_loss_exponent = exponent;
    case
}

#[test]
fn the_well_and_the_fracture_hold_all_that_was_pumped_from_the_first_instant() {
    for exponent in [0.5, 2.0] {
        let case = throttled(exponent);
        for state in solved(case, &decades(-4, 4, 3)).history {
            let pumped = case.groups().rate() * state.time;
            let in_well = case.compliance_ratio * state.well_net_pressure() / pumped;
            assert!((in_well + state.efficiency - 1.0).abs() < 5e-4, "{exponent}: {state:?}");
            let expected = case.entry_loss_ratio * state.inlet_rate.powf(exponent);
            assert!(gap(state.entry_loss, expected) < 1e-2, "{exponent}: {state:?}");
        }
    }
}

#[test]
fn each_pressure_has_its_own_peak() {
    let solution = solved(throttled(2.0), &decades(-2, 4, 100));
    let notch = solution.breakdown.unwrap();
    let well = solution.well_peak.unwrap();
    let highest =
        |pressure: fn(&State) -> f64| solution.history.iter().map(pressure).fold(0.0, f64::max);
    assert!(gap(notch.inlet_net_pressure, highest(|state| state.inlet_net_pressure)) < 1e-3);
    assert!(gap(well.well_net_pressure(), highest(State::well_net_pressure)) < 1e-3);
    assert!(well.time > 1.2 * notch.time);
}
