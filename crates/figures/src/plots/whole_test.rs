//! A test whose rate changes: the pressure, with its held spans and closure, above the pump's rate.

use super::map::Titles;
use super::records::{drawn_from, ring};
use super::selection::{DrawnCase, Selection};
use super::study::Study;
use crate::chart::colour::{BLACK, SERIES};
use crate::chart::{Axis, Dash, Figure, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use crate::table::Table;
use std::collections::HashSet;

const MAX_CASES: usize = 3;
const MOVING: Stroke = Stroke(SERIES[0], Dash::Solid);
const HELD: Stroke = Stroke(SERIES[1], Dash::Solid);

pub fn figure(study: &Study, history: &Table, selection: &Selection) -> Option<(String, Figure)> {
    let summary = study.summary;
    let rows_of = |case: &DrawnCase| history.rows_of(summary.text("case_id", case.row));
    let is_whole = |case: &&DrawnCase| {
        !summary.text("pump", case.row).is_empty()
            || rows_of(case).filter(|&row| history.number("tip_held", row) == 1.0).count() > 1
    };
    let cases = selection.panels.iter().flat_map(|panel| &panel.1).filter(is_whole);
    let cases: Vec<&DrawnCase> = cases.take(MAX_CASES).collect();
    let slices: Vec<&[usize]> = cases.iter().map(|case| std::slice::from_ref(&case.row)).collect();
    let keys = study.varying(&slices.concat(), &[]).into_iter().map(|key| key.column);
    let is_named = cases.iter().any(|case| !summary.text("label", case.row).is_empty());
    let labels: HashSet<&str> = cases.iter().map(|case| summary.text("label", case.row)).collect();
    let keys = keys.filter(|_| !is_named || labels.len() < cases.len());
    let titles =
        Titles::new(study, &slices, &Vec::from_iter(["label".into()].into_iter().chain(keys)));
    let time = &*study.time("time");
    let closure = &*study.time("t_closure");
    let pressure = study.test_pressure();
    let panels = |case: &DrawnCase, title: Text| {
        let rows: Vec<usize> = rows_of(case).collect();
        let end = rows.last().map_or(0.0, |&row| history.number(time, row));
        let from = drawn_from(study, case.row, end);
        let rows = &rows[rows.partition_point(|&row| history.number(time, row) < from)..];
        let highest = rows.iter().map(|&row| history.number(pressure, row)).fold(0.0, f64::max);
        let point = |row: usize| (history.number(time, row), history.number(pressure, row));
        let is_held = |row: usize| history.number("tip_held", row) == 1.0;
        let steps: Vec<&[usize]> = rows.windows(2).collect();
        let span = |steps: &[&[usize]]| {
            let rows = [steps[0][0]].into_iter().chain(steps.iter().map(|step| step[1]));
            Mark::Line(rows.map(point).collect(), if is_held(steps[0][1]) { HELD } else { MOVING })
        };
        let mut marks: Vec<Mark> =
            steps.chunk_by(|a, b| is_held(a[1]) == is_held(b[1])).map(span).collect();
        let points = rows.iter().map(|&row| point(row));
        marks.extend(ring(points, summary.number(closure, case.row), BLACK));
        // A row has the rate that led up to it. That has held since the row before, unless the pump ramps.
        let ramps = ramps(summary, case.row);
        let shut_in = summary.number(&study.time("shut_in"), case.row);
        let level = |step: &&[usize]| {
            let is_shut_in = 0.5 * (point(step[0]).0 + point(step[1]).0) > shut_in;
            let slopes = ramps && !is_shut_in;
            let rate = |row: usize| history.number("pump_rate", if slopes { row } else { step[1] });
            [step[0], step[1]].map(|row| (point(row).0, rate(row)))
        };
        let rates: Vec<Point> = steps.iter().flat_map(level).collect();
        let rate = vec![Mark::Line(rates, Stroke(BLACK, Dash::Solid))];
        [(title, pressure, marks), (Text::default(), "pump_rate", rate)].map(
            |(title, column, marks)| {
                let y = summary.label(column).axis(false, highest);
                let mut panel = Panel::fitted(title, Axis::linear(&study.time_label()), y, marks);
                panel.x.range.0 = 0.0;
                panel
            },
        )
    };
    let (above, below): (Vec<Panel>, Vec<Panel>) =
        cases.iter().zip(titles.each).map(|(case, title)| panels(case, title).into()).unzip();
    let closes =
        above.iter().flat_map(|panel| &panel.marks).any(|mark| matches!(mark, Mark::Marker(..)));
    let legend = [
        (Swatch::Line(MOVING), "tip moving"),
        (Swatch::Line(HELD), "tip held"),
        (Swatch::Marker(Shape::Ring, BLACK), "closure"),
    ];
    let figure = Figure {
        columns: above.len(),
        panels: above.into_iter().chain(below).collect(),
        heading: titles.common.capitalised(),
        legend: legend[..2 + usize::from(closes)]
            .iter()
            .map(|key| (key.0, Text::math(key.1)))
            .collect(),
        ..Figure::default()
    };
    (figure.columns > 0).then(|| ("test-whole".into(), figure))
}

/// Whether the pump of the case at `row` ramps between its rows.
fn ramps(summary: &Table, row: usize) -> bool {
    let text = summary.metadata.get("hfsweep.ramps").map_or("", String::as_str);
    let names: Vec<String> = serde_json::from_str(text).unwrap_or_default();
    names.iter().any(|name| name == summary.text("pump", row))
}
