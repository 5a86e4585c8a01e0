//! The faces of a sample: a rectangle or a cylinder, with half-sizes `W` along the fracture and `H`
//! across it. They keep their load, as under flat jacks.
//!
//! They add a smooth term `R(x, a)/W` to the load at `x` of a unit step in opening at `a`. `R` is the
//! stress on the fracture's plane of the displacement that frees the faces of that step's stresses,
//! which `ritz` finds. It depends on `x/W`, `a/W`, `H/W` and, in a cylinder, on Poisson's ratio.

mod ritz;
mod term;

use super::shape::Shape;
use crate::kernel::Term;
use std::array::from_fn;
use std::collections::VecDeque;
use std::f64::consts::PI;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A run ends when the tip is this share of the way to a face.
pub const REACH: f64 = 0.9;
/// The least `H/W` that has been checked, and the largest that is felt.
pub const THINNEST: f64 = 0.15;
const TALLEST: f64 = 2.5;
/// Chebyshev's polynomials in `x²` and in `a²`, up to a little beyond the reach.
pub const TERMS: usize = 16;
const SPAN: f64 = 0.91;
/// How many shapes of sample are kept.
const KEPT: usize = 4096;

/// The coefficients of `R/aᵈ`, by the polynomial in `a` and then by that in `x`.
pub type Coefficients = [[f64; TERMS]; TERMS];

#[derive(Clone)]
pub struct Faces {
    /// `W`.
    pub half_size: f64,
    /// `d`: 1 in plane strain, and 2 in a cylinder.
    pub dimension: i32,
    pub coefficients: Arc<Coefficients>,
}

impl Faces {
    /// `None` in an infinite medium.
    pub fn of(case: &crate::Case, shape: &dyn Shape) -> Option<Self> {
        let size = case.sample_size_ratio?;
        let thickness = case.sample_thickness_ratio.unwrap_or(size);
        Some(Self::new(shape, 0.5 * size, thickness / size, case.poisson_ratio))
    }

    /// `aspect` is `H/W`. Each shape is worked out once, and the same bits whoever does it first.
    pub fn new(shape: &dyn Shape, half_size: f64, aspect: f64, poisson_ratio: f64) -> Self {
        type Slot = Arc<OnceLock<Arc<Coefficients>>>;
        static BUILT: Mutex<VecDeque<([f64; 3], Slot)>> = Mutex::new(VecDeque::new());
        let dimension = shape.geometry().dimension();
        // Sizes are rounded in units that differ from trial to trial, and their ratio must not.
        let aspect = (1e6 * aspect.min(TALLEST)).round() / 1e6;
        // Plane stresses do not depend on the ratio, and an incompressible solid has no Lamé constant.
        let poisson_ratio = if dimension == 1 { 0.0 } else { poisson_ratio.min(0.49) };
        let key = [f64::from(dimension), aspect, poisson_ratio];
        let slot = {
            let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
            let found = built.iter().find(|entry| entry.0 == key).map(|entry| entry.1.clone());
            found.unwrap_or_else(|| {
                built.truncate(KEPT - 1);
                built.push_front((key, Slot::default()));
                built[0].1.clone()
            })
        };
        let build = || Arc::new(tabulate(shape, dimension, aspect, poisson_ratio));
        Self { half_size, dimension, coefficients: slot.get_or_init(build).clone() }
    }

    /// What they add to the elastic load of a mesh with this many `cells`.
    pub fn term(&self, cells: usize) -> Box<dyn Term> {
        Box::new(term::FacesTerm::new(self.clone(), cells))
    }

    /// The argument of the polynomials at `position`. It goes no further than they can be trusted.
    #[inline(always)]
    pub fn argument(&self, position: f64) -> f64 {
        (2.0 / (SPAN * self.half_size).powi(2) * position * position - 1.0).min(1.05)
    }

    /// `(a/W)ᵈ/W`, by which the sum of the polynomials becomes the load.
    #[inline(always)]
    pub fn strength(&self, a: f64) -> f64 {
        let share = a * self.half_size.recip();
        share * self.half_size.recip() * if self.dimension == 2 { share } else { 1.0 }
    }

    /// `R(x, a)/W` for each of `xs` and `steps`, by the step.
    pub fn step_loads(&self, xs: &[f64], steps: &[f64]) -> Vec<Vec<f64>> {
        let polynomials = |position: &f64| chebyshev(self.argument(*position));
        let at_xs: Vec<_> = xs.iter().map(polynomials).collect();
        let of_step = |a: &f64| {
            let own = polynomials(a);
            let by_x: [f64; TERMS] =
                from_fn(|m| (0..TERMS).map(|n| own[n] * self.coefficients[n][m]).sum());
            at_xs
                .iter()
                .map(|at| self.strength(*a) * crate::numerics::simd::dot(at, &by_x))
                .collect()
        };
        steps.iter().map(of_step).collect()
    }
}

fn chebyshev(x: f64) -> [f64; TERMS] {
    let mut values = [1.0; TERMS];
    values[1] = x;
    (2..TERMS).for_each(|k| values[k] = 2.0 * x * values[k - 1] - values[k - 2]);
    values
}

fn tabulate(shape: &dyn Shape, dimension: i32, aspect: f64, poisson_ratio: f64) -> Coefficients {
    let nodes: [f64; TERMS] = from_fn(|k| (PI * (k as f64 + 0.5) / TERMS as f64).cos());
    let places = nodes.map(|node| SPAN * (0.5 + 0.5 * node).sqrt());
    let loads = ritz::loads(shape, aspect, poisson_ratio, &places);
    // The polynomials are orthogonal over their nodes.
    let at_nodes = nodes.map(chebyshev);
    let weight = |term: usize, node: usize| {
        at_nodes[node][term] * if term == 0 { 1.0 } else { 2.0 } / TERMS as f64
    };
    let by_x: Coefficients = from_fn(|j| {
        from_fn(|m| {
            (0..TERMS).map(|i| weight(m, i) * loads[j][i]).sum::<f64>() / places[j].powi(dimension)
        })
    });
    from_fn(|n| from_fn(|m| (0..TERMS).map(|j| weight(n, j) * by_x[j][m]).sum()))
}

/// Builds the term of a sample without keeping it, for the benchmark.
pub fn build_afresh(is_radial: bool, aspect: f64) -> f64 {
    let shape: &dyn Shape = if is_radial { &super::radial::Radial } else { &super::plane::Plane };
    tabulate(shape, 1 + i32::from(is_radial), aspect, 0.25)[0][0]
}
