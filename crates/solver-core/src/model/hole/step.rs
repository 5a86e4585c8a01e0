//! What a hole of radius `a` adds to the load at `x`, from a unit step in opening at `c a` and its mirror image.
//! With `r = a²/x²`, `g = c² − 1` and `q = r/(c² − r)`, it is
//!
//! `[c² q + (3 − r) g q² − 4 g² q³] / (2π c a)`.

use crate::numerics::elementary::Math;
use crate::numerics::simd::{LANES, lanes, lanewise};
use std::f64::consts::PI;

#[derive(Clone, Copy, Default)]
pub struct StepLoad {
    /// `c²`.
    square: f64,
    /// Of `q`, `(3 − r) q²` and `q³`.
    factors: [f64; 3],
}

impl StepLoad {
    #[inline(always)]
    pub fn new(radius: f64, place: f64, step: f64) -> Self {
        let (square, scale) = ((place * radius.recip()).powi(2), step / (2.0 * PI * place));
        let g = square - 1.0;
        Self { square, factors: [square, g, -4.0 * g * g].map(|factor| scale * factor) }
    }

    /// Adds it where `r` is each of `reaches`.
    #[inline(always)]
    pub fn add(self, math: Math, reaches: &[f64], out: &mut [f64]) {
        for (out, &r) in out.iter_mut().zip(reaches) {
            *out = self.added(math, *out, r, r / (self.square - r));
        }
    }

    /// The same for an even number of `steps`. Each two share a division, which is made a round early
    /// so that nothing waits for it.
    #[inline(always)]
    pub fn add_all(steps: &[Self], math: Math, reaches: &[f64], out: &mut [f64]) {
        let (pairs, blocks) = (steps.as_chunks::<2>().0, reaches.as_chunks::<LANES>().0);
        for (out, &r) in out.as_chunks_mut::<LANES>().0.iter_mut().zip(blocks) {
            let (mut sum, mut shared) = (*out, Self::divide(&pairs[0], r));
            for (index, [one, other]) in pairs.iter().enumerate() {
                lanewise();
                let next = Self::divide(&pairs[(index + 1).min(pairs.len() - 1)], r);
                sum = lanes!(|i| one.added(math, sum[i], r[i], shared[i] * (other.square - r[i])));
                sum = lanes!(|i| other.added(math, sum[i], r[i], shared[i] * (one.square - r[i])));
                shared = next;
            }
            *out = sum;
        }
    }

    #[inline(always)]
    fn divide([one, other]: &[Self; 2], r: [f64; LANES]) -> [f64; LANES] {
        lanes!(|i| r[i] / ((one.square - r[i]) * (other.square - r[i])))
    }

    #[inline(always)]
    fn added(self, math: Math, sum: f64, r: f64, q: f64) -> f64 {
        let [first, second, third] = self.factors;
        math.mul_add(q, math.polynomial(q, [first, (3.0 - r) * second, third]), sum)
    }
}
