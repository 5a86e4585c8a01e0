//! The tables of a fit. Their metadata name the sweep of the best case, which lies beside them.

use super::search::Findings;
use super::{Fit, FitReport};
use crate::Sweep;
use crate::tables::{self, Table, field};
use anyhow::Result;
use arrow_array::{ArrayRef, BooleanArray, Float64Array, RecordBatch, StringArray};
use arrow_schema::{Field, Schema};
use scalings::units::Dimension;
use std::path::Path;
use std::sync::Arc;

pub fn write(
    folder: &Path,
    fit: &Fit,
    findings: &Findings,
    report: &FitReport,
    best: &Sweep,
) -> Result<()> {
    let mut metadata = tables::metadata(best, 0);
    metadata.insert("hfsweep.fit_report", report.to_string());
    // The estimates go last: they vouch for the others.
    for (table, columns) in [
        (Table::Residuals, residuals(fit, findings)),
        (Table::Misfit, misfit(fit, findings)),
        (Table::Fit, estimates(fit, report)),
    ] {
        let (fields, arrays): (Vec<Field>, Vec<ArrayRef>) = columns.into_iter().unzip();
        let schema = tables::with_metadata(Arc::new(Schema::new(fields)), &metadata, table, best);
        tables::write_whole(&table.path(folder), &[RecordBatch::try_new(schema, arrays)?])?;
    }
    Ok(())
}

type Column = (Field, ArrayRef);

fn column(name: &str, unit: &str, meaning: &str, array: ArrayRef) -> Column {
    (field(name, array.data_type().clone(), unit, meaning), array)
}

/// In the unit that the row's `unit` names, unless one is given.
fn numbers(
    name: &str,
    unit: Option<&str>,
    meaning: &str,
    values: impl Iterator<Item = impl Into<Option<f64>>>,
) -> Column {
    column(
        name,
        unit.unwrap_or("none"),
        meaning,
        Arc::new(values.map(Into::into).collect::<Float64Array>()),
    )
}

fn texts<'a>(
    name: &str,
    meaning: &str,
    values: impl Iterator<Item = impl Into<Option<&'a str>>>,
) -> Column {
    column(name, "none", meaning, Arc::new(values.map(Into::into).collect::<StringArray>()))
}

fn units(dimensions: impl Iterator<Item = Option<Dimension>>) -> Column {
    texts(
        "unit",
        "The SI unit of this row's values",
        dimensions.map(|dimension| dimension.map_or("1", |dimension| tables::unit(dimension).1)),
    )
}

fn estimates(fit: &Fit, report: &FitReport) -> Vec<Column> {
    let (rows, model) = (|| report.estimates.iter(), &fit.model);
    let end = |side: usize| rows().map(move |row| row.interval.map(|ends| ends[side]));
    let bound = |place: f64| (0..model.unknowns()).map(move |unknown| model.value(unknown, place));
    vec![
        texts("key", "The unknown", rows().map(|row| row.key)),
        units(rows().map(|row| row.dimension)),
        numbers("best", None, "Its best value", rows().map(|row| row.best)),
        numbers(
            "low",
            None,
            "Lower end of its 95% interval; null if the model does not fit",
            end(0),
        ),
        numbers(
            "high",
            None,
            "Upper end of its 95% interval; null if the model does not fit",
            end(1),
        ),
        column(
            "constrained",
            "none",
            "Whether the interval has both ends inside the range",
            Arc::new(rows().map(|row| Some(row.doubt.is_none())).collect::<BooleanArray>()),
        ),
        numbers("from", None, "Lower bound of its range", bound(0.0)),
        numbers("to", None, "Upper bound of its range", bound(1.0)),
        texts("note", "Why it is not constrained", rows().map(|row| row.doubt)),
    ]
}

fn residuals(fit: &Fit, findings: &Findings) -> Vec<Column> {
    let shift = fit.model.time_shift(&findings.best.point);
    let rows = || {
        fit.record.iter().zip(&findings.noise).flat_map(|(series, noise)| {
            (0..series.times.len()).map(move |index| (series, noise, index))
        })
    };
    let gaps = || fit.record.iter().flat_map(|series| series.gaps(&findings.best.curve, shift));
    vec![
        texts("quantity", "What was measured", rows().map(|(series, ..)| series.quantity.name())),
        units(rows().map(|(series, ..)| Some(series.quantity.dimension()))),
        numbers(
            "time_s",
            Some("s"),
            "On the record's clock",
            rows().map(|(series, _, index)| series.times[index]),
        ),
        numbers(
            "measured",
            None,
            "The measurement",
            rows().map(|(series, _, index)| series.values[index]),
        ),
        numbers(
            "model",
            None,
            "The best case's value",
            rows().zip(gaps()).map(|((series, _, index), gap)| series.values[index] - gap),
        ),
        numbers("residual", None, "measured − model", gaps()),
        numbers(
            "noise",
            None,
            "The standard deviation used: the noise, and the solver's error",
            rows().map(|(_, noise, index)| noise.weights.deviations[index]),
        ),
        numbers(
            "model_time_s",
            Some("s"),
            "time_s − time_shift, as in the history",
            rows().map(|(series, _, index)| series.times[index] - shift),
        ),
    ]
}

fn misfit(fit: &Fit, findings: &Findings) -> Vec<Column> {
    let rows = || {
        findings.profiles.iter().enumerate().flat_map(|(unknown, profile)| {
            profile.iter().map(move |&(place, rise)| (unknown, place, rise))
        })
    };
    vec![
        texts("key", "The unknown", rows().map(|row| fit.model.name(row.0))),
        units(rows().map(|row| fit.model.dimension(row.0))),
        numbers(
            "value",
            None,
            "The value that it is held at",
            rows().map(|row| fit.model.value(row.0, row.1)),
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
            rows().map(|_| Some(findings.threshold).filter(|_| !findings.intervals.is_empty())),
        ),
    ]
}
