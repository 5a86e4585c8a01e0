//! The map of a notch. At `ξ` of the way from its mouth, `x/a₀ = tanh κ(1 − ξ) / tanh κ`, or the same with
//! `tan` where the cells must shrink towards the centre (Vinokur 1983). It is odd about the centre.

use crate::numerics::elementary::Math;
use crate::numerics::search;
use std::f64::consts::PI;

#[derive(Clone, Copy)]
pub struct NotchMap {
    /// `κ`.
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
        let far = if shrinks { PI.powi(2) } else { (6.0 - 2.0 * slope.ln()).powi(2) };
        let square = search::root((1e-20, gap(1e-20)), (far, gap(far)), 1e-13, gap);
        Self { stretch: 0.5 * square.max(1e-20).sqrt(), shrinks }
    }

    /// Sets the distances to the mouth and to the centre, over `a₀`, at `ξ = first + k · step`. Neither is
    /// a difference from 1, since either can be below its round-off.
    #[inline(always)]
    pub fn shares(
        self,
        math: Math,
        first: f64,
        step: f64,
        to_mouth: &mut [f64],
        to_centre: &mut [f64],
    ) {
        let whole = self.stretch;
        let points = to_mouth.iter_mut().zip(to_centre);
        if self.shrinks {
            let (sin_whole, cos_whole) = whole.sin_cos();
            let (sin_step, cos_step) = (whole * step).sin_cos();
            let (mut sin, mut cos) = (whole * first).sin_cos();
            for (to_mouth, to_centre) in points {
                let scale = 1.0 / (sin_whole * (cos_whole * cos + sin_whole * sin));
                *to_mouth = sin * scale;
                *to_centre = (sin_whole * cos - cos_whole * sin) * cos_whole * scale;
                let next_sin = sin * cos_step + cos * sin_step;
                cos = cos * cos_step - sin * sin_step;
                sin = next_sin;
            }
            return;
        }
        let shortfall = (-2.0 * whole).exp_m1();
        for (k, (to_mouth, to_centre)) in points.enumerate() {
            let place = first + step * f64::from(k as u32);
            let near = -2.0 * whole * place;
            let far = -2.0 * whole * (1.0 - place);
            let scale = 1.0 / (shortfall * (1.0 + math.exp(far)));
            *to_mouth = 2.0 * math.exp_m1(near) * math.exp(far) * scale;
            *to_centre = math.exp_m1(far) * (2.0 + shortfall) * scale;
        }
    }
}
