//! Searches in one variable, each with a bounded number of evaluations.

/// A root between two points `(x, f(x))` of opposite sign, by the Illinois method. The last
/// call of `f`, if there is one, is at the value returned. If that method is slow it bisects, so it
/// always ends within `tolerance` of a change of sign, or between two neighbouring numbers.
pub fn root(
    mut a: (f64, f64),
    mut b: (f64, f64),
    tolerance: f64,
    mut f: impl FnMut(f64) -> f64,
) -> f64 {
    const SECANTS: usize = 60;
    /// No interval of floats can be halved more often.
    const BISECTIONS: usize = 2100;
    for round in 0..SECANTS + BISECTIONS {
        let secant = b.0 - b.1 * (b.0 - a.0) / (b.1 - a.1);
        let x = if secant.is_finite() && round < SECANTS { secant } else { 0.5 * (a.0 + b.0) };
        let (next, moved) = ((x, f(x)), (x - b.0).abs());
        a = if (next.1 > 0.0) == (b.1 > 0.0) { (a.0, 0.5 * a.1) } else { b };
        b = next;
        if next.1 == 0.0 || moved <= tolerance || moved.is_nan() {
            break;
        }
    }
    b.0
}

/// The largest value of a function with one peak between `low` and `high`, by golden sections.
pub fn peak(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    const SECTION: f64 = 0.381_966_011_250_105;
    let mut x = low + SECTION * (high - low);
    let mut best = f(x);
    for _ in 0..10 {
        let trial = low + high - x;
        let value = f(trial);
        let discarded = if value > best { std::mem::replace(&mut x, trial) } else { trial };
        best = best.max(value);
        *(if discarded < x { &mut low } else { &mut high }) = discarded;
    }
    best
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_a_root_and_a_peak() {
        let root = super::root((0.0, -2.0), (3.0, 25.0), 1e-12, |x| x * x * x - 2.0);
        assert!((root - 2f64.cbrt()).abs() < 1e-10);
        // Secants alone crawl on so lopsided a step.
        let step = |x: f64| if x < 0.3 { -1.0 } else { 1e60 };
        assert!((super::root((0.0, -1.0), (1.0, 1e60), -1.0, step) - 0.3).abs() < 1e-12);
        assert!((super::peak(1.0, 2.0, f64::sin) - 1.0).abs() < 1e-4);
    }
}
