//! Setting aside samples that are impossible, or far from their neighbours.

use crate::series::Sample;
use crate::statistics::{DEVIATION_PER_MEDIAN, median, quantile};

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

/// Removes them from `samples`, and returns them.
pub fn set_aside(
    samples: &mut Vec<Sample>,
    Plausible { most, zero_error }: Plausible,
) -> Vec<Sample> {
    let mut strays: Vec<Sample> =
        samples.extract_if(.., |sample| sample.value.abs() > most).collect();
    let values = || samples.iter().map(|sample| sample.value).collect::<Vec<f64>>();
    let (low, high) = (quantile(values(), 0.05), quantile(values(), 0.95));
    let least = zero_error.map_or(-most, |error| -high.abs().max(error));
    strays.extend(samples.extract_if(.., |sample| sample.value < least));
    if samples.len() >= FEW {
        let bends = samples
            .windows(3)
            .map(|near| (near[0].value - 2.0 * near[1].value + near[2].value).abs());
        let noise = DEVIATION_PER_MEDIAN * median(bends.collect()) / 6f64.sqrt();
        let margin = DEVIATIONS * noise + SHARE * (high - low.max(least));
        let (all, mut next) = (std::mem::take(samples), 0);
        while let Some(rest) = all.get(next..).filter(|rest| !rest.is_empty()) {
            let run = stray_run(samples, rest, margin);
            if run == 0 {
                samples.push(rest[0])
            } else {
                strays.extend(&rest[..run])
            }
            next += run.max(1);
        }
    }
    strays.sort_by(|a, b| a.time.total_cmp(&b.time));
    strays
}

/// How many samples at the start of `rest` lie beyond all that `kept` before them and the rest after
/// them lead to. A jump agrees with one side, and a peak with the slope of one side, so neither is a stray.
fn stray_run(kept: &[Sample], rest: &[Sample], margin: f64) -> usize {
    let Some(before) = kept.last().filter(|before| (rest[0].value - before.value).abs() > margin)
    else {
        return 0;
    };
    let slope = |near: &[Sample]| {
        let apart = near.windows(2).filter(|pair| pair[1].time > pair[0].time);
        median(
            apart
                .map(|pair| (pair[1].value - pair[0].value) / (pair[1].time - pair[0].time))
                .collect(),
        )
    };
    let rise = slope(&kept[kept.len().saturating_sub(4)..]);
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
    fn strays_are_set_aside_and_a_breakdown_is_not() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pressure =
            |time: f64| if time <= 100.0 { 0.3 * time } else { 8.0 + 200.0 / (time - 50.0) };
        let mut samples: Vec<Sample> = (0..200)
            .map(f64::from)
            .map(|time| Sample::new(time, 1e6 * (pressure(time) + 0.1 * rng.f64())))
            .collect();
        let faults =
            [(0, -999.25), (20, 69.0), (60, 0.0), (61, 0.0), (62, 0.0), (103, 9.9e37), (150, 0.0)];
        faults.iter().for_each(|&(index, value)| samples[index].value = 1e6 * value);
        let strays = set_aside(&mut samples, Plausible { most: 1e10, zero_error: Some(1e6) });
        assert_eq!(
            strays.iter().map(|stray| stray.time as usize).collect::<Vec<_>>(),
            faults.map(|fault| fault.0)
        );
    }
}
