//! Carter's leak-off: both faces together lose `C′/√(t − t₀(x))`, where `t₀` is the first arrival of
//! the fluid front. The lag stays dry, and ground that the front has left loses no more.

use crate::numerics::monotone::{Node, Piece};
use crate::numerics::simd::vectorised;

/// Where the front advanced by less than this in `ln b` per `ln t`, `t₀` is too steep for a mesh's
/// edges alone to follow.
const CRAWLING: f64 = 0.05;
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
    /// Whether the front crawled or paused on either side of it.
    is_steep: bool,
    /// The cubic from here to the arrival before, once the next one has fixed it.
    piece: Piece,
}

/// When the front reached each place.
#[derive(Clone)]
pub struct Arrivals {
    /// Oldest first, each seen from the last step.
    past: Vec<Arrival>,
    /// The steep ones, newest first: `1 − b/b_far` and `1 − t₀/t`, seen from the last step.
    steep: Vec<(f64, f64)>,
    /// `ln b` at its farthest.
    log_front: f64,
    /// `d ln t / d ln b` before the first.
    first_slope: f64,
    /// `ln t` from the last step to now.
    pub step: f64,
    /// Whether the front has ever failed to advance.
    pub has_paused: bool,
}

impl Arrivals {
    /// Of a front that has so far grown as `t^exponent`.
    pub fn new(exponent: f64) -> Self {
        Self {
            past: Vec::new(),
            steep: Vec::new(),
            log_front: 0.0,
            first_slope: 1.0 / exponent,
            step: 0.0,
            has_paused: false,
        }
    }

    /// Adds `ln b` of the step just taken. A front that has not advanced adds only time.
    pub fn push(&mut self, log_front: f64) {
        let advance = log_front - self.log_front;
        for arrival in &mut self.past {
            (arrival.behind, arrival.age) =
                (arrival.behind + advance.max(0.0), arrival.age + self.step);
        }
        let is_steep = self.past.last_mut().is_some_and(|last| {
            last.is_steep |= advance < CRAWLING * last.age;
            advance < CRAWLING * last.age
        });
        if advance > 0.0 || self.past.is_empty() {
            self.past.push(Arrival { is_steep, ..Arrival::default() });
            self.log_front = log_front;
            if let Some(before) = self.past.len().checked_sub(2) {
                self.past[before].piece = self.piece(2, 0.0, 0.0);
            }
        } else {
            self.has_paused = true;
        }
        let steep = self.past.iter().rev().filter(|arrival| arrival.is_steep);
        self.steep.clear();
        self.steep
            .extend(steep.map(|arrival| (-(-arrival.behind).exp_m1(), -(-arrival.age).exp_m1())));
    }

    /// For when every `ln b` from now on will be less by `shift`.
    pub fn move_datum(&mut self, shift: f64) {
        self.log_front -= shift;
    }

    /// Replaces each `ln b − ln x` in `places`, which must increase, by `√(t − t₀(x))`.
    ///
    /// The age is a monotonic cubic in that distance, with centred slopes. One-sided slopes would
    /// amplify a zigzag, and the volume balance, nearly an Abel equation of the first kind, would feed it back.
    pub fn exposures(&self, log_front: f64, time: f64, places: &mut [f64]) {
        let advance = log_front - self.log_front;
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

    /// The past positions at which `t₀` is steep, from the front inwards: the distance behind the
    /// front over `b`, and `√(t − t₀)`. Summed over these and a mesh's edges together, the loss is
    /// continuous as the front moves.
    pub fn steep_places(&self, log_front: f64, time: f64) -> impl Iterator<Item = (f64, f64)> {
        let [moved, waited] = [log_front - self.log_front, self.step].map(|log| -(-log).exp_m1());
        let seen = move |&(behind, age): &(f64, f64)| {
            (moved + behind * (1.0 - moved), (time * (waited + age * (1.0 - waited))).sqrt())
        };
        self.steep.iter().map(seen).skip_while(|place| place.0 <= 0.0)
    }
}

/// The rate of loss and the volume lost, per `C′` and area, on ground over which `t − t₀` is
/// linear between the squares of two exposures.
#[inline(always)]
pub fn loss(a: f64, b: f64) -> (f64, f64) {
    let rate = 2.0 / (a + b);
    (rate, 2.0 / 3.0 * (a * a + a * b + b * b) * rate)
}
