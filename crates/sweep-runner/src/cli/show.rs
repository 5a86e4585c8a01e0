//! `hfsweep show`.

use super::console::Console;
use super::exit::Verdict;
use super::print::{Format, Printer};
use crate::error::bad_input;
use crate::lookup::OVER_TWIN;
use crate::tables::{self, Order, Selection, Shown, Table};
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
    /// Divide each result by that of the same case with this value of a key, such as alpha_e=0. Twins that the folder lacks are solved
    #[arg(long, value_name = "KEY=VALUE")]
    over: Option<String>,
    /// Order the rows by these columns; -COLUMN puts the greatest first
    #[arg(long, value_delimiter = ',', value_name = "COLUMNS", allow_hyphen_values = true)]
    sort: Vec<String>,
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
    let is_on_ratio =
        |condition: &String| arguments.over.is_some() && condition.contains(OVER_TWIN);
    let (on_ratios, conditions): (Vec<String>, Vec<String>) =
        arguments.conditions.iter().cloned().partition(is_on_ratio);
    let selection = Selection::new(&path, &conditions)?;
    let mut console = Console::new("cases");
    let schema = &selection.schema;
    tables::warn_if_stale(&path, schema, &mut console);
    if let Some(table) = Table::at(&path).filter(|table| !Table::OF_SWEEP.contains(table)) {
        tables::warn_if_partial(path.parent().unwrap_or(&path), table.set(), &mut console)?;
    }
    let plain = |name: &str| name.strip_suffix(OVER_TWIN).unwrap_or(name).to_owned();
    let order = |text: &String| {
        Order::read(&plain(text), schema).map_err(|cause| bad_input!("--sort: {cause}"))
    };
    let mut orders: Vec<Order> = arguments.sort.iter().map(order).collect::<Result<_>>()?;
    let mut columns = match &arguments.columns[..] {
        [] if arguments.format.is_for_reading() => main_columns(schema, &orders),
        [] => all_columns(schema),
        [only] if only == "all" => all_columns(schema),
        asked => {
            asked.iter().map(|name| named_column(schema, &plain(name))).collect::<Result<_>>()?
        }
    };
    let is_for_paper = matches!(arguments.format, Format::Latex | Format::Markdown);
    if is_for_paper {
        columns =
            tables::with_units(&Vec::from_iter(columns.iter().map(|shown| &*shown.column)), schema);
    }
    let is_in_table = |name: &String| schema.index_of(name).is_ok();
    let needs_summary = !columns.iter().all(|shown| is_in_table(&shown.column));

    let solved_for = solved_for(&path, arguments, conditions, &mut console)?;
    if let Some(batch) = &solved_for {
        turn_to_ratios(&mut columns, &mut orders, batch.schema_ref());
    }

    // The history and the profiles leave most keys to the summary, if that is still beside them.
    let names: Vec<String> = columns.iter().map(|shown| shown.column.clone()).collect();
    let (mut summary, beside) = (Vec::new(), path.with_file_name("summary.parquet"));
    if needs_summary {
        if arguments.columns.is_empty() && files::metadata(&beside)?.is_none() {
            columns.retain(|shown| is_in_table(&plain(&shown.column)));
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
    let whole = match solved_for {
        None if !orders.is_empty() => {
            let needed: Vec<String> =
                names.iter().chain(orders.iter().map(|order| &order.column)).cloned().collect();
            Some(selection.gathered(Some(&needed), &mut console)?)
        }
        solved_for => solved_for,
    };
    match whole {
        Some(batch) => {
            let sorted = tables::sorted_rows(&batch, &orders);
            let mut rows = tables::meeting(&batch, sorted, &on_ratios)?;
            rows.truncate(limit);
            printer.print(&batch, &rows)?;
        }
        None => selection
            .visit(&names, limit, &mut console, |batch, rows| Ok(printer.print(batch, rows)?))?,
    }
    printer.finish()?;
    Ok(Verdict::Done)
}

/// The rows of the table at `path` at the times that were asked for, or over their twins. `None` if neither was.
fn solved_for(
    path: &Path,
    arguments: &Arguments,
    conditions: Vec<String>,
    console: &mut Console,
) -> Result<Option<RecordBatch>> {
    let table = Table::at(path);
    let is_timed = !arguments.times.is_empty();
    if is_timed && !matches!(table, Some(Table::History | Table::Profiles)) {
        return Err(bad_input!("--time goes with the history or the profiles"));
    }
    let options = AtOptions {
        times: arguments.times.clone(),
        profiles: table == Some(Table::Profiles),
        conditions,
    };
    let folder = path.parent().unwrap_or(path);
    let batch = match &arguments.over {
        Some(_) if !is_timed && table != Some(Table::Summary) => {
            return Err(bad_input!(
                "--over goes with the summary, or with the history at a --time"
            ));
        }
        Some(twin) => crate::over_twins(folder, twin, &options, console),
        None if is_timed => crate::at_times(folder, &options, console),
        None => return Ok(None),
    };
    batch.map(Some).map_err(|error| error.0)
}

/// Where the rows have a column's ratio to its twin's, shows and sorts by that.
fn turn_to_ratios(columns: &mut [Shown], orders: &mut [Order], schema: &Schema) {
    let ratio = |name: &str| tables::with_units(&[&format!("{name}{OVER_TWIN}")], schema).pop();
    for shown in columns {
        if let Some(ratio) = ratio(&shown.column) {
            *shown = ratio;
        }
    }
    for order in orders {
        if let Some(ratio) = ratio(&order.column) {
            order.column = ratio.column;
        }
    }
}

/// The main columns, and any other that the rows are sorted by.
fn main_columns(schema: &Schema, orders: &[Order]) -> Vec<Shown> {
    let mut columns = tables::stored_main_columns(schema);
    for Order { column, .. } in orders {
        if columns.iter().all(|shown| shown.column != *column) {
            columns.extend(tables::with_units(&[column], schema));
        }
    }
    columns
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
