//! The discrete equations of one time step.
//!
//! With `n` cells the unknowns are `z ≈ ln λ, ln w_1 … ln w_{n−1}, ln b`, where `b` is the wetted
//! length; the tip condition gives `w_0`. Equation `i` fixes `p_f` in a lag cell, and in a wet
//! cell equates the rise in `p_f` across edge `i`, from elasticity, with the viscous drop. The
//! last is the volume balance.

use super::clock::Clock;
use super::mesh::Mesh;
use crate::model::Model;
use crate::model::cavity::Cavity;
use crate::model::elasticity::Kernel;
use crate::model::flow::FlowLaw;
use crate::model::leak_off;
use crate::model::traction::MeanTraction;
use crate::numerics::simd::{exp, ln, vectorised};
use std::ops::Range;

/// Everything that follows from the unknowns. Edge arrays about flow hold only at wet edges.
#[derive(Clone)]
pub struct System {
    pub model: Model,
    pub mesh: Mesh,
    /// How far the lag is below its floor; see [`Cavity`].
    pub depth: f64,
    pub area: Vec<f64>,
    pub width: Vec<f64>,
    /// The mean of the two neighbours; 0 at the tip, and the last cell's opening at the inlet.
    pub edge_width: Vec<f64>,
    /// Their geometric mean, which carries the flow: a cell that closes then stops draining.
    pub aperture: Vec<f64>,
    pub traction: Vec<MeanTraction>,
    /// `p_f − σ_o`, from elasticity.
    pub net_pressure: Vec<f64>,
    /// `V_j`: the fluid between the front and edge `j`.
    pub volume: Vec<f64>,
    pub log_volume: Vec<f64>,
    pub log_travel: Vec<f64>,
    /// The rate of leak-off between the front and edge `j`.
    pub loss: Vec<f64>,
    /// The volume that has leaked off.
    pub lost: f64,
    /// `Φ_j = dV_j/dt + rim_j w_j dx_j/dt + loss_j`. At the front this is the Stefan condition.
    pub flux: Vec<f64>,
    /// `rim_j dx_j/dt`.
    sweep: Vec<f64>,
    /// The viscous pressure drop across each edge's span.
    pub drop: Vec<f64>,
    /// Its derivatives in the flux and in the aperture.
    pub drop_by_flux: Vec<f64>,
    pub drop_by_width: Vec<f64>,
    /// The fluid accounted for, over the fluid pumped.
    pub accounted: f64,
    pub residual: Vec<f64>,
    scratch: Vec<f64>,
}

impl System {
    pub fn new(model: Model, cells: usize) -> Self {
        let (per_cell, per_edge) = (|| vec![0.0; cells], || vec![0.0; cells + 1]);
        Self {
            model,
            mesh: Mesh::new(&model, cells),
            depth: 0.0,
            area: per_cell(),
            width: per_cell(),
            edge_width: per_edge(),
            aperture: per_cell(),
            traction: vec![MeanTraction::default(); cells],
            net_pressure: per_cell(),
            volume: per_edge(),
            log_volume: per_edge(),
            sweep: per_cell(),
            log_travel: per_cell(),
            loss: per_edge(),
            lost: 0.0,
            flux: per_edge(),
            drop: per_cell(),
            drop_by_flux: per_cell(),
            drop_by_width: per_cell(),
            accounted: 1.0,
            residual: per_edge(),
            scratch: per_edge(),
        }
    }

    pub fn cells(&self) -> usize {
        self.mesh.cells()
    }

    /// Moves the mesh to `unknowns`. `None` if no mesh fits them.
    pub fn place(&mut self, unknowns: &[f64]) -> Option<()> {
        let wetted = unknowns[self.cells()].exp();
        let floor = self.model.cavity.map(|cavity| cavity.floor(wetted));
        self.depth = floor.map_or(0.0, |floor| floor.ln() - unknowns[0]);
        self.mesh.place(wetted, floor.map_or(0.0, |floor| floor + unknowns[0].exp()))?;
        self.model.shape.rim().areas(&self.mesh.edges.position, &self.mesh.size, &mut self.area);
        Some(())
    }

