//! Variable-step backward differences in `ln t`, and the predictor that goes with them. Only
//! differences of `ln t` are kept: in a jump, the steps are below its round-off.

use super::clock::Clock;
use super::system::System;
use crate::numerics::lagrange;
use crate::numerics::simd::{add_scaled, vectorised};
use std::collections::VecDeque;

/// The order of the backward differences. The predictor passes through one more step.
pub const ORDER: usize = 3;

#[derive(Default)]
struct Step {
    /// `ln t`, less that of the newest step.
    offset: f64,
    unknowns: Vec<f64>,
    log_volume: Vec<f64>,
    log_travel: Vec<f64>,
    log_mouth_width: f64,
    log_growth: f64,
    log_pressure: f64,
}

/// The last few accepted steps, newest first.
pub struct Past {
    steps: VecDeque<Step>,
    /// Of the newest step.
    pub time: f64,
    /// The predictor's `d unknown / d ln t` while one step gives it none.
    first_slopes: Vec<f64>,
}

impl Past {
    pub fn new(first_slopes: Vec<f64>) -> Self {
        Self { steps: VecDeque::new(), time: 0.0, first_slopes }
    }

    fn is_full(&self) -> bool {
        self.steps.len() > ORDER
    }

    /// Accepts the step that `clock` was prepared for, and that `system` has solved.
    pub fn push(&mut self, clock: &mut Clock, unknowns: &[f64], system: &System) {
        let recycled = if self.is_full() { self.steps.pop_back() } else { None };
        self.steps.iter_mut().for_each(|step| step.offset -= clock.arrivals.step);
        let mut step = recycled.unwrap_or_default();
        (step.offset, step.log_mouth_width, step.log_growth) =
            (0.0, system.mouth_width().ln(), system.mesh.growth().ln());
        step.log_pressure = system.last_pressure().ln();
        unknowns.clone_into(&mut step.unknowns);
        step.log_volume.clone_from(&system.log_volume);
        step.log_travel.clone_from(&system.log_travel);
        self.steps.push_front(step);
        self.time = clock.time;
        if system.model.leak_off > 0.0 {
            clock.arrivals.push(unknowns[system.cells()]);
        }
    }

    pub fn last_step(&self) -> f64 {
        -self.steps[1].offset
    }

    /// Keeps the newest step alone, so that no polynomial reaches across a kink.
    pub fn forget(&mut self) {
        let (newest, before) = (&self.steps[0], &self.steps[1]);
        for (slope, (now, then)) in
            self.first_slopes.iter_mut().zip(newest.unknowns.iter().zip(&before.unknowns))
        {
            *slope = (then - now) / before.offset;
        }
        self.steps.truncate(1);
    }

    /// Sets `clock` for a further `step` in `ln t`, and `unknowns` to their extrapolation.
    pub fn prepare(&self, step: f64, clock: &mut Clock, unknowns: &mut [f64]) {
        let slopes =
            lagrange::weights([step].into_iter().chain(self.offsets().take(ORDER)), step).slope;
        let values = lagrange::weights(self.offsets(), step).value;
        (clock.time, clock.weight, clock.arrivals.step) = (self.time * step.exp(), slopes[0], step);
        clock.volume.fill(0.0);
        clock.travel.fill(0.0);
        unknowns.fill(0.0);
        vectorised!({
            for (step, &slope) in self.steps.iter().zip(&slopes[1..]).take(ORDER) {
                add_scaled(&mut clock.volume, slope, &step.log_volume);
                add_scaled(&mut clock.travel, slope, &step.log_travel);
            }
            for (step, value) in self.steps.iter().zip(values) {
                add_scaled(unknowns, value, &step.unknowns);
            }
        });
        if self.steps.len() == 1 {
            add_scaled(unknowns, step, &self.first_slopes);
        }
    }

    /// The largest change of an unknown from the newest step to `unknowns`.
    pub fn distance_to(&self, unknowns: &[f64]) -> f64 {
        unknowns.iter().zip(&self.steps[0].unknowns).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }

    /// The extrapolation, by `step`, of the logarithm of the opening that ends stage I.
    pub fn log_mouth_width(&self, step: f64) -> f64 {
        let values = lagrange::weights(self.offsets(), step).value;
        self.steps.iter().zip(values).map(|(step, value)| value * step.log_mouth_width).sum()
    }

    /// How far `system`, a `step` later, is from the extrapolation of the pressure's logarithm.
    pub fn pressure_gap(&self, step: f64, system: &System) -> f64 {
        let values = lagrange::weights(self.offsets(), step).value;
        system.last_pressure().ln()
            - self
                .steps
                .iter()
                .zip(values)
                .map(|(step, value)| value * step.log_pressure)
                .sum::<f64>()
    }

    /// `d ln(ℓ − a₀) / d ln t` at the newest step.
    pub fn growth_exponent(&self) -> f64 {
        let slopes = lagrange::weights(self.offsets(), 0.0).slope;
        self.steps
            .iter()
            .zip(slopes)
            .map(|(step, slope)| slope * (step.log_growth - self.steps[0].log_growth))
            .sum()
    }

    fn offsets(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().map(|step| step.offset)
    }
}
