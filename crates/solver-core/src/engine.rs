//! The moving-mesh engine's way from a case to a report, by way of the case's reference.

use crate::diagnostics::Curve;
use crate::model::Model;
use crate::moving_mesh::zero_lag::ZeroLag;
use crate::moving_mesh::{Resolution, Resolved, Task};
use crate::reference::Reference;
use crate::report::Report;
use crate::{Case, Schedule, Settings, Solution, SolveError, Stop, Work};
use std::cell::Cell;

/// A further try for values that the meshes do not agree on may use this many cells,
const RETRY_CELLS: usize = 216;
/// and this many times the steps of the first.
const RETRY_STEPS: u64 = 20;

/// Solves to the tolerance. While that leaves values that the meshes do not agree on, it tries a tenth of it.
pub fn solve(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Solution, SolveError> {
    let mut best = solve_by(case, settings, schedule, is_cancelled, |task, work| {
        task.refine(usize::MAX, work)
    })?;
    let steps_left = Cell::new(RETRY_STEPS * best.work.steps);
    let must_stop =
        || steps_left.replace(steps_left.get().saturating_sub(1)) == 0 || is_cancelled();
    let mut finer = *settings;
    while best.unresolved_rows() > 0 && finer.tolerance > Settings::LEAST_TOLERANCE {
        finer.tolerance = (0.1 * finer.tolerance).max(Settings::LEAST_TOLERANCE);
        let retry = solve_by(case, &finer, schedule, &must_stop, |task, work| {
            task.refine(RETRY_CELLS, work)
        });
        match retry {
            Ok(mut retry) if retry.unresolved_rows() < best.unresolved_rows() => {
                retry.work.add(best.work);
                best = retry;
            }
            Ok(retry) => best.work.add(Work { cells: 0, ..retry.work }),
            Err(error) if is_cancelled() => return Err(error),
            // The first solution stands, with its nulls.
            Err(_) => break,
        }
    }
    Ok(best)
}

/// Solves at the given resolution, with no refinement.
pub fn solve_at(
    case: &Case,
    schedule: &Schedule,
    resolution: Resolution,
) -> Result<Solution, SolveError> {
    solve_at_unless(case, schedule, resolution, &|| false)
}

/// The same, but asks `is_cancelled` before every time step.
pub fn solve_at_unless(
    case: &Case,
    schedule: &Schedule,
    resolution: Resolution,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Solution, SolveError> {
    // Here the tolerance sets only the lag's floor. A stalled tip may need the higher one.
    let with = |tolerance: f64| {
        let settings = Settings { tolerance, ..Settings::default() };
        solve_by(case, &settings, schedule, is_cancelled, |task, work| {
            task.resolve(resolution, work)
        })
    };
    with(1e-5).or_else(|_| with(3e-4))
}

/// Solves to this `tolerance` with the lag to the very end, which checks the still mesh.
pub fn solve_keeping_lag(
    case: &Case,
    schedule: &Schedule,
    tolerance: f64,
) -> Result<Solution, SolveError> {
    let settings = Settings { tolerance, ..Settings::default() };
    solve_by(case, &settings, schedule, &|| false, |task, work| {
        Task { may_rest: false, ..task }.refine(usize::MAX, work)
    })
}

/// Lets `resolve` find the curve, unless the case is self-similar, and reports on it.
pub fn solve_by(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    is_cancelled: &dyn Fn() -> bool,
    resolve: impl FnOnce(Task, &mut Work) -> Result<Resolved, SolveError>,
) -> Result<Solution, SolveError> {
    let (mut work, tolerance) = (Work::default(), settings.tolerance);
    let model = &Model::scheduled(case, tolerance, schedule);
    let is_self_similar = !case.lag
        && case.has_self_similar_lhfm()
        && schedule.rate_changes.is_empty()
        && model.faces.is_none();
    let (curve, profiles, (error_estimate, row_estimates), reference) = if is_self_similar {
        let zero_lag = ZeroLag::solve(case.km, tolerance, &mut work)?;
        work.cells = zero_lag.cells;
        let profiles = schedule.profile_times.iter().map(|&time| zero_lag.profile(time)).collect();
        (
            None,
            profiles,
            (Some(zero_lag.error_estimate), Vec::new()),
            Reference::SelfSimilar(Box::new(zero_lag)),
        )
    } else {
        let task = Task {
            model,
            schedule,
            tolerance,
            keeps_profiles: case.gauge_position_ratio.is_some(),
            may_rest: true,
            is_cancelled,
        };
        let Resolved { curve, error_estimate, row_estimates, profiles, .. } =
            resolve(task, &mut work)?;
        let reference = Reference::new(case, task, &curve, &mut work)?;
        (Some(curve), profiles, (error_estimate, row_estimates), reference)
    };
    let early = match (&curve, &reference) {
        (None, Reference::SelfSimilar(zero_lag)) => {
            model.limit.map(|limit| (limit.stop, zero_lag.lhfm.time_to_reach(limit.length)))
        }
        _ => curve.as_ref().and_then(Curve::early_end),
    };
    let (stop, end) =
        early.filter(|&(_, time)| time < schedule.end()).unwrap_or((Stop::EndTime, schedule.end()));
    Report {
        case,
        settings,
        schedule,
        curve,
        profiles,
        reference,
        stop,
        end,
        error_estimate,
        row_estimates,
        work,
    }
    .solution()
}

/// How a notch answers a uniform pressure, before it grows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NotchResponse {
    /// The net pressure at which it has `K_I = K_Ic`.
    pub initiation_pressure: f64,
    /// The volume that pump, lines and notch store per pressure.
    pub compliance: f64,
}

impl Case {
    /// `None` if it has no notch or hole, or a sample that fails [its check](Self::check_sample).
    pub fn notch_response(&self) -> Option<NotchResponse> {
        self.check_sample().and(self.check_hole()).ok()?;
        let [initiation_pressure, compliance] =
            Model::new(self, Settings::default().tolerance).notch_response()?;
        Some(NotchResponse { initiation_pressure, compliance })
    }
}
