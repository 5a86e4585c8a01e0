//! `DIR/earlier/NAME/`: results that a later run replaced with tables that lack some of their cases,
//! or with another fit.
//!
//! Such a folder has the tables, their manifest, and a [`Record`] of what was put there. It appears
//! whole, by one rename, before any table of `DIR` is replaced. It needs no store.

use super::Table;
use super::cell::{Cell, cell};
use super::origin::{Origin, summary_origin};
use super::ownership::{Found, examine, is_our_table};
use crate::error::bad_input;
use crate::files::Draft;
use crate::observer::tell;
use crate::store::{Manifest, batch_folder};
use crate::{Observer, files};
use anyhow::{Context, Result, bail};
use arrow_array::RecordBatch;
use input::words::count;
use parquet::arrow::ProjectionMask;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

const FOLDER: &str = "earlier";
const RECORD: &str = ".hfsweep-kept.json";
/// A run replaces the manifest when it starts, and the tables when it ends. In between, this file
/// has the manifest of the tables.
const HELD_MANIFEST: &str = ".hfsweep-manifest-of-tables.json";
/// Another try is needed only if another process changes the folder at the same moment.
const MAX_TRIES: usize = 20;

/// The CRC-32 of each file, by name.
type Checksums = BTreeMap<String, u32>;

/// What hfsweep put in an earlier folder, and so all that it may remove from there.
#[derive(Serialize, Deserialize)]
struct Record {
    /// A folder that was renamed has become the user's own.
    name: String,
    cases: usize,
    files: Checksums,
}

/// A folder of earlier results that hfsweep made.
pub struct Earlier {
    pub folder: PathBuf,
    record: Record,
}

/// The `case_id` of each case in some tables, and whether it has results there.
#[derive(Default)]
pub struct Cases(HashMap<String, bool>);

impl Cases {
    pub fn add(&mut self, id: String, is_solved: bool) {
        self.0.insert(id, is_solved);
    }

    /// Adds those of some rows of a summary, a history or profiles.
    pub fn add_rows(&mut self, batch: &RecordBatch) {
        let text = |column: &str, row: usize| match cell(batch.column_by_name(column)?, row) {
            Cell::Text(text) => Some(text),
            _ => None,
        };
        for row in 0..batch.num_rows() {
            if let Some(id) =
                text("case_id", row).filter(|_| text("status", row) != Some("invalid"))
            {
                self.add(id.into(), text("status", row) != Some("failed"));
            }
        }
    }

    /// From the first of the sweep's tables that is whole, so that a lost summary loses no history.
    fn read(folder: &Path) -> Result<Self> {
        let mut cases = Self::default();
        for path in Table::OF_SWEEP.map(|table| table.path(folder)) {
            let Found::Table(reader) = examine(&path)? else { continue };
            let columns = ProjectionMask::columns(reader.parquet_schema(), ["case_id", "status"]);
            for batch in reader.with_projection(columns).build()? {
                cases.add_rows(&batch.with_context(|| files::cannot_read(&path))?);
            }
            break;
        }
        Ok(cases)
    }

    /// How many of these `others` lack, or have only as failures.
    fn lost_in(&self, others: &Self) -> usize {
        let is_lost = |id: &&String| match others.0.get(*id) {
            Some(is_still_solved) => self.0[*id] && !is_still_solved,
            None => true,
        };
        self.0.keys().filter(is_lost).count()
    }
}

/// Call before `next` replaces the manifest of `folder`.
pub fn hold_manifest(folder: &Path, next: &Manifest) -> Result<()> {
    if let Some(origin) = summary_origin(folder)?.filter(|origin| !origin.is_of(next))
        && let Some(manifest) = Manifest::read_if_whole(&Manifest::path(folder))?
        && origin.is_of(&manifest)
    {
        manifest.write(&folder.join(HELD_MANIFEST))?;
    }
    Ok(())
}

/// Call once the tables of `folder` are those of its manifest.
pub fn release_manifest(folder: &Path) -> Result<()> {
    files::remove(&folder.join(HELD_MANIFEST))
}

