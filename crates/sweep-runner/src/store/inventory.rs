//! Which of a sweep's cases the store holds, and where.

use super::batch::{self, BatchWriter, Entry};
use super::{Outcome, batch_folder};
use crate::case::{Case, CaseId};
use crate::observer::tell;
use crate::sweep::Member;
use crate::{Observer, Sweep, files};
use anyhow::{Context, Result, ensure};
use input::words::count;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::File;
use std::path::{Path, PathBuf};

/// The most failed or missing cases that are named.
const MAX_NAMED: usize = 10;

pub struct Inventory {
    store: PathBuf,
    wanted: HashMap<CaseId, usize>,
    verify: bool,
    /// In the order that they were read.
    batches: Vec<PathBuf>,
    /// For each case, its batch and its entry there.
    slots: Vec<Option<(usize, Entry)>>,
    /// Each damaged batch, and the wanted cases lost with it if its index can tell.
    damage: BTreeMap<usize, Option<Vec<usize>>>,
}

/// How many of a sweep's cases are in each state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Stored with a solution.
    pub solved: usize,
    /// Stored with the cause of their failure.
    pub failed: usize,
    /// Not stored.
    pub missing: usize,
    /// Impossible combinations of keys, which are never solved.
    pub invalid: usize,
}

impl Inventory {
    /// Finds the cases, and checks each record against its checksum.
    pub fn scan(folder: &Path, cases: &[Case]) -> Result<Self> {
        Self::scan_some(folder, cases, &(0..cases.len()).collect::<Vec<_>>(), true)
    }

    /// Looks for the cases at `wanted` alone; the others count as missing. Without `verify` it
    /// reads only the indexes, which is enough to show progress.
    pub fn scan_some(
        folder: &Path,
        cases: &[Case],
        wanted: &[usize],
        verify: bool,
    ) -> Result<Self> {
        let mut inventory = Self {
            store: batch_folder(folder),
            wanted: wanted.iter().map(|&index| (cases[index].id, index)).collect(),
            verify,
            batches: Vec::new(),
            slots: vec![None; cases.len()],
            damage: BTreeMap::new(),
        };
        inventory.refresh()?;
        Ok(inventory)
    }

    /// Of every case in the store of `folder`, whatever its sweep.
    pub fn ids(folder: &Path) -> Result<HashSet<CaseId>> {
        let mut ids = HashSet::new();
        for path in Self::scan_some(folder, &[], &[], false)?.batches {
            let Some(file) = files::open(&path)? else { continue };
            ids.extend(
                batch::read_index(&file, &path)?.into_iter().flatten().map(|entry| entry.id),
            );
        }
        Ok(ids)
    }

    /// Takes in the batches that it has not read yet.
    pub fn refresh(&mut self) -> Result<()> {
        // A batch that has gone since the listing was pruned, and what it kept is in a newer one.
        for _ in 0..100 {
            let known: HashSet<&PathBuf> = self.batches.iter().collect();
            let mut paths = files::list(&self.store)?;
            paths.retain(|path| {
                path.extension().is_some_and(|extension| extension == batch::EXTENSION)
                    && !known.contains(path)
            });
            let mut is_whole = true;
            for path in paths.into_iter().rev() {
                is_whole &= self.take_in(&path).with_context(|| files::cannot_read(&path))?;
            }
            if is_whole {
                return Ok(());
            }
        }
        anyhow::bail!("{} keeps changing while it is read; run again", self.store.display())
    }

    /// Returns whether the batch was still there.
    fn take_in(&mut self, path: &Path) -> Result<bool> {
        let Some(file) = files::open(path)? else { return Ok(false) };
        let (number, mut buffer) = (self.batches.len(), Vec::new());
        self.batches.push(path.to_owned());
        let Some(entries) = batch::read_index(&file, path)? else {
            self.damage.insert(number, None);
            return Ok(true);
        };
        for entry in entries {
            let Some(&index) = self.wanted.get(&entry.id) else { continue };
            // The newest record wins, except that a solution always beats a failure.
            if self.slots[index].is_some_and(|(held, other)| {
                (!other.failed, &*self.batches[held]) >= (!entry.failed, path)
            }) {
                continue;
            }
            if !self.verify || entry.read(&file, &mut buffer)? {
                self.slots[index] = Some((number, entry));
            } else {
                self.damage.entry(number).or_default().get_or_insert_default().push(index);
            }
        }
        Ok(true)
    }

