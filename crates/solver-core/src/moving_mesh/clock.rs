//! How time enters the equations of a step.

use super::mesh::Mesh;
use crate::model::Model;
use crate::model::leak_off::Arrivals;

/// `d ln V_j / d ln t = weight · ln V_j + volume[j]`, and likewise for each edge's travel.
/// Working in logarithms integrates power laws exactly.
#[derive(Clone)]
pub struct Clock {
    pub time: f64,
    pub weight: f64,
    pub volume: Vec<f64>,
    pub travel: Vec<f64>,
    /// `d lost / d ln t = weight · lost + this`.
    pub lost: f64,
    pub arrivals: Arrivals,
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

    /// Those of the unknowns.
    pub fn of_unknowns(self, mesh: &Mesh) -> Vec<f64> {
        let widths = (1..mesh.cells()).map(|cell| if cell < mesh.mouth { self.width } else { 1.0 });
        let lag = if mesh.front == 0 { 0.0 } else { self.lag };
        [lag].into_iter().chain(widths).chain([self.wetted_length]).collect()
    }
}

impl Clock {
    /// Growth by the [`Exponents`] of a start.
    pub fn self_similar(time: f64, model: &Model, mesh: &Mesh) -> Self {
        let exponents = Exponents::of(model);
        let by_edge = |wet: f64, in_notch: f64| {
            (0..=mesh.cells()).map(|edge| if edge <= mesh.mouth { wet } else { in_notch }).collect()
        };
        Self {
            time,
            weight: 0.0,
            lost: 0.0,
            volume: by_edge(exponents.volume, 1.0),
            travel: by_edge(exponents.wetted_length, 0.0),
            arrivals: Arrivals::new(exponents.wetted_length),
        }
    }
}
