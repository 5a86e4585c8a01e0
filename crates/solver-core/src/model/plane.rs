//! Plane strain: two symmetric wings, per unit height.

use super::shape::{Rim, Shape, Stresses, on_circle};
use crate::kernel::{Operator, Straight};
use crate::numerics::simd::vectorised;
use scalings::Geometry;
use std::f64::consts::PI;

pub struct Plane;

impl Shape for Plane {
    fn geometry(&self) -> Geometry {
        Geometry::PlaneStrain
    }

    fn rim(&self) -> Rim {
        Rim { constant: 2.0, slope: 0.0 }
    }

    fn operator(&self) -> Box<dyn Operator> {
        Box::new(Straight)
    }

    fn paths(&self, flow_index: f64, _: &[f64], span: &[f64], out: &mut [f64]) {
        let per_span = (-flow_index).exp2();
        out.iter_mut().zip(span).for_each(|(out, span)| *out = per_span * span);
    }

    /// `(1/4π) [1/(a − x) + 1/(a + x)]`: the step, and its mirror image.
    fn step_load(&self, x: f64, a: f64) -> f64 {
        (1.0 / (a - x) + 1.0 / (a + x)) / (4.0 * PI)
    }

    /// With `z = x + iy` and `Z = −[1/(a − z) + 1/(a + z)]/4π`: `σ_xx, σ_yy = Re Z ∓ y Im Z′`, and
    /// `σ_xy = −y Re Z′`.
    fn step_stresses(&self, a: f64, [x, y]: [f64; 2], _: f64) -> Stresses {
        let z = faer::c64::new(x, y);
        let (near, far, scale) = ((a - z).inv(), (a + z).inv(), -0.25 / PI);
        let (value, slope) = (scale * (near + far), scale * (near * near - far * far));
        Stresses {
            along: value.re - y * slope.im,
            across: value.re + y * slope.im,
            shear: -y * slope.re,
        }
    }

    /// `2 √(ℓ/π) ∫ dx / √(ℓ² − x²)`.
    fn stress_intensities(&self, length: f64, tip_distances: &mut [f64]) {
        let (scale, per_width) = (4.0 * (length / PI).sqrt(), 0.5 / length);
        vectorised!(|math| {
            for value in tip_distances.iter_mut() {
                *value = scale * math.asin((*value * per_width).sqrt());
            }
        });
    }

    /// `(8/π) ∫ acosh(ℓ/x) dx`.
    fn centre_openings(&self, positions: &[f64], tip_distances: &[f64], out: &mut [f64]) {
        vectorised!(|math| {
            for ((out, &x), &d) in out.iter_mut().zip(positions).zip(tip_distances) {
                let (height, angle) = on_circle(math, x, d);
                let inner = if x > 0.0 { x * math.ln_1p((height + d) / x) } else { 0.0 };
                *out = 8.0 / PI * (inner + (x + d) * (0.5 * PI - angle));
            }
        });
    }
}
