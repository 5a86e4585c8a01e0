//! Solving cases in parallel, and handing them over as they finish.

use crate::case::Case;
use crate::store::Outcome;
use crate::words::number;
use crate::{Observer, Sweep};
use anyhow::Result;
use solver_core::{Cause, Schedule, Solution, SolveError};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

/// Solves one case. A failure, even a panic, is an outcome like any other.
pub fn solve(case: &Case, schedule: &Schedule, keeps_history: bool) -> Outcome {
    guarded(case, || {
        let mut solution = solver_core::solve(&case.physics, &case.settings, schedule)?;
        if !keeps_history {
            solution.history = Vec::new();
        }
        Ok(solution)
    })
}

fn advice(cause: Cause) -> &'static str {
    match cause {
        Cause::ToleranceNotMet(_) | Cause::WorkLimit => "try a larger tolerance, or an earlier end",
        Cause::TipRecedes => "try ending the run before then, or less compliance",
        Cause::GridTooCoarse(_) => "try a smaller cell_size, or the moving mesh",
        Cause::InvalidInput(_) => "check the units",
        _ => "try another tolerance, an earlier end, or inputs nearer to the surveyed range",
    }
}

fn guarded(case: &Case, solve: impl FnOnce() -> Result<Solution, SolveError>) -> Outcome {
    match catch_unwind(AssertUnwindSafe(solve)) {
        Ok(Ok(solution)) => Outcome::Solved(Box::new(solution)),
        Ok(Err(error)) => {
            let cause = format!(
                "{}. Its Km is {}: {}",
                error.cause,
                number(case.toughness_number(1.0)),
                advice(error.cause)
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
    }
}

/// Solves the cases at `indices`, and returns how many were handed over: all, unless cancelled.
/// `prepare` runs on the workers. `take` runs on this thread, often, with what has finished since.
///
/// This thread never waits long for a worker, so cancelling is prompt even when a case would take
/// minutes. The workers are its own, so nothing is left over for a fork to inherit.
pub fn solve_all<T: Send + 'static>(
    sweep: &Sweep,
    mut indices: Vec<usize>,
    jobs: usize,
    observer: &mut dyn Observer,
    prepare: fn(Outcome) -> T,
    mut take: impl FnMut(Vec<(usize, T)>) -> Result<()>,
) -> Result<usize> {
    let solve_one = move |cases: &[Case], outputs: &crate::sweep::Outputs, index: usize| {
        (index, prepare(solve(&cases[index], &outputs.schedule(&cases[index]), outputs.history)))
    };
    if let [index] = indices[..]
        && sweep.outputs.cost(&sweep.cases[index]) < 0.1
    {
        // A thread would cost a quick case a share of its time.
        return take(vec![solve_one(&sweep.cases, &sweep.outputs, index)]).map(|()| 1);
    }
    // Slow cases first, so that no core is left alone with one at the end. The rest keep their
    // order, which keeps the tables' reads of the store sequential.
    indices.sort_by_cached_key(|&index| {
        std::cmp::Reverse((10.0 * sweep.outputs.cost(&sweep.cases[index])) as u64)
    });
    let (total, threads) = (indices.len(), jobs.clamp(1, indices.len().max(1)));
    let (sender, finished) = mpsc::sync_channel(256 + 4 * threads);
    let (cases, outputs, next) = (sweep.cases.clone(), sweep.outputs.clone(), AtomicUsize::new(0));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    pool.spawn_broadcast(move |_| {
        while let Some(&index) = indices.get(next.fetch_add(1, Ordering::Relaxed)) {
            if sender.send(solve_one(&cases, &outputs, index)).is_err() {
                break;
            }
        }
    });

    let mut done = 0;
    while done < total {
        // Waking for every case would take a share of the cores that the workers need.
        std::thread::sleep(Duration::from_millis(if total - done > 20 * threads { 20 } else { 2 }));
        let stopping = observer.is_cancelled();
        let ready: Vec<(usize, T)> = finished.try_iter().take(1024 + 4 * threads).collect();
        done += ready.len();
        take(ready)?;
        observer.progress(done, total);
        if stopping {
            break;
        }
    }
    Ok(done)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_failed_case() {
        let Outcome::Failed { cause, .. } = guarded(&Case::blank(), || panic!("index {}", 3))
        else {
            panic!("not a failure")
        };
        assert_eq!(cause, "internal error: index 3");
    }
}
