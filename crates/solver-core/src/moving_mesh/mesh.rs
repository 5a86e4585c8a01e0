//! The mesh: a smooth function of the wetted length and the lag, with the tip, the fluid front
//! and the mouth of a notch on fixed edges.
//!
//! Cells are numbered from the tip, and edge `j` is the tip-side edge of cell `j`. Centres lie
//! at half steps of the maps, not at midpoints.

use super::maps::{
    FluidMap, Grading, Inlet, LagMap, Map, Mouth, NotchMap, Plain, Source, ZeroLagMap, anchor_reach,
};
use super::nodes::Nodes;
use crate::kernel::{Points, Squares};
use crate::model::Model;
use crate::numerics::simd::vectorised;

#[derive(Clone)]
pub struct Mesh {
    pub edges: Points,
    pub centres: Points,
    pub squares: Squares,
    /// The size of each cell.
    pub size: Vec<f64>,
    /// At each wet edge, the distance between the centres on its two sides that resists flow.
    pub span: Vec<f64>,
    /// At each wet edge, `x − a₀`, whose logarithm is smooth in time; `x` inside a notch.
    pub travel: Vec<f64>,
    /// The number of cells in the lag, and so the index of the front's edge.
    pub front: usize,
    /// The index of the edge at the notch's mouth, or at the inlet.
    pub mouth: usize,
    /// `a₀`.
    pub notch: f64,
    /// Where the mesh ends: at the wall of a hole, or else at 0.
    wall: f64,
    pub grading: Grading,
    singular_inlet: bool,
    lag_nodes: Nodes,
    fluid_nodes: Nodes,
    margin_ratio: [f64; 2],
}

impl Mesh {
    /// A mesh of `cells` cells, a multiple of 24. It has no points until placed.
    pub fn new(model: &Model, cells: usize) -> Self {
        let (front, mouth) = match model.lag_floor {
            None => (0, cells),
            Some(_) if model.inlet.has_notch() => (cells / 4, 3 * cells / 4),
            Some(_) => (cells / 3, cells),
        };
        Self {
            edges: Points::zeros(cells + 1),
            centres: Points::zeros(cells),
            squares: Squares::new(cells),
            size: vec![0.0; cells],
            span: vec![0.0; cells],
            travel: vec![0.0; cells + 1],
            front,
            mouth,
            notch: model.inlet.mouth(),
            wall: model.inlet.wall(),
            grading: Grading {
                cohesive: model.softening.is_some(),
                may_close: model.may_close(),
                is_anchored: model.is_whole_test() || model.softening.is_none(),
            },
            singular_inlet: model.has_singular_inlet(),
            lag_nodes: Nodes::new(front),
            fluid_nodes: Nodes::new(mouth - front),
            margin_ratio: [1.0; 2],
        }
    }

    pub fn cells(&self) -> usize {
        self.size.len()
    }

    /// `b = ℓ_f − a₀`.
    pub fn wetted_length(&self) -> f64 {
        self.travel[self.front]
    }

    pub fn lag(&self) -> f64 {
        self.edges.tip_distance[self.front]
    }

    /// `ℓ − a₀`.
    pub fn growth(&self) -> f64 {
        self.wetted_length() + self.lag()
    }

    /// `ln b − ln(x − a₀)` of a wet edge, if it is so near the front that the difference would be round-off.
    #[inline]
    pub fn near_front(&self, edge: usize) -> Option<f64> {
        let share = (self.edges.tip_distance[edge] - self.lag()) * self.wetted_length().recip();
        (share < 1e-4).then(|| share * (1.0 + share * (0.5 + share / 3.0)))
    }

    /// A weight that rises from 0 at the front, as the cube of the distance, to 1 at the inlet.
    #[inline]
    pub fn inwardness(&self, edge: usize) -> f64 {
        let share = (self.edges.tip_distance[edge] - self.lag()) / self.edges.position[self.front];
        (share * (2.0 - share)).powi(3)
    }

