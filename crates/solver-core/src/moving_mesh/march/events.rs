//! What happens when the pump's rate changes, when the tip comes to rest and when the walls close.

use super::March;
use crate::Cause;
use crate::diagnostics::{Event, RESTING_EXPONENT};
use crate::moving_mesh::bdf::ORDER;
use crate::moving_mesh::system::System;
use crate::moving_mesh::tuning::decaying;
use crate::moving_mesh::tuning::holding::RECESSION;

impl March<'_> {
    /// Starts the pump's next segment at the last step.
    pub(super) fn change_rate(&mut self) -> Result<(), Cause> {
        self.trajectory.mark(Event::RateChange);
        self.segment += 1;
        self.start_afresh(decaying::UNCHECKED_STEPS);
        self.step = self.step.min(self.step_after_rate_change());
        if self.system().held_at.is_some() { self.remember() } else { Ok(()) }
    }

    pub(super) fn step_after_rate_change(&self) -> f64 {
        decaying::FIRST_STEP * self.plan.step_tolerance.max(1e-5)
    }

    pub(super) fn remember(&mut self) -> Result<(), Cause> {
        self.newton.system.remember(self.past.newest().0).ok_or(Cause::NoConvergence)
    }

    /// For good.
    pub(super) fn has_pump_stopped(&self) -> bool {
        self.last_rate_change() >= self.system().model.pump.last_stop
    }

    pub(super) fn has_rate_fallen(&self) -> bool {
        self.last_rate_change() >= self.system().model.pump.first_fall()
    }

    fn last_rate_change(&self) -> f64 {
        self.system().model.pump.segments()[self.segment].start
    }

    /// If the walls touch although no step landed on that: for what share of the last step they have.
    /// A mouth that was never wider than the contact's opening touches as soon as the tip rests.
    fn share_since_closure(&self) -> Option<f64> {
        let closure = self.closure()?;
        let [now, before] = [0.0, -self.past.last_step()]
            .map(|step| self.past.extrapolate(step, |past| closure.gap(past)).0);
        (now >= 0.0).then(|| if before < 0.0 { now / (now - before) } else { 1.0 })
    }

    /// After a step is kept: finds the tip's speed, and notes an arrest or a closure. A held tip that
    /// `is_leaving` is about to be released.
    pub(super) fn follow_tip(&mut self, is_leaving: bool) -> Result<(), Cause> {
        let now = self.past.extrapolate(0.0, |past| past.log_growth).1;
        let before = std::mem::replace(&mut self.exponent, now);
        self.slowing = if before > now && now > 0.0 {
            (before / now).ln() / self.past.last_step()
        } else {
            0.0
        };
        let System { model, mesh, held_at, .. } = &self.newton.system;
        // An LEFM tip cannot be held, so it ends where it would have to be.
        let must_end = model.softening.is_none() && model.leak_off > 0.0 && self.has_rate_fallen();
        // The first step after a change of rate is too rough to give a speed.
        let is_resting =
            held_at.map_or(now < RESTING_EXPONENT && self.unchecked <= ORDER, |_| !is_leaving);
        if is_resting && (must_end || self.has_pump_stopped()) {
            let share = (RESTING_EXPONENT - now) / (before - now);
            self.trajectory.mark_arrest(held_at.map_or(share.clamp(0.0, 1.0), |_| 1.0));
        }
        self.longest = self.longest.max(mesh.growth());
        let has_receded =
            self.longest - mesh.growth() > RECESSION * (self.longest + model.inlet.mouth());
        match () {
            () if self.trajectory.ending().is_some() => Ok(()),
            () if let Some(share) = self.share_since_closure() => {
                self.trajectory.mark_closure(share);
                Ok(())
            }
            () if has_receded && model.softening.is_none() => Err(Cause::TipRecedes),
            () if has_receded => Err(Cause::NoConvergence),
            () => Ok(()),
        }
    }
}
