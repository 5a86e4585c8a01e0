//! What a user should know before they use a case's result. Each caution is a warning in the terminal,
//! and a part of the case's `message` in the summary.

use super::{Case, Ending};
use solver_core::{Engine, Geometry, Solution, Stop, Tip};

/// An estimate of this many times the tolerance is worth a word.
const INEXACT: f64 = 10.0;
/// Above this Km, the surveys find some profiles outside their estimates.
const LARGE_KM: f64 = 10.0;

impl Case {
    /// The summary's `message`: why the run ended early, and every caution.
    pub fn message(&self, solution: &Solution) -> Option<String> {
        let ending = Ending::of(solution.stop).message;
        if self.is_migrated {
            return (solution.unresolved_rows() > 0)
                .then_some(UNRESOLVED)
                .or(ending)
                .map(String::from);
        }
        let cautions = self.cautions(solution).chain(self.cautions_of_inputs());
        let parts: Vec<&str> = ending.into_iter().chain(cautions).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    /// What the terminal says once it is solved.
    pub fn warnings(&self, solution: &Solution) -> impl Iterator<Item = String> + use<> {
        Ending::warning(solution.stop).into_iter().chain(self.cautions(solution).map(String::from))
    }

    /// The cautions that follow from its inputs, which can be given before it is solved.
    pub fn cautions_of_inputs(&self) -> impl Iterator<Item = &'static str> + use<> {
        let physics = &self.physics;
        let has_deep_flaw = physics.flaw_size_ratio > physics.borehole_radius_ratio;
        let is_rough_lefm = physics.tip == Tip::Lefm && !physics.is_smooth();
        let cautions = [
            (
                has_deep_flaw || (is_rough_lefm && self.has_faces()),
                "with a flaw deeper than its hole's radius, or a rough LEFM tip in a sample, a few \
                 cases in a hundred are off by up to 1.4 times their `error_estimate`",
            ),
            (self.has_faint_roughness(), FAINT_ROUGHNESS),
            (
                physics.entry_loss_ratio > 0.0 && self.changes().any(|(_, rate)| rate > 10.0),
                "`entry_loss` is the loss at the pump's first rate, which is under a tenth of its highest: \
                 the loss is far larger at that one",
            ),
            (
                physics.entry_loss_ratio > 0.0 && self.stops_short_of_its_rate(),
                "`entry_loss` is the loss at the highest rate of the pump's table, and `shut_in` or `duration` \
                 comes before that rate is reached",
            ),
            (self.has_drifting_roughness, DRIFTING_ROUGHNESS),
            (
                self.has_hole() && self.has_faces(),
                "the faces feel the wings but not the hole itself, which leaves out stresses of the \
                 order of (its diameter over the sample's size)²",
            ),
            (
                physics.tip == Tip::Lefm && self.goes_past_arrest(),
                "an LEFM tip cannot be held, so the run ends when it first comes to rest",
            ),
            (self.is_unsurveyed(), "no survey has checked the error estimate of such a case"),
        ];
        self.likely_slips().chain(those_that_apply(cautions))
    }

