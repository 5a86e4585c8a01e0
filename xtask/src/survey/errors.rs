//! The errors of a solution, against one with finer meshes and far shorter steps.

use super::profiles::{self, ProfileErrors};
use crate::cases::{MAIN_VALUES, Pick, largest};
use solver_core::study::{Resolution, solve_at_unless};
use solver_core::{Case, Schedule, Solution, State, Stop};
use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    MainValues,
    OverEstimate,
    RowsOverEstimate,
    Unresolved,
    EnergyError,
    BreakdownTime,
    BreakdownPressure,
    Nucleation,
    SmallScale,
    Filled,
    Arrest,
    Ending,
    ClosurePressure,
    Lag,
    CohesiveLength,
    TipSpeed,
    Dissipation,
    Energy,
    PeakEnergy,
    Powers,
    DoubtfulPowers,
}

impl Measure {
    /// Its name, and the most that it may be.
    pub fn terms(self) -> (&'static str, f64) {
        match self {
            Self::MainValues => ("Error in length, inlet opening and inlet pressure", 1e-3),
            Self::OverEstimate => ("That error over `error_estimate`", 1.0),
            Self::RowsOverEstimate => ("A row's error over that row's `error_estimate`", 1.0),
            Self::Unresolved => ("Share of the rows that have a null value", 0.0),
            Self::EnergyError => ("`max_energy_error`", 1e-2),
            Self::BreakdownTime => ("Error in `t_breakdown`", 2e-3),
            Self::BreakdownPressure => ("Error in `breakdown_net_pressure`", 1e-3),
            Self::Nucleation => ("Error in `t_nucleation`", 2e-3),
            Self::SmallScale => ("Error in `t_small_scale`", 2e-2),
            Self::Filled => ("Error in `t_filled`", 2e-2),
            Self::Arrest => ("Error in `t_arrest`", 1e-2),
            Self::Ending => (
                "Error in the time of closure, or of reaching a face, the height or a runaway",
                1e-2,
            ),
            Self::ClosurePressure => {
                ("Error in the pressure at closure, over the last row's `error_estimate`", 1.0)
            }
            Self::Lag => ("Error in the lag", 2e-2),
            Self::CohesiveLength => ("Error in the cohesive length, away from nucleation", 2e-2),
            Self::TipSpeed => ("Error in `tip_speed`, or in its time, away from nucleation", 2e-2),
            Self::Dissipation => ("Error in Gc,app/Gc and Dv/Dk, away from nucleation", 2e-2),
            Self::Energy => ("Energy residual, away from nucleation", 1e-2),
            Self::PeakEnergy => ("Error in the peak of Gc,app/Gc", 2e-2),
            Self::Powers => ("Error in a power that is given, over the largest power", 5e-2),
            Self::DoubtfulPowers => ("Share of the rows whose powers are null", 0.0),
        }
    }
}

/// In `ln t`, between the two rows that give a slope.
const NUDGE: f64 = 1e-5;

/// A finer solution with a smaller estimate than this is taken as exact. Behind a held tip none may be
/// that good. One with a third of the case's own estimate then serves, and its estimate is added to the error.
const NEGLIGIBLE: f64 = 3e-4;

/// The most that all of a case's finer solutions may take, in steps times the square of the cells. Where
/// the model oscillates they would take hours, and the case counts as unchecked.
const MOST_WORK: u64 = 100_000 * 288 * 288;

/// A solution, and a far finer one of the same case.
pub struct Comparison<'a> {
    case: &'a Case,
    schedule: &'a Schedule,
    own: &'a Solution,
    pub reference: Solution,
}

impl<'a> Comparison<'a> {
    /// `None` if no finer solution has a small estimate of its own. It has a row a little before
    /// each of the schedule's too, and one at each change of rate.
    pub fn new(case: &'a Case, schedule: &'a Schedule, own: &'a Solution) -> Option<Self> {
        let mut doubled = schedule.clone();
        doubled.times.extend(schedule.times.iter().map(|time| time * (1.0 - NUDGE)));
        doubled.times.extend(
            case.changes(&schedule.rate_changes)
                .map(|change| change.0)
                .filter(|&time| time < schedule.times[schedule.times.len() - 1]),
        );
        doubled.times.sort_by(f64::total_cmp);
        doubled.times.dedup();
        doubled.compares_with_lhfm = false;
        let fine = 2 * (own.work.cells as usize).max(96);
        let loosest = NEGLIGIBLE.max(own.error_estimate? / 3.0);
        // An error of first order needs the last, with four times the case's own cells.
        let tries = [(fine, 1e-5), (fine + 96, 3e-5), (2 * fine, 3e-5)];
        let work = Cell::new(0);
        let reference = tries.into_iter().find_map(|(fine, step_tolerance)| {
            let resolution = Resolution {
                coarse: Some(fine / 48 * 24),
                fine,
                step_tolerance,
                start_factor: 1.0,
            };
            let is_too_long = || work.replace(work.get() + fine.pow(2) as u64) > MOST_WORK;
            solve_at_unless(case, &doubled, resolution, &is_too_long)
                .ok()
                .filter(|solution| solution.error_estimate < Some(loosest))
        })?;
        Some(Self { case, schedule, own, reference })
    }

