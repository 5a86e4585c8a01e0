//! The map of any column: as a user asks for it, or as a refinement did.

use super::field::Field;
use super::maps;
use super::parameters::{self, Parameter};
use super::study::Study;
use crate::chart::{Figure, number};
use crate::endings::{CUT_SHORT, is_final_value};
use crate::table::Table;
use crate::{BadAxis, Map, familiar_unit};
use anyhow::Result;
use std::path::Path;

/// The figure, and the name of its files.
pub fn figure(folder: &Path, study: &Study, map: &Map) -> Result<(String, Figure)> {
    let summary = study.summary;
    let (mut name, mut notes) = (format!("map_{}", map.column), Vec::new());
    let (mut values, mut unit): (Vec<f64>, _) = (
        (0..summary.rows).map(|row| summary.number(&map.column, row)).collect(),
        summary.unit(&map.column).to_owned(),
    );
    if let Some((clock, time)) = &map.time {
        let history =
            Table::read(&folder.join("history.parquet"), Some(&[clock, &map.column]), None)?;
        let found: Vec<_> = (0..summary.rows)
            .map(|row| at_time(&history, summary.text("case_id", row), (clock, *time), &map.column))
            .collect();
        let (symbol, ending) = if clock == "time" { ("t_{cm}", "") } else { ("s", "s") };
        let between = if found.iter().flatten().any(|found| found.1) {
            ", interpolated between output times"
        } else {
            ""
        };
        notes.push(format!("at t = {} {symbol}{between}", number(*time, 6)));
        name += &format!("_at_{time:e}{ending}");
        (values, unit) = (
            found.iter().map(|found| found.map_or(f64::NAN, |found| found.0)).collect(),
            history.unit(&map.column).into(),
        );
    }
    if is_final_value(&map.column) && study.count_cut_short() == study.rows.len() {
        notes.push("where the model ends, at each case's own time".into());
    }
    let mut rows = study.rows.clone();
    if let Some((column, value)) = &map.over {
        let key = Parameter::new(summary, column);
        let pairs = partners(study, &key, value);
        let first = pairs.first().ok_or_else(|| {
            BadAxis(format!(
                "--over: no case has a twin that differs only in having that `{column}`"
            ))
        })?;
        notes.push(format!("over the same case, {}", key.describe(summary, first.1)));
        name += &format!(
            "_over_{column}_{}",
            value.replace(|c: char| !c.is_ascii_alphanumeric() && !".-".contains(c), "-")
        );
        let whole = values.clone();
        pairs.iter().for_each(|&(row, other)| {
            values[row] = Some(whole[row] / whole[other])
                .filter(|ratio| ratio.is_finite())
                .unwrap_or(f64::NAN)
        });
        (rows, unit) = (pairs.iter().map(|pair| pair.0).collect(), "1".into());
    }
    if rows.iter().all(|&row| values[row].is_nan()) {
        return Err(BadAxis(format!(
            "`{}` has no value in any case{}",
            map.column,
            if map.time.is_some() { " at that time" } else { "" }
        ))
        .into());
    }
    let (label, size) =
        label(&map.column, &unit, rows.iter().map(|&row| values[row].abs()).fold(0.0, f64::max));
    let field = Field {
        label: if map.over.is_some() { format!("ratio of {label}") } else { label },
        values: values.iter().map(|value| value / size).collect(),
        rows,
        levels: map.levels.iter().map(|level| level / size).collect(),
        note: (!notes.is_empty()).then(|| notes.join("; ")),
        absence: if is_final_value(&map.column) { CUT_SHORT } else { "no value" },
    };
    let figure = maps::of_field(study, &field)
        .ok_or_else(|| BadAxis("a map needs a key that is a number, and varies".into()))?;
    Ok((name, figure))
}