    /// About how far a wet edge of an anchored mesh slides, per change in `ln λ`.
    #[inline]
    pub fn sliding(&self, edge: usize) -> f64 {
        let behind = self.edges.tip_distance[edge] - self.lag();
        let reach = anchor_reach(self.wetted_length(), self.lag());
        behind * (reach / (reach + behind)).powi(2)
    }

    /// Makes the next placement repeat the last round of `other`'s. It then has the same error,
    /// which cancels in a difference of the two.
    pub fn follow(&mut self, other: &Self) {
        self.lag_nodes.follow(&other.lag_nodes);
        self.fluid_nodes.follow(&other.fluid_nodes);
        self.margin_ratio = [other.margin_ratio[1]; 2];
    }

    /// Moves the points. `lag` is zero for a mesh with no lag cells. `None` if no mesh fits.
    pub fn place(&mut self, wetted: f64, lag: f64) -> Option<()> {
        let (cells, front, mouth, notch) = (self.cells(), self.front, self.mouth, self.notch);
        if front == 0 {
            let map = ZeroLagMap { singular_inlet: self.singular_inlet };
            if self.fluid_nodes.z[0].is_nan() {
                // This map never changes, so its nodes are settled once, to round-off.
                (0..3).for_each(|_| self.fluid_nodes.place(map));
            }
            self.fill_fluid(0.0, |z| map.shares(z).map(|share| wetted * share));
        } else if notch > 0.0 {
            let inlet =
                Mouth::new(notch - self.wall, wetted, self.grading.may_close || self.wall > 0.0);
            // The first fluid to enter may be 1e-7 of the lag. The opening is the same all over
            // it, and cells that matched its own would leave few for the rest.
            let least = 0.05 * lag / cells as f64;
            let spacing = self.place_around_front(wetted, lag, inlet, least)?;
            self.fill_notch(
                wetted + lag,
                NotchMap::matching(spacing * (cells - mouth) as f64 / (notch - self.wall)),
            );
        } else if self.singular_inlet {
            self.place_around_front(wetted, lag, Source::new(wetted, lag, self.grading), 0.0)?;
        } else {
            self.place_around_front(wetted, lag, Plain, 0.0)?;
        }
        for (edge, d, x) in [
            (0, 0.0, notch + wetted + lag),
            (front, lag, notch + wetted),
            (mouth, wetted + lag, notch),
            (cells, notch - self.wall + wetted + lag, self.wall),
        ] {
            (self.edges.tip_distance[edge], self.edges.position[edge]) = (d, x);
        }
        (self.travel[front], self.travel[mouth]) = (wetted, 0.0);
        vectorised!({
            self.edges.gaps(&mut self.size);
            self.centres.gaps(&mut self.span[1..mouth]);
        });
        self.squares.place(&self.centres, &self.edges);
        self.span[front] = self.centres.beyond(front, &self.edges, front);
        if mouth < cells {
            self.span[mouth] = self.edges.beyond(mouth, &self.centres, mouth - 1);
        }
        Some(())
    }

    /// Places the lag and the fluid, and returns the spacing at the fluid's inner end. Neither
    /// neighbour of the fluid is given a spacing below `least`.
    fn place_around_front(
        &mut self,
        wetted: f64,
        lag: f64,
        inlet: impl Inlet,
        least: f64,
    ) -> Option<f64> {
        let (fluid, count) =
            (FluidMap::new(wetted, lag, self.grading, inlet), self.mouth - self.front);
        let [outer, inner] = vectorised!(|math| { fluid.end_spacings(math, count) })
            .map(|spacing| (spacing.powi(4) + least.powi(4)).sqrt().sqrt());
        let dry = vectorised!(|math| {
            LagMap::matching(
                math,
                lag,
                self.grading.cohesive,
                self.front,
                outer,
                &mut self.margin_ratio,
            )
        })?;
        self.fluid_nodes.place(fluid);
        self.lag_nodes.place(dry);
        self.fill_fluid(lag, |z| fluid.distances(z));
        let (pairs, front) = (self.lag_nodes.z.as_chunks::<2>().0, self.notch + wetted);
        vectorised!({
            for (half, points) in [&mut self.centres, &mut self.edges].into_iter().enumerate() {
                let places =
                    points.tip_distance[half..].iter_mut().zip(&mut points.position[half..]);
                for ((d, x), pair) in places.zip(pairs) {
                    let (to_tip, to_front) = dry.distances(pair[half]);
                    (*d, *x) = (to_tip, front + to_front);
                }
            }
        });
        fluid.end().is_finite().then_some(inner)
    }

