//! What keeps a table from being lost, or from passing for another.

use super::metadata::{self, MISSING_KEY, SOLVER_KEY, sweep_digest};
use super::read::{Found, look};
use super::write::CREATOR;
use super::{Selection, Table};
use crate::observer::tell;
use crate::store::{Inventory, Manifest, batch_folder};
use crate::words::count;
use crate::{Observer, Sweep, files};
use anyhow::Result;
use arrow_schema::Schema;
use std::path::{Path, PathBuf};

/// Refuses a folder in which a table's name is taken by someone else's file, or by a newer one.
/// Returns the tables that seem to be ours and damaged.
pub fn check_replaceable(folder: &Path) -> Result<Vec<PathBuf>> {
    Table::OF_SWEEP.iter().filter_map(|table| check_own(folder, *table).transpose()).collect()
}

/// The same for one table.
pub fn check_own(folder: &Path, table: Table) -> Result<Option<PathBuf>> {
    let path = table.path(folder);
    match look(&path)? {
        Found::Nothing => Ok(None),
        // A table that pandas has read and saved again keeps our metadata, but not our name.
        Found::Table(reader)
            if reader
                .metadata()
                .file_metadata()
                .created_by()
                .is_some_and(|name| name.starts_with(CREATOR)) =>
        {
            Ok(None)
        }
        Found::Damaged
            if files::metadata(&batch_folder(folder))?.is_some()
                && b"PAR1".starts_with(&files::head(&path, 4)?.unwrap_or_default()) =>
        {
            Ok(Some(path))
        }
        _ => Err(files::not_ours(&path)),
    }
}

/// If the tables hold cases of `sweep` that the store lacks, says so, and how to go on.
pub fn would_lose(folder: &Path, sweep: &Sweep, inventory: &Inventory) -> Result<Option<String>> {
    let missing: Vec<usize> =
        sweep.indices().into_iter().filter(|&index| inventory.is_missing(index)).collect();
    for path in
        Table::OF_SWEEP.map(|table| table.path(folder)).iter().filter(|_| !missing.is_empty())
    {
        let Found::Table(reader) = look(path)? else { continue };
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
        let lost =
            missing.iter().filter(|&&index| held.contains(&cases[index].id.to_string())).count();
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
    match Manifest::read_if_present(path.parent().unwrap_or(Path::new(""))) {
        Ok(Some(manifest))
            if metadata::digest(&manifest.sweep.to_string()) != sweep_digest(schema)
                || manifest.solver_version.to_string() != value(SOLVER_KEY) =>
        {
            tell!(
                observer,
                "warning: {name} is of an earlier sweep or solver than the run last started \
                 there; `hfsweep run` or `hfsweep collect` brings it up to date"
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
