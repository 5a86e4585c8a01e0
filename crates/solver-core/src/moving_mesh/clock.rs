//! How time enters the equations of a step.

use super::mesh::Mesh;
use super::unknowns::{Unknown, Unknowns};
use crate::model::Model;
use crate::model::leak_off::Arrivals;

/// A value's derivative in `ln t` is `weight` times that value, plus a part that the past steps give. Volumes and
/// places are differentiated in their logarithms, which integrates power laws exactly.
pub struct Clock {
    pub time: f64,
    /// Zero at a start, where the rates are assumed.
    pub weight: f64,
    /// The past's part for the logarithm of the volume up to each edge.
    pub past_volume: Vec<f64>,
    /// The past's part for the logarithm of each edge's travel.
    pub past_travel: Vec<f64>,
    /// The past's part for the volume that has leaked off.
    pub past_lost: f64,
    /// The past's part for the well's pressure.
    pub past_well: f64,
    /// The derivative of `t` itself by these differences. A rate that is divided by it is exact for a value that is
    /// linear in `t`, as the well's pressure is while little enters the notch.
    pub time_rate: f64,
    pub arrivals: Arrivals,
}

impl Clock {
    /// Growth by the [`Exponents`] of a start.
    pub fn self_similar(time: f64, model: &Model, mesh: &Mesh) -> Self {
        let exponents = Exponents::of(model);
        let by_edge = |in_rock: f64, in_notch: f64| {
            let at = |edge: usize| if edge <= mesh.mouth { in_rock } else { in_notch };
            (0..=mesh.cells()).map(at).collect()
        };
        let Model { well, pump, .. } = model;
        let mut past_well = 0.0;
        if well.holds_back() {
            past_well = time * (pump.rate - model.filling().at(time).inflow) / well.compliance;
        }
        Self {
            time,
            past_well,
            time_rate: time,
            weight: 0.0,
            past_volume: by_edge(exponents.volume, 1.0),
            past_travel: by_edge(exponents.wetted_length, 0.0),
            past_lost: 0.0,
            arrivals: Arrivals::new(exponents.wetted_length),
        }
    }
}

/// The `d ln / d ln t` that a start assumes.
#[derive(Clone, Copy)]
pub struct Exponents {
    pub lag: f64,
    pub wetted_length: f64,
    pub width: f64,
    pub volume: f64,
}

impl Exponents {
    /// From a point source, growth as at the viscosity vertex. At a notch the pressure rises as
    /// `t`, so the zone and its opening grow as `t²`, and the fluid enters it as `w √t`.
    pub fn of(model: &Model) -> Self {
        if model.inlet.has_notch() {
            return Self { lag: 2.0, wetted_length: 2.5, width: 2.0, volume: 4.5 };
        }
        let length = model.groups.length_exponent();
        Self {
            lag: length,
            wetted_length: length,
            width: model.groups.width_exponent(),
            volume: 1.0,
        }
    }

    /// The derivative of each unknown in `ln t`.
    pub fn of_unknowns(self, mesh: &Mesh) -> Unknowns {
        let mut slopes = Unknowns::zeros(mesh.cells());
        if mesh.has_lag() {
            slopes[Unknown::Lag] = self.lag;
        }
        for cell in 1..mesh.cells() {
            slopes[Unknown::Width(cell)] = if cell < mesh.mouth { self.width } else { 1.0 };
        }
        slopes[Unknown::Tip] = self.wetted_length;
        slopes
    }
}
