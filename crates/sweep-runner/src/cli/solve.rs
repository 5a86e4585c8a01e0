//! `hfsweep solve`.

use super::case_flags::{CaseFlags, OfCase};
use super::console::{self, note};
use super::exit::Verdict;
use super::print::{Format, Printer};
use super::{narrative, show, warn};
use crate::Sweep;
use crate::case::solve;
use crate::error::bad_input;
use crate::tables::{self, Table};
use anyhow::{Context, Result};

#[derive(clap::Args)]
#[command(
    arg_required_else_help = true,
    after_help = "Example: hfsweep solve --km 2 --stress-ratio 10 --alpha-e 2"
)]
pub struct Arguments {
    /// Print the case's rows of this table instead
    #[arg(long)]
    table: Option<Table>,
    #[arg(
        long,
        default_value = "text",
        help = "csv and json print a table: the summary, unless --table says otherwise"
    )]
    format: Format,
    /// Set a key of [time] or [output], such as time.end=1e4 or profiles_at=50
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<String>,
    #[command(flatten)]
    flags: CaseFlags<OfCase>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let sweep = Sweep::from_flags(&arguments.flags.given, &arguments.overrides)?;
    warn(&sweep.warnings);
    let [case] = &sweep.cases[..] else {
        return Err(bad_input!("`solve` takes one case; `hfsweep run` takes a sweep"));
    };
    let outcome = solve::one(case, &sweep.outputs.schedule(case), sweep.outputs.history, &|| false)
        .context("it was cancelled")?;
    if let Some(solution) = outcome.solution() {
        warn(&case.warnings(solution).collect::<Vec<_>>());
    }
    let failure = outcome.failure(case);
    if let Some(table) =
        arguments.table.or((arguments.format != Format::Text).then_some(Table::Summary))
    {
        if !Table::OF_SWEEP.contains(&table) {
            return Err(bad_input!(
                "one case has no table `{}`: only `hfsweep fit` or a whole sweep makes that",
                table.name()
            ));
        }
        let batch = table.batch(&sweep, &[(case, outcome)])?;
        let mut columns = if arguments.format.is_for_reading() {
            tables::main_columns(table, &sweep)
        } else {
            show::all_columns(batch.schema_ref())
        };
        columns.retain(|shown| batch.column_by_name(&shown.column).is_some());
        Printer::new(arguments.format, columns, Vec::new()).print_all(&batch)?;
    } else if let Some(solution) = outcome.solution() {
        console::print(&narrative::tell(case, solution))?;
    }
    failure.iter().for_each(|failure| note!("failed: {failure}"));
    Ok(Verdict::done_if(failure.is_none()))
}
