//! `hfsweep collect`.

use super::Jobs;
use super::console::Console;
use super::exit::Verdict;
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let tally = crate::collect(
        &arguments.dir,
        &arguments.jobs.options(),
        &mut Console::interruptible("cases")?,
    )?;
    Ok(Verdict::done_if(tally.is_complete()))
}
