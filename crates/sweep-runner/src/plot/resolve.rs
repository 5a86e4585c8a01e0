//! One slice of a map: the lattice that it is traced on, the tracing, and what is handed on to be drawn.

use super::grids;
use super::quantity::Quantity;
use crate::error::bad_input;
use crate::keys::Key;
use crate::keys::ruler::Ruler;
use crate::keys::setting::Setting;
use crate::lookup::Lookup;
use crate::sweep::Slice;
use crate::trace::{Crossing, Goal, Place, Reading, Tracer};
use crate::{Observer, Sweep};
use anyhow::Result;
use figures::chart::Point;
use figures::endings::{CUT_SHORT, is_final_value};
use figures::plots::map::{Line, Span, Tracing};
use input::source::Span as Origin;

/// The least cells along each axis to start from: of a map, and of a curve or of contours alone, which
/// nothing else checks.
const START_CELLS: u64 = 8;
const FINE_START_CELLS: u64 = 16;
/// About how many of the finest cells lie along an axis: of a curve, and of a map.
const FINEST_CELLS: [f64; 2] = [512.0, 128.0];
/// The most cases that halving may add to a slice. The paper's hardest map takes a third of this.
const MAX_POINTS: usize = 10_000;

/// `slice` over the user's `ranges`, with enough cells to start from.
pub fn lattice(slice: &Slice, ranges: &[Option<[f64; 2]>], is_shaded: bool) -> Result<Slice> {
    let least = if is_shaded { START_CELLS } else { FINE_START_CELLS };
    let mut axes = Vec::new();
    for (axis, range) in slice.axes.iter().zip(ranges) {
        let own = range.map_or(Ok(axis.clone()), |range| over_range(axis, range))?;
        axes.push(own.with_cells(least));
    }
    Ok(Slice { axes, fixed: slice.fixed.clone() })
}

fn over_range(axis: &Ruler, range: [f64; 2]) -> Result<Ruler> {
    let unit = axis.dimension().map_or("", |dimension| dimension.si_unit());
    let ends = range.map(|number| format!("{number:e} {unit}"));
    ruler_between(axis.key(), ends, axis.is_logarithmic())
}

/// An axis of one cell, from the texts of its `ends`.
pub fn ruler_between(key: Key, ends: [String; 2], is_logarithmic: bool) -> Result<Ruler> {
    let [from, to] = ends.map(|text| {
        Setting::parse(key, text.trim(), Origin::default())
            .map_err(|error| bad_input!("the range of an axis: {}", error.message))
    });
    Ruler::through(&[from?, to?], is_logarithmic)
        .ok_or_else(|| bad_input!("the range of `{}` is too narrow", key.name()))
}

/// The whole of a slice, with no levels yet.
pub fn goal(slice: &Slice, sweep: Option<&Sweep>) -> Goal {
    let cells = slice.cells();
    let mean =
        cells.iter().map(|&cells| cells as f64).product::<f64>().powf(1.0 / cells.len() as f64);
    let depth = ((FINEST_CELLS[cells.len() - 1] / mean).log2().round() as u32).max(1);
    let case = sweep.and_then(|sweep| sweep.case_with(&slice.settings_at([0.0; 2])).ok());
    Goal {
        is_even: slice.axes.iter().all(Ruler::is_even),
        cells,
        depth,
        is_whole: true,
        levels: Vec::new(),
        // A contour through cells of twice the finest size shows no corners.
        level_depth: depth - 1,
        tolerance: case.map_or_else(solver_core::Settings::default, |case| case.settings).tolerance,
        shown_range: None,
        max_points: MAX_POINTS,
    }
}

/// At each case of the starting grid.
pub(super) fn read_grid(
    slice: &Slice,
    quantity: &Quantity,
    lookup: &mut Lookup,
    observer: &mut dyn Observer,
) -> Result<Vec<Option<Reading>>> {
    quantity.read(&Vec::from_iter(grids::nodes(slice).map(|node| node.1)), lookup, observer)
}

pub(super) fn trace(
    slice: &Slice,
    goal: Goal,
    quantity: &Quantity,
    lookup: &mut Lookup,
    observer: &mut dyn Observer,
) -> Result<Tracer> {
    let mut tracer = Tracer::new(goal);
    while !tracer.wanted().is_empty() {
        let nodes = tracer.wanted().to_vec();
        let settings = nodes.iter().map(|&node| slice.settings_at(tracer.goal().place_of(node)));
        let readings = quantity.read(&Vec::from_iter(settings), lookup, observer)?;
        tracer
            .advance(nodes.into_iter().zip(readings).filter_map(|(node, own)| Some((node, own?))));
    }
    Ok(tracer)
}

pub fn spans(slice: &Slice) -> Vec<Span> {
    let span = |axis: &Ruler| Span { values: axis.knots(), is_logarithmic: axis.is_logarithmic() };
    slice.axes.iter().map(span).collect()
}

/// What it means that a case has no value in `column`.
pub fn absence(column: &str) -> &'static str {
    if is_final_value(column) {
        CUT_SHORT
    } else if column.starts_with("t_") {
        "not reached by the end of the run"
    } else {
        "no value"
    }
}

pub fn tracing(slice: &Slice, tracer: &Tracer) -> Tracing {
    let point = |place: Place| -> Point {
        [0, 1].map(|k| slice.axes.get(k).map_or(0.0, |axis| axis.number_at(place[k]))).into()
    };
    let mut tracing = Tracing::default();
    for patch in tracer.patches() {
        let outline = patch.iter().map(|corner| point(corner.0));
        let values: Option<Vec<f64>> = patch.iter().map(|corner| corner.1.number()).collect();
        match values {
            Some(values) => tracing.patches.push(outline.zip(values).collect()),
            None if patch.iter().any(|corner| corner.1 == Reading::Failed) => {
                tracing.failed.push(outline.collect())
            }
            None if patch.iter().any(|corner| corner.1 == Reading::Invalid) => {
                tracing.invalid.push(outline.collect())
            }
            None => tracing.absent.push(outline.collect()),
        }
    }
    for (place, reading) in tracer.points() {
        tracing.solved.push((point(place), reading.for_figure()));
    }
    for line in tracer.lines().into_iter().filter(|line| line.points.len() > 1) {
        let kind = match (line.kind, line.level) {
            (Crossing::Level, Some(level)) => Line::Level(level),
            (Crossing::Edge, _) => Line::Edge,
            _ => Line::Jump,
        };
        let lines = if line.has_guesses() { &mut tracing.drafts } else { &mut tracing.lines };
        lines.push((kind, line.points.iter().map(|own| point(own.place)).collect()));
    }
    tracing
}
