//! `hfsweep show`.

use super::console::Console;
use super::exit::Verdict;
use super::print::{Format, Printer};
use crate::error::bad_input;
use crate::files;
use crate::tables::{self, Selection, Shown, Table};
use anyhow::Result;
use arrow_schema::Schema;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The results folder, or a table's own file
    dir: PathBuf,
    #[arg(long, help = "The folder's table to print [default: summary]")]
    table: Option<Table>,
    #[arg(long, default_value = "text", help = "How to print it")]
    format: Format,
    /// Columns to print, separated by commas, or `all` [default: the main ones as text, otherwise all]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    columns: Vec<String>,
    /// Keep the rows that meet a condition, such as 'km>=2', viscosity=1cP, status=failed or t_lhfm=null; may be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<String>,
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
        table => table.unwrap_or(Table::Summary).path(&arguments.dir),
    };
    let (selection, mut console) =
        (Selection::new(&path, &arguments.conditions)?, Console::new("rows"));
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
    let mut printer = Printer::new(arguments.format, columns, summary);
    selection.visit(
        &names,
        arguments.limit.unwrap_or(usize::MAX),
        &mut console,
        |batch, rows| Ok(printer.print(batch, rows)?),
    )?;
    printer.finish()?;
    Ok(Verdict::Done)
}

pub fn all_columns(schema: &Schema) -> Vec<Shown> {
    schema
        .fields()
        .iter()
        .map(|field| Shown { column: field.name().clone(), heading: field.name().clone() })
        .collect()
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
    Ok(Shown { heading: column.clone(), column })
}