/// Call before `drafts` replace tables of `folder`. If they lack any case that is there now, or are of
/// another fit, the results are kept as an earlier folder. `new` is `None` if the sweep's tables stay.
pub fn make_way(
    folder: &Path,
    new: Option<&Cases>,
    drafts: &[Draft],
    observer: &mut dyn Observer,
) -> Result<()> {
    let is_another_fit = replaces_a_fit(folder, drafts)?;
    if new.is_none() && !is_another_fit {
        return Ok(());
    }
    for _ in 0..MAX_TRIES {
        let old = Cases::read(folder)?;
        let lost = new.map_or(0, |new| old.lost_in(new));
        let reason = if lost > 0 {
            format!(
                "the new tables lack {} that the old ones had, so those are",
                count(lost, "case")
            )
        } else if is_another_fit {
            "this fit differs from the one before it, so that is".into()
        } else {
            return Ok(());
        };
        let tables = own_tables(folder)?;
        let place = match Earlier::holding(folder, &tables)? {
            Some(earlier) => Some(earlier.folder),
            None => copy(folder, &old, &tables)?,
        };
        let Some(place) = place else { continue };
        tell!(observer, "warning: {reason} kept in {}, until `hfsweep prune`", place.display());
        // These have gone with their sweep, and would pass for those of the new one.
        for table in Table::ALL.into_iter().filter(|table| !Table::OF_SWEEP.contains(table)) {
            if lost > 0 && tables.contains_key(&table.file_name()) {
                files::remove(&table.path(folder))?;
            }
        }
        return Ok(());
    }
    bail!("the tables in {} keep changing while they are copied; run again", folder.display())
}

