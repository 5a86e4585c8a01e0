//! How a step's error is measured, and how much is allowed at each point in a fracture's life.

use super::March;

/// In `ln t`.
const MAX_STEP: f64 = 1.5;
/// Newton's tolerance over the step's. More, and its noise shortens the steps.
const NEWTON_SHARE: f64 = 0.04;
/// No Newton iteration is asked for less.
const ROUND_OFF: f64 = 1e-10;
/// A notch nears breakdown once `d ln p / d ln t` is below this.
const NEARING_PEAK: f64 = 0.8;

impl March<'_> {
    /// The root-mean-square gap between predictor and corrector.
    pub(super) fn predictor_gap(&self, step: f64) -> f64 {
        let squares: f64 =
            self.unknowns.iter().zip(&self.predicted).map(|(a, b)| (a - b) * (a - b)).sum();
        let (system, mean) = (&self.newton.system, (squares / self.unknowns.len() as f64).sqrt());
        // After shut-in, and as a tough fracture nears nucleation, the pressure is a small difference
        // that the openings barely show. It also magnifies Newton's error, which no shorter step
        // removes, so its say is limited.
        let say = match () {
            () if self.is_shut_in => 6.0 * mean,
            () if self.log_final_opening().is_some() && !system.model.has_notch() => {
                (6.0 * mean).max(0.1 * step.powi(4))
            }
            () => return mean,
        };
        mean.max(self.past.pressure_gap(step, system).abs().min(say))
    }

    /// The pressure that decays after breakdown or shut-in follows a rate, which needs shorter steps than
    /// growth does. In a jump an error counts in time, so it may grow with the speed.
    pub(super) fn tolerance(&self) -> f64 {
        let since = self.trajectory.since_breakdown();
        let decaying = match () {
            () if self.is_shut_in => 0.35,
            () if since > 0.0 => (0.08 * (0.5 * since).exp()).min(1.0),
            () if self.nearing_peak().is_some() => 0.3,
            () => 1.0,
        };
        // Before the peak, an error would move the breakdown itself.
        let speed = self.exponent / if since > 0.0 { 4.0 } else { 20.0 };
        // Leak-off remembers the front's past, and so adds up the errors of the steps.
        let leaking = if self.newton.system.model.leak_off > 0.0 { 0.7 } else { 1.0 };
        self.course.step_tolerance * leaking * (decaying * speed.max(1.0)).min(20.0)
    }

    /// Rates are differences over a step, and the time of breakdown comes from one. So Newton's
    /// tolerance is cut in a step that changes little, and near the peak.
    pub(super) fn newton_tolerance(&self, step: f64) -> f64 {
        let is_at_peak = self.nearing_peak().is_some_and(|exponent| exponent < 0.2);
        let change = self.past.distance_to(&self.predicted).max(step);
        let care = (change / 0.05).min(if is_at_peak { 0.03 } else { 1.0 });
        (NEWTON_SHARE * self.tolerance() * care).max(ROUND_OFF)
    }

    /// The peak's time comes from a slope, which needs shorter steps than the values do.
    pub(super) fn longest_step(&self) -> f64 {
        self.nearing_peak().map_or(MAX_STEP, |exponent| {
            self.course.step_tolerance.cbrt() * (0.5 + 2.0 * exponent.max(0.0))
        })
    }

    fn nearing_peak(&self) -> Option<f64> {
        self.trajectory.rise_to_breakdown().filter(|&exponent| exponent < NEARING_PEAK)
    }
}
