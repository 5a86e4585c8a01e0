//! What a column may look at to fill one row.

use crate::case::Outcome;
use crate::case::{Case, Physical, Vanishing};
use scalings::{CohesiveScales, Groups, Scales, Scaling};
use solver_core::{Point, Profile, Solution, State};

/// One case and its outcome.
pub struct Subject<'a> {
    pub case: &'a Case,
    pub outcome: &'a Outcome,
    pub id: String,
}

impl<'a> Subject<'a> {
    pub fn new(case: &'a Case, outcome: &'a Outcome) -> Self {
        Self { case, outcome, id: case.id.to_string() }
    }
}

pub struct Row<'a> {
    pub subject: &'a Subject<'a>,
    pub time: Option<f64>,
    /// In the summary, the last state.
    pub state: Option<&'a State>,
    /// The viscosity scaling at the state's time.
    pub viscous: Option<Scales>,
    pub point: Option<&'a Point>,
    pub profile: Option<&'a Profile>,
}

impl<'a> Row<'a> {
    pub fn of_state(subject: &'a Subject<'a>, state: Option<&'a State>) -> Self {
        let mut row = Self {
            subject,
            time: state.map(|state| state.time),
            state,
            viscous: None,
            point: None,
            profile: None,
        };
        row.viscous = row
            .time
            .filter(|_| subject.case.vanishing() != Some(Vanishing::Viscosity))
            .map(|time| row.groups().scales(Scaling::Viscosity, time));
        row
    }

    pub fn of_point(subject: &'a Subject<'a>, profile: &'a Profile, point: &'a Point) -> Self {
        Self {
            subject,
            time: Some(profile.time),
            profile: Some(profile),
            state: None,
            viscous: None,
            point: Some(point),
        }
    }

    pub fn case(&self) -> &'a Case {
        self.subject.case
    }

    pub fn groups(&self) -> Groups {
        self.case().physics.groups()
    }

    pub fn solution(&self) -> Option<&'a Solution> {
        self.subject.outcome.solution()
    }

    pub fn physical(&self) -> Option<&'a Physical> {
        self.case().physical.as_deref()
    }

    /// The solver's units in SI, for a physical case.
    pub fn units(&self) -> Option<&'a CohesiveScales> {
        self.physical().map(|physical| &physical.units)
    }

    /// The state, unless its powers are in doubt.
    pub fn powers(&self) -> Option<&'a State> {
        self.state.filter(|state| !state.has_doubtful_powers)
    }

    /// `Q` at this row's time.
    pub fn pump_rate(&self) -> Option<f64> {
        self.state.map(|state| state.pump_rate * self.groups().rate())
    }

    /// `time` in seconds, to 14 digits: one that was typed in seconds is then free of round-off.
    pub fn seconds(&self, time: f64) -> Option<f64> {
        let physical = self.physical()?;
        if physical.end() == Some(time) {
            physical.duration
        } else {
            let seconds = time * physical.units.time;
            let scale = 10f64.powi((13 - seconds.log10().floor() as i32).clamp(0, 300));
            Some((seconds * scale).round() / scale)
        }
    }
}
