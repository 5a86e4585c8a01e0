//! The phases of a fracture's life: how a step's error is measured in each, and how much is allowed.

use super::March;
use crate::moving_mesh::tuning::steps::*;
use crate::moving_mesh::tuning::{decaying, holding, nucleating, pressurising};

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
        self.phase = match self.trajectory.since_breakdown() {
            _ if self.system().held_at.is_some() => Phase::Held,
            Some(since) => Phase::AfterBreakdown(since),
            None if self.segment > 0 => Phase::AfterRateChange,
            None if self.system().model.has_notch() => Phase::Pressurising,
            None if self.nucleation().is_some() => Phase::Nucleating,
            None => Phase::Growing,
        };
        self.peak_slope =
            self.trajectory.rise_to_breakdown().filter(|&slope| slope < pressurising::NEARING_PEAK);
    }

    /// The root-mean-square gap between predictor and corrector, or the pressure's if that is watched.
    pub(super) fn predictor_gap(&self) -> f64 {
        let (mesh, gaps) =
            (&self.system().mesh, self.unknowns.iter().zip(&self.predicted).map(|(a, b)| a - b));
        let squares: f64 = if self.system().walls.is_some() {
            let (zone, lag) = (holding::TIP_ZONE * mesh.growth(), mesh.lag());
            let distances = [lag].into_iter().chain(mesh.centres.tip_distance[1..].iter().copied());
            let weights = distances
                .map(|distance| distance / (distance + zone))
                .chain([f64::from(self.phase != Phase::Held)]);
            gaps.zip(weights).map(|(gap, weight)| (gap * weight).powi(2)).sum()
        } else {
            gaps.map(|gap| gap * gap).sum()
        };
        let mean = (squares / self.unknowns.len() as f64).sqrt();
        let pressure_weight = match self.phase {
            Phase::AfterRateChange | Phase::Held => PRESSURE_WEIGHT * mean,
            Phase::Nucleating => {
                (PRESSURE_WEIGHT * mean).max(nucleating::PRESSURE_ALLOWANCE * self.step.powi(4))
            }
            Phase::Growing | Phase::Pressurising | Phase::AfterBreakdown(_) => return mean,
        };
        // This is the logarithm of a pressure that keeps its size, and linear through zero.
        let unit = 0.1 * self.system().inlet_width() / self.system().mesh.edges.position[0];
        let measure = |pressure: f64| (pressure / unit).asinh();
        let expected = self.past.extrapolate(self.step, |past| measure(past.pressure)).0;
        mean.max((measure(self.system().last_pressure()) - expected).abs().min(pressure_weight))
    }

    pub(super) fn tolerance(&self) -> f64 {
        let (tolerance_factor, jump_exponent) = match self.phase {
            Phase::AfterBreakdown(since) => (
                (decaying::AFTER_BREAKDOWN * (0.5 * since).exp()).min(1.0),
                decaying::JUMP_EXPONENT,
            ),
            _ if self.peak_slope.is_some() => {
                (pressurising::TOLERANCE, pressurising::JUMP_EXPONENT)
            }
            Phase::Held => (holding::TOLERANCE, pressurising::JUMP_EXPONENT),
            Phase::AfterRateChange => (decaying::AFTER_RATE_CHANGE, pressurising::JUMP_EXPONENT),
            Phase::Nucleating | Phase::Growing | Phase::Pressurising => {
                (1.0, pressurising::JUMP_EXPONENT)
            }
        };
        let leaking = if self.system().model.leak_off > 0.0 { LEAKING_TOLERANCE } else { 1.0 };
        let speed = (self.exponent / jump_exponent).max(1.0);

        let is_coasting = self.system().model.coasts_to_rest()
            && self.segment > 0
            && self.exponent < decaying::COASTING.0;
        let coasting = if is_coasting { decaying::COASTING.1 } else { 1.0 };
        self.plan.step_tolerance
            * leaking
            * coasting
            * (tolerance_factor * speed).min(JUMP_ALLOWANCE)
    }

    pub(super) fn newton_tolerance(&self) -> f64 {
        let is_at_peak = self.peak_slope.is_some_and(|slope| slope < pressurising::AT_PEAK);
        let change = self.past.distance_to(&self.predicted).max(self.step);
        let factor = (change / SMALL_CHANGE).min(if is_at_peak {
            pressurising::NEWTON_AT_PEAK
        } else {
            1.0
        });
        let least = if self.phase == Phase::Held { holding::NEWTON_FLOOR } else { ROUND_OFF };
        (NEWTON_SHARE * self.tolerance() * factor).max(least)
    }

    pub(super) fn longest_step(&self) -> f64 {
        let [at_peak, per_slope] = pressurising::STEP;
        self.peak_slope.map_or(LONGEST, |slope| {
            self.plan.step_tolerance.cbrt() * (at_peak + per_slope * slope.max(0.0))
        })
    }
}
