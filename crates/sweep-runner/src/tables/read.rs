//! Opening a table.

use super::checksum;
use super::metadata::{CREATOR, FORMAT_KEY};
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
    // Arrow panics on some damaged schemas.
    let reader = match std::panic::catch_unwind(|| Reader::try_new(file)) {
        Ok(Ok(reader)) => reader,
        Ok(Err(ParquetError::External(error)))
            if error.downcast_ref().is_some_and(is_the_systems) =>
        {
            return Err(anyhow::anyhow!(error).context(files::cannot_read(path)));
        }
        _ => return Ok(Found::Damaged),
    };
    match reader.schema().metadata().get(FORMAT_KEY).and_then(|version| version.parse().ok()) {
        Some(version) => check_format(version, path).map(|()| Found::Table(Box::new(reader))),
        None => Ok(Found::Foreign),
    }
}

/// A table that pandas has read and saved again keeps our metadata, but not our name.
pub fn is_ours(reader: &Reader) -> bool {
    reader.metadata().file_metadata().created_by().is_some_and(|name| name.starts_with(CREATOR))
}

/// As [`look`], but a table of ours that fails its checksum is damaged too. This reads all of it.
pub fn examine(path: &Path) -> Result<Found> {
    Ok(match look(path)? {
        Found::Table(reader) if is_ours(&reader) && checksum::is_intact(path)? == Some(false) => {
            Found::Damaged
        }
        found => found,
    })
}

/// The commands that write the table at `path`.
pub fn writer_of(path: &Path) -> &'static str {
    let is_named = |table: &super::Table| path.file_stem().is_some_and(|stem| stem == table.name());
    if super::Table::OF_FIT.iter().any(is_named) {
        "`hfsweep fit` with the fit file"
    } else if super::Table::OF_ANALYSIS.iter().any(is_named) {
        "`hfsweep analyse`"
    } else {
        "`hfsweep run` or `hfsweep collect`"
    }
}

/// Opens a whole table in a format that this release knows.
pub fn open(path: &Path) -> Result<Reader> {
    accept(examine(path)?, path)
}

/// The same with no checksum, for a table that has passed it, or whose rows are not wanted.
pub fn peek(path: &Path) -> Result<Reader> {
    accept(look(path)?, path)
}

fn accept(found: Found, path: &Path) -> Result<Reader> {
    let writer = writer_of(path);
    match found {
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
    // The checksum is of the file, and would be untrue of any copy of its rows.
    let mut schema = (**reader.schema()).clone();
    schema.metadata.remove(super::checksum::KEY);
    let schema = std::sync::Arc::new(schema);
    let batches = reader
        .with_batch_size(1 << 16)
        .build()?
        .map(|batch| RecordBatch::try_new(schema.clone(), batch?.columns().to_vec()));
    let batches: Vec<RecordBatch> =
        batches.collect::<Result<_, _>>().with_context(|| files::cannot_read(path))?;
    Ok(if batches.is_empty() { vec![RecordBatch::new_empty(schema)] } else { batches })
}
