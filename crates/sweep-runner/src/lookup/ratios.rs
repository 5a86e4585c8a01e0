//! Each case's results over those of its twin.

use super::folder::{Lookup, is_at};
use super::rows::{AtOptions, at_times};
use super::solver::{Question, Solver};
use super::twin::Twin;
use crate::case::{Case, Outcome};
use crate::error::bad_input;
use crate::keys::setting::{Moment, state_at};
use crate::observer::tell;
use crate::tables::{self, Cell, Selection, Table, cell, loose};
use crate::{Error, Observer, RunOptions, Sweep};
use anyhow::Result;
use arrow_array::{ArrayRef, Float64Array, RecordBatch};
use arrow_schema::{DataType, Field, Schema};
use figures::endings::{CutShort, is_cut_short, is_final_value};
use input::words::count;
use std::path::Path;
use std::sync::Arc;

/// How the name of a column ends once it is over its twin's.
pub const OVER_TWIN: &str = "_over_twin";

/// A row of the table, with its case and that case's twin.
struct Pair {
    row: usize,
    own: Case,
    twin: Case,
    /// Of a row of the history.
    time: Option<Moment>,
}

/// The rows of some pairs, and those of their twins in the same order.
struct Comparison<'a> {
    pairs: &'a [Pair],
    own: RecordBatch,
    twins: RecordBatch,
    /// For each pair, its twin's row, if that has one.
    twin_rows: Vec<Option<usize>>,
    /// Whether a run that was cut short has final values. Those compare only if every run was.
    takes_any_ending: bool,
}

/// The summary of `folder`, with each result divided by that of the case's `twin`, such as `alpha_e=0`. Its name then ends in
/// `_over_twin`. With times in the `options`, it is the history at those. Twins that the folder lacks are solved.
pub fn over_twins(
    folder: &Path,
    twin: &str,
    options: &AtOptions,
    observer: &mut dyn Observer,
) -> Result<RecordBatch, Error> {
    Ok(compare(folder, twin, options, observer)?)
}

fn compare(
    folder: &Path,
    twin: &str,
    options: &AtOptions,
    observer: &mut dyn Observer,
) -> Result<RecordBatch> {
    if options.profiles {
        return Err(bad_input!("--over goes with the summary, or with the history at a --time"));
    }
    let path = Table::Summary.path(folder);
    let own = if options.times.is_empty() {
        Selection::new(&path, &options.conditions)?.gathered(None, observer)?
    } else {
        at_times(folder, options, observer).map_err(|error| error.0)?
    };
    let mut summary = figures::table::Table::read(&path, None, None)?;
    summary.labels = tables::labels();
    let solver = Solver::new(folder, RunOptions::default().threads(), true)?;
    let mut lookup = Lookup::open(folder, tables::open(&path)?.schema(), solver)?;
    let twin =
        Twin::read(twin, &summary, &lookup).map_err(|cause| bad_input!("--over: {cause}"))?;
    let sweep = lookup.sweep().cloned().expect("a twin is read only if the sweep is known");
    let times = lookup.read_times(&options.times, usize::MAX, &mut ())?;

    let pairs = pairs(&own, &times, &twin, &lookup, &sweep, observer)?;
    let outcomes = solve_twins(&pairs, &times, &mut lookup, &sweep, observer)?;
    let table = if times.is_empty() { Table::Summary } else { Table::History };
    let has_row = |outcome: &Outcome| {
        outcome.solution().is_some_and(|solution| times.is_empty() || !solution.history.is_empty())
    };
    let mut twin_rows = Vec::new();
    let mut rows = Vec::new();
    for (pair, outcome) in pairs.iter().zip(outcomes) {
        twin_rows.push(has_row(&outcome).then_some(rows.len()));
        if has_row(&outcome) {
            rows.push((&pair.twin, outcome));
        }
    }
    if rows.len() < pairs.len() {
        let lacking = count(pairs.len() - rows.len(), "row");
        tell!(observer, "warning: no ratios in {lacking}, where the twin failed or had ended");
    }
    let comparison = Comparison {
        own: tables::take_rows(&own, &Vec::from_iter(pairs.iter().map(|pair| pair.row)))?,
        twins: table.batch(&sweep, &rows)?,
        pairs: &pairs,
        twin_rows,
        takes_any_ending: CutShort::of(&summary).is_every_case,
    };
    comparison.ratios(&twin, observer)
}

/// Of the rows of `batch` whose case has a twin other than itself.
fn pairs(
    batch: &RecordBatch,
    times: &[Moment],
    twin: &Twin,
    lookup: &Lookup,
    sweep: &Sweep,
    observer: &mut dyn Observer,
) -> Result<Vec<Pair>> {
    let settings = lookup.settings();
    let mut pairs = Vec::new();
    let mut refusals = Vec::new();
    for row in 0..batch.num_rows() {
        let Some(settings) = lookup.case_at(batch, row).and_then(|case| settings[case].as_ref())
        else {
            continue;
        };
        let Ok(own) = sweep.case_with(settings) else { continue };
        let time = times.iter().copied().find(|&time| is_at(batch, row, time));
        match sweep.case_with(&twin.of(settings)) {
            Ok(other) if other.id == own.id => {}
            Ok(other) => {
                twin.check_clock(time, &own, &other)?;
                pairs.push(Pair { row, own, twin: other, time });
            }
            Err(cause) => refusals.push(cause),
        }
    }
    match (refusals.first(), pairs.is_empty()) {
        (Some(cause), true) => return Err(bad_input!("--over: {cause}")),
        (Some(cause), false) => {
            let rows = count(refusals.len(), "row");
            tell!(observer, "warning: {rows} left out, where the twin is impossible: {cause}");
        }
        (None, true) if batch.num_rows() > 0 => {
            return Err(bad_input!("--over: every case is its own twin"));
        }
        (None, _) => {}
    }
    Ok(pairs)
}

