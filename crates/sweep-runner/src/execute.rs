//! Solving cases in parallel, and handing them over as they finish.

use crate::case::Case;
use crate::store::Outcome;
use crate::words::number;
use crate::{Observer, Sweep};
use anyhow::Result;
use solver_core::{Cause, Schedule, Solution, SolveError};
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// How long a case solved on the caller's thread goes between questions to the observer.
const POLLING: Duration = Duration::from_millis(50);

/// Solves one case. A failure, even a panic, is an outcome like any other. `None` if it is cancelled.
pub fn solve(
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

fn advice(case: &Case, error: &SolveError) -> &'static str {
    let is_past_a_stop = !case.physics.stops_at_arrest()
        && case.changes().any(|(time, rate)| rate == 0.0 && Some(time) < error.time);
    match error.cause {
        Cause::ToleranceNotMet(_) | Cause::WorkLimit => "try a larger tolerance, or an earlier end",
        Cause::NoConvergence if is_past_a_stop => {
            "a smooth fracture of thousands of L_coh cannot always be followed once its tip rests: try \
             `shut_in` with `stop_at_arrest`, or an earlier end"
        }
        Cause::NoConvergence if case.has_faces() => {
            "a dry tip may have run away towards a face, which no slow solution describes: try an \
             earlier end, and look at the lag"
        }
        Cause::TipRecedes => "try a cohesive tip, or ending the run before then",
        Cause::GridTooCoarse(_) => "try a smaller cell_size, or the moving mesh",
        Cause::InvalidInput(_) => "check the units",
        _ => "try another tolerance, an earlier end, or inputs nearer to the surveyed range",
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
                advice(case, &error)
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

/// Solves the cases at `indices`, and returns how many were handed over: all, unless cancelled.
/// `prepare` runs on the workers. `take` runs on this thread, often, with what has finished since.
///
/// The workers are its own, and have ended when it returns: nothing runs on after Ctrl-C, and
/// nothing is left over for a fork to inherit.
pub fn solve_all<T: Send>(
    sweep: &Sweep,
    mut indices: Vec<usize>,
    jobs: usize,
    observer: &mut dyn Observer,
    prepare: fn(Outcome) -> T,
    mut take: impl FnMut(Vec<(usize, T)>) -> Result<()>,
) -> Result<usize> {
    let (cases, outputs) = (&sweep.cases, &sweep.outputs);
    let solve_one = |index: usize, is_cancelled: &dyn Fn() -> bool| {
        let schedule = outputs.schedule(&cases[index]);
        Some((index, prepare(solve(&cases[index], &schedule, outputs.history, is_cancelled)?)))
    };
    if let [index] = indices[..] {
        // A thread would cost a quick case a share of its time.
        let (observer, asked) = (RefCell::new(observer), Cell::new(Instant::now()));
        let solved = solve_one(index, &|| {
            asked.get().elapsed() > POLLING && {
                asked.set(Instant::now());
                observer.borrow_mut().is_cancelled()
            }
        });
        let count = usize::from(solved.is_some());
        return take(solved.into_iter().collect()).map(|()| count);
    }
    // Slow cases first, so that no core is left alone with one at the end. The rest keep their
    // order, which keeps the tables' reads of the store sequential.
    indices.sort_by_cached_key(|&index| {
        std::cmp::Reverse((10.0 * sweep.outputs.cost(&sweep.cases[index])) as u64)
    });
    let (total, threads) = (indices.len(), jobs.clamp(1, indices.len().max(1)));
    let (sender, finished) = mpsc::sync_channel(256 + 4 * threads);
    let (next, is_over) = (AtomicUsize::new(0), AtomicBool::new(false));
    let work = || {
        while let Some(&index) = indices.get(next.fetch_add(1, Ordering::Relaxed))
            && let Some(solved) = solve_one(index, &|| is_over.load(Ordering::Relaxed))
            && sender.send(solved).is_ok()
        {}
    };
    let mut gather = |finished: mpsc::Receiver<(usize, T)>| {
        let (mut done, mut is_stopping) = (0, false);
        while done < total && !is_stopping {
            // Waking for every case would take a share of the cores that the workers need.
            let pause = if total - done > 20 * threads { 20 } else { 2 };
            std::thread::sleep(Duration::from_millis(pause));
            is_stopping = observer.is_cancelled();
            let ready: Vec<(usize, T)> = finished.try_iter().take(1024 + 4 * threads).collect();
            done += ready.len();
            take(ready)?;
            observer.progress(done, total);
        }
        Ok(done)
    };
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| work());
        let done = gather(finished);
        is_over.store(true, Ordering::Relaxed);
        done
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
