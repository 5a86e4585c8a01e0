//! What both engines return. Values are in the cohesive scaling.
//!
//! The store keeps these types as arrays of their fields. A new field goes last, with a
//! `#[serde(default)]` that is right for the results stored before it; none is moved or removed.

use crate::Lhfm;
use serde::{Deserialize, Serialize};

/// One solved case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The state at each output time that the run covers.
    pub history: Vec<State>,
    /// The profile at each profile time that the run covers.
    pub profiles: Vec<Profile>,
    /// The state at the end of the run.
    pub last: State,
    /// Why the run ended.
    pub stop: Stop,
    /// The state when the inlet leaves the cohesive zone, which ends stage I.
    pub nucleation: Option<State>,
    /// When `ℓ_coh/ℓ` falls below the small-scale fraction, which begins stage III.
    pub t_small_scale: Option<f64>,
    /// When the fluid fraction rises through 0.99.
    pub t_filled: Option<f64>,
    /// When the length enters the 5% band around LHFM for the last time. `None` unless the run
    /// ends inside the band and in stage III.
    pub t_lhfm: Option<f64>,
    /// When the run ends near a face of the sample. Solvers before version 10 let a fracture grow
    /// out of a sample that had no thickness, and put here the time at which it did.
    pub t_outgrows_sample: Option<f64>,
    /// The largest `G_c,app/G_c`. `None` for an LEFM tip, and above 100, where it is not resolved.
    pub peak_apparent_energy_ratio: Option<f64>,
    /// The extreme departures from LHFM in stages I (from the first output time), II and III.
    pub departures: [Option<Departure>; 3],
    /// The largest `|energy residual|` from the first output time on.
    pub max_energy_residual: f64,
    /// The largest `|tip residual|` from the first output time on.
    pub max_tip_residual: f64,
    /// Moving mesh: the estimated bound on the relative error in length, inlet opening and
    /// inlet pressure; or in their time, where they change faster than `t`.
    pub error_estimate: Option<f64>,
    /// The largest `|stored / injected − 1|` of the fluid volume over all steps. The scheme conserves
    /// fluid, so this is the residual of its own equations, and no measure of its error.
    pub max_volume_error: f64,
    /// The zero-lag solution of the same geometry, fluid, leak-off and shut-in.
    pub lhfm: Lhfm,
    /// What the solution cost.
    pub work: Work,
    /// The state at the peak of a notch's pressure.
    #[serde(default)]
    pub breakdown: Option<State>,
    /// When the tip first rests after the pump's last stop.
    #[serde(default)]
    pub t_arrest: Option<f64>,
    /// When, after that, the walls touch at the inlet or at the notch's mouth.
    #[serde(default)]
    pub t_closure: Option<f64>,
    /// The start and the end of each span of time in which the tip is held.
    #[serde(default)]
    pub held_spans: Vec<(f64, f64)>,
    /// The uniform net pressure at which the notch has `K_I = K_Ic`.
    #[serde(default)]
    pub initiation_pressure: Option<f64>,
    /// The volume that pump, lines and notch store per pressure.
    #[serde(default)]
    pub initial_compliance: Option<f64>,
    /// The least length beside LHFM's, from the history's first row on.
    #[serde(default)]
    pub shortfall: Option<Shortfall>,
    /// The largest `|energy error|` over the solver's steps.
    #[serde(default)]
    pub max_energy_error: Option<f64>,
    /// A hole's pressure at time zero, `σ_o` included.
    #[serde(default)]
    pub start_pressure: Option<f64>,
    /// How far an error of the length's `error_estimate` would move `t_lhfm`, as a share of it.
    #[serde(default)]
    pub t_lhfm_error_estimate: Option<f64>,
    /// The state at the peak of the well's pressure, if that has both a compliance and an entry loss. Any other
    /// well peaks at the breakdown.
    #[serde(default)]
    pub well_peak: Option<State>,
}

/// Where a fracture is shortest beside LHFM.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shortfall {
    /// `t`.
    pub time: f64,
    /// `ℓ / ℓ_LHFM` then.
    pub length_over_lhfm: f64,
}

/// Length, inlet opening and inlet net pressure: the three values that the tolerance is about.
pub(crate) type MainValues = [f64; 3];

