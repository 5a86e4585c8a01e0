//! The physics that both engines share, one law to a file.

pub mod faces;
pub mod far_stress;
pub mod flow;
pub mod hole;
pub mod inlet;
pub mod leak_off;
pub mod limit;
pub mod plane;
pub mod pressed;
pub mod pump;
pub mod radial;
pub mod shape;
pub mod traction;
pub mod unloading;
pub mod well;

use crate::lag_floor::{COASTING_SHARE, LagFloor};
use crate::{Case, Geometry, Schedule, Tip};
use faces::Faces;
use flow::FlowLaw;
use inlet::Inlet;
use limit::Limit;
use pump::Pump;
use scalings::{Groups, REDUCED_TOUGHNESS};
use shape::Shape;
use traction::Softening;
use unloading::Contact;
use well::{Filling, Well};

/// The coefficients of the equations, in units where `E′ = M′ = 1`.
#[derive(Clone)]
pub struct Model {
    pub groups: Groups,
    pub shape: &'static dyn Shape,
    pub pump: Pump,
    pub well: Well,
    /// The volume that is stored per pressure at the inlet, beyond the loss and outside the crack.
    pub inlet_storage: f64,
    /// What pressures count from: `σ_o`, unless the inlet starts at another pressure.
    pub confinement: f64,
    /// `K′` in the tip asymptote `w = K′ √d`; zero for a cohesive tip.
    pub toughness: f64,
    /// `None` for an LEFM tip.
    pub softening: Option<Softening>,
    pub flow: FlowLaw,
    /// `C′`.
    pub leak_off: f64,
    pub inlet: Inlet,
    /// `None` if the fluid front is held at the tip.
    pub lag_floor: Option<LagFloor>,
    /// `None` in an infinite medium.
    pub faces: Option<Faces>,
    pub limit: Option<Limit>,
    pub contact: Contact,
    /// Whether the run ends when the tip comes to rest after the pump's last stop.
    pub stops_at_arrest: bool,
}

impl Model {
    /// A case with no other change of rate than its shut-in, to be solved to `tolerance`.
    pub fn new(case: &Case, tolerance: f64) -> Self {
        Self::scheduled(case, tolerance, &Schedule::new(vec![f64::MAX]))
    }

    pub fn scheduled(case: &Case, tolerance: f64, schedule: &Schedule) -> Self {
        let cohesive = case.tip == Tip::Cohesive;
        let groups = case.groups();
        let shape: &dyn Shape = match case.geometry {
            Geometry::PlaneStrain => &plane::Plane,
            Geometry::Radial => &radial::Radial,
        };
        let faces = Faces::of(case, shape);
        let inlet = Inlet::of(case, shape, faces.as_ref());
        let well = Well::new(case);
        let mut model = Self {
            groups,
            shape,
            pump: Pump::new(case, schedule, schedule.end()),
            well,
            inlet_storage: inlet.storage() + (case.compliance_ratio - well.compliance),
            confinement: inlet.start_pressure().unwrap_or(case.stress_ratio),
            toughness: if cohesive { 0.0 } else { REDUCED_TOUGHNESS },
            softening: cohesive.then_some(case.softening),
            flow: FlowLaw::new(case),
            leak_off: case.leak_off_ratio,
            inlet,
            lag_floor: None,
            faces,
            limit: Limit::of(case),
            contact: Contact {
                opening: case.contact_opening_ratio.unwrap_or(case.roughness_ratio),
                stress: case.contact_stress_ratio,
            },
            stops_at_arrest: case.stops_at_arrest() || !cohesive,
        };
        let share = if model.coasts_to_rest() { COASTING_SHARE } else { 1.0 };
        model.lag_floor = case.lag.then(|| LagFloor::new(case, share * tolerance));
        model
    }

    /// The volume that the well and the inlet store per pressure, outside the crack.
    pub fn storage(&self) -> f64 {
        self.well.compliance + self.inlet_storage
    }

    /// The volume that pump, lines and notch store per pressure, before the notch grows.
    pub fn initial_compliance(&self) -> f64 {
        self.storage() + self.inlet.pressed().volume
    }

    /// How the pump raises the notch's pressure until then.
    pub fn filling(&self) -> Filling {
        Filling {
            well: self.well,
            capacity: self.inlet_storage + self.inlet.pressed().volume,
            supply: self.pump.segments()[0],
            ramp_end: self.pump.first_segment_end,
        }
    }

    /// The groups of the steady pump that would have delivered as much by `time`.
    pub fn groups_until(&self, time: f64) -> Groups {
        let mut groups = self.groups;
        if self.pump.starts_on_ramp() {
            let share = self.pump.pumped(time) / (self.pump.rate * time);
            groups.km *= share.powf(-0.5 / f64::from(groups.geometry.dimension() + 1));
        }
        groups
    }

    /// The uniform net pressure at which the notch has `K_I = K_Ic = √(1/2)`, and the initial compliance.
    pub fn notch_response(&self) -> Option<[f64; 2]> {
        self.inlet.has_notch().then(|| {
            [
                std::f64::consts::FRAC_1_SQRT_2 / self.inlet.pressed().stress_intensity
                    + self.datum(),
                self.initial_compliance(),
            ]
        })
    }

    /// Whether most of the fluid may leak off from the first. Under a steady pump, a point source's fracture keeps all
    /// of it at first. Under a ramp from rest there is no such time, and a plane one keeps none.
    pub fn loses_first_fluid(&self) -> bool {
        self.pump.starts_from_rest() && self.leak_off > 0.0 && !self.inlet.has_notch()
    }

    /// Whether leak-off may drain a fracture whose tip is held.
    pub fn may_close(&self) -> bool {
        let goes_on = self.pump.first_fall() < self.pump.last_stop || !self.stops_at_arrest;
        self.leak_off > 0.0
            && self.softening.is_some()
            && (self.inlet.has_notch() || (self.pump.first_fall().is_finite() && goes_on))
    }

    /// Whether the run ends when a cohesive tip, with no leak-off to stop it, has slowly come to rest.
    pub fn coasts_to_rest(&self) -> bool {
        let is_tight = self.softening.is_some() && self.leak_off == 0.0;
        is_tight && self.stops_at_arrest && self.pump.last_stop.is_finite()
    }

    /// In an infinite medium the load on a dry tip falls as it grows, so it cannot run away.
    pub fn may_run_away(&self) -> bool {
        self.faces.is_some() || self.inlet.disturbs_stress()
    }

    /// Whether the tip may slow to a stop, or start from one.
    pub fn is_whole_test(&self) -> bool {
        self.may_close() || self.pump.first_change().is_finite() || self.pump.starts_on_ramp()
    }

    /// The net pressure that the solver's pressures count from.
    pub fn datum(&self) -> f64 {
        self.confinement - self.groups.stress_ratio
    }

    /// Whether the opening has a cusp at the inlet, and the pressure no bound.
    pub fn has_singular_inlet(&self) -> bool {
        self.shape.rim().at(0.0) == 0.0 && !self.inlet.has_notch()
    }

    /// The stress that closes a dry, barely open crack.
    pub fn closing_stress(&self) -> f64 {
        self.confinement + self.softening.map_or(0.0, |law| law.traction(0.0))
    }
}
