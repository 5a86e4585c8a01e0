//! Elasticity, with a constant opening in each cell. In plane strain
//! `p(x) = (1/4π) ∫ w′(x′) / (x − x′) dx′`, where `p` is the load that opens the crack.

use super::shape::Shape;
use crate::numerics::simd::{LANES, lanewise, vectorised};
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
    #[inline(always)]
    pub fn gaps(&self, out: &mut [f64]) {
        let count = out.len();
        let (d, x) = (&self.tip_distance[..=count], &self.position[..=count]);
        for k in 0..count {
            let (outer, inner) = (d[k + 1] - d[k], x[k] - x[k + 1]);
            out[k] = if d[k + 1] < x[k + 1] { outer } else { inner };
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
}

/// The operator on a graded mesh whose cell count is a multiple of [`LANES`].
///
/// A unit step of opening at the edge `a` loads the centre `x` by `(P a + Q x) / 2π (a² − x²)`.
/// In plane strain `P = 1` and `Q = 0`: the step and its mirror image. In another geometry the factors
/// are exact on the mesh that they were made for, and off by the square of its movement since.
#[derive(Default)]
pub struct Kernel {
    /// `P` and `Q`, by block of centres, then by edge short of the inlet, then by lane. Empty in
    /// plane strain.
    factors: [Vec<f64>; 2],
}

impl Kernel {
    pub fn refresh(&mut self, shape: &dyn Shape, centres: &Points, edges: &Points) {
        shape.kernel_factors(centres, edges, &mut self.factors);
    }

    /// The load at each centre. Cell `j` lies between edges `j` and `j + 1`. `scratch` holds three
    /// values for each.
    pub fn load(
        &self,
        centres: &Points,
        edges: &Points,
        width: &[f64],
        scratch: &mut [f64],
        out: &mut [f64],
    ) {
        let (cells, is_plane) = (width.len(), self.factors[0].is_empty());
        let (position, per_square) = (&edges.position[..cells], edges.position[0].powi(-2));
        // `1 − x²/ℓ²` and `−x²/ℓ²`, whose differences are `(a² − x²)/ℓ²`.
        let squares = move |d: f64, x: f64| (per_square * d * (d + 2.0 * x), -per_square * x * x);
        vectorised!({
            let (steps, rest) = scratch.split_at_mut(cells);
            let (from_tip, from_inlet) = rest.split_at_mut(cells);
            let places = edges.tip_distance.iter().zip(position);
            for ((outer, inner), (&d, &x)) in from_tip.iter_mut().zip(&mut *from_inlet).zip(places)
            {
                (*outer, *inner) = squares(d, x);
            }
            let strength = |a: f64| per_square * (0.5 / PI) * if is_plane { a } else { 1.0 };
            steps[0] = width[0] * strength(position[0]);
            let pairs = width.iter().zip(&width[1..]).zip(&position[1..]);
            for (step, ((near, far), &a)) in steps[1..].iter_mut().zip(pairs) {
                *step = (far - near) * strength(a);
            }
            for (index, out) in out.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                let block = Block::new(centres, edges, index);
                let (x, is_outer) = (block.position, block.sign > 0.0);
                let mut own = [0.0; LANES];
                for (lane, own) in own.iter_mut().enumerate() {
                    let (outer, inner) = squares(block.along[lane], x[lane]);
                    *own = if is_outer { outer } else { inner };
                }
                let others = if is_outer { &*from_tip } else { &*from_inlet };
                *out = if is_plane {
                    sum_of_fractions(own, others, |first| {
                        let steps = &steps[first..][..GROUP];
                        move |k: usize, _| steps[k]
                    })
                } else {
                    sum_of_fractions(own, others, |first| {
                        let (steps, a) = (&steps[first..][..GROUP], &position[first..][..GROUP]);
                        let at = (index * cells + first) * LANES;
                        let p = &self.factors[0][at..][..GROUP * LANES];
                        let q = &self.factors[1][at..][..GROUP * LANES];
                        move |k: usize, lane: usize| {
                            let at = k * LANES + lane;
                            steps[k] * p[at].mul_add(a[k], q[at] * x[lane])
                        }
                    })
                };
            }
        });
    }

    /// The load at each centre from a unit step of opening at edge `edge`. A unit opening of cell
    /// `j` is a step at edge `j` less one at edge `j + 1`.
    #[inline(always)]
    pub fn step_load(&self, centres: &Points, edges: &Points, edge: usize, out: &mut [f64]) {
        let (a, cells) = (edges.position[edge], out.len());
        for (index, out) in out.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            lanewise();
            let block = Block::new(centres, edges, index);
            let (along, x) = (block.edges_along[edge], block.position);
            let factors = |k: usize| {
                let all = self.factors[k].as_chunks::<LANES>().0;
                all.get(index * cells + edge).filter(|_| edge < cells)
            };
            let (p, q) = factors(0).zip(factors(1)).unwrap_or((&[1.0; LANES], &[0.0; LANES]));
            *out = std::array::from_fn(|lane| {
                0.5 / PI * (p[lane] * a + q[lane] * x[lane])
                    / (block.gap(lane, along) * (a + x[lane]))
            });
        }
    }
}

/// Fractions that are put over one denominator, since division is the slow operation.
const GROUP: usize = 4;

/// `Σ_j numerator_j / (own − others_j)` in each lane. Given a group's first `j`, `numerators` gives
/// those of the group by their place in it and their lane.
#[inline(always)]
fn sum_of_fractions<N: Fn(usize, usize) -> f64>(
    own: [f64; LANES],
    others: &[f64],
    numerators: impl Fn(usize) -> N,
) -> [f64; LANES] {
    let mut sum = [0.0; LANES];
    for (group, others) in others.as_chunks::<GROUP>().0.iter().enumerate() {
        lanewise();
        let numerator = numerators(group * GROUP);
        for (lane, sum) in sum.iter_mut().enumerate() {
            let term = |k: usize| (numerator(k, lane), own[lane] - others[k]);
            let add = |a: (f64, f64), b: (f64, f64)| (a.0.mul_add(b.1, b.0 * a.1), a.1 * b.1);
            let (above, below) = add(add(term(0), term(1)), add(term(2), term(3)));
            *sum += above / below;
        }
    }
    sum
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
            kernel.load(&centres, &edges, &width, &mut vec![0.0; 3 * n], &mut out);
            assert!(out.iter().all(|p| (p - 1.0).abs() < tolerance), "{out:?}");
            let mut whole = [1.0];
            shape.stress_intensities(1.0, &mut whole);
            assert!((whole[0] - factor * PI.sqrt()).abs() < 1e-12);
        }
    }
}
