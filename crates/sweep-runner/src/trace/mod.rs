//! Resolving a quantity over one axis or two, and tracing its levels, jumps and edges.
//!
//! A [`Tracer`] asks for points in rounds, and knows nothing of cases. It first halves the cells of its
//! `mesh`. Then it narrows each `gap` on their sides that a line passes through. Last, it cuts each cell
//! into `pieces` along the jumps and edges, and joins what crosses those into `lines`.
//!
//! Its points are whole numbers and its arithmetic is portable, so the same readings give the same
//! rounds on every machine.

mod gap;
mod goal;
mod lines;
mod mesh;
mod pieces;
mod samples;
#[cfg(test)]
mod tests;

pub use goal::{Goal, max_line_points};
pub use lines::{Crossing, Line};
use mesh::Mesh;
pub use mesh::{Accuracy, Cell};
pub use pieces::Patch;
use samples::Samples;
pub use samples::{Node, Place, Reading, Value};
use std::collections::BTreeSet;

/// About how many rounds the gaps take, once the mesh is done.
pub const GAP_ROUNDS: usize = gap::JUMP_HALVINGS as usize + 1;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Halving the cells in which interpolation is in doubt.
    Doubts,
    /// Halving those that a level crosses, too.
    Levels,
    Gaps,
}

pub struct Tracer {
    goal: Goal,
    samples: Samples,
    mesh: Mesh,
    phase: Phase,
    /// The sides of the cells, once the mesh is done.
    sides: Vec<gap::Side>,
    asked: Vec<Node>,
    /// The points that were asked for and not given.
    withheld: BTreeSet<Node>,
    /// Those, and the points that the limits did not allow.
    refused: BTreeSet<Node>,
    /// How many more points it may ask for, to halve cells and to confirm lines.
    mesh_allowance: usize,
    line_allowance: usize,
    /// Whether `max_points` stopped the halving.
    pub is_exhausted: bool,
}

impl Tracer {
    pub fn new(goal: Goal) -> Self {
        let mesh = Mesh::new(&goal);
        Self {
            samples: Samples::default(),
            asked: mesh.corners(),
            mesh,
            phase: Phase::Doubts,
            sides: Vec::new(),
            withheld: BTreeSet::new(),
            refused: BTreeSet::new(),
            mesh_allowance: goal.max_points,
            line_allowance: max_line_points(&goal.cells, goal.levels.len(), goal.max_points),
            is_exhausted: false,
            goal,
        }
    }

    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    /// Those that are not halved.
    pub fn cells(&self) -> &[Cell] {
        self.mesh.cells()
    }

    /// The points of this round, of which the first is the starting grid. Empty once it is done.
    pub fn wanted(&self) -> &[Node] {
        &self.asked
    }

    /// Takes what could be read of this round's points, and plans the next round.
    pub fn advance(&mut self, readings: impl IntoIterator<Item = (Node, Reading)>) {
        readings.into_iter().for_each(|(node, reading)| self.samples.insert(node, reading));
        let unread = self.asked.iter().filter(|&&node| self.samples.get(node).is_none());
        self.withheld.extend(unread.clone());
        self.refused.extend(unread);
        // The gaps are all judged on one scale, or a verdict could change from round to round.
        if self.phase != Phase::Gaps {
            self.samples.rescale(self.goal.shown_range);
        }
        self.asked = self.next_round();
    }

    fn next_round(&mut self) -> Vec<Node> {
        while self.phase != Phase::Gaps {
            let wanted = self.halve_cells();
            if wanted.is_empty() {
                self.phase = if self.phase == Phase::Doubts { Phase::Levels } else { Phase::Gaps };
                if self.phase == Phase::Gaps {
                    self.sides = self.mesh.sides(&self.goal, &self.samples);
                }
            } else if self.afford(&wanted) {
                return wanted;
            }
        }
        let gaps = self.sides.iter().flat_map(|side| side.probes(&self.goal, &self.samples));
        // A point that the mesh could not afford may still confirm a line.
        let wanted: Vec<Node> = gaps.filter(|node| !self.withheld.contains(node)).collect();
        if self.afford(&wanted) { wanted } else { Vec::new() }
    }

    /// Halves what it can, and returns the points that it needs to go on.
    fn halve_cells(&mut self) -> Vec<Node> {
        let follows_doubts = self.goal.is_whole && !self.is_exhausted;
        let follows_levels = self.phase == Phase::Levels;
        let needs_halving = |cell: Cell| {
            (follows_doubts && cell.is_in_doubt(&self.goal, &self.samples))
                || (follows_levels && cell.is_too_coarse_for_a_level(&self.goal, &self.samples))
        };
        self.mesh.halve(needs_halving, &self.samples, &self.refused)
    }

    /// Takes `wanted` out of the allowance of this phase, or else refuses them.
    fn afford(&mut self, wanted: &[Node]) -> bool {
        let last_of_mesh = if self.goal.is_whole { Phase::Doubts } else { Phase::Levels };
        let is_for_mesh = self.phase == last_of_mesh;
        let allowance =
            if is_for_mesh { &mut self.mesh_allowance } else { &mut self.line_allowance };
        let Some(left) = allowance.checked_sub(wanted.len()) else {
            self.is_exhausted |= is_for_mesh;
            self.refused.extend(wanted);
            return false;
        };
        *allowance = left;
        true
    }

    /// The halving that first has `node`: 0 for the grid's own, and one more than the last for a point
    /// that confirms a line.
    pub fn depth_of(&self, node: Node) -> u32 {
        if self.phase == Phase::Gaps { self.goal.depth + 1 } else { self.goal.depth_of(node) }
    }

    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        self.samples.readings()
    }

    /// Each point that was read.
    pub fn points(&self) -> impl Iterator<Item = (Place, Reading)> {
        self.samples.all().map(|sample| (self.goal.place_of(sample.node), sample.reading))
    }

    /// The least and the greatest value of some `tracers`, if they have any.
    pub fn extremes<'a>(tracers: impl Iterator<Item = &'a Self>) -> Option<[f64; 2]> {
        samples::extremes(tracers.flat_map(Self::readings))
    }

    /// Whether it was given every point that it wanted.
    pub fn is_complete(&self) -> bool {
        self.refused.is_empty()
    }

    pub fn accuracy(&self) -> Accuracy {
        self.mesh.accuracy(&self.goal, &self.samples)
    }

    /// The line of each level in turn, and then the jumps and the edges.
    pub fn lines(&self) -> Vec<Line> {
        let cells = self.mesh.cells().iter();
        let cut: Vec<_> = cells.map(|&cell| pieces::cut(cell, &self.samples)).collect();
        lines::all(&cut, &self.goal, &self.samples)
    }

    /// Has [`Self::lines`] draw these `levels` too, through the points that it has. Few of those confirm them.
    pub fn sketch(&mut self, levels: Vec<f64>) {
        self.goal.levels = levels;
    }

    /// What to shade. A cell in which interpolation is still in doubt has a flat patch at each corner.
    pub fn patches(&self) -> Vec<Patch> {
        let patches = |&cell: &Cell| {
            if !cell.is_finest() && cell.is_in_doubt(&self.goal, &self.samples) {
                pieces::flat_patches(cell, &self.goal, &self.samples)
            } else {
                pieces::cut(cell, &self.samples).patches(&self.goal)
            }
        };
        self.mesh.cells().iter().flat_map(patches).collect()
    }
}
