//! An open hole of radius `a` in plane strain, with a flaw of depth `b` on each side, under the far
//! stresses `s` across the fracture and `S` along it. With `r = a²/x²` and the well's pressure `p`,
//!
//! `p_f + p r − hoop − σ(w) = elastic load`,   `hoop = s + (S + s) r/2 − 3 (S − s) r²/2`.
//!
//! Time zero is when `K_I = 0` at the flaw's tip, at `p = p₀`. Openings and pressures count from that state, whose
//! stress across the plane is found once, on a fine mesh: a coarse one's error in it would swamp the
//! first rise in pressure. The flaw is then a notch under a confinement `p₀`, with one further load.

mod step;
mod term;
mod wall;

use super::faces::Faces;
use super::pressed::PressedCrack;
use super::{plane::Plane, shape::Shape};
use crate::Case;
use crate::numerics::dense::Solver;
use crate::numerics::lagrange;
use crate::numerics::simd::{add_scaled, vectorised};
use scalings::REDUCED_TOUGHNESS;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use step::StepLoad;
pub use term::HoleTerm;
pub use wall::wall_openings;

/// Of the flaw at time zero.
const CELLS: usize = 96;
/// The stress beyond the flaw is tabulated in `asinh √(d/b)`, in which it is smooth at a distance `d` from the tip.
const SPACING: f64 = 1.0 / 16.0;

/// Cells of the fine mesh that shrink towards the flaw's tip and the wall, and stay small beside the hole however
/// deep the flaw is: the share of the depth at node `k` is `sinh²(κ cos φ)/sinh²κ`, with `φ = πk/2n`.
#[derive(Clone, Copy)]
struct Grading(f64);

impl Grading {
    fn new(radius: f64, depth: f64) -> Self {
        Self((depth / (CELLS as f64 * radius)).sqrt().asinh())
    }

    fn share(self, node: f64) -> f64 {
        ((self.0 * (FRAC_PI_2 * node / CELLS as f64).cos()).sinh() / self.0.sinh()).powi(2)
    }

    /// Turns each share into its `k`.
    fn nodes(self, values: &mut [f64]) {
        let (whole, per_angle) = (self.0.sinh().powi(2), CELLS as f64 / FRAC_PI_2);
        vectorised!(|math| {
            for value in values.iter_mut() {
                let cosine = (math.asinh_of_root(value.max(0.0) * whole) / self.0).min(1.0);
                *value = 2.0 * math.asin((0.5 - 0.5 * cosine).sqrt()) * per_angle;
            }
        });
    }
}

pub struct Hole {
    pub radius: f64,
    pub depth: f64,
    /// The volume that the hole itself stores per pressure.
    pub storage: f64,
    /// `p₀`.
    pub start_pressure: f64,
    /// Under a pressure in the hole and the flaw. Its volume has the hole's growth as the wings open.
    pub flaw: PressedCrack,
    /// The closing stress at time zero less `p₀`, from the flaw's tip outwards.
    stresses: Vec<f64>,
}

impl Hole {
    /// Of `flaw`: the square of its cells' angle.
    pub const FLAW_ERROR: f64 = FRAC_PI_2 * FRAC_PI_2 / (CELLS * CELLS) as f64;

    pub fn of(case: &Case, faces: Option<&Faces>) -> Option<Self> {
        let (radius, depth) = case.borehole_radius_ratio.zip(case.flaw_size_ratio)?;
        let (across, along) =
            (case.stress_ratio, case.max_stress_ratio.unwrap_or(case.stress_ratio));

        Some(Self { storage: case.hole_storage(), ..Self::bare(radius, depth) }.started(
            |r| across + 0.5 * (along + across) * r - 1.5 * (along - across) * r * r,
            faces,
        ))
    }

    /// The `S/s` at which `p₀` is zero; `None` if the flaw is so deep that `S` presses it shut.
    /// Since `hoop = s (1 + r) + (S − s)(r − 3r²)/2`, `p₀` is `s` plus a multiple of `S − s`.
    pub fn greatest_stress_ratio(radius: f64, depth: f64) -> Option<f64> {
        let multiple =
            Self::bare(radius, depth).started(|r| 0.5 * r - 1.5 * r * r, None).start_pressure;
        (multiple < 0.0).then(|| 1.0 - multiple.recip())
    }

    fn bare(radius: f64, depth: f64) -> Self {
        Self {
            radius,
            depth,
            storage: 0.0,
            start_pressure: 0.0,
            flaw: PressedCrack::default(),
            stresses: Vec::new(),
        }
    }

    /// `r`: the tension at `position` from a unit pressure in the hole.
    #[inline(always)]
    pub fn reach(&self, position: f64) -> f64 {
        (self.radius / position).powi(2)
    }

    /// Turns each distance beyond the flaw's tip into the closing stress there at time zero, less `p₀`.
    pub fn start_stresses(&self, values: &mut [f64]) {
        let per_depth = self.depth.recip();
        vectorised!(|math| {
            for value in values.iter_mut() {
                *value = math.asinh_of_root(value.max(0.0) * per_depth) / SPACING;
            }
            values.iter_mut().for_each(|value| *value = lagrange::read(&self.stresses, *value));
        });
    }

