//! What to solve, how, and at which times to report.

use crate::model::{faces::THINNEST, hole::Hole, pump::Pump, well::Well};
use crate::{Cause, Geometry, Softening, SolveError};
use scalings::Groups;

/// The physics of one fracture, in dimensionless form.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// The toughness number at `t = t_cm`.
    pub km: f64,
    /// `σ_o / σ_c`.
    pub stress_ratio: f64,
    /// `α_e` in the friction factor `f = 1 + α_c (w_R/w)^α_e`. Zero means smooth, `f = 1`.
    pub alpha_e: f64,
    /// `α_c` in the friction factor.
    pub alpha_c: f64,
    /// `w_R / w_c`: in the friction factor, and the opening at which walls touch, smooth ones too.
    pub roughness_ratio: f64,
    /// The propagation condition.
    pub tip: Tip,
    /// The traction law of a cohesive tip.
    pub softening: Softening,
    /// Whether the fluid may lag behind the tip. Only a smooth LEFM fracture can do without.
    pub lag: bool,
    /// Plane strain or radial; `d` is its dimension.
    pub geometry: Geometry,
    /// `a₀ / L_coh`, the size of the starting notch. `None` is a point source.
    pub notch_ratio: Option<f64>,
    /// `U σ_c / (w_c L_coh^d)`, where `U` is the volume that pump and lines store per pressure.
    pub compliance_ratio: f64,
    /// `2 C_L √t_cm / w_c`, with Carter's `C_L`.
    pub leak_off_ratio: f64,
    /// The power-law index `n`; 1 is Newtonian.
    pub flow_index: f64,
    /// When the pump stops for good, in `t_cm`. Other changes of rate are in the [`Schedule`].
    pub shut_in: Option<f64>,
    /// The sample's full size along the fracture, or its diameter, over `L_coh`. `None` is an infinite medium.
    pub sample_size_ratio: Option<f64>,
    /// Its full size across the fracture. `None` means `sample_size_ratio`.
    pub sample_thickness_ratio: Option<f64>,
    /// The height of a plane fracture, over `L_coh`. The run ends when the fracture is as long, from
    /// tip to tip. `None` is a fracture that cuts right through a slab, or has no top or bottom.
    pub height_ratio: Option<f64>,
    /// `ν`. Only the faces of a cylinder and the storage of a hole feel it.
    pub poisson_ratio: f64,
    /// A distance from the inlet at which opening and pressure are reported, over `L_coh`.
    pub gauge_position_ratio: Option<f64>,
    /// Whether the run ends when the tip rests after the pump's last stop. `None` means that it does
    /// with a `shut_in`. An LEFM tip always ends there.
    pub stop_at_arrest: Option<bool>,
    /// The opening at which walls touch again, over `w_c`. `None` means `roughness_ratio`.
    pub contact_opening_ratio: Option<f64>,
    /// The contact stress that halves that opening, over `σ_c`.
    pub contact_stress_ratio: f64,
    /// The radius of an open hole, over `L_coh`. Two plane wings grow from its wall, and lengths count from its centre.
    pub borehole_radius_ratio: Option<f64>,
    /// The depth of the flaw on each side of that hole, over `L_coh`.
    pub flaw_size_ratio: Option<f64>,
    /// The far stress along the fracture, over `σ_c`. Only a hole feels it. `None` means `stress_ratio`.
    pub max_stress_ratio: Option<f64>,
    /// The fall in pressure from the well to the inlet when the inflow is the pump's first rate, over `σ_c`.
    pub entry_loss_ratio: f64,
    /// That fall goes as the inflow to this power: 2 for perforations, and 0.5 for a tortuous path.
    pub entry_loss_exponent: f64,
    /// On which side of the compliance that fall is.
    pub entry_loss_site: LossSite,
}

/// The propagation condition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tip {
    /// A cohesive zone, with `K_I = 0`.
    #[default]
    Cohesive,
    /// Linear elastic fracture mechanics, `K_I = K_Ic`, at the same fracture energy.
    Lefm,
}

/// Where an entry loss is. With no compliance the two are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LossSite {
    /// Between the compliance and the fracture, as perforations are. It follows the flow into the fracture.
    #[default]
    Fracture,
    /// Between the gauge and the compliance. It follows the pump's rate.
    Pipe,
}

/// A discretisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// About a hundred cells that follow both fronts, refined until the tolerance is met.
    #[default]
    MovingMesh,
    /// The paper's scheme, on a uniform grid.
    FixedGrid,
}

