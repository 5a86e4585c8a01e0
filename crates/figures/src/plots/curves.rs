//! A result against the one key that varies.

use super::field::Field;
use super::grid::unexplained;
use super::histories::REFERENCE;
use super::parameters::{self, Parameter};
use super::spread;
use super::study::Study;
use crate::chart::colour::SERIES;
use crate::chart::{Axis, Dash, Figure, Fill, Mark, Panel, Point, Stroke, Swatch, Text};

/// Two cases are not joined if this share of the axis could be a jump between them.
const JUMP: f64 = 0.1;

pub fn figure(study: &Study, field: &Field, along: &Parameter) -> Option<Figure> {
    let summary = study.summary;
    let mut rows: Vec<usize> =
        field.rows.iter().copied().filter(|&row| along.value(summary, row).is_finite()).collect();
    rows.sort_by(|&a, &b| along.compare(summary, a, b));
    let point = |&row: &usize| (along.value(summary, row), field.values[row]);
    let known: Vec<Point> = rows.iter().map(point).filter(|point| point.1.is_finite()).collect();
    let (low, high) = known
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.1), high.max(point.1)));
    let own: Vec<usize> = rows.iter().copied().filter(|&row| study.depth(row) == 0).collect();
    let x =
        along.axis(&along.values(summary, &own)).fitted(rows.iter().map(|row| point(row).0), 0.02);
    let y = if low > 0.0 && high > 20.0 * low { Axis::log } else { Axis::linear }(&field.label)
        .fitted(known.iter().map(|point| point.1), 0.05);
    let mut groups =
        parameters::group(summary, &rows, &study.varying(&rows, std::slice::from_ref(along)));
    // In a sample, no two cases share the other keys.
    let is_scattered = 2 * groups.len() > rows.len();
    if is_scattered {
        groups = parameters::group(summary, &rows, &[]);
    }
    let (groups, mut legend) = (spread(&groups, SERIES.len()), Vec::new());
    let mut marks: Vec<Mark> =
        field.levels.iter().map(|&level| Mark::Level(level, REFERENCE)).collect();
    for (group, colour) in groups.iter().zip(SERIES) {
        let (points, stroke): (Vec<Point>, _) =
            (group.rows.iter().map(point).collect(), Stroke(colour, Dash::Solid));
        let in_frame = |k: usize| {
            points
                .get(k)
                .map_or((f64::NAN, f64::NAN), |point| (x.fraction(point.0), y.fraction(point.1)))
        };
        let is_joined = |&k: &usize| {
            !is_scattered && unexplained([k.wrapping_sub(2), k - 1, k, k + 1].map(in_frame)) < JUMP
        };
        marks.extend(
            (1..points.len())
                .filter(is_joined)
                .map(|k| Mark::Line(points[k - 1..=k].into(), stroke)),
        );
        marks.extend(
            points
                .iter()
                .filter(|point| point.1.is_finite())
                .map(|&point| Mark::Spot(point, 2.2, Fill::Solid(colour))),
        );
        legend
            .extend((group.title.width > 0.0).then(|| (Swatch::Line(stroke), group.title.clone())));
    }
    let drawn = groups
        .iter()
        .flat_map(|group| &group.rows)
        .filter(|&&row| field.values[row].is_finite())
        .count();
    let notes = [
        field.note.clone(),
        (drawn < field.rows.len()).then(|| format!("{drawn} of {} cases", field.rows.len())),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    (drawn > 0).then(|| Figure {
        heading: (!notes.is_empty()).then(|| Text::math(&notes.join("; "))),
        panels: vec![Panel { title: Text::default(), x, y, marks }],
        legend,
        ..Figure::default()
    })
}
