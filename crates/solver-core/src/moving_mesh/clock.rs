//! How time enters the equations of a step.

use super::mesh::Mesh;
use super::unknowns::{Unknown, Unknowns};
use crate::model::Model;
use crate::model::leak_off::Arrivals;
use crate::model::well::Filling;
use scalings::Scaling;

/// A value's derivative in `ln t` is `weight` times that value, plus a part that the past steps give. On a moving
/// mesh, volumes and places are differentiated in their logarithms, which integrates power laws exactly.
pub struct Clock {
    pub time: f64,
    /// Zero at a start, where the rates are assumed.
    pub weight: f64,
    /// The past's part for the volume up to each edge.
    pub past_volume: Vec<f64>,
    /// The past's part for the logarithm of each edge's travel.
    pub past_travel: Vec<f64>,
    /// The past's part for the volume that has leaked off.
    pub past_lost: f64,
    /// `None` unless the well holds fluid back.
    pub well: Option<WellClock>,
    pub arrivals: Arrivals,
}

impl Clock {
    /// Growth by the [`Exponents`] of a start.
    pub fn self_similar(time: f64, model: &Model, mesh: &Mesh) -> Self {
        let exponents = Exponents::of(model, time);
        let by_edge = |in_rock: f64, in_notch: f64| {
            let at = |edge: usize| if edge <= mesh.mouth { in_rock } else { in_notch };
            (0..=mesh.cells()).map(at).collect()
        };
        Self {
            time,
            well: model.well.holds_back().then(|| WellClock::at_start(model.filling(), time)),
            weight: 0.0,
            past_volume: by_edge(exponents.volume, exponents.notch_width),
            past_travel: by_edge(exponents.wetted_length, 0.0),
            past_lost: 0.0,
            arrivals: Arrivals::new(exponents.wetted_length),
        }
    }
}

/// The rate of the well's pressure. The inflow is the pump's rate less what the well stores, and early on it is a
/// tiny part of either. So only the pressure's excess over that of a [`Filling`] is differenced.
pub struct WellClock {
    filling: Filling,
    /// That filling's pressure in the well, and its rate.
    base: f64,
    base_rate: f64,
    /// The rate of the excess is `weight` times the excess, plus `past`.
    pub weight: f64,
    past: f64,
    /// What Newton's method has left of the volume balance so far. Otherwise the next step would have to force
    /// it through the loss, however short that step was.
    pub written_off: f64,
}

impl WellClock {
    fn at_start(filling: Filling, time: f64) -> Self {
        let filled = filling.at(time);
        Self {
            filling,
            base: filled.pressure + filled.loss,
            base_rate: filled.pressure_rate + filled.loss_rate,
            // The excess is then the mesh's error in the notch's volume, and so grows as that does.
            weight: filled.pressure_rate / filled.pressure,
            past: 0.0,
            written_off: 0.0,
        }
    }

    /// Moves on to `time`, with backward differences in `ln t` that have this `weight` and `past`. They are
    /// divided by their own `time_rate`, the derivative of `t`, which makes them exact for a steady rise.
    pub fn advance(&mut self, time: f64, weight: f64, past: f64, time_rate: f64) {
        *self = Self {
            weight: weight / time_rate,
            past: past / time_rate,
            written_off: self.written_off,
            ..Self::at_start(self.filling, time)
        };
    }

    pub fn excess(&self, well_pressure: f64) -> f64 {
        well_pressure - self.base
    }

    /// `dp_w/dt`, if the step ends with this `well_pressure`.
    pub fn rate(&self, well_pressure: f64) -> f64 {
        self.base_rate + self.weight * self.excess(well_pressure) + self.past
    }
}

/// The `d ln / d ln t` that a start assumes.
#[derive(Clone, Copy)]
pub struct Exponents {
    pub lag: f64,
    pub wetted_length: f64,
    pub width: f64,
    pub volume: f64,
    pub notch_width: f64,
}

impl Exponents {
    /// From a point source, growth as at the viscosity vertex. At a notch the zone and its opening grow as the square of
    /// the pressure, and the fluid enters it as `w √t`.
    pub fn of(model: &Model, time: f64) -> Self {
        if model.inlet.has_notch() {
            let of_pressure = model.filling().exponent_at(time);
            let of_zone = 2.0 * of_pressure;
            return Self {
                lag: of_zone,
                wetted_length: of_zone + 0.5,
                width: of_zone,
                volume: 2.0 * of_zone + 0.5,
                notch_width: of_pressure,
            };
        }
        // The pressure does not depend on the rate, so a ramp adds alike to the length and to the opening.
        let speeding = model.pump.speeding(time);
        let dimension = f64::from(model.groups.geometry.dimension());
        let mut length = model.groups.length_exponent() + speeding / (dimension + 1.0);
        let mut width = model.groups.width_exponent() + speeding / (dimension + 1.0);
        let mut volume = 1.0 + speeding;
        if model.loses_first_fluid() {
            // Then L^d √t goes as the volume pumped, and W^(2n + 2) as L² times the
            // flux to the power n.
            let index = model.groups.flow_index;
            let leaking_length = (0.5 + speeding) / dimension;
            let flux = speeding - (dimension - 1.0) * leaking_length;
            let leaking_width = (leaking_length + 0.5 * index * flux) / (index + 1.0);
            let stored = model.groups_until(time).scales(Scaling::Viscosity, time).width;
            let lost = 1.5 * model.leak_off * time.sqrt();
            let share = lost / (lost + stored);
            length += share * (leaking_length - length);
            width += share * (leaking_width - width);
            volume = dimension * length + width;
        }
        Self { lag: length, wetted_length: length, width, volume, notch_width: 1.0 }
    }

    /// The derivative of each unknown in `ln t`.
    pub fn of_unknowns(self, mesh: &Mesh) -> Unknowns {
        let mut slopes = Unknowns::zeros(mesh.cells());
        if mesh.has_lag() {
            slopes[Unknown::Lag] = self.lag;
        }
        for cell in 1..mesh.cells() {
            slopes[Unknown::Width(cell)] =
                if cell < mesh.mouth { self.width } else { self.notch_width };
        }
        slopes[Unknown::Tip] = self.wetted_length;
        slopes
    }
}
