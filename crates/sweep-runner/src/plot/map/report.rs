//! What the user is told about a map.

use super::super::grids::Grids;
use super::super::quantity::Quantity;
use super::request::MapRequest;
use crate::lookup::Lookup;
use crate::refine;
use crate::trace::Tracer;
use figures::Label;
use figures::plots::Study;
use input::words::{count, number};
use std::collections::HashSet;

/// Of the slices and the cases that a map of `drawn` slices leaves out.
pub fn of_slices(study: &Study, grids: &Grids, drawn: usize) -> Vec<String> {
    let mut notes = Vec::new();
    if drawn < grids.chosen.len() {
        let all = grids.chosen.len();
        notes.push(format!(
            "warning: only {drawn} of {all} slices fit: choose among them with --where"
        ));
    }
    let in_grids: HashSet<&usize> = grids.rows.iter().collect();
    let is_unnamed = |row: &usize| study.summary.text("label", *row).is_empty();
    let others = study.own_rows().filter(is_unnamed).filter(|row| !in_grids.contains(row));
    if let others @ 1.. = others.count() {
        notes.push(format!(
            "warning: not drawn: {} outside the grid, with no label",
            count(others, "case")
        ));
    }
    notes
}

/// Of `quantity`, which has this `label`, and one of the `tracers` for each slice.
pub fn of_tracers(
    request: &MapRequest,
    quantity: &Quantity,
    label: &Label,
    tracers: &[&Tracer],
    lookup: &Lookup,
) -> Vec<String> {
    let mut name = format!("`{}`", request.column);
    name.extend(quantity.time().map(|time| format!(" at {time}")));
    name.extend(quantity.twin.map(|_| " over its twin"));
    let is_complete = tracers.iter().all(|tracer| tracer.is_complete());
    let lacking = |cause: String| format!("warning: {name} is not fully resolved, since {cause}");
    if !request.is_asked() {
        // That nothing may be solved is said once, for all the maps.
        let takes_long = !is_complete && lookup.why_unsolved().is_none();
        let cause = || format!("that would take long: --map {} does it", request.column);
        return Vec::from_iter(takes_long.then(cause).map(lacking));
    }
    let mut notes = if is_complete {
        refine::of_tracers(&name, tracers)
    } else {
        let is_rough = || "it changes too often: try a narrower --x-range or --y-range".into();
        vec![lacking(lookup.why_unsolved().unwrap_or_else(is_rough))]
    };
    let show = |value: f64| match label.neutral {
        Some(neutral) => format!("{} ({:+.1}%)", number(value), 100.0 * (value - neutral)),
        None if label.unit == "1" => number(value),
        None => format!("{} {}", number(value), label.unit),
    };
    if !request.levels.is_empty() {
        notes.extend(refine::of_levels(&name, tracers, &show));
    }
    notes
}
