//! The [inlet](Inlet) on a mesh: where the well's pressure is read, and the loads that a
//! [hole](crate::model::hole) adds. For a point or a notch, those loads are zero.

use crate::model::hole::StepLoad;
use crate::model::inlet::Inlet;
use crate::moving_mesh::mesh::Mesh;
use crate::numerics::elementary::Math;
use crate::numerics::simd::{add_scaled, dot, vectorised};
use std::ops::Range;

#[derive(Clone)]
pub struct InletTerms {
    inlet: Inlet,
    /// The share of each cell in the well's pressure. A notch's cells all have that pressure, and their mean is
    /// far less sensitive to the openings than one small cell is. A point has only its last cell.
    pub shares: Vec<f64>,
    /// The first cell that has a share.
    first: usize,
    /// `r`: the tension at each centre from a unit pressure in the hole.
    pub reach: Vec<f64>,
    /// The closing stress at time zero there, less the pressure then.
    pub start_stress: Vec<f64>,
    /// Scratch space, one for each cell.
    steps: Vec<StepLoad>,
}

impl InletTerms {
    pub fn new(inlet: Inlet, mesh: &Mesh) -> Self {
        let (zeros, last) = (vec![0.0; mesh.cells()], mesh.cells() - 1);
        let shares = (0..=last).map(|cell| f64::from(cell == last)).collect();
        Self {
            inlet,
            shares,
            first: mesh.mouth.min(last),
            reach: zeros.clone(),
            start_stress: zeros,
            steps: vec![StepLoad::default(); mesh.cells()],
        }
    }

    pub fn place(&mut self, mesh: &Mesh) {
        let per_depth = self.inlet.depth().recip();
        for (share, size) in self.shares.iter_mut().zip(&mesh.size).skip(mesh.mouth) {
            *share = size * per_depth;
        }
        let Inlet::Hole(hole) = &self.inlet else { return };
        let (in_rock, growth) = (&mut self.start_stress[..mesh.mouth], mesh.growth());
        vectorised!({
            for (reach, &position) in self.reach.iter_mut().zip(&mesh.centres.position) {
                *reach = hole.reach(position);
            }
            for (beyond, distance) in in_rock.iter_mut().zip(&mesh.centres.tip_distance) {
                *beyond = growth - distance;
            }
        });
        hole.start_stresses(in_rock);
    }

    /// The well's pressure, from those of the cells.
    #[inline(always)]
    pub fn in_well(&self, pressure: &[f64]) -> f64 {
        dot(&self.shares[self.first..], &pressure[self.first..])
    }

    /// Turns the `pressure` that these openings would need in unbroken rock into the one that they need here.
    pub fn correct(&mut self, mesh: &Mesh, width: &[f64], pressure: &mut [f64]) {
        let Inlet::Hole(hole) = &self.inlet else { return };
        let radius = hole.radius;
        vectorised!(|math| {
            let mut before = 0.0;
            for (step, (&edge, &own)) in
                self.steps.iter_mut().zip(mesh.edges.position.iter().zip(width))
            {
                (*step, before) = (StepLoad::new(radius, edge, own - before), own);
            }
            StepLoad::add_all(&self.steps, math, &self.reach, pressure);
            add_scaled(pressure, 1.0, &self.start_stress);
            self.relieve(pressure);
        });
    }

    /// Completes the `load` of a unit step at an edge. One at the wall of a hole has none.
    #[inline(always)]
    pub fn add_step_load(&self, math: Math, mesh: &Mesh, edge: usize, load: &mut [f64]) {
        let Inlet::Hole(hole) = &self.inlet else { return };
        if edge == mesh.cells() {
            load.fill(0.0);
        } else {
            StepLoad::new(hole.radius, mesh.edges.position[edge], 1.0).add(math, &self.reach, load);
        }
    }

    /// The well's pressure carries `p r` of each load.
    #[inline(always)]
    pub fn relieve(&self, load: &mut [f64]) {
        if let Inlet::Hole(_) = self.inlet {
            add_scaled(load, -self.in_well(load) / (1.0 + self.in_well(&self.reach)), &self.reach);
        }
    }

    /// Over these `cells`: the hole's growth as the wings open, `∫ w r dA`; and `∫ w` times the stress of time zero.
    #[inline(always)]
    pub fn moments(&self, cells: Range<usize>, width: &[f64], area: &[f64]) -> [f64; 2] {
        let Inlet::Hole(_) = self.inlet else { return [0.0; 2] };
        [&self.reach, &self.start_stress]
            .map(|weights| cells.clone().map(|i| width[i] * area[i] * weights[i]).sum())
    }
}
