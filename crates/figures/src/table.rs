//! A Parquet table in memory, by column.

use crate::{Label, Labels};
use anyhow::{Context, Result};
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// A null, or a column that the file lacks, reads as NaN or as empty text.
#[derive(Default)]
pub struct Table {
    pub rows: usize,
    pub numbers: BTreeMap<String, Vec<f64>>,
    pub texts: BTreeMap<String, Vec<String>>,
    /// Of the file.
    pub metadata: HashMap<String, String>,
    /// Of its columns, and of those of the tables that go with it. The caller gives them.
    pub labels: Arc<Labels>,
    units: HashMap<String, String>,
    /// The rows of each case, which lie together.
    cases: HashMap<String, Range<usize>>,
}

/// Keeps every `stride`-th row of each case, its last, and those at some increasing `times` of the column `clock`.
#[derive(Clone, Copy)]
pub struct Thinning<'a> {
    pub stride: usize,
    pub clock: &'a str,
    pub times: &'a [f64],
}

impl Thinning<'_> {
    fn keeps(&self, time: f64) -> bool {
        let next = self.times.partition_point(|&own| own < time * (1.0 - 1e-9));
        self.times.get(next).is_some_and(|&own| own <= time * (1.0 + 1e-9))
    }
}

impl Table {
    /// Reads `columns` of the rows of `cases`; `None` stands for all.
    pub fn read(
        path: &Path,
        columns: Option<&[&str]>,
        cases: Option<&HashSet<&str>>,
    ) -> Result<Self> {
        Self::read_thinned(path, columns, cases, Thinning { stride: 1, clock: "", times: &[] })
    }

