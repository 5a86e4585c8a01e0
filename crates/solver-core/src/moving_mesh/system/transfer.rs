//! Carrying a solved state over to another mesh.

use super::System;
use super::tip::Tip;
use super::walls::Walls;
use crate::model::Model;
use crate::model::unloading::{Memory, WidthCurve};
use crate::moving_mesh::unknowns::{Unknown, Unknowns};
use crate::numerics::simd::dot;
use std::rc::Rc;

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

    /// The same fracture on a still mesh, with its unknowns. Its tip must be held.
    pub fn brought_to_rest(&mut self) -> Option<(Self, Unknowns)> {
        self.find_peaks();
        let cells = self.cells();
        let growth = self.tip.held_at?;
        let walls = self.walls.as_ref()?;
        let mut still = Self::new(Model { lag_floor: None, ..self.model.clone() }, cells);
        still.tip = Tip { slack: 0.0, dropped_lag: self.mesh.lag(), ..self.tip };
        still.mesh.place_still(growth);
        still.follow_mesh();

        let distances = &still.mesh.centres.tip_distance;
        let resampled = |widths: &[f64]| {
            let known = &self.mesh.centres.tip_distance[1..];
            let mut out = vec![0.0; cells];
            WidthCurve::through(known, &widths[1..]).sample(&distances[1..], 0.0, &mut out[1..]);
            out
        };
        let width = resampled(&self.opening.width);
        let peak = resampled(&walls.peak);
        // The two meshes sum the same openings differently, and it is the fluid that must be kept.
        let wet = self.mesh.front..cells;
        let volume = dot(&self.opening.width[wet.clone()], &self.mesh.area[wet]);
        let scale = volume / dot(&width, &still.mesh.area);
        let peak: Vec<f64> = peak.iter().map(|peak| scale * peak).collect();
        let memory = Memory {
            growth,
            mouth_width: walls.memory.mouth_width,
            widths: WidthCurve::through(&distances[1..], &peak[1..]),
        };
        still.walls = Some(Walls::new(Rc::new(memory), cells));

        let mut unknowns = Unknowns::zeros(cells);
        for (cell, width) in width.iter().enumerate().skip(1) {
            unknowns[Unknown::Width(cell)] = (scale * width).ln();
        }
        still.find_openings(&unknowns);
        still.find_volumes();
        still.find_peaks();
        still.leak.lost = self.leak.lost;
        still.well.take_pressures(&self.well);
        Some((still, unknowns))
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
