//! What a fit asks of a model. A point has a coordinate from 0 to 1 along the range of each unknown.

use crate::series::{Sample, Series};

pub trait Model: Sync {
    /// What one costly evaluation gives for one test. It should be cheap to clone.
    type Prediction: Clone + Send + Sync;

    fn design(&self) -> &Design;

    /// At `looseness` times the design's tolerance. `None` if it fails, or the fit is cancelled.
    fn predict(&self, test: usize, point: &[f64], looseness: f64) -> Option<Self::Prediction>;

    /// The gap of each of `samples`, which are of `series.1` in the test `series.0`. The prediction's own
    /// point differs from `point` at most in unknowns that need no new one.
    fn gaps(
        &self,
        series: (usize, usize),
        samples: &[Sample],
        point: &[f64],
        prediction: &Self::Prediction,
    ) -> Vec<Gap>;

    /// The standard deviation of the prediction's own numerical error at one sample.
    fn error(
        &self,
        _series: (usize, usize),
        _sample: &Sample,
        _point: &[f64],
        _prediction: &Self::Prediction,
    ) -> f64 {
        0.0
    }

    /// The change of coordinate that changes an unknown by `share` of itself.
    fn step(&self, _unknown: usize, _coordinate: f64, share: f64) -> f64 {
        share
    }

    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A measurement less the model.
#[derive(Clone, Copy)]
pub struct Gap {
    pub size: f64,
    /// If the model says nothing at this time, the size is only how far the measurement contradicts
    /// how it ended.
    pub is_covered: bool,
}

/// What was measured, and what is to be found.
pub struct Design {
    pub tests: Vec<Test>,
    pub unknowns: Vec<Unknown>,
    /// The relative error of a prediction.
    pub tolerance: f64,
}

/// Series that one prediction serves.
pub struct Test {
    pub series: Vec<Series>,
    /// Set if another shift needs another prediction. Until this time, moving the old one is nearly right.
    pub tied_from: Option<f64>,
}

pub struct Unknown {
    /// `None` if all the tests share it.
    pub test: Option<usize>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A change in it needs a new prediction.
    Input,
    /// It moves the prediction in time.
    Shift,
    /// It moves the prediction in value.
    Offset,
}

impl Test {
    pub fn count(&self) -> usize {
        self.series.iter().map(|series| series.samples.len()).sum()
    }
}

impl Unknown {
    pub(crate) fn is_of(&self, test: usize) -> bool {
        self.test.is_none_or(|own| own == test)
    }
}

impl Design {
    /// The indices of the unknowns of a test.
    pub(crate) fn unknowns_of(&self, test: usize) -> impl Iterator<Item = usize> {
        (0..self.unknowns.len()).filter(move |&index| self.unknowns[index].is_of(test))
    }

    /// Whether a change in an unknown needs a test to be predicted again.
    pub(crate) fn needs_solve(&self, unknown: usize, test: usize) -> bool {
        match self.unknowns[unknown].role {
            Role::Input => true,
            Role::Shift => self.tests[test].tied_from.is_some(),
            Role::Offset => false,
        }
    }

    /// The shift of a test, if that is unknown and is no other test's.
    pub fn own_shift(&self, test: usize) -> Option<usize> {
        self.unknowns_of(test).find(|&index| {
            let unknown = &self.unknowns[index];
            unknown.role == Role::Shift && (unknown.test.is_some() || self.tests.len() == 1)
        })
    }

    /// The same if it needs no new prediction. It is then chosen anew for every trial.
    pub(crate) fn free_shift(&self, test: usize) -> Option<usize> {
        self.own_shift(test).filter(|&unknown| !self.needs_solve(unknown, test))
    }

    /// The unknowns that a descent moves: all but the free shifts.
    pub(crate) fn varied(&self) -> Vec<usize> {
        let free: Vec<usize> =
            (0..self.tests.len()).filter_map(|test| self.free_shift(test)).collect();
        (0..self.unknowns.len()).filter(|index| !free.contains(index)).collect()
    }
}
