//! Sobol's indices from a plain sample: fit a polynomial, and read them from its coefficients.

use crate::band::{self, Band};
use crate::polynomial::{Basis, Polynomial};
use crate::statistics::quantile;
use crate::{Law, Sobol};
use std::cell::OnceCell;
use std::f64::consts::FRAC_PI_2;

/// No index is given if the polynomial leaves more of the variance than this.
pub const MOST_UNEXPLAINED: f64 = 0.05;
/// Nor if the interval of one of them is wider than this.
pub const WIDEST_INTERVAL: f64 = 0.2;
/// This share of the cases may lack a value, wherever they lie. They can move a percentile by as much.
pub const FEW_MISSING: f64 = 0.02;
/// If they have not gathered at one end of an input, the polynomial bridges up to this share.
const MOST_SCATTERED: f64 = 0.2;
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
    /// The points at which a polynomial is evaluated for its band.
    many: OnceCell<Vec<Vec<f64>>>,
}

/// How points that the user chose differ from a sample of independent inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mismatch {
    /// `gap` is the largest between the input's cumulative distribution and its law's.
    Law {
        input: usize,
        gap: f64,
    },
    /// No point is in this `share` of the input's law, at one of its ends.
    EmptyEnd {
        input: usize,
        is_high: bool,
        share: f64,
    },
    Correlation {
        inputs: [usize; 2],
        coefficient: f64,
    },
}

/// A computed value.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub number: f64,
    /// How far the true one may be from it.
    pub error: f64,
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
    /// The values differ by no more than their errors.
    Flat,
    /// The inputs' distributions are not known.
    NoLaws,
    Missing,
    Unexplained,
    /// An interval is too wide, for want of cases.
    FewCases,
    /// An interval is too wide once it allows for the values' errors.
    CoarseValues,
}

pub struct Sensitivity {
    /// For each input.
    pub indices: Result<Vec<Index>, Refusal>,
    /// The expected square error of the polynomial, over the variance.
    pub unexplained: Option<f64>,
    pub is_logarithmic: bool,
    pub gathering: Option<Gathering>,
}

/// The end of an input at which the missing cases gather.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gathering {
    pub input: usize,
    pub is_high: bool,
}

