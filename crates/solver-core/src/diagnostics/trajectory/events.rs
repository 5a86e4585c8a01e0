//! The events of a trajectory. The march lands a step on each [`Event`], and nothing is interpolated
//! across one. The jump after a breakdown and an arrest are smooth, and are found between steps.

use super::{Field, Trajectory};
use crate::Stop;
use crate::numerics::search;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// The inlet, or the notch's mouth, leaves the cohesive zone.
    Nucleation,
    /// The pump starts a segment.
    RateChange,
    /// The tip would recede, and is held.
    Hold,
    /// It moves again.
    Release,
    /// It rests for good, and the lag is dropped. The steps after this one are on a still mesh.
    Rest,
    /// The walls touch at the inlet, or at the notch's mouth, after the pump's last stop. The run ends.
    Closure,
    /// The fracture is as long as a sample's face, or its height, allows. The run ends.
    Limit,
    /// The tip starts to run away. The run ends, though the steps go on a little further.
    Runaway,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    event: Event,
    pub step: usize,
    pub log_time: f64,
}

impl Mark {
    /// The time of an event itself belongs to the steps that lead up to it.
    pub fn is_before(&self, log_time: f64) -> bool {
        self.log_time + 1e-12 < log_time
    }

    /// The first step of those that follow it. The step of a [rest](Event::Rest) is on another mesh than they are.
    pub fn first_after(&self) -> usize {
        self.step + usize::from(self.event == Event::Rest)
    }
}

/// The tip is at rest once `d ln(ℓ − a₀) / d ln t` is below this. It defines `t_arrest`.
pub const RESTING_EXPONENT: f64 = 1e-4;
/// A tip that has moved by less than this share of the length between two holds has not started again.
pub const CREEP: f64 = 1e-4;
/// A hold shorter than this in `ln t` is not reported.
const BRIEF: f64 = 1e-3;

impl Trajectory {
    /// Notes an event at the last step. Nucleation and a limit may lie just beside it.
    pub fn mark(&mut self, event: Event) {
        let Some(&now) = self.log_times.last() else { return };
        let step = self.samples.len() - 1;
        let log_time = match (event, self.model.softening) {
            (Event::Nucleation, Some(law)) if step > 0 => self.crossing(
                Field::MouthWidth,
                law.final_opening().ln(),
                [self.log_times[step - 1], now],
            ),
            (Event::Limit, _) if step > 0 => self.time_at_limit().unwrap_or(now),
            _ => now,
        };
        if event == Event::RateChange {
            self.settle_peaks();
        }
        self.events.push(Mark { event, step, log_time });
    }

    /// `ln t` when the length is at its limit, which the last step has landed on only nearly.
    fn time_at_limit(&self) -> Option<f64> {
        let now = *self.log_times.last()?;
        let (sample, slope) = self.at(now);
        let goal = (self.model.limit?.length - self.model.inlet.mouth()).ln();
        Some(now + (goal - sample[Field::Growth]) / slope[Field::Growth])
    }

    pub(super) fn marks(&self, event: Event) -> impl DoubleEndedIterator<Item = &Mark> {
        self.events.iter().filter(move |mark| mark.event == event)
    }

    /// `ln t` of each time that `event` has happened.
    pub fn times_of(&self, event: Event) -> impl Iterator<Item = f64> {
        self.marks(event).map(|mark| mark.log_time)
    }

    /// Whether it is on a still mesh at `log_time`.
    pub fn is_still(&self, log_time: f64) -> bool {
        self.marks(Event::Rest).any(|mark| mark.is_before(log_time))
    }

    pub fn nucleation(&self) -> Option<f64> {
        self.times_of(Event::Nucleation).next()
    }

    /// Why the run ended early, and `ln t` then.
    pub fn ending(&self) -> Option<(Stop, f64)> {
        let at = |event: Event, stop: Stop| Some((stop, self.times_of(event).next()?));
        let at_rest = self
            .arrest
            .filter(|_| self.model.stops_at_arrest)
            .map(|log_time| (Stop::Arrest, log_time));
        let at_limit = self.model.limit.and_then(|limit| at(Event::Limit, limit.stop));
        let last_stop = self.model.pump.last_stop.ln();
        let already_closed =
            at(Event::Closure, Stop::AlreadyClosed).filter(|closure| closure.1 <= last_stop + 1e-9);
        already_closed
            .or(at_rest)
            .or(at(Event::Closure, Stop::Closure))
            .or(at_limit)
            .or(at(Event::Runaway, Stop::Runaway))
    }

