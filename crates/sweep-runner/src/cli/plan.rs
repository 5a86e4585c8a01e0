//! `hfsweep plan`. It writes nothing.

use super::console::{self, Console, aligned};
use super::exit::Verdict;
use super::{SweepArguments, listing, print, run::MAX_ROWS};
use crate::case::Outcome;
use crate::fit::{Fit, Record};
use crate::sweep::Member;
use crate::tables::{self, Shown, Table};
use anyhow::Result;
use input::words::{duration, printable};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sweep: SweepArguments,
    /// List every case, not only the first ones
    #[arg(long)]
    all: bool,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let mut printed = Ok(());
    let is_fit =
        Fit::plan(&arguments.sweep.sweep, &mut |record| printed = console::print(&reading(record)));
    printed?;
    if is_fit? {
        return Ok(Verdict::Done);
    }
    let (sweep, folder) = arguments.sweep.load()?;
    let refined = sweep.as_stored(&folder)?;
    let (unrefined, sweep) = (sweep.cases.len(), &refined.sweep);
    let (inventory, total) =
        (sweep.survey(&folder, &mut Console::new("cases"))?, sweep.cases.len());
    let state = |member: &Member| match member.case() {
        None => "invalid",
        Some(index) if inventory.is_missing(index) => "missing",
        Some(index) if inventory.has_failed(index) => "failed",
        Some(_) => "done",
    };
    let members = sweep.members(0..total);
    let listed = if arguments.all { &members[..] } else { &members[..members.len().min(MAX_ROWS)] };
    let keys = tables::key_columns(sweep);
    let mut columns = tables::main_columns(Table::Summary, sweep);
    columns.retain(|shown| keys.contains(&shown.column) || shown.column == "label");
    columns.push(Shown::bare("case_id"));
    // The columns of keys need no solution.
    let unsolved = |_| anyhow::Ok(Outcome::Failed { cause: String::new(), time: None });
    let batch = Table::Summary.batch(sweep, &sweep.rows(listed, unsolved)?)?;
    let mut rows = print::texts(&columns, &batch);
    let states = ["state"].into_iter().chain(listed.iter().map(state));
    rows.iter_mut().zip(states).for_each(|(row, state)| row.push(state.into()));
    let missing: Vec<usize> = (0..total).filter(|&index| inventory.is_missing(index)).collect();
    let cost =
        missing.iter().fold(0.0, |cost, &index| cost + sweep.outputs.cost(&sweep.cases[index]));
    let listing = listing::fitted(&rows)
        + &super::run::unlisted(members.len() - listed.len(), "--all lists them");
    console::print(&format!(
        "{listing}{}\nexpected cost of the missing cases: about {} on one core\n",
        inventory.tally_of(sweep),
        duration(cost)
    ))?;
    console::print(&format!("{}\n", sweep.disk_needed(&folder, &missing)))?;
    if let Some(progress) = refined.progress() {
        let most = if refined.open_round.is_some() {
            unrefined + sweep.refinement_budget() - total
        } else {
            0
        };
        let dearest = sweep.cases.iter().map(|case| sweep.outputs.cost(case)).fold(0.0, f64::max);
        console::print(&format!(
            "{progress}\nit can add at most {most} more cases, or about {} on one core\n",
            duration(most as f64 * dearest)
        ))?;
    }
    Ok(Verdict::Done)
}

/// How a record was read.
fn reading(record: &Record) -> String {
    let heading = ["read as", "column", "its times", "samples", "values"].map(String::from);
    let rows: Vec<Vec<String>> =
        [&heading].into_iter().chain(&record.columns).map(|row| row.to_vec()).collect();
    let notes: String =
        record.notes.iter().chain(&record.left_out).map(|note| format!("- {note}\n")).collect();
    format!("{}\n{}{notes}\n", printable(&record.name), aligned(&rows, &mut Vec::new()))
}
