//! One test: a record, what is known of its case, and how the two are put on one clock.

use super::prediction::Prediction;
use super::quantity::Quantity;
use super::record::Record;
use crate::case::Outcome;
use crate::case::solve;
use crate::case::{Case, Value};
use crate::keys::inputs::{Inputs, Remark};
use crate::keys::resolve;
use crate::keys::{Key, setting::Setting};
use inference::{Gap, Sample};
use input::source::{InputError, Span};
use input::value::canonical;
use scalings::units::Dimension;
use solver_core::Stop;
use std::sync::Arc;

/// Even output times of a trial.
pub const ROWS: u32 = 300;

pub struct Test {
    /// `None` if it is the only one.
    pub name: Option<String>,
    pub span: Span,
    pub record: Record,
    pub known: Vec<Setting>,
    /// Its values where they are known; where they are not, the least that they can be.
    pub placement: Placement,
    /// When the pump stops, on the record's clock.
    pub shut_in: Option<f64>,
}

/// How the model lies on the record.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Placement {
    /// The record's time at the model's time zero.
    pub time_shift: f64,
    /// Added to the model's pressure in the well.
    pub pressure_offset: f64,
}

impl Test {
    /// A `line` of the report, with the test's name if there are several.
    pub fn about(&self, line: String) -> String {
        match &self.name {
            Some(name) => format!("in {}, {line}", input::words::printable(name)),
            None => line,
        }
    }

    /// Whether the pump changes at times of the record's, so that another shift needs another solve.
    pub fn is_tied_to_clock(&self) -> bool {
        let running =
            self.record.pump.iter().flat_map(|pump| &pump.steps).skip_while(|step| step.1 == 0.0);
        self.shut_in.is_some() || running.count() > 1
    }

    /// The record's time at which its pump first slows down.
    pub fn first_fall(&self) -> f64 {
        let steps = self.record.pump.iter().flat_map(|pump| pump.steps.windows(2));
        let falls = steps.filter(|pair| pair[1].1 < 0.5 * pair[0].1).map(|pair| pair[1].0);
        falls.chain(self.shut_in).fold(f64::INFINITY, f64::min)
    }

    /// The record's time at the model's time zero. Nothing happens until the pump runs.
    pub fn zero(&self, time_shift: f64) -> f64 {
        self.record
            .pump
            .as_ref()
            .and_then(|pump| pump.next_stroke(time_shift))
            .unwrap_or(time_shift)
    }

    /// The settings of its case with these `unknowns`, from the model's time zero to the record's end.
    pub fn settings(
        &self,
        unknowns: impl Iterator<Item = Setting>,
        time_shift: f64,
    ) -> Vec<Setting> {
        let (zero, end) = (self.zero(time_shift), self.record.end());
        let setting = |key: Key, value: Value| Setting { key, value, span: self.span, aside: None };
        let seconds = |key: Key, time: f64| {
            let least = 1e-3 * (end - self.placement.time_shift);
            setting(key, Value::Number(canonical((time - zero).max(least)), Some(Dimension::Time)))
        };
        let pump = self.record.pump.as_ref().map(|pump| {
            let mut pump = pump.counted_from(zero);
            pump.steps.iter_mut().for_each(|step| step.0 = canonical(step.0));
            pump.name = self.name.clone().unwrap_or("record".into());
            setting(Key::Pump, Value::Pump(Arc::new(pump)))
        });
        let mut settings: Vec<Setting> =
            self.known.iter().cloned().chain(unknowns).chain(pump).collect();
        settings.extend(
            self.shut_in
                .map(|time| seconds(Key::ShutIn, time))
                .into_iter()
                .chain([seconds(Key::Duration, end)]),
        );
        let has = |key: Key| settings.iter().any(|setting| setting.key == key);
        let is_lefm =
            Inputs::new(self.span, &settings).stored(Key::Tip) == Some(solver_core::Tip::Lefm);
        let goes_on = (has(Key::ShutIn) && !has(Key::StopAtArrest) && !is_lefm)
            .then(|| setting(Key::StopAtArrest, Value::Flag(false)));
        let label = self.name.as_deref().map(|name| setting(Key::Label, Value::Text(name.into())));
        settings.retain(|setting| label.is_none() || setting.key != Key::Label);
        settings.into_iter().chain(goes_on).chain(label).collect()
    }

    pub fn case(&self, settings: &[Setting], remark: Remark) -> Result<Case, InputError> {
        resolve::case(&Inputs::new(self.span, settings), remark)
    }

    /// Whether the record has the pressure in a well that, in its `case`, is a radial point source under a running pump.
    pub fn reads_a_pumped_source(&self, case: &Case) -> bool {
        let Some(physical) = case.physical.as_deref() else { return false };
        let zero = self.zero(self.placement.time_shift);
        let rate_before = case.pump_rates();
        let is_pumped = |sample: &Sample| {
            // A sample at the moment of a change counts as after it, round-off allowed for.
            let time = (1.0 + 1e-9) * (sample.time - zero) / physical.units.time;
            time > 0.0 && rate_before(time) > 0.0
        };
        let in_well = self.record.series.iter().filter(|series| series.0.is_in_well());
        case.physics.has_radial_point_source()
            && in_well.flat_map(|series| &series.1.samples).any(is_pumped)
    }

