//! The pressure near the source of a radial fracture, and its comparison with LHFM's.

use super::*;

fn radial(mut case: Case) -> Case {
    case.geometry = Geometry::Radial;
    case
}

fn lhfm_with_gauge(case: Case, position: f64) -> Case {
    let mut lhfm = radial(Case::lefm(case.km, 0.0));
    lhfm.lag = false;
    lhfm.flow_index = case.flow_index;
    lhfm.leak_off_ratio = case.leak_off_ratio;
    lhfm.gauge_position_ratio = Some(position);
    lhfm
}

/// All of the rate passes each radius, through the opening at the source: `Δp = Q ln(r₂/r₁)/(2π w³)`.
#[test]
fn a_gauge_near_the_source_follows_the_cubic_law() {
    let case = radial(Case::new(0.1, 0.0, 0.0));
    let schedule = Schedule::new(vec![1.0]);
    let inlet = solved(lhfm_with_gauge(case, 0.0), &schedule).last;
    assert_eq!(inlet.gauge_net_pressure, None);
    for share in [1e-5, 1e-4, 1e-3, 3e-3, 0.03] {
        let state = solved(lhfm_with_gauge(case, share * inlet.length), &schedule).last;
        let slope = case.groups().rate() / (std::f64::consts::TAU * inlet.inlet_width.powi(3));
        let expected = inlet.inlet_net_pressure + slope * (0.01 / share).ln();
        assert!(gap(state.gauge_net_pressure.unwrap(), expected) < 3e-3, "{share}: {state:?}");
    }
}

#[test]
fn a_notch_is_compared_with_lhfm_at_its_own_radius() {
    let mut plain = radial(Case::new(0.25, 10.0, 0.0));
    plain.notch_ratio = Some(0.3);
    let mut leaking = plain;
    leaking.leak_off_ratio = 0.01;
    leaking.flow_index = 0.7;
    let schedule = Schedule::new(vec![1e-7, 1.0, 1e3]);
    for case in [plain, leaking] {
        let history = solved(case, &schedule).history;
        let lhfm = solved(lhfm_with_gauge(case, 0.3), &schedule).history;
        // LHFM's fracture is still inside the notch.
        assert!(history[0].departure.unwrap().inlet_net_pressure.is_nan());
        for (own, lhfm) in history.iter().zip(lhfm).skip(1) {
            let ratio = 1.0 + own.departure.unwrap().inlet_net_pressure;
            let expected = own.inlet_net_pressure / lhfm.gauge_net_pressure.unwrap();
            assert!(gap(ratio, expected) < 5e-3, "{ratio} against {expected}");
        }
        // A long, smooth fracture is LHFM's.
        assert!(history[2].departure.unwrap().inlet_net_pressure.abs() < 0.01, "{:?}", history[2]);
    }
}
