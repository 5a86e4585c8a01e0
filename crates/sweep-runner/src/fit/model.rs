//! Tests with unknowns. A point has a coordinate from 0 to 1 along the range of each unknown.

use super::prediction::Prediction;
use super::test::{Placement, ROWS, Test};
use crate::case::Value;
use crate::keys::axis::Range;
use crate::keys::inputs::Inputs;
use crate::keys::resolve;
use crate::keys::setting::Setting;
use crate::sweep::freeze;
use scalings::units::Dimension;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub const TIME_SHIFT: &str = "time_shift";
pub const PRESSURE_OFFSET: &str = "pressure_offset";

pub struct Model {
    pub tests: Vec<Test>,
    pub unknowns: Vec<Unknown>,
}

pub struct Unknown {
    /// `None` if all the tests share it.
    pub test: Option<usize>,
    pub target: Target,
}

/// Each with its least and greatest value.
pub enum Target {
    Key(Range),
    TimeShift([f64; 2]),
    PressureOffset([f64; 2]),
}

impl Unknown {
    pub fn name(&self) -> &'static str {
        match &self.target {
            Target::Key(range) => range.key.name(),
            Target::TimeShift(_) => TIME_SHIFT,
            Target::PressureOffset(_) => PRESSURE_OFFSET,
        }
    }

    pub fn dimension(&self) -> Option<Dimension> {
        match &self.target {
            Target::Key(range) => range.dimension,
            Target::TimeShift(_) => Some(Dimension::Time),
            Target::PressureOffset(_) => Some(Dimension::Stress),
        }
    }

    /// In SI.
    pub fn value(&self, coordinate: f64) -> f64 {
        match &self.target {
            Target::Key(range) => range.value_at(coordinate),
            Target::TimeShift([from, to]) | Target::PressureOffset([from, to]) => {
                from + coordinate * (to - from)
            }
        }
    }

    pub fn is_of(&self, test: usize) -> bool {
        self.test.is_none_or(|own| own == test)
    }
}

impl Model {
    /// The indices of the unknowns of a test.
    pub fn unknowns_of(&self, test: usize) -> impl Iterator<Item = usize> {
        (0..self.unknowns.len()).filter(move |&index| self.unknowns[index].is_of(test))
    }

    /// Whether a change in an unknown needs a test to be solved again.
    pub fn needs_solve(&self, unknown: usize, test: usize) -> bool {
        match self.unknowns[unknown].target {
            Target::Key(_) => true,
            Target::TimeShift(_) => self.tests[test].is_tied_to_clock(),
            Target::PressureOffset(_) => false,
        }
    }

    /// The time shift of a test, if that is unknown and is no other test's.
    pub fn own_shift(&self, test: usize) -> Option<usize> {
        self.unknowns_of(test).find(|&index| {
            let unknown = &self.unknowns[index];
            matches!(unknown.target, Target::TimeShift(_))
                && (unknown.test.is_some() || self.tests.len() == 1)
        })
    }

    /// The same if it costs no solve. It is then chosen anew for every trial.
    pub fn free_shift(&self, test: usize) -> Option<usize> {
        self.own_shift(test).filter(|&unknown| !self.needs_solve(unknown, test))
    }

    /// The unknowns that a descent moves: all but the free shifts.
    pub fn varied(&self) -> Vec<usize> {
        let free: Vec<usize> =
            (0..self.tests.len()).filter_map(|test| self.free_shift(test)).collect();
        (0..self.unknowns.len()).filter(|index| !free.contains(index)).collect()
    }

    /// An unknown's name, with its test's.
    pub fn label(&self, unknown: usize) -> String {
        let name = self.unknowns[unknown].name();
        self.test_name(unknown)
            .map_or(name.into(), |test| format!("{name} of {}", crate::words::printable(test)))
    }

    pub fn test_name(&self, unknown: usize) -> Option<&str> {
        self.tests[self.unknowns[unknown].test?].name.as_deref()
    }

    pub fn placement(&self, test: usize, point: &[f64]) -> Placement {
        let mut placement = self.tests[test].placement;
        for (unknown, &coordinate) in
            self.unknowns.iter().zip(point).filter(|pair| pair.0.is_of(test))
        {
            match unknown.target {
                Target::TimeShift(_) => placement.time_shift = unknown.value(coordinate),
                Target::PressureOffset(_) => placement.pressure_offset = unknown.value(coordinate),
                Target::Key(_) => {}
            }
        }
        placement
    }

