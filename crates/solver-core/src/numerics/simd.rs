//! Run-time choice of vector instructions, and loops over slices that use them.

use super::elementary::Math;
use std::sync::atomic::{AtomicU8, Ordering};

/// Values handled together: one AVX-512 register, or two of AVX2.
pub const LANES: usize = 8;

/// Runs a block compiled for the widest vector unit of this processor, and can hand it that unit's
/// [`Math`]. Only what is inlined into the block gains, hence the `#[inline(always)]` on functions
/// called from one.
macro_rules! vectorised {
    (|$math:pat_param| $body:block) => {
        $crate::numerics::simd::dispatch(
            #[inline(always)]
            |$math: $crate::numerics::elementary::Math| $body,
        )
    };
    ($body:block) => {
        $crate::numerics::simd::vectorised!(|_| $body)
    };
}
pub(crate) use vectorised;

/// An array from an expression for each lane. `array::from_fn` takes a closure, which is not always
/// inlined, and then gets none of the wide instructions.
macro_rules! lanes {
    ($count:expr; |$lane:ident| $value:expr) => {{
        let mut values = [Default::default(); $count];
        for ($lane, value) in values.iter_mut().enumerate() {
            *value = $value;
        }
        values
    }};
    (|$lane:ident| $value:expr) => {{
        let values: [f64; $crate::numerics::simd::LANES] =
            $crate::numerics::simd::lanes!($crate::numerics::simd::LANES; |$lane| $value);
        values
    }};
}
pub(crate) use lanes;

/// Given a closure, `pulp` calls it through `FnOnce`, whose shim is not always inlined and then
/// gets none of the wide instructions. This calls the closure's own body.
#[inline(always)]
pub fn dispatch<T>(body: impl FnMut(Math) -> T) -> T {
    struct Body<F>(F);
    impl<T, F: FnMut(Math) -> T> pulp::WithSimd for Body<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _: S) -> T {
            (self.0)(if S::IS_SCALAR { Math::BASELINE } else { Math::FUSED })
        }
    }
    vector_unit().dispatch(Body(body))
}

/// The instructions that the solver's own loops are compiled for, narrowest first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum VectorUnit {
    /// What every processor of the architecture has.
    Baseline,
    /// AVX2, with fused multiply-add.
    Avx2,
    /// AVX-512.
    Avx512,
}

static WIDEST_ALLOWED: AtomicU8 = AtomicU8::new(VectorUnit::Avx512 as u8);

impl VectorUnit {
    /// The one in use.
    pub fn current() -> Self {
        match vector_unit() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V4(_) => Self::Avx512,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V3(_) => Self::Avx2,
            _ => Self::Baseline,
        }
    }

    /// Keeps the whole process from using a wider one, so that a benchmark can time each.
    pub fn make_widest(self) {
        WIDEST_ALLOWED.store(self as u8, Ordering::Relaxed);
    }
}

#[inline(always)]
fn vector_unit() -> pulp::Arch {
    let allowed = WIDEST_ALLOWED.load(Ordering::Relaxed);
    match pulp::Arch::new() {
        _ if allowed == VectorUnit::Baseline as u8 => pulp::Arch::Scalar,
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        pulp::Arch::V4(wide) if allowed == VectorUnit::Avx2 as u8 => pulp::Arch::V3(*wide),
        widest => widest,
    }
}

/// Marks a loop whose body already works on whole vectors. Left alone, the compiler may vectorise
/// across its rounds instead, with gathers that are ten times slower.
#[inline(always)]
pub fn lanewise() {
    std::hint::black_box(());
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

/// `Σ a_i`, likewise.
#[inline(always)]
pub fn total(a: &[f64]) -> f64 {
    let ((a, rest), mut sums) = (a.as_chunks::<LANES>(), [0.0; LANES]);
    for a in a {
        sums = lanes!(|i| sums[i] + a[i]);
    }
    sums.iter().chain(rest).sum()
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
    fn the_norm_does_not_hide_a_nan() {
        assert!(super::max_norm(&[1.0, f64::NAN, -2.0]).is_nan());
    }
}
