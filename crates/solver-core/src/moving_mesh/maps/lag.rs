//! The map of the lag. With `r = √d` and `R = √(λ + ε)` it is
//!
//! `2 asinh(r/√δ) + ln((R + r)/(R − r)) + 6 r/√(r² + 0.4)`.
//!
//! That is odd in `r`, which second order needs. Its variable is `z = 2r/(R − r)`, which stays accurate at both ends.

use super::{Distances, Map, Sloped};
use crate::lag_floor::COHESIVE_SIZE;
use crate::numerics::elementary::Math;

#[derive(Clone, Copy)]
pub struct LagMap {
    lag: f64,
    /// `ε`.
    margin: f64,
    /// `R`.
    radius: f64,
    /// `δ`.
    tip_scale: f64,
    cohesive_weight: f64,
}

/// `ε` over the spacing at the front. Each search for it starts from the last one's result.
#[derive(Clone, Copy)]
pub struct Margin {
    ratio: f64,
    /// Where the last round of that search started.
    origin: f64,
}

impl Margin {
    pub const FIRST_GUESS: Self = Self { ratio: 1.0, origin: 1.0 };

    /// The one whose next search repeats the last round of this one's.
    pub fn rewound(self) -> Self {
        Self { ratio: self.origin, ..self }
    }
}

impl LagMap {
    /// The map whose spacing at the front is `spacing`, which second order needs too.
    #[inline(always)]
    pub fn matching(
        math: Math,
        lag: f64,
        is_cohesive: bool,
        cells: usize,
        spacing: f64,
        margin: &mut Margin,
    ) -> Option<Self> {
        let tip_density = if is_cohesive { 10.0 } else { 0.0 };
        let cohesive_weight = if is_cohesive { 6.0 } else { 0.0 };
        let tip_scale = 1.0 / (1.0 / lag + tip_density);
        let root = lag.sqrt();
        let with_margin = |margin: f64| Self {
            lag,
            margin,
            radius: (lag + margin).sqrt(),
            tip_scale,
            cohesive_weight,
        };
        let softened = lag + COHESIVE_SIZE;
        let other_slopes = 2.0 / (tip_scale + lag).sqrt()
            + cohesive_weight * COHESIVE_SIZE / (softened * softened.sqrt());
        for _ in 0..40 {
            // This is Newton's method on ln(own spacing / spacing), in ln ε.
            let map = with_margin(margin.ratio * spacing);
            let total = map.evaluate(math, map.end()).value;
            let slope = other_slopes + 2.0 * map.radius / map.margin;
            let mismatch = (2.0 * root * total / (cells as f64 * slope * spacing)).ln();
            let derivative = (2.0 * map.radius / map.margin - 1.0 / map.radius) / slope
                - root / (map.radius * total);
            let change = (-mismatch / derivative.max(0.02)).clamp(-1.0, 1.0);
            margin.origin = margin.ratio;
            margin.ratio *= math.exp(change);
            if change.abs() < 3e-3 {
                return Some(with_margin(margin.ratio * spacing));
            }
        }
        margin.ratio = Margin::FIRST_GUESS.ratio;
        None
    }

    #[inline(always)]
    pub fn distances(self, z: f64) -> Distances {
        let scale = (self.lag + self.margin) / ((z + 2.0) * (z + 2.0));
        Distances { outer: scale * z * z, inner: 4.0 * scale * (1.0 + z) - self.margin }
    }
}

impl Map for LagMap {
    #[inline(always)]
    fn evaluate(self, math: Math, z: f64) -> Sloped {
        let inverse = 1.0 / (z + 2.0);
        let r = self.radius * z * inverse;
        let near = (self.tip_scale + r * r).sqrt();
        let far = 1.0 / (COHESIVE_SIZE + r * r).sqrt();
        let by_r = 2.0 / near + self.cohesive_weight * COHESIVE_SIZE * far * far * far;
        let graded = math.ln((1.0 + z) * (r + near) * (r + near) * (1.0 / self.tip_scale));
        Sloped {
            value: graded + self.cohesive_weight * r * far,
            slope: z / (1.0 + z) + by_r * 2.0 * r * inverse,
        }
    }

    fn end(self) -> f64 {
        let root = self.lag.sqrt();
        2.0 * root * (self.radius + root) / self.margin
    }
}
