//! A well that fills a notch which has not yet grown, and so takes a fixed volume `C` per pressure.
//!
//! Under a steady pump the inflow rises to `q∞ = Q C/(U + C)`, and the loss to that of `q∞`. With `y` the loss over that one,
//!
//! `T dy/dt = 1 − y^(1/β)`,   `T = U loss(q∞)/Q`,   `p_inlet = Q (t − T y)/(U + C)`.

use super::Well;
use crate::model::pump::Segment;
use crate::numerics::search;

/// The range of `ln s`, where `s = −ln(1 − y)`. Beyond its end, `y` is 1 to round-off.
const FIRST_STAGE: f64 = -200.0;
const LAST_STAGE: f64 = 3.6;

#[derive(Clone, Copy)]
pub struct Filling {
    pub well: Well,
    /// `C`.
    pub capacity: f64,
    /// The pump's first segment, and when that ends if it is a ramp.
    pub supply: Segment,
    pub ramp_end: f64,
}

/// The well and the notch at one time.
pub struct Filled {
    /// The net pressure in the notch.
    pub pressure: f64,
    /// Its derivative in time.
    pub pressure_rate: f64,
    /// The entry loss, and its derivative in time, if the well [holds back](Well::holds_back); or else 0.
    pub loss: f64,
    pub loss_rate: f64,
}

/// How far the filling has come.
struct Stage {
    /// `y`.
    share: f64,
    /// `t/T − y`, formed without that subtraction, which would lose it early on.
    admitted: f64,
}

impl Filling {
    pub fn at(self, time: f64) -> Filled {
        if self.supply.slope != 0.0 {
            return self.on_ramp(time);
        }
        let Well { compliance, exponent, .. } = self.well;
        let pace = self.supply.rate / (compliance + self.capacity);
        if !self.well.holds_back() {
            return Filled {
                pressure: pace * time,
                pressure_rate: pace,
                loss: 0.0,
                loss_rate: 0.0,
            };
        }
        let delay = self.delay();
        let elapsed = time / delay;
        let stage = self
            .find_stage(|stage| (stage.share + stage.admitted) / elapsed)
            .unwrap_or(Stage { share: 1.0, admitted: elapsed - 1.0 });
        let last_loss = self.well.loss_at(pace * self.capacity);
        let flow_share = stage.share.powf(exponent.recip());
        Filled {
            pressure: pace * delay * stage.admitted,
            pressure_rate: pace * flow_share,
            loss: last_loss * stage.share,
            loss_rate: last_loss * (1.0 - flow_share) / delay,
        }
    }

    /// `d ln p / d ln t` in the notch, which is 1 unless the pump ramps or the well holds fluid back.
    pub fn exponent_at(self, time: f64) -> f64 {
        let filled = self.at(time);
        filled.pressure_rate * time / filled.pressure
    }

    /// When the notch has this net `pressure`.
    pub fn time_at(self, pressure: f64) -> f64 {
        if self.supply.slope != 0.0 {
            return self.time_on_ramp(pressure);
        }
        let direct = (self.well.compliance + self.capacity) * pressure / self.supply.rate;
        if !self.well.holds_back() {
            return direct;
        }
        let delay = self.delay();
        let stage = self.find_stage(|stage| stage.admitted * delay / direct);
        direct + delay * stage.map_or(1.0, |stage| stage.share)
    }

    /// `T`, by which the notch falls behind in the end.
    fn delay(self) -> f64 {
        let compliance = self.well.compliance;
        let last_inflow = self.supply.rate * self.capacity / (compliance + self.capacity);
        compliance * self.well.loss_at(last_inflow) / self.supply.rate
    }

    /// The stage at which a rising `ratio` is 1. `None` if the loss has settled by then.
    fn find_stage(self, ratio: impl Fn(&Stage) -> f64) -> Option<Stage> {
        let gap = |log_s: f64| ratio(&self.stage(log_s.exp())).ln();
        let at_last = gap(LAST_STAGE);
        if at_last.is_nan() || at_last <= 0.0 {
            return None;
        }
        let first = (FIRST_STAGE, gap(FIRST_STAGE));
        Some(self.stage(search::root(first, (LAST_STAGE, at_last), 1e-10, gap).exp()))
    }

    /// `t/T − y = ∫ y^m (1 − y)/(1 − y^m) ds` with `m = 1/β`, by Simpson's rule in `√s`.
    fn stage(self, s: f64) -> Stage {
        const INTERVALS: u32 = 48;
        let step = s.sqrt() / f64::from(INTERVALS);
        let mut sum = 0.0;
        for node in 1..=INTERVALS {
            let root = step * f64::from(node);
            let left = (-root * root).exp();
            let log_share =
                if left < 0.5 { (-left).ln_1p() } else { (-(-root * root).exp_m1()).ln() };
            let integrand = 2.0 * root * left / (-log_share / self.well.exponent).exp_m1();
            let weight = if node == INTERVALS { 1.0 } else { f64::from(2 + 2 * (node % 2)) };
            sum += weight * integrand;
        }
        Stage { share: -(-s).exp_m1(), admitted: sum * step / 3.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With `U = C = Q = 1` and `loss(q∞) = 1`, `T` is 1. Then `y` is `1 − e^−t` for `β = 1`, and `tanh t` for `β = 1/2`.
    #[test]
    fn the_loss_rises_as_its_closed_forms_do() {
        type Rise = fn(f64) -> f64;
        let exact: [(f64, Rise); 2] = [(1.0, |t| -(-t).exp_m1()), (0.5, f64::tanh)];
        for (exponent, share) in exact {
            let first_loss = 2f64.powf(exponent);
            let well = Well { compliance: 1.0, first_loss, exponent, first_rate: 1.0 };
            let filling = Filling {
                well,
                capacity: 1.0,
                supply: Segment::steady(1.0),
                ramp_end: f64::INFINITY,
            };
            for time in [1e-3, 0.3, 2.0, 10.0, 1e3] {
                let filled = filling.at(time);
                assert!((filled.loss / share(time) - 1.0).abs() < 1e-5, "{exponent} {time}");
                assert!((2.0 * filled.pressure / (time - share(time)) - 1.0).abs() < 1e-4);
                assert!((filling.time_at(filled.pressure) / time - 1.0).abs() < 1e-8);
            }
        }
    }
}
