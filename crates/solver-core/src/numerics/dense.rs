//! A dense linear solver in double precision: faer's LU, with storage kept from one use to the next.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::{Mat, Par};

use super::simd::{add_scaled, vectorised};

/// A square matrix, and after [`Solver::factor`] its factors. A singular matrix is not reported:
/// it gives solutions that are not finite.
pub struct Solver {
    matrix: Mat<f64>,
    /// The order of the rows, and its inverse.
    orders: [Vec<usize>; 2],
    scratch: MemBuffer,
    side: Vec<f64>,
}

impl Solver {
    /// For a matrix of `size` rows.
    pub fn new(size: usize) -> Self {
        let scratch = lu_in_place_scratch::<usize, f64>(size, size, Par::Seq, Default::default());
        Self {
            matrix: Mat::zeros(size, size),
            orders: [vec![0; size], vec![0; size]],
            scratch: MemBuffer::new(scratch),
            side: vec![0.0; size],
        }
    }

    /// Sets one column of the matrix.
    #[inline(always)]
    pub fn set_column(&mut self, index: usize, values: &[f64]) {
        self.matrix.col_as_slice_mut(index).copy_from_slice(values);
    }

    /// Replaces the matrix by its factors.
    pub fn factor(&mut self) {
        let ([order, inverse], stack) = (&mut self.orders, MemStack::new(&mut self.scratch));
        lu_in_place(self.matrix.as_mut(), order, inverse, Par::Seq, stack, Default::default());
    }

    /// Replaces `side` by its solution.
    pub fn solve(&mut self, side: &mut [f64]) {
        self.side.copy_from_slice(side);
        side.iter_mut().zip(&self.orders[0]).for_each(|(value, &row)| *value = self.side[row]);
        vectorised!({
            for k in 0..side.len() {
                let (known, rest) = side.split_at_mut(k + 1);
                add_scaled(rest, -known[k], &self.matrix.col_as_slice(k)[k + 1..]);
            }
            for k in (0..side.len()).rev() {
                let (column, (rest, known)) = (self.matrix.col_as_slice(k), side.split_at_mut(k));
                known[0] /= column[k];
                add_scaled(rest, -known[0], column);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::gauss_jordan::GaussJordan;
    use crate::numerics::simd::max_norm;

    /// The solutions of both solvers.
    fn solutions(columns: &[Vec<f64>], side: &[f64]) -> [Vec<f64>; 2] {
        let (mut double, mut single) = (Solver::new(side.len()), GaussJordan::new(side.len()));
        for (k, column) in columns.iter().enumerate() {
            double.set_column(k, column);
            single.set_column(k, column);
        }
        let mut sides = [side.to_vec(), side.to_vec()];
        double.factor();
        single.factor();
        double.solve(&mut sides[0]);
        single.solve(&mut sides[1]);
        sides
    }

    #[test]
    fn both_solve_at_sizes_around_a_panel_a_vector_and_the_cache() {
        let mut rng = fastrand::Rng::with_seed(4);
        for size in [2, 7, 8, 9, 10, 15, 16, 17, 18, 23, 97, 256, 257, 400] {
            // A zero diagonal needs pivoting.
            let mut entry = |i, k| if i == k { 0.0 } else { rng.f64() - 0.5 };
            let columns: Vec<Vec<f64>> =
                (0..size).map(|k| (0..size).map(|i| entry(i, k)).collect()).collect();
            let mut side = vec![0.0; size];
            (0..size).for_each(|k| add_scaled(&mut side, k as f64, &columns[k]));
            for (found, limit) in solutions(&columns, &side).iter().zip([1e-10, 1e-2]) {
                let errors: Vec<f64> = (0..size).map(|k| found[k] - k as f64).collect();
                assert!(max_norm(&errors) < limit * size as f64, "{size}");
            }
        }
    }

    #[test]
    fn a_singular_matrix_gives_no_finite_solution() {
        for column in [[1.0, 2.0, 4.0], [4.0, 2.0, 1.0], [0.0; 3], [f64::NAN; 3]] {
            for found in solutions(&vec![column.to_vec(); 3], &[1.0; 3]) {
                assert!(!found.iter().all(|x| x.is_finite()), "{column:?}: {found:?}");
            }
        }
    }
}
