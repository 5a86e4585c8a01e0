//! One value of a table.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use input::words;
use serde_json::Value;

pub enum Cell<'a> {
    Null,
    Number(f64),
    Integer(i64),
    Flag(bool),
    Text(&'a str),
    Integers(&'a [i64]),
}

pub fn cell(array: &ArrayRef, row: usize) -> Cell<'_> {
    match array.data_type() {
        _ if array.is_null(row) => Cell::Null,
        DataType::Float64 => Cell::Number(array.as_primitive::<Float64Type>().value(row)),
        DataType::Int64 => Cell::Integer(array.as_primitive::<Int64Type>().value(row)),
        DataType::List(item) if *item.data_type() == DataType::Int64 => {
            let lists = array.as_list::<i32>();
            let [start, end] = [row, row + 1].map(|row| lists.value_offsets()[row] as usize);
            Cell::Integers(&lists.values().as_primitive::<Int64Type>().values()[start..end])
        }
        DataType::Boolean => Cell::Flag(array.as_boolean().value(row)),
        _ => array
            .as_string_opt::<i32>()
            .map_or(Cell::Null, |strings| Cell::Text(strings.value(row))),
    }
}

impl Cell<'_> {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(value) => Some(value),
            Self::Integer(value) => Some(value as f64),
            _ => None,
        }
    }

    pub fn json(&self) -> Value {
        match *self {
            Self::Null => Value::Null,
            Self::Number(value) => value.into(),
            Self::Integer(value) => value.into(),
            Self::Flag(value) => value.into(),
            Self::Text(value) => value.into(),
            Self::Integers(values) => values.into(),
        }
    }

    pub fn text(&self) -> String {
        self.text_to(words::DIGITS)
    }

    /// With a number to this many significant `digits`.
    pub fn text_to(&self, digits: usize) -> String {
        match *self {
            Self::Null => "-".into(),
            Self::Number(value) => words::number_to(value, digits),
            Self::Text(value) => words::printable(value),
            _ => self.json().to_string(),
        }
    }
}
