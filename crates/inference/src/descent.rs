//! Levenberg–Marquardt, kept inside the ranges, and stopped before it chases the solver's roughness.

use crate::model::Model;
use crate::objective::{Objective, Trial, slope};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};
use std::cell::RefCell;

/// Trials in a row that may fail to improve on the best.
const PATIENCE: usize = 5;

/// When a descent ends, and what it pays for a Jacobian.
#[derive(Clone, Copy)]
pub struct Effort {
    pub trials: usize,
    /// A gain in cost that is not worth another Jacobian.
    pub negligible: f64,
    pub central: bool,
}

struct Descent<'a, M: Model> {
    objective: Objective<'a, M>,
    effort: Effort,
    /// The unknown of each parameter.
    varied: Vec<usize>,
    best: Trial<M::Prediction>,
    parameters: DVector<f64>,
    residuals: Option<DVector<f64>>,
    /// The parameters and the point at the last Jacobian. The method knows no bounds, so its steps
    /// are applied to the point, which does.
    anchor: RefCell<(DVector<f64>, Vec<f64>)>,
    refusals: usize,
}

/// The best trial that a descent from `start` meets.
pub fn descend<M: Model>(
    objective: Objective<M>,
    start: Trial<M::Prediction>,
    effort: Effort,
) -> Trial<M::Prediction> {
    let varied = objective.model.design().varied();
    if varied.is_empty() {
        return start;
    }
    // From zero, with no scaling, the first step is bounded by that share of the ranges.
    let parameters = DVector::zeros(varied.len());
    let descent = Descent {
        objective,
        effort,
        varied,
        residuals: Some(start.residuals.clone()),
        anchor: RefCell::new((parameters.clone(), start.point.clone())),
        parameters,
        best: start,
        refusals: 0,
    };
    LevenbergMarquardt::new().with_scale_diag(false).with_stepbound(0.25).minimize(descent).0.best
}

impl<M: Model> LeastSquaresProblem<f64, Dyn, Dyn> for Descent<'_, M> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn params(&self) -> DVector<f64> {
        self.parameters.clone()
    }

    fn set_params(&mut self, parameters: &DVector<f64>) {
        let (origin, mut point) = self.anchor.get_mut().clone();
        self.varied
            .iter()
            .zip((parameters - origin).iter())
            .for_each(|(&unknown, step)| point[unknown] += step);
        (self.parameters, self.effort.trials) =
            (parameters.clone(), self.effort.trials.saturating_sub(1));
        // A failed case looks like a bad step, so that the method tries a shorter one.
        let trial = self.objective.at(&point);
        self.residuals = Some(
            trial
                .as_ref()
                .map_or_else(|| 2.0 * &self.best.residuals, |trial| trial.residuals.clone()),
        );
        let mut is_settled = false;
        match trial.filter(|trial| trial.cost() < self.best.cost()) {
            Some(trial) => {
                is_settled =
                    self.best.cost() - trial.cost() < self.effort.negligible + 1e-4 * trial.cost();
                (self.best, self.refusals) = (trial, 0);
            }
            None => self.refusals += 1,
        }
        if is_settled || self.refusals >= PATIENCE || self.effort.trials == 0 {
            self.residuals = None;
        }
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        self.residuals.clone()
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let best = &self.best;
        self.anchor.replace((self.parameters.clone(), best.point.clone()));
        let column = |(key, pair): (usize, [Trial<M::Prediction>; 2])| {
            let slope = slope(key, &pair);
            let presses_on_bound =
                best.point[key] == if slope.dot(&best.residuals) > 0.0 { 0.0 } else { 1.0 };
            if presses_on_bound { 0.0 * slope } else { slope }
        };
        let columns: Vec<DVector<f64>> =
            self.objective.differences(best, self.effort.central).into_iter().map(column).collect();
        let jacobian = DMatrix::from_columns(&columns);
        // What a full Gauss–Newton step would gain.
        let gradient = jacobian.tr_mul(&best.residuals);
        let normal = jacobian.tr_mul(&jacobian) + DMatrix::identity(columns.len(), columns.len());
        let gain =
            normal.cholesky().map_or(f64::MAX, |factors| factors.solve(&gradient).dot(&gradient));
        (gain > self.effort.negligible).then_some(jacobian)
    }
}
