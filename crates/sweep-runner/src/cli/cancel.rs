//! `hfsweep cancel`.

use super::console::note;
use super::exit::Verdict;
use crate::cluster::Activity;
use crate::store::Manifest;
use input::words::count;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<Verdict> {
    Manifest::require(&arguments.dir)?;
    match Activity::read(&arguments.dir)?.cancel()? {
        0 => note!("no job of this sweep is in the queue"),
        jobs => {
            note!("cancelled {}; running tasks save what they have finished", count(jobs, "job"))
        }
    }
    Ok(Verdict::Done)
}
