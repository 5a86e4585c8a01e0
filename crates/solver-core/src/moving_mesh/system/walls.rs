//! The [unloading](crate::model::unloading) of the walls, cell by cell.

use super::System;
use crate::Softening;
use crate::model::unloading::{Memory, WidthCurve};
use crate::moving_mesh::tuning::resting::WATCHED_ZONE;
use crate::moving_mesh::unknowns::Unknowns;
use crate::numerics::simd::{dot, vectorised};
use std::rc::Rc;

/// A notch's walls touch only at this share of the opening at which its mouth does. That is long
/// after closure, and keeps its opening positive until the pump starts again.
const NOTCH_ONSET: f64 = 0.25;

/// The loss of opening, in `w_c`, over which a wall turns onto its secant. Near the tip that secant is
/// a thousand times stiffer than the rock, and Newton's method would not get past a sharp turn.
const TURN: f64 = 3e-4;

#[derive(Clone)]
pub(super) struct Walls {
    pub memory: Rc<Memory>,
    /// `w_m` in each cell.
    remembered: Vec<f64>,
    /// `max(w, w_m)`.
    pub peak: Vec<f64>,
    /// Its mean at each edge.
    pub edge_peak: Vec<f64>,
    /// The traction at that peak.
    cohesion: Vec<f64>,
    /// The share of that traction which is left.
    pub kept: Vec<f64>,
    /// `w_on`.
    pub onset: Vec<f64>,
    pub contact_stress: Vec<f64>,
    pub contact_by_width: Vec<f64>,
    /// The derivative of a cell's traction in its own opening, at a fixed peak.
    pub stiffness: Vec<f64>,
    /// That of its leak-off.
    pub loss_by_width: Vec<f64>,
}

impl Walls {
    pub fn new(memory: Rc<Memory>, cells: usize) -> Self {
        Self {
            memory,
            remembered: vec![0.0; cells],
            peak: vec![0.0; cells],
            edge_peak: vec![0.0; cells + 1],
            cohesion: vec![0.0; cells],
            kept: vec![1.0; cells],
            onset: vec![0.0; cells],
            contact_stress: vec![0.0; cells],
            contact_by_width: vec![0.0; cells],
            stiffness: vec![0.0; cells],
            loss_by_width: vec![0.0; cells],
        }
    }
}

impl System {
    /// What the walls remember. `None` until the tip is first held.
    pub fn memory(&self) -> Option<&Memory> {
        self.walls.as_ref().map(|walls| &*walls.memory)
    }

    /// Keeps the openings of `unknowns`, a solved step, wherever they are the largest so far.
    pub fn remember(&mut self, unknowns: &Unknowns) -> Option<()> {
        // Each placement refines the last.
        for _ in 0..3 {
            self.place(unknowns)?;
        }
        self.find_openings(unknowns);
        self.find_peaks();
        let peak = self.walls.as_ref().map_or(&self.opening.width, |walls| &walls.peak);
        let distances = &self.mesh.centres.tip_distance;
        let memory = Memory {
            growth: self.growth(),
            mouth_width: self.peak_mouth_width(),
            widths: WidthCurve::through(&distances[1..], &peak[1..]),
        };
        self.walls = Some(Walls::new(Rc::new(memory), self.cells()));
        Some(())
    }

    /// The opening at which the walls touch at the inlet, or at the notch's mouth.
    pub fn closing_width(&self) -> Option<f64> {
        Some(self.memory()?.mouth_width.min(self.model.contact.opening))
    }

    /// The share by which the zone behind a held tip has opened beyond what the walls remember.
    pub fn swelling_near_tip(&self) -> f64 {
        let Some(walls) = &self.walls else { return 0.0 };
        let zone = WATCHED_ZONE * self.growth();
        let cells = self.mesh.centres.tip_distance.partition_point(|&distance| distance < zone);
        let area = &self.mesh.area[..cells];
        dot(&self.opening.width[..cells], area) / dot(&walls.remembered[..cells], area) - 1.0
    }

    pub(super) fn peak_mouth_width(&self) -> f64 {
        self.mouth_width().max(self.memory().map_or(0.0, |memory| memory.mouth_width))
    }

    pub(super) fn find_peaks(&mut self) {
        let in_notch = NOTCH_ONSET * self.closing_width().unwrap_or(0.0);
        let cells = self.cells();
        let Some(walls) = &mut self.walls else { return };
        let advance = match self.tip.held_at {
            Some(_) => 0.0,
            None => walls.memory.growth * self.tip.log_wetted.exp_m1() + self.mesh.lag(),
        };
        walls.memory.widths.sample(&self.mesh.centres.tip_distance, advance, &mut walls.remembered);
        // The tip cell has no opening to lose.
        walls.remembered[0] = 0.0;
        let outs = walls.peak.iter_mut().zip(&mut walls.onset);
        for ((peak, onset), (width, remembered)) in
            outs.zip(self.opening.width.iter().zip(&walls.remembered))
        {
            *peak = width.max(*remembered);
            *onset = remembered.min(self.model.contact.opening);
        }
        walls.onset[self.mesh.mouth..].fill(in_notch);
        for (edge, pair) in walls.edge_peak[1..].iter_mut().zip(walls.peak.windows(2)) {
            *edge = 0.5 * (pair[0] + pair[1]);
        }
        walls.edge_peak[cells] = walls.peak[cells - 1];
    }

    /// Finds the traction of walls that remember.
    pub(super) fn unload(&mut self, law: Softening) {
        self.find_peaks();
        let open = 1..self.cells();
        let Some(walls) = &mut self.walls else { return };
        law.means(&walls.edge_peak, &mut walls.cohesion[..self.mesh.mouth]);
        let turn = TURN * walls.memory.mouth_width.min(1.0);
        let contact = self.model.contact;

        let width = &self.opening.width[open.clone()];
        let peak = &walls.peak[open.clone()];
        let onset = &walls.onset[open.clone()];
        let cohesion = &walls.cohesion[open.clone()];
        let traction = &mut self.rock.traction[open.clone()];
        let kept = &mut walls.kept[open.clone()];
        let stiffness = &mut walls.stiffness[open.clone()];
        let stress = &mut walls.contact_stress[open.clone()];
        let by_width = &mut walls.contact_by_width[open];
        vectorised!({
            for k in 0..width.len() {
                (stress[k], by_width[k]) = contact.stress(width[k], onset[k]);
            }
            for k in 0..width.len() {
                // The turn onto the secant is rounded: `x²(1 + ε)/(x + ε)` stands for `x = 1 − w/w_m`.
                let per_peak = peak[k].recip();
                let rounding = turn / (turn + peak[k]);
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
        self.rock.traction[0] = walls.cohesion[0] + self.model.closing_stress() * self.tip.slack;
    }
}
