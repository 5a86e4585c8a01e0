//! Searches in one variable, each with a bounded number of evaluations.

/// A root between two points `(x, f(x))` of opposite sign, by the Illinois method. If that method is
/// slow it bisects, so it always ends within `tolerance` of a change of sign, or between two
/// neighbouring numbers.
pub fn root(
    mut a: (f64, f64),
    mut b: (f64, f64),
    tolerance: f64,
    mut f: impl FnMut(f64) -> f64,
) -> f64 {
    const SECANTS: usize = 60;
    /// No interval of floats can be halved more often.
    const BISECTIONS: usize = 2100;
    let mut has_stalled = false;
    for round in 0..SECANTS + BISECTIONS {
        let secant = b.0 - b.1 * (b.0 - a.0) / (b.1 - a.1);
        let is_trusted = secant.is_finite() && round < SECANTS && !has_stalled;
        let x = if is_trusted { secant } else { 0.5 * (a.0 + b.0) };
        let (next, moved) = ((x, f(x)), (x - b.0).abs());
        a = if (next.1 > 0.0) == (b.1 > 0.0) { (a.0, 0.5 * a.1) } else { b };
        b = next;
        let reach = tolerance.max(f64::EPSILON * x.abs());
        if b.1 == 0.0 || (a.0 - x).abs() <= reach || moved.is_nan() {
            break;
        }
        // A short step means a root nearby, or only that `f` is huge at the far end.
        has_stalled = moved <= reach;
        if has_stalled && (f(x + reach.copysign(a.0 - x)) > 0.0) != (b.1 > 0.0) {
            break;
        }
    }
    b.0
}

/// The root of a rising function that is costly and may fail, from a `start` near it. The first step
/// is `reach` long. Secants follow, each at most three times as long as any step before, and bisections
/// where a secant leaves the bracket. It returns the last place tried, or `None` if it does not settle.
pub fn rising_root<E>(
    start: f64,
    mut reach: f64,
    tolerance: f64,
    mut f: impl FnMut(f64) -> Result<f64, E>,
) -> Result<Option<f64>, E> {
    const MOST_ROUNDS: usize = 60;
    let mut bracket = f64::NEG_INFINITY..f64::INFINITY;
    let mut place = start;
    let mut before: Option<(f64, f64)> = None;
    for _ in 0..MOST_ROUNDS {
        let value = f(place)?;
        *(if value < 0.0 { &mut bracket.start } else { &mut bracket.end }) = place;
        let slope = before.map(|(x, y)| (value - y) / (place - x)).filter(|&slope| slope > 0.0);
        let step = slope.map_or(-reach.copysign(value), |slope| -value / slope);
        if value == 0.0 || step.abs().min(bracket.end - bracket.start) <= tolerance {
            return Ok(Some(place));
        }
        let mut next = place + step.clamp(-reach, reach);
        let has_stalled = before.is_some_and(|(_, y)| value.abs() > 0.5 * y.abs());
        let middle = 0.5 * (bracket.start + bracket.end);
        if middle.is_finite() && (has_stalled || !bracket.contains(&next)) {
            next = middle;
        }
        reach = reach.max(3.0 * (next - place).abs());
        before = Some((place, value));
        place = next;
    }
    Ok(None)
}

/// The place and the value of the one peak of a function between `low` and `high`, by golden sections.
pub fn peak(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> (f64, f64) {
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
    (x, best)
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_a_root_and_a_peak() {
        let root = super::root((0.0, -2.0), (3.0, 25.0), 1e-12, |x| x * x * x - 2.0);
        assert!((root - 2f64.cbrt()).abs() < 1e-10);
        // Secants alone crawl on so lopsided a step.
        let step = |x: f64| if x < 0.3 { -1.0 } else { 1e60 };
        assert!((super::root((0.0, -1.0), (1.0, 1e60), 1e-13, step) - 0.3).abs() < 1e-12);
        assert!((super::peak(1.0, 2.0, f64::sin).1 - 1.0).abs() < 1e-4);
    }

    #[test]
    fn a_rising_root_is_found_from_afar_and_across_a_plateau() {
        let rising = |start: f64, f: fn(f64) -> f64| {
            super::rising_root(start, 0.01, 1e-9, |x| Ok::<f64, ()>(f(x))).unwrap()
        };
        for start in [-300.0, 2.0, 2.001, 40.0] {
            let root = rising(start, |x| (x - 2.0).atan()).unwrap();
            assert!((root - 2.0).abs() < 1e-8, "{start}: {root}");
        }
        assert_eq!(rising(0.0, |x| 2.0 + x.atan()), None);
    }

    #[test]
    fn a_short_step_far_from_the_root_is_not_taken_for_it() {
        for rate in [3.0, 30.0, 300.0] {
            let f = |x: f64| (rate * x).exp() - 2.0;
            for (ends, tolerance) in [([0.0, 1.0], 1e-10), ([1.0, 0.0], 1e-10), ([0.0, 1.0], 1e-4)]
            {
                let [a, b] = ends.map(|x| (x, f(x)));
                let found = super::root(a, b, tolerance, f);
                assert!((found - 2f64.ln() / rate).abs() <= tolerance, "{rate}: {found}");
            }
        }
    }
}