    /// Values that are valid, but more likely a slip in a unit, such as between milli and mega.
    pub fn likely_slips(&self) -> impl Iterator<Item = &'static str> + use<> {
        let slips = self.physical.as_ref().map(|physical| {
            let injection = &physical.injection;
            let strength = physical.strength.unwrap_or(0.0);
            let stresses = [injection.plane_strain_modulus, injection.confining_stress, strength];
            those_that_apply([
                (
                    stresses.iter().any(|&stress| 0.0 < stress && stress < 1.0),
                    "a stress or modulus is below 1 Pa: mPa is not MPa",
                ),
                (
                    stresses.iter().any(|&stress| stress > 2e12),
                    "a stress or modulus is above 2,000 GPa, which is beyond diamond's modulus: check its unit",
                ),
                (
                    injection.toughness < 0.1 && physical.vanishing.is_none(),
                    "the toughness is below 0.1 Pa√m: mPa is not MPa",
                ),
                (
                    injection.viscosity >= 1e5,
                    "the viscosity is 1e5 Pa·s or more: MPa·s is not mPa·s",
                ),
            ])
        });
        slips.into_iter().flatten()
    }

    /// The cautions that follow from its `solution`.
    pub fn cautions(&self, solution: &Solution) -> impl Iterator<Item = &'static str> + use<> {
        let has_slowed = |time: f64| self.first_fall() < time;
        let has_doubtful_profile = solution.profiles.iter().any(|profile| {
            let is_hard = self.has_faces() || self.physics.km > LARGE_KM;
            self.physics.lag
                && profile.error_estimate.is_some()
                && (is_hard || has_slowed(profile.time))
        });
        // Beside a hole, an open fracture can be below the confining stress.
        let last = &solution.last;
        let ends_pressed_shut = solution.stop == Stop::EndTime
            && last.tip_held
            && last.inlet_net_pressure < 0.0
            && self.physics.leak_off_ratio > 0.0
            && !self.has_hole();
        let cautions = [
            (
                solution.error_estimate > Some(INEXACT * self.settings.tolerance),
                "once the tip is held, `error_estimate` rises above ten times the tolerance: read it \
                 before you use the later part of the run",
            ),
            (solution.unresolved_rows() > 0, UNRESOLVED),
            (
                ends_pressed_shut,
                "the run ends below the confining stress, with walls that touch: the model has no pore \
                 pressure, so that pressure can be far too low",
            ),
            (
                has_doubtful_profile,
                "near a face, after a fall in the rate or at a large Km, up to one profile in twenty-five is \
                 outside its `error_estimate`",
            ),
        ];
        those_that_apply(cautions)
    }

    /// Whether it can have any [warnings](Self::warnings), which spares reading the results of most sweeps again.
    pub fn may_need_caution(&self) -> bool {
        let physics = &self.physics;
        let may_be_held = physics.leak_off_ratio > 0.0 || self.changes().next().is_some();
        may_be_held || self.may_leave_the_model() || physics.km > LARGE_KM
    }

    /// Whether its `alpha_e` may be mistaken for that of a nearly smooth wall.
    pub fn has_faint_roughness(&self) -> bool {
        0.0 < self.physics.alpha_e && self.physics.alpha_e < 0.5
    }

    /// Whether it is asked to go on if its tip comes to rest.
    fn goes_past_arrest(&self) -> bool {
        let shut_in = self.physics.shut_in.unwrap_or(f64::INFINITY);
        let slows = self.rate_changes.is_some() && self.first_fall() < shut_in;
        slows || self.physics.stop_at_arrest == Some(false)
    }

    /// Whether it ramps from rest, and is shut in or ends before its pump reaches the rate that its scales refer to.
    fn stops_short_of_its_rate(&self) -> bool {
        if self.ramp_from.is_none_or(|(_, rate)| rate > 0.0) {
            return false;
        }
        let end = self.physical.as_ref().and_then(|physical| physical.end());
        let rate_before = self.pump_rates();
        self.changes().all(|(time, _)| rate_before(end.map_or(time, |end| end.min(time))) < 0.999)
    }

    fn first_fall(&self) -> f64 {
        self.physics.first_fall(&self.schedule(Vec::new()))
    }

    /// Whether it lies outside the ranges of `cargo xtask survey`.
    fn is_unsurveyed(&self) -> bool {
        let physics = &self.physics;
        if self.settings.engine == Engine::FixedGrid {
            return false;
        }
        if physics.tip == Tip::Lefm {
            let has_steps = self.rate_changes.is_some() && self.ramp_from.is_none();
            return has_steps || self.goes_past_arrest();
        }
        let is_whole_test = self.rate_changes.is_some() || self.goes_past_arrest();
        let kms = match physics.geometry {
            _ if is_whole_test => 0.1..=10.0,
            Geometry::Radial => 0.3..=5.0,
            Geometry::PlaneStrain => 0.01..=1e4,
        };
        // The surveys of a notch and of a hole draw physical tests, whatever their Km.
        let has_surveyed_km = kms.contains(&physics.km) || physics.initial_length().is_some();
        !(has_surveyed_km && physics.stress_ratio <= 100.0 && physics.alpha_e <= 3.0)
    }
}

/// For a sweep or a fit in which `w_c` changes between cases whose roughness follows it.
const DRIFTING_ROUGHNESS: &str = "w_c = 2 Gc/σc changes from case to case, and the walls' roughness \
    changes with it, so a stronger rock also gets smoother walls: give `roughness`, a length, to hold it fixed";

pub const FAINT_ROUGHNESS: &str = "an alpha_e between 0 and 0.5 is not nearly smooth: as it tends to 0 the \
    friction factor tends to 1 + alpha_c, while alpha_e = 0 means 1";

const UNRESOLVED: &str = "behind the held tip the meshes do not agree on some values, which are left \
    null";

fn those_that_apply<const COUNT: usize>(
    cautions: [(bool, &'static str); COUNT],
) -> impl Iterator<Item = &'static str> {
    cautions.into_iter().filter_map(|(applies, caution)| applies.then_some(caution))
}
