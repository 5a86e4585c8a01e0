//! Variable-step backward differences in `ln t`, and the predictor that goes with them. Only
//! differences of `ln t` are kept: in a jump, the steps are below its round-off.

use super::clock::Clock;
use super::system::{DatumChange, Integrals, System, Watched};
use super::unknowns::{Unknown, Unknowns};
use crate::numerics::lagrange::{self, MAX_NODES};
use crate::numerics::simd::{add_scaled, vectorised};
use std::collections::VecDeque;

/// The order of the backward differences. The predictor passes through one more step. Fourth order saves no time.
pub const ORDER: usize = 3;

#[derive(Default)]
struct Step {
    /// `ln t`, less that of the newest step.
    offset: f64,
    unknowns: Unknowns,
    integrals: Integrals,
    watched: Watched,
    /// See [`WellClock`](super::clock::WellClock).
    well_excess: f64,
}

/// A watched value at some time.
pub struct Forecast {
    pub value: f64,
    /// Its derivative in `ln t`.
    pub rate: f64,
}

/// The last few accepted steps, newest first.
pub struct Past {
    steps: VecDeque<Step>,
    /// The time of the newest step.
    pub time: f64,
    /// The predictor's `d unknown / d ln t` while one step gives it none.
    first_slopes: Unknowns,
}

impl Past {
    pub fn new(first_slopes: Unknowns) -> Self {
        Self { steps: VecDeque::new(), time: 0.0, first_slopes }
    }

    /// Accepts the step that `clock` was prepared for, and that `system` has solved.
    pub fn push(&mut self, clock: &mut Clock, unknowns: &Unknowns, system: &System) {
        let recycled = if self.steps.len() > ORDER { self.steps.pop_back() } else { None };
        for step in &mut self.steps {
            step.offset -= clock.arrivals.step();
        }
        let mut step = recycled.unwrap_or_default();
        step.offset = 0.0;
        step.unknowns.copy(unknowns);
        system.copy_integrals(&mut step.integrals);
        step.watched = system.watched();
        if let Some(well) = &mut clock.well {
            well.written_off = step.integrals.unaccounted;
            step.well_excess = well.excess(step.watched.well_pressure);
        }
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

    /// Those of the newest step.
    pub fn unknowns(&self) -> &Unknowns {
        &self.steps[0].unknowns
    }

    /// The values of the newest step.
    pub fn watched(&self) -> &Watched {
        &self.steps[0].watched
    }

    /// Keeps the newest step alone, so that no polynomial reaches across a kink.
    pub fn forget(&mut self) {
        if let Some(before) = self.steps.get(1) {
            let pairs = self.steps[0].unknowns.all().iter().zip(before.unknowns.all());
            for (slope, (now, then)) in self.first_slopes.all_mut().iter_mut().zip(pairs) {
                *slope = (then - now) / before.offset;
            }
        }
        self.steps.truncate(1);
    }

    /// Keeps the newest step alone, as it is on the mesh of another `system`.
    pub fn restart_from(&mut self, unknowns: &Unknowns, system: &System) {
        self.steps.truncate(1);
        self.first_slopes.all_mut().fill(0.0);
        let step = &mut self.steps[0];
        step.unknowns.copy(unknowns);
        system.copy_integrals(&mut step.integrals);
        step.watched = system.watched();
    }

    /// Changes to the unknowns of a held tip, whose places are measured from a new datum.
    pub fn hold(&mut self, clock: &mut Clock, datum: DatumChange) {
        let shift = datum.new - datum.old;
        self.first_slopes[Unknown::Lag] -= self.first_slopes[Unknown::Tip];
        self.first_slopes[Unknown::Tip] = 0.0;
        for Step { unknowns, integrals, .. } in &mut self.steps {
            unknowns[Unknown::Lag] -= datum.old + unknowns[Unknown::Tip];
            unknowns[Unknown::Tip] = 0.0;
            integrals.log_wetted -= shift;
            for log_travel in &mut integrals.log_travel {
                *log_travel -= shift;
            }
        }
        clock.arrivals.move_datum(shift);
    }

    /// Changes back to those of a moving tip.
    pub fn release(&mut self, log_datum: f64) {
        self.first_slopes[Unknown::Tip] = 0.0;
        for Step { unknowns, integrals, watched, .. } in &mut self.steps {
            unknowns[Unknown::Lag] += log_datum + integrals.log_wetted;
            unknowns[Unknown::Tip] = integrals.log_wetted;
            watched.overstress = 0.0;
        }
    }

    /// Sets `clock` for a further `step` in `ln t`, and `predicted` to the extrapolation of the unknowns.
    pub fn prepare(&self, step: f64, clock: &mut Clock, predicted: &mut Unknowns) {
        let slopes = self.slope_weights(step);
        clock.time = self.time * step.exp();
        clock.weight = slopes[0];
        clock.arrivals.look_ahead(step, clock.time);
        clock.past_lost = 0.0;

        clock.past_volume.fill(0.0);
        clock.past_travel.fill(0.0);

        if let Some(well) = &mut clock.well {
            let mut past_excess = 0.0;
            let mut time_rate = 0.0;
            for (past, slope) in self.steps.iter().zip(&slopes[1..]).take(ORDER) {
                past_excess += slope * past.well_excess;
                time_rate += slope * clock.time * (past.offset - step).exp_m1();
            }
            well.advance(clock.time, clock.weight, past_excess, time_rate);
        }

        let values = lagrange::weights(self.offsets(), step).value;
        let predicted = predicted.all_mut();
        predicted.fill(0.0);
        vectorised!({
            for (past, &slope) in self.steps.iter().zip(&slopes[1..]).take(ORDER) {
                clock.past_lost += slope * past.integrals.lost;

                add_scaled(&mut clock.past_volume, slope, &past.integrals.tracked_volume);
                add_scaled(&mut clock.past_travel, slope, &past.integrals.log_travel);
            }
            for (past, value) in self.steps.iter().zip(values) {
                add_scaled(predicted, value, past.unknowns.all());
            }
        });
        if self.steps.len() == 1 {
            add_scaled(predicted, step, self.first_slopes.all());
        }
    }

    /// The extrapolation of a watched value by a further `step`.
    pub fn forecast(&self, step: f64, value: impl Fn(&Watched) -> f64) -> Forecast {
        let weights = lagrange::weights(self.offsets(), step);
        let newest = value(self.watched());
        let mut forecast = Forecast { value: newest, rate: 0.0 };
        for (index, past) in self.steps.iter().enumerate().skip(1) {
            let change = value(&past.watched) - newest;
            forecast.value += weights.value[index] * change;
            forecast.rate += weights.slope[index] * change;
        }
        forecast
    }

    /// `d ln(ℓ − a₀) / d ln t` at the end of a further `step`, if that logarithm is then `log_growth`.
    pub fn growth_exponent(&self, step: f64, log_growth: f64) -> f64 {
        let slopes = self.slope_weights(step);
        let terms = self.steps.iter().zip(&slopes[1..]);
        terms.map(|(past, slope)| slope * (past.watched.log_growth - log_growth)).sum()
    }

    /// The weights of the backward difference at the end of a further `step`: its own, and then the past steps'.
    fn slope_weights(&self, step: f64) -> [f64; MAX_NODES] {
        lagrange::weights([step].into_iter().chain(self.offsets().take(ORDER)), step).slope
    }

    fn offsets(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().map(|step| step.offset)
    }
}
