//! One steady tip of a case, and what a user should know about it.

use crate::case::Case;
use solver_core::{ApparentToughness, SolveError, SteadyTip};

/// LEFM needs the cohesive zone and the lag to be within this share of the distance, as stage III does.
const SMALL_SCALE: f64 = 0.05;

/// In the cohesive scaling.
pub struct Row {
    pub speed: f64,
    pub distance: f64,
    pub tip: Result<SteadyTip, SolveError>,
}

impl Row {
    pub fn solve(case: &Case, speed: f64, distance: f64, tolerance: f64) -> Self {
        let tip = solver_core::steady_tip(&case.physics, speed, distance, tolerance);
        Self { speed, distance, tip }
    }

    /// Why it has no toughness, or one that should not be carried into a simulator.
    pub fn message(&self) -> Option<String> {
        let tip = match &self.tip {
            Ok(tip) => tip,
            Err(error) => return Some(error.to_string()),
        };
        let is_large = |size: f64| size > SMALL_SCALE * tip.distance;
        let words = match tip.toughness {
            ApparentToughness::TooNarrow => "no toughness describes it: even K = 0 opens more",
            ApparentToughness::Unresolved => {
                "the opening depends too little on toughness to give one"
            }
            _ if is_large(tip.lag) => "too near for LEFM: the lag is over 5% of the distance",
            _ if is_large(tip.cohesive_length) => {
                "too near for LEFM: the cohesive zone is over 5% of the distance"
            }
            _ => return None,
        };
        Some(words.into())
    }
}
