//! Ending steps on events: on a change of rate, whose time is known, and on those that happen when
//! a watched value reaches a threshold.

use super::March;
use crate::diagnostics::Event;
use crate::moving_mesh::system::Watched;
use crate::moving_mesh::tuning::steps::LANDING;
use crate::numerics::search;

#[derive(Clone, Copy)]
pub(super) struct Threshold {
    pub event: Event,
    /// The event happens when this rises to `goal`.
    value: fn(&Watched) -> f64,
    goal: f64,
}

impl Threshold {
    pub(super) fn gap(self, watched: &Watched) -> f64 {
        (self.value)(watched) - self.goal
    }
}

impl March<'_> {
    pub(super) fn nucleation(&self) -> Option<Threshold> {
        let law = self.model().softening.filter(|_| self.trajectory.nucleation().is_none())?;
        Some(Threshold {
            event: Event::Nucleation,
            value: |watched| watched.log_mouth_width,
            goal: law.final_opening().ln(),
        })
    }

    fn limit(&self) -> Option<Threshold> {
        let model = self.model();
        let growth = model.limit?.length - model.inlet.mouth();
        Some(Threshold {
            event: Event::Limit,
            value: |watched| watched.log_growth,
            goal: growth.ln(),
        })
    }

    /// Only leak-off can close a fracture whose pump has stopped.
    pub(super) fn closure(&self) -> Option<Threshold> {
        let is_draining = self.trajectory.arrest.is_some() && self.model().leak_off > 0.0;
        let width = self.system().closing_width().filter(|_| is_draining)?;
        Some(Threshold {
            event: Event::Closure,
            value: |watched| -watched.log_mouth_width,
            goal: -width.ln(),
        })
    }

    /// Those that are still ahead of the last step, by more than a landing may miss them. A step to one
    /// that is nearer could be all round-off.
    fn thresholds(&self) -> impl Iterator<Item = Threshold> {
        let all = [self.nucleation(), self.limit(), self.closure()].into_iter().flatten();
        all.filter(|threshold| {
            threshold.event != Event::Closure
                || threshold.gap(self.past.watched()) < -LANDING * self.plan.step_tolerance
        })
    }

    /// This is in `ln t`, and is infinite if no change is to come.
    pub(super) fn until_rate_change(&self) -> f64 {
        let next = self.model().pump.segments().get(self.pump_segment + 1);
        next.map_or(f64::INFINITY, |segment| (segment.start / self.past.time).ln())
    }

    /// Changes the step so as to meet the next event, and returns the threshold that it should end on.
    pub(super) fn aim(&mut self) -> Option<Threshold> {
        let mut distance = self.until_rate_change();
        let reach = distance.min(2.0 * self.step);
        let mut nearest = None;
        for threshold in self.thresholds() {
            if let Some(own) = self.until_crossing(threshold, reach)
                && own <= distance
            {
                distance = own;
                nearest = Some(threshold);
            }
        }
        if distance <= self.step {
            self.step = distance;
            return nearest;
        }
        // Two equal steps are better than a long one and a sliver.
        self.step = self.step.min(0.5 * distance);
        None
    }

    /// The step to a `threshold` by the predictor, if that is within `reach`.
    fn until_crossing(&self, threshold: Threshold, reach: f64) -> Option<f64> {
        let gap = |step: f64| self.past.forecast(step, |past| threshold.gap(past)).value;
        let now = gap(0.0);
        let then = gap(reach);
        (now < 0.0 && then > 0.0)
            .then(|| search::root((0.0, now), (reach, then), 1e-9 * reach, gap))
    }

    /// A threshold that the step just solved has passed unexpectedly.
    pub(super) fn crossed(&self) -> Option<Threshold> {
        self.thresholds().find(|threshold| threshold.gap(&self.system().watched()) >= 0.0)
    }

    /// Moves the end of the step just solved onto `threshold`.
    pub(super) fn land(&mut self, threshold: Threshold) -> Option<()> {
        let before = threshold.gap(self.past.watched());
        for _ in 0..6 {
            let gap = threshold.gap(&self.system().watched());
            if gap.abs() < LANDING * self.plan.step_tolerance || before >= 0.0 {
                return Some(());
            }
            let step = self.step * before / (before - gap);
            let is_usable =
                step > 0.0 && step <= self.until_rate_change() && step < 3.0 * self.step;
            if !is_usable {
                return None;
            }
            self.step = step;
            self.attempt()?;
        }
        (threshold.gap(&self.system().watched()).abs() < self.plan.step_tolerance).then_some(())
    }
}
