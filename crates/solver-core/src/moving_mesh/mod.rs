//! The moving-mesh engine: solve on two meshes, extrapolate, and refine until the tolerance is met.

mod bdf;
mod clock;
mod estimate;
mod guess;
mod jacobian;
mod maps;
mod march;
mod mesh;
mod newton;
mod nodes;
mod start;
mod system;
mod tuning;
mod view;
pub mod zero_lag;

use crate::diagnostics::{Curve, Trajectory};
use crate::model::Model;
use crate::numerics::simd::max_norm;
use crate::{Cause, Profile, Schedule, SolveError, Work};
use estimate::Estimator;
use march::{MarchPlan, march};
use start::Seed;
use std::rc::Rc;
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
    pub has_gauge: bool,
    pub is_cancelled: &'a dyn Fn() -> bool,
}

pub struct Resolved {
    pub curve: Curve,
    pub error_estimate: Option<f64>,
    /// `ln t`, and the estimate then.
    pub row_estimates: Vec<[f64; 2]>,
    pub profiles: Vec<Profile>,
    /// The estimate until the tip is first held, which must meet the tolerance.
    required: f64,
    /// The largest estimate of a profile, an event, or the rest of the run. These ask for a finer mesh, but
    /// do not fail a case.
    wished: f64,
    /// The likely error of an event that converges at second order, for which still finer meshes pay.
    of_events: f64,
}

