//! Physical inputs, dimensionless groups and the C, O, M and K scalings of a plane-strain or
//! radial hydraulic fracture with a cohesive zone (Liu & Lecampion).
//!
//! ```
//! use scalings::Injection;
//!
//! // E′ = 30 GPa, K_Ic = 1.16 MPa√m, μ = 5 cP, Q = 1e-5 m²/s, σo = 30 MPa.
//! let micro_hf = Injection::new(30e9, 1.162e6, 5e-3, 1e-5, 30e6);
//! assert!((micro_hf.km() - 1.85).abs() < 0.01);
//! assert!((micro_hf.cohesive_scales(3e6).time - 2.0).abs() < 1e-9);
//! ```

mod geometry;
mod physical;
mod regimes;
pub mod units;

pub use geometry::Geometry;
pub use physical::{CohesiveScales, Injection, plane_strain_modulus, toughness_from_energy};
pub use regimes::{Groups, Measure, Numbers, REDUCED_TOUGHNESS, Scales, Scaling};
