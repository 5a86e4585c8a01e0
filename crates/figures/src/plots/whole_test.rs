//! A test whose rate changes: the pressure, with its held spans and closure, above the pump's rate.

use super::records::{drawn_from, ring};
use super::selection::{DrawnCase, Selection};
use super::study::Study;
use crate::chart::colour::{BLACK, SERIES};
use crate::chart::{Axis, Dash, Figure, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use crate::table::Table;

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
    let [time, pressure, closure] = if study.is_physical {
        ["time_s", "inlet_net_pressure_pa", "t_closure_s"]
    } else {
        ["time", "inlet_net_pressure", "t_closure"]
    };
    let panels = |case: &DrawnCase| {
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
        // A row has the rate that led up to it.
        let level = |step: &&[usize]| {
            [step[0], step[1]].map(|row| (point(row).0, history.number("pump_rate", step[1])))
        };
        let rates: Vec<Point> = steps.iter().flat_map(level).collect();
        let title = Text::plain(summary.text("label", case.row));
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
        cases.take(MAX_CASES).map(|case| panels(case).into()).unzip();
    let legend = [
        (Swatch::Line(MOVING), "tip moving"),
        (Swatch::Line(HELD), "tip held"),
        (Swatch::Marker(Shape::Ring, BLACK), "closure"),
    ];
    let figure = Figure {
        columns: above.len(),
        panels: above.into_iter().chain(below).collect(),
        legend: legend.map(|(swatch, name)| (swatch, Text::math(name))).into(),
        ..Figure::default()
    };
    (figure.columns > 0).then(|| ("test-whole".into(), figure))
}
