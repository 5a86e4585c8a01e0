//! Opening a table.

use super::ownership::{Found, Reader, examine, look, remedy};
use crate::error::bad_input;
use crate::files;
use anyhow::{Context, Result};
use arrow_array::RecordBatch;
use std::path::Path;

/// Opens a whole table in a format that this release knows.
pub fn open(path: &Path) -> Result<Reader> {
    accept(examine(path)?, path)
}

/// The same with no checksum, for a table that has passed it, or whose rows are not wanted.
pub fn peek(path: &Path) -> Result<Reader> {
    accept(look(path)?, path)
}

fn accept(found: Found, path: &Path) -> Result<Reader> {
    match found {
        Found::Table(reader) => Ok(*reader),
        Found::Nothing => {
            Err(bad_input!("{} does not exist: {} writes it", path.display(), remedy(path)))
        }
        Found::Damaged => Err(bad_input!(
            "{} is damaged, or is not Parquet: {} writes it anew",
            path.display(),
            remedy(path)
        )),
        Found::Foreign => Err(bad_input!(
            "{} is not a table of hfsweep's, or has lost its metadata: {} writes it anew",
            path.display(),
            remedy(path)
        )),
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
