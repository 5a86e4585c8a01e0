//! The traction laws. Each has `σ(0) = 1` and `∫σ dw = G_c = 1/2`, so all share one scaling.

use crate::numerics::simd::{dot, vectorised};

/// How the cohesive traction falls with the opening, at equal strength and fracture energy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Softening {
    /// `σ/σ_c = 1 − w/w_c`: the paper's law.
    #[default]
    Linear,
    /// `σ/σ_c = exp(−2 w/w_c)`. It never vanishes, so the cohesive zone is taken to end where
    /// it is 1%, at `w = 2.303 w_c`; the traction itself is not cut off.
    Exponential,
    /// Petersson's law: down to `σ_c/3` at `0.4 w_c`, then to zero at `1.8 w_c`.
    Bilinear,
    /// A plateau at `σ_c` up to `w_c/4`, and then a straight fall to zero at `3 w_c/4`.
    Trapezoidal,
}

/// How a law is written. One that is neither needs an arm wherever this is matched.
#[derive(Clone, Copy)]
enum Form {
    /// In the order of their ends.
    Ramps(&'static [Ramp]),
    Exponential,
}

/// The mean traction between two openings, and its derivatives in each.
#[derive(Clone, Copy, Debug, Default)]
pub struct MeanTraction {
    pub value: f64,
    pub by_first: f64,
    pub by_second: f64,
}

/// The term `slope · max(0, end − w)`. A piecewise linear law is a sum of these.
struct Ramp {
    slope: f64,
    end: f64,
}

impl Ramp {
    /// The mean over the openings from `low` to `high`, and the part of them on the ramp.
    #[inline(always)]
    fn mean(&self, low: f64, high: f64) -> (f64, f64) {
        let part = self.part(low, high);
        (self.slope * part * (self.end - 0.5 * (low + high.min(self.end))), part)
    }

    /// How far that mean is below the term at `w = 0`. Their difference would be round-off in a notch that is barely open.
    #[inline(always)]
    fn mean_fall(&self, low: f64, high: f64) -> f64 {
        let part = self.part(low, high);
        self.slope * (part * 0.5 * (low + high.min(self.end)) + (1.0 - part) * self.end)
    }

    #[inline(always)]
    fn part(&self, low: f64, high: f64) -> f64 {
        if high <= self.end { 1.0 } else { ((self.end - low) / (high - low)).max(0.0) }
    }
}

const LINEAR: [Ramp; 1] = [Ramp { slope: 1.0, end: 1.0 }];
const BILINEAR: [Ramp; 2] =
    [Ramp { slope: 10.0 / 7.0, end: 0.4 }, Ramp { slope: 5.0 / 21.0, end: 1.8 }];

const TRAPEZOIDAL: [Ramp; 2] = [Ramp { slope: -2.0, end: 0.25 }, Ramp { slope: 2.0, end: 0.75 }];

impl Softening {
    /// The opening, in `w_c`, at which the cohesive zone ends.
    pub fn final_opening(self) -> f64 {
        match self.form() {
            Form::Ramps(ramps) => ramps[ramps.len() - 1].end,
            Form::Exponential => std::f64::consts::LN_10,
        }
    }

    #[inline(always)]
    fn form(self) -> Form {
        match self {
            Self::Linear => Form::Ramps(&LINEAR),
            Self::Bilinear => Form::Ramps(&BILINEAR),
            Self::Trapezoidal => Form::Ramps(&TRAPEZOIDAL),
            Self::Exponential => Form::Exponential,
        }
    }

    /// The largest `−dσ/dw`.
    pub(crate) fn steepest_fall(self) -> f64 {
        match self.form() {
            Form::Ramps(ramps) => (0..ramps.len())
                .map(|first| ramps[first..].iter().map(|ramp| ramp.slope).sum())
                .fold(0.0, f64::max),
            Form::Exponential => 2.0,
        }
    }

    /// `σ(w)`.
    pub(crate) fn traction(self, width: f64) -> f64 {
        self.mean(width, width).value
    }

    /// `dσ/dw`.
    pub(crate) fn slope(self, width: f64) -> f64 {
        2.0 * self.mean(width, width).by_first
    }

    /// `∫ (2 ∫₀ʷ σ dw − σ w) dA`, which changes at the rate `2 D_k`, over cells with these areas,
    /// openings and openings at their `edges`. A kink is averaged over its cell, as the traction
    /// is: sampled at a point, it makes `D_k` jump by percents as it crosses cells.
    pub(crate) fn dissipated(self, area: &[f64], width: &[f64], edges: &[f64]) -> f64 {
        let mut lost = vec![0.0; area.len()];
        vectorised!(|math| {
            match self.form() {
                Form::Ramps(ramps) => {
                    for ramp in ramps {
                        for (lost, (&a, &b)) in lost.iter_mut().zip(edges.iter().zip(&edges[1..])) {
                            *lost += ramp.end * ramp.mean_fall(a.min(b), a.max(b));
                        }
                    }
                }
                Form::Exponential => {
                    for (lost, &width) in lost.iter_mut().zip(width) {
                        *lost = -math.exp_m1(-2.0 * width) - width * math.exp(-2.0 * width);
                    }
                }
            }
            dot(&lost, area)
        })
    }

