//! Plane strain: two symmetric wings, per unit height.

use super::elasticity::Points;
use super::shape::{Rim, Shape};
use crate::numerics::simd::vectorised;
use std::f64::consts::PI;

pub struct Plane;

impl Shape for Plane {
    fn rim(&self) -> Rim {
        Rim { constant: 2.0, slope: 0.0 }
    }

    fn paths(&self, flow_index: f64, _: &[f64], span: &[f64], out: &mut [f64]) {
        let per_span = (-flow_index).exp2();
        out.iter_mut().zip(span).for_each(|(out, span)| *out = per_span * span);
    }

    fn kernel_factors(&self, _: &Points, _: &Points, _: &mut [Vec<f64>; 2]) {}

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
    fn centre_opening(&self, position: f64, tip_distance: f64) -> f64 {
        let (length, height) =
            (position + tip_distance, (tip_distance * (2.0 * position + tip_distance)).sqrt());
        let inner = if position > 0.0 { position * (height / position).asinh() } else { 0.0 };
        8.0 / PI * (inner + length * position.atan2(height))
    }
}
