//! `[time]` and `[output]`: when each case reports.

mod read;

use crate::case::Case;
use crate::keys::setting::{Moment, TIME_LIMITS};
use input::source::{InputError, Span};
use input::value::canonical;
pub use read::{OUTPUT_KEYS, TIME_KEYS};
use serde_json::{Value as Json, json};
use solver_core::Schedule;

const MAX_TIMES: usize = 10_000;

const DEFAULT_START: Moment = Moment::Scaled(1e-6);
const DEFAULT_END: Moment = Moment::Scaled(1e8);
const DEFAULT_PER_DECADE: usize = 10;

#[derive(Clone, Debug)]
pub struct Outputs {
    spacing: Spacing,
    start: Moment,
    /// Of a case with no duration.
    end: Moment,
    pub history: bool,
    /// Whether physical cases have their default times at round seconds, and so have them in common.
    pub shares_seconds: bool,
    profile_times: Vec<Moment>,
    /// Further times of the history, which refinements look at.
    included: Vec<Moment>,
    /// The only times to report at, in place of all those above.
    only: Option<Vec<Moment>>,
    /// The times of a case with no duration, if they are all in `t_cm` and not linear.
    shared: Option<Vec<f64>>,
    /// Of `[time]` and of `profiles_at`.
    spans: [Span; 2],
}

#[derive(Clone, Debug)]
enum Spacing {
    Listed(Vec<Moment>),
    PerDecade(usize),
    Step(Moment),
    Points(usize),
}

impl Default for Outputs {
    fn default() -> Self {
        let (spacing, spans) = (Spacing::PerDecade(DEFAULT_PER_DECADE), Default::default());
        Self {
            spacing,
            start: DEFAULT_START,
            end: DEFAULT_END,
            history: true,
            shares_seconds: false,
            profile_times: Vec::new(),
            included: Vec::new(),
            only: None,
            shared: None,
            spans,
        }
    }
}

impl Outputs {
    fn has_units(&self) -> bool {
        let step = if let Spacing::Step(step) = self.spacing { step } else { self.start };
        [self.start, self.end, step]
            .iter()
            .chain(&self.profile_times)
            .chain(&self.included)
            .any(|moment| matches!(moment, Moment::Seconds(_)))
    }

    /// Gives every history a row at `time`, which is asked for at `span`.
    pub fn include(&mut self, time: Moment, span: Span) -> Result<(), InputError> {
        if !self.history {
            return Err(span
                .error("a `time` is looked up in the history, but [output] has history = false"));
        }
        let is_there = self.shared.iter().flatten().any(|&own| Moment::Scaled(own) == time);
        if !is_there && !self.included.contains(&time) {
            self.included.push(time);
            self.spans[0] = span;
        }
        Ok(())
    }

    /// The same run, of which only the summary is kept.
    pub fn summary_alone(&self) -> Self {
        Self { history: false, profile_times: Vec::new(), ..self.clone() }
    }

    /// Whether the history of `case` has no rows at its events, because its times are listed.
    pub fn hides_events(&self, case: &Case) -> bool {
        matches!(self.spacing, Spacing::Listed(_)) && Self::has_events(case)
    }

    /// The same run with the default times, which show its events.
    pub fn with_events(&self) -> Self {
        Self { end: self.end, ..Self::default() }
    }

    /// A run with rows at these `times` alone, which ends at the last of them that the case
    /// [reaches](Self::reaches).
    pub fn only_at(times: &[Moment], with_profiles: bool) -> Self {
        let profile_times = if with_profiles { times.into() } else { Vec::new() };
        Self { only: Some(times.into()), profile_times, ..Self::default() }
    }

    /// Whether `case` can be run until `time`. A test ends at its `duration`, but any other case can go on.
    pub fn reaches(case: &Case, time: Moment) -> bool {
        let end = case.physical.as_ref().and_then(|physical| physical.end());
        time.of_case(case).is_some_and(|time| end.is_none_or(|end| !is_before(end, time)))
    }

