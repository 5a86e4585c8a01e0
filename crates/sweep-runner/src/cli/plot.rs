//! `hfsweep plot`.

use super::console::{Console, note};
use super::exit::Verdict;
use crate::PlotOptions;
use input::words::count;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder
    dir: PathBuf,
    /// The key, or summary column, along the maps' horizontal axis [default: one that varies]
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// The same for their vertical axis
    #[arg(long, value_name = "KEY")]
    y: Option<String>,
    /// Draw only the cases that meet a condition, such as alpha_e=2 or 'viscosity>1cP'; may be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<String>,
}

pub fn run(Arguments { dir, x, y, conditions }: &Arguments) -> anyhow::Result<Verdict> {
    let options = PlotOptions { x: x.clone(), y: y.clone(), conditions: conditions.clone() };
    let written = crate::plot(dir, &options, &mut Console::new("figures"))?;
    let drawn =
        written.iter().filter(|path| path.extension().is_some_and(|kind| kind == "svg")).count();
    note!(
        "{} in {}, as SVG and PNG, and {}",
        count(drawn, "figure"),
        dir.join("figures").display(),
        dir.join("explorer.html").display()
    );
    Ok(Verdict::Done)
}
