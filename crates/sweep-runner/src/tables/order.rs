//! Rows in the order of a column.

use super::cell::{Cell, cell};
use super::view::find_column;
use anyhow::Result;
use arrow_array::{Array, RecordBatch, UInt64Array};
use arrow_schema::Schema;
use std::cmp::Ordering;

pub struct Order {
    pub column: String,
    is_descending: bool,
}

impl Order {
    /// From `COLUMN`, or `-COLUMN` for the greatest first. The error is a message.
    pub fn read(text: &str, schema: &Schema) -> Result<Self, String> {
        let name = text.trim().strip_prefix('-');
        let column = find_column(schema, name.unwrap_or(text))?;
        Ok(Self { column, is_descending: name.is_some() })
    }

    /// A null comes last, either way.
    fn compare(&self, batch: &RecordBatch, a: usize, b: usize) -> Ordering {
        let array = &batch[&*self.column];
        if array.is_null(a) || array.is_null(b) {
            return array.is_null(a).cmp(&array.is_null(b));
        }
        let ascending = match (cell(array, a), cell(array, b)) {
            (Cell::Number(a), Cell::Number(b)) => a.total_cmp(&b),
            (Cell::Integer(a), Cell::Integer(b)) => a.cmp(&b),
            (Cell::Integers(a), Cell::Integers(b)) => a.cmp(b),
            (Cell::Flag(a), Cell::Flag(b)) => a.cmp(&b),
            (Cell::Text(a), Cell::Text(b)) => a.cmp(b),
            _ => Ordering::Equal,
        };
        if self.is_descending { ascending.reverse() } else { ascending }
    }
}

/// The rows of `batch` by each of `orders` in turn. Equal ones stay as they were.
pub fn sorted_rows(batch: &RecordBatch, orders: &[Order]) -> Vec<usize> {
    let mut rows: Vec<usize> = (0..batch.num_rows()).collect();
    rows.sort_by(|&a, &b| {
        let mut results = orders.iter().map(|order| order.compare(batch, a, b));
        results.find(|result| result.is_ne()).unwrap_or(Ordering::Equal)
    });
    rows
}

pub fn take_rows(batch: &RecordBatch, rows: &[usize]) -> Result<RecordBatch> {
    let indices: UInt64Array = rows.iter().map(|&row| row as u64).collect();
    Ok(arrow_select::take::take_record_batch(batch, &indices)?)
}