    /// Refuses times that `case` cannot have, and remarks on those that it will not use.
    pub fn check(&self, case: &Case, remark: &mut dyn FnMut(&str)) -> Result<(), InputError> {
        let (duration, unit) =
            (case.physical.as_ref().and_then(|physical| physical.duration), case.time_unit());
        if case.physical.is_none() && self.has_units() {
            let span =
                self.spans[usize::from(matches!(self.profile_times[..], [Moment::Seconds(_), ..]))];
            return Err(span.error("a time with a unit needs a physical case: for a dimensionless one, give it in t_cm"));
        }
        let (start, end) = (self.start_of(case), self.end_of(case));
        if !(TIME_LIMITS.0..=TIME_LIMITS.1).contains(&end)
            || self.count(start, end, unit) > MAX_TIMES + 1
            || (0.0 < start && start < TIME_LIMITS.0)
        {
            return Err(self.spans[0].error(format!("`duration` and the times must be from 1e-30 to 1e30 t_cm, and within the limit of {MAX_TIMES} output times: check the units")));
        }
        if let Some(&last) =
            self.profile_times.last().filter(|last| is_before(end, last.scaled(unit)))
        {
            match (duration, last) {
                (None, _) => {
                    return Err(self.spans[1].error(format!(
                        "`profiles_at` has a time after the end of the run, {}",
                        case.time_in_words(end)
                    )));
                }
                (_, Moment::Seconds(_)) => {
                    remark("`profiles_at` has a time after `duration`, which gives no profile")
                }
                _ => remark(
                    "`profiles_at` has a time after `duration`, which gives no profile. A bare number is in t_cm, or with no strength a share of the duration: for seconds, write \"50 s\"",
                ),
            }
        }
        if let (Some(duration), Moment::Seconds(last)) = (duration, self.end) {
            match self.spacing {
                Spacing::Listed(_) if last > duration => {
                    remark("`at` has a time after `duration`, which gives no row")
                }
                Spacing::Listed(_) => {}
                _ if last != duration => remark("`end` has no effect: the run ends at `duration`"),
                _ => {}
            }
        }
        if matches!(self.start, Moment::Seconds(_)) && is_before(end, start) {
            remark(
                "the first output time is after the end of the run, so the history has its last row alone",
            );
        }
        if case.physics.shut_in.is_some_and(|time| is_before(end, time)) {
            remark("`shut_in` is after the end of the run, and has no effect");
        }
        Ok(())
    }

    /// A notch can break down long before 1e-6 `t_cm`, and the default start must not hide that.
    fn start_of(&self, case: &Case) -> f64 {
        let start = self.start.scaled(case.time_unit());
        let is_free = self.start == DEFAULT_START && case.physics.initial_length().is_some();
        if is_free {
            start.min(libm::exp10(libm::floor(libm::log10(self.end_of(case))) - 4.0))
        } else {
            start
        }
    }

    fn end_of(&self, case: &Case) -> f64 {
        case.physical
            .as_ref()
            .and_then(|physical| physical.end())
            .unwrap_or(self.end.scaled(case.time_unit()))
    }

    /// The expected seconds that `case` takes.
    pub fn cost(&self, case: &Case) -> f64 {
        case.cost(self.end_of(case))
    }

    /// About how many rows the history of `case` has.
    pub fn history_rows(&self, case: &Case) -> usize {
        if self.history {
            self.count(self.start_of(case), self.end_of(case), case.time_unit())
        } else {
            0
        }
    }

    pub fn profile_count(&self) -> usize {
        self.profile_times.len()
    }

    fn count(&self, start: f64, end: f64, unit: f64) -> usize {
        match &self.spacing {
            Spacing::Listed(times) => times.len() + 1,
            Spacing::PerDecade(density) => {
                ((libm::log10(end / start) * *density as f64).ceil() as usize).saturating_add(1)
            }
            Spacing::Step(step) => {
                (((end - start) / step.scaled(unit)).ceil() as usize).saturating_add(1)
            }
            Spacing::Points(points) => *points,
        }
    }

    /// The times before `end`, and then `end`, if `t_cm` is `unit` seconds.
    fn times(&self, start: f64, end: f64, unit: f64) -> Vec<f64> {
        let until_end = |time: &dyn Fn(f64) -> f64| {
            let times =
                (0u32..).map(|k| time(f64::from(k))).take_while(|&time| is_before(time, end));
            times.filter(|&time| time > 0.0).chain([end]).collect()
        };
        match (&self.spacing, self.start) {
            (Spacing::Listed(times), _) => {
                until_end(&|k| times.get(k as usize).map_or(end, |time| time.scaled(unit)))
            }
            (Spacing::PerDecade(density), Moment::Seconds(first)) => {
                until_end(&|k| canonical(first * libm::exp10(k / *density as f64)) / unit)
            }
            (Spacing::PerDecade(density), DEFAULT_START) if self.shares_seconds && unit != 1.0 => {
                let (density, first) = (*density as f64, libm::log10(start * unit));
                until_end(&|k| {
                    canonical(libm::exp10(((first * density).floor() + k) / density)) / unit
                })
            }
            (Spacing::PerDecade(density), _) => {
                until_end(&|k| canonical(start * libm::exp10(k / *density as f64)))
            }
            (Spacing::Step(step), _) => until_end(&|k| start + k * step.scaled(unit)),
            // Time zero has no row, so from there the points are one more interval apart.
            (Spacing::Points(points), _) => until_end(&|k| {
                start + (end - start).abs() * k / (*points - usize::from(start > 0.0)) as f64
            }),
        }
    }

