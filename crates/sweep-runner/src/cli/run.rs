//! `hfsweep run`.

use super::console::{self, Console, note};
use super::exit::Verdict;
use super::{Jobs, SweepArguments, listing, print, quoted};
use crate::RunOptions;
use crate::run::shard;
use crate::tables::{self, Table};
use anyhow::Result;

/// The most cases that a listing has.
pub const MAX_ROWS: usize = 12;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sweep: SweepArguments,
    #[command(flatten)]
    jobs: Jobs,
    /// Solve only share I of N, with I from 0, and leave the tables to `collect`
    #[arg(long, value_name = "I/N", value_parser = shard::parse)]
    shard: Option<(usize, usize)>,
    /// Solve every case again, even those that are stored
    #[arg(long)]
    force: bool,
    /// Solve the failed cases again
    #[arg(long)]
    retry_failed: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (sweep, folder) = arguments.sweep.load()?;
    let Arguments { shard, force, retry_failed, .. } = *arguments;
    let (options, mut console) = (
        RunOptions { shard, force, retry_failed, ..arguments.jobs.options() },
        Console::interruptible("cases")?,
    );
    let (refined, inventory, share) = sweep.run_share(&folder, &options, &mut console)?;
    let sweep = refined.sweep;
    if let Some(round) = refined.open_round {
        note!(
            "round {round} waits for the other shards; then run every shard again, until `hfsweep collect {}` lacks no case",
            quoted(&folder)
        );
    } else if shard.is_some() {
        note!("when every shard has run, `hfsweep collect {}` writes the tables", quoted(&folder));
    } else {
        let members = sweep.members(share.iter().copied());
        let first = &members[..members.len().min(MAX_ROWS)];
        let batch = Table::Summary.batch(&sweep, &inventory.rows(&sweep, first)?)?;
        let mut columns = tables::main_columns(Table::Summary, &sweep);
        columns.retain(|shown| batch[&*shown.column].null_count() < batch.num_rows());
        let rows = print::texts(&columns, &batch);
        let hint = format!("`hfsweep show {}` prints them all", quoted(&folder));
        console::print(
            &(listing::fitted(&rows) + &unlisted(members.len() - batch.num_rows(), &hint)),
        )?;
        note!("tables in {}", folder.display());
        if sweep.is_refined() {
            note!("`hfsweep show {} --table contours` prints what was traced", quoted(&folder));
        }
    }
    Ok(Verdict::done_if(inventory.conclude(&sweep, &share, &mut console)?.is_complete()))
}

/// The line that ends a listing which leaves out `cases`.
pub fn unlisted(cases: usize, hint: &str) -> String {
    if cases > 0 { format!("… and {cases} more: {hint}\n") } else { String::new() }
}
