//! Legendre's polynomials, and Gauss's rule from their roots.

use std::f64::consts::PI;

/// The value and the slope at `x` of each polynomial of a degree below `count`.
pub fn legendre(x: f64, count: usize) -> Vec<[f64; 2]> {
    let mut all = vec![[1.0, 0.0], [x, 1.0]];
    for degree in 2..count {
        let (n, [before, last]) = (degree as f64, [all[degree - 2], all[degree - 1]]);
        let value = ((2.0 * n - 1.0) * x * last[0] - (n - 1.0) * before[0]) / n;
        all.push([value, before[1] + (2.0 * n - 1.0) * last[0]]);
    }
    all
}

/// The `count` places and weights of Gauss's rule from 0 to 1.
pub fn gauss(count: usize) -> Vec<(f64, f64)> {
    let node = |k: usize| {
        let (mut x, mut slope) = ((PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos(), 1.0);
        for _ in 0..4 {
            let value;
            [value, slope] = legendre(x, count + 1)[count];
            x -= value / slope;
        }
        (0.5 * (1.0 + x), 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..count).map(node).collect()
}
