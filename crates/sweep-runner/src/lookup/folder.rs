//! The cases of a results folder, and one number of each.

use super::solver::{Question, Solver};
use crate::case::{Case, Outcome};
use crate::error::bad_input;
use crate::keys::setting::{Moment, Setting, is_same_time};
use crate::observer::tell;
use crate::sweep::Outputs;
use crate::tables::{self, Probe, Selection, Table, cell};
use crate::trace::Reading;
use crate::{Observer, Sweep};
use anyhow::Result;
use arrow_array::RecordBatch;
use arrow_schema::Schema;
use input::value::canonical;
use solver_core::SOLVER_VERSION;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

/// Those of the summary that say what became of a case, beside its keys.
const COLUMNS: [&str; 6] =
    ["status", "stop_reason", "final_time", "final_time_s", "duration_s", "tolerance"];

pub struct Lookup<'a> {
    folder: &'a Path,
    /// A case is known by its row here.
    summary: figures::table::Table,
    /// `None` if it is too long to be in the tables, and the folder's manifest is of another.
    sweep: Option<Sweep>,
    pub solver: Solver<'a>,
}

impl<'a> Lookup<'a> {
    /// `schema` is the summary's. If another solver wrote that, `solver` is left to solve nothing.
    pub fn open(folder: &'a Path, schema: &Schema, mut solver: Solver<'a>) -> Result<Self> {
        let sweep = tables::stored_sweep(schema, folder)?;
        solver.may_solve &= sweep.as_ref().is_some_and(|own| own.solver_version == SOLVER_VERSION);
        let keys = sweep.as_ref().map(tables::key_columns).unwrap_or_default();
        let columns: Vec<&str> = keys.iter().map(String::as_str).chain(COLUMNS).collect();
        let summary =
            figures::table::Table::read(&Table::Summary.path(folder), Some(&columns), None)?;
        Ok(Self { folder, summary, sweep, solver })
    }

    pub fn sweep(&self) -> Option<&Sweep> {
        self.sweep.as_ref()
    }

    pub fn row_of(&self, case: &Case) -> Option<usize> {
        self.summary.rows_of(&case.id.to_string()).next()
    }

    /// The row that these `settings` have, whether or not they make a case.
    pub fn row_with(&self, settings: &[Setting]) -> Option<usize> {
        self.summary.rows_of(&self.sweep.as_ref()?.id_with(settings).to_string()).next()
    }

    /// Of the possible cases with these `ids`, in order.
    pub fn rows_of(&self, ids: &HashSet<String>) -> Vec<usize> {
        (0..self.summary.rows)
            .filter(|&row| ids.contains(self.summary.text("case_id", row)) && !self.is_invalid(row))
            .collect()
    }

