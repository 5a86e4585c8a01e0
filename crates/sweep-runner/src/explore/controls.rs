//! The page's controls, and where they start, from a sweep.

use crate::Sweep;
use crate::keys::declaration::{Kind, Role};
use crate::keys::{self, Key};
use crate::tables;
use serde_json::{Value as Json, json};

/// What the sweep says of all its cases, as a sweep file.
pub fn shared_sections(sweep: &Sweep) -> Json {
    ["time", "pumps"]
        .into_iter()
        .filter_map(|name| Some((name, sweep.resolved.get(name)?.clone())))
        .collect()
}

pub fn of(sweep: &Sweep) -> Json {
    let section = |name: &str| listed(&sweep.resolved[name]);
    let own: Vec<&Json> = ["grid", "sample", "case"].into_iter().flat_map(section).collect();
    let common: Vec<&Json> = ["cross", "solver"].into_iter().flat_map(section).collect();
    // Cases may give different keys, so the controls start from one table of them alone.
    let first: Vec<&Json> = own.iter().take(1).chain(&common).copied().collect();
    let case = &sweep.cases[0];
    let is_physical = case.physical.is_some();
    let is_offered = |key: &Key| {
        let has_twin = keys::ALL
            .iter()
            .any(|other| other.declaration().twin.is_some_and(|twin| twin.0 == key.name()));
        first.iter().any(|table| table.get(key.name()).is_some())
            || if is_physical {
                !has_twin && ![Key::Km, Key::StressRatio].contains(key)
            } else {
                key.role() != Role::Physical
            }
    };
    let control = |key: Key| {
        let values = |tables: &[&Json]| {
            tables.iter().flat_map(|table| values(&table[key.name()])).collect::<Vec<Json>>()
        };
        let start = first
            .iter()
            .map(|table| values(&[table]))
            .find(|values| !values.is_empty())
            .unwrap_or_default();
        control(key, start.get(start.len() / 2), &[values(&own), values(&common)].concat())
    };
    let unit = case.physical.as_ref().map_or(1.0, |physical| physical.units.time);
    let times = sweep.outputs.schedule(case).times;
    json!({
        "physical": is_physical,
        "keys": keys::ALL.into_iter().filter(|key| *key != Key::Label).filter(is_offered).map(control).collect::<Json>(),
        "times": times.iter().map(|time| input::value::canonical(time * unit)).collect::<Json>(),
        "sweep": shared_sections(sweep),
    })
}

fn listed(json: &Json) -> Vec<&Json> {
    match json {
        Json::Null => Vec::new(),
        Json::Array(items) => items.iter().collect(),
        one => vec![one],
    }
}

/// A list's values; a range's ends; a distribution's centre, and the ends that it has.
fn values(axis: &Json) -> Vec<Json> {
    match axis {
        Json::Object(table) => ["from", "median", "mean", "to"]
            .into_iter()
            .filter_map(|name| table.get(name))
            .cloned()
            .collect(),
        other => listed(other).into_iter().cloned().collect(),
    }
}

/// A resolved value's number and SI unit.
fn split(value: &Json) -> Option<(f64, &str)> {
    let with_unit = || {
        value
            .as_str()?
            .split_once(' ')
            .and_then(|(number, unit)| Some((number.parse().ok()?, unit)))
    };
    value.as_f64().map(|number| (number, "")).or_else(with_unit)
}

fn control(key: Key, start: Option<&Json>, all: &[Json]) -> Json {
    let is_number = !matches!(key.kind(), Kind::Choice(_) | Kind::Flag | Kind::Text);
    let number = start.and_then(split).filter(|_| is_number);
    let dimension = match (number, key.kind()) {
        (Some((_, unit)), _) => tables::dimension_of(unit),
        (None, Kind::Quantity(dimensions, _)) => Some(dimensions[0]),
        _ => None,
    };
    let si = dimension.map_or("", |dimension| tables::unit(dimension).1);
    let (size, unit) = figures::familiar_unit(si, number.map_or(1.0, |number| number.0));
    let shown = |number: f64| input::value::canonical(number / size);
    let mut numbers: Vec<f64> =
        all.iter().filter_map(split).map(|number| shown(number.0)).collect();
    numbers.sort_by(f64::total_cmp);
    let choices =
        if matches!(key.kind(), Kind::Flag) { vec!["true", "false"] } else { key.choices() };
    let text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    json!({
        "name": key.name(), "column": tables::key_column(key, dimension), "symbol": key.declaration().symbol, "help": key.help(),
        "unit": unit, "size": size, "isNumber": is_number, "choices": choices,
        "range": (numbers.first() < numbers.last()).then(|| [numbers[0], numbers[numbers.len() - 1]]),
        "start": number.map(|number| shown(number.0).to_string()).or(start.map(text)),
    })
}
