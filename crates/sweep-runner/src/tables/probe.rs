//! One number of a case, by the name of its column. It is the same from a table's row as from a solution.

use super::Table;
use super::cell::cell;
use super::row::{Row, Subject};
use super::view::{self, in_unit};
use crate::Sweep;
use crate::case::{Case, Ending, Outcome};
use crate::keys::setting::{Moment, state_at};
use crate::trace::{Reading, Value};
use figures::endings::{is_cut_short, is_final_value};

/// An estimate above this share says that the case is beside a jump, and might have come out on its other
/// side. That must not hide the jump.
const MOST_ERROR: f64 = 0.1;

#[derive(Clone)]
pub struct Probe {
    column: String,
    /// Of a row of the history. With none, the column is the summary's.
    pub time: Option<Moment>,
    /// Whether a run that was cut short has final values. Those compare only if every run was.
    pub takes_any_ending: bool,
}

impl Probe {
    /// Of a numeric `column`, by its exact name.
    pub fn of(column: &str, time: Option<Moment>) -> Self {
        Self { column: column.into(), time, takes_any_ending: false }
    }

    /// Of a column as it was typed. Also gives `levels` in the column's unit. The error is a message.
    pub fn new(
        sweep: &Sweep,
        name: &str,
        time: Option<Moment>,
        levels: &[String],
    ) -> Result<(Self, Vec<f64>), String> {
        let schemas = [Table::Summary.schema(), Table::History.schema()];
        let (table, name) =
            view::result_column(name, time.is_some(), levels, [&schemas[0], &schemas[1]])?;
        let unit = table.column(&name).map_or("1", |column| column.unit);
        let levels = levels.iter().map(|level| in_unit(unit, level)).collect::<Result<_, _>>();
        let levels = levels.map_err(|cause| format!("for `{name}`, {cause}"))?;
        if matches!(time, Some(Moment::Scaled(_)))
            && !sweep.cases.iter().any(Case::has_cohesive_scale)
        {
            return Err("these cases have no t_cm, so `time` needs a unit".into());
        }
        Ok((Self::of(&name, time), levels))
    }

    pub fn column(&self) -> &str {
        &self.column
    }

    /// The columns that [`Self::reading`] looks at.
    pub fn columns(&self) -> Vec<String> {
        vec![self.column.clone(), self.computed_column(), self.estimate_column().into()]
    }

    pub fn read(&self, case: &Case, outcome: &Outcome) -> Reading {
        let Some(solution) = outcome.solution() else { return Reading::Failed };
        let (table, state) = match self.time {
            None => (Table::Summary, Some(&solution.last)),
            Some(time) => {
                let time = time.of_case(case).unwrap_or(f64::NAN);
                (Table::History, state_at(solution, time))
            }
        };
        if state.is_none() {
            return Reading::Null;
        }
        let subject = Subject::new(case, outcome);
        let rows = [Row::of_state(&subject, state)];
        let number = |name: &str| cell(&table.column(name)?.array(&rows), 0).number();
        self.reading(number, Ending::of(solution.stop).name, case.settings.tolerance)
    }

    /// Of a row whose columns `number` gives, of a case that was solved to `tolerance`.
    pub fn reading(
        &self,
        number: impl Fn(&str) -> Option<f64>,
        stop_reason: &str,
        tolerance: f64,
    ) -> Reading {
        let is_withheld =
            is_final_value(&self.column) && is_cut_short(stop_reason) && !self.takes_any_ending;
        let Some(own) = number(&self.column).filter(|_| !is_withheld) else { return Reading::Null };
        // A departure is 1 less than the ratio that the solver computes.
        let shift = f64::from(self.column.ends_with("_departure"));
        let size = (number(&self.computed_column()).unwrap_or(own) + shift).abs();
        let share = number(self.estimate_column()).unwrap_or(0.0).min(MOST_ERROR).max(tolerance);
        Reading::Value(Value { number: own, error: share * size })
    }

    /// What the solver's relative error is a share of: for a pressure in the well, the part without σo.
    fn computed_column(&self) -> String {
        let gross = ["inlet_pressure_pa", "breakdown_pressure_pa"];
        if gross.iter().any(|ending| self.column.ends_with(ending)) {
            self.column.replace("pressure_pa", "net_pressure_pa")
        } else {
            self.column.clone()
        }
    }

    fn estimate_column(&self) -> &'static str {
        match &*self.column {
            "t_lhfm" | "t_lhfm_s" => "t_lhfm_error_estimate",
            _ => "error_estimate",
        }
    }
}
