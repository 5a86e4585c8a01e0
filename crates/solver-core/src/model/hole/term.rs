//! What a hole adds to the elastic load of a mesh.

use super::step::StepLoad;
use crate::kernel::{Grid, Term};
use crate::numerics::simd::vectorised;

pub struct HoleTerm {
    radius: f64,
    /// `r = a²/x²` at each centre.
    reach: Vec<f64>,
    /// Scratch space, one for each cell.
    loads: Vec<StepLoad>,
}

impl HoleTerm {
    pub fn new(radius: f64, cells: usize) -> Self {
        Self { radius, reach: vec![0.0; cells], loads: vec![StepLoad::default(); cells] }
    }
}

impl Term for HoleTerm {
    fn place(&mut self, grid: Grid) {
        vectorised!({
            for (reach, position) in self.reach.iter_mut().zip(&grid.centres.position) {
                *reach = (self.radius / position).powi(2);
            }
        });
    }

    fn add_load(&mut self, grid: Grid, steps: &[f64], out: &mut [f64]) {
        vectorised!(|math| {
            let places = grid.edges.position.iter().zip(steps);
            for (load, (&place, &step)) in self.loads.iter_mut().zip(places) {
                *load = StepLoad::new(self.radius, place, step);
            }
            StepLoad::add_all(&self.loads, math, &self.reach, out);
        });
    }

    fn add_step_load(&self, grid: Grid, edge: usize, out: &mut [f64]) {
        let load = StepLoad::new(self.radius, grid.edges.position[edge], 1.0);
        vectorised!(|math| { load.add(math, &self.reach, out) });
    }
}
