//! The maps that grade the mesh. Points lie at equal steps of a map's value.

use crate::lag_floor::COHESIVE_SIZE;
use crate::numerics::elementary::Math;
use crate::numerics::search;

/// An increasing function of `z`, from 0 at `z = 0`.
pub trait Map: Copy {
    /// The value and its derivative in `ln z`.
    fn evaluate(self, math: Math, z: f64) -> (f64, f64);
    /// The largest `z`.
    fn end(self) -> f64;

    /// Both at each of `places`.
    #[inline(always)]
    fn evaluate_all(self, math: Math, places: &[f64], out: &mut [Vec<f64>; 2]) {
        each(self, math, places, out);
    }
}

#[inline(always)]
fn each(map: impl Map, math: Math, places: &[f64], [values, slopes]: &mut [Vec<f64>; 2]) {
    for ((value, slope), &z) in values.iter_mut().zip(slopes).zip(places) {
        (*value, *slope) = map.evaluate(math, z);
    }
}

/// What a case needs of its maps.
#[derive(Clone, Copy)]
pub struct Grading {
    /// Cells in a cohesive zone.
    pub cohesive: bool,
    /// More in the body, which the line of contact crosses.
    pub may_close: bool,
    /// Far cells that stay in place as the lag changes. Otherwise they all slide, and the error of
    /// that acts on a slow tip as a false flux, which makes it stick and slip.
    pub is_anchored: bool,
}

/// `E/b` of an anchored map where the lag is small, and the part of the map's value that lies within `E`.
const ANCHOR_REACH: f64 = 0.003;
const ANCHOR_WEIGHT: f64 = 10.0;

/// About `E`, which is `ANCHOR_REACH · b + 3e`, with `e ≈ 0.1 λ`.
#[inline]
pub fn anchor_reach(wetted: f64, lag: f64) -> f64 {
    ANCHOR_REACH * wetted + 0.3 * lag
}

/// The wetted length `b`, at `y` behind the fluid front:
/// `ln(1 + y/e) + 4 y/b + 12 y/(y + 0.4 + λ)`, plus the inlet's own term. If anchored, the first term is
/// `c ln(1 + y/e) + (1 − c) ln(1 + y/E)`, with `c ln(E/e)` constant.
#[derive(Clone, Copy)]
pub struct FluidMap<I> {
    wetted: f64,
    /// `e/b`. Near the front `z = y/e`.
    unit: f64,
    cohesive_weight: f64,
    cohesive_z: f64,
    body_weight: f64,
    /// `c` and `b/E` of an anchored map.
    anchor: Option<[f64; 2]>,
    inlet: I,
}

/// What the fluid's inner end does to its map.
pub trait Inlet: Copy {
    /// The largest `u = z e/b`.
    fn end(self) -> f64;
    /// `y/b`, and its derivative in `ln u`.
    fn stretch(self, u: f64) -> (f64, f64);
    /// `1 − y/b`, formed without subtraction from 1 where that would lose it.
    fn remainder(self, u: f64) -> f64;
    /// The term that crowds the end, and its derivative in `ln u`.
    fn crowding(self, math: Math, u: f64) -> (f64, f64);
}

/// An inlet at which the opening is smooth.
#[derive(Clone, Copy)]
pub struct Plain;

/// A cusp at a point source: with `x = b (1 − v)²` and `u = 2v`, the term is `2 weight · v`.
#[derive(Clone, Copy)]
pub struct Source {
    weight: f64,
}

impl Source {
    /// The weight grows with the decades that the map spans, so that the inlet keeps its cells.
    pub fn new(wetted: f64, lag: f64, grading: Grading) -> Self {
        let decades = if grading.is_anchored { 2.0 } else { (1.0 + 0.01 * wetted / lag).log10() };
        Self { weight: 3.0 + 0.5 * decades }
    }
}

/// The mouth of a notch, which may be far smaller than the fracture. The term is
/// `2 ln(ℓ_f/x) + weight · (a₀/x − a₀/ℓ_f)`, and `x = ℓ_f / (1 + u b/ℓ_f)`.
#[derive(Clone, Copy)]
pub struct Mouth {
    /// `a₀/ℓ_f` and `b/ℓ_f`.
    notch_share: f64,
    wetted_share: f64,
    weight: f64,
}