impl Sensitivity {
    pub fn refused(why: Refusal, gathering: Option<Gathering>) -> Self {
        Self { indices: Err(why), unexplained: None, is_logarithmic: false, gathering }
    }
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
        Self { laws, shares, points, most_terms, bases: None, many: OnceCell::new() }
    }

    /// The fewest points that say anything of this many inputs.
    pub fn least(inputs: usize) -> usize {
        (4 * (inputs + 1)).max(20)
    }

    /// `values` has one for each point.
    pub fn analyse(&mut self, values: &[Option<Value>]) -> Sensitivity {
        let has: Vec<bool> = values.iter().map(Option::is_some).collect();
        let known: Vec<Value> = values.iter().flatten().copied().collect();
        let gathering = self.gathering(&has);
        let refused = |why| Sensitivity::refused(why, gathering);
        let missing = 1.0 - known.len() as f64 / values.len() as f64;
        let most_missing = if gathering.is_some() { FEW_MISSING } else { MOST_SCATTERED };
        if missing > most_missing || known.len() < Self::least(self.laws.len()) {
            return refused(Refusal::Missing);
        } else if Spread::of(&known).is_within_error() {
            return refused(Refusal::Flat);
        }
        let unseen = self.unseen();
        let bases = self.bases_for(has);
        let in_scale = |is_logarithmic: bool| {
            let scaled = |&value: &Value| if is_logarithmic { value.logarithm() } else { value };
            let values: Vec<Value> = known.iter().map(scaled).collect();
            let (indices, unexplained) = explain(bases, &Spread::of(&values), unseen);
            Sensitivity { indices, unexplained: Some(unexplained), is_logarithmic, gathering }
        };
        let numbers: Vec<f64> = known.iter().map(|value| value.number).collect();
        let is_positive = numbers.iter().all(|&number| number > 0.0);
        let is_wide = quantile(numbers.clone(), 0.95) > WIDE * quantile(numbers, 0.05);
        let first = in_scale(is_positive && is_wide);
        let second =
            (first.indices.is_err() && is_positive).then(|| in_scale(!first.is_logarithmic));
        second.filter(|second| second.indices.is_ok()).unwrap_or(first)
    }

    /// The band of the cases themselves, or that of a polynomial through them if its error is less. `values`
    /// has one for each point, and must have some.
    pub fn band(&mut self, values: &[Option<Value>]) -> Band {
        let numbers: Vec<f64> = values.iter().flatten().map(|value| value.number).collect();
        let of_cases = Band::of_values(numbers.clone());
        // So many cases are nearly as good as the polynomial's points.
        if numbers.len() >= band::POINTS / 4 || numbers.len() < Self::least(self.laws.len()) {
            return of_cases;
        }
        self.bases_for(values.iter().map(Option::is_some).collect());
        let Some((_, bases)) = &self.bases else { return of_cases };
        let (basis, polynomial) = best_fit(bases, &numbers);
        let logarithms: Vec<f64> = numbers.iter().map(|number| number.ln()).collect();
        let in_logarithm =
            logarithms.iter().all(|own| own.is_finite()).then(|| best_fit(bases, &logarithms));
        // A miss in the logarithm is a share of the value.
        let median = of_cases.percentiles[1];
        let fitted = match in_logarithm
            .filter(|own| own.1.square_error * median * median < polynomial.square_error)
        {
            Some((basis, polynomial)) => self.band_of(basis, &polynomial).exp(),
            None => self.band_of(basis, &polynomial),
        };
        let is_better = (0..3).all(|k| fitted.errors[k] < of_cases.errors[k]);
        if is_better { fitted } else { of_cases }
    }

    fn band_of(&self, basis: &Basis, polynomial: &Polynomial) -> Band {
        let many = self.many.get_or_init(|| {
            let sobol = Sobol { count: band::POINTS, seed: 0 };
            let point = |index: usize| {
                let laws = self.laws.iter().enumerate();
                laws.map(|(input, law)| law.quantile(sobol.coordinate(index, input))).collect()
            };
            (0..sobol.count).map(point).collect()
        });
        Band::of_polynomial(
            basis.values_at(polynomial, &self.laws, many),
            polynomial.square_error.sqrt(),
        )
    }

    /// For the points that `have` a value.
    fn bases_for(&mut self, have: Vec<bool>) -> &[Basis; 2] {
        self.bases.take_if(|bases| bases.0 != have);
        let build = || {
            let known = self.points.iter().zip(&have).filter(|point| *point.1);
            let points: Vec<&[f64]> = known.map(|point| &point.0[..]).collect();
            let bases = NORMS.map(|norm| Basis::new(&self.laws, &points, norm, self.most_terms));
            (have, bases)
        };
        &self.bases.get_or_insert_with(build).1
    }

    /// The share of the variance that is allowed for what a quantity may do in the tails of normal inputs,
    /// beyond all the cases. With 95% confidence, a region that n cases miss holds under 3/n of a distribution.
    fn unseen(&self) -> f64 {
        let has_tails = self.laws.iter().any(|law| matches!(law, Law::Normal(_)));
        if has_tails { 3.0 / self.points.len() as f64 } else { 0.0 }
    }

    fn gathering(&self, has: &[bool]) -> Option<Gathering> {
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
        (error > 0.0 && score.abs() > GATHERED).then_some(Gathering { input, is_high: score > 0.0 })
    }
}

