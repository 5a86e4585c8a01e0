//! One number of a case, by the name of its column.

use super::cell::{Cell, cell};
use super::column::Column;
use super::row::{Row, Subject};
use super::view::{self, in_unit_of};
use super::{COLUMNS, Table};
use crate::Sweep;
use crate::case::{Case, Ending, Outcome};
use crate::keys::setting::Moment;
use figures::endings::{is_cut_short, is_final_value};

pub struct Probe {
    column: &'static Column,
    /// Of a row of the history. With none, the column is the summary's.
    time: Option<Moment>,
}

impl Probe {
    /// Also gives `levels`, as typed, in the column's unit. The error is a message.
    pub fn new(
        sweep: &Sweep,
        name: &str,
        time: Option<Moment>,
        levels: &[String],
    ) -> Result<(Self, Vec<f64>), String> {
        let is_scaled = sweep.cases.iter().any(Case::has_cohesive_scale);
        let (table, name) = view::result_column(
            name,
            time.is_some(),
            levels,
            [&Table::Summary.schema(), &Table::History.schema()],
        )?;
        let index = table.schema().index_of(&name).map_err(|error| error.to_string())?;
        let column = &COLUMNS[table as usize].0[index];
        let levels = levels
            .iter()
            .map(|level| in_unit_of(&column.field(), level))
            .collect::<Result<_, _>>()?;
        if !is_scaled && matches!(time, Some(Moment::Scaled(_))) {
            return Err("these cases have no t_cm, so `time` needs a unit".into());
        }
        Ok((Self { column, time }, levels))
    }

    pub fn column(&self) -> &str {
        &self.column.name
    }

    /// A run that was cut short has no final values, since it did not reach the end of its test.
    pub fn read(&self, case: &Case, outcome: &Outcome) -> Option<f64> {
        let (subject, solution) = (Subject::new(case, outcome), outcome.solution()?);
        let is_incomparable = is_final_value(&self.column.name)
            && is_cut_short(Ending::of(solution.stop).name)
            && !case.is_migrated;
        let state = match self.time {
            None if is_incomparable => return None,
            None => &solution.last,
            Some(time) => {
                let time =
                    time.scaled(case.physical.as_ref().map_or(1.0, |physical| physical.units.time));
                solution.history.iter().find(|state| (state.time / time - 1.0).abs() < 2e-9)?
            }
        };
        match cell(&self.column.array(&[Row::of_state(&subject, Some(state))]), 0) {
            Cell::Number(value) => Some(value),
            Cell::Integer(value) => Some(value as f64),
            _ => None,
        }
    }
}
