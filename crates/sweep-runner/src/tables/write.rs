//! From the store to Parquet, a row group at a time so that memory does not grow with the sweep.
//! The bytes depend on the sweep and its results alone, not on threads or shards.

use super::earlier::{self, Cases, Earlier};
use super::metadata::{CREATOR, metadata, with_metadata};
use super::ownership::{check_own, is_our_table};
use super::{Table, checksum};
use crate::files::{self, Draft};
use crate::store::Inventory;
use crate::sweep::Member;
use crate::{Observer, Sweep};
use anyhow::{Context, Result, ensure};
use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use rayon::prelude::*;
use std::fs::File;
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::Arc;

const ROWS_PER_GROUP: usize = 32_768;
/// Each adds to the footer, which a reader loads whole.
const MAX_GROUPS: usize = 2000;
/// A summary row is made from a whole record, so its groups are smaller.
const SUMMARY_ROWS_PER_GROUP: usize = 8192;
/// Each group being encoded holds about 30 MB.
const MAX_THREADS: usize = 4;

/// Brings the sweep's tables up to date. None is replaced until all are written.
pub fn update(
    folder: &Path,
    sweep: &Sweep,
    inventory: &Inventory,
    jobs: usize,
    observer: &mut dyn Observer,
) -> Result<()> {
    if are_current(folder, sweep, inventory)? {
        return Ok(());
    }
    check_own(folder, Table::of(sweep))?;
    let damaged = super::safeguards::damaged(folder, sweep)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.min(MAX_THREADS)).build()?;
    let metadata = metadata(sweep, inventory.tally(0..sweep.cases.len()).missing);
    let draft = |table: &Table| Draft::new(&table.path(folder));
    let mut drafts: Vec<Draft> = Table::OF_SWEEP.iter().map(draft).collect::<Result<_>>()?;
    let mut checksums: Vec<u32> = std::thread::scope(|scope| {
        // The large tables come first, and reach the disk while the summary is encoded.
        let mut syncing = Vec::new();
        for (table, draft) in Table::OF_SWEEP.into_iter().zip(&drafts).rev() {
            let schema = with_metadata(table.schema_for(sweep), &metadata, table, sweep);
            Source { table, sweep, inventory }
                .write(draft.file(), schema, &pool, observer)
                .with_context(|| files::cannot_write(&table.path(folder)))?;
            syncing.push(scope.spawn(|| {
                checksum::seal(draft.path())?;
                draft.sync().and_then(|()| files::checksum(draft.path()))
            }));
        }
        let results = syncing
            .into_iter()
            .rev()
            .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
        results.filter_map(Result::transpose).collect::<Result<_>>()
    })?;
    let contours = Table::Contours.path(folder);
    if sweep.has_contours() {
        let draft = draft_whole(&contours, &[super::contours::batch(sweep, &metadata)?])?;
        draft.sync()?;
        checksums.extend(files::checksum(draft.path())?);
        drafts.push(draft);
    }
    let mut cases = Cases::default();
    for index in sweep.indices().into_iter().filter(|&index| !inventory.is_missing(index)) {
        cases.add(sweep.cases[index].id.to_string(), !inventory.has_failed(index));
    }
    earlier::make_way(folder, Some(&cases), &drafts, observer)?;
    damaged.iter().try_for_each(|path| files::set_aside(path, observer))?;
    drafts.into_iter().try_for_each(Draft::publish)?;
    earlier::release_manifest(folder)?;
    if !sweep.is_refined() && is_our_table(&contours)? {
        // An earlier sweep's lines would pass for this one's.
        files::remove(&contours)?;
    }
    files::write(
        &checksum::receipt_path(folder),
        &[format!("{}{checksums:08x?}\n", fingerprint(sweep, inventory)).as_bytes()],
    )
}

/// Writes tables that are in memory and belong together, so that none ever stands beside one of
/// another run, analysis or fit.
pub fn write_all(
    folder: &Path,
    tables: &[(Table, Vec<RecordBatch>)],
    observer: &mut dyn Observer,
) -> Result<()> {
    check_own(folder, tables.iter().map(|(table, _)| *table))?;
    let mut cases: Option<Cases> = None;
    let mut drafts = Vec::new();
    for (table, batches) in tables {
        if *table == Table::Summary {
            Earlier::refuse(folder)?;
            let cases = cases.insert(Cases::default());
            batches.iter().for_each(|batch| cases.add_rows(batch));
        }
        drafts.push(draft_whole(&table.path(folder), batches)?);
    }
    earlier::make_way(folder, cases.as_ref(), &drafts, observer)?;
    Draft::publish_together(drafts)
}

fn draft_whole(path: &Path, batches: &[RecordBatch]) -> Result<Draft> {
    let schema = batches.first().context("a table needs a batch, for its columns")?.schema();
    // A table that was read has the checksum of the file that it came from.
    let mut metadata = schema.metadata().clone();
    metadata.remove(checksum::KEY);
    let schema = Arc::new(Schema::new_with_metadata(schema.fields().clone(), metadata));
    let draft = Draft::new(path)?;
    let mut writer = ArrowWriter::try_new(draft.file(), schema.clone(), Some(properties(&schema)))?;
    batches
        .iter()
        .try_for_each(|batch| writer.write(batch))
        .and_then(|()| writer.close())
        .with_context(|| files::cannot_write(path))?;
    checksum::seal(draft.path())?;
    Ok(draft)
}

