//! What the residuals of one series say about its noise, and about the model.

use crate::objective::{OUTLIER, Weights};

use crate::model::Gap;
use crate::series::{Sample, Series};
use crate::statistics::{DEVIATION_PER_MEDIAN, median};

/// Residuals this many times the stated noise, beyond what chance allows, are a misfit.
const FAR_ABOVE: f64 = 2.0;
/// Residuals that wander so slowly that they amount to fewer samples than this are systematic,
/// if they are also larger than the stated noise, or else than a share of the signal.
const FEW_SAMPLES: f64 = 20.0;
const ABOVE: f64 = 1.4;
const SYSTEMATIC_SHARE: f64 = 0.01;
/// Of the stated variance.
const WHITE_SHARE: f64 = 0.75;
/// No instrument is this poor.
const HOPELESS_SHARE: f64 = 0.15;

/// Fewer samples than this, beyond those that the unknowns use up, cannot measure their own noise.
const TOO_FEW: f64 = 8.0;
/// A residual of this many deviations is not noise. A run of them this long, or this share of the
/// series, is not a stray either.
const FAR: f64 = 4.5;
const FAR_RUN: (usize, f64) = (4, 0.02);

pub struct Noise {
    pub weights: Weights,
    /// The root mean square of the residuals, but for the `strays`.
    pub scatter: f64,
    /// A few samples far from a model that fits the rest.
    pub strays: Vec<Sample>,
    /// How many samples the model says something about.
    pub compared: usize,
    /// Whether it says something about each.
    pub(crate) covered: Vec<bool>,
    /// The residuals' size over the stated noise, for single measurements.
    pub excess: Option<f64>,
    pub independent_samples: f64,
    pub is_far_above: bool,
    pub is_systematic: bool,
    /// Whether there are too few samples, and no stated noise, to tell a misfit from noise.
    pub is_unjudged: bool,
}

/// The noise of a measurement: a part that averages out over a bin, and a part that does not.
#[derive(Clone, Copy)]
struct Level {
    white: f64,
    common: f64,
}

impl Level {
    fn white(white: f64) -> Self {
        Self { white, common: 0.0 }
    }

    fn of_mean(self, count: usize) -> f64 {
        (self.white / (count as f64).sqrt()).hypot(self.common)
    }

    /// The level at which `rms`, of the residuals over their deviations, is 1. What single measurements
    /// cannot account for, at `most_white`, is common to the measurements of a bin.
    fn measure(guess: f64, least: f64, most_white: f64, rms: impl Fn(Self) -> f64) -> Self {
        let white =
            (0..20).fold(guess.max(least), |white, _| (white * rms(Self::white(white))).max(least));
        if white <= most_white {
            return Self::white(white);
        }
        let (with, mut bracket) = (|common: f64| Self { white: most_white, common }, [0.0, white]);
        for _ in 0..30 {
            let middle = 0.5 * (bracket[0] + bracket[1]);
            bracket[usize::from(rms(with(middle)) < 1.0)] = middle;
        }
        with(bracket[1])
    }
}

impl Noise {
    /// Weights for a search that is still far from the record: no sample counts for much. Only the first
    /// `share` of them count at all.
    pub(crate) fn blunt(series: &Series, share: f64) -> Weights {
        let (level, counted) =
            (Level::white(series.noise.unwrap_or(0.0)), share * series.samples.len() as f64);
        let deviation = |(index, sample): (usize, &Sample)| {
            let own = (sample.noise_share * level.of_mean(sample.count)).max(0.01 * series.largest);
            if (index as f64) < counted { own } else { f64::INFINITY }
        };
        Weights {
            deviations: series.samples.iter().enumerate().map(deviation).collect(),
            correlation_time: 1.0,
            excused: vec![false; series.samples.len()],
        }
    }

