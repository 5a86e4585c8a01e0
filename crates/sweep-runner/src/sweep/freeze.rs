//! The resolved sweep: a JSON sweep file in canonical form, with its case list, pumps and overrides
//! folded in and its units in SI. It expands to the same cases. Cluster resources are left out.

use super::definition::{Definition, Product};
use super::refinement::Refinement;
use crate::case::Value;
use crate::keys::Key;
use crate::keys::axis::{Axis, Range};
use crate::keys::distribution::{Distribution, Family};
use crate::keys::setting::Setting;
use serde_json::{Map, Value as Json, json};

pub fn to_json(sweep: &Definition) -> Json {
    let [time, output] = sweep.outputs.to_json();
    let singles = (!sweep.singles.is_empty())
        .then(|| sweep.singles.iter().map(|(_, settings)| table(settings)).collect());
    let sections = [
        (
            "grid",
            match &sweep.grids[..] {
                [] => None,
                [only] => Some(product(only)),
                several => Some(several.iter().map(product).collect()),
            },
        ),
        (
            "refine",
            (!sweep.refinements.is_empty())
                .then(|| sweep.refinements.iter().map(Refinement::to_json).collect()),
        ),
        ("sample", sweep.sample.as_ref().map(product)),
        ("case", singles),
        ("listed", (sweep.listed > 0).then(|| sweep.listed.into())),
        ("cross", sweep.cross.as_ref().map(product)),
        ("time", Some(time)),
        ("solver", Some(table(&sweep.solver))),
        ("output", Some(output)),
        ("pumps", sweep.pumps.to_json()),
        (
            "distributions",
            (!sweep.distributions.is_empty()).then(|| axes(&sweep.distributions).collect()),
        ),
    ];
    sections.into_iter().filter_map(|(name, section)| Some((name, section?))).collect()
}

pub fn table(settings: &[Setting]) -> Json {
    settings
        .iter()
        .map(|setting| (setting.key.name(), value(setting.key, &setting.value)))
        .collect()
}

fn product(product: &Product) -> Json {
    let sobol = product
        .sobol
        .into_iter()
        .flat_map(|sobol| [("count", json!(sobol.count)), ("seed", json!(sobol.seed))]);
    sobol.chain(axes(&product.axes)).collect()
}

fn axes(axes: &[(Key, Axis)]) -> impl Iterator<Item = (&'static str, Json)> {
    let axis = |key: Key, axis: &Axis| match axis {
        Axis::Values(values) => {
            values.iter().map(|setting| value(setting.key, &setting.value)).collect()
        }
        Axis::Steps(ends, count) => range(ends, Some(*count)),
        Axis::Sampled(ends) => range(ends, None),
        Axis::Drawn(own) => distribution(key, own),
    };
    axes.iter().map(move |(key, values)| (key.name(), axis(*key, values)))
}

fn distribution(key: Key, own: &Distribution) -> Json {
    let typed = |number: f64| value(key, &Value::Number(number, own.dimension));
    let parameters = match own.family {
        Family::Normal { mean, sd } => vec![("mean", typed(mean)), ("sd", typed(sd))],
        Family::Lognormal { median, factor } => {
            vec![("median", typed(median)), ("factor", json!(factor))]
        }
        Family::Triangular { mode } => vec![("mode", typed(mode))],
    };
    let ends = ["from", "to"]
        .into_iter()
        .zip(own.ends)
        .filter_map(|(name, end)| Some((name, typed(end?))));
    [("distribution", json!(own.family.name()))].into_iter().chain(parameters).chain(ends).collect()
}

fn range(range: &Range, count: Option<usize>) -> Json {
    let mut table = Map::new();
    for (name, end) in [("from", range.from), ("to", range.to)] {
        table.insert(name.into(), value(range.key, &Value::Number(end, range.dimension)));
    }
    table.extend(count.map(|count| ("count".into(), count.into())));
    table.insert("spacing".into(), if range.logarithmic { "log" } else { "linear" }.into());
    table.into()
}

fn value(key: Key, value: &Value) -> Json {
    match value {
        Value::Number(number, None) => json!(number),
        Value::Number(number, Some(dimension)) => {
            json!(format!("{number:e} {}", dimension.si_unit()))
        }
        Value::Choice(index) => json!(key.choices()[*index]),
        Value::Flag(flag) => json!(flag),
        Value::Text(text) => json!(&**text),
        Value::Pump(pump) => json!(pump.name),
    }
}
