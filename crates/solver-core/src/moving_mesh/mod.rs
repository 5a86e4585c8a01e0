//! The moving-mesh engine: solve on two meshes, extrapolate, and refine until the tolerance is met.

mod bdf;
mod clock;
mod guess;
mod jacobian;
mod maps;
mod march;
mod mesh;
mod newton;
mod nodes;
pub mod reference;
mod start;
mod system;
mod view;
pub mod zero_lag;

use crate::diagnostics::{Curve, Report, Trajectory};
use crate::model::Model;
use crate::{Case, Cause, Schedule, Settings, Solution, SolveError, Stop, Work};
use march::{Course, march};
use reference::Reference;
use start::Seed;
use zero_lag::ZeroLag;

/// Mesh sizes, in the order tried. Each is a multiple of 24: its regions are whole numbers of
/// cells, and it is a whole number of vectors.
const LADDER: [usize; 8] = [24, 48, 96, 144, 216, 336, 504, 768];

/// The error due to the time steps is below `TIME_ERROR · step_tolerance^(3/4)`: the tolerance
/// holds a term of fourth order in the step, and the error is of third.
const TIME_ERROR: f64 = 0.12;
/// The share of the tolerance that this may take. The mesh's error adds to it in quadrature.
const TIME_SHARE: f64 = 0.6;
/// The share of the tolerance that the lag's floor may take. Every mesh has that error alike.
const FLOOR_SHARE: f64 = 0.4;
/// The first mesh's step tolerance over the others'. Its longer steps are cheaper, and the
/// extrapolation then removes some of the steps' error with the mesh's.
const FIRST_MESH_SLACK: f64 = 4.0;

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

pub fn solve(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Solution, SolveError> {
    report(case, settings, schedule, |model, work| {
        let seed = Seed::find(model, schedule, 1.0, work)?;
        let step_tolerance =
            (TIME_SHARE * settings.tolerance / TIME_ERROR).powf(4.0 / 3.0).min(2e-3);
        refine(
            &Course { seed: &seed, schedule, step_tolerance, is_cancelled },
            settings.tolerance,
            work,
        )
    })
}

/// Solves at the given resolution, with no refinement.
pub fn solve_at(
    case: &Case,
    schedule: &Schedule,
    resolution: Resolution,
) -> Result<Solution, SolveError> {
    // Here the tolerance sets only the lag's floor. A stalled tip may need the higher one.
    let with = |tolerance: f64| {
        let settings = Settings { tolerance, ..Settings::default() };
        report(case, &settings, schedule, |model, work| resolve(model, schedule, resolution, work))
    };
    with(1e-5).or_else(|_| with(3e-4))
}

/// A curve, and the estimate of its error.
type Resolved = Result<(Curve, Option<f64>), SolveError>;

fn refine(course: &Course, tolerance: f64, work: &mut Work) -> Resolved {
    let mut coarser: Option<(usize, Trajectory)> = None;
    let (mut failures, mut verdict) = (0, Cause::NoConvergence.into());
    for cells in LADDER.into_iter().skip(usize::from(tolerance < 5e-3)) {
        let slack = if coarser.is_none() { FIRST_MESH_SLACK } else { 1.0 };
        let own = Course { step_tolerance: slack * course.step_tolerance, ..*course };
        match march(&own, cells, work) {
            Ok(mut fine) => {
                if let Some((coarse_cells, coarse)) = coarser {
                    let curve =
                        Curve::extrapolating(coarse, fine, cells as f64 / coarse_cells as f64);
                    let estimate = estimate_error(&curve, coarse_cells, course);
                    if estimate <= tolerance {
                        return Ok((curve, Some(estimate.max(FLOOR_SHARE * tolerance))));
                    }
                    (verdict, fine) = (Cause::ToleranceNotMet(estimate).into(), curve.into_fine());
                }
                coarser = Some((cells, fine));
            }
            // A coarse mesh may fail where a finer one does not; three failures are the case's.
            Err(error) if failures == 2 || error.cause == Cause::Cancelled => return Err(error),
            Err(error) => (failures, verdict) = (failures + 1, error),
        }
    }
    Err(verdict)
}

fn resolve(model: Model, schedule: &Schedule, resolution: Resolution, work: &mut Work) -> Resolved {
    let Resolution { coarse, fine, step_tolerance, start_factor } = resolution;
    let seed = Seed::find(model, schedule, start_factor, work)?;
    let course = Course { seed: &seed, schedule, step_tolerance, is_cancelled: &|| false };
    let trajectory = march(&course, fine, work)?;
    let Some(coarse) = coarse else { return Ok((Curve::single(trajectory), None)) };
    let curve = Curve::extrapolating(
        march(&course, coarse, work)?,
        trajectory,
        fine as f64 / coarse as f64,
    );
    let estimate = estimate_error(&curve, coarse, &course);
    Ok((curve, Some(estimate)))
}

/// Lets `resolve` find the curve, unless the case is self-similar, and reports on it.
fn report(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    resolve: impl FnOnce(Model, &mut Work) -> Resolved,
) -> Result<Solution, SolveError> {
    let mut work = Work::default();
    let (curve, reference, error_estimate) = if !case.lag && case.has_self_similar_lhfm() {
        let zero_lag = ZeroLag::solve(case.km, settings.tolerance, &mut work)?;
        let estimate = zero_lag.error_estimate;
        work.cells = zero_lag.cells;
        (None, Reference::SelfSimilar(Box::new(zero_lag)), Some(estimate))
    } else {
        let (curve, estimate) = resolve(Model::new(case, settings.tolerance), &mut work)?;
        let reference = Reference::new(case, settings.tolerance, &curve, schedule, &mut work)?;
        (Some(curve), reference, estimate)
    };
    let arrests = curve
        .as_ref()
        .and_then(|curve| curve.arrest)
        .is_some_and(|event| event < schedule.end().ln());
    let stop = if arrests { Stop::Arrest } else { Stop::EndTime };
    Report { case, settings, schedule, curve, reference, stop, error_estimate, work }.solution()
}

/// A bound on the error of the extrapolated curve: a share of the extrapolation's own size,
/// which shrinks as the coarser mesh resolves more, and the error of the time steps.
/// `cargo xtask survey` holds it against much finer solutions.
fn estimate_error(curve: &Curve, coarse_cells: usize, course: &Course) -> f64 {
    let share = if coarse_cells < 48 { 1.0 } else { 0.25 * 48.0 / coarse_cells as f64 };
    let from = course.seed.forgotten_at() * if curve.model().has_notch() { 1.0 } else { 10.0 };
    (share * curve.largest_correction(from, course.schedule.end()))
        .hypot(TIME_ERROR * course.step_tolerance.powf(0.75))
}