    /// Warns of the damage that explains why some of `wanted` are missing. Damage that has been
    /// made good is not mentioned again.
    pub fn report_damage(
        &self,
        mut wanted: impl Iterator<Item = usize>,
        observer: &mut dyn Observer,
    ) {
        if !wanted.any(|index| self.is_missing(index)) {
            return;
        }
        for (&number, lost) in &self.damage {
            let path = self.batches[number].display();
            match lost
                .as_ref()
                .map(|lost| lost.iter().filter(|&&index| self.is_missing(index)).count())
            {
                None => tell!(
                    observer,
                    "warning: {path} is damaged and cannot be read; any cases it held must be \
                     solved again"
                ),
                Some(0) => {}
                Some(lost) => tell!(
                    observer,
                    "warning: {path} is damaged; {} in it must be solved again",
                    count(lost, "case")
                ),
            }
        }
    }

    pub fn is_missing(&self, index: usize) -> bool {
        self.slots[index].is_none()
    }

    pub fn has_failed(&self, index: usize) -> bool {
        self.slots[index].is_some_and(|(_, entry)| entry.failed)
    }

    pub fn needs_solving(&self, index: usize, retry_failed: bool) -> bool {
        self.is_missing(index) || (retry_failed && self.has_failed(index))
    }

    pub fn tally(&self, indices: impl IntoIterator<Item = usize>) -> Tally {
        let mut tally = Tally::default();
        for index in indices {
            match self.slots[index] {
                None => tally.missing += 1,
                Some((_, entry)) if entry.failed => tally.failed += 1,
                Some(_) => tally.solved += 1,
            }
        }
        tally
    }

    /// Of the whole of a `sweep`.
    pub fn tally_of(&self, sweep: &Sweep) -> Tally {
        Tally { invalid: sweep.invalid.len(), ..self.tally(0..sweep.cases.len()) }
    }

    /// Lines that name the failed and the missing cases among `share`.
    pub fn shortfalls(&self, sweep: &Sweep, share: &[usize]) -> Result<Vec<String>> {
        let (mut lines, tally) = (Vec::new(), self.tally(share.iter().copied()));
        let rest = |total: usize, kind: &str| {
            (total > MAX_NAMED).then(|| {
                format!("… and {}", count(total - MAX_NAMED, &format!("more {kind} case")))
            })
        };
        for found in self
            .outcomes(share.iter().copied().filter(|&index| self.has_failed(index)).take(MAX_NAMED))
        {
            let (case, outcome) = found.map(|(index, outcome)| (&sweep.cases[index], outcome))?;
            lines.extend(outcome.failure(case).map(|failure| format!("failed: {case}: {failure}")));
        }
        lines.extend(rest(tally.failed, "failed"));
        let missing = share.iter().filter(|&&index| self.is_missing(index)).take(MAX_NAMED);
        lines.extend(missing.map(|&index| format!("missing: {}", sweep.cases[index])));
        lines.extend(rest(tally.missing, "missing"));
        Ok(lines)
    }

    /// Reports on `share` at the end of an operation.
    pub fn conclude(
        &self,
        sweep: &Sweep,
        share: &[usize],
        observer: &mut dyn Observer,
    ) -> Result<Tally> {
        self.shortfalls(sweep, share)?.iter().for_each(|line| observer.message(line));
        let is_whole = share.len() == sweep.cases.len();
        let tally = if is_whole { self.tally_of(sweep) } else { self.tally(share.iter().copied()) };
        tell!(observer, "{tally}");
        Ok(tally)
    }

    /// Adds to `hasher` what tells these records from any others.
    pub fn fingerprint(&self, hasher: &mut blake3::Hasher) {
        let marks = self.slots.iter().flatten().flat_map(|(_, entry)| {
            entry.id.0.to_le_bytes().into_iter().chain(entry.checksum.to_le_bytes())
        });
        hasher.update(&marks.collect::<Vec<u8>>());
    }

