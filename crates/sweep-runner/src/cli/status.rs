//! `hfsweep status`. The store says what is done; the queue only says what may yet be.

use super::console::{self, Console};
use super::exit::Verdict;
use crate::cluster;
use crate::store::Inventory;
use crate::tables::{self, Earlier, Table};
use anyhow::Result;
use input::words::count;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder
    pub dir: PathBuf,
}

pub fn run(folder: &Path) -> Result<Verdict> {
    if let Some(cases) = Earlier::cases_kept_in(folder)? {
        console::print(&format!(
            "the tables of {}, which a later run replaced; `hfsweep show` and `hfsweep plot` open them\n",
            count(cases, "case")
        ))?;
        return Ok(Verdict::Done);
    }
    let manifest = tables::checked_manifest(folder)?;

    // The queue is read first: a task that ends in between is then found in the store.
    let activity = cluster::Activity::read(folder);
    let refined = manifest.sweep()?.as_stored(folder)?;
    let sweep = &refined.sweep;
    let inventory = Inventory::scan(folder, &sweep.cases)?;
    let all = sweep.indices();
    inventory.report_damage(all.iter().copied(), &mut Console::new("cases"));
    let tally = inventory.tally_of(sweep);

    let tables = if tables::are_current(folder, sweep, &inventory)? {
        "up to date".into()
    } else {
        tables::would_lose(folder, sweep, &inventory)?.unwrap_or_else(|| {
            format!("not up to date; {} writes them", tables::remedy(&Table::Summary.path(folder)))
        })
    };
    let mut lines = vec![
        tally.to_string(),
        format!(
            "started {} on {}, with hfsweep {} (solver {})",
            manifest.started, manifest.host, manifest.program_version, manifest.solver_version
        ),
        format!("tables: {tables}"),
    ];
    for earlier in Earlier::all(folder)? {
        let cases = count(earlier.case_count(), "case");
        lines.push(format!("earlier results: {cases} in {}", earlier.folder.display()));
    }
    lines.extend(refined.progress());
    match activity {
        Ok(activity) => lines.extend(activity.report(sweep, &inventory)?),
        Err(error) => lines.push(format!("queue: unknown: {error:#}")),
    }
    lines.extend(inventory.shortfalls(sweep, &all)?);
    console::print(&(lines.join("\n") + "\n"))?;
    Ok(Verdict::done_if(tally.is_complete()))
}
