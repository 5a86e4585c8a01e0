//! The first solution of a run. No flaw is needed: one solve with self-similar rates gives a
//! state whose error the march soon forgets.

use super::LADDER;
use super::clock::{Clock, Exponents};
use super::guess::{self, Guess};
use super::newton::Newton;
use super::system::System;
use super::tuning::start::*;
use super::unknowns::Unknowns;
use crate::model::Model;
use crate::{Cause, Schedule, Work};
use scalings::Scaling;

/// A solved state, from which meshes of any size can start.
pub struct Seed {
    pub time: f64,
    /// The time from which the start no longer shows.
    pub forgotten_at: f64,
    pub system: System,
}

impl Seed {
    /// Starts well before the first output and before every event; `factor` times earlier still.
    pub fn find(
        model: &Model,
        schedule: &Schedule,
        factor: f64,
        work: &mut Work,
    ) -> Result<Self, Cause> {
        let first_change = model.pump.first_change();
        let seed = if model.inlet.has_notch() {
            let first_profile = schedule.profile_times.first().copied().unwrap_or(f64::INFINITY);
            let latest = first_profile.min(first_change) / NOTCH_LEAD;
            Self::at_notch(model, latest, factor, work)
        } else {
            let first = schedule.first().min(FIRST_OUTPUT).min(first_change / RATE_CHANGE_LEAD);
            // The growth that a start assumes is further from the truth under a ramp from rest.
            let lead = if model.pump.starts_from_rest() { FORGOTTEN } else { 1.0 };
            Self::at_source(model, BEFORE_OUTPUT * first / lead, factor, work)
        };
        seed.ok_or(Cause::NoStart)
    }

    /// A notch's seed, found anew on another mesh. In a very soft sample, the openings of one mesh are
    /// too far from equilibrium on another to start from.
    pub fn found_on(&self, cells: usize, work: &mut Work) -> Option<Self> {
        let System { model, mesh, .. } = &self.system;
        if !model.inlet.has_notch() {
            return None;
        }
        Self::from_guess(Guess::at_notch(model.clone(), mesh.growth(), cells)?, work)
    }

    fn new(time: f64, system: System) -> Self {
        let model = &system.model;
        let forgotten_at = if model.inlet.has_notch() {
            time * NOTCH_FORGOTTEN.powf(model.filling().exponent_at(time).recip())
        } else {
            time * FORGOTTEN
        };
        Self { time, forgotten_at, system }
    }

    fn at_source(model: &Model, latest: f64, factor: f64, work: &mut Work) -> Option<Self> {
        let latest = before_leaking(model).clamp(1e-16 * latest, latest).min(before_limit(model));
        if model.lag_floor.is_none() {
            return Self::without_lag(model, factor * latest, work);
        }
        let groups = model.groups;
        let before_filling =
            BEFORE_REGIME * model.closing_stress().powf(-1.0 - 2.0 / groups.flow_index);
        let width = 1.5 * groups.scales(Scaling::Viscosity, 1.0).width;
        let expected = nucleation(model, 1.0, width, groups.width_exponent());
        let mut time = factor * latest.min(before_filling).min(expected / NUCLEATION_LEAD);
        for _ in 0..8 {
            let guess = |cells: usize| Guess::at_source(model.clone(), time, cells);
            let Some(seed) = Self::on_coarsest_mesh(guess, work) else {
                time *= 1e-2;
                continue;
            };
            let longest = model.limit.map_or(f64::INFINITY, |limit| LONGEST_START * limit.length);
            let excess = seed.system.mesh.growth() / longest;
            let exponent = Exponents::of(model, time).width;
            let expected = nucleation(model, time, seed.system.inlet_width(), exponent);
            if excess > 1.0 {
                // A long lag makes the fracture far longer than the viscosity scaling says, and it grows as
                // slowly as about `t^(1/3)`.
                time /= (2.0 * excess).powi(3);
            } else if expected >= NUCLEATION_LEAD * time {
                return Some(seed);
            } else {
                time = 0.2 * expected / NUCLEATION_LEAD;
            }
        }
        None
    }

    fn without_lag(model: &Model, time: f64, work: &mut Work) -> Option<Self> {
        let mut newton = Newton::new(System::new(model.clone(), LADDER[0]));
        let mut unknowns = guess::without_lag(&mut newton.system, time)?;
        let solved = solve(&mut newton, &mut unknowns, time);
        work.add(newton.work);
        solved.map(|()| Self::new(time, newton.system))
    }

