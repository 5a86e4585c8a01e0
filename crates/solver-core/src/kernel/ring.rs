//! The operator of a penny, by the factors in which a ring's load differs from that of two straight steps.

use super::{Grid, Operator, Points, sums};
use crate::numerics::elementary::Math;
use crate::numerics::simd::{LANES, lanes, vectorised};
use std::f64::consts::LN_2;

/// A unit step at `a` loads the centre `x` by `(P a + Q x) / 2π (a² − x²)`. The factors are exact on the mesh
/// that they were made for, and off by the square of its movement since.
#[derive(Default)]
pub struct Ring {
    /// `P` and `Q`, by edge short of the inlet, and then by centre.
    factors: [Vec<f64>; 2],
    /// `d/x` of the centres that the factors were made for.
    places: Vec<f64>,
}

impl Ring {
    /// Whether the factors are within about `error` of those for a mesh with these `centres`. Near
    /// the tip a ring is nearly straight, and a movement counts by the share `d/x`.
    fn is_within(&self, error: f64, centres: &Points) -> bool {
        if self.places.is_empty() {
            return false;
        }
        vectorised!({
            let mut is_off = false;
            let places = centres.tip_distance.iter().zip(&centres.position);
            for ((now, position), place) in places.zip(&self.places) {
                let then = place * position;
                is_off |= (now - then) * (now - then) * place.min(1.0) > error * now * then;
            }
            !is_off
        })
    }
}

impl Operator for Ring {
    fn follow(&mut self, Grid { edges, centres, .. }: Grid, allowed_error: f64) {
        if self.is_within(allowed_error, centres) {
            return;
        }
        self.places.resize(centres.position.len(), 0.0);
        factors(centres, edges, &mut self.places, &mut self.factors);
        self.places.clear();
        self.places.extend(centres.tip_distance.iter().zip(&centres.position).map(|(d, x)| d / x));
    }

    fn load(&self, grid: Grid, steps: &[f64], _: &mut [f64], out: &mut [f64]) {
        vectorised!(|math| { sums::with_factors(math, grid.squares, steps, &self.factors, out) });
    }

    fn step_load(&self, grid: Grid, edge: usize, out: &mut [f64]) {
        let cells = out.len();
        let [by_ring, by_centre] = self.factors.each_ref().map(|all| &all[edge * cells..][..cells]);
        let [at_centres, at_edges] = &grid.squares.strengths;
        let a = at_edges[edge];
        vectorised!(|math| {
            let terms = by_ring.iter().zip(by_centre).zip(at_centres);
            for (out, ((p, q), x)) in out.iter_mut().zip(terms) {
                *out = math.mul_add(*p, a, q * x);
            }
            grid.squares.divide_by_gaps(edge, out);
        });
    }
}

/// With `q = (a − x)/(a + x)` the load is `(E + q K)/(a − x)`. The factors are those of the
/// numerator's tangent in `q`: `P = K (1 + q)/2` and `Q = P − (K − E)/(1 − q)`. `scratch` holds a
/// value for each centre.
fn factors(
    centres: &Points,
    edges: &Points,
    scratch: &mut [f64],
    [by_ring, by_centre]: &mut [Vec<f64>; 2],
) {
    let (cells, split) = (centres.position.len(), LANES * centres.outer_blocks());
    by_ring.resize(cells * cells, 0.0);
    by_centre.resize(cells * cells, 0.0);
    vectorised!(|math| {
        scratch.iter_mut().zip(&centres.position).for_each(|(out, x)| *out = 0.5 / x);
        let blocks =
            by_ring.chunks_exact_mut(cells * LANES).zip(by_centre.chunks_exact_mut(cells * LANES));
        for (block, (by_ring, by_centre)) in blocks.enumerate() {
            for (edge, ratios) in (block * LANES..).zip(by_ring.chunks_exact_mut(cells)) {
                // `a − x`, in whichever coordinate keeps it accurate.
                let (ring, depth) = (edges.position[edge], edges.tip_distance[edge]);
                let (outer, inner) = ratios.split_at_mut(split);
                let places = centres.tip_distance.iter().zip(&centres.position);
                for (ratio, (d, x)) in outer.iter_mut().zip(places) {
                    *ratio = (d - depth) / (ring + x);
                }
                for (ratio, x) in inner.iter_mut().zip(&centres.position[split..]) {
                    *ratio = (ring - x) / (ring + x);
                }
            }
            // Short loops keep their constants in registers, and their rounds overlap.
            for (reduced, ratio) in by_centre.iter_mut().zip(&*by_ring) {
                *reduced = math.reduce_for_ln(ratio * ratio);
            }
            for (log, ratio) in by_centre.iter_mut().zip(&*by_ring) {
                *log = -math.finish_ln(ratio * ratio, *log);
            }
            let rows = by_ring.chunks_exact_mut(cells).zip(by_centre.chunks_exact_mut(cells));
            for ((by_ring, by_centre), &ring) in rows.zip(&edges.position[block * LANES..]) {
                for ((p, q), half_inverse) in by_ring.iter_mut().zip(by_centre).zip(&*scratch) {
                    let (first, excess) = elliptic(math, *p * *p, *q);
                    *p = first * math.mul_add(*p, 0.5, 0.5);
                    *q = math.mul_add(excess, math.mul_add(-ring, *half_inverse, -0.5), *p);
                }
            }
        }
    });
    // This is `Shape::missed_load`.
    for cell in 0..cells {
        for edge in (cell..cells).take(2) {
            by_ring[edge * cells + cell] += 0.25 * LN_2;
            by_centre[edge * cells + cell] -= 0.25 * LN_2;
        }
    }
}

/// `K` and `K − E` at `1 − m = complement`, given `log = −ln(1 − m)`, to 4e-8: Hastings's
/// approximations, in Abramowitz & Stegun's 17.3.34 and 17.3.36.
#[inline(always)]
fn elliptic(math: Math, complement: f64, log: f64) -> (f64, f64) {
    const K: [[f64; 5]; 2] = [
        [1.386_294_361_12, 0.096_663_442_59, 0.035_900_923_83, 0.037_425_637_13, 0.014_511_962_12],
        [0.5, 0.124_985_935_97, 0.068_802_485_76, 0.033_283_553_46, 0.004_417_870_12],
    ];
    const E: [[f64; 5]; 2] = [
        [1.0, 0.443_251_414_63, 0.062_606_012_20, 0.047_573_835_46, 0.017_365_064_51],
        [0.0, 0.249_983_683_10, 0.092_001_800_37, 0.040_696_975_26, 0.005_264_496_39],
    ];
    let excess = lanes!(2; |k| lanes!(5; |power| K[k][power] - E[k][power]));
    (
        math.mul_add(math.polynomial(complement, K[1]), log, math.polynomial(complement, K[0])),
        math.mul_add(
            math.polynomial(complement, excess[1]),
            log,
            math.polynomial(complement, excess[0]),
        ),
    )
}

#[cfg(test)]
mod tests {
    use crate::numerics::elliptic::complete;

    #[test]
    fn elliptic_integrals_match_a_reference() {
        for complement in (0..80).map(|k| 0.8f64.powi(k)) {
            let (first, excess) =
                super::elliptic(super::Math::BASELINE, complement, -complement.ln());
            assert!((first - complete(complement).0).abs() < 3e-8, "{complement}");
            assert!((first - excess - complete(complement).1).abs() < 3e-8, "{complement}");
        }
    }
}
