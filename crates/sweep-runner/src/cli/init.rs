//! `hfsweep init`.

use super::console::{self, aligned, note};
use super::exit::Verdict;
use crate::error::bad_input;
use crate::files;
use anyhow::Result;
use input::names;
use std::path::Path;

macro_rules! shipped {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../sweeps/", $name, ".toml")))),*]
    };
}

/// They live in this crate, so that its package has them. The repository's `sweeps` is a link to them.
const SWEEPS: &[(&str, &str)] = &shipped!(
    "paper",
    "propagation-diagram",
    "radial-diagram",
    "boundary",
    "uncertain",
    "borehole",
    "lab-tests",
    "sample",
    "cycles",
    "field",
    "fit",
    "two-tests",
    "lab-and-field",
    "roughness-models",
    "low-toughness",
    "tip-profiles",
    "lefm-benchmark",
    "sobol"
);

macro_rules! records {
    ($($fit:literal: $file:literal),*) => {
        [$(($fit, ($file, include_str!(concat!("../../sweeps/", $file))))),*]
    };
}

/// Each example fit, with a record that it reads.
const RECORDS: &[(&str, (&str, &str))] = &records!(
    "fit": "synthetic-record.csv",
    "two-tests": "synthetic-steady.csv",
    "two-tests": "synthetic-cycles.csv"
);

#[derive(clap::Args)]
pub struct Arguments {
    /// The example to write as NAME.toml in the current folder; with none, they are listed
    name: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let Some(name) = &arguments.name else {
        let title = |text: &str| {
            text.lines().next().unwrap_or_default().trim_start_matches("# ").to_owned()
        };
        let rows: Vec<_> =
            SWEEPS.iter().map(|(name, text)| vec![name.to_string(), title(text)]).collect();
        console::print(&aligned(&rows, &mut Vec::new()))?;
        return Ok(Verdict::Done);
    };
    let names: Vec<&str> = SWEEPS.iter().map(|sweep| sweep.0).collect();
    let (name, text) = SWEEPS[names::find(name.trim_end_matches(".toml"), &names)
        .map_err(|cause| bad_input!("{cause}"))?];
    let file = format!("{name}.toml");
    let records = RECORDS.iter().filter(|record| record.0 == name).map(|record| record.1);
    let wanted: Vec<(&str, &str)> = [(&*file, text)].into_iter().chain(records).collect();
    for (file, text) in &wanted {
        if files::read(Path::new(file))?.is_some_and(|found| found != text.as_bytes()) {
            return Err(bad_input!("{file} exists already, and is left alone"));
        }
    }
    wanted.iter().try_for_each(|(file, text)| files::write(Path::new(file), &[text.as_bytes()]))?;
    let written: Vec<&str> = wanted.iter().map(|file| file.0).collect();
    note!(
        "wrote {}; next: hfsweep {} {file}",
        written.join(", "),
        if wanted.len() > 1 { "fit" } else { "run" }
    );
    Ok(Verdict::Done)
}
