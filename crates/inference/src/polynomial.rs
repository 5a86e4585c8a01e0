//! Least squares in products of polynomials that are orthonormal for the inputs' laws. The terms are in
//! order of degree, so one QR factorisation serves every degree.

use crate::Law;
use faer::{Col, Mat};
use std::cell::OnceCell;

const MAX_DEGREE: usize = 16;
const CASES_PER_TERM: usize = 3;

/// The degree of each input in one product.
pub type Term = Vec<usize>;

pub struct Basis {
    pub terms: Vec<Term>,
    degrees: Vec<Degree>,
    q: Mat<f64>,
    r: Mat<f64>,
    /// The terms at the many points of a band.
    at_many: OnceCell<Mat<f64>>,
}

/// The terms up to one degree.
struct Degree {
    count: usize,
    /// Of each case.
    leverages: Col<f64>,
    /// A fit's mean square error over the inputs' laws, as a multiple of that at the cases:
    /// (1 + tr (ΨᵀΨ)⁻¹)/(1 + terms/cases), where Ψ holds the terms at the cases. It is near 1 if the cases
    /// cover the laws. It is vast if some sum of terms is small at every case and large beyond them, as
    /// a high power of a normal input is.
    extrapolation: f64,
}

pub struct Polynomial {
    /// Of the first terms of its basis.
    pub coefficients: Vec<f64>,
    /// What each case would be missed by, were it left out.
    misses: Col<f64>,
    /// Its expected mean square error, over the inputs' laws.
    pub square_error: f64,
}

impl Basis {
    /// `points` are in the laws' standard forms. A term's degree is the `norm`-norm of its inputs' degrees:
    /// below 1, that favours the terms in few inputs.
    pub fn new(laws: &[Law], points: &[&[f64]], norm: f64, most_terms: usize) -> Self {
        let (terms, counts) =
            terms(laws.len(), norm, most_terms.min(points.len() / CASES_PER_TERM));
        let factors = terms_at(&terms, laws, points).qr();
        let q = factors.compute_thin_Q();
        let r = factors.thin_R().to_owned();
        // ΨᵀΨ = RᵀR, so the trace of its inverse is the sum of the squares of R⁻¹.
        let mut inverse = Mat::<f64>::identity(terms.len(), terms.len());
        r.solve_upper_triangular_in_place(&mut inverse);
        let mut trace = 0.0;
        let mut leverages = Col::<f64>::zeros(points.len());
        let mut degrees = Vec::new();
        for (term, column) in q.col_iter().enumerate() {
            for (leverage, entry) in leverages.iter_mut().zip(column.iter()) {
                *leverage += entry * entry;
            }
            trace += inverse.col(term).squared_norm_l2();
            let count = term + 1;
            if counts.contains(&count) {
                let extrapolation = (1.0 + trace) / (1.0 + count as f64 / points.len() as f64);
                degrees.push(Degree { count, leverages: leverages.clone(), extrapolation });
            }
        }
        Self { terms, degrees, q, r, at_many: OnceCell::new() }
    }

    /// The values of a `polynomial` at `many` points, which must be the same in every call.
    pub fn values_at(&self, polynomial: &Polynomial, laws: &[Law], many: &[Vec<f64>]) -> Vec<f64> {
        let at_many = self.at_many.get_or_init(|| {
            terms_at(&self.terms, laws, &Vec::from_iter(many.iter().map(Vec::as_slice)))
        });
        let count = polynomial.coefficients.len();
        let coefficients = Col::from_fn(count, |term| polynomial.coefficients[term]);
        (at_many.subcols(0, count) * coefficients).iter().copied().collect()
    }

    /// Of the degree whose expected error is least.
    pub fn fit(&self, values: &[f64]) -> Polynomial {
        let mut residuals = Col::from_fn(values.len(), |case| values[case]);
        let projections = self.q.transpose() * &residuals;
        let mut best = Polynomial {
            coefficients: Vec::new(),
            misses: Col::zeros(0),
            square_error: f64::INFINITY,
        };
        let mut done = 0;
        for Degree { count, leverages, extrapolation } in &self.degrees {
            residuals -=
                self.q.subcols(done, count - done) * projections.subrows(done, count - done);
            let misses = Col::from_fn(values.len(), |case| {
                residuals[case] / (1.0 - leverages[case]).max(1e-12)
            });
            let square_error = extrapolation * misses.squared_norm_l2() / values.len() as f64;
            if done == 0 || square_error < best.square_error {
                let coefficients = self.coefficients(&projections, *count);
                best = Polynomial { coefficients, misses, square_error };
            }
            done = *count;
        }
        best
    }

