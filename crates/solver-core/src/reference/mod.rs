//! Linear hydraulic fracture mechanics (LHFM), which every case is compared with: the smooth LEFM
//! fracture with no lag, of the same geometry, fluid, leak-off and pump, from a point source.

mod plane;

use crate::diagnostics::Curve;
use crate::model::Model;
use crate::moving_mesh::zero_lag::ZeroLag;
use crate::moving_mesh::{Resolution, Task};
use crate::solution::MainValues;
use crate::{Case, Cause, Geometry, Lhfm, Schedule, SolveError, State, Work};
use scalings::{Groups, Scaling};
use std::sync::LazyLock;

pub enum Reference {
    /// Plane strain, Newtonian, with no leak-off or shut-in.
    Plane(Lhfm),
    /// The same, where it is the case itself.
    SelfSimilar(Box<ZeroLag>),
    /// Radial, and otherwise the same: one curve in `t/t_mk` serves every case.
    Radial(Groups),
    Marched {
        curve: Box<Curve>,
        leaks: bool,
    },
    /// The case has no lag, and is its own reference.
    Itself,
    /// It was not asked for, or could not be solved.
    Absent,
}

/// The radial fracture at `km = 1`. At the ends of these times it is within 1e-5 of its two
/// vertices, and beyond them it goes on as their power laws.
static RADIAL: LazyLock<Option<Curve>> = LazyLock::new(|| {
    let model =
        Model::new(&lhfm_of(&Case { geometry: Geometry::Radial, ..Case::lefm(1.0, 0.0) }), 0.0);
    let resolution =
        Resolution { coarse: Some(48), fine: 96, step_tolerance: 1e-5, start_factor: 1.0 };
    let schedule = Schedule::new(RADIAL_TIMES.into());
    let task = Task {
        model: &model,
        schedule: &schedule,
        tolerance: 0.0,
        keeps_profiles: true,
        may_rest: false,
        is_cancelled: &|| false,
    };
    Some(task.resolve(resolution, &mut Work::default()).ok()?.curve)
});
const RADIAL_TIMES: [f64; 2] = [1e-16, 1e14];

/// A radial notch's pressure is compared only where the notch is within this share of LHFM's radius.
/// Further out, LHFM's pressure falls through zero, and has no bound at its tip.
const WIDEST_NOTCH: f64 = 0.5;

/// How a case's radial fracture follows from [`RADIAL`] at one time.
struct Rescaling {
    /// `ln t` on that curve.
    log_time: f64,
    /// What its values are multiplied by.
    factors: MainValues,
}

impl Rescaling {
    fn new(groups: &Groups, time: f64) -> Self {
        let mut unit = *groups;
        unit.km = 1.0;
        let scaled = time * groups.km.powi(9);
        let held = scaled.clamp(RADIAL_TIMES[0], RADIAL_TIMES[1]);
        let scaling = if scaled < 1.0 { Scaling::Viscosity } else { Scaling::Toughness };
        let from = unit.scales(scaling, held);
        let to = groups.scales(scaling, time);
        Self {
            log_time: held.ln(),
            factors: [to.length / from.length, to.width / from.width, to.pressure / from.pressure],
        }
    }
}

/// The radius of a radial fracture's notch.
pub fn radial_notch(case: &Case) -> Option<f64> {
    case.notch_ratio.filter(|_| case.geometry == Geometry::Radial)
}

pub fn lhfm_of(case: &Case) -> Case {
    let (geometry, flow_index, leak_off_ratio, shut_in) =
        (case.geometry, case.flow_index, case.leak_off_ratio, case.shut_in);
    Case { geometry, flow_index, leak_off_ratio, shut_in, lag: false, ..Case::lefm(case.km, 0.0) }
}

