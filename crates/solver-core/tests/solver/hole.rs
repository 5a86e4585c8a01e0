//! A fracture from an open hole.

use crate::{history_gap, solved};
use solver_core::study::{Resolution, solve_at};
use solver_core::{Case, Schedule, Stop};

pub fn with_hole(mut case: Case, [radius, depth, along, compliance]: [f64; 4]) -> Case {
    (case.borehole_radius_ratio, case.flaw_size_ratio) = (Some(radius), Some(depth));
    (case.max_stress_ratio, case.compliance_ratio) = (Some(along), compliance);
    case
}

fn assert_near(found: f64, known: f64, share: f64) {
    assert!((found - known).abs() <= share * known.abs(), "{found} against {known}");
}

#[test]
fn it_matches_a_separate_program_and_keeps_its_energy() {
    for line in include_str!("../data/borehole.csv").lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|field| field.parse().unwrap()).collect();
        let mut case =
            with_hole(Case::new(row[0], row[1], row[2]), [row[3], row[4], row[5], row[6]]);
        case.leak_off_ratio = row[7];
        let solution = solved(case, &Schedule::new(vec![row[8], 1.5 * row[8].max(row[11])]));
        let (state, peak) = (solution.history[0], solution.breakdown.unwrap());
        assert_near(state.length, row[9], 2e-3);
        assert_near(state.inlet_net_pressure + row[1], row[10] + row[1], 2e-3);
        assert_near(peak.time, row[11], 2e-3);
        assert_near(peak.inlet_net_pressure + row[1], row[12] + row[1], 2e-3);
        assert_near(solution.start_pressure.unwrap(), row[13], 2e-3);
        assert!(
            solution.max_energy_error.unwrap() < 0.01 && state.energy_residual().abs() < 0.02,
            "{line}"
        );
    }
}

#[test]
fn a_vanishing_hole_is_a_notch() {
    let (mut notched, schedule) = (Case::new(1.4, 0.5, 2.0), Schedule::new(vec![30.0]));
    let holed = solved(with_hole(notched, [1e-4, 0.2999, 1.0, 10.0]), &schedule);
    (notched.notch_ratio, notched.compliance_ratio) = (Some(0.3), 10.0);
    let notched = solved(notched, &schedule);
    assert_near(
        holed.breakdown.unwrap().inlet_net_pressure,
        notched.breakdown.unwrap().inlet_net_pressure,
        2e-3,
    );
    assert_near(holed.last.inlet_width, notched.last.inlet_width, 2e-3);
    assert_near(holed.last.length, notched.last.length, 2e-3);
}

/// `K_I = 1.5639 p √(πb)` at `b = a/2`, and `K_Ic = √(1/2)`.
#[test]
fn a_short_zone_with_a_thin_fluid_breaks_at_the_lefm_pressure() {
    let case = with_hole(Case::new(30.0, 0.0, 0.0), [400.0, 200.0, 0.0, 0.0]);
    let lefm = 0.5f64.sqrt() / (1.5639 * (std::f64::consts::PI * 200.0).sqrt());
    let end = 2.0 * lefm * 2.0 * case.hole_storage() / case.groups().rate();
    let solution = solved(case, &Schedule::new(vec![end]));
    assert_near(solution.initiation_pressure.unwrap(), lefm, 1e-3);
    assert_near(solution.breakdown.unwrap().inlet_net_pressure, lefm, 0.01);
}

#[test]
fn it_closes_after_a_shut_in_and_feels_faces_as_a_notch_does() {
    let mut case = with_hole(Case::new(2.0, 1.0, 2.0), [0.2, 0.02, 1.5, 10.0]);
    let softening = |case: Case| {
        let mut sample = case;
        (sample.sample_size_ratio, sample.sample_thickness_ratio) = (Some(25.0), Some(25.0));
        let [within, alone] = [sample, case]
            .map(|case| solved(case, &Schedule::new(vec![30.0])).last.inlet_net_pressure);
        within / alone - 1.0
    };
    let mut notched = Case::new(2.0, 1.0, 2.0);
    (notched.notch_ratio, notched.compliance_ratio) = (Some(0.22), 10.0);
    assert_near(
        softening(with_hole(Case::new(2.0, 1.0, 2.0), [1e-4, 0.2199, 1.5, 10.0])),
        softening(notched),
        0.02,
    );
    assert!(softening(case) < -0.01);
    (case.leak_off_ratio, case.shut_in, case.stop_at_arrest) = (0.05, Some(20.0), Some(false));
    let closed = solved(case, &Schedule::new(vec![1e5]));
    assert!(closed.stop == Stop::Closure && closed.max_energy_error.unwrap() < 0.01);
}

/// The wings are three thousand flaws long, so the cells at the wall are tiny beside the opening.
#[test]
fn long_wings_from_a_small_flaw_have_a_smooth_pressure() {
    let mut case = with_hole(Case::new(10.848, 0.16296, 0.0), [0.51887, 0.011071, 0.17297, 45.748]);
    case.leak_off_ratio = 0.0082451;
    let schedule = Schedule::new((10..=32).map(|k| 2e4 * f64::from(k)).collect());
    let resolution =
        Resolution { coarse: Some(96), fine: 192, step_tolerance: 3e-5, start_factor: 1.0 };
    let (own, finer) = (solved(case, &schedule), solve_at(&case, &schedule, resolution).unwrap());
    assert!(history_gap(&own, &finer) < 1e-3, "{}", history_gap(&own, &finer));
}

/// The first two meshes agree here by chance, while both put the flaw's volume 0.25% off.
#[test]
fn the_early_rows_of_a_deep_flaw_are_within_their_estimate() {
    let case = with_hole(Case::new(2.33, 0.283, 2.0), [0.145, 0.0903, 0.675, 0.327]);
    let schedule = Schedule::new(vec![0.011, 0.014, 0.018, 0.023, 0.1]);
    let resolution =
        Resolution { coarse: Some(144), fine: 288, step_tolerance: 1e-5, start_factor: 1.0 };
    let (own, finer) = (solved(case, &schedule), solve_at(&case, &schedule, resolution).unwrap());
    for (row, known) in own.history.iter().zip(&finer.history) {
        assert_near(row.inlet_width, known.inlet_width, row.error_estimate.unwrap());
    }
}