/// Numerical settings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The discretisation.
    pub engine: Engine,
    /// Moving mesh: the relative error allowed in length, inlet opening and inlet pressure.
    pub tolerance: f64,
    /// Stage III begins when `ℓ_coh/ℓ` falls below this.
    pub small_scale_fraction: f64,
    /// Fixed grid: the cell size, in `L_coh`. Required by that engine.
    pub cell_size: Option<f64>,
    /// Fixed grid: the run stops when the fracture has this many cells.
    pub max_cells: usize,
    /// Fixed grid: whether a cohesive run obeys the paper's two stopping rules.
    pub stop_rules: bool,
}

/// The times, in `t_cm`, at which to report and at which the pump changes. The run ends at the latest report.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Schedule {
    /// Times of the history, increasing.
    pub times: Vec<f64>,
    /// Times of the profiles, increasing.
    pub profile_times: Vec<f64>,
    /// Whether the history gains rows around breakdown, and at the other events of a whole test.
    pub event_rows: bool,
    /// Each time at which the pump's rate changes, increasing, and the rate from then on as a
    /// multiple of the first.
    pub rate_changes: Vec<(f64, f64)>,
    /// A time and a rate from which the pump goes linearly to each later change in turn. With none, it goes in
    /// steps. The time may be 0, and the rate then too: the "first rate" is in that case only the unit of the others.
    pub ramp_from: Option<(f64, f64)>,
    /// Whether to solve LHFM too, where it has to be marched. If not, there are no departures from it.
    pub compares_with_lhfm: bool,
    /// The earliest time of the rows that `event_rows` adds. By default, the first of `times`.
    pub event_rows_from: Option<f64>,
}

impl Case {
    /// The paper's plane-strain fracture, with its laws: linear softening, `α_c = 1` and `w_R = w_c`.
    pub fn new(km: f64, stress_ratio: f64, alpha_e: f64) -> Self {
        Self {
            km,
            stress_ratio,
            alpha_e,
            alpha_c: 1.0,
            roughness_ratio: 1.0,
            tip: Tip::Cohesive,
            softening: Softening::Linear,
            lag: true,
            geometry: Geometry::PlaneStrain,
            notch_ratio: None,
            compliance_ratio: 0.0,
            leak_off_ratio: 0.0,
            flow_index: 1.0,
            shut_in: None,
            sample_size_ratio: None,
            sample_thickness_ratio: None,
            height_ratio: None,
            poisson_ratio: 0.25,
            gauge_position_ratio: None,
            stop_at_arrest: None,
            contact_opening_ratio: None,
            contact_stress_ratio: 1.0,
            borehole_radius_ratio: None,
            flaw_size_ratio: None,
            max_stress_ratio: None,
            entry_loss_ratio: 0.0,
            entry_loss_exponent: 2.0,
            entry_loss_site: LossSite::Fracture,
        }
    }

    /// A smooth LEFM fracture with a lag.
    pub fn lefm(km: f64, stress_ratio: f64) -> Self {
        Self { tip: Tip::Lefm, ..Self::new(km, stress_ratio, 0.0) }
    }

    /// The half-length at time zero: a notch's, or that of a hole and its flaw. `None` for a point source.
    pub fn initial_length(&self) -> Option<f64> {
        self.notch_ratio.or(self
            .borehole_radius_ratio
            .zip(self.flaw_size_ratio)
            .map(|(radius, depth)| radius + depth))
    }

    /// The volume that a hole stores per pressure, `2πa²/(1 − ν)`, in the unit of `compliance_ratio`.
    pub fn hole_storage(&self) -> f64 {
        self.borehole_radius_ratio.map_or(0.0, |radius| {
            std::f64::consts::TAU * radius * radius / (1.0 - self.poisson_ratio)
        })
    }

    /// Whether the well holds fluid back behind its entry loss, so that its pressure lags behind the inlet's.
    pub fn well_holds_back(&self) -> bool {
        Well::new(self).holds_back()
    }

    /// Whether the flow follows the cubic law, `f = 1`.
    pub fn is_smooth(&self) -> bool {
        self.alpha_e == 0.0 || self.alpha_c == 0.0
    }

    /// The groups that give this case's scalings.
    pub fn groups(&self) -> Groups {
        let mut groups = Groups::new(self.km, self.stress_ratio);
        (groups.geometry, groups.flow_index) = (self.geometry, self.flow_index);
        groups
    }

