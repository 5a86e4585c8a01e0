//! What can be done with a sweep and its results folder.

mod disk;
mod folder;
pub mod shard;
pub mod workers;

use crate::case::{Case, Outcome};
use crate::error::bad_input;
use crate::observer::tell;
use crate::refine::{Fetch, Refined};
use crate::store::{self, BatchWriter, Inventory, Manifest};
use crate::tables::{self, Table};
use crate::{Error, Observer, Sweep, Tally, files};
use input::words::{count, duration};

pub use folder::{PruneOptions, collect, prune};

use anyhow::{Context, Result, ensure};
use arrow_array::RecordBatch;
use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Instant;

/// How to run a sweep.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Threads to use. By default, every core that this process may use.
    pub jobs: Option<NonZeroUsize>,
    /// Solve only share `.0` of `.1`, counting from 0, and write no tables.
    pub shard: Option<(usize, usize)>,
    /// Solve every case again, even those that are stored.
    pub force: bool,
    /// Solve the failed cases again.
    pub retry_failed: bool,
}

impl RunOptions {
    pub(crate) fn threads(&self) -> usize {
        // Not every cluster confines a job to the cores that it was given.
        let granted = || {
            ["SLURM_CPUS_PER_TASK", "NSLOTS"]
                .iter()
                .find_map(|name| std::env::var(name).ok()?.parse().ok())
        };
        self.jobs
            .or_else(granted)
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
    }
}

