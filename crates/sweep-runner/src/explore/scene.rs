//! The chosen cases with their histories, and the first of them at one time.

use super::causes::Twins;
use super::moment::Moment;
use super::point::{self, Point};
use super::solutions::Solver;
use super::times;
use crate::Sweep;
use crate::case::{Case, Ending, Outcome};
use crate::error::bad_input;
use crate::keys::setting::TIME_LIMITS;
use crate::tables::{Table, cell};
use anyhow::Result;
use input::value::canonical;
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};
use solver_core::{Solution, State};
use std::sync::Arc;

const MOST_CASES: usize = 8;

/// Puts a solved case into words.
pub type Teller = fn(&Case, &Solution) -> String;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    points: Vec<Point>,
    time: f64,
    /// Of the history.
    column: String,
}

/// One of the chosen cases.
struct Chosen {
    sweep: Sweep,
    outcome: Arc<Outcome>,
}

pub fn answer(question: &Question, solver: &Solver) -> Result<Json> {
    let (first, others) =
        question.points.split_first().ok_or_else(|| bad_input!("it has no case"))?;
    if question.points.len() > MOST_CASES {
        return Err(bad_input!("at most {MOST_CASES} cases can be compared"));
    } else if !(TIME_LIMITS.0..=TIME_LIMITS.1).contains(&question.time) {
        return Err(bad_input!("the time must be from 1e-30 to 1e30"));
    }
    let _urgency = solver.urgency();
    let sweep = first.sweep()?;
    let case = &sweep.cases[0];
    let (moment, twins) = std::thread::scope(|scope| {
        let twins = scope.spawn(|| Twins::solve(case, &sweep, solver));
        (Moment::solve(case, &sweep, question.time, solver), twins.join())
    });
    let twins =
        twins.map_err(|_| anyhow::anyhow!("internal error: its twins were not solved"))??;

    let first = Chosen::solve(sweep, solver)?;
    let mut cases = vec![first.described(&question.column)?];
    for point in others {
        let other = point
            .sweep()
            .and_then(|sweep| Chosen::solve(sweep, solver)?.described(&question.column));
        cases.push(other.unwrap_or_else(|error| json!({ "failure": error.to_string() })));
    }
    let mut scene =
        json!({ "cases": cases, "moment": null, "groups": first.as_groups(question.time) });
    if let Some(Moment { state, frame, tip }) = moment? {
        let causes = twins.causes(&state, solver)?;
        scene["moment"] =
            json!({ "state": first.row(state)?, "frame": frame, "tip": tip, "causes": causes });
    }
    Ok(scene)
}

/// A case's whole history, and its story in the words of `tell`.
pub fn report(point: &Point, tell: Teller, solver: &Solver) -> Result<Json> {
    let chosen = Chosen::solve(point.sweep()?, solver)?;
    let story = chosen.outcome.solution().map(|solution| tell(chosen.case(), solution));
    Ok(json!({ "history": chosen.columns(Table::History, &chosen.outcome)?, "story": story }))
}

impl Chosen {
    fn solve(sweep: Sweep, solver: &Solver) -> Result<Self> {
        let outcome = solver.history(&sweep.cases[0], &sweep)?;
        Ok(Self { sweep, outcome })
    }

    fn case(&self) -> &Case {
        &self.sweep.cases[0]
    }

    /// With one `column` of its history.
    fn described(&self, column: &str) -> Result<Json> {
        let case = self.case();
        let solution = self.outcome.solution();
        let history = self.columns(Table::History, &self.outcome)?;
        let clock = times::moment(case, 1.0).in_history().0;
        let cautions = solution.into_iter().flat_map(|own| case.cautions(own));
        let cautions = cautions.map(String::from).chain(self.sweep.warnings.clone());
        Ok(json!({
            "identity": point::identity(&self.sweep.settings().next().unwrap_or_default()),
            "summary": first_row(self.columns(Table::Summary, &self.outcome)?),
            "times": history.get(clock),
            "values": history.get(column),
            "failure": self.outcome.failure(case),
            "ending": solution.and_then(|own| Ending::of(own.stop).message),
            "cautions": cautions.collect::<Json>(),
        }))
    }

    /// The same case and `time` on the propagation diagram.
    fn as_groups(&self, time: f64) -> Option<Json> {
        let case = self.case();
        let point = case.physical.as_ref().and(Point::of_groups(case))?;
        Some(json!({ "point": point, "time": canonical(time / case.time_unit()) }))
    }

    /// The history's columns for one `state`.
    fn row(&self, state: State) -> Result<Json> {
        let mut alone = Outcome::clone(&self.outcome);
        if let Outcome::Solved(solution) = &mut alone {
            solution.history = vec![state];
        }
        Ok(first_row(self.columns(Table::History, &alone)?))
    }

    /// Those of numbers that have a value.
    fn columns(&self, table: Table, outcome: &Outcome) -> Result<Map<String, Json>> {
        let batch = table.batch(&self.sweep, &[(self.case(), outcome.clone())])?;
        let mut columns = Map::new();
        for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            if field.data_type().is_numeric() && array.null_count() < array.len() {
                let values = (0..array.len()).map(|row| cell(array, row).json());
                columns.insert(field.name().clone(), values.collect());
            }
        }
        Ok(columns)
    }
}

fn first_row(columns: Map<String, Json>) -> Json {
    columns.into_iter().map(|(name, mut values)| (name, values[0].take())).collect()
}
