//! One answer's work on a map: tracing it from what has been read, and solving more for a moment.

use super::super::solutions::{Purpose, Solver};
use super::super::times;
use crate::Sweep;
use crate::case::{Case, Outcome};
use crate::keys::setting::is_same_time;
use crate::plot::resolve;
use crate::sweep::Slice;
use crate::tables::{self, Probe};
use crate::trace::{Goal, Node, Reading, Tracer};
use anyhow::Result;
use figures::chart::{Axis, ColourScale};
use figures::explorer::{self, Colours};
use rayon::prelude::*;
use serde_json::Value as Json;
use std::collections::HashMap;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// How long one answer solves for: until the starting grid is read, and then to refine it.
pub const FIRST_STEP: Duration = Duration::from_millis(600);
const LATER_STEP: Duration = Duration::from_millis(200);
/// Of one core's time: for a whole map, and for any one of its cases.
const MOST_FOR_A_MAP: Duration = Duration::from_secs(120);
const MOST_FOR_A_CASE: Duration = Duration::from_secs(10);

#[derive(Clone, Default)]
pub struct Progress {
    /// `None` where a case took too long.
    pub readings: HashMap<Node, Option<Reading>>,
    /// Of one core, in solving.
    pub work: Duration,
    /// Why some point makes no case, if one does not.
    pub refusal: Option<String>,
}

/// The time in which cases may be started. It counts from the first point that is unread, because on a slow
/// machine it could all go on retracing the known ones, and the map would never be done.
pub struct Allowance {
    length: Duration,
    deadline: OnceLock<Instant>,
}

impl Allowance {
    pub fn of(length: Duration) -> Self {
        Self { length, deadline: OnceLock::new() }
    }

    fn deadline(&self) -> Instant {
        *self.deadline.get_or_init(|| Instant::now() + self.length)
    }
}

pub struct Step<'a> {
    pub time: Option<f64>,
    pub sweep: &'a Sweep,
    pub slice: &'a Slice,
    pub probe: &'a Probe,
    pub solver: &'a Solver<'a>,
    pub progress: Progress,
    pub allowance: Allowance,
    /// Whether any point was left for a later step.
    pub has_more: bool,
}

enum Attempt {
    Kept(Reading),
    /// With no reading if it took too long.
    Solved(Option<Reading>, Duration),
    Refused(String),
    Later,
}

