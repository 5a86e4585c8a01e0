//! The unit of a log's column.

use crate::heading::{Heading, has_word};
use crate::value::{self, Bounds};
use scalings::units::Dimension;

pub const ATMOSPHERE: f64 = 101_325.0;
const ABSOLUTE: [&str; 2] = ["abs", "absolute"];
const BRACKETS: [char; 4] = ['(', ')', '[', ']'];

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

    /// One that the user gave, which may be a multiple such as `0.1 MPa`.
    pub fn stated(
        text: &str,
        dimensions: &[Dimension],
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let multiple = text
            .trim()
            .split_once(' ')
            .and_then(|(number, unit)| Some((value::number(number, Bounds::Positive).ok()?, unit)));
        let (factor, unit) = multiple.unwrap_or((1.0, text));
        let unit = Self::parse(unit, dimensions, notes)?;
        Ok(Self { text: text.into(), factor: factor * unit.factor, ..unit })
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
        let suffixes = heading.suffixes().map(|suffix| suffix.1);
        // A remark may follow the unit.
        let before_remark = written.iter().filter_map(|text| Some(text.split_once([',', ';'])?.0));
        let in_name = heading.name.split(BRACKETS).skip(1).step_by(2);
        let others = before_remark.chain(in_name).map(String::from);
        let found = written.iter().copied().cloned().chain(suffixes).chain(others).find(is_right);
        let is_absolute = dimensions == [Dimension::Stress] && says_absolute(heading);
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

/// Whether the name has the word, or a remark is that word alone.
fn says_absolute(heading: &Heading) -> bool {
    let mut parts = heading.whole.split(|c| BRACKETS.contains(&c) || ",;".contains(c));
    let is_word =
        |part: &str| ABSOLUTE.contains(&part.trim_matches([' ', '.']).to_lowercase().as_str());
    parts.next().is_some_and(|name| has_word(name, &ABSOLUTE)) || parts.any(is_word)
}

/// Why a `heading` may mean other values than the `unit` that was found for it gives.
pub fn doubt(heading: &Heading, unit: Option<&Unit>) -> Option<&'static str> {
    let is_gauge =
        unit.is_some_and(|unit| unit.dimension == Dimension::Stress && unit.offset == 0.0);
    if has_factor(heading, unit.is_some()) {
        Some(
            "its heading seems to hold a factor, which could multiply or divide. A unit can be a multiple, such as \"0.1 MPa\"",
        )
    } else if is_gauge && has_word(&heading.whole, &ABSOLUTE) {
        Some(
            "its heading leaves open whether it is absolute. An absolute unit is written as \"psia\" or \"MPa abs\"",
        )
    } else {
        None
    }
}

/// As in `x10`, `10x`, `/100`, `(1e3)` or `(thousands)`; or if it has no plain unit, `(0.1 psi)`.
fn has_factor(heading: &Heading, has_unit: bool) -> bool {
    const SIGNS: [char; 4] = ['x', '×', '*', '/'];
    const WORDS: [&str; 7] =
        ["times", "tens", "hundreds", "thousands", "tenths", "hundredths", "thousandths"];
    let is_power = |text: &str| {
        let power = text.parse().map_or(0.0, f64::log10);
        text.starts_with("10^") || (power != 0.0 && power.fract() == 0.0)
    };
    let is_digit = |c: char| c.is_ascii_digit() || ".^e-".contains(c);
    let whole = heading.whole.to_lowercase();
    let is_signed_power = |(at, sign): (usize, &str)| {
        let before = &whole[..at];
        let after = &whole[at + sign.len()..];
        let is_in_word =
            before.ends_with(char::is_alphabetic) || after.starts_with(char::is_alphabetic);
        let left = before.trim_end().rsplit(|c| !is_digit(c)).next().filter(|_| sign != "/");
        let right = after.trim_start().split(|c| !is_digit(c)).next();
        !(sign == "x" && is_in_word) && left.into_iter().chain(right).any(is_power)
    };
    let remark = heading.unit.as_deref().unwrap_or_default();
    whole.match_indices(SIGNS).any(is_signed_power)
        || remark.split([',', ';']).map(str::trim).any(is_power)
        || (!has_unit && remark.starts_with(|c: char| c.is_ascii_digit()))
        || (has_word(&heading.whole, &WORDS) && !has_word(&heading.name, &["times"]))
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
