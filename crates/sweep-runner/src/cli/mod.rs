// One file per subcommand, and the arguments that they share. Only this module prints, gives an
// exit status, or listens for signals.

mod analyse;
mod cancel;
mod case_flags;
mod collect;
mod completions;
mod console;
mod exit;
mod explore;
mod fit;
mod init;
mod interrupt;
mod listing;
mod markup;
mod narrative;
mod paper;
mod plan;
mod plot;
mod print;
mod prune;
mod run;
mod scales;
mod server;
mod show;
mod solve;
mod status;
mod submit;
mod task;
mod tip;

use crate::{RunOptions, Sweep};
use anyhow::Result;
use clap::{Args, Parser, Subcommand};
use console::note;
use exit::Verdict;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// Runs a command line, and returns its exit status. `program` is what a job script should call,
/// if that is not the running executable.
pub fn main(arguments: impl IntoIterator<Item = OsString>, program: Option<PathBuf>) -> u8 {
    match Cli::try_parse_from(arguments) {
        Ok(cli) => exit::code(cli.run(program)),
        Err(usage) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
    }
}

/// Sweeps and fits of a plane-strain or radial hydraulic fracture with a rough cohesive zone and a fluid lag
#[derive(Parser)]
#[command(name = "hfsweep", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "To look around: hfsweep explore\nTo run the paper's sweep: hfsweep init paper && hfsweep run paper.toml\n\n\
    Exit status: 0 all done, 1 some case failed or is missing, 2 bad input.";

#[derive(Subcommand)]
enum Command {
    /// Open the propagation diagram in a browser, with the solver behind it
    Explore(explore::Arguments),
    /// Write out one of the examples that come with hfsweep
    Init(init::Arguments),
    /// Solve the cases that are missing, and write the tables
    Run(run::Arguments),
    /// Solve one case, given by flags, and print its stages
    Solve(solve::Arguments),
    /// Turn physical inputs into Km, σo/σc, L_coh and the time scales
    Scales(scales::Arguments),
    /// Solve the steadily moving tip, for the toughness that an LEFM simulator should use
    Tip(tip::Arguments),
    /// Find the strength, toughness or other inputs that best match a measured record
    Fit(fit::Arguments),
    /// Check a sweep file, and list its cases and their cost; or show how a fit file's records are read
    Plan(plan::Arguments),
    /// Count the done, failed and missing cases, and show the cluster jobs
    Status(status::Arguments),
    /// Merge what the shards have solved into the tables
    Collect(collect::Arguments),
    /// Drop the stored cases that the sweep no longer has, and the results in DIR/earlier
    Prune(prune::Arguments),
    /// Print a table
    Show(show::Arguments),
    /// Put bands on the results of a sample, and rank the inputs that cause them
    #[command(alias = "analyze")]
    Analyse(analyse::Arguments),
    /// Draw figures in DIR/figures, and the page DIR/explorer.html
    Plot(plot::Arguments),
    /// Send the missing cases to Slurm, Grid Engine or PBS, with a job that then writes the tables
    Submit(submit::Arguments),
    /// Cancel the cluster jobs of a sweep
    Cancel(cancel::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
    /// Solve one task of a submission; the job script calls this
    #[command(hide = true)]
    Task(task::Arguments),
}

impl Cli {
    fn run(self, program: Option<PathBuf>) -> Result<Verdict> {
        match self.command {
            Command::Explore(arguments) => explore::run(&arguments),
            Command::Init(arguments) => init::run(&arguments),
            Command::Run(arguments) => run::run(&arguments),
            Command::Solve(arguments) => solve::run(&arguments),
            Command::Scales(arguments) => scales::run(&arguments),
            Command::Tip(arguments) => tip::run(&arguments),
            Command::Plan(arguments) => plan::run(&arguments),
            Command::Status(arguments) => status::run(&arguments.dir),
            Command::Collect(arguments) => collect::run(&arguments),
            Command::Fit(arguments) => fit::run(&arguments),
            Command::Prune(arguments) => prune::run(&arguments),
            Command::Show(arguments) => show::run(&arguments),
            Command::Analyse(arguments) => analyse::run(&arguments),
            Command::Plot(arguments) => plot::run(&arguments),
            Command::Submit(arguments) => submit::run(&arguments, program),
            Command::Cancel(arguments) => cancel::run(&arguments),
            Command::Completions(arguments) => completions::run(&arguments),
            Command::Task(arguments) => task::run(&arguments),
        }
    }
}

#[derive(Args)]
struct SweepArguments {
    /// The sweep file: TOML, JSON, or a CSV list of cases
    sweep: PathBuf,
    /// The results folder [default: results/<file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Override a key: time.end=1e4, 'grid.km=[1, 2]', or tolerance=1e-4 for every case
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<String>,
}

impl SweepArguments {
    /// The sweep, and its results folder.
    fn load(&self) -> Result<(Sweep, PathBuf)> {
        let sweep = Sweep::read(&self.sweep, &self.overrides)?;
        warn(&sweep.warnings);
        Ok((sweep, results_folder(self.out.as_deref(), &self.sweep)))
    }
}

fn results_folder(out: Option<&Path>, file: &Path) -> PathBuf {
    out.map_or_else(
        || Path::new("results").join(file.file_stem().unwrap_or_default()),
        Path::to_owned,
    )
}

#[derive(Args)]
struct Jobs {
    /// Threads to use [default: every core that this process may use]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    fn options(&self) -> RunOptions {
        RunOptions { jobs: self.jobs, ..RunOptions::default() }
    }
}

fn warn(warnings: &[impl std::fmt::Display]) {
    warnings.iter().for_each(|warning| note!("warning: {warning}"));
}

/// `path`, as a shell would need it.
fn quoted(path: &Path) -> String {
    shell_words::quote(&path.to_string_lossy()).into_owned()
}