    /// The change of coordinate that changes an unknown by `share` of itself; the shift, by that share of
    /// the record.
    pub fn step(&self, unknown: usize, coordinate: f64, share: f64) -> f64 {
        let Unknown { test, target } = &self.unknowns[unknown];
        share
            * match target {
                Target::Key(range) if range.logarithmic => 1.0 / (range.to / range.from).ln(),
                Target::Key(range) => {
                    (range.value_at(coordinate) / (range.to - range.from)).max(0.05)
                }
                Target::TimeShift([from, to]) => {
                    (self.tests[test.unwrap_or(0)].record.end() - from) / (to - from)
                }
                Target::PressureOffset(_) => 1.0,
            }
    }

    pub fn tolerance(&self) -> f64 {
        self.tests.iter().map(Test::tolerance).fold(0.0, f64::max)
    }

    fn settings(&self, test: usize, point: &[f64], time_shift: f64) -> Vec<Setting> {
        let keys = self.unknowns_of(test).filter_map(|index| match &self.unknowns[index].target {
            Target::Key(range) => Some(range.at(point[index])),
            _ => None,
        });
        self.tests[test].settings(keys, time_shift)
    }

    /// Those of a trial. Unless it is tied to the clock, it lasts long enough for any time shift.
    pub fn trial_settings(&self, test: usize, point: &[f64]) -> Vec<Setting> {
        let own = &self.tests[test];
        let placement =
            if own.is_tied_to_clock() { self.placement(test, point) } else { own.placement };
        self.settings(test, point, placement.time_shift)
    }

    /// Whether an unknown changes `w_c` near `point`, in a test whose roughness follows that.
    pub fn moves_roughness(&self, test: usize, point: &[f64]) -> bool {
        let opening = |point: &[f64]| {
            let (own, settings) = (&self.tests[test], self.trial_settings(test, point));
            let case = own.case(&settings, &mut |_| ()).ok()?;
            resolve::roughness_follows_opening(&Inputs::new(own.span, &settings), &case)
                .then_some(case.physical?.units.width)
        };
        self.unknowns_of(test).any(|unknown| {
            let mut moved = point.to_vec();
            moved[unknown] += 0.1;
            opening(point).zip(opening(&moved)).is_some_and(|(a, b)| (a / b - 1.0).abs() > 1e-6)
        })
    }

    /// The cases at `point`, as a resolved sweep in which each ends with its record.
    pub fn sweep(&self, point: &[f64]) -> serde_json::Value {
        let of_test =
            |test: usize| self.settings(test, point, self.placement(test, point).time_shift);
        let cases: Vec<Vec<Setting>> = (0..self.tests.len()).map(of_test).collect();
        let mut sweep = serde_json::json!({ "case": cases.iter().map(|case| freeze::table(case)).collect::<Vec<_>>(), "time": { "points": ROWS } });
        for setting in cases.iter().flatten() {
            if let Value::Pump(pump) = &setting.value {
                sweep["pumps"][&pump.name] = pump.to_json();
            }
        }
        sweep
    }
}

/// Solves trial cases from many threads, and counts them.
pub struct Solver<'a> {
    pub model: &'a Model,
    solves: AtomicUsize,
    failures: AtomicUsize,
    cancelled: AtomicBool,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, solves: 0.into(), failures: 0.into(), cancelled: false.into() }
    }

    /// The error is a message: the case has failed, or the fit has been cancelled.
    pub fn solve(&self, test: usize, point: &[f64], looseness: f64) -> Result<Prediction, String> {
        if self.is_cancelled() {
            return Err("it was cancelled".into());
        }
        let solved = self.model.tests[test].solve(
            &self.model.trial_settings(test, point),
            looseness,
            &|| self.is_cancelled(),
        );
        self.solves.fetch_add(1, Relaxed);
        self.failures.fetch_add(usize::from(solved.is_err() && !self.is_cancelled()), Relaxed);
        solved
    }

    pub fn solves(&self) -> usize {
        self.solves.load(Relaxed)
    }

    pub fn failures(&self) -> usize {
        self.failures.load(Relaxed)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
