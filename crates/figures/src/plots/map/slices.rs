//! Saying which slice a panel is, and which named cases belong on it.

use super::sheets::{Atlas, Subject};
use crate::chart::{Axis, Colour, Mark, Text};
use crate::plots::parameters::{self, Parameter};
use crate::plots::study::Study;
use std::collections::HashSet;

/// Up to this many labelled cases are marked on a map of others.
pub const MAX_NAMED: usize = 40;

/// What some slices have in common, and what tells each from the others.
pub struct Titles {
    pub common: Text,
    pub each: Vec<Text>,
}

impl Titles {
    /// Of slices with these rows of the summary. They are told apart by the columns `keys`, and always
    /// have their geometry, their walls and the diagram's groups named.
    pub fn new(study: &Study, slices: &[&[usize]], keys: &[String]) -> Self {
        let summary = study.summary;
        let rows = slices.concat();
        let is_lefm = rows.iter().any(|&row| summary.text("tip", row) == "lefm");
        let is_physical = rows.iter().all(|&row| parameters::is_physical(summary, row));
        let mut columns = vec!["geometry"];
        columns.extend(is_lefm.then_some("tip"));
        columns.extend(["km", "stress_ratio"].into_iter().filter(|_| !is_physical));
        columns.push("alpha_e");
        let further: Vec<&str> =
            keys.iter().map(String::as_str).filter(|key| !columns.contains(key)).collect();
        let all = columns.into_iter().chain(further).map(|column| Parameter::new(summary, column));
        let is_fixed = |key: &Parameter| slices.iter().all(|rows| !key.varies(summary, rows));
        let (telling, common): (Vec<Parameter>, Vec<Parameter>) =
            all.filter(is_fixed).partition(|key| key.varies(summary, &rows));
        let describe = |rows: &[usize], keys: &[Parameter]| {
            let text = |key: &Parameter| match &*key.column {
                "label" => Text::plain(summary.text("label", rows[0])),
                _ => Text::math(&key.describe(summary, rows[0])),
            };
            Text::joined(keys.iter().filter(|_| !rows.is_empty()).map(text), ", ")
        };
        Self {
            common: describe(&rows, &common),
            each: slices.iter().map(|rows| describe(rows, &telling)).collect(),
        }
    }

    pub fn of_atlas(study: &Study, atlas: &Atlas) -> Self {
        Self::new(
            study,
            &Vec::from_iter(atlas.sheets.iter().map(|sheet| &*sheet.rows)),
            &atlas.keys,
        )
    }

    /// With the subject's time if it has one, and any `notes`.
    pub fn heading(&self, subject: &Subject, notes: impl IntoIterator<Item = String>) -> Text {
        let time = if let [time] = &subject.times[..] { Text::math(time) } else { Text::default() };
        let notes = notes.into_iter().map(|note| Text::math(&note));
        Text::joined([self.common.clone(), time].into_iter().chain(notes), "; ").capitalised()
    }
}

impl Atlas {
    /// What it lacks, if anything.
    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        let notes = [
            (self.sheets.len() < self.chosen)
                .then(|| format!("{} of {} slices", self.sheets.len(), self.chosen)),
            (!self.is_complete).then(|| "not fully resolved".into()),
        ];
        notes.into_iter().flatten()
    }
}

/// The labelled cases that are not among `drawn`, if they are few.
pub fn named_cases(study: &Study, drawn: &[usize]) -> Vec<usize> {
    let drawn: HashSet<usize> = drawn.iter().copied().collect();
    let is_named =
        |row: &usize| !study.summary.text("label", *row).is_empty() && !drawn.contains(row);
    let named: Vec<usize> = study.own_rows().filter(is_named).collect();
    if named.len() <= MAX_NAMED { named } else { Vec::new() }
}

/// A tag for each of the `named` cases that lies on a panel of the cases `slice`. It must agree with those
/// in every key that they have one value of, but for how long it runs.
pub fn tags(
    study: &Study,
    named: &[usize],
    slice: &[usize],
    axes: [&Axis; 2],
    colour: &dyn Fn(usize) -> Colour,
) -> Vec<Mark> {
    let summary = study.summary;
    let is_fixed = |key: &&Parameter| key.column != "duration_s" && !key.varies(summary, slice);
    let fixed: Vec<&Parameter> = study.keys.iter().filter(is_fixed).collect();
    let belongs = |row: usize, other: usize| {
        fixed.iter().all(|key| {
            !key.has_value(summary, row)
                || !key.has_value(summary, other)
                || key.agrees(summary, row, other)
        })
    };
    let mut seen = HashSet::new();
    let mut tags = Vec::new();
    for &row in named.iter().filter(|&&row| slice.first().is_some_and(|&other| belongs(row, other)))
    {
        let place = [0, 1].map(|axis| study.axes[axis].value(summary, row));
        let label = summary.text("label", row);
        // In single precision, a derived value loses its round-off.
        let is_new = seen.insert((label, place.map(|value| (value as f32).to_bits())));
        if is_new && axes[0].contains(place[0]) && axes[1].contains(place[1]) {
            tags.push(Mark::Tag(place.into(), colour(row), Text::plain(label)));
        }
    }
    tags
}
