//! The map of a fracture that has come to rest for good. With `r² = d/b` for a growth `b`, it is
//!
//! `asinh(r √(b/0.4)) + 8 r`,
//!
//! plus the inner end's own term. The first term keeps a few cells in the cohesive zone. Most are in the body,
//! which the line of contact crosses.

use super::{Distances, InnerEnd, Map, Sloped};
use crate::lag_floor::COHESIVE_SIZE;
use crate::numerics::elementary::Math;

const BODY_WEIGHT: f64 = 8.0;

/// The inner end's `u` is `z²`.
#[derive(Clone, Copy)]
pub struct StillMap<End> {
    pub growth: f64,
    pub inner_end: End,
}

impl<End: InnerEnd> StillMap<End> {
    /// `dd` per cell at the inner end, if there are this many `cells`.
    pub fn last_spacing(self, cells: usize) -> f64 {
        let at_end = self.evaluate(Math::BASELINE, self.end());
        let by_log = 2.0 * self.growth * self.inner_end.stretch(self.inner_end.end()).slope;
        by_log * at_end.value / (cells as f64 * at_end.slope)
    }

    #[inline(always)]
    pub fn distances(self, z: f64) -> Distances {
        Distances {
            outer: self.growth * self.inner_end.stretch(z * z).value,
            inner: self.growth * self.inner_end.remainder(z * z),
        }
    }
}

impl<End: InnerEnd> Map for StillMap<End> {
    #[inline(always)]
    fn evaluate(self, math: Math, z: f64) -> Sloped {
        let stretch = self.inner_end.stretch(z * z);
        let crowding = self.inner_end.crowding(math, z * z);
        let r = stretch.value.sqrt();
        let zones = self.growth / COHESIVE_SIZE;
        let by_r = (zones / (1.0 + zones * stretch.value)).sqrt() + BODY_WEIGHT;
        Sloped {
            value: math.asinh_of_root(zones * stretch.value) + BODY_WEIGHT * r + crowding.value,
            slope: by_r * stretch.slope / r + 2.0 * crowding.slope,
        }
    }

    fn end(self) -> f64 {
        self.inner_end.end().sqrt()
    }
}
