//! What a hole of radius `a` adds to the load at `x`, from a unit step in opening at `c a` and its mirror image.
//! With `r = a²/x²`, `g = c² − 1` and `q = r/(c² − r)`, it is
//!
//! `[c⁴ q + g (3 − c²) q² − 4 g² q³ − g r] / (2π c a)`.

use crate::numerics::elementary::Math;
use crate::numerics::simd::{LANES, lanes, lanewise};
use std::f64::consts::PI;

#[derive(Clone, Copy, Default)]
pub struct StepLoad {
    /// `c²`.
    square: f64,
    /// The factors of `q`, `q²` and `q³`; and that of `r`.
    of_powers: [f64; 3],
    of_reach: f64,
}

impl StepLoad {
    #[inline(always)]
    pub fn new(radius: f64, place: f64, step: f64) -> Self {
        let (square, scale) = ((place * radius.recip()).powi(2), step / (2.0 * PI * place));
        let g = square - 1.0;
        let of_powers = [square * square, g * (3.0 - square), -4.0 * g * g];
        Self { square, of_powers: of_powers.map(|factor| scale * factor), of_reach: -scale * g }
    }

    /// Adds it where `r` is each of `reaches`.
    #[inline(always)]
    pub fn add(self, math: Math, reaches: &[f64], out: &mut [f64]) {
        for (out, &r) in out.iter_mut().zip(reaches) {
            *out = self.add_powers(math, r / (self.square - r), *out + self.of_reach * r);
        }
    }

    /// The same for an even number of `steps`. Each two share a division, which is made a round early
    /// so that nothing waits for it.
    #[inline(always)]
    pub fn add_all(steps: &[Self], math: Math, reaches: &[f64], out: &mut [f64]) {
        let (pairs, of_reach) =
            (steps.as_chunks::<2>().0, steps.iter().map(|step| step.of_reach).sum());
        for (out, r) in
            out.as_chunks_mut::<LANES>().0.iter_mut().zip(reaches.as_chunks::<LANES>().0)
        {
            let (mut sum, mut shared) =
                (lanes!(|i| math.mul_add(of_reach, r[i], out[i])), Self::divide(&pairs[0], r));
            for (index, [first, second]) in pairs.iter().enumerate() {
                lanewise();
                let next = Self::divide(&pairs[(index + 1).min(pairs.len() - 1)], r);
                sum =
                    lanes!(|i| first.add_powers(math, shared[i] * (second.square - r[i]), sum[i]));
                sum =
                    lanes!(|i| second.add_powers(math, shared[i] * (first.square - r[i]), sum[i]));
                shared = next;
            }
            *out = sum;
        }
    }

    #[inline(always)]
    fn divide([first, second]: &[Self; 2], r: &[f64; LANES]) -> [f64; LANES] {
        lanes!(|i| r[i] / ((first.square - r[i]) * (second.square - r[i])))
    }

    #[inline(always)]
    fn add_powers(self, math: Math, q: f64, sum: f64) -> f64 {
        math.mul_add(q, math.polynomial(q, self.of_powers), sum)
    }
}
