//! What happens between two neighbouring samples of a cell's side, and where to read next to find out.
//!
//! This has the one rule for what a jump is.

use super::goal::Goal;
use super::samples::{FINEST, Node, Reading, Sample, Samples, Value, axis_between};

/// A step is not judged until the finest cell's side has been halved this many times.
pub const JUMP_HALVINGS: u32 = 8;
/// It is then a break if it is this many times what the slopes beside it would give. A slope's step
/// halves with its gap, and even that of a square root is only 2.4 times its neighbour's.
const STANDS_OUT: f64 = 4.0;
/// An edge is placed to this many halvings.
const EDGE_HALVINGS: u32 = 6;
/// The share of its level that a point may be off by, if the quantity spans decades.
const TOLERANCE_OVER_DECADES: f64 = 0.01;
/// A point may take this share of its tolerance. The rest is for a case that is solved again with other output times.
const CONFIRMED: f64 = 0.5;
/// The search goes on to this share, since on a gentle slope a small miss puts a point far from its line.
const AIM: f64 = 0.1;
/// False position is trusted only if the slopes beside a gap are within this factor of its own.
const STRAIGHT: f64 = 3.0;

/// A stretch between two neighbours on the rim of a cell.
pub struct Side {
    pub ends: [Node; 2],
    /// Whether it is searched for jumps and edges, and not only for levels.
    pub may_jump: bool,
}

/// Two samples of one line, with none between them.
#[derive(Clone, Copy)]
pub struct Gap<'a> {
    /// The lower node first.
    ends: [Sample; 2],
    samples: &'a Samples,
}

impl Side {
    /// The points to read next.
    pub fn probes(&self, goal: &Goal, samples: &Samples) -> Vec<Node> {
        let along = samples.along(self.ends[0], self.ends[1]);
        let gaps = along.windows(2).map(|pair| Gap::new(pair[0], pair[1], samples));
        gaps.filter_map(|gap| gap.probe(self.may_jump, goal)).collect()
    }
}

impl<'a> Gap<'a> {
    pub fn new(a: Sample, b: Sample, samples: &'a Samples) -> Self {
        Self { ends: if a.node < b.node { [a, b] } else { [b, a] }, samples }
    }

    pub fn nodes(&self) -> [Node; 2] {
        self.ends.map(|end| end.node)
    }

    /// The point a `share` of the way across.
    pub fn at(&self, share: f64) -> [f64; 2] {
        let [from, to] = self.nodes();
        [0, 1].map(|axis| from[axis] as f64 + share * (to[axis] - from[axis]) as f64)
    }

    /// The quantity breaks here, by more than the solver's error. A smaller break may be the solver's own,
    /// from a change of its mesh.
    pub fn is_jump(&self) -> bool {
        self.exceeds_error() && self.is_break()
    }

    /// It has a value on one side, and is null on the other.
    pub fn is_edge(&self) -> bool {
        matches!(
            self.ends.map(|end| end.reading),
            [Reading::Value(_), Reading::Null] | [Reading::Null, Reading::Value(_)]
        )
    }

    /// Whether one end is a value, a null or a failure, and the other is not the same.
    pub fn is_mixed(&self) -> bool {
        !self.ends[0].reading.is_like(self.ends[1].reading)
    }

    /// Whether it is narrow enough to say where an edge or a jump lies.
    pub fn is_placed(&self) -> bool {
        self.width() <= FINEST >> EDGE_HALVINGS
    }

    pub fn straddles(&self, level: f64) -> bool {
        self.values().is_some_and(|[a, b]| (a.number < level) != (b.number < level))
    }

    /// The share of the way across at which a straight line has `level`.
    pub fn share_of(&self, level: f64) -> f64 {
        let start = self.ends[0].reading.number().unwrap_or(level);
        (self.samples.height(level) - self.samples.height(start)) / self.step()
    }

