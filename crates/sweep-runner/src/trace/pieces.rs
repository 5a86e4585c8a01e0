//! A cell, cut along its jumps and edges into pieces over which the quantity is continuous.

use super::gap::Gap;
use super::goal::Goal;
use super::mesh::Cell;
use super::samples::{Node, Place, Reading, Sample, Samples};

/// An area to shade; or with one axis, a stretch of a curve. Each of its corners has a reading.
pub type Patch = Vec<(Place, Reading)>;

/// A corner of a piece.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub point: [f64; 2],
    pub reading: Reading,
    /// `None` in the middle of a cut, where it has the reading of the sample on its own side.
    pub node: Option<Node>,
}

#[derive(Default)]
pub struct CutCell<'a> {
    pub pieces: Vec<Vec<Vertex>>,
    /// The gaps of the rim at which it is cut.
    pub cuts: Vec<Gap<'a>>,
    /// The pairs of those that one line joins.
    pub chords: Vec<[Gap<'a>; 2]>,
    /// A cut whose line ends on a chord, and the point where it does.
    pub junction: Option<(Gap<'a>, [f64; 2])>,
}

/// The part of a rim from one cut to the next.
struct Arc<'a> {
    vertices: Vec<Vertex>,
    /// The cut at its end.
    cut: Gap<'a>,
}

impl From<Sample> for Vertex {
    fn from(Sample { node, reading }: Sample) -> Self {
        Self { point: node.map(|at| at as f64), reading, node: Some(node) }
    }
}

pub fn cut<'a>(cell: Cell, samples: &'a Samples) -> CutCell<'a> {
    let rim = cell.rim(samples);
    let mut arcs: Vec<Arc> = Vec::new();
    let mut open: Vec<Vertex> = Vec::new();
    for (index, &sample) in rim.iter().enumerate() {
        open.push(sample.into());
        let Some(&next) = rim.get(index + 1).or(rim.first().filter(|_| cell.is_plane)) else {
            break;
        };
        let gap = Gap::new(sample, next, samples);
        if gap.is_mixed() || gap.is_jump() {
            let on_cut = |reading: Reading| Vertex { point: gap.at(0.5), reading, node: None };
            open.push(on_cut(sample.reading));
            let vertices = std::mem::replace(&mut open, vec![on_cut(next.reading)]);
            arcs.push(Arc { vertices, cut: gap });
        }
    }
    let mut cut = CutCell { cuts: arcs.iter().map(|arc| arc.cut).collect(), ..CutCell::default() };
    if arcs.is_empty() || !cell.is_plane {
        cut.pieces = arcs.into_iter().map(|arc| arc.vertices).chain([open]).collect();
        return cut;
    }
    arcs[0].vertices.splice(..0, open);
    while arcs.len() > 2 {
        cut.take_off_an_arc(&mut arcs, samples);
    }
    match (&arcs[..], cut.chords.last()) {
        ([one, other], _) => cut.chords.push([one.cut, other.cut]),
        ([last], Some([from, to])) => {
            let middle = [0, 1].map(|axis| from.at(0.5)[axis].midpoint(to.at(0.5)[axis]));
            cut.junction = Some((last.cut, middle));
        }
        _ => {}
    }
    cut.pieces.extend(arcs.into_iter().map(|arc| arc.vertices));
    cut
}

impl<'a> CutCell<'a> {
    /// Makes a piece of the arc whose two neighbours are most alike, and joins those.
    fn take_off_an_arc(&mut self, arcs: &mut Vec<Arc<'a>>, samples: &Samples) {
        let count = arcs.len();
        let contrast = |first: usize| {
            let before = &arcs[first].vertices;
            let ends = [before[before.len() - 1], arcs[(first + 2) % count].vertices[0]];
            let is_around_a_hole = arcs[(first + 1) % count].vertices[0].reading.value().is_none();
            match ends.map(|end| end.reading.number()) {
                _ if !ends[0].reading.is_like(ends[1].reading) => f64::INFINITY,
                // An edge runs on where a jump meets it.
                [Some(_), Some(_)] if is_around_a_hole => 0.0,
                [Some(a), Some(b)] => (samples.height(a) - samples.height(b)).abs(),
                _ => f64::MAX,
            }
        };
        let first = (0..count).min_by(|&a, &b| contrast(a).total_cmp(&contrast(b))).unwrap_or(0);
        arcs.rotate_left(first);
        let taken = arcs.remove(1);
        let after = arcs.remove(1);
        self.chords.push([arcs[0].cut, taken.cut]);
        self.pieces.push(taken.vertices);
        arcs[0].vertices.extend(after.vertices);
        arcs[0].cut = after.cut;
    }

    pub fn patches(self, goal: &Goal) -> Vec<Patch> {
        let corner = |vertex: Vertex| (goal.place(vertex.point), vertex.reading);
        self.pieces.into_iter().map(|piece| piece.into_iter().map(corner).collect()).collect()
    }
}

/// The part of `cell` at each of its corners, with the reading of that corner alone. A curve has only the corners.
pub fn flat_patches(cell: Cell, goal: &Goal, samples: &Samples) -> Vec<Patch> {
    let patch = |(part, corner): (Cell, Node)| {
        let reading = samples.get(corner)?;
        let outline = if cell.is_plane { part.corners() } else { vec![corner] };
        Some(outline.into_iter().map(|node| (goal.place_of(node), reading)).collect())
    };
    cell.parts().into_iter().zip(cell.corners()).filter_map(patch).collect()
}
