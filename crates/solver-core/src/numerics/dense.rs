//! A dense linear solver that keeps its storage from one use to the next.
//!
//! It is Gauss–Jordan elimination with partial pivoting, in product form: each panel of columns
//! becomes one transformation, and both factoring and solving apply those in turn. With no
//! triangles and no row exchanges, every loop runs over whole vectors, which suits a hundred unknowns
//! and many solves. At that size a library's LU is slowed by its triangular solves.

use super::simd::{lanewise, vectorised};
use num_traits::{AsPrimitive, Float};
use std::array::from_fn;

pub type Solver = Factors<f64, 8>;

/// Columns eliminated together.
const PANEL: usize = 8;
/// Columns transformed together.
const BATCH: usize = 4;
/// The panels that are applied together fit in this many bytes of cache.
const CACHE: usize = 1 << 19;

/// One AVX-512 register, or two of AVX2.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector<T, const LANES: usize>([T; LANES]);

/// A square matrix, and after [`Factors::factor`] its factors. A singular matrix is not reported:
/// it gives solutions that are not finite.
pub struct Factors<T, const LANES: usize> {
    /// By column, each padded with zeros to whole vectors.
    entries: Vec<Vector<T, LANES>>,
    /// The pivot's row in each column.
    pivots: Vec<usize>,
    /// For each panel, a column with 0 in the rows of its pivots, and 1 in the others.
    masks: Vec<Vector<T, LANES>>,
    /// One column.
    scratch: Vec<Vector<T, LANES>>,
}

impl<T: Float + AsPrimitive<f64>, const LANES: usize> Factors<T, LANES>
where
    f64: AsPrimitive<T>,
{
    pub fn new(size: usize) -> Self {
        let columns = |count: usize| vec![Vector([T::zero(); LANES]); count * size.div_ceil(LANES)];
        Self {
            entries: columns(size),
            pivots: vec![0; size],
            masks: columns(size.div_ceil(PANEL)),
            scratch: columns(1),
        }
    }

    #[inline(always)]
    pub fn set_column(&mut self, index: usize, values: &[f64]) {
        let height = self.scratch.len();
        Self::convert(values, &mut self.entries[index * height..][..height]);
    }

    /// Replaces the matrix by its factors.
    pub fn factor(&mut self) {
        let (height, unused) = (self.scratch.len(), &mut self.scratch[..]);
        unused.fill(Vector([T::one(); LANES]));
        self.masks.fill(unused[0]);
        let together = (CACHE / (PANEL * size_of_val(unused))).max(1);
        let groups =
            self.pivots.chunks_mut(together * PANEL).zip(self.masks.chunks_mut(together * height));
        let mut rest = &mut self.entries[..];
        for (pivots, masks) in groups {
            let group;
            (group, rest) = rest.split_at_mut(pivots.len() * height);
            vectorised!({
                let mut later = &mut group[..];
                for (pivots, mask) in pivots.chunks_mut(PANEL).zip(masks.chunks_mut(height)) {
                    let panel;
                    (panel, later) = later.split_at_mut(pivots.len() * height);
                    for (k, pivot) in pivots.iter_mut().enumerate() {
                        *pivot = eliminate(panel, k, unused);
                        (*entry(unused, *pivot), *entry(mask, *pivot)) = (T::zero(), T::zero());
                    }
                    transform(panel, pivots, mask, later);
                }
                for columns in rest.chunks_mut(PANEL * height) {
                    transform_by_all(group, pivots, masks, columns);
                }
            });
        }
    }

    /// Replaces `side` by its solution.
    pub fn solve(&mut self, side: &mut [f64]) {
        vectorised!({
            Self::convert(side, &mut self.scratch);
            transform_by_all(&self.entries, &self.pivots, &self.masks, &mut self.scratch);
            for (value, &pivot) in side.iter_mut().zip(&self.pivots) {
                *value = entry(&mut self.scratch, pivot).as_();
            }
        });
    }

    #[inline(always)]
    fn convert(values: &[f64], column: &mut [Vector<T, LANES>]) {
        let (whole, rest) = values.as_chunks::<LANES>();
        for (vector, values) in column.iter_mut().zip(whole) {
            lanewise();
            vector.0 = from_fn(|lane| values[lane].as_());
        }
        if let Some(last) = column.get_mut(whole.len()) {
            last.0 = [T::zero(); LANES];
            last.0.iter_mut().zip(rest).for_each(|(out, value)| *out = value.as_());
        }
    }
}

#[inline(always)]
fn entry<T, const LANES: usize>(column: &mut [Vector<T, LANES>], row: usize) -> &mut T {
    &mut column[row / LANES].0[row % LANES]
}

/// Pivots on the largest `unused` row of column `k`, and returns that row. The column becomes
/// the transformation that would clear it, which is applied to the panel's other columns.
#[inline(always)]
fn eliminate<T: Float, const LANES: usize>(
    panel: &mut [Vector<T, LANES>],
    k: usize,
    unused: &[Vector<T, LANES>],
) -> usize {
    let height = unused.len();
    let (before, rest) = panel.split_at_mut(k * height);
    let (own, after) = rest.split_at_mut(height);
    let row = largest(own, unused);
    let inverse = (*entry(own, row) * unused[row / LANES].0[row % LANES]).recip();
    for values in own.iter_mut() {
        lanewise();
        values.0 = from_fn(|lane| -inverse * values.0[lane]);
    }
    for others in [before, after] {
        for other in others.chunks_exact_mut(height) {
            let weight = *entry(other, row);
            for (values, own) in other.iter_mut().zip(&*own) {
                lanewise();
                values.0 = from_fn(|lane| own.0[lane].mul_add(weight, values.0[lane]));
            }
            *entry(other, row) = weight * inverse;
        }
    }
    *entry(own, row) = inverse;
    row
}

