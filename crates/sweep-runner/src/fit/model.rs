//! A physical case with unknowns. A point has a coordinate from 0 to 1 along the range of each:
//! first the keys, and then the time shift if that is unknown.

use super::curve::Curve;
use crate::case::{Case, Value};
use crate::input::source::{InputError, Span};
use crate::input::value::canonical;
use crate::keys::Key;
use crate::keys::axis::Range;
use crate::keys::inputs::Inputs;
use crate::keys::resolve::{self, Remark};
use crate::keys::setting::Setting;
use crate::store::Outcome;
use crate::{execute, sweep::freeze};
use scalings::units::Dimension;
use solver_core::Schedule;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

pub const TIME_SHIFT: &str = "time_shift";
/// Even output times of a trial. One solve then serves every time shift.
const ROWS: u32 = 300;

pub struct Model {
    span: Span,
    pub known: Vec<Setting>,
    pub ranges: Vec<Range>,
    /// The least and the greatest time of the record's at the model's time zero.
    pub shift: (f64, f64),
    pub record_end: f64,
}

impl Model {
    pub fn new(span: Span) -> Self {
        Self { span, known: Vec::new(), ranges: Vec::new(), shift: (0.0, 0.0), record_end: 0.0 }
    }

    pub fn unknowns(&self) -> usize {
        self.ranges.len() + usize::from(self.shift.0 < self.shift.1)
    }

    pub fn name(&self, unknown: usize) -> &'static str {
        self.ranges.get(unknown).map_or(TIME_SHIFT, |range| range.key.name())
    }

    pub fn dimension(&self, unknown: usize) -> Option<Dimension> {
        self.ranges.get(unknown).map_or(Some(Dimension::Time), |range| range.dimension)
    }

    /// In SI.
    pub fn value(&self, unknown: usize, coordinate: f64) -> f64 {
        self.ranges
            .get(unknown)
            .map_or(self.shift.0 + coordinate * (self.shift.1 - self.shift.0), |range| {
                range.value_at(coordinate)
            })
    }

    pub fn time_shift(&self, point: &[f64]) -> f64 {
        point
            .get(self.ranges.len())
            .map_or(self.shift.0, |&coordinate| self.value(self.ranges.len(), coordinate))
    }

    /// The change of coordinate that changes an unknown by `share` of itself; the shift, by that
    /// share of the record.
    pub fn step(&self, unknown: usize, coordinate: f64, share: f64) -> f64 {
        share
            * match self.ranges.get(unknown) {
                Some(range) if range.logarithmic => 1.0 / (range.to / range.from).ln(),
                Some(range) => (range.value_at(coordinate) / (range.to - range.from)).max(0.05),
                None => (self.record_end - self.shift.0) / (self.shift.1 - self.shift.0),
            }
    }

    fn settings(&self, point: &[f64], duration: f64) -> Vec<Setting> {
        let duration = Setting {
            key: Key::Duration,
            value: Value::Number(canonical(duration), Some(Dimension::Time)),
            span: self.span,
            aside: None,
        };
        self.known
            .iter()
            .cloned()
            .chain(self.ranges.iter().zip(point).map(|(range, &coordinate)| range.at(coordinate)))
            .chain([duration])
            .collect()
    }

    /// It lasts long enough for any time shift.
    pub fn case(&self, point: &[f64], remark: Remark) -> Result<Case, InputError> {
        resolve::case(
            &Inputs::new(self.span, &self.settings(point, self.record_end - self.shift.0)),
            remark,
        )
    }

    pub fn tolerance(&self) -> f64 {
        Inputs::new(self.span, &self.known).stored(Key::Tolerance).unwrap_or_default()
    }

    /// Solves at `looseness` times the case's tolerance. The error is a message.
    pub fn solve(&self, point: &[f64], looseness: f64) -> Result<Curve, String> {
        let mut case = self.case(point, &mut |_| ()).map_err(|error| error.message)?;
        case.settings.tolerance = (looseness * case.settings.tolerance).clamp(1e-5, 0.1);
        let (physical, end) = case
            .physical
            .as_deref()
            .and_then(|physical| Some((physical, physical.end()?)))
            .ok_or("the case is not physical")?;
        let early = (1..=40).rev().map(|k| 5.0 * 0.85f64.powi(k));
        let mut schedule = Schedule::new(
            early.chain((5..=ROWS).map(f64::from)).map(|row| end * row / f64::from(ROWS)).collect(),
        );
        (schedule.event_rows, schedule.watch_length) =
            (true, physical.sample_size.map(|size| 0.5 * size / physical.units.length));
        match execute::solve(&case, &schedule, true, &|| false).ok_or("it was cancelled")? {
            Outcome::Solved(solution) => Ok(Curve::new(&case, physical, &solution)),
            Outcome::Failed { cause, .. } => Err(cause),
        }
    }

    /// The case at `point`, as a resolved sweep that ends with the record.
    pub fn sweep(&self, point: &[f64]) -> serde_json::Value {
        let duration =
            (self.record_end - self.time_shift(point)).max(1e-3 * (self.record_end - self.shift.0));
        serde_json::json!({ "case": [freeze::table(&self.settings(point, duration))], "time": { "points": ROWS } })
    }
}

/// Solves trial cases from many threads, and counts them.
pub struct Solver<'a> {
    pub model: &'a Model,
    solves: AtomicUsize,
    failures: AtomicUsize,
    cancelled: AtomicBool,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, solves: 0.into(), failures: 0.into(), cancelled: false.into() }
    }

    /// `None` if the case fails, or the fit has been cancelled.
    pub fn solve(&self, point: &[f64], looseness: f64) -> Option<Curve> {
        if self.is_cancelled() {
            return None;
        }
        let curve = self.model.solve(point, looseness).ok();
        self.solves.fetch_add(1, Relaxed);
        self.failures.fetch_add(usize::from(curve.is_none()), Relaxed);
        curve
    }

    pub fn solves(&self) -> usize {
        self.solves.load(Relaxed)
    }

    pub fn failures(&self) -> usize {
        self.failures.load(Relaxed)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
