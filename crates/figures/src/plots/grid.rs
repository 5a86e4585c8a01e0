//! The cases of one panel as a grid of cells, some of which refinement may have split; and where the
//! map can be taken to be smooth between them.

use crate::chart::{Axis, Point};
use std::collections::BTreeMap;

/// Between two cases the map is taken to be straight. That is believed only if a step beside them leads
/// to the same step, to this share of the colour bar; on a logarithmic bar, also to a factor of 2.
const BEND: f64 = 0.03;

/// In a refined cell, a step of this many times that is taken for a jump whatever lies beside it.
const STEEPEST: f64 = 3.0;

/// Indices into a grid's places.
pub type Node = [usize; 2];

#[derive(Clone, Copy)]
pub struct Case {
    /// In the summary.
    pub row: usize,
    /// Its value in the colour bar's own measure, or NaN.
    pub height: f64,
    /// The halving that added it.
    pub depth: u8,
}

pub struct Grid {
    /// Along each axis, in that axis's own measure.
    pub places: [Vec<f64>; 2],
    /// For each axis, the cases on every line along it: by the line's index, and then their own.
    lines: [BTreeMap<Node, Case>; 2],
    /// The corners of each cell that is not split, in order around it from its lowest.
    pub cells: Vec<[Node; 4]>,
    allowed: f64,
}

impl Grid {
    pub fn new(places: [Vec<f64>; 2], cases: &[(Node, Case)], bar: &Axis) -> Self {
        let lines = [0, 1].map(|axis| {
            cases.iter().map(|&(node, case)| ([node[1 - axis], node[axis]], case)).collect()
        });
        let span = BEND * (bar.place(bar.range.1) - bar.place(bar.range.0));
        let allowed = if bar.logarithmic { span.min(std::f64::consts::LOG10_2) } else { span };
        let mut grid = Self { places, lines, cells: Vec::new(), allowed };
        let [across, up] = [0, 1].map(|axis| {
            let mut own: Vec<usize> =
                cases.iter().filter(|case| case.1.depth == 0).map(|case| case.0[axis]).collect();
            own.sort_unstable();
            own.dedup();
            own
        });
        for (x, y) in across.windows(2).flat_map(|x| up.windows(2).map(move |y| (x, y))) {
            grid.add([x[0], y[0]], [x[1], y[1]], 1);
        }
        grid
    }

    /// Adds a cell, or its parts if the halving `depth` has split it.
    fn add(&mut self, low: Node, high: Node, depth: u8) {
        let corners = [low, [high[0], low[1]], high, [low[0], high[1]]];
        if corners.iter().any(|&node| self.case(node).is_none()) {
            return;
        }
        let middle = |axis: usize| {
            let mut side =
                self.lines[axis].range([low[1 - axis], low[axis] + 1]..[low[1 - axis], high[axis]]);
            Some(side.find(|entry| entry.1.depth == depth)?.0[1])
        };
        let is_split = |&(i, j): &(usize, usize)| {
            [[i, j], [i, high[1]], [high[0], j]].iter().all(|&node| self.case(node).is_some())
        };
        let Some((i, j)) = middle(0).zip(middle(1)).filter(is_split) else {
            return self.cells.push(corners);
        };
        for (low, high) in [
            (low, [i, j]),
            ([i, low[1]], [high[0], j]),
            ([i, j], high),
            ([low[0], j], [i, high[1]]),
        ] {
            self.add(low, high, depth + 1);
        }
    }

    pub fn case(&self, node: Node) -> Option<Case> {
        self.lines[1].get(&node).copied()
    }

    pub fn place(&self, [i, j]: Node) -> Point {
        (self.places[0][i], self.places[1][j])
    }

    pub fn heights(&self, cell: [Node; 4]) -> [f64; 4] {
        cell.map(|node| self.case(node).map_or(f64::NAN, |case| case.height))
    }

    /// The step along a cell's side, and how much of it could be a jump.
    pub fn step(&self, a: Node, b: Node) -> (f64, f64) {
        let axis = usize::from(a[0] == b[0]);
        let (line, [from, to]) = (a[1 - axis], [a.min(b)[axis], a.max(b)[axis]]);
        let point = |entry: Option<(&Node, &Case)>| {
            entry.map_or((f64::NAN, f64::NAN), |(node, case)| {
                (self.places[axis][node[1]], case.height)
            })
        };
        let cases = &self.lines[axis];
        let points = [
            cases.range([line, 0]..[line, from]).next_back(),
            cases.get_key_value(&[line, from]),
            cases.get_key_value(&[line, to]),
            cases.range([line, to + 1]..[line + 1, 0]).next(),
        ]
        .map(point);
        let step = (points[2].1 - points[1].1).abs();
        // A line that grazes a jump meets it twice, and the two steps would explain each other.
        let is_split =
            [a, b].iter().any(|&node| self.case(node).is_some_and(|case| case.depth > 0));
        (step, if is_split && step > STEEPEST * self.allowed { step } else { unexplained(points) })
    }

    /// Whether it has a value at each corner, and no side that could hide a jump.
    pub fn is_smooth(&self, cell: [Node; 4]) -> bool {
        (0..4).all(|k| self.step(cell[k], cell[(k + 1) % 4]).1 <= self.allowed)
    }
}

/// How much of the step between the middle two of four points in a line neither slope beside it
/// explains: all of it if there are none. NaN if either has no value.
pub fn unexplained(points: [Point; 4]) -> f64 {
    let slope = |k: usize| (points[k + 1].1 - points[k].1) / (points[k + 1].0 - points[k].0);
    let gaps = [slope(0), slope(2)]
        .into_iter()
        .filter(|slope| slope.is_finite())
        .map(|other| (slope(1) - other).abs());
    (points[2].0 - points[1].0) * gaps.reduce(f64::min).unwrap_or(slope(1).abs())
}
