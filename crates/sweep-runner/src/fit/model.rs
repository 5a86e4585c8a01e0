//! Tests with unknowns. A point has a coordinate from 0 to 1 along the range of each unknown.

use super::test::{Placement, ROWS, Test};
use crate::case::Value;
use crate::keys::Key;
use crate::keys::axis::Range;
use crate::keys::inputs::Inputs;
use crate::keys::resolve;
use crate::keys::setting::Setting;
use crate::sweep::freeze;
use inference::{Design, Role};
use scalings::units::Dimension;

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

    /// The derivative of its value in its coordinate.
    pub fn slope(&self, coordinate: f64) -> f64 {
        match &self.target {
            Target::Key(range) if range.logarithmic => {
                range.value_at(coordinate) * (range.to / range.from).ln()
            }
            _ => self.value(1.0) - self.value(0.0),
        }
    }

    /// Whether it is added to the net pressure.
    pub fn is_level(&self) -> bool {
        match &self.target {
            Target::Key(range) => range.key == Key::ConfiningStress,
            Target::TimeShift(_) => false,
            Target::PressureOffset(_) => true,
        }
    }

    pub fn is_of(&self, test: usize) -> bool {
        self.test.is_none_or(|own| own == test)
    }
}

impl Model {
    /// Whether any test gives a value for one of these `keys`.
    pub fn states(&self, keys: &[Key]) -> bool {
        self.tests.iter().flat_map(|test| &test.known).any(|setting| keys.contains(&setting.key))
    }

    /// Whether one of these `keys` is an unknown.
    pub fn fits(&self, keys: &[Key]) -> bool {
        let mut targets = self.unknowns.iter().map(|unknown| &unknown.target);
        targets.any(|target| matches!(target, Target::Key(range) if keys.contains(&range.key)))
    }

    /// The indices of the unknowns of a test.
    pub fn unknowns_of(&self, test: usize) -> impl Iterator<Item = usize> {
        (0..self.unknowns.len()).filter(move |&index| self.unknowns[index].is_of(test))
    }

    pub fn design(&self) -> Design {
        let test = |test: &Test| inference::Test {
            series: test.record.series.iter().map(|series| series.1.clone()).collect(),
            tied_from: test.is_tied_to_clock().then(|| test.first_fall()),
        };
        let unknown = |unknown: &Unknown| {
            let role = match unknown.target {
                Target::Key(_) => Role::Input,
                Target::TimeShift(_) => Role::Shift,
                Target::PressureOffset(_) => Role::Offset,
            };
            inference::Unknown { test: unknown.test, role }
        };
        Design {
            tests: self.tests.iter().map(test).collect(),
            unknowns: self.unknowns.iter().map(unknown).collect(),
            tolerance: self.tests.iter().map(Test::tolerance).fold(0.0, f64::max),
        }
    }

    /// An unknown's name, with its test's.
    pub fn label(&self, unknown: usize) -> String {
        let name = self.unknowns[unknown].name();
        self.test_name(unknown)
            .map_or(name.into(), |test| format!("{name} of {}", input::words::printable(test)))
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
