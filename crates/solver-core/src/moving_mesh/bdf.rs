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
    log_wetted: f64,
    watched: Watched,
    lost: f64,
}

/// What the march follows, to see events coming.
#[derive(Clone, Copy, Default)]
pub struct Watched {
    /// Of the opening that ends stage I, and of `ℓ − a₀`.
    pub log_mouth_width: f64,
    pub log_growth: f64,
    pub pressure: f64,
    pub overstress: f64,
}

impl Watched {
    pub fn of(system: &System) -> Self {
        let growth = system.held_at.unwrap_or(system.mesh.growth());
        Self {
            log_mouth_width: system.mouth_width().ln(),
            log_growth: growth.ln(),
            pressure: system.last_pressure,
            overstress: system.overstress(),
        }
    }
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
        self.steps.iter_mut().for_each(|step| step.offset -= clock.arrivals.step());
        let mut step = recycled.unwrap_or_default();
        (step.offset, step.watched, step.lost) = (0.0, Watched::of(system), system.lost);
        step.log_wetted = system.log_wetted;
        unknowns.clone_into(&mut step.unknowns);
        step.log_volume.clone_from(&system.log_volume);
        step.log_travel.clone_from(&system.log_travel);
        self.steps.push_front(step);
        self.time = clock.time;
        if system.model.leak_off > 0.0 {
            clock.arrivals.push(system.front());
        }
    }

    /// Zero if there is no step before the newest.
    pub fn last_step(&self) -> f64 {
        self.steps.get(1).map_or(0.0, |step| -step.offset)
    }

    pub fn newest(&self) -> (&[f64], Watched) {
        (&self.steps[0].unknowns, self.steps[0].watched)
    }

    /// Keeps the newest step alone, so that no polynomial reaches across a kink.
    pub fn forget(&mut self) {
        if let Some(before) = self.steps.get(1) {
            let pairs = self.steps[0].unknowns.iter().zip(&before.unknowns);
            for (slope, (now, then)) in self.first_slopes.iter_mut().zip(pairs) {
                *slope = (then - now) / before.offset;
            }
        }
        self.steps.truncate(1);
    }

    /// Changes to the unknowns of a held tip, whose datum has moved between two `datums`.
    pub fn hold(&mut self, clock: &mut Clock, [old, new]: [f64; 2]) {
        let shift = new - old;
        let last = self.first_slopes.len() - 1;
        self.first_slopes[0] -= std::mem::take(&mut self.first_slopes[last]);
        for step in &mut self.steps {
            step.unknowns[0] -= old + std::mem::take(&mut step.unknowns[last]);
            step.log_wetted -= shift;
            step.log_travel.iter_mut().for_each(|log| *log -= shift);
        }
        clock.arrivals.move_datum(shift);
    }

    /// Changes back to those of a moving tip.
    pub fn release(&mut self, log_datum: f64) {
        let last = self.first_slopes.len() - 1;
        self.first_slopes[last] = 0.0;
        for step in &mut self.steps {
            step.unknowns[0] += log_datum + step.log_wetted;
            (step.unknowns[last], step.watched.overstress) = (step.log_wetted, 0.0);
        }
    }

    /// Sets `clock` for a further `step` in `ln t`, and `unknowns` to their extrapolation.
    pub fn prepare(&self, step: f64, clock: &mut Clock, unknowns: &mut [f64]) {
        let slopes =
            lagrange::weights([step].into_iter().chain(self.offsets().take(ORDER)), step).slope;
        let values = lagrange::weights(self.offsets(), step).value;
        (clock.time, clock.weight) = (self.time * step.exp(), slopes[0]);
        clock.arrivals.look_ahead(step, clock.time);
        clock.lost = self
            .steps
            .iter()
            .zip(&slopes[1..])
            .take(ORDER)
            .map(|(step, slope)| slope * step.lost)
            .sum();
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

    /// The extrapolation of a watched value by `step`, and its derivative in `ln t`.
    pub fn extrapolate(&self, step: f64, value: impl Fn(&Watched) -> f64) -> (f64, f64) {
        let (weights, newest) =
            (lagrange::weights(self.offsets(), step), value(&self.steps[0].watched));
        let terms = self.steps.iter().zip(weights.value).zip(weights.slope).skip(1);
        terms.fold((newest, 0.0), |(sum, rate), ((step, weight), slope)| {
            let change = value(&step.watched) - newest;
            (sum + weight * change, rate + slope * change)
        })
    }

    /// `d ln(ℓ − a₀) / d ln t` at the end of a further `step`, if that logarithm is then `log_growth`.
    pub fn growth_exponent(&self, step: f64, log_growth: f64) -> f64 {
        let slopes =
            lagrange::weights([step].into_iter().chain(self.offsets().take(ORDER)), step).slope;
        self.steps
            .iter()
            .zip(&slopes[1..])
            .map(|(past, slope)| slope * (past.watched.log_growth - log_growth))
            .sum()
    }

    fn offsets(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().map(|step| step.offset)
    }
}
