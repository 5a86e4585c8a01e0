//! Solving one case.

use super::Case;
use input::words::number;
use serde::{Deserialize, Serialize};
use solver_core::{Cause, Schedule, Solution, SolveError};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What became of a case. Its record in a batch is MessagePack, with each struct as an array of
/// its fields, so one that is shorter than today's takes the defaults of those added since.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Outcome {
    Solved(Box<Solution>),
    Failed { cause: String, time: Option<f64> },
}

impl Outcome {
    pub fn solution(&self) -> Option<&Solution> {
        if let Self::Solved(solution) = self { Some(solution) } else { None }
    }

    pub fn is_failure(&self) -> bool {
        self.solution().is_none()
    }

    /// Why and when `case` failed, if it did.
    pub fn failure(&self, case: &Case) -> Option<String> {
        let Self::Failed { cause, time } = self else { return None };
        Some(time.map_or_else(
            || cause.clone(),
            |time| format!("at {}, {cause}", case.time_in_words(time)),
        ))
    }
}

/// Solves one case. A failure, even a panic, is an outcome like any other. `None` if it is cancelled.
pub fn one(
    case: &Case,
    schedule: &Schedule,
    keeps_history: bool,
    is_cancelled: &dyn Fn() -> bool,
) -> Option<Outcome> {
    guarded(case, || {
        let mut solution =
            solver_core::solve_unless(&case.physics, &case.settings, schedule, is_cancelled)?;
        if !keeps_history {
            solution.history = Vec::new();
        }
        Ok(solution)
    })
}

fn advice(error: &SolveError) -> &'static str {
    match error.cause {
        Cause::ToleranceNotMet(_) | Cause::WorkLimit => "try a larger tolerance, or an earlier end",
        Cause::TipRecedes => "try a cohesive tip, or ending the run before then",
        Cause::GridTooCoarse(_) => "try a smaller cell_size, or the moving mesh",
        Cause::InvalidInput(_) => "check the units",
        _ => "try an earlier end, or inputs nearer to the surveyed range",
    }
}

fn guarded(case: &Case, solve: impl FnOnce() -> Result<Solution, SolveError>) -> Option<Outcome> {
    Some(match catch_unwind(AssertUnwindSafe(solve)) {
        Ok(Err(error)) if error.cause == Cause::Cancelled => return None,
        Ok(Ok(solution)) => Outcome::Solved(Box::new(solution)),
        Ok(Err(error)) => {
            let cause = format!(
                "{}. Its Km is {}: {}",
                error.cause,
                number(case.toughness_number(1.0)),
                advice(&error)
            );
            Outcome::Failed { cause, time: error.time }
        }
        Err(panic) => {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Outcome::Failed {
                cause: format!("internal error: {}", text.unwrap_or("the solver panicked")),
                time: None,
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_failed_case() {
        let Some(Outcome::Failed { cause, .. }) = guarded(&Case::blank(), || panic!("index {}", 3))
        else {
            panic!("not a failure")
        };
        assert_eq!(cause, "internal error: index 3");
    }
}
