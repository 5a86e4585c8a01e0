//! Places along a fracture, each known from both of its ends.

use crate::numerics::simd::LANES;

/// Points on one wing, from the tip to the inlet. Both coordinates are kept, each formed without
/// subtraction from `ℓ`, because either can be below the round-off of `ℓ`.
#[derive(Clone, Debug, Default)]
pub struct Points {
    /// `d = ℓ − x`.
    pub tip_distance: Vec<f64>,
    /// `x`.
    pub position: Vec<f64>,
}

impl Points {
    pub fn zeros(count: usize) -> Self {
        Self { tip_distance: vec![0.0; count], position: vec![0.0; count] }
    }

    /// The distance from each point to the next.
    #[inline(always)]
    pub fn gaps(&self, out: &mut [f64]) {
        let count = out.len();
        let (d, x) = (&self.tip_distance[..=count], &self.position[..=count]);
        for k in 0..count {
            let (outer, inner) = (d[k + 1] - d[k], x[k] - x[k + 1]);
            out[k] = if d[k + 1] < x[k + 1] { outer } else { inner };
        }
    }

    /// How many blocks of [`LANES`] points are best told apart by their distances to the tip.
    pub fn outer_blocks(&self) -> usize {
        let blocks = self.tip_distance.chunks(LANES).zip(self.position.chunks(LANES));
        blocks.take_while(|(d, x)| d[0] < x[LANES - 1]).count()
    }

    /// How much nearer to the inlet point `i` is than point `j` of `other`.
    #[inline(always)]
    pub fn beyond(&self, i: usize, other: &Self, j: usize) -> f64 {
        let (d, x) = (self.tip_distance[i], self.position[i]);
        if d < x { d - other.tip_distance[j] } else { other.position[j] - x }
    }
}