/// The fracture at one time. Powers are for the whole fracture, and `dA` is its element of area.
///
/// Behind a held tip, a value that the meshes do not agree on is NaN: see [`Self::is_resolved`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct State {
    /// `t`.
    pub time: f64,
    /// `None` for an LEFM tip.
    pub stage: Option<Stage>,
    /// Half-length or radius `ℓ`, notch included.
    pub length: f64,
    /// `ℓ_f`.
    pub fluid_length: f64,
    /// `ℓ − ℓ_f`, accurate even where it is below the round-off of `ℓ`. Once the tip rests for good, a short lag
    /// is no longer followed. This is then NaN, and `ℓ_f` stays as it was.
    pub lag: f64,
    /// `ℓ_coh`. `None` for an LEFM tip.
    pub cohesive_length: Option<f64>,
    /// `w(0)`.
    pub inlet_width: f64,
    /// `p_f − σ_o` at the inlet or in the notch; at a radial point source, at `x = ℓ_f/100`.
    pub inlet_net_pressure: f64,
    /// `dℓ/dt`.
    pub tip_velocity: f64,
    /// `Q (p_w − σ_o)`, with the well's pressure `p_w`: the pump's power, less the work against the confinement.
    pub net_power: f64,
    /// `W_e = d/dt ½ ∫ (p_f − σ_o) w dA`.
    pub elastic_power: f64,
    /// `W_l = σ_o d/dt ∫_lag w dA`.
    pub lag_power: f64,
    /// `D_k`, spent on breaking the rock.
    pub fracture_dissipation: f64,
    /// `D_v = ∫ |q|ⁿ⁺¹ f / w²ⁿ⁺¹ dA`.
    pub viscous_dissipation: f64,
    /// The weight-function `K_I`, less what the tip condition demands, over `K_Ic`. Zero beside a hole, which has no such check.
    pub tip_residual: f64,
    /// `dA/dℓ`: 2 for two wings, and `2πℓ` for a penny.
    #[serde(default = "constant::<2>")]
    pub tip_line: f64,
    /// The fluid in the fracture over the fluid pumped.
    #[serde(default = "constant::<1>")]
    pub efficiency: f64,
    /// What enters the fracture, over the pump's first rate.
    #[serde(default = "constant::<1>")]
    pub inlet_rate: f64,
    /// `W_s = U p dp/dt`, stored in pump and lines.
    #[serde(default)]
    pub storage_power: f64,
    /// `D_l = ∫ (p_f − σ_o) C′/√(t − t₀) dA`, carried off by the fluid that leaks.
    #[serde(default)]
    pub leak_off_power: f64,
    /// From LHFM at the same time. `None` once a leaking LHFM fracture has come to rest.
    #[serde(default)]
    pub departure: Option<Departure>,
    /// The pump's rate, over its first.
    #[serde(default = "constant::<1>")]
    pub pump_rate: f64,
    /// Whether the tip is held where it would recede.
    #[serde(default)]
    pub tip_held: bool,
    /// `W_c`, spent on pressing the walls together.
    #[serde(default)]
    pub contact_power: f64,
    /// The opening at the case's gauge: zero until the tip arrives.
    #[serde(default)]
    pub gauge_width: Option<f64>,
    /// `p_f − σ_o` there, once the tip has arrived. At a radial point source itself it has no bound while the pump runs.
    #[serde(default)]
    pub gauge_net_pressure: Option<f64>,
    /// Moving mesh: the part of the solution's `error_estimate` that holds at this time.
    #[serde(default)]
    pub error_estimate: Option<f64>,
    /// The energy spent since the start less that supplied, over the latter.
    #[serde(default)]
    pub energy_error: Option<f64>,
    /// Whether the powers are too uncertain to use, as they can be once the tip slows or is held.
    /// Only their [residual](Self::energy_residual) then means anything.
    #[serde(default)]
    pub has_doubtful_powers: bool,
    /// The well's pressure, less that at the inlet.
    #[serde(default)]
    pub entry_loss: f64,
    /// `D_e`: the flow out of the well, times that loss.
    #[serde(default)]
    pub entry_dissipation: f64,
}

fn constant<const VALUE: u8>() -> f64 {
    f64::from(VALUE)
}

