//! LHFM where it is self-similar: plane strain, Newtonian, with no leak-off or shut-in.

use super::clock::Clock;
use super::estimate::profile_error;
use super::guess;
use super::newton::Newton;
use super::system::System;
use crate::diagnostics::{self, Field, Sample};
use crate::model::Model;
use crate::numerics::simd::max_norm;
use crate::solution::MainValues;
use crate::{Case, Cause, Departure, Point, Profile, SolveError, State, Work};
use scalings::{Groups, REDUCED_TOUGHNESS, Scaling};
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

/// The zero-lag solution at one `Km`, in the viscosity scaling.
///
/// If a case's is not [self-similar](Case::has_self_similar_lhfm), this holds its values at the last
/// time that it has any, with no dissipation; compare with it by [`State::departure`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lhfm {
    /// `Km`.
    pub km: f64,
    /// `γ = ℓ / L_m`.
    pub length: f64,
    /// `Ω(0) = w(0) / W_m`.
    pub inlet_width: f64,
    /// `Π(0) = p(0) / P_m`.
    pub inlet_net_pressure: f64,
    /// `D_v / (Q P_m)`.
    pub viscous_dissipation: f64,
}

/// Computes the zero-lag solution for any `km ≥ 0`, to about 1e-5.
pub fn lhfm(km: f64) -> Result<Lhfm, SolveError> {
    if !(km.is_finite() && km >= 0.0) {
        return Err(Cause::InvalidInput("km must be 0 or more").into());
    }
    Ok(ZeroLag::solve(km, 1e-5, &mut Work::default())?.lhfm)
}

impl Lhfm {
    /// `D_v / D_k`, with `D_k = 2 G_c dℓ/dt`. Infinite at `Km = 0`.
    pub fn dissipation_ratio(&self) -> f64 {
        self.viscous_dissipation / (PI / 16.0 * self.km * self.km * 2.0 / 3.0 * self.length)
    }

    /// How far `state`, of a case with this `Km`, is from the self-similar solution.
    pub fn departure(&self, state: &State) -> Departure {
        Departure::of(state, self.at(state.time))
    }

    /// When the half-length, which goes as `t^(2/3)`, is `length`.
    pub(crate) fn time_to_reach(&self, length: f64) -> f64 {
        (length / self.at(1.0)[0]).powf(1.5)
    }

    pub(crate) fn at(&self, time: f64) -> MainValues {
        // From their values at `t = 1`, the scales go as `t^(2/3)`, `t^(1/3)` and `t^(−1/3)`.
        let length = Groups::new(self.km, 0.0).rate().sqrt();
        let root = time.cbrt();
        [
            self.length * length * root * root,
            self.inlet_width * length * root,
            self.inlet_net_pressure / root,
        ]
    }
}

/// The zero-lag solution, with what it takes to report it as a case.
pub struct ZeroLag {
    pub lhfm: Lhfm,
    pub error_estimate: f64,
    pub cells: u64,
    pub volume_error: f64,
    profile_error: f64,
    sample: Sample,
    points: Vec<Point>,
}

impl ZeroLag {
    /// Doubles the mesh until two extrapolations in a row agree well within `tolerance`.
    pub fn solve(km: f64, tolerance: f64, work: &mut Work) -> Result<Self, SolveError> {
        // In the viscosity scaling Q = 1 and K′ = Km.
        let model = Model {
            toughness: km,
            ..Model::new(&Case { lag: false, ..Case::lefm(REDUCED_TOUGHNESS, 0.0) }, tolerance)
        };
        let mut coarse = solve_on(&model, 24, None, work).ok_or(Cause::NoStart)?;
        let mut previous: Option<Sample> = None;
        loop {
            let cells = 2 * coarse.cells();
            let fine = solve_on(&model, cells, Some(&coarse), work).ok_or(Cause::NoStart)?;
            let of_coarse = coarse.snapshot(1.0).measure(&model);
            let sample = fine.snapshot(1.0).measure(&model).extrapolated(&of_coarse, 2.0);
            // The error of an extrapolation falls at least fourfold with each doubling.
            let error_estimate = previous.map_or(f64::INFINITY, |previous| {
                let now = sample.main_values(0.0);
                let before = previous.main_values(0.0);
                max_norm(&[0, 1, 2].map(|k| now[k] / before[k] - 1.0)) / 3.0
            });
            if error_estimate <= tolerance {
                return Ok(Self::from_meshes(&coarse, &fine, sample, error_estimate));
            }
            if cells >= 768 {
                return Err(Cause::ToleranceNotMet(error_estimate).into());
            }
            coarse = fine;
            previous = Some(sample);
        }
    }

