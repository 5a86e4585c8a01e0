//! Plane-strain elasticity on a uniform grid, with a constant opening in each cell.

use crate::numerics::simd::vectorised;
use std::f64::consts::PI;

/// Cells are numbered from the inlet. The operator is Toeplitz plus Hankel,
/// `A_ij = k(i − j) + k(i + j + 1)`, so one vector holds it.
pub struct UniformKernel {
    /// `k(m) = 1 / (π h (1 − 4m²))`, from `m = −capacity` up.
    values: Vec<f64>,
    capacity: usize,
}

impl UniformKernel {
    /// For cell numbers up to `capacity`.
    pub fn new(cell_size: f64, capacity: usize) -> Self {
        let value = |index: usize| {
            let m = index as f64 - capacity as f64;
            1.0 / (PI * cell_size * (1.0 - 4.0 * m * m))
        };
        Self { values: (0..=3 * capacity + 1).map(value).collect(), capacity }
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.values[self.capacity + row - column] + self.values[self.capacity + row + column + 1]
    }

    /// The first `count` entries of column `cell`, which are those of row `cell` too.
    #[inline(always)]
    pub fn column(&self, cell: usize, count: usize) -> impl Iterator<Item = f64> {
        let toeplitz = &self.values[self.capacity - cell..][..count];
        let hankel = &self.values[self.capacity + cell + 1..][..count];
        toeplitz.iter().zip(hankel).map(|(direct, mirrored)| direct + mirrored)
    }

    /// The load at the centres of the first `out.len()` cells, which may reach beyond the tip.
    pub fn load(&self, width: &[f64], out: &mut [f64]) {
        out.fill(0.0);
        let count = out.len();
        vectorised!({
            for (cell, &width) in width.iter().enumerate() {
                for (out, entry) in out.iter_mut().zip(self.column(cell, count)) {
                    *out += entry * width;
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    /// A unit load opens a unit crack by `4 √(1 − x²)`.
    #[test]
    fn carries_a_uniform_load() {
        let (n, mut out) = (64, [0.0; 64]);
        let opening = |k: usize| 4.0 * (1.0 - ((k as f64 + 0.5) / n as f64).powi(2)).sqrt();
        let width: Vec<f64> = (0..n).map(opening).collect();
        super::UniformKernel::new(1.0 / n as f64, n).load(&width, &mut out);
        assert!(out[..n / 2].iter().all(|p| (p - 1.0).abs() < 1e-3), "{out:?}");
    }
}
