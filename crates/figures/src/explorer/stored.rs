//! The offline page, which has a folder's cases in it, and the maps that `plot` has traced.

use super::{Colours, filled, packed, plain, quantities, quantity_id};
use crate::Artifact;
use crate::chart::{Axis, ColourScale, extremes};
use crate::plots::parameters::{self, Parameter};
use crate::plots::{Study, spread};
use crate::table::{Table, Thinning};
use anyhow::Result;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

/// Together these keep the page under 15 MB, labels aside: a value takes 5⅓ bytes.
const MAX_CASES: usize = 8_000;
const MAX_HISTORY_VALUES: usize = 1_000_000;
const MAX_PROFILE_VALUES: usize = 400_000;
const MAX_MAP_BYTES: usize = 3_000_000;
/// The maps are of no more times than this.
const MAX_TIMES: usize = 150;
/// A profile thinned by more than this has lost its shape.
const MAX_PROFILE_STRIDE: usize = 4;

const GROUPS: [&str; 3] = ["km", "stress_ratio", "alpha_e"];
const SCALED_PROFILE: [&str; 7] =
    ["time", "position", "tip_distance", "width", "net_pressure", "wet", "cohesive"];
const SI_PROFILE: [&str; 7] =
    ["time_s", "position_m", "tip_distance_m", "width_m", "net_pressure_pa", "wet", "cohesive"];

pub struct Stored<'a> {
    pub folder: &'a Path,
    pub study: &'a Study<'a>,
    /// The page opens on the first, if it is of a refinement.
    pub maps: Vec<TracedMap>,
    /// The columns of the keys that its first case was given.
    pub given: Vec<String>,
    /// Whether a column is that of a key.
    pub is_key: &'a dyn Fn(&str) -> bool,
}

/// One slice of a map along the study's axes.
pub struct TracedMap {
    pub column: String,
    /// In the study's unit. With none, the column is the summary's.
    pub time: Option<f64>,
    pub is_of_a_refinement: bool,
    /// Its cases in the summary.
    pub rows: Vec<usize>,
    pub axes: [Axis; 2],
    pub sheet: Value,
}