/// Whether the tables are whole, and were made from this sweep and these records.
pub fn are_current(folder: &Path, sweep: &Sweep, inventory: &Inventory) -> Result<bool> {
    let receipt = files::read(&checksum::receipt_path(folder))?.unwrap_or_default();
    let Some(recorded) = receipt.strip_prefix(fingerprint(sweep, inventory).as_bytes()) else {
        return Ok(false);
    };
    let checksums: Vec<u32> = Table::of(sweep)
        .filter_map(|table| files::checksum(&table.path(folder)).transpose())
        .collect::<Result<_>>()?;
    Ok(recorded == format!("{checksums:08x?}\n").as_bytes())
}

fn fingerprint(sweep: &Sweep, inventory: &Inventory) -> String {
    let mut hasher = blake3::Hasher::new();
    hasher.update(format!("{} {}", env!("CARGO_PKG_VERSION"), sweep.resolved).as_bytes());
    for field in Table::OF_SWEEP.iter().flat_map(|table| table.schema().fields().to_vec()) {
        hasher.update(field.name().as_bytes()).update(field.metadata()["description"].as_bytes());
    }
    inventory.fingerprint(&mut hasher);
    hasher.finalize().to_string()
}

/// What a table is made from.
#[derive(Clone, Copy)]
struct Source<'a> {
    table: Table,
    sweep: &'a Sweep,
    inventory: &'a Inventory,
}

impl Source<'_> {
    fn write(
        self,
        file: &File,
        schema: SchemaRef,
        pool: &rayon::ThreadPool,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let (mut writer, factory) =
            ArrowWriter::try_new(file, schema.clone(), Some(properties(&schema)))?
                .into_serialized_writer()?;
        let (outputs, cases) = (&self.sweep.outputs, &self.sweep.cases);
        let cases_per_group = match self.table {
            Table::Summary => Some(SUMMARY_ROWS_PER_GROUP),
            Table::History => {
                outputs.history.then(|| ROWS_PER_GROUP / outputs.history_rows(&cases[0]).max(16))
            }
            _ => ROWS_PER_GROUP.checked_div(100 * outputs.profile_count()),
        };
        let held =
            self.sweep.members((0..cases.len()).filter(|&index| !self.inventory.is_missing(index)));
        let groups: Vec<&[Member]> = cases_per_group
            .iter()
            .flat_map(|&size| held.chunks(size.max(1 + held.len() / MAX_GROUPS)))
            .collect();
        // Each round encodes some groups in parallel, while those of the round before are written.
        let mut encoded: Vec<Vec<ArrowColumnChunk>> = Vec::new();
        for round in groups.chunks(2 * pool.current_num_threads()).chain([&[][..]]) {
            ensure!(!observer.is_cancelled(), "interrupted; the earlier tables are as they were");
            let append = || {
                for chunks in
                    std::mem::take(&mut encoded).into_iter().filter(|chunks| !chunks.is_empty())
                {
                    let mut group = writer.next_row_group()?;
                    chunks
                        .into_iter()
                        .try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
                    group.close()?;
                }
                anyhow::Ok(())
            };
            let (appended, next) = pool.join(append, || {
                round.par_iter().map(|cases| self.encode(cases, &factory)).collect::<Result<_>>()
            });
            appended?;
            encoded = next?;
        }
        writer.close()?;
        Ok(())
    }

    /// One row group; no chunks if it has no rows.
    fn encode(
        self,
        cases: &[Member],
        factory: &ArrowRowGroupWriterFactory,
    ) -> Result<Vec<ArrowColumnChunk>> {
        // The group's index matters only to encryption.
        let (mut writers, mut rows) = (factory.create_column_writers(0)?, 0);
        for cases in cases.chunks(64) {
            let batch = self.table.batch(self.sweep, &self.inventory.rows(self.sweep, cases)?)?;
            rows += batch.num_rows();
            for ((writer, field), array) in
                writers.iter_mut().zip(batch.schema_ref().fields()).zip(batch.columns())
            {
                compute_leaves(field, array)?.iter().try_for_each(|leaf| writer.write(leaf))?;
            }
        }
        Ok(writers
            .into_iter()
            .filter(|_| rows > 0)
            .map(|writer| writer.close())
            .collect::<Result<_, _>>()?)
    }
}

/// The metadata goes in the Arrow schema, where pyarrow looks, and in the file's own keys, where
/// DuckDB and polars do.
fn properties(schema: &Schema) -> WriterProperties {
    let mut metadata: Vec<KeyValue> = schema
        .metadata()
        .iter()
        .map(|(key, value)| KeyValue::new(key.clone(), value.clone()))
        .collect();
    metadata.sort_by(|a, b| a.key.cmp(&b.key));
    metadata.push(checksum::placeholder());
    let mut builder = WriterProperties::builder()
        .set_created_by(format!("{CREATOR} version {}", env!("CARGO_PKG_VERSION")))
        .set_key_value_metadata(Some(metadata))
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    // Computed numbers rarely repeat, so a dictionary of them only costs time.
    for field in schema.fields().iter().filter(|field| field.data_type().is_floating()) {
        builder = builder.set_column_dictionary_enabled(field.name().as_str().into(), false);
    }
    builder.build()
}
