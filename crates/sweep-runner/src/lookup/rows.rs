//! Whole rows of the history or of the profiles, at any times.

use super::folder::{Lookup, is_at};
use super::solver::Solver;
use crate::case::{Case, Outcome};
use crate::error::bad_input;
use crate::keys::setting::Moment;
use crate::observer::tell;
use crate::run::workers;
use crate::sweep::Outputs;
use crate::tables::{self, Selection, Table};
use crate::{Error, Observer, RunOptions, Sweep};
use anyhow::{Result, ensure};
use arrow_array::{Array, ArrayRef, RecordBatch, new_null_array};
use arrow_schema::SchemaRef;
use arrow_select::interleave::interleave;
use input::words::count;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

const MAX_TIMES: usize = 1000;

/// Which rows to give.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AtOptions {
    /// Each in `t_cm`, or with a unit.
    pub times: Vec<String>,
    /// Whether to give the profiles, and not the history.
    pub profiles: bool,
    /// Conditions that the rows must meet, such as `km>=2`.
    pub conditions: Vec<String>,
}

/// Rows from several batches.
#[derive(Default)]
struct Gathered {
    batches: Vec<RecordBatch>,
    /// By the case's row of the summary and the index of the time: the batch and the row of each.
    places: BTreeMap<(usize, usize), Vec<(usize, usize)>>,
}

/// The rows of each case in `folder` at some times. Those that its table lacks are solved for, and
/// nothing is written. A case that has ended by a time has no row there.
pub fn at_times(
    folder: &Path,
    options: &AtOptions,
    observer: &mut dyn Observer,
) -> Result<RecordBatch, Error> {
    Ok(gather(folder, options, observer)?)
}

fn gather(folder: &Path, options: &AtOptions, observer: &mut dyn Observer) -> Result<RecordBatch> {
    let table = if options.profiles { Table::Profiles } else { Table::History };
    let (of_cases, of_rows) = tables::split_conditions(&options.conditions);
    let chosen = Selection::new(&Table::Summary.path(folder), &of_cases)?;
    let filter = Selection::new(&table.path(folder), &of_rows)?;
    tables::check_together(folder, &[Table::Summary, table])?;
    let solver = Solver::new(folder, RunOptions::default().threads(), true)?;
    let lookup = Lookup::open(folder, &chosen.schema, solver)?;
    let times = lookup.read_times(&options.times, MAX_TIMES, observer)?;
    let cases = lookup.rows_of(&chosen.case_ids(observer)?);

    let mut gathered = Gathered::default();
    let columns: Vec<String> =
        filter.schema.fields().iter().map(|field| field.name().clone()).collect();
    Selection::new(&table.path(folder), &[])?.visit(
        &columns,
        usize::MAX,
        observer,
        |batch, _| gathered.add(batch, &lookup, &times, &cases),
    )?;
    let lacks = |case: usize, index: usize| {
        !gathered.places.contains_key(&(case, index)) && lookup.must_solve(case, times[index])
    };
    let mut lacking = Vec::new();
    for (index, &time) in times.iter().enumerate() {
        let own: Vec<usize> = cases.iter().copied().filter(|&case| lacks(case, index)).collect();
        if !own.is_empty() && !lookup.solver.may_solve {
            return Err(lookup.no_row_at(table, time, &own)?);
        }
        lacking.extend(own);
    }
    lacking.sort_unstable();
    lacking.dedup();
    if let Some(sweep) = lookup.sweep().filter(|_| !lacking.is_empty()) {
        let stored = std::mem::take(&mut gathered.places);
        let take = |batch: &RecordBatch| gathered.add(batch, &lookup, &times, &cases);
        solve_rows(sweep, &cases_at(&lookup, sweep, &lacking)?, table, &times, observer, take)?;
        gathered.places.extend(stored);
    }
    for (index, time) in times.iter().enumerate() {
        let absent = cases.iter().filter(|&&case| !gathered.places.contains_key(&(case, index)));
        if let absent @ 1.. = absent.count() {
            let absent = count(absent, "case");
            tell!(
                observer,
                "warning: no row at {time} for {absent} that ended or failed before then"
            );
        }
    }
    let batch = gathered.in_order(&filter.schema)?;
    tables::take_rows(&batch, &filter.accepted(&batch))
}

