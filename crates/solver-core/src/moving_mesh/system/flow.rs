//! The fluid's side of the equations: the flux through each edge, and the viscous drop across it.

use super::System;
use crate::model::flow::FlowLaw;
use crate::moving_mesh::clock::Clock;
use crate::numerics::simd::vectorised;
use std::ops::Range;

/// The flux that damps an LEFM tip's lag, over the order of the false one. From 100 to 1,000 serves.
const LAG_DAMPING: f64 = 400.0;
/// The tip's edge carries no flow, so its travel is free to hold `ln(λ/ℓ)`, which that flux follows.
const LAG_SHARE: usize = 0;

/// A value for each edge, which holds only at wet ones.
pub(super) struct Flow {
    /// `V_j`: the fluid between the front and edge `j`.
    pub volume: Vec<f64>,
    /// What the clock differentiates. That is `ln V_j`, which follows a power law exactly. On a still mesh it is
    /// `V_j` itself, which falls at a nearly steady rate, and then no step's error is a source of fluid.
    pub tracked_volume: Vec<f64>,
    /// The logarithm of the mesh's travel, less the tip's datum.
    pub log_travel: Vec<f64>,
    /// `Φ_j = dV_j/dt + rim_j w_j dx_j/dt + loss_j`. At the front this is the Stefan condition.
    pub flux: Vec<f64>,
    /// What the fracture takes in and leaks off, less the flux at the inlet.
    pub defect: f64,
    /// `rim_j dx_j/dt`.
    sweep: Vec<f64>,
    /// The viscous pressure drop across the edge's span.
    pub drop: Vec<f64>,
    pub drop_by_flux: Vec<f64>,
    pub drop_by_aperture: Vec<f64>,
}

impl Flow {
    pub fn new(cells: usize) -> Self {
        Self {
            volume: vec![0.0; cells + 1],
            tracked_volume: vec![0.0; cells + 1],
            log_travel: vec![0.0; cells],
            flux: vec![0.0; cells + 1],
            defect: 0.0,
            sweep: vec![0.0; cells],
            drop: vec![0.0; cells],
            drop_by_flux: vec![0.0; cells],
            drop_by_aperture: vec![0.0; cells],
        }
    }
}

impl System {
    /// Fluid that has entered a notch's zone by less than 1e-5 of it changes nothing else, and a
    /// rough wall can hold it below round-off. So it is thinned until it gets about that far.
    pub fn flow_law(&self) -> FlowLaw {
        let law = self.model.flow;
        if !self.model.inlet.has_notch() {
            return law;
        }
        let shortfall = 1e-5 * self.mesh.lag() / self.mesh.wetted_length();
        FlowLaw { thickening: law.thickening / (1.0 + shortfall.powi(8)), ..law }
    }

    /// With no lag the first edge to carry flow is not the tip, where `w = 0`.
    fn wet_edges(&self) -> Range<usize> {
        self.mesh.front.max(1)..self.cells()
    }

    /// Finds the volumes, and the logarithms that the clock differentiates.
    pub(super) fn find_volumes(&mut self) {
        let mesh = &self.mesh;
        let front = mesh.front;
        let is_still = self.is_still();
        let Flow { volume, tracked_volume, log_travel, .. } = &mut self.flow;
        let mut total = 0.0;
        let cells = self.opening.width[front..].iter().zip(&mesh.area[front..]);
        for (volume, (width, area)) in volume[front + 1..].iter_mut().zip(cells) {
            total += width * area;
            *volume = total;
        }
        if is_still {
            return tracked_volume.copy_from_slice(volume);
        }
        vectorised!(|math| {
            for (log, &value) in tracked_volume[front..].iter_mut().zip(&volume[front..]) {
                *log = math.ln(value + f64::MIN_POSITIVE);
            }
            for (log, &value) in log_travel[front..].iter_mut().zip(&mesh.travel[front..]) {
                *log = math.ln(value + f64::MIN_POSITIVE);
            }
        });
        if self.walls.is_some() {
            for (edge, log) in log_travel.iter_mut().enumerate().skip(front) {
                *log = match mesh.near_front(edge) {
                    Some(behind) => self.tip.log_wetted - behind,
                    None => *log - self.tip.log_datum,
                };
            }
        }
    }