impl Mismatch {
    /// Each point has the `shares` of their laws that its inputs are above. Points that were drawn at random fail
    /// each of these tests about once in ten thousand.
    pub fn of(shares: &[Vec<f64>]) -> Option<Self> {
        /// Of Anderson and Darling's statistic, which feels the tails that a band depends on.
        const MOST_DISTANCE: f64 = 8.0;
        /// Of a correlation, times the root of the count.
        const MOST_CORRELATION: f64 = 4.0;
        let count = shares.len() as f64;
        let inputs = shares.first()?.len();
        for input in 0..inputs {
            let mut own: Vec<f64> = shares.iter().map(|point| point[input]).collect();
            own.sort_by(f64::total_cmp);
            let gaps = own
                .iter()
                .zip(0u32..)
                .map(|(share, rank)| (share - (f64::from(rank) + 0.5) / count).abs());
            let gap = gaps.fold(0.0, f64::max);
            if anderson_darling(&own) > MOST_DISTANCE {
                return Some(Self::Law { input, gap });
            }
            if let Some(empty_end) = Self::empty_end(input, &own) {
                return Some(empty_end);
            }
            for other in 0..input {
                // An even share has the mean 1/2.
                let sum = |a: usize, b: usize| {
                    shares.iter().map(|point| (point[a] - 0.5) * (point[b] - 0.5)).sum::<f64>()
                };
                let coefficient =
                    sum(input, other) / (sum(input, input) * sum(other, other)).sqrt();
                if coefficient.abs() * count.sqrt() > MOST_CORRELATION {
                    return Some(Self::Correlation { inputs: [other, input], coefficient });
                }
            }
        }
        None
    }

    /// If an input's `sorted` shares leave out more of an end than chance would. A design with a few levels counts by those.
    fn empty_end(input: usize, sorted: &[f64]) -> Option<Self> {
        const LEAST_CHANCE: f64 = 5e-5;
        let levels = sorted.chunk_by(|a, b| a == b).count();
        let below = sorted[0];
        let above = 1.0 - sorted[sorted.len() - 1];
        let share = below.max(above);
        let chance = (1.0 - share).powi(levels as i32);
        (chance < LEAST_CHANCE).then_some(Self::EmptyEnd { input, is_high: above > below, share })
    }
}

/// How far `sorted` shares are from even ones. A design may have a point at the very end of a range, which counts as
/// a little inside it.
fn anderson_darling(sorted: &[f64]) -> f64 {
    let count = sorted.len() as f64;
    let least = 0.01 / count;
    let term = |(rank, (low, high)): (u32, (&f64, &f64))| {
        f64::from(2 * rank + 1) * (low.max(least).ln() + (1.0 - high).max(least).ln())
    };
    -count - (0..).zip(sorted.iter().zip(sorted.iter().rev())).map(term).sum::<f64>() / count
}

impl Value {
    fn logarithm(self) -> Self {
        Self { number: self.number.ln(), error: self.error / self.number }
    }
}

/// How values lie about their mean.
struct Spread {
    centred: Vec<f64>,
    variance: f64,
    /// The mean of the squares of their errors.
    square_error: f64,
}

impl Spread {
    fn of(values: &[Value]) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().map(|value| value.number).sum::<f64>() / count;
        let centred: Vec<f64> = values.iter().map(|value| value.number - mean).collect();
        Self {
            variance: centred.iter().map(|number| number * number).sum::<f64>() / count,
            square_error: values.iter().map(|value| value.error * value.error).sum::<f64>() / count,
            centred,
        }
    }

    fn is_within_error(&self) -> bool {
        self.variance <= self.square_error
    }

    /// A total index is sin² θ, where θ is the angle between the quantity and the functions of the other
    /// inputs. Whatever their pattern, the errors can turn the quantity by no more than asin(error/deviation).
    fn widened(&self, index: Index) -> Index {
        let turn = (self.square_error / self.variance).min(1.0).sqrt().asin();
        let turned = |share: f64, turn: f64| {
            (share.sqrt().asin() + turn).clamp(0.0, FRAC_PI_2).sin().powi(2)
        };
        let [low, high] = index.interval;
        Index { interval: [turned(low, -turn), turned(high, turn)], ..index }
    }
}