    /// `sample` is the extrapolation of the two meshes.
    fn from_meshes(coarse: &System, fine: &System, sample: Sample, error_estimate: f64) -> Self {
        let model = &fine.model;
        let lhfm = Lhfm {
            km: model.toughness,
            length: sample[Field::Growth].exp(),
            inlet_width: sample[Field::InletWidth].exp(),
            inlet_net_pressure: sample.pressure(),
            viscous_dissipation: sample[Field::ViscousDissipation].exp(),
        };
        let snapshot = fine.snapshot(1.0);
        let plain = snapshot.points(model);
        let of_coarse = coarse.snapshot(1.0).points(model);
        let points = diagnostics::extrapolated(plain.clone(), &of_coarse, 2.0);
        let corrections = diagnostics::corrections(&plain, &points, lhfm.inlet_net_pressure);
        Self {
            lhfm,
            error_estimate,
            cells: fine.cells() as u64,
            volume_error: snapshot.volume_error,
            profile_error: profile_error(&points, &corrections, coarse.cells())
                .hypot(error_estimate),
            sample,
            points,
        }
    }

    /// The state at `time`, in the cohesive scaling, behind this `entry_loss`.
    pub fn state(&self, time: f64, entry_loss: f64) -> State {
        let groups = Groups::new(self.lhfm.km, 0.0);
        let scales = groups.scales(Scaling::Viscosity, time);
        let length = self.lhfm.length * scales.length;
        let power = groups.rate() * scales.pressure;
        let tip_velocity = 2.0 / 3.0 * length / time;
        State {
            time,
            stage: None,
            length,
            fluid_length: length,
            lag: 0.0,
            cohesive_length: None,
            inlet_width: self.lhfm.inlet_width * scales.width,
            inlet_net_pressure: self.lhfm.inlet_net_pressure * scales.pressure,
            tip_velocity,
            net_power: self.lhfm.inlet_net_pressure * power + groups.rate() * entry_loss,
            elastic_power: self.sample.unscaled(Field::ElasticEnergy) * power / 3.0,
            lag_power: 0.0,
            fracture_dissipation: tip_velocity,
            viscous_dissipation: self.lhfm.viscous_dissipation * power,
            tip_residual: self.sample[Field::ToughnessExcess] / self.lhfm.km,
            tip_line: 2.0,
            efficiency: 1.0,
            inlet_rate: 1.0,
            storage_power: 0.0,
            leak_off_power: 0.0,
            departure: None,
            pump_rate: 1.0,
            tip_held: false,
            contact_power: 0.0,
            gauge_width: None,
            gauge_net_pressure: None,
            error_estimate: None,
            energy_error: None,
            has_doubtful_powers: false,
            entry_loss,
            entry_dissipation: groups.rate() * entry_loss,
        }
    }

    /// The profile at `time`, in the cohesive scaling.
    pub fn profile(&self, time: f64) -> Profile {
        let groups = Groups::new(self.lhfm.km, 0.0);
        let scales = groups.scales(Scaling::Viscosity, time);
        let scale = |point: &Point| Point {
            position: point.position * scales.length,
            tip_distance: point.tip_distance * scales.length,
            width: point.width * scales.width,
            net_pressure: point.net_pressure * scales.pressure,
            flux: point.flux * groups.rate(),
            cohesive: false,
            ..*point
        };
        Profile {
            time,
            points: self.points.iter().map(scale).collect(),
            error_estimate: Some(self.profile_error),
        }
    }
}

fn solve_on(
    model: &Model,
    cells: usize,
    coarse: Option<&System>,
    work: &mut Work,
) -> Option<System> {
    let mut newton = Newton::new(System::new(model.clone(), cells));
    let mut unknowns = match coarse {
        Some(coarse) => newton.system.start_from(coarse)?,
        None => guess::without_lag(&mut newton.system, 1.0)?,
    };
    let clock = Clock::self_similar(1.0, model, &newton.system.mesh);
    let solved = newton.solve(&mut unknowns, &clock, 1e-7, 60);
    work.add(newton.work);
    solved.map(|()| newton.system)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tolerance_beyond_the_finest_mesh_is_a_failure() {
        let cause = ZeroLag::solve(1.0, 1e-13, &mut Work::default()).err().map(|error| error.cause);
        assert!(matches!(cause, Some(Cause::ToleranceNotMet(left)) if left > 1e-13 && left < 1e-4));
    }
}