impl Mouth {
    /// Walls that close from the tip inwards come to rest just short of the mouth, at the edge of a cell.
    /// The size of that cell then sets the error in the notch's opening. The stresses around a hole stay as
    /// short as it is. Both need a mesh that `is_graded` towards the mouth.
    pub fn new(notch: f64, wetted: f64, is_graded: bool) -> Self {
        Self {
            notch_share: notch / (notch + wetted),
            wetted_share: wetted / (notch + wetted),
            weight: if is_graded { 6.0 } else { 0.0 },
        }
    }
}

impl Inlet for Plain {
    fn end(self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn stretch(self, u: f64) -> (f64, f64) {
        (u, u)
    }

    #[inline(always)]
    fn remainder(self, u: f64) -> f64 {
        1.0 - u
    }

    #[inline(always)]
    fn crowding(self, _: Math, _: f64) -> (f64, f64) {
        (0.0, 0.0)
    }
}

impl Inlet for Source {
    fn end(self) -> f64 {
        2.0
    }

    #[inline(always)]
    fn stretch(self, u: f64) -> (f64, f64) {
        // Held beyond the end, so that the map goes on rising for Newton's method.
        let u = u.min(2.0);
        (u * (1.0 - 0.25 * u), u * (1.0 - 0.5 * u))
    }

    #[inline(always)]
    fn remainder(self, u: f64) -> f64 {
        (1.0 - 0.5 * u) * (1.0 - 0.5 * u)
    }

    #[inline(always)]
    fn crowding(self, _: Math, u: f64) -> (f64, f64) {
        (self.weight * u, self.weight * u)
    }
}

impl Inlet for Mouth {
    fn end(self) -> f64 {
        1.0 / self.notch_share
    }

    #[inline(always)]
    fn stretch(self, u: f64) -> (f64, f64) {
        let inverse = 1.0 / (1.0 + u * self.wetted_share);
        (u * inverse, u * inverse * inverse)
    }

    #[inline(always)]
    fn remainder(self, u: f64) -> f64 {
        (1.0 - u * self.notch_share) / (1.0 + u * self.wetted_share)
    }

    #[inline(always)]
    fn crowding(self, math: Math, u: f64) -> (f64, f64) {
        let grown = 1.0 + u * self.wetted_share;
        let near = self.weight * self.notch_share * self.wetted_share * u;
        (2.0 * math.ln(grown) + near, 2.0 * (u * self.wetted_share) / grown + near)
    }
}

impl<I: Inlet> FluidMap<I> {
    pub fn new(wetted: f64, lag: f64, grading: Grading, inlet: I) -> Self {
        // When the map spans many decades its steps grow; a smaller `e` keeps the first cell
        // small enough for the lag's last cell to match it.
        let (to_front, to_mouth) = ((1.0 + wetted / lag).log10(), inlet.end().log10());
        let unit = 0.1
            / ((wetted / lag + 1.0)
                * (1.0
                    + if grading.is_anchored { 0.015 } else { 0.005 } * to_front * to_front
                    + 0.03 * to_mouth * to_mouth));
        let cohesive_weight = if grading.cohesive { 12.0 } else { 0.0 };
        let reach = ANCHOR_REACH + 3.0 * unit;
        let anchor =
            grading.is_anchored.then(|| [ANCHOR_WEIGHT / (reach / unit).ln(), reach.recip()]);
        Self {
            wetted,
            unit,
            cohesive_weight,
            body_weight: if grading.may_close { 8.0 } else { 4.0 },
            anchor,
            cohesive_z: (COHESIVE_SIZE + lag) / (unit * wetted),
            inlet,
        }
    }

    /// `dy` per cell at the front and at the inner end, with `cells` cells.
    #[inline(always)]
    pub fn end_spacings(self, math: Math, cells: usize) -> [f64; 2] {
        let per_cell = self.wetted * self.evaluate(math, self.end()).0 / cells as f64;
        [1e-20, self.end()]
            .map(|z| per_cell * self.inlet.stretch(z * self.unit).1 / self.evaluate(math, z).1)
    }

    /// The distances from `z` to the front and to the inner end.
    #[inline(always)]
    pub fn distances(self, z: f64) -> [f64; 2] {
        [
            self.wetted * self.inlet.stretch(z * self.unit).0,
            self.wetted * self.inlet.remainder(z * self.unit),
        ]
    }
}

impl<I: Inlet> Map for FluidMap<I> {
    #[inline(always)]
    fn evaluate(self, math: Math, z: f64) -> (f64, f64) {
        let ((share, by_log), crowding) =
            (self.inlet.stretch(z * self.unit), self.inlet.crowding(math, z * self.unit));
        let per_unit = 1.0 / self.unit;
        let (near, far) = (1.0 + share * per_unit, share * per_unit + self.cohesive_z);
        let inverse = 1.0 / (near * far);
        let (per_near, per_far) = (far * inverse, near * inverse);
        let (mut graded, mut by_share) = (math.ln(near), per_unit * per_near);
        if let Some([weight, per_reach]) = self.anchor {
            let outer = 1.0 + share * per_reach;
            graded = weight * graded + (1.0 - weight) * math.ln(outer);
            by_share = weight * by_share + (1.0 - weight) * per_reach / outer;
        }
        by_share += self.body_weight
            + per_unit * self.cohesive_weight * self.cohesive_z * per_far * per_far;
        (
            graded
                + share * (self.body_weight + self.cohesive_weight * per_unit * per_far)
                + crowding.0,
            by_share * by_log + crowding.1,
        )
    }

