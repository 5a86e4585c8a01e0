//! The samples of one mesh, interpolated in `ln t` but never across an [`Event`].

mod events;
mod peak;
mod runaway;

use super::profile::{self, Blend};
use super::{Field, Sample, Snapshot, gauge};
use crate::Point;
use crate::model::Model;
use crate::numerics::lagrange;
use crate::numerics::simd::vectorised;
use events::Mark;
pub use events::{CREEP, Event, RESTING_EXPONENT};
pub use peak::Place;
use std::ops::Range;

/// Steps closer than this in `ln t` are spread out to it, so that round-off cannot reorder them.
const LEAST_GAP: f64 = 1e-11;

pub struct Trajectory {
    pub model: Model,
    pub log_times: Vec<f64>,
    pub lag_padding: f64,
    pub max_volume_error: f64,
    /// `ln t` when the tip first rests after the pump's last stop. It lies between steps.
    pub arrest: Option<f64>,
    /// In order of time.
    events: Vec<Mark>,
    pub(super) samples: Vec<Sample>,
    /// The profile of each step; empty where no profile time is near.
    profiles: Vec<Vec<Point>>,
    profile_times: Vec<f64>,
    /// Whether every step's profile is kept, so that values can be read at a place.
    pub keeps_profiles: bool,
    /// One for each [`Place`].
    highest: [peak::Highest; 2],
    stencil_size: usize,
}

impl Trajectory {
    /// For smooth steps, which are interpolated by polynomials.
    pub fn new(model: Model, profile_times: Vec<f64>) -> Self {
        Self {
            model,
            log_times: Vec::new(),
            lag_padding: 0.0,
            max_volume_error: 0.0,
            arrest: None,
            samples: Vec::new(),
            profiles: Vec::new(),
            profile_times,
            events: Vec::new(),
            keeps_profiles: false,
            highest: Default::default(),
            stencil_size: 4,
        }
    }

    /// For short steps that jitter as the fronts cross cells, which are joined by straight lines.
    pub fn piecewise_linear(model: Model, profile_times: Vec<f64>) -> Self {
        Self { stencil_size: 2, ..Self::new(model, profile_times) }
    }

    pub fn record(&mut self, snapshot: &Snapshot) {
        let earliest = self.log_times.last().map_or(f64::MIN, |last| last + LEAST_GAP);
        self.log_times.push(snapshot.time.ln().max(earliest));
        let mut sample = snapshot.measure(&self.model);
        if let Some(rest) = self.marks(Event::Rest).next() {
            // The logarithms of a lag that is gone could not be extrapolated with those of a mesh that still has one.
            for field in [Field::WettedLength, Field::Lag, Field::LagVolume, Field::FloorDepth] {
                sample[field] = self.samples[rest.step][field];
            }
        }
        self.samples.push(sample);
        self.follow_peaks(snapshot.time);
        self.lag_padding = snapshot.lag_padding;
        self.max_volume_error = self.max_volume_error.max(snapshot.volume_error);
        // Thousands of profiles would fill memory, and only those of a stencil are read.
        let reach = if self.stencil_size == 2 { f64::INFINITY } else { 400.0 };
        let near = snapshot.time / reach..snapshot.time * reach;
        let is_near =
            self.keeps_profiles || self.profile_times.iter().any(|time| near.contains(time));
        self.profiles.push(if is_near { snapshot.points(&self.model) } else { Vec::new() });
        if let (2, [.., before, now]) = (self.stencil_size, &self.log_times[..])
            && !self.profile_times.iter().any(|time| (*before..=*now).contains(&time.ln()))
        {
            self.profiles[self.samples.len() - 2] = Vec::new();
        }
    }

    pub fn latest(&self) -> &Sample {
        &self.samples[self.samples.len() - 1]
    }

    /// Whether the steps since the start, or since the last event, fill a stencil.
    pub fn can_interpolate(&self) -> bool {
        self.samples.len() - self.events.last().map_or(0, |mark| mark.step) >= self.stencil_size
    }

    /// The sample at `log_time`, and its derivative in `ln t`. Beyond the steps, it follows its tangent.
    pub fn at(&self, log_time: f64) -> (Sample, Sample) {
        let inside = log_time.clamp(self.log_times[0], self.log_times[self.log_times.len() - 1]);
        let stencil = self.stencil(inside);
        let weights = lagrange::weights(self.log_times[stencil.clone()].iter().copied(), inside);
        let (mut value, mut slope) = (Sample::default(), Sample::default());
        vectorised!({
            for (k, sample) in self.samples[stencil.clone()].iter().enumerate() {
                value.add(weights.value[k], sample);
                slope.add(weights.slope[k], sample);
            }
        });
        let beyond = log_time - inside;
        if beyond == 0.0 {
            return (value, slope);
        }
        let held = value;
        value.add(beyond, &slope);
        if beyond < 0.0 && self.model.inlet.has_notch() {
            self.blend_into_notch(&held, [inside, beyond], [&mut value, &mut slope]);
        }
        (value, slope)
    }

