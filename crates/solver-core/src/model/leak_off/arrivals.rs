//! When the fluid front first reached each place.

use super::walk::{Mark, Walk};
use super::{Front, Side};
use crate::numerics::monotone::{Node, Piece};
use crate::numerics::simd::vectorised;

/// Ground within this share of `b` from the inlet is too little to need its own arrivals.
const NEGLIGIBLE_GROUND: f64 = 1e-5;
/// No slope of `t₀` is less than this share of its chord's.
const LEAST_SLOPE: f64 = 0.1;

/// A past position of the front, seen from a later one. Differences are kept, not totals: cells
/// lie within round-off of the front, and a jump within round-off of its start.
#[derive(Clone, Copy, Default)]
struct Arrival {
    /// In `ln b`, where `b` is the wetted length.
    behind: f64,
    /// In `ln t`.
    age: f64,
    /// The same two as a length and a time.
    depth: f64,
    elapsed: f64,
    /// Of `t − t₀` from the next arrival to this one; see [`Front::loss`].
    curvature: f64,
    /// The cubic from here to the arrival before, once the next one has fixed it.
    piece: Piece,
}

#[derive(Clone)]
pub struct Arrivals {
    /// Oldest first, each seen from the last step.
    past: Vec<Arrival>,
    /// Newest first, as they are now.
    marks: Vec<Mark>,
    farthest: Front,
    /// `d ln t / d ln b` before the first.
    first_slope: f64,
    /// From the last step to now, in `ln t` and in `t`.
    step: f64,
    waited: f64,
    /// Whether the front has ever failed to advance.
    pub has_paused: bool,
}

impl Arrivals {
    /// Of a front that has so far grown as `t^exponent`.
    pub fn new(exponent: f64) -> Self {
        Self {
            past: Vec::new(),
            marks: Vec::new(),
            farthest: Front::default(),
            first_slope: 1.0 / exponent,
            step: 0.0,
            waited: 0.0,
            has_paused: false,
        }
    }

    /// `ln t` from the last step to now.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// Makes ready for a `step` in `ln t` that ends at `time`.
    pub fn look_ahead(&mut self, step: f64, time: f64) {
        (self.step, self.waited) = (step, time * share(step));
        let deepest = (1.0 - NEGLIGIBLE_GROUND) * self.farthest.wetted;
        let (mut outer, mut sums) = (Side::default(), [0.0; 2]);
        let mark = |&Arrival { depth, elapsed, curvature, .. }: &Arrival| {
            let side = Side { depth, exposure: (elapsed + self.waited).sqrt() };
            let loss = self.farthest.loss([std::mem::replace(&mut outer, side), side], curvature);
            sums = [0, 1].map(|k| sums[k] + loss[k]);
            Mark { side, curvature, sums }
        };
        self.marks.clear();
        self.marks.extend(self.past.iter().rev().take_while(|past| past.depth < deepest).map(mark));
    }

    /// Adds the `front` of the step just taken. One that has not advanced adds only time.
    pub fn push(&mut self, front: Front) {
        let advance = (front.log_wetted - self.farthest.log_wetted).max(0.0);
        let moved = front.wetted * share(advance);
        for arrival in &mut self.past {
            (arrival.behind, arrival.age) = (arrival.behind + advance, arrival.age + self.step);
            (arrival.depth, arrival.elapsed) =
                (arrival.depth + moved, arrival.elapsed + self.waited);
        }
        if advance > 0.0 || self.past.is_empty() {
            self.past.push(Arrival::default());
            self.farthest = front;
            if let Some(before) = self.past.len().checked_sub(2) {
                self.past[before].piece = self.piece(2, 0.0, 0.0);
            }
            if let Some(earlier) = self.past.len().checked_sub(3) {
                self.past[earlier].curvature = self.curvature(2, 0.0, 0.0) / front.wetted;
            }
        } else {
            self.has_paused = true;
        }
    }