impl Stored<'_> {
    pub fn page(&self) -> Result<Artifact> {
        let Self { study, .. } = self;
        let summary = study.summary;
        let own_rows: Vec<usize> = study.own_rows().collect();
        let rows = thinned_cases(study, &own_rows);
        let ids: HashSet<&str> = rows.iter().map(|&row| summary.text("case_id", row)).collect();
        let share = rows.len() as f64 / summary.rows.max(1) as f64;
        let path = |table: &str| self.folder.join(table).with_extension("parquet");

        let profile_columns = if study.is_physical { SI_PROFILE } else { SCALED_PROFILE };
        let clock = profile_columns[0];
        let reading = Reading { cases: &ids, share, clock, times: &[] };
        let (mut profiles, profile_stride) =
            reading.within(&path("profiles"), &profile_columns, MAX_PROFILE_VALUES)?;
        if profile_stride > MAX_PROFILE_STRIDE {
            profiles = Table::default();
        }
        let mut needed_times = profiles.distinct(clock, &Vec::from_iter(0..profiles.rows));
        needed_times.extend(self.maps.iter().filter_map(|map| map.time));
        needed_times.sort_by(f64::total_cmp);

        let summary_fields = Table::numeric_fields(&path("summary"))?;
        let mut history_fields = Table::numeric_fields(&path("history"))?;
        history_fields.retain(|field| !(self.is_key)(field.name()));
        let columns: Vec<&str> = history_fields.iter().map(|field| field.name().as_str()).collect();
        let (history, stride) = Reading { times: &needed_times, ..reading }.within(
            &path("history"),
            &columns,
            MAX_HISTORY_VALUES,
        )?;

        let notes = [
            (rows.len() < own_rows.len())
                .then(|| format!("{} of the {} cases", rows.len(), own_rows.len())),
            (stride > 1).then(|| format!("one output time in {stride}")),
            (profile_stride > MAX_PROFILE_STRIDE).then(|| "no profiles".into()),
            (2..=MAX_PROFILE_STRIDE)
                .contains(&profile_stride)
                .then(|| format!("one point of a profile in {profile_stride}")),
        ];
        let results = summary_fields.iter().map(|field| field.name().as_str());
        let shared = shared_times(&history, clock, rows.len(), &needed_times);
        let mut data = json!({
            "isPhysical": study.is_physical,
            "keys": self.keys(&rows),
            "axes": study.axes.iter().map(|axis| &axis.column).collect::<Vec<_>>(),
            "quantities": quantities(&summary_fields, &history_fields, &summary.labels, self.is_key),
            "summary": pack(summary, results.clone(), &rows),
            "history": pack(&history, columns.iter().copied(), &Vec::from_iter(0..history.rows)),
            "profiles": pack(&profiles, profile_columns.into_iter(), &Vec::from_iter(0..profiles.rows)),
            "times": shared.iter().map(|(time, _)| time).collect::<Vec<_>>(),
            "maps": self.traced_maps(&rows),
            "thinned": notes.into_iter().flatten().collect::<Vec<_>>().join(", and "),
            "sweep": summary.metadata.get("hfsweep.sweep").and_then(|text| serde_json::from_str::<Value>(text).ok()),
        });
        (data["cases"], data["texts"]) = cases(study, &rows, &history, &profiles);
        for column in results.filter(|column| !(self.is_key)(column)) {
            data["colours"][quantity_id(column, false)] =
                json!([self.colours(summary, column, &rows)]);
        }
        for &column in &columns {
            let each = shared.iter().map(|(_, rows)| self.colours(&history, column, rows));
            data["colours"][quantity_id(column, true)] = each.collect();
        }
        let bytes = filled(data, "stored", "'none'").into_bytes();
        Ok(Artifact { path: "explorer.html".into(), bytes, missing_glyphs: Vec::new() })
    }

    /// For a map of some `rows` of `table`. Null if they have no value.
    fn colours(&self, table: &Table, column: &str, rows: &[usize]) -> Value {
        let values = rows.iter().map(|&row| table.number(column, row));
        let values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
        if values.is_empty() {
            return Value::Null;
        }
        let label = self.study.summary.label(column);
        let scale = ColourScale::new(&label, extremes(values.iter().copied()), &values, None);
        Colours::new(column, &label, scale).to_json()
    }

    fn traced_maps(&self, rows: &[usize]) -> Vec<Value> {
        let mut bytes = 0;
        let mut maps = Vec::new();
        for map in &self.maps {
            let ranges = map.axes.iter().zip(&self.study.axes).map(|(axis, key)| range(axis, key));
            let cases = map.rows.iter().filter_map(|row| rows.binary_search(row).ok());
            bytes += map.sheet.to_string().len();
            if bytes > MAX_MAP_BYTES {
                break;
            }
            maps.push(json!({
                "quantity": quantity_id(&map.column, map.time.is_some()),
                "time": map.time,
                "isOfARefinement": map.is_of_a_refinement,
                "cases": cases.collect::<Vec<_>>(),
                "ranges": ranges.collect::<Value>(),
                "sheet": map.sheet,
            }));
        }
        maps
    }

    /// What can be an axis or tell cases apart: the keys of the sweep, the groups, and any chosen axis.
    fn keys(&self, rows: &[usize]) -> Vec<Value> {
        let study = self.study;
        let groups = GROUPS.map(|column| Parameter::new(study.summary, column));
        let geometry = Parameter::new(study.summary, "geometry");
        let given: Vec<Parameter> =
            self.given.iter().map(|column| Parameter::new(study.summary, column)).collect();
        let mut typed = vec![&geometry];
        typed.extend(groups.iter().filter(|_| !study.is_physical));
        typed.extend(&study.keys);
        typed.extend(&given);
        let mut seen = HashSet::new();
        let all = typed.iter().copied().chain(&study.axes).chain(&groups);
        all.filter(|parameter| seen.insert(&parameter.column))
            .map(|parameter| key(study.summary, parameter, rows, typed.contains(&parameter)))
            .collect()
    }
}

/// A key that is not a number has `names`, and its values are indices into those.
fn key(summary: &Table, parameter: &Parameter, rows: &[usize], is_typed: bool) -> Value {
    let label = summary.label(&parameter.column);
    let mut key = json!({
        "name": parameter.column,
        "words": plain(&label.words),
        "symbol": plain(&label.symbol),
        "size": parameter.size,
        "isTyped": is_typed,
    });
    if summary.texts.contains_key(&parameter.column) || label.unit == "none" {
        let name = |row: usize| match parameter.value(summary, row) {
            flag if flag.is_nan() => summary.text(&parameter.column, row).to_owned(),
            flag => (flag != 0.0).to_string(),
        };
        let groups = parameters::group(summary, rows, std::slice::from_ref(parameter));
        let names: Vec<String> = groups.iter().map(|group| name(group.rows[0])).collect();
        let index =
            |&row: &usize| names.iter().position(|own| *own == name(row)).unwrap_or(0) as f64;
        key["values"] = packed(rows.iter().map(index)).into();
        key["names"] = names.into();
    } else {
        let shown = |&row: &usize| parameter.value(summary, row) / parameter.size;
        key["values"] = packed(rows.iter().map(shown)).into();
        key["range"] = range(&parameter.axis(&parameter.values(summary, rows), 0.03), parameter);
    }
    key
}

