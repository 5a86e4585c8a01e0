//! The maps that grade the mesh, one for each of its regions. Points lie at equal steps of a map's value.

mod fluid;
mod inner_end;
mod lag;
mod notch;
mod still;
mod zero_lag;

pub use fluid::{FluidMap, Grading, anchor_reach};
pub use inner_end::{InnerEnd, Mouth, Plain, Source};
pub use lag::{LagMap, Margin};
pub use notch::NotchMap;
pub use still::StillMap;
pub use zero_lag::ZeroLagMap;

use crate::numerics::elementary::Math;

/// A function at one place, with its derivative in the logarithm of its argument.
#[derive(Clone, Copy)]
pub struct Sloped {
    pub value: f64,
    pub slope: f64,
}

/// From a point to the two ends of its region. Neither is a difference from the region's length, since
/// either can be below its round-off.
#[derive(Clone, Copy)]
pub struct Distances {
    /// To the end that is nearer the tip.
    pub outer: f64,
    pub inner: f64,
}

/// An increasing function of `z`, from 0 at `z = 0`.
pub trait Map: Copy {
    fn evaluate(self, math: Math, z: f64) -> Sloped;

    /// The largest `z`.
    fn end(self) -> f64;

    #[inline(always)]
    fn evaluate_all(self, math: Math, places: &[f64], values: &mut [f64], slopes: &mut [f64]) {
        evaluate_each(self, math, places, values, slopes);
    }
}

#[inline(always)]
fn evaluate_each(
    map: impl Map,
    math: Math,
    places: &[f64],
    values: &mut [f64],
    slopes: &mut [f64],
) {
    for ((value, slope), &z) in values.iter_mut().zip(slopes).zip(places) {
        let here = map.evaluate(math, z);
        *value = here.value;
        *slope = here.slope;
    }
}