/// A stage of growth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Stage {
    /// I: the whole fracture is cohesive.
    Nucleation,
    /// II: the cohesive zone is a large part of the fracture.
    Intermediate,
    /// III: small-scale yielding.
    SmallScale,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stop {
    /// It reached the last output time.
    EndTime,
    /// Fixed grid: the fluid fraction reached 0.99.
    Filled,
    /// Fixed grid: the length settled within 5% of LHFM.
    NearLhfm,
    /// Fixed grid: the fracture reached `max_cells`.
    MaxCells,
    /// The tip came to rest after the pump's last stop; or an LEFM tip, after any fall in its rate.
    Arrest,
    /// The walls touched at the inlet, or at the notch's mouth, after the pump's last stop.
    Closure,
    /// The tip is 0.9 of the way to a face of the sample.
    Sample,
    /// A plane fracture is as long, from tip to tip, as it is high.
    Height,
    /// The dry tip outruns the fluid at a speed that has no bound, which a model with no inertia cannot follow.
    Runaway,
    /// The walls were already touching at the inlet, or at the notch's mouth, when the pump stopped for good.
    AlreadyClosed,
}

/// `value / LHFM value − 1`, with its sign.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Departure {
    /// Of the length.
    pub length: f64,
    /// Of the inlet opening.
    pub inlet_width: f64,
    /// Of the inlet net pressure. That of a radial notch is compared with LHFM's at the notch's radius,
    /// and is NaN until the LHFM fracture is twice as large.
    pub inlet_net_pressure: f64,
}

/// Counts of work, summed over every mesh solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Work {
    /// Time steps, rejected ones included.
    pub steps: u64,
    /// Newton iterations.
    pub iterations: u64,
    /// Factorisations of the Jacobian.
    pub factorisations: u64,
    /// Cells of the finest mesh.
    pub cells: u64,
}

/// One wing at one time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// `t`.
    pub time: f64,
    /// Cell centres, from the inlet to the tip.
    pub points: Vec<Point>,
    /// Moving mesh: the estimated relative error in opening and net pressure, outside the six cells
    /// at the tip; or in their place, where they are steep. It may be above the tolerance.
    #[serde(default)]
    pub error_estimate: Option<f64>,
}

/// One point of a profile.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// `x`, from the inlet.
    pub position: f64,
    /// `ℓ − x`, accurate even where it is below the round-off of `ℓ`.
    pub tip_distance: f64,
    /// `w`.
    pub width: f64,
    /// `p_f − σ_o`.
    pub net_pressure: f64,
    /// Cohesive traction.
    pub traction: f64,
    /// `q`, towards the tip, per unit length of the rim.
    pub flux: f64,
    /// Whether the point is behind the fluid front.
    pub wet: bool,
    /// Whether the point is in the cohesive zone.
    pub cohesive: bool,
}

impl Solution {
    /// How many of its states, the last included, have a value that the meshes do not agree on.
    pub fn unresolved_rows(&self) -> usize {
        self.history.iter().chain([&self.last]).filter(|state| !state.is_resolved()).count()
    }

    /// The tip's speed at the end of the run. `None` if it is then at rest, or running away.
    pub fn final_speed(&self) -> Option<f64> {
        let is_steady = !matches!(self.stop, Stop::Arrest | Stop::Runaway);
        self.last.tip_speed().filter(|&speed| speed > 0.0 && is_steady)
    }
}

impl State {
    /// `ℓ_f / ℓ`.
    pub fn fluid_fraction(&self) -> f64 {
        (self.fluid_length / self.length).min(1.0)
    }

    /// `dℓ/dt`, which is 0 for a held tip. `None` where it is not resolved: where the powers are in doubt,
    /// and past stage I where the tip is all but at rest, so that meshes differ on whether it is held.
    pub fn tip_speed(&self) -> Option<f64> {
        /// In `d ln ℓ / d ln t`.
        const SLOWEST: f64 = 1e-3;
        let least = if self.stage == Some(Stage::Nucleation) { 0.0 } else { SLOWEST };
        let is_moving = self.tip_velocity * self.time >= least * self.length;
        (self.tip_held || (is_moving && !self.has_doubtful_powers)).then_some(self.tip_velocity)
    }

    /// A higher `G_c,app/G_c` means a tip so nearly at rest that its speed is not resolved.
    pub(crate) const RESOLVED_ENERGY_RATIO: f64 = 100.0;

