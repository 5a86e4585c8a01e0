//! The well, which lies between the pump and the inlet.

use crate::Case;

#[derive(Clone, Copy)]
pub struct Well {
    /// `U`, the volume that pump, lines and well store per pressure.
    pub compliance: f64,
}

impl Well {
    pub fn new(case: &Case) -> Self {
        Self { compliance: case.compliance_ratio }
    }
}
