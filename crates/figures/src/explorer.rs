//! `explorer.html`: the page, its script and the sweep's data in one file.

use crate::SIGNATURE;
use crate::chart::colour::{Colour, RAMP, SERIES, STAGES};
use crate::plots::parameters::{self, Parameter};
use crate::plots::spread;
use crate::plots::study::Study;
use crate::table::Table;
use anyhow::Result;
use base64::Engine;
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::path::Path;

const PAGE: &str = include_str!("../explorer/page.html");
const SCRIPTS: [&str; 6] = [
    include_str!("../explorer/data.js"),
    include_str!("../explorer/axes.js"),
    include_str!("../explorer/map.js"),
    include_str!("../explorer/history.js"),
    include_str!("../explorer/profiles.js"),
    include_str!("../explorer/main.js"),
];

/// Together these keep the page under 15 MB, labels aside: a value takes 5⅓ bytes.
const MAX_CASES: usize = 10_000;
const MAX_HISTORY_VALUES: usize = 2_000_000;
const MAX_PROFILE_VALUES: usize = 400_000;
/// A profile thinned by more than this has lost its shape.
const MAX_PROFILE_STRIDE: usize = 4;

const GROUPS: [&str; 3] = ["km", "stress_ratio", "alpha_e"];
const EVENTS: [&str; 6] =
    ["t_breakdown", "t_nucleation", "t_small_scale", "t_filled", "t_lhfm", "t_arrest"];
const RESULTS: [&str; 2] = ["peak_apparent_energy_ratio", "breakdown_over_lefm"];
const SCALED_COLUMNS: [&str; 5] =
    ["time", "length", "cohesive_length", "inlet_width", "inlet_net_pressure"];
const SI_COLUMNS: [&str; 4] = ["time_s", "length_m", "inlet_width_m", "inlet_net_pressure_pa"];
#[rustfmt::skip]
const RATIO_COLUMNS: [&str; 7] = [
    "stage", "length_over_lhfm", "inlet_width_over_lhfm", "inlet_net_pressure_over_lhfm", "fluid_fraction",
    "apparent_energy_ratio", "dissipation_ratio",
];
const FLOW_COLUMNS: [&str; 2] = ["efficiency", "inlet_rate"];
const SCALED_PROFILE: [&str; 4] = ["time", "tip_distance", "width", "net_pressure"];
const SI_PROFILE: [&str; 4] = ["time_s", "tip_distance_m", "width_m", "net_pressure_pa"];

pub fn page(folder: &Path, study: &Study) -> Result<String> {
    let (summary, rows) = (study.summary, thinned_cases(study));
    let loses_fluid =
        summary.distinct("final_efficiency", &rows).first().is_some_and(|&least| least < 0.999);
    let optional = [
        (study.has("final_time"), &SCALED_COLUMNS[..]),
        (study.has("final_time_s"), &SI_COLUMNS),
        (true, &RATIO_COLUMNS),
        (loses_fluid, &FLOW_COLUMNS),
    ];
    let columns: Vec<&str> =
        optional.into_iter().filter(|group| group.0).flat_map(|group| group.1).copied().collect();
    let (ids, share) = (
        rows.iter().map(|&row| summary.text("case_id", row)).collect(),
        rows.len() as f64 / summary.rows.max(1) as f64,
    );
    let (history, stride) =
        read_within(&folder.join("history.parquet"), &columns, (&ids, share), MAX_HISTORY_VALUES)?;
    let profile_columns = if study.is_physical { SI_PROFILE } else { SCALED_PROFILE };
    let (profiles, profile_stride) = read_within(
        &folder.join("profiles.parquet"),
        &profile_columns,
        (&ids, share),
        MAX_PROFILE_VALUES,
    )?;
    let profiles = if profile_stride > MAX_PROFILE_STRIDE { Table::default() } else { profiles };

    let mut labels: HashMap<&str, usize> = HashMap::new();
    let mut case = |&row: &usize| {
        let (id, next) = (summary.text("case_id", row), labels.len());
        let label = *labels.entry(summary.text("label", row)).or_insert(next);
        let [history, profiles] =
            [&history, &profiles].map(|table| [table.rows_of(id).start, table.rows_of(id).len()]);
        json!({ "id": id, "label": label, "failed": !study.is_solved(row), "history": history, "profiles": profiles })
    };
    let cases: Vec<Value> = rows.iter().map(&mut case).collect();
    let mut labels: Vec<(&str, usize)> = labels.into_iter().collect();
    labels.sort_by_key(|label| label.1);
    let notes = [
        (rows.len() < study.rows.len())
            .then(|| format!("{} of the {} cases", rows.len(), study.rows.len())),
        (stride > 1).then(|| format!("one output time in {stride}")),
        (profile_stride > 1).then(|| {
            if profiles.rows > 0 {
                format!("one point of a profile in {profile_stride}")
            } else {
                "no profiles".into()
            }
        }),
    ];
    let events = EVENTS
        .iter()
        .map(|&name| (name, study.time(name)))
        .chain(GROUPS.iter().chain(&RESULTS).map(|&name| (name, name.into())));
    let css = |colours: &[Colour]| colours.iter().map(Colour::to_string).collect::<Vec<_>>();
    let whole =
        |table: &Table, column: &str| packed((0..table.rows).map(|row| table.number(column, row)));
    let data = json!({
        "cases": cases,
        "labels": labels.iter().map(|label| label.0).collect::<Vec<_>>(),
        "physical": study.is_physical,
        "keys": keys(study, &rows),
        "axes": study.axes.iter().map(|axis| &axis.column).collect::<Vec<_>>(),
        "summary": events.map(|(name, column)| (name, packed(rows.iter().map(|&row| summary.number(&column, row))))).collect::<Value>(),
        "history": columns.iter().map(|&column| (column, whole(&history, column))).collect::<Value>(),
        "profiles": SCALED_PROFILE.iter().zip(profile_columns).map(|(&name, column)| (name, whole(&profiles, column))).collect::<Value>(),
        "thinned": notes.into_iter().flatten().collect::<Vec<_>>().join(", and "),
        "ramp": css(&RAMP), "series": css(&SERIES), "stages": css(&STAGES),
    });
    // With no `<`, no label can end the element that holds the data.
    let data = data.to_string().replace('<', "\\u003c");
    Ok(PAGE
        .replacen("{{signature}}", SIGNATURE, 1)
        .replacen("/* script */", &SCRIPTS.concat(), 1)
        .replacen("{{data}}", &data, 1))
}

