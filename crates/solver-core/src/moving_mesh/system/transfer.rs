//! Carrying a solved state over to another mesh.

use super::System;
use crate::moving_mesh::unknowns::{Unknown, Unknowns};

impl System {
    /// Places this mesh over the fracture of `source`, and returns the unknowns that give it the same openings.
    pub fn start_from(&mut self, source: &Self) -> Option<Unknowns> {
        let wetted = source.mesh.wetted_length();
        let mut unknowns = Unknowns::zeros(self.cells());
        unknowns[Unknown::Tip] = wetted.ln();
        if let Some(floor) = source.model.lag_floor {
            unknowns[Unknown::Lag] = floor.length(wetted).ln() - source.tip.floor_depth;
        }
        self.place(&unknowns)?;
        for cell in 1..self.cells() {
            let distance = self.mesh.centres.tip_distance[cell];
            unknowns[Unknown::Width(cell)] = source.log_width_for(cell, distance);
        }
        Some(unknowns)
    }

    /// `ln w` for a `cell` of another mesh, at this `distance` from the tip.
    fn log_width_for(&self, cell: usize, distance: f64) -> f64 {
        let distances = &self.mesh.centres.tip_distance;
        let width = &self.opening.width;
        if self.model.softening.is_some() && distance < distances[2] {
            // A cohesive tip opens as d^(3/2), and on every mesh cell 1 falls short of that alike.
            let like = cell.min(2);
            return width[like].ln() + 1.5 * (distance / distances[like]).ln();
        }
        // Straight lines in log–log follow the power law at the tip. Cell 0 may have no opening.
        let next = distances.partition_point(|&other| other < distance).clamp(2, self.cells() - 1);
        let run = (distances[next] / distances[next - 1]).ln().max(1e-12);
        let exponent = (width[next] / width[next - 1]).ln() / run;
        width[next].ln() + exponent * (distance / distances[next]).ln()
    }
}