    /// Of the first `count` terms.
    fn coefficients(&self, projections: &Col<f64>, count: usize) -> Vec<f64> {
        let mut coefficients = projections.subrows(0, count).to_owned();
        self.r.submatrix(0, 0, count, count).solve_upper_triangular_in_place(&mut coefficients);
        coefficients.iter().copied().collect()
    }

    /// The standard error of a function of the coefficients, from its `gradient` (the jackknife's, to first order).
    pub fn error(&self, polynomial: &Polynomial, gradient: &[f64]) -> f64 {
        let (count, mut weights) =
            (gradient.len(), Col::from_fn(gradient.len(), |term| gradient[term]));
        self.r
            .submatrix(0, 0, count, count)
            .transpose()
            .solve_lower_triangular_in_place(&mut weights);
        let influences = self.q.subcols(0, count) * &weights;
        influences
            .iter()
            .zip(polynomial.misses.iter())
            .map(|(influence, miss)| (influence * miss).powi(2))
            .sum::<f64>()
            .sqrt()
    }
}

/// A row for each point, and a column for each term.
fn terms_at(terms: &[Term], laws: &[Law], points: &[&[f64]]) -> Mat<f64> {
    let of_input =
        |(input, law): (usize, &Law)| orthonormal(*law, points.iter().map(|point| point[input]));
    let values: Vec<Vec<Vec<f64>>> = laws.iter().enumerate().map(of_input).collect();
    Mat::from_fn(points.len(), terms.len(), |point, term| {
        terms[term]
            .iter()
            .zip(&values)
            .map(|(&degree, input)| input[degree][point])
            .product::<f64>()
    })
}

/// As many whole degrees as have at most `most` terms, and the number of terms up to each.
fn terms(inputs: usize, norm: f64, most: usize) -> (Vec<Term>, Vec<usize>) {
    let size = |term: &Term| term.iter().map(|&degree| (degree as f64).powf(norm)).sum::<f64>();
    let (mut terms, mut counts, mut next) = (Vec::new(), Vec::new(), vec![vec![0; inputs]]);
    while let Some(least) = next.iter().map(size).reduce(f64::min) {
        let level: Vec<Term> = next.extract_if(.., |term| size(term) < least + 1e-9).collect();
        if terms.len() + level.len() > most.max(1) {
            break;
        }
        // Raising only the last input that is in a term, or a later one, reaches each term once.
        for term in &level {
            for input in (term.iter().rposition(|&degree| degree > 0).unwrap_or(0)..inputs)
                .filter(|&input| term[input] < MAX_DEGREE)
            {
                next.push(
                    term.iter()
                        .enumerate()
                        .map(|(k, degree)| degree + usize::from(k == input))
                        .collect(),
                );
            }
        }
        terms.extend(level);
        counts.push(terms.len());
    }
    (terms, counts)
}

/// By degree, the values at `places` of the polynomials that are orthonormal for `law` (Stieltjes's
/// recurrence). They are Legendre's for a uniform law, and Hermite's for a whole normal one.
fn orthonormal(law: Law, places: impl Iterator<Item = f64>) -> Vec<Vec<f64>> {
    // The places take part with no weight.
    let (nodes, weights): (Vec<f64>, Vec<f64>) =
        places.map(|place| (place, 0.0)).chain(law.quadrature()).unzip();
    let product = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).zip(&weights).map(|((a, b), weight)| a * b * weight).sum::<f64>()
    };
    let mut all = vec![vec![1.0; nodes.len()]];
    for degree in 0..MAX_DEGREE {
        let mut next: Vec<f64> =
            nodes.iter().zip(&all[degree]).map(|(node, value)| node * value).collect();
        for earlier in &all[degree.saturating_sub(1)..] {
            let overlap = product(&next, earlier);
            next.iter_mut().zip(earlier).for_each(|(value, earlier)| *value -= overlap * earlier);
        }
        let length = product(&next, &next).sqrt();
        all.push(next.iter().map(|value| value / length).collect());
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomials_are_legendres_and_hermites() {
        let third = |law: Law, place: f64| orthonormal(law, [place].into_iter())[3][0];
        assert!((third(Law::Uniform, 1.0) - 7f64.sqrt()).abs() < 1e-4);
        assert!(
            (third(Law::Normal([f64::NEG_INFINITY, f64::INFINITY]), 2.0) - 2.0 / 6f64.sqrt()).abs()
                < 1e-9
        );
        assert_eq!(terms(3, 1.0, 34).1, [1, 4, 10, 20]);
    }
}