    /// The nearer end to `level`, if it is near enough to stand for it.
    pub fn confirming(&self, level: f64, goal: &Goal) -> Option<Node> {
        self.end_within(CONFIRMED, level, goal)
    }

    /// The nearer end to `level`, if it is within a `share` of what is allowed.
    fn end_within(&self, share: f64, level: f64, goal: &Goal) -> Option<Node> {
        let values = self.values()?;
        let distance = |end: usize| (values[end].number - level).abs();
        let nearer = usize::from(distance(1) < distance(0));
        let allowed = if self.samples.spans_decades {
            TOLERANCE_OVER_DECADES * level
        } else if level == 0.0 {
            goal.tolerance * self.samples.range
        } else {
            values[nearer].error.min(goal.tolerance * level.abs())
        };
        (distance(nearer) <= share * allowed).then_some(self.ends[nearer].node)
    }

    /// Whether narrowing it further would not shrink its step.
    pub fn is_break(&self) -> bool {
        if self.width() > FINEST >> JUMP_HALVINGS {
            return false;
        }
        let step = self.step().abs();
        self.width() == 1 || self.steps_beside().all(|beside| step > STANDS_OUT * beside.abs())
    }

    fn probe(&self, may_jump: bool, goal: &Goal) -> Option<Node> {
        if self.values().is_none() {
            return (may_jump && self.is_edge() && !self.is_placed()).then(|| self.node_at(0.5));
        }
        if self.is_break() {
            return None;
        }
        if may_jump && self.may_hide_a_jump() {
            return Some(self.node_at(0.5));
        }
        let aim = if self.samples.spans_decades { CONFIRMED } else { AIM };
        let is_open =
            |&&level: &&f64| self.straddles(level) && self.end_within(aim, level, goal).is_none();
        let &level = goal.levels.iter().find(is_open)?;
        let step = self.step();
        let is_straight =
            self.steps_beside().all(|beside| (1.0 / STRAIGHT..STRAIGHT).contains(&(beside / step)));
        Some(self.node_at(if is_straight { self.share_of(level) } else { 0.5 }))
    }

    /// Whether neither slope beside it explains its step, as well as the map must be known.
    fn may_hide_a_jump(&self) -> bool {
        let step = self.step();
        let unexplained = self.steps_beside().map(|beside| (step - beside).abs()).reduce(f64::min);
        unexplained.unwrap_or(f64::INFINITY).min(step.abs()) > self.samples.doubt()
            && self.exceeds_error()
    }

    fn exceeds_error(&self) -> bool {
        self.values().is_some_and(|[a, b]| (a.number - b.number).abs() > a.error + b.error)
    }

    fn values(&self) -> Option<[Value; 2]> {
        Some([self.ends[0].reading.value()?, self.ends[1].reading.value()?])
    }

    fn width(&self) -> u64 {
        let [from, to] = self.nodes();
        let axis = axis_between(from, to);
        to[axis] - from[axis]
    }

    /// In heights; NaN unless both ends have values.
    pub fn step(&self) -> f64 {
        let height = |value: Value| self.samples.height(value.number);
        self.values().map_or(f64::NAN, |[from, to]| height(to) - height(from))
    }

    /// What the step would be at the slope of the gap before this one, and at that of the gap after it.
    fn steps_beside(&self) -> impl Iterator<Item = f64> {
        [[0, 1], [1, 0]].into_iter().filter_map(|[near, far]| {
            let outer = self.samples.beyond(self.ends[far].node, self.ends[near].node)?;
            let beside = Self::new(self.ends[near], outer, self.samples);
            Some(beside.step() * self.width() as f64 / beside.width() as f64)
                .filter(|step| !step.is_nan())
        })
    }

    /// The node nearest to a `share` of the way across, short of either end.
    fn node_at(&self, share: f64) -> Node {
        let [mut node, to] = self.nodes();
        let along = (share * self.width() as f64).round() as u64;
        node[axis_between(node, to)] += along.clamp(1, self.width() - 1);
        node
    }
}
