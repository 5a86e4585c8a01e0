//! Setting aside samples that are impossible, or far from their neighbours.

use crate::series::{Readings, Sample};
use crate::statistics::{median, quantile};

/// With fewer samples than this, neighbours say too little.
const FEW: usize = 20;
/// A stray is one of at most this many in a row.
const LONGEST_RUN: usize = 5;
/// It is this many times the noise, and this share of the signal's range, beyond where both sides lead.
const DEVIATIONS: f64 = 8.0;
const SHARE: f64 = 0.02;

/// What a measurement can be.
#[derive(Clone, Copy)]
pub struct Plausible {
    /// The greatest magnitude.
    pub most: f64,
    /// If it cannot be negative, how far an instrument's zero may be off.
    pub zero_error: Option<f64>,
}

/// Removes them from `readings`, and returns them.
pub fn set_aside(
    readings: &mut Readings,
    Plausible { most, zero_error }: Plausible,
) -> Vec<Sample> {
    let mut strays = Vec::new();
    let mut remove = |readings: &mut Readings, is_stray: &dyn Fn(usize, f64) -> bool| {
        readings.retain(|index, sample| {
            let is_stray = is_stray(index, sample.value);
            strays.extend(is_stray.then_some(sample));
            !is_stray
        });
    };
    remove(readings, &|_, value| value.abs() > most);
    if let Some(mark) = zero_error.and_then(|error| highest_mark(&readings.values, -error)) {
        remove(readings, &|_, value| value <= mark);
    }
    if readings.values.len() >= FEW {
        let [low, high] = [0.05, 0.95].map(|share| quantile(readings.values.clone(), share));
        let margin =
            DEVIATIONS * readings.jitter().max(rounding(&readings.values)) + SHARE * (high - low);
        let far = far_from_neighbours(readings, margin);
        remove(readings, &|index, _| far.binary_search(&index).is_ok());
    }
    strays.sort_by(|a, b| a.time.total_cmp(&b.time));
    strays
}

/// A logger's mark for no measurement, such as −999.25, is below the `least` possible value. So are the
/// values of a gauge whose zero was moved, but a mark is also further below the rest than these span.
fn highest_mark(values: &[f64], least: f64) -> Option<f64> {
    const MOST_MARKS: usize = 4;
    let mut mark = None;
    let mut lowest = values.iter().copied().reduce(f64::min)?;
    for _ in 0..MOST_MARKS {
        if lowest >= least {
            break;
        }
        let rest: Vec<f64> = values.iter().copied().filter(|&value| value > lowest).collect();
        let Some(next) = rest.iter().copied().reduce(f64::min) else { break };
        if next - lowest > quantile(rest, 0.95) - next {
            mark = Some(lowest);
        }
        lowest = next;
    }
    mark
}

/// A coarse gauge mostly repeats its value, and so seems to have no noise. This is the standard
/// deviation of rounding to its smallest step, if it repeats itself and takes that step several times.
fn rounding(values: &[f64]) -> f64 {
    let steps = || values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let smallest = steps().filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min);
    let is_coarse = steps().any(|step| step == 0.0)
        && steps().filter(|step| (smallest..1.01 * smallest).contains(step)).count() > 4;
    if is_coarse { smallest / 12f64.sqrt() } else { 0.0 }
}

/// Their indices, in order.
fn far_from_neighbours(readings: &Readings, margin: f64) -> Vec<usize> {
    let (mut far, mut kept, mut next, count) =
        (Vec::new(), Vec::<Sample>::new(), 0, readings.times.len());
    while next < count {
        let is_step =
            kept.last().is_some_and(|last| (readings.values[next] - last.value).abs() > margin);
        let ahead =
            || (next..count.min(next + LONGEST_RUN + 5)).map(|index| readings.sample(index));
        let run = if is_step { stray_run(&kept, &ahead().collect::<Vec<_>>(), margin) } else { 0 };
        if run == 0 {
            kept.drain(..kept.len().saturating_sub(3));
            kept.push(readings.sample(next));
        }
        far.extend(next..next + run);
        next += run.max(1);
    }
    far
}

/// How many samples at the start of `rest` lie beyond all that `kept` before them and the rest after
/// them lead to. A jump agrees with one side, and a peak with the slope of one side, so neither is a stray.
fn stray_run(kept: &[Sample], rest: &[Sample], margin: f64) -> usize {
    let before = &kept[kept.len() - 1];
    let slope = |near: &[Sample]| {
        let apart = near.windows(2).filter(|pair| pair[1].time > pair[0].time);
        median(
            apart
                .map(|pair| (pair[1].value - pair[0].value) / (pair[1].time - pair[0].time))
                .collect(),
        )
    };
    let rise = slope(kept);
    let is_stray_run = |&run: &usize| {
        let (after, fall) = (rest[run], slope(&rest[run..rest.len().min(run + 4)]));
        rest[..run].iter().all(|sample| {
            let led =
                |from: &Sample, slope: f64| from.value + 2.0 * slope * (sample.time - from.time);
            let ends = [before.value, after.value, led(before, rise), led(&after, fall)];
            ends.iter().all(|end| sample.value > end + margin)
                || ends.iter().all(|end| sample.value < end - margin)
        })
    };
    (1..rest.len().min(LONGEST_RUN + 1)).find(is_stray_run).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flicker_of_a_coarse_gauge_is_kept() {
        let value = |k: u32| 1e5 * f64::from(50 + k / 40 + u32::from(k % 7 == 3));
        let mut readings: Readings = (0..300).map(|k| (f64::from(k), value(k))).collect();
        readings.values[100] = 0.0;
        let strays = set_aside(&mut readings, Plausible { most: 1e10, zero_error: Some(1e6) });
        assert!(strays.len() == 1 && strays[0].time == 100.0);
    }

    #[test]
    fn marks_are_set_aside_at_any_level_and_a_gauge_with_a_moved_zero_is_not() {
        for level in [-4e6, 2e6, 60e6] {
            let value = |k: u32| level - 1e4 * f64::from(k);
            let mut readings: Readings = (0..100).map(|k| (f64::from(k), value(k))).collect();
            readings.values[40..50].fill(-6.9e6);
            readings.values[0] = -69e6;
            let strays = set_aside(&mut readings, Plausible { most: 1e10, zero_error: Some(1e6) });
            assert_eq!(strays.len(), 11, "{level}");
        }
    }

    #[test]
    fn strays_are_set_aside_and_a_breakdown_is_not() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pressure =
            |time: f64| if time <= 100.0 { 0.3 * time } else { 8.0 + 200.0 / (time - 50.0) };
        let mut samples: Readings = (0..200)
            .map(f64::from)
            .map(|time| (time, 1e6 * (pressure(time) + 0.1 * rng.f64())))
            .collect();
        let faults =
            [(0, -999.25), (20, 69.0), (60, 0.0), (61, 0.0), (62, 0.0), (103, 9.9e37), (150, 0.0)];
        faults.iter().for_each(|&(index, value)| samples.values[index] = 1e6 * value);
        let strays = set_aside(&mut samples, Plausible { most: 1e10, zero_error: Some(1e6) });
        assert_eq!(
            strays.iter().map(|stray| stray.time as usize).collect::<Vec<_>>(),
            faults.map(|fault| fault.0)
        );
    }
}
