//! What the [inlet](Inlet) adds to the equations on a mesh. Only a [hole](crate::model::hole) adds
//! anything: for the others, each of these terms is zero.

use crate::model::inlet::Inlet;
use crate::moving_mesh::mesh::Mesh;
use crate::numerics::simd::{add_scaled, vectorised};
use std::ops::Range;

#[derive(Clone)]
pub struct InletTerms {
    inlet: Inlet,
    /// `r`: the tension at each centre from a unit pressure in the hole.
    pub reach: Vec<f64>,
    /// The closing stress at time zero there, less the pressure then.
    pub start_stress: Vec<f64>,
}

impl InletTerms {
    pub fn new(inlet: Inlet, cells: usize) -> Self {
        Self { inlet, reach: vec![0.0; cells], start_stress: vec![0.0; cells] }
    }

    pub fn place(&mut self, mesh: &Mesh) {
        let Inlet::Hole(hole) = &self.inlet else { return };
        for (reach, &position) in self.reach.iter_mut().zip(&mesh.centres.position) {
            *reach = hole.reach(position);
        }
        for (stress, distance) in
            self.start_stress[..mesh.mouth].iter_mut().zip(&mesh.centres.tip_distance)
        {
            *stress = hole.start_stress(mesh.growth() - distance);
        }
    }

    /// Turns the `pressure` that these openings would need in unbroken rock into the one that they need here.
    pub fn correct(&self, mesh: &Mesh, width: &[f64], pressure: &mut [f64]) {
        let Inlet::Hole(hole) = &self.inlet else { return };
        vectorised!({
            let (mut before, centres) = (0.0, [&mesh.centres.position[..], &self.reach]);
            for (&edge, &own) in mesh.edges.position.iter().zip(width) {
                hole.add_step_load(edge, own - before, centres, pressure);
                before = own;
            }
            add_scaled(pressure, 1.0, &self.start_stress);
            self.relieve(pressure);
        });
    }

    /// Completes the `load` of a unit step at an edge. One at the wall of a hole has none.
    #[inline(always)]
    pub fn add_step_load(&self, mesh: &Mesh, edge: usize, load: &mut [f64]) {
        let Inlet::Hole(hole) = &self.inlet else { return };
        if edge == mesh.cells() {
            load.fill(0.0);
        } else {
            let centres = [&mesh.centres.position[..], &self.reach];
            hole.add_step_load(mesh.edges.position[edge], 1.0, centres, load);
        }
    }

    /// The well's pressure, which is the last cell's, carries `p r` of each load.
    #[inline(always)]
    pub fn relieve(&self, load: &mut [f64]) {
        if let Inlet::Hole(_) = self.inlet {
            let last = load.len() - 1;
            add_scaled(load, -load[last] / (1.0 + self.reach[last]), &self.reach);
        }
    }

    /// Over these `cells`: the hole's growth as the wings open, `∫ w r dA`; and `∫ w` times the stress of time zero.
    pub fn moments(&self, cells: Range<usize>, width: &[f64], area: &[f64]) -> [f64; 2] {
        let Inlet::Hole(_) = self.inlet else { return [0.0; 2] };
        [&self.reach, &self.start_stress]
            .map(|weights| cells.clone().map(|i| width[i] * area[i] * weights[i]).sum())
    }
}
