//! The elastic load of a mesh with a constant opening in each cell, in vector code. The equations are
//! [`Shape::step_load`] and [`Faces`](crate::model::faces::Faces).

mod points;
mod ring;
pub mod smooth;

use crate::model::shape::Shape;
use crate::numerics::elementary::Math;
use crate::numerics::simd::{LANES, lanes, lanewise, vectorised};
pub use points::Points;
use std::f64::consts::PI;

/// A mesh in `x²/ℓ²`, as the kernel reads it. The cell count is a multiple of [`LANES`].
#[derive(Clone)]
pub struct Squares {
    /// The centres before this one are measured from the tip, as `1 − x²/ℓ²`, and the rest from the
    /// inlet, as `−x²/ℓ²`. That keeps their differences from the edges accurate.
    split: usize,
    centres: Vec<f64>,
    /// From the tip, and from the inlet.
    edges: [Vec<f64>; 2],
    /// Each even edge less the next.
    pair_gaps: Vec<f64>,
    /// `x/2πℓ²`, of the centres and of the edges.
    strengths: [Vec<f64>; 2],
}

impl Squares {
    pub fn new(cells: usize) -> Self {
        let [centres, edges] = [cells, cells + 1].map(|count| vec![0.0; count]);
        let strengths = [centres.clone(), edges.clone()];
        Self {
            split: 0,
            centres,
            edges: [edges.clone(), edges],
            pair_gaps: vec![0.0; cells / 2],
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
            let (outer, inner) = self.pair_gaps.split_at_mut(self.split / 2);
            for (gaps, edges) in
                [(outer, &self.edges[0][..]), (inner, &self.edges[1][self.split..])]
            {
                for (gap, [near, far]) in gaps.iter_mut().zip(edges.as_chunks::<2>().0) {
                    *gap = near - far;
                }
            }
            for (strengths, points) in self.strengths.iter_mut().zip([centres, edges]) {
                for (strength, x) in strengths.iter_mut().zip(&points.position) {
                    *strength = 0.5 / PI * per_square * x;
                }
            }
        });
    }

    /// The edges, measured as the centres of a block are.
    #[inline(always)]
    fn edges_for(&self, block: usize) -> &[f64] {
        &self.edges[usize::from(block * LANES >= self.split)]
    }
}

/// The operator on a graded mesh.
///
/// A unit step of opening at the edge `a` loads the centre `x` by `(P a + Q x) / 2π (a² − x²)`.
/// In plane strain `P = 1` and `Q = 0`: the step and its mirror image. In another geometry the factors
/// are exact on the mesh that they were made for, and off by the square of its movement since.
#[derive(Default)]
pub struct Kernel {
    /// `P` and `Q`, by block of centres, then by edge short of the inlet, then by lane. Empty in
    /// plane strain.
    factors: [Vec<f64>; 2],
    /// `d/x` of the centres that the factors were made for.
    places: Vec<f64>,
}

impl Kernel {
    pub fn refresh(&mut self, shape: &dyn Shape, centres: &Points, edges: &Points) {
        if shape.rim().slope > 0.0 {
            ring::factors(centres, edges, &mut self.factors);
        }
        self.places.clear();
        self.places.extend(centres.tip_distance.iter().zip(&centres.position).map(|(d, x)| d / x));
    }

    /// Whether the factors are within about `error` of those for a mesh with these `centres`. Near
    /// the tip a ring is nearly straight, and a movement counts by the share `d/x`.
    pub fn is_within(&self, error: f64, centres: &Points) -> bool {
        let is_off = |((d, x), &place): ((&f64, &f64), &f64)| {
            let (now, then) = (*d, place * x);
            (now - then) * (now - then) * place.min(1.0) > error * now * then
        };
        let places = || centres.tip_distance.iter().zip(&centres.position).zip(&self.places);
        !self.places.is_empty()
            && (self.factors[0].is_empty()
                || !vectorised!({ places().fold(false, |off, place| off | is_off(place)) }))
    }

    /// The load at each centre. Cell `j` lies between edges `j` and `j + 1`. `scratch` holds two
    /// values for each.
    pub fn load(&self, mesh: &Squares, width: &[f64], scratch: &mut [f64], out: &mut [f64]) {
        let (cells, [x, a]) = (width.len(), &mesh.strengths);
        let (steps, pairs) = scratch.split_at_mut(cells);
        vectorised!(|math| {
            steps[0] = width[0];
            for (step, (near, far)) in steps[1..].iter_mut().zip(width.iter().zip(&width[1..])) {
                *step = far - near;
            }
            let blocks =
                out.as_chunks_mut().0.iter_mut().zip(mesh.centres.as_chunks().0).enumerate();
            if !self.factors[0].is_empty() {
                for (block, (out, &own)) in blocks {
                    let x = x.as_chunks::<LANES>().0[block];
                    *out = sum_of_fractions(
                        math,
                        own,
                        mesh.edges_for(block),
                        #[inline(always)]
                        |edge, [near, far]| {
                            let [p, q] = &self.factors;
                            let (p, q) = (
                                &p.as_chunks::<LANES>().0[block * cells + edge..][..2],
                                &q.as_chunks::<LANES>().0[block * cells + edge..][..2],
                            );
                            let (step, a) = (&steps[edge..][..2], &a[edge..][..2]);
                            let first =
                                lanes!(|i| step[0] * math.mul_add(p[0][i], a[0], q[0][i] * x[i]));
                            let second =
                                lanes!(|i| step[1] * math.mul_add(p[1][i], a[1], q[1][i] * x[i]));
                            lanes!(|i| math.mul_add(first[i], far[i], second[i] * near[i]))
                        },
                    );
                }
                return;
            }
            // With numerators that are the same for every centre, s/g + s′/g′ = ((s + s′) g + s (g′ − g))/g g′.
            steps.iter_mut().zip(a).for_each(|(step, a)| *step *= a);
            let gaps = mesh.pair_gaps.iter().zip(steps.as_chunks::<2>().0);
            let pairs = &mut pairs.as_chunks_mut::<2>().0[..cells / 2];
            for (pair, (gap, [first, second])) in pairs.iter_mut().zip(gaps) {
                *pair = [first + second, first * gap];
            }
            for (block, (out, &own)) in blocks {
                *out = sum_of_fractions(
                    math,
                    own,
                    mesh.edges_for(block),
                    #[inline(always)]
                    |edge, [near, _]| {
                        let [sum, offset] = pairs[edge / 2];
                        lanes!(|i| math.mul_add(near[i], sum, offset))
                    },
                );
            }
        });
    }

