//! The paper's scheme: a uniform grid on which the fracture gains one cell each step.
//!
//! Cavitation nucleates the lag; once the lag is clear, the fluid front is tracked instead.
//! Cells are numbered from the inlet here, as in the paper.

mod cavitation;
mod crack;
mod equations;
mod kernel;
mod scheme;
mod stopping;
mod tracking;
mod view;

use crate::diagnostics::{Event, Trajectory};
use crate::model::Model;
use crate::moving_mesh::Resolved;
use crate::moving_mesh::zero_lag::ZeroLag;
use crate::reference::Reference;
use crate::report::Report;
use crate::{Case, Cause, Schedule, Settings, Solution, SolveError, Stop};
pub use scheme::Audit;
use scheme::Scheme;
use stopping::Rules;

const FLAW_CELLS: usize = 3;
/// Shorter fractures still remember the flaw, and are not reported.
const FIRST_REPORTED_CELLS: usize = 8;

pub fn solve(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Solution, SolveError> {
    Ok(grow(case, settings, schedule, FLAW_CELLS, is_cancelled)?.0)
}

/// Solves from a flaw of `flaw_cells` cells, and accounts for the fluid in each phase.
pub fn solve_from_flaw(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    flaw_cells: usize,
) -> Result<(Solution, Audit), SolveError> {
    grow(case, settings, schedule, flaw_cells, &|| false)
}

fn grow(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    flaw_cells: usize,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<(Solution, Audit), SolveError> {
    let model = Model::new(case, settings.tolerance);
    let cell_size = settings.cell_size.ok_or(Cause::InvalidInput("cell_size is missing"))?;
    let mut scheme = Scheme::new(model.clone(), cell_size, settings.max_cells, flaw_cells);
    let zero_lag = ZeroLag::solve(case.km, settings.tolerance, &mut scheme.grid.work)?;
    let mut rules = (settings.stop_rules && model.softening.is_some())
        .then(|| Rules::new(zero_lag.lhfm, settings));
    let mut trajectory =
        Trajectory::piecewise_linear(model.clone(), schedule.profile_times.clone());

    let stop = loop {
        if is_cancelled() {
            return Err(Cause::Cancelled.into());
        }
        scheme.advance().ok_or_else(|| Cause::NoConvergence.at(scheme.crack.time))?;
        let (crack, grid) = (&scheme.crack, &scheme.grid);
        if crack.cells() < FIRST_REPORTED_CELLS {
            continue;
        }
        view::with_snapshot(grid, crack, |snapshot| trajectory.record(snapshot));
        if let Some(law) = model.softening.filter(|law| crack.inlet_width() >= law.final_opening())
        {
            if crack.width[crack.cells() - 3] >= law.final_opening() {
                return Err(
                    Cause::GridTooCoarse("the cohesive zone has fewer than 3 cells").at(crack.time)
                );
            }
            if trajectory.log_times.len() == 1 {
                return Err(Cause::GridTooCoarse("the fracture nucleates before it has 8 cells")
                    .at(crack.time));
            }
            if trajectory.nucleation().is_none() {
                trajectory.mark(Event::Nucleation);
            }
        }
        if trajectory.log_times[0] > schedule.end().ln() {
            return Err(Cause::GridTooCoarse(
                "the fracture has fewer than 8 cells at the last output time",
            )
            .into());
        }
        let length = crack.cells() as f64 * cell_size;
        if let Some(limit) = model.limit.filter(|limit| length >= limit.length) {
            let arrival = trajectory.arrival(limit.length.ln()).ok_or(Cause::GridTooCoarse(
                "the fracture has fewer than 8 cells when it is as long as its height",
            ))?;
            if arrival < schedule.end().ln() {
                trajectory.mark_at(Event::Limit, arrival);
                break limit.stop;
            }
        }
        if !trajectory.can_interpolate() {
            continue;
        }
        if crack.time >= schedule.end() {
            break Stop::EndTime;
        }
        if let Some(stop) =
            rules.as_mut().and_then(|rules| rules.check(crack.time, trajectory.latest(), cell_size))
        {
            if stop == Stop::Filled && trajectory.log_times.len() == 2 {
                return Err(Cause::GridTooCoarse("the lag never opens").at(crack.time));
            }
            break stop;
        }
        if crack.cells() >= settings.max_cells {
            break Stop::MaxCells;
        }
    };

    let audit = scheme.audit;
    trajectory.max_volume_error = audit.volume_errors.into_iter().fold(0.0, f64::max);
    let work = crate::Work { cells: scheme.crack.cells() as u64, ..scheme.grid.work };
    let Resolved { curve, profiles, .. } =
        Resolved::single(trajectory, schedule, settings.tolerance);
    let reference = Reference::SelfSimilar(Box::new(zero_lag));
    let end = if stop == Stop::EndTime { schedule.end() } else { curve.span().1.exp() };
    let solution = Report {
        case,
        settings,
        schedule,
        curve: Some(curve),
        profiles,
        reference,
        stop,
        end,
        error_estimate: None,
        row_estimates: Vec::new(),
        work,
    }
    .solution()?;
    Ok((solution, audit))
}
