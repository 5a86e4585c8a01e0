//! What the residuals of one series say about its noise, and about the model.

use super::curve::Curve;
use super::objective::{Weights, tempered};
use super::record::Series;

/// Residuals this many times the stated noise, beyond what chance allows, are a misfit.
const FAR_ABOVE: f64 = 2.0;
/// Residuals that wander so slowly that they amount to fewer samples than this are systematic,
/// if they are also larger than the stated noise, or else than a share of the signal.
const FEW_SAMPLES: f64 = 20.0;
const ABOVE: f64 = 1.4;
const SYSTEMATIC_SHARE: f64 = 0.01;
/// No instrument is this poor.
const HOPELESS_SHARE: f64 = 0.15;

pub struct Noise {
    pub weights: Weights,
    /// The root mean square of the residuals, in SI.
    pub scatter: f64,
    /// The residuals over the stated noise, if there is one.
    pub excess: Option<f64>,
    pub independent_samples: f64,
    pub is_far_above: bool,
    pub is_systematic: bool,
}

impl Noise {
    /// Weights for a search that is still far from the record: no sample counts for much.
    pub fn blunt(series: &Series) -> Weights {
        let deviation = series.noise.unwrap_or(0.0).max(0.01 * series.largest());
        Weights { deviations: vec![deviation; series.times.len()], correlation_time: 1.0 }
    }

    /// `fitted` is how many unknowns this series has paid for.
    pub fn of(series: &Series, curve: &Curve, shift: f64, tolerance: f64, fitted: f64) -> Self {
        let (gaps, count): (Vec<f64>, f64) =
            (series.gaps(curve, shift).collect(), series.times.len() as f64);
        let rms = |values: &[f64]| {
            (values.iter().map(|value| value * value).sum::<f64>() / (count - fitted).max(1.0))
                .sqrt()
        };
        // The solver is within its tolerance in value or, where the curve is steep, in time.
        let solver_error = |(time, value): (&f64, &f64)| {
            let [before, after] = [1.0 - tolerance, 1.0 + tolerance]
                .map(|factor| curve.at(series.quantity, factor * (time - shift)));
            0.5 * (tolerance * value).hypot(after - before)
        };
        let floors: Vec<f64> = series.times.iter().zip(&series.values).map(solver_error).collect();
        let over = |noise: f64| {
            gaps.iter()
                .zip(&floors)
                .map(|(gap, floor)| tempered(gap / floor.hypot(noise)))
                .collect::<Vec<_>>()
        };
        // A handful of samples cannot measure their own noise.
        let least = series.largest() * if count < 8.0 { 0.01 } else { 1e-6 };
        let measured =
            (0..3).fold(rms(&gaps).max(least), |noise, _| (noise * rms(&over(noise))).max(least));
        let noise = series.noise.map_or(measured, |stated| stated * rms(&over(stated)).max(1.0));

        let (correlation, correlation_time) = autocorrelation(&over(noise));
        let excess = series.noise.map(|stated| rms(&over(stated)));
        // Residuals far below the stated noise say little about how that noise is correlated.
        let correlation_time = 1.0
            + (correlation_time - 1.0)
                * excess.map_or(1.0, |excess| (2.0 * excess * excess).min(1.0));
        let independent_samples = count / correlation_time;
        let chance = 1.0 + 1.0 / independent_samples.sqrt();
        let share = measured / series.largest();
        let wanders = correlation
            > (2.5 / count.sqrt()).max(if excess.is_some() { 0.2 } else { 0.5 })
            && independent_samples < FEW_SAMPLES;
        Self {
            weights: Weights {
                deviations: floors.iter().map(|floor| floor.hypot(noise)).collect(),
                correlation_time,
            },
            scatter: rms(&gaps),
            excess,
            independent_samples,
            is_far_above: excess
                .map_or(share > HOPELESS_SHARE, |excess| excess > FAR_ABOVE.max(ABOVE * chance)),
            is_systematic: wanders
                && excess.map_or(share > SYSTEMATIC_SHARE, |excess| excess > ABOVE.max(chance)),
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
    (first, summed.max((1.0 + first) / (1.0 - first)).clamp(1.0, residuals.len() as f64))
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
