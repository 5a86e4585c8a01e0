//! The cells, and which of them must be halved.
//!
//! Halving a cell reads its centre and the middles of its sides. If bilinear interpolation between its
//! corners would have missed any of those, each of its quarters is in doubt, and is halved in turn.

use super::gap::Side;
use super::goal::Goal;
use super::samples::{FINEST, Node, Reading, Sample, Samples, axis_between};
use std::collections::{BTreeMap, BTreeSet};

/// A starting grid with this many cells along each axis is dense enough to check itself.
const DENSE: u64 = 16;

#[derive(Clone, Copy)]
pub struct Cell {
    /// Its lowest.
    pub corner: Node,
    pub size: u64,
    pub is_plane: bool,
}

pub struct Mesh {
    /// Those that are not halved.
    cells: Vec<Cell>,
}

/// How well a mesh resolves its quantity.
#[derive(Clone, Copy, Default)]
pub struct Accuracy {
    /// Of interpolation in the cells that are not in doubt, as a share of the range. It is a quarter of the
    /// largest miss that was measured in the cells of twice their size.
    pub error: f64,
    /// The share of the map that is in doubt in the finest cells: it jumps there, or bends too sharply.
    pub sharp_share: f64,
    /// The share that is in doubt in cells that could not be halved, for want of points.
    pub unresolved_share: f64,
}

impl Cell {
    pub fn is_finest(self) -> bool {
        self.size == FINEST
    }

    /// In order around it.
    pub fn corners(self) -> Vec<Node> {
        let Self { corner: [x, y], size, is_plane } = self;
        let all = [[x, y], [x + size, y], [x + size, y + size], [x, y + size]];
        all[..if is_plane { 4 } else { 2 }].into()
    }

    /// The ends of each side, in order around it.
    pub fn sides(self) -> Vec<[Node; 2]> {
        let corners = self.corners();
        let count = if self.is_plane { 4 } else { 1 };
        (0..count).map(|k| [corners[k], corners[(k + 1) % corners.len()]]).collect()
    }

    /// Each has the corner of this cell that stands at the same index.
    pub fn parts(self) -> Vec<Self> {
        let part = Self { size: self.size / 2, ..self };
        part.corners().into_iter().map(|corner| Self { corner, ..part }).collect()
    }

    /// The points that halving adds, each with the corners whose mean would stand for it.
    pub fn middles(self) -> Vec<(Node, Vec<Node>)> {
        let middle = |a: Node, b: Node| [a[0].midpoint(b[0]), a[1].midpoint(b[1])];
        let mut middles: Vec<(Node, Vec<Node>)> =
            self.sides().into_iter().map(|[a, b]| (middle(a, b), vec![a, b])).collect();
        if self.is_plane {
            let corners = self.corners();
            middles.push((middle(corners[0], corners[2]), corners));
        }
        middles
    }

    /// The samples around it, in order. They include those that finer neighbours have put on its sides.
    pub fn rim(self, samples: &Samples) -> Vec<Sample> {
        let side = |[from, to]: [Node; 2]| {
            let mut side = samples.along(from, to);
            side.truncate(side.len() - usize::from(self.is_plane));
            side
        };
        self.sides().into_iter().flat_map(side).collect()
    }

    pub fn is_in_doubt(self, goal: &Goal, samples: &Samples) -> bool {
        self.measured_miss(goal, samples) > samples.doubt()
            || self.sides().into_iter().any(|side| miss_along(side, samples) > samples.doubt())
    }

    pub fn is_too_coarse_for_a_level(self, goal: &Goal, samples: &Samples) -> bool {
        if self.size <= goal.cell_size() >> goal.level_depth {
            return false;
        }
        let readings = self.rim(samples).into_iter().map(|sample| sample.reading);
        super::samples::extremes(readings)
            .is_some_and(|[low, high]| goal.levels.iter().any(|&at| low < at && at <= high))
    }

    /// The most that interpolation missed by, in a cell of twice its size. Infinite if that is not known.
    fn measured_miss(self, goal: &Goal, samples: &Samples) -> f64 {
        if self.size < goal.cell_size() {
            let size = 2 * self.size;
            let whole = Self { corner: self.corner.map(|at| at - at % size), size, ..self };
            let misses = whole.middles().into_iter().map(|(at, ends)| miss(at, &ends, samples));
            return misses.fold(0.0, f64::max);
        }
        if !goal.is_even || goal.cells.iter().any(|&cells| cells < DENSE) {
            return f64::INFINITY;
        }
        // Each corner is set against its neighbours on the starting grid.
        let mut most = 0.0f64;
        for (node, axis) in self.corners().into_iter().flat_map(|node| [(node, 0), (node, 1)]) {
            let end = goal.cells.get(axis).map_or(0, |cells| cells * self.size);
            if 0 < node[axis] && node[axis] < end {
                let mut ends = [node; 2];
                ends[0][axis] -= self.size;
                ends[1][axis] += self.size;
                most = most.max(miss(node, &ends, samples));
            }
        }
        most
    }
}

