//! What happens when the pump's rate changes, when the tip comes to rest and when the walls close.

use super::March;
use crate::Cause;
use crate::diagnostics::{Event, RESTING_EXPONENT};
use crate::moving_mesh::bdf::ORDER;
use crate::moving_mesh::tuning::decaying;
use crate::moving_mesh::tuning::holding::RECESSION;

impl March<'_> {
    /// Starts the pump's next segment at the last step.
    pub(super) fn change_rate(&mut self) -> Result<(), Cause> {
        self.trajectory.mark(Event::RateChange);
        self.pump_segment += 1;
        self.start_afresh(decaying::UNCHECKED_STEPS);
        self.step = self.step.min(self.step_after_rate_change());
        if self.system().is_held() { self.remember() } else { Ok(()) }
    }

    pub(super) fn step_after_rate_change(&self) -> f64 {
        decaying::FIRST_STEP * self.plan.step_tolerance.max(1e-5)
    }

    pub(super) fn remember(&mut self) -> Result<(), Cause> {
        self.newton.system.remember(self.past.unknowns()).ok_or(Cause::NoConvergence)
    }

    pub(super) fn has_pump_stopped_for_good(&self) -> bool {
        self.last_rate_change() >= self.model().pump.last_stop
    }

    pub(super) fn has_rate_fallen(&self) -> bool {
        self.last_rate_change() >= self.model().pump.first_fall()
    }

    fn last_rate_change(&self) -> f64 {
        self.model().pump.segments()[self.pump_segment].start
    }

    /// After a step is kept: finds the tip's speed, and notes an arrest or a closure. A held tip that
    /// `is_leaving` is about to be released.
    pub(super) fn follow_tip(&mut self, is_leaving: bool) -> Result<(), Cause> {
        let before = self.growth_exponent;
        let now = self.past.forecast(0.0, |past| past.log_growth).rate;
        self.growth_exponent = now;
        let is_slowing = before > now && now > 0.0;
        self.slowing = if is_slowing { (before / now).ln() / self.past.last_step() } else { 0.0 };
        self.note_arrest(before, is_leaving);

        let growth = self.system().mesh.growth();
        self.longest_growth = self.longest_growth.max(growth);
        if let Some(share) = self.share_since_closure() {
            self.trajectory.mark_closure(share);
        }
        if self.trajectory.ending().is_some() {
            return Ok(());
        }
        let allowed = RECESSION * (self.longest_growth + self.model().inlet.mouth());
        let has_receded = self.longest_growth - growth > allowed;
        if !has_receded {
            Ok(())
        } else if self.model().softening.is_none() {
            Err(Cause::TipRecedes)
        } else {
            Err(Cause::NoConvergence)
        }
    }

    /// `before` is the growth exponent of the step before the last.
    fn note_arrest(&mut self, before: f64, is_leaving: bool) {
        let model = self.model();
        // An LEFM tip cannot be held, so it ends where it would have to be.
        let must_end = model.softening.is_none() && model.leak_off > 0.0 && self.has_rate_fallen();
        if !(must_end || self.has_pump_stopped_for_good()) {
            return;
        }
        let now = self.growth_exponent;
        // The first steps after a change of rate are too rough to give a speed.
        let has_speed = self.unchecked_steps <= ORDER;
        if self.system().is_held() {
            if !is_leaving {
                self.trajectory.mark_arrest(1.0);
            }
        } else if now < RESTING_EXPONENT && has_speed {
            let share = (RESTING_EXPONENT - now) / (before - now);
            self.trajectory.mark_arrest(share.clamp(0.0, 1.0));
        }
    }

    /// If the walls touch although no step landed on that: for what share of the last step they have.
    /// A mouth that was never wider than the contact's opening touches as soon as the tip rests.
    fn share_since_closure(&self) -> Option<f64> {
        let closure = self.closure()?;
        let gap_at = |step: f64| self.past.forecast(step, |past| closure.gap(past)).value;
        let now = gap_at(0.0);
        let before = gap_at(-self.past.last_step());
        (now >= 0.0).then(|| if before < 0.0 { now / (now - before) } else { 1.0 })
    }
}
