//! The distribution of an input, in its standard form. All arithmetic is `libm`'s, which gives the same
//! bits on every machine.

use std::f64::consts::{SQRT_2, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// From 0 to 1.
    Uniform,
    /// With mean 0 and deviation 1, cut off at these two values, which may be infinite.
    Normal([f64; 2]),
    /// From 0 to 1, with its peak at this value.
    Triangular(f64),
}

/// Half of the step between two coordinates of [`crate::Sobol`].
const HALF_STEP: f64 = 1.0 / (1 << 24) as f64;

impl Law {
    /// The value that a `share` of the distribution is below. That of a share of 0 or 1 is finite.
    pub fn quantile(self, share: f64) -> f64 {
        let ends = match self {
            Self::Uniform => return share,
            Self::Triangular(mode) if share < mode => return (share * mode).sqrt(),
            Self::Triangular(mode) => return 1.0 - ((1.0 - share) * (1.0 - mode)).sqrt(),
            Self::Normal(ends) => ends,
        };
        let [low, high] = ends.map(below);
        let target = low + (share + HALF_STEP).min(1.0 - HALF_STEP) * (high - low);
        let mut bracket = ends.map(|end| end.clamp(-10.0, 10.0));
        for _ in 0..60 {
            let middle = 0.5 * (bracket[0] + bracket[1]);
            bracket[usize::from(below(middle) > target)] = middle;
        }
        bracket[1]
    }

    /// The share of the distribution that is below `value`. `None` if that is outside it, round-off allowed for.
    pub fn share_below(self, value: f64) -> Option<f64> {
        let [low, high] = if let Self::Normal(ends) = self { ends } else { [0.0, 1.0] };
        if !(low - 1e-9..=high + 1e-9).contains(&value) {
            return None;
        }
        let value = value.clamp(low, high);
        Some(match self {
            Self::Uniform => value,
            Self::Normal(_) => (below(value) - below(low)) / self.kept(),
            Self::Triangular(mode) if value < mode || mode == 1.0 => value * value / mode,
            Self::Triangular(mode) => 1.0 - (1.0 - value).powi(2) / (1.0 - mode),
        })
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
        let density = |x: f64| match self {
            Self::Uniform => 1.0,
            Self::Normal(_) => libm::exp(-0.5 * x * x) / TAU.sqrt() / self.kept(),
            Self::Triangular(mode) if x < mode => 2.0 * x / mode,
            Self::Triangular(mode) => 2.0 * (1.0 - x) / (1.0 - mode),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_and_its_quantile_undo_each_other() {
        let triangles = [0.0, 0.3, 1.0].map(Law::Triangular);
        for law in triangles.into_iter().chain([Law::Uniform, Law::Normal([-1.0, f64::INFINITY])]) {
            for share in [0.0, 0.01, 0.3, 0.7, 0.99] {
                assert!(
                    (law.share_below(law.quantile(share)).unwrap() - share).abs() < 1e-6,
                    "{law:?}"
                );
            }
            assert_eq!(law.share_below(-1.1), None);
        }
    }

    #[test]
    fn a_triangle_has_its_mean() {
        let mean: f64 =
            Law::Triangular(0.2).quadrature().iter().map(|(x, weight)| x * weight).sum();
        assert!((mean - 0.4).abs() < 1e-6);
    }
}
