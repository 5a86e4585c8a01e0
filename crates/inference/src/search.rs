//! The course of a fit: a space-filling start, descents from its best points, and then the intervals.

use crate::descent::{Effort, descend};
use crate::intervals::{self, Interval, Profile};
use crate::model::{Model, Test};
use crate::noise::Noise;
use crate::objective::{Objective, Trial, Weights};
use crate::sobol::Sobol;
use crate::statistics::student_quantile;
use nalgebra::DMatrix;
use rayon::prelude::*;

const POINTS_PER_KEY: usize = 24;
const STARTS: usize = 4;
const MAX_ROUNDS: usize = 6;
/// Points nearer than this, as a share of the ranges, count as one.
const APART: f64 = 0.15;
/// The search needs the shape of the misfit, not its last digit.
const LOOSE: f64 = 10.0;
const ROUGHLY: Effort = Effort { trials: 14, negligible: 0.3, central: false };
const CLOSELY: Effort = Effort { trials: 20, negligible: 0.03, central: true };

pub struct Findings<P> {
    pub best: Trial<P>,
    /// By test, and then by series.
    pub noise: Vec<Vec<Noise>>,
    /// Of the coordinates, if there are intervals.
    covariance: Option<DMatrix<f64>>,
    /// For each unknown. Empty if the model does not fit, or the fit was cancelled.
    pub intervals: Vec<Interval>,
    pub profiles: Vec<Profile>,
    /// The rise in `χ²` at the edge of an interval.
    pub threshold: f64,
    /// Another minimum that is nearly as good, outside those of the best.
    pub rival: Option<Trial<P>>,
}

/// `None` if no trial was solved.
pub fn fit<M: Model>(model: &M) -> Option<Findings<M::Prediction>> {
    let design = model.design();
    let blunt: Vec<Vec<Weights>> =
        design.tests.iter().map(|test| test.series.iter().map(Noise::blunt).collect()).collect();
    let loose = Objective { model, weights: &blunt, looseness: LOOSE, pin: None, focus: None };
    let keys = |test: usize| {
        design.unknowns_of(test).filter(|&unknown| design.own_shift(test) != Some(unknown)).count()
    };
    let sobol = Sobol {
        count: (POINTS_PER_KEY * (0..design.tests.len()).map(keys).max()?).max(1),
        seed: 0,
    };
    // The tests' own unknowns share the dimensions after the shared ones.
    let dimension = |unknown: usize| {
        design
            .unknowns_of(design.unknowns[unknown].test.unwrap_or(0))
            .take_while(|&other| other < unknown)
            .count()
    };
    let point = |index: usize| {
        (0..design.unknowns.len())
            .map(|unknown| sobol.coordinate(index, dimension(unknown)))
            .collect::<Vec<_>>()
    };
    let sampled = (0..sobol.count)
        .into_par_iter()
        .filter_map(|index| loose.aligned(loose.at(&point(index))?))
        .collect();
    let minima = distinct(
        distinct(sampled, STARTS)
            .into_par_iter()
            .map(|start| descend(loose, start, ROUGHLY))
            .collect(),
        3,
    );

    let least = minima.first()?.cost();
    let exact = Objective { looseness: 1.0, ..loose };
    let promising = minima.par_iter().filter(|minimum| minimum.cost() < 1.5 * least + 10.0);
    let mut minima: Vec<Trial<M::Prediction>> = promising
        .map(|minimum| exact.at(&minimum.point).unwrap_or_else(|| minimum.clone()))
        .collect();
    // The weights come from the residuals, and the residuals from the weights.
    let mut rounds = 0;
    loop {
        let noise = noise_at(model, &minima[0]);
        let weights: Vec<Vec<Weights>> = noise
            .iter()
            .map(|test| test.iter().map(|noise| noise.weights.clone()).collect())
            .collect();
        let objective = Objective { weights: &weights, ..exact };
        let polish =
            |minimum: Trial<M::Prediction>| descend(objective, objective.weigh(&minimum), CLOSELY);
        (minima, rounds) = (distinct(minima.into_par_iter().map(polish).collect(), 3), rounds + 1);
        let (best, settled) = (minima[0].clone(), noise_at(model, &minima[0]));
        let size =
            |noise: &Noise| noise.weights.deviations[0] * noise.weights.correlation_time.sqrt();
        let has_changed = |(old, new): (&Noise, &Noise)| (size(new) / size(old) - 1.0).abs() > 0.1;
        if rounds < MAX_ROUNDS
            && noise.iter().flatten().zip(settled.iter().flatten()).any(has_changed)
        {
            continue;
        }
        let independent: f64 =
            settled.iter().flatten().map(|noise| noise.independent_samples).sum();
        let threshold = student_quantile((independent - best.point.len() as f64).max(1.0)).powi(2);
        let mut findings = Findings {
            best,
            noise: settled,
            covariance: None,
            intervals: Vec::new(),
            profiles: Vec::new(),
            threshold,
            rival: None,
        };
        if design.unknowns.is_empty()
            || findings.noise.iter().flatten().any(|noise| noise.is_misfit() || noise.is_unjudged)
        {
            return Some(Findings {
                profiles: intervals::sections(objective, &findings.best),
                ..findings
            });
        }
        let found = intervals::find(objective, &findings.best, threshold);
        let is_lower = |trial: &Trial<M::Prediction>| {
            rounds < MAX_ROUNDS && trial.misfit() < findings.best.misfit() - 1.0
        };
        if let Some(lowest) = is_lower(&found.lowest)
            .then(|| objective.at(&found.lowest.point))
            .flatten()
            .filter(is_lower)
        {
            minima[0] = lowest;
        } else {
            if !model.is_cancelled() {
                (findings.intervals, findings.profiles, findings.covariance) =
                    (found.ends, found.profiles, Some(found.covariance));
            }
            findings.admit_rival(&minima[1..]);
            return Some(findings);
        }
    }
}

