//! The misfit of a point: weighted residuals, at the time shifts that suit the point best.

use crate::model::{Gap, Model};
use nalgebra::DVector;
use rayon::prelude::*;
use std::ops::Range;

/// Beyond this many deviations a residual counts linearly (Huber), so that a spike, or a sample on
/// the wrong side of a jump, does not decide the fit.
pub const OUTLIER: f64 = 3.0;
const SHIFTS_SCANNED: u32 = 32;

#[derive(Clone)]
pub struct Trial<P> {
    pub point: Vec<f64>,
    /// For each test.
    pub predictions: Vec<P>,
    /// One for each measurement, and then the pin's.
    pub residuals: DVector<f64>,
}

impl<P> Trial<P> {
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
    /// No miss counts for more than this, and a sample that the model does not reach counts as this.
    pub ceiling: f64,
    /// For each sample, whether the model may end before it at no more than the cost of noise.
    pub excused: Vec<bool>,
}

/// Draws one unknown towards a value. The minimum then lies on that unknown's profile.
#[derive(Clone, Copy)]
pub struct Pin {
    pub unknown: usize,
    pub target: f64,
    pub slack: f64,
}

/// How the residuals change around a trial.
pub struct Tangent<'a, M: Model> {
    pub base: &'a Trial<M::Prediction>,
    /// Each unknown that a descent moves, with the residuals' derivative in it.
    pub slopes: Vec<(usize, DVector<f64>)>,
}

pub struct Objective<'a, M: Model> {
    pub model: &'a M,
    /// By test, and then by series.
    pub weights: &'a [Vec<Weights>],
    /// The factor on the solver's tolerance.
    pub looseness: f64,
    pub pin: Option<Pin>,
    /// The one test to solve, if the others may follow their tangent.
    pub focus: Option<(usize, &'a Tangent<'a, M>)>,
}

impl<M: Model> Clone for Objective<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M: Model> Copy for Objective<'_, M> {}

/// One test's share of a trial: its prediction, its free shift's coordinate, and its residuals.
type Part<P> = (P, Option<f64>, Vec<f64>);