    /// Notes an event that no step has landed on, since it came before the last.
    pub fn mark_at(&mut self, event: Event, log_time: f64) {
        self.events.push(Mark { event, step: self.samples.len() - 1, log_time });
    }

    /// Notes that the tip came to rest a `share` of a step before the last.
    pub fn mark_arrest(&mut self, share: f64) {
        self.arrest = self.arrest.or(self.before_last(share));
    }

    /// The same of closure, which does not come before arrest.
    pub fn mark_closure(&mut self, share: f64) {
        if let Some((log_time, arrest)) = self.before_last(share).zip(self.arrest) {
            self.mark_at(Event::Closure, log_time.max(arrest));
        }
    }

    fn before_last(&self, share: f64) -> Option<f64> {
        let [before, last] = *self.log_times.last_chunk()?;
        Some(last - share * (last - before))
    }

    /// The spans of `ln t` from a hold to its release; the last may have no end.
    pub fn holds(&self) -> Vec<[f64; 2]> {
        self.spans(|release, _| release.log_time)
    }

    /// The same, but each goes on while the released tip only creeps, as it does while its lag closes.
    pub fn held_spans(&self) -> Vec<[f64; 2]> {
        let (times, steps) = (&self.log_times, self.samples.len());
        let growth = |step: usize| self.samples[step][Field::Growth];
        let is_fast = |step: usize| {
            growth(step) - growth(step - 1) > RESTING_EXPONENT * (times[step] - times[step - 1])
        };
        self.spans(|release, crept| {
            let moving = (release.step + 1..steps)
                .find(|&step| is_fast(step) && self.length(step) > crept)
                .unwrap_or(steps);
            match (release.step + 1..moving).rfind(|&step| !is_fast(step)) {
                Some(step) if step + 1 == steps => f64::INFINITY,
                Some(step) => times[step],
                None => release.log_time,
            }
        })
    }

    /// Unloading often frees a tip again for a moment, which ends no span. `end` is given a release,
    /// and the length up to which the tip has only crept.
    fn spans(&self, end: impl Fn(&Mark, f64) -> f64) -> Vec<[f64; 2]> {
        let (mut spans, mut releases): (Vec<([f64; 2], f64)>, _) =
            (Vec::new(), self.marks(Event::Release));
        for hold in self.marks(Event::Hold) {
            let length = self.length(hold.step);
            if spans.last().is_none_or(|&([_, end], crept)| length >= crept && hold.log_time > end)
            {
                spans.push(([hold.log_time; 2], length * (1.0 + CREEP)));
            }
            if let Some((span, crept)) = spans.last_mut() {
                span[1] = releases.next().map_or(f64::INFINITY, |release| end(release, *crept));
            }
        }
        spans.into_iter().map(|span| span.0).filter(|[start, end]| end - start > BRIEF).collect()
    }

    fn length(&self, step: usize) -> f64 {
        self.model.inlet.mouth() + self.samples[step][Field::Growth].exp()
    }

    /// `ln(ℓ − a₀)` where the growth is fastest, if that is a jump.
    pub fn jump(&self) -> Option<f64> {
        const JUMP_EXPONENT: f64 = 20.0;
        let growth = |step: usize| self.samples[step][Field::Growth];
        let exponent = |step: usize| {
            (growth(step) - growth(step - 1)) / (self.log_times[step] - self.log_times[step - 1])
        };
        let fastest =
            (1..self.samples.len()).max_by(|&a, &b| exponent(a).total_cmp(&exponent(b)))?;
        (exponent(fastest) > JUMP_EXPONENT).then(|| growth(fastest))
    }

    /// `ln t` when `ln(ℓ − a₀)` first reaches `goal`.
    pub fn arrival(&self, goal: f64) -> Option<f64> {
        let after = self
            .samples
            .iter()
            .position(|sample| sample[Field::Growth] >= goal)
            .filter(|&step| step > 0)?;
        Some(self.crossing(Field::Growth, goal, [self.log_times[after - 1], self.log_times[after]]))
    }

    fn crossing(&self, field: Field, goal: f64, [before, after]: [f64; 2]) -> f64 {
        let gap = |log_time: f64| self.at(log_time).0[field] - goal;
        search::root((before, gap(before)), (after, gap(after)), 1e-10 * (after - before), gap)
    }
}