/// For each pair. At a time, a solution's history is its one row there, if it has one.
fn solve_twins(
    pairs: &[Pair],
    times: &[Moment],
    lookup: &mut Lookup,
    sweep: &Sweep,
    observer: &mut dyn Observer,
) -> Result<Vec<Outcome>> {
    let mut outcomes: Vec<Option<Outcome>> = vec![None; pairs.len()];
    if times.is_empty() {
        let twins: Vec<Case> = pairs.iter().map(|pair| pair.twin.clone()).collect();
        outcomes = lookup.solver.summaries(sweep, &twins, observer)?;
    }
    for &time in times {
        let asked: Vec<usize> =
            (0..pairs.len()).filter(|&index| pairs[index].time == Some(time)).collect();
        let twins: Vec<Case> = asked.iter().map(|&index| pairs[index].twin.clone()).collect();
        let found = lookup.solver.outcomes(&sweep.outputs, &twins, Question::At(time), observer)?;
        for (index, outcome) in asked.into_iter().zip(found) {
            outcomes[index] = outcome.cloned();
            if let Some(Outcome::Solved(solution)) = &mut outcomes[index] {
                let row =
                    time.of_case(&pairs[index].twin).and_then(|time| state_at(solution, time));
                solution.history = Vec::from_iter(row.copied());
            }
        }
    }
    lookup.solver.save(observer);
    outcomes.into_iter().collect::<Option<_>>().ok_or_else(|| {
        bad_input!(
            "--over: not every case has its twin in the store, and none is solved for, since {}",
            lookup.why_unsolved().unwrap_or_default()
        )
    })
}

impl Comparison<'_> {
    fn ratios(&self, twin: &Twin, observer: &mut dyn Observer) -> Result<RecordBatch> {
        let (fields, arrays): (Vec<Field>, Vec<ArrayRef>) = self
            .own
            .schema_ref()
            .fields()
            .iter()
            .zip(self.own.columns())
            .map(|(field, array)| self.column(field, array, twin))
            .unzip();
        let withheld = (0..self.pairs.len()).filter(|&row| self.is_cut_short(row)).count();
        if withheld > 0 {
            let rows = count(withheld, "row");
            tell!(
                observer,
                "warning: no ratios of final values in {rows}, where a run ended early: see `stop_reason`"
            );
        }
        let schema = Schema::new_with_metadata(fields, self.own.schema_ref().metadata().clone());
        Ok(RecordBatch::try_new(Arc::new(schema), arrays)?)
    }

    /// A result is divided by the twin's, and an estimate is added to it. A key, a time, a count or a check is the case's own.
    fn column(&self, field: &Field, array: &ArrayRef, twin: &Twin) -> (Field, ArrayRef) {
        let name = field.name().as_str();
        let is_result = *field.data_type() == DataType::Float64
            && !["time", "time_s"].contains(&name)
            && !name.starts_with("max_")
            && tables::key_of_column(name).is_none();
        if !is_result {
            return (field.clone(), array.clone());
        }
        let both = |row: usize| {
            let other = cell(self.twins.column_by_name(name)?, self.twin_rows[row]?).number()?;
            Some((cell(array, row).number()?, other))
        };
        let rows = 0..self.pairs.len();
        if name.ends_with("error_estimate") {
            let sums: Float64Array =
                rows.map(|row| both(row).map(|(own, other)| own + other)).collect();
            return (field.clone(), Arc::new(sums));
        }
        let label = tables::labels().get(name).cloned().unwrap_or_default();
        let ratio = |row: usize| {
            let is_withheld = (label.is_scaled() && self.pairs[row].changes_scales())
                || (is_final_value(name) && self.is_cut_short(row));
            let (own, other) = both(row).filter(|_| !is_withheld)?;
            Some(own / other).filter(|ratio| ratio.is_finite())
        };
        let meaning =
            format!("{name}, over that of the same case with {} = {}", twin.column, twin.value);
        let ratios =
            loose::numbers(&format!("{name}{OVER_TWIN}"), Some("1"), &meaning, rows.map(ratio));
        loose::called(&format!("{}, over the twin’s", label.words), ratios)
    }

    /// Whether the case or its twin ended where the model does, while others did not.
    fn is_cut_short(&self, row: usize) -> bool {
        let ends_early = |batch: &RecordBatch, row: usize| {
            let reason = batch.column_by_name("stop_reason").map(|array| cell(array, row));
            matches!(reason, Some(Cell::Text(reason)) if is_cut_short(reason))
        };
        let own = ends_early(&self.own, row);
        let other = self.twin_rows[row].is_some_and(|row| ends_early(&self.twins, row));
        if self.takes_any_ending { own != other } else { own || other }
    }
}

impl Pair {
    /// Whether the cohesive scales differ between the two, so that a ratio of scaled values would mislead.
    fn changes_scales(&self) -> bool {
        let units = |case: &Case| case.physical.as_ref().map(|physical| physical.units);
        units(&self.own) != units(&self.twin)
    }
}
