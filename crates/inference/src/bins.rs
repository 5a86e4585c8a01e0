//! Averaging a dense series over bins of time. Taking every few samples instead would alias a pump's
//! ripple, and would let a short dense burst outweigh the rest.

use crate::series::Sample;

/// Of each quantity. More would cost time, and a logger's neighbouring samples are not independent.
pub const MAX_SAMPLES: usize = 1000;
/// Bins of equal length. The rest of the samples go to where the signal jumps.
const EVEN_BINS: usize = 700;
/// A bin is halved if its halves differ by this share of the signal.
const JUMP: f64 = 0.02;

/// No bin reaches across one of `breaks`.
pub fn averaged(samples: &[Sample], largest: f64, breaks: &[f64]) -> Vec<Sample> {
    let (first, last) = (samples[0].time, samples[samples.len() - 1].time);
    // A long gap in the record needs no bins.
    let covered: f64 = samples
        .windows(2)
        .map(|pair| (pair[1].time - pair[0].time).min(0.01 * (last - first)))
        .sum();
    let place = |sample: &Sample| {
        (
            ((sample.time - first) / covered * EVEN_BINS as f64) as u64,
            breaks.partition_point(|&time| time < sample.time),
        )
    };
    let steps = samples.windows(2).map(|pair| (pair[1].value - pair[0].value).abs());
    let scatter = 6.0 * crate::statistics::median(steps.collect());
    let with_jump = |bin| (jump(bin, scatter), bin);
    let mut bins: Vec<(f64, &[Sample])> =
        samples.chunk_by(|a, b| place(a) == place(b)).map(with_jump).collect();
    while bins.len() < MAX_SAMPLES
        && let Some(index) = (0..bins.len())
            .filter(|&k| bins[k].0 > JUMP * largest)
            .max_by(|&a, &b| bins[a].0.total_cmp(&bins[b].0))
    {
        let (early, late) = bins[index].1.split_at(bins[index].1.len() / 2);
        bins.splice(index..=index, [early, late].map(with_jump));
    }
    bins.into_iter().map(|bin| mean(bin.1)).collect()
}

/// How far the halves of a bin differ, or either end differs from the whole, beyond the record's `scatter`.
fn jump(bin: &[Sample], scatter: f64) -> f64 {
    if bin.len() < 2 {
        return 0.0;
    }
    let (early, late) = bin.split_at(bin.len() / 2);
    let middle = mean(bin).value;
    let at_ends = [bin[0], bin[bin.len() - 1]].map(|end| (end.value - middle).abs() - scatter);
    at_ends.into_iter().fold((mean(early).value - mean(late).value).abs() - scatter / 3.0, f64::max)
}

fn mean(bin: &[Sample]) -> Sample {
    let mean =
        |value: &dyn Fn(&Sample) -> f64| bin.iter().map(value).sum::<f64>() / bin.len() as f64;
    let time = bin[0].time + mean(&|sample| sample.time - bin[0].time);
    Sample {
        time,
        value: mean(&|sample| sample.value),
        spread: mean(&|sample| (sample.time - time).powi(2)).sqrt(),
        noise_share: mean(&|sample| sample.noise_share),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ripple_averages_out_and_a_jump_stays_sharp() {
        let signal = |time: f64| if time < 700.03 { 20.0 } else { 10.0 };
        let rippled = |time: f64| {
            Sample::new(time, signal(time) + 0.5 * (std::f64::consts::TAU * time / 0.5).cos())
        };
        let samples: Vec<Sample> = (0..28_000).map(|k| rippled(f64::from(k) / 20.0)).collect();
        let bins = averaged(&samples, 20.0, &[]);
        let gaps: Vec<f64> = bins.iter().map(|bin| (bin.value - signal(bin.time)).abs()).collect();
        assert!(gaps.iter().all(|&gap| gap < 0.51) && crate::statistics::median(gaps) < 0.02);
    }

    #[test]
    fn a_dense_burst_counts_for_its_time_alone() {
        let times = (0..300).map(f64::from).chain((0..50_000).map(|k| 300.0 + 1e-5 * f64::from(k)));
        let bins =
            averaged(&times.map(|time| Sample::new(time, 1.0)).collect::<Vec<_>>(), 1.0, &[]);
        assert!(bins.iter().filter(|bin| bin.time < 299.5).count() == 300 && bins.len() < 304);
    }
}