impl Task<'_> {
    /// Refines until the tolerance is met.
    pub fn refine(self, work: &mut Work) -> Result<Resolved, SolveError> {
        let (seed, tolerance) = (Seed::find(self.model, self.schedule, 1.0, work)?, self.tolerance);
        let mut plan = self
            .plan(&seed, (TIME_SHARE * tolerance / TIME_ERROR).powf(4.0 / 3.0).min(LOOSEST_STEPS));
        let (mut coarser, mut best): (Option<(usize, Rc<Trajectory>)>, Option<Resolved>) =
            (None, None);
        let (mut failures, mut verdict): (_, SolveError) = (0, Cause::NoConvergence.into());
        let has_more_events = self.model.is_whole_test() || self.model.faces.is_some();
        let least = if has_more_events { WHOLE_TEST_SHARE } else { FLOOR_SHARE };
        let (mut is_refining, is_sensitive) =
            (false, has_more_events || self.model.inlet.has_notch());
        for cells in LADDER.into_iter().skip(usize::from(tolerance < 5e-3)) {
            if best.as_ref().is_some_and(|best| !best.is_worth(cells, tolerance)) {
                break;
            }
            let slack = match coarser {
                None => FIRST_MESH_SLACK,
                Some(_) if is_sensitive && is_refining => REFINED_SLACK,
                Some(_) => 1.0,
            };
            let mut with_slack = |plan: MarchPlan| {
                march(
                    &MarchPlan { step_tolerance: slack * plan.step_tolerance, ..plan },
                    cells,
                    work,
                )
            };
            let mut marched = with_slack(plan);
            // The first mesh shows how far leak-off magnifies the steps' error, and they shorten to match.
            let magnification =
                marched.as_ref().map_or(1.0, |first| LOSS_MAGNIFICATION * first.loss_sensitivity());
            if coarser.is_none() && plan.magnification == 1.0 && magnification > LEAST_MAGNIFICATION
            {
                plan.magnification = magnification.min(MOST_MAGNIFICATION);
                plan.step_tolerance *= plan.magnification.powf(-4.0 / 3.0);
                marched = with_slack(plan);
            }
            let fine = match marched {
                Ok(fine) => Rc::new(fine),
                Err(error) if error.cause == Cause::Cancelled => return Err(error),
                // A coarse mesh may fail where a finer one does not; three failures are the case's.
                Err(error) if failures == 2 || best.is_some() => return best.ok_or(error),
                Err(error) => {
                    (failures, verdict) = (failures + 1, error);
                    continue;
                }
            };
            let Some(coarse) = coarser.replace((cells, fine.clone())) else { continue };
            is_refining = true;
            let mut resolved = self.extrapolate(&plan, coarse, (cells, fine));
            verdict = Cause::ToleranceNotMet(resolved.required).into();
            if resolved.required <= tolerance && resolved.error_estimate.is_some_and(f64::is_finite)
            {
                let rows = best.as_ref().map_or(Vec::new(), |best| best.row_estimates.clone());
                let earlier = |log_time: f64| {
                    let row =
                        rows.get(rows.partition_point(|row| row[0] < log_time)).or(rows.last());
                    (least * tolerance).max(HELD_GAIN * row.map_or(0.0, |row| row[1]))
                };
                let before = best
                    .as_ref()
                    .and_then(|best| best.error_estimate)
                    .filter(|_| resolved.curve.has_unloaded(f64::INFINITY));
                let floor = (least * tolerance).max(HELD_GAIN * before.unwrap_or(0.0));
                resolved.error_estimate =
                    resolved.error_estimate.map(|estimate| estimate.max(floor));
                resolved
                    .row_estimates
                    .iter_mut()
                    .for_each(|row| row[1] = row[1].max(floor.min(earlier(row[0]))));
                resolved.curve.predecessor =
                    best.filter(|_| before.is_some()).map(|best| best.curve.into());
                best = Some(resolved);
            }
        }
        best.ok_or(verdict)
    }

    /// Solves at the given resolution, with no refinement.
    pub fn resolve(self, resolution: Resolution, work: &mut Work) -> Result<Resolved, SolveError> {
        let Resolution { coarse, fine, step_tolerance, start_factor } = resolution;
        let seed = Seed::find(self.model, self.schedule, start_factor, work)?;
        let plan = self.plan(&seed, step_tolerance);
        let trajectory = march(&plan, fine, work)?;
        let Some(coarse) = coarse else {
            return Ok(Resolved::single(trajectory, self.schedule, self.tolerance));
        };
        Ok(self.extrapolate(
            &plan,
            (coarse, march(&plan, coarse, work)?.into()),
            (fine, trajectory.into()),
        ))
    }

    fn plan<'a>(&'a self, seed: &'a Seed, step_tolerance: f64) -> MarchPlan<'a> {
        MarchPlan { task: *self, seed, step_tolerance, magnification: 1.0 }
    }

    fn extrapolate(
        self,
        plan: &MarchPlan,
        coarse: (usize, Rc<Trajectory>),
        fine: (usize, Rc<Trajectory>),
    ) -> Resolved {
        let curve = Curve::extrapolating(coarse.1, fine.1, fine.0 as f64 / coarse.0 as f64);
        let estimator = Estimator { curve: &curve, coarse_cells: coarse.0, plan };
        let (([required, whole], row_estimates), profiles) =
            (estimator.histories(), estimator.profiles(self.tolerance));
        let [event_bound, of_events] = estimator.events();
        let wished = profiles
            .iter()
            .filter_map(|profile| Some(profile.error_estimate? / PROFILE_CAUTION))
            .fold(event_bound.max(whole), f64::max);
        let bound =
            max_norm(&row_estimates.iter().map(|row| row[1]).chain([whole]).collect::<Vec<_>>());
        Resolved {
            curve,
            error_estimate: Some(bound),
            row_estimates,
            profiles,
            required,
            wished,
            of_events,
        }
    }
}

impl Resolved {
    /// Whether a mesh of `cells` cells is worth its cost, although this meets the tolerance.
    fn is_worth(&self, cells: usize, tolerance: f64) -> bool {
        (self.wished > tolerance && cells <= WISHED_CELLS)
            || (self.of_events > tolerance && cells <= EVENT_CELLS)
    }

    /// Of one mesh, which has no estimates.
    pub fn single(trajectory: Trajectory, schedule: &Schedule, tolerance: f64) -> Self {
        let curve = Curve::single(trajectory);
        let (first, last) = curve.span();
        let times =
            schedule.profile_times.iter().filter(|time| (first..=last).contains(&time.ln()));
        let profiles = times.map(|&time| curve.profile(time, tolerance).0).collect();
        Self {
            curve,
            error_estimate: None,
            row_estimates: Vec::new(),
            profiles,
            required: 0.0,
            wished: 0.0,
            of_events: 0.0,
        }
    }
}
