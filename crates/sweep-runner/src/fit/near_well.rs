//! Whether the pressure in the well shows friction, or a transient after the pump stops, that the model lacks.
//! Its unknowns take up most of such a pressure, and their intervals then miss the truth.

use super::entry_loss;
use super::moments::{Moment, moments};
use super::quantity::in_words;
use super::solver::{Findings, Solver};
use inference::{Model as _, Pattern};
use scalings::units::Dimension;

/// The times in which a transient may fall by `e`, as shares of the decline that is fitted.
const DECAYS: [f64; 3] = [0.03, 0.1, 0.3];

#[derive(Clone, Copy)]
enum Effect {
    Friction,
    Transient,
}

/// Why a model that seems to fit does not, if its residuals clearly have the shape of either.
pub fn objection(solver: &Solver, findings: &Findings) -> Option<String> {
    let mut effects = Vec::new();
    let mut patterns = Vec::new();
    for (test, own) in solver.model.tests.iter().enumerate() {
        let Some(series) = own.record.series.iter().position(|series| series.0.is_in_well()) else {
            continue;
        };
        let moments = moments(solver, findings, test, &own.record.series[series].1.samples);
        let transients = DECAYS.map(|decay| (Effect::Transient, transient(&moments, decay)));
        for (effect, shape) in
            [(Effect::Friction, friction(&moments))].into_iter().chain(transients)
        {
            if shape.iter().any(|&value| value > 0.0) {
                effects.push(effect);
                patterns.push(Pattern { test, series, shape });
            }
        }
    }
    let evidence = findings.clearest(solver.design(), &patterns)?;
    let Pattern { test, series, .. } = patterns[evidence.pattern];
    let test = &solver.model.tests[test];
    let advice = entry_loss::advice(solver.model, test.record.series[series].0);
    let what = match effects[evidence.pattern] {
        Effect::Friction => {
            format!("while the pump runs, as friction or a wrong level would leave: {advice}")
        }
        Effect::Transient if evidence.size > 0.0 => {
            "that dies away after the pump stops, which [window] can leave out".into()
        }
        Effect::Transient => {
            format!(
                "just after the pump stops, as a little friction before that would leave: {advice}"
            )
        }
    };
    Some(test.about(format!(
        "the residuals hold a pressure of about {} ({:.1} standard errors) {what}",
        in_words(evidence.size, Some(Dimension::Stress)),
        evidence.standard_errors
    )))
}

/// `(Q / Q_max)²`, as through an orifice.
fn friction(moments: &[Moment]) -> Vec<f64> {
    let highest = moments.iter().map(|moment| moment.rate).fold(f64::MIN_POSITIVE, f64::max);
    moments.iter().map(|moment| (moment.rate / highest).powi(2)).collect()
}

/// `exp(−t / (decay T))` in each decline, where `t` counts from its first sample and is `T` at its last.
fn transient(moments: &[Moment], decay: f64) -> Vec<f64> {
    let is_declining = |moment: &Moment| moment.time > 0.0 && moment.rate == 0.0;
    let mut shape = Vec::with_capacity(moments.len());
    for run in moments.chunk_by(|a, b| is_declining(a) == is_declining(b)) {
        let start = run[0].time;
        let span = run[run.len() - 1].time - start;
        shape.extend(run.iter().map(|moment| {
            if is_declining(moment) && span > 0.0 {
                (-(moment.time - start) / (decay * span)).exp()
            } else {
                0.0
            }
        }));
    }
    shape
}
