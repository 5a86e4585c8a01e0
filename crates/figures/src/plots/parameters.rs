//! The inputs that tell cases apart, and how to name and group cases by them.

use crate::chart::{Axis, Text, number};
use crate::familiar_unit;
use crate::table::Table;

/// A summary column, as a figure shows it.
#[derive(Clone, PartialEq)]
pub struct Parameter {
    pub column: String,
    /// Empty for text that speaks for itself.
    pub symbol: String,
    /// The name of the unit that it is shown in, and that unit in the column's own.
    pub unit: String,
    pub size: f64,
    /// Whether the sweep spaces it so.
    is_logarithmic: bool,
}

/// Columns whose symbol a table's metadata may not give. The first `FORMAT_1_KEYS` are all that
/// can vary in a table of format 1, which does not say what does.
#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 23] = [
    ("km", "K_{m}"), ("stress_ratio", "σ_{o}/σ_{c}"), ("alpha_e", "α_{e}"), ("alpha_c", "α_{c}"),
    ("roughness_ratio", "w_{R}/w_{c}"), ("tip", ""), ("softening", ""), ("lag_allowed", "lag"), ("engine", ""),
    ("cell_size", "h/L_{coh}"), ("max_cells", "cells"), ("tolerance", "tolerance"), ("small_scale_fraction", "stage III at"),
    ("plane_strain_modulus_pa", "E′"), ("cohesive_strength_pa", "σ_{c}"), ("toughness_pa_sqrt_m", "K_{Ic}"),
    ("confining_stress_pa", "σ_{o}"), ("viscosity_pa_s", "μ"), ("injection_rate_m2_s", "Q"), ("duration_s", "duration"),
    ("sample_size_m", "sample"),
    ("pressurisation_rate_pa_s", "pressurisation rate"), ("notch_ratio", "a_{0}/L_{coh}"),
];
const FORMAT_1_KEYS: usize = 21;

impl Parameter {
    pub fn new(summary: &Table, column: &str) -> Self {
        let declared = declared(summary).into_iter().flatten().find(|key| key.0 == column);
        let is_logarithmic = declared.as_ref().is_some_and(|key| key.2);
        let known = || {
            SYMBOLS
                .iter()
                .find(|known| known.0 == column)
                .map_or(column, |known| known.1)
                .to_owned()
        };
        let values = summary.numbers.get(column).map_or(&[][..], Vec::as_slice);
        let (size, unit) =
            familiar_unit(summary.unit(column), values.iter().copied().fold(0.0, f64::max));
        let unit = unit.replace("t_cm", "t_{cm}").replace("L_coh", "");
        Self {
            column: column.into(),
            symbol: declared.map_or_else(known, |key| key.1),
            unit,
            size,
            is_logarithmic,
        }
    }

    /// By the name that a sweep file has for it.
    pub fn of_key(summary: &Table, key: &str) -> Self {
        let varied = summary
            .metadata
            .get("hfsweep.varied")
            .and_then(|text| serde_json::from_str::<Vec<serde_json::Value>>(text).ok());
        let declared = varied
            .iter()
            .flatten()
            .find(|entry| entry["key"] == key)
            .and_then(|entry| entry["column"].as_str());
        let known = || SYMBOLS.iter().map(|known| known.0).find(|column| column.starts_with(key));
        Self::new(summary, declared.or_else(known).unwrap_or(key))
    }

    pub fn value(&self, summary: &Table, row: usize) -> f64 {
        summary.number(&self.column, row) / self.size
    }

    /// Its values in `rows`, sorted.
    pub fn values(&self, summary: &Table, rows: &[usize]) -> Vec<f64> {
        summary.distinct(&self.column, rows).into_iter().map(|value| value / self.size).collect()
    }

    pub fn label(&self) -> String {
        if self.unit.is_empty() {
            self.symbol.clone()
        } else {
            format!("{} ({})", self.symbol, self.unit)
        }
    }

    /// `K_{m} = 2`, for [`Text::math`].
    pub fn describe(&self, summary: &Table, row: usize) -> String {
        let Self { column, symbol, unit, .. } = self;
        match self.value(summary, row) {
            value if column == "lag_allowed" => {
                if value == 0.0 { "no lag" } else { "with lag" }.to_owned()
            }
            value if column == "alpha_e" && value == 0.0 => "smooth".into(),
            value if column == "alpha_e" => format!("rough, {symbol} = {}", number(value, 4)),
            value if value.is_finite() => {
                format!("{symbol} = {} {unit}", number(value, 4)).trim_end().into()
            }
            _ => summary.text(column, row).replace("lefm", "LEFM").replace(['{', '}'], ""),
        }
    }

