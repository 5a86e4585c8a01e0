//! Linear hydraulic fracture mechanics (LHFM), which every case is compared with: the smooth LEFM
//! fracture with no lag, of the same geometry, fluid, leak-off and shut-in, from a point source.

use super::zero_lag::ZeroLag;
use super::{Resolution, resolve};
use crate::diagnostics::Curve;
use crate::model::Model;
use crate::{Case, Geometry, Schedule, SolveError, Work};
use scalings::{Groups, Scaling};
use std::sync::LazyLock;

/// Length, inlet opening and inlet net pressure.
pub type Main = [f64; 3];

pub enum Reference {
    /// Plane strain, Newtonian, with no leak-off or shut-in.
    SelfSimilar(Box<ZeroLag>),
    /// The same but radial: one curve in `t/t_mk` serves every case.
    Radial(Groups),
    Marched {
        curve: Box<Curve>,
        leaks: bool,
    },
    /// The case has no lag, and is its own reference.
    Itself,
}

/// The radial fracture at `km = 1`. At the ends of these times it is within 1e-5 of its two
/// vertices, and beyond them it goes on as their power laws.
static RADIAL: LazyLock<Option<Curve>> = LazyLock::new(|| {
    let case = lhfm_of(&Case { geometry: Geometry::Radial, ..Case::lefm(1.0, 0.0) });
    let resolution =
        Resolution { coarse: Some(48), fine: 96, step_tolerance: 1e-5, start_factor: 1.0 };
    let schedule = Schedule::new(RADIAL_TIMES.into());
    Some(resolve(Model::new(&case, 0.0), &schedule, resolution, &mut Work::default()).ok()?.0)
});
const RADIAL_TIMES: [f64; 2] = [1e-16, 1e14];

fn lhfm_of(case: &Case) -> Case {
    let (geometry, flow_index, leak_off_ratio, shut_in) =
        (case.geometry, case.flow_index, case.leak_off_ratio, case.shut_in);
    Case { geometry, flow_index, leak_off_ratio, shut_in, lag: false, ..Case::lefm(case.km, 0.0) }
}

impl Reference {
    /// The reference for all the times that `curve` and `schedule` report on.
    pub fn new(
        case: &Case,
        tolerance: f64,
        curve: &Curve,
        schedule: &Schedule,
        work: &mut Work,
    ) -> Result<Self, SolveError> {
        let lhfm = lhfm_of(case);
        if !case.lag {
            return Ok(Self::Itself);
        } else if case.has_self_similar_lhfm() {
            return Ok(Self::SelfSimilar(Box::new(ZeroLag::solve(case.km, tolerance, work)?)));
        } else if (Case { geometry: Geometry::PlaneStrain, ..lhfm }).has_self_similar_lhfm() {
            return Ok(Self::Radial(case.groups()));
        }
        let first = curve.nucleation.map_or(f64::INFINITY, f64::exp).min(schedule.first());
        let end = curve.arrest.map_or(f64::INFINITY, f64::exp).min(schedule.end());
        let fine = if tolerance < 1e-3 { 96 } else { 48 };
        let resolution = Resolution {
            coarse: Some(fine / 2),
            fine,
            step_tolerance: tolerance.min(1e-3),
            start_factor: 1.0,
        };
        let mut own = Work::default();
        let solved = resolve(
            Model::new(&lhfm, tolerance),
            &Schedule::new(vec![first.min(end), end]),
            resolution,
            &mut own,
        );
        work.add(Work { cells: 0, ..own });
        Ok(Self::Marched { curve: Box::new(solved?.0), leaks: case.leak_off_ratio > 0.0 })
    }

    /// The reference at `time`, when the case itself has the values `own`. `None` before it starts,
    /// and once a leaking one has come to rest: closure is outside the model.
    pub fn at(&self, time: f64, own: Main) -> Option<Main> {
        match self {
            Self::SelfSimilar(zero_lag) => Some(zero_lag.lhfm.at(time)),
            Self::Radial(groups) => {
                let mut unit = *groups;
                unit.km = 1.0;
                let scaled = time * groups.km.powi(9);
                let held = scaled.clamp(RADIAL_TIMES[0], RADIAL_TIMES[1]);
                let scaling = if scaled < 1.0 { Scaling::Viscosity } else { Scaling::Toughness };
                let (from, to) = (unit.scales(scaling, held), groups.scales(scaling, time));
                let [length, width, pressure] = RADIAL.as_ref()?.main_values(held.ln());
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
        }
    }
}
