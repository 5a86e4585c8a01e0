//! The first solution of a run. No flaw is needed: one solve with self-similar rates gives a
//! state whose error the march soon forgets.

use super::clock::Clock;
use super::guess::{self, Guess};
use super::newton::Newton;
use super::system::System;
use super::tuning::start::*;
use crate::model::Model;
use crate::{Cause, Schedule, Work};
use scalings::Scaling;

/// A solved state, from which meshes of any size can start.
pub struct Seed {
    pub time: f64,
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
        let seed = if model.inlet.has_notch() {
            let first_profile = schedule.profile_times.first().copied().unwrap_or(f64::INFINITY);
            Self::at_notch(
                model,
                first_profile.min(model.pump.first_change()) / NOTCH_LEAD,
                factor,
                work,
            )
        } else {
            let first = schedule
                .first()
                .min(FIRST_OUTPUT)
                .min(model.pump.first_change() / RATE_CHANGE_LEAD);
            Self::at_source(model, BEFORE_OUTPUT * first, factor, work)
        };
        seed.ok_or(Cause::NoStart)
    }

    /// A notch's seed, found anew on another mesh. In a very soft sample, the openings of one mesh are
    /// too far from equilibrium on another to start from.
    pub fn found_on(&self, cells: usize, work: &mut Work) -> Option<Self> {
        let System { model, mesh, .. } = &self.system;
        model
            .inlet
            .has_notch()
            .then(|| Self::from_guess(Guess::at_notch(model.clone(), mesh.growth(), cells), work))?
    }

    /// The time from which the start no longer shows.
    pub fn forgotten_at(&self) -> f64 {
        self.time * if self.system.model.inlet.has_notch() { NOTCH_FORGOTTEN } else { FORGOTTEN }
    }

    fn at_source(model: &Model, latest: f64, factor: f64, work: &mut Work) -> Option<Self> {
        let latest = before_leaking(model).clamp(1e-16 * latest, latest).min(before_limit(model));
        if model.lag_floor.is_none() {
            let mut newton = Newton::new(System::new(model.clone(), CELLS));
            let mut unknowns = guess::without_lag(&mut newton.system, factor * latest)?;
            let solved = solve(&mut newton, &mut unknowns, factor * latest);
            work.add(newton.work);
            return solved.map(|()| Self { time: factor * latest, system: newton.system });
        }
        let groups = model.groups;
        let before_filling =
            BEFORE_REGIME * model.closing_stress().powf(-1.0 - 2.0 / groups.flow_index);
        // When the inlet would be open by w_c, if it is open by `width` at `time`.
        let nucleation = |time: f64, width: f64| {
            model
                .softening
                .map_or(f64::INFINITY, |_| time * width.powf(-1.0 / groups.width_exponent()))
        };
        let expected = nucleation(1.0, 1.5 * groups.scales(Scaling::Viscosity, 1.0).width);
        let mut time = factor * latest.min(before_filling).min(expected / NUCLEATION_LEAD);
        for _ in 0..8 {
            let seed = Self::from_guess(Guess::at_source(model.clone(), time, CELLS), work);
            // A long lag makes the fracture far longer than the viscosity scaling says, and it grows as
            // slowly as about `t^(1/3)`.
            let excess = seed.as_ref().zip(model.limit).map_or(0.0, |(seed, limit)| {
                seed.system.mesh.growth() / (LONGEST_START * limit.length)
            });
            if excess > 1.0 {
                time /= (2.0 * excess).powi(3);
                continue;
            }
            match seed.as_ref().map(|seed| nucleation(time, seed.system.inlet_width())) {
                Some(expected) if expected >= NUCLEATION_LEAD * time => return seed,
                Some(expected) => time = 0.2 * expected / NUCLEATION_LEAD,
                None => time *= 1e-2,
            }
        }
        None
    }

    /// Starts while the zone ahead of the notch is a small part of it, and barely open.
    fn at_notch(model: &Model, latest: f64, factor: f64, work: &mut Work) -> Option<Self> {
        let wanted = factor * factor * (NOTCH_ZONE * model.inlet.depth()).min(LONGEST_ZONE);
        let cells = if model.inlet.softening_by_faces() > SOFT_SAMPLE {
            CELLS_IN_SOFT_SAMPLE
        } else {
            CELLS
        };
        let mut zone = wanted / model.closing_stress();
        for _ in 0..8 {
            let Some(seed) = Self::from_guess(Guess::at_notch(model.clone(), zone, cells), work)
            else {
                zone *= 0.3;
                continue;
            };
            // The zone and its opening grow as t².
            let excess = (seed.system.mesh.growth() / wanted)
                .max(seed.system.mouth_width() / WIDEST_MOUTH)
                .max((seed.time / latest).powi(2) * 3.0);
            if excess <= 3.0 {
                return Some(seed);
            }
            zone /= excess;
        }
        None
    }

    /// A guess is for a fluid thick enough to leave a clear lag. It is thinned in steps, each of
    /// which starts from the last.
    fn from_guess(guess: Option<Guess>, work: &mut Work) -> Option<Self> {
        let Guess { time, system, mut unknowns } = guess?;
        let mut newton = Newton::new(system);
        let solved = solve(&mut newton, &mut unknowns, time).and_then(|()| {
            let (mut thickening, mut ratio) = (newton.system.model.flow.thickening, 4.0f64);
            for _ in 0..300 {
                if thickening == 1.0 {
                    return Some(());
                }
                let (mut trial, next) = (unknowns.clone(), (thickening / ratio).max(1.0));
                newton.system.model.flow.thickening = next;
                match solve(&mut newton, &mut trial, time) {
                    Some(()) => {
                        (unknowns, thickening, ratio) = (trial, next, (ratio * 1.5).min(100.0))
                    }
                    None if ratio < 1.01 => break,
                    None => ratio = ratio.sqrt(),
                }
            }
            None
        });
        work.add(newton.work);
        solved.map(|()| Self { time, system: newton.system })
    }
}

