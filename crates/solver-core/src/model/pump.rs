//! The pump, whose rate `Q` is constant in segments.

use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Segment {
    pub start: f64,
    pub rate: f64,
    /// The volume pumped before it.
    pumped: f64,
}

#[derive(Clone)]
pub struct Pump {
    /// `Q` of the first segment, which the scalings use.
    pub rate: f64,
    /// When it stops for good; infinite if it does not.
    pub last_stop: f64,
    /// The first starts at time zero, and each has another rate than the one before.
    segments: Arc<[Segment]>,
}

impl Pump {
    /// `changes` are times and multiples of `rate`, in order. Those from `end` on matter only in
    /// saying whether an earlier stop is the last.
    pub fn new(rate: f64, changes: impl Iterator<Item = (f64, f64)>, end: f64) -> Self {
        let mut segments = vec![Segment { start: 0.0, rate, pumped: 0.0 }];
        for (start, factor) in changes {
            let last = segments[segments.len() - 1];
            if factor * rate != last.rate {
                segments.push(Segment {
                    start,
                    rate: factor * rate,
                    pumped: last.pumped_by(start),
                });
            }
        }
        let last = segments[segments.len() - 1];
        segments.retain(|segment| segment.start < end * (1.0 - 1e-9));
        let is_stopped = last.rate == 0.0 && last.start < end * (1.0 - 1e-9);
        let last_stop = if is_stopped { last.start } else { f64::INFINITY };
        Self { rate, last_stop, segments: segments.into() }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// When the rate first changes; infinite if it does not.
    pub fn first_change(&self) -> f64 {
        self.segments.get(1).map_or(f64::INFINITY, |segment| segment.start)
    }

    /// When the rate first falls; infinite if it does not.
    pub fn first_fall(&self) -> f64 {
        let fall = self.segments.windows(2).find(|pair| pair[1].rate < pair[0].rate);
        fall.map_or(f64::INFINITY, |pair| pair[1].start)
    }

    /// Whether it fell before `time`, round-off allowed for.
    pub fn has_fallen_by(&self, time: f64) -> bool {
        time > self.first_fall() * (1.0 + 1e-12)
    }

    /// A segment still holds at the time of the next one's start, round-off allowed for.
    pub fn index_at(&self, time: f64) -> usize {
        self.segments[1..].partition_point(|segment| segment.start * (1.0 + 1e-12) < time)
    }

    /// The time since the rate last changed, or since the start.
    pub fn since_change(&self, time: f64) -> f64 {
        time - self.segments[self.index_at(time)].start
    }

    pub fn rate_at(&self, time: f64) -> f64 {
        self.segments[self.index_at(time)].rate
    }

    pub fn pumped(&self, time: f64) -> f64 {
        self.segments[self.index_at(time)].pumped_by(time)
    }
}

impl Segment {
    fn pumped_by(self, time: f64) -> f64 {
        self.pumped + self.rate * (time - self.start)
    }
}
