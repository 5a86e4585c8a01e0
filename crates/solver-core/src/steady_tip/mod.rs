//! The tip of a long fracture, which moves steadily at a speed `V`. With `x` from the tip and a lag `λ`:
//!
//! ```text
//! w(x) = ∫ G(x, a) d(p_f − σ(w))      elasticity, with K_I = 0: `kernel`
//! dp_f/dx = f qⁿ / w²ⁿ⁺¹  for x > λ    flow and leak-off: `channel`
//! σ_o = ∫ dp_f                         which sets λ: `cohesive`
//! ```
//!
//! It shares the laws of `model` with the engines, and nothing of their discretisation. Keep it so:
//! it is the one precise check of the moving mesh by another method.

mod balance;
mod channel;
mod cohesive;
mod kernel;
mod mesh;
mod opening;
mod profile;
mod refinement;
mod twin;

use crate::case::require;
use crate::{Case, SolveError, Tip};
use cohesive::Problem;
use profile::Pressure;
use refinement::{FINENESS, Refined, gap};
pub use twin::ApparentToughness;

/// A steadily moving tip, in the cohesive scaling.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SteadyTip {
    /// `V`, as asked.
    pub speed: f64,
    /// From the tip, as asked.
    pub distance: f64,
    /// `λ`.
    pub lag: f64,
    /// `ℓ_coh`.
    pub cohesive_length: f64,
    /// The opening at `distance`.
    pub width: f64,
    /// `f` at that opening. LHFM takes it as 1.
    pub friction_factor: f64,
    /// That of the smooth LEFM tip with no lag, and the same fluid and leak-off, that has this opening there.
    pub toughness: ApparentToughness,
    /// The largest relative change from a mesh of half the nodes: in the lag, the cohesive length, the toughness
    /// and the opening out to `distance`.
    pub error_estimate: f64,
    problem: Problem,
    meshes: Refined,
}

/// Points behind a steady tip.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TipProfile {
    /// At the distances asked for.
    pub points: Vec<TipPoint>,
    /// The largest relative change in their openings and net pressures from a mesh of half the nodes.
    pub error_estimate: f64,
}

/// One point behind a steady tip.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TipPoint {
    /// `x`, from the tip.
    pub tip_distance: f64,
    /// `w`.
    pub width: f64,
    /// `p_f − σ_o`.
    pub net_pressure: f64,
    /// Cohesive traction.
    pub traction: f64,
    /// Whether the point is behind the fluid front.
    pub wet: bool,
    /// Whether the point is in the cohesive zone.
    pub cohesive: bool,
}

/// Solves the tip of a `case` that moves at `speed`, on finer meshes until its error is within `tolerance`.
/// Only the case's confinement, walls, traction law, fluid and leak-off count.
///
/// ```
/// let tip = solver_core::steady_tip(&solver_core::Case::new(2.0, 10.0, 2.0), 0.01, 1000.0, 1e-3)?;
/// assert!((tip.toughness.ratio().unwrap() - 1.3).abs() < 0.002);
/// # Ok::<(), solver_core::SolveError>(())
/// ```
pub fn steady_tip(
    case: &Case,
    speed: f64,
    distance: f64,
    tolerance: f64,
) -> Result<SteadyTip, SolveError> {
    check_steady_tip(case)?;
    let is_in_range = |value: f64| (1e-30..=1e30).contains(&value);
    require(is_in_range(speed), "the speed must be from 1e-30 to 1e30 L_coh/t_cm")?;
    require(is_in_range(distance), "the distance must be from 1e-30 to 1e30 L_coh")?;
    require((1e-5..=0.1).contains(&tolerance), "tolerance must be from 1e-5 to 0.1")?;

    SteadyTip::solve(Problem::new(case, speed, distance), FINENESS, tolerance)
}

/// The same on meshes that [`steady_tip`] never uses, and up to half as fine again, to check its estimate.
pub fn steady_tip_on_other_meshes(
    case: &Case,
    speed: f64,
    distance: f64,
    tolerance: f64,
) -> Result<SteadyTip, SolveError> {
    let fineness = FINENESS.map(|fineness| 1.5 * fineness);
    SteadyTip::solve(Problem::new(case, speed, distance), fineness, tolerance)
}

/// Refuses a case that has no steady tip to solve.
pub fn check_steady_tip(case: &Case) -> Result<(), SolveError> {
    case.check()?;
    require(case.tip == Tip::Cohesive, "the steady tip is solved for a cohesive tip only")?;
    require(
        (1e-6..=1e6).contains(&case.stress_ratio),
        "a steady tip needs a confining stress, from 1e-6 to 1e6 times the strength: with none, its lag grows without end",
    )
}

impl SteadyTip {
    /// The points at these `distances` from the tip, none of which may be beyond its own `distance`.
    pub fn profile(&self, distances: &[f64]) -> TipProfile {
        let Problem { channel, softening, confinement, .. } = self.problem;
        let meshes = [&self.meshes.coarse.tip, &self.meshes.fine.tip];
        let pressures = meshes.map(|tip| Pressure::new(tip, channel));
        let mut error_estimate = self.error_estimate;
        let point = |&distance: &f64| {
            let wet = distance > self.lag;
            let [coarse_width, width] =
                meshes.map(|tip| tip.opening.log_width(distance.ln()).exp());
            let [coarse_pressure, net_pressure] = if wet {
                pressures.each_ref().map(|pressure| pressure.at(distance.ln()))
            } else {
                [-confinement; 2]
            };
            error_estimate = error_estimate
                .max(gap(coarse_width, width))
                .max(gap(coarse_pressure, net_pressure));
            TipPoint {
                tip_distance: distance,
                width,
                net_pressure,
                traction: softening.traction(width),
                wet,
                cohesive: distance <= self.cohesive_length,
            }
        };
        let points = distances.iter().map(point).collect();
        TipProfile { points, error_estimate }
    }

    fn solve(problem: Problem, fineness: [f64; 6], tolerance: f64) -> Result<Self, SolveError> {
        let meshes = refinement::solve(&problem, fineness, tolerance)?;
        Ok(Self {
            speed: problem.channel.speed,
            distance: problem.distance,
            lag: meshes.fine.lag,
            cohesive_length: meshes.fine.cohesive_length,
            width: meshes.fine.width,
            friction_factor: problem.channel.flow.friction_factor(meshes.fine.width),
            toughness: meshes.toughness,
            error_estimate: meshes.error_estimate,
            problem,
            meshes,
        })
    }
}