    /// Early on a notch is an elastic crack, with a correction that grows as the square of its pressure. `held` is the
    /// sample at the `first` step, and `beyond` the (negative) distance from it in `ln t`.
    fn blend_into_notch(
        &self,
        held: &Sample,
        [first, beyond]: [f64; 2],
        [value, slope]: [&mut Sample; 2],
    ) {
        let filling = self.model.filling();
        let time = (first + beyond).exp();
        let at_first = filling.at(first.exp());
        let filled = filling.at(time);
        let elastic_at_first = self.elastic_notch(at_first.pressure);
        let elastic = self.elastic_notch(filled.pressure);
        let pace = filled.pressure_rate * time / filled.pressure;
        let fading = (filled.pressure / at_first.pressure).powi(2);
        for (field, power) in [
            (Field::InletWidth, 1.0),
            (Field::PressureScale, 1.0),
            (Field::Volume, 1.0),
            (Field::InletPressure, 0.0),
            (Field::ElasticEnergy, 0.0),
        ] {
            let correction = (held[field] - elastic_at_first[field]) * fading;
            value[field] = elastic[field] + correction;
            slope[field] = pace * (power + 2.0 * correction);
        }
        let correction = (held[Field::EntryLoss] - at_first.loss) * fading;
        value[Field::EntryLoss] = filled.loss + correction;
        slope[Field::EntryLoss] = time * filled.loss_rate + 2.0 * pace * correction;
        value[Field::LossPressure] = held[Field::LossPressure];
        value[Field::ToughnessExcess] = held[Field::ToughnessExcess] * beyond.exp();
    }

    /// The fields of a notch that has not grown, under this net `pressure`.
    fn elastic_notch(&self, pressure: f64) -> Sample {
        let inlet = &self.model.inlet;
        let mut sample = Sample::default();
        sample[Field::InletWidth] = (pressure * inlet.pressed().centre_opening).ln();
        sample[Field::PressureScale] = sample[Field::InletWidth] - inlet.mouth().ln();
        sample[Field::Volume] = (pressure * inlet.pressed().volume).ln();
        sample.set_relative(Field::InletPressure, pressure);
        sample.set_relative(Field::ElasticEnergy, pressure);
        sample
    }

    /// The profile at `log_time`.
    pub fn profile(&self, log_time: f64) -> Vec<Point> {
        if self.stencil_size == 2 {
            // A grid that gains cells has no points in common from step to step.
            let (step, goal) = (self.stencil(log_time).start, self.at(log_time).0);
            let points = self.profiles[step].clone();
            return profile::rescaled(points, &self.samples[step], &goal, self.lag_padding);
        }
        let blend = self.blend(log_time);
        (0..blend.count()).map(|index| blend.point(index)).collect()
    }

    /// A `value` of each step's sample and profile, interpolated to `log_time`.
    pub fn between_profiles(&self, log_time: f64, value: impl Fn(&Sample, &[Point]) -> f64) -> f64 {
        let inside = log_time.clamp(self.log_times[0], self.log_times[self.log_times.len() - 1]);
        let stencil = self.stencil(inside);
        let weights = lagrange::weights(self.log_times[stencil.clone()].iter().copied(), inside);
        let values = stencil.map(|step| value(&self.samples[step], &self.profiles[step]));
        values.zip(weights.value).map(|(value, weight)| weight * value).sum()
    }

    fn blend(&self, log_time: f64) -> Blend<'_> {
        let stencil = self.stencil(log_time);
        let (profiles, log_times) = (&self.profiles[stencil.clone()], &self.log_times[stencil]);
        Blend::new(profiles, log_times, log_time, self.model.confinement)
    }

    /// Opening and net pressure at a `share` of the length. Before the first step they keep their
    /// proportion to the inlet's opening.
    pub fn gauge(&self, log_time: f64, share: f64) -> [f64; 2] {
        let inside = log_time.clamp(self.log_times[0], self.log_times[self.log_times.len() - 1]);
        let blend = self.blend(inside);
        let log_width = |log_time: f64| self.at(log_time).0[Field::InletWidth];
        let scale =
            if log_time < inside { (log_width(log_time) - log_width(inside)).exp() } else { 1.0 };
        gauge::read(blend.count(), |index| blend.point(index), share).map(|value| scale * value)
    }

    fn stencil(&self, log_time: f64) -> Range<usize> {
        let mut side = 0..self.samples.len();
        if self.stencil_size > 2 {
            let (before, after) =
                self.events.split_at(self.events.partition_point(|mark| mark.is_before(log_time)));
            side.end = after.first().map_or(side.end, |mark| mark.step + 1);
            side.start =
                before.iter().rfind(|mark| mark.step + 1 < side.end).map_or(0, Mark::first_after);
        }
        let next =
            side.start + self.log_times[side.clone()].partition_point(|&node| node < log_time);
        // A polynomial through a cluster of far shorter steps would magnify their noise.
        if side.start < next && next < side.end {
            let length = |end: usize| self.log_times[end] - self.log_times[end - 1];
            let least = 0.1 * length(next);
            let is_short = |&end: &usize| length(end) < least;
            side.end =
                (next + 1..side.end).take(self.stencil_size - 2).find(is_short).unwrap_or(side.end);
            side.start = (side.start + 1..next)
                .rev()
                .take(self.stencil_size - 2)
                .find(is_short)
                .unwrap_or(side.start);
        }
        let stencil = lagrange::stencil(next - side.start, self.stencil_size, side.len());
        side.start + stencil.start..side.start + stencil.end
    }
}
