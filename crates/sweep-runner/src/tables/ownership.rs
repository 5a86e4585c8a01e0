//! Whose a table's file is, and so whether hfsweep may replace it.

use super::metadata::{CREATOR, FORMAT_KEY};
use super::{Table, checksum};
use crate::error::bad_input;
use crate::files;
use crate::store::{batch_folder, check_format};
use anyhow::Result;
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

/// A table that pyarrow has read and saved again keeps our metadata, but not our name.
fn is_ours(reader: &Reader) -> bool {
    reader.metadata().file_metadata().created_by().is_some_and(|name| name.starts_with(CREATOR))
}

/// Whether there is a table at `path` that hfsweep wrote.
pub fn is_our_table(path: &Path) -> Result<bool> {
    Ok(matches!(look(path)?, Found::Table(reader) if is_ours(&reader)))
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

/// Refuses a folder in which the name of one of `tables` is taken by someone else's file, or by a newer one.
pub fn check_own(folder: &Path, tables: impl IntoIterator<Item = Table>) -> Result<()> {
    for table in tables {
        let path = table.path(folder);
        let is_replaceable = match look(&path)? {
            Found::Nothing => true,
            Found::Table(reader) if is_ours(&reader) => true,
            Found::Table(_) => {
                return Err(bad_input!(
                    "{} was saved again by another program, so it is left alone: move it, or use \
                     another folder",
                    path.display()
                ));
            }
            Found::Damaged => {
                files::metadata(&batch_folder(folder))?.is_some()
                    && b"PAR1".starts_with(&files::head(&path, 4)?.unwrap_or_default())
            }
            Found::Foreign => false,
        };
        if !is_replaceable {
            return Err(files::not_ours(&path));
        }
    }
    Ok(())
}

/// What has the table at `path` written, as the subject of a sentence. That is a command, after
/// moving away any file that the command would refuse to replace.
pub fn remedy(path: &Path) -> String {
    let folder = path.parent().unwrap_or(Path::new(""));
    let table = Table::at(path).unwrap_or(Table::Summary);
    let mut written = table.set().to_vec();
    if !Table::OF_ANALYSIS.contains(&table) && !Table::OF_SWEEP.contains(&table) {
        written.extend(Table::OF_SWEEP);
    }
    let command = if Table::OF_FIT.contains(&table) {
        "`hfsweep fit` with the fit file"
    } else if Table::OF_ANALYSIS.contains(&table) {
        "`hfsweep analyse`"
    } else if batch_folder(folder).is_dir() {
        "`hfsweep collect`"
    } else {
        "`hfsweep run` with the sweep file"
    };
    written.retain(|&table| check_own(folder, [table]).is_err());
    if written.is_empty() {
        return command.into();
    }
    let in_the_way: Vec<String> = written.iter().map(|table| table.file_name()).collect();
    format!("move {} away, and then {command}", in_the_way.join(" and "))
}