    /// Brings every other field up to date, once the mesh is placed.
    pub fn evaluate(&mut self, unknowns: &[f64], clock: &Clock, kernel: &Kernel) {
        self.open(unknowns);
        self.load(kernel);
        self.fill();
        if self.model.leak_off > 0.0 {
            self.leak(unknowns[self.cells()], clock);
        }
        self.carry(clock);
        self.resist(clock);
        self.balance(clock);
    }

    fn open(&mut self, unknowns: &[f64]) {
        let cells = self.cells();
        vectorised!({
            for (width, &unknown) in self.width.iter_mut().zip(unknowns) {
                *width = exp(unknown);
            }
            self.width[0] = self.model.toughness * self.mesh.centres.tip_distance[0].sqrt();
            let edges = self.edge_width[1..].iter_mut().zip(&mut self.aperture[1..]);
            for ((edge, aperture), (near, far)) in
                edges.zip(self.width.iter().zip(&self.width[1..]))
            {
                (*edge, *aperture) = (0.5 * (near + far), (near * far).sqrt());
            }
        });
        if self.mesh.front == 0 {
            // With no toughness the tip cell has no opening, but it may still leak.
            self.aperture[1] = self.edge_width[1];
        }
        self.edge_width[cells] = self.width[cells - 1];
    }

    fn load(&mut self, kernel: &Kernel) {
        let mesh = &self.mesh;
        kernel.load(
            &mesh.centres,
            &mesh.edges,
            &self.width,
            &mut self.scratch,
            &mut self.net_pressure,
        );
        if let Some(law) = self.model.softening {
            let cells = self.traction[..mesh.mouth].iter_mut().zip(&mut self.net_pressure);
            for ((traction, pressure), edges) in cells.zip(self.edge_width.windows(2)) {
                *traction = law.mean(edges[0], edges[1]);
                *pressure += traction.value;
            }
        }
    }

    /// The volumes, and the logarithms that the clock differentiates.
    fn fill(&mut self) {
        let (wet, mut total) = (self.mesh.front..self.cells(), 0.0);
        let cells = self.width[wet.clone()].iter().zip(&self.area[wet.clone()]);
        for (volume, (width, area)) in self.volume[wet.start + 1..].iter_mut().zip(cells) {
            total += width * area;
            *volume = total;
        }
        vectorised!({
            for (logs, values) in
                [(&mut self.log_volume, &self.volume), (&mut self.log_travel, &self.mesh.travel)]
            {
                for (log, &value) in logs[wet.start..].iter_mut().zip(&values[wet.start..]) {
                    *log = ln(value + f64::MIN_POSITIVE);
                }
            }
        });
    }

    fn leak(&mut self, log_front: f64, clock: &Clock) {
        let (mesh, front, mouth) = (&self.mesh, self.mesh.front, self.mesh.mouth);
        let (exposure, inverse, lag) =
            (&mut self.scratch[front..=mouth], 1.0 / mesh.wetted_length(), mesh.lag());
        let edges = mesh.edges.tip_distance[front..].iter().zip(&self.log_travel[front..mouth]);
        for (place, (distance, log_travel)) in exposure.iter_mut().zip(edges) {
            // Near the front the difference of two logarithms is round-off.
            let share = (distance - lag) * inverse;
            *place = if share < 1e-4 {
                share * (1.0 + share * (0.5 + share / 3.0))
            } else {
                log_front - log_travel
            };
        }
        clock.arrivals.exposures(log_front, clock.time, &mut exposure[..mouth - front]);
        exposure[mouth - front] = clock.time.sqrt();
        let (mut rate, mut lost) = (0.0, 0.0);
        for ((loss, area), pair) in
            self.loss[front + 1..].iter_mut().zip(&self.area[front..]).zip(exposure.windows(2))
        {
            let (own_rate, own_volume) = leak_off::loss(pair[0], pair[1]);
            (rate, lost) = (rate + area * own_rate, lost + area * own_volume);
            *loss = self.model.leak_off * rate;
        }
        self.loss[mouth..].fill(self.model.leak_off * rate);
        self.lost = self.model.leak_off * lost;
    }

