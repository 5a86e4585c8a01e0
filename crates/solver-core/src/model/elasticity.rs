//! Elasticity, with a constant opening in each cell. In plane strain
//! `p(x) = (1/4π) ∫ w′(x′) / (x − x′) dx′`, where `p` is the load that opens the crack.

use super::shape::Shape;
use crate::numerics::simd::{LANES, vectorised};
use std::f64::consts::PI;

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
    pub fn gaps(&self, out: &mut [f64]) {
        let pairs = self.tip_distance.windows(2).zip(self.position.windows(2));
        for (out, (d, x)) in out.iter_mut().zip(pairs) {
            *out = if d[1] < x[1] { d[1] - d[0] } else { x[0] - x[1] };
        }
    }

    /// How much nearer to the inlet point `i` is than point `j` of `other`.
    #[inline(always)]
    pub fn beyond(&self, i: usize, other: &Self, j: usize) -> f64 {
        let (d, x) = (self.tip_distance[i], self.position[i]);
        if d < x { d - other.tip_distance[j] } else { other.position[j] - x }
    }
}

/// A run of centres and the edges, in whichever coordinate keeps their differences accurate.
pub struct Block<'a> {
    pub position: &'a [f64; LANES],
    along: &'a [f64; LANES],
    pub edges_along: &'a [f64],
    sign: f64,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub fn new(centres: &'a Points, edges: &'a Points, index: usize) -> Self {
        let position = &centres.position.as_chunks().0[index];
        let distance: &[f64; LANES] = &centres.tip_distance.as_chunks().0[index];
        if distance[0] < position[LANES - 1] {
            Self { position, along: distance, edges_along: &edges.tip_distance, sign: 1.0 }
        } else {
            Self { position, along: position, edges_along: &edges.position, sign: -1.0 }
        }
    }

    /// `a − x`, from a centre to the edge at `edge_along`.
    #[inline(always)]
    pub fn gap(&self, lane: usize, edge_along: f64) -> f64 {
        self.sign * (self.along[lane] - edge_along)
    }

    /// The numerator and the denominator of `A/(a − x) + B/(a + x)`.
    #[inline(always)]
    fn fraction(
        &self,
        lane: usize,
        [along, position]: [f64; 2],
        [direct, mirrored]: [f64; 2],
    ) -> (f64, f64) {
        let (gap, sum) = (self.gap(lane, along), position + self.position[lane]);
        (direct.mul_add(sum, mirrored * gap), gap * sum)
    }

    /// `sign · (a² − x²)`.
    #[inline(always)]
    fn denominator(&self, lane: usize, edge_along: f64, edge_position: f64) -> f64 {
        (self.along[lane] - edge_along) * (self.position[lane] + edge_position)
    }
}

/// The operator on a graded mesh whose cell count is a multiple of [`LANES`].
///
/// A unit step of opening at the edge `a` loads the centre `x` by `(1/4π) [A/(a − x) + B/(a + x)]`.
/// In plane strain `A = B = 1`: the step and its mirror image. In another geometry the factors are
/// exact on the mesh that they were made for, and off by the square of its movement since.
#[derive(Default)]
pub struct Kernel {
    /// `A` and `B`, by block of centres, then by edge short of the inlet, then by lane. Empty if
    /// all are 1.
    factors: [Vec<f64>; 2],
}

impl Kernel {
    pub fn refresh(&mut self, shape: &dyn Shape, centres: &Points, edges: &Points) {
        shape.kernel_factors(centres, edges, &mut self.factors);
    }