/// Two fits can have the same best case, and no table of a sweep holds their records.
fn replaces_a_fit(folder: &Path, drafts: &[Draft]) -> Result<bool> {
    for path in Table::OF_FIT.map(|table| table.path(folder)) {
        if let Some(draft) = drafts.iter().find(|draft| draft.destination() == path)
            && matches!(examine(&path)?, Found::Table(_))
            && files::checksum(&path)? != files::checksum(draft.path())?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The tables in `folder` that hfsweep wrote.
fn own_tables(folder: &Path) -> Result<Checksums> {
    let mut tables = Checksums::new();
    for table in Table::ALL {
        let path = table.path(folder);
        if is_our_table(&path)? {
            tables.extend(files::checksum(&path)?.map(|checksum| (table.file_name(), checksum)));
        }
    }
    Ok(tables)
}

/// Makes an earlier folder of `tables`, which have the cases `old`. `None` if another process has
/// replaced them, or kept them, in the meantime.
fn copy(folder: &Path, old: &Cases, tables: &Checksums) -> Result<Option<PathBuf>> {
    let first = Table::ALL.into_iter().find(|table| tables.contains_key(&table.file_name()));
    let Some(first) = first else { return Ok(None) };
    let Some(written) = files::metadata(&first.path(folder))? else { return Ok(None) };
    let parent = folder.join(FOLDER);
    let draft = files::FolderDraft::new(&parent)?;
    for name in tables.keys() {
        draft.add(&folder.join(name))?;
    }
    if own_tables(draft.path())? != *tables || Cases::read(draft.path())?.0 != old.0 {
        return Ok(None);
    }
    let mut record = Record { name: String::new(), cases: old.0.len(), files: tables.clone() };
    let origin = Origin::read(&first.path(draft.path()))?;
    if let Some(manifest) = manifest_of(folder, &origin)? {
        let path = Manifest::path(draft.path());
        manifest.write(&path)?;
        record.files.extend(files::checksum(&path)?.map(|sum| (Manifest::FILE.into(), sum)));
    }
    record.name = free_name(&parent, written.modified()?.try_into()?)?;
    // Another process with the same tables has either finished by now, or will choose the same name.
    if Earlier::holding(folder, tables)?.is_some() {
        return Ok(None);
    }
    files::write(&draft.path().join(RECORD), &[&serde_json::to_vec_pretty(&record)?])?;
    let destination = parent.join(&record.name);
    Ok(draft.publish_unless_taken(&destination)?.then_some(destination))
}

fn manifest_of(folder: &Path, origin: &Origin) -> Result<Option<Manifest<'static>>> {
    for path in [folder.join(HELD_MANIFEST), Manifest::path(folder)] {
        if let Some(manifest) = Manifest::read_if_whole(&path)?
            && origin.is_of(&manifest)
        {
            return Ok(Some(manifest));
        }
    }
    Ok(None)
}

/// With no link in it, and no `.` at its end.
fn real_path(folder: &Path) -> Result<PathBuf> {
    folder.canonicalize().with_context(|| files::cannot_read(folder))
}

/// Such as `2026-03-01T141500Z`, with a number after it if that is taken.
fn free_name(parent: &Path, written: jiff::Timestamp) -> Result<String> {
    let taken = files::list(parent)?;
    let time = written.strftime("%Y-%m-%dT%H%M%SZ").to_string();
    let mut name = time.clone();
    let mut number = 1;
    while taken.contains(&parent.join(&name)) {
        number += 1;
        name = format!("{time}-{number}");
    }
    Ok(name)
}

impl Record {
    /// With a damaged record nothing is known to be ours, so nothing is ever removed.
    fn read(folder: &Path) -> Result<Option<Self>> {
        Ok(files::read(&folder.join(RECORD))?.and_then(|bytes| serde_json::from_slice(&bytes).ok()))
    }
}

impl Earlier {
    /// `None` unless hfsweep made `folder`, and it is still where it was put.
    pub fn at(folder: &Path) -> Result<Option<Self>> {
        let Some(record) = Record::read(folder)? else { return Ok(None) };
        let is_in_place = real_path(folder)?.ends_with(Path::new(FOLDER).join(&record.name));
        Ok(is_in_place.then(|| Self { folder: folder.into(), record }))
    }

    /// How many cases were kept in `folder`, wherever it is now, unless it has since had a run of its own.
    pub fn cases_kept_in(folder: &Path) -> Result<Option<usize>> {
        let has_store = files::metadata(&batch_folder(folder))?.is_some();
        Ok(Record::read(folder)?.filter(|_| !has_store).map(|record| record.cases))
    }

    /// Refuses to let a sweep's tables be written in such a folder, which `prune` would drop.
    pub fn refuse(folder: &Path) -> Result<()> {
        match Self::at(folder)? {
            Some(_) => Err(bad_input!(
                "{} holds earlier results, which stay as they were: `hfsweep show` and `hfsweep \
                 plot` open them. To work on in that folder, move it first",
                folder.display()
            )),
            None => Ok(()),
        }
    }

    /// Those of the results in `folder`, oldest first.
    pub fn all(folder: &Path) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for path in files::list(&folder.join(FOLDER))? {
            if path.is_dir() && !path.is_symlink() {
                all.extend(Self::at(&path)?);
            }
        }
        Ok(all)
    }

    /// One that has these very tables already. So going back and forth between two sweeps, or
    /// running again after a kill, makes no further copy.
    fn holding(folder: &Path, tables: &Checksums) -> Result<Option<Self>> {
        let has_all = |files: &Checksums| {
            tables.iter().all(|(name, checksum)| files.get(name) == Some(checksum))
        };
        for earlier in Self::all(folder)? {
            if has_all(&earlier.record.files) && has_all(&own_tables(&earlier.folder)?) {
                return Ok(Some(earlier));
            }
        }
        Ok(None)
    }

    pub fn case_count(&self) -> usize {
        self.record.cases
    }

    /// Removes what hfsweep put there. A file that was added or edited since stays.
    pub fn prune(&self, observer: &mut dyn Observer) -> Result<()> {
        for path in files::list(&self.folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if let Some(&checksum) = self.record.files.get(&*name)
                && files::checksum(&path)? == Some(checksum)
            {
                files::remove(&path)?;
            }
        }
        files::remove(&self.folder.join(RECORD))?;
        let is_gone = files::remove_if_empty(&real_path(&self.folder)?)?;
        tell!(
            observer,
            "dropped the earlier tables of {} in {}{}",
            count(self.record.cases, "case"),
            self.folder.display(),
            if is_gone { "" } else { "; what was added or edited there is left" }
        );
        Ok(())
    }

    /// The same for all of those in `folder`.
    pub fn prune_all(folder: &Path, observer: &mut dyn Observer) -> Result<()> {
        for earlier in Self::all(folder)? {
            earlier.prune(observer)?;
        }
        files::remove_stale_drafts(&folder.join(FOLDER))?;
        files::remove_if_empty(&folder.join(FOLDER)).map(drop)
    }
}