    /// The values of `--time`, of which there may be `most`.
    pub fn read_times(
        &self,
        typed: &[String],
        most: usize,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Moment>> {
        if typed.len() > most {
            return Err(bad_input!("--time: at most {most} times can be given"));
        }
        let mut times = Vec::new();
        for text in typed {
            let time = Moment::parse(text, false, &mut Vec::new())
                .map_err(|cause| bad_input!("--time: {cause}"))?;
            let has_clock =
                |sweep: &Sweep| sweep.cases.iter().any(|case| time.of_case(case).is_some());
            if !self.sweep.as_ref().is_none_or(has_clock) {
                return Err(match time {
                    Moment::Scaled(_) => {
                        bad_input!("--time: these cases have no t_cm, so it needs a unit")
                    }
                    Moment::Seconds(_) => {
                        bad_input!("--time: these cases are dimensionless: give it in t_cm")
                    }
                });
            }
            let is_physical = (0..self.summary.rows)
                .any(|row| self.summary.number("final_time_s", row).is_finite());
            if is_physical && time.in_t_cm().is_some() {
                tell!(observer, "warning: the time {time} is in t_cm. For seconds, write {time}s");
            }
            if !times.contains(&time) {
                times.push(time);
            }
        }
        Ok(times)
    }

    /// Why nothing can be solved, if nothing can, and what the user can do about it.
    pub fn why_unsolved(&self) -> Option<String> {
        match &self.sweep {
            _ if self.solver.may_solve => None,
            None => {
                Some("these tables do not hold their sweep: `hfsweep run` writes them anew".into())
            }
            Some(sweep) if sweep.solver_version == SOLVER_VERSION => {
                Some("--no-solve was given".into())
            }
            Some(sweep) => Some(format!(
                "these results are of solver version {}, and must not be mixed with those of this \
                 one, {SOLVER_VERSION}: `hfsweep run` with the sweep file solves them again",
                sweep.solver_version
            )),
        }
    }

    /// What the tables say of `probe`, for each row of the summary. `None` where it must be solved for.
    pub fn stored(&self, probe: &Probe) -> Result<Vec<Option<Reading>>> {
        let without_a_row = |row: usize| {
            let settled = match self.summary.text("status", row) {
                "ok" => Reading::Null,
                "invalid" => Reading::Invalid,
                _ => Reading::Failed,
            };
            probe.time.is_none_or(|time| !self.must_solve(row, time)).then_some(settled)
        };
        let mut readings: Vec<Option<Reading>> =
            (0..self.summary.rows).map(without_a_row).collect();
        let table = if probe.time.is_some() { Table::History } else { Table::Summary };
        let clock = probe.time.map(|time| time.in_history().0.to_owned());
        let columns = [probe.columns(), Vec::from_iter(clock)].concat();
        Selection::new(&table.path(self.folder), &[])?.visit(
            &columns,
            usize::MAX,
            &mut (),
            |batch, rows| {
                for &row in rows
                    .iter()
                    .filter(|&&row| probe.time.is_none_or(|time| is_at(batch, row, time)))
                {
                    let Some(case) =
                        self.case_at(batch, row).filter(|&case| !self.has_failed(case))
                    else {
                        continue;
                    };
                    let number = |name: &str| cell(batch.column_by_name(name)?, row).number();
                    let reason = self.summary.text("stop_reason", case);
                    readings[case] = Some(probe.reading(number, reason, self.tolerance(case)));
                }
                Ok(())
            },
        )?;
        Ok(readings)
    }

    /// `probe` of any `cases`, given what is [stored](Self::stored) of it. `None` where it cannot be solved for.
    pub fn read(
        &mut self,
        probe: &Probe,
        stored: &[Option<Reading>],
        cases: Vec<Case>,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Option<Reading>>> {
        let Some(sweep) = &self.sweep else { return Ok(vec![None; cases.len()]) };
        let known = |case: &Case| {
            let is_over = probe.time.is_some_and(|time| !Outputs::reaches(case, time));
            self.row_of(case).and_then(|row| stored[row]).or(is_over.then_some(Reading::Null))
        };
        let mut readings: Vec<Option<Reading>> = cases.iter().map(known).collect();
        let (places, unknown): (Vec<usize>, Vec<Case>) =
            cases.into_iter().enumerate().filter(|case| readings[case.0].is_none()).unzip();
        let question = probe.time.map_or(Question::Summary, Question::At);
        let outcomes = self.solver.outcomes(&sweep.outputs, &unknown, question, observer)?;
        for ((place, case), outcome) in places.into_iter().zip(&unknown).zip(outcomes) {
            readings[place] = outcome.map(|outcome| probe.read(case, outcome));
        }
        Ok(readings)
    }

    /// A history with the one row at which each of these cases nucleates, if it does.
    pub fn nucleations(
        &mut self,
        ids: &HashSet<&str>,
        observer: &mut dyn Observer,
    ) -> Result<Option<RecordBatch>> {
        let Some(sweep) = &self.sweep else { return Ok(None) };
        let cases = cases_with(sweep, ids);
        let mut rows = Vec::new();
        for (case, outcome) in cases.iter().zip(self.solver.summaries(sweep, &cases, observer)?) {
            if let Some(Outcome::Solved(mut solution)) = outcome {
                solution.history = Vec::from_iter(solution.nucleation);
                rows.push((case, Outcome::Solved(solution)));
            }
        }
        Table::History.batch(sweep, &rows).map(Some)
    }

    /// Whether the stored history of any of these cases has no rows at its events.
    pub fn hides_events(&self, ids: &HashSet<&str>) -> bool {
        let hides = |sweep: &Sweep| {
            cases_with(sweep, ids).iter().any(|case| sweep.outputs.hides_events(case))
        };
        self.sweep.as_ref().is_some_and(hides)
    }

    /// The histories of these cases, with rows at their events. `None` unless all can be solved.
    pub fn with_events(
        &mut self,
        ids: &HashSet<&str>,
        observer: &mut dyn Observer,
    ) -> Result<Option<RecordBatch>> {
        let Some(sweep) = &self.sweep else { return Ok(None) };
        let cases = cases_with(sweep, ids);
        let outcomes = self.solver.outcomes(&sweep.outputs, &cases, Question::Events, observer)?;
        let solved =
            outcomes.into_iter().map(|outcome| outcome.filter(|own| !own.is_failure()).cloned());
        let rows: Option<Vec<(&Case, Outcome)>> =
            cases.iter().zip(solved).map(|(case, own)| Some((case, own?))).collect();
        rows.map(|rows| Table::History.batch(sweep, &rows)).transpose()
    }

    /// The settings of the case at each row of the summary, if the sweep is known.
    pub fn settings(&self) -> Vec<Option<Vec<Setting>>> {
        let mut found = vec![None; self.summary.rows];
        let Some(sweep) = &self.sweep else { return found };
        for settings in sweep.settings() {
            if let Some(row) = self.row_with(&settings) {
                found[row].get_or_insert(settings);
            }
        }
        // What refinement added is in one of its slices, and most likely in the same as the row before.
        let mut last = 0;
        for (row, found) in found.iter_mut().enumerate().filter(|entry| entry.1.is_none()) {
            for index in (last..sweep.refined.len()).chain(0..last) {
                let mut settings = sweep.refined[index].slice.settings_at([0.0; 2]);
                for (setting, axis) in settings.iter_mut().zip(&sweep.refined[index].slice.axes) {
                    let column = tables::key_column(axis.key(), axis.dimension());
                    let number = canonical(self.summary.number(&column, row));
                    setting.value = crate::case::Value::Number(number, axis.dimension());
                }
                if self.row_with(&settings) == Some(row) {
                    *found = Some(settings);
                    last = index;
                    break;
                }
            }
        }
        found
    }

    /// The error for `cases` that have no row of `table` at `time`, when that cannot be solved for. It
    /// offers the nearest times at which they all have one.
    pub fn no_row_at(&self, table: Table, time: Moment, cases: &[usize]) -> Result<anyhow::Error> {
        let wanted: HashSet<usize> = cases.iter().copied().collect();
        let (clock, asked) = time.in_history();
        let mut having: BTreeMap<u64, HashSet<usize>> = BTreeMap::new();
        let selection = Selection::new(&table.path(self.folder), &[])?;
        selection.visit(&[clock.into()], usize::MAX, &mut (), |batch, rows| {
            for &row in rows {
                let case = self.case_at(batch, row).filter(|case| wanted.contains(case));
                if let Some((own, case)) = time_at(batch, row, clock).zip(case) {
                    having.entry(canonical(own).to_bits()).or_default().insert(case);
                }
            }
            Ok(())
        })?;
        let shared = having.into_iter().filter(|entry| entry.1.len() == wanted.len());
        let shared: Vec<f64> = shared.map(|entry| f64::from_bits(entry.0)).collect();
        let next = shared.partition_point(|&own| own < asked);
        let typed = |&own: &f64| match time {
            Moment::Scaled(_) => Moment::Scaled(own).to_string(),
            Moment::Seconds(_) => Moment::Seconds(own).to_string(),
        };
        let nearest = &shared[next.saturating_sub(2)..shared.len().min(next + 2)];
        let offer = match Vec::from_iter(nearest.iter().map(typed)).join(", ") {
            times if times.is_empty() => "Nor do they share any other time".into(),
            times => format!("The nearest times that they all have are {times}"),
        };
        Ok(bad_input!(
            "{} of the cases have no row at {time}, and none is solved for, since {}. {offer}",
            cases.len(),
            self.why_unsolved().unwrap_or_else(|| "their keys are not known".into())
        ))
    }

    /// The row of the summary that a row of any table belongs to.
    pub fn case_at(&self, batch: &RecordBatch, row: usize) -> Option<usize> {
        self.summary.rows_of(tables::case_id(batch, row)?).next()
    }

    fn is_invalid(&self, row: usize) -> bool {
        self.summary.text("status", row) == "invalid"
    }

    fn has_failed(&self, row: usize) -> bool {
        self.summary.text("status", row) != "ok"
    }

    /// A case on the fixed grid has none, and takes the default.
    fn tolerance(&self, row: usize) -> f64 {
        let own = self.summary.number("tolerance", row);
        if own.is_nan() { solver_core::Settings::default().tolerance } else { own }
    }

    /// Whether a case that has no row at `time` could be given one. It cannot if its test was over by
    /// then, or if it has no such clock.
    pub fn must_solve(&self, row: usize, time: Moment) -> bool {
        if self.has_failed(row) {
            // A run that stops at this time may not meet what made the whole one fail.
            return self.solver.may_solve && !self.is_invalid(row);
        }
        let (clock, time) = time.in_history();
        let end = self.summary.number(&format!("final_{clock}"), row);
        let could_go_on = self.summary.text("stop_reason", row) == "end-time"
            && self.summary.number("duration_s", row).is_nan();
        time < end || is_same_time(end, time) || (could_go_on && end.is_finite())
    }
}

fn cases_with(sweep: &Sweep, ids: &HashSet<&str>) -> Vec<Case> {
    sweep.cases.iter().filter(|case| ids.contains(&*case.id.to_string())).cloned().collect()
}

fn time_at(batch: &RecordBatch, row: usize, clock: &str) -> Option<f64> {
    cell(batch.column_by_name(clock)?, row).number()
}

pub fn is_at(batch: &RecordBatch, row: usize, time: Moment) -> bool {
    let (clock, time) = time.in_history();
    time_at(batch, row, clock).is_some_and(|own| is_same_time(own, time))
}