    fn end(self) -> f64 {
        self.inlet.end() / self.unit
    }

    /// A vectorised branch pays for both its sides, so each gets a loop of its own.
    #[inline(always)]
    fn evaluate_all(self, math: Math, places: &[f64], out: &mut [Vec<f64>; 2]) {
        match self.anchor {
            None => each(Self { anchor: None, ..self }, math, places, out),
            Some(anchor) => each(Self { anchor: Some(anchor), ..self }, math, places, out),
        }
    }
}

/// The lag. With `r = √d` and `R = √(λ + ε)`, the map is odd in `r`, which second order needs:
/// `2 asinh(r/√δ) + ln((R + r)/(R − r)) + 6 r/√(r² + 0.4)`.
/// Its variable is `z = 2r/(R − r)`, which stays accurate at both ends.
#[derive(Clone, Copy)]
pub struct LagMap {
    lag: f64,
    /// `ε`.
    margin: f64,
    /// `R`.
    radius: f64,
    /// `δ`.
    tip_scale: f64,
    cohesive_weight: f64,
}

impl LagMap {
    /// The map whose spacing at the front is `spacing`, which second order needs too.
    /// `margin_ratio` is `ε/spacing`: a first guess on entry, the solution on return. `origin` is
    /// where the last round started.
    #[inline(always)]
    pub fn matching(
        math: Math,
        lag: f64,
        cohesive: bool,
        cells: usize,
        spacing: f64,
        [margin_ratio, origin]: &mut [f64; 2],
    ) -> Option<Self> {
        let (tip_density, cohesive_weight) = if cohesive { (10.0, 6.0) } else { (0.0, 0.0) };
        let (tip_scale, root) = (1.0 / (1.0 / lag + tip_density), lag.sqrt());
        let with_margin = |margin: f64| Self {
            lag,
            margin,
            radius: (lag + margin).sqrt(),
            tip_scale,
            cohesive_weight,
        };
        let softened = lag + COHESIVE_SIZE;
        let other_slopes = 2.0 / (tip_scale + lag).sqrt()
            + cohesive_weight * COHESIVE_SIZE / (softened * softened.sqrt());
        for _ in 0..40 {
            // Newton's method on ln(own spacing / spacing), in ln ε.
            let map = with_margin(*margin_ratio * spacing);
            let total = map.evaluate(math, map.end()).0;
            let slope = other_slopes + 2.0 * map.radius / map.margin;
            let mismatch = (2.0 * root * total / (cells as f64 * slope * spacing)).ln();
            let derivative = (2.0 * map.radius / map.margin - 1.0 / map.radius) / slope
                - root / (map.radius * total);
            let change = (-mismatch / derivative.max(0.02)).clamp(-1.0, 1.0);
            (*origin, *margin_ratio) = (*margin_ratio, *margin_ratio * math.exp(change));
            if change.abs() < 3e-3 {
                return Some(with_margin(*margin_ratio * spacing));
            }
        }
        *margin_ratio = 1.0;
        None
    }

    /// The distances from `z` to the tip and to the front.
    #[inline(always)]
    pub fn distances(self, z: f64) -> (f64, f64) {
        let scale = (self.lag + self.margin) / ((z + 2.0) * (z + 2.0));
        (scale * z * z, 4.0 * scale * (1.0 + z) - self.margin)
    }
}

impl Map for LagMap {
    #[inline(always)]
    fn evaluate(self, math: Math, z: f64) -> (f64, f64) {
        let inverse = 1.0 / (z + 2.0);
        let r = self.radius * z * inverse;
        let near = (self.tip_scale + r * r).sqrt();
        let far = 1.0 / (COHESIVE_SIZE + r * r).sqrt();
        let by_r = 2.0 / near + self.cohesive_weight * COHESIVE_SIZE * far * far * far;
        (
            math.ln((1.0 + z) * (r + near) * (r + near) * (1.0 / self.tip_scale))
                + self.cohesive_weight * r * far,
            z / (1.0 + z) + by_r * 2.0 * r * inverse,
        )
    }

