//! `hfsweep task`: what each element of a job array runs.
//!
//! A queued script may meet a later release, so these arguments stay as they are.

use super::Jobs;
use super::console::Console;
use super::exit::Verdict;
use crate::RunOptions;
use crate::cluster::Submission;
use crate::error::bad_input;
use crate::store::Inventory;
use anyhow::Result;
use solver_core::SOLVER_VERSION;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// The name of a submission in DIR/cluster
    #[arg(long)]
    submission: String,
    /// The task, from 0
    #[arg(long)]
    index: usize,
    /// Solve share --index of this many in the open rounds of refinement
    #[arg(long)]
    of: Option<usize>,
    /// Then write the tables
    #[arg(long, requires = "of")]
    collect: bool,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let submission = Submission::read(&arguments.dir, &arguments.submission)?;
    if submission.solver_version != SOLVER_VERSION {
        let submitted = submission.solver_version;
        return Err(bad_input!(
            "this sweep was submitted with solver version {submitted}, but this hfsweep has \
             version {SOLVER_VERSION}: submit it again"
        ));
    }
    let mut console = Console::interruptible("cases")?;
    if let Some(count) = arguments.of {
        let options =
            RunOptions { shard: Some((arguments.index, count)), ..arguments.jobs.options() };
        submission.sweep()?.solve_rounds(&arguments.dir, &options, &mut console)?;
        return Ok(Verdict::done_if(
            !arguments.collect
                || crate::collect(&arguments.dir, &options, &mut console)?.is_complete(),
        ));
    }
    let sweep = submission.sweep()?.as_stored(&arguments.dir)?.sweep;
    let ids = submission
        .tasks()?
        .into_iter()
        .nth(arguments.index)
        .ok_or_else(|| bad_input!("the submission has no task {}", arguments.index))?;
    let ids: std::collections::HashSet<_> = ids.into_iter().collect();
    let share: Vec<usize> =
        (0..sweep.cases.len()).filter(|&index| ids.contains(&sweep.cases[index].id)).collect();
    anyhow::ensure!(
        share.len() == ids.len(),
        "the submission's sweep does not have the cases of its tasks: submit it again"
    );
    let mut inventory = Inventory::scan_some(&arguments.dir, &sweep.cases, &share, true)?;
    let options = RunOptions { retry_failed: submission.retry_failed, ..arguments.jobs.options() };
    sweep.solve_share(&arguments.dir, ("", &share), &mut inventory, &options, &mut console)?;
    Ok(Verdict::done_if(inventory.conclude(&sweep, &share, &mut console)?.is_complete()))
}