    pub fn measure(&self, measure: Measure) -> f64 {
        let is_away = |state: &State| {
            self.reference
                .nucleation
                .is_none_or(|cusp| !(0.5..2.0).contains(&(state.time / cusp.time)))
        };
        let away = |pick: Pick| {
            largest(
                self.rows()
                    .filter(|row| is_away(row[0]))
                    .map(|[own, _, at]| gap(pick(own), pick(at))),
            )
        };
        let end_of = |solution: &Solution| {
            let endings =
                [Stop::Closure, Stop::AlreadyClosed, Stop::Sample, Stop::Height, Stop::Runaway];
            endings.contains(&solution.stop).then_some(solution.last.time)
        };
        match measure {
            Measure::MainValues => largest(self.rows().map(|row| self.row_error(row))),
            Measure::OverEstimate => {
                let unresolved =
                    self.reference.error_estimate.filter(|&estimate| estimate >= NEGLIGIBLE);
                (self.measure(Measure::MainValues) + unresolved.unwrap_or(0.0))
                    / self.own.error_estimate.unwrap_or(f64::NAN)
            }
            Measure::RowsOverEstimate => largest(
                self.rows()
                    .map(|row| self.row_error(row) / row[0].error_estimate.unwrap_or(f64::NAN)),
            ),
            Measure::Unresolved => {
                self.own.history.iter().filter(|state| !state.is_resolved()).count() as f64
                    / self.own.history.len() as f64
            }
            Measure::EnergyError => self.own.max_energy_error.unwrap_or(f64::NAN),
            // A peak that one run lacks has merged with the pump's first change.
            Measure::BreakdownTime => self.event(|s| {
                s.breakdown.map(|peak| peak.time).or(self
                    .case
                    .changes(&self.schedule.rate_changes)
                    .next()
                    .map(|change| change.0))
            }),
            Measure::BreakdownPressure => self
                .both(|s| {
                    Some(
                        s.well_peak.or(s.breakdown)?.well_net_pressure()
                            + s.start_pressure.map_or(0.0, |_| self.case.stress_ratio),
                    )
                })
                .map_or(0.0, |(a, b)| gap(a, b)),
            Measure::Nucleation => self.event(|s| Some(s.nucleation?.time)),
            Measure::SmallScale => self.event(|s| s.t_small_scale),
            Measure::Filled => self.event(|s| s.t_filled),
            Measure::Arrest => self.event(|s| s.t_arrest),
            Measure::Ending => self.event(end_of),
            Measure::ClosurePressure => self.closure_error(),
            Measure::Lag => largest(self.rows().map(|[own, _, at]| gap(own.lag, at.lag))),
            Measure::CohesiveLength => away(|state| state.cohesive_length.unwrap_or(0.0)),
            Measure::TipSpeed => {
                let given =
                    self.rows().filter(|[own, ..]| is_away(own) && own.tip_speed().is_some());
                largest(given.map(speed_error))
            }
            Measure::Dissipation => away(|state| state.fracture_dissipation / state.tip_velocity)
                .max(away(State::dissipation_ratio)),
            Measure::Energy => largest(
                self.own
                    .history
                    .iter()
                    .filter(|state| is_away(state) && state.is_resolved())
                    .map(|state| state.energy_residual().abs()),
            ),
            Measure::Powers => {
                let given = self.rows().filter(|[own, ..]| !own.has_doubtful_powers);
                largest(given.map(|[own, _, at]| power_error(own, at)))
            }
            Measure::DoubtfulPowers => {
                let rows = &self.own.history;
                rows.iter().filter(|state| state.has_doubtful_powers).count() as f64
                    / rows.len() as f64
            }
            // A peak above 100 is reported as none.
            Measure::PeakEnergy => {
                let [a, b] = [self.own, &self.reference]
                    .map(|s| s.peak_apparent_energy_ratio.unwrap_or(100.0));
                gap(a, b)
            }
        }
    }

