//! The displacement that frees a sample's faces of a step's stresses, by Ritz's method.
//!
//! On a quarter of the sample, with `W = 1`, each component is a sum of products of Legendre
//! polynomials: `u` is odd in `x` and even in `y`, and `v` the reverse. One Cholesky factor serves every step.

use crate::model::shape::Shape;
use crate::numerics::orthogonal::{gauss, legendre};
use crate::numerics::simd::{add_scaled, dot};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::{factor, solve};
use faer::{Mat, Par};

/// Polynomials along the fracture; and across it, in a sample up to square and in a taller one.
const ALONG: usize = 24;
const ACROSS: [usize; 2] = [24, 32];
/// Gauss points in each direction. They resolve the stress of a step at 0.09 from a face.
const POINTS: usize = 64;

/// What is done to a polynomial before it is used.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Value,
    Slope,
    OverX,
}

/// The polynomials of one direction.
struct Basis {
    count: usize,
    length: f64,
}

impl Basis {
    fn at(&self, place: f64, is_odd: bool, form: Form) -> Vec<f64> {
        let all = legendre(place / self.length, 2 * self.count);
        let shaped = |&[value, slope]: &[f64; 2]| match form {
            Form::Value => value,
            Form::Slope => slope / self.length,
            Form::OverX => value / place,
        };
        all.iter().skip(usize::from(is_odd)).step_by(2).map(shaped).collect()
    }

    /// By point, and then by polynomial.
    fn table(&self, rule: &[(f64, f64)], is_odd: bool, form: Form) -> Vec<Vec<f64>> {
        rule.iter().map(|point| self.at(point.0, is_odd, form)).collect()
    }
}

/// One term of a strain: a component (0 is `u`, and 1 is `v`), with its forms in `x` and in `y`.
type Term = (usize, Form, Form);
const STRETCH_ALONG: Term = (0, Form::Slope, Form::Value);
const STRETCH_ACROSS: Term = (1, Form::Value, Form::Slope);
const HOOP: Term = (0, Form::OverX, Form::Value);
const SHEAR: [Term; 2] = [(0, Form::Value, Form::Slope), (1, Form::Slope, Form::Value)];

struct Quarter {
    bases: [Basis; 2],
    /// Places and weights along and across; those along include the rim.
    rules: [Vec<(f64, f64)>; 2],
    stretches: Vec<Term>,
    /// Lamé's constants, with `E′ = 1`.
    lambda: f64,
    mu: f64,
}

/// `R(x, a)` at every pair of `places`, by `a` and then by `x`.
pub fn loads(shape: &dyn Shape, aspect: f64, poisson_ratio: f64, places: &[f64]) -> Vec<Vec<f64>> {
    let (rim, rule, mu) = (shape.rim(), gauss(POINTS), 0.5 * (1.0 - poisson_ratio));
    let quarter = Quarter {
        bases: [
            Basis { count: ALONG, length: 1.0 },
            Basis { count: ACROSS[usize::from(aspect > 1.0)], length: aspect },
        ],
        rules: [
            rule.iter().map(|&(x, weight)| (x, weight * rim.at(x) / rim.at(1.0))).collect(),
            rule.iter().map(|&(y, weight)| (aspect * y, aspect * weight)).collect(),
        ],
        stretches: [STRETCH_ALONG, STRETCH_ACROSS]
            .into_iter()
            .chain((rim.slope > 0.0).then_some(HOOP))
            .collect(),
        lambda: 2.0 * mu * poisson_ratio / (1.0 - 2.0 * poisson_ratio),
        mu,
    };
    let (mut matrix, mut sides) =
        (quarter.stiffness(), quarter.forces(shape, poisson_ratio, places));
    let mut scratch = MemBuffer::new(factor::cholesky_in_place_scratch::<f64>(
        matrix.nrows(),
        Par::Seq,
        Default::default(),
    ));
    let stack = MemStack::new(&mut scratch);
    factor::cholesky_in_place(
        matrix.as_mut(),
        Default::default(),
        Par::Seq,
        stack,
        Default::default(),
    )
    .expect("the strain energy is positive");
    solve::solve_in_place(matrix.as_ref(), sides.as_mut(), Par::Seq, stack);
    let stresses: Vec<Vec<f64>> = places.iter().map(|&x| quarter.normal_stress(x)).collect();
    let of_step = |step: usize| {
        stresses.iter().map(|stress| -dot(stress, sides.col_as_slice(step))).collect()
    };
    (0..places.len()).map(of_step).collect()
}

