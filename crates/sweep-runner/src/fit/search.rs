//! The course of a fit: a space-filling start, descents from its best points, and then the intervals.

use super::descent::{Effort, descend};
use super::intervals::{self, Interval, Profile};
use super::model::Solver;
use super::noise::Noise;
use super::objective::{Objective, Trial, Weights};
use super::record::Series;
use crate::keys::axis::Sobol;
use rayon::prelude::*;

const POINTS_PER_KEY: usize = 24;
const STARTS: usize = 4;
/// Points nearer than this, as a share of the ranges, count as one.
const APART: f64 = 0.15;
/// The search needs the shape of the misfit, not its last digit.
const LOOSE: f64 = 10.0;
const ROUGHLY: Effort = Effort { trials: 14, negligible: 0.3, central: false };
const CLOSELY: Effort = Effort { trials: 20, negligible: 0.03, central: true };

pub struct Findings {
    pub best: Trial,
    /// For each series.
    pub noise: Vec<Noise>,
    /// For each unknown. Empty if the model does not fit, or the fit was cancelled.
    pub intervals: Vec<Interval>,
    pub profiles: Vec<Profile>,
    /// The rise in `χ²` at the edge of an interval.
    pub threshold: f64,
    /// Another minimum that is nearly as good, outside those of the best.
    pub rival: Option<Trial>,
}

/// `None` if no trial was solved.
pub fn run(solver: &Solver, record: &[Series]) -> Option<Findings> {
    let blunt: Vec<Weights> = record.iter().map(Noise::blunt).collect();
    let loose = Objective { solver, record, weights: &blunt, looseness: LOOSE, pin: None };
    let sobol = Sobol { count: (POINTS_PER_KEY * solver.model.ranges.len()).max(1), seed: 0 };
    let point = |index: usize| {
        (0..solver.model.unknowns())
            .map(|unknown| sobol.coordinate(index, unknown))
            .collect::<Vec<_>>()
    };
    let sampled =
        (0..sobol.count).into_par_iter().filter_map(|index| loose.at(&point(index))).collect();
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
    let mut minima: Vec<Trial> = promising
        .map(|minimum| exact.at(&minimum.point).unwrap_or_else(|| minimum.clone()))
        .collect();
    // The weights come from the residuals, and the residuals from the weights.
    let mut rounds = 0;
    loop {
        let noise = noise_at(solver, record, &minima[0]);
        let weights: Vec<Weights> = noise.iter().map(|noise| noise.weights.clone()).collect();
        let objective = Objective { weights: &weights, ..exact };
        let polish = |minimum: Trial| {
            descend(objective, objective.weigh(&minimum.point, minimum.curve), CLOSELY)
        };
        (minima, rounds) = (distinct(minima.into_par_iter().map(polish).collect(), 3), rounds + 1);
        let (best, settled) = (minima[0].clone(), noise_at(solver, record, &minima[0]));
        let size =
            |noise: &Noise| noise.weights.deviations[0] * noise.weights.correlation_time.sqrt();
        if rounds < 6
            && noise
                .iter()
                .zip(&settled)
                .any(|(old, new)| (size(new) / size(old) - 1.0).abs() > 0.1)
        {
            continue;
        }
        let threshold = threshold(&settled, best.point.len());
        let mut findings = Findings {
            best,
            noise: settled,
            intervals: Vec::new(),
            profiles: Vec::new(),
            threshold,
            rival: None,
        };
        if findings.noise.iter().any(Noise::is_misfit) {
            return Some(Findings {
                profiles: intervals::sections(objective, &findings.best),
                ..findings
            });
        }
        let (intervals, profiles, lowest) = intervals::find(objective, &findings.best, threshold);
        if rounds < 6 && lowest.misfit() < findings.best.misfit() - 1.0 {
            minima[0] = lowest;
        } else {
            if !solver.is_cancelled() {
                (findings.intervals, findings.profiles) = (intervals, profiles);
            }
            findings.admit_rival(&minima[1..]);
            return Some(findings);
        }
    }
}

impl Findings {
    /// A rival is reported if it is in the joint region of all the unknowns, about. If it is under the
    /// threshold too, the intervals must hold it.
    fn admit_rival(&mut self, others: &[Trial]) {
        let rise = |other: &Trial| other.misfit() - self.best.misfit();
        let is_outside = |other: &Trial| {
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

fn noise_at(solver: &Solver, record: &[Series], trial: &Trial) -> Vec<Noise> {
    let (model, total) =
        (solver.model, record.iter().map(|series| series.times.len()).sum::<usize>());
    let fitted = |series: &Series| (model.unknowns() * series.times.len()) as f64 / total as f64;
    record
        .iter()
        .map(|series| {
            Noise::of(
                series,
                &trial.curve,
                model.time_shift(&trial.point),
                model.tolerance(),
                fitted(series),
            )
        })
        .collect()
}

/// The square of Student's 97.5% point, by its expansion in the degrees of freedom.
fn threshold(noise: &[Noise], unknowns: usize) -> f64 {
    let freedom = (noise.iter().map(|noise| noise.independent_samples).sum::<f64>()
        - unknowns as f64)
        .max(1.0);
    [1.59, 2.555, 2.822, 2.372, 1.96]
        .into_iter()
        .fold(0.0, |sum: f64, term| sum / freedom + term)
        .powi(2)
}

/// The `most` best of `trials`, no two of them near each other.
fn distinct(mut trials: Vec<Trial>, most: usize) -> Vec<Trial> {
    trials.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    let mut kept: Vec<Trial> = Vec::new();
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
