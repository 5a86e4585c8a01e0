//! Typed, canonical values.

use super::declaration::{Bounds, Kind};
use super::keys::Key;
use super::source::{InputError, Span};
use super::tree::Node;
use crate::case::Value;
use crate::names;
use scalings::units::{self, Dimension, Quantity, UnitError};
use std::sync::Arc;

/// In `t_cm`.
pub const TIME_LIMITS: (f64, f64) = (1e-30, 1e30);

/// A key, its value, and where that was given.
#[derive(Clone, Debug)]
pub struct Setting {
    pub key: Key,
    pub value: Value,
    pub span: Span,
    pub aside: Option<Arc<Aside>>,
}

/// What a value's unit showed, beyond the value.
#[derive(Debug)]
pub struct Aside {
    /// How it was read, if the user should know.
    pub remark: Option<String>,
    /// The power of the seconds in a consistency.
    pub flow_index: Option<f64>,
}

impl Setting {
    pub fn read(key: Key, node: &Node) -> Result<Self, InputError> {
        Self::parse(key, node.as_word(key.name())?, node.span)
    }

    pub fn parse(key: Key, text: &str, span: Span) -> Result<Self, InputError> {
        let (mut remarks, mut flow_index) = (Vec::new(), None);
        let value = match key.kind() {
            Kind::Number(bounds) => number(text, bounds).map(|value| Value::Number(value, None)),
            Kind::Count(least, most) => {
                count(text, least, most).map(|value| Value::Number(value as f64, None))
            }
            Kind::Quantity(dimensions, bounds) => quantity(text, dimensions, bounds, &mut remarks)
                .map(|mut quantity| {
                    flow_index = quantity.flow_index;
                    if key == Key::Consistency && quantity.dimension == Dimension::Viscosity {
                        (quantity.dimension, flow_index) = (Dimension::Consistency, Some(1.0));
                    }
                    Value::Number(quantity.si, Some(quantity.dimension))
                }),
            Kind::Moment => Moment::parse(text, false, &mut remarks).map(|moment| match moment {
                Moment::Scaled(time) => Value::Number(time, None),
                Moment::Seconds(time) => Value::Number(time, Some(Dimension::Time)),
            }),
            Kind::Choice(choices) => names::find(text, &choices()).map(Value::Choice),
            Kind::Flag => flag(text).map(Value::Flag),
            Kind::Text => Ok(Value::Text(text.into())),
        };
        let remark = remarks.pop().map(|remark| format!("`{}`: {remark}", key.name()));
        let aside = (remark.is_some() || flow_index.is_some())
            .then(|| Arc::new(Aside { remark, flow_index }));
        value
            .map(|value| Self { key, value, span, aside })
            .map_err(|cause| span.error(format!("`{}`: {cause}", key.name())))
    }
}

/// A time, in the solver's unit or with one of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    Scaled(f64),
    Seconds(f64),
}

impl Moment {
    pub fn parse(text: &str, may_be_zero: bool, remarks: &mut Vec<String>) -> Result<Self, String> {
        let bounds = Bounds::Between(if may_be_zero { 0.0 } else { TIME_LIMITS.0 }, TIME_LIMITS.1);
        match units::parse(text) {
            Err(UnitError::NoUnit | UnitError::NoNumber) => number(text, bounds).map(Self::Scaled),
            _ => quantity(text, &[Dimension::Time], bounds, remarks)
                .map(|quantity| Self::Seconds(quantity.si)),
        }
    }

    /// In the solver's unit of time, which is `unit` seconds.
    pub fn scaled(self, unit: f64) -> f64 {
        match self {
            Self::Scaled(time) => time,
            Self::Seconds(time) => time / unit,
        }
    }

    pub fn to_json(self) -> serde_json::Value {
        match self {
            Self::Scaled(time) => time.into(),
            Self::Seconds(time) => format!("{time:e} s").into(),
        }
    }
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

/// A quantity of one of `dimensions`. `remarks` hears if its unit could be read otherwise.
pub fn quantity(
    text: &str,
    dimensions: &[Dimension],
    bounds: Bounds,
    remarks: &mut Vec<String>,
) -> Result<Quantity, String> {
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
            let lower = unit.to_lowercase();
            if lower.starts_with("mpsi") {
                remarks.push("Mpsi is read as a million psi; for a thousand, write ksi".into());
            } else if was_guessed {
                remarks.extend(in_si().map(|factor| {
                    format!("the letter case of {} is wrong; it is read as {factor}", quoted(unit))
                }));
            } else if unit.starts_with("Mm") || unit == "Ms" {
                remarks.push(format!("in {}, M is mega: milli is m", quoted(unit)));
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
