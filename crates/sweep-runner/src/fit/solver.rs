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

    /// The greatest among the pressures of an unknown's tests. Those that do not vary have none.
    fn pressure_variation(&self, unknown: &Unknown) -> Option<f64> {
        let tests = self.model.tests.iter().enumerate().filter(|test| unknown.is_of(test.0));
        tests
            .flat_map(|test| &test.1.record.series)
            .filter(|(quantity, series)| {
                quantity.is_pressure()
                    && series.samples.windows(2).any(|pair| pair[0].value != pair[1].value)
            })
            .map(|(_, series)| series.variation())
            .reduce(f64::max)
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

    /// The solver is within its tolerance in value or, where the curve is steep, in time. The value is
    /// its own: a net pressure, whatever is added to that.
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
        let Some((before, after)) = before.zip(after) else { return 0.0 };
        0.5 * (tolerance * 0.5 * (before + after)).hypot(after - before)
    }

    /// The change of coordinate that changes an unknown by `share` of itself; the shift, by that share of
    /// the record. One that sets the level of a pressure changes by at most that share of its variation.
    fn step(&self, unknown: usize, coordinate: f64, share: f64) -> f64 {
        let own = &self.model.unknowns[unknown];
        let whole = match &own.target {
            Target::Key(range) if range.logarithmic => 1.0 / (range.to / range.from).ln(),
            Target::Key(range) => (range.value_at(coordinate) / (range.to - range.from)).max(0.05),
            Target::TimeShift([from, to]) => {
                (self.model.tests[own.test.unwrap_or(0)].record.end() - from) / (to - from)
            }
            Target::PressureOffset(_) => 1.0,
        };
        let most = self.pressure_variation(own).filter(|_| own.is_level());
        share * most.map_or(whole, |most| whole.min(most / own.slope(coordinate)))
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
