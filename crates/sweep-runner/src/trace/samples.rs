//! The points that have been read, and the scale on which their values are compared.

use std::collections::BTreeMap;

/// A point of the lattice. With one axis, its second coordinate is 0.
pub type Node = [u64; 2];
/// How far along each axis a point is, from 0 to 1.
pub type Place = [f64; 2];

/// The side of the finest cell. The nodes between its corners are for the points of lines.
pub const FINEST: u64 = 1 << 16;

/// Interpolation is in doubt where it misses a point by this share of the map's range. Halving the cell
/// then quarters the miss. At 4%, the time of joining LHFM was 13% off in one place.
const DOUBT: f64 = 0.012;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Value(Value),
    Null,
    /// The solver's failure, which says nothing about the quantity.
    Failed,
    /// An impossible combination of keys.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value {
    pub number: f64,
    /// How far the true one may be from it.
    pub error: f64,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub node: Node,
    pub reading: Reading,
}

#[derive(Default)]
pub struct Samples {
    /// For each axis, the readings by the line along it that they are on, and then by their place on that.
    lines: [BTreeMap<Node, Reading>; 2],
    is_logarithmic: bool,
    /// In heights.
    pub range: f64,
    /// Whether the values are positive, and span a factor of 100.
    pub spans_decades: bool,
}

impl Reading {
    pub fn value(self) -> Option<Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    pub fn number(self) -> Option<f64> {
        Some(self.value()?.number)
    }

    /// As a figure takes it: NaN for a null, and `None` if there is no solution.
    pub fn for_figure(self) -> Option<f64> {
        match self {
            Self::Failed | Self::Invalid => None,
            _ => Some(self.number().unwrap_or(f64::NAN)),
        }
    }

    /// Whether both are values, both null, both failures or both invalid.
    pub fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

pub fn extremes(readings: impl Iterator<Item = Reading>) -> Option<[f64; 2]> {
    let ends = readings.filter_map(Reading::number).map(|number| [number; 2]);
    ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The axis along which two nodes of one line differ.
pub fn axis_between(a: Node, b: Node) -> usize {
    usize::from(a[0] == b[0])
}

/// From a node to its key among the lines along `axis`, or back.
fn keyed(axis: usize, [x, y]: Node) -> Node {
    if axis == 0 { [y, x] } else { [x, y] }
}

impl Samples {
    pub fn insert(&mut self, node: Node, reading: Reading) {
        for (axis, lines) in self.lines.iter_mut().enumerate() {
            lines.insert(keyed(axis, node), reading);
        }
    }

    pub fn get(&self, node: Node) -> Option<Reading> {
        self.lines[1].get(&node).copied()
    }

    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        self.lines[1].values().copied()
    }

    pub fn all(&self) -> impl Iterator<Item = Sample> {
        self.lines[1].iter().map(|(&node, &reading)| Sample { node, reading })
    }

    /// Those from one node to another of the same line, in order, with both ends.
    pub fn along(&self, from: Node, to: Node) -> Vec<Sample> {
        let axis = axis_between(from, to);
        let found = self.lines[axis].range(keyed(axis, from.min(to))..=keyed(axis, from.max(to)));
        let samples = found.map(|(&key, &reading)| Sample { node: keyed(axis, key), reading });
        if from < to { samples.collect() } else { samples.rev().collect() }
    }

    /// The next one on the line from `behind` through `node`.
    pub fn beyond(&self, behind: Node, node: Node) -> Option<Sample> {
        let axis = axis_between(behind, node);
        let [line, along] = keyed(axis, node);
        let (&key, &reading) = if behind < node {
            self.lines[axis].range([line, along + 1]..[line + 1, 0]).next()?
        } else {
            self.lines[axis].range([line, 0]..[line, along]).next_back()?
        };
        Some(Sample { node: keyed(axis, key), reading })
    }

    /// Fits the scale to the values so far. A colour bar that shows less than those narrows its range.
    pub fn rescale(&mut self, shown: Option<[f64; 2]>) {
        let Some([low, high]) = extremes(self.readings()) else { return };
        self.is_logarithmic = figures::is_wide(low, high);
        self.spans_decades = low > 0.0 && high > 100.0 * low;
        let range = |[low, high]: [f64; 2]| self.height(high) - self.height(low);
        self.range = shown.map_or(f64::INFINITY, range).min(range([low, high]));
    }

    /// A value as the colour bar measures it: itself, or its logarithm.
    pub fn height(&self, number: f64) -> f64 {
        if self.is_logarithmic { libm::log(number.max(f64::MIN_POSITIVE)) } else { number }
    }

    /// The least miss, in heights, that puts interpolation in doubt.
    pub fn doubt(&self) -> f64 {
        DOUBT * self.range
    }

    /// How far `value` is from a `predicted` height; or 0, if the solver's error could explain that.
    pub fn miss(&self, value: Value, predicted: f64) -> f64 {
        let height = self.height(value.number);
        let miss = (height - predicted).abs();
        if miss > self.height(value.number + value.error) - height { miss } else { 0.0 }
    }
}
