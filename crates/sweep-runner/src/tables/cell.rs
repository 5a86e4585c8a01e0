//! One value of a table.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;

pub enum Cell<'a> {
    Null,
    Number(f64),
    Integer(i64),
    Flag(bool),
    Text(&'a str),
}

pub fn cell(array: &ArrayRef, row: usize) -> Cell<'_> {
    match array.data_type() {
        _ if array.is_null(row) => Cell::Null,
        DataType::Float64 => Cell::Number(array.as_primitive::<Float64Type>().value(row)),
        DataType::Int64 => Cell::Integer(array.as_primitive::<Int64Type>().value(row)),
        DataType::Boolean => Cell::Flag(array.as_boolean().value(row)),
        _ => array
            .as_string_opt::<i32>()
            .map_or(Cell::Null, |strings| Cell::Text(strings.value(row))),
    }
}
