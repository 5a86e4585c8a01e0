//! Which cases are drawn as curves, in which panels and in which style. However large the
//! sweep, a panel gets a handful of colours.

use super::parameters::{self, Group, Parameter};
use super::spread;
use super::study::Study;
use crate::chart::colour::{BLACK, MANY, SERIES, palette};
use crate::chart::{Dash, Figure, Mark, Panel, Stroke, Swatch, Text};
use crate::table::Table;
use std::collections::HashSet;

const MAX_PANELS: usize = 6;

pub struct DrawnCase {
    /// In the summary.
    pub row: usize,
    pub stroke: Stroke,
}

pub struct Selection {
    pub panels: Vec<(Text, Vec<DrawnCase>)>,
    legend: Vec<(Swatch, Text)>,
    heading: Text,
    /// How many of the study's own cases were solved, and are not drawn.
    pub left_out: usize,
}

impl Selection {
    /// With `is_one_panel`, no key is held at one value, and there are more colours.
    pub fn new(study: &Study, is_one_panel: bool) -> Self {
        let summary = study.summary;
        let mut rows: Vec<usize> = study.own_rows().filter(|&row| study.is_solved(row)).collect();
        let solved = rows.len();
        // Among many cases, those with a name are the ones to follow.
        let is_named = |&row: &usize| !summary.text("label", row).is_empty();
        if rows.len() > MAX_PANELS * SERIES.len() && rows.iter().any(is_named) {
            rows.retain(is_named);
        }
        let held = if is_one_panel { Vec::new() } else { hold_other_keys(study, &mut rows) };
        // With one kind of rough wall, the dashes tell the walls apart.
        let exponents = summary.distinct("alpha_e", &rows);
        let by_dash: Vec<Parameter> = matches!(exponents[..], [0.0, _])
            .then(|| Parameter::new(summary, "alpha_e"))
            .into_iter()
            .collect();
        let dash = |row: usize| {
            if exponents.len() > 1 && summary.number("alpha_e", row) == 0.0 {
                Dash::Dashed
            } else {
                Dash::Solid
            }
        };

        let panels = if is_one_panel {
            parameters::group(summary, &rows, &[])
        } else {
            panels(study, &rows, &by_dash)
        };
        let within = |key: &&Parameter| {
            panels.iter().any(|panel| study.varying(&panel.rows, &by_dash).contains(key))
        };
        let shown: Vec<usize> = panels.iter().flat_map(|panel| panel.rows.clone()).collect();
        let series = parameters::group(
            summary,
            &shown,
            &study.keys.iter().filter(within).cloned().collect::<Vec<_>>(),
        );
        let most = if is_one_panel { MANY.len() } else { SERIES.len() };
        let series = spread(&series, if series.len() > most && !is_one_panel { 5 } else { most });
        let colours = || palette(series.len()).iter().copied();
        let curves = |panel: &Group| {
            let coloured = series
                .iter()
                .zip(colours())
                .flat_map(|(group, colour)| group.rows.iter().map(move |&row| (row, colour)));
            coloured
                .filter(|(row, _)| panel.rows.contains(row))
                .map(|(row, colour)| DrawnCase { row, stroke: Stroke(colour, dash(row)) })
                .collect::<Vec<_>>()
        };
        let panels: Vec<_> = panels
            .iter()
            .map(|panel| (panel.title.clone(), curves(panel)))
            .filter(|panel| !panel.1.is_empty())
            .collect();

        let name = |group: &Group| {
            let label = summary.text("label", group.rows[0]);
            let is_its_own = !label.is_empty()
                && rows.iter().filter(|&&row| summary.text("label", row) == label).eq(&group.rows);
            if is_its_own && series.len() > 1 { Text::plain(label) } else { group.title.clone() }
        };
        let entry = |(group, colour): (&Group, _)| {
            (
                Swatch::Line(Stroke(
                    colour,
                    if by_dash.is_empty() { dash(group.rows[0]) } else { Dash::Solid },
                )),
                name(group),
            )
        };
        let mut legend: Vec<_> =
            series.iter().zip(colours()).map(entry).filter(|entry| !entry.1.is_empty()).collect();
        if let [0.0, exponent] = exponents[..] {
            let walls = [
                (Dash::Solid, by_dash[0].describe_value(exponent)),
                (Dash::Dashed, "smooth".into()),
            ];
            legend.extend(
                walls.map(|(dash, name)| (Swatch::Line(Stroke(BLACK, dash)), Text::math(&name))),
            );
        }
        let drawn: usize = panels.iter().map(|panel| panel.1.len()).sum();
        Self {
            panels,
            legend,
            heading: heading(study, &rows, held, drawn),
            left_out: solved - drawn,
        }
    }

    pub fn ids<'a>(&self, summary: &'a Table) -> HashSet<&'a str> {
        self.panels
            .iter()
            .flat_map(|panel| &panel.1)
            .map(|curve| summary.text("case_id", curve.row))
            .collect()
    }

    /// A figure of those `panels` that have a curve. `keys` explain its marks.
    pub fn figure(&self, mut panels: Vec<Panel>, keys: Vec<(Swatch, Text)>) -> Option<Figure> {
        panels.retain(|panel| {
            panel
                .marks
                .iter()
                .any(|mark| matches!(mark, Mark::Line(points, _) if !points.is_empty()))
        });
        let legend = self.legend.iter().cloned().chain(keys).collect();
        (!panels.is_empty()).then(|| Figure {
            heading: self.heading.clone(),
            panels,
            legend,
            ..Figure::default()
        })
    }
}

