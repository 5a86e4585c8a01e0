//! What the live explorer asks of the solver. Nothing here knows of HTTP, reads a file or keeps a case.

mod controls;

use crate::Sweep;
use crate::case::{Case, Outcome, solve};
use crate::error::bad_input;
use crate::keys::setting::Moment;
use crate::sweep::Outputs;
use crate::tables::{Probe, Table, cell};
use anyhow::Result;
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::{Value as Json, json};
use solver_core::{SOLVER_VERSION, Schedule, Solution};
use std::collections::BTreeMap;

/// Keys and their values, as typed.
type Point = BTreeMap<String, String>;
type IsCancelled<'a> = &'a (dyn Fn() -> bool + Sync);

const MAX_POINTS: usize = 64;
/// The departure from LHFM that `t_lhfm` allows too.
const BAND: f64 = 0.05;
const DIAGRAM: &str = r#"{"grid": {"km": [0.1, 2, 10], "stress_ratio": [0.01, 1, 100], "alpha_e": 2, "geometry": "plane-strain"}}"#;

/// A request of the page.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    point: Point,
    /// Of a map: what each of its cases changes in `point`.
    #[serde(default)]
    changes: Vec<Point>,
    #[serde(default)]
    quantity: String,
    time: Option<String>,
    /// Whether `point` is a test of the user's own, to which the sweep's times do not apply.
    #[serde(default)]
    is_apart: bool,
}

/// The sweep that the page starts from, which gives its cases their times and pumps.
pub struct Explorer(Sweep);

impl Explorer {
    /// With no sweep, it starts from the propagation diagram.
    pub fn new(sweep: Option<Sweep>) -> Result<Self> {
        Ok(Self(sweep.map_or_else(|| Sweep::from_json(DIAGRAM, &[]), Ok)?))
    }

    pub fn page(&self) -> String {
        let schemas = [Table::Summary.schema(), Table::History.schema()];
        figures::explorer::live_page(controls::of(&self.0), [&schemas[0], &schemas[1]])
    }

    fn sweep(&self, question: &Question, change: &Point) -> Result<Sweep> {
        let point: BTreeMap<_, _> = question.point.iter().chain(change).collect();
        let mut file =
            if question.is_apart { json!({}) } else { controls::shared_sections(&self.0) };
        file["case"] = json!([point]);
        let sweep = Sweep::self_contained("the sweep", &file, SOLVER_VERSION)?;
        if sweep.cases.len() == 1 {
            Ok(sweep)
        } else {
            Err(bad_input!("a point has one value of each key"))
        }
    }

    /// For each change, a `value`, or else a `failure` or a `note` that says why there is none.
    pub fn values(&self, question: &Question, is_cancelled: IsCancelled) -> Result<Json> {
        if question.changes.len() > MAX_POINTS {
            return Err(bad_input!("a request may have at most {MAX_POINTS} cases"));
        }
        let time = question.moment()?;
        let answer = |change: &Point| {
            let sweep = match self.sweep(question, change) {
                Ok(sweep) => sweep,
                Err(error) => return Ok(json!({ "note": first_line(&error), "refused": true })),
            };
            let case = &sweep.cases[0];
            let (probe, _) = Probe::new(&sweep, &question.quantity, time, &[])
                .map_err(|cause| bad_input!("{cause}"))?;
            let whole = || Some(sweep.outputs.schedule(case));
            let Some(mut schedule) =
                time.map_or_else(whole, |time| schedule_at(&sweep, time, false))
            else {
                return Ok(json!({ "note": "the case ends before this time" }));
            };
            schedule.compares_with_lhfm &=
                ["lhfm", "departure"].iter().any(|part| probe.column().contains(part));
            let outcome = solved(case, &schedule, is_cancelled)?;
            Ok(
                json!({ "value": probe.read(case, &outcome).number(), "failure": outcome.failure(case) }),
            )
        };
        question.changes.par_iter().map(answer).collect::<Result<Vec<_>>>().map(Json::from)
    }

