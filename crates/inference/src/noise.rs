//! What the residuals of one series say about its noise, and about the model.

use crate::objective::{OUTLIER, Weights};

use crate::model::Gap;
use crate::series::{Readings, Sample, Series};
use crate::statistics::{self, DEVIATION_PER_MEDIAN, autocorrelation, first_order_time, median};

/// Residuals this many times the stated noise, beyond what chance allows, are a misfit.
const FAR_ABOVE: f64 = 2.0;
/// Residuals that wander so slowly that they amount to fewer samples than this are systematic,
/// if they are also larger than the stated noise, or else than a share of the signal's variation.
const FEW_SAMPLES: f64 = 20.0;
const ABOVE: f64 = 1.4;
const SYSTEMATIC_SHARE: f64 = 0.01;
/// Of the stated variance.
const WHITE_SHARE: f64 = 0.75;
/// Of the signal's variation. With no stated noise, residuals so large could hide any misfit.
const HOPELESS_SHARE: f64 = 0.15;

/// Fewer independent samples than this, beyond those that the unknowns use up, cannot measure their own noise.
const TOO_FEW: f64 = 8.0;
/// A residual of this many deviations is not noise. A run of them this long, or this share of the
/// series, is not a stray either.
const FAR: f64 = 4.5;
const FAR_RUN: (usize, f64) = (4, 0.02);
/// The correlation of `n` independent samples is within this over `√n`.
const CHANCE_CORRELATION: f64 = 2.5;
/// A smaller correlation of neighbours does not matter.
const SLIGHT_CORRELATION: f64 = 0.2;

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
    /// The model's own error at each.
    pub(crate) floors: Vec<f64>,
    /// The residuals' size over the stated noise, for single measurements.
    pub excess: Option<f64>,
    pub independent_samples: f64,
    pub is_far_above: bool,
    pub is_systematic: bool,
    pub doubt: Option<Doubt>,
}

/// Why the residuals cannot tell a misfit from noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// There are too few, and no noise is stated.
    FewSamples,
    /// They wander so slowly that they amount to too few.
    Wandering,
    /// They are much of the signal's variation, and no noise is stated.
    FaintSignal,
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
    pub(crate) fn blunt(series: &Series, ceiling: f64, share: f64) -> Weights {
        let (level, counted) =
            (Level::white(series.noise.unwrap_or(0.0)), share * series.samples.len() as f64);
        let deviation = |(index, sample): (usize, &Sample)| {
            let own = (sample.noise_share * level.of_mean(sample.count)).max(0.01 * ceiling);
            if (index as f64) < counted { own } else { f64::INFINITY }
        };
        Weights {
            deviations: series.samples.iter().enumerate().map(deviation).collect(),
            correlation_time: 1.0,
            ceiling,
            excused: vec![false; series.samples.len()],
        }
    }

    /// `floors` has the model's own error at each sample. `fitted` is how many unknowns this series has
    /// paid for. `ceiling` is that of the weights.
    pub(crate) fn of(
        series: &Series,
        gaps: &[Gap],
        floors: Vec<f64>,
        fitted: f64,
        ceiling: f64,
    ) -> Self {
        let samples = &series.samples;
        let variation = series.variation();
        let deviation = |index: usize, level: Level| {
            floors[index].hypot(level.of_mean(samples[index].count) * samples[index].noise_share)
        };
        // Beyond the model's end, a sample counts only if it clearly contradicts how that ended.
        let is_counted = |&index: &usize| {
            gaps[index].is_covered
                || gaps[index].size.abs()
                    > OUTLIER * series.noise.unwrap_or(0.0).max(SYSTEMATIC_SHARE * variation)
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
        let least = ceiling * if count < TOO_FEW && series.noise.is_none() { 0.01 } else { 1e-6 };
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

        let scaled = clipped(noise);
        let correlation = autocorrelation(&scaled, 1);
        // Residuals far below the stated noise, or the model's own error, say little about how that is
        // correlated.
        let credence = (2.0 * excess.unwrap_or_else(|| rms(&scaled)).powi(2)).min(1.0);
        let credited = |time: f64| 1.0 + (time - 1.0) * credence;
        let correlation_time = credited(statistics::correlation_time(&scaled));
        let independent_samples = count / correlation_time;
        // A misfit makes its residuals correlated, and must not widen what chance allows by that.
        let chance = 1.0 + 1.0 / independent_samples.max(count.min(FEW_SAMPLES)).sqrt();
        let size = median(samples.iter().map(|sample| measured.of_mean(sample.count)).collect());
        let chance_correlation = CHANCE_CORRELATION / count.sqrt();
        let is_correlated = correlation > chance_correlation.max(SLIGHT_CORRELATION);
        // The summed time is uncertain. With no stated noise it alone would decide the verdict, so that of
        // a first-order process stands in for it, unless the second neighbours show a slower part.
        let partial_correlation =
            (autocorrelation(&scaled, 2) - correlation.powi(2)) / (1.0 - correlation.powi(2));
        let wandering_time = if series.noise.is_none() && partial_correlation < chance_correlation {
            credited(first_order_time(correlation))
        } else {
            correlation_time
        };
        let wanders = is_correlated && count / wandering_time < FEW_SAMPLES;
        // If the part that changes from sample to sample is all of the stated noise, a slow part is the model's.
        let is_beyond_noise = is_correlated
            && excess.is_some_and(|excess| excess * excess * (1.0 - correlation) > WHITE_SHARE);
        let is_far = |&index: &usize| {
            gaps[index].size.abs()
                > (FAR
                    * deviation(index, noise)
                        .max(series.noise.unwrap_or(0.0) * samples[index].noise_share))
                .max(SYSTEMATIC_SHARE * variation)
        };
        let longest_run =
            counted.split(|index| !is_far(index)).map(<[usize]>::len).max().unwrap_or(0);
        let is_hopeless = series.noise.is_none() && size > HOPELESS_SHARE * variation;
        let is_far_above = match excess {
            Some(excess) => excess > FAR_ABOVE.max(ABOVE * chance),
            // A steady signal varies by its noise alone, so the residuals must exceed that too.
            None => {
                let readings: Readings =
                    samples.iter().map(|sample| (sample.time, sample.value)).collect();
                is_hopeless && count >= TOO_FEW && size > FAR_ABOVE * readings.jitter()
            }
        };
        let is_systematic = longest_run >= FAR_RUN.0.max((FAR_RUN.1 * count) as usize)
            || is_beyond_noise
            || (wanders
                && excess.map_or(size > SYSTEMATIC_SHARE * variation, |excess| {
                    excess > ABOVE.max(chance)
                }));
        let counts_as_few =
            correlation > chance_correlation && independent_samples - fitted < TOO_FEW;
        let doubt = if series.noise.is_none() && count - fitted < TOO_FEW {
            Some(Doubt::FewSamples)
        } else if counts_as_few || (wanders && series.noise.is_none()) {
            Some(Doubt::Wandering)
        } else {
            is_hopeless.then_some(Doubt::FaintSignal)
        };
        let (strays, rest): (Vec<usize>, Vec<usize>) =
            counted.iter().partition(|index| is_far(index) && !is_far_above && !is_systematic);
        Self {
            weights: Weights {
                deviations: (0..samples.len()).map(|index| deviation(index, noise)).collect(),
                correlation_time,
                ceiling,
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
            doubt,
            floors,
        }
    }

    pub fn is_misfit(&self) -> bool {
        self.is_far_above || self.is_systematic
    }
}