    /// Each run is read at its own closure, with no allowance for a shift in time. Infinite if the case has no value there.
    fn closure_error(&self) -> f64 {
        let own = &self.own.last;
        let known = &self.reference.last;
        if self.own.stop != Stop::Closure || !own.is_resolved() {
            return f64::INFINITY;
        }
        let error = (own.well_net_pressure() - known.well_net_pressure()).abs()
            / self.pressure_scale(known);
        error / own.error_estimate.unwrap_or(f64::NAN)
    }

    pub fn profiles(&self) -> Vec<ProfileErrors> {
        let pairs = self.own.profiles.iter().zip(&self.reference.profiles);
        let errors = pairs.filter_map(|(own, fine)| {
            let [state, _, at] = self.rows().find(|row| row[0].time == own.time)?;
            Some(profiles::errors(self.case, [own, fine], [state, at], self.pressure_scale(at)))
        });
        errors.collect()
    }

    /// Each of its own rows, with the reference's a little before and at the same time. A null claims nothing.
    pub fn rows(&self) -> impl Iterator<Item = [&State; 3]> {
        self.own
            .history
            .iter()
            .filter_map(|own| Some([own, self.row(own.time * (1.0 - NUDGE))?, self.row(own.time)?]))
            .filter(|rows| rows.iter().all(|state| state.is_resolved()))
    }

    fn row(&self, time: f64) -> Option<&State> {
        let rows = &self.reference.history;
        rows.binary_search_by(|state| state.time.total_cmp(&time)).ok().map(|index| &rows[index])
    }

    /// Where a value changes faster than t, the tolerance is on its time.
    pub fn row_error(&self, [own, before, at]: [&State; 3]) -> f64 {
        let pressure_scale = self.pressure_scale(at);
        let scales =
            [at.length, at.inlet_width, pressure_scale, pressure_scale + at.entry_loss.abs()];
        let picks =
            MAIN_VALUES.into_iter().map(|(_, pick)| pick).chain([State::well_net_pressure as Pick]);
        largest(picks.zip(scales).map(|(pick, scale)| {
            (pick(own) - pick(at)).abs() / scale.max((pick(at) - pick(before)).abs() / NUDGE)
        }))
    }

    /// Once the tip is held after a fall in the rate, the pressure is judged against that at the fall.
    fn pressure_scale(&self, state: &State) -> f64 {
        let (mut rate, mut falls) = (1.0, Vec::new());
        for (time, next) in
            self.case.changes(&self.schedule.rate_changes).filter(|change| change.0 < state.time)
        {
            falls.extend((next < std::mem::replace(&mut rate, next)).then_some(time));
        }
        let mut spans = self.reference.held_spans.iter().rev().filter(|span| span.0 <= state.time);
        let fall = spans.find_map(|span| falls.iter().rfind(|&&fall| fall < span.1));
        let floor = fall
            .and_then(|&time| self.row(time))
            .map_or(0.0, |state| state.inlet_net_pressure.abs());
        // Beside a hole it passes through σo, and is judged against its rise since time zero if that is more.
        let start =
            self.reference.start_pressure.map_or(0.0, |start| start - self.case.stress_ratio);
        floor.max(state.inlet_net_pressure.abs()).max((state.inlet_net_pressure - start).abs())
    }

    fn both(&self, pick: impl Fn(&Solution) -> Option<f64>) -> Option<(f64, f64)> {
        pick(self.own).zip(pick(&self.reference))
    }

    /// An event that one run lacks is at least as far off as that run's end.
    fn event(&self, pick: impl Fn(&Solution) -> Option<f64>) -> f64 {
        match [self.own, &self.reference].map(|solution| (pick(solution), solution.last.time)) {
            [(None, _), (None, _)] => 0.0,
            [(a, end), (b, other_end)] => gap(a.unwrap_or(end), b.unwrap_or(other_end)),
        }
    }
}

/// Where the speed changes faster than t, this is the error in its time.
fn speed_error([own, before, at]: [&State; 3]) -> f64 {
    let error = (own.tip_velocity - at.tip_velocity).abs();
    let change = (at.tip_velocity - before.tip_velocity).abs() / NUDGE;
    if error == 0.0 { 0.0 } else { error / at.tip_velocity.abs().max(change) }
}

/// The largest error in a power of `own`, over the largest power of the `reference`.
fn power_error(own: &State, reference: &State) -> f64 {
    let powers = reference.powers();
    let errors = own.powers().into_iter().zip(powers).map(|(own, known)| (own - known).abs());
    largest(errors) / largest(powers.into_iter().map(f64::abs))
}

fn gap(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a / b - 1.0).abs() }
}
