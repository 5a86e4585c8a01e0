//! Where the fluid enters: a point, a notch, or the flaw of an open hole.
//!
//! A notch and a flaw are alike. Each is a crack out to `a₀` that has no traction, no resistance to flow and no
//! leak-off, and so holds the well's pressure. A [`Hole`] adds its own loads to that, through the methods here:
//! no engine or diagnostic asks which inlet it has.

use super::faces::Faces;
use super::hole::{Hole, HoleTerm, wall_openings};
use super::pressed::PressedCrack;
use super::shape::Shape;
use crate::Case;
use crate::kernel::Term;
use crate::numerics::simd::vectorised;
use std::sync::Arc;

#[derive(Clone)]
pub enum Inlet {
    Point,
    Notch {
        size: f64,
        pressed: PressedCrack,
        /// How many times more it holds under a pressure than in an infinite medium.
        softening: f64,
    },
    Hole(Arc<Hole>),
}

impl Inlet {
    pub fn of(case: &Case, shape: &dyn Shape, faces: Option<&Faces>) -> Self {
        let Some(size) = case.notch_ratio else {
            return Hole::of(case, faces).map_or(Self::Point, |hole| Self::Hole(hole.into()));
        };
        let pressed = PressedCrack::new(case.geometry, shape, size, faces);
        Self::Notch {
            size,
            pressed,
            softening: pressed.volume / case.geometry.crack_compliance(size),
        }
    }

    /// A hole's flaw counts as one.
    pub fn has_notch(&self) -> bool {
        !matches!(self, Self::Point)
    }

    /// Where the crack begins: at the wall of a hole, or else at 0.
    pub fn origin(&self) -> f64 {
        if let Self::Hole(hole) = self { hole.radius } else { 0.0 }
    }

    /// Whether the crack begins at a free surface, and not at a centre of symmetry. The elastic kernel is singular
    /// there, and the geometry's weight functions do not hold.
    pub fn is_at_surface(&self) -> bool {
        matches!(self, Self::Hole(_))
    }

    /// What it adds to the elastic load of a mesh with this many `cells`.
    pub fn term(&self, cells: usize) -> Option<Box<dyn Term>> {
        let Self::Hole(hole) = self else { return None };
        Some(Box::new(HoleTerm::new(hole.radius, cells)))
    }

    /// Whether the [far stress](super::far_stress) differs from place to place around it.
    pub fn disturbs_stress(&self) -> bool {
        matches!(self, Self::Hole(_))
    }

    /// Sets `out` to the tension at each of `positions` from a unit pressure in it, unless that is zero.
    pub fn find_tensions(&self, positions: &[f64], out: &mut [f64]) {
        let Self::Hole(hole) = self else { return };
        vectorised!({
            for (out, &position) in out.iter_mut().zip(positions) {
                *out = hole.reach(position);
            }
        });
    }

    /// Sets `out` to the closing stress at time zero less the confinement, unless that is zero. The places are at
    /// `tip_distances` behind a tip that has advanced by `growth`.
    pub fn find_excess_stresses(&self, tip_distances: &[f64], growth: f64, out: &mut [f64]) {
        let Self::Hole(hole) = self else { return };
        for (beyond_flaw, distance) in out.iter_mut().zip(tip_distances) {
            *beyond_flaw = growth - distance;
        }
        hole.start_stresses(out);
    }

    /// The volume that it stores per pressure, apart from its crack.
    pub fn storage(&self) -> f64 {
        if let Self::Hole(hole) = self { hole.storage } else { 0.0 }
    }

    /// The length of the crack before it grows.
    pub fn depth(&self) -> f64 {
        match self {
            Self::Point => 0.0,
            Self::Notch { size, .. } => *size,
            Self::Hole(hole) => hole.depth,
        }
    }

    /// `a₀`, where the unbroken rock begins.
    pub fn mouth(&self) -> f64 {
        self.origin() + self.depth()
    }

    /// That crack under a pressure in the well. A point has none.
    pub fn pressed(&self) -> PressedCrack {
        match self {
            Self::Point => PressedCrack::default(),
            Self::Notch { pressed, .. } => *pressed,
            Self::Hole(hole) => hole.flaw,
        }
    }

    /// How far its true volume per pressure can be from that of [`Self::pressed`], after a slight `growth`.
    /// A notch holds no more than a crack with no traction would, whose volume goes as its size to the power
    /// `dimension + 1`.
    pub fn inelastic_volume(&self, growth: f64, dimension: i32) -> Option<f64> {
        match self {
            Self::Point => None,
            Self::Notch { size, pressed, .. } => {
                Some(pressed.volume * f64::from(dimension + 1) * growth / size)
            }
            Self::Hole(hole) => Some(hole.flaw.volume * (growth / hole.depth + Hole::FLAW_ERROR)),
        }
    }

    /// The well's pressure at time zero, if it is not `σ_o`.
    pub fn start_pressure(&self) -> Option<f64> {
        if let Self::Hole(hole) = self { Some(hole.start_pressure) } else { None }
    }

    /// How many times softer a sample's faces make it. A hole is small beside its sample.
    pub fn softening_by_faces(&self) -> f64 {
        if let Self::Notch { softening, .. } = self { *softening } else { 1.0 }
    }

    /// The weight function of the opening at the inlet. It sets `out` to the opening under a unit load from
    /// the inlet out to each of the edges, which run from the tip inwards. At a hole, that load is in the hole too.
    pub fn opening_weights(
        &self,
        shape: &dyn Shape,
        [positions, tip_distances]: [&[f64]; 2],
        out: &mut [f64],
    ) {
        match self {
            Self::Hole(hole) => wall_openings(hole.radius, tip_distances, out),
            _ => shape.centre_openings(positions, tip_distances, out),
        }
    }

    /// How far a mesh's innermost cell is to be trusted over those weights, from 0 to 1, after this much `growth`.
    /// Once the wings are far longer than a hole's flaw, the flaw's cells are finer than the table of weights.
    pub fn trust_in_mesh(&self, growth: f64) -> f64 {
        let Self::Hole(hole) = self else { return 0.0 };
        (growth / (hole.depth + growth)).powi(4)
    }
}
