//! A dense linear solver in single precision, for a hundred unknowns and many solves.
//!
//! It is Gauss–Jordan elimination with partial pivoting, in product form: each panel of columns
//! becomes one transformation, and both factoring and solving apply those in turn. With no
//! triangles and no row exchanges, every loop runs over whole vectors. `cargo xtask bench` shows up
//! to which size that beats faer.
//!
//! A mesh has a whole number of vectors of cells, and one unknown more. So one row is kept apart, and
//! eliminates the first column.

use super::elementary::Math;
use super::simd::{dot, lanes, lanewise, vectorised};

const LANES: usize = 16;
/// Columns eliminated together.
const PANEL: usize = 8;
/// Columns transformed together.
const BATCH: usize = 4;
/// The panels that are applied together fit in this many bytes of cache.
const CACHE: usize = 1 << 19;

/// The most unknowns at which the benchmark shows single precision ahead.
pub const LARGEST_SINGLE: usize = 505;

/// One AVX-512 register, or two of AVX2.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector([f32; LANES]);

/// A square matrix, and after [`Self::factor`] its factors. A singular matrix is not reported:
/// it gives solutions that are not finite.
pub struct GaussJordan {
    /// The first row, or the one that it is `exchanged` with.
    top: Vec<f64>,
    exchanged: Option<usize>,
    /// The other rows, by column, each padded with zeros to whole vectors.
    entries: Vec<Vector>,
    /// The pivot's row in each column after the first.
    pivots: Vec<usize>,
    /// For each panel, a column with 0 in the rows of its pivots, and 1 in the others.
    masks: Vec<Vector>,
    /// One column.
    scratch: Vec<Vector>,
}

impl GaussJordan {
    /// For a matrix of `size` rows, from 2 to [`LARGEST_SINGLE`].
    pub fn new(size: usize) -> Self {
        assert!((2..=LARGEST_SINGLE).contains(&size));
        let rest = size - 1;
        let columns = |count: usize| vec![Vector([0.0; LANES]); count * rest.div_ceil(LANES)];
        Self {
            top: vec![0.0; size],
            exchanged: None,
            entries: columns(size),
            pivots: vec![0; rest],
            masks: columns(rest.div_ceil(PANEL)),
            scratch: columns(1),
        }
    }

    /// Sets one column of the matrix.
    #[inline(always)]
    pub fn set_column(&mut self, index: usize, values: &[f64]) {
        let height = self.scratch.len();
        self.top[index] = values[0];
        Self::convert(&values[1..], &mut self.entries[index * height..][..height]);
    }

    /// Replaces the matrix by its factors.
    pub fn factor(&mut self) {
        self.scratch.fill(Vector([1.0; LANES]));
        self.masks.fill(self.scratch[0]);
        vectorised!(|math| { self.eliminate_first(math) });
        let (height, unused) = (self.scratch.len(), &mut self.scratch[..]);
        let together = (CACHE / (PANEL * size_of_val(unused))).max(1);
        let groups =
            self.pivots.chunks_mut(together * PANEL).zip(self.masks.chunks_mut(together * height));
        let mut rest = &mut self.entries[height..];
        for (pivots, masks) in groups {
            let group;
            (group, rest) = rest.split_at_mut(pivots.len() * height);
            vectorised!(|math| {
                let mut later = &mut group[..];
                for (pivots, mask) in pivots.chunks_mut(PANEL).zip(masks.chunks_mut(height)) {
                    let panel;
                    (panel, later) = later.split_at_mut(pivots.len() * height);
                    for (k, pivot) in pivots.iter_mut().enumerate() {
                        *pivot = eliminate(math, panel, k, unused);
                        (*entry(unused, *pivot), *entry(mask, *pivot)) = (0.0, 0.0);
                    }
                    transform(math, panel, pivots, mask, later);
                }
                for columns in rest.chunks_mut(PANEL * height) {
                    transform_by_all(math, group, pivots, masks, columns);
                }
            });
        }
    }

