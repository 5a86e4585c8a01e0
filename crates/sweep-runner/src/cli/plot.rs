//! `hfsweep plot`.

use super::console::{Console, note};
use super::exit::Verdict;
use crate::PlotOptions;
use input::words::count;
use std::path::PathBuf;

#[derive(Clone, clap::Args)]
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
    /// Draw only the map of this column: any of the summary, or with --time any of the history
    #[arg(long, value_name = "COLUMN")]
    map: Option<String>,
    /// The map's time, in t_cm or with a unit
    #[arg(long)]
    time: Option<String>,
    /// The map's contours, separated by commas; they may have units
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_name = "VALUES")]
    levels: Vec<String>,
    /// Divide the map by the same cases with another value of one key, such as alpha_e=0
    #[arg(long, value_name = "KEY=VALUE")]
    over: Option<String>,
    /// pdf or svg, with text that can be edited, or png [default: SVG with outlines, and PNG]
    #[arg(long)]
    format: Option<String>,
    /// The width of each figure, such as 90mm
    #[arg(long)]
    width: Option<String>,
    /// The size of the text, such as 8pt
    #[arg(long, value_name = "SIZE")]
    font_size: Option<String>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<Verdict> {
    let Arguments { dir, x, y, conditions, map, time, levels, over, format, width, font_size } =
        arguments.clone();
    let options =
        PlotOptions { x, y, conditions, map, time, levels, over, format, width, font_size };
    let written = crate::plot(&dir, &options, &mut Console::new("figures"))?;
    if options.map.is_some() {
        written.iter().for_each(|path| note!("wrote {}", path.display()));
        return Ok(Verdict::Done);
    }
    let Some((page, figures)) = written.split_last() else { return Ok(Verdict::Done) };
    // By default, each figure is two files.
    let (formats, files_each) = match options.format {
        Some(format) => (format.to_uppercase(), 1),
        None => ("SVG and PNG".into(), 2),
    };
    note!(
        "{} in {}, as {formats}, and {}",
        count(figures.len() / files_each, "figure"),
        dir.join("figures").display(),
        page.display()
    );
    Ok(Verdict::Done)
}
