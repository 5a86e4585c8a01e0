//! The map of the wetted length `b`. At a distance `y` behind the fluid front it is
//!
//! `ln(1 + y/e) + 4 y/b + 12 y/(y + 0.4 + λ)`,
//!
//! plus the inner end's own term. If it is anchored, the first term is `c ln(1 + y/e) + (1 − c) ln(1 + y/E)`,
//! with `c ln(E/e)` constant.

use super::{Distances, InnerEnd, Map, Sloped, evaluate_each};
use crate::lag_floor::COHESIVE_SIZE;
use crate::numerics::elementary::Math;

/// What a case needs of its maps.
#[derive(Clone, Copy)]
pub struct Grading {
    /// Whether a cohesive zone needs cells.
    pub is_cohesive: bool,
    /// Whether the body needs more, because a line of contact may cross it.
    pub may_close: bool,
    /// Whether far cells stay in place as the lag changes. Otherwise they all slide, and the error of
    /// that acts on a slow tip as a false flux, which makes it stick and slip.
    pub is_anchored: bool,
}

/// `E/b` of an anchored map, where the lag is small.
const ANCHOR_REACH: f64 = 0.003;
/// The part of that map's value that lies within `E`.
const ANCHOR_WEIGHT: f64 = 10.0;

/// About `E`, which is `ANCHOR_REACH · b + 3e`, with `e ≈ 0.1 λ`.
#[inline]
pub fn anchor_reach(wetted: f64, lag: f64) -> f64 {
    ANCHOR_REACH * wetted + 0.3 * lag
}

#[derive(Clone, Copy)]
struct Anchor {
    /// `c`.
    weight: f64,
    /// `b/E`.
    per_reach: f64,
}

#[derive(Clone, Copy)]
pub struct FluidMap<End> {
    wetted: f64,
    /// `e/b`. Near the front `z = y/e`, and everywhere the inner end's `u` is `z e/b`.
    unit: f64,
    cohesive_weight: f64,
    cohesive_z: f64,
    body_weight: f64,
    anchor: Option<Anchor>,
    inner_end: End,
}

impl<End: InnerEnd> FluidMap<End> {
    pub fn new(wetted: f64, lag: f64, grading: Grading, inner_end: End) -> Self {
        // When the map spans many decades its steps grow; a smaller `e` keeps the first cell
        // small enough for the lag's last cell to match it.
        let to_front = (1.0 + wetted / lag).log10();
        let to_mouth = inner_end.end().log10();
        let front_weight = if grading.is_anchored { 0.015 } else { 0.005 };
        let shrinking = 1.0 + front_weight * to_front * to_front + 0.03 * to_mouth * to_mouth;
        let unit = 0.1 / ((wetted / lag + 1.0) * shrinking);
        let reach = ANCHOR_REACH + 3.0 * unit;
        let anchor =
            || Anchor { weight: ANCHOR_WEIGHT / (reach / unit).ln(), per_reach: reach.recip() };
        Self {
            wetted,
            unit,
            cohesive_weight: if grading.is_cohesive { 12.0 } else { 0.0 },
            cohesive_z: (COHESIVE_SIZE + lag) / (unit * wetted),
            body_weight: if grading.may_close { 8.0 } else { 4.0 },
            anchor: grading.is_anchored.then(anchor),
            inner_end,
        }
    }

    /// `dy` per cell at `z`, if there are this many `cells`.
    #[inline(always)]
    pub fn spacing(self, math: Math, cells: usize, z: f64) -> f64 {
        let per_cell = self.wetted * self.evaluate(math, self.end()).value / cells as f64;
        per_cell * self.inner_end.stretch(z * self.unit).slope / self.evaluate(math, z).slope
    }

    #[inline(always)]
    pub fn distances(self, z: f64) -> Distances {
        Distances {
            outer: self.wetted * self.inner_end.stretch(z * self.unit).value,
            inner: self.wetted * self.inner_end.remainder(z * self.unit),
        }
    }
}

impl<End: InnerEnd> Map for FluidMap<End> {
    #[inline(always)]
    fn evaluate(self, math: Math, z: f64) -> Sloped {
        let stretch = self.inner_end.stretch(z * self.unit);
        let crowding = self.inner_end.crowding(math, z * self.unit);
        let share = stretch.value;
        let per_unit = 1.0 / self.unit;
        let near = 1.0 + share * per_unit;
        let far = share * per_unit + self.cohesive_z;
        // The two share one division.
        let inverse = 1.0 / (near * far);
        let per_near = far * inverse;
        let per_far = near * inverse;

        let mut graded = math.ln(near);
        let mut by_share = per_unit * per_near;
        if let Some(Anchor { weight, per_reach }) = self.anchor {
            let outer = 1.0 + share * per_reach;
            graded = weight * graded + (1.0 - weight) * math.ln(outer);
            by_share = weight * by_share + (1.0 - weight) * per_reach / outer;
        }
        by_share += self.body_weight
            + per_unit * self.cohesive_weight * self.cohesive_z * per_far * per_far;
        let even = share * (self.body_weight + self.cohesive_weight * per_unit * per_far);
        Sloped {
            value: graded + even + crowding.value,
            slope: by_share * stretch.slope + crowding.slope,
        }
    }

    fn end(self) -> f64 {
        self.inner_end.end() / self.unit
    }

    /// A vectorised branch pays for both its sides, so each gets a loop of its own.
    #[inline(always)]
    fn evaluate_all(self, math: Math, places: &[f64], values: &mut [f64], slopes: &mut [f64]) {
        match self.anchor {
            None => evaluate_each(Self { anchor: None, ..self }, math, places, values, slopes),
            Some(anchor) => {
                evaluate_each(Self { anchor: Some(anchor), ..self }, math, places, values, slopes);
            }
        }
    }
}
