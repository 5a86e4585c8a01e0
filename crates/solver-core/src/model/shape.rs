//! What a geometry supplies. Volumes and fluxes are totals, over both wings or the whole ring.
//!
//! Elasticity is a sum over steps in the opening: the load that opens the crack at `x` is
//! `−∫ w′(a) step_load(x, a) da`.

use crate::kernel::Operator;
use crate::numerics::elementary::Math;
use scalings::Geometry;

pub trait Shape: Sync {
    fn geometry(&self) -> Geometry;

    fn rim(&self) -> Rim;

    /// [`Self::step_load`] on a mesh.
    fn operator(&self) -> Box<dyn Operator>;

    /// `∫ dx / rimⁿ` from each of `inner`, outwards over its `span`.
    fn paths(&self, flow_index: f64, inner: &[f64], span: &[f64], out: &mut [f64]);

    /// The load at `x` of a unit opening from the inlet out to `a`, in an infinite medium.
    fn step_load(&self, x: f64, a: f64) -> f64;

    /// What a sum over edges misses of a logarithm in that load, at the edges of the cell around `x`.
    /// Adding it there restores second order.
    fn missed_load(&self, _x: f64, _a: f64) -> f64 {
        0.0
    }

    /// The stresses of that opening at a `place` along and across the fracture.
    fn step_stresses(&self, a: f64, place: [f64; 2], poisson_ratio: f64) -> Stresses;

    /// Replaces each distance by the `K_I` of a unit load from there to the tip, on a crack of `length`.
    fn stress_intensities(&self, length: f64, tip_distances: &mut [f64]);

    /// The opening at the centre under a unit load out to each of `positions`, which are at
    /// `tip_distances` from the tip.
    fn centre_openings(&self, positions: &[f64], tip_distances: &[f64], out: &mut [f64]);
}

/// Of a place on a crack of length `ℓ`: `√(ℓ² − x²)` and `acos(x/ℓ)`, both accurate near the tip.
#[inline(always)]
pub fn on_circle(math: Math, position: f64, tip_distance: f64) -> (f64, f64) {
    let half_sine = (0.5 * tip_distance / (position + tip_distance)).sqrt();
    ((tip_distance * (2.0 * position + tip_distance)).sqrt(), 2.0 * math.asin(half_sine))
}

/// Tension is positive.
pub struct Stresses {
    pub along: f64,
    pub across: f64,
    pub shear: f64,
}

/// The length of the line at `x` from the inlet: `constant + slope · x`.
#[derive(Clone, Copy, Default)]
pub struct Rim {
    pub constant: f64,
    pub slope: f64,
}

impl Rim {
    #[inline(always)]
    pub fn at(self, position: f64) -> f64 {
        self.constant + self.slope * position
    }

    /// The same, by the distance inwards from `position`.
    pub fn inwards_from(self, position: f64) -> Self {
        Self { constant: self.at(position), slope: -self.slope }
    }

    /// The area of each cell, from its `size` and the positions of the `edges`.
    #[inline(always)]
    pub fn areas(self, edges: &[f64], size: &[f64], out: &mut [f64]) {
        for ((out, size), (near, far)) in
            out.iter_mut().zip(size).zip(edges.iter().zip(&edges[1..]))
        {
            *out = size * self.at(0.5 * (near + far));
        }
    }
}