impl Step<'_> {
    /// `None` until the starting grid is read, and if the page no longer waits for it.
    pub fn sheet(&mut self, refines: bool) -> Option<Json> {
        let goal = resolve::goal(self.slice, Some(self.sweep));
        let start = Tracer::new(goal.clone());
        let has_its_grid = start.wanted().iter().all(|at| self.progress.readings.contains_key(at));
        let spread: Vec<f64> = self.read(&start).iter().filter_map(|own| own.1.number()).collect();
        if self.has_more {
            return None;
        }
        let refines = refines && has_its_grid;
        self.allowance = Allowance::of(if refines { LATER_STEP } else { Duration::ZERO });

        let mut tracer = self.trace(goal.clone());
        let label = &tables::labels()[self.probe.column()];
        let colours = Tracer::extremes([&tracer].into_iter()).map(|extremes| {
            Colours::new(
                self.probe.column(),
                label,
                ColourScale::new(label, extremes, &spread, None),
            )
        });
        let levels = colours.as_ref().map(Colours::levels).unwrap_or_default();
        if !levels.is_empty() && refines {
            tracer = self.trace(Goal { levels, ..goal });
        } else if !levels.is_empty() {
            tracer.sketch(levels);
            self.has_more = true;
        }
        if (self.solver.is_cancelled)() {
            return None;
        }
        let tracing = resolve::tracing(self.slice, &tracer);
        let [x, y] = [0, 1].map(|index| {
            let ruler = &self.slice.axes[index];
            let axis = if ruler.is_logarithmic() { Axis::log("") } else { Axis::linear("") };
            axis.spanning(ruler.number_at(0.0), ruler.number_at(1.0))
        });
        let absence = match self.time {
            Some(_) => "no value, or the run has ended by then",
            None => resolve::absence(self.probe.column()),
        };
        let mut sheet =
            explorer::sheet(&tracing, [&x, &y], colours.as_ref(), absence, tracer.is_complete());
        if self.has_more {
            sheet["drafts"] = explorer::drafts(&tracing, [&x, &y]);
        }
        Some(sheet)
    }

    fn trace(&mut self, goal: Goal) -> Tracer {
        let mut tracer = Tracer::new(goal);
        while !tracer.wanted().is_empty() && !(self.solver.is_cancelled)() {
            let readings = self.read(&tracer);
            tracer.advance(readings);
        }
        tracer
    }

    /// What can be had in this step of the points that `tracer` wants.
    fn read(&mut self, tracer: &Tracer) -> Vec<(Node, Reading)> {
        let mut unread = tracer.wanted().to_vec();
        unread.retain(|node| !self.progress.readings.contains_key(node));
        let attempt = |&node: &Node| (node, self.attempt(node, tracer));
        let attempts: Vec<_> = unread.par_iter().with_max_len(1).map(attempt).collect();
        for (node, attempt) in attempts {
            let reading = match attempt {
                Attempt::Kept(reading) => Some(reading),
                Attempt::Solved(reading, work) => {
                    self.progress.work += work;
                    reading
                }
                Attempt::Refused(cause) => {
                    self.progress.refusal.get_or_insert(cause);
                    Some(Reading::Invalid)
                }
                Attempt::Later => {
                    self.has_more |= self.progress.work < MOST_FOR_A_MAP;
                    continue;
                }
            };
            self.progress.readings.insert(node, reading);
        }
        let reading = |node: &Node| Some((*node, (*self.progress.readings.get(node)?)?));
        tracer.wanted().iter().filter_map(reading).collect()
    }

    fn attempt(&self, node: Node, tracer: &Tracer) -> Attempt {
        // A point that confirms a line is of no use at another time, so it is never kept.
        let is_of_a_cell = tracer.depth_of(node) <= tracer.goal().depth;
        let deadline = self.allowance.deadline();
        let may_solve = Instant::now() < deadline && self.progress.work < MOST_FOR_A_MAP;
        if (!is_of_a_cell && !may_solve) || (self.solver.is_cancelled)() {
            return Attempt::Later;
        }
        let case = match self.sweep.case_with(&self.slice.settings_at(tracer.goal().place_of(node)))
        {
            Ok(case) => case,
            Err(cause) => return Attempt::Refused(cause),
        };
        let kept = self.solver.kept(&case, Purpose::History);
        if let Some(reading) = kept.and_then(|outcome| self.reading(&case, &outcome)) {
            return Attempt::Kept(reading);
        } else if !may_solve {
            return Attempt::Later;
        }

        self.solver.make_way(deadline);
        let start = Instant::now();
        let is_cancelled = || (self.solver.is_cancelled)() || start.elapsed() > MOST_FOR_A_CASE;
        match self.solve(&case, is_of_a_cell, &self.solver.until(&is_cancelled)) {
            Ok(reading) => Attempt::Solved(Some(reading), start.elapsed()),
            Err(_) if start.elapsed() > MOST_FOR_A_CASE => Attempt::Solved(None, start.elapsed()),
            Err(_) => Attempt::Later,
        }
    }

    /// Fails only if it is cancelled.
    fn solve(&self, case: &Case, is_kept: bool, solver: &Solver) -> Result<Reading> {
        let whole = || times::whole(case, self.sweep);
        let has_a_row =
            |time: f64| whole().times.iter().any(|&own| is_same_time(own * case.time_unit(), time));
        if is_kept
            && self.time.is_none_or(has_a_row)
            && let Some(reading) = self.reading(case, &*solver.history(case, self.sweep)?)
        {
            return Ok(reading);
        }
        let schedule = match self.time {
            Some(time) => times::only_at(case, time, false),
            None => Some(whole()),
        };
        let Some(schedule) = schedule else { return Ok(Reading::Null) };
        Ok(self.probe.read(case, &solver.afresh(case, &schedule)?))
    }

    /// From the `outcome` of a whole run. `None` if that does not tell: it has no row at the map's time,
    /// or it has failed, perhaps only later.
    fn reading(&self, case: &Case, outcome: &Outcome) -> Option<Reading> {
        let Some(time) = self.time.map(|time| time / case.time_unit()) else {
            return Some(self.probe.read(case, outcome));
        };
        times::is_settled(outcome.solution()?, time).then(|| self.probe.read(case, outcome))
    }
}
