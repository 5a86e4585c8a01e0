//! The toughness that a solved fracture's tip acts like, in words.

use super::row::Row;
use crate::case::Case;
use input::words::number;
use solver_core::{Settings, Solution, Stage, SteadyTip};

/// At the final speed and length. `None` unless the fracture is then in stage III.
pub fn at_the_end(case: &Case, solution: &Solution) -> Option<String> {
    let last = &solution.last;
    if last.stage != Some(Stage::SmallScale) {
        return None;
    }
    let Some(speed) = solution.final_speed() else {
        return Some("The tip is not moving steadily, so it has no apparent toughness.\n".into());
    };
    let row = Row::solve(case, speed, last.length, Settings::default().tolerance);
    let verdict = match (&row.tip, row.message()) {
        (Err(error), _) => format!("the steady tip could not be solved: {error}."),
        (Ok(_), Some(reason)) => format!("the tip gives no toughness to use ({reason})."),
        (Ok(tip), None) => acts_like(case, tip)?,
    };
    Some(format!("At this speed and length, {verdict}\n"))
}

fn acts_like(case: &Case, tip: &SteadyTip) -> Option<String> {
    let ratio = tip.toughness.ratio()?;
    let in_si = case.physical.as_ref().map_or(String::new(), |physical| {
        format!("{} MPa√m, or ", number(1e-6 * ratio * physical.toughness()))
    });
    let caveat = if is_as_verified(case, tip) {
        ""
    } else {
        "\nThat describes the tip alone: LHFM with it may still miss this fracture by more than 1%."
    };
    Some(format!(
        "the tip acts like an LEFM tip with a toughness of {in_si}{} K_Ic.{caveat}",
        number(ratio)
    ))
}

/// Whether the fracture is of the kind that `cargo xtask verify` finds LHFM to give within 1%.
fn is_as_verified(case: &Case, tip: &SteadyTip) -> bool {
    let physics = &case.physics;
    let is_plain =
        physics.initial_length().is_none() && !case.has_faces() && case.changes().next().is_none();
    let is_small = tip.lag.max(tip.cohesive_length) < 1e-3 * tip.distance;
    is_plain && is_small && (physics.is_smooth() || physics.alpha_e >= 1.0)
}
