//! A dense LU factorisation that keeps its storage from one use to the next.

use super::simd::{LANES, add_scaled, vectorised};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::perm::PermRef;
use faer::{Mat, MatMut, Par};
use std::ops::Range;

/// A square matrix, and after [`Lu::factor`] its factors. A singular matrix is not reported:
/// it gives solutions that are not finite.
pub struct Lu {
    pub matrix: Mat<f64>,
    rows: Vec<usize>,
    inverse_rows: Vec<usize>,
    permuted: Vec<f64>,
    scratch: MemBuffer,
}

impl Lu {
    /// For matrices of `size`, and up to `columns` right-hand sides at once.
    pub fn new(size: usize, columns: usize) -> Self {
        let scratch =
            factor::lu_in_place_scratch::<usize, f64>(size, size, Par::Seq, Default::default())
                .or(solve::solve_in_place_scratch::<usize, f64>(size, columns, Par::Seq));
        Self {
            matrix: Mat::zeros(size, size),
            rows: vec![0; size],
            inverse_rows: vec![0; size],
            permuted: vec![0.0; size],
            scratch: MemBuffer::new(scratch),
        }
    }

    /// Replaces the matrix by its factors.
    pub fn factor(&mut self) {
        let stack = MemStack::new(&mut self.scratch);
        let (rows, inverse) = (&mut self.rows, &mut self.inverse_rows);
        factor::lu_in_place(
            self.matrix.as_mut(),
            rows,
            inverse,
            Par::Seq,
            stack,
            Default::default(),
        );
    }

    /// Replaces each column of `sides` by its solution.
    pub fn solve_many(&mut self, sides: MatMut<'_, f64>) {
        let rows = PermRef::new_checked(&self.rows, &self.inverse_rows, self.rows.len());
        let factors = self.matrix.as_ref();
        solve::solve_in_place(
            factors,
            factors,
            rows,
            sides,
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
    }

    /// Replaces `side` by its solution. For one small vector, plain substitution by blocks of
    /// columns takes a fraction of the time of faer's recursive solve.
    pub fn solve(&mut self, side: &mut [f64]) {
        let (matrix, x) = (&self.matrix, &mut self.permuted[..]);
        for (x, &row) in x.iter_mut().zip(&self.rows) {
            *x = side[row];
        }
        let (size, whole) = (x.len(), x.len() / LANES * LANES);
        vectorised!({
            for first in (0..whole).step_by(LANES) {
                let mut block = x.as_chunks::<LANES>().0[first / LANES];
                for k in 0..LANES {
                    let column = &matrix.col_as_slice(first + k)[first..][..LANES];
                    for lane in k + 1..LANES {
                        block[lane] -= column[lane] * block[k];
                    }
                }
                x[first..][..LANES].copy_from_slice(&block);
                eliminate(matrix, first, block, first + LANES..size, x);
            }
            for k in whole..size {
                let known = x[k];
                add_scaled(&mut x[k + 1..], -known, &matrix.col_as_slice(k)[k + 1..]);
            }
            for k in (whole..size).rev() {
                let known = x[k] / matrix[(k, k)];
                x[k] = known;
                add_scaled(&mut x[..k], -known, &matrix.col_as_slice(k)[..k]);
            }
            for first in (0..whole).step_by(LANES).rev() {
                let mut block = x.as_chunks::<LANES>().0[first / LANES];
                for k in (0..LANES).rev() {
                    let column = &matrix.col_as_slice(first + k)[first..][..LANES];
                    block[k] *= 1.0 / column[k];
                    for lane in 0..k {
                        block[lane] -= column[lane] * block[k];
                    }
                }
                x[first..][..LANES].copy_from_slice(&block);
                eliminate(matrix, first, block, 0..first, x);
            }
        });
        side.copy_from_slice(x);
    }
}

/// Takes from `rows` of `x` their product with the `known` block, whose columns start at `first`.
#[inline(always)]
fn eliminate(
    matrix: &Mat<f64>,
    first: usize,
    known: [f64; LANES],
    rows: Range<usize>,
    x: &mut [f64],
) {
    let x = &mut x[rows.clone()];
    let column = |k: usize| &matrix.col_as_slice(first + k)[rows.start..][..x.len()];
    let columns =
        [column(0), column(1), column(2), column(3), column(4), column(5), column(6), column(7)];
    for row in 0..x.len() {
        let mut value = x[row];
        for k in 0..LANES {
            value = columns[k][row].mul_add(-known[k], value);
        }
        x[row] = value;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn solves_at_sizes_around_a_block() {
        let mut rng = fastrand::Rng::with_seed(4);
        for size in [0, 1, 7, 8, 9, 16, 23, 97] {
            let mut lu = super::Lu::new(size, 1);
            lu.matrix = faer::Mat::from_fn(size, size, |_, _| rng.f64() - 0.5);
            let mut side: Vec<f64> =
                (0..size).map(|i| (0..size).map(|k| lu.matrix[(i, k)] * k as f64).sum()).collect();
            lu.factor();
            lu.solve(&mut side);
            assert!(side.iter().enumerate().all(|(k, x)| (x - k as f64).abs() < 1e-8), "{size}");
        }
    }
}
