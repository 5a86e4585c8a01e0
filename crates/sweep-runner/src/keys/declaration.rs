//! What is declared about a key. The declarations themselves are in `list`.

use crate::case::{Case, Physical, Value};
use input::value::Bounds;
use scalings::units::Dimension;

#[derive(Clone, Copy)]
pub enum Kind {
    Number(Bounds),
    /// A whole number from the first to the second.
    Count(usize, usize),
    Quantity(&'static [Dimension], Bounds),
    /// A number in `t_cm`, or for a physical case a time with a unit.
    Moment,
    Choice(fn() -> Vec<&'static str>),
    Flag,
    Text,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// For a case in either form.
    Any,
    /// It makes the case a physical one.
    Physical,
    /// `[solver]` may hold it.
    Solver,
}

/// Where the solver takes a key's value.
#[derive(Clone, Copy)]
pub struct Field {
    pub get: fn(&Case) -> Option<Value>,
    pub set: fn(&mut Case, &Value),
}

/// A physical key's dimensionless twin, by name, and the SI value that is 1 of it.
pub type Twin = (&'static str, fn(&Physical) -> f64);

#[derive(Clone, Copy)]
pub struct Declaration {
    pub kind: Kind,
    pub role: Role,
    /// What figures and tables for a paper call it. `_{…}` is a subscript, and the symbol may be empty.
    pub words: &'static str,
    pub symbol: &'static str,
    pub help: &'static str,
    /// A key with a field is part of a case's identity, and has the solver's default.
    pub field: Option<Field>,
    pub twin: Option<Twin>,
    /// The value in SI of a physical key that was not typed, but follows from others.
    pub derived: fn(&Physical, Dimension) -> Option<f64>,
    /// Whether it means anything for a case. If not, its column is null.
    pub applies: fn(&Case) -> bool,
    /// The keys that fix the same thing, so that only one side can be given.
    pub rivals: &'static [&'static str],
    /// Whether it must be typed, so that it has no default to show.
    pub is_required: bool,
}

impl Declaration {
    pub const fn new(
        kind: Kind,
        words: &'static str,
        symbol: &'static str,
        help: &'static str,
    ) -> Self {
        let role = if matches!(kind, Kind::Quantity(..)) { Role::Physical } else { Role::Any };
        Self {
            kind,
            role,
            words,
            symbol,
            help,
            field: None,
            twin: None,
            derived: |_, _| None,
            applies: |_| true,
            rivals: &[],
            is_required: false,
        }
    }

    pub const fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub const fn field(self, field: Field) -> Self {
        Self { field: Some(field), ..self }
    }

    pub const fn twin(self, name: &'static str, unit: fn(&Physical) -> f64) -> Self {
        Self { twin: Some((name, unit)), ..self }
    }

    pub const fn derived(self, derived: fn(&Physical, Dimension) -> Option<f64>) -> Self {
        Self { derived, ..self }
    }

    pub const fn applies(self, applies: fn(&Case) -> bool) -> Self {
        Self { applies, ..self }
    }

    pub const fn rivals(self, rivals: &'static [&'static str]) -> Self {
        Self { rivals, ..self }
    }

    pub const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }
}

/// A type that a [`Field`] can have.
pub trait Stored: Sized {
    fn to_value(&self) -> Option<Value>;
    fn from_value(value: &Value) -> Option<Self>;
}

/// The [`Field`] at a path in a [`Case`], such as `physics.km`.
macro_rules! field {
    ($($path:ident).+) => {
        $crate::keys::declaration::Field {
            get: |case| $crate::keys::declaration::Stored::to_value(&case.$($path).+),
            set: |case, value| {
                if let Some(value) = $crate::keys::declaration::Stored::from_value(value) {
                    case.$($path).+ = value;
                }
            },
        }
    };
}
pub(super) use field;

impl Stored for f64 {
    fn to_value(&self) -> Option<Value> {
        Some(Value::Number(*self, None))
    }

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Number(number, None) = value { Some(*number) } else { None }
    }
}

impl<T: Stored> Stored for Option<T> {
    fn to_value(&self) -> Option<Value> {
        self.as_ref()?.to_value()
    }

    fn from_value(value: &Value) -> Option<Self> {
        T::from_value(value).map(Some)
    }
}

impl Stored for usize {
    fn to_value(&self) -> Option<Value> {
        (*self as f64).to_value()
    }

    fn from_value(value: &Value) -> Option<Self> {
        f64::from_value(value).map(|number| number as usize)
    }
}

impl Stored for bool {
    fn to_value(&self) -> Option<Value> {
        Some(Value::Flag(*self))
    }

    fn from_value(value: &Value) -> Option<Self> {
        Some(*value == Value::Flag(true))
    }
}

/// An enumeration of the solver's, with the name of each variant in files and tables.
pub trait Named: Copy + PartialEq + 'static {
    const NAMES: &'static [(&'static str, Self)];

    fn names() -> Vec<&'static str> {
        Self::NAMES.iter().map(|entry| entry.0).collect()
    }

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|entry| entry.1 == self).expect("every choice has a name").0
    }
}

impl<T: Named> Stored for T {
    fn to_value(&self) -> Option<Value> {
        T::NAMES.iter().position(|entry| entry.1 == *self).map(Value::Choice)
    }

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Choice(index) = value { Some(T::NAMES[*index].1) } else { None }
    }
}
