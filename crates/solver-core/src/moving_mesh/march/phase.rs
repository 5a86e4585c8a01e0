//! The phases of a fracture's life: how a step's error is measured in each, and how much is allowed.

use super::March;
use crate::moving_mesh::tuning::steps::*;
use crate::moving_mesh::tuning::{decaying, draining, holding, pressurising};
use std::f64::consts::FRAC_PI_2;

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
            None if self.system().model.inlet.has_notch() => Phase::Pressurising,
            None if self.nucleation().is_some() => Phase::Nucleating,
            None => Phase::Growing,
        };
        self.peak_slope =
            self.trajectory.rise_to_breakdown().filter(|&slope| slope < pressurising::NEARING_PEAK);
    }

    /// The gap between predictor and corrector: in the unknowns, or in the pressure if that is watched.
    /// And whether the pressure's is beyond what it may count for.
    pub(super) fn predictor_gap(&self) -> (f64, bool) {
        let overall = match self.phase {
            Phase::Nucleating | Phase::Growing if self.system().walls.is_none() => self.mean_gap(),
            _ => self.overall_gap(),
        };
        let is_draining = match self.phase {
            Phase::Held => true,
            Phase::AfterBreakdown(_) | Phase::AfterRateChange => self.system().model.may_close(),
            Phase::Nucleating | Phase::Growing | Phase::Pressurising => false,
        };
        let mean = if is_draining {
            overall.min(draining::BULK_WEIGHT * self.bulk_gap())
        } else {
            overall
        };
        let is_pressure_watched = match self.phase {
            Phase::Nucleating | Phase::AfterRateChange | Phase::Held => true,
            // Near a face the pressure falls away, while the openings keep their shape.
            Phase::Growing => self.system().model.faces.is_some(),
            Phase::Pressurising | Phase::AfterBreakdown(_) => false,
        };
        if !is_pressure_watched {
            return (mean, false);
        }
        // This is the logarithm of a pressure that keeps its size, and linear through zero.
        let unit = 0.1 * self.system().inlet_width() / self.system().mesh.edges.position[0];
        let measure = |pressure: f64| (pressure / unit).asinh();
        let expected = self.past.extrapolate(self.step, |past| measure(past.pressure)).0;
        let (gap, most) =
            ((measure(self.system().last_pressure) - expected).abs(), PRESSURE_WEIGHT * overall);
        (mean.max(gap.min(most)), gap > most)
    }

    fn gaps(&self) -> impl Iterator<Item = f64> {
        self.unknowns.iter().zip(&self.predicted).map(|(a, b)| (a - b).abs())
    }

    /// The mean over the unknowns, times `√(π/2)` to match their root mean square. The end of the cohesive
    /// zone puts a kink into one cell at a time, which counts for less in this.
    fn mean_gap(&self) -> f64 {
        FRAC_PI_2.sqrt() * self.gaps().sum::<f64>() / self.unknowns.len() as f64
    }

    /// The root mean square over the unknowns.
    fn overall_gap(&self) -> f64 {
        let mesh = &self.system().mesh;
        let squares: f64 = if self.system().walls.is_some() {
            let (zone, lag) = (holding::TIP_ZONE * mesh.growth(), mesh.lag());
            let distances = [lag].into_iter().chain(mesh.centres.tip_distance[1..].iter().copied());
            let weights = distances
                .map(|distance| distance / (distance + zone))
                .chain([f64::from(self.phase != Phase::Held)]);
            self.gaps().zip(weights).map(|(gap, weight)| (gap * weight).powi(2)).sum()
        } else {
            self.gaps().map(|gap| gap * gap).sum()
        };
        (squares / self.unknowns.len() as f64).sqrt()
    }

    /// The largest of three: the mean over the fracture's volume, and those at its mouth and of its length.
    fn bulk_gap(&self) -> f64 {
        let (system, mesh) = (self.system(), &self.system().mesh);
        let cells = system.width.iter().zip(&system.area).zip(self.gaps()).skip(1);
        let [volume, moved] = cells.fold([0.0; 2], |[volume, moved], ((width, area), gap)| {
            [volume + width * area, moved + width * area * gap]
        });
        let gap = |index: usize| (self.unknowns[index] - self.predicted[index]).abs();
        let wetted_share =
            if self.phase == Phase::Held { 0.0 } else { mesh.wetted_length() / mesh.growth() };
        (moved / volume).max(gap(mesh.mouth - 1)).max(wetted_share * gap(mesh.cells()))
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
            Phase::Held => (1.0, pressurising::JUMP_EXPONENT),
            Phase::AfterRateChange => (decaying::AFTER_RATE_CHANGE, pressurising::JUMP_EXPONENT),
            Phase::Nucleating | Phase::Growing | Phase::Pressurising => {
                (1.0, pressurising::JUMP_EXPONENT)
            }
        };
        let leaking = if self.system().model.leak_off > 0.0 { LEAKING_TOLERANCE } else { 1.0 };
        let speed = (self.exponent / jump_exponent).max(1.0);
        self.plan.step_tolerance * leaking * (tolerance_factor * speed).min(JUMP_ALLOWANCE)
    }

    pub(super) fn newton_tolerance(&self) -> f64 {
        let is_at_peak = self.peak_slope.is_some_and(|slope| slope < pressurising::AT_PEAK);
        // A pressure near its peak barely changes, so Newton's error in it does not count in time.
        let of_step = match self.peak_slope {
            Some(_) => self.tolerance().min(pressurising::TOLERANCE * self.plan.step_tolerance),
            None => self.tolerance(),
        };
        let share = NEWTON_SHARE / if self.is_pressure_noisy { PRESSURE_WEIGHT } else { 1.0 };
        let tolerance =
            share * of_step * if is_at_peak { pressurising::NEWTON_AT_PEAK } else { 1.0 };
        // A coasting LEFM tip has no small cells that would make Newton's method settle its speed.
        let is_loose = self.is_coasting() && self.system().model.softening.is_none();
        tolerance
            .min(if is_loose { decaying::COASTING_NEWTON * self.exponent * self.step } else { 1.0 })
            .max(ROUND_OFF)
    }

    /// Whether the tip has nearly come to rest after the pump's last stop.
    pub(super) fn is_coasting(&self) -> bool {
        let is_slow = 0.0 < self.exponent && self.exponent < decaying::COASTING_EXPONENT;
        is_slow
            && self.has_pump_stopped()
            && self.trajectory.arrest.is_none()
            && self.unchecked == 0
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
