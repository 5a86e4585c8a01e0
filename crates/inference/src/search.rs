//! The course of a fit: a space-filling start, descents from its best points, and then the intervals.

use crate::descent::{Effort, descend};
use crate::intervals::{self, Interval, Profile};
use crate::model::{Design, Model, Test};
use crate::noise::Noise;
use crate::objective::{Objective, Trial, Weights};
use crate::pattern::{self, Evidence, Pattern};
use crate::series::Series;
use crate::sobol::Sobol;
use crate::statistics::{median, student_quantile};
use nalgebra::DMatrix;
use rayon::prelude::*;

const POINTS_PER_KEY: usize = 24;
const STARTS: usize = 4;
/// Of weighing anew. A record that fits settles sooner. In one that does not, the quantity that fits worst
/// would lose more of its weight in every round.
const MAX_ROUNDS: usize = 3;
const MAX_RESTARTS: usize = 4;
/// The share of the compared samples by which a trial may end before the best case does, at no charge.
const MARGIN: f64 = 0.1;
/// Points nearer than this, as a share of the ranges, count as one.
const APART: f64 = 0.15;
/// The search needs the shape of the misfit, not its last digit.
const LOOSE: f64 = 10.0;
/// The shares of a record, from its start, that are fitted in turn if it may go on after the model ends.
const BEGINNINGS: [f64; 6] = [1.0, 0.75, 0.5, 0.25, 0.125, 0.0625];
/// A beginning of under a quarter must have this many samples. Fewer would fit almost any model.
const SHORTEST_BEGINNING: f64 = 10.0;
/// A fit needs this many independent samples beyond those that its unknowns use up.
const LEAST_FREEDOM: f64 = 3.0;
const ROUGHLY: Effort = Effort { trials: 14, negligible: 0.3, central: false };
const CLOSELY: Effort = Effort { trials: 20, negligible: 0.03, central: true };

pub struct Findings<P> {
    pub best: Trial<P>,
    /// By test, and then by series.
    pub noise: Vec<Vec<Noise>>,
    /// Those that the best trial was judged by.
    weights: Vec<Vec<Weights>>,
    /// Of the coordinates, if there are intervals.
    covariance: Option<DMatrix<f64>>,
    /// If there are intervals, a column for each way in which the unknowns can change the residuals.
    changes: Option<DMatrix<f64>>,
    /// For each unknown. Empty if the model does not fit or cannot be judged, or the fit was cancelled.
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
    let blunt = |ceilings: &[Vec<f64>], share: f64| -> Vec<Vec<Weights>> {
        let of_test = |(test, ceilings): (&Test, &Vec<f64>)| {
            let series = test.series.iter().zip(ceilings);
            series.map(|(series, &ceiling)| Noise::blunt(series, ceiling, share)).collect()
        };
        design.tests.iter().zip(ceilings).map(of_test).collect()
    };
    let provisional = blunt(&ceilings(model, &[]), 1.0);
    let first =
        Objective { model, weights: &provisional, looseness: LOOSE, pin: None, focus: None };
    let sampled: Vec<Trial<M::Prediction>> =
        (0..sobol.count).into_par_iter().filter_map(|index| first.at(&point(index))).collect();
    let ceilings = ceilings(model, &sampled);
    let whole_record = blunt(&ceilings, 1.0);
    let loose = Objective { weights: &whole_record, ..first };
    let sampled: Vec<Trial<M::Prediction>> =
        sampled.par_iter().filter_map(|trial| loose.aligned(loose.weigh(trial))).collect();
    let can_end = sampled.iter().any(|trial| ends_early(model, trial));
    let minima = distinct(
        distinct(sampled.clone(), STARTS)
            .into_par_iter()
            .map(|start| descend(loose, start, ROUGHLY))
            .collect(),
        3,
    );

