//! Bounds on the error of an extrapolated curve. They have two parts: a share of what extrapolation
//! changed, which shrinks as the coarser mesh resolves more, and the error of the time steps.

use super::start::Seed;
use super::tuning::estimate::*;
use super::tuning::start;
use super::{Resolved, Task};
use crate::diagnostics::{Correction, Curve};
use crate::model::Model;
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

/// The bound on the error at one time.
pub struct RowEstimate {
    pub log_time: f64,
    pub bound: f64,
}

/// The errors in length, inlet opening and inlet pressure.
struct History {
    /// The likely error until the tip is first held.
    until_held: f64,
    /// The likely error over the whole run.
    likely: f64,
    rows: Vec<RowEstimate>,
}

impl Estimator<'_> {
    pub fn resolved(self) -> Resolved {
        let History { until_held, likely, rows } = self.history();
        let profiles = self.profiles();
        let wanted_cells = self.wanted_cells(likely, &profiles);
        let bounds: Vec<f64> = rows.iter().map(|row| row.bound).chain([likely]).collect();
        Resolved {
            curve: self.curve,
            error_estimate: Some(max_norm(&bounds)),
            row_estimates: rows,
            profiles,
            until_held,
            wanted_cells,
        }
    }

    /// The finest mesh that the events, the `profiles` or the `likely` error ask for; 0 if this one will do.
    fn wanted_cells(&self, likely: f64, profiles: &[Profile]) -> usize {
        let tolerance = self.task.tolerance;
        let is_doubtful =
            |profile: &Profile| profile.error_estimate > Some(PROFILE_CAUTION * tolerance);
        let disagreement = self.curve.disagreement(self.task.schedule.end().ln());
        let of_events = disagreement / (EVENT_ALLOWANCE * tolerance);
        let is_smooth = !self.is_behind_hold(self.end());
        if is_smooth && remainder(self.coarse_cells) * of_events > 1.0 {
            EVENT_CELLS
        } else if likely > tolerance || of_events > 1.0 || profiles.iter().any(is_doubtful) {
            WISHED_CELLS
        } else {
            0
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
        let from = (lead * self.seed.forgotten_at).ln();
        let to = self.end();
        let first_change = model.pump.first_change().ln();
        let mut times: Vec<f64> = Vec::new();
        for step in self.curve.steps().filter(|step| (from..to).contains(step)).chain([to]) {
            if let Some(&before) = times.last()
                && before > first_change
            {
                times.push(0.5 * (before + step));
            }
            times.push(step);
        }
        times
    }

    /// What has gone wrong may stay so, but for the noise of walls that touch cell by cell, which passes.
    fn history(&self) -> History {
        let times = self.watched_times();
        let corrections: Vec<Correction> =
            times.iter().map(|&log_time| self.curve.correction(log_time)).collect();
        let noise: Vec<f64> = corrections.iter().map(|at| self.noise_of_walls(at)).collect();
        // Errors of second and third order can cancel in a correction, so the start is checked by other means.
        let at_start = self.curve.gap_from_elastic_notch().hypot(self.time_error).max(self.least);
        let mut history = History { until_held: at_start, likely: at_start, rows: Vec::new() };
        for (index, at) in corrections.iter().enumerate() {
            let own = (self.share_left(at) * at.size).hypot(self.time_error);
            history.likely = max_norm(&[history.likely, own]);
            let bound = if self.is_behind_hold(at.log_time) {
                let reach = 2 * Curve::NEARBY_STEPS;
                let nearby = index.saturating_sub(reach)..noise.len().min(index + reach + 1);
                let noisy = max_norm(&noise[nearby]).hypot(HELD_FACTOR * self.time_error);
                max_norm(&[history.until_held, own, noisy])
            } else {
                history.until_held = history.likely;
                history.likely
            };
            history.rows.push(RowEstimate { log_time: at.log_time, bound });
        }
        history
    }

    /// Behind a held tip the error may be of first order, which leaves the meshes' ratio times the
    /// correction. Two meshes can also agree by chance, so the pair before them is asked too.
    fn noise_of_walls(&self, at: &Correction) -> f64 {
        if !self.is_behind_hold(at.log_time) {
            return 0.0;
        }
        let of_first_order = HELD_MARGIN * self.curve.ratio() * at.size;
        max_norm(&[of_first_order, self.curve.gap_from_predecessor(at.log_time)])
    }

    /// A run that ends at its first arrest has nothing behind a held tip.
    fn is_behind_hold(&self, log_time: f64) -> bool {
        self.curve.has_unloaded(log_time - 1e-6)
    }

    /// The error that is left after a correction, over its size.
    fn share_left(&self, &Correction { log_time, growth, .. }: &Correction) -> f64 {
        let Model { inlet, pump, .. } = self.task.model;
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
    let mut sizes = Vec::new();
    let mut bends = Vec::new();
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
