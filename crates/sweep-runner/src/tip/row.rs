//! One steady tip of a case, and what a user should know about it.

use crate::case::Case;
use solver_core::{ApparentToughness, SolveError, SteadyTip};

/// LEFM needs the cohesive zone and the lag to be within this share of the distance, as stage III does.
const SMALL_SCALE: f64 = 0.05;
/// Above this friction factor at the distance, LHFM is typically several percent off.
const STILL_ROUGH: f64 = 1.1;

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

    /// Why it failed or has no toughness, and why LHFM may not do with the one that it has.
    pub fn message(&self) -> Option<String> {
        let tip = match &self.tip {
            Ok(tip) => tip,
            Err(error) => return Some(error.to_string()),
        };
        let parts: Vec<&str> = self.lack().into_iter().chain(caution(tip)).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    /// Why a tip that was solved has no toughness.
    pub fn lack(&self) -> Option<&'static str> {
        match self.tip.as_ref().ok()?.toughness {
            ApparentToughness::Ratio(_) => None,
            ApparentToughness::TooNarrow => Some("no toughness fits: even K = 0 opens more"),
            ApparentToughness::Unresolved => {
                Some("the opening depends too little on toughness to give one")
            }
        }
    }
}

/// Why LHFM may not do with the toughness of `tip`.
pub fn caution(tip: &SteadyTip) -> Option<&'static str> {
    let is_large = |size: f64| size > SMALL_SCALE * tip.distance;
    if is_large(tip.lag) {
        Some("too near for LEFM: the lag is over 5% of the distance")
    } else if is_large(tip.cohesive_length) {
        Some("too near for LEFM: the cohesive zone is over 5% of the distance")
    } else if tip.friction_factor > STILL_ROUGH {
        Some("the walls are still rough at this distance, which LHFM leaves out")
    } else {
        None
    }
}