    /// Fluid that has entered a notch's zone by less than 1e-5 of it changes nothing else, and a
    /// rough wall can hold it below round-off. So it is thinned until it gets about that far.
    pub fn flow_law(&self) -> FlowLaw {
        let shortfall = if self.model.has_notch() {
            1e-5 * self.mesh.lag() / self.mesh.wetted_length()
        } else {
            0.0
        };
        FlowLaw {
            thickening: self.model.flow.thickening / (1.0 + shortfall.powi(8)),
            ..self.model.flow
        }
    }

    fn carry(&mut self, clock: &Clock) {
        let (mesh, wet, rim) = (&self.mesh, self.wet_edges(), self.model.shape.rim());
        let [
            volume,
            log_volume,
            past_volume,
            travel,
            log_travel,
            past_travel,
            position,
            aperture,
            loss,
        ] = [
            &self.volume,
            &self.log_volume,
            &clock.volume,
            &mesh.travel,
            &self.log_travel,
            &clock.travel,
            &mesh.edges.position,
            &self.aperture,
            &self.loss,
        ]
        .map(|values| &values[wet.clone()]);
        let (flux, sweep) = (&mut self.flux[wet.clone()], &mut self.sweep[wet.clone()]);
        let (weight, per_time) = (clock.weight, 1.0 / clock.time);
        vectorised!({
            let count = flux.len();
            let (volume, log_volume, past_volume) =
                (&volume[..count], &log_volume[..count], &past_volume[..count]);
            let (travel, log_travel, past_travel) =
                (&travel[..count], &log_travel[..count], &past_travel[..count]);
            let (position, aperture, loss, sweep) =
                (&position[..count], &aperture[..count], &loss[..count], &mut sweep[..count]);
            for j in 0..count {
                sweep[j] = rim.at(position[j])
                    * travel[j]
                    * (weight * log_travel[j] + past_travel[j])
                    * per_time;
                flux[j] = volume[j] * (weight * log_volume[j] + past_volume[j]) * per_time
                    + aperture[j] * sweep[j]
                    + loss[j];
            }
        });
        if self.model.softening.is_none() && mesh.front > 0 {
            self.damp_lag(clock);
        }
        let (pump, cells) = (self.model.pump, self.cells());
        let inflow =
            self.volume[cells] * (weight * self.log_volume[cells] + clock.volume[cells]) * per_time
                + self.loss[cells];
        self.flux[cells] = if pump.compliance > 0.0 { inflow } else { pump.rate_at(clock.time) };
        if self.spreads_defect(clock.time) {
            for j in wet {
                self.flux[j] -= (inflow - self.flux[cells]) * self.mesh.inwardness(j);
            }
        }
    }

    /// As the lag shrinks the mesh slides, and the error of its sweep is a false flux. At an LEFM
    /// tip, whose lag is very sensitive to its speed, that feeds back and short steps diverge. A flux
    /// of the same order and the other sign damps it, and extrapolation removes both.
    fn damp_lag(&mut self, clock: &Clock) {
        let (mesh, rim) = (&self.mesh, self.model.shape.rim());
        self.log_travel[0] = (mesh.lag() / (mesh.lag() + mesh.wetted_length())).ln();
        let rate = if clock.weight > 0.0 {
            (clock.weight * self.log_travel[0] + clock.travel[0]) / clock.time
        } else {
            0.0
        };
        let strength = 100.0 * rate / (mesh.cells().pow(2) as f64 * mesh.wetted_length());
        for j in self.wet_edges() {
            let position = mesh.edges.position[j];
            let sweep =
                strength * rim.at(position) * position * (mesh.edges.tip_distance[j] - mesh.lag());
            (self.sweep[j], self.flux[j]) =
                (self.sweep[j] + sweep, self.flux[j] + sweep * self.aperture[j]);
        }
    }

    /// The errors of a step leave the fluxes a little short of the pump's rate, or over it. After
    /// shut-in that would be a false source at the inlet, so it is spread over the fracture.
    pub fn spreads_defect(&self, time: f64) -> bool {
        self.model.pump.compliance == 0.0 && self.model.pump.rate_at(time) == 0.0
    }

    /// With no lag the first edge to carry flow is not the tip, where `w = 0`.
    fn wet_edges(&self) -> Range<usize> {
        self.mesh.front.max(1)..self.cells()
    }

