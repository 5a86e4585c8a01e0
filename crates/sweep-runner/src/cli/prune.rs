//! `hfsweep prune`.

use super::console::{Console, note};
use super::exit::Verdict;
use input::words::count;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<Verdict> {
    let dropped = crate::prune(&arguments.dir, &mut Console::interruptible("cases")?)?;
    note!("dropped {} that the sweep does not use", count(dropped, "stored case"));
    Ok(Verdict::Done)
}
