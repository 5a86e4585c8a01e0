//! The map of a growing fracture with no lag: `2 asinh(1000 z) + 8 d/ℓ`, where `d/ℓ = z²`. At a singular inlet
//! `x/ℓ = (1 − z²)²` instead, and the map gains `6 z²`.

use super::{Distances, Map, Sloped};
use crate::numerics::elementary::Math;

#[derive(Clone, Copy)]
pub struct ZeroLagMap {
    pub has_singular_inlet: bool,
}

impl ZeroLagMap {
    /// In a fracture of this `length`.
    #[inline(always)]
    pub fn distances(self, length: f64, z: f64) -> Distances {
        let square = z * z;
        if self.has_singular_inlet {
            Distances {
                outer: length * (square * (2.0 - square)),
                inner: length * ((1.0 - square) * (1.0 - square)),
            }
        } else {
            Distances { outer: length * square, inner: length * (1.0 - square) }
        }
    }
}

impl Map for ZeroLagMap {
    #[inline(always)]
    fn evaluate(self, math: Math, z: f64) -> Sloped {
        let square = z * z;
        let body = if self.has_singular_inlet {
            // It is held beyond the end, so that the map goes on rising for Newton's method.
            let held = square.min(1.0);
            Sloped {
                value: 8.0 * held * (2.0 - held) + 6.0 * square,
                slope: 32.0 * held * (1.0 - held) + 12.0 * square,
            }
        } else {
            Sloped { value: 8.0 * square, slope: 16.0 * square }
        };
        let stretched = 1000.0 * z;
        let root = (1.0 + stretched * stretched).sqrt();
        Sloped {
            value: 2.0 * math.ln(stretched + root) + body.value,
            slope: 2.0 * stretched / root + body.slope,
        }
    }

    fn end(self) -> f64 {
        1.0
    }
}