    let least = minima.first()?.cost();
    let exact = Objective { looseness: 1.0, ..loose };
    let promising = minima.par_iter().filter(|minimum| minimum.cost() < 1.5 * least + 10.0);
    let minima: Vec<Trial<M::Prediction>> = promising
        .map(|minimum| exact.at(&minimum.point).unwrap_or_else(|| minimum.clone()))
        .collect();
    let whole = settle(exact, minima, Endings::Charged);
    let is_cut = ends_early(model, &whole.minima[0]);
    if design.unknowns.is_empty() || !(is_cut || (can_end && !whole.fits())) {
        return Some(whole.conclude(exact, Endings::Charged));
    }
    // The record may rightly go on after the model has ended, and the charge would then hold the end back. So
    // ever shorter beginnings are fitted, each until it ends by itself. One is believed only if it
    // explains all that it reaches.
    let starts = [sampled, whole.minima.clone()].concat();
    let of_beginning = |share: f64| {
        let weights = blunt(&ceilings, share);
        let [rough, close] =
            [loose, exact].map(|objective| Objective { weights: &weights, ..objective });
        let best = if share == 1.0 {
            whole.minima[0].clone()
        } else {
            let starts = distinct(starts.iter().map(|trial| rough.weigh(trial)).collect(), 2)
                .into_par_iter();
            let found =
                distinct(starts.map(|start| descend(rough, start, ROUGHLY)).collect(), 1).pop()?;
            descend(close, close.at(&found.point)?, CLOSELY)
        };
        Some(settle(exact, vec![best], Endings::Excused)).filter(Settled::fits)
    };
    let count: usize = design.tests.iter().map(Test::count).sum();
    let is_enough = |&share: &f64| share >= 0.25 || share * count as f64 >= SHORTEST_BEGINNING;
    Some(match BEGINNINGS.into_iter().filter(is_enough).find_map(of_beginning) {
        Some(part) => part.conclude(exact, Endings::Excused),
        None => whole.conclude(exact, Endings::Charged),
    })
}

/// For each series, the most that a miss can count: its variation, and the typical miss of the `trials`. The
/// variation alone would give every trial that is off in level the same cost, and no descent a way down.
fn ceilings<M: Model>(model: &M, trials: &[Trial<M::Prediction>]) -> Vec<Vec<f64>> {
    let of_test = |(index, test): (usize, &Test)| {
        let of_series = |(place, series): (usize, &Series)| {
            let miss = |trial: &Trial<M::Prediction>| {
                let gaps = model.gaps(
                    (index, place),
                    &series.samples,
                    &trial.point,
                    &trial.predictions[index],
                );
                let sizes: Vec<f64> =
                    gaps.iter().filter(|gap| gap.is_covered).map(|gap| gap.size.abs()).collect();
                (!sizes.is_empty()).then(|| median(sizes))
            };
            series.variation() + median(trials.iter().filter_map(miss).collect())
        };
        test.series.iter().enumerate().map(of_series).collect()
    };
    model.design().tests.iter().enumerate().map(of_test).collect()
}

/// How many independent samples there are, beyond those that the `unknowns` use up.
fn freedom(noise: &[Vec<Noise>], unknowns: usize) -> f64 {
    noise.iter().flatten().map(|noise| noise.independent_samples).sum::<f64>() - unknowns as f64
}

/// What a sample costs that the model does not reach.
#[derive(Clone, Copy, PartialEq)]
enum Endings {
    Charged,
    Excused,
}

/// Minima, the best first, under weights that agree with the best one's residuals.
struct Settled<P> {
    minima: Vec<Trial<P>>,
    weights: Vec<Vec<Weights>>,
    noise: Vec<Vec<Noise>>,
}