    /// Starts while the zone ahead of the notch is a small part of it, and barely open.
    fn at_notch(model: &Model, latest: f64, factor: f64, work: &mut Work) -> Option<Self> {
        let wanted = factor * factor * (NOTCH_ZONE * model.inlet.depth()).min(LONGEST_ZONE);
        let mut zone = wanted / model.closing_stress();
        // The zone and its opening grow as the square of the pressure, which a ramp raises faster than t.
        let lateness = |time: f64| {
            let is_ramp = model.pump.starts_on_ramp();
            let pace = if is_ramp { model.filling().exponent_at(time) } else { 1.0 };
            (time / latest).powf(pace).powi(2) * 3.0
        };
        for _ in 0..8 {
            let guess = |cells: usize| Guess::at_notch(model.clone(), zone, cells);
            let Some(seed) = Self::on_coarsest_mesh(guess, work) else {
                // A guess follows the pump's first segment, so one that is too late may have no solution near it.
                let excess = guess(LADDER[0]).map_or(0.0, |guess| lateness(guess.time));
                zone *= excess.recip().min(0.3);
                continue;
            };
            let excess = (seed.system.mesh.growth() / wanted)
                .max(seed.system.mouth_width() / WIDEST_MOUTH)
                .max(lateness(seed.time));
            if excess <= 3.0 {
                return Some(seed);
            }
            zone /= excess;
        }
        None
    }

    /// Most starts need few cells. But a very rough wall holds the fluid to a tiny part of the crack, and the lag's
    /// cells must span the rest. And faces can cancel so much of a notch's stiffness that a coarse mesh's error
    /// cancels what is left.
    fn on_coarsest_mesh(guess: impl Fn(usize) -> Option<Guess>, work: &mut Work) -> Option<Self> {
        LADDER[..4].iter().find_map(|&cells| Self::from_guess(guess(cells)?, work))
    }

    fn from_guess(Guess { time, system, mut unknowns }: Guess, work: &mut Work) -> Option<Self> {
        let mut newton = Newton::new(system);
        let solved = solve(&mut newton, &mut unknowns, time)
            .and_then(|()| thin_fluid(&mut newton, unknowns, time));
        work.add(newton.work);
        solved.map(|()| Self::new(time, newton.system))
    }
}

/// A guess is for a fluid thick enough to leave a clear lag. It is thinned in steps, each of
/// which starts from the last.
fn thin_fluid(newton: &mut Newton, mut unknowns: Unknowns, time: f64) -> Option<()> {
    let mut thickening = newton.system.model.flow.thickening;
    let mut ratio: f64 = 4.0;
    for _ in 0..300 {
        if thickening == 1.0 {
            return Some(());
        }
        let next = (thickening / ratio).max(1.0);
        newton.system.model.flow.thickening = next;
        let mut trial = unknowns.clone();
        if solve(newton, &mut trial, time).is_some() {
            unknowns = trial;
            thickening = next;
            ratio = (ratio * 1.5).min(100.0);
        } else if ratio < 1.01 {
            return None;
        } else {
            ratio = ratio.sqrt();
        }
    }
    None
}

/// When the inlet would be open by `w_c`, if it is open by `width` at `time` and opens with this `exponent`. An LEFM tip has no such event.
fn nucleation(model: &Model, time: f64, width: f64, exponent: f64) -> f64 {
    if model.softening.is_none() {
        return f64::INFINITY;
    }
    time * width.powf(-1.0 / exponent)
}

/// A time at which the fracture still holds most of its fluid, as self-similar growth assumes.
/// Only an LEFM tip can open it more than viscosity does, so early on. Under a ramp from rest there is no such
/// time, since the first fluid all leaks off.
fn before_leaking(model: &Model) -> f64 {
    if model.pump.starts_from_rest() {
        return f64::INFINITY;
    }
    let time = |scaling| model.groups.leak_off_time(scaling, model.leak_off);
    let tough = time(Scaling::Toughness).filter(|_| model.softening.is_none());
    let latest = time(Scaling::Viscosity).into_iter().chain(tough).reduce(f64::max);
    BEFORE_REGIME * latest.unwrap_or(f64::INFINITY)
}

/// A time at which the fracture is still far smaller than its sample, or than its height.
fn before_limit(model: &Model) -> f64 {
    let Some(limit) = model.limit else { return f64::INFINITY };
    let at_unit_time = model.groups.scales(Scaling::Viscosity, 1.0).length;
    (BEFORE_REGIME * limit.length / at_unit_time).powf(model.groups.length_exponent().recip())
}

fn solve(newton: &mut Newton, unknowns: &mut Unknowns, time: f64) -> Option<()> {
    let clock = Clock::self_similar(time, &newton.system.model, &newton.system.mesh);
    newton.solve(unknowns, &clock, TOLERANCE, 80)
}
