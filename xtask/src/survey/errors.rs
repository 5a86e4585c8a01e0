//! The errors of a solution, against one with finer meshes and far shorter steps.

use super::profiles;
use crate::cases::{MAIN_VALUES, Pick, largest};
use solver_core::study::{Resolution, solve_at};
use solver_core::{Case, Schedule, Solution, State};

/// Each measure, and the most that it may be.
pub const MEASURES: [(&str, f64); 13] = [
    ("Error in length, inlet opening and inlet pressure", 1e-3),
    ("`error_estimate`", 1e-3),
    ("Error over `error_estimate`", 1.0),
    ("Error in `t_breakdown`", 2e-3),
    ("Error in `breakdown_net_pressure`", 1e-3),
    ("Error in `t_nucleation`", 2e-3),
    ("Error in `t_small_scale`", 2e-2),
    ("Error in `t_filled`", 2e-2),
    ("Error in the lag", 2e-2),
    ("Error in the cohesive length, away from nucleation", 2e-2),
    ("Error in Gc,app/Gc and Dv/Dk, away from nucleation", 2e-2),
    ("Energy residual, away from nucleation", 1e-2),
    ("Error in the peak of Gc,app/Gc", 2e-2),
];
/// In `ln t`, between the two rows that give a slope.
const NUDGE: f64 = 1e-5;

/// It has a row a little before each of the schedule's, too. Its own estimate must be small.
fn reference(case: &Case, schedule: &Schedule, cells: usize) -> Option<Solution> {
    let doubled = Schedule::new(
        schedule.times.iter().flat_map(|time| [time * (1.0 - NUDGE), *time]).collect(),
    )
    .with_profiles(schedule.profile_times.clone());
    let fine = 2 * cells.max(96);
    [(fine, 1e-5), (fine + 96, 3e-5), (fine + 192, 1e-5)].into_iter().find_map(
        |(fine, step_tolerance)| {
            let resolution = Resolution {
                coarse: Some(fine / 48 * 24),
                fine,
                step_tolerance,
                start_factor: 1.0,
            };
            solve_at(case, &doubled, resolution)
                .ok()
                .filter(|solution| solution.error_estimate < Some(3e-4))
        },
    )
}

pub struct Errors {
    pub measures: [f64; MEASURES.len()],
    /// In opening and in net pressure, for each profile.
    pub profiles: Vec<[f64; 2]>,
}

/// `None` if there is no reference.
pub fn measure(case: &Case, schedule: &Schedule, solution: &Solution) -> Option<Errors> {
    let reference = reference(case, schedule, solution.work.cells as usize)?;
    let rows = || solution.history.iter().zip(reference.history.as_chunks::<2>().0);
    let gap = |a: f64, b: f64| if a == b { 0.0 } else { (a / b - 1.0).abs() };
    // Where a value changes faster than t, the tolerance is on its time.
    let in_value_or_time = |pick: Pick| {
        largest(rows().map(|(own, [before, at])| {
            gap(pick(own), pick(at)) / (gap(pick(at), pick(before)) / NUDGE).max(1.0)
        }))
    };
    let error = largest(MAIN_VALUES.iter().map(|value| in_value_or_time(value.1)));
    let event = |pick: fn(&Solution) -> Option<f64>| {
        pick(solution).zip(pick(&reference)).map_or(0.0, |(a, b)| gap(a, b))
    };
    let is_away = |state: &State| {
        reference.nucleation.is_none_or(|cusp| !(0.5..2.0).contains(&(state.time / cusp.time)))
    };
    let away = |pick: Pick| {
        largest(rows().filter(|row| is_away(row.0)).map(|(own, [_, at])| gap(pick(own), pick(at))))
    };
    let estimate = solution.error_estimate?;
    let measures = [
        error,
        estimate,
        error / estimate,
        event(|s| Some(s.breakdown?.time)),
        event(|s| Some(s.breakdown?.inlet_net_pressure)),
        event(|s| Some(s.nucleation?.time)),
        event(|s| s.t_small_scale),
        event(|s| s.t_filled),
        largest(rows().map(|(own, [_, at])| gap(own.lag, at.lag))),
        away(|state| state.cohesive_length.unwrap_or(0.0)),
        away(|state| state.fracture_dissipation / state.tip_velocity)
            .max(away(State::dissipation_ratio)),
        largest(
            solution
                .history
                .iter()
                .filter(|state| is_away(state))
                .map(|state| state.energy_residual().abs()),
        ),
        event(|s| s.peak_apparent_energy_ratio),
    ];
    Some(Errors { measures, profiles: profiles::largest_errors(case, solution, &reference) })
}
