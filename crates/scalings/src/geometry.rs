//! The shape of a fracture, and what follows from it under a uniform pressure.

use std::f64::consts::PI;

/// The shape of a fracture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Geometry {
    /// Two wings of half-length `ℓ`. Volumes and rates are per unit height.
    #[default]
    PlaneStrain,
    /// A penny of radius `ℓ`.
    Radial,
}

impl Geometry {
    /// `d`, such that a volume scales as `w ℓ^d`.
    pub fn dimension(self) -> i32 {
        match self {
            Self::PlaneStrain => 1,
            Self::Radial => 2,
        }
    }

    /// The uniform net pressure at which a crack of `size` has `K_I = toughness`.
    pub fn initiation_pressure(self, toughness: f64, size: f64) -> f64 {
        match self {
            Self::PlaneStrain => toughness / (PI * size).sqrt(),
            Self::Radial => 0.5 * toughness * (PI / size).sqrt(),
        }
    }

    /// `V E′ / p` for a crack of `size` under a uniform net pressure.
    pub fn crack_compliance(self, size: f64) -> f64 {
        match self {
            Self::PlaneStrain => 2.0 * PI * size * size,
            Self::Radial => 16.0 / 3.0 * size * size * size,
        }
    }
}