    pub(super) fn find_fluxes(&mut self, clock: &Clock) {
        let wet = self.wet_edges();
        let rim = self.model.shape.rim();
        let weight = clock.weight;
        let is_still = self.is_still();
        let per_time = 1.0 / clock.time;
        let rate = |tracked: f64, past: f64| (weight * tracked + past) * per_time;
        // The derivative of a volume in what is tracked of it.
        let scale = |volume: f64| if is_still { 1.0 } else { volume };

        let flux = &mut self.flow.flux[wet.clone()];
        let sweep = &mut self.flow.sweep[wet.clone()];
        let volume = &self.flow.volume[wet.clone()];
        let tracked_volume = &self.flow.tracked_volume[wet.clone()];
        let past_volume = &clock.past_volume[wet.clone()];
        let travel = &self.mesh.travel[wet.clone()];
        let log_travel = &self.flow.log_travel[wet.clone()];
        let past_travel = &clock.past_travel[wet.clone()];
        let position = &self.mesh.edges.position[wet.clone()];
        let aperture = &self.opening.aperture[wet.clone()];
        let loss = &self.leak.rate[wet.clone()];
        vectorised!({
            let edges = travel.iter().zip(log_travel).zip(past_travel).zip(position);
            for (sweep, (((&travel, &log), &past), &position)) in sweep.iter_mut().zip(edges) {
                *sweep = travel * rate(log, past) * rim.at(position);
            }
            let volumes = volume.iter().zip(tracked_volume).zip(past_volume);
            for (flux, ((&volume, &tracked), &past)) in flux.iter_mut().zip(volumes) {
                *flux = scale(volume) * rate(tracked, past);
            }
            let others = aperture.iter().zip(&*sweep).zip(loss);
            for (flux, ((aperture, sweep), loss)) in flux.iter_mut().zip(others) {
                *flux += aperture * sweep + loss;
            }
        });
        if self.model.softening.is_none() && self.mesh.has_lag() {
            self.damp_lag(clock);
        }

        let inlet = self.cells();
        let flow = &mut self.flow;
        let filling =
            scale(flow.volume[inlet]) * rate(flow.tracked_volume[inlet], clock.past_volume[inlet]);
        let inflow = filling + self.leak.rate[inlet];
        let stores = self.model.storage() > 0.0;
        flow.flux[inlet] = if stores { inflow } else { self.model.pump.rate_at(clock.time) };
        flow.defect = inflow - flow.flux[inlet];
        if self.spreads_defect(clock.time) {
            for edge in wet {
                self.flow.flux[edge] -= self.flow.defect * self.mesh.inwardness(edge);
            }
        }
    }

    /// As the lag shrinks the cells near the front slide, and the error of their sweep is a false flux. At an
    /// LEFM tip, whose lag is very sensitive to its speed, that feeds back: short steps diverge, to a false
    /// arrest. A flux of the same order and the other sign damps it there, and extrapolation removes both.
    fn damp_lag(&mut self, clock: &Clock) {
        let mesh = &self.mesh;
        let log_share = (mesh.lag() / (mesh.lag() + mesh.wetted_length())).ln();
        self.flow.log_travel[LAG_SHARE] = log_share;
        if clock.weight == 0.0 {
            return;
        }
        let rate = (clock.weight * log_share + clock.past_travel[LAG_SHARE]) / clock.time;
        let strength = LAG_DAMPING * rate / (mesh.cells().pow(2) as f64 * mesh.wetted_length());
        let rim = self.model.shape.rim();
        for edge in self.wet_edges() {
            let position = mesh.edges.position[edge];
            let sweep = strength * rim.at(position) * position * mesh.sliding(edge);
            self.flow.sweep[edge] += sweep;
            self.flow.flux[edge] += sweep * self.opening.aperture[edge];
        }
    }

    /// The errors of a step leave the fluxes a little short of the pump's rate, or over it. Once
    /// that has fallen, this would be a false source at the inlet, so it is spread over the fracture.
    pub(super) fn spreads_defect(&self, time: f64) -> bool {
        self.model.storage() == 0.0 && self.model.pump.has_fallen_by(time)
    }

    pub(super) fn find_drops(&mut self, clock: &Clock) {
        let mesh = &self.mesh;
        let wet = self.wet_edges();
        let law = self.flow_law();
        let shape = self.model.shape;
        let (path, flux_power) = self.scratch.split_at_mut(mesh.cells());
        let path = &mut path[wet.clone()];
        shape.paths(law.index, &mesh.centres.position[wet.clone()], &mesh.span[wet.clone()], path);
        if let Some(at_mouth) = path.get_mut(mesh.mouth - wet.start) {
            // A notch does not resist the flow, so this path starts at its mouth.
            let out = std::slice::from_mut(at_mouth);
            shape.paths(law.index, &[self.model.inlet.mouth()], &[mesh.span[mesh.mouth]], out);
        }

        // `d ln(drop) / d ln(flux)`.
        let flux_power = &mut flux_power[wet.clone()];
        let flux = &self.flow.flux[wet.clone()];
        if law.index == 1.0 {
            flux_power.fill(1.0);
        } else {
            let least = 1e-7 * self.model.pump.pumped(clock.time) / clock.time;
            for (least_flux, edge) in flux_power.iter_mut().zip(wet.clone()) {
                *least_flux = least * mesh.inwardness(edge);
            }
            vectorised!(|math| {
                for ((path, power), &flux) in path.iter_mut().zip(&mut *flux_power).zip(flux) {
                    let (thinning, own_power) = law.thinning(math, flux, *power);
                    *path *= thinning;
                    *power = own_power;
                }
            });
        }

        let sweep = &self.flow.sweep[wet.clone()];
        let drop = &mut self.flow.drop[wet.clone()];
        let by_flux = &mut self.flow.drop_by_flux[wet.clone()];
        let by_aperture = &mut self.flow.drop_by_aperture[wet.clone()];
        // These two hold the resistance and its derivative, until the loop replaces them.
        law.resistances(&self.opening.aperture[wet], by_flux, by_aperture);
        vectorised!({
            let outs = drop.iter_mut().zip(&mut *by_flux).zip(&mut *by_aperture);
            let inputs = path.iter().zip(flux).zip(sweep).zip(&*flux_power);
            for (((drop, by_flux), by_aperture), (((path, flux), sweep), power)) in outs.zip(inputs)
            {
                let per_flux = path * *by_flux;
                *drop = per_flux * flux;
                *by_flux = power * per_flux;
                *by_aperture = path * flux * *by_aperture + *by_flux * sweep;
            }
        });
    }
}
