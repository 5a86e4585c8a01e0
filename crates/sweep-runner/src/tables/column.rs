//! A column is declared once: its name, type, unit and meaning give the schema, the values and
//! the documentation, and its label serves every figure.

use super::row::Row;
use arrow_array::types::Int64Type;
use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int64Array, ListArray, StringArray};
use arrow_schema::{DataType, Field};
use figures::Label;
use std::sync::Arc;

pub struct Column {
    pub name: String,
    pub unit: &'static str,
    pub meaning: String,
    /// A column in SI needs none, if it has a twin in the cohesive scaling: it takes the words of that.
    pub label: Label,
    data_type: DataType,
    fill: Box<Fill>,
}

type Fill = dyn Fn(&[Row]) -> ArrayRef + Send + Sync;

impl Column {
    /// A value that is not finite becomes null.
    pub fn number(
        name: &str,
        unit: &'static str,
        meaning: &str,
        value: impl Fn(&Row) -> Option<f64> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, unit, meaning, DataType::Float64, move |rows| {
            Arc::new(
                rows.iter()
                    .map(|row| value(row).filter(|value| value.is_finite()))
                    .collect::<Float64Array>(),
            )
        })
    }

    /// A number in the cohesive scaling: null for a case that has none.
    pub fn scaled(
        name: &str,
        unit: &'static str,
        meaning: &str,
        value: impl Fn(&Row) -> Option<f64> + Send + Sync + 'static,
    ) -> Self {
        Self::number(name, unit, meaning, move |row| {
            value(row).filter(|_| row.case().has_cohesive_scale())
        })
    }

    pub fn integer(
        name: &str,
        meaning: &str,
        value: impl Fn(&Row) -> Option<u64> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, "1", meaning, DataType::Int64, move |rows| {
            Arc::new(
                rows.iter().map(|row| value(row).map(|value| value as i64)).collect::<Int64Array>(),
            )
        })
    }

    /// An empty list becomes null.
    pub fn integers(
        name: &str,
        meaning: &str,
        values: impl for<'a> Fn(&Row<'a>) -> &'a [u32] + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, "none", meaning, DataType::new_list(DataType::Int64, true), move |rows| {
            let list = |row| {
                Some(values(row))
                    .filter(|list| !list.is_empty())
                    .map(|list| list.iter().map(|&value| Some(value.into())))
            };
            Arc::new(ListArray::from_iter_primitive::<Int64Type, _, _>(rows.iter().map(list)))
        })
    }

    pub fn flag(
        name: &str,
        meaning: &str,
        value: impl Fn(&Row) -> Option<bool> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, "none", meaning, DataType::Boolean, move |rows| {
            Arc::new(rows.iter().map(&value).collect::<BooleanArray>())
        })
    }

    pub fn text(
        name: &str,
        meaning: &str,
        value: impl for<'a> Fn(&Row<'a>) -> Option<&'a str> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, "none", meaning, DataType::Utf8, move |rows| {
            Arc::new(rows.iter().map(&value).collect::<StringArray>())
        })
    }

    /// A text that has to be put together for each row.
    pub fn composed(
        name: &str,
        meaning: &str,
        value: impl Fn(&Row) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, "none", meaning, DataType::Utf8, move |rows| {
            Arc::new(rows.iter().map(&value).collect::<StringArray>())
        })
    }

    fn new(
        name: &str,
        unit: &'static str,
        meaning: &str,
        data_type: DataType,
        fill: impl Fn(&[Row]) -> ArrayRef + Send + Sync + 'static,
    ) -> Self {
        let label = Label { unit: unit.into(), ..Label::default() };
        Self {
            name: name.into(),
            unit,
            meaning: meaning.into(),
            label,
            data_type,
            fill: Box::new(fill),
        }
    }

    /// In figures, and in tables for a paper. `_{…}` is a subscript, and the symbol may be empty.
    pub fn called(mut self, words: &str, symbol: &str) -> Self {
        self.label.words = words.into();
        self.label.symbol = symbol.into();
        self
    }

    /// It compares two things, which are equal at this `value`.
    pub fn neutral_at(mut self, value: f64) -> Self {
        self.label.neutral = Some(value);
        self
    }

    pub fn field(&self) -> Field {
        field(&self.name, self.data_type.clone(), self.unit, &self.meaning)
    }

    pub fn array(&self, rows: &[Row]) -> ArrayRef {
        (self.fill)(rows)
    }
}

/// A nullable field that carries its unit and its meaning.
pub fn field(name: &str, data_type: DataType, unit: &str, meaning: &str) -> Field {
    let metadata = [("unit", unit), ("description", meaning)]
        .map(|(key, value)| (key.to_owned(), value.to_owned()));
    Field::new(name, data_type, true).with_metadata(std::collections::HashMap::from(metadata))
}
