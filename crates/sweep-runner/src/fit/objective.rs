//! The misfit of a point: weighted residuals, at the time shift that suits the point best.

use super::curve::Curve;
use super::model::Solver;
use super::record::Series;
use nalgebra::DVector;
use rayon::prelude::*;
use std::sync::Arc;

/// Beyond this many deviations a residual counts linearly (Huber), so that a spike, or a sample on
/// the wrong side of a jump, does not decide the fit.
const OUTLIER: f64 = 3.0;
const SHIFTS_SCANNED: u32 = 32;

#[derive(Clone)]
pub struct Trial {
    pub point: Vec<f64>,
    pub curve: Arc<Curve>,
    /// One for each measurement, and then the pin's.
    pub residuals: DVector<f64>,
}

impl Trial {
    pub fn cost(&self) -> f64 {
        self.residuals.norm_squared()
    }

    /// `χ²`: the cost without the pin.
    pub fn misfit(&self) -> f64 {
        self.residuals.rows(0, self.residuals.len() - 1).norm_squared()
    }
}

/// How much the measurements of one series count.
#[derive(Clone)]
pub struct Weights {
    pub deviations: Vec<f64>,
    /// How many neighbouring samples are worth one independent one.
    pub correlation_time: f64,
}

/// Draws one unknown towards a value. The minimum then lies on that unknown's profile.
#[derive(Clone, Copy)]
pub struct Pin {
    pub unknown: usize,
    pub target: f64,
    pub slack: f64,
}

#[derive(Clone, Copy)]
pub struct Objective<'a> {
    pub solver: &'a Solver<'a>,
    pub record: &'a [Series],
    pub weights: &'a [Weights],
    /// The factor on the solver's tolerance.
    pub looseness: f64,
    pub pin: Option<Pin>,
}

impl Objective<'_> {
    pub fn at(&self, point: &[f64]) -> Option<Trial> {
        let point: Vec<f64> = point.iter().map(|coordinate| coordinate.clamp(0.0, 1.0)).collect();
        Some(self.weigh(&point, Arc::new(self.solver.solve(&point, self.looseness)?)))
    }

    /// The shift costs no solve. Choosing it anew for every curve keeps the breakdowns aligned, and
    /// so takes the steepest direction out of the search.
    pub fn weigh(&self, point: &[f64], curve: Arc<Curve>) -> Trial {
        let (mut point, keys) = (point.to_vec(), self.solver.model.ranges.len());
        if let Some(&guess) = point.get(keys) {
            let shift = minimise(guess, |shift| {
                point[keys] = shift;
                self.residuals(&point, &curve).norm_squared()
            });
            point[keys] = shift;
        }
        Trial { residuals: self.residuals(&point, &curve), point, curve }
    }

    pub fn residuals(&self, point: &[f64], curve: &Curve) -> DVector<f64> {
        let (shift, mut residuals) = (self.solver.model.time_shift(point), Vec::new());
        for (series, weights) in self.record.iter().zip(self.weights) {
            let weight = weights.correlation_time.sqrt().recip();
            residuals.extend(
                series
                    .gaps(curve, shift)
                    .zip(&weights.deviations)
                    .map(|(gap, deviation)| weight * tempered(gap / deviation)),
            );
        }
        residuals.push(self.pin.map_or(0.0, |pin| (point[pin.unknown] - pin.target) / pin.slack));
        residuals.into()
    }

    /// For each key, two trials that differ in it alone, and in the shift that follows. The step is
    /// far above the roughness that the solver's adaptive steps leave.
    pub fn differences(&self, base: &Trial, central: bool) -> Vec<[Trial; 2]> {
        let share = 0.3 * (self.looseness * self.solver.model.tolerance()).sqrt();
        let pair = |key: usize| {
            let step = self.solver.model.step(key, base.point[key], share).min(0.25);
            let moved = |by: f64| {
                let mut point = base.point.clone();
                point[key] += by;
                (0.0..=1.0).contains(&point[key]).then(|| self.at(&point)).flatten()
            };
            let above = moved(step);
            let below = (central || above.is_none()).then(|| moved(-step)).flatten();
            [below, above].map(|trial| trial.unwrap_or_else(|| base.clone()))
        };
        (0..self.solver.model.ranges.len()).into_par_iter().map(pair).collect()
    }
}

impl Series {
    /// Each measurement less the model.
    pub fn gaps(&self, curve: &Curve, shift: f64) -> impl Iterator<Item = f64> {
        self.times
            .iter()
            .zip(&self.values)
            .map(move |(time, value)| value - curve.at(self.quantity, time - shift))
    }
}

pub fn tempered(residual: f64) -> f64 {
    if residual.abs() <= OUTLIER {
        residual
    } else {
        (OUTLIER * (2.0 * residual.abs() - OUTLIER)).sqrt().copysign(residual)
    }
}

/// Where `cost` is least from 0 to 1: a scan, and then halving steps from its best point.
fn minimise(guess: f64, mut cost: impl FnMut(f64) -> f64) -> f64 {
    let mut best = (guess, cost(guess));
    let mut attempt = |best: &mut (f64, f64), place: f64| {
        let value = cost(place.clamp(0.0, 1.0));
        if value < best.1 {
            *best = (place.clamp(0.0, 1.0), value);
        }
    };
    (0..=SHIFTS_SCANNED).for_each(|k| attempt(&mut best, f64::from(k) / f64::from(SHIFTS_SCANNED)));
    for halvings in 1..18 {
        let (centre, step) = (best.0, 0.5f64.powi(halvings) / f64::from(SHIFTS_SCANNED));
        [centre - step, centre + step].into_iter().for_each(|place| attempt(&mut best, place));
    }
    best.0
}