impl<M: Model> Objective<'_, M> {
    pub fn at(&self, point: &[f64]) -> Option<Trial<M::Prediction>> {
        self.near(None, point)
    }

    /// Solves only the tests that differ from those of `base`, a trial of this same objective.
    pub fn near(
        &self,
        base: Option<&Trial<M::Prediction>>,
        point: &[f64],
    ) -> Option<Trial<M::Prediction>> {
        let (design, point): (_, Vec<f64>) =
            (self.model.design(), point.iter().map(|place| place.clamp(0.0, 1.0)).collect());
        let part = |test: usize| {
            let kept = |trial: &Trial<M::Prediction>| -> Part<M::Prediction> {
                let shift = design.free_shift(test).map(|shift| trial.point[shift]);
                (
                    trial.predictions[test].clone(),
                    shift,
                    trial.residuals.as_slice()[self.rows(test)].to_vec(),
                )
            };
            if let Some((_, tangent)) = self.focus.filter(|focus| focus.0 != test) {
                let mut part = kept(tangent.base);
                for (unknown, slope) in
                    tangent.slopes.iter().filter(|slope| design.unknowns[slope.0].is_of(test))
                {
                    let step = point[*unknown] - tangent.base.point[*unknown];
                    part.2
                        .iter_mut()
                        .zip(&slope.as_slice()[self.rows(test)])
                        .for_each(|(residual, slope)| *residual += step * slope);
                }
                return Some(part);
            }
            let changed: Option<Vec<usize>> = base.map(|base| {
                design.unknowns_of(test).filter(|&k| base.point[k] != point[k]).collect()
            });
            let prediction = match base.zip(changed) {
                Some((base, changed)) if changed.is_empty() => return Some(kept(base)),
                Some((base, changed))
                    if !changed.iter().any(|&unknown| design.needs_solve(unknown, test)) =>
                {
                    base.predictions[test].clone()
                }
                _ => self.model.predict(test, &point, self.looseness)?,
            };
            Some(self.part(test, &point, prediction))
        };
        Some(self.join(
            point.clone(),
            (0..design.tests.len()).into_par_iter().map(part).collect::<Option<_>>()?,
        ))
    }

    /// A trial of another objective, under these weights.
    pub fn weigh(&self, trial: &Trial<M::Prediction>) -> Trial<M::Prediction> {
        let parts = trial
            .predictions
            .iter()
            .enumerate()
            .map(|(test, prediction)| self.part(test, &trial.point, prediction.clone()));
        self.join(trial.point.clone(), parts.collect())
    }

    /// The same predictions at `point`, with no shift chosen anew.
    pub fn moved(&self, trial: &Trial<M::Prediction>, point: Vec<f64>) -> Trial<M::Prediction> {
        let part = |(test, prediction): (usize, &M::Prediction)| {
            (prediction.clone(), None, self.residuals(test, &point, prediction, f64::INFINITY))
        };
        let parts = trial.predictions.iter().enumerate().map(part).collect();
        self.join(point, parts)
    }

    /// A shift that is tied to the clock needs a new prediction. But early on, moving the old one is nearly
    /// the same, and that lines up the peaks of a first guess.
    pub fn aligned(&self, trial: Trial<M::Prediction>) -> Option<Trial<M::Prediction>> {
        let (design, mut point) = (self.model.design(), trial.point.clone());
        for (index, test) in design.tests.iter().enumerate() {
            if let Some((shift, until)) = design.own_shift(index).zip(test.tied_from) {
                point[shift] =
                    self.best_shift(index, shift, &point, &trial.predictions[index], until);
            }
        }
        self.near(Some(&trial), &point)
    }

    /// Choosing a free shift anew for every prediction keeps the peaks aligned, and so takes the
    /// steepest direction out of the search.
    fn part(&self, test: usize, point: &[f64], prediction: M::Prediction) -> Part<M::Prediction> {
        let mut point = point.to_vec();
        let shift = self.model.design().free_shift(test).map(|shift| {
            point[shift] = self.best_shift(test, shift, &point, &prediction, f64::INFINITY);
            point[shift]
        });
        let residuals = self.residuals(test, &point, &prediction, f64::INFINITY);
        (prediction, shift, residuals)
    }

    fn best_shift(
        &self,
        test: usize,
        shift: usize,
        point: &[f64],
        prediction: &M::Prediction,
        until: f64,
    ) -> f64 {
        let mut point = point.to_vec();
        minimise(point[shift], |place| {
            point[shift] = place;
            self.residuals(test, &point, prediction, until)
                .into_iter()
                .chain([self.pull(&point)])
                .map(|residual| residual * residual)
                .sum()
        })
    }

    fn join(&self, mut point: Vec<f64>, parts: Vec<Part<M::Prediction>>) -> Trial<M::Prediction> {
        let (mut predictions, mut residuals) = (Vec::new(), Vec::new());
        for (test, (prediction, shift, own)) in parts.into_iter().enumerate() {
            self.model
                .design()
                .free_shift(test)
                .zip(shift)
                .inspect(|&(unknown, shift)| point[unknown] = shift);
            predictions.push(prediction);
            residuals.extend(own);
        }
        residuals.push(self.pull(&point));
        Trial { point, predictions, residuals: residuals.into() }
    }

    fn pull(&self, point: &[f64]) -> f64 {
        self.pin.map_or(0.0, |pin| (point[pin.unknown] - pin.target) / pin.slack)
    }

    /// Where a test's residuals lie among all.
    fn rows(&self, test: usize) -> Range<usize> {
        let before =
            |test: usize| self.model.design().tests[..test].iter().map(|test| test.count()).sum();
        before(test)..before(test + 1)
    }

    /// Of the samples before `until`. A sample that the model does not reach costs as much as the worst
    /// miss, unless it is excused. So no trial gains by ending early.
    fn residuals(
        &self,
        test: usize,
        point: &[f64],
        prediction: &M::Prediction,
        until: f64,
    ) -> Vec<f64> {
        let own = &self.model.design().tests[test];
        let mut residuals = Vec::with_capacity(own.count());
        for (index, (series, weights)) in own.series.iter().zip(&self.weights[test]).enumerate() {
            let samples =
                &series.samples[..series.samples.partition_point(|sample| sample.time < until)];
            let gaps = self.model.gaps((test, index), samples, point, prediction);
            let weight = weights.correlation_time.sqrt().recip();
            let residual = |(index, gap): (usize, &Gap)| {
                let scaled = |size: f64| {
                    tempered(
                        size.clamp(-weights.ceiling, weights.ceiling) / weights.deviations[index],
                    )
                };
                weight
                    * match (gap.is_covered, weights.excused[index]) {
                        (true, _) => scaled(gap.size),
                        (false, true) => scaled(gap.size).hypot(1.0),
                        (false, false) => scaled(weights.ceiling),
                    }
            };
            residuals.extend(gaps.iter().enumerate().map(residual));
        }
        residuals
    }

    /// For each unknown that a descent moves, two trials that differ in it alone, and in the shifts that
    /// follow. The step is far above the roughness that the solver's adaptive steps leave.
    pub fn differences(
        &self,
        base: &Trial<M::Prediction>,
        central: bool,
    ) -> Vec<(usize, [Trial<M::Prediction>; 2])> {
        let share = 0.3 * (self.looseness * self.model.design().tolerance).sqrt();
        let pair = |unknown: usize| {
            let step = self.model.step(unknown, base.point[unknown], share).min(0.25);
            let moved = |by: f64| {
                let mut point = base.point.clone();
                point[unknown] += by;
                (0.0..=1.0)
                    .contains(&point[unknown])
                    .then(|| self.near(Some(base), &point))
                    .flatten()
            };
            let above = moved(step);
            let below = (central || above.is_none()).then(|| moved(-step)).flatten();
            (unknown, [below, above].map(|trial| trial.unwrap_or_else(|| base.clone())))
        };
        self.model.design().varied().into_par_iter().map(pair).collect()
    }
}

/// The derivative of the residuals in `unknown`, from two trials.
pub fn slope<P>(unknown: usize, [below, above]: &[Trial<P>; 2]) -> DVector<f64> {
    (&above.residuals - &below.residuals)
        / (above.point[unknown] - below.point[unknown]).max(f64::MIN_POSITIVE)
}

fn tempered(residual: f64) -> f64 {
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
