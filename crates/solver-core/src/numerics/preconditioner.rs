//! An approximate inverse for Newton's method. The residual decides what that converges to, so the
//! factors are in single precision, unless the matrix is too ill-conditioned for that or so large that
//! faer is faster in double.

use super::dense::Solver;
use super::gauss_jordan::{GaussJordan, LARGEST_SINGLE};
use super::simd::{add_scaled, max_norm};

/// Single precision is tried on a solution that is 1 in every `STRIDE` places and 0 between, and
/// may be off by `TOLERANCE`, which Broyden's updates make up for.
const STRIDE: usize = 8;
const TOLERANCE: f64 = 0.2;
/// How many matrices are factored in double precision once it has been needed.
const PATIENCE: usize = 6;

pub struct Preconditioner {
    single: GaussJordan,
    /// Made when first needed.
    double: Option<Solver>,
    /// While this is above 0, `double` is in use. Each new matrix lowers it.
    rounds_in_double: usize,
    /// The right-hand side of that trial.
    trial: Vec<f64>,
}

impl Preconditioner {
    pub fn new(size: usize) -> Self {
        let is_large = size > LARGEST_SINGLE;
        Self {
            single: GaussJordan::new(if is_large { 2 } else { size }),
            double: is_large.then(|| Solver::new(size)),
            rounds_in_double: if is_large { usize::MAX } else { 0 },
            trial: vec![0.0; size],
        }
    }

    /// Factors the matrix whose columns `fill` sets. `None` if `fill` fails.
    pub fn factor(&mut self, mut fill: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.rounds_in_double = self.rounds_in_double.saturating_sub(1);
        if self.rounds_in_double == 0 {
            self.trial.fill(0.0);
            fill(self)?;
            self.single.factor();
            self.single.solve(&mut self.trial);
            self.trial.iter_mut().step_by(STRIDE).for_each(|one| *one -= 1.0);
            if max_norm(&self.trial) < TOLERANCE {
                return Some(());
            }
            self.rounds_in_double = PATIENCE;
            self.double.get_or_insert_with(|| Solver::new(self.trial.len()));
        }
        fill(self)?;
        self.double.as_mut().map(Solver::factor)
    }

    #[inline(always)]
    pub fn set_column(&mut self, index: usize, values: &[f64]) {
        match &mut self.double {
            Some(double) if self.rounds_in_double > 0 => double.set_column(index, values),
            _ => {
                self.single.set_column(index, values);
                if index.is_multiple_of(STRIDE) {
                    add_scaled(&mut self.trial, 1.0, values);
                }
            }
        }
    }

    /// Replaces `side` by about its solution.
    pub fn solve(&mut self, side: &mut [f64]) {
        match &mut self.double {
            Some(double) if self.rounds_in_double > 0 => double.solve(side),
            _ => self.single.solve(side),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn double_precision_takes_over_while_it_is_needed() {
        let mut preconditioner = Preconditioner::new(2);
        let gaps = [1.0, 1e-9].into_iter().chain([1.0; PATIENCE]);
        for (round, gap) in gaps.enumerate() {
            preconditioner.factor(|matrix| {
                matrix.set_column(0, &[1.0, 1.0]);
                matrix.set_column(1, &[1.0, 1.0 + gap]);
                Some(())
            });
            let mut side = [0.0, -gap];
            preconditioner.solve(&mut side);
            assert!(max_norm(&[side[0] - 1.0, side[1] + 1.0]) < 1e-6, "{round}: {side:?}");
            assert_eq!(preconditioner.rounds_in_double > 0, (1..=PATIENCE).contains(&round));
        }
    }
}
