//! One panel of a map: a cell or a spot for each case.

use super::parameters::{Group, Parameter};
use super::study::Study;
use super::{contours, spread};
use crate::chart::{Axis, Fill, Mark, Panel, Text, colour};
use crate::table::Table;
use std::collections::HashMap;

/// More spots than this only hide one another.
const MAX_SPOTS: usize = 20_000;

pub struct Painter<'a> {
    pub study: &'a Study<'a>,
    pub value: &'a dyn Fn(usize) -> f64,
    pub bar: Axis,
}

impl Painter<'_> {
    pub fn fill(&self, row: usize) -> Fill {
        match (self.value)(row) {
            _ if !self.study.is_solved(row) => Fill::Failed,
            value if value.is_nan() => Fill::NotReached,
            value => Fill::Solid(colour::ramp(self.bar.fraction(value))),
        }
    }

    /// Cells and contours if the cases lie on a grid, and spots otherwise.
    pub fn panel(&self, group: &Group, parameters: &[Parameter; 2]) -> Panel {
        let summary: &Table = self.study.summary;
        let values =
            parameters.each_ref().map(|parameter| centres(self.study, parameter, &group.rows));
        let axes = [0, 1].map(|k| parameters[k].axis(&values[k]));
        let place =
            |row: usize| parameters.each_ref().map(|parameter| parameter.value(summary, row));
        let index = |row: usize| {
            [0, 1].map(|k| values[k].partition_point(|&value| value <= place(row)[k]) - 1)
        };
        let cells: HashMap<[usize; 2], usize> =
            group.rows.iter().map(|&row| (index(row), row)).collect();
        if values[0].len() * values[1].len() > 2 * cells.len() || cells.len() < group.rows.len() {
            // Failures are never thinned away, and are drawn on top.
            let (failed, solved): (Vec<usize>, Vec<usize>) =
                group.rows.iter().partition(|&&row| self.fill(row) == Fill::Failed);
            let rows = [spread(&solved, MAX_SPOTS), failed].concat();
            let thinning = if rows.len() < group.rows.len() {
                format!(" {} of {}", rows.len(), group.rows.len())
            } else {
                String::new()
            };
            let radius = (110.0 / (rows.len() as f64).sqrt()).clamp(1.5, 6.0);
            let [x, y] =
                [0, 1].map(|k| axes[k].clone().fitted(rows.iter().map(|&row| place(row)[k]), 0.03));
            let marks = rows
                .iter()
                .map(|&row| Mark::Spot(place(row).into(), radius, self.fill(row)))
                .collect();
            return Panel { title: group.title.clone().then(&Text::math(&thinning)), x, y, marks };
        }
        let edges = [0, 1].map(|k| cell_edges(&axes[k], &values[k]));
        let cell = |&row: &usize| {
            let [i, j] = index(row);
            Mark::Cell(
                (edges[0][i], edges[1][j]),
                (edges[0][i + 1], edges[1][j + 1]),
                self.fill(row),
            )
        };
        let [x, y] = [0, 1].map(|k| axes[k].clone().fitted(edges[k].iter().copied(), 0.0));
        let lines = contours::marks([&x, &y], &values, &self.bar, &|i, j| {
            cells.get(&[i, j]).map_or(f64::NAN, |&row| (self.value)(row))
        });
        Panel {
            title: group.title.clone(),
            x,
            y,
            marks: group.rows.iter().map(cell).chain(lines).collect(),
        }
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
