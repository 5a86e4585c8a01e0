//! Numbers, counts, flags and quantities, as people type them.

use super::source::InputError;
use super::tree::Node;
use scalings::units::{self, Dimension, Quantity, UnitError};

#[derive(Clone, Copy)]
pub enum Bounds {
    Positive,
    ZeroOrMore,
    Between(f64, f64),
}

impl Bounds {
    pub const ANY: Self = Self::Between(f64::MIN, f64::MAX);
}

/// Reads the single value of the key `name` with `parse`.
pub fn read<T>(
    name: &str,
    node: &Node,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<T, InputError> {
    parse(node.as_word(name)?).map_err(|cause| node.span.error(format!("`{name}`: {cause}")))
}

/// Rounds to 12 digits, so that the last bits of a computed value do not make another case.
/// Going by 15 digits first settles short decimals that lie exactly halfway.
pub fn canonical(value: f64) -> f64 {
    let round =
        |value: f64, decimals: usize| format!("{value:.decimals$e}").parse().unwrap_or(value);
    round(round(value, 14), 11) + 0.0
}

pub fn number(text: &str, bounds: Bounds) -> Result<f64, String> {
    match units::plain_number(text).parse::<f64>() {
        Ok(value) if value.is_finite() => bounded(value, bounds),
        Ok(_) => Err(format!("must be a finite number, not {}", quoted(text))),
        Err(_) if text.contains(',') => Err(format!(
            "{} is not a number: use a decimal point, and brackets around a list",
            quoted(text)
        )),
        Err(_) => Err(format!("expected a number with no unit, found {}", quoted(text))),
    }
}

pub fn count(text: &str, least: usize, most: usize) -> Result<usize, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.fract() == 0.0 && (least as f64..=most as f64).contains(&value) => {
            Ok(value as usize)
        }
        _ => Err(format!(
            "must be a whole number from {least} to the limit of {most}, not {}",
            quoted(text)
        )),
    }
}

pub fn flag(text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" => Ok(true),
        "false" | "no" => Ok(false),
        other if other.parse() == Ok(1.0) || other.parse() == Ok(0.0) => {
            Ok(other.parse() == Ok(1.0))
        }
        _ => Err(format!("expected true or false, found {}", quoted(text))),
    }
}

/// A quantity of one of `dimensions`. `remarks` hears if its unit's letter case was put right.
pub fn quantity(
    text: &str,
    dimensions: &[Dimension],
    bounds: Bounds,
    remarks: &mut Vec<String>,
) -> Result<Quantity, String> {
    crate::encoding::check_decoded(text)?;
    let cause = match units::parse_any_case(text, dimensions, |si| {
        sensible(dimensions[0]).contains(&si.abs())
    }) {
        Ok((mut quantity, was_guessed)) if dimensions.contains(&quantity.dimension) => {
            let unit = units::plain_number(text);
            let unit = unit.trim_start_matches(|c: char| c.is_ascii_digit() || "+-. ".contains(c));
            let unit = unit.strip_prefix(['e', 'E']).map_or(unit, |rest| {
                rest.trim_start_matches(|c: char| c.is_ascii_digit() || "+- ".contains(c))
            });
            let in_si = || {
                let number: f64 =
                    units::plain_number(text).strip_suffix(unit)?.trim().parse().ok()?;
                Some(format!(
                    "{} {}",
                    crate::words::number(quantity.si / number),
                    quantity.dimension.si_unit()
                ))
                .filter(|_| number != 0.0)
            };
            if unit.to_lowercase().starts_with("mpsi") {
                return Err("Mpsi is a thousand psi to some and a million to others: write ksi for a thousand, or MMpsi for a million".into());
            } else if was_guessed {
                remarks.extend(in_si().map(|factor| {
                    format!("the letter case of {} is wrong; it is read as {factor}", quoted(unit))
                }));
            } else if is_mega(unit) {
                return Err(format!(
                    "in {}, M would be mega: write m for milli, or else leave the prefix out",
                    quoted(unit)
                ));
            }
            quantity.si = bounded(quantity.si, bounds)?;
            return Ok(quantity);
        }
        Ok((quantity, _)) => format!(
            "{} has the wrong dimension: it is a {}",
            quoted(text),
            quantity.dimension.name()
        ),
        Err(error @ UnitError::WrongDimension(_)) => error.to_string(),
        Err(error) => format!("in {}, {error}", quoted(text)),
    };
    let wanted: Vec<String> = dimensions
        .iter()
        .map(|wanted| format!("a {} ({})", wanted.name(), wanted.examples()))
        .collect();
    Err(format!("{cause}; expected {}", wanted.join(" or ")))
}

/// `Mm` and `Ms` are slips more often than they are a thousand kilometres or eleven days.
fn is_mega(unit: &str) -> bool {
    unit.split(|c: char| !c.is_ascii_alphabetic()).any(|symbol| ["Mm", "Ms"].contains(&symbol))
}

/// The values in SI that a rock, a fluid or a pump might have, to choose between mPa and MPa.
fn sensible(dimension: Dimension) -> std::ops::Range<f64> {
    match dimension {
        Dimension::Stress => 1e2..1e13,
        Dimension::Length => 1e-9..1e3,
        Dimension::Time => 1e-6..1e8,
        Dimension::Viscosity | Dimension::Consistency => 1e-7..1e5,
        Dimension::Toughness => 1e1..1e9,
        Dimension::EnergyPerArea => 1e-3..1e5,
        Dimension::CompliancePerHeight | Dimension::Compliance => 1e-18..1e-4,
        Dimension::Speed => 1e-9..1e3,
        _ => 1e-16..1.0,
    }
}

fn bounded(value: f64, bounds: Bounds) -> Result<f64, String> {
    let value = canonical(value);
    match bounds {
        Bounds::Positive if value <= 0.0 => Err("must be positive".into()),
        Bounds::ZeroOrMore if value < 0.0 => Err("must not be negative".into()),
        Bounds::Between(least, most) if !(least..=most).contains(&value) => Err(format!(
            "must be from {} to {}",
            crate::words::number(least),
            crate::words::number(most)
        )),
        _ => Ok(value),
    }
}

fn quoted(text: &str) -> String {
    format!("`{}`", crate::words::printable(text).chars().take(60).collect::<String>())
}
