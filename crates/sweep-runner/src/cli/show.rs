//! `hfsweep show`.

use super::console::Console;
use super::exit::Verdict;
use super::print::{Format, Printer};
use crate::error::bad_input;
use crate::tables::{self, Selection, Shown, Table};
use crate::{AtOptions, files};
use anyhow::Result;
use arrow_array::RecordBatch;
use arrow_schema::Schema;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder, or a table's own file
    dir: PathBuf,
    #[arg(long, help = "The folder's table to print [default: summary; with --time, history]")]
    table: Option<Table>,
    #[arg(long, default_value = "text", help = "How to print it")]
    format: Format,
    /// Columns to print, separated by commas, or `all` [default: the main ones as text, otherwise all]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    columns: Vec<String>,
    /// Keep the rows that meet a condition, such as 'km>=2', viscosity=1cP, status=failed or t_lhfm=null; may be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<String>,
    /// Print each case at these times, in t_cm or with a unit, solving for any row that the history or the profiles lack
    #[arg(long = "time", value_delimiter = ',', value_name = "TIMES")]
    times: Vec<String>,
    /// Print at most this many rows
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let is_file = files::metadata(&arguments.dir)?
        .map_or(arguments.dir.extension().is_some_and(|kind| kind == "parquet"), |found| {
            found.is_file()
        });
    let path = match arguments.table {
        Some(table) if is_file => table.path(arguments.dir.parent().unwrap_or(&arguments.dir)),
        None if is_file => arguments.dir.clone(),
        Some(table) => table.path(&arguments.dir),
        None if arguments.times.is_empty() => Table::Summary.path(&arguments.dir),
        None => Table::History.path(&arguments.dir),
    };
    let selection = Selection::new(&path, &arguments.conditions)?;
    let mut console = Console::new("cases");
    let schema = &selection.schema;
    tables::warn_if_stale(&path, schema, &mut console);
    if let Some(table) = Table::at(&path).filter(|table| !Table::OF_SWEEP.contains(table)) {
        tables::warn_if_partial(path.parent().unwrap_or(&path), table.set(), &mut console)?;
    }
    let mut columns = match &arguments.columns[..] {
        [] if arguments.format.is_for_reading() => tables::stored_main_columns(schema),
        [] => all_columns(schema),
        [only] if only == "all" => all_columns(schema),
        asked => asked.iter().map(|name| named_column(schema, name)).collect::<Result<_>>()?,
    };

    if matches!(arguments.format, Format::Latex | Format::Markdown) {
        columns = tables::with_units(
            &columns.iter().map(|shown| &*shown.column).collect::<Vec<_>>(),
            schema,
        );
    }

    // The history and the profiles leave most keys to the summary, if that is still beside them.
    let names: Vec<String> = columns.iter().map(|shown| shown.column.clone()).collect();
    let (mut summary, beside) = (Vec::new(), path.with_file_name("summary.parquet"));
    if names.iter().any(|name| schema.index_of(name).is_err()) {
        if arguments.columns.is_empty() && files::metadata(&beside)?.is_none() {
            columns.retain(|shown| schema.index_of(&shown.column).is_ok());
        } else {
            Selection::new(&beside, &[])?.visit(&names, usize::MAX, &mut console, |batch, _| {
                summary.push(batch.clone());
                Ok(())
            })?;
        }
    }
    let limit = arguments.limit.unwrap_or(usize::MAX);
    let mut printer = Printer::new(arguments.format, columns, summary);
    printer.keeps_empty_columns = !arguments.columns.is_empty();
    if arguments.times.is_empty() {
        selection
            .visit(&names, limit, &mut console, |batch, rows| Ok(printer.print(batch, rows)?))?;
    } else {
        let batch = at_times(&path, arguments, &mut console)?;
        printer.print(&batch, &Vec::from_iter(0..batch.num_rows().min(limit)))?;
    }
    printer.finish()?;
    Ok(Verdict::Done)
}

/// The rows of the table at `path`, at the times that were asked for.
fn at_times(path: &Path, arguments: &Arguments, console: &mut Console) -> Result<RecordBatch> {
    let Some(table @ (Table::History | Table::Profiles)) = Table::at(path) else {
        return Err(bad_input!("--time goes with the history or the profiles"));
    };
    let options = AtOptions {
        times: arguments.times.clone(),
        profiles: table == Table::Profiles,
        conditions: arguments.conditions.clone(),
    };
    crate::at_times(path.parent().unwrap_or(path), &options, console).map_err(|error| error.0)
}

pub fn all_columns(schema: &Schema) -> Vec<Shown> {
    schema.fields().iter().map(|field| Shown::bare(field.name())).collect()
}

fn named_column(schema: &Schema, name: &str) -> Result<Shown> {
    let in_summary = |cause| {
        schema
            .index_of("tip")
            .ok()
            .and_then(|_| {
                tables::axis_column(
                    &Table::Summary
                        .schema()
                        .as_ref()
                        .clone()
                        .with_metadata(schema.metadata().clone()),
                    name,
                )
                .ok()
            })
            .ok_or(cause)
    };
    let column = tables::find_column(schema, name)
        .or_else(in_summary)
        .map_err(|cause| bad_input!("--columns: {cause}"))?;
    Ok(Shown::bare(&column))
}