    /// Whether the zero-lag solution that the case is compared with depends on `Km` alone, if its
    /// schedule has no change of rate.
    pub fn has_self_similar_lhfm(&self) -> bool {
        self.geometry == Geometry::PlaneStrain
            && self.flow_index == 1.0
            && self.leak_off_ratio == 0.0
            && self.shut_in.is_none()
    }

    /// Whether the run ends when the tip rests after the pump's last stop.
    pub fn stops_at_arrest(&self) -> bool {
        self.stop_at_arrest.unwrap_or(self.shut_in.is_some())
    }

    /// A schedule's `rate_changes` up to this case's shut-in, and then that.
    pub fn changes<'a>(
        &self,
        rate_changes: &'a [(f64, f64)],
    ) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        let shut_in = self.shut_in;
        let before = move |change: &(f64, f64)| shut_in.is_none_or(|time| change.0 < time);
        rate_changes.iter().copied().filter(before).chain(shut_in.map(|time| (time, 0.0)))
    }

    /// The pump's rate just before any time, over its first.
    pub fn pump_rates(&self, schedule: &Schedule) -> impl Fn(f64) -> f64 + use<> {
        let pump = Pump::new(self, schedule, f64::INFINITY);
        move |time| pump.rate_at(time) / pump.rate
    }

    /// When the pump's rate first steps down, or starts to ramp down; infinite if it never does.
    pub fn first_fall(&self, schedule: &Schedule) -> f64 {
        Pump::new(self, schedule, f64::INFINITY).first_fall()
    }

    /// Whether the fluid enters a radial fracture at a point. While the pump runs, the pressure there has
    /// no bound, so `inlet_net_pressure` is read at a hundredth of the fluid's radius.
    pub fn has_radial_point_source(&self) -> bool {
        self.geometry == Geometry::Radial && self.notch_ratio.is_none()
    }

    /// Refuses a height that has no meaning, or that the fracture has reached before it grows.
    pub fn check_height(&self) -> Result<(), SolveError> {
        let Some(height) = self.height_ratio else { return Ok(()) };
        require(is_positive(height), "`height` must be positive")?;
        require(self.geometry == Geometry::PlaneStrain, "a radial fracture has no `height`")?;
        require(
            self.initial_length().is_none_or(|notch| notch <= 0.49 * height),
            "the notch, or the hole with its flaws, is already about as long as `height` from tip to tip, and plane strain holds no further: if the fracture cuts right through a slab, give slab = true",
        )
    }

    /// Refuses a sample that has no meaning, or that the faces' term has not been checked for.
    pub fn check_sample(&self) -> Result<(), SolveError> {
        let sizes = [self.sample_size_ratio, self.sample_thickness_ratio];
        require(sizes.into_iter().flatten().all(is_positive), "a sample's sizes must be positive")?;
        let Some(size) = self.sample_size_ratio else {
            let has_thickness = self.sample_thickness_ratio.is_some();
            return require(!has_thickness, "`sample_thickness` needs `sample_size` too");
        };
        let thickness = self.sample_thickness_ratio.unwrap_or(size);
        require((0.0..=0.5).contains(&self.poisson_ratio), "poisson_ratio must be from 0 to 0.5")?;
        require(
            thickness >= (THINNEST - 1e-9) * size,
            "`sample_thickness` must be at least 0.15 of `sample_size`: thinner samples have not been checked",
        )?;
        require(
            self.initial_length().is_none_or(|notch| notch <= 0.4 * size),
            "the notch is too large for the sample: it may reach 0.8 of the way to a face, which is 0.4 of `sample_size`",
        )
    }

    /// Refuses a hole that has no meaning, or that the model does not describe.
    pub fn check_hole(&self) -> Result<(), SolveError> {
        let Some(radius) = self.borehole_radius_ratio else {
            return require(
                self.flaw_size_ratio.or(self.max_stress_ratio).is_none(),
                "`flaw_size` and `max_stress` need a `borehole_radius`: only a hole feels them",
            );
        };
        let depth = self.flaw_size_ratio.ok_or(Cause::InvalidInput(
            "a hole needs a `flaw_size`, the depth of the flaws in its wall: the rock's grain size is a good first guess",
        ))?;
        let is_roomy = |size: Option<f64>| size.is_none_or(|size| radius <= 0.025 * size);
        for (holds, rule) in [
            (
                is_positive(radius) && (1e-4..=1e4).contains(&(depth / radius)),
                "`flaw_size` must be from 1e-4 to 1e4 times `borehole_radius`",
            ),
            (
                self.geometry == Geometry::PlaneStrain,
                "a hole has two plane wings along it, so `geometry` cannot be radial: for a fracture across the hole, give a notch",
            ),
            (
                self.notch_ratio.is_none(),
                "give a hole or a notch, not both: a notch in the hole's wall is its `flaw_size`",
            ),
            (
                self.tip == Tip::Cohesive,
                "a hole needs a cohesive tip; a high strength gives the LEFM limit",
            ),
            ((0.0..=0.5).contains(&self.poisson_ratio), "poisson_ratio must be from 0 to 0.5"),
            (
                self.max_stress_ratio
                    .is_none_or(|along| along.is_finite() && along >= self.stress_ratio),
                "`max_stress` is below the confining stress, so the fracture would open the other way: swap the two",
            ),
            (
                is_roomy(self.sample_size_ratio) && is_roomy(self.sample_thickness_ratio),
                "the hole is too large for its sample: the faces do not feel the hole itself, so its diameter may be a twentieth of each size at most. For an infinite medium, leave the sample out",
            ),
        ] {
            require(holds, rule)?;
        }
        // No flaw's limit is under 3, so most cases are spared solving for theirs.
        let across = self.stress_ratio;
        let Some(along) = self.max_stress_ratio.filter(|&along| along > 2.0 * across) else {
            return Ok(());
        };
        match Hole::greatest_stress_ratio(radius, depth) {
            // It is rounded down, so that a case with the number in the message is accepted.
            Some(most) if along > most * across => {
                Err(Cause::WallInTension((1e3 * most).floor() / 1e3).into())
            }
            _ => Ok(()),
        }
    }

    /// Refuses a case that has no meaning.
    pub fn check(&self) -> Result<(), SolveError> {
        let at_least_zero = |value: f64| value.is_finite() && value >= 0.0;
        require(is_positive(self.km), "km must be positive")?;
        self.check_sample()?;
        require(
            self.gauge_position_ratio.is_none_or(at_least_zero),
            "gauge_position must be 0 or more",
        )?;
        require(
            self.contact_opening_ratio.is_none_or(is_positive)
                && is_positive(self.contact_stress_ratio),
            "the contact's opening and stress must be positive",
        )?;
        require(at_least_zero(self.stress_ratio), "stress_ratio must be 0 or more")?;
        self.check_hole()?;
        self.check_height()?;
        require(at_least_zero(self.alpha_e), "alpha_e must be 0 or more")?;
        require(at_least_zero(self.alpha_c), "alpha_c must be 0 or more")?;
        require(is_positive(self.roughness_ratio), "roughness_ratio must be positive")?;
        require(at_least_zero(self.compliance_ratio), "compliance_ratio must be 0 or more")?;
        require(at_least_zero(self.leak_off_ratio), "leak_off_ratio must be 0 or more")?;
        require(at_least_zero(self.entry_loss_ratio), "the entry loss must be 0 or more")?;
        require(
            (0.5..=2.0).contains(&self.entry_loss_exponent),
            "entry_loss_exponent must be from 0.5 to 2",
        )?;
        require((0.1..=1.0).contains(&self.flow_index), "flow_index must be from 0.1 to 1")?;
        require(self.notch_ratio.is_none_or(is_positive), "notch_ratio must be positive")?;
        require(
            self.shut_in.is_none_or(|time| (1e-40..=1e40).contains(&time)),
            "shut_in must be from 1e-40 to 1e40 t_cm",
        )?;
        require(
            self.notch_ratio.is_none() || self.tip == Tip::Cohesive,
            "a notch needs a cohesive tip; a high strength gives the LEFM limit",
        )?;
        require(
            self.initial_length().is_some() || self.compliance_ratio == 0.0,
            "compliance needs a notch or a hole, and a cohesive tip (a high strength gives the LEFM limit): at a point source the pressure starts at infinity",
        )?;
        require(
            self.lag || (self.tip == Tip::Lefm && self.is_smooth()),
            "lag = false needs tip = \"lefm\" and alpha_e = 0: without a lag, the suction at a \
             cohesive or rough tip has no bound",
        )
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: Engine::MovingMesh,
            tolerance: 1e-3,
            small_scale_fraction: 0.05,
            cell_size: None,
            max_cells: 1000,
            stop_rules: true,
        }
    }
}

