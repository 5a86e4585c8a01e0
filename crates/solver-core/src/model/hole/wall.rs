//! The opening at a hole's wall, by a weight function, since a mesh's own cells are wide there.
//! That function depends on the wings' depth over the radius alone, and is tabulated once.

use super::{CELLS, Grading, Hole};
use crate::numerics::dense::Solver;
use crate::numerics::lagrange;
use crate::numerics::simd::add_scaled;

use std::sync::OnceLock;

/// Of `ln(depth/radius)`, which is tabulated on both sides of 0.
const SPACING: f64 = 0.4;
const NODES: usize = 81;

/// Per depth: the opening under a unit load from the tip to each edge of the fine mesh, and then under the load `r`.
type Row = [f64; CELLS + 2];

/// Sets `out` to the opening under a unit load in the hole, and from its wall out to each edge. The edges are
/// given by their distances from the tip, and the last is the wall.
pub fn wall_openings(radius: f64, tip_distances: &[f64], out: &mut [f64]) {
    let depth = tip_distances[tip_distances.len() - 1];
    for (share, distance) in out.iter_mut().zip(tip_distances) {
        *share = 1.0 - distance / depth;
    }
    Grading::new(radius, depth).nodes(out);
    let row = interpolate(depth / radius);
    let (from_tip, whole) = (&row[..=CELLS], row[CELLS] + row[CELLS + 1]);
    out.iter_mut().for_each(|node| *node = depth * (whole - lagrange::read(from_tip, *node)));
}

/// The row of a `depth` over the radius, from the tabulated ones around it.
fn interpolate(depth: f64) -> Row {
    static ROWS: [OnceLock<Row>; NODES] = [const { OnceLock::new() }; NODES];
    let (middle, mut row) = ((NODES / 2) as f64, [0.0; CELLS + 2]);
    for (node, weight) in lagrange::evenly(middle + depth.ln() / SPACING, NODES) {
        add_scaled(
            &mut row,
            weight,
            ROWS[node].get_or_init(|| tabulate((SPACING * (node as f64 - middle)).exp())),
        );
    }
    row
}

/// The weights are the last row of the inverse of the elastic operator.
fn tabulate(depth: f64) -> Row {
    let hole = Hole::bare(1.0, depth);
    let (([_, centres], columns), mut solver) = (hole.flaw_mesh(None), Solver::new(CELLS));
    (0..CELLS).for_each(|cell| {
        solver.set_column(cell, &columns.iter().map(|column| column[cell]).collect::<Vec<_>>())
    });
    solver.factor();
    let (mut weights, mut row) = ([0.0; CELLS], [0.0; CELLS + 2]);
    weights[CELLS - 1] = depth.recip();
    solver.solve(&mut weights);
    for (cell, weight) in weights.iter().enumerate() {
        row[cell + 1] = row[cell] + weight;
        row[CELLS + 1] += weight * hole.reach(centres[cell]);
    }
    // Euler and Maclaurin's term. Without it the sum is not cubic at the tip, where a cohesive zone's load is large.
    (1..CELLS).for_each(|edge| row[edge] += (weights[edge] - weights[edge - 1]) / 24.0);
    row
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An edge crack opens by 4 × 1.4546 times its depth (Tada, Paris & Irwin give 1.454), and a long one by 4 times.
    #[test]
    fn a_uniform_load_opens_the_wall_as_an_edge_crack_or_a_plane_one() {
        for (depth, known) in [(1e-4, 5.8184), (1e4, 4.0)] {
            let mut openings = [0.0; 2];
            wall_openings(1.0, &[0.0, depth], &mut openings);
            let found = (openings[0] - openings[1]) / depth;
            assert!((found / known - 1.0).abs() < 1e-3, "{found}");
        }
    }
}