    /// For when every `ln b` from now on will be less by `shift`.
    pub fn move_datum(&mut self, shift: f64) {
        self.farthest.log_wetted -= shift;
    }

    /// Replaces each `ln b − ln x` in `places`, which must increase, by `√(t − t₀(x))`.
    ///
    /// The age is a monotonic cubic in that distance, with centred slopes. One-sided slopes would
    /// amplify a zigzag, and the volume balance, nearly an Abel equation of the first kind, would feed it back.
    pub fn exposures(&self, log_front: f64, time: f64, places: &mut [f64]) {
        let advance = log_front - self.farthest.log_wetted;
        let node = |k: usize| self.node(k, advance, self.step);
        let (mut k, mut end, mut piece) = (0, node(1).0, self.piece(0, advance, self.step));
        for place in places.iter_mut() {
            if end < *place {
                while end < *place {
                    (k, end) = (k + 1, node(k + 2).0);
                }
                piece = match self.past.len().checked_sub(k).filter(|_| k > 1) {
                    Some(index) => self.past[index].piece.moved_to(node(k)),
                    None => self.piece(k, advance, self.step),
                };
            }
            *place = piece.at(*place);
        }
        vectorised!(|math| {
            for place in places.iter_mut() {
                *place = (-time * math.exp_m1(-*place)).sqrt();
            }
        });
    }

    /// The distance and the age of an arrival, once the front has made an `advance` in a further `step`.
    /// Node 0 is the front, or just beyond its farthest if it has fallen back. Those past the last stand
    /// for the power law before the first arrival.
    #[inline]
    fn node(&self, k: usize, advance: f64, step: f64) -> Node {
        let (known, seen) =
            (self.past.len(), |arrival: &Arrival| (arrival.behind + advance, arrival.age + step));
        match known.checked_sub(k) {
            _ if k == 0 => (if advance > 0.0 || known == 0 { 0.0 } else { advance - 1e-14 }, 0.0),
            Some(index) => seen(&self.past[index]),
            None => {
                let (first, gap) =
                    (self.past.first().map_or((0.0, 0.0), seen), 100.0 * (k - known) as f64);
                (first.0 + gap, first.1 + gap * self.first_slope)
            }
        }
    }

    /// The cubic from node `k` to the next.
    fn piece(&self, k: usize, advance: f64, step: f64) -> Piece {
        let node = |k: usize| self.node(k, advance, step);
        Piece::new(
            k.checked_sub(1).map(node),
            [node(k), node(k + 1)],
            Some(node(k + 2)),
            LEAST_SLOPE,
        )
    }

    /// That of the parabola through the ends and the middle of that cubic, times `b`.
    fn curvature(&self, k: usize, advance: f64, step: f64) -> f64 {
        let [near, far] = [k, k + 1].map(|k| self.node(k, advance, step));
        let middle = self.piece(k, advance, step).at(0.5 * (near.0 + far.0));
        let half = share(0.5 * (far.0 - near.0));
        let (along, risen) = (1.0 / (2.0 - half), share(middle - near.1) / share(far.1 - near.1));
        let depth = (-near.0).exp() * half / along;
        (risen - along) / (6.0 * along * (1.0 - along) * depth)
    }

    /// A walk that starts at `front`, where `√(t − t₀)` is `exposure`.
    pub fn walk(&self, front: Front, exposure: f64) -> Walk<'_> {
        let log_advance = front.log_wetted - self.farthest.log_wetted;
        let advance = front.wetted * share(log_advance);
        Walk {
            front,
            advance,
            marks: &self.marks,
            newest: [0, 1].map(|k| self.curvature(k, log_advance, self.step) / front.wetted),
            passed: self.marks.partition_point(|mark| mark.side.depth + advance <= 0.0),
            at: Side { depth: 0.0, exposure },
        }
    }
}

/// `1 − e^−log`.
fn share(log: f64) -> f64 {
    -(-log).exp_m1()
}
