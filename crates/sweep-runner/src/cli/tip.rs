//! `hfsweep tip`.

use super::case_flags::{CaseFlags, OfTip};
use super::console::{Console, note};
use super::exit::Verdict;
use super::print::{Format, Printer};
use super::show;
use crate::{TipOptions, tip};
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    arg_required_else_help = true,
    mut_arg("tolerance", |flag| flag.help("Relative error allowed in each value (default 1e-3)")),
    after_help = "Example: hfsweep tip --stress-ratio 10 --alpha-e 2 --speed 1e-3,0.1 --distance 1000"
)]
pub struct Arguments {
    /// Speeds, with commas between: in L_coh/t_cm, or each with a unit [default: 1e-6 to 100; with
    /// physical inputs, 1e-5 to 10 m/s]
    #[arg(long, value_name = "SPEEDS", allow_hyphen_values = true)]
    speed: Vec<String>,
    /// Distances from the tip at which to match the opening: in L_coh, or each with a unit. Give
    /// your fracture's half-length or radius [default: 100]
    #[arg(long, value_name = "DISTANCES", allow_hyphen_values = true)]
    distance: Vec<String>,
    /// The table to print, and to draw
    #[arg(long, default_value = "summary")]
    table: Table,
    #[arg(long, default_value = "text", help = "How to print it")]
    format: Format,
    /// Also draw it in this file, which ends in .pdf, .svg or .png
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Width of that figure, such as 90mm
    #[arg(long, value_name = "LENGTH", requires = "out")]
    width: Option<String>,
    /// Size of its text [default: 8pt]
    #[arg(long, value_name = "SIZE", requires = "out")]
    font_size: Option<String>,
    #[command(flatten)]
    flags: CaseFlags<OfTip>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Table {
    /// A row per speed and distance
    Summary,
    /// The opening and the pressure behind each tip
    Profiles,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let flags = arguments.flags.given.iter();
    let options = TipOptions {
        inputs: flags.map(|(key, value)| (key.name().into(), value.clone())).collect(),
        speeds: arguments.speed.clone(),
        distances: arguments.distance.clone(),
        profiles: arguments.table == Table::Profiles,
        out: arguments.out.clone(),
        width: arguments.width.clone(),
        font_size: arguments.font_size.clone(),
    };
    let tips = tip(&options, &mut Console::new("tips"))?;
    let columns = if arguments.format.is_for_reading() {
        tip::main_columns(&tips.table)
    } else {
        show::all_columns(tips.table.schema_ref())
    };
    Printer::new(arguments.format, columns, Vec::new()).print_all(&tips.table)?;
    arguments.out.iter().for_each(|path| note!("drew {}", path.display()));
    Ok(Verdict::done_if(tips.failed == 0))
}
