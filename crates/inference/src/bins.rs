//! Averaging a dense series over bins of time. Taking every few samples instead would alias a pump's
//! ripple, and would let a short dense burst outweigh the rest.

use crate::series::{Readings, Sample};
use std::ops::Range;

/// Of each quantity. More would cost time, and a logger's neighbouring samples are not independent.
pub const MAX_SAMPLES: usize = 1000;
/// Bins of equal length. The rest of the samples go to where the signal jumps.
const EVEN_BINS: usize = 700;
/// A bin is halved if its halves differ by this share of the signal's variation.
const JUMP: f64 = 0.02;

/// `largest` is as in a series. No bin reaches across one of `breaks`. `noise_share` gives that of a reading, by its time.
pub fn averaged(
    readings: &Readings,
    largest: f64,
    breaks: &[f64],
    noise_share: &dyn Fn(f64) -> f64,
) -> Vec<Sample> {
    let Readings { times, values } = readings;
    let (first, last) = (times[0], times[times.len() - 1]);
    // A long gap in the record needs no bins.
    let covered: f64 =
        times.windows(2).map(|pair| (pair[1] - pair[0]).min(0.01 * (last - first))).sum();
    let place = |time: f64| {
        (
            ((time - first) / covered * EVEN_BINS as f64) as u64,
            breaks.partition_point(|&at| at < time),
        )
    };
    let steps = values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let scatter = 6.0 * crate::statistics::median(steps.collect());
    let least_jump = JUMP * crate::statistics::variation(values.clone(), largest);
    let with_jump = |bin: Range<usize>| (jump(&values[bin.clone()], scatter), bin);
    let even = times.chunk_by(|&a, &b| place(a) == place(b)).scan(0, |end, bin| {
        *end += bin.len();
        Some(*end - bin.len()..*end)
    });
    let mut bins: Vec<(f64, Range<usize>)> = even.map(with_jump).collect();
    while bins.len() < MAX_SAMPLES
        && let Some(index) = (0..bins.len())
            .filter(|&k| bins[k].0 > least_jump)
            .max_by(|&a, &b| bins[a].0.total_cmp(&bins[b].0))
    {
        let Range { start, end } = bins[index].1;
        let middle = start + (end - start) / 2;
        bins.splice(index..=index, [start..middle, middle..end].map(with_jump));
    }
    let sample = |(_, bin): (f64, Range<usize>)| {
        let (times, values) = (&times[bin.clone()], &values[bin]);
        let time = times[0] + mean(times, |time| time - times[0]);
        Sample {
            time,
            value: mean(values, |value| value),
            spread: mean(times, |own| (own - time).powi(2)).sqrt(),
            noise_share: mean(times, |time| noise_share(time).powi(2)).sqrt(),
            count: times.len(),
        }
    };
    bins.into_iter().map(sample).collect()
}

/// How far the halves of a bin differ, or either end differs from the whole, beyond the record's `scatter`.
fn jump(bin: &[f64], scatter: f64) -> f64 {
    if bin.len() < 2 {
        return 0.0;
    }
    let (early, late) = bin.split_at(bin.len() / 2);
    let [early, late, middle] = [early, late, bin].map(|part| mean(part, |value| value));
    let at_ends = [bin[0], bin[bin.len() - 1]].map(|end| (end - middle).abs() - scatter);
    at_ends.into_iter().fold((early - late).abs() - scatter / 3.0, f64::max)
}

fn mean(numbers: &[f64], of: impl Fn(f64) -> f64) -> f64 {
    numbers.iter().map(|&number| of(number)).sum::<f64>() / numbers.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ripple_averages_out_and_a_jump_stays_sharp() {
        let signal = |time: f64| if time < 700.03 { 20.0 } else { 10.0 };
        let rippled =
            |time: f64| (time, signal(time) + 0.5 * (std::f64::consts::TAU * time / 0.5).cos());
        let samples: Readings = (0..28_000).map(|k| rippled(f64::from(k) / 20.0)).collect();
        let bins = averaged(&samples, 20.0, &[], &|_| 1.0);
        let gaps: Vec<f64> = bins.iter().map(|bin| (bin.value - signal(bin.time)).abs()).collect();
        assert!(gaps.iter().all(|&gap| gap < 0.51) && crate::statistics::median(gaps) < 0.02);
    }

    #[test]
    fn a_jump_is_kept_as_sharp_at_any_level() {
        let counts = |level: f64| -> Vec<usize> {
            let value = |k: u32| level + f64::from(u32::from(k < 7007));
            let readings = (0..14_000).map(|k| (f64::from(k), value(k))).collect();
            averaged(&readings, level + 1.0, &[], &|_| 1.0).iter().map(|bin| bin.count).collect()
        };
        assert!(counts(0.0).contains(&1) && counts(0.0) == counts(100.0));
    }

    #[test]
    fn a_dense_burst_counts_for_its_time_alone() {
        let times = (0..300).map(f64::from).chain((0..50_000).map(|k| 300.0 + 1e-5 * f64::from(k)));
        let bins = averaged(&times.map(|time| (time, 1.0)).collect(), 1.0, &[], &|_| 1.0);
        assert!(bins.iter().filter(|bin| bin.time < 299.5).count() == 300 && bins.len() < 304);
    }
}