    /// The load at each centre from a unit step of opening at edge `edge`. A unit opening of cell
    /// `j` is a step at edge `j` less one at edge `j + 1`.
    #[inline(always)]
    pub fn step_load(&self, math: Math, mesh: &Squares, edge: usize, out: &mut [f64]) {
        let (cells, a) = (out.len(), mesh.strengths[1][edge]);
        let (split, others) = (mesh.split / LANES, [mesh.edges[0][edge], mesh.edges[1][edge]]);
        let blocks =
            out.as_chunks_mut::<LANES>().0.iter_mut().zip(mesh.centres.as_chunks::<LANES>().0);
        let has_factors = !self.factors[0].is_empty() && edge < cells;
        for (block, (out, own)) in blocks.enumerate() {
            lanewise();
            let mut numerator = [a; LANES];
            if has_factors {
                let [p, q] =
                    [0, 1].map(|k| self.factors[k].as_chunks::<LANES>().0[block * cells + edge]);
                let x = mesh.strengths[0].as_chunks::<LANES>().0[block];
                numerator = lanes!(|i| math.mul_add(p[i], a, q[i] * x[i]));
            }
            let other = others[usize::from(block >= split)];
            *out = lanes!(|i| numerator[i] / (own[i] - other));
        }
    }
}

type Vector = [f64; LANES];

/// `Σ_j n_j / (own − others_j)` in each lane, over all of `others` but the last. Eight terms are put
/// over one denominator, since division is the slow operation. Given an even `j` and the denominators
/// of terms `j` and `j + 1`, `pair` gives the numerator of their sum.
#[inline(always)]
fn sum_of_fractions(
    math: Math,
    own: Vector,
    others: &[f64],
    pair: impl Fn(usize, [Vector; 2]) -> Vector,
) -> Vector {
    // Each division is a round late, so that it need not wait for its operands.
    let (mut sum, mut above, mut below) = ([0.0; LANES], [0.0; LANES], [1.0; LANES]);
    for (group, others) in others.as_chunks::<8>().0.iter().enumerate() {
        sum = lanes!(|i| sum[i] + above[i] / below[i]);
        macro_rules! pair {
            ($k:expr) => {{
                lanewise();
                let (first, second) =
                    (lanes!(|i| own[i] - others[$k]), lanes!(|i| own[i] - others[$k + 1]));
                [pair(8 * group + $k, [first, second]), lanes!(|i| first[i] * second[i])]
            }};
        }
        let near = add_fractions(math, pair!(0), pair!(2));
        [above, below] = add_fractions(math, near, add_fractions(math, pair!(4), pair!(6)));
    }
    lanes!(|i| sum[i] + above[i] / below[i])
}

#[inline(always)]
fn add_fractions(math: Math, [a, b]: [Vector; 2], [c, d]: [Vector; 2]) -> [Vector; 2] {
    [lanes!(|i| math.mul_add(a[i], d[i], c[i] * b[i])), lanes!(|i| b[i] * d[i])]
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
        let (mut out, mut squares) = (vec![0.0; n], Squares::new(n));
        squares.place(&centres, &edges);
        for (shape, factor, tolerance) in
            [(&Plane as &dyn Shape, 1.0, 1e-4), (&Radial, 2.0 / PI, 1e-3)]
        {
            let width: Vec<f64> = centres.position.iter().map(|&x| factor * opening(x)).collect();
            let mut kernel = Kernel::default();
            kernel.refresh(shape, &centres, &edges);
            kernel.load(&squares, &width, &mut vec![0.0; 2 * n], &mut out);
            assert!(out.iter().all(|p| (p - 1.0).abs() < tolerance), "{out:?}");
            let (mut far_step, x) = (vec![0.0; n], centres.position[5]);
            kernel.step_load(Math::BASELINE, &squares, 20, &mut far_step);
            assert!((far_step[5] / shape.step_load(x, edges.position[20]) - 1.0).abs() < 1e-6);
            let mut whole = [1.0];
            shape.stress_intensities(1.0, &mut whole);
            assert!((whole[0] - factor * PI.sqrt()).abs() < 1e-12);
        }
    }
}
