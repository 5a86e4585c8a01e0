//! The [`Filling`] under a pump that ramps from time zero, which has no closed form.
//!
//! With the loss `L`, the inflow `q`, `U′ = U C/(U + C)` and the supply `s = Q C/(U + C)`,
//!
//! `U′ dL/dt = s − q(L)`,   `C p_inlet = ∫ q dt = ∫ s dt − U′ L`.

use super::filling::{Filled, Filling};
use crate::numerics::search;

/// Of the integration from time zero. They scale with the time asked for, so the result is smooth in that.
const STEPS: u32 = 64;

impl Filling {
    /// Beyond the ramp it goes on along its tangent, which the well's clock differences exactly.
    pub(super) fn on_ramp(self, time: f64) -> Filled {
        let within = time.min(self.ramp_end);
        let mut filled = self.within_ramp(within);
        filled.pressure += filled.pressure_rate * (time - within);
        filled.loss += filled.loss_rate * (time - within);
        filled
    }

    pub(super) fn time_on_ramp(self, pressure: f64) -> f64 {
        let gap = |log_time: f64| (self.on_ramp(log_time.exp()).pressure / pressure).ln();
        let [early, late] = [-30.0, 30.0].map(|shift| self.ramp_end.ln() + shift);
        search::root((early, gap(early)), (late, gap(late)), 1e-8, gap).exp()
    }

    fn within_ramp(self, time: f64) -> Filled {
        let storage = self.well.compliance + self.capacity;
        let pumped = self.supply.pumped_by(time);
        let rate = self.supply.rate_at(time);
        if !self.well.holds_back() {
            let pressure = pumped / storage;
            return Filled { pressure, pressure_rate: rate / storage, loss: 0.0, loss_rate: 0.0 };
        }
        let (loss, summed_inflow) = self.integrate(time);
        // The share of the supply that the well still holds. While that is nearly all, the difference is
        // round-off and the sum is right. Later, the sum has missed the first quick rise.
        let supplied = pumped * self.capacity / storage;
        let held = (self.well.compliance * loss / pumped).min(1.0);
        let admitted = held * summed_inflow + (1.0 - held).powi(2) * supplied;
        let pressure = admitted / self.capacity;
        let inflow = self.well.inflow_at(loss);
        let pressure_rate = inflow / self.capacity;
        Filled {
            pressure,
            pressure_rate,
            // The well holds all that the notch does not, to round-off.
            loss: (pumped - storage * pressure) / self.well.compliance,
            loss_rate: (rate - inflow) / self.well.compliance - pressure_rate,
        }
    }

    /// `L` by backward differences of second order, and `∫ q dt` by Simpson's rule.
    fn integrate(self, time: f64) -> (f64, f64) {
        let share = self.capacity / (self.well.compliance + self.capacity);
        let step = time / f64::from(STEPS);
        let mut before = 0.0;
        let mut loss = 0.0;
        let mut sum = 0.0;
        for node in 1..=STEPS {
            // dL/dt = weight · L − past.
            let (weight, past) = if node == 1 {
                (1.0 / step, 0.0)
            } else {
                (1.5 / step, (2.0 * loss - 0.5 * before) / step)
            };
            // The first step takes the mean rate, so that it too is exact while the well holds everything.
            let moment = if node == 1 { 0.5 * step } else { step * f64::from(node) };
            let supply = share * (self.supply.rate_at(moment) + self.well.compliance * past);
            before = loss;
            loss = self.well.entry(supply, share * weight).loss;
            let simpson = if node == STEPS { 1.0 } else { f64::from(2 + 2 * (node % 2)) };
            sum += simpson * self.well.inflow_at(loss);
        }
        (loss, sum * step / 3.0)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Well;
    use super::*;
    use crate::model::pump::Segment;

    /// With `U = C = 1`, `L = 2q` and `Q = t`, the loss is `t − 1 + e^−t`.
    #[test]
    fn a_linear_loss_follows_its_closed_form() {
        let well = Well { compliance: 1.0, first_loss: 2.0, exponent: 1.0, first_rate: 1.0 };
        let mut supply = Segment::steady(0.0);
        supply.slope = 1.0;
        let filling = Filling { well, capacity: 1.0, supply, ramp_end: 1e4 };
        for time in [1e-2, 0.3, 2.0, 10.0, 1e3] {
            let loss = time + f64::exp_m1(-time);
            let filled = filling.at(time);
            assert!((filled.loss / loss - 1.0).abs() < 1e-3, "{time}");
            assert!((2.0 * filled.pressure / (0.5 * time * time - loss) - 1.0).abs() < 1e-3);
            assert!((filling.time_at(filled.pressure) / time - 1.0).abs() < 1e-6);
        }
    }
}
