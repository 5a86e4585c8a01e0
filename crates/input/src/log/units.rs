//! The unit of a log's column.

use crate::heading::{Heading, has_word};
use crate::value::{self, Bounds};
use scalings::units::Dimension;

pub const ATMOSPHERE: f64 = 101_325.0;

/// A value in SI is `factor · cell + offset`.
#[derive(Clone)]
pub struct Unit {
    pub text: String,
    pub dimension: Dimension,
    pub factor: f64,
    pub offset: f64,
}

impl Unit {
    /// An absolute pressure becomes a gauge one.
    pub fn parse(
        text: &str,
        dimensions: &[Dimension],
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let in_absolute = absolute(text).filter(|_| dimensions == [Dimension::Stress]);
        let plain = in_absolute.or_else(|| without(text, &["gauge", "(g)", "g"])).unwrap_or(text);
        let one = value::quantity(&format!("1 {plain}"), dimensions, Bounds::ANY, notes)
            .map_err(|cause| cause.replacen("`1 ", "`", 1))?;
        notes.extend(in_absolute.map(|_| {
            format!("`{text}` is an absolute pressure, so one atmosphere is taken off it")
        }));
        let offset = if in_absolute.is_some() { -ATMOSPHERE } else { 0.0 };
        Ok(Self { text: text.into(), dimension: one.dimension, factor: one.si, offset })
    }

    /// From brackets in the heading, a row of units, or the end of the name. `None` if there is none.
    pub fn of(
        heading: &Heading,
        in_row: &Option<String>,
        dimensions: &[Dimension],
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>, String> {
        let written: Vec<&String> = heading.unit.iter().chain(in_row).collect();
        let is_right = |text: &String| Self::parse(text, dimensions, &mut Vec::new()).is_ok();
        // A remark may follow the unit, in its brackets or in its own.
        let may_pass = heading.unit.as_deref().is_none_or(|remark| !has_factor(remark));
        let suffixes = heading.suffixes().map(|suffix| suffix.1).filter(|_| may_pass);
        let before_remark = written.iter().filter_map(|text| {
            let (unit, remark) = text.split_once([',', ';'])?;
            (!has_factor(remark)).then(|| unit.to_owned())
        });
        let found =
            written.iter().copied().cloned().chain(suffixes).chain(before_remark).find(is_right);
        let is_absolute =
            dimensions == [Dimension::Stress] && has_word(&heading.whole, &["abs", "absolute"]);
        let found = found.map(|text| match absolute(&text) {
            None if is_absolute => format!("{text} abs"),
            _ => text,
        });
        found
            .or(written.last().copied().cloned())
            .map(|text| Self::parse(&text, dimensions, notes))
            .transpose()
    }
}

/// Whether a remark holds a factor, such as `x10` or `1e3`, and so must not be passed over.
fn has_factor(remark: &str) -> bool {
    remark.split([',', ';']).map(str::trim).any(|part| {
        let number = part.trim_start_matches(['x', 'X', '×', '*', '/', ' ']);
        let is_marked = number.len() < part.len();
        let scales = |factor: f64| factor != 1.0 && (is_marked || factor.log10().fract() == 0.0);
        number.starts_with("10^") || number.parse().is_ok_and(scales)
    })
}

/// The unit in `psia`, `bar(a)` or `psi absolute`.
pub fn absolute(text: &str) -> Option<&str> {
    without(text, &["absolute", "(abs)", "abs", "(a)", "a"])
}

/// The unit of pressure that comes before one of `marks`.
fn without<'a>(text: &'a str, marks: &[&str]) -> Option<&'a str> {
    marks.iter().find_map(|mark| {
        let (unit, end) = text.split_at_checked(text.len().checked_sub(mark.len())?)?;
        let unit = unit.trim_end_matches([' ', '-', '_', '/', ',']);
        let is_pressure =
            ["pa", "psi", "bar"].iter().any(|name| unit.to_lowercase().ends_with(name));
        (end.eq_ignore_ascii_case(mark) && is_pressure).then_some(unit)
    })
}
