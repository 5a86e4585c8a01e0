//! The pressures at the inlet and in the [well](crate::model::well), and the volume balance: all that has been pumped is in the fracture, has leaked off,
//! or is stored in the inlet and the well.

use super::System;
use crate::model::Model;
use crate::model::far_stress::FarStress;
use crate::model::well::Entry;
use crate::moving_mesh::clock::Clock;
use crate::moving_mesh::mesh::Mesh;
use crate::numerics::simd::{add_scaled, dot, total, vectorised};

pub(super) struct WellState {
    /// The share of each cell in the inlet's pressure. A notch's cells all have that pressure, and their mean is
    /// far less sensitive to the openings than one small cell is. A point has only its last cell.
    pub shares: Vec<f64>,
    /// The first cell that has a share.
    first: usize,
    /// The fluid accounted for, over the fluid pumped.
    pub accounted: f64,
    /// The volume that is not, with all that has been written off.
    pub unaccounted: f64,
    /// The net pressure at the last centre, once a step is solved; see [`System::read_pressure`].
    pub inner_pressure: f64,
    /// The well is at the inlet's pressure plus this loss. It stays free unless the well holds fluid back.
    pub entry: Entry,
    /// The well's net pressure, as the volume balance has it.
    pub pressure: f64,
}

impl WellState {
    pub fn new(mesh: &Mesh) -> Self {
        let last = mesh.cells() - 1;
        let mut shares = vec![0.0; mesh.cells()];
        shares[last] = 1.0;
        Self {
            shares,
            first: mesh.mouth.min(last),
            accounted: 1.0,
            unaccounted: 0.0,
            inner_pressure: 0.0,
            entry: Entry::FREE,
            pressure: 0.0,
        }
    }

    pub fn place(&mut self, model: &Model, mesh: &Mesh) {
        let per_depth = model.inlet.depth().recip();
        for (share, size) in self.shares.iter_mut().zip(&mesh.size).skip(mesh.mouth) {
            *share = size * per_depth;
        }
    }

    pub fn take_pressures(&mut self, other: &Self) {
        self.inner_pressure = other.inner_pressure;
        self.entry = other.entry;
        self.pressure = other.pressure;
    }

    /// The value at the inlet, from those of the cells.
    #[inline(always)]
    pub fn at_inlet(&self, values: &[f64]) -> f64 {
        dot(&self.shares[self.first..], &values[self.first..])
    }

    /// Takes from each `load` the tension that the inlet's pressure gives there, which leaves the fluid's pressure.
    #[inline(always)]
    pub fn relieve(&self, far_stress: &FarStress, load: &mut [f64]) {
        if !far_stress.is_uniform {
            let pressure = self.at_inlet(load) / (1.0 + self.at_inlet(&far_stress.tension));
            add_scaled(load, -pressure, &far_stress.tension);
        }
    }
}

impl System {
    /// The logarithm of the fluid accounted for over the fluid pumped.
    #[inline(always)]
    pub(super) fn balance_volume(&mut self, clock: &Clock) -> f64 {
        let pressure = self.well.at_inlet(&self.rock.net_pressure);
        self.find_entry(pressure, clock);
        self.well.pressure = pressure + self.well.entry.loss;
        let held_back = self.model.well.compliance * self.well.entry.loss;
        let stored = self.model.storage() * pressure + held_back + self.inlet_growth();
        let accounted = self.flow.volume[self.cells()] + self.leak.lost + stored;
        let pumped = self.model.pump.pumped(clock.time);
        let written_off = clock.well.as_ref().map_or(0.0, |well| well.written_off);
        self.well.unaccounted = pumped - accounted;
        self.well.accounted = (accounted + written_off) / pumped;
        // The logarithm goes on as its tangent, since a trial pressure can be negative.
        let divisor = self.accounted_divisor();
        divisor.ln() + (self.well.accounted - divisor) / divisor
    }

    /// Solves the well's own equation, for this net `pressure` at the inlet.
    fn find_entry(&mut self, pressure: f64, clock: &Clock) {
        let Model { well, pump, .. } = &self.model;
        if let Some(own) = &clock.well {
            let supply = pump.rate_at(clock.time) - well.compliance * own.rate(pressure);
            self.well.entry = well.entry(supply, own.weight);
        }
    }

    /// The derivative of the volume that is stored outside the fracture, in the inlet's pressure.
    pub(super) fn storage_slope(&self) -> f64 {
        self.model.inlet_storage + self.model.well.compliance * self.well.entry.coupling
    }

    /// One over the derivative of the volume balance in the share of the fluid that is accounted for.
    pub(super) fn accounted_divisor(&self) -> f64 {
        self.well.accounted.max(if self.model.storage() > 0.0 { 0.5 } else { 0.0 })
    }

    /// The volume by which the inlet itself has grown as the fracture opened.
    #[inline(always)]
    pub(super) fn inlet_growth(&self) -> f64 {
        self.rock.far_stress.inlet_growth(0..self.cells(), &self.opening.width, &self.mesh.area)
    }

    /// Finds the net pressure at the last centre, once a step is solved. In a small cell, elasticity magnifies what
    /// Newton's method leaves; so this is the mean over the fluid, plus the rises across the edges.
    ///
    /// A short step magnifies that error in the viscous drop instead. So each rise is a mean of the two,
    /// in which either counts by the other's sensitivity.
    pub fn read_pressure(&mut self, clock: &Clock) {
        let wet = self.mesh.front..self.cells();
        let rate_weight = clock.weight / clock.time;
        let by_flux = &self.flow.drop_by_flux[wet.clone()];
        let volume = &self.flow.volume[wet.clone()];
        let drop = &self.flow.drop[wet.clone()];
        let width = &self.opening.width[wet.clone()];
        let size = &self.mesh.size[wet.clone()];
        let area = &self.mesh.area[wet.clone()];
        let residual = &self.residual[wet.clone()];
        let pressure = &self.rock.net_pressure[wet.clone()];
        let terms = &mut self.scratch[wet.clone()];
        let sum = vectorised!({
            for k in 0..terms.len() {
                let viscous = by_flux[k] * volume[k] * rate_weight * size[k];
                let rise =
                    drop[k] + residual[k] * viscous / (viscous + width[k] + f64::MIN_POSITIVE);
                terms[k] = pressure[k] * width[k] * area[k] + rise * volume[k];
            }
            total(terms)
        });

        // The inlet's tension carries its pressure, with its noise, into every cell. The true one takes its place.
        let far_stress = &self.rock.far_stress;
        let rough = self.well.at_inlet(&self.rock.net_pressure);
        let growth = far_stress.inlet_growth(wet.clone(), &self.opening.width, &self.mesh.area);
        let pressure = (sum + rough * growth) / (self.flow.volume[wet.end] + growth);
        add_scaled(&mut self.rock.net_pressure, rough - pressure, &far_stress.tension);
        self.well.inner_pressure = pressure;
    }
}