/// Solves `cases` of `sweep` as far as some `times`, and hands over their rows of `table` there. One that
/// fails has none, and is named.
pub fn solve_rows(
    sweep: &Sweep,
    cases: &[Case],
    table: Table,
    times: &[Moment],
    observer: &mut dyn Observer,
    mut take: impl FnMut(&RecordBatch) -> Result<()>,
) -> Result<()> {
    let reaches = |&index: &usize| times.iter().any(|&time| Outputs::reaches(&cases[index], time));
    let pending: Vec<usize> = (0..cases.len()).filter(reaches).collect();
    let total = pending.len();
    let outputs = Outputs::only_at(times, table == Table::Profiles);
    let mut failures = BTreeMap::new();
    let hand_over = |finished: Vec<(usize, Outcome)>| {
        let rows = finished.into_iter().map(|(index, outcome)| (&cases[index], outcome));
        let rows: Vec<(&Case, Outcome)> = rows.collect();
        for (case, outcome) in &rows {
            failures.extend(outcome.failure(case).map(|failure| (case.to_string(), failure)));
        }
        if rows.is_empty() { Ok(()) } else { take(&table.batch(sweep, &rows)?) }
    };
    let threads = RunOptions::default().threads();
    let solved =
        workers::solve_all(cases, &outputs, pending, threads, observer, |own| own, hand_over)?;
    ensure!(solved == total, "interrupted; nothing is written");
    if let Some((case, failure)) = failures.first_key_value() {
        tell!(
            observer,
            "warning: {} failed, such as {case}: {failure}",
            count(failures.len(), "case")
        );
    }
    Ok(())
}

/// Those at some `rows` of the summary.
fn cases_at(lookup: &Lookup, sweep: &Sweep, rows: &[usize]) -> Result<Vec<Case>> {
    let own: HashMap<usize, &Case> =
        sweep.cases.iter().filter_map(|case| Some((lookup.row_of(case)?, case))).collect();
    let settings = if sweep.is_refined() { lookup.settings() } else { Vec::new() };
    let case = |row: &usize| {
        let added = || sweep.case_with(settings.get(*row)?.as_ref()?).ok();
        own.get(row).copied().cloned().or_else(added)
    };
    let cases: Option<Vec<Case>> = rows.iter().map(case).collect();
    cases.ok_or_else(|| bad_input!("the summary has cases that are not of its sweep"))
}

impl Gathered {
    /// Keeps the rows of `batch` that are of `cases` and at `times`.
    fn add(
        &mut self,
        batch: &RecordBatch,
        lookup: &Lookup,
        times: &[Moment],
        cases: &[usize],
    ) -> Result<()> {
        let mut kept = Vec::new();
        for row in 0..batch.num_rows() {
            let Some(time) = times.iter().position(|&time| is_at(batch, row, time)) else {
                continue;
            };
            let case = lookup.case_at(batch, row).filter(|case| cases.binary_search(case).is_ok());
            let Some(case) = case else { continue };
            let place = self.places.entry((case, time)).or_default();
            place.push((self.batches.len(), kept.len()));
            kept.push(row);
        }
        self.batches.push(tables::take_rows(batch, &kept)?);
        Ok(())
    }

    /// By case, and then by time, with the columns of `schema`.
    fn in_order(&self, schema: &SchemaRef) -> Result<RecordBatch> {
        let schema = Arc::new(arrow_schema::Schema::new(schema.fields().clone()));
        let places: Vec<(usize, usize)> = self.places.values().flatten().copied().collect();
        if places.is_empty() {
            return Ok(RecordBatch::new_empty(schema));
        }
        let column = |field: &arrow_schema::FieldRef| {
            let of = |batch: &RecordBatch| {
                let own = batch.column_by_name(field.name()).cloned();
                own.unwrap_or_else(|| new_null_array(field.data_type(), batch.num_rows()))
            };
            let parts: Vec<ArrayRef> = self.batches.iter().map(of).collect();
            interleave(&Vec::from_iter(parts.iter().map(|part| &**part as &dyn Array)), &places)
        };
        let columns = schema.fields().iter().map(column).collect::<Result<_, _>>()?;
        Ok(RecordBatch::try_new(schema, columns)?)
    }
}
