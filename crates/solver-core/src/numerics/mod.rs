//! Numerical tools that know nothing of fractures.

pub mod dense;
pub mod elementary;
pub mod elliptic;
pub mod gauss_jordan;
pub mod lagrange;
pub mod monotone;
pub mod orthogonal;
pub mod preconditioner;
pub mod search;
pub mod simd;
