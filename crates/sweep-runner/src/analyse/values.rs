//! The values of the quantities to analyse, for each case.

use super::times::{self, Gap, Row};
use crate::error::bad_input;
use crate::tables::{self, Cell, Selection, Table, cell};
use crate::{Observer, Sweep};
use anyhow::Result;
use arrow_array::RecordBatch;
use figures::endings::{CutShort, is_final_value};
use inference::sensitivity::Value;
use std::collections::{HashMap, HashSet};
use std::path::Path;

const MAIN_SCALED: [&str; 6] = [
    "t_nucleation",
    "t_small_scale",
    "t_lhfm",
    "min_length_over_lhfm",
    "length_over_lhfm",
    "inlet_net_pressure_over_lhfm",
];
const MAIN_PHYSICAL: [&str; 8] = [
    "final_length_m",
    "final_inlet_width_m",
    "final_inlet_net_pressure_pa",
    "breakdown_pressure_pa",
    "t_arrest_s",
    "t_closure_s",
    "length_m",
    "inlet_net_pressure_pa",
];

pub struct Quantity {
    pub column: String,
    pub unit: String,
    /// The column of its times, if it is the history's.
    pub clock: Option<&'static str>,
    /// Whether the cases' rows are at different times.
    pub is_interpolated: bool,
    /// For each case of the sweep.
    rows: Vec<Vec<Row>>,
    /// The cases whose runs ended where the model does.
    cut_short: HashSet<usize>,
    /// Whether that is every solved case.
    pub is_always_cut_short: bool,
}

/// Of `names`; or of the main columns, of which those that no case has are passed over.
pub fn read(
    folder: &Path,
    sweep: &Sweep,
    names: &[String],
    observer: &mut dyn Observer,
) -> Result<Vec<Quantity>> {
    let is_physical =
        sweep.sampling.iter().any(|sampling| sweep.cases[sampling.cases[0]].physical.is_some());
    let open = |table: Table| Selection::new(&table.path(folder), &[]);
    let sources = [
        (open(Table::Summary)?, None),
        (open(Table::History)?, Some(if is_physical { "time_s" } else { "time" })),
    ];
    let schemas = sources.each_ref().map(|source| &*source.0.schema);
    let main = if is_physical { &MAIN_PHYSICAL[..] } else { &MAIN_SCALED };
    let wanted: Vec<&str> =
        if names.is_empty() { main.into() } else { names.iter().map(String::as_str).collect() };
    let places: HashMap<String, usize> =
        sweep.cases.iter().map(|case| case.id.to_string()).zip(0..).collect();
    let columns = ["status", "stop_reason"];
    let endings = figures::table::Table::read(&Table::Summary.path(folder), Some(&columns), None)?;
    let CutShort { rows, is_every_case } = CutShort::of(&endings);
    let cut_short: HashSet<usize> =
        rows.iter().filter_map(|&row| places.get(endings.text("case_id", row)).copied()).collect();
    let mut quantities: Vec<Quantity> = Vec::new();
    for name in wanted {
        let is_timed = tables::find_column(schemas[0], name).is_err()
            && tables::find_column(schemas[1], name).is_ok();
        match tables::result_column(name, is_timed, &[], schemas) {
            Ok((_, column)) if quantities.iter().any(|known| known.column == column) => {}
            Ok((table, column)) => {
                let unit = schemas[table as usize]
                    .field_with_name(&column)?
                    .metadata()
                    .get("unit")
                    .cloned()
                    .unwrap_or("1".into());
                quantities.push(Quantity {
                    column,
                    unit,
                    clock: sources[table as usize].1,
                    is_interpolated: false,
                    rows: vec![Vec::new(); sweep.cases.len()],
                    cut_short: cut_short.clone(),
                    is_always_cut_short: is_every_case,
                });
            }
            Err(_) if names.is_empty() => {}
            Err(cause) => return Err(bad_input!("--quantity: {cause}")),
        }
    }
    for (selection, clock) in &sources {
        let mut own: Vec<&mut Quantity> =
            quantities.iter_mut().filter(|quantity| quantity.clock == *clock).collect();
        let columns: Vec<String> = own
            .iter()
            .flat_map(|quantity| [quantity.column.clone(), net_column(&quantity.column)])
            .chain(clock.map(Into::into))
            .chain(["error_estimate".into()])
            .collect();
        selection.visit(
            &columns,
            if own.is_empty() { 0 } else { usize::MAX },
            observer,
            |batch, rows| {
                let case = |row: usize| match cell(&batch["case_id"], row) {
                    Cell::Text(id) => places.get(id).copied(),
                    _ => None,
                };
                let cases: Vec<Option<usize>> = rows.iter().map(|&row| case(row)).collect();
                let times = numbers(batch, clock.unwrap_or_default());
                let estimates = numbers(batch, "error_estimate");
                for quantity in &mut own {
                    let values = numbers(batch, &quantity.column);
                    let sizes = sizes(batch, &quantity.column);
                    for (&row, case) in rows.iter().zip(&cases) {
                        let Some(case) = *case else { continue };
                        let share = sweep.cases[case].settings.tolerance.max(estimates[row]);
                        let value = Value { number: values[row], error: share * sizes[row] };
                        quantity.rows[case].push(Row { time: times[row], value });
                    }
                }
                Ok(())
            },
        )?;
    }
    for empty in quantities.extract_if(.., |quantity| {
        quantity.rows.iter().flatten().all(|row| row.value.number.is_nan())
    }) {
        if !names.is_empty() {
            return Err(bad_input!("`{}` has no value in any case", empty.column));
        }
    }
    let sampled = sweep.sampling.as_ref().map_or(&[][..], |sampling| &sampling.cases);
    for quantity in quantities.iter_mut().filter(|quantity| quantity.clock.is_some()) {
        quantity.is_interpolated = times::shared(&quantity.histories(sampled)).is_none();
    }
    if quantities.is_empty() {
        Err(bad_input!("no case has a result: `hfsweep status` says why"))
    } else {
        Ok(quantities)
    }
}

