//! The load at each centre from a step of opening at every edge. Division is the slow operation, so
//! several terms are put over one denominator.

use super::Squares;
use crate::numerics::elementary::Math;
use crate::numerics::simd::{LANES, lanes, lanewise};

/// The fractions in one division.
const GROUP: usize = 4;

/// In plane strain. The steps `s` and `s′` at the two edges of a cell, whose middle is `h` from each and
/// `y` from the centre, make one fraction: `((s + s′) y + (s − s′) h) / (y² − h²)`.
#[inline(always)]
pub fn straight(math: Math, mesh: &Squares, steps: &[f64], scratch: &mut [f64], out: &mut [f64]) {
    let cells = &mut scratch.as_chunks_mut::<4>().0[..steps.len() / 2];
    let ends = steps.as_chunks::<2>().0.iter().zip(mesh.strengths[1].as_chunks::<2>().0);
    for (cell, ((step, a), half)) in cells.iter_mut().zip(ends.zip(&mesh.half_sizes)) {
        lanewise();
        let [first, second] = [step[0] * a[0], step[1] * a[1]];
        *cell = [0.0, half * half, first + second, (first - second) * half];
    }
    // Unrolled, a group needs more registers than AVX2 has.
    let group = std::hint::black_box(GROUP);
    for (range, edges) in mesh.halves() {
        for (cell, (edge, half)) in
            cells.iter_mut().zip(edges.iter().step_by(2).zip(&mesh.half_sizes))
        {
            cell[0] = edge - half;
        }
        let centres = mesh.centres[range.clone()].as_chunks::<LANES>().0;
        for (out, &own) in out[range].as_chunks_mut::<LANES>().0.iter_mut().zip(centres) {
            let (mut sum, mut above, mut below) = ([0.0; LANES], [0.0; LANES], [1.0; LANES]);
            for cells in cells.chunks(group) {
                // Each division is a round late, so that it need not wait for its operands.
                sum = lanes!(|i| sum[i] + above[i] / below[i]);
                [above, below] = of_cell(math, own, cells[0]);
                for &cell in &cells[1..] {
                    lanewise();
                    let [top, bottom] = of_cell(math, own, cell);
                    above = lanes!(|i| math.mul_add(above[i], bottom[i], top[i] * below[i]));
                    below = lanes!(|i| below[i] * bottom[i]);
                }
            }
            *out = lanes!(|i| sum[i] + above[i] / below[i]);
        }
    }
}

#[inline(always)]
fn of_cell(
    math: Math,
    own: [f64; LANES],
    [middle, square, slope, offset]: [f64; 4],
) -> [[f64; LANES]; 2] {
    let y = lanes!(|i| own[i] - middle);
    [lanes!(|i| math.mul_add(y[i], slope, offset)), lanes!(|i| math.mul_add(y[i], y[i], -square))]
}

/// With the factors `P` and `Q` of a [`Ring`](super::Ring).
#[inline(always)]
pub fn with_factors(
    math: Math,
    mesh: &Squares,
    steps: &[f64],
    [p, q]: &[Vec<f64>; 2],
    out: &mut [f64],
) {
    let (cells, [x, a]) = (steps.len(), &mesh.strengths);
    let add = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [math.mul_add(a, d, c * b), b * d];
    out.fill(0.0);
    for (range, edges) in mesh.halves() {
        let (out, own, x) =
            (&mut out[range.clone()], &mesh.centres[range.clone()], &x[range.clone()]);
        for group in 0..cells / GROUP {
            let [edges, steps, a] = [edges, steps, a].map(|all| all.as_chunks::<GROUP>().0[group]);
            let (mut by_ring, mut by_centre) = ([own; GROUP], [own; GROUP]);
            for k in 0..GROUP {
                let start = (GROUP * group + k) * cells + range.start;
                (by_ring[k], by_centre[k]) = (&p[start..][..out.len()], &q[start..][..out.len()]);
            }
            for i in 0..out.len() {
                let terms = lanes!(GROUP; |k| [
                    math.mul_add(by_ring[k][i], steps[k] * a[k], by_centre[k][i] * steps[k] * x[i]),
                    own[i] - edges[k]
                ]);
                let [above, below] = add(add(terms[0], terms[1]), add(terms[2], terms[3]));
                out[i] += above / below;
            }
        }
    }
}
