//! `hfsweep status`. The store says what is done; the queue only says what may yet be.

use super::console::{self, Console};
use super::exit::Verdict;
use crate::store::{Inventory, Manifest};
use crate::{cluster, tables};
use anyhow::Result;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder
    pub dir: PathBuf,
}

pub fn run(folder: &Path) -> Result<Verdict> {
    let manifest = Manifest::read(folder)?;

    // The queue is read first: a task that ends in between is then found in the store.
    let activity = cluster::Activity::read(folder);
    let refined = manifest.sweep()?.as_stored(folder)?;
    let sweep = &refined.sweep;
    let inventory = Inventory::scan(folder, &sweep.cases)?;
    let all = sweep.indices();
    inventory.report_damage(all.iter().copied(), &mut Console::new("cases"));
    let tally = inventory.tally(all.iter().copied());

    let tables = if tables::are_current(folder, sweep, &inventory)? {
        "up to date".into()
    } else {
        tables::would_lose(folder, sweep, &inventory)?
            .unwrap_or("not up to date; `hfsweep collect` writes them".into())
    };
    let mut lines = vec![
        tally.to_string(),
        format!(
            "started {} on {}, with hfsweep {} (solver {})",
            manifest.started, manifest.host, manifest.program_version, manifest.solver_version
        ),
        format!("tables: {tables}"),
    ];
    lines.extend(refined.progress());
    match activity {
        Ok(activity) => lines.extend(activity.report(sweep, &inventory)?),
        Err(error) => lines.push(format!("queue: unknown: {error:#}")),
    }
    lines.extend(inventory.shortfalls(sweep, &all)?);
    console::print(&(lines.join("\n") + "\n"))?;
    Ok(Verdict::done_if(tally.is_complete()))
}
