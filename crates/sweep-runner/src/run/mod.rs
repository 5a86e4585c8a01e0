//! What can be done with a sweep and its results folder.

pub mod shard;
mod workers;

use crate::case::{Case, Caution, Outcome};
use crate::observer::tell;
use crate::store::{self, BatchWriter, Inventory, Manifest};
use crate::tables::{self, Table};
use crate::{Error, Observer, Sweep, Tally, files};
use input::words::{count, duration};

use anyhow::{Result, ensure};
use arrow_array::RecordBatch;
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
        let granted = || std::env::var("SLURM_CPUS_PER_TASK").ok()?.parse().ok();
        self.jobs
            .or_else(granted)
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
    }
}

impl Sweep {
    /// Counts the cases that `folder` holds already. Writes nothing.
    pub fn plan(&self, folder: &Path, observer: &mut dyn Observer) -> Result<Tally, Error> {
        Ok(self.survey(folder, observer)?.tally(0..self.cases.len()))
    }

    /// Solves the cases that `folder` lacks, and writes its tables. A failed case is a row, not an
    /// error. If it is cancelled, it saves what is finished and returns an error.
    pub fn run(
        &self,
        folder: &Path,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<Tally, Error> {
        let (inventory, share) = self.run_share(folder, options, observer)?;
        Ok(inventory.conclude(self, &share, observer)?)
    }

    /// Solves every case in memory, and returns the batches of the summary, the history and the
    /// profiles. If it is cancelled, they lack the unfinished cases. Of `options`, only `jobs` applies.
    pub fn solve(
        &self,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<[Vec<RecordBatch>; 3], Error> {
        let mut outcomes: Vec<Option<Outcome>> = vec![None; self.cases.len()];
        workers::solve_all(
            self,
            self.indices(),
            options.threads(),
            observer,
            |outcome| outcome,
            |finished| {
                finished.into_iter().for_each(|(index, outcome)| outcomes[index] = Some(outcome));
                Ok(())
            },
        )?;
        let solved: Vec<_> = self
            .cases
            .iter()
            .zip(outcomes)
            .filter_map(|(case, outcome)| Some((case, outcome?)))
            .collect();
        warn_of(
            solved.iter().flat_map(|(case, outcome)| cautions(case, outcome)).collect(),
            observer,
        );
        let metadata = tables::metadata(self, self.cases.len() - solved.len());
        let [summary, history, profiles] = Table::OF_SWEEP.map(|table| {
            let schema = tables::with_metadata(table.schema_for(self), &metadata, table, self);
            let chunks = solved.chunks(1024).chain(solved.is_empty().then_some(&[][..]));
            chunks
                .map(|cases| Ok(table.batch(self, cases)?.with_schema(schema.clone())?))
                .collect::<Result<Vec<_>>>()
        });
        Ok([summary?, history?, profiles?])
    }

    /// What `folder` holds of this sweep, and why it holds less than the user may expect.
    pub(crate) fn survey(&self, folder: &Path, observer: &mut dyn Observer) -> Result<Inventory> {
        Manifest::check_replaceable(folder, observer)?;
        let inventory = Inventory::scan(folder, &self.cases)?;
        inventory.report_damage(0..self.cases.len(), observer);
        Ok(inventory)
    }

    /// As [`Self::run`]; returns what the store then holds, and the cases that were this run's.
    pub(crate) fn run_share(
        &self,
        folder: &Path,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<(Inventory, Vec<usize>)> {
        let mut share = self.indices();
        if let Some((index, count)) = options.shard {
            ensure!(
                index < count,
                crate::error::BadInput(format!(
                    "there is no shard {index} of {count}: they count from 0"
                ))
            );
            let shards = shard::assign(&self.costs(&share), count);
            share.retain(|&case| shards[case] == index);
        }
        let mut inventory = Inventory::scan_some(folder, &self.cases, &share, true)?;
        let manifest = self.claim(folder, observer)?;
        self.solve_share(folder, &share, &mut inventory, options, observer)?;
        let mut found = Vec::new();
        for stored in inventory
            .outcomes(share.iter().copied().filter(|&index| self.cases[index].may_need_caution()))
        {
            let (index, outcome) = stored?;
            found.extend(cautions(&self.cases[index], &outcome));
        }
        warn_of(found, observer);
        if options.shard.is_none() {
            tables::update(folder, self, &inventory, options.threads(), observer)?;
            manifest.finish(folder)?;
        }
        Ok((inventory, share))
    }

    /// Makes this the sweep that `folder` holds, unless that would overwrite someone else's file.
    pub(crate) fn claim(&self, folder: &Path, observer: &mut dyn Observer) -> Result<Manifest<'_>> {
        tables::check_replaceable(folder)?;
        if let Some(damaged) = Manifest::check_replaceable(folder, observer)? {
            files::set_aside(&damaged, observer)?;
        }
        for folder in [folder, &store::batch_folder(folder)] {
            files::create_folder(folder)?;
            files::remove_stale_drafts(folder)?;
        }
        let manifest = Manifest::new(self);
        manifest.write(folder)?;
        Ok(manifest)
    }

    /// Solves those of `share` that need it into the store, and brings `inventory` up to date.
    pub(crate) fn solve_share(
        &self,
        folder: &Path,
        share: &[usize],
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
            "{}: {} stored, {total} to solve",
            count(share.len(), "case"),
            share.len() - total
        );
        if total == 0 {
            return Ok(());
        }
        let encode = |outcome: Outcome| (outcome.is_failure(), outcome.encode());
        let saved =
            workers::solve_all(self, pending, options.threads(), observer, encode, |finished| {
                for (index, (failed, record)) in finished {
                    writer.push(self.cases[index].id, failed, &record);
                    writer.save_if_due()?;
                }
                writer.save_if_due()
            })?;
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

fn cautions(case: &Case, outcome: &Outcome) -> impl Iterator<Item = Caution> {
    outcome.solution().into_iter().flat_map(|solution| case.cautions(solution))
}

fn warn_of(found: Vec<Caution>, observer: &mut dyn Observer) {
    for caution in Caution::ALL.into_iter().filter(|caution| found.contains(caution)) {
        let cases = found.iter().filter(|&&other| other == caution).count();
        tell!(observer, "warning: {}: {}", count(cases, "case"), caution.message());
    }
}

/// Writes the tables of `folder` from whatever its store holds. It refuses if they would lose
/// cases that they have now. Of `options`, only `jobs` applies.
pub fn collect(
    folder: &Path,
    options: &RunOptions,
    observer: &mut dyn Observer,
) -> Result<Tally, Error> {
    let manifest = Manifest::read(folder)?;
    let sweep = manifest.sweep()?;
    let inventory = Inventory::scan(folder, &sweep.cases)?;
    inventory.report_damage(0..sweep.cases.len(), observer);
    if let Some(loss) = tables::would_lose(folder, &sweep, &inventory)? {
        return Err(anyhow::anyhow!("{loss}").into());
    }
    tables::update(folder, &sweep, &inventory, options.threads(), observer)?;
    manifest.finish(folder)?;
    tell!(observer, "tables in {}", folder.display());
    Ok(inventory.conclude(&sweep, &sweep.indices(), observer)?)
}

/// Drops from the store of `folder` the records that its sweep does not use, and returns how many.
pub fn prune(folder: &Path, observer: &mut dyn Observer) -> Result<usize, Error> {
    let sweep = Manifest::read(folder)?.sweep()?;
    Ok(Inventory::scan(folder, &sweep.cases)?.prune(folder, observer)?)
}
