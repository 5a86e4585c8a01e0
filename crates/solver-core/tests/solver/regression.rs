//! Snapshots that catch unintended changes of results and of work, without timing anything.

use super::hole::with_hole;
use super::*;
use solver_core::{SOLVER_VERSION, Softening};

fn catalogue() -> Vec<Solution> {
    let with = |softening| {
        let mut case = Case::new(2.0, 1.0, 1.5);
        case.softening = softening;
        case
    };
    let schedule = decades(-6, 8, 1).with_profiles(vec![0.02]);
    let cases = [
        Case::new(1.0, 0.1, 0.0),
        Case::new(4.0, 10.0, 2.0),
        with(Softening::Bilinear),
        with(Softening::Exponential),
        Case::lefm(0.5, 1.0),
    ];
    let mut grid = Settings::fixed_grid(0.005);
    grid.max_cells = 80;
    let fixed = solve(&Case::new(1.0, 1.0, 2.0), &grid, &schedule).unwrap();
    let mut radial = [Case::new(1.0, 1.0, 2.0); 4];
    radial.iter_mut().for_each(|case| case.geometry = Geometry::Radial);
    (radial[1].notch_ratio, radial[1].compliance_ratio) = (Some(1.0), 10.0);
    radial[2].leak_off_ratio = 0.03;
    (radial[3].flow_index, radial[3].shut_in) = (0.6, Some(1e7));
    cases.into_iter().chain(radial).map(|case| solved(case, &schedule)).chain([fixed]).collect()
}

fn lab_times() -> Schedule {
    Schedule::new(vec![3.0, 10.0, 21.0, 30.0, 300.0]).with_profiles(vec![10.0])
}

/// Lab tests from a notch: a held tip that closes, faces, and changes of rate with a gauge.
fn whole_tests() -> Vec<Solution> {
    let mut tests = [Case::new(2.0, 1.0, 2.0); 3].map(|mut case| {
        (case.notch_ratio, case.compliance_ratio) = (Some(0.5), 2.0);
        (case, lab_times())
    });
    let [(closing, _), (finite, _), (stepped, steps)] = &mut tests;
    (closing.leak_off_ratio, closing.shut_in, closing.stop_at_arrest) =
        (0.1, Some(20.0), Some(false));
    (finite.sample_size_ratio, finite.sample_thickness_ratio) = (Some(10.0), Some(10.0));
    (stepped.geometry, stepped.gauge_position_ratio) = (Geometry::Radial, Some(0.7));
    steps.rate_changes = vec![(15.0, 3.0), (25.0, 0.5)];
    let solutions: Vec<Solution> = tests.iter().map(|(case, times)| solved(*case, times)).collect();
    assert!(!solutions[0].held_spans.is_empty() && solutions[0].t_closure.is_some());
    assert_eq!(solutions[1].stop, solver_core::Stop::Sample);
    solutions
}

/// Stored results are reused while `SOLVER_VERSION` stays the same, so it must not stay the same
/// when they change.
#[test]
fn results_change_only_with_the_solver_version() {
    let figures = |solution: &Solution| {
        let (state, point) =
            (&solution.history[solution.history.len() / 3], &solution.profiles[0].points[20]);
        let events = [
            solution.nucleation.map(|state| state.time),
            solution.t_small_scale,
            solution.t_filled,
            solution.t_lhfm,
            solution.breakdown.map(|state| state.time),
            solution.t_arrest,
            solution.t_closure,
            solution.t_outgrows_sample,
            solution.held_spans.first().map(|span| span.0),
        ];
        let others = [
            solution.peak_apparent_energy_ratio,
            solution.departures[1].map(|stage| stage.length),
            solution.error_estimate,
            state.cohesive_length,
            solution.shortfall.map(|least| least.length_over_lhfm),
            solution.breakdown.map(|state| state.inlet_net_pressure),
            solution.last.gauge_width,
        ];
        let values = [
            state.length,
            state.lag,
            state.inlet_width,
            state.inlet_net_pressure,
            state.dissipation_ratio(),
            state.elastic_power,
            solution.last.length,
            solution.last.inlet_width,
            solution.last.inlet_net_pressure,
            solution.last.efficiency,
            solution.lhfm.length,
            point.width,
            point.net_pressure,
            point.flux,
        ];
        events.into_iter().chain(others).flatten().chain(values).collect::<Vec<f64>>()
    };
    let mut current: Vec<f64> =
        catalogue().iter().chain(&whole_tests()).flat_map(figures).collect();
    // Another processor's round-off can move the figures of a hole by 1e-4.
    let before_hole = current.len();
    current.extend(figures(&solved(
        with_hole(Case::new(2.0, 1.0, 2.0), [0.5, 0.1, 1.5, 2.0]),
        &lab_times(),
    )));
    let path = format!("{}/tests/data/results-v{SOLVER_VERSION}.txt", env!("CARGO_MANIFEST_DIR"));
    let Ok(text) = std::fs::read_to_string(&path) else {
        std::fs::write(
            &path,
            current.iter().map(|value| format!("{value:.9e}\n")).collect::<String>(),
        )
        .unwrap();
        panic!("wrote {path} for the new solver version: commit it");
    };
    let pinned: Vec<f64> = text.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(pinned.len(), current.len(), "results changed: raise SOLVER_VERSION");
    for (index, (pinned, current)) in pinned.into_iter().zip(current).enumerate() {
        assert!(
            gap(current, pinned) < if index < before_hole { 1e-6 } else { 1e-3 },
            "figure {index} went from {pinned} to {current}: raise SOLVER_VERSION"
        );
    }
}

/// Steps, iterations and factorisations. The 3% allows for another processor's round-off.
#[test]
fn work_is_as_recorded() {
    let recorded = [
        [139, 514, 51],
        [126, 426, 26],
        [123, 420, 23],
        [89, 304, 19],
        [129, 458, 44],
        [78, 277, 15],
        [328, 1283, 97],
        [157, 542, 29],
        [422, 1273, 66],
        [77, 3015, 135],
    ];
    let counted: Vec<[u64; 3]> = catalogue()
        .iter()
        .map(|solution| {
            [solution.work.steps, solution.work.iterations, solution.work.factorisations]
        })
        .collect();
    let close = counted
        .iter()
        .flatten()
        .zip(recorded.iter().flatten())
        .all(|(&a, &b)| gap(a as f64, f64::from(b)) <= 0.03);
    assert!(close, "work is now {counted:?}");
}
