//! A tree of cells over one axis or two. Its points are whole numbers on the finest lattice, so every
//! machine finds the same ones.

use std::collections::{BTreeMap, BTreeSet};

/// With one axis, the second coordinate is 0.
pub type Node = [u64; 2];

/// With no levels, a cell is split if its values differ by this share of the whole grid's range.
pub const STEEP: f64 = 0.1;
/// Values that span this factor are compared and interpolated by their logarithms.
const WIDE: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Value(f64),
    Null,
    /// The solver's failure, which says nothing about the quantity.
    Failed,
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub corner: Node,
    pub size: u64,
}

pub struct Tree {
    pub is_plane: bool,
    pub levels: Vec<f64>,
    pub readings: BTreeMap<Node, Reading>,
    pub leaves: Vec<Cell>,
    /// Of the starting grid's values.
    pub scale: Scale,
    /// How many more points it may ask for.
    budget: usize,
    /// Whether it wanted more than that.
    pub is_exhausted: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Scale {
    is_logarithmic: bool,
    /// In its own measure.
    pub range: f64,
}

impl Scale {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extremes(values);
        let scale = Self { is_logarithmic: low > 0.0 && high > WIDE * low, range: 0.0 };
        Self { range: (scale.height(high) - scale.height(low)).max(0.0), ..scale }
    }

    pub fn height(self, value: f64) -> f64 {
        if self.is_logarithmic { libm::log(value.max(f64::MIN_POSITIVE)) } else { value }
    }
}

pub fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

impl Reading {
    pub fn value(self) -> Option<f64> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

impl Tree {
    /// A grid with this many `cells` along each axis, which may be halved `depth` times.
    pub fn new(cells: &[u64], depth: u32, levels: Vec<f64>, budget: usize) -> Self {
        let rows = cells.get(1).copied().unwrap_or(1);
        let cell = |index: u64| Cell {
            corner: [(index / rows) << depth, (index % rows) << depth],
            size: 1 << depth,
        };
        let leaves = (0..cells[0] * rows).map(cell).collect();
        Self {
            is_plane: cells.len() == 2,
            levels,
            readings: BTreeMap::new(),
            leaves,
            scale: Scale::default(),
            budget,
            is_exhausted: false,
        }
    }

    /// The points of the starting grid.
    pub fn start(&self) -> Vec<Node> {
        self.unread(&self.leaves)
    }

    /// Takes the readings of a round, and returns the points of the next: none once it is done.
    pub fn advance(&mut self, readings: impl Iterator<Item = (Node, Reading)>) -> Vec<Node> {
        let is_first = self.readings.is_empty();
        self.readings.extend(readings);
        if is_first {
            self.scale = Scale::of(self.readings.values().filter_map(|reading| reading.value()));
        }
        loop {
            let (split, mut leaves): (Vec<Cell>, Vec<Cell>) =
                self.leaves.iter().partition(|&&cell| self.should_split(cell));
            let parts: Vec<Cell> = split.iter().flat_map(|&cell| self.parts(cell)).collect();
            let wanted = self.unread(&parts);
            self.is_exhausted = wanted.len() > self.budget;
            if self.is_exhausted || split.is_empty() {
                return Vec::new();
            }
            leaves.extend(parts);
            (self.leaves, self.budget) = (leaves, self.budget - wanted.len());
            if !wanted.is_empty() {
                return wanted;
            }
        }
    }

    /// In order around it.
    pub fn corners(&self, Cell { corner: [x, y], size }: Cell) -> Vec<Node> {
        let all = [[x, y], [x + size, y], [x + size, y + size], [x, y + size]];
        all[..if self.is_plane { 4 } else { 2 }].into()
    }

    fn parts(&self, cell: Cell) -> Vec<Cell> {
        let size = cell.size / 2;
        self.corners(Cell { size, ..cell })
            .into_iter()
            .map(|corner| Cell { corner, size })
            .collect()
    }

    fn unread(&self, cells: &[Cell]) -> Vec<Node> {
        let corners = cells.iter().flat_map(|&cell| self.corners(cell));
        corners
            .filter(|node| !self.readings.contains_key(node))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The rim has the points that finer neighbours have put on it, so a line is followed into a cell
    /// whose corners miss it.
    fn rim(&self, cell: Cell) -> Vec<Reading> {
        let corners = self.corners(cell);
        let mut rim: Vec<Reading> = corners.iter().map(|node| self.readings[node]).collect();
        let mut sides: Vec<[Node; 2]> =
            (0..corners.len()).map(|k| [corners[k], corners[(k + 1) % corners.len()]]).collect();
        while let Some([a, b]) = sides.pop() {
            let middle = [0, 1].map(|k| a[k].midpoint(b[k]));
            if let Some(&reading) =
                self.readings.get(&middle).filter(|_| middle != a && middle != b)
            {
                rim.push(reading);
                sides.extend([[a, middle], [middle, b]]);
            }
        }
        rim
    }

    fn should_split(&self, cell: Cell) -> bool {
        if cell.size == 1 {
            return false;
        }
        let rim = self.rim(cell);
        let (low, high) = extremes(rim.iter().filter_map(|reading| reading.value()));
        if self.levels.is_empty() {
            let spread = self.scale.height(high) - self.scale.height(low);
            low <= high && (rim.contains(&Reading::Null) || spread > STEEP * self.scale.range)
        } else {
            self.levels.iter().any(|&level| low < level && level <= high)
        }
    }
}
