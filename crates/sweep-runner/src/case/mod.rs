//! A case, resolved: its inputs, and what it should cost.

mod caution;
mod ending;
pub mod pump;
pub mod solve;

pub use caution::FAINT_ROUGHNESS;
pub use ending::Ending;
use input::words::{number, printable};
use pump::Pump;
use scalings::units::Dimension;
use scalings::{CohesiveScales, Injection};
pub use solve::Outcome;
use solver_core::{Geometry, Schedule, Settings, Solution, State};
use std::fmt;
use std::sync::Arc;

/// A hash of everything that a case's stored result depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CaseId(pub u64);

/// The value of a key.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// In SI, if it has a dimension.
    Number(f64, Option<Dimension>),
    /// An index into the key's choices.
    Choice(usize),
    Flag(bool),
    Text(Arc<str>),
    Pump(Arc<Pump>),
}

#[derive(Clone, Debug)]
pub struct Case {
    pub id: CaseId,
    pub label: Option<Arc<str>>,
    pub physics: solver_core::Case,
    pub settings: Settings,
    /// As the solver's schedule takes them; `None` if there are none.
    pub rate_changes: Option<Arc<[(f64, f64)]>>,
    /// As the solver's schedule takes it; `None` for a pump that goes in steps.
    pub ramp_from: Option<(f64, f64)>,
    /// `None` for a case given in dimensionless form.
    pub physical: Option<Box<Physical>>,
    /// The keys, by name, whose values as typed the solver's inputs do not hold.
    pub given: Box<[(&'static str, Value)]>,
    /// The rows of the case list that gave it, from 1.
    pub list_rows: Vec<u32>,
    /// The halving of a refined grid that first has it; 0 for the grid's own cases.
    pub depth: Option<u8>,
    /// Whether its walls' roughness follows a `w_c` that differs between the cases of its sweep.
    pub has_drifting_roughness: bool,
    /// Whether a solver before version 10 has stored it. Its tables are written again as they were then.
    pub is_migrated: bool,
    /// Whether it only stands for an impossible combination of keys, and has nothing but `given`.
    pub is_invalid: bool,
}

/// What a case given in physical units adds. All in SI.
#[derive(Clone, Debug)]
pub struct Physical {
    pub injection: Injection,
    /// `σ_c`. An LEFM case may have none, and then has no cohesive scale.
    pub strength: Option<f64>,
    /// The units that the solver works in. With no strength they are nominal, chosen so that
    /// the duration is one unit of time.
    pub units: CohesiveScales,
    pub duration: Option<f64>,
    /// The full width of a sample with the inlet at its centre.
    pub sample_size: Option<f64>,
    /// What was given as zero. `injection` has a value for it that is too small to show.
    pub vanishing: Option<Vanishing>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Vanishing {
    Toughness,
    Viscosity,
}

impl Physical {
    /// The duration, in the solver's unit of time.
    pub fn end(&self) -> Option<f64> {
        self.duration.map(|duration| duration / self.units.time)
    }

    /// `K_Ic` as given, zero included.
    pub fn toughness(&self) -> f64 {
        if self.vanishing == Some(Vanishing::Toughness) { 0.0 } else { self.injection.toughness }
    }

    /// `G_c`, likewise.
    pub fn fracture_energy(&self) -> f64 {
        self.toughness().powi(2) / self.injection.plane_strain_modulus
    }

    /// `None` with no confinement or no viscosity.
    pub fn t_om(&self) -> Option<f64> {
        self.injection.t_om().filter(|_| self.vanishing != Some(Vanishing::Viscosity))
    }
}

impl Case {
    /// A dimensionless case with every key at its default.
    pub fn blank() -> Self {
        Self {
            id: CaseId::default(),
            label: None,
            physics: solver_core::Case::new(1.0, 0.0, 0.0),
            settings: Settings::default(),
            rate_changes: None,
            ramp_from: None,
            physical: None,
            given: Box::default(),
            list_rows: Vec::new(),
            depth: None,
            has_drifting_roughness: false,
            is_migrated: false,
            is_invalid: false,
        }
    }

    /// Whether values in the cohesive scaling mean anything.
    pub fn has_cohesive_scale(&self) -> bool {
        self.physical.as_ref().is_none_or(|physical| physical.strength.is_some())
    }

    pub fn vanishing(&self) -> Option<Vanishing> {
        self.physical.as_ref()?.vanishing
    }

    /// The toughness number at `time`: 0 with no toughness, and infinite with no viscosity.
    pub fn toughness_number(&self, time: f64) -> f64 {
        match self.vanishing() {
            Some(Vanishing::Toughness) => 0.0,
            Some(Vanishing::Viscosity) => f64::INFINITY,
            None => self.physics.groups().toughness_number(time),
        }
    }

    pub fn has_faces(&self) -> bool {
        self.physics.sample_size_ratio.is_some()
    }

    pub fn has_hole(&self) -> bool {
        self.physics.borehole_radius_ratio.is_some()
    }

    /// Whether its run can end where the model does: at a face, at its height, or in a runaway.
    pub fn may_leave_the_model(&self) -> bool {
        self.has_faces() || self.has_hole() || self.physics.height_ratio.is_some()
    }

    /// The number that was typed for one of the keys in `given`.
    pub fn given(&self, key: &str) -> Option<f64> {
        let given = self.given.iter().find(|given| given.0 == key)?;
        if let Value::Number(number, _) = given.1 { Some(number) } else { None }
    }

    /// The pressure in the well in pascals, σo included. `None` unless σo was given; and at a radial point
    /// source while the pump runs, since the pressure there has no bound.
    pub fn well_pressure(&self, state: &State) -> Option<f64> {
        let is_unbounded = self.physics.has_radial_point_source() && state.pump_rate > 0.0;
        self.pressure_in_pa(state.well_net_pressure()).filter(|_| self.is_migrated || !is_unbounded)
    }

    /// The state at the peak of the well's pressure.
    pub fn well_peak(&self, solution: &Solution) -> Option<State> {
        if self.physics.well_holds_back() { solution.well_peak } else { solution.breakdown }
    }

    /// The fluid's own pressure in pascals, at a `net` one of the solver's. `None` unless σo was given.
    pub fn pressure_in_pa(&self, net: f64) -> Option<f64> {
        Some(net * self.physical.as_ref()?.units.stress + self.given("confining_stress")?)
    }

    /// The net pressure at which the notch has `K_I = K_Ic`, and the volume that pump, lines and notch
    /// store per pressure, in the solver's units. A `solution` spares working out the faces again.
    pub fn notch_response(&self, solution: Option<&Solution>) -> Option<[f64; 2]> {
        let stored = solution.and_then(|solution| {
            Some([solution.initiation_pressure?, solution.initial_compliance?])
        });
        stored.or_else(|| {
            self.physics.notch_response().map(|notch| [notch.initiation_pressure, notch.compliance])
        })
    }

    /// Each time at which the pump's rate changes, `shut_in` included, with the multiple of the first rate.
    pub fn changes(&self) -> impl Iterator<Item = (f64, f64)> {
        self.physics.changes(self.rate_changes.as_deref().unwrap_or_default())
    }

    /// A history at `times`, with its pump.
    pub fn schedule(&self, times: Vec<f64>) -> Schedule {
        let mut schedule = Schedule::new(times);
        schedule.rate_changes = self.rate_changes.as_deref().unwrap_or_default().to_vec();
        schedule.ramp_from = self.ramp_from;
        schedule
    }

    /// The pump's rate just before any time, over its first.
    pub fn pump_rates(&self) -> impl Fn(f64) -> f64 + use<> {
        self.physics.pump_rates(&self.schedule(Vec::new()))
    }

    /// The solver's unit of time in seconds; or 1 for a dimensionless case, which counts in `t_cm`.
    pub fn time_unit(&self) -> f64 {
        self.physical.as_ref().map_or(1.0, |physical| physical.units.time)
    }

    /// A time of the solver's, with its unit.
    pub fn time_in_words(&self, time: f64) -> String {
        match &self.physical {
            Some(physical) => format!("{} s", number(time * physical.units.time)),
            None => format!("{} t_cm", number(time)),
        }
    }

    /// A speed of the solver's, with its unit.
    pub fn speed_in_words(&self, speed: f64) -> String {
        match &self.physical {
            Some(physical) => format!("{} m/s", number(speed * physical.units.speed())),
            None => format!("{} L_coh/t_cm", number(speed)),
        }
    }

    /// The expected seconds on one core to reach `end`: a rough fit to measured times. It uses
    /// `libm` so that every machine agrees on it, and so on the shards.
    pub fn cost(&self, end: f64) -> f64 {
        let physics = &self.physics;
        let solver_core::Case { km, stress_ratio, .. } = *physics;
        if let Some(cell_size) = self.settings.cell_size {
            let length = 3.0 * libm::pow(end, 2.0 / 3.0) / (km * km);
            let cells = (length / cell_size).min(self.settings.max_cells as f64);
            return 1e-3 + cells * cells * cells * (6e-9 + 1e-11 * cells);
        }
        if !physics.lag {
            return if physics.has_self_similar_lhfm() { 1e-3 } else { 5e-3 };
        }
        let decades = (libm::log10(end) + 8.0).max(3.0);
        let long_lag = libm::log10(1.0 + 0.03 / (km * km * km * (stress_ratio + 1e-3)));
        let stalling_tip = if physics.is_smooth() { 0.15 * km.min(20.0) } else { 0.0 };
        let events = 3.0 * f64::from(physics.initial_length().is_some())
            + f64::from(physics.shut_in.is_some())
            + 3.0 * self.rate_changes.as_ref().map_or(0, |changes| changes.len()) as f64
            + 10.0 * f64::from(physics.leak_off_ratio > 0.0 && physics.initial_length().is_some());
        let kernel = if physics.geometry == Geometry::Radial { 2.0 } else { 1.0 };
        let refinement = libm::pow(1e-3 / self.settings.tolerance, 0.6).max(0.4);
        3.5e-4 * decades * refinement * kernel * (1.0 + 0.6 * long_lag + stalling_tip + events)
    }
}

impl CaseId {
    /// Itself; or if a spreadsheet would take its digits for a number, such as `12e4…`, another that starts with a letter.
    pub fn as_text(self) -> Self {
        if self.to_string().parse::<f64>().is_ok() { Self(self.0 | 0xf << 60) } else { self }
    }
}

impl fmt::Display for CaseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} km={}", self.id, number(self.toughness_number(1.0)))?;
        if self.has_cohesive_scale() {
            write!(f, " stress_ratio={}", number(self.physics.stress_ratio))?;
        }
        write!(f, " alpha_e={}", number(self.physics.alpha_e))?;
        self.label.iter().try_for_each(|label| write!(f, " ({})", printable(label)))
    }
}
