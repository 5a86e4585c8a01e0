//! The rock's side of the equations: the fluid pressure that holds each cell as open as it is,
//!
//! `p_f − confinement = elastic load + traction + excess − tension · p_inlet`.
//!
//! The geometry's operator gives the elastic load, to which the faces and the inlet add their terms. The last two
//! terms are the [far stress](crate::model::far_stress).

use super::System;
use crate::kernel::{Operator, Term, find_steps};
use crate::model::Model;
use crate::model::far_stress::FarStress;
use crate::moving_mesh::mesh::Mesh;
use crate::numerics::simd::{add_scaled, vectorised};

pub(super) struct Rock {
    faces: Option<Box<dyn Term>>,
    inlet: Option<Box<dyn Term>>,
    pub far_stress: FarStress,
    /// The rise in opening at each edge short of the inlet.
    steps: Vec<f64>,
    /// The faces' part of the elastic load; empty if there are none.
    pub face_load: Vec<f64>,
    pub traction: Vec<f64>,
    pub net_pressure: Vec<f64>,
}

impl Rock {
    pub fn new(model: &Model, cells: usize) -> Self {
        Self {
            faces: model.faces.as_ref().map(|faces| faces.term(cells)),
            inlet: model.inlet.term(cells),
            far_stress: FarStress::new(&model.inlet, cells),
            steps: vec![0.0; cells],
            face_load: vec![0.0; if model.faces.is_some() { cells } else { 0 }],
            traction: vec![0.0; cells],
            net_pressure: vec![0.0; cells],
        }
    }

    pub fn place(&mut self, model: &Model, mesh: &Mesh) {
        for term in self.faces.iter_mut().chain(&mut self.inlet) {
            term.place(mesh.grid());
        }
        self.far_stress.place(&model.inlet, mesh.grid(), mesh.mouth, mesh.growth());
    }
}

impl System {
    pub fn far_stress(&self) -> &FarStress {
        &self.rock.far_stress
    }

    pub(super) fn find_pressures(&mut self, operator: &dyn Operator) {
        self.find_elastic_load(operator);
        let Some(law) = self.model.softening else { return };
        if self.walls.is_some() {
            self.unload(law);
        } else {
            law.means(&self.opening.edge_width, &mut self.rock.traction[..self.mesh.mouth]);
        }
        let Rock { far_stress, traction, net_pressure, .. } = &mut self.rock;
        vectorised!({
            add_scaled(net_pressure, 1.0, traction);
            if !far_stress.is_uniform {
                add_scaled(net_pressure, 1.0, &far_stress.excess);
                self.well.relieve(far_stress, net_pressure);
            }
        });
    }

    /// Leaves it in the net pressure.
    fn find_elastic_load(&mut self, operator: &dyn Operator) {
        let grid = self.mesh.grid();
        let Rock { faces, inlet, steps, face_load, net_pressure, .. } = &mut self.rock;
        vectorised!({ find_steps(&self.opening.width, steps) });
        operator.load(grid, steps, &mut self.scratch, net_pressure);
        if let Some(faces) = faces {
            face_load.fill(0.0);
            faces.add_load(grid, steps, face_load);
            add_scaled(net_pressure, 1.0, face_load);
        }
        if let Some(inlet) = inlet {
            inlet.add_load(grid, steps, net_pressure);
        }
    }

    /// Sets `out` to the elastic load of a unit step in opening at `edge`. There is no step at the inlet.
    #[inline(always)]
    pub fn step_load(&self, operator: &dyn Operator, edge: usize, out: &mut [f64]) {
        if edge == self.cells() {
            return out.fill(0.0);
        }
        operator.step_load(self.mesh.grid(), edge, out);
        for term in self.rock.faces.iter().chain(&self.rock.inlet) {
            term.add_step_load(self.mesh.grid(), edge, out);
        }
    }
}
