//! The elastic load of a mesh with a constant opening in each cell, in vector code.
//!
//! The load is a sum over the steps in opening, one at each edge. Cell `j` lies between edges `j` and
//! `j + 1`, so a unit opening of it is a step at edge `j` less one at edge `j + 1`. The last edge is the
//! inlet, where the opening has no step.
//!
//! A geometry supplies the [`Operator`] of an infinite medium. A boundary adds its [`Term`] to that.

mod points;
mod ring;
mod squares;
mod straight;
mod sums;

pub use points::Points;
pub use ring::Ring;
pub use squares::Squares;
pub use straight::Straight;

/// The places of a mesh's cells.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub edges: &'a Points,
    pub centres: &'a Points,
    pub squares: &'a Squares,
}

/// The elasticity of one geometry in an infinite medium.
pub trait Operator {
    /// Makes ready for a `grid`. What was worked out for an earlier one may be kept, if the load is then
    /// off by no more than about `allowed_error`.
    fn follow(&mut self, grid: Grid, allowed_error: f64);

    /// Sets `out` to the load of these `steps` at each centre. `scratch` holds two values for each.
    fn load(&self, grid: Grid, steps: &[f64], scratch: &mut [f64], out: &mut [f64]);

    /// Sets `out` to the load of a unit step at one `edge`, short of the inlet.
    fn step_load(&self, grid: Grid, edge: usize, out: &mut [f64]);
}

/// What a boundary adds to that load.
pub trait Term {
    /// Makes ready for a `grid`.
    fn place(&mut self, grid: Grid);

    /// Adds the load of these `steps` to `out`.
    fn add_load(&mut self, grid: Grid, steps: &[f64], out: &mut [f64]);

    /// Adds the load of a unit step at one `edge`, short of the inlet.
    fn add_step_load(&self, grid: Grid, edge: usize, out: &mut [f64]);
}

/// Sets `steps` to the rise in opening at the tip-side edge of each cell.
#[inline(always)]
pub fn find_steps(width: &[f64], steps: &mut [f64]) {
    steps[0] = width[0];
    for (step, (near, far)) in steps[1..].iter_mut().zip(width.iter().zip(&width[1..])) {
        *step = far - near;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::shape::Shape;
    use crate::model::{plane::Plane, radial::Radial};
    use std::f64::consts::PI;

    /// A unit load opens a unit crack by `4 √(1 − x²)` with `K_I = √π`, and a unit penny by
    /// `(8/π) √(1 − x²)` with `K_I = 2/√π`.
    #[test]
    fn every_operator_carries_a_uniform_load() {
        let n = 64;
        let points = |count: usize, shift: f64| {
            let position: Vec<f64> =
                (0..count).map(|k| (PI / 2.0 * (k as f64 + shift) / n as f64).cos()).collect();
            Points { tip_distance: position.iter().map(|x| 1.0 - x).collect(), position }
        };
        let centres = points(n, 0.5);
        let edges = points(n + 1, 0.0);
        let mut squares = Squares::new(n);
        squares.place(&centres, &edges);
        let grid = Grid { edges: &edges, centres: &centres, squares: &squares };
        let opening = |x: f64| 4.0 * (1.0 - x * x).sqrt();
        for (shape, factor, tolerance) in
            [(&Plane as &dyn Shape, 1.0, 1e-4), (&Radial, 2.0 / PI, 1e-3)]
        {
            let width: Vec<f64> = centres.position.iter().map(|&x| factor * opening(x)).collect();
            let mut steps = vec![0.0; n];
            find_steps(&width, &mut steps);
            let mut operator = shape.operator();
            operator.follow(grid, 0.0);
            let mut load = vec![0.0; n];
            operator.load(grid, &steps, &mut vec![0.0; 2 * n], &mut load);
            assert!(load.iter().all(|p| (p - 1.0).abs() < tolerance), "{load:?}");

            operator.step_load(grid, 20, &mut load);
            let exact = shape.step_load(centres.position[5], edges.position[20]);
            assert!((load[5] / exact - 1.0).abs() < 1e-6);
            let mut whole = [1.0];
            shape.stress_intensities(1.0, &mut whole);
            assert!((whole[0] - factor * PI.sqrt()).abs() < 1e-12);
        }
    }
}
