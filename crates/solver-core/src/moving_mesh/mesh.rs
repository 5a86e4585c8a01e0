//! The mesh: a smooth function of the wetted length and the lag, with the tip, the fluid front
//! and the mouth of a notch on fixed edges.
//!
//! Cells are numbered from the tip, and edge `j` is the tip-side edge of cell `j`. Centres lie
//! at half steps of the maps, not at midpoints.
//!
//! It is placed anew in each Newton iteration, which is a fifth of a case's time. Placed only once in each step, it
//! needs 30% more steps, and some lab tests fail.

use super::maps::{
    Distances, FluidMap, Grading, InnerEnd, LagMap, Map, Margin, Mouth, NotchMap, Plain, Source,
    StillMap, ZeroLagMap, anchor_reach,
};
use super::nodes::Nodes;
use crate::kernel::{Grid, Points, Squares};
use crate::model::Model;
use crate::model::inlet::Inlet;
use crate::model::shape::Rim;
use crate::numerics::simd::vectorised;

pub struct Mesh {
    pub edges: Points,
    pub centres: Points,
    /// The length of each cell.
    pub size: Vec<f64>,
    /// The area of each cell, over both wings or the whole ring.
    pub area: Vec<f64>,
    /// At each wet edge, the distance between the centres on its two sides that resists flow.
    pub span: Vec<f64>,
    /// At each wet edge, `x − a₀`, whose logarithm is smooth in time; `x` inside a notch.
    pub travel: Vec<f64>,
    /// The number of cells in the lag, and so the index of the front's edge.
    pub front: usize,
    /// The index of the edge at the notch's mouth, or at the inlet.
    pub mouth: usize,
    pub grading: Grading,
    squares: Squares,
    rim: Rim,
    inlet: Inlet,
    has_singular_inlet: bool,
    lag_nodes: Nodes,
    fluid_nodes: Nodes,
    margin: Margin,
}

impl Mesh {
    /// A mesh of `cells` cells, a multiple of 24. It has no points until placed.
    pub fn new(model: &Model, cells: usize) -> Self {
        let has_notch = model.inlet.has_notch();
        let mouth = if has_notch { 3 * cells / 4 } else { cells };
        let front = if model.lag_floor.is_some() { mouth / 3 } else { 0 };
        Self {
            edges: Points::zeros(cells + 1),
            centres: Points::zeros(cells),
            size: vec![0.0; cells],
            area: vec![0.0; cells],
            span: vec![0.0; cells],
            travel: vec![0.0; cells + 1],
            front,
            mouth,
            grading: Grading {
                is_cohesive: model.softening.is_some(),
                may_close: model.may_close(),
                is_anchored: model.is_whole_test() || model.softening.is_none(),
            },
            squares: Squares::new(cells),
            rim: model.shape.rim(),
            inlet: model.inlet.clone(),
            has_singular_inlet: model.has_singular_inlet(),
            lag_nodes: Nodes::new(front),
            fluid_nodes: Nodes::new(mouth - front),
            margin: Margin::FIRST_GUESS,
        }
    }

