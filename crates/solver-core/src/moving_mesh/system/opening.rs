//! The openings of the cells and of the edges between them.

use super::System;
use crate::moving_mesh::unknowns::Unknowns;
use crate::numerics::simd::vectorised;

pub(super) struct Opening {
    pub width: Vec<f64>,
    /// The mean of the two neighbours; 0 at the tip, and the last cell's opening at the inlet.
    pub edge_width: Vec<f64>,
    /// The opening that carries the flow through each edge; see [`System::plain_apertures`].
    pub aperture: Vec<f64>,
}

impl Opening {
    pub fn new(cells: usize) -> Self {
        Self {
            width: vec![0.0; cells],
            edge_width: vec![0.0; cells + 1],
            aperture: vec![0.0; cells],
        }
    }
}

impl System {
    /// The opening of each cell.
    pub fn widths(&self) -> &[f64] {
        &self.opening.width
    }

    pub(super) fn find_openings(&mut self, unknowns: &Unknowns) {
        let cells = self.cells();
        let plain = 1..=self.plain_apertures();
        let Opening { width, edge_width, aperture } = &mut self.opening;
        vectorised!(|math| {
            // Whole vectors are faster, so the tip cell is given a value too, and then its own.
            for (width, &log_width) in width.iter_mut().zip(unknowns.all()) {
                *width = math.exp(log_width);
            }
            width[0] = self.model.toughness * self.mesh.centres.tip_distance[0].sqrt();
            let edges = edge_width[1..].iter_mut().zip(&mut aperture[1..]);
            for ((edge, aperture), (near, far)) in edges.zip(width.iter().zip(&width[1..])) {
                *edge = 0.5 * (near + far);
                *aperture = (near * far).sqrt();
            }
        });
        aperture[plain.clone()].copy_from_slice(&edge_width[plain]);
        edge_width[cells] = width[cells - 1];
    }

    /// Up to this edge the aperture is the plain mean of its neighbours. Beyond it, it is their geometric
    /// mean, so that a cell which closes stops draining. Where walls can touch their contact sees to that,
    /// and a geometric mean would hold up their reopening at each cell. With no lag or toughness the
    /// tip cell has no opening, but it may still leak.
    pub(super) fn plain_apertures(&self) -> usize {
        if self.mesh.grading.may_close {
            self.cells() - 1
        } else if self.mesh.has_lag() {
            0
        } else {
            1
        }
    }

    /// The last two cells, extrapolated: as a cusp at a singular inlet, and else as an even function.
    pub fn inlet_width(&self) -> f64 {
        let last = self.cells() - 1;
        let power = if self.model.has_singular_inlet() { 1 } else { 2 };
        let near = self.mesh.centres.position[last].powi(power);
        let far = self.mesh.centres.position[last - 1].powi(power);
        (far * self.opening.width[last] - near * self.opening.width[last - 1]) / (far - near)
    }

    /// The opening that ends stage I: at the mouth of a notch, or else at the inlet.
    pub fn mouth_width(&self) -> f64 {
        if self.model.inlet.has_notch() {
            self.opening.edge_width[self.mesh.mouth]
        } else {
            self.inlet_width()
        }
    }
}
