//! What makes a fracture's length differ from LHFM's. Its features are added one at a time:
//!
//! ```text
//! LHFM → the lag, with any notch, compliance and sample → the cohesive zone → the rough walls
//! ```
//!
//! Each cause has the change in length that it brings, over LHFM's length, so they add up to the departure.

use super::solutions::{Purpose, Solver};
use super::times;
use crate::Sweep;
use crate::case::{Case, Outcome};
use crate::keys::setting::is_same_time;
use anyhow::Result;
use serde_json::{Value as Json, json};
use solver_core::{State, Tip};
use std::sync::Arc;

/// The features of a case in that order, each with the plainer case that has those up to it.
pub struct Twins(Vec<Feature>);

struct Feature {
    name: &'static str,
    /// `None` for the last, which is the case itself.
    twin: Option<(Case, Arc<Outcome>)>,
}

impl Twins {
    pub fn solve(case: &Case, sweep: &Sweep, solver: &Solver) -> Result<Self> {
        let mut smooth = case.clone();
        smooth.physics.alpha_e = 0.0;
        let mut sharp = smooth.clone();
        sharp.physics.tip = Tip::Lefm;
        let mut steps = vec![("lag", sharp)];
        steps.extend((case.physics.tip == Tip::Cohesive).then_some(("zone", smooth)));
        steps.extend((!case.physics.is_smooth()).then(|| ("walls", case.clone())));

        let last = steps.pop().map(|(name, _)| Feature { name, twin: None });
        let mut features = Vec::new();
        for (name, twin) in steps {
            let schedule = || {
                let mut schedule = times::whole(&twin, sweep);
                schedule.compares_with_lhfm = false;
                schedule
            };
            let outcome = solver.once(&twin, Purpose::Twin(name), schedule)?;
            features.push(Feature { name, twin: Some((twin, outcome)) });
        }
        features.extend(last);
        Ok(Self(features))
    }

    /// At the case's own `state`. Where a twin has failed or ended, its feature is counted with the next.
    pub fn causes(&self, state: &State, solver: &Solver) -> Result<Vec<Json>> {
        let Some(departure) = state.departure else { return Ok(Vec::new()) };
        let lhfm = state.length / (1.0 + departure.length);
        let mut before = lhfm;
        let mut names = Vec::new();
        let mut causes = Vec::new();
        for Feature { name, twin } in &self.0 {
            names.push(*name);
            let length = match twin {
                Some((case, whole)) => length_at(case, whole, state.time, solver)?,
                None => Some(state.length),
            };
            if let Some(length) = length.filter(|length| length.is_finite()) {
                let change = (length - before) / lhfm;
                causes.push(json!({ "features": std::mem::take(&mut names), "change": change }));
                before = length;
            }
        }
        Ok(causes)
    }
}

fn length_at(case: &Case, whole: &Outcome, time: f64, solver: &Solver) -> Result<Option<f64>> {
    let read = |outcome: &Outcome| {
        let row = outcome.solution()?.history.iter().find(|row| is_same_time(row.time, time));
        Some(row?.length)
    };
    let Some(solution) = whole.solution() else { return Ok(None) };
    let has_ended = solution.stop != solver_core::Stop::EndTime && solution.last.time < time;
    if has_ended || read(whole).is_some() {
        return Ok(read(whole));
    }
    let Some(mut schedule) = times::only_at(case, time * times::unit(case), false) else {
        return Ok(None);
    };
    schedule.compares_with_lhfm = false;
    Ok(read(&solver.afresh(case, &schedule)?))
}
