//! The fracture model, as a fit asks for it.

use super::model::{Model, Target, Unknown};
use super::prediction::Prediction;
use crate::keys::setting::Setting;
use inference::{Design, Gap, Model as _, Sample};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub type Findings = inference::Findings<Arc<Prediction>>;

/// Solves trial cases from many threads, and counts them.
pub struct Solver<'a> {
    pub model: &'a Model,
    design: Design,
    solves: AtomicUsize,
    failures: AtomicUsize,
    cancelled: AtomicBool,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            design: model.design(),
            solves: 0.into(),
            failures: 0.into(),
            cancelled: false.into(),
        }
    }

    /// The error is a message: the case has failed, or the fit has been cancelled.
    pub fn solve(&self, test: usize, point: &[f64], looseness: f64) -> Result<Prediction, String> {
        self.solve_settings(test, &self.model.trial_settings(test, point), looseness)
    }

    pub fn solve_settings(
        &self,
        test: usize,
        settings: &[Setting],
        looseness: f64,
    ) -> Result<Prediction, String> {
        if self.is_cancelled() {
            return Err("it was cancelled".into());
        }
        let solved = self.model.tests[test].solve(settings, looseness, &|| self.is_cancelled());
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
}

impl inference::Model for Solver<'_> {
    type Prediction = Arc<Prediction>;

    fn design(&self) -> &Design {
        &self.design
    }

    fn predict(&self, test: usize, point: &[f64], looseness: f64) -> Option<Arc<Prediction>> {
        self.solve(test, point, looseness).ok().map(Arc::new)
    }

    fn gaps(
        &self,
        (test, series): (usize, usize),
        samples: &[Sample],
        point: &[f64],
        prediction: &Arc<Prediction>,
    ) -> Vec<Gap> {
        let (own, placement) = (&self.model.tests[test], self.model.placement(test, point));
        own.gaps(prediction, placement, own.record.series[series].0, samples).collect()
    }

    /// The solver is within its tolerance in value or, where the curve is steep, in time.
    fn error(
        &self,
        (test, series): (usize, usize),
        sample: &Sample,
        point: &[f64],
        prediction: &Arc<Prediction>,
    ) -> f64 {
        let own = &self.model.tests[test];
        let (zero, tolerance) =
            (own.zero(self.model.placement(test, point).time_shift), own.tolerance());
        let [before, after] = [1.0 - tolerance, 1.0 + tolerance].map(|factor| {
            own.model(
                prediction,
                zero,
                own.record.series[series].0,
                zero + factor * (sample.time - zero),
            )
        });
        0.5 * (tolerance * sample.value)
            .hypot(before.zip(after).map_or(0.0, |(before, after)| after - before))
    }

    /// The change of coordinate that changes an unknown by `share` of itself; the shift, by that share of
    /// the record.
    fn step(&self, unknown: usize, coordinate: f64, share: f64) -> f64 {
        let Unknown { test, target } = &self.model.unknowns[unknown];
        share
            * match target {
                Target::Key(range) if range.logarithmic => 1.0 / (range.to / range.from).ln(),
                Target::Key(range) => {
                    (range.value_at(coordinate) / (range.to - range.from)).max(0.05)
                }
                Target::TimeShift([from, to]) => {
                    (self.model.tests[test.unwrap_or(0)].record.end() - from) / (to - from)
                }
                Target::PressureOffset(_) => 1.0,
            }
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
