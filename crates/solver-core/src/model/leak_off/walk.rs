//! The loss behind a front, summed over strips between a mesh's edges and the front's past positions.
//! The edges alone would miss how steep `t₀` is where the front was slow: the ground that was wet before
//! breakdown can be a sliver of one cell.

use super::{Front, Side};

/// A past position of the front, seen from its farthest at the time of a step.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub side: Side,
    /// Of the strip that ends here.
    pub curvature: f64,
    /// The loss over all the strips up to here, which is the same in every iteration of the step.
    pub sums: [f64; 2],
}

/// A walk from the front to the inlet.
pub struct Walk<'a> {
    pub(super) front: Front,
    /// How far that is beyond its farthest before.
    pub(super) advance: f64,
    /// Newest first.
    pub(super) marks: &'a [Mark],
    /// The curvatures of the first two strips, which change with the advance.
    pub(super) newest: [f64; 2],
    /// How many marks it has passed, and where it is.
    pub(super) passed: usize,
    pub(super) at: Side,
}

impl Walk<'_> {
    /// Goes on to a `depth` behind the front, where `√(t − t₀)` is `exposure`. Returns the rate of loss
    /// and the volume lost on the way, per `C′`.
    #[inline(always)]
    pub fn on_to(&mut self, depth: f64, exposure: f64) -> [f64; 2] {
        let (marks, advance, mut total) = (self.marks, self.advance, [0.0; 2]);
        let side = |mark: &Mark| Side { depth: mark.side.depth + advance, ..mark.side };
        let is_on_way = |mark: &&Mark| side(mark).depth < depth;
        while let Some(first) = marks.get(self.passed).filter(is_on_way) {
            let part = self.cross(side(first));
            let settled = if self.passed == 0 { &[] } else { &marks[self.passed + 1..] };
            self.passed += settled.iter().take_while(is_on_way).count();
            let last = &marks[self.passed];
            total = [0, 1].map(|k| total[k] + part[k] + (last.sums[k] - first.sums[k]));
            (self.passed, self.at) = (self.passed + 1, side(last));
        }
        let part = self.cross(Side { depth, exposure });
        [0, 1].map(|k| total[k] + part[k])
    }

    /// The loss up to `inner`, which is no deeper than the next mark.
    #[inline(always)]
    fn cross(&mut self, inner: Side) -> [f64; 2] {
        let of_mark = |mark: &Mark| *self.newest.get(self.passed).unwrap_or(&mark.curvature);
        let curvature = self.marks.get(self.passed).map_or(0.0, of_mark);
        self.front.loss([std::mem::replace(&mut self.at, inner), inner], curvature)
    }
}
