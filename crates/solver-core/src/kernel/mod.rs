//! The elastic load of a mesh with a constant opening in each cell, in vector code. The equations are
//! [`Shape::step_load`] and [`Faces`](crate::model::faces::Faces).

mod points;
mod ring;
pub mod smooth;
mod squares;
mod sums;

use crate::model::shape::Shape;
use crate::numerics::elementary::Math;
use crate::numerics::simd::vectorised;
pub use points::Points;
pub use squares::Squares;

/// The operator on a graded mesh.
///
/// A unit step of opening at the edge `a` loads the centre `x` by `(P a + Q x) / 2π (a² − x²)`.
/// In plane strain `P = 1` and `Q = 0`: the step and its mirror image. In another geometry the factors
/// are exact on the mesh that they were made for, and off by the square of its movement since.
#[derive(Default)]
pub struct Kernel {
    /// `P` and `Q`, by edge short of the inlet, and then by centre. Empty in plane strain.
    factors: [Vec<f64>; 2],
    /// `d/x` of the centres that the factors were made for.
    places: Vec<f64>,
}

impl Kernel {
    pub fn refresh(&mut self, shape: &dyn Shape, centres: &Points, edges: &Points) {
        if shape.rim().slope > 0.0 {
            self.places.resize(centres.position.len(), 0.0);
            ring::factors(centres, edges, &mut self.places, &mut self.factors);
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

    /// The load at each centre. Cell `j` lies between edges `j` and `j + 1`. `scratch` holds three
    /// values for each.
    pub fn load(&self, mesh: &Squares, width: &[f64], scratch: &mut [f64], out: &mut [f64]) {
        let (steps, scratch) = scratch.split_at_mut(width.len());
        vectorised!(|math| {
            steps[0] = width[0];
            for (step, (near, far)) in steps[1..].iter_mut().zip(width.iter().zip(&width[1..])) {
                *step = far - near;
            }
            if self.factors[0].is_empty() {
                sums::straight(math, mesh, steps, scratch, out);
            } else {
                sums::with_factors(math, mesh, steps, &self.factors, out);
            }
        });
    }

    /// The load at each centre from a unit step of opening at edge `edge`. A unit opening of cell
    /// `j` is a step at edge `j` less one at edge `j + 1`.
    #[inline(always)]
    pub fn step_load(&self, math: Math, mesh: &Squares, edge: usize, out: &mut [f64]) {
        let (cells, a) = (out.len(), mesh.strengths[1][edge]);
        let [p, q] = &self.factors;
        let factors = p.chunks_exact(cells).nth(edge).zip(q.chunks_exact(cells).nth(edge));
        match factors {
            None => out.fill(a),
            Some((p, q)) => {
                for (out, ((p, q), x)) in
                    out.iter_mut().zip(p.iter().zip(q).zip(&mesh.strengths[0]))
                {
                    *out = math.mul_add(*p, a, q * x);
                }
            }
        }
        for (range, edges) in mesh.halves() {
            let other = edges[edge];
            for (out, own) in out[range.clone()].iter_mut().zip(&mesh.centres[range]) {
                *out /= own - other;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{plane::Plane, radial::Radial};
    use std::f64::consts::PI;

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
            kernel.load(&squares, &width, &mut vec![0.0; 3 * n], &mut out);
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
