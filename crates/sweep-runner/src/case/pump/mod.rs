//! A pump's history: rates, each of which holds from its time until the next, or ramps to the next.

pub mod corners;
mod merge;

use input::log::{Channel, Likeness, Series, Time};
use input::words::{count, number};
use scalings::units::Dimension;

#[derive(Clone, Debug, PartialEq)]
pub struct Pump {
    /// Of its section, or the path of its table.
    pub name: String,
    /// Times that increase, each with its rate.
    pub steps: Vec<(f64, f64)>,
    /// Whether the rate goes linearly from each of those to the next.
    pub ramps: bool,
    /// Whether the times are in seconds, and not in `t_cm`.
    pub is_in_seconds: bool,
    /// Of rates in SI. `None` for multiples of the first rate.
    pub dimension: Option<Dimension>,
    /// What the wall clock showed at its time zero, if its table says.
    pub start: Option<Time>,
}

impl Pump {
    /// The values of `interpolation`, without and with ramps.
    pub const INTERPOLATIONS: [&str; 2] = ["steps", "linear"];

    /// A log's column of rates.
    pub fn channel() -> Channel {
        let mut channel = Channel::new(
            &["injection_rate", "rate", "flow_rate"],
            &[Dimension::VolumeRate, Dimension::RatePerHeight],
        );
        channel.likeness = Likeness {
            words: &["rate", "flow", "flowrate", "q"],
            others: &[
                "return",
                "returns",
                "flowback",
                "back",
                "leak",
                "out",
                "outlet",
                "confining",
                "setpoint",
            ],
            unless: "",
        };
        channel
    }

    /// A logged rate in few steps, up to any flow-back; and the time of that. `notes` hears what was merged.
    pub fn logged(
        name: &str,
        series: &Series,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Option<f64>), String> {
        /// Rows beyond this many are first averaged in blocks, to spare memory.
        const MOST_ROWS: usize = 400_000;
        let (times, block) = (&series.times, series.times.len().div_ceil(MOST_ROWS).max(1));
        let row = |first: usize| {
            let end = (first + block).min(times.len() - 1);
            let volume: f64 =
                (first..end).map(|k| series.values[k] * (times[k + 1] - times[k])).sum();
            let is_single = block == 1 || times[end] == times[first];
            (
                times[first],
                if is_single { series.values[first] } else { volume / (times[end] - times[first]) },
            )
        };
        let steps = (0..times.len()).step_by(block).map(row).collect();
        Self {
            name: name.into(),
            steps,
            ramps: false,
            is_in_seconds: true,
            dimension: Some(series.dimension),
            start: None,
        }
        .merged(notes)
    }

    pub fn merged(mut self, notes: &mut Vec<String>) -> Result<(Self, Option<f64>), String> {
        let rows = self.steps.len();
        let merged = merge::merge(&self.steps)?;
        self.steps = merged.steps;
        if merged.largest_shift > 0.0 {
            notes.push(format!(
                "the rate's {} are merged into {}, which keep its volume to {}% at every time",
                count(rows, "row"),
                count(self.steps.len(), "step"),
                number((1e4 * merged.largest_shift).ceil() / 100.0)
            ));
        }
        Ok((self, merged.flow_back))
    }

    fn index_at(&self, time: f64) -> usize {
        self.steps.partition_point(|step| step.0 <= time).saturating_sub(1)
    }

    /// The rate just after `time`.
    pub fn rate_after(&self, time: f64) -> f64 {
        let index = self.index_at(time);
        let (start, rate) = self.steps[index];
        match self.steps.get(index + 1).filter(|_| self.ramps && time > start) {
            Some(&(end, next)) => rate + (next - rate) * (time - start) / (end - start),
            None => rate,
        }
    }

    /// The rate that a run from `zero` is scaled by. A ramp from rest has its highest, which does not depend on
    /// how closely its rows are spaced.
    pub fn first_rate(&self, zero: f64) -> f64 {
        let later = self.steps[self.index_at(zero) + 1..].iter().map(|step| step.1);
        Some(self.rate_after(zero))
            .filter(|&rate| rate > 0.0)
            .unwrap_or_else(|| later.fold(0.0, f64::max))
    }

    /// The first time from `time` on at which it runs.
    pub fn next_stroke(&self, time: f64) -> Option<f64> {
        let rate = |index: usize| self.steps.get(index).map_or(0.0, |step| step.1);
        let runs = |&index: &usize| rate(index) > 0.0 || (self.ramps && rate(index + 1) > 0.0);
        let index = (self.index_at(time)..self.steps.len()).find(runs)?;
        Some(self.steps[index].0.max(time))
    }

    /// The same pump on a clock that starts at `zero`.
    pub fn counted_from(&self, zero: f64) -> Self {
        let current = self.index_at(zero);
        let first = ((self.steps[current].0 - zero).max(0.0), self.rate_after(zero));
        let later = self.steps[current + 1..].iter().map(|&(time, rate)| (time - zero, rate));
        let steps = [first].into_iter().chain(later);
        Self { steps: steps.collect(), name: self.name.clone(), ..*self }
    }

    /// What it delivers between two times.
    pub fn volume(&self, from: f64, to: f64) -> f64 {
        let ends = self.steps.iter().skip(1).map(|next| next.0).chain([f64::INFINITY]);
        let part = |(&(start, _), end): (&(f64, f64), f64)| {
            let start = start.max(from);
            let end = end.min(to);
            if start < end { self.rate_after(start.midpoint(end)) * (end - start) } else { 0.0 }
        };
        self.steps.iter().zip(ends).map(part).sum()
    }

    /// As a section of a sweep file.
    pub fn to_json(&self) -> serde_json::Value {
        let written = |value: f64, unit: Option<&str>| {
            unit.map_or(value.into(), |unit| format!("{value:e} {unit}").into())
        };
        let (times, rates): (Vec<serde_json::Value>, Vec<serde_json::Value>) = self
            .steps
            .iter()
            .map(|step| {
                (
                    written(step.0, self.is_in_seconds.then_some("s")),
                    written(step.1, self.dimension.map(Dimension::si_unit)),
                )
            })
            .unzip();
        let mut section = serde_json::json!({ "time": times, "rate": rates });
        if self.ramps {
            section["interpolation"] = Self::INTERPOLATIONS[1].into();
        }
        section
    }
}