    fn end(self) -> f64 {
        let root = self.lag.sqrt();
        2.0 * root * (self.radius + root) / self.margin
    }
}

/// A fracture with no lag: `2 asinh(1000 z) + 8 d/ℓ`, where `d/ℓ = z²`. At a singular inlet
/// `x/ℓ = (1 − z²)²` instead, and the map gains `6 z²`.
#[derive(Clone, Copy)]
pub struct ZeroLagMap {
    pub singular_inlet: bool,
}

impl ZeroLagMap {
    /// `d/ℓ` and `x/ℓ`.
    #[inline(always)]
    pub fn shares(self, z: f64) -> [f64; 2] {
        let square = z * z;
        if self.singular_inlet {
            [square * (2.0 - square), (1.0 - square) * (1.0 - square)]
        } else {
            [square, 1.0 - square]
        }
    }
}

impl Map for ZeroLagMap {
    #[inline(always)]
    fn evaluate(self, math: Math, z: f64) -> (f64, f64) {
        let (stretched, square) = (1000.0 * z, z * z);
        let (root, held) = ((1.0 + stretched * stretched).sqrt(), square.min(1.0));
        let (body, by_log) = if self.singular_inlet {
            (8.0 * held * (2.0 - held) + 6.0 * square, 32.0 * held * (1.0 - held) + 12.0 * square)
        } else {
            (8.0 * square, 16.0 * square)
        };
        (2.0 * math.ln(stretched + root) + body, 2.0 * stretched / root + by_log)
    }

    fn end(self) -> f64 {
        1.0
    }
}

/// The notch, at `ξ` of the way from its mouth: `x/a₀ = tanh κ(1 − ξ) / tanh κ`, or the same with
/// `tan` where the cells must shrink towards the centre (Vinokur 1983). It is odd about the centre.
#[derive(Clone, Copy)]
pub struct NotchMap {
    stretch: f64,
    shrinks: bool,
}

impl NotchMap {
    /// The map whose `dy/dξ` at the mouth is `slope · a₀`, which second order needs.
    pub fn matching(slope: f64) -> Self {
        let shrinks = slope > 1.0;
        // With t = 2κ, the slope is t / sinh t or t / sin t. Both are smooth in t².
        let gap = |square: f64| {
            let t = square.sqrt();
            if shrinks { slope * t.sin() / t - 1.0 } else { (slope * t.sinh() / t).ln() }
        };
        let far =
            if shrinks { std::f64::consts::PI.powi(2) } else { (6.0 - 2.0 * slope.ln()).powi(2) };
        let square = search::root((1e-20, gap(1e-20)), (far, gap(far)), 1e-13, gap);
        Self { stretch: 0.5 * square.max(1e-20).sqrt(), shrinks }
    }

    /// The distances to the mouth and to the centre, over `a₀`, at `ξ = first + k · step`. Neither is
    /// a difference from 1, since either can be below its round-off.
    #[inline(always)]
    pub fn shares(self, math: Math, first: f64, step: f64, [to_mouth, to_centre]: [&mut [f64]; 2]) {
        let (whole, pairs) = (self.stretch, to_mouth.iter_mut().zip(to_centre));
        if self.shrinks {
            let [(sin_whole, cos_whole), (sin_step, cos_step), (mut sin, mut cos)] =
                [1.0, step, first].map(|place| (whole * place).sin_cos());
            for (to_mouth, to_centre) in pairs {
                let scale = 1.0 / (sin_whole * (cos_whole * cos + sin_whole * sin));
                *to_mouth = sin * scale;
                *to_centre = (sin_whole * cos - cos_whole * sin) * cos_whole * scale;
                (sin, cos) = (sin * cos_step + cos * sin_step, cos * cos_step - sin * sin_step);
            }
            return;
        }
        let shortfall = (-2.0 * whole).exp_m1();
        for (k, (to_mouth, to_centre)) in pairs.enumerate() {
            let place = first + step * f64::from(k as u32);
            let (near, far) = (-2.0 * whole * place, -2.0 * whole * (1.0 - place));
            let scale = 1.0 / (shortfall * (1.0 + math.exp(far)));
            *to_mouth = 2.0 * math.exp_m1(near) * math.exp(far) * scale;
            *to_centre = math.exp_m1(far) * (2.0 + shortfall) * scale;
        }
    }
}
