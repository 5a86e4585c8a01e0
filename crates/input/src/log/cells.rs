//! What a logger's cell holds, judged by its look alone.

use crate::clock;
use crate::decimals::likely_plain;
use crate::heading::{is_unit, is_unset};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Empty,
    Number,
    Clock,
    Date,
    /// A mark that means "no measurement".
    Missing,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        let cell = cell.trim();
        let digits = cell.trim_start_matches(['+', '-', '−', '.', ',']);
        let has_digit = || cell.len() < 80 && cell.contains(|c: char| c.is_ascii_digit());
        let starts_with_digit = digits.starts_with(|c: char| c.is_ascii_digit());
        if cell.is_empty() {
            Self::Empty
        } else if crate::workbook::check_calculated(cell).is_err() {
            Self::Number
        } else if cell.contains(char::REPLACEMENT_CHARACTER) {
            // A value that did not decode is still data, and gets its own message.
            let rest = Self::of(&cell.replace(char::REPLACEMENT_CHARACTER, ""));
            if rest.is_value() { rest } else { Self::Text }
        } else if is_missing(cell) {
            Self::Missing
        } else if !has_digit() {
            Self::Text
        } else if cell.contains(':') && clock::parse(cell).is_ok() {
            Self::Clock
        } else if starts_with_digit && is_number(cell) {
            Self::Number
        } else if clock::parse_date(cell).is_some() {
            Self::Date
        } else if cell.contains(['\t', ';', '|']) || cell.contains("  ") {
            Self::Text
        } else if cell.contains(':') && starts_with_digit {
            // So is a clock that cannot be read.
            Self::Clock
        } else {
            Self::Text
        }
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Clock | Self::Date)
    }
}

/// With either decimal mark, and with a unit or without.
fn is_number(cell: &str) -> bool {
    let cell = scalings::units::plain_number(&likely_plain(cell));
    let unit = cell.trim_start_matches(|c: char| c.is_ascii_digit() || "+-.eE".contains(c));
    cell[..cell.len() - unit.len()].parse::<f64>().is_ok()
        && (unit.is_empty() || is_unit(super::units::absolute(unit.trim()).unwrap_or(unit)))
}

/// Whether a cell is a spreadsheet's error, a row of dashes, or an instrument's word for an overload.
pub fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 22] = [
        "inf",
        "infinity",
        "nat",
        "ind",
        "qnan",
        "nanind",
        "ol",
        "ovl",
        "ovld",
        "over",
        "under",
        "overload",
        "overflow",
        "overrange",
        "underrange",
        "outofrange",
        "burnout",
        "open",
        "err",
        "error",
        "bad",
        "invalid",
    ];
    let rest = cell.trim_start_matches(['+', '-']);
    if rest.starts_with(|c: char| c.is_ascii_digit()) {
        return rest.starts_with("1.#");
    }
    let letters = || rest.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase());
    is_unset(rest)
        || letters().next().is_none()
        || (rest.starts_with('#') && rest.ends_with(['!', '?']) && !rest.contains(' '))
        || WORDS.iter().any(|word| word.chars().eq(letters()))
}
