//! An analysed sample: bands and indices against time, and each quantity against each input.

use super::histories::FIRST_SHARE;
use super::parameters::{self, Group, Parameter};
use super::spread;
use super::study::Study;
use crate::chart::colour::{BLACK, GREY, SERIES, STAGES};
use crate::chart::{
    Axis, Dash, Figure, Fill, Mark, Panel, Point, Shape, Stroke, Swatch, Text, extremes,
};
use crate::table::Table;
use crate::{Label, is_wide};
use anyhow::Result;
use std::path::Path;

const MAX_PANELS: usize = 6;
const BAND: Fill = Fill::Solid(STAGES[1]);
const MEDIAN: Stroke = Stroke(SERIES[0], Dash::Solid);

pub fn figures(folder: &Path, study: &Study) -> Result<Vec<(String, Figure)>> {
    let read = |name: &str| Table::read(&folder.join(name), None, None);
    let mut bands = read("bands.parquet")?;
    bands.labels = study.summary.labels.clone();
    let indices = read("sensitivity.parquet")?;
    let mut keys: Vec<&str> = (0..indices.rows).map(|row| indices.text("key", row)).collect();
    keys.truncate((1..keys.len()).find(|&row| keys[row] == keys[0]).unwrap_or(keys.len()));
    let inputs: Vec<Parameter> =
        keys.iter().map(|key| Parameter::of_key(study.summary, key)).collect();
    let (all, mut figures): (Vec<usize>, _) = ((0..bands.rows).collect(), Vec::new());
    for rows in all.chunk_by(|&a, &b| bands.text("quantity", a) == bands.text("quantity", b)) {
        let column = bands.text("quantity", rows[0]);
        let label = bands.label(column);
        let Some(clock) =
            ["time_s", "time"].into_iter().find(|clock| bands.number(clock, rows[0]).is_finite())
        else {
            figures
                .push((format!("inputs-{column}"), against_inputs(study, &inputs, column, &label)));
            continue;
        };
        let end = bands.distinct(clock, rows).pop().unwrap_or(0.0);
        let is_from_a_point =
            clock == "time_s" && study.rows.iter().all(|&row| study.has_point_source(row));
        let start = if is_from_a_point { FIRST_SHARE * end } else { 0.0 };
        let rows: Vec<usize> =
            rows.iter().copied().filter(|&row| bands.number(clock, row) >= start).collect();
        let slices = spread(
            &parameters::group(&bands, &rows, &parameters::keys(&bands, &rows, study.is_physical)),
            MAX_PANELS,
        );
        let time = bands.label(clock).axis(true, 1.0).fitted(bands.distinct(clock, &rows), 0.0);
        if rows.iter().any(|&row| bands.number("p50", row).is_finite()) {
            figures.push((format!("band-{column}"), band(&bands, &slices, (clock, &time), &label)));
        }
        figures.push((
            format!("indices-{column}"),
            against_time(&indices, &slices, &inputs, (clock, &time), &label),
        ));
    }
    Ok(figures)
}

fn band(bands: &Table, slices: &[Group], (clock, time): (&str, &Axis), label: &Label) -> Figure {
    let is_whole = |&row: &usize| bands.number("p50", row).is_finite();
    let panel = |slice: &Group| {
        let mut marks = Vec::new();
        let mut values = Vec::new();
        for run in slice.rows.split(|row| !is_whole(row)) {
            let [low, median, high] = ["p05", "p50", "p95"].map(|column| {
                run.iter()
                    .map(|&row| (bands.number(clock, row), bands.number(column, row)))
                    .collect::<Vec<Point>>()
            });
            values.extend(low.iter().chain(&high).map(|point| point.1));
            marks.extend([
                Mark::Areas(vec![low.into_iter().chain(high.into_iter().rev()).collect()], BAND),
                Mark::Line(median, MEDIAN),
            ]);
        }
        let (low, high) = values
            .iter()
            .fold((f64::MAX, 0.0f64), |(low, high), &value| (low.min(value), high.max(value)));
        let y = label.axis(is_wide(low, high), high);
        let shown =
            slice.rows.iter().filter(|row| is_whole(row)).map(|&row| bands.number(clock, row));
        Panel {
            title: slice.title.clone(),
            x: time.clone().fitted(shown, 0.0),
            y: y.fitted(values, 0.05),
            marks,
        }
    };
    let has_gaps = !slices.iter().flat_map(|slice| &slice.rows).all(is_whole);
    let heading = if has_gaps { "Drawn where nearly all of the cases have a value" } else { "" };
    Figure {
        heading: Text::math(heading),
        panels: slices.iter().map(panel).collect(),
        legend: vec![
            (Swatch::Line(MEDIAN), Text::math("median")),
            (Swatch::Patch(BAND), Text::math("5% to 95% of the cases")),
        ],
        ..Figure::default()
    }
}

