//! A map, traced by the rules of `plot`, in short steps.
//!
//! Each answer traces the map anew from what has been read so far, and solves further cases for a moment.
//! The page asks again until the map is done. So it never waits long for an answer that it no longer wants.

use super::cache::Cache;
use super::point::{self, Point};
use super::solutions::{Purpose, Solver};
use super::times;
use crate::Sweep;
use crate::case::{Case, Outcome};
use crate::error::bad_input;
use crate::keys::Key;
use crate::keys::ruler::Ruler;
use crate::keys::setting::{Setting, is_same_time};
use crate::plot::resolve;
use crate::sweep::Slice;
use crate::tables::{self, Probe};
use crate::trace::{Goal, Node, Reading, Tracer};
use anyhow::Result;
use figures::chart::{Axis, ColourScale};
use figures::explorer::{self, Colours};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long one answer solves for: until the starting grid is read, and then to refine it.
const FIRST_STEP: Duration = Duration::from_millis(600);
const LATER_STEP: Duration = Duration::from_millis(200);
/// Of one core's time: for a whole map, and for any one of its cases.
const MOST_FOR_A_MAP: Duration = Duration::from_secs(120);
const MOST_FOR_A_CASE: Duration = Duration::from_secs(10);
const MOST_BYTES: usize = 16 << 20;
/// An exported grid has this many values along each axis, and is halved to the page's finest cells.
const EXPORTED_COUNT: usize = 17;
const EXPORTED_DEPTH: usize = 3;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    /// The keys that are not along an axis.
    slice: Point,
    axes: [Span; 2],
    column: String,
    /// With none, the column is the summary's.
    time: Option<f64>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Span {
    key: String,
    from: f64,
    to: f64,
    unit: String,
    is_log: bool,
}

/// What has been read of the latest maps, by their questions.
pub struct Maps(Cache<String, Progress>);

#[derive(Clone, Default)]
struct Progress {
    /// `None` where a case took too long.
    readings: HashMap<Node, Option<Reading>>,
    /// Of one core, in solving.
    work: Duration,
    /// Why some point makes no case, if one does not.
    refusal: Option<String>,
}

/// One answer's work on a map.
struct Step<'a> {
    time: Option<f64>,
    sweep: &'a Sweep,
    slice: &'a Slice,
    probe: &'a Probe,
    solver: &'a Solver<'a>,
    progress: Progress,
    /// No case is started after this.
    deadline: Instant,
    /// Whether any point was left for a later step.
    has_more: bool,
}

enum Attempt {
    Kept(Reading),
    /// With no reading if it took too long.
    Solved(Option<Reading>, Duration),
    Refused(String),
    Later,
}

impl Default for Maps {
    fn default() -> Self {
        Self(Cache::new(MOST_BYTES))
    }
}

impl Maps {
    /// Unless it `refines`, it solves no more than the starting grid.
    pub fn answer(&self, question: &Question, refines: bool, solver: &Solver) -> Result<Json> {
        let (sweep, slice) = question.slice()?;
        let time = question.time.map(|time| times::moment(&sweep.cases[0], time));
        let (probe, _) = Probe::new(&sweep, &question.column, time, &[])
            .map_err(|cause| bad_input!("{cause}"))?;
        let name = serde_json::to_string(question)?;
        let mut step = Step {
            time: question.time,
            sweep: &sweep,
            slice: &slice,
            probe: &probe,
            solver,
            progress: self.0.get(&name).as_deref().cloned().unwrap_or_default(),
            deadline: Instant::now() + FIRST_STEP,
            has_more: false,
        };
        let sheet = step.sheet(refines);
        let Step { progress, has_more, .. } = step;

        let axis = |(ruler, span): (&Ruler, &Span)| {
            let column = tables::key_column(ruler.key(), ruler.dimension());
            json!({ "column": column, "size": ruler.number_at(1.0) / span.to })
        };
        let answer = json!({
            "sheet": sheet,
            "isDone": !has_more,
            "count": progress.readings.len(),
            "refusal": progress.refusal,
            "identity": point::identity(&slice.fixed),
            "columns": slice.axes.iter().zip(&question.axes).map(axis).collect::<Json>(),
        });
        let bytes =
            name.len() + progress.readings.capacity() * size_of::<(Node, Option<Reading>)>();
        self.0.insert(name, Arc::new(progress), bytes);
        Ok(answer)
    }
}

