//! What keeps a table from being lost, or from passing for another.

use super::metadata::{self, MISSING_KEY, SOLVER_KEY, sweep_digest};
use super::read::{Found, examine, is_ours, look, peek, writer_of};
use super::{Selection, Table, checksum};
use crate::case::Case;
use crate::observer::tell;
use crate::store::{Inventory, Manifest, batch_folder};
use crate::{Observer, Sweep, files};
use anyhow::Result;
use arrow_schema::Schema;
use input::words::count;
use std::path::{Path, PathBuf};

/// Refuses a folder in which a table's name is taken by someone else's file, or by a newer one.
pub fn check_replaceable(folder: &Path, sweep: &Sweep) -> Result<()> {
    Table::of(sweep).try_for_each(|table| check_own(folder, table))
}

/// The same for one table.
pub fn check_own(folder: &Path, table: Table) -> Result<()> {
    let path = table.path(folder);
    let is_replaceable = match look(&path)? {
        Found::Nothing => true,
        Found::Table(reader) => is_ours(&reader),
        Found::Damaged => {
            files::metadata(&batch_folder(folder))?.is_some()
                && b"PAR1".starts_with(&files::head(&path, 4)?.unwrap_or_default())
        }
        Found::Foreign => false,
    };
    if is_replaceable { Ok(()) } else { Err(files::not_ours(&path)) }
}

/// Whether `folder` has `table`, made from the same sweep as its summary.
pub fn is_current(folder: &Path, table: Table) -> Result<bool> {
    // An analysis is also out of date once the same sweep has more cases, or another solver's.
    let keys =
        if Table::OF_ANALYSIS.contains(&table) { &[SOLVER_KEY, MISSING_KEY][..] } else { &[] };
    let source = |table: Table| {
        let schema = peek(&table.path(folder))?.schema().clone();
        let values: Vec<String> = keys
            .iter()
            .map(|&key| schema.metadata().get(key).cloned().unwrap_or("0".into()))
            .collect();
        anyhow::Ok((sweep_digest(&schema), values))
    };
    Ok(files::metadata(&table.path(folder))?.is_some() && source(table)? == source(Table::Summary)?)
}

/// The sweep's tables that are damaged.
pub fn damaged(folder: &Path, sweep: &Sweep) -> Result<Vec<PathBuf>> {
    let mut damaged = Vec::new();
    for path in Table::of(sweep).map(|table| table.path(folder)) {
        damaged.extend(matches!(examine(&path)?, Found::Damaged).then_some(path));
    }
    Ok(damaged)
}

/// Whether a table from before tables had checksums differs from the one in its folder's receipt.
fn differs_from_receipt(path: &Path, schema: &Schema) -> Option<bool> {
    let folder = path.parent().filter(|_| !schema.metadata().contains_key(checksum::KEY))?;
    Table::OF_SWEEP.iter().find(|table| table.path(folder) == path)?;
    let receipt = String::from_utf8(files::read(&checksum::receipt_path(folder)).ok()??).ok()?;
    Some(!receipt.split_once('[')?.1.contains(&format!("{:08x}", files::checksum(path).ok()??)))
}

/// If the tables hold cases of `sweep` that the store lacks, says so, and how to go on.
pub fn would_lose(folder: &Path, sweep: &Sweep, inventory: &Inventory) -> Result<Option<String>> {
    let missing: Vec<usize> =
        sweep.indices().into_iter().filter(|&index| inventory.is_missing(index)).collect();
    for path in
        Table::OF_SWEEP.map(|table| table.path(folder)).iter().filter(|_| !missing.is_empty())
    {
        let Found::Table(reader) = examine(path)? else { continue };
        // Another solver version gave the same cases other identities.
        let version =
            reader.schema().metadata().get(SOLVER_KEY).and_then(|version| version.parse().ok());
        let earlier = version
            .filter(|&version| version != sweep.solver_version)
            .map(|version| Sweep::thaw(&sweep.resolved, version))
            .transpose()?;
        let (cases, held) = (
            &earlier.as_ref().unwrap_or(sweep).cases,
            Selection::new(path, &[])?.case_ids(&mut ())?,
        );
        let is_held = |case: &Case| held.contains(&case.id.to_string());
        let lost = missing.iter().filter(|&&index| cases.get(index).is_some_and(is_held)).count();

        if lost > 0 {
            return Ok(Some(format!(
                "{} holds {} that the store lacks, so the tables are left as they are. `hfsweep \
                 run` or `hfsweep submit` with the sweep file solves them again; to write tables \
                 without them, move the .parquet files away first",
                path.display(),
                count(lost, "case")
            )));
        }
    }
    Ok(None)
}

/// Warns if the table at `path` is not of the sweep that its folder holds now, or lacks some of it.
pub fn warn_if_stale(path: &Path, schema: &Schema, observer: &mut dyn Observer) {
    let (value, name) =
        (|key: &str| schema.metadata().get(key).cloned().unwrap_or_default(), path.display());
    if differs_from_receipt(path, schema) == Some(true) {
        tell!(
            observer,
            "warning: {name} has changed since it was written, and may be damaged; `hfsweep collect` writes it anew"
        );
    }
    match Manifest::read_if_present(path.parent().unwrap_or(Path::new(""))) {
        Ok(Some(manifest))
            if metadata::digest(&manifest.sweep.to_string()) != sweep_digest(schema)
                || manifest.solver_version.to_string() != value(SOLVER_KEY) =>
        {
            tell!(
                observer,
                "warning: {name} is of an earlier sweep or solver than the run last started \
                 there; {} brings it up to date",
                writer_of(path)
            );
        }
        Err(error) => {
            tell!(observer, "warning: cannot tell whether {name} is up to date: {error:#}")
        }
        Ok(_) => {
            if let Ok(missing @ 1..) = value(MISSING_KEY).parse() {
                tell!(
                    observer,
                    "warning: {name} lacks {} of its sweep; `hfsweep status` names them",
                    count(missing, "case")
                );
            }
        }
    }
}
