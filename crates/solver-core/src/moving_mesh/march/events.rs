//! What happens at each event, and when a tip is held or released.

use super::March;
use crate::Cause;
use crate::diagnostics::{CREEP, Event, RESTING_EXPONENT};
use crate::moving_mesh::bdf::{ORDER, Watched};
use crate::moving_mesh::system::Walls;
use crate::moving_mesh::tuning::decaying;
use crate::moving_mesh::tuning::holding::*;
use crate::moving_mesh::tuning::steps::{FAILED_CUT, NEWTON_SHARE};

impl March<'_> {
    /// Acts on an event at the last step.
    pub(super) fn apply(&mut self, event: Event) -> Result<(), Cause> {
        self.trajectory.mark(event);
        match event {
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
                self.past.hold(&mut self.clock, self.newton.system.hold());
                self.switch();
            }
            Event::Release => {
                self.past.release(self.newton.system.log_datum);
                self.newton.system.held_at = None;
                self.switch();
            }
            // Stage I ends with a kink that needs nothing more. The others end the run.
            Event::Nucleation | Event::Closure | Event::Face => {}
        }
        Ok(())
    }

    fn remember(&mut self) -> Result<(), Cause> {
        self.newton.system.remember(self.past.newest().0).ok_or(Cause::NoConvergence)
    }

    fn switch(&mut self) {
        self.start_afresh(ORDER);
        self.step = self.step.min(FIRST_STEP * self.plan.step_tolerance.sqrt());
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

    /// For good.
    pub(super) fn has_pump_stopped(&self) -> bool {
        self.last_rate_change() >= self.system().model.pump.last_stop
    }

    fn has_rate_fallen(&self) -> bool {
        self.last_rate_change() >= self.system().model.pump.first_fall()
    }

    fn last_rate_change(&self) -> f64 {
        self.system().model.pump.segments()[self.segment].start
    }

    /// The growth exponent at which the walls start to remember. A slow tip nears zero too gently to
    /// say when it gets there, so this is where it comes to rest; or zero, if it has only crept since.
    pub(super) fn stopping_exponent(&self) -> f64 {
        let growth = self.past.newest().1.log_growth.exp();
        let creep = CREEP * (growth + self.system().model.notch);
        let has_crept = |walls: &Walls| growth - walls.memory.growth < creep;
        if self.system().walls.as_ref().is_some_and(has_crept) { 0.0 } else { RESTING_EXPONENT }
    }

    /// Notes that the tip was at rest a `share` of a step ago, if that is its arrest.
    fn rest(&mut self, share: f64) {
        let model = &self.newton.system.model;
        // An LEFM tip cannot be held, so it ends where it would have to be.
        let must_end = model.softening.is_none() && model.leak_off > 0.0 && self.has_rate_fallen();
        if self.has_pump_stopped() || must_end {
            self.trajectory.mark_arrest(share);
        }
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
        if self.system().overstress() > self.newton.most_overstress {
            return self.after_overstress();
        }
        let is_moving = self.system().held_at.is_none();
        // Walls that remember too soon keep the tip creeping, and would put off its arrest.
        let nears_arrest = self.is_coasting() && self.step > SHORTEST_APPROACH;
        if is_moving
            && !nears_arrest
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

    /// If both states of the tip have been refused at this step, holding does the less harm.
    pub(super) fn must_hold(&self) -> bool {
        self.switches > 2
    }

    /// After a step that took a held tip far past its release: comes nearer, or lets it go.
    fn after_overstress(&mut self) -> Result<(), Cause> {
        if self.past.newest().1.slack < -NEARLY_FREE && self.step > SHORTEST_APPROACH {
            self.step *= FAILED_CUT;
            return Ok(());
        }
        self.apply(Event::Release)
    }

    /// If the step just solved has gone so far past the tip's stop that the walls would remember other
    /// openings: the share of it to take instead.
    fn share_before_stop(&self) -> Option<f64> {
        if !(self.can_hold() && self.unchecked == 0) {
            return None;
        }
        let now = Watched::of(self.system());
        let exponent = self.past.growth_exponent(self.step, now.log_growth);
        let goal = self.stopping_exponent();
        let beyond = (goal - exponent) / (self.exponent - exponent);
        let change = (now.log_mouth_width - self.past.newest().1.log_mouth_width).abs();
        (exponent < goal
            && goal < self.exponent
            && beyond * change > STOP_LANDING * self.plan.step_tolerance)
            .then(|| (1.0 - 0.9 * beyond).max(0.1))
    }

    /// Whether a slight recession is no stop. A tip that has just been released overshoots, and the
    /// first short steps after a change of rate undo what Newton's method left of the long one before.
    fn is_settling(&self) -> bool {
        let noise = NEGLIGIBLE_ADVANCE.max(NEWTON_SHARE * self.plan.step_tolerance);
        let slight = if self.is_speed_known() { NEGLIGIBLE_ADVANCE } else { noise };
        self.unchecked > 0 && self.longest - self.system().mesh.growth() < slight * self.longest
    }

    /// Not while the first step after a change of rate is among those that give it.
    fn is_speed_known(&self) -> bool {
        self.unchecked <= ORDER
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
            None if self.is_settling() => return Ok(true),
            None if self.is_under_way() => self.step *= FAILED_CUT,
            None => {
                if self.unchecked == 0 {
                    self.rest(0.0);
                }
                self.apply(Event::Hold)?
            }
            Some(_) if system.overstress() <= LANDED_OVERSTRESS || self.must_hold() => {
                return Ok(true);
            }
            Some(_) => self.after_overstress()?,
        }
        Ok(false)
    }

    /// If the walls touch although no step landed on that: for what share of the last step they have.
    /// A mouth that was never wider than the contact's opening touches as soon as the tip rests.
    fn share_since_closure(&self) -> Option<f64> {
        let closure = self.closure()?;
        let [now, before] = [0.0, -self.past.last_step()]
            .map(|step| self.past.extrapolate(step, |past| closure.gap(past)).0);
        (now >= 0.0).then(|| if before < 0.0 { now / (now - before) } else { 1.0 })
    }

    /// After a step is kept: notes an arrest, and holds or releases the tip.
    pub(super) fn follow_tip(&mut self) -> Result<(), Cause> {
        let now = self.past.extrapolate(0.0, |past| past.log_growth).1;
        let before = std::mem::replace(&mut self.exponent, now);
        self.slowing = if before > now && now > 0.0 {
            (before / now).ln() / self.past.last_step()
        } else {
            0.0
        };
        let (is_held, is_free) =
            (self.system().held_at.is_some(), self.system().overstress() > RELEASING_OVERSTRESS);
        let is_sure = is_held || self.is_speed_known() || !self.is_settling();
        if now < RESTING_EXPONENT && !is_free && is_sure {
            let share = (RESTING_EXPONENT - now) / (before - now);
            self.rest(if is_held { 1.0 } else { share.clamp(0.0, 1.0) });
        }
        let (system, model) = (&self.newton.system, &self.newton.system.model);
        self.longest = self.longest.max(system.mesh.growth());
        let has_receded =
            self.longest - system.mesh.growth() > RECESSION * (self.longest + model.notch);
        match () {
            () if self.trajectory.ending().is_some() => Ok(()),
            () if let Some(share) = self.share_since_closure() => {
                self.trajectory.mark_closure(share);
                Ok(())
            }
            () if is_held && is_free => self.apply(Event::Release),
            () if !is_held
                && now < self.stopping_exponent()
                && self.unchecked == 0
                && self.can_hold() =>
            {
                self.apply(Event::Hold)
            }
            () if has_receded && model.softening.is_none() => Err(Cause::TipRecedes),
            () if has_receded => Err(Cause::NoConvergence),
            () => Ok(()),
        }
    }
}
