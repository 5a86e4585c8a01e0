//! The little statistics that records need.

use statrs::distribution::{ContinuousCDF, StudentsT};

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

/// The range of `values`, but for a few strays. It is at least the rounding of the `largest` of them.
pub fn variation(values: Vec<f64>, largest: f64) -> f64 {
    let low = quantile(values.clone(), 0.01);
    let high = quantile(values, 0.99);
    (high - low).max(1e-12 * largest).max(f64::MIN_POSITIVE)
}

/// The correlation of `residuals` with those `lag` samples later, about zero.
pub fn autocorrelation(residuals: &[f64], lag: usize) -> f64 {
    let product = |lag: usize| -> f64 {
        residuals.iter().zip(residuals.iter().skip(lag)).map(|(a, b)| a * b).sum()
    };
    product(lag) / product(0).max(f64::MIN_POSITIVE)
}

/// The correlation time of noise that keeps the share `correlation` of its last value.
pub fn first_order_time(correlation: f64) -> f64 {
    (1.0 + correlation) / (1.0 - correlation)
}

/// The integrated autocorrelation time `1 + 2 Σ ρ_k`. A fit absorbs some of the slow noise, so the time
/// is at least that of a first-order process.
pub fn correlation_time(residuals: &[f64]) -> f64 {
    let correlations = (1..residuals.len()).map(|lag| autocorrelation(residuals, lag));
    let summed = 1.0 + 2.0 * correlations.take_while(|&correlation| correlation > 0.0).sum::<f64>();
    summed.max(first_order_time(autocorrelation(residuals, 1))).min(residuals.len() as f64).max(1.0)
}

/// The magnitude that Student's `t` stays within with the probability `confidence`, for one degree of
/// `freedom` or more, whole or not.
pub fn student_quantile(freedom: f64, confidence: f64) -> f64 {
    let law = StudentsT::new(0.0, 1.0, freedom);
    law.map_or(f64::NAN, |law| law.inverse_cdf(0.5 + 0.5 * confidence))
}

#[cfg(test)]
mod tests {
    #[test]
    fn students_quantile_is_the_tabulated_one() {
        for (freedom, expected) in
            [(1.0, 12.706), (2.0, 4.303), (5.0, 2.571), (30.0, 2.042), (1e6, 1.960)]
        {
            assert!((super::student_quantile(freedom, 0.95) - expected).abs() < 1e-3, "{freedom}");
        }
        assert!((super::student_quantile(10.0, 0.99) - 3.169).abs() < 1e-3);
    }

    #[test]
    fn a_first_order_process_has_its_correlation_time() {
        let mut random = fastrand::Rng::with_seed(1);
        for memory in [0.0, 0.9] {
            let noise: Vec<f64> = (0..20_000)
                .scan(0.0, |state, _| {
                    *state = memory * *state + random.f64() - 0.5;
                    Some(*state)
                })
                .collect();
            let ratio = super::correlation_time(&noise) * (1.0 - memory) / (1.0 + memory);
            assert!((0.9..1.3).contains(&ratio), "{ratio}");
        }
    }
}