    /// `floors` has the model's own error at each sample. `fitted` is how many unknowns this series has
    /// paid for.
    pub(crate) fn of(series: &Series, gaps: &[Gap], floors: &[f64], fitted: f64) -> Self {
        let samples = &series.samples;
        let deviation = |index: usize, level: Level| {
            floors[index].hypot(level.of_mean(samples[index].count) * samples[index].noise_share)
        };
        // Beyond the model's end, a sample counts only if it clearly contradicts how that ended.
        let is_counted = |&index: &usize| {
            gaps[index].is_covered
                || gaps[index].size.abs()
                    > OUTLIER * series.noise.unwrap_or(0.0).max(SYSTEMATIC_SHARE * series.largest)
        };
        let counted: Vec<usize> = (0..samples.len()).filter(is_counted).collect();
        let count = counted.len() as f64;
        let rms = |values: &[f64]| {
            (values.iter().map(|value| value * value).sum::<f64>()
                / (values.len() as f64 - fitted).max(1.0))
            .sqrt()
        };
        // Clipped, so that no single sample decides the noise, or hides its correlation.
        let clipped = |noise: Level| {
            counted
                .iter()
                .map(|&index| (gaps[index].size / deviation(index, noise)).clamp(-OUTLIER, OUTLIER))
                .collect::<Vec<_>>()
        };
        let least =
            series.largest * if count < TOO_FEW && series.noise.is_none() { 0.01 } else { 1e-6 };
        let typical = DEVIATION_PER_MEDIAN
            * median(
                counted
                    .iter()
                    .map(|&index| gaps[index].size.abs() * (samples[index].count as f64).sqrt())
                    .collect(),
            );
        let measured =
            Level::measure(typical, least, series.noise.unwrap_or(series.jitter), |level| {
                rms(&clipped(level))
            });
        let noise = Level { white: measured.white.max(series.noise.unwrap_or(0.0)), ..measured };
        let excess = series.noise.map(|stated| measured.of_mean(1) / stated);

        let (correlation, correlation_time) = autocorrelation(&clipped(noise));
        // Residuals far below the stated noise say little about how that noise is correlated.
        let correlation_time = 1.0
            + (correlation_time - 1.0)
                * excess.map_or(1.0, |excess| (2.0 * excess * excess).min(1.0));
        let independent_samples = count / correlation_time;
        // A misfit makes its residuals correlated, and must not widen what chance allows by that.
        let chance = 1.0 + 1.0 / independent_samples.max(count.min(FEW_SAMPLES)).sqrt();
        let share = median(samples.iter().map(|sample| measured.of_mean(sample.count)).collect())
            / series.largest;
        let is_correlated =
            correlation > (2.5 / count.sqrt()).max(if excess.is_some() { 0.2 } else { 0.5 });
        let wanders = is_correlated && independent_samples < FEW_SAMPLES;
        // If the part that changes from sample to sample is all of the stated noise, a slow part is the model's.
        let is_beyond_noise = is_correlated
            && excess.is_some_and(|excess| excess * excess * (1.0 - correlation) > WHITE_SHARE);
        let is_far = |&index: &usize| {
            gaps[index].size.abs()
                > (FAR
                    * deviation(index, noise)
                        .max(series.noise.unwrap_or(0.0) * samples[index].noise_share))
                .max(SYSTEMATIC_SHARE * series.largest)
        };
        let longest_run =
            counted.split(|index| !is_far(index)).map(<[usize]>::len).max().unwrap_or(0);
        let is_far_above =
            excess.map_or(share > HOPELESS_SHARE, |excess| excess > FAR_ABOVE.max(ABOVE * chance));
        let is_systematic = longest_run >= FAR_RUN.0.max((FAR_RUN.1 * count) as usize)
            || is_beyond_noise
            || (wanders
                && excess.map_or(share > SYSTEMATIC_SHARE, |excess| excess > ABOVE.max(chance)));
        let (strays, rest): (Vec<usize>, Vec<usize>) =
            counted.iter().partition(|index| is_far(index) && !is_far_above && !is_systematic);
        Self {
            weights: Weights {
                deviations: (0..samples.len()).map(|index| deviation(index, noise)).collect(),
                correlation_time,
                excused: vec![false; samples.len()],
            },
            covered: gaps.iter().map(|gap| gap.is_covered).collect(),
            excess,
            scatter: rms(&rest.iter().map(|&index| gaps[index].size).collect::<Vec<_>>()),
            strays: strays.iter().map(|&index| samples[index]).collect(),
            compared: gaps.iter().filter(|gap| gap.is_covered).count(),
            independent_samples,
            is_far_above,
            is_systematic,
            is_unjudged: count - fitted < if series.noise.is_none() { TOO_FEW } else { f64::MIN },
        }
    }

    pub fn is_misfit(&self) -> bool {
        self.is_far_above || self.is_systematic
    }
}

/// The correlation of neighbours, and the integrated autocorrelation time `1 + 2 Σ ρ_k`. A fit absorbs
/// some of the slow noise, so the time is at least that of a first-order process.
fn autocorrelation(residuals: &[f64]) -> (f64, f64) {
    let product =
        |lag: usize| residuals.iter().zip(&residuals[lag..]).map(|(a, b)| a * b).sum::<f64>();
    let variance = product(0).max(f64::MIN_POSITIVE);
    let first = if residuals.len() > 1 { product(1) / variance } else { 0.0 };
    let summed = 1.0
        + 2.0
            * (1..residuals.len())
                .map(|lag| product(lag) / variance)
                .take_while(|&correlation| correlation > 0.0)
                .sum::<f64>();
    (first, summed.max((1.0 + first) / (1.0 - first)).min(residuals.len() as f64).max(1.0))
}

#[cfg(test)]
mod tests {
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
            let ratio = super::autocorrelation(&noise).1 * (1.0 - memory) / (1.0 + memory);
            assert!((0.9..1.3).contains(&ratio), "{ratio}");
        }
    }
}
