//! Why a case has no solution.

use std::fmt;

/// A failed case: what went wrong, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolveError {
    /// What went wrong.
    pub cause: Cause,
    /// The time of failure, in `t_cm`, if it has one.
    pub time: Option<f64>,
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// An input breaks the rule given.
    #[error("{0}")]
    InvalidInput(&'static str),
    /// The far stresses alone would open a hole's flaw. `σH/σo` can be at most this.
    #[error(
        "the hole's wall is in tension before any pumping, which the model does not describe: with \
         this flaw, `max_stress` can be at most {0} times the confining stress"
    )]
    WallInTension(f64),
    /// No early-time solution was found.
    #[error("no starting solution was found")]
    NoStart,
    /// The equations of a step could not be solved, however short the step.
    #[error("the equations of a time step did not converge")]
    NoConvergence,
    /// The equations of the steady tip could not be solved.
    #[error("the equations of the steady tip did not converge")]
    NoSteadyTip,
    /// The steady tip spans more decades than a float can hold.
    #[error("the lag is too long or too short to compute with")]
    LagOutOfRange,
    /// An LEFM tip would have to recede under a steady pump. A cohesive one is held instead.
    #[error("the tip stops or recedes, and an LEFM tip cannot be held")]
    TipRecedes,
    /// The tip runs away on some meshes, and not on others.
    #[error("the meshes do not agree on whether the tip runs away from its fluid")]
    UncertainRunaway,
    /// The cap on steps was reached.
    #[error("the limit on time steps was reached")]
    WorkLimit,
    /// The finest mesh allowed still leaves this estimated error.
    #[error("the finest mesh leaves an estimated error of {0:.1e}, above the tolerance")]
    ToleranceNotMet(f64),
    /// The fixed grid cannot resolve the fracture, for the reason given.
    #[error("cell_size is too coarse: {0}")]
    GridTooCoarse(&'static str),
    /// A result overflowed.
    #[error("a result is not a finite number")]
    NotFinite,
    /// The caller asked for the solver to stop.
    #[error("it was cancelled")]
    Cancelled,
}

impl Cause {
    pub(crate) fn at(self, time: f64) -> SolveError {
        SolveError { cause: self, time: Some(time) }
    }
}

impl From<Cause> for SolveError {
    fn from(cause: Cause) -> Self {
        Self { cause, time: None }
    }
}

impl fmt::Display for SolveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.time {
            Some(time) => write!(f, "{} (at t/t_cm = {time:.3e})", self.cause),
            None => self.cause.fmt(f),
        }
    }
}

impl std::error::Error for SolveError {}