    #[inline(always)]
    fn eliminate_first(&mut self, math: Math) {
        let height = self.scratch.len();
        let row = largest(&self.entries[..height], &self.scratch);
        self.exchanged =
            (f64::from(entry(&mut self.entries, row).abs()) > self.top[0].abs()).then_some(row);
        for (column, top) in self.entries.chunks_exact_mut(height).zip(&mut self.top) {
            exchange(column, self.exchanged, top);
        }
        let (first, others) = self.entries.split_at_mut(height);
        let inverse = self.top[0].recip();
        for (column, top) in others.chunks_exact_mut(height).zip(&self.top[1..]) {
            add_scaled(math, column, (-top * inverse) as f32, first);
        }
    }

    /// Replaces `side` by its solution.
    pub fn solve(&mut self, side: &mut [f64]) {
        let Some((top, rest)) = side.split_first_mut() else { return };
        let (first, panels) = self.entries.split_at(self.scratch.len());
        vectorised!(|math| {
            Self::convert(rest, &mut self.scratch);
            exchange(&mut self.scratch, self.exchanged, top);
            add_scaled(math, &mut self.scratch, (-*top / self.top[0]) as f32, first);
            transform_by_all(math, panels, &self.pivots, &self.masks, &mut self.scratch);
            for (value, &pivot) in rest.iter_mut().zip(&self.pivots) {
                *value = f64::from(*entry(&mut self.scratch, pivot));
            }
            *top = (*top - dot(&self.top[1..], rest)) / self.top[0];
        });
    }

    #[inline(always)]
    fn convert(values: &[f64], column: &mut [Vector]) {
        let (whole, rest) = values.as_chunks::<LANES>();
        for (vector, values) in column.iter_mut().zip(whole) {
            lanewise();
            vector.0 = lanes!(LANES; |lane| values[lane] as f32);
        }
        if let Some(last) = column.get_mut(whole.len()) {
            last.0 = [0.0; LANES];
            last.0.iter_mut().zip(rest).for_each(|(out, value)| *out = *value as f32);
        }
    }
}

#[inline(always)]
fn entry(column: &mut [Vector], row: usize) -> &mut f32 {
    &mut column[row / LANES].0[row % LANES]
}

#[inline(always)]
fn exchange(column: &mut [Vector], row: Option<usize>, top: &mut f64) {
    if let Some(row) = row {
        *top = f64::from(std::mem::replace(entry(column, row), *top as f32));
    }
}

#[inline(always)]
fn add_scaled(math: Math, column: &mut [Vector], weight: f32, other: &[Vector]) {
    for (values, other) in column.iter_mut().zip(other) {
        lanewise();
        values.0 = lanes!(LANES; |lane| math.mul_add_single(other.0[lane], weight, values.0[lane]));
    }
}

/// Pivots on the largest `unused` row of column `k`, and returns that row. The column becomes
/// the transformation that would clear it, which is applied to the panel's other columns.
#[inline(always)]
fn eliminate(math: Math, panel: &mut [Vector], k: usize, unused: &[Vector]) -> usize {
    let height = unused.len();
    let (before, rest) = panel.split_at_mut(k * height);
    let (own, after) = rest.split_at_mut(height);
    let row = largest(own, unused);
    let inverse = (*entry(own, row) * unused[row / LANES].0[row % LANES]).recip();
    for values in own.iter_mut() {
        lanewise();
        values.0 = lanes!(LANES; |lane| -inverse * values.0[lane]);
    }
    for others in [before, after] {
        for other in others.chunks_exact_mut(height) {
            let weight = *entry(other, row);
            add_scaled(math, other, weight, own);
            *entry(other, row) = weight * inverse;
        }
    }
    *entry(own, row) = inverse;
    row
}

/// A row in which the product of two columns has about its largest magnitude. The bits of magnitudes
/// sort as they do, and the last few make way for the row.
#[inline(always)]
fn largest(a: &[Vector], b: &[Vector]) -> usize {
    const ROW: u32 = LARGEST_SINGLE.next_power_of_two() as u32 - 1;
    let (mut best, mut rows): ([u32; LANES], [u32; LANES]) =
        ([0; LANES], lanes!(LANES; |lane| lane as u32));
    for (a, b) in a.iter().zip(b) {
        lanewise();
        best = lanes!(LANES; |lane| best[lane].max((a.0[lane] * b.0[lane]).abs().to_bits() & !ROW | rows[lane]));
        rows = lanes!(LANES; |lane| rows[lane] + LANES as u32);
    }
    (best.into_iter().fold(0, u32::max) & ROW) as usize
}

