//! What keeps a table from being lost, or from passing for another.

use super::metadata::SOLVER_KEY;
use super::origin::{Origin, summary_origin};
use super::ownership::{Found, examine, remedy};
use super::{Selection, Table, checksum};
use crate::case::Case;
use crate::error::bad_input;
use crate::observer::tell;
use crate::store::{Inventory, Manifest};
use crate::{Observer, Sweep, files};
use anyhow::Result;
use arrow_schema::Schema;
use input::words::count;
use std::path::{Path, PathBuf};

/// Whether the tables of `folder` show a manifest that has no checksum to be wrong: it says that it
/// has written them, and they are of another sweep.
pub fn contradict_manifest(folder: &Path) -> Result<bool> {
    let manifest = Manifest::read_if_whole(&Manifest::path(folder))?;
    manifest.map_or(Ok(false), |manifest| contradict(folder, &manifest))
}

fn contradict(folder: &Path, manifest: &Manifest) -> Result<bool> {
    Ok(!manifest.has_checksum()
        && manifest.finished.is_some()
        && summary_origin(folder)?.is_some_and(|origin| !origin.is_of(manifest)))
}

/// The manifest of `folder`, unless it is damaged, or its tables contradict it.
pub fn checked_manifest(folder: &Path) -> Result<Manifest<'static>> {
    let manifest = Manifest::read(folder)?;
    if contradict(folder, &manifest)? {
        return Err(bad_input!(
            "{} is damaged, or was edited, for it does not match the tables: `hfsweep run` with \
             the sweep file restores it",
            Manifest::path(folder).display()
        ));
    }
    Ok(manifest)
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
    let name = path.display();
    let origin = Origin::of(schema);
    if differs_from_receipt(path, schema) == Some(true) {
        tell!(
            observer,
            "warning: {name} has changed since hfsweep wrote it; {} writes it anew",
            remedy(path)
        );
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    let manifest = files::metadata(&Manifest::path(folder))
        .and_then(|found| found.map(|_| checked_manifest(folder)).transpose());
    match manifest {
        Ok(Some(manifest)) if !origin.is_of(&manifest) => tell!(
            observer,
            "warning: {name} is of an earlier sweep or solver than the run last started there; {} \
             brings it up to date",
            remedy(path)
        ),
        Err(error) => {
            tell!(observer, "warning: cannot tell whether {name} is up to date: {error:#}")
        }
        Ok(_) if origin.missing_cases > 0 => tell!(
            observer,
            "warning: {name} lacks {} of its sweep; `hfsweep status` names them",
            count(origin.missing_cases, "case")
        ),
        Ok(_) => {}
    }
}
