//! A map, traced by the rules of `plot`, in short steps.
//!
//! Each answer traces the map anew from what has been read so far, and solves further cases for a moment.
//! The page asks again until the map is done. So it never waits long for an answer that it no longer wants.

mod question;
mod step;

use super::cache::Cache;
use super::solutions::Solver;
use super::{point, times};
use crate::error::bad_input;
use crate::keys::ruler::Ruler;
use crate::tables::{self, Probe};
use crate::trace::{Node, Reading};
use anyhow::Result;
pub use question::Question;
use question::Span;
use serde_json::{Value as Json, json};
use std::sync::Arc;
use step::{Allowance, FIRST_STEP, Progress, Step};

const MOST_BYTES: usize = 16 << 20;

/// What has been read of the latest maps, by their questions.
pub struct Maps(Cache<String, Progress>);

impl Default for Maps {
    fn default() -> Self {
        Self(Cache::new(MOST_BYTES))
    }
}

impl Maps {
    /// Unless it `refines`, it solves no more than the starting grid.
    pub fn answer(&self, question: &Question, refines: bool, solver: &Solver) -> Result<Json> {
        let (sweep, slice) = question.slice()?;
        let time = question.time.map(|time| times::moment(&sweep.cases[0], time));
        let (probe, _) = Probe::new(&sweep, &question.column, time, &[])
            .map_err(|cause| bad_input!("{cause}"))?;
        let name = serde_json::to_string(question)?;
        let mut step = Step {
            time: question.time,
            sweep: &sweep,
            slice: &slice,
            probe: &probe,
            solver,
            progress: self.0.get(&name).as_deref().cloned().unwrap_or_default(),
            allowance: Allowance::of(FIRST_STEP),
            has_more: false,
        };
        let sheet = step.sheet(refines);
        let Step { progress, has_more, .. } = step;

        let axis = |(ruler, span): (&Ruler, &Span)| {
            let column = tables::key_column(ruler.key(), ruler.dimension());
            json!({ "column": column, "size": ruler.number_at(1.0) / span.to })
        };
        let answer = json!({
            "sheet": sheet,
            "isDone": !has_more,
            "count": progress.readings.len(),
            "refusal": progress.refusal,
            "identity": point::identity(&slice.fixed),
            "columns": slice.axes.iter().zip(&question.axes).map(axis).collect::<Json>(),
        });
        let bytes =
            name.len() + progress.readings.capacity() * size_of::<(Node, Option<Reading>)>();
        self.0.insert(name, Arc::new(progress), bytes);
        Ok(answer)
    }
}

#[cfg(test)]
mod tests {
    use super::super::solutions::Solutions;
    use super::*;
    use std::sync::Once;
    use std::time::Duration;

    #[test]
    fn a_map_gains_cases_however_long_it_takes_to_retrace() {
        let question = serde_json::from_value(json!({
            "slice": { "alpha_e": "2" },
            "axes": [
                { "key": "km", "from": 0.1, "to": 10, "isLog": true, "unit": "" },
                { "key": "stress_ratio", "from": 0.01, "to": 100, "isLog": true, "unit": "" },
            ],
            "column": "length_over_lhfm",
            "time": 1e4,
        }))
        .unwrap();
        let maps = Maps::default();
        let solutions = Solutions::default();
        let prompt = solutions.solver(&|| false);
        while maps.answer(&question, false, &prompt).unwrap()["sheet"].is_null() {}
        let of_the_grid = maps.answer(&question, false, &prompt).unwrap()["count"].as_u64();

        // Tracing asks whether it is cancelled before it reads a point.
        let stall = Once::new();
        let stalls = || {
            stall.call_once(|| std::thread::sleep(Duration::from_millis(250)));
            false
        };
        let finer = maps.answer(&question, true, &solutions.solver(&stalls)).unwrap();
        assert!(finer["count"].as_u64() > of_the_grid);
    }
}