    /// Sets the fluid's centres and far edges, given `z →` the distances to its two ends.
    #[inline(always)]
    fn fill_fluid(&mut self, lag: f64, locate: impl Fn(f64) -> [f64; 2]) {
        let (pairs, first, notch) = (self.fluid_nodes.z.as_chunks::<2>().0, self.front, self.notch);
        vectorised!({
            for (half, points) in [&mut self.centres, &mut self.edges].into_iter().enumerate() {
                let places = points.tip_distance[first + half..]
                    .iter_mut()
                    .zip(&mut points.position[first + half..]);
                for (((d, x), travel), pair) in places.zip(&mut self.travel[first + 1..]).zip(pairs)
                {
                    let [to_front, to_mouth] = locate(pair[half]);
                    (*d, *x, *travel) = (lag + to_front, notch + to_mouth, to_mouth);
                }
            }
        });
    }

    fn fill_notch(&mut self, growth: f64, map: NotchMap) {
        let wall = self.wall;
        let (mouth, depth, step) =
            (self.mouth, self.notch - wall, 1.0 / (self.cells() - self.mouth) as f64);
        vectorised!(|math| {
            for (half, points) in [&mut self.centres, &mut self.edges].into_iter().enumerate() {
                let d = &mut points.tip_distance[mouth + half..];
                let x = &mut points.position[mouth + half..];
                map.shares(math, (0.5 + 0.5 * half as f64) * step, step, [d, x]);
                for (d, x) in d.iter_mut().zip(x) {
                    // The kernel is singular at a wall, and even cells would leave an error of first order there.
                    if wall > 0.0 {
                        (*d, *x) = (*d * (1.0 + *x * *d), *x * *x * (1.0 + *d));
                    }
                    (*d, *x) = (growth + depth * *d, wall + depth * *x);
                }
            }
        });
        self.travel[self.mouth..].copy_from_slice(&self.edges.position[self.mouth..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Case, Geometry};

    #[test]
    fn cells_are_ordered_and_even_across_the_fronts_at_any_ratio() {
        let cohesive = Case::new(1.0, 1.0, 0.0);
        let radial = Case { geometry: Geometry::Radial, ..cohesive };
        for case in
            [Case::lefm(1.0, 1.0), cohesive, radial, Case { notch_ratio: Some(30.0), ..radial }]
        {
            for (wetted, lag) in [(1e-7, 1e-1), (1.0, 1.0), (1e3, 1e6), (1e9, 1e-9), (1e-4, 1e-12)]
            {
                let mut mesh = Mesh::new(&Model::new(&case, 1e-3), 384);
                mesh.place(wetted, lag).unwrap();
                assert!(mesh.size.iter().chain(&mesh.span[1..mesh.mouth]).all(|&gap| gap > 0.0));
                assert!(
                    (mesh.size.iter().sum::<f64>() / (mesh.notch + wetted + lag) - 1.0).abs()
                        < 1e-12
                );
                // The neighbours of a notch's first fluid are deliberately larger than it.
                let is_matched = mesh.notch == 0.0 || wetted >= lag;
                for edge in
                    [mesh.front, mesh.mouth].into_iter().filter(|&edge| edge < 384 && is_matched)
                {
                    assert!(
                        (mesh.size[edge - 1] / mesh.size[edge]).ln().abs() < 0.6,
                        "{case:?} {wetted} {lag}"
                    );
                }
            }
        }
    }
}
