//! The contours' columns: a row per point, in order along each line that refinement traced.

use super::loose::{self, column, numbers, texts};
use super::metadata::Metadata;
use super::{Table, inputs};
use crate::Sweep;
use crate::keys::setting::Moment;
use crate::sweep::refinement::{Line, Tracing};
use crate::trace::Crossing;
use anyhow::Result;
use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{Float64Array, Int64Array, RecordBatch};
use std::sync::Arc;

struct Point<'a> {
    tracing: &'a Tracing,
    number: i64,
    line: &'a Line,
    values: &'a [f64],
}

pub fn batch(sweep: &Sweep, metadata: &Metadata) -> Result<RecordBatch> {
    let lines = sweep
        .tracings
        .iter()
        .flat_map(|tracing| tracing.lines.iter().map(move |line| (tracing, line)));
    let points: Vec<Point> = lines
        .zip(1..)
        .flat_map(|((tracing, line), number)| {
            line.points.iter().map(move |values| Point { tracing, number, line, values })
        })
        .collect();
    let rows = || points.iter();
    let kind = |point: &Point| match point.line.kind {
        Crossing::Level => "level",
        Crossing::Jump => "jump",
        Crossing::Edge => "edge",
    };
    let mut columns = vec![
        texts(
            "quantity",
            "The column that was refined",
            rows().map(|point| &*point.tracing.column),
        ),
        numbers(
            "time",
            Some("t_cm"),
            "Its time in the history, if that was given in t_cm",
            rows().map(|point| point.tracing.time.and_then(Moment::in_t_cm)),
        ),
        texts("kind", "level, jump or edge", rows().map(kind)),
        numbers(
            "level",
            None,
            "In the quantity's unit. A jump has the level that it jumps over, if any",
            rows().map(|point| point.line.level),
        ),
        column(
            "line",
            "1",
            "The line's number, from 1",
            rows().map(|point| point.number).collect::<Int64Array>(),
        ),
    ];
    for (field, mut array) in loose::keys(sweep, rows().map(|point| &sweep.cases[point.line.case]))
    {
        if let Some(of_slice) = array.as_primitive_opt::<Float64Type>() {
            let own = |point: &Point| {
                Some(
                    point.values[point
                        .line
                        .axes
                        .iter()
                        .position(|axis| inputs::name(axis.0, axis.1) == *field.name())?],
                )
            };
            array = Arc::new(
                rows()
                    .zip(of_slice)
                    .map(|(point, fixed)| own(point).or(fixed))
                    .collect::<Float64Array>(),
            );
        }
        columns.push((field, array));
    }
    columns.push(numbers(
        "time_s",
        Some("s"),
        "The time, if it was given with a unit",
        rows().map(|point| point.tracing.time.and_then(Moment::in_seconds)),
    ));
    loose::batch(columns, Table::Contours, metadata, sweep)
}