    pub fn grid(&self) -> Grid<'_> {
        Grid { edges: &self.edges, centres: &self.centres, squares: &self.squares }
    }

    pub fn has_lag(&self) -> bool {
        self.front > 0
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
        self.margin = other.margin.rewound();
    }

    /// Moves the points. `lag` is zero for a mesh with no lag cells. `None` if no mesh fits.
    pub fn place(&mut self, wetted: f64, lag: f64) -> Option<()> {
        if !self.has_lag() {
            let map = ZeroLagMap { has_singular_inlet: self.has_singular_inlet };
            if self.fluid_nodes.z[0].is_nan() {
                self.fluid_nodes.settle(map);
            }
            self.fill_fluid(0.0, |z| map.distances(wetted, z));
        } else if self.inlet.has_notch() {
            let is_graded = self.grading.may_close || self.inlet.disturbs_stress();
            let mouth = Mouth::new(self.inlet.depth(), wetted, is_graded);
            // The first fluid to enter may be 1e-7 of the lag. The opening is the same all over
            // it, and cells that matched its own would leave few for the rest.
            let least = 0.05 * lag / self.cells() as f64;
            let spacing = self.place_around_front(wetted, lag, mouth, least)?;
            self.fill_notch(wetted + lag, spacing);
        } else if self.has_singular_inlet {
            let is_anchored = self.grading.is_anchored;
            let decades = if is_anchored { 2.0 } else { (1.0 + 0.01 * wetted / lag).log10() };
            self.place_around_front(wetted, lag, Source::new(decades), 0.0)?;
        } else {
            self.place_around_front(wetted, lag, Plain, 0.0)?;
        }
        self.measure(wetted, lag);
        Some(())
    }

    /// Sets the points of a mesh with no lag, for a fracture that keeps this `growth`.
    pub fn place_still(&mut self, growth: f64) {
        if self.inlet.has_notch() {
            let map = StillMap { growth, inner_end: Mouth::new(self.inlet.depth(), growth, true) };
            self.fluid_nodes.settle(map);
            self.fill_fluid(0.0, |z| map.distances(z));
            self.fill_notch(growth, map.last_spacing(self.mouth));
        } else {
            // The last part to stay open shrinks to the inlet, so a plane fracture needs cells there too.
            let map = StillMap { growth, inner_end: Source::new(0.0) };
            self.fluid_nodes.settle(map);
            self.fill_fluid(0.0, |z| map.distances(z));
        }
        self.measure(growth, 0.0);
    }

    /// Puts the ends of the regions in their exact places, and finds all that follows from the points.
    fn measure(&mut self, wetted: f64, lag: f64) {
        let cells = self.cells();
        let notch = self.inlet.mouth();
        self.set_edge(0, 0.0, notch + wetted + lag);
        self.set_edge(self.front, lag, notch + wetted);
        self.set_edge(self.mouth, wetted + lag, notch);
        self.set_edge(cells, self.inlet.depth() + wetted + lag, self.inlet.origin());
        self.travel[self.front] = wetted;
        self.travel[self.mouth] = 0.0;
        vectorised!({
            self.edges.gaps(&mut self.size);
            self.centres.gaps(&mut self.span[1..self.mouth]);
            self.rim.areas(&self.edges.position, &self.size, &mut self.area);
        });
        self.squares.place(&self.centres, &self.edges);
        self.span[self.front] = self.centres.beyond(self.front, &self.edges, self.front);
        if self.mouth < cells {
            self.span[self.mouth] = self.edges.beyond(self.mouth, &self.centres, self.mouth - 1);
        }
    }

    fn set_edge(&mut self, edge: usize, tip_distance: f64, position: f64) {
        self.edges.tip_distance[edge] = tip_distance;
        self.edges.position[edge] = position;
    }

    /// Places the lag and the fluid, and returns the spacing at the fluid's inner end. Neither
    /// neighbour of the fluid is given a spacing below `least`.
    fn place_around_front(
        &mut self,
        wetted: f64,
        lag: f64,
        inner_end: impl InnerEnd,
        least: f64,
    ) -> Option<f64> {
        let fluid = FluidMap::new(wetted, lag, self.grading, inner_end);
        let wet_cells = self.mouth - self.front;
        let spacing_at = |z: f64| {
            let spacing = vectorised!(|math| { fluid.spacing(math, wet_cells, z) });
            (spacing.powi(4) + least.powi(4)).sqrt().sqrt()
        };
        let at_front = spacing_at(1e-20);
        let is_cohesive = self.grading.is_cohesive;
        let dry = vectorised!(|math| {
            LagMap::matching(math, lag, is_cohesive, self.front, at_front, &mut self.margin)
        })?;
        self.fluid_nodes.place(fluid);
        self.lag_nodes.place(dry);
        self.fill_fluid(lag, |z| fluid.distances(z));
        self.fill_lag(wetted, dry);
        fluid.end().is_finite().then(|| spacing_at(fluid.end()))
    }

    /// Sets the lag's centres and far edges.
    fn fill_lag(&mut self, wetted: f64, map: LagMap) {
        let pairs = self.lag_nodes.z.as_chunks::<2>().0;
        let front = self.inlet.mouth() + wetted;
        vectorised!({
            for (half, points) in [&mut self.centres, &mut self.edges].into_iter().enumerate() {
                let places =
                    points.tip_distance[half..].iter_mut().zip(&mut points.position[half..]);
                for ((tip_distance, position), pair) in places.zip(pairs) {
                    let distances = map.distances(pair[half]);
                    *tip_distance = distances.outer;
                    *position = front + distances.inner;
                }
            }
        });
    }

    /// Sets the fluid's centres and far edges, given where each `z` is.
    #[inline(always)]
    fn fill_fluid(&mut self, lag: f64, locate: impl Fn(f64) -> Distances) {
        let pairs = self.fluid_nodes.z.as_chunks::<2>().0;
        let first = self.front;
        let notch = self.inlet.mouth();
        vectorised!({
            // The edges come last, so theirs is the travel that is kept.
            for (half, points) in [&mut self.centres, &mut self.edges].into_iter().enumerate() {
                let tip_distances = &mut points.tip_distance[first + half..];
                let places = tip_distances.iter_mut().zip(&mut points.position[first + half..]);
                let outs = places.zip(&mut self.travel[first + 1..]);
                for (((tip_distance, position), travel), pair) in outs.zip(pairs) {
                    let distances = locate(pair[half]);
                    *tip_distance = lag + distances.outer;
                    *position = notch + distances.inner;
                    *travel = distances.inner;
                }
            }
        });
    }

    /// Sets the notch's centres and far edges, with this `spacing` at its mouth.
    fn fill_notch(&mut self, growth: f64, spacing: f64) {
        let mouth = self.mouth;
        let origin = self.inlet.origin();
        let depth = self.inlet.depth();
        let is_at_surface = self.inlet.is_at_surface();
        let count = (self.cells() - mouth) as f64;
        let map = NotchMap::matching(spacing * count / depth);
        let step = 1.0 / count;
        vectorised!(|math| {
            for (half, points) in [&mut self.centres, &mut self.edges].into_iter().enumerate() {
                let tip_distances = &mut points.tip_distance[mouth + half..];
                let positions = &mut points.position[mouth + half..];
                map.shares(math, (0.5 + 0.5 * half as f64) * step, step, tip_distances, positions);
                for (tip_distance, position) in tip_distances.iter_mut().zip(positions) {
                    let mut outer = *tip_distance;
                    let mut inner = *position;
                    // Even cells would leave an error of first order at a surface, so they shrink towards it.
                    if is_at_surface {
                        outer *= 1.0 + inner * outer;
                        inner = inner * inner * (1.0 + *tip_distance);
                    }
                    *tip_distance = growth + depth * outer;
                    *position = origin + depth * inner;
                }
            }
        });
        self.travel[mouth..].copy_from_slice(&self.edges.position[mouth..]);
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
                let notch = mesh.inlet.mouth();
                assert!(mesh.size.iter().chain(&mesh.span[1..mesh.mouth]).all(|&gap| gap > 0.0));
                assert!(
                    (mesh.size.iter().sum::<f64>() / (notch + wetted + lag) - 1.0).abs() < 1e-12
                );
                // The neighbours of a notch's first fluid are deliberately larger than it.
                let is_matched = notch == 0.0 || wetted >= lag;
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