/// A time at which the fracture still holds most of its fluid, as self-similar growth assumes.
/// Only an LEFM tip can open it more than viscosity does, so early on.
fn before_leaking(model: &Model) -> f64 {
    let time = |scaling| model.groups.leak_off_time(scaling, model.leak_off);
    let tough = time(Scaling::Toughness).filter(|_| model.softening.is_none());
    BEFORE_REGIME
        * time(Scaling::Viscosity)
            .into_iter()
            .chain(tough)
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY)
}

/// A time at which the fracture is still far smaller than its sample, or than its height.
fn before_limit(model: &Model) -> f64 {
    let Some(limit) = model.limit else { return f64::INFINITY };
    let at_unit_time = model.groups.scales(Scaling::Viscosity, 1.0).length;
    (BEFORE_REGIME * limit.length / at_unit_time).powf(model.groups.length_exponent().recip())
}

fn solve(newton: &mut Newton, unknowns: &mut [f64], time: f64) -> Option<()> {
    let clock = Clock::self_similar(time, &newton.system.model, &newton.system.mesh);
    newton.solve(unknowns, &clock, TOLERANCE, 80)
}

/// The unknowns that carry the openings of `source` over to `target`, which this places.
pub fn transfer(source: &System, target: &mut System) -> Option<Vec<f64>> {
    let wetted = source.mesh.wetted_length();
    let mut unknowns = vec![wetted.ln(); target.cells() + 1];
    unknowns[0] =
        source.model.lag_floor.map_or(0.0, |floor| floor.length(wetted).ln() - source.depth);
    target.place(&unknowns)?;
    // Straight lines in log–log follow the power law at the tip. Cell 0 may have no opening.
    let (distance, width) = (&source.mesh.centres.tip_distance, &source.width);
    for (unknown, &d) in unknowns.iter_mut().zip(&target.mesh.centres.tip_distance).skip(1) {
        let k = distance.partition_point(|&other| other < d).clamp(2, distance.len() - 1);
        let exponent =
            (width[k] / width[k - 1]).ln() / (distance[k] / distance[k - 1]).ln().max(1e-12);
        *unknown = width[k].ln() + exponent * (d / distance[k]).ln();
    }
    if source.model.softening.is_some() {
        // A cohesive tip opens as d^(3/2), and on every mesh cell 1 falls short of that alike.
        let cells = unknowns.iter_mut().zip(&target.mesh.centres.tip_distance).enumerate().skip(1);
        for (cell, (unknown, d)) in cells.take_while(|(_, (_, d))| **d < distance[2]) {
            *unknown = width[cell.min(2)].ln() + 1.5 * (d / distance[cell.min(2)]).ln();
        }
    }
    Some(unknowns)
}
