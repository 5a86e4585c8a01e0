//! Walls that close again. The tip never recedes: it is held, and the rock behind it remembers the
//! openings `w_m` that it had then. Where `w < w_m`, the traction is
//!
//! `σ(w_m) w/w_m − S (w_on/w − 1)²`, with the second term only where `w < w_on = min(w_m, w_contact)`.
//!
//! The first term unloads along the secant, so the rock does not heal. The second is a joint's
//! closure law, squared so that it starts smoothly. It keeps the opening positive.

use crate::numerics::monotone::{Node, Spline};
use crate::numerics::simd::vectorised;

#[derive(Clone, Copy)]
pub struct Contact {
    /// `w_contact`.
    pub opening: f64,
    /// `S`, the stress that halves the opening.
    pub stress: f64,
}

impl Contact {
    /// The contact stress at `width` of walls that touch at `onset`, and its derivative in `width`.
    #[inline(always)]
    pub fn stress(self, width: f64, onset: f64) -> (f64, f64) {
        let inverse = width.recip();
        let excess = if width < onset { onset * inverse - 1.0 } else { 0.0 };
        let by_width = if width < onset { -(excess + 1.0) * inverse } else { 0.0 };
        (self.stress * excess * excess, 2.0 * self.stress * excess * by_width)
    }

    /// `∫ τ dw − τ w/2` of its traction `τ`. The rate of that is the contact's term in the energy balance.
    pub fn energy(self, width: f64, onset: f64) -> f64 {
        if width >= onset {
            return 0.0;
        }
        let work = onset * onset / width + 2.0 * onset * (width / onset).ln() - width;
        self.stress * work + 0.5 * self.stress(width, onset).0 * width
    }

    /// The share of Carter's rate that a wall under a contact `stress` still loses, and its derivative.
    /// It is none once the contact bears all of the confinement. Without it the pressure in a closed
    /// fracture would fall without bound.
    #[inline]
    pub fn leaking_share(self, stress: f64, confinement: f64) -> (f64, f64) {
        /// With no confinement, leak-off ends at this share of `S`.
        const LEAST: f64 = 0.01;
        /// The corner is rounded over this share of that stress. Cells by a held tip rest on it, and
        /// Newton's method would cycle between the sides of a sharp one.
        const ROUNDING: f64 = 1e-3;
        let limit = confinement.max(LEAST * self.stress);
        let share = 1.0 - stress / limit;
        if share.abs() < 30.0 * ROUNDING {
            let odds = (share / ROUNDING).exp();
            return (ROUNDING * odds.ln_1p(), -odds / ((1.0 + odds) * limit));
        }
        if share > 0.0 { (share, -1.0 / limit) } else { (0.0, 0.0) }
    }
}

/// What the rock remembers of the tip that was last held.
pub struct Memory {
    /// `ℓ − a₀` of that tip.
    pub growth: f64,
    /// `w_m` at the inlet, or at the notch's mouth.
    pub mouth_width: f64,
    /// `w_m` elsewhere.
    pub widths: WidthCurve,
}

/// An opening as a function of the distance behind a cohesive tip.
pub struct WidthCurve {
    /// `ln w` over the logarithm of the distance.
    spline: Spline,
}

impl WidthCurve {
    /// From openings at increasing `distances`. Nearer to the tip, a cohesive crack opens as `d^(3/2)`.
    pub fn through(distances: &[f64], widths: &[f64]) -> Self {
        let mut nodes: Vec<Node> =
            distances.iter().zip(widths).map(|(d, w)| (d.ln(), w.ln())).collect();
        nodes.dedup_by(|next, kept| next.0 < kept.0 + 1e-9);
        let (log_distance, log_width) = nodes[0];
        nodes.splice(..0, [200.0, 1.0].map(|gap| (log_distance - gap, log_width - 1.5 * gap)));
        Self { spline: Spline::new(&nodes) }
    }

    /// Sets `out` to the openings at `distances` behind a tip that has since moved on by `advance`.
    pub fn sample(&self, distances: &[f64], advance: f64, out: &mut [f64]) {
        vectorised!(|math| {
            for (out, distance) in out.iter_mut().zip(distances) {
                *out = math.ln((distance - advance).max(1e-300));
            }
        });
        self.spline.along(out);
        vectorised!(|math| {
            for out in out.iter_mut() {
                *out = math.exp(*out);
            }
        });
    }
}
