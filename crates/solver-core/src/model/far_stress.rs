//! The stress across the fracture's plane in unbroken rock, as a value for each cell.
//!
//! A cell's walls are pressed together by `confinement + excess − tension · p`, where `p` is the net pressure
//! at the inlet. Both are zero unless the [inlet](super::inlet) disturbs the stress around it.

use super::inlet::Inlet;
use crate::kernel::Grid;
use std::ops::Range;

pub struct FarStress {
    /// The closing stress at time zero, less the model's confinement.
    pub excess: Vec<f64>,
    /// The tension from a unit pressure at the inlet.
    pub tension: Vec<f64>,
    /// Whether both are zero in every cell, so that the sums over them can be skipped.
    pub is_uniform: bool,
}

impl FarStress {
    pub fn new(inlet: &Inlet, cells: usize) -> Self {
        Self {
            excess: vec![0.0; cells],
            tension: vec![0.0; cells],
            is_uniform: !inlet.disturbs_stress(),
        }
    }

    /// Moves to a `grid` whose first `rock_cells` are in the rock that has broken over a length `growth`.
    pub fn place(&mut self, inlet: &Inlet, grid: Grid, rock_cells: usize, growth: f64) {
        inlet.find_tensions(&grid.centres.position, &mut self.tension);
        let distances = &grid.centres.tip_distance[..rock_cells];
        inlet.find_excess_stresses(distances, growth, &mut self.excess[..rock_cells]);
    }

    /// `∫ w · tension dA` over these `cells`. By reciprocity, the inlet's own volume grows by this as they open.
    #[inline(always)]
    pub fn inlet_growth(&self, cells: Range<usize>, width: &[f64], area: &[f64]) -> f64 {
        self.moment(&self.tension, cells, width, area)
    }

    /// `∫ w · excess dA` over the whole fracture.
    pub fn excess_work(&self, width: &[f64], area: &[f64]) -> f64 {
        self.moment(&self.excess, 0..width.len(), width, area)
    }

    #[inline(always)]
    fn moment(&self, stress: &[f64], cells: Range<usize>, width: &[f64], area: &[f64]) -> f64 {
        if self.is_uniform {
            return 0.0;
        }
        cells.map(|cell| width[cell] * area[cell] * stress[cell]).sum()
    }
}