fn best_fit<'a>(bases: &'a [Basis; 2], values: &[f64]) -> (&'a Basis, Polynomial) {
    let [a, b] = bases.each_ref().map(|basis| (basis, basis.fit(values)));
    if b.1.square_error < a.1.square_error { b } else { a }
}

/// The indices, and the share of the variance that is unexplained.
fn explain(bases: &[Basis; 2], spread: &Spread, unseen: f64) -> (Result<Vec<Index>, Refusal>, f64) {
    let (basis, polynomial) = best_fit(bases, &spread.centred);
    let unexplained = polynomial.square_error / spread.variance;
    if unexplained > MOST_UNEXPLAINED {
        return (Err(Refusal::Unexplained), unexplained);
    }
    let inputs = 0..basis.terms[0].len();
    let fitted: Vec<Index> =
        inputs.map(|input| index(basis, &polynomial, input, unexplained, unseen)).collect();
    let widened: Vec<Index> = fitted.iter().map(|&index| spread.widened(index)).collect();
    let is_narrow = |index: &Index| index.interval[1] - index.interval[0] <= WIDEST_INTERVAL;
    let indices = if !fitted.iter().all(is_narrow) {
        Err(Refusal::FewCases)
    } else if !widened.iter().all(is_narrow) {
        Err(Refusal::CoarseValues)
    } else {
        Ok(widened)
    };
    (indices, unexplained)
}

