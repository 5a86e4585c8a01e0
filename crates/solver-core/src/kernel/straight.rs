//! The operator of plane strain.

use super::{Grid, Operator, sums};
use crate::numerics::simd::vectorised;

/// A unit step at `a`, with its mirror image, loads the centre `x` by `a / 2π (a² − x²)`.
pub struct Straight;

impl Operator for Straight {
    /// It is cheap enough to be worked out anew for each load, so nothing is kept.
    fn follow(&mut self, _: Grid, _: f64) {}

    fn load(&self, grid: Grid, steps: &[f64], scratch: &mut [f64], out: &mut [f64]) {
        vectorised!(|math| { sums::straight(math, grid.squares, steps, scratch, out) });
    }

    fn step_load(&self, grid: Grid, edge: usize, out: &mut [f64]) {
        vectorised!({
            out.fill(grid.squares.strengths[1][edge]);
            grid.squares.divide_by_gaps(edge, out);
        });
    }
}
