//! A test as its logger would draw it: pressure, size and inflow against linear time, in SI.

use super::histories::FIRST_SHARE;
use super::selection::{DrawnCase, Selection};
use super::study::Study;
use crate::Label;
use crate::chart::colour::{BLACK, Colour};
use crate::chart::{Axis, Figure, Mark, Panel, Point, Shape, Swatch, Text};
use crate::table::Table;

pub fn figures(study: &Study, history: &Table, selection: &Selection) -> Vec<(String, Figure)> {
    if !study.is_physical
        || !["notch_ratio", "shut_in_s", "sample_thickness_ratio"]
            .iter()
            .any(|column| study.has(column))
    {
        return Vec::new();
    }
    let keys = || {
        study
            .has("t_breakdown_s")
            .then(|| (Swatch::Marker(Shape::Ring, BLACK), Text::math("breakdown")))
            .into_iter()
            .collect()
    };
    let figure = |(name, column): (&str, &str)| {
        let panels = selection.panels.iter().map(|(title, curves)| Panel {
            title: title.clone(),
            ..panel(study, history, curves, column)
        });
        Some((name.to_owned(), selection.figure(panels.collect(), keys())?))
    };
    let views = [
        ("test-pressure", study.test_pressure()),
        ("test-size", "length_m"),
        ("test-inflow", "inlet_rate"),
    ];
    views.into_iter().filter_map(figure).collect()
}

/// The time from which a run that lasts until `end` is drawn.
pub fn drawn_from(study: &Study, row: usize, end: f64) -> f64 {
    if study.has_point_source(row) { FIRST_SHARE * end } else { 0.0 }
}

/// A ring on the point of an event at `time`, if that has a row. A history that was solved again has it within
/// the solver's tolerance.
pub fn ring(points: impl Iterator<Item = Point>, time: f64, colour: Colour) -> Option<Mark> {
    let miss = |point: &Point| (point.0 / time - 1.0).abs();
    let nearest = points.min_by(|a, b| miss(a).total_cmp(&miss(b)));
    nearest.filter(|point| miss(point) < 5e-3).map(|point| Mark::Marker(point, Shape::Ring, colour))
}

fn panel(study: &Study, history: &Table, curves: &[DrawnCase], column: &str) -> Panel {
    let summary = study.summary;
    // The inflow is stored as a share of the pump's rate, which may be a volume's or an area's.
    let is_known = |rate: &&str| {
        column == "inlet_rate"
            && curves.iter().all(|curve| summary.number(rate, curve.row).is_finite())
    };
    let rate = ["injection_rate_m3_s", "injection_rate_m2_s"].into_iter().find(is_known);
    let points = |curve: &DrawnCase| {
        let (rows, factor) = (
            history.rows_of(summary.text("case_id", curve.row)),
            rate.map_or(1.0, |rate| summary.number(rate, curve.row)),
        );
        history
            .points(rows, "time_s", column)
            .into_iter()
            .map(|(x, y)| (x, factor * y))
            .collect::<Vec<Point>>()
    };
    let values = || curves.iter().flat_map(points).map(|point| point.1);
    let label = match rate {
        Some(rate) => Label::from_name("inflow", summary.unit(rate)),
        None => summary.label(column),
    };
    let typical = values().fold(0.0, f64::max);
    let (mut lines, mut rings) = (Vec::new(), Vec::new());
    for curve in curves {
        let mut points = points(curve);
        let peak = if column == "inlet_pressure_pa" { "t_well_peak_s" } else { "t_breakdown_s" };
        let breakdown = summary.number(peak, curve.row);
        let end = points.last().map_or(0.0, |last| last.0);
        points.retain(|point| column == "length_m" || point.0 >= drawn_from(study, curve.row, end));
        rings.extend(ring(points.iter().copied(), breakdown, curve.stroke.0));
        lines.push(Mark::Line(points, curve.stroke));
    }
    let surges = column == "inlet_rate"
        && curves.iter().any(|curve| {
            history
                .rows_of(summary.text("case_id", curve.row))
                .any(|row| history.number(column, row) > 20.0)
        });
    let y = label.axis(surges, typical);
    let mut panel = Panel::fitted(
        Text::default(),
        Axis::linear(&study.time_label()),
        y,
        lines.into_iter().chain(rings).collect(),
    );
    panel.x.range.0 = 0.0;
    if surges {
        panel.y.range.0 = panel.y.range.0.max(1e-6 * panel.y.range.1);
    }
    panel
}