impl Quarter {
    /// The unknowns of one component.
    fn block(&self) -> usize {
        self.bases[0].count * self.bases[1].count
    }

    /// Its lower triangle. The energy is `λ (Σ ε)² + 2μ Σ ε² + μ γ²`, and each pair of terms
    /// gives the product of an integral in `x` and one in `y`.
    fn stiffness(&self) -> Mat<f64> {
        let (block, across) = (self.block(), self.bases[1].count);
        let mut matrix = Mat::zeros(2 * block, 2 * block);
        let pairs = |terms: &[Term]| {
            terms.iter().flat_map(|&a| terms.iter().map(move |&b| (a, b))).collect::<Vec<_>>()
        };
        let stretching = pairs(&self.stretches)
            .into_iter()
            .map(|(a, b)| (a, b, self.lambda + if a == b { 2.0 * self.mu } else { 0.0 }));
        let shearing = pairs(&SHEAR).into_iter().map(|(a, b)| (a, b, self.mu));
        for (row, column, modulus) in
            stretching.chain(shearing).filter(|pair| pair.0.0 >= pair.1.0 && pair.2 != 0.0)
        {
            let [in_x, in_y] = [0, 1].map(|direction| self.integrals(direction, row, column));
            for k in 0..block {
                let entries =
                    &mut matrix.col_as_slice_mut(column.0 * block + k)[row.0 * block..][..block];
                let first = if row.0 == column.0 { k / across } else { 0 };
                for (entries, along) in
                    entries.chunks_mut(across).zip(&in_x[k / across]).skip(first)
                {
                    add_scaled(entries, modulus * along, &in_y[k % across]);
                }
            }
        }
        matrix
    }

    /// Of the products of two terms' polynomials in one `direction`, by that of `column`.
    fn integrals(&self, direction: usize, row: Term, column: Term) -> Vec<Vec<f64>> {
        let (basis, rule) = (&self.bases[direction], &self.rules[direction]);
        let [rows, columns] = [row, column]
            .map(|term| basis.table(rule, term.0 == direction, [term.1, term.2][direction]));
        let mut sums = vec![vec![0.0; basis.count]; basis.count];
        for ((point, rows), columns) in rule.iter().zip(&rows).zip(&columns) {
            for (sum, value) in sums.iter_mut().zip(columns) {
                add_scaled(sum, point.1 * value, rows);
            }
        }
        sums
    }

    /// The work of the tractions that cancel each step's stresses, on the side and on the top. Every
    /// polynomial is 1 at the end of its direction.
    fn forces(&self, shape: &dyn Shape, poisson_ratio: f64, steps: &[f64]) -> Mat<f64> {
        let (block, across) = (self.block(), self.bases[1].count);
        let mut forces = Mat::zeros(2 * block, steps.len());
        for (direction, (basis, rule)) in self.bases.iter().zip(&self.rules).enumerate() {
            let tables =
                [0, 1].map(|component| basis.table(rule, component == direction, Form::Value));
            for (step, &a) in steps.iter().enumerate() {
                let mut work = [0, 1].map(|_| vec![0.0; basis.count]);
                for (index, &(place, weight)) in rule.iter().enumerate() {
                    let on_face =
                        if direction == 0 { [place, self.bases[1].length] } else { [1.0, place] };
                    let stress = shape.step_stresses(a, on_face, poisson_ratio);
                    let traction = if direction == 0 {
                        [stress.shear, stress.across]
                    } else {
                        [stress.along, stress.shear]
                    };
                    for ((work, traction), table) in work.iter_mut().zip(traction).zip(&tables) {
                        add_scaled(work, -weight * traction, &table[index]);
                    }
                }
                for (k, force) in forces.col_as_slice_mut(step).iter_mut().enumerate() {
                    *force += work[k / block][[k % block / across, k % across][direction]];
                }
            }
        }
        forces
    }

    /// What each unknown adds to the normal stress on the fracture's plane, at `x`.
    fn normal_stress(&self, x: f64) -> Vec<f64> {
        let mut stress = vec![0.0; 2 * self.block()];
        for &term in &self.stretches {
            let modulus = self.lambda + if term == STRETCH_ACROSS { 2.0 * self.mu } else { 0.0 };
            let (along, across) = (
                self.bases[0].at(x, term.0 == 0, term.1),
                self.bases[1].at(0.0, term.0 == 1, term.2),
            );
            for (entries, along) in
                stress[term.0 * self.block()..].chunks_mut(across.len()).zip(along)
            {
                add_scaled(entries, modulus * along, &across);
            }
        }
        stress
    }
}