impl Settings {
    pub(crate) const LEAST_TOLERANCE: f64 = 1e-5;

    /// The paper's scheme, with cells of `cell_size` in `L_coh`.
    pub fn fixed_grid(cell_size: f64) -> Self {
        Self { engine: Engine::FixedGrid, cell_size: Some(cell_size), ..Self::default() }
    }

    /// Refuses settings that cannot solve `case`.
    pub fn check(&self, case: &Case) -> Result<(), SolveError> {
        require(
            (Self::LEAST_TOLERANCE..=0.1).contains(&self.tolerance),
            "tolerance must be from 1e-5 to 0.1",
        )?;
        require(
            self.small_scale_fraction > 0.0 && self.small_scale_fraction < 1.0,
            "small_scale_fraction must be between 0 and 1",
        )?;
        if self.engine == Engine::FixedGrid {
            for (is_absent, rule) in [
                (
                    case.geometry == Geometry::PlaneStrain,
                    "the fixed-grid engine is the paper's, and has no radial `geometry`: use the moving mesh",
                ),
                (
                    case.compliance_ratio == 0.0,
                    "the fixed-grid engine is the paper's, and has no `compliance` or `compliance_ratio`: use the moving mesh",
                ),
                (
                    case.initial_length().is_none(),
                    "the fixed-grid engine is the paper's, and has no `notch_size` or `notch_ratio`, nor a hole: use the moving mesh",
                ),
                (
                    case.leak_off_ratio == 0.0,
                    "the fixed-grid engine is the paper's, and has no `leak_off` or `leak_off_ratio`: use the moving mesh",
                ),
                (
                    case.flow_index == 1.0,
                    "the fixed-grid engine is the paper's, and has no `flow_index` or `consistency`: use the moving mesh",
                ),
                (
                    case.shut_in.is_none(),
                    "the fixed-grid engine is the paper's, and has no `shut_in`: use the moving mesh",
                ),
                (
                    case.sample_size_ratio.is_none() && case.gauge_position_ratio.is_none(),
                    "the fixed-grid engine is the paper's, and has no `sample_size` or `gauge_position`: use the moving mesh",
                ),
            ] {
                require(is_absent, rule)?;
            }
            require(
                self.cell_size.is_some_and(is_positive),
                "the fixed-grid engine needs a positive cell_size",
            )?;
            require((20..=5000).contains(&self.max_cells), "max_cells must be from 20 to 5000")?;
            require(
                case.lag,
                "the fixed-grid engine always allows a lag: lag = false needs the moving mesh",
            )?;
        }
        Ok(())
    }
}