/// How far the reading at `node` is from the mean of those at `ends`.
fn miss(node: Node, ends: &[Node], samples: &Samples) -> f64 {
    let share = 1.0 / ends.len() as f64;
    let weighted: Option<Vec<(Reading, f64)>> =
        ends.iter().map(|&end| Some((samples.get(end)?, share))).collect();
    let known = samples.get(node).zip(weighted);
    known.map_or(f64::INFINITY, |(reading, weighted)| miss_of(reading, &weighted, samples))
}

/// The most that the samples on a side are off the straight line between its ends.
fn miss_along([from, to]: [Node; 2], samples: &Samples) -> f64 {
    let axis = axis_between(from, to);
    let side = samples.along(from, to);
    let ends = [side[0].reading, side[side.len() - 1].reading];
    let miss = |sample: &Sample| {
        let share =
            sample.node[axis].abs_diff(from[axis]) as f64 / to[axis].abs_diff(from[axis]) as f64;
        miss_of(sample.reading, &[(ends[0], 1.0 - share), (ends[1], share)], samples)
    };
    side[1..side.len() - 1].iter().map(miss).fold(0.0, f64::max)
}

/// Infinite where a value meets a null or a failure.
fn miss_of(reading: Reading, weighted: &[(Reading, f64)], samples: &Samples) -> f64 {
    if weighted.iter().any(|(other, _)| !other.is_like(reading)) {
        return f64::INFINITY;
    }
    let terms =
        weighted.iter().filter_map(|(end, share)| Some(share * samples.height(end.number()?)));
    reading.value().map_or(0.0, |value| samples.miss(value, terms.sum()))
}

impl Mesh {
    pub fn new(goal: &Goal) -> Self {
        let size = goal.cell_size();
        let rows = goal.cells.get(1).copied().unwrap_or(1);
        let cell = |index: u64| Cell {
            corner: [index / rows * size, index % rows * size],
            size,
            is_plane: goal.is_plane(),
        };
        Self { cells: (0..goal.cells[0] * rows).map(cell).collect() }
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn corners(&self) -> Vec<Node> {
        Vec::from_iter(self.cells.iter().flat_map(|cell| cell.corners()).collect::<BTreeSet<_>>())
    }

    /// Halves the cells that need it and whose middles are read, and their parts likewise. Returns the
    /// middles that the others wait for. A cell with a point that was `refused` stays as it is.
    pub fn halve(
        &mut self,
        needs_halving: impl Fn(Cell) -> bool,
        samples: &Samples,
        refused: &BTreeSet<Node>,
    ) -> Vec<Node> {
        let mut wanted = BTreeSet::new();
        let mut pending = std::mem::take(&mut self.cells);
        pending.reverse();
        while let Some(cell) = pending.pop() {
            // Only a point of the starting grid can be missing here, and it leaves a hole.
            if cell.corners().iter().any(|corner| refused.contains(corner)) {
                continue;
            }
            if !cell.is_finest() && needs_halving(cell) {
                let middles = cell.middles().into_iter().map(|middle| middle.0);
                let unread: Vec<Node> = middles.filter(|&at| samples.get(at).is_none()).collect();
                if unread.is_empty() {
                    pending.extend(cell.parts().into_iter().rev());
                    continue;
                }
                if !unread.iter().any(|node| refused.contains(node)) {
                    wanted.extend(unread);
                }
            }
            self.cells.push(cell);
        }
        Vec::from_iter(wanted)
    }

    /// Each stretch between two neighbours on the rim of a cell, once.
    pub fn sides(&self, goal: &Goal, samples: &Samples) -> Vec<Side> {
        let mut sides: BTreeMap<[Node; 2], bool> = BTreeMap::new();
        for &cell in &self.cells {
            let may_jump = goal.is_whole && cell.is_in_doubt(goal, samples);
            for [from, to] in cell.sides() {
                for pair in samples.along(from.min(to), from.max(to)).windows(2) {
                    *sides.entry([pair[0].node, pair[1].node]).or_default() |= may_jump;
                }
            }
        }
        sides.into_iter().map(|(ends, may_jump)| Side { ends, may_jump }).collect()
    }

    pub fn accuracy(&self, goal: &Goal, samples: &Samples) -> Accuracy {
        let mut accuracy = Accuracy::default();
        for &cell in &self.cells {
            let sides = goal.place_of([cell.size; 2]);
            let share: f64 = sides[..goal.cells.len()].iter().product();
            if !cell.is_in_doubt(goal, samples) {
                // A flat map has no range, and the NaN that this then gives is passed over.
                let error = 0.25 * cell.measured_miss(goal, samples) / samples.range;
                accuracy.error = accuracy.error.max(error);
            } else if cell.is_finest() {
                accuracy.sharp_share += share;
            } else {
                accuracy.unresolved_share += share;
            }
        }
        accuracy
    }
}
