//! Solving cases in parallel, and handing them over as they finish.

use crate::Observer;
use crate::case::{Case, Outcome, solve};
use crate::sweep::Outputs;
use anyhow::Result;
use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// How long a case solved on the caller's thread goes between questions to the observer.
const POLLING: Duration = Duration::from_millis(50);

/// Solves the cases at `indices`, and returns how many were handed over: all, unless cancelled.
/// `prepare` runs on the workers. `take` runs on this thread, often, with what has finished since.
///
/// The workers are its own, and have ended when it returns: nothing runs on after Ctrl-C, and
/// nothing is left over for a fork to inherit.
pub fn solve_all<T: Send>(
    cases: &[Case],
    outputs: &Outputs,
    mut indices: Vec<usize>,
    jobs: usize,
    observer: &mut dyn Observer,
    prepare: fn(Outcome) -> T,
    mut take: impl FnMut(Vec<(usize, T)>) -> Result<()>,
) -> Result<usize> {
    let solve_one = |index: usize, is_cancelled: &dyn Fn() -> bool| {
        let schedule = outputs.schedule(&cases[index]);
        Some((index, prepare(solve::one(&cases[index], &schedule, outputs.history, is_cancelled)?)))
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
        std::cmp::Reverse((10.0 * outputs.cost(&cases[index])) as u64)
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