    fn varies(&self, summary: &Table, rows: &[usize]) -> bool {
        rows.windows(2).any(|pair| self.compare(summary, pair[0], pair[1]).is_ne())
    }

    pub fn compare(&self, summary: &Table, a: usize, b: usize) -> std::cmp::Ordering {
        let by_number = summary.number(&self.column, a).total_cmp(&summary.number(&self.column, b));
        by_number.then(summary.text(&self.column, a).cmp(summary.text(&self.column, b)))
    }

    /// An axis for some of its sorted `values`: logarithmic if the sweep says so, or they are nearer to that
    /// than to even steps.
    pub fn axis(&self, values: &[f64]) -> Axis {
        let (positive, label) =
            (&values[usize::from(values.first() == Some(&0.0))..], self.label());
        let [low, .., high] = *positive else { return Axis::linear(&label) };
        let middle = 0.5 * (positive[(positive.len() - 1) / 2] + positive[positive.len() / 2]);
        let is_even = high < 8.0 * low || (positive.len() > 2 && middle > 0.35 * (low + high));
        if low <= 0.0 || (is_even && !self.is_logarithmic) {
            return Axis::linear(&label);
        }
        let zero_at = (positive.len() < values.len()).then(|| low / (positive[1] / low).max(3.0));
        Axis { zero_at, ..Axis::log(&label) }
    }
}

/// The column and the symbol of each key that the table says varies, and whether it is spaced logarithmically.
fn declared(summary: &Table) -> Option<Vec<(String, String, bool)>> {
    let varied: serde_json::Value =
        serde_json::from_str(summary.metadata.get("hfsweep.varied")?).ok()?;
    varied
        .as_array()?
        .iter()
        .map(|key| {
            Some((
                key["column"].as_str()?.into(),
                key["symbol"].as_str()?.into(),
                key["logarithmic"] == true,
            ))
        })
        .collect()
}

/// The keys that vary in `rows`.
pub fn keys(summary: &Table, rows: &[usize], is_physical: bool) -> Vec<Parameter> {
    let format_1 = || {
        SYMBOLS[2 * usize::from(is_physical)..FORMAT_1_KEYS]
            .iter()
            .map(|known| known.0.to_owned())
            .collect()
    };
    let columns: Vec<String> =
        declared(summary).map_or_else(format_1, |keys| keys.into_iter().map(|key| key.0).collect());
    varying(
        summary,
        rows,
        &columns
            .iter()
            .filter(|column| *column != "label")
            .map(|column| Parameter::new(summary, column))
            .collect::<Vec<_>>(),
        &[],
    )
}

/// Those of `keys` that take more than one value in `rows`, other than `except`.
pub fn varying(
    summary: &Table,
    rows: &[usize],
    keys: &[Parameter],
    except: &[Parameter],
) -> Vec<Parameter> {
    keys.iter().filter(|key| !except.contains(key) && key.varies(summary, rows)).cloned().collect()
}

/// Cases that agree in some parameters.
#[derive(Clone)]
pub struct Group {
    pub title: Text,
    pub rows: Vec<usize>,
}

/// `rows`, grouped by their values of `parameters`, in increasing order.
pub fn group(summary: &Table, rows: &[usize], parameters: &[Parameter]) -> Vec<Group> {
    let compare = |&a: &usize, &b: &usize| {
        parameters
            .iter()
            .map(|parameter| parameter.compare(summary, a, b))
            .find(|order| order.is_ne())
            .unwrap_or(std::cmp::Ordering::Equal)
    };
    let mut rows = rows.to_vec();
    rows.sort_by(compare);
    let group = |rows: &[usize]| Group {
        title: Text::math(&describe(summary, rows[0], parameters)),
        rows: rows.to_vec(),
    };
    rows.chunk_by(|a, b| compare(a, b).is_eq()).map(group).collect()
}

/// Titles `groups` by what tells them apart, and no more.
pub fn retitle(summary: &Table, groups: &mut [Group], parameters: &[Parameter]) {
    let telling = varying(
        summary,
        &groups.iter().map(|group| group.rows[0]).collect::<Vec<_>>(),
        parameters,
        &[],
    );
    groups
        .iter_mut()
        .for_each(|group| group.title = Text::math(&describe(summary, group.rows[0], &telling)));
}

/// `K_{m} = 2, smooth`.
pub fn describe(summary: &Table, row: usize, parameters: &[Parameter]) -> String {
    parameters
        .iter()
        .map(|parameter| parameter.describe(summary, row))
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(", ")
}
