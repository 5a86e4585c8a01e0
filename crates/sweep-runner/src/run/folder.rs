//! What can be done with a results folder alone, by the sweep in its manifest.

use super::RunOptions;
use crate::observer::tell;
use crate::refine::Refined;
use crate::store::{Inventory, Manifest};
use crate::tables::{self, Earlier};
use crate::{Error, Observer, Tally};
use anyhow::{Result, anyhow, bail};
use input::words::count;
use std::path::Path;

/// Writes the tables of `folder` from whatever its store holds. It refuses if they would lose
/// cases of the same sweep that they have now. Of `options`, only `jobs` applies.
pub fn collect(
    folder: &Path,
    options: &RunOptions,
    observer: &mut dyn Observer,
) -> Result<Tally, Error> {
    Earlier::refuse(folder)?;
    let manifest = tables::checked_manifest(folder)?;
    let refined = manifest.sweep()?.as_stored(folder)?;
    let sweep = &refined.sweep;
    let inventory = Inventory::scan(folder, &sweep.cases)?;
    inventory.report_damage(0..sweep.cases.len(), observer);
    if let Some(loss) = tables::would_lose(folder, sweep, &inventory)? {
        return Err(anyhow!("{loss}").into());
    }
    tables::update(folder, sweep, &inventory, options.threads(), observer)?;
    manifest.finish(folder)?;
    refined.notes.iter().chain(&refined.progress()).for_each(|note| observer.message(note));
    tell!(observer, "tables in {}", folder.display());
    Ok(inventory.conclude(sweep, &sweep.indices(), observer)?)
}

/// What to prune.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PruneOptions {
    /// Prune the store alone, and leave the results under `earlier`.
    pub keep_earlier: bool,
}

/// Drops the stored cases that the sweep of `folder` does not use, and its earlier results. Given
/// one folder of those, it drops only that.
pub fn prune(
    folder: &Path,
    options: &PruneOptions,
    observer: &mut dyn Observer,
) -> Result<(), Error> {
    if let Some(earlier) = Earlier::at(folder)? {
        if options.keep_earlier {
            tell!(
                observer,
                "{} holds only earlier results, so nothing is dropped",
                folder.display()
            );
            return Ok(());
        }
        return Ok(earlier.prune(observer)?);
    }
    let dropped = prune_store(folder, observer)?;
    tell!(observer, "dropped {} that the sweep does not use", count(dropped, "stored case"));
    if !options.keep_earlier {
        Earlier::prune_all(folder, observer)?;
    }
    Ok(())
}

/// Returns how many records were dropped.
fn prune_store(folder: &Path, observer: &mut dyn Observer) -> Result<usize> {
    let manifest = tables::checked_manifest(folder)?;
    let has_complete_tables = tables::summary_origin(folder)?
        .is_some_and(|origin| origin.is_of(&manifest) && origin.missing_cases == 0);
    if !manifest.has_checksum() && !has_complete_tables {
        bail!(
            "{} is of an older release, and has neither a checksum nor complete tables to confirm \
             it, so nothing is dropped: finish the sweep with `hfsweep run`",
            Manifest::path(folder).display()
        );
    }
    let Refined { sweep, open_round, .. } = manifest.sweep()?.as_stored(folder)?;
    if let Some(round) = open_round {
        bail!(
            "refinement is in round {round}, and later rounds may use any stored case, so nothing \
             is dropped: finish it with `hfsweep run`"
        );
    }
    Inventory::scan(folder, &sweep.cases)?.prune(folder, observer)
}
