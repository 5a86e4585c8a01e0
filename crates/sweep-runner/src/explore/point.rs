//! A case as the page names it: the text of each key. It needs no file, so it means the same to every explorer.

use crate::Sweep;
use crate::case::pump::Pump;
use crate::case::{Case, Value};
use crate::error::bad_input;
use crate::keys::declaration::Role;
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use crate::tables;
use anyhow::Result;
use input::words::printable;
use scalings::units::Dimension;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use solver_core::SOLVER_VERSION;
use std::collections::BTreeMap;

/// A point gives the `end` of `[time]` as if it were a key.
pub const END: &str = "end";
/// Of the section that its pump becomes in a sweep file.
const PUMP_NAME: &str = "rows";
pub const DIGITS: usize = 8;
/// These change a result by far less than the tolerance.
const DIGITS_OF_GROUPS: usize = 5;

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Point(pub BTreeMap<String, String>);

impl Point {
    pub fn of_settings(settings: &[Setting]) -> Self {
        let entry = |own: &Setting| (own.key.name().to_owned(), text(own.key, &own.value));
        Self(settings.iter().map(entry).collect())
    }

    /// The same physics in dimensionless form. `None` if that cannot say it all.
    pub fn of_groups(case: &Case) -> Option<Self> {
        let mut point = Self::default();
        for key in keys::ALL.into_iter().filter(|key| key.role() != Role::Physical) {
            let value = key.declaration().field.and_then(|field| (field.get)(case));
            if let Some(value) = value.filter(|value| !is_default(key, value)) {
                let text = match value {
                    Value::Number(number, _) => written(number, DIGITS_OF_GROUPS, ""),
                    other => text(key, &other),
                };
                point.0.insert(key.name().into(), text);
            }
        }
        let poisson_ratio = case.physics.poisson_ratio;
        if poisson_ratio != Case::blank().physics.poisson_ratio {
            point.0.insert(Key::PoissonRatio.name().into(), poisson_ratio.to_string());
        }
        point.0.extend(case.label.as_deref().map(|label| (Key::Label.name().into(), label.into())));
        let has_more = case.rate_changes.is_some() || case.physics.height_ratio.is_some();
        (case.has_cohesive_scale() && !has_more).then_some(point)
    }

    /// A sweep of this one case.
    pub fn sweep(&self) -> Result<Sweep> {
        let sweep = Sweep::self_contained("the case", &self.file("case")?, SOLVER_VERSION);
        // The rest of the error points into a file that the user has not seen.
        sweep
            .map_err(|error| bad_input!("{}", error.to_string().lines().next().unwrap_or_default()))
    }

    /// A sweep file that has its keys in `section`.
    pub fn file(&self, section: &str) -> Result<Json> {
        let mut file = json!({ section: {} });
        for (name, text) in &self.0 {
            if name == END {
                file["time"] = json!({ "end": typed(text) });
            } else if Key::named(name) == Some(Key::Pump) {
                file["pumps"] = json!({ PUMP_NAME: pump_section(text)? });
                file[section][name] = PUMP_NAME.into();
            } else if name == Key::Label.name() {
                file[section][name] = text.as_str().into();
            } else {
                file[section][name] = typed(text);
            }
        }
        Ok(file)
    }
}

/// What tells a case with these `settings` from others, however they were typed.
pub fn identity(settings: &[Setting]) -> Json {
    let telling = |own: &&Setting| own.key != Key::Label && !is_default(own.key, &own.value);
    settings.iter().filter(telling).map(|own| (own.key.name(), text(own.key, &own.value))).collect()
}

/// The size in SI, and the name, of the unit in which the page shows a `typical` value.
pub fn shown_unit(dimension: Option<Dimension>, typical: f64) -> (f64, &'static str) {
    figures::familiar_unit(dimension.map_or("", |own| tables::unit(own).1), typical)
}

/// A bare number is a number in a sweep file.
pub fn typed(text: &str) -> Json {
    text.parse::<serde_json::Number>().map_or_else(|_| text.into(), Json::Number)
}

fn is_default(key: Key, value: &Value) -> bool {
    let declaration = key.declaration();
    let twin = declaration.twin.and_then(|twin| Key::named(twin.0));
    let zero = Value::Number(0.0, None);
    let is_zero_like_its_twin = matches!(value, Value::Number(0.0, _))
        && twin.is_some_and(|twin| twin.default() == Some(&zero));
    (!declaration.is_required && key.default() == Some(value)) || is_zero_like_its_twin
}

fn text(key: Key, value: &Value) -> String {
    match value {
        Value::Number(number, dimension) => with_unit(*number, shown_unit(*dimension, *number)),
        Value::Choice(index) => key.choices()[*index].into(),
        Value::Flag(flag) => flag.to_string(),
        Value::Text(text) => text.to_string(),
        Value::Pump(pump) => pump_rows(pump),
    }
}

fn with_unit(number: f64, (size, unit): (f64, &str)) -> String {
    written(number / size, DIGITS, unit)
}

/// To some significant `digits`, with an exponent only where that is shorter. `unit` may be empty.
pub fn written(number: f64, digits: usize, unit: &str) -> String {
    let number = rounded(number, digits);
    let plain = number.to_string();
    let with_exponent = format!("{number:e}");
    let is_plain = (1e-3..1e4).contains(&number) || plain.len() <= with_exponent.len();
    format!("{} {unit}", if is_plain { plain } else { with_exponent }).trim_end().into()
}

pub fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// A line for each step, as in `100 s, 0.3 mL/min`; and a last line, `linear`, if it ramps.
fn pump_rows(pump: &Pump) -> String {
    let greatest = pump.steps.iter().map(|step| step.1).fold(0.0, f64::max);
    let rate_unit = shown_unit(pump.dimension, greatest);
    let time_unit = (1.0, if pump.is_in_seconds { "s" } else { "" });
    let row = |&(time, rate): &(f64, f64)| {
        format!("{}, {}", with_unit(time, time_unit), with_unit(rate, rate_unit))
    };
    let kind = pump.ramps.then(|| Pump::INTERPOLATIONS[1].to_owned());
    pump.steps.iter().map(row).chain(kind).collect::<Vec<_>>().join("\n")
}

fn pump_section(rows: &str) -> Result<Json> {
    let mut times = Vec::new();
    let mut rates = Vec::new();
    let mut interpolation = Pump::INTERPOLATIONS[0];
    for row in rows.lines().filter(|row| !row.trim().is_empty()) {
        if Pump::INTERPOLATIONS.contains(&row.trim()) {
            interpolation = row.trim();
            continue;
        }
        let cells: Vec<&str> = row.trim().split([',', '\t']).map(str::trim).collect();
        let [time, rate] = cells[..] else {
            return Err(bad_input!(
                "`pump`: each line has a time and the rate from then on, as in \"100 s, 0.3 mL/min\", but one is \"{}\"",
                printable(row)
            ));
        };
        times.push(typed(time));
        rates.push(typed(rate));
    }
    let is_bare = |rate: &Json| rate.as_f64().is_some_and(|rate| rate != 0.0);
    if let Some(bare) =
        rates.iter().find(|rate| is_bare(rate)).filter(|_| rates.iter().any(Json::is_string))
    {
        return Err(bad_input!("`pump`: the rate {bare} has no unit, but others have one"));
    }
    Ok(json!({ "time": times, "rate": rates, "interpolation": interpolation }))
}
