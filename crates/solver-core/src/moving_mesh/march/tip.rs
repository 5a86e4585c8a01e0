//! When the tip is held and released. It obeys one condition, `min(advance, −slack) = 0`: a moving tip
//! does not recede, and a held one bears no more than its strength.
//!
//! A step is solved with the tip as it was. If the result breaks the condition, the step is shortened
//! until one of its ends is near the moment at which it broke, and the tip is switched at that end.

use super::March;
use crate::Cause;
use crate::diagnostics::{CREEP, Event, RESTING_EXPONENT};
use crate::moving_mesh::bdf::ORDER;
use crate::moving_mesh::system::Watched;
use crate::moving_mesh::tuning::decaying::COASTING_EXPONENT;
use crate::moving_mesh::tuning::holding::{FIRST_STEP, RELEASE_LANDING, STOP_LANDING};
use crate::moving_mesh::tuning::steps::FAILED_CUT;

/// Where in a step the tip must be switched.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Switch {
    Nowhere,
    AtStart,
    /// After about this share of it.
    Within(f64),
    AtEnd,
}

/// How far the two ends of a step break the condition; negative where they keep it.
struct Breach {
    before: f64,
    after: f64,
    /// An end within this of zero is near enough to switch at.
    harmless: f64,
}

impl March<'_> {
    /// Judges the step just tried. If it has no solution, Newton's last try stands for its end.
    pub(super) fn find_switch(&self, is_solved: bool) -> Switch {
        let is_held = self.system().is_held();
        // If both states have been refused at this step, holding does the less harm.
        if !self.can_hold() || (is_held && self.switches > 2) {
            return Switch::Nowhere;
        }
        if !is_solved && self.is_far_from_arrest() {
            return Switch::Nowhere;
        }
        let start = self.past.watched();
        let end = &self.system().watched();
        let Breach { before, after, harmless } =
            if is_held { overload(start, end) } else { self.recession(start, end) };
        if after.is_nan() || after <= 0.0 {
            Switch::Nowhere
        } else if after <= harmless && is_solved {
            Switch::AtEnd
        } else if -before <= harmless {
            Switch::AtStart
        } else if is_solved {
            Switch::Within((before / (before - after)).max(FAILED_CUT))
        } else {
            Switch::Within(FAILED_CUT)
        }
    }

    /// With the pump off for good, a hold is an arrest, and the tip slows towards that by degrees. So if a step
    /// of a tip that is still fast has no solution, the solver has failed, and the tip has not come to rest.
    fn is_far_from_arrest(&self) -> bool {
        let has_speed = !self.system().is_held() && self.unchecked_steps == 0;
        has_speed && self.has_pump_stopped_for_good() && self.growth_exponent > COASTING_EXPONENT
    }

    /// Holds a moving tip, or releases a held one, at the last step that was kept.
    pub(super) fn switch_tip(&mut self) -> Result<(), Cause> {
        if self.system().is_held() {
            self.trajectory.mark(Event::Release);
            self.past.release(self.newton.system.release());
        } else {
            if self.unchecked_steps == 0 && self.has_pump_stopped_for_good() {
                self.trajectory.mark_arrest(0.0);
            }
            self.trajectory.mark(Event::Hold);
            self.remember()?;
            self.past.hold(&mut self.clock, self.newton.system.hold());
        }
        self.switches += 1;
        self.restart_steps();
        Ok(())
    }

    /// For when the equations have changed at the last step.
    pub(super) fn restart_steps(&mut self) {
        self.start_afresh(ORDER);
        self.step = self.step.min(self.first_step());
        self.newton.discard_factors();
        self.growth_exponent = 0.0;
        self.enter_phase();
    }

    /// The longest step after the tip is switched. A pump that has started again releases the tip into a
    /// second breakdown, whose scale is the time since that start, and not `t`.
    fn first_step(&self) -> f64 {
        let step = FIRST_STEP * self.plan.step_tolerance.sqrt();
        let pump = &self.model().pump;
        let time = self.past.time;
        if self.system().is_held() || pump.rate_at(time) == 0.0 {
            return step;
        }
        (step * pump.since_change(time) / time).max(self.step_after_rate_change())
    }

    /// Under a steady pump and with no loss, a tip cannot recede but by the mesh's error.
    fn can_hold(&self) -> bool {
        let model = self.model();
        let has_cause = model.leak_off > 0.0 || self.has_rate_fallen();
        model.softening.is_some() && has_cause && !self.trajectory.log_times.is_empty()
    }

    /// A moving tip's breach is in `−d ln(ℓ − a₀) / d ln t`. The harm of a late or early hold is that the walls
    /// remember other openings.
    fn recession(&self, start: &Watched, end: &Watched) -> Breach {
        let advance = end.log_growth - start.log_growth;
        // Just after a kink the steps give no speed at their end, and only a loss of length counts.
        let has_speed = self.unchecked_steps == 0;
        let least = if has_speed { self.stopping_exponent() } else { 0.0 };
        let exponent = if has_speed {
            self.past.growth_exponent(self.step, end.log_growth)
        } else {
            advance / self.step
        };
        let change = (end.log_mouth_width - start.log_mouth_width).abs().max(advance.abs());
        let share = STOP_LANDING * self.plan.step_tolerance / change;
        Breach {
            before: least - self.growth_exponent,
            after: least - exponent,
            harmless: share * (self.growth_exponent - exponent),
        }
    }

    /// The growth exponent at which a tip is held. A slow tip nears zero too gently to say when it gets
    /// there, so this is where it comes to rest; or zero, if it has only crept since it was last held.
    fn stopping_exponent(&self) -> f64 {
        let growth = self.past.watched().log_growth.exp();
        let creep = CREEP * (growth + self.model().inlet.mouth());
        let has_crept = self.system().memory().is_some_and(|memory| growth - memory.growth < creep);
        if has_crept { 0.0 } else { RESTING_EXPONENT }
    }
}

/// A held tip's breach is in the cells that it would advance. The mesh cannot show an advance of less than one.
fn overload(start: &Watched, end: &Watched) -> Breach {
    Breach {
        before: start.overstress - 1.0,
        after: end.overstress - 1.0,
        harmless: RELEASE_LANDING,
    }
}
