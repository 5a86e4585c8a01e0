//! What a verdict says of an entry loss. The viscosity and the toughness can take up most of one that a fit leaves out.

use super::model::Model;
use super::moments::moments;
use super::quantity::{Quantity, in_words};
use super::solver::{Findings, Solver};
use crate::keys::Key;
use inference::Model as _;
use scalings::units::Dimension;

/// The residuals are averaged over this many samples on each side of a place.
const SIDE: usize = 4;
/// A step must be this many times the usual change between two such means.
const CLEAR: f64 = 6.0;

const KEYS: [Key; 2] = [Key::EntryLoss, Key::EntryLossRatio];

/// What to do about residuals of this `quantity` that follow the pump's rate.
pub fn advice(model: &Model, quantity: Quantity) -> &'static str {
    if quantity == Quantity::NetPressure {
        "give the well's own `pressure` in place of `net_pressure`, and add `entry_loss` to [fit]"
    } else if model.fits(&KEYS) {
        "try a wider range of `entry_loss`"
    } else {
        "add `entry_loss` to [fit]"
    }
}

/// What might mend a model that does not fit.
pub fn suggestion(solver: &Solver, findings: &Findings) -> Option<String> {
    let model = solver.model;
    if !model.states(&KEYS) && !model.fits(&KEYS) {
        return step_with_rate(solver, findings);
    }
    let predictions = &findings.best.predictions;
    let mut remedies = Vec::new();
    // Behind a compliance the loss builds up and drains away slowly. In the pipe it comes and goes at once.
    if predictions.iter().any(|prediction| prediction.well_holds_back) {
        remedies.push("entry_loss_site = \"pipe\", if it comes and goes with the pump");
    } else if model.states(&[Key::EntryLossSite]) {
        remedies.push("entry_loss_site = \"fracture\", if it builds up after breakdown and drains away after shut-in");
    }
    if !model.fits(&[Key::EntryLossExponent]) {
        remedies.push(
            "another `entry_loss_exponent`, from 0.5 for a tortuous path to 2 for perforations",
        );
    }
    if remedies.is_empty() {
        return step_with_rate(solver, findings);
    }
    let other_kinds =
        format!("the friction may be of another kind: try {}", remedies.join("; or "));
    Some(
        step_with_rate(solver, findings)
            .map_or(other_kinds.clone(), |step| format!("{step}. Or {other_kinds}")),
    )
}

/// A sentence about the first test whose residuals step with the pump's rate.
fn step_with_rate(solver: &Solver, findings: &Findings) -> Option<String> {
    solver.model.tests.iter().enumerate().find_map(|(index, test)| {
        let series = test.record.series.iter().position(|series| series.0.is_in_well())?;
        let (quantity, measured) = &test.record.series[series];
        let prediction = &findings.best.predictions[index];
        let gaps = solver.gaps((index, series), &measured.samples, &findings.best.point, prediction);
        let rows: Vec<Row> = moments(solver, findings, index, &measured.samples)
            .iter()
            .zip(gaps)
            .filter(|(moment, gap)| moment.time > 0.0 && gap.is_covered)
            .map(|(moment, gap)| Row { rate: moment.rate, residual: gap.size })
            .collect();
        Some(test.about(format!(
            "the residuals step by about {} with the pump's rate, as friction between the gauge and the fracture would leave: {}",
            in_words(largest_step(&rows)?, Some(Dimension::Stress)),
            advice(solver.model, *quantity)
        )))
    })
}

/// For a model that fits. A thicker fluid also raises the pressure with the rate, so the residuals may show nothing.
pub fn caveat(model: &Model) -> Option<&'static str> {
    let mut series = model.tests.iter().flat_map(|test| &test.record.series);
    let is_open = series.any(|series| series.0 == Quantity::Pressure)
        && !model.states(&KEYS)
        && !model.fits(&KEYS);
    (is_open && model.fits(&[Key::Viscosity, Key::Consistency])).then_some(
        "a thicker fluid can stand in for friction between the gauge and the fracture: add `entry_loss` to [fit], or state it in [case] even if it is zero",
    )
}

struct Row {
    rate: f64,
    residual: f64,
}

/// The size of the residuals' step at the largest change of rate, if it goes the same way and stands out.
fn largest_step(rows: &[Row]) -> Option<f64> {
    let change = |window: &[Row], value: fn(&Row) -> f64| {
        let (before, after) = window.split_at(SIDE);
        (after.iter().map(value).sum::<f64>() - before.iter().map(value).sum::<f64>()) / SIDE as f64
    };
    let of_rate = |window: &[Row]| change(window, |row| row.rate);
    let of_residual = |window: &[Row]| change(window, |row| row.residual);
    let windows = rows.windows(2 * SIDE);
    let mut sizes: Vec<f64> = windows.clone().map(|window| of_residual(window).abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let usual = *sizes.get(sizes.len() / 2)?;

    let at_change = windows.max_by(|a, b| of_rate(a).abs().total_cmp(&of_rate(b).abs()))?;
    let step = of_residual(at_change) * of_rate(at_change).signum();
    (of_rate(at_change) != 0.0 && step > CLEAR * usual).then_some(step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_step_that_goes_with_the_rate_counts() {
        let step = |size: f64, shut_in: usize| {
            let row = |index: usize| {
                let rate = f64::from(index < shut_in);
                Row {
                    rate,
                    residual: size * f64::from(index < 30) + 0.3 * (index as f64 / 15.0).sin(),
                }
            };
            largest_step(&(0..60).map(row).collect::<Vec<_>>())
        };
        assert!(step(1.0, 30).is_some_and(|size| (size - 1.0).abs() < 0.1));
        assert_eq!([step(0.0, 30), step(-1.0, 30), step(1.0, 45), step(1.0, 60)], [None; 4]);
    }
}