/// The row in which the product of two columns has its largest magnitude.
#[inline(always)]
fn largest<T: Float, const LANES: usize>(a: &[Vector<T, LANES>], b: &[Vector<T, LANES>]) -> usize {
    let larger = |a: T, b: T| if a > b { a } else { b };
    let mut best = [T::zero(); LANES];
    for (a, b) in a.iter().zip(b) {
        lanewise();
        best = from_fn(|lane| larger((a.0[lane] * b.0[lane]).abs(), best[lane]));
    }
    let most = best.into_iter().fold(T::zero(), larger);
    let lane = best.iter().position(|&value| value == most).unwrap_or(0);
    let is_it =
        |(a, b): (&Vector<T, LANES>, &Vector<T, LANES>)| (a.0[lane] * b.0[lane]).abs() == most;
    a.iter().zip(b).position(is_it).unwrap_or(0) * LANES + lane
}

#[inline(always)]
fn transform_by_all<T: Float, const LANES: usize>(
    panels: &[Vector<T, LANES>],
    pivots: &[usize],
    masks: &[Vector<T, LANES>],
    columns: &mut [Vector<T, LANES>],
) {
    let height = panels.len() / pivots.len();
    let panels = panels.chunks(PANEL * height).zip(pivots.chunks(PANEL));
    for ((panel, pivots), mask) in panels.zip(masks.chunks(height)) {
        transform(panel, pivots, mask, columns);
    }
}

/// Applies a factored panel: the entries of a column at the `pivots` weigh the panel's columns.
#[inline(always)]
fn transform<T: Float, const LANES: usize>(
    panel: &[Vector<T, LANES>],
    pivots: &[usize],
    mask: &[Vector<T, LANES>],
    columns: &mut [Vector<T, LANES>],
) {
    // Each vector of the panel that is loaded serves several columns.
    let mut batches = columns.chunks_exact_mut(BATCH * mask.len());
    for batch in &mut batches {
        transform_batch::<T, LANES, BATCH>(panel, pivots, mask, batch);
    }
    for column in batches.into_remainder().chunks_exact_mut(mask.len()) {
        transform_batch::<T, LANES, 1>(panel, pivots, mask, column);
    }
}

#[inline(always)]
fn transform_batch<T: Float, const LANES: usize, const COUNT: usize>(
    panel: &[Vector<T, LANES>],
    pivots: &[usize],
    mask: &[Vector<T, LANES>],
    columns: &mut [Vector<T, LANES>],
) {
    // The last panel may be short, and then repeats its first column with no weight.
    let height = mask.len();
    let (mut sources, mut weights) = ([&panel[..height]; PANEL], [[T::zero(); COUNT]; PANEL]);
    for k in 0..PANEL {
        let (start, pivot) = pivots.get(k).map_or((0, None), |&row| (k * height, Some(row)));
        sources[k] = &panel[start..][..height];
        for (column, weight) in weights[k].iter_mut().enumerate() {
            *weight = pivot.map_or(T::zero(), |row| *entry(columns, column * height * LANES + row));
        }
    }
    for (index, mask) in mask.iter().enumerate() {
        lanewise();
        let mut sums = [mask.0; COUNT];
        for (column, sum) in sums.iter_mut().enumerate() {
            let values = columns[column * height + index].0;
            *sum = from_fn(|lane| sum[lane] * values[lane]);
        }
        for (source, weights) in sources.iter().zip(&weights) {
            for (sum, &weight) in sums.iter_mut().zip(weights) {
                *sum = from_fn(|lane| source[index].0[lane].mul_add(weight, sum[lane]));
            }
        }
        for (column, sum) in sums.iter().enumerate() {
            columns[column * height + index].0 = *sum;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error in solving for 0, 1, 2, … with a random matrix, over its size.
    fn error<T: Float + AsPrimitive<f64>, const LANES: usize>(mut factors: Factors<T, LANES>) -> f64
    where
        f64: AsPrimitive<T>,
    {
        let (mut rng, size) = (fastrand::Rng::with_seed(4), factors.pivots.len());
        let mut side = vec![0.0; size];
        for k in 0..size {
            // A zero diagonal needs pivoting.
            let column: Vec<f64> =
                (0..size).map(|i| if i == k && size > 1 { 0.0 } else { rng.f64() - 0.5 }).collect();
            crate::numerics::simd::add_scaled(&mut side, k as f64, &column);
            factors.set_column(k, &column);
        }
        factors.factor();
        factors.solve(&mut side);
        let errors: Vec<f64> = side.iter().enumerate().map(|(k, x)| x - k as f64).collect();
        crate::numerics::simd::max_norm(&errors) / size as f64
    }

    #[test]
    fn solves_at_sizes_around_a_panel_a_vector_and_the_cache() {
        for size in [1, 7, 8, 9, 15, 16, 17, 23, 97, 256, 257, 400] {
            assert!(error(Solver::new(size)) < 1e-10, "{size}");
            assert!(error(Factors::<f32, 16>::new(size)) < 1e-2, "{size}");
        }
    }

    #[test]
    fn a_singular_matrix_gives_no_finite_solution() {
        for column in [[1.0, 2.0, 4.0], [4.0, 2.0, 1.0], [0.0; 3], [f64::NAN; 3]] {
            let (mut solver, mut side) = (Solver::new(3), [1.0, 1.0, 1.0]);
            (0..3).for_each(|k| solver.set_column(k, &column));
            solver.factor();
            solver.solve(&mut side);
            assert!(!side.iter().all(|x| x.is_finite()), "{column:?}: {side:?}");
        }
    }
}