#[inline(always)]
fn transform_by_all(
    math: Math,
    panels: &[Vector],
    pivots: &[usize],
    masks: &[Vector],
    columns: &mut [Vector],
) {
    let height = panels.len() / pivots.len();
    let panels = panels.chunks(PANEL * height).zip(pivots.chunks(PANEL));
    for ((panel, pivots), mask) in panels.zip(masks.chunks(height)) {
        transform(math, panel, pivots, mask, columns);
    }
}

/// Applies a factored panel: the entries of a column at the `pivots` weigh the panel's columns.
#[inline(always)]
fn transform(
    math: Math,
    panel: &[Vector],
    pivots: &[usize],
    mask: &[Vector],
    columns: &mut [Vector],
) {
    match (mask.len(), pivots.len()) {
        (3, PANEL) => return transform_short::<3>(math, panel, pivots, mask, columns),
        (6, PANEL) => return transform_short::<6>(math, panel, pivots, mask, columns),
        _ => {}
    }
    // Each vector of the panel that is loaded serves several columns.
    let mut batches = columns.chunks_exact_mut(BATCH * mask.len());
    for batch in &mut batches {
        transform_batch::<BATCH>(math, panel, pivots, mask, batch);
    }
    for column in batches.into_remainder().chunks_exact_mut(mask.len()) {
        transform_batch::<1>(math, panel, pivots, mask, column);
    }
}

/// The same for the two usual meshes, whose columns are short enough to stay in registers.
#[inline(always)]
fn transform_short<const HEIGHT: usize>(
    math: Math,
    panel: &[Vector],
    pivots: &[usize],
    mask: &[Vector],
    columns: &mut [Vector],
) {
    let (panel, mask) = (&panel.as_chunks::<HEIGHT>().0[..PANEL], &mask[..HEIGHT]);
    for column in columns.as_chunks_mut::<HEIGHT>().0 {
        lanewise();
        let mut sums = *column;
        for (sum, mask) in sums.iter_mut().zip(mask) {
            sum.0 = lanes!(LANES; |lane| sum.0[lane] * mask.0[lane]);
        }
        for (source, &pivot) in panel.iter().zip(&pivots[..PANEL]) {
            lanewise();
            let weight = *entry(column, pivot);
            for (sum, source) in sums.iter_mut().zip(source) {
                sum.0 =
                    lanes!(LANES; |lane| math.mul_add_single(source.0[lane], weight, sum.0[lane]));
            }
        }
        *column = sums;
    }
}

#[inline(always)]
fn transform_batch<const COUNT: usize>(
    math: Math,
    panel: &[Vector],
    pivots: &[usize],
    mask: &[Vector],
    columns: &mut [Vector],
) {
    // The last panel may be short, and then repeats its first column with no weight.
    let height = mask.len();
    let (mut sources, mut weights) = ([&panel[..height]; PANEL], [[0.0; COUNT]; PANEL]);
    for k in 0..PANEL {
        let (start, pivot) = pivots.get(k).map_or((0, None), |&row| (k * height, Some(row)));
        sources[k] = &panel[start..][..height];
        for (column, weight) in weights[k].iter_mut().enumerate() {
            *weight = pivot.map_or(0.0, |row| *entry(columns, column * height * LANES + row));
        }
    }
    for (index, mask) in mask.iter().enumerate() {
        lanewise();
        let mut sums = [mask.0; COUNT];
        for (column, sum) in sums.iter_mut().enumerate() {
            let values = columns[column * height + index].0;
            *sum = lanes!(LANES; |lane| sum[lane] * values[lane]);
        }
        for (source, weights) in sources.iter().zip(&weights) {
            for (sum, &weight) in sums.iter_mut().zip(weights) {
                *sum = lanes!(LANES; |lane| math.mul_add_single(source[index].0[lane], weight, sum[lane]));
            }
        }
        for (column, sum) in sums.iter().enumerate() {
            columns[column * height + index].0 = *sum;
        }
    }
}