    fn resist(&mut self, clock: &Clock) {
        let (mesh, wet, law, shape) =
            (&self.mesh, self.wet_edges(), self.flow_law(), self.model.shape);
        let path = &mut self.scratch[wet.clone()];
        shape.paths(law.index, &mesh.centres.position[wet.clone()], &mesh.span[wet.clone()], path);
        if let Some(at_mouth) = path.get_mut(mesh.mouth - wet.start) {
            shape.paths(
                law.index,
                &[mesh.notch],
                &[mesh.span[mesh.mouth]],
                std::slice::from_mut(at_mouth),
            );
        }
        let [flux, sweep, aperture] =
            [&self.flux, &self.sweep, &self.aperture].map(|values| &values[wet.clone()]);
        let [drop, by_flux, by_width] =
            [&mut self.drop, &mut self.drop_by_flux, &mut self.drop_by_width]
                .map(|values| &mut values[wet.clone()]);
        // Until the last loop, `drop` holds `d ln(drop) / d ln(flux)`.
        drop.fill(1.0);
        if law.index != 1.0 {
            let least = 1e-7 * self.model.pump.pumped(clock.time) / clock.time;
            drop.iter_mut().zip(wet).for_each(|(out, j)| *out = least * mesh.inwardness(j));
        }
        vectorised!({
            // The laws have loops of their own, which their branches do not keep from vectorising.
            for ((resistance, slope), &aperture) in
                by_flux.iter_mut().zip(&mut *by_width).zip(aperture)
            {
                (*resistance, *slope) = law.resistance(aperture);
            }
            if law.index != 1.0 {
                for ((path, index), &flux) in path.iter_mut().zip(&mut *drop).zip(flux) {
                    let thinning = law.thinning(flux, *index);
                    (*path, *index) = (*path * thinning.0, thinning.1);
                }
            }
            let count = flux.len();
            let (path, sweep, drop) = (&path[..count], &sweep[..count], &mut drop[..count]);
            let (by_flux, by_width) = (&mut by_flux[..count], &mut by_width[..count]);
            for j in 0..count {
                let linear = path[j] * by_flux[j];
                (drop[j], by_flux[j]) = (linear * flux[j], drop[j] * linear);
                by_width[j] = path[j] * flux[j] * by_width[j] + by_flux[j] * sweep[j];
            }
        });
    }

    fn balance(&mut self, clock: &Clock) {
        let (cells, front, model) = (self.cells(), self.mesh.front, &self.model);
        let in_lag =
            Cavity::pressure(model, self.mesh.wetted_length(), self.depth) - model.confinement;
        for cell in 0..=front {
            self.residual[cell] = self.net_pressure[cell] - in_lag - self.drop[cell];
        }
        let rises = self.net_pressure[front..].windows(2).zip(&self.drop[front + 1..]);
        for (residual, (pair, drop)) in self.residual[front + 1..].iter_mut().zip(rises) {
            *residual = pair[1] - pair[0] - drop;
        }
        if front == 0 {
            // With no lag there is no front equation, and `z` stays where it is.
            self.residual[0] = 0.0;
        }
        let stored = model.pump.compliance * self.net_pressure[cells - 1];
        self.accounted = (self.volume[cells] + self.lost + stored) / model.pump.pumped(clock.time);
        // The logarithm goes on as its tangent, since a trial pressure can be negative.
        let held = self.accounted_divisor();
        self.residual[cells] = held.ln() + (self.accounted - held) / held;
    }

    /// One over the derivative of the volume balance in [`Self::accounted`].
    pub fn accounted_divisor(&self) -> f64 {
        self.accounted.max(if self.model.pump.compliance > 0.0 { 0.5 } else { 0.0 })
    }

    /// The inverse size of each equation's terms. Scaled by it, the Jacobian changes slowly in time.
    pub fn row_scales(&self, out: &mut [f64]) {
        let terms = self.edge_width[1..].iter().zip(&self.mesh.size).zip(&self.drop);
        for (out, ((width, size), drop)) in out.iter_mut().zip(terms) {
            *out = size / (width + 3.0 * size * drop.abs());
        }
        out[self.cells()] = 1.0;
    }
}
