//! What happens at each event, and when a tip is held or released.

use super::March;
use crate::Cause;
use crate::diagnostics::Event;
use crate::moving_mesh::bdf::{ORDER, Watched};
use crate::moving_mesh::tuning::decaying::{self, RESTING_EXPONENT};
use crate::moving_mesh::tuning::holding::*;
use crate::moving_mesh::tuning::nucleating;
use crate::moving_mesh::tuning::steps::FAILED_CUT;

impl March<'_> {
    /// Acts on an event at the last step.
    pub(super) fn apply(&mut self, event: Event) -> Result<(), Cause> {
        self.trajectory.mark(event);
        match event {
            Event::Nucleation => self.step = self.step.min(nucleating::STEP_AFTER),
            Event::RateChange => {
                self.segment += 1;
                self.start_afresh(decaying::UNCHECKED_STEPS);
                self.step =
                    self.step.min(decaying::FIRST_STEP * self.plan.step_tolerance.max(1e-5));
                if self.system().held_at.is_some() {
                    self.remember()?;
                }
            }
            Event::Hold => {
                self.remember()?;
                self.newton.system.held_at = Some(self.system().mesh.growth());
                self.switch();
            }
            Event::Release => {
                self.past.drop_slack();
                self.newton.system.held_at = None;
                self.switch();
            }
            // The trajectory now has its ending.
            Event::Closure | Event::Face => {}
        }
        Ok(())
    }

    fn remember(&mut self) -> Result<(), Cause> {
        self.newton.system.remember(self.past.newest().0).ok_or(Cause::NoConvergence)
    }

    fn switch(&mut self) {
        self.start_afresh(ORDER);
        self.newton.discard_factors();

        (self.switches, self.exponent) = (self.switches + 1, 0.0);
        self.enter_phase();
    }

    /// Under a steady pump and with no loss, a tip cannot recede but by the mesh's error.
    pub(super) fn can_hold(&self) -> bool {
        let model = &self.system().model;
        let has_cause = model.leak_off > 0.0 || self.has_rate_fallen();
        model.softening.is_some() && has_cause && !self.trajectory.log_times.is_empty()
    }

    fn has_rate_fallen(&self) -> bool {
        let pump = &self.system().model.pump;
        pump.segments()[self.segment].start >= pump.first_fall()
    }

    /// Whether the tip could have moved by more than a negligible amount in this step.
    fn is_under_way(&self) -> bool {
        let growth = self.past.newest().1.log_growth.exp();
        self.exponent * self.step * growth
            > NEGLIGIBLE_ADVANCE * (growth + self.system().model.notch)
    }

    /// After a step with no solution. A tip that has all but stopped may have one if it is held: that is
    /// tried, and counts only if the slack then comes out negative.
    pub(super) fn after_failure(&mut self) -> Result<(), Cause> {
        let is_moving = self.system().held_at.is_none();
        if is_moving
            && self.can_hold()
            && self.switches == 0
            && self.exponent < 0.1
            && !self.is_under_way()
        {
            return self.apply(Event::Hold);
        }
        self.step *= FAILED_CUT;
        Ok(())
    }

    /// If the step just solved has gone so far past the tip's stop that the walls would remember other
    /// openings: the share of it to take instead.
    fn share_before_stop(&self) -> Option<f64> {
        if !(self.can_hold() && self.unchecked == 0 && self.exponent > 0.0) {
            return None;
        }
        let now = Watched::of(self.system());
        let exponent = self.past.growth_exponent(self.step, now.log_growth);
        let beyond = -exponent / (self.exponent - exponent);
        let change = (now.log_mouth_width - self.past.newest().1.log_mouth_width).abs();
        (exponent < 0.0 && beyond * change > STOP_LANDING * self.plan.step_tolerance)
            .then(|| (1.0 - 0.9 * beyond).max(0.1))
    }

    /// Whether the step just solved agrees with the state of the tip that it assumed: a moving tip
    /// has not receded, and a held one is not far past its release. If not, makes ready for another try.
    pub(super) fn suits_tip(&mut self) -> Result<bool, Cause> {
        let (system, before) = (self.system(), self.past.newest().1);
        match system.held_at {
            None if let Some(share) = self.share_before_stop() => self.step *= share,
            None if !self.can_hold() || system.mesh.growth().ln() >= before.log_growth => {
                return Ok(true);
            }
            // A tip that has just been released overshoots, and settles.
            None if self.unchecked > 0
                && system.walls.is_some()
                && self.longest - system.mesh.growth() < NEGLIGIBLE_ADVANCE * self.longest =>
            {
                return Ok(true);
            }
            None if self.is_under_way() => self.step *= FAILED_CUT,
            None => self.apply(Event::Hold)?,
            // If both states have been refused here, holding does the less harm.
            Some(_) if system.overstress() <= LANDED_OVERSTRESS || self.switches > 2 => {
                return Ok(true);
            }
            Some(_) if before.slack < -NEARLY_FREE && self.step > SHORTEST_APPROACH => {
                self.step *= FAILED_CUT
            }
            Some(_) => self.apply(Event::Release)?,
        }
        Ok(false)
    }

    /// After a step is kept: notes an arrest, and holds or releases the tip.
    pub(super) fn follow_tip(&mut self) -> Result<(), Cause> {
        let now = self.past.extrapolate(0.0, |past| past.log_growth).1;
        let (before, system) = (std::mem::replace(&mut self.exponent, now), &self.newton.system);
        let (model, is_held, is_free) =
            (&system.model, system.held_at.is_some(), system.overstress() > RELEASING_OVERSTRESS);
        let has_stopped = model.pump.segments()[self.segment].start >= model.pump.last_stop;
        // An LEFM tip cannot be held, so it ends where it would have to be.
        let must_end = model.softening.is_none() && model.leak_off > 0.0 && self.has_rate_fallen();
        if (has_stopped || must_end) && now < RESTING_EXPONENT && !is_free {
            let share = if is_held {
                1.0
            } else {
                ((RESTING_EXPONENT - now) / (before - now)).clamp(0.0, 1.0)
            };
            self.trajectory.mark_arrest(share);
            self.trajectory.ends_at_arrest = model.stops_at_arrest;
        }
        self.longest = self.longest.max(system.mesh.growth());
        let has_receded =
            self.longest - system.mesh.growth() > RECESSION * (self.longest + model.notch);
        let has_closed =
            self.closure().is_some_and(|threshold| threshold.gap(&self.past.newest().1) >= 0.0);
        match () {
            () if self.trajectory.ending().is_some() => Ok(()),
            () if is_held && has_closed => self.apply(Event::Closure),
            () if is_held && is_free => self.apply(Event::Release),
            () if !is_held && now < 0.0 && self.unchecked == 0 && self.can_hold() => {
                self.apply(Event::Hold)
            }
            () if has_receded && model.softening.is_none() => Err(Cause::TipRecedes),
            () if has_receded => Err(Cause::NoConvergence),
            () => Ok(()),
        }
    }
}
