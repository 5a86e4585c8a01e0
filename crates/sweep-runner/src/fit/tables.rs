//! The tables of a fit. Their metadata name the sweep of the best case, which lies beside them.

use super::quantity::Quantity;
use super::solver::Findings;
use super::{Fit, FitReport};
use crate::tables::loose::{self, Loose as Column, column, numbers, texts};
use crate::tables::{self, Table};
use crate::{Observer, Sweep};
use anyhow::Result;
use arrow_array::BooleanArray;
use inference::{Sample, Series};
use scalings::units::Dimension;
use std::path::Path;

pub fn write(
    folder: &Path,
    fit: &Fit,
    findings: &Findings,
    report: &FitReport,
    best: &Sweep,
    observer: &mut dyn Observer,
) -> Result<()> {
    let mut metadata = tables::metadata(best, 0);
    let warnings: String =
        fit.warnings.iter().map(|warning| format!("warning: {warning}\n")).collect();
    metadata.insert(tables::FIT_REPORT_KEY, format!("{report}{warnings}"));
    metadata.insert("hfsweep.fits", report.fits.to_string());
    let mut batches = Vec::new();
    for (table, columns) in [
        (Table::Fit, estimates(fit, report)),
        (Table::Residuals, residuals(fit, findings)),
        (Table::Misfit, misfit(fit, findings, report)),
    ] {
        batches.push((table, vec![loose::batch(columns, table, &metadata, best)?]));
    }
    tables::write_all(folder, &batches, observer)
}

fn units(dimensions: impl Iterator<Item = Option<Dimension>>) -> Column {
    texts(
        "unit",
        "The SI unit of this row's values",
        dimensions.map(|dimension| dimension.map_or("1", |dimension| tables::unit(dimension).1)),
    )
}

fn tests<'a>(names: impl Iterator<Item = Option<&'a str>>) -> Column {
    texts(
        "test",
        "The name of the test; null for a shared unknown, or if there is only one record",
        names,
    )
}

fn estimates(fit: &Fit, report: &FitReport) -> Vec<Column> {
    let (rows, model) = (|| report.estimates.iter(), &fit.model);
    let end = |side: usize| rows().map(move |row| row.interval.map(|ends| ends[side]));
    let bound = |place: f64| model.unknowns.iter().map(move |unknown| unknown.value(place));
    vec![
        texts("key", "The unknown", model.unknowns.iter().map(|unknown| unknown.name())),
        units(rows().map(|row| row.dimension)),
        numbers("best", None, "Its best value", rows().map(|row| row.best)),
        numbers("low", None, "Lower end of its 95% interval; if null, `note` says why", end(0)),
        numbers("high", None, "Upper end of its 95% interval; if null, `note` says why", end(1)),
        column(
            "constrained",
            "none",
            "Whether the interval has both ends inside the range, and depends on no other bound",
            rows().map(|row| Some(row.caveat.is_none())).collect::<BooleanArray>(),
        ),
        numbers("from", None, "Lower bound of its range", bound(0.0)),
        numbers("to", None, "Upper bound of its range", bound(1.0)),
        texts("note", "Why it is not constrained", rows().map(|row| row.caveat.as_deref())),
        tests((0..model.unknowns.len()).map(|unknown| model.test_name(unknown))),
    ]
}

/// One measurement, and what the best case makes of it.
struct Residual<'a> {
    test: Option<&'a str>,
    quantity: Quantity,
    sample: Sample,
    /// `None` where the model says nothing.
    gap: Option<f64>,
    deviation: f64,
    zero: f64,
    offset: f64,
}

fn residuals(fit: &Fit, findings: &Findings) -> Vec<Column> {
    let mut all = Vec::new();
    for (index, test) in fit.model.tests.iter().enumerate() {
        let (placement, prediction) =
            (fit.model.placement(index, &findings.best.point), &findings.best.predictions[index]);
        for ((quantity, Series { samples, .. }), noise) in
            test.record.series.iter().zip(&findings.noise[index])
        {
            let (zero, offset) =
                (test.zero(placement.time_shift), test.offset(prediction, placement, *quantity));
            let rows = samples
                .iter()
                .zip(test.gaps(prediction, placement, *quantity, samples))
                .zip(&noise.weights.deviations);
            all.extend(rows.map(|((&sample, gap), &deviation)| Residual {
                test: test.name.as_deref(),
                quantity: *quantity,
                sample,
                gap: gap.is_covered.then_some(gap.size),
                deviation,
                zero,
                offset,
            }));
        }
    }
    let rows = || all.iter();
    vec![
        texts("quantity", "What was measured", rows().map(|row| row.quantity.name())),
        units(rows().map(|row| Some(row.quantity.dimension()))),
        numbers("time_s", Some("s"), "On the record's clock", rows().map(|row| row.sample.time)),
        numbers(
            "measured",
            None,
            "The measurement, or the mean of a bin",
            rows().map(|row| row.sample.value),
        ),
        numbers(
            "model",
            None,
            "The best case's value; null where that says nothing",
            rows().map(|row| row.gap.map(|gap| row.sample.value - gap)),
        ),
        numbers("residual", None, "measured − model", rows().map(|row| row.gap)),
        numbers(
            "noise",
            None,
            "The standard deviation used: the noise, and the solver's error",
            rows().map(|row| row.deviation),
        ),
        numbers(
            "model_time_s",
            Some("s"),
            "From the model's time zero, as in the history",
            rows().map(|row| row.sample.time - row.zero),
        ),
        tests(rows().map(|row| row.test)),
        numbers(
            "offset",
            None,
            "What is added to the history's value: the confining stress and pressure_offset",
            rows().map(|row| row.offset),
        ),
    ]
}

fn misfit(fit: &Fit, findings: &Findings, report: &FitReport) -> Vec<Column> {
    let rows = || {
        findings.profiles.iter().enumerate().flat_map(|(unknown, profile)| {
            profile.iter().map(move |&(place, rise)| (unknown, place, rise))
        })
    };
    vec![
        texts("key", "The unknown", rows().map(|row| fit.model.unknowns[row.0].name())),
        units(rows().map(|row| fit.model.unknowns[row.0].dimension())),
        numbers(
            "value",
            None,
            "The value that it is held at",
            rows().map(|row| fit.model.unknowns[row.0].value(row.1)),
        ),
        numbers(
            "chi_square_rise",
            Some("1"),
            "χ² less its least, with the others fitted anew; if the model does not fit, with the \
             other keys held",
            rows().map(|row| row.2),
        ),
        numbers(
            "threshold",
            Some("1"),
            "The rise at the edge of a 95% interval; null if there is none",
            rows().map(|row| report.estimates[row.0].interval.map(|_| findings.threshold)),
        ),
        tests(rows().map(|row| fit.model.test_name(row.0))),
    ]
}
