//! Ending steps on events: on a change of rate, whose time is known, and on those that happen when
//! a watched value reaches a threshold.

use super::March;
use crate::diagnostics::Event;
use crate::moving_mesh::bdf::Watched;
use crate::moving_mesh::tuning::steps::LANDING;
use crate::numerics::search;

#[derive(Clone, Copy)]
pub(super) struct Threshold {
    pub event: Event,
    /// It rises to `goal`.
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
        let law =
            self.system().model.softening.filter(|_| self.trajectory.nucleation().is_none())?;
        Some(Threshold {
            event: Event::Nucleation,
            value: |watched| watched.log_mouth_width,
            goal: law.final_opening().ln(),
        })
    }

    fn limit(&self) -> Option<Threshold> {
        let model = &self.system().model;
        let growth = model.limit?.length - model.inlet.mouth();
        Some(Threshold {
            event: Event::Limit,
            value: |watched| watched.log_growth,
            goal: growth.ln(),
        })
    }

    /// Only leak-off can close a fracture whose pump has stopped.
    pub(super) fn closure(&self) -> Option<Threshold> {
        let is_draining = self.trajectory.arrest.is_some() && self.system().model.leak_off > 0.0;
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
                || threshold.gap(&self.past.newest().1) < -LANDING * self.plan.step_tolerance
        })
    }

    /// In `ln t`; infinite if none is to come.
    pub(super) fn until_rate_change(&self) -> f64 {
        let next = self.system().model.pump.segments().get(self.segment + 1);
        next.map_or(f64::INFINITY, |segment| (segment.start / self.past.time).ln())
    }

    /// Changes the step so as to meet the next event, and returns the threshold that it should end on.
    pub(super) fn aim(&mut self) -> Option<Threshold> {
        let (rate_change, step) = (self.until_rate_change(), self.step);
        let reach = rate_change.min(2.0 * step);
        let zero = |gap: &dyn Fn(f64) -> f64| {
            let (near, far) = ((0.0, gap(0.0)), (reach, gap(reach)));
            (near.1 < 0.0 && far.1 > 0.0).then(|| search::root(near, far, 1e-9 * reach, gap))
        };
        let crossing = |threshold: Threshold| {
            Some((
                zero(&|step| self.past.extrapolate(step, |past| threshold.gap(past)).0)?,
                Some(threshold),
            ))
        };
        let (distance, threshold) = self
            .thresholds()
            .filter_map(crossing)
            .chain([(rate_change, None)])
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        let lands = distance <= step;
        self.step = if lands { distance } else { step.min(0.5 * distance) };
        threshold.filter(|_| lands)
    }

    /// A threshold that the step just solved has passed unexpectedly.
    pub(super) fn crossed(&self) -> Option<Threshold> {
        let mut thresholds = self.thresholds().peekable();
        let now = thresholds.peek().map(|_| Watched::of(self.system()))?;
        thresholds.find(|threshold| threshold.gap(&now) >= 0.0)
    }

    /// Moves the end of the step just solved onto `threshold`.
    pub(super) fn land(&mut self, threshold: Threshold) -> Option<()> {
        let before = threshold.gap(&self.past.newest().1);
        for _ in 0..6 {
            let gap = threshold.gap(&Watched::of(self.system()));
            if gap.abs() < LANDING * self.plan.step_tolerance || before >= 0.0 {
                return Some(());
            }
            let step = self.step * before / (before - gap);
            (step > 0.0 && step <= self.until_rate_change() && step < 3.0 * self.step)
                .then_some(())?;
            self.step = step;
            self.attempt()?;
        }
        (threshold.gap(&Watched::of(self.system())).abs() < self.plan.step_tolerance).then_some(())
    }
}