/// The `slices` have rows of the bands, each of which has a row of `indices` for each input.
fn against_time(
    indices: &Table,
    slices: &[Group],
    inputs: &[Parameter],
    (clock, time): (&str, &Axis),
    label: &Label,
) -> Figure {
    let stroke = |input: usize| {
        Stroke(
            SERIES[input % SERIES.len()],
            if input < SERIES.len() { Dash::Solid } else { Dash::Dashed },
        )
    };
    let unexplained = Stroke(GREY, Dash::Dotted);
    let panel = |slice: &Group| {
        let lines = |input: usize, column: &str, stroke: Stroke| {
            let points: Vec<Point> = slice
                .rows
                .iter()
                .map(|row| row * inputs.len() + input)
                .map(|row| (indices.number(clock, row), indices.number(column, row)))
                .collect();
            points
                .split(|point| point.1.is_nan())
                .filter(|run| !run.is_empty())
                .map(|run| Mark::Line(run.into(), stroke))
                .collect::<Vec<_>>()
        };
        let marks = (0..inputs.len())
            .flat_map(|input| {
                let end = Stroke(stroke(input).0, Dash::Hairline);
                [("total", stroke(input)), ("total_low", end), ("total_high", end)]
                    .into_iter()
                    .flat_map(move |(column, stroke)| lines(input, column, stroke))
            })
            .chain(lines(0, "unexplained", unexplained));
        Panel {
            title: slice.title.clone(),
            x: time.clone(),
            y: Axis::linear("Share of the variance, total index").spanning(-0.02, 1.02),
            marks: marks.collect(),
        }
    };
    let legend = inputs
        .iter()
        .enumerate()
        .map(|(input, key)| (Swatch::Line(stroke(input)), Text::math(&key.name())));
    let name = &label.words;
    let rows: Vec<usize> =
        slices.iter().flat_map(|slice| &slice.rows).map(|row| row * inputs.len()).collect();
    let heading = match rows.last() {
        Some(&last) if rows.iter().all(|&row| indices.number("total", row).is_nan()) => {
            format!("{name} has no index: {}", indices.text("reason", last))
        }
        _ => format!("{name}: the causes of its spread, wherever they can be told"),
    };
    Figure {
        heading: Text::math(&heading),
        panels: slices.iter().map(panel).collect(),
        legend: legend
            .chain([
                (Swatch::Line(Stroke(BLACK, Dash::Hairline)), Text::math("95% interval")),
                (Swatch::Line(unexplained), Text::math("unexplained")),
            ])
            .collect(),
        ..Figure::default()
    }
}

/// A case with no value is a cross at the foot of each panel.
fn against_inputs(study: &Study, inputs: &[Parameter], column: &str, label: &Label) -> Figure {
    let summary = study.summary;
    let rows: Vec<usize> = study
        .rows
        .iter()
        .copied()
        .filter(|&row| inputs.iter().all(|input| input.value(summary, row).is_finite()))
        .collect();
    let value = |row: usize| summary.number(column, row);
    let [low, high] = extremes(rows.iter().map(|&row| value(row)));
    let y = label.axis(is_wide(low, high), high).fitted([low, high], 0.08);
    let foot = y.value(0.97 * y.place(y.range.0) + 0.03 * y.place(y.range.1));
    let slices =
        spread(&parameters::group(summary, &rows, &study.varying(&rows, inputs)), SERIES.len());
    let radius = (35.0 / (rows.len() as f64).sqrt()).clamp(1.0, 3.0);
    let panel = |input: &Parameter| {
        let values = input.values(summary, &rows);
        let mark = |row: usize, colour| match (input.value(summary, row), value(row)) {
            (x, y) if y.is_nan() => Mark::Marker((x, foot), Shape::Cross, BLACK),
            point => Mark::Spot(point, radius, Fill::Solid(colour)),
        };
        let marks = slices
            .iter()
            .zip(SERIES)
            .flat_map(|(slice, colour)| slice.rows.iter().map(move |&row| mark(row, colour)));
        Panel {
            title: Text::default(),
            x: input.axis(&values, 0.04),
            y: y.clone(),
            marks: marks.collect(),
        }
    };
    let named = slices
        .iter()
        .zip(SERIES)
        .filter(|_| slices.len() > 1)
        .map(|(slice, colour)| (Swatch::Marker(Shape::Dot, colour), slice.title.clone()));
    let lacking: Vec<usize> = rows.iter().copied().filter(|&row| value(row).is_nan()).collect();
    let why = match lacking.iter().filter(|&&row| study.is_invalid(row)).count() {
        0 => "no value",
        invalid if invalid == lacking.len() => "impossible",
        _ => "impossible, or no value",
    };
    let missing =
        (!lacking.is_empty()).then(|| (Swatch::Marker(Shape::Cross, BLACK), Text::math(why)));
    Figure {
        panels: inputs.iter().map(panel).collect(),
        legend: named.chain(missing).collect(),
        ..Figure::default()
    }
}
