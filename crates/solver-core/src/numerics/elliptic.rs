//! The complete elliptic integrals, to round-off, by the arithmetic-geometric mean.

/// `K(m)` and `E(m)`, given `1 − m`.
pub fn complete(complement: f64) -> (f64, f64) {
    let (mut mean, mut root) = (1.0, complement.sqrt());
    let (mut weight, mut sum) = (1.0, 0.5 * (1.0 + complement));
    for _ in 0..30 {
        let half_gap = 0.5 * (mean - root);
        (mean, root) = (0.5 * (mean + root), (mean * root).sqrt());
        (sum, weight) = (sum - weight * half_gap * half_gap, 2.0 * weight);
        if half_gap < 1e-8 {
            break;
        }
    }
    let first = std::f64::consts::FRAC_PI_2 / mean;
    (first, first * sum)
}

#[cfg(test)]
mod tests {
    #[test]
    fn they_match_a_reference() {
        for complement in [1.0, 0.9, 0.5, 0.01, 1e-4] {
            let (first, second) = super::complete(complement);
            assert!((first - ellip::ellipk(1.0 - complement).unwrap()).abs() < 1e-11);
            assert!((second - ellip::ellipe(1.0 - complement).unwrap()).abs() < 1e-11);
        }
    }
}
