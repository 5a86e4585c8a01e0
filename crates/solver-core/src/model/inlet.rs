//! Where the fluid enters: a point, a notch, or the flaw of an open hole.
//!
//! A notch and a flaw are alike. Each is a crack out to `a₀` that has no traction, no resistance to flow and no
//! leak-off, and so holds the well's pressure. A [`Hole`] adds its own loads to that.

use super::faces::Faces;
use super::hole::{Hole, wall_openings};
use super::pressed::PressedCrack;
use super::shape::Shape;
use crate::Case;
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
    pub fn wall(&self) -> f64 {
        if let Self::Hole(hole) = self { hole.radius } else { 0.0 }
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
        self.wall() + self.depth()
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
    pub fn inelastic_volume(&self, growth: f64) -> Option<f64> {
        match self {
            Self::Point => None,
            Self::Notch { size, pressed, .. } => Some(pressed.volume * growth / size),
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
}