/// The same pressure without σo; or the `column` itself.
fn net_column(column: &str) -> String {
    let gross = ["inlet_pressure_pa", "breakdown_pressure_pa"];
    if gross.iter().any(|ending| column.ends_with(ending)) {
        column.replace("pressure_pa", "net_pressure_pa")
    } else {
        column.into()
    }
}

/// What the solver's relative error in `column` is a share of. That is the part that it computes: a
/// pressure without σo, and the ratio that a departure is 1 less than.
fn sizes(batch: &RecordBatch, column: &str) -> Vec<f64> {
    let shift = if column.ends_with("_departure") { 1.0 } else { 0.0 };
    numbers(batch, &net_column(column)).iter().map(|number| (number + shift).abs()).collect()
}

/// A null is NaN.
fn numbers(batch: &RecordBatch, column: &str) -> Vec<f64> {
    let number = |row: usize| match batch.column_by_name(column).map(|array| cell(array, row)) {
        Some(Cell::Number(value)) => value,
        Some(Cell::Integer(value)) => value as f64,
        _ => f64::NAN,
    };
    (0..batch.num_rows()).map(number).collect()
}

impl Quantity {
    /// The times at which to compare `cases`. A column of the summary has the one time `None`.
    pub fn times(&self, cases: &[usize]) -> Vec<Option<f64>> {
        if self.clock.is_none() {
            return vec![None];
        }
        times::common(&self.histories(cases)).into_iter().map(Some).collect()
    }

    pub fn at(&self, case: usize, time: Option<f64>) -> Result<Value, Gap> {
        let rows = &self.rows[case];
        let found = match time {
            Some(time) => times::value_at(rows, time),
            None => rows.first().ok_or(Gap::NoValue)?.known(),
        };
        let is_incomparable = is_final_value(&self.column) && !self.is_always_cut_short;
        let is_too_late = is_incomparable || matches!(found, Err(Gap::NoValue));
        if is_too_late && self.cut_short.contains(&case) { Err(Gap::CutShort) } else { found }
    }

    /// Of those `cases` that were solved.
    fn histories(&self, cases: &[usize]) -> Vec<&[Row]> {
        cases.iter().map(|&case| &self.rows[case][..]).filter(|rows| !rows.is_empty()).collect()
    }
}
