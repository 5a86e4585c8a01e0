//! The well, which lies between the pump and the inlet. It stores fluid at its own pressure `p_w`, and the
//! inflow `q` loses pressure on its way to the inlet:
//!
//! `U dp_w/dt = Q − q`,   `p_w − p_inlet = k (q/Q₀)^β`,
//!
//! where `Q₀` is the pump's first rate. A flow back into the well loses as much.

mod filling;
mod ramp;

use crate::{Case, LossSite};
pub use filling::Filling;

#[derive(Clone, Copy)]
pub struct Well {
    /// `U`, the volume that pump, lines and well store per pressure, before the loss.
    pub compliance: f64,
    /// `k`.
    first_loss: f64,
    /// `β`.
    exponent: f64,
    /// `Q₀`.
    first_rate: f64,
}

/// The entry loss at the end of a time step.
#[derive(Clone, Copy)]
pub struct Entry {
    /// `p_w − p_inlet`.
    pub loss: f64,
    /// The derivative of `p_w` in `p_inlet`.
    pub coupling: f64,
}

impl Entry {
    /// That of a well which is at the inlet's pressure.
    pub const FREE: Self = Self { loss: 0.0, coupling: 1.0 };
}

impl Well {
    pub fn new(case: &Case) -> Self {
        Self {
            compliance: match case.entry_loss_site {
                LossSite::Fracture => case.compliance_ratio,
                LossSite::Pipe => 0.0,
            },
            first_loss: case.entry_loss_ratio,
            exponent: case.entry_loss_exponent,
            first_rate: case.groups().rate(),
        }
    }

    /// Whether it holds fluid back behind its entry loss, so that its pressure has to be marched. Otherwise the loss
    /// follows from the pump's rate, and changes nothing in the fracture.
    pub fn holds_back(&self) -> bool {
        self.compliance > 0.0 && self.first_loss > 0.0
    }

    /// `p_w − p_inlet` of an `inflow`.
    pub fn loss_at(&self, inflow: f64) -> f64 {
        if self.first_loss == 0.0 {
            return 0.0;
        }
        (self.first_loss * (inflow / self.first_rate).abs().powf(self.exponent)).copysign(inflow)
    }

    /// The inflow that has this positive `loss`.
    fn inflow_at(&self, loss: f64) -> f64 {
        self.first_rate * (loss / self.first_loss).powf(self.exponent.recip())
    }

    /// `D_e = q (p_w − p_inlet)`, from that `loss`.
    pub fn dissipation(&self, loss: f64) -> f64 {
        if self.first_loss == 0.0 {
            return 0.0;
        }
        self.inflow_at(loss.abs()) * loss.abs()
    }

    /// Solves `q + U · rate_weight · loss(q) = supply`. That is the well's equation if `rate_weight` is the
    /// derivative of `dp_w/dt` in `p_w`, and `supply` is what the inflow would be with no loss in this step.
    pub fn entry(&self, supply: f64, rate_weight: f64) -> Entry {
        // With x = q/Q₀ it is x + a x^β = s. The logarithm of the left side is convex in ln x, so Newton's
        // method falls straight to the root from where either term alone is s.
        let a = self.compliance * rate_weight * self.first_loss / self.first_rate;
        let s = (supply / self.first_rate).abs().max(1e-100);
        let mut x = s.min((s / a).powf(self.exponent.recip()));
        let mut coupling = 1.0;
        for _ in 0..30 {
            let held_back = a * x.powf(self.exponent);
            let slope = x + self.exponent * held_back;
            let change = ((x + held_back) / s).ln() * (x + held_back) / slope;
            coupling = x / slope;
            x *= (-change).exp();
            if change.abs() < 1e-13 {
                break;
            }
        }
        Entry { loss: self.loss_at(self.first_rate * x.copysign(supply)), coupling }
    }
}