impl Reference {
    /// The reference for all the times that `curve`, the outcome of `task`, reports on.
    pub fn new(
        case: &Case,
        task: Task,
        curve: &Curve,
        work: &mut Work,
    ) -> Result<Self, SolveError> {
        let (lhfm, schedule, tolerance) = (lhfm_of(case), task.schedule, task.tolerance);
        let is_steady = schedule.rate_changes.is_empty();
        if !case.lag && task.model.faces.is_none() {
            return Ok(Self::Itself);
        } else if is_steady && case.has_self_similar_lhfm() {
            return plane::lhfm(case.km, tolerance, work).map(Self::Plane);
        } else if is_steady
            && (Case { geometry: Geometry::PlaneStrain, ..lhfm }).has_self_similar_lhfm()
        {
            return Ok(Self::Radial(case.groups()));
        } else if !schedule.compares_with_lhfm {
            return Ok(Self::Absent);
        }
        let first = curve.nucleation.map_or(f64::INFINITY, f64::exp).min(schedule.first());
        let end = curve.ending.map_or(f64::INFINITY, |ending| ending.1.exp()).min(schedule.end());
        let fine = if tolerance < 1e-3 { 96 } else { 48 };
        let resolution = Resolution {
            coarse: Some(fine / 2),
            fine,
            step_tolerance: tolerance.min(1e-3),
            start_factor: 1.0,
        };
        let schedule = &Schedule {
            rate_changes: schedule.rate_changes.clone(),
            ramp_from: schedule.ramp_from,
            ..Schedule::new(vec![first.min(end), end])
        };
        let (model, mut own) = (&Model::scheduled(&lhfm, tolerance, schedule), Work::default());
        let keeps_profiles = radial_notch(case).is_some();
        let solved = Task { model, schedule, keeps_profiles, ..task }.resolve(resolution, &mut own);
        work.add(Work { cells: 0, ..own });
        match solved {
            Ok(solved) => Ok(Self::Marched {
                curve: Box::new(solved.curve),
                leaks: case.leak_off_ratio > 0.0,
            }),
            Err(error) if error.cause == Cause::Cancelled => Err(error),
            // The case itself is solved, and loses only its comparison.
            Err(_) => Ok(Self::Absent),
        }
    }

    /// The reference at `time`, when the case itself has the values `own`. `None` before it starts,
    /// and once a leaking one has come to rest: an LEFM tip cannot be held.
    pub fn at(&self, time: f64, own: MainValues) -> Option<MainValues> {
        match self {
            Self::Plane(lhfm) => Some(lhfm.at(time)),
            Self::SelfSimilar(zero_lag) => Some(zero_lag.lhfm.at(time)),
            Self::Radial(groups) => {
                let Rescaling { log_time, factors } = Rescaling::new(groups, time);
                let values = RADIAL.as_ref()?.main_values(log_time);
                Some([0, 1, 2].map(|k| factors[k] * values[k]))
            }
            Self::Marched { curve, leaks } => {
                let (log_time, rest) = (time.ln(), curve.arrest.unwrap_or(f64::INFINITY));
                (log_time >= curve.span().0 && !(*leaks && log_time > rest))
                    .then(|| curve.main_values(log_time.min(rest)))
            }
            Self::Itself => Some(own),
            Self::Absent => None,
        }
    }

    /// The values that a `state` of `case` is compared with. A radial notch holds the pressure of its rim, so
    /// LHFM's is read at that radius, and is NaN while the LHFM fracture is too small for that.
    pub fn to_compare(&self, case: &Case, state: &State) -> Option<MainValues> {
        let [length, width, pressure] = self.at(state.time, state.main_values())?;
        let fall = match radial_notch(case).map(|notch| notch / length) {
            None => 0.0,
            Some(share) if share > WIDEST_NOTCH => f64::NAN,
            Some(share) => self.fall_from_source(state.time, share)?,
        };
        Some([length, width, pressure - fall])
    }

    /// How far a radial fracture's pressure at a `share` of its radius is below its inlet's reading.
    fn fall_from_source(&self, time: f64, share: f64) -> Option<f64> {
        match self {
            Self::Radial(groups) => {
                let Rescaling { log_time, factors } = Rescaling::new(groups, time);
                Some(factors[2] * RADIAL.as_ref()?.fall_from_source(log_time, share))
            }
            Self::Marched { curve, .. } => {
                let rest = curve.arrest.unwrap_or(f64::INFINITY);
                Some(curve.fall_from_source(time.ln().min(rest), share))
            }
            _ => None,
        }
    }
}
