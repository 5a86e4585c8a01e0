//! Run-time choice of vector instructions, and elementary functions that vectorise.
//!
//! The standard library's `ln` and `exp` are calls, which stop a loop from vectorising, and
//! `pulp` has none. These have no branches and are good to a few units in the last place.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::sync::atomic::AtomicBool;

/// Values handled together: one AVX-512 register, or two of AVX2.
pub const LANES: usize = 8;

/// Runs a block compiled for the widest vector unit of this processor. Only what is inlined
/// into the block gains, hence the `#[inline(always)]` on functions called from one.
macro_rules! vectorised {
    ($body:block) => {
        $crate::numerics::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// Given a closure, `pulp` calls it through `FnOnce`, whose shim is not always inlined and then
/// gets none of the wide instructions. This calls the closure's own body.
#[inline(always)]
pub fn dispatch<T>(body: impl FnMut() -> T) -> T {
    struct Body<F>(F);
    impl<T, F: FnMut() -> T> pulp::WithSimd for Body<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _: S) -> T {
            (self.0)()
        }
    }
    vector_unit().dispatch(Body(body))
}

/// Set by a benchmark, to time the AVX2 path on a processor that has AVX-512.
pub static AVOIDS_AVX512: AtomicBool = AtomicBool::new(false);

#[inline(always)]
fn vector_unit() -> pulp::Arch {
    match pulp::Arch::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        pulp::Arch::V4(wide) if AVOIDS_AVX512.load(std::sync::atomic::Ordering::Relaxed) => {
            pulp::Arch::V3(*wide)
        }
        widest => widest,
    }
}

/// The name of the instructions in use.
pub fn vector_unit_name() -> &'static str {
    match vector_unit() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        pulp::Arch::V4(_) => "AVX-512",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        pulp::Arch::V3(_) => "AVX2",
        _ => "the baseline instructions",
    }
}

/// Marks a loop whose body already works on whole vectors. Left alone, the compiler may vectorise
/// across its rounds instead, with gathers that are ten times slower.
#[inline(always)]
pub fn lanewise() {
    std::hint::black_box(());
}

const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// The logarithm of a positive, normal number.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    finish_ln(x, reduce_for_ln(x))
}

/// Added to the bits of `x = 2^k m`, this leaves `k` in the exponent for `m` in `[1/√2, √2)`.
const CENTRING: u64 = 1f64.to_bits() - FRAC_1_SQRT_2.to_bits();

/// The first half of [`ln`]: the `s` of `ln m = 2 atanh s`.
#[inline(always)]
pub fn reduce_for_ln(x: f64) -> f64 {
    let fraction = x.to_bits().wrapping_add(CENTRING) & ((1 << 52) - 1);
    let m = f64::from_bits(fraction + FRAC_1_SQRT_2.to_bits());
    (m - 1.0) / (m + 1.0)
}

#[inline(always)]
pub fn finish_ln(x: f64, s: f64) -> f64 {
    let exponent = x.to_bits().wrapping_add(CENTRING) >> 52;
    let k = f64::from_bits(TWO_TO_52.to_bits() | exponent) - (TWO_TO_52 + 1023.0);
    let z = s * s;
    let z2 = z * z;
    let even = polynomial(z2, [1.0, 1.0 / 5.0, 1.0 / 9.0, 1.0 / 13.0, 1.0 / 17.0]);
    let odd = polynomial(z2, [1.0 / 3.0, 1.0 / 7.0, 1.0 / 11.0, 1.0 / 15.0, 1.0 / 19.0]);
    k.mul_add(LN_2, 2.0 * s * z.mul_add(odd, even))
}

/// The exponential, with its argument held to ±700.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // x = k ln 2 + r. Adding ROUND leaves k in the low bits; ln 2 is split so that k ln 2 is exact.
    const ROUND: f64 = 1.5 * TWO_TO_52;
    const LN_2_HIGH: f64 = 0.693_145_751_953_125;
    const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;
    let x = x.clamp(-700.0, 700.0);
    let rounded = x * LOG2_E + ROUND;
    let k = rounded - ROUND;
    let r = x - k * LN_2_HIGH - k * LN_2_LOW;
    let z = r * r;
    let cosh = polynomial(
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
    let sinh = polynomial(
        z,
        [1.0, 1.0 / 6.0, 1.0 / 120.0, 1.0 / 5_040.0, 1.0 / 362_880.0, 1.0 / 39_916_800.0],
    );
    r.mul_add(sinh, cosh) * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

/// The arcsine of up to `1/√2`, to 1e-13 of itself: twice the arctangent of the half angle.
#[inline(always)]
pub fn asin(x: f64) -> f64 {
    let tangent = x / (1.0 + (1.0 - x * x).sqrt());
    2.0 * tangent
        * polynomial::<15>(-tangent * tangent, std::array::from_fn(|k| 1.0 / (2 * k + 1) as f64))
}

/// Horner's rule, with the constant term first. Outside [`vectorised`], each step is a call.
#[inline(always)]
fn polynomial<const N: usize>(x: f64, terms: [f64; N]) -> f64 {
    let mut sum = terms[N - 1];
    for k in (0..N - 1).rev() {
        sum = sum.mul_add(x, terms[k]);
    }
    sum
}

/// `ln(1 + x)`, to 1e-12 of itself however small.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    if x.abs() < 1e-4 { x * (1.0 - x * (0.5 - x / 3.0)) } else { ln(1.0 + x) }
}

/// `eˣ − 1`, to 1e-12 of itself however small.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    if x.abs() < 1e-4 { x * (1.0 + x * (0.5 + x / 6.0)) } else { exp(x) - 1.0 }
}

/// `Σ a_i b_i`, summed in an order that does not depend on the processor.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// `y += factor · x`.
#[inline(always)]
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}

/// The largest magnitude; NaN if any value is.
#[inline(always)]
pub fn max_norm(values: &[f64]) -> f64 {
    // The bits of non-negative floats sort as the floats do, with NaN on top.
    f64::from_bits(values.iter().fold(0, |largest, value| value.abs().to_bits().max(largest)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn functions_match_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(3);
        for scale in [1e-6, 1.0, 690.0] {
            for _ in 0..10_000 {
                let x = scale * (2.0 * rng.f64() - 1.0);
                assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-15, "exp {x}");
                assert!((super::ln(x.exp()) / x.exp().ln() - 1.0).abs() < 1e-15, "ln at {x}");
            }
        }
        for x in [1e-9, 0.1, 0.5, super::FRAC_1_SQRT_2] {
            assert!((super::asin(x) / x.asin() - 1.0).abs() < 1e-13, "asin {x}");
        }
        assert!(super::max_norm(&[1.0, f64::NAN, -2.0]).is_nan());
    }
}
