//! What is to be traced, and on which lattice.

use super::samples::{FINEST, Node, Place};

/// A line across the starting grid is allowed this many points for each of the cells along its sides.
const POINTS_PER_CELL: usize = 16;
/// The jumps and edges of a whole map are allowed as many as this number of lines.
const LINES_PER_MAP: usize = 8;

#[derive(Clone)]
pub struct Goal {
    /// Of the starting grid, along one axis or two.
    pub cells: Vec<u64>,
    /// Whether those are of one size along each axis.
    pub is_even: bool,
    /// How many times a cell may be halved.
    pub depth: u32,
    /// Whether to resolve the whole map, with its jumps and edges, or only the levels.
    pub is_whole: bool,
    pub levels: Vec<f64>,
    /// How many times a cell that a level crosses is halved.
    pub level_depth: u32,
    /// The share of a level that a point on its line may be off by.
    pub tolerance: f64,
    /// The ends of the colour bar, if the user chose them.
    pub shown_range: Option<[f64; 2]>,
    /// The most points that halving may add. Those that confirm lines come on top.
    pub max_points: usize,
}

/// The most points that may confirm the lines of a [`Goal`]. Only a quantity that is rough everywhere needs more.
pub fn max_line_points(cells: &[u64], level_count: usize, max_points: usize) -> usize {
    let lines = if level_count == 0 { LINES_PER_MAP } else { level_count };
    2 * max_points + POINTS_PER_CELL * cells.iter().sum::<u64>() as usize * lines
}

impl Goal {
    pub fn is_plane(&self) -> bool {
        self.cells.len() == 2
    }

    /// The side of a cell of the starting grid.
    pub fn cell_size(&self) -> u64 {
        FINEST << self.depth
    }

    /// The halving that first has a point of the lattice.
    pub fn depth_of(&self, [x, y]: Node) -> u32 {
        self.cell_size().trailing_zeros().saturating_sub((x | y).trailing_zeros())
    }

    pub fn place_of(&self, node: Node) -> Place {
        self.place(node.map(|along| along as f64))
    }

    /// Of a point that may lie between nodes.
    pub fn place(&self, point: [f64; 2]) -> Place {
        let side = |axis: usize| self.cells.get(axis).unwrap_or(&1) * self.cell_size();
        [0, 1].map(|axis| point[axis] / side(axis) as f64)
    }
}
