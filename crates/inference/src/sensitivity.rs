//! Sobol's indices from a plain sample: fit a polynomial, and read them from its coefficients.

use crate::Law;
use crate::polynomial::{Basis, Polynomial};
use crate::statistics::quantile;

/// No index is given if the polynomial leaves more of the variance than this.
pub const MOST_UNEXPLAINED: f64 = 0.05;
/// Nor if more of the cases than this have no value: at random, and gathered at one end of an input.
const MOST_MISSING: [f64; 2] = [0.2, 0.05];
/// Missing cases have gathered if their mean place is this many standard errors from the middle.
const GATHERED: f64 = 3.0;
/// A positive quantity whose band spans this factor is analysed in its logarithm.
const WIDE: f64 = 10.0;
/// One basis has whole total degrees; the other goes further along each input alone.
const NORMS: [f64; 2] = [1.0, 0.5];

/// Points, each with the share of its law that each input is above.
pub struct Sample {
    laws: Vec<Law>,
    shares: Vec<Vec<f64>>,
    points: Vec<Vec<f64>>,
    most_terms: usize,
    /// For the cases that the last quantity had. The next often has the same.
    bases: Option<(Vec<bool>, [Basis; 2])>,
}

#[derive(Clone, Copy, Debug)]
pub struct Index {
    /// The share of the variance that knowing this input alone would remove.
    pub first_order: f64,
    /// The share that would be left if all the others were known.
    pub total: f64,
    /// The 95% interval of the total.
    pub interval: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    Constant,
    Missing,
    Unexplained,
}

pub struct Sensitivity {
    /// For each input.
    pub indices: Result<Vec<Index>, Refusal>,
    /// The leave-one-out error of the polynomial, over the variance.
    pub unexplained: Option<f64>,
    pub is_logarithmic: bool,
    /// An input at one end of which the missing cases gather, and whether that is its high end.
    pub gathering: Option<(usize, bool)>,
}

impl Sample {
    /// The cost of a fit grows with the square of `most_terms`.
    pub fn new(laws: Vec<Law>, shares: Vec<Vec<f64>>, most_terms: usize) -> Self {
        let points = shares
            .iter()
            .map(|shares| {
                laws.iter().zip(shares).map(|(law, &share)| law.quantile(share)).collect()
            })
            .collect();
        Self { laws, shares, points, most_terms, bases: None }
    }

    /// The fewest points that say anything of this many inputs.
    pub fn least(inputs: usize) -> usize {
        (4 * (inputs + 1)).max(20)
    }

    /// `values` has one for each point, or NaN.
    pub fn analyse(&mut self, values: &[f64]) -> Sensitivity {
        let has: Vec<bool> = values.iter().map(|value| value.is_finite()).collect();
        let known: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        let gathering = self.gathering(&has);
        let refused = |why| Sensitivity {
            indices: Err(why),
            unexplained: None,
            is_logarithmic: false,
            gathering,
        };
        let missing = 1.0 - known.len() as f64 / values.len() as f64;
        if missing > MOST_MISSING[usize::from(gathering.is_some())]
            || known.len() < Self::least(self.laws.len())
        {
            return refused(Refusal::Missing);
        } else if known.iter().all(|value| (value - known[0]).abs() <= 1e-10 * known[0].abs()) {
            return refused(Refusal::Constant);
        }
        let bases = match self.bases.take().filter(|bases| bases.0 == has) {
            Some(bases) => self.bases.insert(bases),
            None => {
                let points: Vec<&[f64]> = self
                    .points
                    .iter()
                    .zip(&has)
                    .filter(|point| *point.1)
                    .map(|point| &point.0[..])
                    .collect();
                let bases =
                    NORMS.map(|norm| Basis::new(&self.laws, &points, norm, self.most_terms));
                self.bases.insert((has, bases))
            }
        };
        let in_scale = |is_logarithmic: bool| {
            let values: Vec<f64> = known
                .iter()
                .map(|&value| if is_logarithmic { value.ln() } else { value })
                .collect();
            let (indices, unexplained) = explain(&bases.1, &values);
            Sensitivity { indices, unexplained: Some(unexplained), is_logarithmic, gathering }
        };
        let is_positive = known.iter().all(|&value| value > 0.0);
        let first = in_scale(
            is_positive && quantile(known.clone(), 0.95) > WIDE * quantile(known.clone(), 0.05),
        );
        let second =
            (first.indices.is_err() && is_positive).then(|| in_scale(!first.is_logarithmic));
        second.filter(|second| second.indices.is_ok()).unwrap_or(first)
    }