    /// `G_c,app / G_c = D_k / (G_c dA/dt)`. It counts only the work of breaking the rock, and not that
    /// of the flow through a rough tip. `None` for an LEFM tip, where the powers are in doubt, and
    /// beyond ±100, where the tip is too nearly at rest to resolve it.
    pub fn apparent_energy_ratio(&self) -> Option<f64> {
        let ratio = self.raw_energy_ratio();
        let is_resolved = ratio.abs() < Self::RESOLVED_ENERGY_RATIO && !self.has_doubtful_powers;
        (self.stage.is_some() && is_resolved).then_some(ratio)
    }

    pub(crate) fn raw_energy_ratio(&self) -> f64 {
        self.fracture_dissipation / (0.5 * self.tip_line * self.tip_velocity)
    }

    pub(crate) fn main_values(&self) -> [f64; 3] {
        [self.length, self.inlet_width, self.inlet_net_pressure]
    }

    /// `p_w − σ_o`, where `p_w` is the well's pressure.
    pub fn well_net_pressure(&self) -> f64 {
        self.inlet_net_pressure + self.entry_loss
    }

    /// `D_v / D_k`.
    pub fn dissipation_ratio(&self) -> f64 {
        self.viscous_dissipation / self.fracture_dissipation
    }

    /// What the fracture spends: `W_e`, `W_l`, `D_k`, `D_v`, `D_l`, `W_s`, `W_c` and `D_e`; and last, less the net power.
    pub fn powers(&self) -> [f64; 9] {
        [
            self.elastic_power,
            self.lag_power,
            self.fracture_dissipation,
            self.viscous_dissipation,
            self.leak_off_power,
            self.storage_power,
            self.contact_power,
            self.entry_dissipation,
            -self.net_power,
        ]
    }

    /// The sum of those [powers](Self::powers), over the power supplied: the pump's,
    /// and what the lines give back; after shut-in, what the rock gives back too. That can pass through zero, so it
    /// counts for at least half of all that the terms give or take, and the residual is at most 2.
    pub fn energy_residual(&self) -> f64 {
        let terms = self.powers();
        let side = |sign: f64| terms.iter().map(|term| (sign * term).max(0.0)).sum::<f64>();
        let losses = self.viscous_dissipation + self.leak_off_power + self.entry_dissipation;
        let given = match self.net_power {
            pumped if pumped > 0.0 => pumped,
            pumped => [self.elastic_power, losses, self.contact_power, pumped]
                .into_iter()
                .fold(f64::MIN_POSITIVE, |most, power| power.abs().max(most)),
        };
        let supplied =
            ((-self.storage_power).max(0.0) + given).max(0.5 * side(1.0).max(side(-1.0)));
        terms[..8].iter().sum::<f64>() / supplied - self.net_power / supplied
    }

    /// Whether length, inlet opening and inlet pressure all have values.
    pub fn is_resolved(&self) -> bool {
        self.main_values().iter().all(|value| !value.is_nan())
    }

    /// Takes away those three where they are in doubt, and what follows from them.
    pub(crate) fn withhold(&mut self, doubts: [bool; 3]) {
        let [length, width, pressure] =
            doubts.map(|is_doubted| if is_doubted { f64::NAN } else { 1.0 });
        self.length *= length;
        self.inlet_width *= width;
        for value in [
            &mut self.inlet_net_pressure,
            &mut self.entry_loss,
            &mut self.net_power,
            &mut self.storage_power,
            &mut self.viscous_dissipation,
        ] {
            *value *= pressure;
        }
        if doubts.contains(&true) {
            self.departure = None;
            self.gauge_width = None;
            self.gauge_net_pressure = None;
            self.has_doubtful_powers = true;
        }
    }
}

impl Departure {
    pub(crate) fn of(state: &State, [length, inlet_width, inlet_net_pressure]: [f64; 3]) -> Self {
        Self {
            length: state.length / length - 1.0,
            inlet_width: state.inlet_width / inlet_width - 1.0,
            inlet_net_pressure: state.inlet_net_pressure / inlet_net_pressure - 1.0,
        }
    }
}

impl Stage {
    /// 1, 2 or 3.
    pub fn number(self) -> u8 {
        self as u8 + 1
    }
}

impl Work {
    pub(crate) fn add(&mut self, other: Self) {
        self.steps += other.steps;
        self.iterations += other.iterations;
        self.factorisations += other.factorisations;
        self.cells = self.cells.max(other.cells);
    }
}
