//! Whether a record asks for leak-off that its fit file leaves out. Other unknowns can stand in for it so
//! well that the residuals look like noise, and their intervals then miss the truth.

use super::prediction::Prediction;
use super::quantity::{Quantity, in_words};
use super::solver::{Findings, Solver};
use crate::case::Value;
use crate::keys::{Key, setting::Setting};
use inference::{Design, Gap, Model, Role, Sample, Unknown};
use scalings::units::Dimension;
use std::sync::Arc;

/// Where the search starts, as a share of [`Leaking::most`]. From much less, it can slide back to none.
const FIRST_TRY: f64 = 0.08;
/// Of a difference in that share, which changes the volume by a percent or two.
const STEP: f64 = 0.005;

/// The fit's model with one more unknown, the last: a leak-off that all its tests share.
struct Leaking<'a> {
    solver: &'a Solver<'a>,
    design: Design,
    /// `w/√t`, at which the walls would take more fluid than the fracture holds.
    most: f64,
}

/// Why a model that seems to fit does not, if leak-off would make it fit clearly better.
pub fn objection(solver: &Solver, findings: &Findings) -> Option<String> {
    let model = solver.model;
    let keys = [Key::LeakOff, Key::LeakOffRatio];
    if model.states(&keys) || model.fits(&keys) || findings.intervals.is_empty() {
        return None;
    }
    let scale = |(index, prediction): (usize, &Arc<Prediction>)| {
        let test = &model.tests[index];
        let time =
            test.record.end() - test.zero(model.placement(index, &findings.best.point).time_shift);
        Some(prediction.at(Quantity::InletWidth, time)? / time.sqrt())
    };
    let most = findings.best.predictions.iter().enumerate().filter_map(scale).reduce(f64::max)?;
    let mut design = model.design();
    design.unknowns.push(Unknown { test: None, role: Role::Input });
    let (share, gain) = findings.clear_gain(&Leaking { solver, design, most }, FIRST_TRY)?;
    Some(format!(
        "a leak-off of about {} lowers χ² by {gain:.0}, so add `leak_off` to [fit], or state it in [case] even if it is zero",
        in_words(share * most, Some(Dimension::LeakOff))
    ))
}

impl Model for Leaking<'_> {
    type Prediction = Arc<Prediction>;

    fn design(&self) -> &Design {
        &self.design
    }

    fn predict(&self, test: usize, point: &[f64], looseness: f64) -> Option<Arc<Prediction>> {
        let (model, value) = (self.solver.model, point.last()? * self.most);
        let mut settings = model.trial_settings(test, point);
        settings.push(Setting {
            key: Key::LeakOff,
            value: Value::Number(value, Some(Dimension::LeakOff)),
            span: model.tests[test].span,
            aside: None,
        });
        self.solver.solve_settings(test, &settings, looseness).ok().map(Arc::new)
    }

    fn gaps(
        &self,
        series: (usize, usize),
        samples: &[Sample],
        point: &[f64],
        prediction: &Arc<Prediction>,
    ) -> Vec<Gap> {
        self.solver.gaps(series, samples, point, prediction)
    }

    fn step(&self, unknown: usize, coordinate: f64, share: f64) -> f64 {
        if unknown + 1 == self.design.unknowns.len() {
            STEP
        } else {
            self.solver.step(unknown, coordinate, share)
        }
    }
}
