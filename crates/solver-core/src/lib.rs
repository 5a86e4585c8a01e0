//! One case in, one solution out: a plane-strain or radial hydraulic fracture with a rough
//! cohesive zone and a fluid lag (Liu & Lecampion).
//!
//! Values are in the cohesive scaling: length `L_coh`, opening `w_c`, stress `σ_c`, time `t_cm`.
//! The crate does no I/O and starts no threads.
//!
//! ```
//! use solver_core::{Case, Schedule, Settings, solve};
//!
//! let case = Case::new(2.0, 10.0, 2.0); // Km, σo/σc, αe
//! let solution = solve(&case, &Settings::default(), &Schedule::new(vec![1.0, 100.0]))?;
//! assert!((solution.history[1].length - 11.73).abs() < 0.01);
//! # Ok::<(), solver_core::SolveError>(())
//! ```

mod case;
mod diagnostics;
mod engine;
mod error;
mod fixed_grid;
mod kernel;
mod lag_floor;
mod model;
mod moving_mesh;
mod numerics;
mod reference;
mod report;
mod solution;
mod steady_tip;
mod tougher;

pub use case::{Case, Engine, LossSite, Schedule, Settings, Tip};
pub use engine::NotchResponse;
pub use error::{Cause, SolveError};
pub use model::traction::Softening;
pub use moving_mesh::zero_lag::{Lhfm, lhfm};
pub use numerics::monotone::Spline;
pub use scalings::Geometry;
pub use solution::{Departure, Point, Profile, Shortfall, Solution, Stage, State, Stop, Work};
pub use steady_tip::{
    ApparentToughness, SteadyTip, TipPoint, TipProfile, check_steady_tip, steady_tip,
};
pub use tougher::{LhfmState, lhfm_with_toughness};

/// Changes whenever a result does, so that stored results are not mistaken for current ones.
pub const SOLVER_VERSION: u32 = 11;

/// Solves one case. The work is bounded: every loop has a cap, and reaching it is an error.
pub fn solve(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
) -> Result<Solution, SolveError> {
    solve_unless(case, settings, schedule, &|| false)
}

/// As [`solve`], but asks `is_cancelled` before every time step, and ends with
/// [`Cause::Cancelled`] once that is true.
pub fn solve_unless(
    case: &Case,
    settings: &Settings,
    schedule: &Schedule,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Solution, SolveError> {
    case.check()?;
    settings.check(case)?;
    schedule.check()?;
    match settings.engine {
        Engine::MovingMesh => engine::solve(case, settings, schedule, is_cancelled),
        Engine::FixedGrid if !schedule.rate_changes.is_empty() => Err(Cause::InvalidInput(
            "the fixed-grid engine is the paper's, and has no `pump`: use the moving mesh",
        )
        .into()),
        Engine::FixedGrid => fixed_grid::solve(case, settings, schedule, is_cancelled),
    }
}

/// Hooks for this project's convergence studies and benchmarks. No part of the stable interface.
#[doc(hidden)]
pub mod study {
    pub use crate::engine::{solve_at, solve_at_unless, solve_keeping_lag};
    pub use crate::fixed_grid::{Audit, solve_from_flaw};
    pub use crate::model::faces::build_afresh as build_faces;
    pub use crate::moving_mesh::Resolution;
    pub use crate::steady_tip::steady_tip_on_other_meshes;

    pub use crate::numerics::simd::VectorUnit;
    pub use crate::numerics::{
        dense::Solver,
        gauss_jordan::{GaussJordan, LARGEST_SINGLE},
    };
}

/// Runs the README's example among the doc tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;
