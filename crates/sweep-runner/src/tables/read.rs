//! Opening a table.

use super::metadata::FORMAT_KEY;
use crate::error::bad_input;
use crate::files;
use crate::store::check_format;
use anyhow::{Context, Result};
use arrow_array::RecordBatch;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::errors::ParquetError;
use std::fs::File;
use std::path::Path;

pub type Reader = ParquetRecordBatchReaderBuilder<File>;

/// What is at a table's path.
pub enum Found {
    Nothing,
    /// Not valid Parquet.
    Damaged,
    /// Parquet with no format version of ours.
    Foreign,
    Table(Box<Reader>),
}

/// A newer format, or a file that cannot be read, is an error.
pub fn look(path: &Path) -> Result<Found> {
    let Some(file) = files::open(path)? else { return Ok(Found::Nothing) };
    let is_the_systems = |error: &std::io::Error| error.raw_os_error().is_some();
    let reader = match Reader::try_new(file) {
        Ok(reader) => reader,
        Err(ParquetError::External(error)) if error.downcast_ref().is_some_and(is_the_systems) => {
            return Err(anyhow::anyhow!(error).context(files::cannot_read(path)));
        }
        Err(_) => return Ok(Found::Damaged),
    };
    match reader.schema().metadata().get(FORMAT_KEY).and_then(|version| version.parse().ok()) {
        Some(version) => check_format(version, path).map(|()| Found::Table(Box::new(reader))),
        None => Ok(Found::Foreign),
    }
}

/// Opens a table in a format that this release knows.
pub fn open(path: &Path) -> Result<Reader> {
    let is_of_fit = super::Table::OF_FIT
        .iter()
        .any(|table| path.file_stem().is_some_and(|stem| stem == table.name()));
    let writer = if is_of_fit { "`hfsweep fit`" } else { "`hfsweep run` or `hfsweep collect`" };
    match look(path)? {
        Found::Table(reader) => Ok(*reader),
        Found::Nothing => Err(bad_input!("{} does not exist: {writer} writes it", path.display())),
        Found::Damaged => Err(bad_input!(
            "{} is damaged, or is not Parquet: {writer} writes it anew",
            path.display()
        )),
        Found::Foreign => Err(bad_input!("{} is not a table of hfsweep's", path.display())),
    }
}

/// All of a table, in at least one batch, each with the file's metadata.
pub fn whole(path: &Path) -> Result<Vec<RecordBatch>> {
    let reader = open(path)?;
    let schema = reader.schema().clone();
    let batches =
        reader.with_batch_size(1 << 16).build()?.map(|batch| batch?.with_schema(schema.clone()));
    let batches: Vec<RecordBatch> =
        batches.collect::<Result<_, _>>().with_context(|| files::cannot_read(path))?;
    Ok(if batches.is_empty() { vec![RecordBatch::new_empty(schema)] } else { batches })
}
