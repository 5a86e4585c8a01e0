//! Carter's leak-off: both faces together lose `C′/√(t − t₀(x))`, where `t₀` is the arrival of
//! the fluid front. The lag stays dry.

use crate::numerics::simd::vectorised;

/// A past position of the front, seen from a later one. Differences are kept, not totals: cells
/// lie within round-off of the front, and a jump within round-off of its start.
#[derive(Clone, Copy, Default)]
struct Arrival {
    /// In `ln b`, where `b` is the wetted length.
    behind: f64,
    /// In `ln t`.
    age: f64,
}

/// When the front reached each place.
#[derive(Clone)]
pub struct Arrivals {
    /// Oldest first, each seen from the last.
    past: Vec<Arrival>,
    /// `ln b` of the last.
    log_front: f64,
    /// `d ln t / d ln b` before the first.
    first_slope: f64,
    /// `ln t` from the last to now.
    pub step: f64,
}

impl Arrivals {
    /// Of a front that has so far grown as `t^exponent`.
    pub fn new(exponent: f64) -> Self {
        Self { past: Vec::new(), log_front: 0.0, first_slope: 1.0 / exponent, step: 0.0 }
    }

    /// Adds `ln b` of the step just taken. A front that has not advanced adds only time.
    pub fn push(&mut self, log_front: f64) {
        let advance = log_front - self.log_front;
        for arrival in &mut self.past {
            (arrival.behind, arrival.age) =
                (arrival.behind + advance.max(0.0), arrival.age + self.step);
        }
        if advance > 0.0 || self.past.is_empty() {
            self.past.push(Arrival::default());
            self.log_front = log_front;
        }
    }

    /// Replaces each `ln b − ln x` in `places`, which must increase, by `√(t − t₀(x))`.
    ///
    /// The age is a monotonic cubic in that distance, with centred slopes (Fritsch & Carlson).
    /// One-sided slopes would amplify a zigzag, and the volume balance, nearly an Abel equation of
    /// the first kind, would feed it back.
    pub fn exposures(&self, log_front: f64, time: f64, places: &mut [f64]) {
        let advance = log_front - self.log_front;
        let known = self.past.len()
            - self.past.iter().rev().take_while(|old| old.behind + advance <= 0.0).count();
        // Node 0 is the front; those past the last stand for the power law before the first arrival.
        let node = |k: usize| match known.checked_sub(k) {
            _ if k == 0 => Arrival::default(),
            Some(index) => Arrival {
                behind: self.past[index].behind + advance,
                age: self.past[index].age + self.step,
            },
            None => {
                let (first, gap) =
                    (self.past.first().filter(|_| known > 0), 100.0 * (k - known) as f64);
                let (behind, age) = first
                    .map_or((0.0, 0.0), |first| (first.behind + advance, first.age + self.step));
                Arrival { behind: behind + gap, age: age + gap * self.first_slope }
            }
        };
        let (mut k, mut piece) = (0, Piece::new(None, [0, 1, 2].map(node)));
        for place in places.iter_mut() {
            if piece.end < *place {
                while node(k + 1).behind < *place {
                    k += 1;
                }
                piece = Piece::new(Some(node(k - 1)), [k, k + 1, k + 2].map(node));
            }
            let (gap, [linear, square, cube]) = (*place - piece.start.behind, piece.coefficients);
            *place = piece.start.age + gap * (linear + gap * (square + gap * cube));
        }
        vectorised!(|math| {
            for place in places.iter_mut() {
                *place = (-time * math.exp_m1(-*place)).sqrt();
            }
        });
    }
}

/// The age's cubic between two arrivals.
struct Piece {
    start: Arrival,
    end: f64,
    coefficients: [f64; 3],
}

impl Piece {
    fn new(before: Option<Arrival>, [start, end, after]: [Arrival; 3]) -> Self {
        let chord =
            |a: Arrival, b: Arrival| (b.behind - a.behind, (b.age - a.age) / (b.behind - a.behind));
        let (size, own) = chord(start, end);
        // The slope of the parabola through this chord and a neighbour, where they meet.
        let joint =
            |(other_size, other): (f64, f64)| own + (other - own) * size / (size + other_size);
        let last = joint(chord(end, after));
        let first = before.map_or(2.0 * own - last, |before| joint(chord(before, start)));
        let [first, last] = [first, last].map(|slope| slope.max(0.1 * own).min(3.0 * own));
        let coefficients = [
            first,
            (3.0 * own - 2.0 * first - last) / size,
            (first + last - 2.0 * own) / (size * size),
        ];
        Self { start, end: end.behind, coefficients }
    }
}

/// The rate of loss and the volume lost, per `C′` and area, in a cell over which `t − t₀` is
/// linear between the squares of two exposures.
#[inline(always)]
pub fn loss(a: f64, b: f64) -> (f64, f64) {
    let rate = 2.0 / (a + b);
    (rate, 2.0 / 3.0 * (a * a + a * b + b * b) * rate)
}
