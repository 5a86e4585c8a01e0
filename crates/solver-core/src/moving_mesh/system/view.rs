//! A solved system as the march and the diagnostics see it.

use super::System;
use crate::diagnostics::{Snapshot, Unloaded, source_distance};
use crate::numerics::elementary::Math;
use crate::numerics::lagrange;
use crate::numerics::simd::dot;

/// At a singular inlet, the pressure is read at this share of the fluid radius.
const SOURCE_READING: f64 = 0.01;

/// What the march follows, to see events coming.
#[derive(Clone, Copy, Default)]
pub struct Watched {
    /// The logarithm of the opening that ends stage I.
    pub log_mouth_width: f64,
    /// `ln(ℓ − a₀)`.
    pub log_growth: f64,
    /// The net pressure at the last centre.
    pub pressure: f64,
    /// The entry loss of a well that holds fluid back, and else 0.
    pub entry_loss: f64,
    pub well_pressure: f64,
    /// How many cells a held tip would advance.
    pub overstress: f64,
}

/// What later steps take the rates of.
#[derive(Default)]
pub struct Integrals {
    pub tracked_volume: Vec<f64>,
    pub log_travel: Vec<f64>,
    pub log_wetted: f64,
    pub lost: f64,
    pub unaccounted: f64,
}

impl System {
    pub fn watched(&self) -> Watched {
        Watched {
            log_mouth_width: self.mouth_width().ln(),
            log_growth: self.growth().ln(),
            pressure: self.well.inner_pressure,
            entry_loss: self.well.entry.loss,
            well_pressure: self.well.pressure,
            overstress: self.overstress(),
        }
    }

    /// This allocates nothing if `out` already has room for them.
    pub fn copy_integrals(&self, out: &mut Integrals) {
        out.tracked_volume.clone_from(&self.flow.tracked_volume);
        out.log_travel.clone_from(&self.flow.log_travel);
        out.log_wetted = self.tip.log_wetted;
        out.lost = self.leak.lost;
        out.unaccounted = self.well.unaccounted;
    }

    pub fn snapshot(&self, time: f64) -> Snapshot<'_> {
        let Self { model, mesh, opening, rock, leak, flow, well, .. } = self;
        let cells = self.cells();
        let rise = self.inlet_rise(time);
        let pressure = well.inner_pressure + rise;
        let inlet_growth = self.inlet_growth();
        let losses = leak.rate.windows(2).zip(&rock.net_pressure).skip(mesh.front);
        let has_notch = model.inlet.has_notch();
        Snapshot {
            time,
            edges: &mesh.edges,
            centres: &mesh.centres,
            area: &mesh.area,
            width: &opening.width,
            edge_width: &opening.edge_width,
            unloaded: self.walls.as_ref().map(|walls| Unloaded {
                peak: &walls.peak,
                edge_peak: &walls.edge_peak,
                onset: &walls.onset,
            }),
            face_load: &rock.face_load,
            net_pressure: &rock.net_pressure,
            viscous_drops: Some((well.inner_pressure, &flow.drop)),
            traction: &rock.traction,
            flux: &flow.flux,
            dry_cells: mesh.front,
            rock_cells: mesh.mouth,
            wetted_length: mesh.wetted_length(),
            lag: mesh.lag(),
            lag_padding: 0.0,
            floor_depth: self.tip.floor_depth,
            fluid_volume: flow.volume[cells] + inlet_growth,
            far_work: pressure * inlet_growth
                + rock.far_stress.excess_work(&opening.width, &mesh.area),
            volume_error: (well.unaccounted / model.pump.pumped(time)).abs(),
            inlet_width: if has_notch { self.notch_width(pressure) } else { self.inlet_width() },
            mouth_width: self.peak_mouth_width(),
            inlet_net_pressure: pressure,
            entry_loss: well.entry.loss,
            viscous_dissipation: dot(&flow.flux[..cells], &flow.drop)
                + model.pump.rate_at(time) * rise,
            loss_rate: leak.rate[cells],
            open_loss_rate: leak.open_rate,
            loss_power: losses.map(|(pair, pressure)| (pair[1] - pair[0]) * pressure).sum(),
        }
    }

    /// The opening where a notch at this `pressure` begins. Its cells are wide there, so this is by the weight function.
    fn notch_width(&self, pressure: f64) -> f64 {
        let Self { model, mesh, rock, .. } = self;
        // The notch's own cells matter only if their load is not uniform.
        let is_uniform = model.faces.is_none() && self.walls.is_none();
        let end = if is_uniform { mesh.mouth } else { self.cells() };
        let mut within = vec![0.0; end + 1];
        let edges = [&mesh.edges.position[..], &mesh.edges.tip_distance];
        model.inlet.opening_weights(model.shape, edges, &mut within);
        let of_cell = |cell: usize| {
            let fluid = if cell < mesh.mouth { rock.net_pressure[cell] } else { 0.0 };
            let closing = rock.traction[cell] + rock.far_stress.excess[cell];
            let of_faces = rock.face_load.get(cell).unwrap_or(&0.0);
            (within[cell] - within[cell + 1]) * (fluid - closing - of_faces)
        };
        let weighted = pressure * within[mesh.mouth] + (0..end).map(of_cell).sum::<f64>();
        let innermost = self.opening.width[self.cells() - 1];
        weighted + model.inlet.trust_in_mesh(mesh.growth()) * (innermost - weighted)
    }

    /// The pressure at the inlet, less that at the last centre.
    fn inlet_rise(&self, time: f64) -> f64 {
        let model = &self.model;
        let last = self.cells() - 1;
        let rate = model.pump.rate_at(time);
        if model.inlet.has_notch() {
            0.0
        } else if model.has_singular_inlet() {
            self.rise_to_source_reading()
        } else if rate == 0.0 {
            // The gradient goes as xⁿ, and a sum over edges falls short by −ζ(−n) of its first term.
            0.5 * 6f64.powf(-model.flow.index) * self.flow.drop[last]
        } else {
            let flux = rate / model.shape.rim().at(0.0);
            let resistance = model.flow.resistance(Math::BASELINE, self.inlet_width()).0;
            self.mesh.centres.position[last] * flux.powf(model.flow.index) * resistance
        }
    }

    fn rise_to_source_reading(&self) -> f64 {
        let positions = &self.mesh.centres.position;
        let place = SOURCE_READING * self.mesh.wetted_length();
        let next = positions.partition_point(|&position| position > place);
        let cells = lagrange::stencil(next, 4, self.cells());
        let distance = |position: &f64| source_distance(position / place, self.model.flow.index);
        let weights = lagrange::weights(positions[cells.clone()].iter().map(distance), 0.0).value;
        let fall_to = |cell: usize| self.flow.drop[cell + 1..].iter().sum::<f64>();
        cells.zip(weights).map(|(cell, weight)| -weight * fall_to(cell)).sum()
    }
}
