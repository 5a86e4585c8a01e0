//! The fluid's side of the equations: the flux through each edge, and the viscous drop across it.

use super::System;
use crate::model::flow::FlowLaw;
use crate::moving_mesh::clock::Clock;
use crate::numerics::simd::vectorised;
use std::ops::Range;

/// The flux that damps an LEFM tip's lag, over the order of the false one. From 100 to 1,000 serves.
const LAG_DAMPING: f64 = 400.0;

impl System {
    /// Fluid that has entered a notch's zone by less than 1e-5 of it changes nothing else, and a
    /// rough wall can hold it below round-off. So it is thinned until it gets about that far.
    pub fn flow_law(&self) -> FlowLaw {
        let shortfall = if self.model.inlet.has_notch() {
            1e-5 * self.mesh.lag() / self.mesh.wetted_length()
        } else {
            0.0
        };
        FlowLaw {
            thickening: self.model.flow.thickening / (1.0 + shortfall.powi(8)),
            ..self.model.flow
        }
    }

    pub(super) fn carry(&mut self, clock: &Clock) {
        let (mesh, wet, rim) = (&self.mesh, self.wet_edges(), self.model.shape.rim());
        let (weight, per_time) = (clock.weight, 1.0 / clock.time);
        vectorised!({
            // d/dt, by backward differences of the logarithm.
            for (rates, values, logs, past) in [
                (&mut self.flux, &self.volume, &self.log_volume, &clock.volume),
                (&mut self.sweep, &mesh.travel, &self.log_travel, &clock.travel),
            ] {
                let terms =
                    values[wet.clone()].iter().zip(&logs[wet.start..]).zip(&past[wet.start..]);
                for (rate, ((value, log), past)) in rates[wet.start..].iter_mut().zip(terms) {
                    *rate = value * (weight * log + past) * per_time;
                }
            }
            let outs = self.flux[wet.clone()].iter_mut().zip(&mut self.sweep[wet.start..]);
            let walls = mesh.edges.position[wet.start..].iter().zip(&self.aperture[wet.start..]);
            for (((flux, sweep), (&position, aperture)), loss) in
                outs.zip(walls).zip(&self.loss[wet.start..])
            {
                *sweep *= rim.at(position);
                *flux += aperture * *sweep + loss;
            }
        });
        if self.model.softening.is_none() && mesh.front > 0 {
            self.damp_lag(clock);
        }
        let (pump, cells) = (&self.model.pump, self.cells());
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

    /// As the lag shrinks the cells near the front slide, and the error of their sweep is a false flux. At an
    /// LEFM tip, whose lag is very sensitive to its speed, that feeds back: short steps diverge, to a false
    /// arrest. A flux of the same order and the other sign damps it there, and extrapolation removes both.
    fn damp_lag(&mut self, clock: &Clock) {
        let (mesh, rim) = (&self.mesh, self.model.shape.rim());
        self.log_travel[0] = (mesh.lag() / (mesh.lag() + mesh.wetted_length())).ln();
        let rate = if clock.weight > 0.0 {
            (clock.weight * self.log_travel[0] + clock.travel[0]) / clock.time
        } else {
            0.0
        };
        let strength = LAG_DAMPING * rate / (mesh.cells().pow(2) as f64 * mesh.wetted_length());
        for j in self.wet_edges() {
            let position = mesh.edges.position[j];
            let sweep = strength * rim.at(position) * position * mesh.sliding(j);
            (self.sweep[j], self.flux[j]) =
                (self.sweep[j] + sweep, self.flux[j] + sweep * self.aperture[j]);
        }
    }

    /// The errors of a step leave the fluxes a little short of the pump's rate, or over it. Once
    /// that has fallen, this would be a false source at the inlet, so it is spread over the fracture.
    pub fn spreads_defect(&self, time: f64) -> bool {
        self.model.pump.compliance == 0.0 && time > self.model.pump.first_fall() * (1.0 + 1e-12)
    }

    /// With no lag the first edge to carry flow is not the tip, where `w = 0`.
    fn wet_edges(&self) -> Range<usize> {
        self.mesh.front.max(1)..self.cells()
    }

    pub(super) fn resist(&mut self, clock: &Clock) {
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
        law.resistances(aperture, by_flux, by_width);
        vectorised!(|math| {
            if law.index != 1.0 {
                for ((path, index), &flux) in path.iter_mut().zip(&mut *drop).zip(flux) {
                    let thinning = law.thinning(math, flux, *index);
                    (*path, *index) = (*path * thinning.0, thinning.1);
                }
            }
            let outs = drop.iter_mut().zip(&mut *by_flux).zip(&mut *by_width);
            for (((drop, by_flux), by_width), ((path, flux), sweep)) in
                outs.zip(path.iter().zip(flux).zip(sweep))
            {
                let linear = path * *by_flux;
                (*drop, *by_flux) = (linear * flux, *drop * linear);
                *by_width = path * flux * *by_width + *by_flux * sweep;
            }
        });
    }
}