    fn gathering(&self, has: &[bool]) -> Option<(usize, bool)> {
        let missing: Vec<&Vec<f64>> =
            self.shares.iter().zip(has).filter(|point| !point.1).map(|point| point.0).collect();
        // An even share has the variance 1/12, and these are drawn without replacement.
        let error =
            (missing.len() as f64 * (1.0 - missing.len() as f64 / has.len() as f64) / 12.0).sqrt();
        let score = |input: usize| {
            (input, missing.iter().map(|shares| shares[input] - 0.5).sum::<f64>() / error)
        };
        let (input, score) =
            (0..self.laws.len()).map(score).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        (error > 0.0 && score.abs() > GATHERED).then_some((input, score > 0.0))
    }
}

fn explain(bases: &[Basis; 2], values: &[f64]) -> (Result<Vec<Index>, Refusal>, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let centred: Vec<f64> = values.iter().map(|value| value - mean).collect();
    let [a, b] = bases.each_ref().map(|basis| (basis, basis.fit(&centred)));
    let (basis, polynomial) =
        if b.1.misses.squared_norm_l2() < a.1.misses.squared_norm_l2() { b } else { a };
    let unexplained = polynomial.misses.squared_norm_l2()
        / centred.iter().map(|value| value * value).sum::<f64>();
    let indices = || {
        (0..basis.terms[0].len())
            .map(|input| index(basis, &polynomial, input, unexplained))
            .collect()
    };
    ((unexplained <= MOST_UNEXPLAINED).then(indices).ok_or(Refusal::Unexplained), unexplained)
}

/// The square of a coefficient is the variance of its term. The `unexplained` share may be this input's
/// wholly, or not at all, and the interval allows for both.
fn index(basis: &Basis, polynomial: &Polynomial, input: usize, unexplained: f64) -> Index {
    let terms = || basis.terms.iter().zip(&polynomial.coefficients).skip(1);
    let variance = |has: &dyn Fn(&[usize]) -> bool| {
        terms().filter(|term| has(term.0)).map(|term| term.1 * term.1).sum::<f64>()
    };
    let whole = variance(&|_| true);
    let (first_order, total) = (
        variance(&|term| term[input] == term.iter().sum::<usize>()) / whole,
        variance(&|term| term[input] > 0) / whole,
    );
    let slopes = terms().map(|(term, coefficient)| {
        2.0 * coefficient * (f64::from(term[input] > 0) - total) / whole
    });
    let margin =
        1.96 * basis.error(polynomial, &[0.0].into_iter().chain(slopes).collect::<Vec<_>>());
    // What is unexplained also leaks into every coefficient, and so gives an idle input a share.
    let leak = unexplained * terms().filter(|term| term.0[input] > 0).count() as f64
        / terms().count() as f64;
    let interval = [
        (total - margin) * (1.0 - unexplained) - leak,
        (total + margin) * (1.0 - unexplained) + unexplained,
    ];
    Index {
        first_order: first_order + 0.0,
        total: total + 0.0,
        interval: interval.map(|end| end.clamp(0.0, 1.0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sobol;

    fn analysed(laws: [Law; 2], value: impl Fn(f64, f64) -> f64) -> Sensitivity {
        let sobol = Sobol { count: 256, seed: 1 };
        let mut sample = Sample::new(
            laws.into(),
            (0..256).map(|k| vec![sobol.coordinate(k, 0), sobol.coordinate(k, 1)]).collect(),
            500,
        );
        let values: Vec<f64> =
            sample.points.iter().map(|point| value(point[0], point[1])).collect();
        sample.analyse(&values)
    }

    #[test]
    fn a_product_of_a_normal_and_a_half_normal_has_its_exact_indices() {
        let laws =
            [Law::Normal([f64::NEG_INFINITY, f64::INFINITY]), Law::Normal([0.0, f64::INFINITY])];
        let indices = analysed(laws, |x, y| x * y).indices.unwrap();
        let first = 2.0 / std::f64::consts::PI;
        let found =
            [indices[0].first_order, indices[0].total, indices[1].first_order, indices[1].total];
        assert!(
            found.iter().zip([first, 1.0, 0.0, 1.0 - first]).all(|(a, b)| (a - b).abs() < 1e-4),
            "{found:?}"
        );
    }

    #[test]
    fn nothing_is_claimed_of_a_jump_a_constant_or_a_missing_end() {
        let why = |value: fn(f64, f64) -> f64| analysed([Law::Uniform; 2], value).indices.err();
        assert_eq!(why(|x, y| f64::from(x > y)), Some(Refusal::Unexplained));
        assert_eq!(why(|_, _| 3.0), Some(Refusal::Constant));
        assert_eq!(why(|x, y| if (1e4 * x).fract() < 0.1 { f64::NAN } else { x + y }), None);
        let cut = analysed([Law::Uniform; 2], |x, y| if y > 0.9 { f64::NAN } else { x + y });
        assert!(cut.indices.is_err() && cut.gathering == Some((1, true)));
        assert!(analysed([Law::Uniform; 2], |x, y| (9.0 * x + y).exp()).is_logarithmic);
    }
}
