//! An analysed sample: bands and indices against time, and each quantity against each input.

use super::asked::label;
use super::parameters::{self, Group, Parameter};
use super::spread;
use super::study::Study;
use crate::chart::colour::{BLACK, GREY, SERIES, STAGES};
use crate::chart::{Axis, Dash, Figure, Fill, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use crate::table::Table;
use anyhow::Result;
use std::path::Path;

const MAX_PANELS: usize = 6;
const BAND: Fill = Fill::Solid(STAGES[1]);
const MEDIAN: Stroke = Stroke(SERIES[0], Dash::Solid);

pub fn figures(folder: &Path, study: &Study) -> Result<Vec<(String, Figure)>> {
    let read = |name: &str| Table::read(&folder.join(name), None, None);
    let (bands, indices) = (read("bands.parquet")?, read("sensitivity.parquet")?);
    let mut keys: Vec<&str> = (0..indices.rows).map(|row| indices.text("key", row)).collect();
    keys.truncate((1..keys.len()).find(|&row| keys[row] == keys[0]).unwrap_or(keys.len()));
    let inputs: Vec<Parameter> =
        keys.iter().map(|key| Parameter::of_key(study.summary, key)).collect();
    let (all, mut figures): (Vec<usize>, _) = ((0..bands.rows).collect(), Vec::new());
    for rows in all.chunk_by(|&a, &b| bands.text("quantity", a) == bands.text("quantity", b)) {
        let (column, unit) = (bands.text("quantity", rows[0]), bands.text("unit", rows[0]));
        let (label, size) = label(column, unit, bands.distinct("p95", rows).pop().unwrap_or(1.0));
        let Some(clock) =
            ["time_s", "time"].into_iter().find(|clock| bands.number(clock, rows[0]).is_finite())
        else {
            figures.push((
                format!("inputs-{column}"),
                against_inputs(study, &inputs, column, (&label, size)),
            ));
            continue;
        };
        let slices = spread(
            &parameters::group(&bands, rows, &parameters::keys(&bands, rows, study.is_physical)),
            MAX_PANELS,
        );
        let time = Axis::log(if clock == "time" { "t/t_{cm}" } else { "t (s)" })
            .fitted(bands.distinct(clock, rows), 0.0);
        figures.push((
            format!("band-{column}"),
            band(&bands, &slices, (clock, &time), (&label, size)),
        ));
        figures.push((
            format!("indices-{column}"),
            against_time(&indices, &slices, &inputs, (clock, &time), &label),
        ));
    }
    Ok(figures)
}

fn band(
    bands: &Table,
    slices: &[Group],
    (clock, time): (&str, &Axis),
    (label, size): (&str, f64),
) -> Figure {
    let is_whole = |&row: &usize| bands.number("p50", row).is_finite();
    let panel = |slice: &Group| {
        let mut marks = Vec::new();
        let mut values = Vec::new();
        for run in slice.rows.split(|row| !is_whole(row)) {
            let [low, median, high] = ["p05", "p50", "p95"].map(|column| {
                run.iter()
                    .map(|&row| (bands.number(clock, row), bands.number(column, row) / size))
                    .collect::<Vec<Point>>()
            });
            values.extend(low.iter().chain(&high).map(|point| point.1));
            marks.extend([
                Mark::Area(low.into_iter().chain(high.into_iter().rev()).collect(), BAND),
                Mark::Line(median, MEDIAN),
            ]);
        }
        let (low, high) = values
            .iter()
            .fold((f64::MAX, 0.0f64), |(low, high), &value| (low.min(value), high.max(value)));
        let y = if low > 0.0 && high > 20.0 * low { Axis::log(label) } else { Axis::linear(label) };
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
    Figure {
        heading: has_gaps.then(|| Text::math("drawn where nearly all of the cases have a value")),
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
    label: &str,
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
            y: Axis::linear("total index").spanning(-0.02, 1.02),
            marks: marks.collect(),
        }
    };
    let legend = inputs
        .iter()
        .enumerate()
        .map(|(input, key)| (Swatch::Line(stroke(input)), Text::math(&key.symbol)));
    let name = label.split(" (").next().unwrap_or(label);
    let rows: Vec<usize> =
        slices.iter().flat_map(|slice| &slice.rows).map(|row| row * inputs.len()).collect();
    let heading = match rows.last() {
        Some(&last) if rows.iter().all(|&row| indices.number("total", row).is_nan()) => {
            format!("No index of {name}: {}", indices.text("reason", last))
        }
        _ => format!("Causes of the spread in {name}; none is drawn where it cannot be told"),
    };
    Figure {
        heading: Some(Text::math(&heading)),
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
fn against_inputs(
    study: &Study,
    inputs: &[Parameter],
    column: &str,
    (label, size): (&str, f64),
) -> Figure {
    let summary = study.summary;
    let rows: Vec<usize> = study
        .rows
        .iter()
        .copied()
        .filter(|&row| inputs.iter().all(|input| input.value(summary, row).is_finite()))
        .collect();
    let (value, known) =
        (|row: usize| summary.number(column, row) / size, summary.distinct(column, &rows));
    let is_wide =
        known.first().is_some_and(|&low| low > 0.0 && known[known.len() - 1] > 20.0 * low);
    let y = if is_wide { Axis::log(label) } else { Axis::linear(label) }
        .fitted(rows.iter().map(|&row| value(row)), 0.08);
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
            x: input.axis(&values).fitted(values, 0.04),
            y: y.clone(),
            marks: marks.collect(),
        }
    };
    let named = slices
        .iter()
        .zip(SERIES)
        .filter(|_| slices.len() > 1)
        .map(|(slice, colour)| (Swatch::Marker(Shape::Dot, colour), slice.title.clone()));
    let missing = rows
        .iter()
        .any(|&row| value(row).is_nan())
        .then(|| (Swatch::Marker(Shape::Cross, BLACK), Text::math("failed, or no value")));
    Figure {
        panels: inputs.iter().map(panel).collect(),
        legend: named.chain(missing).collect(),
        ..Figure::default()
    }
}
