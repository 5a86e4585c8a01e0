//! Carter's leak-off: both faces together lose `C′/√(t − t₀(x))`, where `t₀` is the first arrival of
//! the fluid front. The lag stays dry, and ground that the front has left loses no more.
//!
//! `arrivals` keeps `t₀`, and `walk` sums the loss over strips of ground.

mod arrivals;
mod walk;

use super::shape::Rim;
pub use arrivals::Arrivals;

/// The fluid front at one time.
#[derive(Clone, Copy, Default)]
pub struct Front {
    /// The wetted length `b`, and its logarithm less any datum.
    pub wetted: f64,
    pub log_wetted: f64,
    /// By the depth behind the front.
    pub rim: Rim,
}

/// One side of a strip of wet ground.
#[derive(Clone, Copy, Default)]
struct Side {
    /// Behind the front.
    depth: f64,
    /// `√(t − t₀)`.
    exposure: f64,
}

impl Front {
    /// `∫ dA/√(t − t₀)` and `∫ 2√(t − t₀) dA` over a strip: the rate of loss and the volume lost, per `C′`.
    ///
    /// They are exact if `t − t₀` is linear in the area, even at the front, and of first order in a
    /// parabola's departure from that. Its mean is above that of the two sides by `curvature` times
    /// the width, times their difference.
    #[inline(always)]
    fn loss(&self, [outer, inner]: [Side; 2], curvature: f64) -> [f64; 2] {
        /// A parabola that bends more would be far from monotonic.
        const MOST_BEND: f64 = 0.3;
        let (a, b, width) = (outer.exposure, inner.exposure, inner.depth - outer.depth);
        let rim = self.rim.at(0.5 * (outer.depth + inner.depth));
        let bend = (curvature * width).clamp(-MOST_BEND, MOST_BEND);
        let linear = 2.0 / (a + b);
        let bent = (rim * bend + self.rim.slope * width * (1.0 / 12.0)) * (b - a) * linear;
        let squares = a * a + a * b + b * b;
        [rim - bent, 2.0 / 3.0 * squares * rim + 0.4 * (squares + 2.0 * a * b) * bent]
            .map(|sum| sum * width * linear)
    }
}

#[cfg(test)]
mod tests {
    use super::{Front, Rim, Side};

    #[test]
    fn a_strip_counts_its_bend_and_its_taper() {
        // At the front, and far from it. A bend of 0.01 changes the loss by over 1e-3.
        for ages in [[0.0, 1.0], [1.0, 4.0]] {
            let (bend, taper) = (0.01, 0.04);
            let age = |u: f64| ages[0] + (ages[1] - ages[0]) * (u + 6.0 * bend * u * (1.0 - u));
            let sides = [0.0, 1.0].map(|depth| Side { depth, exposure: age(depth).sqrt() });
            let rim = Rim { constant: 1.0 + 0.5 * taper, slope: -taper };
            let found = Front { rim, ..Front::default() }.loss(sides, bend);
            let mut sums = [0.0; 2];
            for root in (0..1000).map(|k| (f64::from(k) + 0.5) / 1000.0) {
                let area = 2e-3 * root * (1.0 + taper * (0.5 - root * root));
                let exposure = age(root * root).sqrt();
                sums = [sums[0] + area / exposure, sums[1] + area * 2.0 * exposure];
            }
            let errors = [0, 1].map(|k| (found[k] / sums[k] - 1.0).abs());
            assert!(errors.iter().all(|&error| error < 6e-4), "{ages:?}: {errors:?}");
        }
    }
}
