//! The little statistics that records need.

/// A normal distribution's standard deviation, over the median of its magnitudes.
pub const DEVIATION_PER_MEDIAN: f64 = 1.4826;

/// The value that a `share` of them are below. Zero if there are none.
pub fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((share * last as f64).round() as usize, f64::total_cmp).1
}

pub fn median(values: Vec<f64>) -> f64 {
    quantile(values, 0.5)
}

/// Student's 97.5% point, for one degree of `freedom` or more, whole or not. With `t = √ν tan θ`,
/// the density of `θ` is `cos^(ν − 1) θ`.
pub fn student_quantile(freedom: f64) -> f64 {
    const POINTS: u32 = 4000;
    let step = std::f64::consts::FRAC_PI_2.min(10.0 / freedom.sqrt()) / f64::from(POINTS);
    let density = |k: u32| ((f64::from(k) + 0.5) * step).cos().powf(freedom - 1.0);
    let (mut left, mut angle) = (0.95 * (0..POINTS).map(density).sum::<f64>(), 0.0);
    for density in (0..POINTS).map(density) {
        angle += step * (left / density).clamp(0.0, 1.0);
        left -= density;
    }
    freedom.sqrt() * angle.tan()
}

#[cfg(test)]
mod tests {
    #[test]
    fn students_quantile_is_the_tabulated_one() {
        for (freedom, expected) in
            [(1.0, 12.706), (2.0, 4.303), (5.0, 2.571), (30.0, 2.042), (1e6, 1.960)]
        {
            assert!((super::student_quantile(freedom) - expected).abs() < 1e-3, "{freedom}");
        }
    }
}