/// A column's name in words, with the unit that suits a `typical` value; and the size of that unit.
pub fn label(column: &str, unit: &str, typical: f64) -> (String, f64) {
    let endings = [("s", "_s"), ("m", "_m"), ("Pa", "_pa"), ("Pa/s", "_pa_s")];
    let plain = endings
        .iter()
        .find(|ending| ending.0 == unit)
        .and_then(|ending| column.strip_suffix(ending.1));
    let (name, (size, unit)) = (
        plain.unwrap_or(column).replace('_', " ").replace("lhfm", "LHFM"),
        familiar_unit(unit, typical),
    );
    let subscripted = |word: &str| {
        word.split_once('_')
            .map_or(word.into(), |(symbol, script)| format!("{symbol}_{{{script}}}"))
    };
    let unit: Vec<String> = unit
        .split(' ')
        .map(|factor| factor.split('/').map(subscripted).collect::<Vec<_>>().join("/"))
        .collect();
    (format!("{name} ({})", unit.join(" ")).replace(" ()", ""), size)
}

/// A case's value at a time that its history covers, and whether that is between two rows. There a
/// column of whole numbers keeps the earlier row's value.
fn at_time(
    history: &Table,
    id: &str,
    (clock, time): (&str, f64),
    column: &str,
) -> Option<(f64, bool)> {
    let rows = history.rows_of(id);
    let next = rows.clone().find(|&row| history.number(clock, row) > time * (1.0 - 1e-9))?;
    let point = |row: usize| (history.number(clock, row), history.number(column, row));
    if point(next).0 < time * (1.0 + 1e-9) {
        return Some((point(next).1, false));
    }
    let (before, after) =
        (point(next.checked_sub(1).filter(|row| rows.contains(row))?), point(next));
    Some((
        if ["stage", "pump_rate"].contains(&column) {
            before.1
        } else {
            between_rows(before, after, time)
        },
        true,
    ))
}

/// The value at a time between two rows of a history, each a time and a value: by a power law if that can be.
pub fn between_rows(before: (f64, f64), after: (f64, f64), time: f64) -> f64 {
    let share = (time / before.0).ln() / (after.0 / before.0).ln();
    if before.1 * after.1 > 0.0 {
        before.1 * (after.1 / before.1).powf(share)
    } else {
        before.1 + share * (after.1 - before.1)
    }
}

/// Each of the study's cases that has a twin with this `value` of `key`, and that twin. The twin may be
/// any case of the summary.
fn partners(study: &Study, key: &Parameter, value: &str) -> Vec<(usize, usize)> {
    let (summary, number) = (study.summary, value.parse::<f64>().unwrap_or(f64::NAN));
    let is_twin = |&row: &usize| {
        summary.text(&key.column, row) == value
            || (summary.number(&key.column, row) - number).abs() <= 1e-9 * number.abs()
    };
    let all: Vec<usize> = (0..summary.rows).collect();
    let mut others = parameters::keys(summary, &all, study.is_physical);
    others.retain(|other| other != key);
    let mut pairs = Vec::new();
    for group in parameters::group(summary, &all, &others) {
        if let Some(twin) = group.rows.iter().copied().find(is_twin) {
            let wanted = group
                .rows
                .iter()
                .filter(|&&row| row != twin && study.rows.binary_search(&row).is_ok());
            pairs.extend(wanted.map(|&row| (row, twin)));
        }
    }
    pairs.sort_unstable();
    pairs
}

/// The map of each refinement that the summary says its sweep has.
pub fn of_refinements(summary: &Table) -> Vec<Map> {
    let said = summary
        .metadata
        .get("hfsweep.refined")
        .and_then(|text| serde_json::from_str::<Vec<serde_json::Value>>(text).ok());
    let map = |entry: &serde_json::Value| {
        Some(Map {
            time: serde_json::from_value(entry["time"].clone()).ok()?,
            levels: serde_json::from_value(entry["levels"].clone()).ok()?,
            ..Map::new(entry["column"].as_str()?)
        })
    };
    said.iter().flatten().filter_map(map).collect()
}
