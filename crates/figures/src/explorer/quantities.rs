//! The columns that the explorer can show, each with its words and its group.

use super::plain;
use crate::{Label, Labels};
use arrow_schema::Field;
use serde_json::{Value, json};

const SHAPE: &str = "Size and pressure";
const LHFM: &str = "Against LHFM";
const TIP: &str = "The tip";
const EVENTS: &str = "Times and events";
const ENERGY: &str = "Energy and flow";
const SCALES: &str = "Other scalings";
const END: &str = "At the end of the run";
const ACCURACY: &str = "Accuracy and work";
/// In the order in which the page shows them.
const GROUPS: [&str; 8] = [SHAPE, LHFM, TIP, EVENTS, ENERGY, SCALES, END, ACCURACY];

/// A column is in the first group that has a part of its name, and otherwise in [`SHAPE`].
const PARTS: [(&str, &[&str]); 7] = [
    (
        ACCURACY,
        &["error", "residual", "steps", "iterations", "factorisations", "cells", "t_failure"],
    ),
    (END, &["^final_"]),
    (
        SCALES,
        &[
            "_over_lm",
            "_over_wm",
            "_over_pm",
            "_tom",
            "l_coh",
            "t_cm",
            "t_om",
            "t_mk",
            "toughness_number",
        ],
    ),
    (LHFM, &["lhfm", "departure"]),
    (EVENTS, &["^t_", "nucleation", "breakdown", "initiation", "start_pressure", "pressurisation"]),
    (ENERGY, &["power", "dissipation", "energy", "efficiency", "_rate"]),
    (TIP, &["lag", "cohesive", "tip_", "fluid_", "stage"]),
];

/// Of the summary's and the history's numeric fields, but for those that say which case or row it is.
pub fn quantities(
    summary: &[Field],
    history: &[Field],
    labels: &Labels,
    is_key: &dyn Fn(&str) -> bool,
) -> Value {
    let timed = history.iter().map(|field| (field, true));
    let mut all: Vec<(&Field, bool)> =
        timed.chain(summary.iter().map(|field| (field, false))).collect();
    all.retain(|(field, _)| {
        !is_key(field.name()) && !["time", "time_s", "refinement_depth"].contains(&&**field.name())
    });
    all.sort_by_key(|(field, _)| GROUPS.iter().position(|&own| own == group(field.name())));
    let quantity = |(field, is_timed): (&Field, bool)| {
        let column = field.name();
        let note = |name: &str| field.metadata().get(name).cloned().unwrap_or_default();
        let label =
            labels.get(column).cloned().unwrap_or_else(|| Label::from_name(column, &note("unit")));
        json!({
            "id": quantity_id(column, is_timed),
            "column": column,
            "isTimed": is_timed,
            "words": plain(&label.words),
            "unit": if ["1", "none"].contains(&&*label.unit) { "" } else { &label.unit },
            "neutral": label.neutral,
            "group": group(column),
            "description": note("description"),
        })
    };
    all.into_iter().map(quantity).collect()
}

/// The two tables can have columns of the same name.
pub fn quantity_id(column: &str, is_timed: bool) -> String {
    if is_timed { column.into() } else { format!("summary.{column}") }
}

fn group(column: &str) -> &'static str {
    let name = format!("^{column}");
    let found = PARTS.iter().find(|(_, parts)| parts.iter().any(|part| name.contains(part)));
    found.map_or(SHAPE, |(group, _)| group)
}
