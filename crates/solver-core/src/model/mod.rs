//! The physics that both engines share, one law to a file.

pub mod cavity;
pub mod elasticity;
pub mod flow;
pub mod leak_off;
mod plane;
pub mod pump;
mod radial;
pub mod shape;
pub mod traction;

use crate::{Case, Geometry, Tip};
use cavity::Cavity;
use flow::FlowLaw;
use pump::Pump;
use scalings::{Groups, REDUCED_TOUGHNESS};
use shape::Shape;
use traction::Softening;

/// The coefficients of the equations, in units where `E′ = M′ = 1`.
#[derive(Clone, Copy)]
pub struct Model {
    pub groups: Groups,
    pub shape: &'static dyn Shape,
    pub pump: Pump,
    /// `σ_o`.
    pub confinement: f64,
    /// `K′` in the tip asymptote `w = K′ √d`; zero for a cohesive tip.
    pub toughness: f64,
    /// `None` for an LEFM tip.
    pub softening: Option<Softening>,
    pub flow: FlowLaw,
    /// `C′`.
    pub leak_off: f64,
    /// `a₀`; zero for a point source. The notch has no traction, flow resistance or leak-off.
    pub notch: f64,
    /// `None` if the fluid front is held at the tip.
    pub cavity: Option<Cavity>,
}

impl Model {
    /// A case, in the cohesive scaling, to be solved to `tolerance`.
    pub fn new(case: &Case, tolerance: f64) -> Self {
        let (cohesive, groups) = (case.tip == Tip::Cohesive, case.groups());
        Self {
            groups,
            shape: if case.geometry == Geometry::Radial { &radial::Radial } else { &plane::Plane },
            pump: Pump {
                rate: groups.rate(),
                compliance: case.compliance_ratio,
                shut_in: case.shut_in.unwrap_or(f64::INFINITY),
            },
            confinement: case.stress_ratio,
            toughness: if cohesive { 0.0 } else { REDUCED_TOUGHNESS },
            softening: cohesive.then_some(case.softening),
            flow: FlowLaw::new(case),
            leak_off: case.leak_off_ratio,
            notch: case.notch_ratio.unwrap_or(0.0),
            cavity: case.lag.then(|| Cavity::new(case, tolerance)),
        }
    }

    pub fn has_notch(&self) -> bool {
        self.notch > 0.0
    }

    /// Whether the opening has a cusp at the inlet, and the pressure no bound.
    pub fn has_singular_inlet(&self) -> bool {
        self.shape.rim().at(0.0) == 0.0 && !self.has_notch()
    }

    /// The stress that closes a dry, barely open crack.
    pub fn closing_stress(&self) -> f64 {
        self.confinement + self.softening.map_or(0.0, |law| law.traction(0.0))
    }
}
