//! `hfsweep analyse`.

use super::console::{self, Console, note};
use super::exit::Verdict;
use super::quoted;
use crate::AnalyseOptions;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder of a sweep with a [sample] or a list of cases
    dir: PathBuf,
    /// A column of the summary or the history; may be repeated [default: the main ones]
    #[arg(long = "quantity", value_name = "COLUMN", value_delimiter = ',')]
    quantities: Vec<String>,
}

pub fn run(Arguments { dir, quantities }: &Arguments) -> anyhow::Result<Verdict> {
    let options = AnalyseOptions { quantities: quantities.clone() };
    console::print(
        &crate::analyse(dir, &options, &mut Console::interruptible("cases")?)?.to_string(),
    )?;
    note!(
        "tables `bands` and `sensitivity` in {}; `hfsweep plot {}` draws them",
        dir.display(),
        quoted(dir)
    );
    Ok(Verdict::Done)
}
