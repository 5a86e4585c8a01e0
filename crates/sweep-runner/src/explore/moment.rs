//! One case at one time: its state, its shape, and the steady tip beside it.

use super::solutions::{Purpose, Solver};
use super::times;
use crate::Sweep;
use crate::case::Case;
use crate::error::bad_input;
use crate::keys::setting::state_at;
use crate::sweep::Outputs;
use anyhow::Result;
use serde_json::{Value as Json, json};
use solver_core::{Settings, Solution, Stage, State, Stop};

/// The steady tip is drawn out to this many times the size of its lag, and of its cohesive zone.
const REACH: f64 = 2.5;
const POINTS: u32 = 40;

/// Its shapes are in SI for a physical case.
pub struct Moment {
    pub state: State,
    pub frame: Option<Json>,
    pub tip: Option<Json>,
}

impl Moment {
    /// At a time of the page's; or at the case's end, if that is earlier. `None` if the case fails.
    pub fn solve(case: &Case, sweep: &Sweep, asked: f64, solver: &Solver) -> Result<Option<Self>> {
        let is_new = solver.kept(case, Purpose::History).is_none();
        let outcome = solver.history(case, sweep)?;
        let Some(whole) = outcome.solution() else { return Ok(None) };
        let may_go_on =
            whole.stop == Stop::EndTime && Outputs::reaches(case, times::moment(case, asked));
        let time = asked / case.time_unit();
        let time = if may_go_on { time } else { time.min(whole.last.time) };

        let Some(&state) = state_at(whole, time) else {
            return Self::between_rows(case, time, solver);
        };
        // All of its frames cost five times as much as one, and a case that is dragged past needs only one.
        let frame = if is_new || is_early_end(whole, &state) {
            one_frame(case, sweep, state.time, solver)?
        } else {
            let rows = whole.history.iter().map(|row| row.time);
            let schedule = || times::whole(case, sweep).with_profiles(rows.collect());
            let frames = solver.once(case, Purpose::Frames, schedule)?;
            frames.solution().and_then(|solution| frame_at(case, solution, state.time))
        };
        Ok(Some(Self { state, frame, tip: steady_tip(case, whole, &state) }))
    }

    fn between_rows(case: &Case, time: f64, solver: &Solver) -> Result<Option<Self>> {
        let schedule = times::only_at(case, time * case.time_unit(), true)
            .ok_or_else(|| bad_input!("the case does not reach this time"))?;
        let outcome = solver.afresh(case, &schedule)?;
        let solution = outcome.solution().ok_or_else(|| {
            bad_input!("the solver failed {}", outcome.failure(case).unwrap_or_default())
        })?;
        let state = solution.last;
        Ok(Some(Self {
            state,
            frame: frame_at(case, solution, time),
            tip: steady_tip(case, solution, &state),
        }))
    }
}

/// Whether an event ends the run at `state`.
fn is_early_end(whole: &Solution, state: &State) -> bool {
    state.time >= whole.last.time && whole.stop != Stop::EndTime
}

/// A profile can call for a finer mesh, on which an event ends the run a little before `time`. The frame is
/// then at that end.
fn one_frame(case: &Case, sweep: &Sweep, mut time: f64, solver: &Solver) -> Result<Option<Json>> {
    const ATTEMPTS: usize = 3;
    for _ in 0..ATTEMPTS {
        // Round-off must not put it after the end.
        let schedule = times::whole(case, sweep).with_profiles(vec![time * (1.0 - 1e-12)]);
        let outcome = solver.afresh(case, &schedule)?;
        let Some(solution) = outcome.solution() else { break };
        if let Some(frame) = frame_at(case, solution, time) {
            return Ok(Some(frame));
        }
        time = time.min(solution.last.time);
    }
    Ok(None)
}

/// What the solver's values are multiplied by.
struct Units {
    time: f64,
    length: f64,
    width: f64,
    stress: f64,
}

impl Units {
    fn of(case: &Case) -> Self {
        let Some(units) = case.physical.as_ref().map(|physical| physical.units) else {
            return Self { time: 1.0, length: 1.0, width: 1.0, stress: 1.0 };
        };
        Self { time: units.time, length: units.length, width: units.width, stress: units.stress }
    }
}

/// The last profile of `solution` up to `time`.
fn frame_at(case: &Case, solution: &Solution, time: f64) -> Option<Json> {
    let profile = solution.profiles.iter().rfind(|own| own.time <= time * (1.0 + 1e-9))?;
    let gap = |row: &&State| (row.time - profile.time).abs();
    let state = solution.history.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    let first = profile.points.first()?;
    let units = Units::of(case);
    let points = || profile.points.iter();
    Some(json!({
        "time": units.time * profile.time,
        "length": units.length * (first.position + first.tip_distance),
        "lag": units.length * state.lag,
        "zone": state.cohesive_length.map(|zone| units.length * zone),
        "positions": points().map(|point| units.length * point.position).collect::<Json>(),
        "distances": points().map(|point| units.length * point.tip_distance).collect::<Json>(),
        "widths": points().map(|point| units.width * point.width).collect::<Json>(),
        "pressures": points().map(|point| units.stress * point.net_pressure).collect::<Json>(),
    }))
}

/// The tip that moves steadily at the speed of `state`, with its toughness at that length. `None` outside
/// stage III, and for a tip that is at rest or running away.
fn steady_tip(case: &Case, whole: &Solution, state: &State) -> Option<Json> {
    let speed = if is_early_end(whole, state) { whole.final_speed() } else { state.tip_speed() };
    let speed = speed.filter(|&speed| speed > 0.0 && state.stage == Some(Stage::SmallScale))?;
    let tolerance = Settings::default().tolerance;
    let tip = solver_core::steady_tip(&case.physics, speed, state.length, tolerance).ok()?;

    let sizes = [state.lag, state.cohesive_length?];
    let near =
        |size: f64| (1..=POINTS).map(move |k| REACH * size * f64::from(k) / f64::from(POINTS));
    let mut distances: Vec<f64> = sizes.into_iter().flat_map(near).collect();
    distances.retain(|&distance| 0.0 < distance && distance <= state.length);
    distances.sort_by(|a, b| b.total_cmp(a));
    let points = tip.profile(&distances).points;
    let units = Units::of(case);
    Some(json!({
        "toughness": tip.toughness.ratio(),
        "caution": crate::tip::caution(&tip),
        "distances": points.iter().map(|point| units.length * point.tip_distance).collect::<Json>(),
        "widths": points.iter().map(|point| units.width * point.width).collect::<Json>(),
        "pressures": points.iter().map(|point| units.stress * point.net_pressure).collect::<Json>(),
    }))
}