impl Sweep {
    /// Solves the cases that `folder` lacks, and writes its tables. A failed case is a row, not an
    /// error. If it is cancelled, it saves what is finished and returns an error.
    pub fn run(
        &self,
        folder: &Path,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<Tally, Error> {
        let (Refined { sweep, .. }, inventory, share) =
            self.run_share(folder, options, observer)?;
        Ok(inventory.conclude(&sweep, &share, observer)?)
    }

    /// Solves every case in memory, and returns the batches of each table that a run would write. If
    /// it is cancelled, they lack the unfinished cases. Of `options`, only `jobs` applies.
    pub fn solve_tables(
        &self,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<Vec<(Table, Vec<RecordBatch>)>, Error> {
        let mut outcomes: BTreeMap<usize, Outcome> = BTreeMap::new();
        let mut fetch = |sweep: &Sweep, wanted: &[usize], take: &mut dyn FnMut(usize, &Outcome)| {
            let pending =
                wanted.iter().copied().filter(|index| !outcomes.contains_key(index)).collect();
            workers::solve_all(
                &sweep.cases,
                &sweep.outputs,
                pending,
                options.threads(),
                observer,
                |outcome| outcome,
                |finished| {
                    outcomes.extend(finished);
                    Ok(())
                },
            )?;
            wanted
                .iter()
                .filter_map(|index| outcomes.get_key_value(index))
                .for_each(|(&index, outcome)| take(index, outcome));
            Ok(())
        };
        let Refined { sweep, notes, .. } = self.fetch_all(&mut fetch)?;
        notes.iter().for_each(|note| observer.message(note));
        let missing = sweep.cases.len() - outcomes.len();
        let members = sweep.members(outcomes.keys().copied());
        let solved = sweep
            .rows(&members, |index| outcomes.remove(&index).context("a case is listed twice"))?;
        warn_of(
            solved.iter().flat_map(|(case, outcome)| warnings(case, outcome)).collect(),
            observer,
        );
        let metadata = tables::metadata(&sweep, missing);
        let batches = |table: Table| {
            if table == Table::Contours {
                return Ok(vec![tables::contours::batch(&sweep, &metadata)?]);
            }
            let schema = tables::with_metadata(table.schema_for(&sweep), &metadata, table, &sweep);
            let chunks = solved.chunks(1024).chain(solved.is_empty().then_some(&[][..]));
            chunks
                .map(|cases| Ok(table.batch(&sweep, cases)?.with_schema(schema.clone())?))
                .collect::<Result<Vec<_>>>()
        };
        Ok(Table::of(&sweep).map(|table| Ok((table, batches(table)?))).collect::<Result<_>>()?)
    }

    /// What `folder` holds of this sweep, and why it holds less than the user may expect.
    pub(crate) fn survey(&self, folder: &Path, observer: &mut dyn Observer) -> Result<Inventory> {
        Manifest::check_replaceable(folder, observer)?;
        let inventory = Inventory::scan(folder, &self.cases)?;
        inventory.report_damage(0..self.cases.len(), observer);
        Ok(inventory)
    }

    /// As [`Self::run`]; returns the sweep with any cases that refinement added, what the store then holds,
    /// and the cases that were this run's.
    pub(crate) fn run_share(
        &self,
        folder: &Path,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<(Refined, Inventory, Vec<usize>)> {
        if let Some((index, count)) = options.shard.filter(|shard| shard.0 >= shard.1) {
            return Err(bad_input!("there is no shard {index} of {count}: they count from 0"));
        }
        let (mut manifest, mut share, mut inventory, mut round) = (None, BTreeSet::new(), None, 0);
        let mut fetch = |sweep: &Sweep, wanted: &[usize], take: &mut dyn FnMut(usize, &Outcome)| {
            let own = sweep.share_of(wanted, options.shard);
            let stored = inventory.insert(Inventory::scan_some(
                folder,
                &sweep.cases,
                if sweep.is_refined() { wanted } else { &own },
                true,
            )?);
            if manifest.is_none() {
                manifest = Some(self.claim(folder, observer)?);
            }
            round += 1;
            // Two refinements may want a case in different rounds, and `force` must not solve it twice.
            let new: Vec<usize> = own.into_iter().filter(|&index| share.insert(index)).collect();
            let heading =
                if sweep.is_refined() { format!("round {round}, ") } else { String::new() };
            sweep.solve_share(folder, (&heading, &new), stored, options, observer)?;
            if sweep.is_refined() { stored.visit(wanted, take) } else { Ok(()) }
        };
        let refined = self.fetch_all(&mut fetch)?;
        let (sweep, share) = (&refined.sweep, Vec::from_iter(share));
        let inventory = match inventory.filter(|_| !self.is_refined()) {
            Some(inventory) => inventory,
            None => Inventory::scan_some(folder, &sweep.cases, &share, true)?,
        };
        refined.notes.iter().for_each(|note| observer.message(note));
        let mut found = Vec::new();
        for stored in inventory
            .outcomes(share.iter().copied().filter(|&index| sweep.cases[index].may_need_caution()))
        {
            let (index, outcome) = stored?;
            found.extend(warnings(&sweep.cases[index], &outcome));
        }
        warn_of(found, observer);
        if let Some(manifest) = manifest.filter(|_| options.shard.is_none()) {
            tables::update(folder, sweep, &inventory, options.threads(), observer)?;
            manifest.finish(folder)?;
        }
        Ok((refined, inventory, share))
    }

    /// Solves a shard of each round in turn, until one waits for another shard. The folder must be claimed already.
    pub(crate) fn solve_rounds(
        &self,
        folder: &Path,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let mut fetch = |sweep: &Sweep, wanted: &[usize], take: &mut dyn FnMut(usize, &Outcome)| {
            let mut stored = Inventory::scan_some(folder, &sweep.cases, wanted, true)?;
            sweep.solve_share(
                folder,
                ("", &sweep.share_of(wanted, options.shard)),
                &mut stored,
                options,
                observer,
            )?;
            stored.visit(wanted, take)
        };
        self.refine(&mut fetch).map(drop)
    }

    /// Has `fetch` get every case: round by round if the sweep is refined, and else all at once.
    fn fetch_all(&self, fetch: Fetch) -> Result<Refined> {
        if !self.is_refined() {
            fetch(self, &self.indices(), &mut |_, _| ())?;
        }
        self.refine(fetch)
    }

    /// Those of `cases` that fall to a shard.
    fn share_of(&self, cases: &[usize], shard: Option<(usize, usize)>) -> Vec<usize> {
        let Some((index, count)) = shard else { return cases.into() };
        let shards = shard::assign(&self.costs(cases), count);
        cases.iter().zip(shards).filter(|pair| pair.1 == index).map(|pair| *pair.0).collect()
    }

    /// Makes this the sweep that `folder` holds, unless that would overwrite someone else's file.
    pub(crate) fn claim(&self, folder: &Path, observer: &mut dyn Observer) -> Result<Manifest<'_>> {
        tables::Earlier::refuse(folder)?;
        tables::check_own(folder, Table::of(self))?;
        if Manifest::check_replaceable(folder, observer)? || tables::contradict_manifest(folder)? {
            files::set_aside(&Manifest::path(folder), observer)?;
        }
        for folder in [folder, &store::batch_folder(folder)] {
            files::create_folder(folder)?;
            files::remove_stale_drafts(folder)?;
        }
        let manifest = Manifest::new(self);
        tables::hold_manifest(folder, &manifest)?;
        manifest.write(&Manifest::path(folder))?;
        Ok(manifest)
    }

    /// Solves those of `share` that need it into the store, and brings `inventory` up to date.
    /// Its first message starts with `heading`.
    pub(crate) fn solve_share(
        &self,
        folder: &Path,
        (heading, share): (&str, &[usize]),
        inventory: &mut Inventory,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        inventory.report_damage(share.iter().copied(), observer);
        let pending: Vec<usize> = share
            .iter()
            .copied()
            .filter(|&index| options.force || inventory.needs_solving(index, options.retry_failed))
            .collect();
        let (total, started, mut writer) =
            (pending.len(), Instant::now(), BatchWriter::new(folder, store::FORMAT_VERSION));
        tell!(
            observer,
            "{heading}{}: {} stored, {total} to solve",
            count(share.len(), "case"),
            share.len() - total
        );
        if total == 0 {
            return Ok(());
        }
        let encode = |outcome: Outcome| (outcome.is_failure(), outcome.encode());
        let saved = workers::solve_all(
            &self.cases,
            &self.outputs,
            pending,
            options.threads(),
            observer,
            encode,
            |finished| {
                for (index, (failed, record)) in finished {
                    writer.push(self.cases[index].id, failed, &record);
                    writer.save_if_due()?;
                }
                writer.save_if_due()
            },
        )?;
        writer.save()?;
        ensure!(
            saved == total,
            "interrupted with {saved} of {} solved and saved; run again for the rest",
            count(total, "case")
        );
        tell!(
            observer,
            "solved {} in {}",
            count(total, "case"),
            duration(started.elapsed().as_secs_f64())
        );
        inventory.refresh()
    }
}

fn warnings(case: &Case, outcome: &Outcome) -> impl Iterator<Item = String> {
    outcome.solution().into_iter().flat_map(|solution| case.warnings(solution))
}

fn warn_of(warnings: Vec<String>, observer: &mut dyn Observer) {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for warning in warnings {
        *counts.entry(warning).or_default() += 1;
    }
    for (warning, cases) in counts {
        tell!(observer, "warning: {}: {warning}", count(cases, "case"));
    }
}
