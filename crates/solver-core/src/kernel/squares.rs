//! A mesh in the coordinate that the kernel reads.

use super::Points;
use crate::numerics::simd::{LANES, vectorised};
use std::f64::consts::PI;
use std::ops::Range;

/// A mesh in `x²/ℓ²`, as the kernel reads it. The cell count is a multiple of [`LANES`].
#[derive(Clone)]
pub struct Squares {
    /// The centres before this one are measured from the tip, as `1 − x²/ℓ²`, and the rest from the
    /// inlet, as `−x²/ℓ²`. That keeps their differences from the edges accurate.
    pub(super) split: usize,
    pub(super) centres: Vec<f64>,
    /// From the tip, and from the inlet.
    pub(super) edges: [Vec<f64>; 2],
    /// Half of each even edge less the next.
    pub(super) half_sizes: Vec<f64>,
    /// `x/2πℓ²`, of the centres and of the edges.
    pub(super) strengths: [Vec<f64>; 2],
}

impl Squares {
    pub fn new(cells: usize) -> Self {
        let [centres, edges] = [cells, cells + 1].map(|count| vec![0.0; count]);
        let strengths = [centres.clone(), edges.clone()];
        Self {
            split: 0,
            centres,
            edges: [edges.clone(), edges],
            half_sizes: vec![0.0; cells / 2],
            strengths,
        }
    }

    pub fn place(&mut self, centres: &Points, edges: &Points) {
        let per_square = edges.position[0].powi(-2);
        let squares =
            |(&d, &x): (&f64, &f64)| (per_square * d * (d + 2.0 * x), -per_square * x * x);
        self.split = LANES * centres.outer_blocks();
        vectorised!({
            let places = centres.tip_distance.iter().zip(&centres.position).map(squares);
            for (i, (own, (outer, inner))) in self.centres.iter_mut().zip(places).enumerate() {
                *own = if i < self.split { outer } else { inner };
            }
            let [from_tip, from_inlet] = &mut self.edges;
            let places = edges.tip_distance.iter().zip(&edges.position).map(squares);
            for ((outer, inner), both) in from_tip.iter_mut().zip(from_inlet).zip(places) {
                (*outer, *inner) = both;
            }
            let (outer, inner) = self.half_sizes.split_at_mut(self.split / 2);
            for (halves, edges) in
                [(outer, &self.edges[0][..]), (inner, &self.edges[1][self.split..])]
            {
                for (half, [near, far]) in halves.iter_mut().zip(edges.as_chunks::<2>().0) {
                    *half = 0.5 * (near - far);
                }
            }
            for (strengths, points) in self.strengths.iter_mut().zip([centres, edges]) {
                for (strength, x) in strengths.iter_mut().zip(&points.position) {
                    *strength = 0.5 / PI * per_square * x;
                }
            }
        });
    }

    /// Divides the value at each centre by `(a² − x²)/ℓ²`, where `a` is the place of `edge`.
    #[inline(always)]
    pub(super) fn divide_by_gaps(&self, edge: usize, values: &mut [f64]) {
        for (range, edges) in self.halves() {
            let other = edges[edge];
            for (value, own) in values[range.clone()].iter_mut().zip(&self.centres[range]) {
                *value /= own - other;
            }
        }
    }

    /// The centres that are measured from each end, and the edges measured likewise.
    #[inline(always)]
    pub(super) fn halves(&self) -> [(Range<usize>, &[f64]); 2] {
        [(0..self.split, &self.edges[0]), (self.split..self.centres.len(), &self.edges[1])]
    }
}
