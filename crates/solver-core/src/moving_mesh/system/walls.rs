//! The [unloading](crate::model::unloading) of the walls, cell by cell.

use super::System;
use crate::Softening;
use crate::model::unloading::Memory;
use crate::numerics::simd::vectorised;
use std::rc::Rc;

/// A notch's walls touch only at this share of the opening at which its mouth does. That is long
/// after closure, and keeps its opening positive until the pump starts again.
const NOTCH_ONSET: f64 = 0.25;

/// The loss of opening, in `w_c`, over which a wall turns onto its secant. Near the tip that secant is
/// a thousand times stiffer than the rock, and Newton's method would not get past a sharp turn.
const TURN: f64 = 3e-4;

#[derive(Clone)]
pub struct Walls {
    pub memory: Rc<Memory>,
    /// `max(w, w_m)` in each cell, and its mean at each edge.
    pub peak: Vec<f64>,
    pub edge_peak: Vec<f64>,
    /// The traction at that peak, and the share of it that is left.
    cohesion: Vec<f64>,
    pub kept: Vec<f64>,
    /// `w_on`.
    pub onset: Vec<f64>,
    /// The contact stress, and its derivative in the opening.
    pub contact: [Vec<f64>; 2],
    /// The derivatives of a cell's traction and of its leak-off in its own opening, at a fixed peak.
    pub stiffness: Vec<f64>,
    pub loss_by_width: Vec<f64>,
}

impl System {
    /// Keeps the openings of `unknowns`, a solved step, wherever they are the largest so far.
    pub fn remember(&mut self, unknowns: &[f64]) -> Option<()> {
        // Each placement refines the last.
        (0..3).try_for_each(|_| self.place(unknowns))?;
        self.open(unknowns);
        self.find_peaks();
        let (cells, growth) = (self.cells(), self.held_at.unwrap_or(self.mesh.growth()));
        let peak = self.walls.as_ref().map_or(&self.width, |walls| &walls.peak);
        let memory = Memory::new(
            growth,
            self.peak_mouth_width(),
            &self.mesh.centres.tip_distance[1..],
            &peak[1..],
        );
        self.walls = Some(Walls {
            memory: Rc::new(memory),
            peak: vec![0.0; cells],
            edge_peak: vec![0.0; cells + 1],
            cohesion: vec![0.0; cells],
            kept: vec![1.0; cells],
            onset: vec![0.0; cells],
            contact: [vec![0.0; cells], vec![0.0; cells]],
            stiffness: vec![0.0; cells],
            loss_by_width: vec![0.0; cells],
        });
        Some(())
    }

    /// Holds the tip where it is, and returns the old datum and the new.
    pub fn hold(&mut self) -> [f64; 2] {
        let growth = self.mesh.growth();
        self.held_at = Some(growth);
        [std::mem::replace(&mut self.log_datum, growth.ln()), self.log_datum]
    }

    /// A held tip's `K_I` over the root of its cell's size and `σ_c`. That grows as the cells that it would advance.
    pub fn overstress(&self) -> f64 {
        self.slack * self.model.closing_stress() / self.mesh.size[0].sqrt()
    }

    /// The opening at which the walls touch at the inlet, or at the notch's mouth.
    pub fn closing_width(&self) -> Option<f64> {
        Some(self.walls.as_ref()?.memory.mouth_width.min(self.model.contact.opening))
    }

    pub fn peak_mouth_width(&self) -> f64 {
        self.mouth_width().max(self.walls.as_ref().map_or(0.0, |walls| walls.memory.mouth_width))
    }

    fn find_peaks(&mut self) {
        let in_notch = NOTCH_ONSET * self.closing_width().unwrap_or(0.0);
        let Some(walls) = &mut self.walls else { return };
        let advance = match self.held_at {
            Some(_) => 0.0,
            None => walls.memory.growth * self.log_wetted.exp_m1() + self.mesh.lag(),
        };
        walls.memory.recall(&self.mesh.centres.tip_distance, advance, &mut walls.onset);
        // The tip cell has no opening to lose.
        walls.onset[0] = 0.0;
        for ((peak, onset), width) in walls.peak.iter_mut().zip(&mut walls.onset).zip(&self.width) {
            (*peak, *onset) = (width.max(*onset), onset.min(self.model.contact.opening));
        }
        walls.onset[self.mesh.mouth..].fill(in_notch);
        for (edge, pair) in walls.edge_peak[1..].iter_mut().zip(walls.peak.windows(2)) {
            *edge = 0.5 * (pair[0] + pair[1]);
        }
        walls.edge_peak[self.width.len()] = walls.peak[self.width.len() - 1];
    }

    pub(super) fn unload(&mut self, law: Softening) {
        self.find_peaks();
        let Some(walls) = &mut self.walls else { return };
        law.means(&walls.edge_peak, &mut walls.cohesion[..self.mesh.mouth]);
        let (turn, contact) = (TURN * walls.memory.mouth_width.min(1.0), self.model.contact);
        let (open, [stress, by_width]) = (1..self.width.len(), &mut walls.contact);
        let [width, peak, onset, cohesion] =
            [&self.width, &walls.peak, &walls.onset, &walls.cohesion]
                .map(|values| &values[open.clone()]);
        let [traction, kept, stiffness, stress, by_width] =
            [&mut self.traction, &mut walls.kept, &mut walls.stiffness, stress, by_width]
                .map(|values| &mut values[open.clone()]);
        vectorised!({
            for k in 0..width.len() {
                (stress[k], by_width[k]) = contact.stress(width[k], onset[k]);
            }
            for k in 0..width.len() {
                // The turn onto the secant is rounded: `x²(1 + ε)/(x + ε)` stands for `x = 1 − w/w_m`.
                let (per_peak, rounding) = (peak[k].recip(), turn / (turn + peak[k]));
                let unloaded = (peak[k] - width[k]) * per_peak;
                let share = unloaded / (unloaded + rounding);
                kept[k] = 1.0 - unloaded * share * (1.0 + rounding);
                stiffness[k] = cohesion[k] * per_peak * (1.0 + rounding) * share * (2.0 - share);
            }
            for k in 0..width.len() {
                traction[k] = cohesion[k] * kept[k] - stress[k];
                stiffness[k] -= by_width[k];
            }
        });
        self.traction[0] = walls.cohesion[0] + self.model.closing_stress() * self.slack;
    }
}
