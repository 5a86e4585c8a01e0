//! `hfsweep fit`.

use super::console::{self, Console, note};
use super::exit::Verdict;
use super::{Jobs, quoted, results_folder, warn};
use crate::{Fit, PlotOptions};
use anyhow::{Context, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The fit file; `hfsweep init fit` writes an example
    file: PathBuf,
    /// The results folder [default: results/<file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (fit, folder) =
        (Fit::read(&arguments.file)?, results_folder(arguments.out.as_deref(), &arguments.file));
    warn(fit.warnings());
    let report =
        fit.run(&folder, &arguments.jobs.options(), &mut Console::interruptible("solves")?)?;
    console::print(&report.to_string())?;
    if report.interrupted {
        note!("tables in {0}; `hfsweep plot {0}` draws them", quoted(&folder));
        return Ok(Verdict::Incomplete);
    }
    crate::plot(&folder, &PlotOptions::default(), &mut Console::new("figures"))
        .with_context(|| format!("the tables are in {}, but no figures", folder.display()))?;
    note!("tables and figures in {}", folder.display());
    Ok(Verdict::Done)
}
