//! A solved system as the diagnostics see it, with its values at the inlet.

use super::system::System;
use crate::diagnostics::{Snapshot, Unloaded, source_distance};
use crate::model::Model;
use crate::numerics::elementary::Math;
use crate::numerics::lagrange;
use crate::numerics::simd::{add_scaled, dot, total, vectorised};

/// At a singular inlet, the pressure is read at this share of the fluid radius.
const SOURCE_READING: f64 = 0.01;

impl System {
    /// The last two cells, extrapolated: as a cusp at a singular inlet, and else as an even function.
    pub fn inlet_width(&self) -> f64 {
        let (last, power) = (self.cells() - 1, if self.model.has_singular_inlet() { 1 } else { 2 });
        let [near, far] = [last, last - 1].map(|cell| self.mesh.centres.position[cell].powi(power));
        (far * self.width[last] - near * self.width[last - 1]) / (far - near)
    }

    /// The opening at the centre of a notch or at the wall of a hole, whose cells are wide there, by the weight function.
    fn notch_width(&self, pressure: f64) -> f64 {
        let (mouth, face_load) = (self.mesh.mouth, self.face_load());
        // The notch's own cells matter only if their load is not uniform.
        let end = if self.faces.is_some() || self.walls.is_some() { self.cells() } else { mouth };
        let (edges, mut within) = (&self.mesh.edges, vec![0.0; end + 1]);
        let Model { inlet, shape, .. } = &self.model;
        inlet.opening_weights(*shape, [&edges.position, &edges.tip_distance], &mut within);
        let of_cell = |cell: usize| {
            let fluid = if cell < mouth { self.net_pressure[cell] } else { 0.0 };
            let closing = self.traction[cell] + self.inlet.start_stress[cell];
            (within[cell] - within[cell + 1])
                * (fluid - closing - face_load.get(cell).unwrap_or(&0.0))
        };
        let weighted = pressure * within[mouth] + (0..end).map(of_cell).sum::<f64>();
        if inlet.wall() == 0.0 {
            return weighted;
        }
        // Once the wings are far longer than a hole's flaw, the flaw's cells are finer than the table of weights.
        let own = (self.mesh.growth() / edges.tip_distance[self.cells()]).powi(4);
        weighted + own * (self.width[self.cells() - 1] - weighted)
    }

    fn face_load(&self) -> &[f64] {
        self.faces.as_ref().map_or(&[], |faces| &faces.load)
    }

    /// The opening that ends stage I: at the mouth of a notch, or else at the inlet.
    pub fn mouth_width(&self) -> f64 {
        if self.model.inlet.has_notch() {
            self.edge_width[self.mesh.mouth]
        } else {
            self.inlet_width()
        }
    }

    /// Finds the net pressure at the last centre. In a small cell, elasticity magnifies what Newton's
    /// method leaves; so this is the mean over the fluid, plus the rises across the edges.
    ///
    /// A short step magnifies that error in the viscous drop instead. So each rise is a mean of the two,
    /// in which either counts by the other's sensitivity.
    pub fn read_pressure(&mut self) {
        let (wet, weight) = (self.mesh.front..self.cells(), self.rate_weight);
        let [by_flux, volume, width, size, drop, residual, pressure, area] = [
            &self.drop_by_flux,
            &self.volume,
            &self.width,
            &self.mesh.size,
            &self.drop,
            &self.residual,
            &self.net_pressure,
            &self.area,
        ]
        .map(|values| &values[wet.clone()]);
        let terms = &mut self.scratch[wet.clone()];
        let sum = vectorised!({
            for k in 0..terms.len() {
                let viscous = by_flux[k] * volume[k] * weight * size[k];
                let rise =
                    drop[k] + residual[k] * viscous / (viscous + width[k] + f64::MIN_POSITIVE);
                terms[k] = pressure[k] * width[k] * area[k] + rise * volume[k];
            }
            total(terms)
        });
        // A hole carries the well's pressure, with its noise, into every cell. The true one takes its place.
        let (rough, reach) = (self.inlet.in_well(&self.net_pressure), &self.inlet.reach);
        let [share, _] = self.inlet.moments(wet.clone(), &self.width, &self.area);
        self.last_pressure = (sum + rough * share) / (self.volume[wet.end] + share);
        add_scaled(&mut self.net_pressure, rough - self.last_pressure, reach);
    }

    /// The pressure at the inlet, less that at the last centre.
    fn inlet_rise(&self, time: f64) -> f64 {
        let (model, last, position) = (&self.model, self.cells() - 1, &self.mesh.centres.position);
        if model.inlet.has_notch() {
            return 0.0;
        }
        if !model.has_singular_inlet() && model.pump.rate_at(time) == 0.0 {
            // The gradient goes as xⁿ, and a sum over edges falls short by −ζ(−n) of its first term.
            return 0.5 * 6f64.powf(-model.flow.index) * self.drop[last];
        }
        if !model.has_singular_inlet() {
            let flux = model.pump.rate_at(time) / model.shape.rim().at(0.0);
            return position[last]
                * flux.powf(model.flow.index)
                * model.flow.resistance(Math::BASELINE, self.inlet_width()).0;
        }
        let place = SOURCE_READING * self.mesh.wetted_length();
        let cells = lagrange::stencil(position.partition_point(|&x| x > place), 4, last + 1);
        let distance = |position: &f64| source_distance(position / place, model.flow.index);
        let weights = lagrange::weights(position[cells.clone()].iter().map(distance), 0.0);
        cells
            .zip(weights.value)
            .map(|(cell, weight)| -weight * self.drop[cell + 1..].iter().sum::<f64>())
            .sum()
    }

    pub fn snapshot(&self, time: f64) -> Snapshot<'_> {
        let (cells, rise) = (self.cells(), self.inlet_rise(time));
        let last_pressure = self.last_pressure;
        let pressure = last_pressure + rise;
        let [in_hole, against_start] = self.inlet.moments(0..cells, &self.width, &self.area);
        let losses = self.loss.windows(2).zip(&self.net_pressure).skip(self.mesh.front);
        Snapshot {
            time,
            edges: &self.mesh.edges,
            centres: &self.mesh.centres,
            area: &self.area,
            width: &self.width,
            edge_width: &self.edge_width,
            unloaded: self.walls.as_ref().map(|walls| Unloaded {
                peak: &walls.peak,
                edge_peak: &walls.edge_peak,
                onset: &walls.onset,
            }),
            face_load: self.face_load(),
            net_pressure: &self.net_pressure,
            viscous_drops: Some((last_pressure, &self.drop)),
            traction: &self.traction,
            flux: &self.flux,
            dry_cells: self.mesh.front,
            rock_cells: self.mesh.mouth,
            wetted_length: self.mesh.wetted_length(),
            lag: self.mesh.lag(),
            lag_padding: 0.0,
            floor_depth: self.depth,
            fluid_volume: self.volume[cells] + in_hole,
            hole_work: pressure * in_hole + against_start,
            volume_error: (self.accounted - 1.0).abs(),
            inlet_width: if self.model.inlet.has_notch() {
                self.notch_width(pressure)
            } else {
                self.inlet_width()
            },
            mouth_width: self.peak_mouth_width(),
            inlet_net_pressure: pressure,
            viscous_dissipation: dot(&self.flux[..cells], &self.drop)
                + self.model.pump.rate_at(time) * rise,
            loss_rate: self.loss[cells],
            open_loss_rate: self.open_loss,
            loss_power: losses.map(|(pair, pressure)| (pair[1] - pair[0]) * pressure).sum(),
        }
    }
}