    /// As [`Self::read`], with only some of each case's rows.
    pub fn read_thinned(
        path: &Path,
        columns: Option<&[&str]>,
        cases: Option<&HashSet<&str>>,
        thinning: Thinning,
    ) -> Result<Self> {
        let read = || {
            let builder = ParquetRecordBatchReaderBuilder::try_new(std::fs::File::open(path)?)?;
            let wanted = |name: &str| {
                name == "case_id" || columns.is_none_or(|columns| columns.contains(&name))
            };
            let indices = builder
                .schema()
                .fields()
                .iter()
                .enumerate()
                .filter(|(_, field)| wanted(field.name()))
                .map(|(index, _)| index);
            let projection = ProjectionMask::roots(builder.parquet_schema(), indices);
            let unit = |field: &arrow_schema::FieldRef| {
                Some((field.name().clone(), field.metadata().get("unit")?.clone()))
            };
            let (metadata, units) = (
                builder.schema().metadata().clone(),
                builder.schema().fields().iter().filter_map(unit).collect(),
            );
            let mut batches =
                builder.with_projection(projection).with_batch_size(8192).build()?.peekable();
            let (mut table, mut position) = (Self { metadata, units, ..Self::default() }, 0);
            while let Some(batch) = batches.next() {
                let batch = batch?;
                let ids = case_ids(&batch);
                let id_at = |row: usize| ids.map_or("", |ids| ids.value(row));
                let following =
                    batches.peek().and_then(|next| case_ids(next.as_ref().ok()?)?.iter().next()?);
                let clock = batch
                    .column_by_name(thinning.clock)
                    .and_then(|own| own.as_primitive_opt::<Float64Type>());
                let is_needed =
                    |row: usize| clock.is_some_and(|clock| thinning.keeps(clock.value(row)));
                let mut kept = Vec::new();
                for row in 0..batch.num_rows() {
                    let id = id_at(row);
                    let is_last = Some(id)
                        != if row + 1 < batch.num_rows() {
                            Some(id_at(row + 1))
                        } else {
                            following
                        };
                    if (is_last || position % thinning.stride == 0 || is_needed(row))
                        && cases.is_none_or(|cases| cases.contains(id))
                    {
                        table.cases.entry(id.to_owned()).or_insert(table.rows..table.rows).end += 1;
                        table.rows += 1;
                        kept.push(row);
                    }
                    position = if is_last { 0 } else { position + 1 };
                }
                for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
                    table.append(field.name(), array, &kept);
                }
            }
            anyhow::Ok(table)
        };
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    /// Of rows in memory.
    pub fn of_batch(batch: &arrow_array::RecordBatch) -> Self {
        let rows: Vec<usize> = (0..batch.num_rows()).collect();
        let mut table = Self { rows: rows.len(), ..Self::default() };
        for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            table.append(field.name(), array, &rows);
            table.units.extend(
                field.metadata().get("unit").map(|unit| (field.name().clone(), unit.clone())),
            );
        }
        for row in rows {
            table.cases.entry(table.text("case_id", row).into()).or_insert(row..row).end += 1;
        }
        table
    }

    fn append(&mut self, name: &str, array: &ArrayRef, rows: &[usize]) {
        if let Some(strings) = array.as_string_opt::<i32>() {
            let text = |&row: &usize| {
                if strings.is_null(row) { String::new() } else { strings.value(row).to_owned() }
            };
            return self.texts.entry(name.into()).or_default().extend(rows.iter().map(text));
        }
        let number = |&row: &usize| match array.data_type() {
            _ if array.is_null(row) => f64::NAN,
            DataType::Float64 => array.as_primitive::<Float64Type>().value(row),
            DataType::Int64 => array.as_primitive::<Int64Type>().value(row) as f64,
            DataType::Boolean => f64::from(array.as_boolean().value(row)),
            _ => f64::NAN,
        };
        self.numbers.entry(name.into()).or_default().extend(rows.iter().map(number));
    }

    pub fn number(&self, column: &str, row: usize) -> f64 {
        self.numbers.get(column).map_or(f64::NAN, |values| values[row])
    }

    pub fn text(&self, column: &str, row: usize) -> &str {
        self.texts.get(column).map_or("", |values| &values[row])
    }

    pub fn unit(&self, column: &str) -> &str {
        self.units.get(column).map_or("1", String::as_str)
    }

    pub fn label(&self, column: &str) -> Label {
        self.labels
            .get(column)
            .cloned()
            .unwrap_or_else(|| Label::from_name(column, self.unit(column)))
    }

    pub fn rows_of(&self, case_id: &str) -> Range<usize> {
        self.cases.get(case_id).cloned().unwrap_or(0..0)
    }

    /// The pairs of two columns in `rows`, where both have a value.
    pub fn points(
        &self,
        rows: impl IntoIterator<Item = usize>,
        x: &str,
        y: &str,
    ) -> Vec<(f64, f64)> {
        rows.into_iter()
            .map(|row| (self.number(x, row), self.number(y, row)))
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .collect()
    }

    /// The values that a column takes in `rows`, sorted.
    pub fn distinct(&self, column: &str, rows: &[usize]) -> Vec<f64> {
        let mut values: Vec<f64> = rows
            .iter()
            .map(|&row| self.number(column, row))
            .filter(|value| value.is_finite())
            .collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    /// The columns of numbers, but for those that the file's statistics show to be all null.
    pub fn numeric_fields(path: &Path) -> Result<Vec<arrow_schema::Field>> {
        let builder = ParquetRecordBatchReaderBuilder::try_new(std::fs::File::open(path)?)?;
        let has_values = |name: &str| {
            let chunks = builder.metadata().row_groups().iter().flat_map(|group| group.columns());
            chunks.filter(|chunk| chunk.column_descr().name() == name).any(|chunk| {
                chunk.statistics().and_then(|statistics| statistics.null_count_opt())
                    != Some(chunk.num_values() as u64)
            })
        };
        let fields = builder.schema().fields().iter().map(|field| (**field).clone());
        Ok(fields
            .filter(|field| field.data_type().is_numeric() && has_values(field.name()))
            .collect())
    }

    /// The number of rows in a file, from its footer.
    pub fn count_rows(path: &Path) -> Result<usize> {
        let builder = ParquetRecordBatchReaderBuilder::try_new(std::fs::File::open(path)?)?;
        Ok(builder.metadata().file_metadata().num_rows() as usize)
    }
}

/// The tables of a fit have none.
fn case_ids(batch: &arrow_array::RecordBatch) -> Option<&arrow_array::StringArray> {
    batch.column_by_name("case_id")?.as_string_opt()
}