impl<P: Clone> Findings<P> {
    /// Of two unknowns, if there are intervals.
    pub fn correlation(&self, a: usize, b: usize) -> Option<f64> {
        let covariance = self.covariance.as_ref()?;
        Some(covariance[(a, b)] / (covariance[(a, a)] * covariance[(b, b)]).sqrt())
    }

    /// A rival is reported if it is in the joint region of all the unknowns, about. If it is under the
    /// threshold too, the intervals must hold it.
    fn admit_rival(&mut self, others: &[Trial<P>]) {
        let rise = |other: &Trial<P>| other.misfit() - self.best.misfit();
        let is_outside = |other: &Trial<P>| {
            self.intervals
                .iter()
                .zip(&other.point)
                .any(|(interval, place)| !(interval[0]..=interval[1]).contains(place))
        };
        self.rival = others
            .iter()
            .find(|other| {
                rise(other) < self.threshold + 2.0 * other.point.len() as f64 && is_outside(other)
            })
            .cloned();
        if let Some(rival) = self.rival.as_ref().filter(|rival| rise(rival) < self.threshold) {
            for (interval, &place) in self.intervals.iter_mut().zip(&rival.point) {
                *interval = [interval[0].min(place), interval[1].max(place)];
            }
        }
    }
}

fn noise_at<M: Model>(model: &M, trial: &Trial<M::Prediction>) -> Vec<Vec<Noise>> {
    let design = model.design();
    let total: usize = design.tests.iter().map(|test| test.count()).sum();
    let of_test = |(index, test): (usize, &Test)| {
        // Each unknown is paid for by the samples that it bears on, evenly.
        let share = |unknown: usize| {
            1.0 / if design.unknowns[unknown].test.is_some() { test.count() } else { total } as f64
        };
        let per_sample: f64 = design.unknowns_of(index).map(share).sum();
        let (point, prediction) = (&trial.point, &trial.predictions[index]);
        let of_series = |(place, series): (usize, &crate::Series)| {
            let gaps = model.gaps((index, place), &series.samples, point, prediction);
            let error = |sample| model.error((index, place), sample, point, prediction);
            let errors: Vec<f64> = series.samples.iter().map(error).collect();
            Noise::of(series, &gaps, &errors, per_sample * series.samples.len() as f64)
        };
        test.series.iter().enumerate().map(of_series).collect()
    };
    design.tests.iter().enumerate().map(of_test).collect()
}

/// The `most` best of `trials`, no two of them near each other.
fn distinct<P>(mut trials: Vec<Trial<P>>, most: usize) -> Vec<Trial<P>> {
    trials.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    let mut kept: Vec<Trial<P>> = Vec::new();
    for trial in trials {
        if kept.len() < most
            && kept.iter().all(|other| {
                other.point.iter().zip(&trial.point).any(|(a, b)| (a - b).abs() > APART)
            })
        {
            kept.push(trial);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_minimum_is_reported_and_widens_the_intervals_only_if_it_is_as_good() {
        let trial = |place: f64, misfit: f64| Trial {
            point: vec![place],
            predictions: Vec::<()>::new(),
            residuals: vec![misfit.sqrt(), 0.0].into(),
        };
        for (place, rise, is_reported, end) in [
            (0.8, 1.0, true, 0.8),
            (0.8, 5.0, true, 0.3),
            (0.8, 9.0, false, 0.3),
            (0.25, 1.0, false, 0.3),
        ] {
            let (best, intervals) = (trial(0.2, 10.0), vec![[0.1, 0.3]]);
            let mut findings = Findings {
                best,
                noise: Vec::new(),
                covariance: None,
                intervals,
                profiles: Vec::new(),
                threshold: 4.0,
                rival: None,
            };
            findings.admit_rival(&[trial(place, 10.0 + rise)]);
            assert_eq!((findings.rival.is_some(), findings.intervals[0][1]), (is_reported, end));
        }
    }
}
