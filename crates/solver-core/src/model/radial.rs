//! The penny-shaped fracture.

use super::shape::{Rim, Shape, Stresses, on_circle};
use crate::kernel::{Operator, Ring};
use crate::numerics::elliptic;
use crate::numerics::simd::vectorised;
use scalings::Geometry;
use std::f64::consts::{LN_2, PI, TAU};

pub struct Radial;

impl Shape for Radial {
    fn geometry(&self) -> Geometry {
        Geometry::Radial
    }

    fn rim(&self) -> Rim {
        Rim { constant: 0.0, slope: TAU }
    }

    fn operator(&self) -> Box<dyn Operator> {
        Box::new(Ring::default())
    }

    fn paths(&self, flow_index: f64, inner: &[f64], span: &[f64], out: &mut [f64]) {
        let (power, scale) = (1.0 - flow_index, TAU.powf(-flow_index));
        vectorised!(|math| {
            for ((out, inner), span) in out.iter_mut().zip(inner).zip(span) {
                *out = scale * math.ln_1p(span / inner);
            }
            if power != 0.0 {
                for (out, &inner) in out.iter_mut().zip(inner) {
                    *out = scale / power
                        * math.exp(power * math.ln(inner))
                        * math.exp_m1(power / scale * *out);
                }
            }
        });
    }

    /// `(1/4π) [E(m)/(a − x) + K(m)/(a + x)]`, with `1 − m = ((a − x)/(a + x))²`.
    fn step_load(&self, x: f64, a: f64) -> f64 {
        let (first, second) = elliptic::complete(((a - x) / (a + x)).powi(2));
        (second / (a - x) + first / (a + x)) / (4.0 * PI)
    }

    /// `(ln 2)/2` of `K`.
    fn missed_load(&self, x: f64, a: f64) -> f64 {
        LN_2 / (8.0 * PI * (a + x))
    }

    /// With `I(n, m) = ∫ J₁(ka) Jₙ(kr) exp(−kz) kᵐ dk` and `c = −a/4`: `σ_zz = c (I₀₁ + z I₀₂)`,
    /// `σ_rz = c z I₁₂` and `σ_rr = c (I₀₁ − z I₀₂ − ((1 − 2ν) I₁₀ − z I₁₁)/r)`.
    fn step_stresses(&self, a: f64, [r, z]: [f64; 2], poisson_ratio: f64) -> Stresses {
        const SHIFT: f64 = 2e-5;
        // `I₀₁`, `I₁₁` and `I₁₀`; and `I(n, 2) = −∂I(n, 1)/∂z`.
        let integrals = |z: f64| {
            let (far, near) = ((a + r).powi(2) + z * z, (a - r).powi(2) + z * z);
            let ((first, second), root) = (elliptic::complete(near / far), far.sqrt());
            [
                (first + second * (a * a - r * r - z * z) / near) / (PI * a * root),
                z * (second * (a * a + r * r + z * z) / near - first) / (PI * a * r * root),
                root * ((1.0 - 2.0 * a * r / far) * first - second) / (PI * a * r),
            ]
        };
        let [below, above] = [z - SHIFT, z + SHIFT].map(integrals);
        let [i01, i11, i10] = [0, 1, 2].map(|k| 0.5 * (below[k] + above[k]));
        let [i02, i12] = [0, 1].map(|k| (below[k] - above[k]) / (2.0 * SHIFT));
        let hoop = ((1.0 - 2.0 * poisson_ratio) * i10 - z * i11) / r;
        let c = -0.25 * a;
        Stresses {
            along: c * (i01 - z * i02 - hoop),
            across: c * (i01 + z * i02),
            shear: c * z * i12,
        }
    }

    /// `(2/√(πℓ)) ∫ x dx / √(ℓ² − x²)`.
    fn stress_intensities(&self, length: f64, tip_distances: &mut [f64]) {
        for value in tip_distances {
            *value = (*value * (8.0 / PI - 4.0 / (PI * length) * *value)).sqrt();
        }
    }

    /// `(8/π) ∫ acos(x/ℓ) dx`.
    fn centre_openings(&self, positions: &[f64], tip_distances: &[f64], out: &mut [f64]) {
        vectorised!(|math| {
            for ((out, &x), &d) in out.iter_mut().zip(positions).zip(tip_distances) {
                let (height, angle) = on_circle(math, x, d);
                *out = 8.0 / PI * x * (angle + x / (x + d + height));
            }
        });
    }
}
