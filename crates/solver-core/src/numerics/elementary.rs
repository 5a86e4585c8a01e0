//! Elementary functions that vectorise.
//!
//! The standard library's `ln` and `exp` are calls, which stop a loop from vectorising, and
//! `pulp` has none. These have no branches and are good to a few units in the last place.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

const TWO_TO_52: f64 = (1u64 << 52) as f64;
/// Added to the bits of `x = 2^k m`, this leaves `k` in the exponent for `m` in `[1/√2, √2)`.
const CENTRING: u64 = 1f64.to_bits() - FRAC_1_SQRT_2.to_bits();

/// Arithmetic for one kind of processor. Where that has no fused multiply-add, `mul_add` is a call
/// to a slow emulation. Once inlined, the choice costs nothing.
#[derive(Clone, Copy)]
pub struct Math {
    is_fused: bool,
}

impl Math {
    /// For any code outside [`vectorised`](super::simd::vectorised), too.
    pub const BASELINE: Self = Self { is_fused: false };
    pub(super) const FUSED: Self = Self { is_fused: true };

    /// `a b + c`.
    #[inline(always)]
    pub fn mul_add(self, a: f64, b: f64, c: f64) -> f64 {
        if self.is_fused { a.mul_add(b, c) } else { a * b + c }
    }

    /// The same in single precision.
    #[inline(always)]
    pub fn mul_add_single(self, a: f32, b: f32, c: f32) -> f32 {
        if self.is_fused { a.mul_add(b, c) } else { a * b + c }
    }

    /// The logarithm of a positive, normal number.
    #[inline(always)]
    pub fn ln(self, x: f64) -> f64 {
        self.finish_ln(x, self.reduce_for_ln(x))
    }

    /// The first half of [`Self::ln`]: the `s` of `ln m = 2 atanh s`.
    #[inline(always)]
    pub fn reduce_for_ln(self, x: f64) -> f64 {
        let fraction = x.to_bits().wrapping_add(CENTRING) & ((1 << 52) - 1);
        let m = f64::from_bits(fraction + FRAC_1_SQRT_2.to_bits());
        (m - 1.0) / (m + 1.0)
    }

    #[inline(always)]
    pub fn finish_ln(self, x: f64, s: f64) -> f64 {
        let exponent = x.to_bits().wrapping_add(CENTRING) >> 52;
        let k = f64::from_bits(TWO_TO_52.to_bits() | exponent) - (TWO_TO_52 + 1023.0);
        let z = s * s;
        let z2 = z * z;
        let even = self.polynomial(z2, [1.0, 1.0 / 5.0, 1.0 / 9.0, 1.0 / 13.0, 1.0 / 17.0]);
        let odd = self.polynomial(z2, [1.0 / 3.0, 1.0 / 7.0, 1.0 / 11.0, 1.0 / 15.0, 1.0 / 19.0]);
        self.mul_add(k, LN_2, 2.0 * s * self.mul_add(z, odd, even))
    }

    /// The exponential, with its argument held to ±700.
    #[inline(always)]
    pub fn exp(self, x: f64) -> f64 {
        // x = k ln 2 + r. Adding ROUND leaves k in the low bits; ln 2 is split so that k ln 2 is exact.
        const ROUND: f64 = 1.5 * TWO_TO_52;
        const LN_2_HIGH: f64 = 0.693_145_751_953_125;
        const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;
        let x = x.clamp(-700.0, 700.0);
        let rounded = x * LOG2_E + ROUND;
        let k = rounded - ROUND;
        let r = x - k * LN_2_HIGH - k * LN_2_LOW;
        let z = r * r;
        let cosh = self.polynomial(
            z,
            [
                1.0,
                1.0 / 2.0,
                1.0 / 24.0,
                1.0 / 720.0,
                1.0 / 40_320.0,
                1.0 / 3_628_800.0,
                1.0 / 479_001_600.0,
            ],
        );
        let sinh = self.polynomial(
            z,
            [1.0, 1.0 / 6.0, 1.0 / 120.0, 1.0 / 5_040.0, 1.0 / 362_880.0, 1.0 / 39_916_800.0],
        );
        self.mul_add(r, sinh, cosh) * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
    }

    /// The arcsine of up to `1/√2`, to 1e-13 of itself: twice the arctangent of the half angle.
    #[inline(always)]
    pub fn asin(self, x: f64) -> f64 {
        let tangent = x / (1.0 + (1.0 - x * x).sqrt());
        2.0 * tangent
            * self.polynomial::<15>(
                -tangent * tangent,
                std::array::from_fn(|k| 1.0 / (2 * k + 1) as f64),
            )
    }

    /// Horner's rule, with the constant term first.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, x: f64, terms: [f64; N]) -> f64 {
        let mut sum = terms[N - 1];
        for k in (0..N - 1).rev() {
            sum = self.mul_add(sum, x, terms[k]);
        }
        sum
    }

    /// `ln(1 + x)`, to 1e-12 of itself however small.
    #[inline(always)]
    pub fn ln_1p(self, x: f64) -> f64 {
        if x.abs() < 1e-4 { x * (1.0 - x * (0.5 - x / 3.0)) } else { self.ln(1.0 + x) }
    }

    /// `asinh √x`, to the round-off of 1.
    #[inline(always)]
    pub fn asinh_of_root(self, x: f64) -> f64 {
        self.ln(x.sqrt() + (1.0 + x).sqrt())
    }

    /// `eˣ − 1`, to 1e-12 of itself however small.
    #[inline(always)]
    pub fn exp_m1(self, x: f64) -> f64 {
        if x.abs() < 1e-4 { x * (1.0 + x * (0.5 + x / 6.0)) } else { self.exp(x) - 1.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_match_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(3);
        for math in [Math::BASELINE, Math::FUSED] {
            for scale in [1e-6, 1.0, 690.0] {
                for _ in 0..10_000 {
                    let x = scale * (2.0 * rng.f64() - 1.0);
                    assert!((math.exp(x) / x.exp() - 1.0).abs() < 1e-15, "exp {x}");
                    assert!((math.ln(x.exp()) / x.exp().ln() - 1.0).abs() < 1e-15, "ln at {x}");
                }
            }
            for x in [1e-9, 0.1, 0.5, FRAC_1_SQRT_2] {
                assert!((math.asin(x) / x.asin() - 1.0).abs() < 1e-13, "asin {x}");
                assert!(
                    (math.asinh_of_root(1e6 * x * x) - (1e3 * x).asinh()).abs() < 1e-14,
                    "asinh {x}"
                );
            }
        }
    }
}
