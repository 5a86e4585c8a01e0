//! A fit: the record with the best case and the residuals, and the misfit around the best values.

use super::histories::REFERENCE;
use crate::chart::colour::{BLACK, GREY, SERIES};
use crate::chart::{Axis, Dash, Figure, Fill, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use crate::familiar_unit;
use crate::table::Table;
use anyhow::Result;
use std::path::Path;

const MODEL: Stroke = Stroke(SERIES[3], Dash::Solid);
const BAND: Stroke = Stroke(BLACK, Dash::Dotted);

pub fn figures(folder: &Path, summary: &Table, history: &Table) -> Result<Vec<(String, Figure)>> {
    let read = |name: &str| Table::read(&folder.join(name).with_extension("parquet"), None, None);
    let (estimates, residuals, misfit) = (read("fit")?, read("residuals")?, read("misfit")?);
    let report = estimates.metadata.get("hfsweep.fit_report").map_or("", String::as_str);
    let heading = Some(Text::math(report.split([':', '.']).next().unwrap_or_default()));
    let figures =
        [("fit", record(&residuals, summary, history)), ("misfit", profiles(&misfit, &estimates))];
    Ok(figures
        .into_iter()
        .filter(|figure| !figure.1.panels.is_empty())
        .map(|(name, figure)| (name.into(), Figure { heading: heading.clone(), ..figure }))
        .collect())
}

/// The runs of rows that have the same text in `column`.
fn runs(table: &Table, column: &str) -> Vec<Vec<usize>> {
    (0..table.rows)
        .collect::<Vec<_>>()
        .chunk_by(|&a, &b| table.text(column, a) == table.text(column, b))
        .map(Into::into)
        .collect()
}

fn record(residuals: &Table, summary: &Table, history: &Table) -> Figure {
    let all: Vec<usize> = (0..residuals.rows).collect();
    let time = Axis::linear("time on the record's clock (s)")
        .fitted(residuals.distinct("time_s", &all), 0.02);
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for rows in runs(residuals, "quantity") {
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
        let dots = |column: &str| {
            points(column, 1.0)
                .into_iter()
                .map(|point| Mark::Spot(point, radius, Fill::Solid(SERIES[0])))
                .collect::<Vec<_>>()
        };
        // The history fills in the curve between sparse measurements.
        let shift = residuals.number("time_s", rows[0]) - residuals.number("model_time_s", rows[0]);
        let (column, offset) = match quantity {
            "pressure" => {
                ("inlet_net_pressure_pa".into(), summary.number("confining_stress_pa", 0))
            }
            "net_pressure" => ("inlet_net_pressure_pa".into(), 0.0),
            length => (format!("{length}_m"), 0.0),
        };
        let mut model = points("model", 1.0);
        let between = history
            .points(0..history.rows, "time_s", &column)
            .into_iter()
            .map(|(x, y)| (x + shift, (y + offset) / size));
        model.extend(between.filter(|point| point.0 > time.range.0));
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
            &quantity.replace('_', " "),
            dots("measured").into_iter().chain([Mark::Line(model, MODEL)]).collect(),
        ));
        let mut gaps = panel(
            "measured − model",
            dots("residual").into_iter().chain([Mark::Level(0.0, MODEL)]).collect(),
        );
        gaps.marks.extend([-2.0, 2.0].map(|factor| Mark::Line(points("noise", factor), BAND)));
        below.push(gaps);
    }
    let keys = [
        (Swatch::Marker(Shape::Dot, SERIES[0]), "record"),
        (Swatch::Line(MODEL), "best case"),
        (Swatch::Line(BAND), "±2 of the deviations used"),
    ];
    Figure {
        columns: above.len(),
        panels: above.into_iter().chain(below).collect(),
        legend: keys.map(|(swatch, name)| (swatch, Text::math(name))).into(),
        ..Figure::default()
    }
}

fn profiles(misfit: &Table, estimates: &Table) -> Figure {
    let threshold = if misfit.rows > 0 { misfit.number("threshold", 0) } else { f64::NAN };
    let panel = |(unknown, rows): (usize, &Vec<usize>)| {
        let (size, unit) =
            familiar_unit(misfit.text("unit", rows[0]), estimates.number("best", unknown));
        let points: Vec<Point> = misfit
            .points(rows.iter().copied(), "value", "chi_square_rise")
            .into_iter()
            .map(|(x, y)| (x / size, y))
            .collect();
        let label = format!("{} ({unit})", misfit.text("key", rows[0]).replace('_', " "))
            .replace(" ()", "");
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
        let mut panel = Panel::fitted(Text::default(), x, Axis::linear("rise in χ^{2}"), marks);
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
        panels: runs(misfit, "key").iter().enumerate().map(panel).collect(),
        legend,
        ..Figure::default()
    }
}
