//! The steadily moving tip. `cargo xtask verify` compares it with the moving mesh.

use super::*;
use solver_core::{ApparentToughness, Cause, Softening, SteadyTip, steady_tip};

fn tip(case: Case, speed: f64, distance: f64) -> SteadyTip {
    steady_tip(&case, speed, distance, 1e-3).unwrap()
}

#[test]
fn agrees_with_a_second_program() {
    let lines: Vec<&str> = include_str!("../data/tip.csv").lines().skip(1).collect();
    assert_eq!(lines.len(), 11);
    for line in lines {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let mut case = Case::new(1.0, row[1], row[2]);
        case.leak_off_ratio = row[3];
        case.flow_index = row[4];
        let tip = tip(case, row[0], row[5]);
        for (value, expected, tolerance) in [
            (tip.lag, row[6], 2e-3),
            (tip.cohesive_length, row[7], 2e-3),
            (tip.width, row[8], 1e-3),
            (tip.toughness.ratio().unwrap(), row[9], 1e-3),
        ] {
            assert!(gap(value, expected) < tolerance, "{line}: {value} for {expected}");
        }
    }
}

#[test]
fn a_slow_smooth_tip_has_the_rocks_own_toughness_under_every_law() {
    use Softening::*;
    for softening in [Linear, Exponential, Bilinear, Trapezoidal] {
        let mut case = Case::new(1.0, 1.0, 0.0);
        case.softening = softening;
        let ratio = tip(case, 1e-9, 1e5).toughness.ratio().unwrap();
        assert!(gap(ratio, 1.0) < 2e-5, "{softening:?}: {ratio}");
    }
}

#[test]
fn far_from_the_tip_the_profile_is_the_viscous_asymptote() {
    // Desroches et al. (1994): w = 2^(1/3) 3^(5/6) (V x²)^(1/3), and p = −6^(−2/3) (V/x)^(1/3).
    let (speed, far) = (10.0, 1e12);
    let profile = tip(Case::new(1.0, 1.0, 2.0), speed, far).profile(&[far]);
    let point = profile.points[0];
    assert!(
        gap(point.width, 2f64.cbrt() * 3f64.powf(5.0 / 6.0) * (speed * far * far).cbrt()) < 1e-4
    );
    assert!(gap(point.net_pressure, -(speed / far / 36.0).cbrt()) < 1e-4);
}

#[test]
fn the_pressure_rises_from_nothing_at_the_front() {
    let tip = tip(Case::new(1.0, 10.0, 2.0), 0.01, 10.0);
    let profile = tip.profile(&[0.5, 1.000_001, 2.0].map(|share| share * tip.lag));
    let [dry, front, wet] = profile.points[..] else { panic!() };
    assert!(!dry.wet && front.wet && wet.cohesive);
    assert!(dry.net_pressure == -10.0 && gap(front.net_pressure, -10.0) < 1e-4);
    assert!((-5.0..0.0).contains(&wet.net_pressure) && wet.traction == 1.0 - wet.width);
    assert!((1e-6..1e-2).contains(&profile.error_estimate));
}

#[test]
fn a_tip_that_no_toughness_describes_has_none() {
    let beside_a_long_lag = tip(Case::new(1.0, 0.1, 0.0), 10.0, 1e5);
    assert!(beside_a_long_lag.lag > 1000.0);
    assert_eq!(beside_a_long_lag.toughness, ApparentToughness::TooNarrow);
    // So far out, round-off must not pass for either answer.
    for distance in [1e18, 1e24, 1e30] {
        let far = tip(Case::new(1.0, 10.0, 2.0), 10.0, distance);
        assert_eq!(far.toughness, ApparentToughness::Unresolved, "{distance:e}");
    }
}

#[test]
fn what_has_no_steady_tip_is_refused() {
    let rough = Case::new(1.0, 1.0, 2.0);
    for (case, speed, distance, words) in [
        (Case::new(1.0, 0.0, 2.0), 1.0, 1.0, "confining stress"),
        (Case::lefm(1.0, 1.0), 1.0, 1.0, "cohesive tip"),
        (rough, 0.0, 1.0, "speed"),
        (rough, 1.0, f64::NAN, "distance"),
    ] {
        let cause = steady_tip(&case, speed, distance, 1e-3).unwrap_err().cause;
        assert!(matches!(cause, Cause::InvalidInput(rule) if rule.contains(words)), "{cause}");
    }
}
