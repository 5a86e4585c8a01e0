//! The samples of one mesh, interpolated in `ln t` but never across nucleation or shut-in.

mod events;

use super::{Field, Sample, Snapshot, profile};
use crate::Point;
use crate::model::Model;
use crate::numerics::lagrange;
use std::ops::Range;

/// Steps closer than this in `ln t` are spread out to it, so that round-off cannot reorder them.
const LEAST_GAP: f64 = 1e-11;

pub struct Trajectory {
    pub model: Model,
    pub log_times: Vec<f64>,
    pub lag_padding: f64,
    pub max_volume_error: f64,
    /// `ln t` of each event that has happened.
    pub nucleation: Option<f64>,
    pub shut_in: Option<f64>,
    pub arrest: Option<f64>,
    samples: Vec<Sample>,
    /// The profile of each step; empty where no profile time is near.
    profiles: Vec<Vec<Point>>,
    profile_times: Vec<f64>,
    /// The step at each kink, and `ln t` of its event.
    kinks: Vec<(usize, f64)>,
    /// The step with the highest inlet pressure, up to shut-in.
    highest: usize,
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
            nucleation: None,
            shut_in: None,
            arrest: None,
            samples: Vec::new(),
            profiles: Vec::new(),
            profile_times,
            kinks: Vec::new(),
            highest: 0,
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
        self.samples.push(snapshot.measure(&self.model));
        if self.shut_in.is_none()
            && self.latest()[Field::InletPressure]
                > self.samples[self.highest][Field::InletPressure]
        {
            self.highest = self.samples.len() - 1;
        }
        self.lag_padding = snapshot.lag_padding;
        self.max_volume_error = self.max_volume_error.max(snapshot.volume_error);
        // Thousands of profiles would fill memory, and only those of a stencil are read.
        let reach = if self.stencil_size == 2 { f64::INFINITY } else { 6.0 };
        let is_near =
            self.profile_times.iter().any(|time| (time.ln() - snapshot.time.ln()).abs() < reach);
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

    /// Whether the steps since the start, or since the last kink, fill a stencil.
    pub fn can_interpolate(&self) -> bool {
        self.samples.len() - self.kinks.last().map_or(0, |kink| kink.0) >= self.stencil_size
    }

    /// The sample at `log_time`, and its derivative in `ln t`. Beyond the steps, it follows its tangent.
    pub fn at(&self, log_time: f64) -> (Sample, Sample) {
        let inside = log_time.clamp(self.log_times[0], self.log_times[self.log_times.len() - 1]);
        let stencil = self.stencil(inside);
        let weights = lagrange::weights(self.log_times[stencil.clone()].iter().copied(), inside);
        let (mut value, mut slope) = (Sample::default(), Sample::default());
        for (k, sample) in self.samples[stencil].iter().enumerate() {
            value.add(weights.value[k], sample);
            slope.add(weights.slope[k], sample);
        }
        let (held, beyond) = (value, log_time - inside);
        if beyond != 0.0 {
            value.add(beyond, &slope);
        }
        if beyond < 0.0 && self.model.has_notch() {
            self.blend_into_notch(&held, [inside, beyond], [&mut value, &mut slope]);
        }
        (value, slope)
    }

    /// Early on a notch is an elastic crack, with a correction that grows as t². `held` is the
    /// sample at the `first` step, and `beyond` the (negative) distance from it in `ln t`.
    fn blend_into_notch(
        &self,
        held: &Sample,
        [first, beyond]: [f64; 2],
        [value, slope]: [&mut Sample; 2],
    ) {
        let Model { pump, notch, shape, groups, .. } = self.model;
        let compliance = groups.geometry.crack_compliance(notch);
        let pressure = (pump.rate / (pump.compliance + compliance)).ln() + first;
        for (field, limit, power) in [
            (Field::InletPressure, pressure, 1.0),
            (Field::InletWidth, pressure + shape.centre_opening(notch, 0.0).ln(), 1.0),
            (Field::Volume, pressure + compliance.ln(), 1.0),
            (Field::ElasticEnergy, 2.0 * pressure + (0.5 * compliance).ln(), 2.0),
        ] {
            let correction = (held[field] - limit) * (2.0 * beyond).exp();
            (value[field], slope[field]) =
                (limit + power * beyond + correction, power + 2.0 * correction);
        }
        value[Field::LossPressure] = held[Field::LossPressure];
        value[Field::ToughnessExcess] = held[Field::ToughnessExcess] * beyond.exp();
    }

    /// The profile at `log_time`.
    pub fn profile(&self, log_time: f64) -> Vec<Point> {
        let stencil = self.stencil(log_time);
        let profiles = &self.profiles[stencil.clone()];
        if self.stencil_size == 2 {
            // A grid that gains cells has no points in common from step to step.
            let (own, goal) = (&self.samples[stencil.start], &self.at(log_time).0);
            return profile::rescaled(profiles[0].clone(), own, goal, self.lag_padding);
        }
        let weights = lagrange::weights(self.log_times[stencil].iter().copied(), log_time).value;
        profile::blended(profiles, &weights, self.model.confinement)
    }

    fn stencil(&self, log_time: f64) -> Range<usize> {
        let mut side = 0..self.samples.len();
        for &(step, event) in self.kinks.iter().filter(|_| self.stencil_size > 2) {
            if log_time <= event + 1e-12 {
                side.end = side.end.min(step + 1);
            } else if step + 1 < side.end {
                side.start = step;
            }
        }
        let next =
            side.start + self.log_times[side.clone()].partition_point(|&node| node < log_time);
        // A polynomial through a cluster of far shorter steps would magnify their noise.
        if side.start < next && next < side.end {
            let length = |end: usize| self.log_times[end] - self.log_times[end - 1];
            let is_short = |&end: &usize| length(end) < 0.1 * length(next);
            side.end =
                (next + 1..side.end).take(self.stencil_size).find(is_short).unwrap_or(side.end);
            side.start = (side.start + 1..next)
                .rev()
                .take(self.stencil_size)
                .find(is_short)
                .unwrap_or(side.start);
        }
        let stencil = lagrange::stencil(next - side.start, self.stencil_size, side.len());
        side.start + stencil.start..side.start + stencil.end
    }
}