/// The weights come from the residuals, and the residuals from the weights.
fn settle<M: Model>(
    exact: Objective<M>,
    mut minima: Vec<Trial<M::Prediction>>,
    endings: Endings,
) -> Settled<M::Prediction> {
    let mut noise = noise_at(exact, &minima[0]);
    let mut rounds = 0;
    loop {
        let mut weights: Vec<Vec<Weights>> = noise
            .iter()
            .map(|test| test.iter().map(|noise| noise.weights.clone()).collect())
            .collect();
        weights
            .iter_mut()
            .flatten()
            .for_each(|weights| weights.excused.fill(endings == Endings::Excused));
        let objective = Objective { weights: &weights, ..exact };
        let polish =
            |minimum: Trial<M::Prediction>| descend(objective, objective.weigh(&minimum), CLOSELY);
        (minima, rounds) = (distinct(minima.into_par_iter().map(polish).collect(), 3), rounds + 1);
        let earlier = std::mem::replace(&mut noise, noise_at(exact, &minima[0]));
        let size =
            |noise: &Noise| noise.weights.deviations[0] * noise.weights.correlation_time.sqrt();
        let has_changed = |(old, new): (&Noise, &Noise)| (size(new) / size(old) - 1.0).abs() > 0.1;
        if rounds == MAX_ROUNDS
            || !earlier.iter().flatten().zip(noise.iter().flatten()).any(has_changed)
        {
            return Settled { minima, weights, noise };
        }
    }
}

impl<P: Clone + Send + Sync> Settled<P> {
    fn fits(&self) -> bool {
        let compared: usize = self.noise.iter().flatten().map(|noise| noise.compared).sum();
        compared > self.minima[0].point.len()
            && freedom(&self.noise, self.minima[0].point.len()) >= LEAST_FREEDOM
            && !self.noise.iter().flatten().any(|noise| noise.is_misfit() || noise.doubt.is_some())
    }

    /// Excuses only the samples that the best case does not reach, and those just before them. Every
    /// trial of the intervals must cover the rest.
    fn fix_window(&mut self) {
        for (weights, noise) in self.weights.iter_mut().flatten().zip(self.noise.iter().flatten()) {
            let (margin, covered) = (1 + (MARGIN * noise.compared as f64) as usize, &noise.covered);
            for (index, excused) in weights.excused.iter_mut().enumerate() {
                *excused &= covered
                    [index.saturating_sub(margin)..covered.len().min(index + margin + 1)]
                    .contains(&false);
            }
        }
    }

    /// Finds the intervals, and starts again from any lower point that they meet.
    fn conclude<M: Model<Prediction = P>>(
        mut self,
        exact: Objective<M>,
        endings: Endings,
    ) -> Findings<P> {
        for round in 1.. {
            self.fix_window();
            let (objective, fits) = (Objective { weights: &self.weights, ..exact }, self.fits());
            self.minima = self.minima.iter().map(|minimum| objective.weigh(minimum)).collect();
            let best = self.minima[0].clone();
            let threshold =
                student_quantile(freedom(&self.noise, best.point.len()).max(1.0), 0.95).powi(2);
            let (noise, intervals, profiles) = (self.noise, Vec::new(), Vec::new());
            let mut findings = Findings {
                best,
                noise,
                weights: self.weights.clone(),
                covariance: None,
                changes: None,
                intervals,
                profiles,
                threshold,
                rival: None,
            };
            if !fits || findings.best.point.is_empty() {
                return Findings {
                    profiles: intervals::sections(objective, &findings.best),
                    ..findings
                };
            }
            let found = intervals::find(objective, &findings.best, threshold);
            let is_lower = |trial: &Trial<P>| {
                round < MAX_RESTARTS && trial.misfit() < findings.best.misfit() - 1.0
            };
            let Some(lowest) = is_lower(&found.lowest)
                .then(|| objective.at(&found.lowest.point))
                .flatten()
                .filter(is_lower)
            else {
                if !exact.model.is_cancelled() {
                    (findings.intervals, findings.profiles, findings.covariance) =
                        (found.ends, found.profiles, Some(found.covariance));
                    findings.changes = Some(found.changes);
                }
                findings.admit_rival(&self.minima[1..]);
                return findings;
            };
            self.minima[0] = lowest;
            self = settle(exact, self.minima, endings);
        }
        unreachable!("the last restart returns")
    }
}