    /// The mean of `σ` over the openings from `first` to `second`. Summed over cells that share
    /// their edge openings, the work of this mean is exactly `G_c`.
    #[inline]
    pub(crate) fn mean(self, first: f64, second: f64) -> MeanTraction {
        match self.form() {
            Form::Ramps(ramps) => mean_of_ramps(ramps, first, second),
            Form::Exponential => mean_of_exponential(first, second),
        }
    }

    /// The value of [`Self::mean`] in each cell, from the openings at the `edges`.
    pub(crate) fn means(self, edges: &[f64], out: &mut [f64]) {
        let pairs = || edges.iter().zip(&edges[1..]);
        let Form::Ramps(ramps) = self.form() else {
            return out
                .iter_mut()
                .zip(pairs())
                .for_each(|(out, (&a, &b))| *out = self.mean(a, b).value);
        };
        out.fill(0.0);
        vectorised!({
            for ramp in ramps {
                for (out, (&a, &b)) in out.iter_mut().zip(pairs()) {
                    *out += ramp.mean(a.min(b), a.max(b)).0;
                }
            }
        });
    }
}

#[inline]
fn mean_of_ramps(ramps: &[Ramp], first: f64, second: f64) -> MeanTraction {
    let (low, high) = (first.min(second), first.max(second));
    let (mut value, mut by_low, mut by_high) = (0.0, 0.0, 0.0);
    for ramp in ramps.iter().filter(|ramp| low < ramp.end) {
        let (own, part) = ramp.mean(low, high);
        value += own;
        by_low -= ramp.slope * part * (1.0 - 0.5 * part);
        by_high -= ramp.slope * 0.5 * part * part;
    }
    let (by_first, by_second) = if first <= second { (by_low, by_high) } else { (by_high, by_low) };
    MeanTraction { value, by_first, by_second }
}

fn mean_of_exponential(first: f64, second: f64) -> MeanTraction {
    /// Beyond this opening the traction is zero to round-off.
    const NEGLIGIBLE: f64 = 20.0;
    let gap = second - first;
    if first.min(second) >= NEGLIGIBLE {
        return MeanTraction::default();
    }
    if gap.abs() < 1e-4 {
        let value = (-first - second).exp() * (1.0 + gap * gap / 6.0);
        return MeanTraction {
            value,
            by_first: -value * (1.0 + gap / 3.0),
            by_second: -value * (1.0 - gap / 3.0),
        };
    }
    let (at_first, at_second) = ((-2.0 * first).exp(), (-2.0 * second).exp());
    let value = (at_first - at_second) / (2.0 * gap);
    MeanTraction { value, by_first: (value - at_first) / gap, by_second: (at_second - value) / gap }
}

#[cfg(test)]
mod tests {
    use super::Softening::*;

    #[test]
    fn every_law_has_unit_strength_and_the_same_energy() {
        for law in [Linear, Exponential, Bilinear, Trapezoidal] {
            assert!((law.traction(0.0) - 1.0).abs() < 1e-15);
            let work: f64 =
                (0..100).map(|k| 0.3 * law.mean(0.3 * k as f64, 0.3 * (k + 1) as f64).value).sum();
            assert!((work - 0.5).abs() < 1e-14, "{law:?}: {work}");
            let (edges, mut means) =
                ([0.0, 0.3, 0.3, 1.0, 1.0, 0.9, 2.0, 2.0, 30.0], [f64::NAN; 8]);
            law.means(&edges, &mut means);
            for (pair, mean) in edges.windows(2).zip(means) {
                assert_eq!(mean, law.mean(pair[0], pair[1]).value, "{law:?} over {pair:?}");
            }
            for w in [0.3, 0.9, 1.7, 19.0] {
                let expected = w * (2.0 * law.mean(0.0, w).value - law.traction(w));
                assert!(
                    (law.dissipated(&[1.0], &[w], &[w, w]) - expected).abs() < 1e-14,
                    "{law:?} at {w}"
                );
            }
            let barely_open = law.dissipated(&[1.0], &[1e-20], &[1e-20; 2]);
            assert!((barely_open / 1e-20 - 1.0).abs() < 1e-14, "{law:?}: {barely_open}");
        }
        assert!((Bilinear.traction(0.4) - 1.0 / 3.0).abs() < 1e-15);
        assert!((Exponential.traction(Exponential.final_opening()) - 0.01).abs() < 1e-15);
    }
}
