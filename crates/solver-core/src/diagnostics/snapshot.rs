//! One step of either engine, and what is measured from it.

use super::{Field, Sample};
use crate::kernel::Points;
use crate::model::Model;
use crate::numerics::lagrange;
use crate::numerics::simd::dot;
use crate::{Point, Softening};
use std::f64::consts::PI;

/// Cells are numbered from the tip, and cell `j` lies between edges `j` and `j + 1`. Areas,
/// volumes, fluxes and powers are those of the whole fracture.
pub struct Snapshot<'a> {
    pub time: f64,
    pub edges: &'a Points,
    pub centres: &'a Points,
    pub area: &'a [f64],
    pub width: &'a [f64],
    pub edge_width: &'a [f64],
    /// `None` until the tip has been held.
    pub unloaded: Option<Unloaded<'a>>,
    /// The part of the elastic load that a sample's faces give; empty if there are none.
    pub face_load: &'a [f64],
    /// `p_f − σ_o`.
    pub net_pressure: &'a [f64],
    /// The same at the last centre, and the viscous drop across each wet edge, if an engine's
    /// smallest cells have them more exactly than the pressure itself.
    pub viscous_drops: Option<(f64, &'a [f64])>,
    pub traction: &'a [f64],
    /// At the edges, towards the tip.
    pub flux: &'a [f64],
    /// The cells at the tip where `p_f = 0`.
    pub dry_cells: usize,
    /// The cells outside the notch.
    pub rock_cells: usize,
    /// `ℓ_f − a₀`.
    pub wetted_length: f64,
    pub lag: f64,
    /// Added to the lag before its logarithm is taken, by an engine whose lag can be zero.
    pub lag_padding: f64,
    /// How far the lag is below its floor.
    pub floor_depth: f64,
    /// With the inlet's own growth as the fracture opens.
    pub fluid_volume: f64,
    /// What a far stress that is not uniform adds to `∫ (p_f − σ_o) w dA`, twice the elastic energy.
    pub far_work: f64,
    /// `|fluid accounted for / fluid pumped − 1|`.
    pub volume_error: f64,
    pub inlet_width: f64,
    /// The opening that ends stage I: the largest that it has been.
    pub mouth_width: f64,
    pub inlet_net_pressure: f64,
    /// See [`Field::EntryLoss`].
    pub entry_loss: f64,
    /// `D_v`, from where the inlet's pressure is read.
    pub viscous_dissipation: f64,
    /// The rate of leak-off, and its integral with the net pressure.
    pub loss_rate: f64,
    pub loss_power: f64,
    /// That rate, if no walls touched.
    pub open_loss_rate: f64,
}

/// What walls that remember add to a snapshot.
pub struct Unloaded<'a> {
    /// The largest opening so far, of each cell and at each edge.
    pub peak: &'a [f64],
    pub edge_peak: &'a [f64],
    /// The opening at which the walls of each cell touch.
    pub onset: &'a [f64],
}

