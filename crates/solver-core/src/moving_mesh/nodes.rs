//! Placing points at equal steps of a map, which means inverting it.

use super::maps::Map;
use crate::numerics::simd::vectorised;

/// The `z` of a region's half steps: centre, edge, centre, …, far edge. Each placement starts
/// from the last one.
#[derive(Clone)]
pub struct Nodes {
    pub z: Vec<f64>,
    fractions: Vec<f64>,
    /// Where the last round of Newton's method started.
    origin: Vec<f64>,
    /// The map's value and slope there.
    values: Vec<f64>,
    slopes: Vec<f64>,
}

impl Nodes {
    pub fn new(cells: usize) -> Self {
        let count = 2 * cells;
        Self {
            z: vec![f64::NAN; count],
            origin: vec![f64::NAN; count],
            values: vec![0.0; count],
            slopes: vec![0.0; count],
            fractions: (1..=count).map(|k| k as f64 / count as f64).collect(),
        }
    }

    /// Makes the next placement repeat the last round of `other`'s.
    pub fn follow(&mut self, other: &Self) {
        self.z.copy_from_slice(&other.origin);
    }

    /// Places them to round-off, for a map that will not change.
    pub fn settle(&mut self, map: impl Map) {
        for _ in 0..3 {
            self.place(map);
        }
    }

    pub fn place(&mut self, map: impl Map) {
        let last = self.z.len() - 1;
        let growth = map.end() / self.z[last] - 1.0;
        for (z, fraction) in self.z.iter_mut().zip(&self.fractions) {
            *z *= 1.0 + growth * fraction * fraction;
        }
        if !(growth.is_finite() && self.polish(map)) {
            self.bisect(map);
            self.polish(map);
        }
    }

    /// Newton's method in `ln z`, on all nodes at once. Returns whether it converged.
    fn polish(&mut self, map: impl Map) -> bool {
        /// Convergence is quadratic: what remains is the square of this.
        const LAST_CHANGE: f64 = 1e-2;
        let last = self.z.len() - 1;
        let end = map.end();
        vectorised!(|math| {
            for _ in 0..10 {
                self.z[last] = end;
                self.origin.copy_from_slice(&self.z);
                // As one loop, each round would be too long a chain for the processor to overlap.
                map.evaluate_all(math, &self.z, &mut self.values, &mut self.slopes);
                let total = self.values[last];
                let mut is_far = false;
                let terms = self.fractions.iter().zip(&self.values).zip(&self.slopes);
                for (z, ((fraction, value), slope)) in self.z.iter_mut().zip(terms) {
                    let change = ((total * fraction - value) / slope).clamp(-1.0, 1.0);
                    *z *= 1.0 + change * (1.0 + 0.5 * change);
                    is_far |= change.abs() > LAST_CHANGE || change.is_nan();
                }
                if !is_far {
                    return true;
                }
            }
            false
        })
    }

    /// A start for [`Self::polish`] that needs no earlier placement.
    fn bisect(&mut self, map: impl Map) {
        self.z.fill(map.end() * (-64f64).exp());
        vectorised!(|math| {
            let total = map.evaluate(math, map.end()).value;
            for halving in 0..11 {
                let up = (32.0 / f64::from(1 << halving)).exp();
                for (z, fraction) in self.z.iter_mut().zip(&self.fractions) {
                    let is_short = map.evaluate(math, *z).value < total * fraction;
                    *z *= if is_short { up } else { 1.0 / up };
                    *z = z.min(map.end());
                }
            }
        });
    }
}
