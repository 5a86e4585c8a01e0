//! What makes a fracture's length differ from LHFM's. Its features are added one at a time:
//!
//! ```text
//! LHFM → the lag, with any sample → the cohesive zone → the rough walls
//! ```
//!
//! A notch or a hole needs a cohesive tip, so it comes with the zone. So do its compliance and its sample.
//! Each cause has the change in length that it brings, over LHFM's length, so they add up to the departure.

use super::solutions::{Purpose, Solver};
use super::times;
use crate::Sweep;
use crate::case::{Case, Outcome};
use crate::keys::setting::state_at;
use anyhow::Result;
use serde_json::{Value as Json, json};
use solver_core::{State, Tip};
use std::sync::Arc;

pub struct Twins {
    plainer: Vec<Twin>,
    /// What the case itself has beyond the last of those.
    own_features: Vec<&'static str>,
}

struct Twin {
    /// What it has beyond the one before it.
    features: Vec<&'static str>,
    case: Case,
    outcome: Arc<Outcome>,
}

impl Twins {
    pub fn solve(case: &Case, sweep: &Sweep, solver: &Solver) -> Result<Self> {
        let mut steps = steps_to(case);
        let own_features = steps.pop().map(|(features, _)| features).unwrap_or_default();
        let mut plainer = Vec::new();
        for (index, (features, twin)) in steps.into_iter().enumerate() {
            let schedule = || {
                let mut schedule = times::whole(case, sweep);
                schedule.compares_with_lhfm = false;
                schedule
            };
            let outcome = solver.once(&twin, Purpose::Twin(index), schedule)?;
            plainer.push(Twin { features, case: twin, outcome });
        }
        Ok(Self { plainer, own_features })
    }

    /// At the case's own `state`. Where a twin has failed or ended, its features are counted with the next.
    pub fn causes(&self, state: &State, solver: &Solver) -> Result<Vec<Json>> {
        let Some(departure) = state.departure else { return Ok(Vec::new()) };
        let lhfm = state.length / (1.0 + departure.length);
        let mut before = lhfm;
        let mut features: Vec<&str> = Vec::new();
        let mut causes = Vec::new();
        for twin in &self.plainer {
            features.extend(&twin.features);
            let length = length_at(&twin.case, &twin.outcome, state.time, solver)?;
            if let Some(length) = length.filter(|length| length.is_finite()) {
                causes.push(json!({ "features": features, "change": (length - before) / lhfm }));
                features.clear();
                before = length;
            }
        }
        features.extend(&self.own_features);
        causes.push(json!({ "features": features, "change": (state.length - before) / lhfm }));
        Ok(causes)
    }
}

/// From the plainest case to `case` itself, each with the features that it adds.
fn steps_to(case: &Case) -> Vec<(Vec<&'static str>, Case)> {
    let physics = &case.physics;
    let named = |features: &[(bool, &'static str)]| {
        features.iter().filter(|own| own.0).map(|own| own.1).collect::<Vec<_>>()
    };
    let has_point_source = physics.initial_length().is_none();
    let mut smooth = case.clone();
    smooth.physics.alpha_e = 0.0;
    let mut sharp = smooth.clone();
    sharp.physics.tip = Tip::Lefm;
    if !has_point_source {
        let plain = &mut sharp.physics;
        plain.notch_ratio = None;
        plain.borehole_radius_ratio = None;
        plain.flaw_size_ratio = None;
        plain.max_stress_ratio = None;
        plain.compliance_ratio = 0.0;
        plain.sample_size_ratio = None;
        plain.sample_thickness_ratio = None;
        plain.height_ratio = None;
    }
    let with_lag =
        named(&[(physics.lag, "dry lag"), (case.has_faces() && has_point_source, "sample")]);
    let with_zone = named(&[
        (physics.notch_ratio.is_some(), "notch"),
        (case.has_hole(), "hole"),
        (physics.compliance_ratio > 0.0, "compliance"),
        (physics.well_holds_back(), "entry loss"),
        (case.has_faces() && !has_point_source, "sample"),
        (physics.tip == Tip::Cohesive, "cohesive zone"),
    ]);
    let with_walls = named(&[(!physics.is_smooth(), "rough walls")]);
    let mut steps = vec![(with_lag, sharp), (with_zone, smooth), (with_walls, case.clone())];
    steps.retain(|(features, _)| !features.is_empty());
    steps
}

fn length_at(case: &Case, whole: &Outcome, time: f64, solver: &Solver) -> Result<Option<f64>> {
    let read = |outcome: &Outcome| Some(state_at(outcome.solution()?, time)?.length);
    if whole.solution().is_none_or(|solution| times::is_settled(solution, time)) {
        return Ok(read(whole));
    }
    let Some(mut schedule) = times::only_at(case, time * case.time_unit(), false) else {
        return Ok(None);
    };
    schedule.compares_with_lhfm = false;
    Ok(read(&solver.afresh(case, &schedule)?))
}
