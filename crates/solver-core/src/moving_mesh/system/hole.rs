//! What an open [hole](crate::model::hole) adds to the equations on a mesh.

use crate::model::hole::Hole;
use crate::moving_mesh::mesh::Mesh;
use crate::numerics::simd::{add_scaled, vectorised};
use std::sync::Arc;

#[derive(Clone)]
pub struct HoleTerms {
    pub hole: Arc<Hole>,
    /// `r` at each centre.
    pub reach: Vec<f64>,
    /// The closing stress at time zero there, less `p₀`.
    pub start_stress: Vec<f64>,
}

impl HoleTerms {
    pub fn new(hole: Arc<Hole>, cells: usize) -> Self {
        Self { hole, reach: vec![0.0; cells], start_stress: vec![0.0; cells] }
    }

    pub fn place(&mut self, mesh: &Mesh) {
        self.reach
            .iter_mut()
            .zip(&mesh.centres.position)
            .for_each(|(reach, &x)| *reach = self.hole.reach(x));
        for (stress, distance) in
            self.start_stress[..mesh.mouth].iter_mut().zip(&mesh.centres.tip_distance)
        {
            *stress = self.hole.start_stress(mesh.growth() - distance);
        }
    }

    /// Turns the `pressure` that these openings would need with no hole into the one that they need with it.
    pub fn correct(&self, mesh: &Mesh, width: &[f64], pressure: &mut [f64]) {
        vectorised!({
            let mut before = 0.0;
            for (&edge, &own) in mesh.edges.position.iter().zip(width) {
                self.hole.add_step_load(
                    edge,
                    own - before,
                    [&mesh.centres.position, &self.reach],
                    pressure,
                );
                before = own;
            }
            add_scaled(pressure, 1.0, &self.start_stress);
            self.relieve(pressure);
        });
    }

    /// Completes the plane `load` of a unit step at an edge. With the hole, one at the wall has none.
    #[inline(always)]
    pub fn add_step_load(&self, mesh: &Mesh, edge: usize, load: &mut [f64]) {
        if edge == mesh.cells() {
            load.fill(0.0);
        } else {
            self.hole.add_step_load(
                mesh.edges.position[edge],
                1.0,
                [&mesh.centres.position, &self.reach],
                load,
            );
        }
    }

    /// The well's pressure, which is the last cell's, carries `p r` of each load.
    #[inline(always)]
    pub fn relieve(&self, load: &mut [f64]) {
        let last = load.len() - 1;
        add_scaled(load, -load[last] / (1.0 + self.reach[last]), &self.reach);
    }

    /// The hole's growth as the wings open, `∫ w r dA`; and `∫ w` times the stress of time zero.
    pub fn moments(&self, width: &[f64], area: &[f64]) -> [f64; 2] {
        [&self.reach, &self.start_stress]
            .map(|weights| (0..width.len()).map(|i| width[i] * area[i] * weights[i]).sum())
    }
}
