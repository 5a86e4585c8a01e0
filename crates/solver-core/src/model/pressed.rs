//! A crack under a uniform pressure, as a notch is before it grows.

use super::faces::Faces;
use super::shape::Shape;
use crate::numerics::dense::Solver;
use crate::numerics::simd::dot;
use scalings::Geometry;
use std::f64::consts::FRAC_PI_2;

/// Each per unit pressure.
#[derive(Clone, Copy, Default)]
pub struct PressedCrack {
    pub stress_intensity: f64,
    pub volume: f64,
    pub centre_opening: f64,
}

impl PressedCrack {
    pub fn new(geometry: Geometry, shape: &dyn Shape, size: f64, faces: Option<&Faces>) -> Self {
        let mut centre_opening = [0.0];
        shape.centre_openings(&[size], &[0.0], &mut centre_opening);
        let alone = Self {
            stress_intensity: geometry.initiation_pressure(1.0, size).recip(),
            volume: geometry.crack_compliance(size),
            centre_opening: centre_opening[0],
        };
        faces.map_or(alone, |faces| alone.within(faces, shape, size))
    }

    /// The faces' load acts as a further pressure on the crack in an infinite medium, whose
    /// response to any load is known: only that load needs a mesh.
    fn within(self, faces: &Faces, shape: &dyn Shape, size: f64) -> Self {
        const CELLS: usize = 48;
        let angle = |place: f64| FRAC_PI_2 * place / CELLS as f64;
        let edges: Vec<f64> = (0..=CELLS).map(|k| size * angle(k as f64).cos()).collect();
        let (ellipse, centres): (Vec<f64>, Vec<f64>) = (0..CELLS)
            .map(|k| angle(k as f64 + 0.5).sin_cos())
            .map(|(sin, cos)| (self.centre_opening * sin, size * cos))
            .unzip();
        let by_cell = |steps: Vec<Vec<f64>>| -> Vec<Vec<f64>> {
            steps
                .windows(2)
                .map(|pair| pair[0].iter().zip(&pair[1]).map(|(near, far)| near - far).collect())
                .collect()
        };
        let at_edge = |(edge, &a): (usize, &f64)| {
            let is_beside = |cell: usize| edge < CELLS && (cell..=cell + 1).contains(&edge);
            let load = |(cell, &x): (usize, &f64)| {
                shape.step_load(x, a) + f64::from(is_beside(cell)) * shape.missed_load(x, a)
            };
            centres.iter().enumerate().map(load).collect()
        };
        let own = by_cell(edges.iter().enumerate().map(at_edge).collect());
        let of_faces = by_cell(faces.step_loads(&centres, &edges));
        let applied = |columns: &[Vec<f64>], width: &[f64], row: usize| {
            columns.iter().zip(width).map(|(column, w)| column[row] * w).sum::<f64>()
        };
        let mut solver = Solver::new(CELLS);
        for k in 0..CELLS {
            let mut column: Vec<f64> =
                own[k].iter().zip(&of_faces[k]).map(|(a, b)| a + b).collect();
            // This makes the mesh exact for the elliptical opening of an infinite medium.
            column[k] += (1.0 - applied(&own, &ellipse, k)) / ellipse[k];
            solver.set_column(k, &column);
        }
        let mut width = vec![1.0; CELLS];
        solver.factor();
        solver.solve(&mut width);
        let load: Vec<f64> = (0..CELLS).map(|row| 1.0 - applied(&of_faces, &width, row)).collect();

        let mean_load = |weights: Vec<f64>| dot(&weights, &load) / weights.iter().sum::<f64>();
        let differences =
            |totals: Vec<f64>| totals.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut intensities: Vec<f64> = edges.iter().map(|x| size - x).collect();
        let mut openings = vec![0.0; CELLS + 1];
        shape.centre_openings(&edges, &intensities, &mut openings);
        shape.stress_intensities(size, &mut intensities);
        // By reciprocity, a load adds to the volume in proportion to the ellipse's opening.
        let volumes =
            (0..CELLS).map(|k| ellipse[k] * shape.rim().at(centres[k]) * (edges[k] - edges[k + 1]));

        Self {
            stress_intensity: self.stress_intensity * mean_load(differences(intensities)),
            volume: self.volume * mean_load(volumes.collect()),
            centre_opening: self.centre_opening * mean_load(differences(openings)),
        }
    }
}
