//! The phases of a fracture's life, and the error and the length that a step is allowed in each.

use super::March;
use crate::diagnostics::Place;
use crate::moving_mesh::tuning::steps::*;
use crate::moving_mesh::tuning::{decaying, pressurising};

/// No Newton iteration is asked for less.
const ROUND_OFF: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    /// A point source in stage I.
    Nucleating,
    /// A point source after that, under its first rate.
    Growing,
    /// A notch whose pressure rises, under its first rate.
    Pressurising,
    /// A notch, this long in `ln t` after its peak.
    AfterBreakdown(f64),
    /// The tip moves, and the pump's last change is the latest news.
    AfterRateChange,
    /// The tip is held.
    Held,
}

impl March<'_> {
    pub(super) fn enter_phase(&mut self) {
        self.phase = if self.system().is_held() {
            Phase::Held
        } else if let Some(since) = self.trajectory.since_peak() {
            Phase::AfterBreakdown(since)
        } else if self.pump_segment > 0 {
            Phase::AfterRateChange
        } else if self.model().inlet.has_notch() {
            Phase::Pressurising
        } else if self.nucleation().is_some() {
            Phase::Nucleating
        } else {
            Phase::Growing
        };
        let slopes = [Place::Notch, Place::Well].map(|place| self.trajectory.rise_to_peak(place));
        let least = slopes.into_iter().flatten().reduce(f64::min);
        self.peak_slope = least.filter(|&slope| slope < pressurising::NEARING_PEAK);
    }

    /// The gap that a step may have between its predictor and its solution.
    pub(super) fn tolerance(&self) -> f64 {
        let share = match self.phase {
            Phase::AfterBreakdown(since) => {
                (decaying::AFTER_BREAKDOWN * (0.5 * since).exp()).min(1.0)
            }
            _ if self.peak_slope.is_some() => pressurising::TOLERANCE,
            // Behind such a well the notch's volume is a sum over the steps, and so are their errors in it.
            Phase::Pressurising if self.model().well.holds_back() => pressurising::TOLERANCE,
            Phase::AfterRateChange => decaying::AFTER_RATE_CHANGE,
            Phase::Nucleating | Phase::Growing if self.model().pump.starts_on_ramp() => {
                decaying::AFTER_RATE_CHANGE
            }
            Phase::Nucleating | Phase::Growing | Phase::Pressurising | Phase::Held => 1.0,
        };
        let jump_exponent = match self.phase {
            Phase::AfterBreakdown(_) => decaying::JUMP_EXPONENT,
            _ => pressurising::JUMP_EXPONENT,
        };
        let speed = (self.growth_exponent / jump_exponent).max(1.0);
        let leaking = if self.model().leak_off > 0.0 { LEAKING_TOLERANCE } else { 1.0 };
        self.plan.step_tolerance * leaking * (share * speed).min(JUMP_ALLOWANCE)
    }

    pub(super) fn newton_tolerance(&self) -> f64 {
        let mut of_step = self.tolerance();
        if self.peak_slope.is_some() {
            // A pressure near its peak barely changes, so Newton's error in it does not count in time.
            of_step = of_step.min(pressurising::TOLERANCE * self.plan.step_tolerance);
        }
        // In a decline the pressure is a small difference all along, so its noise need not be waited for.
        let is_declining = self.has_rate_fallen() && self.model().may_close();
        let share = NEWTON_SHARE
            / if self.is_pressure_noisy || is_declining { PRESSURE_WEIGHT } else { 1.0 };
        let mut tolerance = share * of_step;
        if self.peak_slope.is_some_and(|slope| slope < pressurising::AT_PEAK) {
            tolerance *= pressurising::NEWTON_AT_PEAK;
        }
        if self.is_coasting() && self.model().softening.is_none() {
            // A coasting LEFM tip has no small cells that would make Newton's method settle its speed.
            tolerance = tolerance.min(decaying::COASTING_NEWTON * self.growth_exponent * self.step);
        }
        tolerance.max(ROUND_OFF)
    }

    /// Whether the tip has nearly come to rest after the pump's last stop.
    pub(super) fn is_coasting(&self) -> bool {
        let exponent = self.growth_exponent;
        let is_slow = 0.0 < exponent && exponent < decaying::COASTING_EXPONENT;
        is_slow
            && self.has_pump_stopped_for_good()
            && self.trajectory.arrest.is_none()
            && self.unchecked_steps == 0
    }

    pub(super) fn longest_step(&self) -> f64 {
        let near_peak = self.peak_slope.map_or(LONGEST, |slope| {
            self.plan.step_tolerance.cbrt() * pressurising::STEP * (1.0 + slope.max(0.0))
        });
        near_peak.min(self.longest_before_rest())
    }

    /// A tip that is coming to rest barely moves, so the gap no longer shows the error in its speed.
    fn longest_before_rest(&self) -> f64 {
        if !self.is_coasting() || self.slowing == 0.0 {
            return LONGEST;
        }
        self.plan.step_tolerance.cbrt() * self.slowing.recip().max(decaying::LEAST_COASTING_STEP)
    }
}
