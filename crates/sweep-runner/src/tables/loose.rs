//! The columns of a small table that is made whole, and has no row per case.

use super::column::field;
use super::metadata::{Metadata, with_metadata};
use super::row::{Row, Subject};
use super::{Table, inputs};
use crate::Sweep;
use crate::case::{Case, Outcome};
use anyhow::Result;
use arrow_array::{Array, ArrayRef, Float64Array, RecordBatch, StringArray};
use arrow_schema::{Field, Schema};
use std::sync::Arc;

pub type Loose = (Field, ArrayRef);

pub fn column(name: &str, unit: &str, meaning: &str, array: impl Array + 'static) -> Loose {
    (field(name, array.data_type().clone(), unit, meaning), Arc::new(array))
}

/// The same column, with the `words` that head it in a table for a paper.
pub fn called(words: &str, (mut field, array): Loose) -> Loose {
    field.metadata_mut().insert(super::labels::WORDS_KEY.into(), words.into());
    (field, array)
}

/// With no `unit`, they are in the one that their row names.
pub fn numbers(
    name: &str,
    unit: Option<&str>,
    meaning: &str,
    values: impl Iterator<Item = impl Into<Option<f64>>>,
) -> Loose {
    column(name, unit.unwrap_or("none"), meaning, values.map(Into::into).collect::<Float64Array>())
}

pub fn texts<'a>(
    name: &str,
    meaning: &str,
    values: impl Iterator<Item = impl Into<Option<&'a str>>>,
) -> Loose {
    column(name, "none", meaning, values.map(Into::into).collect::<StringArray>())
}

/// The column of each key that varies in `sweep`, with a row for each of `cases`.
pub fn keys<'a>(sweep: &Sweep, cases: impl Iterator<Item = &'a Case>) -> Vec<Loose> {
    // The columns of keys need no solution.
    let outcome = Outcome::Failed { cause: String::new(), time: None };
    let subjects: Vec<Subject> = cases.map(|case| Subject::new(case, &outcome)).collect();
    let rows: Vec<Row> = subjects.iter().map(|subject| Row::of_state(subject, None)).collect();
    let columns = sweep.varied.iter().map(|&(key, dimension)| inputs::column(key, dimension));
    columns.map(|column| (column.field(), column.array(&rows))).collect()
}

pub fn batch(
    columns: Vec<Loose>,
    table: Table,
    metadata: &Metadata,
    sweep: &Sweep,
) -> Result<RecordBatch> {
    let (fields, arrays): (Vec<Field>, Vec<ArrayRef>) = columns.into_iter().unzip();
    Ok(RecordBatch::try_new(
        with_metadata(Arc::new(Schema::new(fields)), metadata, table, sweep),
        arrays,
    )?)
}
