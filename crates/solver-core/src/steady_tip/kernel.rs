//! The elasticity of a semi-infinite crack with `K_I = 0`.

use std::f64::consts::PI;

/// The opening at `x` from a unit rise in the load at `a`, given `√x` and `√a`:
///
/// `G = (4/π) [(x − a) ln|(√x + √a)/(√x − √a)| + 2√(xa)]`.
///
/// It is positive and continuous, and its slope has a logarithm at `x = a`.
#[inline(always)]
pub fn influence(root_x: f64, root_a: f64) -> f64 {
    if root_x < root_a {
        8.0 / PI * root_a * root_a * remainder(root_x / root_a)
    } else {
        8.0 / PI * root_x * (2.0 * root_a - root_x * remainder(root_a / root_x))
    }
}

/// `r − (1 − r²) atanh r`. Its two terms cancel at a small `r`, so there it is summed as
/// `Σ 2 r^(2k+1)/(4k² − 1)`.
#[inline(always)]
fn remainder(r: f64) -> f64 {
    const SERIES: [f64; 5] = [2.0 / 3.0, 2.0 / 15.0, 2.0 / 35.0, 2.0 / 63.0, 2.0 / 99.0];
    let square = r * r;
    if r < 0.1 {
        r * square * SERIES.iter().rev().fold(0.0, |sum, term| sum * square + term)
    } else if r < 1.0 {
        r - 0.5 * (1.0 - square) * ((1.0 + r) / (1.0 - r)).ln()
    } else {
        1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_and_the_limits_agree_with_the_formula() {
        let formula = |x: f64, a: f64| {
            let logarithm = ((x.sqrt() + a.sqrt()) / (x.sqrt() - a.sqrt())).abs().ln();
            4.0 / PI * ((x - a) * logarithm + 2.0 * (x * a).sqrt())
        };
        for x in [2e-3, 0.0299, 0.0301, 1.0, 2.999, 3.001, 299.0, 301.0, 1e4f64] {
            let ratio = influence(x.sqrt(), 3f64.sqrt()) / formula(x, 3.0);
            assert!((ratio - 1.0).abs() < 1e-9, "{x}: {ratio}");
        }
        assert!((influence(1.0, 1.0) - 8.0 / PI).abs() < 1e-15);
        assert!((influence(1e-20, 1.0) / (16.0 / (3.0 * PI) * 1e-60) - 1.0).abs() < 1e-15);
    }
}
