//! The peak of a notch's pressure, which is smooth and so is found between steps. A well that holds fluid
//! back has a later peak of its own.

use super::{Event, Field, Sample, Trajectory};
use crate::numerics::search;

#[derive(Clone, Copy)]
pub enum Place {
    Notch,
    Well,
}

impl Place {
    fn pressure(self, sample: &Sample) -> f64 {
        match self {
            Self::Notch => sample.pressure(),
            Self::Well => sample.well_pressure(),
        }
    }

    fn rate(self, sample: &Sample, slope: &Sample) -> f64 {
        match self {
            Self::Notch => sample.relative(Field::InletPressure, slope).1,
            Self::Well => sample.well_pressure_rate(slope),
        }
    }
}

/// The highest pressure at one place under a running pump.
#[derive(Clone, Copy, Default)]
pub(super) struct Highest {
    step: usize,
    /// Whether the rate has changed after a peak. No later pressure then counts.
    is_settled: bool,
}

impl Trajectory {
    /// Looks at the step just recorded, which is at `time`.
    pub(super) fn follow_peaks(&mut self, time: f64) {
        if !self.model.inlet.has_notch() || self.model.pump.rate_at(time) == 0.0 {
            return;
        }
        let last = self.samples.len() - 1;
        for place in [Place::Notch, Place::Well] {
            let highest = &mut self.highest[place as usize];
            let pressure = |step: usize| place.pressure(&self.samples[step]);
            if !highest.is_settled && pressure(last) > pressure(highest.step) {
                highest.step = last;
            }
        }
    }

    /// For when the rate changes at the last step. A pressure that is highest at a change has not peaked.
    pub(super) fn settle_peaks(&mut self) {
        for place in [Place::Notch, Place::Well] {
            let step = self.highest[place as usize].step;
            let is_at_change = step + 1 == self.samples.len()
                || self.marks(Event::RateChange).any(|mark| mark.step == step);
            self.highest[place as usize].is_settled |= !is_at_change;
        }
    }

    /// `d ln p / d ln(volume pumped)` at a `place`, until just after its peak.
    pub fn rise_to_peak(&self, place: Place) -> Option<f64> {
        let [before, last] = self.samples.last_chunk()?;
        let [earlier, now] = self.log_times.last_chunk()?;
        let highest = self.highest[place as usize];
        let is_rising = self.model.inlet.has_notch()
            && !highest.is_settled
            && self.samples.len() < highest.step + 4;
        let time = now.exp();
        let pace = self.model.pump.rate_at(time) * time / self.model.pump.pumped(time);
        let rise = || (place.pressure(last) / place.pressure(before)).ln();
        (is_rising && pace > 0.0).then(|| rise() / ((now - earlier) * pace))
    }

    /// `ln t` since the notch's peak, if that has passed since the rate last changed.
    pub fn since_peak(&self) -> Option<f64> {
        let step = self.highest[Place::Notch as usize].step;
        let changed = self.marks(Event::RateChange).next_back().map_or(0, |mark| mark.step);
        let since = self.log_times.last()? - self.log_times[step];
        (step > changed && since > 0.0).then_some(since)
    }

    /// `ln t` of the peak at a `place`, if that has passed with the pump running.
    pub fn peak(&self, place: Place) -> Option<f64> {
        let step = self.highest[place as usize].step;
        let &[before, peak, after] = self.log_times[step.checked_sub(1)?..].first_chunk()?;
        let slope = |log_time: f64| {
            let (sample, slope) = self.at(log_time);
            place.rate(&sample, &slope)
        };
        let is_rising = slope(peak) > 0.0;
        if is_rising && self.times_of(Event::RateChange).any(|change| change == peak) {
            return None;
        }
        let far = if is_rising { after } else { before };
        let is_bracketed = slope(peak) * slope(far) < 0.0;
        if !is_bracketed {
            return Some(peak);
        }
        Some(search::root((peak, slope(peak)), (far, slope(far)), 1e-7 * (far - peak).abs(), slope))
    }
}
