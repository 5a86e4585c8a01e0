//! The distribution of an input, in its standard form. All arithmetic is `libm`'s, which gives the same
//! bits on every machine.

use std::f64::consts::{SQRT_2, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// From 0 to 1.
    Uniform,
    /// With mean 0 and deviation 1, cut off at these two values, which may be infinite.
    Normal([f64; 2]),
}

/// Half of the step between two coordinates of [`crate::Sobol`].
const HALF_STEP: f64 = 1.0 / (1 << 24) as f64;

impl Law {
    /// The value that a `share` of the distribution is below. That of a share of 0 or 1 is finite.
    pub fn quantile(self, share: f64) -> f64 {
        let Self::Normal(ends) = self else { return share };
        let [low, high] = ends.map(below);
        let target = low + (share + HALF_STEP).min(1.0 - HALF_STEP) * (high - low);
        let mut bracket = ends.map(|end| end.clamp(-10.0, 10.0));
        for _ in 0..60 {
            let middle = 0.5 * (bracket[0] + bracket[1]);
            bracket[usize::from(below(middle) > target)] = middle;
        }
        bracket[1]
    }

    /// The share of the whole normal distribution that its ends leave.
    pub fn kept(self) -> f64 {
        if let Self::Normal([low, high]) = self { below(high) - below(low) } else { 1.0 }
    }

    /// Places and weights that integrate over it.
    pub(crate) fn quadrature(self) -> Vec<(f64, f64)> {
        const PLACES: u32 = 4000;
        let [low, high] = if let Self::Normal(ends) = self {
            ends.map(|end| end.clamp(-13.0, 13.0))
        } else {
            [0.0, 1.0]
        };
        let step = (high - low) / f64::from(PLACES);
        let density = |x: f64| {
            if self == Self::Uniform {
                1.0
            } else {
                libm::exp(-0.5 * x * x) / TAU.sqrt() / self.kept()
            }
        };
        (0..PLACES)
            .map(|k| low + step * (f64::from(k) + 0.5))
            .map(|x| (x, step * density(x)))
            .collect()
    }
}

fn below(x: f64) -> f64 {
    0.5 * libm::erfc(-x / SQRT_2)
}
