//! `hfsweep plot`.

use super::Jobs;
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
    /// Draw only the map of this column: any of the summary, or with --time any of the history
    #[arg(long, value_name = "COLUMN")]
    map: Option<String>,
    /// Draw only this column of the history against time, in one panel
    #[arg(long, value_name = "COLUMN")]
    history: Option<String>,
    /// The map's time, in t_cm or with a unit; several, separated by commas, have a line each
    #[arg(long)]
    time: Option<String>,
    /// The map's contours, separated by commas; they may have units, or for a ratio be as -5%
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
    /// The file of the one figure, ending in .pdf, .svg or .png [default: in DIR/figures]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The ends of the horizontal axis, such as 0.5,5 or 1mm,10mm; a map is solved between them
    #[arg(long, allow_hyphen_values = true, value_name = "LOW,HIGH")]
    x_range: Option<String>,
    /// The same for the vertical axis
    #[arg(long, allow_hyphen_values = true, value_name = "LOW,HIGH")]
    y_range: Option<String>,
    /// The same for the colour bar, such as -20%,20%
    #[arg(long, alias = "color-range", allow_hyphen_values = true, value_name = "LOW,HIGH")]
    colour_range: Option<String>,
    /// The label of the horizontal axis; _{…} is a subscript, and ^{…} a superscript
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,
    /// The same for the vertical axis
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,
    /// The same for the colour bar
    #[arg(long, alias = "color-label", value_name = "TEXT")]
    colour_label: Option<String>,
    /// The line above the panels; '' removes it
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Solve nothing, and draw only the cases that are there
    #[arg(long)]
    no_solve: bool,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<Verdict> {
    let dir = &arguments.dir;
    let options = PlotOptions {
        x: arguments.x.clone(),
        y: arguments.y.clone(),
        conditions: arguments.conditions.clone(),
        map: arguments.map.clone(),
        history: arguments.history.clone(),
        time: arguments.time.clone(),
        levels: arguments.levels.clone(),
        over: arguments.over.clone(),
        format: arguments.format.clone(),
        width: arguments.width.clone(),
        font_size: arguments.font_size.clone(),
        out: arguments.out.clone(),
        x_range: arguments.x_range.clone(),
        y_range: arguments.y_range.clone(),
        colour_range: arguments.colour_range.clone(),
        x_label: arguments.x_label.clone(),
        y_label: arguments.y_label.clone(),
        colour_label: arguments.colour_label.clone(),
        title: arguments.title.clone(),
        no_solve: arguments.no_solve,
        jobs: arguments.jobs.jobs,
    };
    let written = crate::plot(dir, &options, &mut Console::interruptible("cases")?)?;
    if options.map.is_some() || options.history.is_some() {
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
