//! Profile-likelihood intervals: how far each unknown can go, with the others fitted anew, before
//! `χ²` has risen by a threshold.

use crate::descent::{Effort, descend};
use crate::model::Model;
use crate::objective::{Objective, Pin, Tangent, Trial, slope};
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

const MAX_STEPS: usize = 12;
const ALONG: Effort = Effort { trials: 8, negligible: 0.15, central: false };

/// Two coordinates. 0 or 1 means that the range ends before the misfit has risen enough.
pub type Interval = [f64; 2];
/// Coordinates in order, each with its rise in `χ²`.
pub type Profile = Vec<(f64, f64)>;

pub struct Intervals<P> {
    /// For each unknown.
    pub ends: Vec<Interval>,
    pub profiles: Vec<Profile>,
    /// The lowest trial that was met on the way.
    pub lowest: Trial<P>,
    /// Of the coordinates.
    pub covariance: DMatrix<f64>,
    /// Of the residuals, with a column for a move of each unknown.
    pub changes: DMatrix<f64>,
}

/// The fit near its best point, as if the model were linear.
struct Linearised {
    covariance: DMatrix<f64>,
    solver_error: DVector<f64>,
    changes: DMatrix<f64>,
}

pub fn find<M: Model>(
    objective: Objective<M>,
    best: &Trial<M::Prediction>,
    threshold: f64,
) -> Intervals<M::Prediction> {
    let (design, pairs) = (objective.model.design(), objective.differences(best, true));
    let tangent = Tangent {
        base: best,
        slopes: pairs.iter().map(|(unknown, pair)| (*unknown, slope(*unknown, pair))).collect(),
    };
    let Linearised { covariance, solver_error, changes } =
        linearise(objective, best, pairs.into_iter().map(|pair| pair.1).collect());
    let walk = |index: usize| {
        // Along one test's own unknown, the other tests move too little to need solving.
        let focus = design.unknowns[index / 2].test.map(|test| (test, &tangent));
        let objective = Objective { focus, ..objective };
        Walk { objective, best, unknown: index / 2, side: [-1.0, 1.0][index % 2], threshold }
            .run(&covariance)
    };
    let walks: Vec<(f64, Vec<Trial<M::Prediction>>)> =
        (0..2 * best.point.len()).into_par_iter().map(walk).collect();
    let (mut intervals, mut profiles) = (Vec::new(), Vec::new());
    for (unknown, sides) in walks.chunks(2).enumerate() {
        // The solver's error is the same in neighbouring samples, so no number of them averages it out.
        let margin = solver_error[unknown]
            + objective.model.step(unknown, best.point[unknown], 0.3 * design.tolerance);
        intervals.push([(sides[0].0 - margin).max(0.0), (sides[1].0 + margin).min(1.0)]);
        profiles.push(profile(best, unknown, sides.iter().flat_map(|side| &side.1)));
    }
    let lowest = walks
        .iter()
        .flat_map(|walk| &walk.1)
        .fold(best, |lowest, trial| if trial.misfit() < lowest.misfit() { trial } else { lowest });
    Intervals { ends: intervals, profiles, lowest: lowest.clone(), covariance, changes }
}

/// The misfit along each key with the others held, for a fit that earns no intervals.
pub fn sections<M: Model>(objective: Objective<M>, best: &Trial<M::Prediction>) -> Vec<Profile> {
    let varied = objective.model.design().varied();
    let section = |key: usize| {
        if !varied.contains(&key) {
            return Vec::new();
        }
        let moved = |by: f64| {
            objective.near(
                Some(best),
                &(0..best.point.len())
                    .map(|index| best.point[index] + if index == key { by } else { 0.0 })
                    .collect::<Vec<_>>(),
            )
        };
        profile(
            best,
            key,
            &[-0.2, -0.1, -0.04, 0.04, 0.1, 0.2].into_iter().filter_map(moved).collect::<Vec<_>>(),
        )
    };
    (0..best.point.len()).into_par_iter().map(section).collect()
}

fn profile<'a, P>(
    best: &'a Trial<P>,
    unknown: usize,
    trials: impl IntoIterator<Item = &'a Trial<P>>,
) -> Profile {
    let mut profile: Profile = trials
        .into_iter()
        .chain([best])
        .map(|trial| (trial.point[unknown], trial.misfit() - best.misfit()))
        .collect();
    profile.sort_by(|a, b| a.0.total_cmp(&b.0));
    profile.dedup_by_key(|point| point.0);
    profile
}

