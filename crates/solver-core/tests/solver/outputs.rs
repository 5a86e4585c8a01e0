//! Events, extremes and profiles against the history they summarise.

use super::*;
use solver_core::Stage;

#[test]
fn events_do_not_depend_on_the_output_times() {
    let events = |schedule: &Schedule| {
        let solution = solved(Case::new(2.0, 1.0, 2.0), schedule);
        [
            solution.nucleation.map(|state| state.time),
            solution.t_small_scale,
            solution.t_filled,
            solution.t_lhfm,
        ]
        .map(Option::unwrap)
    };
    assert_eq!(events(&decades(-6, 8, 10)), events(&Schedule::new(vec![1e8])));
}

#[test]
fn events_meet_their_definitions() {
    let case = Case::new(2.0, 1.0, 2.0);
    let solution = solved(case, &decades(-6, 8, 20));
    let at = |time: Option<f64>| solved(case, &Schedule::new(vec![time.unwrap(), 1e8])).history[0];
    assert!(gap(solution.nucleation.unwrap().inlet_width, 1.0) < 1e-6);
    let small = at(solution.t_small_scale);
    assert!(gap(small.cohesive_length.unwrap() / small.length, 0.05) < 1e-6);
    assert!(gap(at(solution.t_filled).fluid_fraction(), 0.99) < 1e-6);
    // An error in the length of its estimate moves `t_lhfm` by its own.
    let moved = solution.t_lhfm.map(|time| time * solution.t_lhfm_error_estimate.unwrap().exp());
    let change = solution.lhfm.departure(&at(moved)).length + 0.05;
    assert!(gap(change, at(solution.t_lhfm).error_estimate.unwrap()) < 0.1, "{change}");
    // The last entry into the band is from below; the early one was from above.
    assert!(gap(solution.lhfm.departure(&at(solution.t_lhfm)).length, -0.05) < 1e-6);

    for (stage, extreme) in [Stage::Nucleation, Stage::Intermediate, Stage::SmallScale]
        .into_iter()
        .zip(solution.departures)
    {
        let states = solution.history.iter().filter(|state| state.stage == Some(stage));
        let seen = states
            .map(|state| solution.lhfm.departure(state).inlet_width.abs())
            .fold(0.0, f64::max);
        assert!((-1e-6..5e-3).contains(&(extreme.unwrap().inlet_width.abs() - seen)), "{stage:?}");
    }
}

#[test]
fn what_is_not_reached_is_none() {
    // At this time the length is crossing the LHFM band on its way down.
    let solution = solved(Case::new(2.0, 10.0, 2.0), &Schedule::new(vec![3.7e-4]));
    assert!(solution.lhfm.departure(&solution.last).length.abs() < 0.05);
    assert_eq!(
        (solution.nucleation, solution.t_small_scale, solution.t_filled, solution.t_lhfm),
        (None, None, None, None)
    );
    assert_eq!(solution.departures.map(|stage| stage.is_some()), [true, false, false]);
}

#[test]
fn profiles_agree_with_the_history() {
    let times = vec![1e-4, 50.0, 1e8];
    for case in [
        Case::new(3.0, 1.0, 2.0),
        Case::new(0.3, 0.01, 0.0),
        Case::lefm(1.0, 1.0),
        Case::lefm(5.0, 1.0),
    ] {
        let solution = solved(case, &Schedule::new(times.clone()).with_profiles(times.clone()));
        for (state, profile) in solution.history.iter().zip(&solution.profiles) {
            let points = &profile.points;
            assert!(points.is_sorted_by(|a, b| a.tip_distance > b.tip_distance));
            assert!(gap(points[0].width, state.inlet_width) < 0.02, "{case:?} {state:?}");
            assert!(points[0].net_pressure < state.inlet_net_pressure);
            for point in points {
                assert!(
                    gap(point.position + point.tip_distance, state.length) < 2e-3,
                    "{case:?} {point:?}"
                );
                assert_eq!(point.wet, point.tip_distance > state.lag);
                assert!(point.wet || (point.net_pressure, point.flux) == (-case.stress_ratio, 0.0));
            }
            let strips = points.windows(2).filter(|pair| pair[1].wet).map(|pair| {
                (pair[0].width + pair[1].width) * (pair[1].position - pair[0].position)
            });
            let volume = 2.0 * points[0].position * points[0].width + strips.sum::<f64>();
            assert!(
                gap(volume, state.net_power / state.inlet_net_pressure * state.time) < 0.01,
                "{case:?} {volume}"
            );
        }
    }
}

#[test]
fn an_lefm_tip_passes_to_zero_lag_without_a_jump() {
    for km in [0.1, 0.5, 1.0, 2.0, 2.5, 2.7, 3.0, 10.0] {
        let solution = solved(Case::lefm(km, 1.0), &decades(-6, 8, 5));
        let closed = solution.history.iter().position(|state| state.lag == 0.0).unwrap();
        let before = solution.lhfm.departure(&solution.history[closed.saturating_sub(1)]);
        assert!(
            before.length.abs() < 1e-4 && before.inlet_net_pressure.abs() < 3e-4,
            "Km {km}: {before:?}"
        );
        assert!(solution.max_energy_residual < 1e-3 && solution.max_tip_residual < 1e-2, "Km {km}");
        assert_eq!(
            (solution.last.stage, solution.last.cohesive_length, solution.t_lhfm),
            (None, None, None)
        );
    }
}

#[test]
fn the_friction_factor_depends_on_its_product_alone() {
    let with = |alpha_c, roughness_ratio| {
        let mut case = Case::new(2.0, 1.0, 2.0);
        (case.alpha_c, case.roughness_ratio) = (alpha_c, roughness_ratio);
        solved(case, &decades(-2, 2, 1))
    };
    assert!(history_gap(&with(4.0, 1.0), &with(1.0, 2.0)) < 1e-9);
    assert!(history_gap(&with(4.0, 1.0), &with(1.0, 1.0)) > 0.05);
    assert_eq!(with(0.0, 1.0), solved(Case::new(2.0, 1.0, 0.0), &decades(-2, 2, 1)));
}

#[test]
fn with_no_lag_a_profile_does_not_depend_on_the_confinement() {
    let times = decades(-4, 4, 2).times;
    let profiles = |stress_ratio: f64| {
        let mut case = Case::lefm(0.5, stress_ratio);
        (case.lag, case.leak_off_ratio) = (false, 0.1);
        solved(case, &Schedule::new(times.clone()).with_profiles(times.clone())).profiles
    };
    for (low, high) in profiles(0.1).iter().zip(profiles(100.0)) {
        for (a, b) in low.points.iter().zip(&high.points) {
            let scale = a.net_pressure.abs().max(low.points[0].net_pressure);
            assert!((a.net_pressure - b.net_pressure).abs() < 1e-3 * scale, "{a:?} {b:?}");
        }
    }
}
