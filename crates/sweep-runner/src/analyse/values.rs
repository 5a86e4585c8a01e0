//! The values of the quantities to analyse, for each case.

use super::times::{self, Gap, Row};
use crate::case::Case;
use crate::error::bad_input;
use crate::keys::setting::Moment;
use crate::observer::tell;
use crate::tables::{self, Probe, Selection, Table, cell};
use crate::{Observer, Sweep, lookup};
use anyhow::Result;
use arrow_array::RecordBatch;
use figures::endings::{CutShort, is_final_value};
use inference::sensitivity::Value;
use solver_core::SOLVER_VERSION;
use std::collections::{BTreeSet, HashMap, HashSet};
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
    /// For each slice, the times at which its cases are compared.
    times: Vec<Vec<f64>>,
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
    slices: &[Vec<usize>],
    names: &[String],
    observer: &mut dyn Observer,
) -> Result<Vec<Quantity>> {
    let is_physical = slices.iter().flatten().all(|&case| sweep.cases[case].physical.is_some());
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
                    times: Vec::new(),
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
        let columns = own.iter().flat_map(|quantity| Probe::of(&quantity.column, None).columns());
        let columns: Vec<String> = columns.chain(clock.map(Into::into)).collect();
        if !own.is_empty() {
            selection.visit(&columns, usize::MAX, observer, |batch, _| {
                add_rows(&mut own, batch, sweep, &places);
                Ok(())
            })?;
        }
        if clock.is_some() && !own.is_empty() {
            put_on_common_times(&mut own, sweep, slices, &places, observer)?;
        }
    }
    for empty in quantities
        .extract_if(.., |quantity| quantity.rows.iter().flatten().all(|row| row.value.is_none()))
    {
        if !names.is_empty() {
            return Err(bad_input!("`{}` has no value in any case", empty.column));
        }
    }
    if quantities.is_empty() {
        Err(bad_input!("no case has a result: `hfsweep status` says why"))
    } else {
        Ok(quantities)
    }
}

/// Adds the rows of `batch` to those of each quantity. `places` has the index of each case, by its id.
fn add_rows(
    quantities: &mut [&mut Quantity],
    batch: &RecordBatch,
    sweep: &Sweep,
    places: &HashMap<String, usize>,
) {
    let case = |row: usize| places.get(tables::case_id(batch, row)?).copied();
    let cases: Vec<Option<usize>> = (0..batch.num_rows()).map(case).collect();
    for quantity in quantities {
        let probe = Probe::of(&quantity.column, None);
        let names = probe.columns().into_iter().chain(quantity.clock.map(Into::into));
        let arrays: Vec<_> =
            names.filter_map(|name| Some((batch.column_by_name(&name)?, name))).collect();
        for (row, case) in cases.iter().enumerate() {
            let Some(case) = *case else { continue };
            let number =
                |name: &str| cell(arrays.iter().find(|own| own.1 == name)?.0, row).number();
            // Which final values compare is judged for the whole sample, in `Quantity::at`.
            let value = probe.reading(number, "", sweep.cases[case].settings.tolerance).value();
            quantity.rows[case].push(Row {
                time: quantity.clock.and_then(number).unwrap_or(f64::NAN),
                value: value.map(|value| Value { number: value.number, error: value.error }),
            });
        }
    }
}

/// Chooses the times of each slice, and solves its cases again if they lack a row at any of those.
fn put_on_common_times(
    quantities: &mut [&mut Quantity],
    sweep: &Sweep,
    slices: &[Vec<usize>],
    places: &HashMap<String, usize>,
    observer: &mut dyn Observer,
) -> Result<()> {
    let can_be_solved = sweep.solver_version == SOLVER_VERSION;
    let moment = if quantities[0].clock == Some("time") { Moment::Scaled } else { Moment::Seconds };
    let mut is_lacking = false;
    for cases in slices {
        let rows = &quantities[0].rows;
        let solved = || cases.iter().copied().filter(|&case| !rows[case].is_empty());
        let times =
            times::common(&Vec::from_iter(solved().map(|case| &rows[case][..])), can_be_solved);
        let lacks_a_row = |&case: &usize| {
            let span = rows[case][0].time..rows[case][rows[case].len() - 1].time;
            times
                .iter()
                .any(|time| span.contains(time) && times::row_at(&rows[case], *time).is_none())
        };
        let lacking: BTreeSet<usize> = solved().filter(lacks_a_row).collect();
        is_lacking |= !lacking.is_empty() || times.len() < 2;
        if can_be_solved && !lacking.is_empty() {
            for quantity in quantities.iter_mut() {
                lacking.iter().for_each(|&case| quantity.rows[case].clear());
            }
            let cases: Vec<Case> = lacking.iter().map(|&case| sweep.cases[case].clone()).collect();
            let moments: Vec<Moment> = times.iter().copied().map(moment).collect();
            lookup::solve_rows(sweep, &cases, Table::History, &moments, observer, |batch| {
                add_rows(quantities, batch, sweep, places);
                Ok(())
            })?;
        }
        quantities.iter_mut().for_each(|quantity| quantity.times.push(times.clone()));
    }
    if is_lacking && !can_be_solved {
        tell!(
            observer,
            "warning: these results are of solver version {}, so their histories are compared only at \
             the times that they share. `hfsweep run` with the sweep file solves them again",
            sweep.solver_version
        );
    }
    Ok(())
}

impl Quantity {
    /// The times at which the cases of a `slice` are compared: only `None` for a column of the summary.
    pub fn times_of(&self, slice: usize) -> Vec<Option<f64>> {
        match self.clock {
            Some(_) => self.times[slice].iter().copied().map(Some).collect(),
            None => vec![None],
        }
    }

    pub fn at(&self, case: usize, time: Option<f64>) -> Result<Value, Gap> {
        let rows = &self.rows[case];
        let found =
            time.map_or(rows.first(), |time| times::row_at(rows, time)).and_then(|row| row.value);
        let is_incomparable = is_final_value(&self.column) && !self.is_always_cut_short;
        if (is_incomparable || found.is_none()) && self.cut_short.contains(&case) {
            return Err(Gap::CutShort);
        }
        found.ok_or(Gap::NoValue)
    }
}