/// What can be an axis or tell cases apart: the keys that vary, the groups, and any chosen axis.
fn keys(study: &Study, rows: &[usize]) -> Vec<Value> {
    let (summary, groups) =
        (study.summary, GROUPS.map(|column| Parameter::new(study.summary, column)));
    let mut all: Vec<&Parameter> = Vec::new();
    for parameter in groups
        .iter()
        .filter(|_| !study.is_physical)
        .chain(&study.keys)
        .chain(&study.axes)
        .chain(&groups)
    {
        if !all.contains(&parameter) {
            all.push(parameter);
        }
    }
    let plain = |text: &str| text.replace(['_', '{', '}'], "");
    let key = |parameter: &Parameter| {
        // A key that is not a number stands as an index into its names.
        let is_named =
            summary.texts.contains_key(&parameter.column) || parameter.column == "lag_allowed";
        let firsts: Vec<usize> = parameters::group(
            summary,
            if is_named { rows } else { &[] },
            std::slice::from_ref(parameter),
        )
        .iter()
        .map(|group| group.rows[0])
        .collect();
        let names: Vec<String> =
            firsts.iter().map(|&row| parameter.describe(summary, row)).collect();
        let value = |&row: &usize| {
            if is_named {
                names.iter().position(|name| *name == parameter.describe(summary, row)).unwrap_or(0)
                    as f64
            } else {
                parameter.value(summary, row)
            }
        };
        json!({
            "column": parameter.column, "symbol": plain(&parameter.symbol), "unit": plain(&parameter.unit), "size": parameter.size,
            "typed": study.keys.contains(parameter) || (!study.is_physical && groups.contains(parameter)),
            "names": names, "values": packed(rows.iter().map(value)),
        })
    };
    all.into_iter().map(key).collect()
}

/// The rows of `cases`, which are a `share` of the table's, thinned to at most `limit` values;
/// and the stride that this took.
fn read_within(
    path: &Path,
    columns: &[&str],
    (cases, share): (&HashSet<&str>, f64),
    limit: usize,
) -> Result<(Table, usize)> {
    let mut stride = ((share * (Table::count_rows(path)? * columns.len()) as f64) as usize)
        .div_ceil(limit)
        .max(1);
    loop {
        let table = Table::read_thinned(path, Some(columns), Some(cases), stride)?;
        if table.rows * columns.len() <= limit {
            return Ok((table, stride));
        }
        stride += 1 + stride / 4;
    }
}

/// Drops whole values of the maps' axes, so that a grid stays a grid.
fn thinned_cases(study: &Study) -> Vec<usize> {
    let axes: Vec<_> =
        study.axes.iter().map(|axis| (axis, axis.values(study.summary, &study.rows))).collect();
    let with_stride = |stride: usize| {
        let on_axis = |row: usize, (axis, values): &(&Parameter, Vec<f64>)| {
            values.len() < 10 * stride
                || values.partition_point(|&value| value < axis.value(study.summary, row)) % stride
                    == 0
        };
        study
            .rows
            .iter()
            .copied()
            .filter(|&row| axes.iter().all(|axis| on_axis(row, axis)))
            .collect::<Vec<_>>()
    };
    (1..=20)
        .map(with_stride)
        .find(|rows| rows.len() <= MAX_CASES)
        .unwrap_or_else(|| spread(&study.rows, MAX_CASES))
}

/// Base64 of little-endian 32-bit floats; NaN is null.
fn packed(values: impl Iterator<Item = f64>) -> String {
    base64::engine::general_purpose::STANDARD
        .encode(values.flat_map(|value| (value as f32).to_le_bytes()).collect::<Vec<u8>>())
}