/// The covariance of the coordinates, and how far they would move if the solver's tolerance were a
/// quarter. With moves `D` that change the residuals by `R`, the covariance is `D (RᵀR + DᵀD)⁻¹ Dᵀ`;
/// the second term keeps it within the ranges.
fn linearise<M: Model>(
    objective: Objective<M>,
    best: &Trial<M::Prediction>,
    mut pairs: Vec<[Trial<M::Prediction>; 2]>,
) -> Linearised {
    let (design, count) = (objective.model.design(), best.point.len());
    for shift in (0..design.tests.len()).filter_map(|test| design.free_shift(test)) {
        let step = objective.model.step(shift, 0.0, 1e-4);
        pairs.push([-step, step].map(|by| {
            let mut point = best.point.clone();
            point[shift] += by;
            objective.moved(best, point)
        }));
    }
    let moves = DMatrix::from_fn(count, count, |row, column| {
        pairs[column][1].point[row] - pairs[column][0].point[row]
    });
    let changes = DMatrix::from_columns(
        &pairs.iter().map(|[below, above]| &above.residuals - &below.residuals).collect::<Vec<_>>(),
    );
    let Some(inverse) = (changes.tr_mul(&changes) + moves.tr_mul(&moves)).try_inverse() else {
        let covariance = 1e-4 * DMatrix::identity(count, count);
        return Linearised { covariance, solver_error: DVector::zeros(count), changes };
    };
    let error = Objective { looseness: 0.25, ..objective }.at(&best.point).map(|finer| {
        DVector::from_fn(count, |row, _| finer.point[row] - best.point[row])
            - &moves * &inverse * changes.tr_mul(&(finer.residuals - &best.residuals))
    });
    // Where the record leaves an unknown free, so large an error only says that again.
    let covariance = &moves * inverse * moves.transpose();
    let solver_error = DVector::from_fn(count, |row, _| {
        error.as_ref().map_or(0.0, |error| error[row].abs().min(0.05))
    });
    Linearised { covariance, solver_error, changes }
}

/// From the best point, along the profile of one unknown.
struct Walk<'a, M: Model> {
    objective: Objective<'a, M>,
    best: &'a Trial<M::Prediction>,
    unknown: usize,
    side: f64,
    threshold: f64,
}

impl<M: Model> Walk<'_, M> {
    fn distance(&self, trial: &Trial<M::Prediction>) -> f64 {
        self.side * (trial.point[self.unknown] - self.best.point[self.unknown])
    }

    /// `√Δχ²` over its value at the edge. It grows about linearly with the distance.
    fn height(&self, trial: &Trial<M::Prediction>) -> f64 {
        ((trial.misfit() - self.best.misfit()).max(0.0) / self.threshold).sqrt()
    }

    /// The coordinate of the edge, and the trials on the way. If the walk cannot find one, as
    /// where cases fail, the edge is the end of the range.
    fn run(&self, covariance: &DMatrix<f64>) -> (f64, Vec<Trial<M::Prediction>>) {
        let (unknown, origin, bound) =
            (self.unknown, self.best.point[self.unknown], self.side.max(0.0));
        let (room, variance) = ((bound - origin).abs(), covariance[(unknown, unknown)].max(1e-16));
        let mut tangent: Vec<f64> =
            covariance.column(unknown).iter().map(|entry| self.side * entry / variance).collect();
        let (mut inside, mut outside, mut trials) =
            (self.best.clone(), None::<Trial<M::Prediction>>, Vec::new());
        let mut distance = (0.6 * (self.threshold * variance).sqrt()).min(0.1);
        for _ in 0..MAX_STEPS {
            let (near, low) = (self.distance(&inside), self.height(&inside));
            if near > 0.98 * room - 1e-9 {
                break;
            }
            let Some(trial) = self.visit(&inside, &tangent, distance.min(room)) else {
                distance = 0.5 * (near + distance.min(room));
                continue;
            };
            trials.push(trial.clone());
            let reached = self.distance(&trial);
            if self.height(&trial) >= 1.0 {
                outside = Some(trial);
            } else if reached > near {
                tangent = trial
                    .point
                    .iter()
                    .zip(&inside.point)
                    .map(|(new, old)| (new - old) / (reached - near))
                    .collect();
                inside = trial;
            }
            let (near, low) = (self.distance(&inside).max(near), self.height(&inside).max(low));
            distance = match &outside {
                Some(outside)
                    if self.height(outside) < 1.3 || self.distance(outside) < 1.15 * near =>
                {
                    break;
                }
                Some(outside) => {
                    near + (self.distance(outside) - near)
                        * ((1.1 - low) / (self.height(outside) - low)).max(0.3)
                }
                None => distance.min(room) * (1.2 / low).clamp(1.2, 3.0),
            };
        }
        let edge = outside.map(|outside| {
            let (near, low) = (self.distance(&inside), self.height(&inside));
            origin
                + self.side
                    * (near
                        + (self.distance(&outside) - near).max(0.0) * (1.0 - low)
                            / (self.height(&outside) - low))
        });
        (edge.unwrap_or(bound), trials)
    }

    /// The best trial at about `distance`, starting from `from` along `tangent`.
    fn visit(
        &self,
        from: &Trial<M::Prediction>,
        tangent: &[f64],
        distance: f64,
    ) -> Option<Trial<M::Prediction>> {
        let pin = Pin {
            unknown: self.unknown,
            target: self.best.point[self.unknown] + self.side * distance,
            slack: 0.05 * distance,
        };
        let objective = Objective { pin: Some(pin), ..self.objective };
        let ahead = distance - self.distance(from);
        let start = objective.at(&from
            .point
            .iter()
            .zip(tangent)
            .map(|(place, slope)| place + ahead * slope)
            .collect::<Vec<_>>())?;
        // Well inside the interval, a closer fit would change nothing.
        let is_inside = start.cost() - self.best.misfit() < 0.5 * self.threshold;
        Some(if is_inside { start } else { descend(objective, start, ALONG) })
    }
}