    /// The outcome of each of `indices` that the store holds.
    pub fn outcomes(
        &self,
        indices: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = Result<(usize, Outcome)>> {
        const CHANGED: &str = "it changed while being read; run again";
        let (mut open, mut buffer): (Option<(usize, File)>, _) = (None, Vec::new());
        indices.into_iter().filter_map(move |index| {
            let (number, entry) = self.slots[index]?;
            let mut read = || {
                let file = match open.take() {
                    Some((held, file)) if held == number => file,
                    _ => files::open(&self.batches[number])?.context(CHANGED)?,
                };
                ensure!(entry.read(&open.insert((number, file)).1, &mut buffer)?, CHANGED);
                Ok((index, Outcome::decode(&buffer, entry.format_version)?))
            };
            Some(read().with_context(|| files::cannot_read(&self.batches[number])))
        })
    }

    /// What the rows of some `members` of a sweep are made from. The store must hold those that are cases.
    pub fn rows<'a>(
        &self,
        sweep: &'a Sweep,
        members: &[Member],
    ) -> Result<Vec<(&'a Case, Outcome)>> {
        let mut outcomes = self.outcomes(members.iter().filter_map(|member| member.case()));
        sweep.rows(members, |_| Ok(outcomes.next().context("a case is missing from the store")??.1))
    }

    /// Hands the outcome of each of `indices` that the store holds to `take`.
    pub fn visit(&self, indices: &[usize], take: &mut dyn FnMut(usize, &Outcome)) -> Result<()> {
        self.outcomes(indices.iter().copied())
            .try_for_each(|found| found.map(|(index, outcome)| take(index, &outcome)))
    }

    /// Drops every record but those of this inventory, and returns how many were unused. What a batch keeps is
    /// saved in a new one before the old one goes, so a kill at any moment loses nothing.
    pub fn prune(&self, folder: &Path, observer: &mut dyn Observer) -> Result<usize> {
        let (mut dropped, mut buffer) = (0, Vec::new());
        for (number, path) in self.batches.iter().enumerate() {
            ensure!(
                !observer.is_cancelled(),
                "interrupted after dropping {}; no case of the sweep is lost",
                count(dropped, "record")
            );
            let Some(file) = files::open(path)? else { continue };
            let Some(entries) = batch::read_index(&file, path)? else {
                tell!(observer, "warning: {} is damaged, and is left alone", path.display());
                continue;
            };
            let is_used = |entry: &&Entry| {
                self.wanted
                    .get(&entry.id)
                    .is_some_and(|&index| self.slots[index] == Some((number, **entry)))
            };
            let kept: Vec<&Entry> = entries.iter().filter(is_used).collect();
            if kept.len() == entries.len() {
                continue;
            }
            let mut writer = BatchWriter::new(folder, entries[0].format_version);
            for entry in &kept {
                ensure!(
                    entry.read(&file, &mut buffer)?,
                    "{} changed while being read; run again",
                    path.display()
                );
                writer.push(entry.id, entry.failed, &buffer);
            }
            writer.save()?;
            files::remove(path)?;
            // A case of the sweep that has no whole record is lost, not unused.
            let is_lost = |entry: &&Entry| {
                self.wanted.get(&entry.id).is_some_and(|&index| self.is_missing(index))
            };
            let lost = entries.iter().filter(is_lost).count();
            if lost > 0 {
                tell!(
                    observer,
                    "warning: {} was damaged, and the sweep lacks {} that it held; `hfsweep run` solves them again",
                    path.display(),
                    count(lost, "case")
                );
            }
            dropped += entries.len() - kept.len() - lost;
        }
        Ok(dropped)
    }
}

impl Tally {
    /// Whether every possible case is solved.
    pub fn is_complete(&self) -> bool {
        self.failed + self.missing == 0
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { solved, failed, missing, invalid } = self;
        write!(
            f,
            "{}: {solved} done, {failed} failed, {missing} missing",
            count(solved + failed + missing + invalid, "case")
        )?;
        if *invalid > 0 { write!(f, ", {invalid} invalid") } else { Ok(()) }
    }
}
