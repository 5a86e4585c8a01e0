//! The toughness that a solved fracture's tip acts like, in words.

use super::row::Row;
use crate::case::Case;
use input::words::number;
use solver_core::{Settings, Solution, Stage, State, lhfm_with_toughness};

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
    let tip = match &row.tip {
        Ok(tip) => tip,
        Err(error) => return Some(format!("Its steady tip could not be solved: {error}.\n")),
    };
    let Some(ratio) = tip.toughness.ratio() else {
        return Some(format!("For a steady tip at this speed and length, {}.\n", row.lack()?));
    };
    let in_si = case.physical.as_ref().map_or(String::new(), |physical| {
        format!("{} MPa√m, or ", number(1e-6 * ratio * physical.toughness()))
    });
    Some(format!(
        "At this speed and length, the tip acts like an LEFM tip with a toughness of {in_si}{} K_Ic.\n{}\n",
        number(ratio),
        comparison(case, last, ratio)
    ))
}

/// How near LHFM comes to the fracture's `last` state with that toughness. A tip can be well described
/// while the rest is not, so this is solved for.
fn comparison(case: &Case, last: &State, ratio: f64) -> String {
    let Ok(Some(lhfm)) = lhfm_with_toughness(&case.physics, &case.schedule(vec![last.time]), ratio)
    else {
        return "That describes the tip alone: LHFM with it could not be followed to this time."
            .into();
    };
    let gaps = [
        ("length", Some(lhfm.length / last.length)),
        ("opening", Some(lhfm.inlet_width / last.inlet_width)),
        ("net pressure", lhfm.inlet_net_pressure.map(|own| own / last.inlet_net_pressure)),
    ];
    let in_words = |(name, ratio): (&str, Option<f64>)| {
        let percent = (1e3 * (ratio.filter(|ratio| ratio.is_finite())? - 1.0)).round() / 10.0 + 0.0;
        Some(format!("{percent:+.1}% in {name}"))
    };
    let gaps: Vec<String> = gaps.into_iter().filter_map(in_words).collect();
    format!("LHFM with that toughness differs from this fracture by {}.", gaps.join(", "))
}