/// Curves are compared between panels, by colour and by dashes: one key each. Any further keys of a grid are
/// held at a middle value, and returned.
fn hold_other_keys(study: &Study, rows: &mut Vec<usize>) -> Vec<Parameter> {
    let (summary, mut held) = (study.summary, Vec::new());
    let labels = parameters::group(summary, rows, &[Parameter::new(summary, "label")]);
    let is_dashed = matches!(summary.distinct("alpha_e", rows)[..], [0.0, _]);
    let mut keys =
        study.varying(rows, &Vec::from_iter(is_dashed.then(|| Parameter::new(summary, "alpha_e"))));
    keys.sort_by_key(|key| !study.axes.contains(key));
    while labels.len() == 1
        && keys.len() > 2
        && let Some(key) = keys.pop()
    {
        let mut groups = parameters::group(summary, rows, std::slice::from_ref(&key));
        let middle = groups.swap_remove(groups.len() / 2).rows;
        // In a sample or a list, no two cases may share a value.
        if study.varying(&middle, &[]).iter().any(|other| keys[..2].contains(other)) {
            *rows = middle;
            held.push(key);
        }
    }
    held
}

/// A panel for each label that several cases share, or else for each value of the first key. A few cases with
/// a label each are there to be compared, and share one.
fn panels(study: &Study, rows: &[usize], by_dash: &[Parameter]) -> Vec<Group> {
    let summary = study.summary;
    let mut labelled = parameters::group(summary, rows, &[Parameter::new(summary, "label")]);
    let are_named = rows.iter().all(|&row| !summary.text("label", row).is_empty());
    if are_named
        && (2..=MAX_PANELS).contains(&labelled.len())
        && rows.len() >= 2 * (1 + by_dash.len()) * labelled.len()
    {
        labelled
            .iter_mut()
            .for_each(|group| group.title = Text::plain(summary.text("label", group.rows[0])));
        return labelled;
    }
    let keys = study.varying(rows, by_dash);
    let by_first = parameters::group(summary, rows, &keys[..usize::from(keys.len() > 1)]);
    let are_few_and_named = are_named && labelled.len() == rows.len() && rows.len() <= SERIES.len();
    if are_few_and_named || rows.len() < 2 * by_first.len() {
        return parameters::group(summary, rows, &[]);
    }
    spread(&by_first, if by_first.len() > MAX_PANELS { 5 } else { MAX_PANELS })
}

/// What all the curves share, and how many cases are left out.
fn heading(study: &Study, rows: &[usize], held: Vec<Parameter>, drawn: usize) -> Text {
    let summary = study.summary;
    let columns = [
        ("geometry", true),
        ("km", !study.is_physical),
        ("stress_ratio", !study.is_physical),
        ("alpha_e", true),
    ];
    let mut fixed: Vec<Parameter> = columns
        .iter()
        .filter(|column| column.1)
        .map(|column| Parameter::new(summary, column.0))
        .collect();
    let varying = parameters::varying(summary, rows, &fixed, &[]);
    fixed.retain(|parameter| !varying.contains(parameter));
    fixed.retain(|parameter| !held.contains(parameter));
    // What a condition has narrowed to one value is not plain from the legend.
    let all: Vec<usize> = (0..summary.rows).collect();
    let narrowed = parameters::keys(summary, &all, study.is_physical).into_iter();
    let narrowed: Vec<Parameter> =
        narrowed.filter(|key| !study.keys.contains(key) && !fixed.contains(key)).collect();
    fixed.extend(narrowed.into_iter().chain(held));
    let own = study.own_rows().count();
    let notes = [
        rows.first().map(|&row| parameters::describe(summary, row, &fixed)),
        (drawn < own).then(|| format!("{drawn} of {own} cases")),
    ];
    Text::joined(notes.iter().flatten().map(|note| Text::math(note)), "; ").capitalised()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curves_of_a_panel_differ_in_one_key() {
        let mut summary = Table::default();
        summary.rows = 81;
        for (column, stride) in [("km", 1), ("stress_ratio", 3), ("alpha_e", 9), ("alpha_c", 27)] {
            summary
                .numbers
                .insert(column.into(), (0..81).map(|k| f64::from(1 + k / stride % 3)).collect());
        }
        summary.texts.insert("status".into(), vec!["ok".into(); 81]);
        let study = Study::new(&summary, &Default::default()).unwrap();
        let panels = Selection::new(&study, false).panels;
        let rows = |panel: &(Text, Vec<DrawnCase>)| {
            panel.1.iter().map(|curve| curve.row).collect::<Vec<_>>()
        };
        assert!(
            panels.len() == 3
                && panels.iter().all(|panel| study.varying(&rows(panel), &[]).len() == 1)
        );
    }

    #[test]
    fn cases_that_share_a_km_are_all_drawn() {
        let mut summary = Table::default();
        summary.rows = 4;
        for (column, values) in [
            ("km", [1.0, 0.3, 0.3, 0.1]),
            ("plane_strain_modulus_pa", [1e9; 4]),
            ("viscosity_pa_s", [1.0, 1.0, 100.0, 100.0]),
            ("injection_rate_m2_s", [1.0, 100.0, 1.0, 100.0]),
        ] {
            summary.numbers.insert(column.into(), values.into());
        }
        summary.texts.insert("status".into(), vec!["ok".into(); 4]);
        let selection = Selection::new(&Study::new(&summary, &Default::default()).unwrap(), false);
        assert_eq!(selection.panels.iter().map(|panel| panel.1.len()).collect::<Vec<_>>(), [2, 2]);
    }
}