    pub fn tolerance(&self) -> f64 {
        Inputs::new(self.span, &self.known).stored(Key::Tolerance).unwrap_or_default()
    }

    /// Solves at `looseness` times the case's tolerance. The error is a message.
    pub fn solve(
        &self,
        settings: &[Setting],
        looseness: f64,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Prediction, String> {
        let mut case = self.case(settings, &mut |_| ()).map_err(|error| error.message)?;
        case.settings.tolerance = (looseness * case.settings.tolerance).clamp(1e-5, 0.1);
        let physical = case.physical.as_deref().ok_or("the case is not physical")?;
        let (end, mut schedule) =
            (physical.end().ok_or("the case has no end")?, case.schedule(Vec::new()));
        // Rows crowd after the start and after each change of rate, where the curves are steep.
        let step = end / f64::from(ROWS);
        let early = (1..=40).map(|k| 5.0 * step * 0.85f64.powi(k));
        let after = case.changes().flat_map(|(time, _)| {
            (0..12)
                .map(move |k| time + 2.0 * step * 0.6f64.powi(k))
                .chain([time, time - 0.01 * step])
        });
        let mut times: Vec<f64> = early
            .chain(after)
            .chain((5..ROWS).map(|row| step * f64::from(row)))
            .filter(|&time| 0.0 < time && time < end)
            .chain([end])
            .collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        (schedule.times, schedule.event_rows, schedule.compares_with_lhfm) = (times, true, false);
        match solve::one(&case, &schedule, true, is_cancelled).ok_or("it was cancelled")? {
            Outcome::Solved(solution) => Ok(Prediction::new(&case, physical, &solution)),
            Outcome::Failed { cause, .. } => Err(cause),
        }
    }

    /// What is added to the history's value of `quantity` to give the record's.
    pub fn offset(&self, prediction: &Prediction, placement: Placement, quantity: Quantity) -> f64 {
        let is_gross = matches!(quantity, Quantity::Pressure | Quantity::GaugePressure);
        f64::from(is_gross) * prediction.confinement
            + f64::from(quantity.is_in_well()) * placement.pressure_offset
    }

    /// The model at a time of the record's, with no offset. Before the model's time `zero` the
    /// pressure is that of the pump and its lines alone, from an empty well.
    pub fn model(
        &self,
        prediction: &Prediction,
        zero: f64,
        quantity: Quantity,
        time: f64,
    ) -> Option<f64> {
        if time >= zero || !quantity.is_in_well() {
            return prediction.at(quantity, time - zero);
        }
        let pump = self.record.pump.as_ref();
        let to_go =
            pump.map_or(zero - time, |pump| pump.volume(time, zero) / pump.first_rate(zero));
        let fall = if to_go > 0.0 { prediction.pump_slope * to_go } else { 0.0 };
        let rate = pump.map_or(1.0, |pump| pump.rate_after(time) / pump.first_rate(zero));
        let loss =
            if quantity == Quantity::Pressure { prediction.direct_loss_at(rate) } else { 0.0 };
        Some((prediction.start - fall).max(-prediction.confinement) + loss)
    }

    /// The gap of each of `samples`. The model is averaged over a bin as the measurements were.
    pub fn gaps(
        &self,
        prediction: &Prediction,
        placement: Placement,
        quantity: Quantity,
        samples: &[Sample],
    ) -> impl Iterator<Item = Gap> {
        let (zero, offset) =
            (self.zero(placement.time_shift), self.offset(prediction, placement, quantity));
        samples.iter().map(move |sample| {
            let at = |time: f64| self.model(prediction, zero, quantity, time);
            let mean = || {
                Some(0.5 * (at(sample.time - sample.spread)? + at(sample.time + sample.spread)?))
            };
            let Some(model) = (if sample.spread > 0.0 { mean() } else { at(sample.time) }) else {
                return Gap { size: 0.0, is_covered: false };
            };
            let size = sample.value - model - offset;
            let time = sample.time - zero;
            let Some((_, stop)) = prediction.end.filter(|end| time > end.0) else {
                // The last value that the solver gives says nothing of those that it withholds.
                let is_withheld =
                    prediction.resolved_until(quantity).is_some_and(|last| time > last);
                return Gap {
                    size: if is_withheld { 0.0 } else { size },
                    is_covered: !is_withheld,
                };
            };
            // The tip never goes back, and a fracture that has stopped only narrows. The pressure
            // only falls, unless the fracture has outgrown its height.
            let has_stopped = matches!(stop, Stop::Arrest | Stop::Closure | Stop::AlreadyClosed);
            let size = match quantity {
                Quantity::Pressure | Quantity::NetPressure if stop != Stop::Height => size.max(0.0),
                Quantity::Length if has_stopped => size,
                Quantity::Length => size.min(0.0),
                Quantity::InletWidth | Quantity::GaugeWidth if has_stopped => size.max(0.0),
                _ => 0.0,
            };
            Gap { size, is_covered: false }
        })
    }
}
