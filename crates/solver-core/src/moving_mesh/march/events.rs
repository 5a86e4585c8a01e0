//! Landing steps on nucleation and on shut-in, the kinks that nothing is interpolated across.

use super::March;
use crate::numerics::search;

impl March<'_> {
    /// The step to take in place of `step` so as to meet the next event, and whether it is
    /// expected to end on nucleation.
    pub(super) fn aim(&self, step: f64) -> (f64, bool) {
        let shut_in = self.until_shut_in();
        let nucleation = self.nucleation_within(shut_in.min(2.0 * step));
        match nucleation.unwrap_or(shut_in) {
            event if event <= 1.2 * step => (event, nucleation.is_some()),
            event if event <= 2.0 * step => (0.5 * event, false),
            _ => (step, false),
        }
    }

    /// In `ln t`; infinite if it is not to come.
    pub(super) fn until_shut_in(&self) -> f64 {
        if self.is_shut_in {
            f64::INFINITY
        } else {
            (self.newton.system.model.pump.shut_in / self.past.time).ln()
        }
    }

    /// `ln` of the opening that ends stage I, while that is still to come.
    pub(super) fn log_final_opening(&self) -> Option<f64> {
        let law =
            self.newton.system.model.softening.filter(|_| self.trajectory.nucleation.is_none());
        law.map(|law| law.final_opening().ln())
    }

    pub(super) fn nucleation_gap(&self) -> Option<f64> {
        self.log_final_opening().map(|goal| self.newton.system.mouth_width().ln() - goal)
    }

    /// The predicted step to nucleation, if it is within `reach`.
    fn nucleation_within(&self, reach: f64) -> Option<f64> {
        let goal = self.log_final_opening()?;
        let gap = |step: f64| self.past.log_mouth_width(step) - goal;
        let far = (reach, gap(reach));
        (far.1 > 0.0).then(|| search::root((0.0, gap(0.0)), far, 1e-9 * reach, gap))
    }

    /// Moves the end of the step just solved onto nucleation, a cusp that nothing may be
    /// interpolated across.
    pub(super) fn land(&mut self, mut step: f64) -> Option<()> {
        let before = self.past.log_mouth_width(0.0) - self.log_final_opening()?;
        for _ in 0..5 {
            let gap = self.nucleation_gap()?;
            if gap.abs() < 0.05 * self.course.step_tolerance {
                break;
            }
            step *= before / (before - gap);
            (step > 0.0 && step <= self.until_shut_in()).then_some(())?;
            self.attempt(step)?;
        }
        Some(())
    }
}