    /// A case's summary and history, and the `story` that `tell` makes of it.
    pub fn case(
        &self,
        question: &Question,
        tell: fn(&Case, &Solution) -> String,
        is_cancelled: IsCancelled,
    ) -> Result<Json> {
        let sweep = self
            .sweep(question, &Point::new())
            .map_err(|error| bad_input!("{}", first_line(&error)))?;
        let case = &sweep.cases[0];
        let outcome = solved(case, &sweep.outputs.schedule(case), is_cancelled)?;
        let failure = outcome.failure(case);
        let story = outcome.solution().map(|solution| {
            let cautions = case.cautions(solution).map(String::from);
            let paragraphs = [verdict(solution), tell(case, solution)].into_iter().chain(cautions);
            paragraphs.chain(sweep.warnings.clone()).collect::<Vec<_>>().join("\n\n")
        });
        let rows = [(case, outcome)];
        let [summary, history] =
            [Table::Summary, Table::History].map(|table| columns(table, &sweep, &rows));
        Ok(json!({ "summary": summary?, "history": history?, "failure": failure, "story": story }))
    }

    /// A case's profile at the question's time. It has no rows if the case ends before then.
    pub fn profile(&self, question: &Question, is_cancelled: IsCancelled) -> Result<Json> {
        let sweep = self.sweep(question, &Point::new())?;
        let time = question.moment()?.ok_or_else(|| bad_input!("a profile needs a time"))?;
        let Some(mut schedule) = schedule_at(&sweep, time, true) else { return Ok(json!({})) };
        schedule.compares_with_lhfm = false;
        let case = &sweep.cases[0];
        columns(Table::Profiles, &sweep, &[(case, solved(case, &schedule, is_cancelled)?)])
    }
}

impl Question {
    fn moment(&self) -> Result<Option<Moment>> {
        let time = self.time.as_ref().map(|time| Moment::parse(time, false, &mut Vec::new()));
        time.transpose().map_err(|cause| bad_input!("the time: {cause}"))
    }
}

/// Of the sweep's one case, to `time` alone. `None` if the case does not reach that.
fn schedule_at(sweep: &Sweep, time: Moment, with_profile: bool) -> Option<Schedule> {
    let case = &sweep.cases[0];
    Outputs::reaches(case, time).then(|| Outputs::only_at(&[time], with_profile).schedule(case))
}

fn solved(case: &Case, schedule: &Schedule, is_cancelled: IsCancelled) -> Result<Outcome> {
    solve::one(case, schedule, true, is_cancelled).ok_or_else(|| {
        bad_input!("this takes too long for the explorer: `hfsweep run` can solve it")
    })
}

/// The rest of a sweep file's error points into a file that the user has not seen.
fn first_line(error: &anyhow::Error) -> String {
    error.to_string().lines().next().unwrap_or_default().to_owned()
}

/// The columns of numbers and flags that have a value.
fn columns(table: Table, sweep: &Sweep, cases: &[(&Case, Outcome)]) -> Result<Json> {
    let batch = table.batch(sweep, cases)?;
    let named = batch.schema_ref().fields().iter().zip(batch.columns());
    let kept = named.filter(|(field, array)| {
        (field.data_type().is_numeric() || *field.data_type() == arrow_schema::DataType::Boolean)
            && array.null_count() < array.len()
    });
    Ok(kept
        .map(|(field, array)| {
            (field.name(), (0..array.len()).map(|row| cell(array, row).json()).collect::<Json>())
        })
        .collect())
}

/// Whether the cohesive zone matters when the run ends.
fn verdict(solution: &Solution) -> String {
    let Some(departure) = solution.last.departure.filter(|_| solution.last.stage.is_some()) else {
        return "This case cannot be compared with LHFM, the model with no cohesive zone.".into();
    };
    let gap = [departure.length, departure.inlet_width, departure.inlet_net_pressure]
        .into_iter()
        .fold(0.0, |most, own| own.abs().max(most));
    let answer = if gap < BAND { "hardly matters" } else { "matters" };
    format!(
        "The cohesive zone {answer} at the end of this run: length, opening and pressure differ from LHFM's by up to {:.1}%.",
        100.0 * gap
    )
}