impl<P: Clone> Findings<P> {
    /// Of two unknowns, if there are intervals.
    pub fn correlation(&self, a: usize, b: usize) -> Option<f64> {
        let covariance = self.covariance.as_ref()?;
        Some(covariance[(a, b)] / (covariance[(a, a)] * covariance[(b, b)]).sqrt())
    }

    /// Whether all the samples together count as too few for a verdict.
    pub fn has_too_few_samples(&self) -> bool {
        freedom(&self.noise, self.best.point.len()) < LEAST_FREEDOM
    }

    /// Which of `patterns` the residuals show most clearly, if there are intervals and any is beyond chance.
    pub fn clearest(&self, design: &Design, patterns: &[Pattern]) -> Option<Evidence> {
        let residuals = pattern::Residuals::new(
            design,
            &self.noise,
            &self.weights,
            &self.best.residuals,
            self.changes.as_ref()?,
        );
        residuals.clearest(patterns)
    }

    /// For when the model turns out not to fit after all.
    pub fn withdraw_intervals(&mut self) {
        self.intervals.clear();
        self.covariance = None;
        self.changes = None;
        self.rival = None;
    }

    /// Fits a `wider` model, whose last unknown this one lacks, from the best point and that unknown at `start`.
    /// If `χ²` then falls by more than the threshold, the lack is outside that unknown's interval, and this
    /// returns the unknown and the fall.
    pub fn clear_gain<M: Model<Prediction = P>>(
        &self,
        wider: &M,
        start: f64,
    ) -> Option<(f64, f64)> {
        let objective = Objective {
            model: wider,
            weights: &self.weights,
            looseness: 1.0,
            pin: None,
            focus: None,
        };
        let found =
            descend(objective, objective.at(&[&self.best.point[..], &[start]].concat())?, ROUGHLY);
        let gain = self.best.misfit() - found.misfit();
        (gain > self.threshold).then(|| (found.point[found.point.len() - 1], gain))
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

/// Whether there is a sample that `trial` does not reach.
fn ends_early<M: Model>(model: &M, trial: &Trial<M::Prediction>) -> bool {
    model.design().tests.iter().enumerate().any(|(index, test)| {
        test.series.iter().enumerate().any(|(place, series)| {
            let gaps = model.gaps(
                (index, place),
                &series.samples,
                &trial.point,
                &trial.predictions[index],
            );
            gaps.iter().any(|gap| !gap.is_covered)
        })
    })
}

fn noise_at<M: Model>(objective: Objective<M>, trial: &Trial<M::Prediction>) -> Vec<Vec<Noise>> {
    let model = objective.model;
    let design = model.design();
    let total: usize = design.tests.iter().map(|test| test.count()).sum();
    let of_test = |(index, test): (usize, &Test)| {
        // Each unknown is paid for by the samples that it bears on, evenly.
        let share = |unknown: usize| {
            1.0 / if design.unknowns[unknown].test.is_some() { test.count() } else { total } as f64
        };
        let per_sample: f64 = design.unknowns_of(index).map(share).sum();
        let (point, prediction) = (&trial.point, &trial.predictions[index]);
        let of_series = |(place, series): (usize, &Series)| {
            let gaps = model.gaps((index, place), &series.samples, point, prediction);
            let error = |sample| model.error((index, place), sample, point, prediction);
            let errors: Vec<f64> = series.samples.iter().map(error).collect();
            let fitted = per_sample * series.samples.len() as f64;
            Noise::of(series, &gaps, errors, fitted, objective.weights[index][place].ceiling)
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
                weights: Vec::new(),
                covariance: None,
                changes: None,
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
