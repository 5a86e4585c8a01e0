//! The events of a trajectory: nucleation, breakdown, the jump after it, shut-in and arrest.

use super::{Field, Trajectory};
use crate::numerics::search;

impl Trajectory {
    /// Notes that nucleation lies at the last step, or between the last two.
    pub fn mark_nucleation(&mut self) {
        let (Some(law), [.., before, after]) = (self.model.softening, &self.log_times[..]) else {
            return;
        };
        let log_time =
            self.crossing(Field::MouthWidth, law.final_opening().ln(), [*before, *after]);
        self.nucleation = Some(log_time);
        self.kinks.push((self.samples.len() - 1, log_time));
    }

    /// Notes that the pump stops at the last step.
    pub fn mark_shut_in(&mut self) {
        self.shut_in = self.log_times.last().copied();
        self.kinks.extend(self.shut_in.map(|log_time| (self.samples.len() - 1, log_time)));
    }

    /// Notes that the tip came to rest a `share` of a step before the last.
    pub fn mark_arrest(&mut self, share: f64) {
        if let [.., before, last] = self.log_times[..] {
            self.arrest = Some(last - share * (last - before));
        }
    }

    /// `d ln p / d ln t` in a notch, until just after its peak.
    pub fn rise_to_breakdown(&self) -> Option<f64> {
        let ([.., before, last], [.., earlier, now]) = (&self.samples[..], &self.log_times[..])
        else {
            return None;
        };
        let is_rising = self.model.has_notch()
            && self.shut_in.is_none()
            && self.samples.len() < self.highest + 4;
        is_rising
            .then(|| (last[Field::InletPressure] - before[Field::InletPressure]) / (now - earlier))
    }

    /// `ln t` since the peak of a notch's pressure; zero while that rises.
    pub fn since_breakdown(&self) -> f64 {
        let last = self.log_times.last().filter(|_| self.model.has_notch());
        last.map_or(0.0, |last| last - self.log_times[self.highest])
    }

    /// `ln t` at the peak of a notch's pressure, if that has passed with the pump running.
    pub fn breakdown(&self) -> Option<f64> {
        let (peak, slope) = (self.log_times[self.highest], |log_time: f64| {
            self.at(log_time).1[Field::InletPressure]
        });
        let after = *self
            .log_times
            .get(self.highest + 1)
            .filter(|_| self.model.has_notch() && self.highest > 0)?;
        let far = if slope(peak) > 0.0 { after } else { self.log_times[self.highest - 1] };
        if self.shut_in == Some(peak) && far == after {
            return None;
        }
        let is_bracketed = slope(peak) * slope(far) < 0.0;
        Some(if is_bracketed {
            search::root((peak, slope(peak)), (far, slope(far)), 1e-7 * (far - peak).abs(), slope)
        } else {
            peak
        })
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
