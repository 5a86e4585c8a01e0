//! A fit: the record with the best case and the residuals, and the misfit around the best values.

use super::histories::REFERENCE;
use crate::chart::colour::{BLACK, GREY, SERIES};
use crate::chart::{Axis, Dash, Figure, Fill, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use crate::table::Table;
use crate::{Label, familiar_unit};
use anyhow::Result;
use std::ops::Range;
use std::path::Path;

const MODEL: Stroke = Stroke(SERIES[3], Dash::Solid);
const BAND: Stroke = Stroke(BLACK, Dash::Dotted);

pub fn figures(folder: &Path, summary: &Table, history: &Table) -> Result<Vec<(String, Figure)>> {
    let read = |name: &str| Table::read(&folder.join(name).with_extension("parquet"), None, None);
    let (estimates, residuals, misfit) = (read("fit")?, read("residuals")?, read("misfit")?);
    let report = estimates.metadata.get("hfsweep.fit_report").map_or("", String::as_str);
    let heading =
        Text::math(&report.split([':', '.']).next().unwrap_or_default().replace(['{', '`'], ""));
    let all: Vec<usize> = (0..residuals.rows).collect();
    let tests = runs(&residuals, &all, "test");
    let of_test = |(index, rows): (usize, &Vec<usize>)| {
        let name = residuals.text("test", rows[0]);
        // Tests with the same case share its row, which then has all their names.
        let row = (0..summary.rows)
            .find(|&row| summary.text("label", row).split("; ").any(|label| label == name))
            .unwrap_or(0);
        let case =
            if summary.rows > 0 { history.rows_of(summary.text("case_id", row)) } else { 0..0 };
        let mut figure = record(&residuals, rows, history, case, summary);
        figure.panels[0].title = Text::plain(name);
        (if index == 0 { "fit".into() } else { format!("fit-{}", index + 1) }, figure)
    };
    let figures = tests
        .iter()
        .enumerate()
        .map(of_test)
        .chain([("misfit".into(), profiles(&misfit, &estimates, summary))]);
    let drawn = figures.filter(|figure| !figure.1.panels.is_empty());
    Ok(drawn.map(|(name, figure)| (name, Figure { heading: heading.clone(), ..figure })).collect())
}

/// The runs of rows that have the same text in `column`.
fn runs(table: &Table, rows: &[usize], column: &str) -> Vec<Vec<usize>> {
    rows.chunk_by(|&a, &b| table.text(column, a) == table.text(column, b)).map(Into::into).collect()
}

/// Of the rows `all` of one test, whose best case has the rows `case` of the history.
fn record(
    residuals: &Table,
    all: &[usize],
    history: &Table,
    case: Range<usize>,
    summary: &Table,
) -> Figure {
    let time = Axis::linear("Time on the record's clock (s)")
        .fitted(residuals.distinct("time_s", all), 0.02);
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for rows in runs(residuals, all, "quantity") {
        let quantity = residuals.text("quantity", rows[0]);
        let (size, unit) = familiar_unit(
            residuals.text("unit", rows[0]),
            residuals.distinct("measured", &rows).pop().unwrap_or(1.0),
        );
        let points = |column: &str, factor: f64| {
            residuals
                .points(rows.iter().copied(), "time_s", column)
                .into_iter()
                .map(|(x, y)| (x, factor * y / size))
                .collect::<Vec<Point>>()
        };
        let radius = (30.0 / (rows.len() as f64).sqrt()).clamp(1.2, 3.0);
        let is_reached = |row: usize| residuals.number("model", row).is_finite();
        let dots = |column: &str| {
            let dot = |&row: &usize| {
                let point = (residuals.number("time_s", row), residuals.number(column, row) / size);
                let mark = if is_reached(row) {
                    Mark::Spot(point, radius, Fill::Solid(SERIES[0]))
                } else {
                    Mark::Marker(point, Shape::Ring, GREY)
                };
                point.1.is_finite().then_some(mark)
            };
            rows.iter().filter_map(dot).collect::<Vec<_>>()
        };
        // The history fills in the curve between sparse measurements.
        let shift = residuals.number("time_s", rows[0]) - residuals.number("model_time_s", rows[0]);
        let column = match quantity {
            "pressure" | "net_pressure" => "inlet_net_pressure_pa".into(),
            "gauge_pressure" => "gauge_net_pressure_pa".into(),
            length => format!("{length}_m"),
        };
        // Tables of format 2 have no offset.
        let offset = match residuals.number("offset", rows[0]) {
            offset if offset.is_finite() => offset,
            _ if quantity == "pressure" => summary.number("confining_stress_pa", 0),
            _ => 0.0,
        };
        let mut model = points("model", 1.0);
        let between = case.clone().map(|row| {
            let drop = history.number("entry_drop_pa", row);
            let drop = if quantity == "pressure" && drop.is_finite() { drop } else { 0.0 };
            let value = history.number(&column, row) + drop + offset;
            (history.number("time_s", row) + shift, value / size)
        });
        model.extend(between.filter(|point| point.0 > time.range.0 && point.1.is_finite()));
        model.sort_by(|a, b| a.0.total_cmp(&b.0));
        let panel = |label: &str, marks: Vec<Mark>| Panel {
            x: time.clone(),
            ..Panel::fitted(
                Text::default(),
                time.clone(),
                Axis::linear(&format!("{label} ({unit})")),
                marks,
            )
        };
        above.push(panel(
            &Label::from_name(quantity, "").words,
            dots("measured").into_iter().chain([Mark::Line(model, MODEL)]).collect(),
        ));
        let mut gaps = panel(
            "Measured − model",
            dots("residual").into_iter().chain([Mark::Level(0.0, MODEL)]).collect(),
        );
        gaps.marks.extend([-2.0, 2.0].map(|factor| Mark::Line(points("noise", factor), BAND)));
        below.push(gaps);
    }
    let keys = [
        (Swatch::Marker(Shape::Dot, SERIES[0]), "record"),
        (Swatch::Line(MODEL), "best case"),
        (Swatch::Line(BAND), "±2 of the deviations used"),
        (Swatch::Marker(Shape::Ring, GREY), "left out: the model says nothing there"),
    ];
    let leaves_out = all.iter().any(|&row| residuals.number("model", row).is_nan());
    Figure {
        columns: above.len(),
        panels: above.into_iter().chain(below).collect(),
        legend: keys[..3 + usize::from(leaves_out)]
            .iter()
            .map(|&(swatch, name)| (swatch, Text::math(name)))
            .collect(),
        ..Figure::default()
    }
}

fn profiles(misfit: &Table, estimates: &Table, summary: &Table) -> Figure {
    let threshold = if misfit.rows > 0 { misfit.number("threshold", 0) } else { f64::NAN };
    let name = |table: &Table, row: usize| {
        ["key", "test"].map(|column| table.text(column, row).to_owned())
    };
    let panel = |rows: &[usize]| {
        let unknown = (0..estimates.rows)
            .find(|&row| name(estimates, row) == name(misfit, rows[0]))
            .unwrap_or(0);
        let unit = misfit.text("unit", rows[0]).into();
        let (label, size) = Label { unit, ..summary.label(misfit.text("key", rows[0])) }
            .in_familiar_unit(estimates.number("best", unknown));
        let points: Vec<Point> = misfit
            .points(rows.iter().copied(), "value", "chi_square_rise")
            .into_iter()
            .map(|(x, y)| (x / size, y))
            .collect();
        let ends = ["low", "high"].map(|end| estimates.number(end, unknown) / size);
        let least = points[0].0.min(ends[0]);
        let x = if least > 0.0 && points[points.len() - 1].0 > 5.0 * least {
            Axis::log(&label)
        } else {
            Axis::linear(&label)
        };
        let mut marks = vec![
            Mark::Level(threshold, REFERENCE),
            Mark::Line(points.clone(), Stroke(SERIES[0], Dash::Solid)),
        ];
        marks.extend(points.iter().map(|&point| Mark::Marker(point, Shape::Dot, SERIES[0])));
        marks.extend(["low", "high"].map(|end| {
            Mark::Marker((estimates.number(end, unknown) / size, threshold), Shape::Ring, GREY)
        }));
        let mut panel = Panel::fitted(
            Text::plain(misfit.text("test", rows[0])),
            x,
            Axis::linear("Rise in χ^{2}"),
            marks,
        );
        // An interval can be far narrower than the room that a flat curve is given.
        let (low, high) = (
            panel.x.place(points[0].0.min(ends[0])),
            panel.x.place(points[points.len() - 1].0.max(ends[1])),
        );
        if low < high {
            panel.x.range = (
                panel.x.value(low - 0.06 * (high - low)),
                panel.x.value(high + 0.06 * (high - low)),
            );
        }
        panel.y.range.1 = panel.y.range.1.min(3.0 * threshold);
        panel.y.range.0 = panel.y.range.0.max(-0.3 * threshold);
        panel
    };
    let keys = [
        (Swatch::Line(REFERENCE), "95% threshold"),
        (Swatch::Marker(Shape::Ring, GREY), "the interval, with the solver's error"),
    ];
    let legend = keys
        .into_iter()
        .filter(|_| threshold.is_finite())
        .map(|(swatch, name)| (swatch, Text::math(name)))
        .collect();
    Figure {
        panels: (0..misfit.rows)
            .collect::<Vec<_>>()
            .chunk_by(|&a, &b| name(misfit, a) == name(misfit, b))
            .map(panel)
            .collect(),
        legend,
        ..Figure::default()
    }
}
