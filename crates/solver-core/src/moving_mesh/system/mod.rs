//! The discrete equations of one time step, in the [unknowns](super::unknowns).
//!
//! There is one equation for each cell. In the lag it fixes `p_f`. In a wet cell it equates the rise in `p_f`
//! across the cell's tip-side edge, from elasticity, with the viscous drop. The last equation is the volume balance.
//!
//! Each part of the state has a file, and its fields are private to this module:
//!
//! | Part | Holds |
//! |---|---|
//! | `tip` | where the fronts are, and whether the tip is held |
//! | `opening` | the openings of cells and edges |
//! | `rock`, `walls` | the loads: elasticity, the far stress, traction and contact |
//! | `leak`, `flow` | the fluid's losses, volumes, fluxes and drops |
//! | `well` | the pressures at the inlet and in the well, and the volume balance |
//!
//! `jacobian` differentiates them, `view` shows them to the march and the diagnostics, and `transfer` carries them to another mesh.

mod flow;
mod jacobian;
mod leak;
mod opening;
mod rock;
mod tip;
mod transfer;
mod view;
mod walls;
mod well;

use super::clock::Clock;
use super::mesh::Mesh;
use super::unknowns::Unknowns;
use crate::kernel::Operator;
use crate::model::Model;
use crate::numerics::simd::vectorised;
pub use jacobian::{Assembler, Linearisation};
pub use tip::DatumChange;
pub use view::{Integrals, Watched};

/// Everything that follows from the unknowns.
pub struct System {
    pub model: Model,
    pub mesh: Mesh,
    tip: tip::Tip,
    opening: opening::Opening,
    rock: rock::Rock,
    /// `None` until the tip is first held.
    walls: Option<walls::Walls>,
    leak: leak::Leak,
    flow: flow::Flow,
    well: well::WellState,
    residual: Vec<f64>,
    scratch: Vec<f64>,
}

impl System {
    pub fn new(model: Model, cells: usize) -> Self {
        let mesh = Mesh::new(&model, cells);
        Self {
            tip: tip::Tip::default(),
            opening: opening::Opening::new(cells),
            rock: rock::Rock::new(&model, cells),
            walls: None,
            leak: leak::Leak::new(cells),
            flow: flow::Flow::new(cells),
            well: well::WellState::new(&mesh),
            residual: vec![0.0; cells + 1],
            scratch: vec![0.0; 2 * cells],
            mesh,
            model,
        }
    }

    pub fn cells(&self) -> usize {
        self.mesh.cells()
    }

    /// Moves the mesh to `unknowns`. `None` if no mesh fits them.
    pub fn place(&mut self, unknowns: &Unknowns) -> Option<()> {
        if self.is_still() {
            return Some(());
        }
        let fronts = self.tip.locate(unknowns, self.model.lag_floor);
        self.place_at(fronts.wetted, fronts.lag)
    }

    /// Moves the mesh to a `wetted` length and a `lag`.
    pub fn place_at(&mut self, wetted: f64, lag: f64) -> Option<()> {
        self.mesh.place(wetted, lag)?;
        self.follow_mesh();
        Some(())
    }

    fn follow_mesh(&mut self) {
        self.rock.place(&self.model, &self.mesh);
        self.well.place(&self.model, &self.mesh);
    }

    /// How many of the first equations are missing, each with an unknown that stays where it is. With no lag there is
    /// no front. On a still mesh nothing flows to the tip cell either, so its pressure and its slack do not matter.
    fn idle_rows(&self) -> usize {
        usize::from(!self.mesh.has_lag()) + usize::from(self.is_still())
    }

    /// Takes on all that `other` has, beyond what follows from the unknowns.
    fn follow(&mut self, other: &Self) {
        self.model.flow = other.model.flow;
        self.tip = other.tip;
        self.mesh.follow(&other.mesh);
        match (&mut self.walls, &other.walls) {
            (Some(own), Some(others)) => own.memory = others.memory.clone(),
            (own, others) => *own = others.clone(),
        }
    }

    /// Brings everything else up to date, once the mesh is placed.
    pub fn evaluate(&mut self, unknowns: &Unknowns, clock: &Clock, operator: &dyn Operator) {
        self.find_openings(unknowns);
        self.find_pressures(operator);
        self.find_volumes();
        if self.model.leak_off > 0.0 {
            self.find_losses(clock);
        }
        self.find_fluxes(clock);
        self.steady_the_loss(clock);
        self.find_drops(clock);
        vectorised!({
            self.balance_pressures();
            self.residual[self.mesh.cells()] = self.balance_volume(clock);
        });
    }

    /// What each equation is off by.
    pub fn residual(&self) -> &[f64] {
        &self.residual
    }

    #[inline(always)]
    fn balance_pressures(&mut self) {
        let front = self.mesh.front;
        let pressure = &self.rock.net_pressure;
        let drop = &self.flow.drop;
        let raised = self
            .model
            .lag_floor
            .map_or(0.0, |floor| floor.pressure(self.mesh.wetted_length(), self.tip.floor_depth));
        let in_lag = raised - self.model.confinement;

        // The first wet cell is above the lag by the drop from the front to its centre.
        let dry = self.residual[..=front].iter_mut().zip(pressure).zip(drop);
        for ((residual, pressure), drop) in dry {
            *residual = pressure - in_lag - drop;
        }
        let sides = pressure[front..].iter().zip(&pressure[front + 1..]);
        let wet = self.residual[front + 1..].iter_mut().zip(sides).zip(&drop[front + 1..]);
        for ((residual, (near, far)), drop) in wet {
            *residual = far - near - drop;
        }
        let idle = self.idle_rows();
        self.residual[..idle].fill(0.0);
    }

    /// The inverse size of each equation's terms. Scaled by it, the Jacobian changes slowly in time.
    pub fn row_scales(&self, out: &mut [f64]) {
        vectorised!({
            let widths = &self.opening.edge_width[1..];
            let terms = widths.iter().zip(&self.mesh.size).zip(&self.flow.drop);
            for (out, ((width, size), drop)) in out.iter_mut().zip(terms) {
                *out = size / (width + 3.0 * size * drop.abs());
            }
        });
        out[self.cells()] = 1.0;
    }
}
