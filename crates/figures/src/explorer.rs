//! `explorer.html`: the page, its script and the sweep's data in one file. The live explorer is the same page.

use crate::Artifact;
use crate::chart::colour::{Colour, RAMP, SERIES, STAGES};
use crate::plots::Study;
use crate::plots::parameters::{self, Parameter};
use crate::plots::spread;
use crate::signature::SIGNATURE;
use crate::table::Table;
use anyhow::Result;
use arrow_schema::{Field, Schema};
use base64::Engine;
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::path::Path;

const PAGE: &str = include_str!("../explorer/page.html");
const SCRIPTS: [&str; 11] = [
    include_str!("../explorer/data.js"),
    include_str!("../explorer/axes.js"),
    include_str!("../explorer/view.js"),
    include_str!("../explorer/stored.js"),
    include_str!("../explorer/live.js"),
    include_str!("../explorer/map.js"),
    include_str!("../explorer/history.js"),
    include_str!("../explorer/fracture.js"),
    include_str!("../explorer/downloads.js"),
    include_str!("../explorer/controls.js"),
    include_str!("../explorer/main.js"),
];

/// Together these keep the page under 15 MB, labels aside: a value takes 5⅓ bytes.
const MAX_CASES: usize = 8_000;
const MAX_HISTORY_VALUES: usize = 1_200_000;
const MAX_PROFILE_VALUES: usize = 400_000;
/// A profile thinned by more than this has lost its shape.
const MAX_PROFILE_STRIDE: usize = 4;

const GROUPS: [&str; 3] = ["km", "stress_ratio", "alpha_e"];
const SCALED_PROFILE: [&str; 7] =
    ["time", "position", "tip_distance", "width", "net_pressure", "wet", "cohesive"];
const SI_PROFILE: [&str; 7] =
    ["time_s", "position_m", "tip_distance_m", "width_m", "net_pressure_pa", "wet", "cohesive"];

/// The page that asks a server for its cases. `data` has its controls, and `schemas` are the summary's and the history's.
pub fn live_page(mut data: Value, schemas: [&Schema; 2]) -> String {
    let numeric = |schema: &Schema| {
        schema
            .fields()
            .iter()
            .filter(|field| field.data_type().is_numeric())
            .map(|field| (**field).clone())
            .collect()
    };
    data["live"] = true.into();
    filled(data, &schemas.map(numeric))
}

fn filled(mut data: Value, [summary, history]: &[Vec<Field>; 2]) -> String {
    let css = |colours: &[Colour]| colours.iter().map(Colour::to_string).collect::<Value>();
    let quantity = |(field, of_time): (&Field, bool)| {
        let note = |name: &str| field.metadata().get(name).cloned().unwrap_or_default();
        json!({ "column": field.name(), "unit": note("unit"), "description": note("description"), "ofTime": of_time })
    };
    let fields =
        history.iter().map(|field| (field, true)).chain(summary.iter().map(|field| (field, false)));
    data["quantities"] = fields.map(quantity).collect();
    (data["ramp"], data["series"], data["stages"]) = (css(&RAMP), css(&SERIES), css(&STAGES));
    // With no `<`, no label can end the element that holds the data.
    PAGE.replacen("{{signature}}", SIGNATURE, 1)
        .replacen("{{connect}}", if data["live"] == true { "'self'" } else { "'none'" }, 1)
        .replacen("/* script */", &SCRIPTS.concat(), 1)
        .replacen("{{data}}", &data.to_string().replace('<', "\\u003c"), 1)
}

/// The page that has the cases of `study` in it.
pub fn page(folder: &Path, study: &Study) -> Result<Artifact> {
    let (summary, rows) = (study.summary, thinned_cases(study));
    let path = |table: &str| folder.join(table).with_extension("parquet");
    let fields =
        [Table::numeric_fields(&path("summary"))?, Table::numeric_fields(&path("history"))?];
    let [results, mut columns] = fields
        .each_ref()
        .map(|fields| fields.iter().map(|field| field.name().as_str()).collect::<Vec<_>>());
    // A history repeats its case's keys.
    columns.retain(|column| !results.contains(column) || *column == "error_estimate");
    let ids = rows.iter().map(|&row| summary.text("case_id", row)).collect();
    let cases = (&ids, rows.len() as f64 / summary.rows.max(1) as f64);
    let (history, stride) = read_within(&path("history"), &columns, cases, MAX_HISTORY_VALUES)?;
    let profile_columns = if study.is_physical { SI_PROFILE } else { SCALED_PROFILE };
    let (profiles, profile_stride) =
        read_within(&path("profiles"), &profile_columns, cases, MAX_PROFILE_VALUES)?;
    let profiles = if profile_stride > MAX_PROFILE_STRIDE { Table::default() } else { profiles };

    let mut texts: HashMap<&str, usize> = HashMap::new();
    let mut case = |&row: &usize| {
        let id = summary.text("case_id", row);
        let [label, message] = ["label", "message"].map(|column| {
            let next = texts.len();
            *texts.entry(summary.text(column, row)).or_insert(next)
        });
        let [history, profiles] =
            [&history, &profiles].map(|table| [table.rows_of(id).start, table.rows_of(id).len()]);
        json!({ "id": id, "label": label, "message": message, "failed": !study.is_solved(row), "history": history, "profiles": profiles })
    };
    let cases: Vec<Value> = rows.iter().map(&mut case).collect();
    let mut texts: Vec<(&str, usize)> = texts.into_iter().collect();
    texts.sort_by_key(|text| text.1);
    let notes = [
        (rows.len() < study.rows.len())
            .then(|| format!("{} of the {} cases", rows.len(), study.rows.len())),
        (stride > 1).then(|| format!("one output time in {stride}")),
        (profile_stride > MAX_PROFILE_STRIDE).then(|| "no profiles".into()),
        (2..=MAX_PROFILE_STRIDE)
            .contains(&profile_stride)
            .then(|| format!("one point of a profile in {profile_stride}")),
    ];
    let whole = |table: &Table, columns: &[&str]| {
        columns
            .iter()
            .map(|&column| (column, packed((0..table.rows).map(|row| table.number(column, row)))))
            .collect::<Value>()
    };
    let data = json!({
        "cases": cases,
        "texts": texts.iter().map(|text| text.0).collect::<Vec<_>>(),
        "physical": study.is_physical,
        "keys": keys(study, &rows),
        "axes": study.axes.iter().map(|axis| &axis.column).collect::<Vec<_>>(),
        "summary": results.iter().map(|&column| (column, packed(rows.iter().map(|&row| summary.number(column, row))))).collect::<Value>(),
        "history": whole(&history, &columns),
        "profiles": whole(&profiles, &profile_columns),
        "thinned": notes.into_iter().flatten().collect::<Vec<_>>().join(", and "),
        "sweep": summary.metadata.get("hfsweep.sweep").and_then(|text| serde_json::from_str::<Value>(text).ok()),
    });
    let bytes = filled(data, &fields).into_bytes();
    Ok(Artifact { path: "explorer.html".into(), bytes, missing_glyphs: Vec::new() })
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
                parameter.value(summary, row) / parameter.size
            }
        };
        json!({
            "name": parameter.column, "column": parameter.column, "symbol": parameter.short_name(), "unit": parameter.unit.replace(['{', '}'], ""),
            "size": parameter.size, "isNumber": !is_named,
            "typed": study.keys.contains(parameter) || (!study.is_physical && groups.contains(parameter)),
            "choices": names, "values": packed(rows.iter().map(value)),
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
