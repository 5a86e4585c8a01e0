//! The pump, whose rate `Q` is constant or linear in each of its segments.

use crate::{Case, Schedule};
use std::sync::Arc;

/// A run starts as if under a pump that has never slowed. So a rate that falls from time zero counts as
/// having fallen only after this share of its first ramp.
const UNFELT_FALL: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Segment {
    pub start: f64,
    /// `Q` at its start.
    pub rate: f64,
    /// `dQ/dt`.
    pub slope: f64,
    /// The volume pumped before it.
    pumped: f64,
}

#[derive(Clone)]
pub struct Pump {
    /// The `Q` that the scalings use.
    pub rate: f64,
    /// When it stops for good; infinite if it does not.
    pub last_stop: f64,
    first_fall: f64,
    /// When its first segment ends, even if that is after the run does.
    pub first_segment_end: f64,
    /// The first starts at time zero.
    segments: Arc<[Segment]>,
}

impl Pump {
    /// Changes from `end` on matter only in saying whether an earlier stop is the last.
    pub fn new(case: &Case, schedule: &Schedule, end: f64) -> Self {
        let rate = case.groups().rate();
        let mut segments = vec![Segment::steady(rate)];
        let shut_in = case.shut_in.unwrap_or(f64::INFINITY);
        let running = pieces(schedule).into_iter().filter(|piece| piece.start < shut_in);
        let stop = case.shut_in.map(|start| Segment { start, ..Segment::steady(0.0) });
        for piece in running.chain(stop) {
            let last = segments[segments.len() - 1];
            let next = Segment {
                start: piece.start,
                rate: rate * piece.rate,
                slope: rate * piece.slope,
                pumped: last.pumped_by(piece.start),
            };
            if next.start == last.start {
                segments.pop();
                segments.push(next);
            } else if next.rate != last.rate || next.slope != 0.0 || last.slope != 0.0 {
                segments.push(next);
            }
        }
        if let [first, second, ..] = segments[..]
            && first.slope < 0.0
        {
            segments.insert(1, first.from(UNFELT_FALL * second.start));
        }

        let last = segments[segments.len() - 1];
        let first_segment_end = segments.get(1).map_or(f64::INFINITY, |second| second.start);
        segments.retain(|segment| segment.start < end * (1.0 - 1e-9));
        let is_stopped = last.rate == 0.0 && last.start < end * (1.0 - 1e-9);
        let first_fall = falls(&segments).next().unwrap_or(f64::INFINITY);
        Self {
            rate,
            last_stop: if is_stopped { last.start } else { f64::INFINITY },
            first_fall,
            first_segment_end,
            segments: segments.into(),
        }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// When its first segment ends; infinite if the run ends first.
    pub fn first_change(&self) -> f64 {
        self.segments.get(1).map_or(f64::INFINITY, |segment| segment.start)
    }

    pub fn starts_on_ramp(&self) -> bool {
        self.segments[0].slope != 0.0
    }

    pub fn starts_from_rest(&self) -> bool {
        self.segments[0].rate == 0.0
    }

    /// Each time at which the rate steps down, or starts to ramp down.
    pub fn falls(&self) -> impl Iterator<Item = f64> {
        falls(&self.segments)
    }

    /// The first of those; infinite if there is none.
    pub fn first_fall(&self) -> f64 {
        self.first_fall
    }

    /// Whether it fell before `time`, round-off allowed for.
    pub fn has_fallen_by(&self, time: f64) -> bool {
        time > self.first_fall * (1.0 + 1e-12)
    }

    /// A segment still holds at the time of the next one's start, round-off allowed for.
    pub fn index_at(&self, time: f64) -> usize {
        self.segments[1..].partition_point(|segment| segment.start * (1.0 + 1e-12) < time)
    }

    /// The time since the segment started.
    pub fn since_change(&self, time: f64) -> f64 {
        time - self.segments[self.index_at(time)].start
    }

    pub fn rate_at(&self, time: f64) -> f64 {
        self.segments[self.index_at(time)].rate_at(time)
    }

    /// In the first segment: `d ln V / d ln t` of the volume pumped, less the 1 of a steady pump.
    pub fn speeding(&self, time: f64) -> f64 {
        let segment = self.segments[0];
        0.5 * segment.slope * time * time / segment.pumped_by(time)
    }

    pub fn pumped(&self, time: f64) -> f64 {
        self.segments[self.index_at(time)].pumped_by(time)
    }
}

/// The segments that a schedule asks for, in multiples of the first rate, and with no volumes yet.
fn pieces(schedule: &Schedule) -> Vec<Segment> {
    let changes = schedule.rate_changes.iter().copied();
    let mut rows: Vec<(f64, f64)> = schedule.ramp_from.into_iter().chain(changes).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows.dedup_by_key(|row| row.0);
    let piece = |(index, &(start, rate)): (usize, &(f64, f64))| {
        let ramps = schedule.ramp_from.is_some_and(|first| first.0 <= start);
        let next = rows.get(index + 1).filter(|_| ramps);
        let slope = next.map_or(0.0, |next| (next.1 - rate) / (next.0 - start));
        Segment { start, rate, slope, pumped: 0.0 }
    };
    rows.iter().enumerate().map(piece).collect()
}

fn falls(segments: &[Segment]) -> impl Iterator<Item = f64> {
    let is_fall = |pair: &&[Segment]| {
        let steps_down = pair[1].rate < pair[0].rate_at(pair[1].start) * (1.0 - 1e-9);
        steps_down || pair[1].slope < 0.0
    };
    segments.windows(2).filter(is_fall).map(|pair| pair[1].start)
}

impl Segment {
    /// From time zero.
    pub fn steady(rate: f64) -> Self {
        Self { start: 0.0, rate, slope: 0.0, pumped: 0.0 }
    }

    /// What is left of it at `time`.
    fn from(self, time: f64) -> Self {
        Self { start: time, rate: self.rate_at(time), pumped: self.pumped_by(time), ..self }
    }

    /// A ramp down to zero ends at exactly that, whatever the round-off.
    pub fn rate_at(self, time: f64) -> f64 {
        let rate = self.rate + self.slope * (time - self.start);
        if rate < 1e-9 * self.rate { 0.0 } else { rate }
    }

    pub fn pumped_by(self, time: f64) -> f64 {
        let elapsed = time - self.start;
        self.pumped + (self.rate + 0.5 * self.slope * elapsed) * elapsed
    }
}
