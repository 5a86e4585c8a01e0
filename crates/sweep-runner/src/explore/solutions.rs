//! Solving a case once, and keeping it for every later time and quantity.

use super::cache::Cache;
use super::times;
use crate::Sweep;
use crate::case::{Case, CaseId, Outcome, solve};
use crate::error::bad_input;
use anyhow::Result;
use solver_core::{Schedule, Solution, State};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Room for about 4,000 plane cases, which is more than the cells of any map of the diagram need.
const MOST_BYTES: usize = 192 << 20;

pub type IsCancelled<'a> = &'a (dyn Fn() -> bool + Sync);

pub struct Solutions {
    cache: Cache<(CaseId, Purpose), Outcome>,
    /// How many questions are being answered that a map must make way for.
    urgent: AtomicUsize,
}

/// What a case is solved for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Purpose {
    History,
    /// The same, with a profile at each row.
    Frames,
    /// The history of one of the plainer cases that it is compared with, by its index.
    Twin(usize),
}

/// For one question.
#[derive(Clone, Copy)]
pub struct Solver<'a> {
    solutions: &'a Solutions,
    pub is_cancelled: IsCancelled<'a>,
}

/// Maps wait for as long as this is kept.
pub struct Urgency<'a>(&'a AtomicUsize);

impl Default for Solutions {
    fn default() -> Self {
        Self { cache: Cache::new(MOST_BYTES), urgent: AtomicUsize::new(0) }
    }
}

impl Solutions {
    pub fn solver<'a>(&'a self, is_cancelled: IsCancelled<'a>) -> Solver<'a> {
        Solver { solutions: self, is_cancelled }
    }
}

impl<'a> Solver<'a> {
    /// The same, with another test of whether to give up.
    pub fn until(self, is_cancelled: IsCancelled<'a>) -> Self {
        Self { is_cancelled, ..self }
    }

    pub fn kept(&self, case: &Case, purpose: Purpose) -> Option<Arc<Outcome>> {
        self.solutions.cache.get(&(case.id, purpose))
    }

    /// The whole run of a `case` of `sweep`.
    pub fn history(&self, case: &Case, sweep: &Sweep) -> Result<Arc<Outcome>> {
        self.once(case, Purpose::History, || times::whole(case, sweep))
    }

    /// Solves a case unless it is kept, and keeps it.
    pub fn once(
        &self,
        case: &Case,
        purpose: Purpose,
        schedule: impl FnOnce() -> Schedule,
    ) -> Result<Arc<Outcome>> {
        if let Some(outcome) = self.kept(case, purpose) {
            return Ok(outcome);
        }
        let outcome = Arc::new(self.afresh(case, &schedule())?);
        let bytes = size_of::<Solution>() + outcome.solution().map_or(0, bytes_of_rows);
        self.solutions.cache.insert((case.id, purpose), outcome.clone(), bytes);
        Ok(outcome)
    }

    /// Keeps nothing.
    pub fn afresh(&self, case: &Case, schedule: &Schedule) -> Result<Outcome> {
        solve::one(case, schedule, true, self.is_cancelled).ok_or_else(|| {
            bad_input!("this takes too long for the explorer: `hfsweep solve` can solve it")
        })
    }

    pub fn urgency(&self) -> Urgency<'a> {
        self.solutions.urgent.fetch_add(1, Ordering::Relaxed);
        Urgency(&self.solutions.urgent)
    }

    /// Leaves the cores to any urgent question, but not beyond `deadline`.
    pub fn make_way(&self, deadline: Instant) {
        while self.solutions.urgent.load(Ordering::Relaxed) > 0
            && Instant::now() < deadline
            && !(self.is_cancelled)()
        {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Urgency<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}

fn bytes_of_rows(solution: &Solution) -> usize {
    let profiles = solution.profiles.iter().map(|profile| size_of_val(&*profile.points));
    solution.history.capacity() * size_of::<State>() + profiles.sum::<usize>()
}
