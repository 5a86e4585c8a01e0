//! A key with its typed, canonical value.

use super::Key;
use super::declaration::Kind;
use crate::case::{Case, Value};
use input::names;
use input::source::{InputError, Span};
use input::tree::Node;
use input::value::{Bounds, count, flag, number, quantity};
use scalings::units::{self, Dimension, UnitError};
use solver_core::{Solution, State};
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
    pub fn number(&self) -> Option<f64> {
        if let Value::Number(number, _) = self.value { Some(number) } else { None }
    }

    pub fn dimension(&self) -> Option<Dimension> {
        if let Value::Number(_, dimension) = self.value { dimension } else { None }
    }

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
            Kind::Quantity(dimensions, bounds) => {
                quantity(&with_plain_unit(key, text), dimensions, bounds, &mut remarks).map(
                    |mut quantity| {
                        flow_index = quantity.flow_index;
                        if key == Key::Consistency && quantity.dimension == Dimension::Viscosity {
                            (quantity.dimension, flow_index) = (Dimension::Consistency, Some(1.0));
                        }
                        Value::Number(quantity.si, Some(quantity.dimension))
                    },
                )
            }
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

/// `Mpsi` is ambiguous for a stress. But no rock has a modulus of a few thousand psi, so there it is a million.
fn with_plain_unit(key: Key, text: &str) -> String {
    let is_modulus = matches!(key, Key::PlaneStrainModulus | Key::YoungsModulus);
    match text.trim_end().strip_suffix("Mpsi") {
        Some(number) if is_modulus && !number.ends_with('M') => format!("{number}MMpsi"),
        _ => text.to_owned(),
    }
}

/// A time, in the solver's unit or with one of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    Scaled(f64),
    Seconds(f64),
}

/// Whether a row at one time is a row at the other.
pub fn is_same_time(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() < 2e-9
}

/// The row of a history at `time`.
pub fn state_at(solution: &Solution, time: f64) -> Option<&State> {
    solution.history.iter().find(|row| is_same_time(row.time, time))
}

impl std::fmt::Display for Moment {
    /// As it can be typed.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let time = input::value::canonical(self.scaled(1.0));
        let unit = if self.in_seconds().is_some() { "s" } else { "" };
        if (1e-3..1e4).contains(&time) {
            write!(f, "{time}{unit}")
        } else {
            write!(f, "{time:e}{unit}")
        }
    }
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

    /// In the solver's unit of time for `case`. `None` if that has no seconds, or no `t_cm`.
    pub fn of_case(self, case: &Case) -> Option<f64> {
        match self {
            Self::Scaled(time) => case.has_cohesive_scale().then_some(time),
            Self::Seconds(time) => Some(time / case.physical.as_ref()?.units.time),
        }
    }

    pub fn in_t_cm(self) -> Option<f64> {
        if let Self::Scaled(time) = self { Some(time) } else { None }
    }

    pub fn in_seconds(self) -> Option<f64> {
        if let Self::Seconds(time) = self { Some(time) } else { None }
    }

    /// The history's column that it is a value of, and that value.
    pub fn in_history(self) -> (&'static str, f64) {
        (if self.in_seconds().is_some() { "time_s" } else { "time" }, self.scaled(1.0))
    }

    pub fn to_json(self) -> serde_json::Value {
        match self {
            Self::Scaled(time) => time.into(),
            Self::Seconds(time) => format!("{time:e} s").into(),
        }
    }
}
