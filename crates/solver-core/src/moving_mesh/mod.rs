//! The moving-mesh engine: solve on two meshes, extrapolate, and refine until the tolerance is met.

mod bdf;
mod clock;
mod estimate;
mod guess;
mod maps;
mod march;
mod mesh;
mod newton;
mod nodes;
mod start;
mod system;
mod tuning;
mod unknowns;
pub mod zero_lag;

use crate::diagnostics::{Curve, Event, Trajectory};
use crate::model::Model;
use crate::{Cause, Profile, Schedule, SolveError, Work};
use estimate::Estimator;
pub use estimate::RowEstimate;
use march::{MarchPlan, march};
use start::Seed;
use std::sync::Arc;
use tuning::estimate::*;

/// Mesh sizes, in the order tried. Each is a multiple of 24: its regions are whole numbers of
/// cells, and it is a whole number of vectors.
const LADDER: [usize; 8] = [24, 48, 96, 144, 216, 336, 504, 768];

/// Meshes and a step tolerance chosen by hand, for convergence studies.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    /// Cells of a coarser mesh to extrapolate with: a multiple of 24.
    pub coarse: Option<usize>,
    /// Cells of the mesh: a multiple of 24.
    pub fine: usize,
    /// The root-mean-square gap allowed between predictor and corrector.
    pub step_tolerance: f64,
    /// Multiplies the start time.
    pub start_factor: f64,
}

/// What an engine is asked for.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub model: &'a Model,
    pub schedule: &'a Schedule,
    pub tolerance: f64,
    /// Whether every step's profile is kept, so that values can be read at a place.
    pub keeps_profiles: bool,
    /// Whether a fracture that has come to rest for good may move onto a still mesh.
    pub may_rest: bool,
    pub is_cancelled: &'a dyn Fn() -> bool,
}

pub struct Resolved {
    pub curve: Curve,
    pub error_estimate: Option<f64>,
    pub row_estimates: Vec<RowEstimate>,
    pub profiles: Vec<Profile>,
    /// The estimate until the tip is first held, which must meet the tolerance.
    until_held: f64,
    /// The finest mesh that a profile, an event or the rest of the run asks for. These do not fail a case.
    wanted_cells: usize,
}

/// The march on one mesh.
#[derive(Clone)]
struct Marched {
    cells: usize,
    trajectory: Arc<Trajectory>,
}

impl Task<'_> {
    /// Refines until the tolerance is met, on no mesh of more than `most_cells`.
    pub fn refine(self, most_cells: usize, work: &mut Work) -> Result<Resolved, SolveError> {
        let seed = &Seed::find(self.model, self.schedule, 1.0, work)?;
        let tolerance = self.tolerance;
        let ladder = if tolerance < 5e-3 { &LADDER[1..] } else { &LADDER };
        let time_error = TIME_SHARE * tolerance;
        let of_second_mesh = (time_error / TIME_ERROR).powf(4.0 / 3.0).min(LOOSEST_STEPS);
        let has_more_events = self.model.is_whole_test() || self.model.faces.is_some();
        let least = if has_more_events { WHOLE_TEST_SHARE * tolerance } else { time_error };

        let mut coarser: Option<Marched> = None;
        let mut best: Option<Resolved> = None;
        let mut failures = 0;
        let mut verdict = SolveError::from(Cause::NoConvergence);
        for &cells in ladder {
            if cells > best.as_ref().map_or(most_cells, |best| best.wanted_cells) {
                break;
            }
            // Over the first three meshes the steps shorten with the cells, so that extrapolation takes
            // most of their error too. Beyond, they are short enough.
            let step_tolerance =
                of_second_mesh * (ladder[1] as f64 / cells.min(ladder[2]) as f64).powi(2);
            let fine = match self.march(seed, cells, step_tolerance, work) {
                Ok(fine) => fine,
                Err(error) if error.cause == Cause::Cancelled => return Err(error),
                // A coarse mesh may fail where a finer one does not; three failures are the case's.
                Err(error) if failures == 2 || best.is_some() => return best.ok_or(error),
                Err(error) => {
                    failures += 1;
                    verdict = error;
                    continue;
                }
            };
            let Some(coarse) = coarser.replace(fine.clone()) else { continue };
            let curve = match self.extrapolate(&coarse, &fine) {
                Ok(curve) => curve.after(best.as_ref().map(|best| &best.curve)),
                Err(error) => {
                    verdict = error;
                    continue;
                }
            };
            let coarse_cells = coarse.cells;
            let resolved =
                Estimator { task: self, seed, curve, coarse_cells, time_error, least }.resolved();
            verdict = Cause::ToleranceNotMet(resolved.until_held).into();
            let is_finite = resolved.error_estimate.is_some_and(f64::is_finite);
            if resolved.until_held <= tolerance && is_finite {
                best = Some(resolved);
            }
        }
        best.ok_or(verdict)
    }

    /// Solves at the given resolution, with no refinement.
    pub fn resolve(self, resolution: Resolution, work: &mut Work) -> Result<Resolved, SolveError> {
        let Resolution { coarse, fine, step_tolerance, start_factor } = resolution;
        let seed = &Seed::find(self.model, self.schedule, start_factor, work)?;
        let Some(coarse_cells) = coarse else {
            let trajectory = march(&MarchPlan { task: self, seed, step_tolerance }, fine, work)?;
            return Ok(Resolved::single(trajectory, self.schedule, self.tolerance));
        };
        let fine = self.march(seed, fine, step_tolerance, work)?;
        let coarse = self.march(seed, coarse_cells, step_tolerance, work)?;
        let curve = self.extrapolate(&coarse, &fine)?;
        let time_error = TIME_ERROR * step_tolerance.powf(0.75);
        let least = time_error;
        Ok(Estimator { task: self, seed, curve, coarse_cells, time_error, least }.resolved())
    }

    /// A runaway on one mesh alone may be that mesh's error, so it must not end the run.
    fn extrapolate(self, coarse: &Marched, fine: &Marched) -> Result<Curve, SolveError> {
        let runaways = [coarse, fine].map(|mesh| mesh.trajectory.times_of(Event::Runaway).next());
        if let [Some(log_time), None] | [None, Some(log_time)] = runaways
            && log_time < self.schedule.end().ln()
        {
            return Err(Cause::UncertainRunaway.at(log_time.exp()));
        }
        let ratio = fine.cells as f64 / coarse.cells as f64;
        Ok(Curve::extrapolating(coarse.trajectory.clone(), fine.trajectory.clone(), ratio))
    }

    fn march(
        self,
        seed: &Seed,
        cells: usize,
        step_tolerance: f64,
        work: &mut Work,
    ) -> Result<Marched, SolveError> {
        let trajectory = march(&MarchPlan { task: self, seed, step_tolerance }, cells, work)?;
        Ok(Marched { cells, trajectory: Arc::new(trajectory) })
    }
}

impl Resolved {
    /// The result of one mesh, which has no estimates.
    pub fn single(trajectory: Trajectory, schedule: &Schedule, tolerance: f64) -> Self {
        let curve = Curve::single(trajectory);
        let (first, last) = curve.span();
        let times =
            schedule.profile_times.iter().filter(|time| (first..=last).contains(&time.ln()));
        let profiles = times
            .map(|&time| Profile { error_estimate: None, ..curve.profile(time, tolerance).0 })
            .collect();
        Self {
            curve,
            error_estimate: None,
            row_estimates: Vec::new(),
            profiles,
            until_held: 0.0,
            wanted_cells: 0,
        }
    }
}
