//! The factors by which the load of a ring differs from that of two straight steps.

use super::Points;
use crate::numerics::elementary::Math;
use crate::numerics::simd::{LANES, vectorised};
use std::f64::consts::LN_2;

/// With `q = (a − x)/(a + x)` the load is `(E + q K)/(a − x)`. The factors are those of the
/// numerator's tangent `A + B q`, whose slope is `B = (K − E)/(1 − q)`: `P, Q = (A ± B)/2`.
pub fn factors(centres: &Points, edges: &Points, [by_ring, by_centre]: &mut [Vec<f64>; 2]) {
    let (cells, split) = (centres.position.len(), LANES * centres.outer_blocks());
    by_ring.resize(cells * cells, 0.0);
    by_centre.resize(cells * cells, 0.0);
    vectorised!(|math| {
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
            for (by_ring, by_centre) in by_ring.iter_mut().zip(&mut *by_centre) {
                let ratio = *by_ring;
                let (first, second) = elliptic(math, ratio * ratio, *by_centre);
                let slope = (first - second) * (1.0 / (1.000_001 - ratio));
                let intercept = math.mul_add(first - slope, ratio, second);
                (*by_ring, *by_centre) = (0.5 * (intercept + slope), 0.5 * (intercept - slope));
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

/// `K` and `E` at `1 − m = complement`, given `log = −ln(1 − m)`, to 2e-8: Hastings's approximations, in Abramowitz &
/// Stegun's 17.3.34 and 17.3.36.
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
    (
        math.mul_add(math.polynomial(complement, K[1]), log, math.polynomial(complement, K[0])),
        math.mul_add(math.polynomial(complement, E[1]), log, math.polynomial(complement, E[0])),
    )
}

#[cfg(test)]
mod tests {
    use crate::numerics::elliptic::complete;

    #[test]
    fn elliptic_integrals_match_a_reference() {
        for complement in (0..80).map(|k| 0.8f64.powi(k)) {
            let (first, second) =
                super::elliptic(super::Math::BASELINE, complement, -complement.ln());
            assert!((first - complete(complement).0).abs() < 3e-8, "{complement}");
            assert!((second - complete(complement).1).abs() < 3e-8, "{complement}");
        }
    }
}
