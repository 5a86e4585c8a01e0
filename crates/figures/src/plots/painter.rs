//! One panel of a map: a cell or a spot for each case, or the shading of a refined grid.

use super::grid::{Case, Grid};
use super::parameters::{Group, Parameter};
use super::study::Study;
use super::{contours, shading, spread};
use crate::chart::Point;
use crate::chart::{Axis, Fill, Mark, Panel, Text, colour};
use std::collections::HashSet;

/// More spots than this only hide one another.
const MAX_SPOTS: usize = 200_000;

pub struct Painter<'a> {
    pub study: &'a Study<'a>,
    pub value: &'a dyn Fn(usize) -> f64,
    pub bar: Axis,
    /// Of the contours, each with its label.
    pub levels: Vec<(f64, Text)>,
}

impl Painter<'_> {
    pub fn fill(&self, row: usize) -> Fill {
        match (self.value)(row) {
            _ if !self.study.is_solved(row) => Fill::Failed,
            value if value.is_nan() => Fill::NotReached,
            value => Fill::Solid(colour::ramp(self.bar.fraction(value))),
        }
    }

    /// Cells and contours if the cases lie on a grid, and spots otherwise. The `named` cases are marked.
    pub fn panel(&self, group: &Group, named: &[usize], parameters: &[Parameter; 2]) -> Panel {
        let (study, summary) = (self.study, self.study.summary);
        let place =
            |row: usize| parameters.each_ref().map(|parameter| parameter.value(summary, row));
        let own: Vec<usize> =
            group.rows.iter().copied().filter(|&row| study.depth(row) == 0).collect();
        let coarse = parameters.each_ref().map(|parameter| centres(study, parameter, &own));
        // A refined case outside the grid's own, as a condition can leave, belongs to no cell.
        let is_inside = |&row: &usize| {
            (0..2).all(|k| {
                study.depth(row) == 0
                    || (coarse[k][0]..=coarse[k][coarse[k].len() - 1]).contains(&place(row)[k])
            })
        };
        let rows: Vec<usize> = group.rows.iter().copied().filter(is_inside).collect();
        let values = parameters.each_ref().map(|parameter| centres(study, parameter, &rows));
        let node = |row: usize| {
            [0, 1].map(|k| values[k].partition_point(|&value| value <= place(row)[k]) - 1)
        };
        let distinct = rows.iter().map(|&row| node(row)).collect::<HashSet<_>>().len();
        let is_grid = coarse[0].len() * coarse[1].len() <= 2 * own.len() && distinct == rows.len();

        let axes = [0, 1].map(|k| parameters[k].axis(&coarse[k]));
        let edges = [0, 1].map(|k| cell_edges(&axes[k], &values[k]));
        let tags: Vec<Point> = named.iter().map(|&row| place(row).into()).collect();
        let [x, y] = [0, 1].map(|k| {
            let ends = if is_grid && rows.len() == own.len() { &edges[k] } else { &values[k] };
            let (low, high) = (axes[k].place(ends[0]), axes[k].place(ends[ends.len() - 1]));
            let tagged = named
                .iter()
                .map(|&row| axes[k].place(place(row)[k]))
                .filter(|place| place.is_finite());
            let margin = 0.04 * (high - low);
            let (low, high) = if is_grid { (low, high) } else { (low - margin, high + margin) };
            let (low, high) = tagged.fold((low, high), |(low, high), place| {
                (low.min(place - margin), high.max(place + margin))
            });
            axes[k].clone().spanning(axes[k].value(low), axes[k].value(high))
        });
        let (mut title, mut marks) = (group.title.clone(), Vec::new());
        if is_grid {
            let case = |&row: &usize| {
                (
                    node(row),
                    Case {
                        row,
                        height: self.bar.place((self.value)(row)),
                        depth: study.depth(row),
                    },
                )
            };
            let places =
                [0, 1].map(|k| values[k].iter().map(|&value| axes[k].place(value)).collect());
            let grid = Grid::new(places, &rows.iter().map(case).collect::<Vec<_>>(), &self.bar);
            let cell = |&row: &usize| {
                let [i, j] = node(row);
                Mark::Cell(
                    (edges[0][i], edges[1][j]),
                    (edges[0][i + 1], edges[1][j + 1]),
                    self.fill(row),
                )
            };
            marks = if rows.len() > own.len() {
                shading::marks([&x, &y], &grid, &self.bar, &|row| self.fill(row))
            } else {
                rows.iter().map(cell).collect()
            };
            marks.extend(contours::marks([&x, &y], &grid, &self.bar, &self.levels, &tags));
        } else {
            // Failures are never thinned away, and are drawn on top.
            let (failed, solved): (Vec<usize>, Vec<usize>) =
                group.rows.iter().partition(|&&row| self.fill(row) == Fill::Failed);
            let rows = [spread(&solved, MAX_SPOTS), failed].concat();
            if rows.len() < group.rows.len() {
                title =
                    title.then(&Text::math(&format!(" {} of {}", rows.len(), group.rows.len())));
            }
            let radius = (110.0 / (rows.len() as f64).sqrt()).clamp(1.0, 6.0);
            marks.extend(
                rows.iter().map(|&row| Mark::Spot(place(row).into(), radius, self.fill(row))),
            );
        }
        marks.extend(
            named
                .iter()
                .zip(tags)
                .map(|(&row, point)| Mark::Tag(point, Text::plain(summary.text("label", row)))),
        );
        Panel { title, x, y, marks }
    }
}

/// Halfway between neighbouring values, and as far again beyond the ends.
pub fn cell_edges(axis: &Axis, values: &[f64]) -> Vec<f64> {
    let places: Vec<f64> = values.iter().map(|&value| axis.place(value)).collect();
    let (first, last) = (places[0], places[places.len() - 1]);
    let inner: Vec<f64> = places.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
    let (before, after) = (
        inner.first().map_or(first - 0.5, |edge| 2.0 * first - edge),
        inner.last().map_or(last + 0.5, |edge| 2.0 * last - edge),
    );
    [before].into_iter().chain(inner).chain([after]).map(|place| axis.value(place)).collect()
}

/// A derived axis may wander a little along a row of a grid: by a part of its widest gap.
fn centres(study: &Study, axis: &Parameter, rows: &[usize]) -> Vec<f64> {
    let mut values = axis.values(study.summary, rows);
    if !study.keys.contains(axis) && values[0] > 0.0 {
        let wander = values.windows(2).map(|pair| pair[1] / pair[0]).fold(1.0, f64::max).powf(0.3);
        values.dedup_by(|next, kept| *next <= wander * *kept);
    }
    values
}
