//! The length beyond which the model no longer describes the fracture, and the run ends.

use super::faces::REACH;
use crate::{Case, Stop};

#[derive(Clone, Copy)]
pub struct Limit {
    /// The half-length or radius.
    pub length: f64,
    pub stop: Stop,
}

impl Limit {
    /// The nearer of a sample's face and a plane fracture's height. `None` if it has neither.
    pub fn of(case: &Case) -> Option<Self> {
        let face = case
            .sample_size_ratio
            .map(|size| Self { length: REACH * (0.5 * size), stop: Stop::Sample });
        // Once a fracture is longer than it is high, its top and bottom hold it shut, which plane
        // strain leaves out.
        let height =
            case.height_ratio.map(|height| Self { length: 0.5 * height, stop: Stop::Height });
        face.into_iter().chain(height).min_by(|a, b| a.length.total_cmp(&b.length))
    }
}
