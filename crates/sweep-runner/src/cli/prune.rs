//! `hfsweep prune`.

use super::console::Console;
use super::exit::Verdict;
use crate::PruneOptions;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder; or DIR/earlier/NAME, to drop only those results
    dir: PathBuf,
    /// Prune the store alone, and leave the results in DIR/earlier
    #[arg(long)]
    keep_earlier: bool,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<Verdict> {
    let options = PruneOptions { keep_earlier: arguments.keep_earlier };
    crate::prune(&arguments.dir, &options, &mut Console::interruptible("cases")?)?;
    Ok(Verdict::Done)
}