    fn schedule_only_at(&self, times: &[Moment], case: &Case) -> Schedule {
        let end = case.physical.as_ref().and_then(|physical| physical.end());
        let reached = times.iter().filter(|&&time| Self::reaches(case, time));
        let mut times: Vec<f64> = reached
            .filter_map(|time| Some(time.of_case(case)?.min(end.unwrap_or(f64::INFINITY))))
            .collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let profile_times = if self.profile_times.is_empty() { Vec::new() } else { times.clone() };
        let mut schedule = case.schedule(times).with_profiles(profile_times);
        schedule.event_rows = false;
        schedule
    }

    pub fn schedule(&self, case: &Case) -> Schedule {
        if let Some(times) = &self.only {
            return self.schedule_only_at(times, case);
        }
        let (start, end, unit) = (self.start_of(case), self.end_of(case), case.time_unit());
        let shared = self.shared.as_ref().filter(|times| {
            !self.shares_seconds && times[0] == start && times[times.len() - 1] == end
        });
        let mut times = shared.cloned().unwrap_or_else(|| self.times(start, end, unit));
        for time in self.included.iter().map(|time| time.scaled(unit)).filter(|&time| time < end) {
            let place = times.partition_point(|&own| is_before(own, time));
            if is_before(time, times[place]) {
                times.insert(place, time);
            }
        }
        let until_end = self
            .profile_times
            .iter()
            .map(|time| time.scaled(unit))
            .filter(|&time| !is_before(end, time));
        let mut profile_times: Vec<f64> = until_end.map(|time| time.min(end)).collect();
        profile_times.dedup();
        let mut schedule = case.schedule(times).with_profiles(profile_times);
        schedule.event_rows = !matches!(self.spacing, Spacing::Listed(_));
        // Only a start that the user chose may hide an event.
        let is_chosen = self.start != DEFAULT_START && start > 0.0;
        schedule.event_rows_from = Some(if is_chosen { start } else { 0.0 });
        schedule
    }

    /// Whether the history of `case` can gain rows at times that only solving it tells.
    pub fn has_events(case: &Case) -> bool {
        case.physics.initial_length().is_some()
            || case.physics.shut_in.is_some()
            || case.rate_changes.is_some()
            || case.may_leave_the_model()
    }

    /// Which of the [digests](Self::digests) serves `case`.
    pub fn digest_index(case: &Case) -> usize {
        if Self::has_events(case) {
            2
        } else {
            usize::from(case.physical.as_ref().is_some_and(|physical| physical.duration.is_some()))
        }
    }

    /// What these outputs add to the identity of a case: with no duration, with one, and with events
    /// that add rows. The first two are as in format 1, for all that it could say.
    pub fn digests(&self) -> [blake3::Hash; 3] {
        let included = self.included.iter().map(|time| time.to_json().to_string());
        let included: String =
            included.chain(self.shares_seconds.then(|| "seconds".into())).collect();
        let written = blake3::hash((json!(self.to_json()).to_string() + &included).as_bytes());
        let Some(times) = self.shared.as_ref().filter(|_| included.is_empty()) else {
            return [written; 3];
        };
        let digest = |times: &[f64], density: usize| {
            let counts =
                [times.len(), density, usize::from(self.history)].map(|count| count as f64);
            let numbers = counts
                .iter()
                .chain(times)
                .copied()
                .chain(self.profile_times.iter().map(|time| time.scaled(1.0)));
            blake3::hash(&numbers.flat_map(f64::to_le_bytes).collect::<Vec<u8>>())
        };
        let listed = digest(times, 0);
        [
            listed,
            if let Spacing::PerDecade(density) = self.spacing {
                digest(&times[..1], density)
            } else {
                listed
            },
            written,
        ]
    }

    /// `[time]` and `[output]`.
    pub fn to_json(&self) -> [Json; 2] {
        let list = |times: &[Moment]| times.iter().map(|time| time.to_json()).collect::<Json>();
        let with = |name: &str, value: Json| json!({ "start": self.start.to_json(), "end": self.end.to_json(), name: value });
        let time = match &self.spacing {
            Spacing::Listed(times) => json!({ "at": list(times) }),
            Spacing::PerDecade(density) => with("per_decade", json!(density)),
            Spacing::Step(step) => with("step", step.to_json()),
            Spacing::Points(points) => with("points", json!(points)),
        };
        [time, json!({ "history": self.history, "profiles_at": list(&self.profile_times) })]
    }
}

fn is_before(time: f64, end: f64) -> bool {
    time < end * (1.0 - 1e-9)
}