    /// The whole load at `positions` of a step at each of `edges`. One at the wall, the last, has none.
    fn step_loads(&self, positions: &[f64], edges: &[f64], faces: Option<&Faces>) -> Vec<Vec<f64>> {
        let reaches: Vec<f64> = positions.iter().map(|&x| self.reach(x)).collect();
        let mut loads = faces.map_or_else(
            || vec![vec![0.0; positions.len()]; edges.len()],
            |faces| faces.step_loads(positions, edges),
        );
        vectorised!(|math| {
            for (load, &edge) in loads.iter_mut().zip(edges) {
                load.iter_mut()
                    .zip(positions)
                    .for_each(|(load, &x)| *load += Plane.step_load(x, edge));
                StepLoad::new(self.radius, edge, 1.0).add(math, &reaches, load);
            }
        });
        loads[edges.len() - 1].fill(0.0);
        loads
    }

    /// The edges and the centres of the flaw's cells, from its tip; and the load of a unit opening of each.
    fn flaw_mesh(&self, faces: Option<&Faces>) -> ([Vec<f64>; 2], Vec<Vec<f64>>) {
        let place = |index: f64| {
            self.radius + self.depth * Grading::new(self.radius, self.depth).share(index)
        };
        let edges: Vec<f64> = (0..=CELLS).map(|edge| place(edge as f64)).collect();
        let centres: Vec<f64> = (0..CELLS).map(|cell| place(cell as f64 + 0.5)).collect();
        let mut columns = self.step_loads(&centres, &edges, faces);
        for cell in 0..CELLS {
            let (near, far) = columns.split_at_mut(cell + 1);
            add_scaled(&mut near[cell], -1.0, &far[0]);
        }
        columns.pop();
        ([edges, centres], columns)
    }

    /// Opens the flaw by a unit pressure and by the `hoop` stress at each `r`, and finds the mixture with no `K_I`.
    fn started(self, hoop: impl Fn(f64) -> f64, faces: Option<&Faces>) -> Self {
        let tip = self.radius + self.depth;
        let (([edges, centres], columns), mut solver) = (self.flaw_mesh(faces), Solver::new(CELLS));
        columns.iter().enumerate().for_each(|(cell, column)| solver.set_column(cell, column));
        solver.factor();
        let mut opening = |load: &dyn Fn(f64) -> f64| {
            let mut width: Vec<f64> = centres.iter().map(|&x| load(self.reach(x))).collect();
            solver.solve(&mut width);
            width
        };
        let (pressed, squeezed) = (opening(&|r| 1.0 + r), opening(&hoop));
        let start_pressure = squeezed[0] / pressed[0];

        // Beyond the last of these, `r` is below 1e-8.
        let count = ((1e4 * tip / self.depth).sqrt().asinh() / SPACING) as usize;
        let beyond: Vec<f64> = (1..count)
            .map(|node| tip + self.depth * (SPACING * node as f64).sinh().powi(2))
            .collect();
        let mut stresses: Vec<f64> = beyond
            .iter()
            .map(|&x| self.reach(x))
            .map(|r| hoop(r) - start_pressure * (1.0 + r))
            .collect();
        for (cell, pair) in self.step_loads(&beyond, &edges, faces).windows(2).enumerate() {
            let width = start_pressure * pressed[cell] - squeezed[cell];
            add_scaled(&mut stresses, width, &pair[0]);
            add_scaled(&mut stresses, -width, &pair[1]);
        }
        stresses.insert(0, 0.0);
        let volume = |cell: usize| {
            2.0 * pressed[cell]
                * (1.0 + self.reach(centres[cell]))
                * (edges[cell] - edges[cell + 1])
        };
        let flaw = PressedCrack {
            // `w = K′ √d`, and `K_Ic = √(1/2)`.
            stress_intensity: pressed[0] / (tip - centres[0]).sqrt() * FRAC_1_SQRT_2
                / REDUCED_TOUGHNESS,
            volume: (0..CELLS).map(volume).sum(),
            centre_opening: pressed[CELLS - 1],
        };
        Self { start_pressure, stresses, flaw, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    /// `K_I` over load × √(πb), from two separate derivations of ours. The first row is the edge
    /// crack's 1.1215, times 3 and 2.
    #[test]
    fn a_pair_of_flaws_has_the_known_stress_intensity() {
        for (depth, in_tension, pressed) in [
            (1e-5, 3.3645, 2.2430),
            (0.1, 2.7865, 1.9987),
            (0.5, 1.8328, 1.5639),
            (1.0, 1.4721, 1.3676),
            (2.0, 1.2445, 1.2158),
            (10.0, 1.0493, 1.0488),
        ] {
            let case = Case {
                borehole_radius_ratio: Some(1.0),
                flaw_size_ratio: Some(depth),
                max_stress_ratio: Some(0.0),
                ..Case::new(1.0, 1.0, 0.0)
            };
            let hole = Hole::of(&case, None).unwrap();
            let own = hole.flaw.stress_intensity / (PI * depth).sqrt();
            for (found, known) in [(own, pressed), (own * hole.start_pressure, in_tension)] {
                assert!((found / known - 1.0).abs() < 1e-3, "{depth}: {found} against {known}");
            }
        }
    }

    /// Kirsch's hoop stress at the wall is `3s − S`.
    #[test]
    fn the_greatest_stress_ratio_leaves_no_pressure_at_the_start() {
        assert!((Hole::greatest_stress_ratio(1.0, 1e-5).unwrap() - 3.0).abs() < 1e-3);
        for depth in [0.01, 0.1, 0.5] {
            let case = Case {
                borehole_radius_ratio: Some(1.0),
                flaw_size_ratio: Some(depth),
                max_stress_ratio: Hole::greatest_stress_ratio(1.0, depth),
                ..Case::new(1.0, 1.0, 0.0)
            };
            assert!(Hole::of(&case, None).unwrap().start_pressure.abs() < 1e-9, "{depth}");
        }
    }
}
