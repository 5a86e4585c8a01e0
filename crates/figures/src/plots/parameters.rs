//! The inputs that tell cases apart, and how to name and group cases by them.

use crate::chart::{Axis, Text, digits_apart, looks_logarithmic, number, subscripted};
use crate::table::Table;
use crate::{Label, familiar_unit};

/// A summary column, as a figure shows it.
#[derive(Clone, PartialEq)]
pub struct Parameter {
    pub column: String,
    label: Label,
    /// The name of the unit that it is shown in, and that unit in the column's own.
    pub unit: String,
    pub size: f64,
    /// Its greatest value.
    typical: f64,
    /// As many as tell its values apart.
    digits: usize,
    /// Whether the sweep spaces it so.
    is_logarithmic: bool,
}

/// All that can vary in a table of format 1, which does not say what does.
const FORMAT_1_KEYS: &str = "km stress_ratio alpha_e alpha_c roughness_ratio tip softening lag_allowed \
    engine cell_size max_cells tolerance small_scale_fraction plane_strain_modulus_pa cohesive_strength_pa \
    toughness_pa_sqrt_m confining_stress_pa viscosity_pa_s injection_rate_m2_s duration_s sample_size_m";

impl Parameter {
    pub fn new(summary: &Table, column: &str) -> Self {
        let label = summary.label(column);
        let own =
            (0..summary.rows).filter(|&row| summary.number("refinement_depth", row) as u8 == 0);
        let values: Vec<f64> = own.map(|row| summary.number(column, row)).collect();
        let typical = values.iter().copied().fold(0.0, f64::max);
        let (size, unit) = familiar_unit(&label.unit, typical);
        // A symbol such as `h/L_coh` has its unit already.
        let unit =
            Some(subscripted(unit)).filter(|unit| !label.symbol.ends_with(&format!("/{unit}")));
        Self {
            column: column.into(),
            unit: unit.unwrap_or_default(),
            size,
            typical,
            digits: digits_apart(values),
            is_logarithmic: declared(summary).iter().flatten().any(|key| key.0 == column && key.1),
            label,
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
        Self::new(summary, declared.unwrap_or(key))
    }

    pub fn value(&self, summary: &Table, row: usize) -> f64 {
        summary.number(&self.column, row)
    }

    /// Its values in `rows`, sorted.
    pub fn values(&self, summary: &Table, rows: &[usize]) -> Vec<f64> {
        summary.distinct(&self.column, rows)
    }

    /// Its symbol; or its words, if it has none.
    pub fn short_name(&self) -> String {
        let Label { words, symbol, .. } = &self.label;
        let (capital, rest) = words.split_at_checked(1).unwrap_or_default();
        if symbol.is_empty() { capital.to_lowercase() + rest } else { symbol.clone() }
    }

    /// Its words and its symbol, with no unit.
    pub fn name(&self) -> String {
        Label { unit: String::new(), ..self.label.clone() }.text()
    }

    /// `K_{m} = 2`, for [`Text::math`].
    pub fn describe(&self, summary: &Table, row: usize) -> String {
        let value = self.value(summary, row);
        if value.is_finite() {
            return self.describe_value(value);
        }
        match summary.text(&self.column, row) {
            "lefm" => "LEFM".into(),
            "plane-strain" => "plane strain".into(),
            text => text.replace(['{', '}'], ""),
        }
    }

    pub fn describe_value(&self, value: f64) -> String {
        let equation = format!(
            "{} = {} {}",
            self.short_name(),
            number(value / self.size, self.digits),
            self.unit
        );
        match &*self.column {
            "alpha_e" if value == 0.0 => "smooth".into(),
            "alpha_e" => format!("rough, {}", equation.trim_end()),
            // A flag has no unit, not even 1.
            _ if self.label.unit == "none" => {
                format!("{} {}", if value == 0.0 { "no" } else { "with" }, self.short_name())
            }
            _ => equation.trim_end().into(),
        }
    }

    pub fn has_value(&self, summary: &Table, row: usize) -> bool {
        !self.value(summary, row).is_nan() || !summary.text(&self.column, row).is_empty()
    }

    /// Whether two cases have the same value, but for the round-off of one that is derived.
    pub fn agrees(&self, summary: &Table, a: usize, b: usize) -> bool {
        let [one, other] = [a, b].map(|row| self.value(summary, row));
        (one - other).abs() <= 1e-11 * one.abs() || self.compare(summary, a, b).is_eq()
    }

    pub fn varies(&self, summary: &Table, rows: &[usize]) -> bool {
        rows.windows(2).any(|pair| !self.agrees(summary, pair[0], pair[1]))
    }

    pub fn compare(&self, summary: &Table, a: usize, b: usize) -> std::cmp::Ordering {
        let by_number = summary.number(&self.column, a).total_cmp(&summary.number(&self.column, b));
        by_number.then(summary.text(&self.column, a).cmp(summary.text(&self.column, b)))
    }

    /// An axis for some of its sorted `values`, with a share `margin` more at each end. It is logarithmic
    /// if the sweep says so, or they look so.
    pub fn axis(&self, values: &[f64], margin: f64) -> Axis {
        let is_positive = values.first().is_some_and(|&least| least > 0.0);
        self.axis_of(
            values,
            (self.is_logarithmic && is_positive) || looks_logarithmic(values),
            margin,
        )
    }

    pub fn axis_of(&self, values: &[f64], is_logarithmic: bool, margin: f64) -> Axis {
        self.label.axis(is_logarithmic, self.typical).of_key(values, margin)
    }
}

pub fn is_physical(summary: &Table, row: usize) -> bool {
    summary.number("plane_strain_modulus_pa", row).is_finite()
}

/// The column of each key that the table says varies, and whether it is spaced logarithmically.
fn declared(summary: &Table) -> Option<Vec<(String, bool)>> {
    let varied: Vec<serde_json::Value> =
        serde_json::from_str(summary.metadata.get("hfsweep.varied")?).ok()?;
    varied
        .iter()
        .map(|key| Some((key["column"].as_str()?.into(), key["logarithmic"] == true)))
        .collect()
}

/// The keys that vary in `rows`.
pub fn keys(summary: &Table, rows: &[usize], is_physical: bool) -> Vec<Parameter> {
    // In a physical sweep, Km and σo/σc only follow from its keys.
    let format_1 =
        || FORMAT_1_KEYS.split(' ').skip(2 * usize::from(is_physical)).map(Into::into).collect();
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