impl Snapshot<'_> {
    /// The openings that say how far the rock is broken, in the cells and at the edges.
    fn peaks(&self) -> (&[f64], &[f64]) {
        self.unloaded
            .as_ref()
            .map_or((self.width, self.edge_width), |walls| (walls.peak, walls.edge_peak))
    }

    pub fn measure(&self, model: &Model) -> Sample {
        let (cells, dry) = (self.width.len(), self.dry_cells);
        let volume =
            |range: std::ops::Range<usize>| dot(&self.width[range.clone()], &self.area[range]);
        // On a grid that the front cuts, a cell at zero pressure holds some of the fluid.
        let shortfall =
            if self.lag_padding > 0.0 { volume(dry..cells) - self.fluid_volume } else { 0.0 };
        let lag_volume = (volume(0..dry) + shortfall).max(0.0);
        let elastic: f64 =
            (0..cells).map(|i| self.net_pressure[i] * self.width[i] * self.area[i]).sum();
        // At an LEFM tip D_k = G_c dA/dt, and G_c = 1/2.
        let rock = &self.area[..self.rock_cells];
        let fracture = model.softening.map_or_else(
            || rock.iter().sum(),
            |law| law.dissipated(rock, self.peaks().0, self.peaks().1),
        );

        let (mut sample, pressure_scale) =
            (Sample::default(), self.inlet_width / self.edges.position[0]);
        for (field, value) in [
            (Field::Growth, self.wetted_length + self.lag),
            (Field::InletWidth, self.inlet_width),
            (Field::PressureScale, pressure_scale),
            (Field::MouthWidth, self.mouth_width),
            (Field::WettedLength, self.wetted_length),
            (Field::Lag, self.lag + self.lag_padding),
            (Field::LagVolume, lag_volume + self.lag_padding.powi(2)),
            (Field::Volume, self.fluid_volume),
            (Field::FractureEnergy, 0.5 * fracture),
            (Field::ViscousDissipation, self.viscous_dissipation.abs()),
            (Field::LossRate, self.open_loss_rate),
        ] {
            sample[field] = value;
        }
        sample.take_logarithms();
        sample.set_relative(Field::InletPressure, self.inlet_net_pressure);
        sample.set_relative(Field::ElasticEnergy, (elastic + self.far_work) / self.fluid_volume);
        if let Some(walls) = &self.unloaded {
            let energy =
                |i: usize| model.contact.energy(self.width[i], walls.onset[i]) * self.area[i];
            sample[Field::ContactEnergy] = (1..cells).map(energy).sum();
        }
        let per_loss = (self.open_loss_rate + f64::MIN_POSITIVE).recip();
        sample[Field::SparedLoss] = (self.open_loss_rate - self.loss_rate) * per_loss;
        sample[Field::LossPressure] = self.loss_power * per_loss / pressure_scale;
        sample[Field::EntryLoss] = self.entry_loss;
        sample[Field::FloorDepth] = self.floor_depth;
        if !model.inlet.is_at_surface() {
            sample[Field::ToughnessExcess] =
                (32.0 / PI).sqrt() * self.stress_intensity(model) - model.toughness;
        }
        if let Some(law) = model.softening {
            sample[Field::CohesiveSquare] = self.log_cohesive_square(law.final_opening());
        }
        sample
    }

    /// The weight-function `K_I`, of a load that is constant in each cell. That function is an infinite
    /// medium's, so the faces' share of the elastic load counts as a further one.
    fn stress_intensity(&self, model: &Model) -> f64 {
        let mut within = self.edges.tip_distance.clone();
        model.shape.stress_intensities(self.edges.position[0], &mut within);
        let load = |i: usize| {
            self.net_pressure[i] - self.traction[i] - self.face_load.get(i).unwrap_or(&0.0)
        };
        (0..self.width.len()).map(|i| load(i) * (within[i + 1] - within[i])).sum()
    }

    /// The cell centres, from the inlet to the tip. A point's traction is only what unloading adds
    /// to the law's, and it is cohesive wherever it is outside the notch.
    pub fn points(&self, model: &Model) -> Vec<Point> {
        let rim = model.shape.rim();
        let mut by_drops = self.viscous_drops;
        let point = |i: usize| {
            let pressure = by_drops.as_mut().map_or(self.net_pressure[i], |(pressure, drops)| {
                std::mem::replace(pressure, *pressure - drops[i])
            });
            let (wet, position) =
                (self.centres.tip_distance[i] > self.lag, self.centres.position[i]);
            Point {
                position,
                tip_distance: self.centres.tip_distance[i],
                width: self.width[i],
                net_pressure: match i {
                    _ if i < self.dry_cells => -model.confinement,
                    _ if i >= self.rock_cells => self.inlet_net_pressure,
                    _ => pressure,
                },
                traction: match (&self.unloaded, model.softening.filter(|_| i < self.rock_cells)) {
                    (None, _) => 0.0,
                    (Some(walls), law) => {
                        let (width, peak) = (self.width[i], walls.peak[i]);
                        let unloading = |law: Softening| {
                            law.traction(peak) * width / peak - law.traction(width)
                        };
                        law.filter(|_| width < peak).map_or(0.0, unloading)
                            - model.contact.stress(width, walls.onset[i]).0
                    }
                },
                flux: if wet {
                    0.5 * (self.flux[i] + self.flux[i + 1]) / rim.at(position)
                } else {
                    0.0
                },
                wet,
                cohesive: i < self.rock_cells,
            }
        };
        (0..self.width.len()).rev().map(point).collect()
    }

    /// `ln(ℓ² − x²)` where the opening is `goal`. That variable is a power of the opening near
    /// the tip, and linear in it near the inlet.
    fn log_cohesive_square(&self, goal: f64) -> f64 {
        let (length, cells) = (self.edges.position[0], self.width.len());
        let log_square = |points: &Points, i: usize| {
            (points.tip_distance[i] * (length + points.position[i])).ln()
        };
        let whole = log_square(self.edges, self.rock_cells);
        if self.mouth_width <= goal {
            return whole;
        }
        let width = self.peaks().0;
        let next = width.iter().position(|&width| width >= goal).unwrap_or(cells);
        // Near the inlet the openings crowd together, and a cubic through them would swing.
        let size = if next + 3 > self.rock_cells { 2 } else { 4 };
        let stencil = lagrange::stencil(next.saturating_sub(1), size, cells - 1);
        let nodes = stencil.start + 1..stencil.end + 1;
        let weights = lagrange::weights(nodes.clone().map(|i| width[i].ln()), goal.ln()).value;
        nodes
            .zip(weights)
            .map(|(i, weight)| weight * log_square(self.centres, i))
            .sum::<f64>()
            .min(whole)
    }
}