    /// The load at each centre. Cell `j` lies between edges `j` and `j + 1`. `steps` is scratch.
    pub fn load(
        &self,
        centres: &Points,
        edges: &Points,
        width: &[f64],
        steps: &mut [f64],
        out: &mut [f64],
    ) {
        let (mut previous, cells, is_plane) = (0.0, width.len(), self.factors[0].is_empty());
        for ((step, &width), &position) in steps.iter_mut().zip(width).zip(&edges.position) {
            *step = (width - previous) * if is_plane { position * (0.5 / PI) } else { 0.25 / PI };
            previous = width;
        }
        vectorised!({
            for (index, out) in out.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                let (block, mut sum) = (Block::new(centres, edges, index), [0.0; LANES]);
                // Two edges at a time, over a common denominator: division is the slow operation.
                let pairs = block
                    .edges_along
                    .as_chunks::<2>()
                    .0
                    .iter()
                    .zip(edges.position.as_chunks::<2>().0);
                let pairs = pairs.zip(steps[..cells].as_chunks::<2>().0);
                if is_plane {
                    for ((along, position), step) in pairs {
                        for (lane, sum) in sum.iter_mut().enumerate() {
                            let first = block.denominator(lane, along[0], position[0]);
                            let second = block.denominator(lane, along[1], position[1]);
                            *sum += step[0].mul_add(second, step[1] * first) / (first * second);
                        }
                    }
                    *out = sum.map(|sum| block.sign * sum);
                    continue;
                }
                let [direct, mirrored] = [0, 1].map(|k| {
                    self.factors[k][index * cells * LANES..].as_chunks::<{ 2 * LANES }>().0
                });
                for (((along, position), step), (direct, mirrored)) in
                    pairs.zip(direct.iter().zip(mirrored))
                {
                    for (lane, sum) in sum.iter_mut().enumerate() {
                        let (near, first) = block.fraction(
                            lane,
                            [along[0], position[0]],
                            [direct[lane], mirrored[lane]],
                        );
                        let (far, second) = block.fraction(
                            lane,
                            [along[1], position[1]],
                            [direct[LANES + lane], mirrored[LANES + lane]],
                        );
                        *sum += (step[0] * near).mul_add(second, step[1] * far * first)
                            / (first * second);
                    }
                }
                *out = sum;
            }
        });
    }

    /// The load at each centre from a unit step of opening at edge `edge`. A unit opening of cell
    /// `j` is a step at edge `j` less one at edge `j + 1`.
    #[inline(always)]
    pub fn step_load(&self, centres: &Points, edges: &Points, edge: usize, out: &mut [f64]) {
        let (position, cells) = (edges.position[edge], out.len());
        for (index, out) in out.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let block = Block::new(centres, edges, index);
            let along = block.edges_along[edge];
            let factors = |k: usize| {
                self.factors[k]
                    .as_chunks::<LANES>()
                    .0
                    .get(index * cells + edge)
                    .filter(|_| edge < cells)
            };
            if let (Some(direct), Some(mirrored)) = (factors(0), factors(1)) {
                *out = std::array::from_fn(|lane| {
                    let (numerator, denominator) =
                        block.fraction(lane, [along, position], [direct[lane], mirrored[lane]]);
                    0.25 / PI * numerator / denominator
                });
            } else {
                let strength = block.sign * position * (0.5 / PI);
                *out =
                    std::array::from_fn(|lane| strength / block.denominator(lane, along, position));
            }
        }
    }
}

/// The plane-strain operator on a uniform grid, with cells numbered from the inlet. It is Toeplitz plus
/// Hankel, `A_ij = k(i − j) + k(i + j + 1)`, so one vector holds it.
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
    use super::*;
    use crate::model::{plane::Plane, radial::Radial};

    /// A unit load opens a unit crack by `4 √(1 − x²)` with `K_I = √π`, and a unit penny by
    /// `(8/π) √(1 − x²)` with `K_I = 2/√π`.
    #[test]
    fn every_kernel_carries_a_uniform_load() {
        let n = 64;
        let points = |count: usize, shift: f64| {
            let position: Vec<f64> =
                (0..count).map(|k| (PI / 2.0 * (k as f64 + shift) / n as f64).cos()).collect();
            Points { tip_distance: position.iter().map(|x| 1.0 - x).collect(), position }
        };
        let (centres, edges) = (points(n, 0.5), points(n + 1, 0.0));
        let opening = |x: f64| 4.0 * (1.0 - x * x).sqrt();
        let mut out = vec![0.0; n];
        for (shape, factor, tolerance) in
            [(&Plane as &dyn Shape, 1.0, 1e-4), (&Radial, 2.0 / PI, 1e-3)]
        {
            let width: Vec<f64> = centres.position.iter().map(|&x| factor * opening(x)).collect();
            let mut kernel = Kernel::default();
            kernel.refresh(shape, &centres, &edges);
            kernel.load(&centres, &edges, &width, &mut vec![0.0; n], &mut out);
            assert!(out.iter().all(|p| (p - 1.0).abs() < tolerance), "{out:?}");
            assert!((shape.stress_intensity(1.0, 1.0) - factor * PI.sqrt()).abs() < 1e-12);
        }

        let width: Vec<f64> = (0..n).map(|k| opening((k as f64 + 0.5) / n as f64)).collect();
        UniformKernel::new(1.0 / n as f64, n).load(&width, &mut out);
        assert!(out[..n / 2].iter().all(|p| (p - 1.0).abs() < 1e-3), "{out:?}");
    }
}
