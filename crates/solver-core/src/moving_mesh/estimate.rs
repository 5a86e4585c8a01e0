//! Bounds on the error of an extrapolated curve: a share of the extrapolation's own size, which
//! shrinks as the coarser mesh resolves more, and the error of the time steps.

use super::march::MarchPlan;
use super::tuning::estimate::*;
use super::tuning::start;
use crate::diagnostics::{Correction, Curve};
use crate::numerics::simd::max_norm;
use crate::{Point, Profile};

pub struct Estimator<'a> {
    pub curve: &'a Curve,
    pub coarse_cells: usize,
    pub plan: &'a MarchPlan<'a>,
}

impl Estimator<'_> {
    /// `ln t` at which the run ends, early or not.
    fn end(&self) -> f64 {
        self.plan.task.schedule.end().ln().min(self.curve.span().1)
    }

    fn time_error(&self) -> f64 {
        self.plan.magnification * TIME_ERROR * self.plan.step_tolerance.powf(0.75)
    }

    /// Of length, inlet opening and inlet pressure: the likely error until the tip is first held, and over
    /// the whole run; and at each `ln t` looked at, its bound. What has gone wrong may stay so, but for
    /// the noise of walls that touch cell by cell, which passes.
    pub fn histories(&self) -> ([f64; 2], Vec<[f64; 2]>) {
        let (curve, model) = (self.curve, self.curve.model());
        let from = self.plan.seed.forgotten_at()
            * if model.inlet.has_notch() { 1.0 } else { start::FORGOTTEN };
        let (from, to) = (from.ln(), self.end());
        let steps: Vec<f64> =
            curve.steps().filter(|step| (from..to).contains(step)).chain([to]).collect();
        // After a change of rate the steps are uneven, and the values between them need watching too.
        let changed = model.pump.first_change().ln();
        let between =
            steps.windows(2).filter(|pair| pair[0] > changed).map(|pair| 0.5 * (pair[0] + pair[1]));
        let mut times: Vec<f64> = steps.iter().copied().chain(between).collect();
        times.sort_by(f64::total_cmp);
        let held = curve.held_spans.first().map_or(f64::INFINITY, |span| span[0]);
        let corrections: Vec<Correction> =
            times.iter().map(|&log_time| curve.correction(log_time)).collect();
        let (mut likely, mut bounds) = ([self.time_error(); 2], Vec::new());
        for (index, correction) in corrections.iter().enumerate() {
            let own =
                (remainder(self.coarse_cells) * self.error_factor(correction) * correction.size)
                    .hypot(self.time_error());
            likely[1] = max_norm(&[likely[1], own]);
            if correction.log_time <= held {
                likely[0] = likely[1];
            }
            let mut bound = likely[1];
            if self.is_behind_hold(correction.log_time) {
                // An error of first order would leave the meshes' ratio times the correction.
                let near: Vec<f64> = corrections
                    [index.saturating_sub(NEARBY)..corrections.len().min(index + NEARBY + 1)]
                    .iter()
                    .map(|other| other.size)
                    .collect();
                bound = max_norm(&[
                    likely[0],
                    own,
                    (HELD_MARGIN * curve.ratio() * max_norm(&near))
                        .hypot(HELD_FACTOR * self.time_error()),
                ]);
            }
            bounds.push([correction.log_time, bound]);
        }
        (likely, bounds)
    }

    /// A run that ends at its first arrest has nothing behind a held tip.
    fn is_behind_hold(&self, log_time: f64) -> bool {
        self.curve.has_unloaded(log_time - 1e-6)
    }

    fn error_factor(&self, &Correction { log_time, growth, .. }: &Correction) -> f64 {
        let model = self.curve.model();
        let is_early = self.curve.breakdown.is_none_or(|peak| log_time < peak - 1.0);
        if model.inlet.has_notch() && is_early && log_time.exp() <= model.pump.first_change() {
            // An early profile moves the start, and the notch's cells then span more decades.
            let decades = ((growth / model.inlet.depth()).ln() / start::NOTCH_ZONE.ln()).max(1.0);
            // While a notch barely opens its error is of third order. Extrapolating it as one of second
            // leaves the same share on every mesh.
            let ratio = self.curve.ratio();
            let left = 1.0 - (ratio.powi(2) - 1.0) / (ratio.powi(3) - 1.0);
            // Faces that cancel some of the notch's stiffness leave all of its error.
            left / remainder(self.coarse_cells.max(48))
                * decades
                * model.inlet.softening_by_faces().sqrt()
        } else {
            1.0
        }
    }

    /// Each profile of the schedule that the run covers, with its estimate.
    pub fn profiles(&self, tolerance: f64) -> Vec<Profile> {
        let with_estimate = |&time: &f64| {
            let (mut profile, corrections) = self.curve.profile(time, tolerance);
            let factor = self.error_factor(&self.curve.correction(time.ln()));
            let error = (factor * profile_error(&profile.points, &corrections, self.coarse_cells))
                .hypot(PROFILE_TIME_FACTOR * self.time_error());
            let held = if self.is_behind_hold(time.ln()) { HELD_FACTOR } else { 1.0 };
            let has_slowed = time > self.curve.model().pump.first_fall();
            let slowed = if has_slowed { SLOWED_PROFILE_FACTOR } else { 1.0 };
            profile.error_estimate = Some(held * slowed * error);
            profile
        };
        let is_covered = |time: &&f64| self.curve.ending.is_none_or(|ending| time.ln() <= ending.1);
        self.plan.task.schedule.profile_times.iter().filter(is_covered).map(with_estimate).collect()
    }

    /// Of the times of arrest and of an early ending, over what they are allowed: a bound, and the
    /// likely error if no held tip has made the run converge more slowly.
    pub fn events(&self) -> [f64; 2] {
        let bound = self.curve.disagreement(self.plan.task.schedule.end().ln()) / EVENT_ALLOWANCE;
        let is_smooth = !self.is_behind_hold(self.end());
        [bound, if is_smooth { remainder(self.coarse_cells) * bound } else { 0.0 }]
    }
}

fn remainder(coarse_cells: usize) -> f64 {
    if coarse_cells < 48 { 1.0 } else { REMAINDER / coarse_cells as f64 }
}

/// The mesh's error in a profile, from how far extrapolation moved each of its points. That changes
/// abruptly at the fluid front, which is no sign of roughness.
pub fn profile_error(points: &[Point], corrections: &[[f64; 2]], coarse_cells: usize) -> f64 {
    let (mut sizes, mut bends) = (Vec::new(), Vec::new());
    for (near, places) in corrections.windows(3).zip(points.windows(3)) {
        sizes.extend(near[1]);
        if places[0].wet == places[2].wet {
            bends.extend([0, 1].map(|k| near[0][k] - 2.0 * near[1][k] + near[2][k]));
        }
    }
    remainder(coarse_cells) * max_norm(&sizes) + PROFILE_ROUGHNESS * max_norm(&bends)
}
