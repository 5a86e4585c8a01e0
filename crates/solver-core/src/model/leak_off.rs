//! Carter's leak-off: both faces together lose `C′/√(t − t₀(x))`, where `t₀` is the first arrival of
//! the fluid front. The lag stays dry, and ground that the front has left loses no more.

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
    /// The same as shares: `1 − e^−behind` and `1 − t₀/t`.
    shares: [f64; 2],
    /// See [`Place::curvature`].
    curvature: f64,
    /// The cubic from here to the arrival before, once the next one has fixed it.
    piece: Piece,
}

/// An arrival, as the sum of the loss meets it.
#[derive(Clone, Copy)]
pub struct Place {
    /// Its distance behind the front, over `b`.
    pub depth: f64,
    /// `√(t − t₀)`.
    pub exposure: f64,
    /// The [bend](Strip::bend) of `t − t₀` between the next arrival and this one, per depth.
    pub curvature: f64,
}

/// When the front reached each place.
#[derive(Clone)]
pub struct Arrivals {
    /// Oldest first, each seen from the last step.
    past: Vec<Arrival>,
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
            log_front: 0.0,
            first_slope: 1.0 / exponent,
            step: 0.0,
            has_paused: false,
        }
    }

    /// Adds `ln b` of the step just taken. A front that has not advanced adds only time.
    pub fn push(&mut self, log_front: f64) {
        let advance = log_front - self.log_front;
        let (moved, waited) = (share(advance.max(0.0)), share(self.step));
        let stretch = advance.max(0.0).exp();
        for arrival in &mut self.past {
            (arrival.behind, arrival.age) =
                (arrival.behind + advance.max(0.0), arrival.age + self.step);
            arrival.shares = arrival.shares_after(moved, waited);
            arrival.curvature *= stretch;
        }
        if advance > 0.0 || self.past.is_empty() {
            self.past.push(Arrival::default());
            self.log_front = log_front;
            if let Some(before) = self.past.len().checked_sub(2) {
                self.past[before].piece = self.piece(2, 0.0, 0.0);
            }
            if let Some(earlier) = self.past.len().checked_sub(3) {
                self.past[earlier].curvature = self.curvature(2, 0.0, 0.0);
            }
        } else {
            self.has_paused = true;
        }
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

    /// That of the parabola through the ends and the middle of that cubic.
    fn curvature(&self, k: usize, advance: f64, step: f64) -> f64 {
        let [near, far] = [k, k + 1].map(|k| self.node(k, advance, step));
        let middle = self.piece(k, advance, step).at(0.5 * (near.0 + far.0));
        let half = share(0.5 * (far.0 - near.0));
        let (along, risen) = (1.0 / (2.0 - half), share(middle - near.1) / share(far.1 - near.1));
        let depth = (-near.0).exp() * half / along;
        (risen - along) / (6.0 * along * (1.0 - along) * depth)
    }

    /// The front's past positions, from the front inwards. A mesh's edges alone would miss how steep
    /// `t₀` is where the front was slow: before breakdown, that ground can be a sliver of one cell.
    pub fn places(&self, log_front: f64, time: f64) -> impl Iterator<Item = Place> {
        let advance = log_front - self.log_front;
        let (moved, waited, stretch) = (share(advance), share(self.step), advance.exp());
        let newest = [0, 1].map(|k| self.curvature(k, advance, self.step));
        let place = move |(k, arrival): (usize, &Arrival)| {
            let [depth, age] = arrival.shares_after(moved, waited);
            let curvature = newest.get(k).copied().unwrap_or(stretch * arrival.curvature);
            Place { depth, exposure: (time * age).sqrt(), curvature }
        };
        let places = self.past.iter().rev().enumerate().map(place);
        places
            .skip_while(|place| place.depth <= 0.0)
            .take_while(|place| place.depth < 1.0 - NEGLIGIBLE_GROUND)
    }
}

impl Arrival {
    /// Its shares, once the front has `moved` and the clock has `waited` by such shares.
    #[inline(always)]
    fn shares_after(&self, moved: f64, waited: f64) -> [f64; 2] {
        let [behind, age] = self.shares;
        [moved + behind * (1.0 - moved), waited + age * (1.0 - waited)]
    }
}

/// `1 − e^−log`.
fn share(log: f64) -> f64 {
    -(-log).exp_m1()
}

/// Ground over which `t − t₀` is nearly linear.
pub struct Strip {
    pub width: f64,
    /// The length of its middle line, and how much longer its outer side is than its inner.
    pub rim: [f64; 2],
    /// `√(t − t₀)` at its outer side and at its inner.
    pub exposures: [f64; 2],
    /// How far the mean of `t − t₀` across it is above that of its sides, over their difference.
    pub bend: f64,
}

impl Strip {
    /// `∫ dA/√(t − t₀)` and `∫ 2√(t − t₀) dA`: the rate of loss and the volume lost, per `C′`. They
    /// are exact for a line, even at the front, and of first order in a parabola's departure from it.
    #[inline(always)]
    pub fn loss(&self) -> [f64; 2] {
        /// A parabola that bends more would be far from monotonic.
        const MOST_BEND: f64 = 0.3;
        let ([a, b], [rim, taper]) = (self.exposures, self.rim);
        let linear = 2.0 / (a + b);
        let bent = (rim * self.bend.clamp(-MOST_BEND, MOST_BEND) - taper / 12.0) * (b - a) * linear;
        let squares = a * a + a * b + b * b;
        [rim - bent, 2.0 / 3.0 * squares * rim + 0.4 * (squares + 2.0 * a * b) * bent]
            .map(|sum| sum * self.width * linear)
    }
}

#[cfg(test)]
mod tests {
    use super::Strip;

    #[test]
    fn a_strip_counts_its_bend_and_its_taper() {
        // At the front, and far from it. A bend of 0.01 changes the loss by over 1e-3.
        for ages in [[0.0, 1.0], [1.0, 4.0]] {
            let (bend, taper) = (0.01, 0.04);
            let age = |u: f64| ages[0] + (ages[1] - ages[0]) * (u + 6.0 * bend * u * (1.0 - u));
            let exposures = ages.map(f64::sqrt);
            let found = Strip { width: 1.0, rim: [1.0, taper], exposures, bend }.loss();
            let mut sums = [0.0; 2];
            for root in (0..1000).map(|k| (f64::from(k) + 0.5) / 1000.0) {
                let area = 2e-3 * root * (1.0 + taper * (0.5 - root * root));
                let exposure = age(root * root).sqrt();
                sums = [sums[0] + area / exposure, sums[1] + area * 2.0 * exposure];
            }
            let errors = [0, 1].map(|k| (found[k] / sums[k] - 1.0).abs());
            assert!(errors.iter().all(|&error| error < 6e-4), "{ages:?}: {errors:?}");
        }
    }
}
