//! Bounds on the error of an extrapolated curve. They have two parts: a share of what extrapolation
//! changed, which shrinks as the coarser mesh resolves more, and the error of the time steps.

use super::start::Seed;
use super::tuning::estimate::*;
use super::tuning::start;
use super::{Resolved, Task};
use crate::diagnostics::{Correction, Curve};
use crate::numerics::simd::max_norm;
use crate::{Point, Profile};

pub struct Estimator<'a> {
    pub task: Task<'a>,
    pub seed: &'a Seed,
    pub curve: Curve,
    pub coarse_cells: usize,
    /// What the steps may have left, with the lag's floor.
    pub time_error: f64,
    /// No estimate of the run is below this.
    pub least: f64,
}

impl Estimator<'_> {
    pub fn resolved(self) -> Resolved {
        let ([until_held, likely], row_estimates) = self.history();
        let (profiles, tolerance) = (self.profiles(), self.task.tolerance);
        let is_doubtful =
            |profile: &Profile| profile.error_estimate > Some(PROFILE_CAUTION * tolerance);
        let of_events =
            self.curve.disagreement(self.task.schedule.end().ln()) / (EVENT_ALLOWANCE * tolerance);
        let is_smooth = !self.is_behind_hold(self.end());
        let wanted_cells = match () {
            () if is_smooth && remainder(self.coarse_cells) * of_events > 1.0 => EVENT_CELLS,
            () if likely > tolerance || of_events > 1.0 => WISHED_CELLS,
            () if profiles.iter().any(is_doubtful) => WISHED_CELLS,
            () => 0,
        };
        let bounds: Vec<f64> = row_estimates.iter().map(|row| row[1]).chain([likely]).collect();
        Resolved {
            curve: self.curve,
            error_estimate: Some(max_norm(&bounds)),
            row_estimates,
            profiles,
            until_held,
            wanted_cells,
        }
    }

    /// `ln t` at which the run ends, early or not.
    fn end(&self) -> f64 {
        self.task.schedule.end().ln().min(self.curve.span().1)
    }

    /// `ln t` of the steps that count. After a change of rate they are uneven, and the values between them
    /// need watching too.
    fn watched_times(&self) -> Vec<f64> {
        let model = self.task.model;
        let lead = if model.inlet.has_notch() { 1.0 } else { start::FORGOTTEN };
        let (from, to) = ((lead * self.seed.forgotten_at()).ln(), self.end());
        let (mut times, changed) = (Vec::<f64>::new(), model.pump.first_change().ln());
        for step in self.curve.steps().filter(|step| (from..to).contains(step)).chain([to]) {
            let before = times.last().copied().filter(|&before| before > changed);
            times.extend(before.map(|before| 0.5 * (before + step)).into_iter().chain([step]));
        }
        times
    }

    /// Of length, inlet opening and inlet pressure: the likely error until the tip is first held, and over
    /// the whole run; and at each `ln t` looked at, its bound. What has gone wrong may stay so, but for
    /// the noise of walls that touch cell by cell, which passes.
    fn history(&self) -> ([f64; 2], Vec<[f64; 2]>) {
        let (curve, times) = (&self.curve, self.watched_times());
        let corrections: Vec<Correction> = times.iter().map(|&at| curve.correction(at)).collect();
        // Behind a held tip the error may be of first order, which leaves the meshes' ratio times the
        // correction. Two meshes can also agree by chance, so the pair before them is asked too.
        let rough = |at: &Correction| match self.is_behind_hold(at.log_time) {
            true => max_norm(&[
                HELD_MARGIN * curve.ratio() * at.size,
                curve.gap_from_predecessor(at.log_time),
            ]),
            false => 0.0,
        };
        let rough: Vec<f64> = corrections.iter().map(rough).collect();
        // Beside a hole, errors of second and third order can cancel in a correction.
        let at_start = curve.gap_from_elastic_notch().hypot(self.time_error).max(self.least);
        let ([mut until_held, mut likely], mut bounds) = ([at_start; 2], Vec::new());
        for (index, at) in corrections.iter().enumerate() {
            let own = (self.share_left(at) * at.size).hypot(self.time_error);
            likely = max_norm(&[likely, own]);
            let bound = if self.is_behind_hold(at.log_time) {
                let (reach, count) = (2 * Curve::NEARBY_STEPS, rough.len());
                let near =
                    max_norm(&rough[index.saturating_sub(reach)..count.min(index + reach + 1)]);
                max_norm(&[until_held, own, near.hypot(HELD_FACTOR * self.time_error)])
            } else {
                until_held = likely;
                likely
            };
            bounds.push([at.log_time, bound]);
        }
        ([until_held, likely], bounds)
    }

    /// A run that ends at its first arrest has nothing behind a held tip.
    fn is_behind_hold(&self, log_time: f64) -> bool {
        self.curve.has_unloaded(log_time - 1e-6)
    }

    /// The error that is left after a correction, over its size.
    fn share_left(&self, &Correction { log_time, growth, .. }: &Correction) -> f64 {
        let (inlet, pump) = (&self.task.model.inlet, &self.task.model.pump);
        let is_early = self.curve.breakdown.is_none_or(|peak| log_time < peak - 1.0);
        if !(inlet.has_notch() && is_early && log_time.exp() <= pump.first_change()) {
            return remainder(self.coarse_cells);
        }
        // While a notch barely opens its error is of third order. Extrapolating it as one of second
        // leaves the same share on every mesh that is fine enough to extrapolate from.
        let ratio = self.curve.ratio();
        let left = 1.0 - (ratio.powi(2) - 1.0) / (ratio.powi(3) - 1.0);
        let coarseness = remainder(self.coarse_cells) / remainder(self.coarse_cells.max(48));
        // An early profile moves the start, and the notch's cells then span more decades.
        let decades = ((growth / inlet.depth()).ln() / start::NOTCH_ZONE.ln()).max(1.0);
        // Faces that cancel some of the notch's stiffness leave all of its error.
        left * coarseness * decades * inlet.softening_by_faces().sqrt()
    }

    /// Each profile of the schedule that the run covers, with its estimate.
    fn profiles(&self) -> Vec<Profile> {
        let with_estimate = |&time: &f64| {
            let (mut profile, corrections) = self.curve.profile(time, self.task.tolerance);
            let early =
                self.share_left(&self.curve.correction(time.ln())) / remainder(self.coarse_cells);
            let error = early * profile_error(&profile.points, &corrections, self.coarse_cells);
            let held = if self.is_behind_hold(time.ln()) { HELD_FACTOR } else { 1.0 };
            let has_slowed = time > self.task.model.pump.first_fall();
            let slowed = if has_slowed { SLOWED_PROFILE_FACTOR } else { 1.0 };
            let own = held * slowed * error.hypot(self.time_error);
            profile.error_estimate = profile.error_estimate.map(|of_floor| of_floor + own);
            profile
        };
        let is_covered = |time: &&f64| self.curve.ending.is_none_or(|ending| time.ln() <= ending.1);
        self.task.schedule.profile_times.iter().filter(is_covered).map(with_estimate).collect()
    }
}

/// The share of a correction that is left as error, if that is of third order.
fn remainder(coarse_cells: usize) -> f64 {
    if coarse_cells < 48 { 1.0 } else { REMAINDER / coarse_cells as f64 }
}

/// The mesh's error in a profile, from how far extrapolation moved each of its points. What is rough from
/// point to point in that is of no order, and all of it counts; but not its jump at the fluid front.
pub fn profile_error(points: &[Point], corrections: &[[f64; 2]], coarse_cells: usize) -> f64 {
    let (mut sizes, mut bends) = (Vec::new(), Vec::new());
    for (near, places) in corrections.windows(3).zip(points.windows(3)) {
        // A dry cohesive tip has one shape on every mesh, and extrapolation removes nearly all of its error.
        if places[1].wet || !places[1].cohesive {
            sizes.extend(near[1]);
        }
        if places[0].wet == places[2].wet {
            bends.extend([0, 1].map(|k| near[0][k] - 2.0 * near[1][k] + near[2][k]));
        }
    }
    remainder(coarse_cells) * max_norm(&sizes) + max_norm(&bends)
}
