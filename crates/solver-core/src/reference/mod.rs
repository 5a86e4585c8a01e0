//! Linear hydraulic fracture mechanics (LHFM), which every case is compared with: the smooth LEFM
//! fracture with no lag, of the same geometry, fluid, leak-off and pump, from a point source.

mod plane;

use crate::diagnostics::Curve;
use crate::model::Model;
use crate::moving_mesh::zero_lag::ZeroLag;
use crate::moving_mesh::{Resolution, Task};
use crate::numerics::monotone::Spline;
use crate::solution::MainValues;
use crate::{Case, Cause, Geometry, Lhfm, Schedule, SolveError, Work};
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
static RADIAL: LazyLock<Option<[Spline; 3]>> = LazyLock::new(|| {
    let model =
        Model::new(&lhfm_of(&Case { geometry: Geometry::Radial, ..Case::lefm(1.0, 0.0) }), 0.0);
    let resolution =
        Resolution { coarse: Some(48), fine: 96, step_tolerance: 1e-5, start_factor: 1.0 };
    let schedule = Schedule::new(RADIAL_TIMES.into());
    let task = Task {
        model: &model,
        schedule: &schedule,
        tolerance: 0.0,
        has_gauge: false,
        is_cancelled: &|| false,
    };
    let curve = task.resolve(resolution, &mut Work::default()).ok()?.curve;
    let [first, last] = RADIAL_TIMES.map(f64::ln);
    let log_times = (0..=300).map(|k| first + (last - first) * f64::from(k) / 300.0);
    let rows: Vec<_> = log_times.map(|log_time| (log_time, curve.main_values(log_time))).collect();
    Some(
        [0, 1, 2].map(|k| {
            Spline::new(&rows.iter().map(|row| (row.0, row.1[k].ln())).collect::<Vec<_>>())
        }),
    )
});
const RADIAL_TIMES: [f64; 2] = [1e-16, 1e14];

fn lhfm_of(case: &Case) -> Case {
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
            ..Schedule::new(vec![first.min(end), end])
        };
        let (model, mut own) = (&Model::scheduled(&lhfm, tolerance, schedule), Work::default());
        let solved =
            Task { model, schedule, has_gauge: false, ..task }.resolve(resolution, &mut own);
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
                let mut unit = *groups;
                unit.km = 1.0;
                let scaled = time * groups.km.powi(9);
                let held = scaled.clamp(RADIAL_TIMES[0], RADIAL_TIMES[1]);
                let scaling = if scaled < 1.0 { Scaling::Viscosity } else { Scaling::Toughness };
                let (from, to) = (unit.scales(scaling, held), groups.scales(scaling, time));
                let [length, width, pressure] =
                    RADIAL.as_ref()?.each_ref().map(|logs| logs.at(held.ln()).exp());
                Some([
                    length * to.length / from.length,
                    width * to.width / from.width,
                    pressure * to.pressure / from.pressure,
                ])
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
}
