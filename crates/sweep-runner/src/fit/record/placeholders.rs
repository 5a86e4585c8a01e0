//! The zeros that a logger writes for a well's pressure while its gauge is not logging.
//!
//! A true zero is that of a well at rest, or one that the pressure leaves or reaches by degrees, as it does
//! while the lines fill. A placeholder is met by a jump.

use crate::fit::quantity::Quantity;
use inference::statistics::quantile;
use inference::{Readings, Sample};

/// A jump is at least this share of the record's high pressures.
const JUMP: f64 = 0.05;
/// How many values beside a run of zeros show where the pressure is heading.
const NEIGHBOURS: usize = 4;

/// Removes them from `readings`, and returns them. `zero` is the value of a cell that holds 0, and the
/// well is at rest until `pump_start`.
pub fn set_aside(readings: &mut Readings, zero: f64, pump_start: f64) -> Vec<Sample> {
    let is_zero = |&index: &usize| readings.values[index] == zero;
    let all: Vec<usize> = (0..readings.values.len()).collect();
    let logged: Vec<f64> = readings.values.iter().copied().filter(|&value| value != zero).collect();
    let is_dead = logged.is_empty();
    let least_jump = (2.0 * resolution(&logged)).max(JUMP * quantile(logged, 0.95));
    let mut is_placeholder = vec![is_dead; all.len()];
    for run in all.chunk_by(|a, b| is_zero(a) == is_zero(b)).filter(|run| is_zero(&run[0])) {
        let first = run[0];
        let last = run[run.len() - 1];
        let before = (0..first).rev().take_while(|index| !is_zero(index));
        let after = (last + 1..all.len()).take_while(|index| !is_zero(index));
        let jump = jump(readings, first, before).max(jump(readings, last, after));
        if jump > least_jump && readings.times[last] > pump_start {
            for &index in run {
                is_placeholder[index] = readings.times[index] >= pump_start;
            }
        }
    }
    let mut placeholders = Vec::new();
    readings.retain(|index, sample| {
        placeholders.extend(is_placeholder[index].then_some(sample));
        !is_placeholder[index]
    });
    placeholders
}

/// The smallest step of a gauge so coarse that it repeats its values; zero for any other.
fn resolution(values: &[f64]) -> f64 {
    let steps = || values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let smallest = steps().filter(|&step| step > 0.0).reduce(f64::min);
    smallest.filter(|_| steps().any(|step| step == 0.0)).unwrap_or(0.0)
}

/// How far the pressure stays above the zero at `edge`, if it heads there at twice the steepest slope that
/// its `neighbours` have in that direction. They are in order of distance.
fn jump(readings: &Readings, edge: usize, neighbours: impl Iterator<Item = usize>) -> f64 {
    let zero = readings.sample(edge);
    // A logger's codes for a fault, such as -999, say nothing of where the pressure is heading.
    let possible = zero.value..Quantity::Pressure.plausible().most;
    let samples = neighbours.take(NEIGHBOURS).map(|index| readings.sample(index));
    let near: Vec<Sample> = samples.filter(|sample| possible.contains(&sample.value)).collect();
    let Some(nearest) = near.first() else { return 0.0 };
    let slope = near
        .windows(2)
        .filter(|pair| pair[1].time != pair[0].time)
        .map(|pair| (pair[1].value - pair[0].value) / (pair[1].time - pair[0].time).abs())
        .fold(0.0, f64::max);
    nearest.value - zero.value - 2.0 * slope * (nearest.time - zero.time).abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times of the placeholders among `values`, which are a second apart.
    fn found(values: &[f64], pump_start: f64) -> Vec<f64> {
        let mut readings: Readings = (0..).map(f64::from).zip(values.iter().copied()).collect();
        let placeholders = set_aside(&mut readings, 0.0, pump_start);
        assert_eq!(placeholders.len() + readings.times.len(), values.len());
        placeholders.iter().map(|sample| sample.time).collect()
    }

    #[test]
    fn zeros_that_meet_a_jump_are_set_aside() {
        let late = [0.0, 0.0, 0.0, 0.0, 41.0, 38.0, 37.0];
        assert_eq!(found(&late, 0.0), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(found(&late, 2.0), [2.0, 3.0]);
        assert_eq!(found(&[0.0, 0.0, 20.0, 21.0, 22.0], 0.0), [0.0, 1.0]);
        assert_eq!(found(&[0.0, 0.0, 41.0, -999.0, 37.0], 0.0), [0.0, 1.0]);
        assert_eq!(found(&[9.0, 8.0, 7.5, 0.0, 0.0], 0.0), [3.0, 4.0]);
        assert_eq!(found(&[0.0, 0.0], 5.0), [0.0, 1.0]);
    }

    #[test]
    fn true_zeros_are_kept() {
        let at_rest = [0.0, 0.0, 0.0, 0.0, 41.0, 38.0, 37.0];
        let filling = [0.0, 0.0, 0.0, 4.0, 9.0, 14.0, 8.0];
        let coarse = [0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0];
        let draining = [9.0, 5.0, 2.0, 0.0, 0.0];
        assert!(found(&at_rest, 3.0).is_empty());
        for values in [&filling[..], &coarse, &draining] {
            assert!(found(values, 0.0).is_empty(), "{values:?}");
        }
    }
}
