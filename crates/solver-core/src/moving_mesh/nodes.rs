//! Placing points at equal steps of a map, which means inverting it.

use super::maps::Map;
use crate::numerics::simd::vectorised;

/// The `z` of a region's half steps: centre, edge, centre, …, far edge. Each placement starts
/// from the last one.
#[derive(Clone)]
pub struct Nodes {
    pub z: Vec<f64>,
    fractions: Vec<f64>,
}

impl Nodes {
    pub fn new(cells: usize) -> Self {
        let count = 2 * cells;
        Self {
            z: vec![f64::NAN; count],
            fractions: (1..=count).map(|k| k as f64 / count as f64).collect(),
        }
    }

    pub fn place(&mut self, map: impl Map) {
        let total = vectorised!({ map.evaluate(map.end()).0 });
        let last = self.z.len() - 1;
        let growth = map.end() / self.z[last] - 1.0;
        for (z, fraction) in self.z.iter_mut().zip(&self.fractions) {
            *z *= 1.0 + growth * fraction * fraction;
        }
        if !(growth.is_finite() && self.polish(map, total)) {
            self.bisect(map, total);
            self.polish(map, total);
        }
        self.z[last] = map.end();
    }

    /// Newton's method in `ln z`, on all nodes at once. Returns whether it converged.
    fn polish(&mut self, map: impl Map, total: f64) -> bool {
        vectorised!({
            for _ in 0..10 {
                let mut largest = 0;
                for (z, fraction) in self.z.iter_mut().zip(&self.fractions) {
                    let (value, slope) = map.evaluate(*z);
                    let change = ((total * fraction - value) / slope).clamp(-1.0, 1.0);
                    *z *= 1.0 + change * (1.0 + 0.5 * change);
                    largest = change.abs().to_bits().max(largest);
                }
                // Convergence is quadratic: what remains is the square of this.
                if f64::from_bits(largest) < 1e-4 {
                    return true;
                }
            }
            false
        })
    }

    /// A start for [`Self::polish`] that needs no earlier placement.
    fn bisect(&mut self, map: impl Map, total: f64) {
        self.z.fill(map.end() * (-64f64).exp());
        vectorised!({
            for halving in 0..11 {
                let up = (32.0 / f64::from(1 << halving)).exp();
                for (z, fraction) in self.z.iter_mut().zip(&self.fractions) {
                    *z *= if map.evaluate(*z).0 < total * fraction { up } else { 1.0 / up };
                    *z = z.min(map.end());
                }
            }
        });
    }
}