impl Schedule {
    /// A history at `times`, and no profiles.
    pub fn new(times: Vec<f64>) -> Self {
        Self {
            times,
            profile_times: Vec::new(),
            event_rows: false,
            rate_changes: Vec::new(),
            ramp_from: None,
            compares_with_lhfm: true,
            event_rows_from: None,
        }
    }

    /// Adds profiles at `times`.
    pub fn with_profiles(self, times: Vec<f64>) -> Self {
        Self { profile_times: times, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), SolveError> {
        let valid = |times: &[f64]| {
            times.iter().all(|time| (1e-40..=1e40).contains(time))
                && times.is_sorted_by(|a, b| a < b)
        };
        let (changes, rates): (Vec<f64>, Vec<f64>) = self.rate_changes.iter().copied().unzip();
        require(valid(&changes), "the pump's times must increase, between 1e-40 and 1e40 t_cm")?;
        require(
            rates.iter().all(|rate| rate.is_finite() && *rate >= 0.0),
            "a negative rate is flow-back, which is outside the model",
        )?;
        if let Some((time, rate)) = self.ramp_from {
            let next = self.rate_changes.iter().find(|change| change.0 > time);
            let runs = next.is_some_and(|next| time > 0.0 || rate > 0.0 || next.1 > 0.0);
            require(
                runs && time >= 0.0 && rate.is_finite() && rate >= 0.0,
                "a ramp needs a later change of rate to go to, and the pump must run from time zero",
            )?;
        }
        require(!self.times.is_empty(), "at least one output time is needed")?;
        require(
            valid(&self.times) && valid(&self.profile_times),
            "times must increase, between 1e-40 and 1e40 t_cm",
        )
    }

    pub(crate) fn first(&self) -> f64 {
        self.profile_times.first().map_or(self.times[0], |time| time.min(self.times[0]))
    }

    pub(crate) fn end(&self) -> f64 {
        let last = self.times.last().into_iter().chain(self.profile_times.last());
        last.fold(0.0, |latest, time| time.max(latest))
    }
}

fn is_positive(value: f64) -> bool {
    value.is_finite() && value > 0.0
}

pub(crate) fn require(condition: bool, rule: &'static str) -> Result<(), SolveError> {
    if condition { Ok(()) } else { Err(Cause::InvalidInput(rule).into()) }
}