impl Question {
    /// A sweep file whose refinement is this map.
    pub fn as_sweep(&self) -> Result<Json> {
        let (sweep, _) = self.slice()?;
        let mut file = self.slice.file("grid")?;
        for axis in &self.axes {
            let [from, to] = [axis.from, axis.to].map(|end| point::typed(&axis.text(end)));
            let spacing = if axis.is_log { "log" } else { "linear" };
            file["grid"][&axis.key] =
                json!({ "from": from, "to": to, "count": EXPORTED_COUNT, "spacing": spacing });
        }
        file["refine"] = json!({ "quantity": self.column, "depth": EXPORTED_DEPTH });
        if let Some(time) = self.time {
            let moment = times::moment(&sweep.cases[0], time);
            file["refine"]["time"] = moment.to_json();
            file["output"] = json!({ "profiles_at": [moment.to_json()] });
        }
        Ok(file)
    }

    /// A sweep of some case of the map, which can make the others; and the grid to start from.
    fn slice(&self) -> Result<(Sweep, Slice)> {
        let axes = vec![self.axes[0].ruler()?, self.axes[1].ruler()?];
        if axes[0].key() == axes[1].key() {
            return Err(bad_input!("the two axes are the same key"));
        }
        let sweep_at = |place: [f64; 2]| {
            let along = [axes[0].at(place[0]), axes[1].at(place[1])];
            let mut point = self.slice.clone();
            point.0.extend(Point::of_settings(&along).0);
            point.sweep()
        };
        let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
        let sweep = sweep_at([0.5; 2])
            .or_else(|error| corners.into_iter().find_map(|at| sweep_at(at).ok()).ok_or(error))?;
        let mut fixed = sweep.settings().next().unwrap_or_default();
        fixed.retain(|own| axes.iter().all(|axis| axis.key() != own.key));
        Ok((sweep, resolve::lattice(&Slice { axes, fixed }, &[None; 2], true)?))
    }
}

impl Span {
    fn text(&self, number: f64) -> String {
        format!("{} {}", point::written(number, 12), self.unit).trim_end().into()
    }

    fn ruler(&self) -> Result<Ruler> {
        let key = Key::named(&self.key).ok_or_else(|| bad_input!("an axis is not a key"))?;
        let end = |number: f64| {
            Setting::parse(key, &self.text(number), Default::default())
                .map_err(|error| bad_input!("the range of an axis: {}", error.message))
        };
        Ruler::through(&[end(self.from)?, end(self.to)?], self.is_log)
            .ok_or_else(|| bad_input!("the range of `{}` is too narrow", key.name()))
    }
}

impl Step<'_> {
    /// `None` until the starting grid is read, and if the page no longer waits for it.
    fn sheet(&mut self, refines: bool) -> Option<Json> {
        let goal = resolve::goal(self.slice, Some(self.sweep));
        let start = Tracer::new(goal.clone());
        let has_its_grid = start.wanted().iter().all(|at| self.progress.readings.contains_key(at));
        let spread: Vec<f64> = self.read(&start).iter().filter_map(|own| own.1.number()).collect();
        if self.has_more {
            return None;
        }
        let refines = refines && has_its_grid;
        self.deadline = Instant::now() + if refines { LATER_STEP } else { Duration::ZERO };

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
                    Some(Reading::Failed)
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
        let may_solve = Instant::now() < self.deadline && self.progress.work < MOST_FOR_A_MAP;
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

        self.solver.make_way(self.deadline);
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
        let whole = times::whole(case, self.sweep);
        let is_on_a_row = self.time.is_none_or(|time| {
            whole.times.iter().any(|&own| is_same_time(own * times::unit(case), time))
        });
        if is_kept && is_on_a_row {
            let outcome = solver.once(case, Purpose::History, || whole.clone())?;
            if let Some(reading) = self.reading(case, &outcome) {
                return Ok(reading);
            }
        }
        let Some(schedule) =
            self.time.map_or(Some(whole), |time| times::only_at(case, time, false))
        else {
            return Ok(Reading::Null);
        };
        Ok(self.probe.read(case, &solver.afresh(case, &schedule)?))
    }

    /// From the `outcome` of a whole run. `None` if that does not tell: it has no row at the map's time,
    /// or it has failed, perhaps only later.
    fn reading(&self, case: &Case, outcome: &Outcome) -> Option<Reading> {
        let Some(time) = self.time.map(|time| time / times::unit(case)) else {
            return Some(self.probe.read(case, outcome));
        };
        let solution = outcome.solution()?;
        let has_row = solution.history.iter().any(|row| is_same_time(row.time, time));
        let has_ended = solution.stop != solver_core::Stop::EndTime && solution.last.time < time;
        (has_row || has_ended).then(|| self.probe.read(case, outcome))
    }
}
