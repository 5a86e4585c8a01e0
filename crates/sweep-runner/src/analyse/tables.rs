//! The tables of an analysis.

use super::Finding;
use super::design::Design;
use super::reasons::{absence, why_no_index};
use crate::Sweep;
use crate::case::Case;
use crate::tables::loose::{self, Loose, called, column, numbers, texts};
use crate::tables::{self, Metadata, Table};
use anyhow::Result;
use arrow_array::Int64Array;
use inference::sensitivity::Index;
use std::path::Path;

pub fn write(
    folder: &Path,
    findings: &[Finding],
    sweep: &Sweep,
    design: &Design,
    metadata: &Metadata,
) -> Result<()> {
    let all: Vec<&Finding> = findings.iter().collect();
    let by_input: Vec<&Finding> =
        findings.iter().flat_map(|finding| design.inputs.iter().map(move |_| finding)).collect();
    let mut batches = Vec::new();
    for (table, rows, mut columns) in [
        (Table::Bands, &all, bands(&all, design)),
        (Table::Sensitivity, &by_input, sensitivity(&by_input, design)),
    ] {
        columns.extend(slice_keys(sweep, design, rows.iter().map(|row| row.case)));
        batches.push((table, vec![loose::batch(columns, table, metadata, sweep)?]));
    }
    tables::write_all(folder, &batches, &mut ())
}

/// The keys that vary without being sampled.
pub fn slice_keys<'a>(
    sweep: &Sweep,
    design: &Design,
    cases: impl Iterator<Item = &'a Case>,
) -> Vec<Loose> {
    let keys = loose::keys(sweep, cases).into_iter().zip(&sweep.varied);
    keys.filter(|(_, varied)| design.inputs.iter().all(|input| *input != varied.0))
        .map(|key| key.0)
        .collect()
}

fn quantity(rows: &[&Finding]) -> Loose {
    texts("quantity", "The column that was analysed", rows.iter().map(|row| &*row.quantity.column))
}

fn times(rows: &[&Finding]) -> [Loose; 2] {
    [("time", "t_cm", "dimensionless"), ("time_s", "s", "physical")].map(|(clock, unit, kind)| {
        let meaning =
            format!("In the history of a {kind} sample; null for a column of the summary");
        numbers(
            clock,
            Some(unit),
            &meaning,
            rows.iter().map(|row| row.time.filter(|_| row.quantity.clock == Some(clock))),
        )
    })
}

fn reasons(lacking: &str, rows: &[&Finding], why: impl Fn(&Finding) -> Option<String>) -> Loose {
    let reasons: Vec<Option<String>> = rows.iter().map(|row| why(row)).collect();
    let meaning = format!("Why there is no {lacking}; null if there is one");
    texts("reason", &meaning, reasons.iter().map(Option::as_deref))
}

fn bands(rows: &[&Finding], design: &Design) -> Vec<Loose> {
    let percentiles = ["05", "50", "95"].into_iter().enumerate().map(|(k, share)| {
        let meaning = format!(
            "{}% of the cases are below this; null if too many have no value",
            share.trim_start_matches('0')
        );
        let values = rows.iter().map(|row| row.band.map(|band| band.percentiles[k]));
        let words = format!("{}th percentile", share.trim_start_matches('0'));
        called(&words, numbers(&format!("p{share}"), None, &meaning, values))
    });
    let errors = ["p05", "p50", "p95"].into_iter().enumerate().map(|(k, name)| {
        let meaning = format!("About how far {name} may be from that of an endless sample");
        let values = rows.iter().map(|row| row.band.map(|band| band.errors[k]));
        numbers(&format!("{name}_error"), None, &meaning, values)
    });
    let counts = |pick: fn(&Finding) -> usize| {
        rows.iter().map(|row| pick(row) as i64).collect::<Int64Array>()
    };
    [
        quantity(rows),
        texts("unit", "Of this row's percentiles", rows.iter().map(|row| &*row.quantity.unit)),
    ]
    .into_iter()
    .chain(times(rows))
    .chain(percentiles)
    .chain([
        column("cases", "1", "How many cases have a value", counts(|row| row.cases)),
        column("missing", "1", "How many failed, or have none", counts(|row| row.missing)),
        reasons("band", rows, |row| row.band.is_none().then(|| absence(row, design))),
        texts(
            "method",
            "polynomial, if the percentiles are those of a polynomial through the cases; or cases",
            rows.iter().map(|row| Some(if row.band?.is_fitted { "polynomial" } else { "cases" })),
        ),
    ])
    .chain(errors)
    .collect()
}

/// `rows` has each finding once for each input.
fn sensitivity(rows: &[&Finding], design: &Design) -> Vec<Loose> {
    let with_input = || rows.iter().zip((0..design.inputs.len()).cycle());
    let index = |name: &str, meaning: &str, pick: fn(Index) -> f64| {
        numbers(
            name,
            Some("1"),
            meaning,
            with_input()
                .map(|(row, input)| Some(pick(row.sensitivity.indices.as_ref().ok()?[input]))),
        )
    };
    let own = [
        texts("key", "The input", with_input().map(|(_, input)| design.inputs[input].name())),
        index(
            "first_order",
            "The share of the variance that knowing this input would remove; null if no index can be given",
            |index| index.first_order,
        ),
        index("total", "The share that would be left if every other input were known", |index| {
            index.total
        }),
        called(
            "Total, from",
            index("total_low", "Lower end of the total's 95% interval", |index| index.interval[0]),
        ),
        called("Total, to", index("total_high", "Its upper end", |index| index.interval[1])),
        numbers(
            "unexplained",
            Some("1"),
            "The share of the variance that the polynomial misses",
            rows.iter().map(|row| row.sensitivity.unexplained),
        ),
        texts(
            "scale",
            "linear, or log if the indices are of the quantity's logarithm",
            rows.iter().map(|row| if row.sensitivity.is_logarithmic { "log" } else { "linear" }),
        ),
        reasons("index", rows, |row| {
            Some(why_no_index(row, *row.sensitivity.indices.as_ref().err()?))
        }),
    ];
    [quantity(rows)].into_iter().chain(times(rows)).chain(own).collect()
}