/// The square of a coefficient is the variance of its term. The `unexplained` and `unseen` shares may be
/// this input's wholly, or not at all, and the interval allows for both.
fn index(
    basis: &Basis,
    polynomial: &Polynomial,
    input: usize,
    unexplained: f64,
    unseen: f64,
) -> Index {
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
    let unknown = unexplained + unseen;
    let interval =
        [(total - margin) * (1.0 - unknown) - leak, (total + margin) * (1.0 - unknown) + unknown];
    Index {
        first_order: first_order + 0.0,
        total: total + 0.0,
        interval: interval.map(|end| end.clamp(0.0, 1.0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NORMAL: Law = Law::Normal([f64::NEG_INFINITY, f64::INFINITY]);

    /// Each value has this `error`, and NaN is a missing one.
    fn with_error(
        laws: [Law; 2],
        seed: u32,
        error: f64,
        value: impl Fn(f64, f64) -> f64,
    ) -> Sensitivity {
        let sobol = Sobol { count: 256, seed };
        let mut sample = Sample::new(
            laws.into(),
            (0..256).map(|k| vec![sobol.coordinate(k, 0), sobol.coordinate(k, 1)]).collect(),
            500,
        );
        let numbers = sample.points.iter().map(|point| value(point[0], point[1]));
        let values: Vec<Option<Value>> =
            numbers.map(|number| number.is_finite().then_some(Value { number, error })).collect();
        sample.analyse(&values)
    }

    fn analysed(laws: [Law; 2], value: impl Fn(f64, f64) -> f64) -> Sensitivity {
        with_error(laws, 1, 1e-12, value)
    }

    /// The high powers of a normal input follow the hump at the cases, and are vast beyond them.
    #[test]
    fn the_tails_of_a_normal_input_do_not_take_over() {
        let hump = |y: f64| 0.3 / (1.0 + 0.25 * y * y);
        let moment = |power: i32| {
            NORMAL.quadrature().iter().map(|&(y, weight)| weight * hump(y).powi(power)).sum::<f64>()
        };
        let own = moment(2) - moment(1).powi(2);
        let exact = own / (1.0 + own);
        for seed in 1..9 {
            let found = with_error([NORMAL; 2], seed, 0.0, |x, y| x + hump(y));
            let Index { total, interval: [low, high], .. } = found.indices.unwrap()[1];
            assert!((total - exact).abs() < 0.005 && low < exact && exact < high, "{total}");
        }
    }

    fn band(seed: u32, value: impl Fn(&[f64]) -> f64) -> Band {
        let sobol = Sobol { count: 256, seed };
        let shares = (0..256).map(|k| (0..3).map(|input| sobol.coordinate(k, input)).collect());
        let mut sample = Sample::new(vec![NORMAL; 3], shares.collect(), 500);
        let values =
            sample.points.iter().map(|point| Some(Value { number: value(point), error: 0.0 }));
        sample.band(&Vec::from_iter(values))
    }

    /// The sum of the inputs has the deviation 1, so any rising function of it has exact percentiles.
    #[test]
    fn a_band_comes_from_the_polynomial_only_where_that_explains_the_quantity() {
        let rising = |sum: f64| 1.0 + (0.4 * sum).exp();
        for seed in 1..9 {
            let found = band(seed, |x| rising((x[0] + 2.0 * x[1] + 2.0 * x[2]) / 3.0));
            for (own, exact) in found.percentiles.iter().zip([-1.644854, 0.0, 1.644854].map(rising))
            {
                assert!(found.is_fitted && (own / exact - 1.0).abs() < 5e-3, "{found:?}");
            }
        }
        let jumping = band(1, |x| 1.0 + f64::from(x[0] > x[1]));
        assert!(
            !jumping.is_fitted && jumping.percentiles[0] == 1.0 && jumping.percentiles[2] == 2.0
        );
    }

    #[test]
    fn points_that_are_no_sample_of_their_laws_are_told() {
        let mismatch = |second: fn(f64, f64) -> f64| {
            let mut rng = fastrand::Rng::with_seed(1);
            let point = |_| [rng.f64(), rng.f64()];
            Mismatch::of(&Vec::from_iter((0..100).map(point).map(|[x, y]| vec![x, second(x, y)])))
        };
        assert_eq!(mismatch(|_, y| y), None);
        assert!(matches!(mismatch(|_, y| y.powi(3)), Some(Mismatch::Law { input: 1, .. })));
        assert!(matches!(
            mismatch(|_, y| 0.88 * y),
            Some(Mismatch::EmptyEnd { is_high: true, .. })
        ));
        assert_eq!(mismatch(|_, y| ((5.0 * y).floor() + 0.5) / 5.0), None);
        assert!(matches!(mismatch(|x, _| 1.0 - x), Some(Mismatch::Correlation { .. })));
    }

    #[test]
    fn an_interval_allows_for_the_errors_of_the_values() {
        // The true value is x + y, and all of the error is in the direction that matters most.
        let tilted = |slope: f64| {
            let value = |x: f64, y: f64| x + y + slope * (x - y);
            with_error([Law::Uniform; 2], 1, slope / 6f64.sqrt(), value).indices
        };
        let index = tilted(0.05).unwrap()[0];
        assert!(index.total > 0.54 && (index.interval[0] - 0.5).abs() < 2e-3, "{index:?}");
        assert_eq!(tilted(0.3).err(), Some(Refusal::CoarseValues));
        let faint = with_error([NORMAL; 2], 1, 1e-3, |x, _| 1.0 + 5e-4 * x);
        assert_eq!(faint.indices.err(), Some(Refusal::Flat));
    }

    #[test]
    fn a_product_of_a_normal_and_a_half_normal_has_its_exact_indices() {
        let laws = [NORMAL, Law::Normal([0.0, f64::INFINITY])];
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
        assert_eq!(why(|_, _| 3.0), Some(Refusal::Flat));
        assert_eq!(why(|x, y| if (1e4 * x).fract() < 0.1 { f64::NAN } else { x + y }), None);
        let cut = analysed([Law::Uniform; 2], |x, y| if y > 0.9 { f64::NAN } else { x + y });
        assert!(
            cut.indices.is_err() && cut.gathering == Some(Gathering { input: 1, is_high: true })
        );
        assert!(analysed([Law::Uniform; 2], |x, y| (9.0 * x + y).exp()).is_logarithmic);
    }
}
