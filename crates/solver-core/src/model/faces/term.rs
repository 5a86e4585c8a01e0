//! The load of a sample's faces on a mesh: a product of thin matrices.

use super::{Faces, TERMS};
use crate::kernel::{Grid, Term};
use crate::numerics::elementary::Math;
use crate::numerics::simd::{LANES, lanes, lanewise, vectorised};

type Vector = [f64; LANES];

pub struct FacesTerm {
    faces: Faces,
    /// For each block of centres, the polynomials there.
    at_centres: Vec<[Vector; TERMS]>,
    /// The same at the edges short of the inlet, times the strength of a step there.
    at_edges: Vec<[Vector; TERMS]>,
}

impl Term for FacesTerm {
    fn place(&mut self, Grid { edges, centres, .. }: Grid) {
        vectorised!(|math| {
            for (tables, points, is_step) in
                [(&mut self.at_centres, centres, false), (&mut self.at_edges, edges, true)]
            {
                for (table, places) in tables.iter_mut().zip(points.position.as_chunks::<LANES>().0)
                {
                    lanewise();
                    let x: Vector = lanes!(|i| self.faces.argument(places[i]));
                    table[0] =
                        lanes!(|i| if is_step { self.faces.strength(places[i]) } else { 1.0 });
                    table[1] = lanes!(|i| x[i] * table[0][i]);
                    for k in 2..TERMS {
                        table[k] = lanes!(|i| {
                            math.mul_add(2.0 * x[i], table[k - 1][i], -table[k - 2][i])
                        });
                    }
                }
            }
        });
    }

    fn add_load(&mut self, _: Grid, steps: &[f64], out: &mut [f64]) {
        vectorised!(|math| {
            let mut sums = [[0.0; LANES]; TERMS];
            for (table, steps) in self.at_edges.iter().zip(steps.as_chunks::<LANES>().0) {
                for (sum, values) in sums.iter_mut().zip(table) {
                    lanewise();
                    *sum = lanes!(|i| math.mul_add(values[i], steps[i], sum[i]));
                }
            }
            self.add_moments(math, lanes!(TERMS; |k| sums[k].iter().sum()), out);
        });
    }

    fn add_step_load(&self, _: Grid, edge: usize, out: &mut [f64]) {
        let table = &self.at_edges[edge / LANES];
        vectorised!(|math| {
            self.add_moments(math, lanes!(TERMS; |k| table[k][edge % LANES]), out);
        });
    }
}

impl FacesTerm {
    pub fn new(faces: Faces, cells: usize) -> Self {
        let blocks = vec![[[0.0; LANES]; TERMS]; cells / LANES];
        Self { faces, at_centres: blocks.clone(), at_edges: blocks }
    }

    /// Adds the load of steps whose polynomials sum to `moments`.
    #[inline(always)]
    fn add_moments(&self, math: Math, moments: [f64; TERMS], out: &mut [f64]) {
        let mut weights = [0.0; TERMS];
        for (moment, row) in moments.iter().zip(self.faces.coefficients.iter()) {
            lanewise();
            for (weight, coefficient) in weights.iter_mut().zip(row) {
                *weight = math.mul_add(*moment, *coefficient, *weight);
            }
        }
        for (out, table) in out.as_chunks_mut::<LANES>().0.iter_mut().zip(&self.at_centres) {
            lanewise();
            let mut sum = *out;
            for (weight, values) in weights.iter().zip(table) {
                sum = lanes!(|i| math.mul_add(*weight, values[i], sum[i]));
            }
            *out = sum;
        }
    }
}