/// In the unit that `key` is shown in.
fn range(axis: &Axis, key: &Parameter) -> Value {
    let mut range = json!({
        "from": axis.at(0.0) / key.size,
        "to": axis.at(1.0) / key.size,
        "unit": key.unit.replace(['{', '}'], ""),
        "isLog": axis.logarithmic,
    });
    if let Some(least) = axis.linear_below {
        range["linearBelow"] = (least / key.size).into();
    }
    range
}

/// Each case, and the texts that they refer to by their index.
fn cases(study: &Study, rows: &[usize], history: &Table, profiles: &Table) -> (Value, Value) {
    let mut texts: Vec<&str> = Vec::new();
    let mut indices: HashMap<&str, usize> = HashMap::new();
    let mut cases = Vec::new();
    for &row in rows {
        let id = study.summary.text("case_id", row);
        let [label, message] = ["label", "message"].map(|column| {
            let text = study.summary.text(column, row);
            *indices.entry(text).or_insert_with(|| {
                texts.push(text);
                texts.len() - 1
            })
        });
        let [history, profiles] =
            [history, profiles].map(|table| [table.rows_of(id).start, table.rows_of(id).end]);
        cases.push(json!({
            "id": id,
            "label": label,
            "message": message,
            "hasFailed": !study.is_solved(row),
            "isInvalid": study.is_invalid(row),
            "hasEndedEarly": study.summary.text("stop_reason", row) != "end-time",
            "history": history,
            "profiles": profiles,
        }));
    }
    (cases.into(), texts.into())
}

/// The times at which most of `count` cases have a row, or that are `needed`; each with those rows.
fn shared_times(
    history: &Table,
    clock: &str,
    count: usize,
    needed: &[f64],
) -> Vec<(f32, Vec<usize>)> {
    let mut by_time: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for row in (0..history.rows).filter(|&row| history.number(clock, row) > 0.0) {
        by_time.entry((history.number(clock, row) as f32).to_bits()).or_default().push(row);
    }
    by_time.retain(|_, rows| 2 * rows.len() > count);
    let all: Vec<u32> = by_time.keys().copied().collect();
    let mut kept = spread(&all, MAX_TIMES);
    kept.extend(needed.iter().map(|&time| (time as f32).to_bits()));
    by_time.retain(|time, _| kept.contains(time));
    by_time.into_iter().map(|(time, rows)| (f32::from_bits(time), rows)).collect()
}

fn pack<'a>(table: &Table, columns: impl Iterator<Item = &'a str>, rows: &[usize]) -> Value {
    columns
        .map(|column| (column, packed(rows.iter().map(|&row| table.number(column, row)))))
        .collect()
}

/// Which rows of a table to read.
#[derive(Clone, Copy)]
struct Reading<'a> {
    cases: &'a HashSet<&'a str>,
    /// Theirs of all the table's cases.
    share: f64,
    /// The rows at these `times` of the column `clock` are never thinned out.
    clock: &'a str,
    times: &'a [f64],
}

impl Reading<'_> {
    /// Thinned to at most `limit` values, with the stride that this took.
    fn within(self, path: &Path, columns: &[&str], limit: usize) -> Result<(Table, usize)> {
        let values = self.share * (Table::count_rows(path)? * columns.len()) as f64;
        let stride = (values as usize).div_ceil(limit).max(1);
        let mut thinning = Thinning { stride, clock: self.clock, times: self.times };
        loop {
            let table = Table::read_thinned(path, Some(columns), Some(self.cases), thinning)?;
            if table.rows * columns.len() <= limit {
                return Ok((table, thinning.stride));
            } else if thinning.stride > 4 * stride {
                // The times that are kept are too many by themselves.
                thinning.times = &[];
            }
            thinning.stride += 1 + thinning.stride / 4;
        }
    }
}

/// Drops whole values of the maps' axes, so that a grid stays a grid.
fn thinned_cases(study: &Study, rows: &[usize]) -> Vec<usize> {
    let axes: Vec<_> =
        study.axes.iter().map(|axis| (axis, axis.values(study.summary, rows))).collect();
    let with_stride = |stride: usize| {
        let is_kept = |row: usize, (axis, values): &(&Parameter, Vec<f64>)| {
            let index = values.partition_point(|&value| value < axis.value(study.summary, row));
            values.len() < 10 * stride || index % stride == 0
        };
        let kept = rows.iter().copied().filter(|&row| axes.iter().all(|axis| is_kept(row, axis)));
        kept.collect::<Vec<_>>()
    };
    (1..=20)
        .map(with_stride)
        .find(|rows| rows.len() <= MAX_CASES)
        .unwrap_or_else(|| spread(rows, MAX_CASES))
}
