//! The values of the quantities to analyse, for each case.

use crate::error::bad_input;
use crate::observer::tell;
use crate::tables::{self, Cell, Selection, Table, cell};
use crate::{Observer, Sweep};
use anyhow::Result;
use arrow_array::RecordBatch;
use std::collections::{BTreeMap, HashMap};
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
/// Of a history: the most times, and the times to a decade if the cases have none in common.
const MOST_TIMES: usize = 200;
const PER_DECADE: f64 = 10.0;
/// Times that agree to this share are the same.
const SAME: f64 = 1e-9;

pub struct Quantity {
    pub column: String,
    pub unit: String,
    /// The column of its times, if it is the history's.
    pub clock: Option<&'static str>,
    /// For each case of the sweep, its rows' times and values. A null is NaN.
    rows: Vec<Vec<(f64, f64)>>,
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
                    rows: vec![Vec::new(); sweep.cases.len()],
                });
            }
            Err(_) if names.is_empty() => {}
            Err(cause) => return Err(bad_input!("--quantity: {cause}")),
        }
    }
    let places: HashMap<String, usize> =
        sweep.cases.iter().map(|case| case.id.to_string()).zip(0..).collect();
    for (selection, clock) in &sources {
        let mut own: Vec<&mut Quantity> =
            quantities.iter_mut().filter(|quantity| quantity.clock == *clock).collect();
        let columns: Vec<String> = own
            .iter()
            .map(|quantity| quantity.column.clone())
            .chain(clock.map(Into::into))
            .collect();
        selection.visit(
            &columns,
            if own.is_empty() { 0 } else { usize::MAX },
            observer,
            |batch, rows| {
                let (ids, times) = (&batch["case_id"], numbers(batch, clock.unwrap_or_default()));
                let cases: Vec<Option<&usize>> =
                    rows.iter()
                        .map(|&row| {
                            if let Cell::Text(id) = cell(ids, row) { places.get(id) } else { None }
                        })
                        .collect();
                for quantity in &mut own {
                    let points = times.iter().copied().zip(numbers(batch, &quantity.column));
                    cases.iter().zip(points).for_each(|(case, point)| {
                        case.iter().for_each(|&&case| quantity.rows[case].push(point))
                    });
                }
                Ok(())
            },
        )?;
    }
    for empty in quantities
        .extract_if(.., |quantity| quantity.rows.iter().flatten().all(|row| row.1.is_nan()))
    {
        if !names.is_empty() {
            return Err(bad_input!("`{}` has no value in any case", empty.column));
        }
    }
    let sampled = sweep.sampling.as_ref().map_or(&[][..], |sampling| &sampling.cases);
    if quantities
        .iter()
        .any(|quantity| quantity.clock.is_some() && quantity.shared_times(sampled).is_none())
    {
        tell!(
            observer,
            "the cases do not share their output times, so the histories are interpolated between their rows"
        );
    }
    if quantities.is_empty() {
        Err(bad_input!("no case has a result: `hfsweep status` says why"))
    } else {
        Ok(quantities)
    }
}

fn numbers(batch: &RecordBatch, column: &str) -> Vec<f64> {
    let number = |row: usize| match batch.column_by_name(column).map(|array| cell(array, row)) {
        Some(Cell::Number(value)) => value,
        Some(Cell::Integer(value)) => value as f64,
        _ => f64::NAN,
    };
    (0..batch.num_rows()).map(number).collect()
}

impl Quantity {
    /// Its values in `cases`: once, or at each of some times.
    pub fn of<'a>(
        &'a self,
        cases: &'a [usize],
    ) -> impl Iterator<Item = (Option<f64>, Vec<f64>)> + 'a {
        let times =
            self.clock.map(|_| self.shared_times(cases).unwrap_or_else(|| self.ladder(cases)));
        let times = times.map_or(vec![None], |times| {
            // Counted from the end, so that the last is kept.
            times
                .iter()
                .rev()
                .step_by(times.len().div_ceil(MOST_TIMES).max(1))
                .rev()
                .copied()
                .map(Some)
                .collect()
        });
        times
            .into_iter()
            .map(move |time| (time, cases.iter().map(|&case| at(&self.rows[case], time)).collect()))
    }

    /// The times at which half of the cases have a row, if those are at least a third of a typical case's.
    fn shared_times(&self, cases: &[usize]) -> Option<Vec<f64>> {
        let (mut counts, solved) = (
            BTreeMap::<u64, usize>::new(),
            cases.iter().filter(|&&case| !self.rows[case].is_empty()).count(),
        );
        cases
            .iter()
            .flat_map(|&case| &self.rows[case])
            .for_each(|row| *counts.entry(row.0.to_bits()).or_default() += 1);
        let rows: usize = counts.values().sum();
        let shared: Vec<f64> = counts
            .into_iter()
            .filter(|entry| 2 * entry.1 > solved)
            .map(|entry| f64::from_bits(entry.0))
            .collect();
        (3 * shared.len() * solved >= rows).then_some(shared)
    }

    /// Round times from the median start to the median end, and that end.
    fn ladder(&self, cases: &[usize]) -> Vec<f64> {
        type End = fn(&[(f64, f64)]) -> Option<&(f64, f64)>;
        let median = |end: End| {
            inference::statistics::median(
                cases.iter().filter_map(|&case| Some(end(&self.rows[case])?.0)).collect(),
            )
        };
        let (first, last) = (median(<[_]>::first), median(<[_]>::last));
        let steps = (PER_DECADE * first.log10()).ceil() as i32
            ..(PER_DECADE * last.log10() - SAME).ceil() as i32;
        steps
            .map(|step| input::value::canonical(10f64.powf(f64::from(step) / PER_DECADE)))
            .chain([last])
            .collect()
    }
}

/// NaN outside the `rows`. Between two, it is a power law of time if it can be.
fn at(rows: &[(f64, f64)], time: Option<f64>) -> f64 {
    let Some(time) = time else { return rows.first().map_or(f64::NAN, |row| row.1) };
    let next = rows.partition_point(|row| row.0 < time * (1.0 - SAME));
    match (next.checked_sub(1).map(|before| rows[before]), rows.get(next)) {
        (_, Some(after)) if after.0 < time * (1.0 + SAME) => after.1,
        (Some(before), Some(&after)) => figures::between_rows(before, after, time),
        _ => f64::NAN,
    }
}
