//! What the inner end of the rock does to a map. Each takes a variable `u` to a share `y/b` of the way there.

use super::Sloped;
use crate::numerics::elementary::Math;

pub trait InnerEnd: Copy {
    /// The largest `u`.
    fn end(self) -> f64;
    /// `y/b`, which starts as `u`.
    fn stretch(self, u: f64) -> Sloped;
    /// `1 − y/b`, formed without subtraction from 1 where that would lose it.
    fn remainder(self, u: f64) -> f64;
    /// The term of the map that crowds cells towards the end.
    fn crowding(self, math: Math, u: f64) -> Sloped;
}

/// An inlet at which the opening is smooth.
#[derive(Clone, Copy)]
pub struct Plain;

impl InnerEnd for Plain {
    fn end(self) -> f64 {
        1.0
    }

    #[inline(always)]
    fn stretch(self, u: f64) -> Sloped {
        Sloped { value: u, slope: u }
    }

    #[inline(always)]
    fn remainder(self, u: f64) -> f64 {
        1.0 - u
    }

    #[inline(always)]
    fn crowding(self, _: Math, _: f64) -> Sloped {
        Sloped { value: 0.0, slope: 0.0 }
    }
}

/// A cusp at a point source: with `x = b (1 − v)²` and `u = 2v`, the term is `2 weight · v`.
#[derive(Clone, Copy)]
pub struct Source {
    weight: f64,
}

impl Source {
    /// The weight grows with the `decades` that the map spans, so that the inlet keeps its cells.
    pub fn new(decades: f64) -> Self {
        Self { weight: 3.0 + 0.5 * decades }
    }
}

impl InnerEnd for Source {
    fn end(self) -> f64 {
        2.0
    }

    #[inline(always)]
    fn stretch(self, u: f64) -> Sloped {
        // It is held beyond the end, so that the map goes on rising for Newton's method.
        let u = u.min(2.0);
        Sloped { value: u * (1.0 - 0.25 * u), slope: u * (1.0 - 0.5 * u) }
    }

    #[inline(always)]
    fn remainder(self, u: f64) -> f64 {
        (1.0 - 0.5 * u) * (1.0 - 0.5 * u)
    }

    #[inline(always)]
    fn crowding(self, _: Math, u: f64) -> Sloped {
        Sloped { value: self.weight * u, slope: self.weight * u }
    }
}

/// The mouth of a notch, which may be far smaller than the fracture. The term is
/// `2 ln(ℓ_f/x) + weight · (a₀/x − a₀/ℓ_f)`, and `x = ℓ_f / (1 + u b/ℓ_f)`.
#[derive(Clone, Copy)]
pub struct Mouth {
    /// `a₀/ℓ_f`.
    notch_share: f64,
    /// `b/ℓ_f`.
    wetted_share: f64,
    weight: f64,
}

impl Mouth {
    /// Walls that close from the tip inwards come to rest just short of the mouth, at the edge of a cell.
    /// The size of that cell then sets the error in the notch's opening. An inlet that disturbs the stress does so over
    /// its own size, however long the fracture is. Both need a mesh that `is_graded` towards the mouth.
    pub fn new(notch: f64, wetted: f64, is_graded: bool) -> Self {
        Self {
            notch_share: notch / (notch + wetted),
            wetted_share: wetted / (notch + wetted),
            weight: if is_graded { 6.0 } else { 0.0 },
        }
    }
}

impl InnerEnd for Mouth {
    fn end(self) -> f64 {
        1.0 / self.notch_share
    }

    #[inline(always)]
    fn stretch(self, u: f64) -> Sloped {
        let inverse = 1.0 / (1.0 + u * self.wetted_share);
        Sloped { value: u * inverse, slope: u * inverse * inverse }
    }

    #[inline(always)]
    fn remainder(self, u: f64) -> f64 {
        (1.0 - u * self.notch_share) / (1.0 + u * self.wetted_share)
    }

    #[inline(always)]
    fn crowding(self, math: Math, u: f64) -> Sloped {
        let grown = 1.0 + u * self.wetted_share;
        let near = self.weight * self.notch_share * self.wetted_share * u;
        Sloped {
            value: 2.0 * math.ln(grown) + near,
            slope: 2.0 * (u * self.wetted_share) / grown + near,
        }
    }
}
