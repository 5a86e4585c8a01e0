//! The discrete equations of one time step.
//!
//! With `n` cells the unknowns are `z ≈ ln λ, ln w_1 … ln w_{n−1}, ln b`, where `b` is the wetted
//! length; the tip condition gives `w_0`. Equation `i` fixes `p_f` in a lag cell, and in a wet
//! cell equates the rise in `p_f` across edge `i`, from elasticity, with the viscous drop. The
//! last is the volume balance.
//!
//! While the tip is held, the first unknown is `z − ln b`, which shares the length out. The last is
//! a slack, which changes the strength of the tip cell: negative while the tip would recede, and
//! positive once it could move on.

mod flow;
mod inlet;
mod leak;
mod walls;

use super::clock::Clock;
use super::mesh::Mesh;
use crate::kernel::Kernel;
use crate::kernel::smooth::SmoothKernel;
use crate::model::Model;
use crate::numerics::simd::{add_scaled, vectorised};
use inlet::InletTerms;
pub use walls::Walls;

/// Everything that follows from the unknowns. Edge arrays about flow hold only at wet edges.
#[derive(Clone)]
pub struct System {
    pub model: Model,
    pub mesh: Mesh,
    /// How far the lag is below its floor; see [`LagFloor`](crate::lag_floor::LagFloor).
    pub depth: f64,
    /// `ℓ − a₀` while the tip is held.
    pub held_at: Option<f64>,
    pub slack: f64,
    /// The derivative of a rate in the value at this step.
    pub rate_weight: f64,
    /// `ln(ℓ − a₀)` at the last hold, or 0. Logarithms of places are measured from it, the last
    /// unknown too: near a tip that has stopped, the front may move by less than the round-off of `b`.
    pub log_datum: f64,
    /// `ln b`, less that.
    pub log_wetted: f64,
    /// `None` until the tip is first held.
    pub walls: Option<Walls>,
    pub faces: Option<SmoothKernel>,
    pub inlet: InletTerms,
    pub area: Vec<f64>,
    pub width: Vec<f64>,
    /// The mean of the two neighbours; 0 at the tip, and the last cell's opening at the inlet.
    pub edge_width: Vec<f64>,
    /// The opening that carries the flow; see [`Self::plain_apertures`].
    pub aperture: Vec<f64>,
    pub traction: Vec<f64>,
    /// `p_f − σ_o`, from elasticity.
    pub net_pressure: Vec<f64>,
    /// `V_j`: the fluid between the front and edge `j`.
    pub volume: Vec<f64>,
    pub log_volume: Vec<f64>,
    pub log_travel: Vec<f64>,
    /// The rate of leak-off between the front and edge `j`.
    pub loss: Vec<f64>,
    /// The whole rate, if no walls touched.
    pub open_loss: f64,
    /// The volume that has leaked off.
    pub lost: f64,
    /// `Φ_j = dV_j/dt + rim_j w_j dx_j/dt + loss_j`. At the front this is the Stefan condition.
    pub flux: Vec<f64>,
    /// `rim_j dx_j/dt`.
    sweep: Vec<f64>,
    /// The viscous pressure drop across each edge's span.
    pub drop: Vec<f64>,
    /// Its derivatives in the flux and in the aperture.
    pub drop_by_flux: Vec<f64>,
    pub drop_by_width: Vec<f64>,
    /// The fluid accounted for, over the fluid pumped.
    pub accounted: f64,
    pub residual: Vec<f64>,
    /// See [`Self::read_pressure`], which is called once a step is solved.
    pub last_pressure: f64,
    pub(super) scratch: Vec<f64>,
}

impl System {
    pub fn new(model: Model, cells: usize) -> Self {
        let (per_cell, per_edge) = (|| vec![0.0; cells], || vec![0.0; cells + 1]);
        let mesh = Mesh::new(&model, cells);
        Self {
            held_at: None,
            slack: 0.0,
            rate_weight: 0.0,
            log_datum: 0.0,
            log_wetted: 0.0,
            walls: None,
            faces: model.faces.clone().map(|faces| SmoothKernel::new(faces, cells)),
            inlet: InletTerms::new(model.inlet.clone(), &mesh),
            mesh,
            model,
            depth: 0.0,
            area: per_cell(),
            width: per_cell(),
            edge_width: per_edge(),
            aperture: per_cell(),
            traction: per_cell(),
            net_pressure: per_cell(),
            volume: per_edge(),
            log_volume: per_edge(),
            sweep: per_cell(),
            log_travel: per_cell(),
            loss: per_edge(),
            open_loss: 0.0,
            lost: 0.0,
            flux: per_edge(),
            drop: per_cell(),
            drop_by_flux: per_cell(),
            drop_by_width: per_cell(),
            accounted: 1.0,
            residual: per_edge(),
            last_pressure: 0.0,
            scratch: vec![0.0; 3 * cells],
        }
    }

    pub fn cells(&self) -> usize {
        self.mesh.cells()
    }

    /// Moves the mesh to `unknowns`. `None` if no mesh fits them.
    pub fn place(&mut self, unknowns: &[f64]) -> Option<()> {
        let (first, last, lag_floor) = (unknowns[0], unknowns[self.cells()], self.model.lag_floor);
        let floor_at = |wetted: f64| lag_floor.map_or(0.0, |floor| floor.length(wetted));
        let (wetted, log_excess) = match self.held_at {
            None => ((self.log_datum + last).exp(), first),
            Some(growth) => {
                // The floor is a tiny share of the whole, so two rounds settle it.
                let share = 1.0 / (1.0 + first.exp());
                let wetted = (0..2).fold(share * growth, |own, _| share * (growth - floor_at(own)));
                (wetted, first + wetted.ln())
            }
        };
        let floor = floor_at(wetted);
        let lag;
        (lag, self.depth) =
            lag_floor.map_or((0.0, 0.0), |_| (floor + log_excess.exp(), floor.ln() - log_excess));
        (self.slack, self.log_wetted) = match self.held_at {
            None => (0.0, last),
            Some(_) => (last, -(lag / wetted).ln_1p()),
        };
        self.mesh.place(wetted, lag)?;
        self.inlet.place(&self.mesh);
        let rim = self.model.shape.rim();
        vectorised!({ rim.areas(&self.mesh.edges.position, &self.mesh.size, &mut self.area) });
        Some(())
    }

    /// Takes on all that `other` has, beyond what follows from the unknowns.
    pub fn follow(&mut self, other: &Self) {
        (self.model.flow, self.held_at, self.log_datum) =
            (other.model.flow, other.held_at, other.log_datum);
        self.mesh.follow(&other.mesh);
        match (&mut self.walls, &other.walls) {
            (Some(own), Some(others)) => own.memory = others.memory.clone(),
            (own, others) => *own = others.clone(),
        }
    }

    /// About how much the mesh moves in this step, in logarithms, if it ends at `unknowns`.
    pub fn movement(&self, clock: &Clock, unknowns: &[f64]) -> f64 {
        match self.held_at {
            Some(_) => clock.weight.recip(),
            None => (unknowns[self.cells()] + clock.travel[self.mesh.front] / clock.weight).abs(),
        }
    }

    /// Brings every other field up to date, once the mesh is placed.
    pub fn evaluate(&mut self, unknowns: &[f64], clock: &Clock, kernel: &Kernel) {
        self.rate_weight = clock.weight / clock.time;
        self.open(unknowns);
        self.load(kernel);
        self.fill();
        if self.model.leak_off > 0.0 {
            self.leak(clock);
        }
        self.carry(clock);
        self.resist(clock);
        vectorised!({ self.balance(clock) });
    }

    fn open(&mut self, unknowns: &[f64]) {
        let cells = self.cells();
        vectorised!(|math| {
            for (width, &unknown) in self.width.iter_mut().zip(unknowns) {
                *width = math.exp(unknown);
            }
            self.width[0] = self.model.toughness * self.mesh.centres.tip_distance[0].sqrt();
            let edges = self.edge_width[1..].iter_mut().zip(&mut self.aperture[1..]);
            for ((edge, aperture), (near, far)) in
                edges.zip(self.width.iter().zip(&self.width[1..]))
            {
                (*edge, *aperture) = (0.5 * (near + far), (near * far).sqrt());
            }
        });
        let plain = 1..=self.plain_apertures();
        self.aperture[plain.clone()].copy_from_slice(&self.edge_width[plain]);
        self.edge_width[cells] = self.width[cells - 1];
    }

    /// Up to this edge the aperture is the plain mean of its neighbours. Beyond it, it is their geometric
    /// mean, so that a cell which closes stops draining. Where walls can touch their contact sees to that,
    /// and a geometric mean would hold up their reopening at each cell. With no lag or toughness the
    /// tip cell has no opening, but it may still leak.
    pub fn plain_apertures(&self) -> usize {
        if self.mesh.grading.may_close {
            self.cells() - 1
        } else {
            usize::from(self.mesh.front == 0)
        }
    }

    fn load(&mut self, kernel: &Kernel) {
        let mesh = &self.mesh;
        kernel.load(&mesh.squares, &self.width, &mut self.scratch, &mut self.net_pressure);
        if let Some(faces) = &mut self.faces {
            let steps = &mut self.scratch[..self.width.len()];
            steps.copy_from_slice(&self.width);
            add_scaled(&mut steps[1..], -1.0, &self.width);
            faces.apply(&mesh.centres, &mesh.edges, steps);
            add_scaled(&mut self.net_pressure, 1.0, &faces.load);
        }
        let Some(law) = self.model.softening else { return };
        if self.walls.is_some() {
            self.unload(law);
        } else {
            law.means(&self.edge_width, &mut self.traction[..mesh.mouth]);
        }
        vectorised!({ add_scaled(&mut self.net_pressure, 1.0, &self.traction) });
        self.inlet.correct(&self.mesh, &self.width, &mut self.net_pressure);
    }

    /// The volumes, and the logarithms that the clock differentiates.
    fn fill(&mut self) {
        let (wet, mut total) = (self.mesh.front..self.cells(), 0.0);
        let cells = self.width[wet.clone()].iter().zip(&self.area[wet.clone()]);
        for (volume, (width, area)) in self.volume[wet.start + 1..].iter_mut().zip(cells) {
            total += width * area;
            *volume = total;
        }
        vectorised!(|math| {
            for (logs, values) in
                [(&mut self.log_volume, &self.volume), (&mut self.log_travel, &self.mesh.travel)]
            {
                for (log, &value) in logs[wet.start..].iter_mut().zip(&values[wet.start..]) {
                    *log = math.ln(value + f64::MIN_POSITIVE);
                }
            }
        });
        if self.walls.is_some() {
            for edge in wet {
                self.log_travel[edge] = match self.mesh.near_front(edge) {
                    Some(behind) => self.log_wetted - behind,
                    None => self.log_travel[edge] - self.log_datum,
                };
            }
        }
    }

    #[inline(always)]
    fn balance(&mut self, clock: &Clock) {
        let (cells, front, model) = (self.cells(), self.mesh.front, &self.model);
        let raised = model
            .lag_floor
            .map_or(0.0, |floor| floor.pressure(self.mesh.wetted_length(), self.depth));
        let in_lag = raised - model.confinement;
        let dry = self.residual[..=front].iter_mut().zip(&self.net_pressure).zip(&self.drop);
        for ((residual, pressure), drop) in dry {
            *residual = pressure - in_lag - drop;
        }
        let rises = self.net_pressure[front..].iter().zip(&self.net_pressure[front + 1..]);
        let drops = &self.drop[front + 1..];
        for ((residual, (near, far)), drop) in
            self.residual[front + 1..].iter_mut().zip(rises).zip(drops)
        {
            *residual = far - near - drop;
        }
        if front == 0 {
            // With no lag there is no front equation, and `z` stays where it is.
            self.residual[0] = 0.0;
        }
        let [in_hole, _] = self.inlet.moments(0..cells, &self.width, &self.area);
        let stored = model.pump.compliance * self.inlet.in_well(&self.net_pressure) + in_hole;
        self.accounted = (self.volume[cells] + self.lost + stored) / model.pump.pumped(clock.time);
        // The logarithm goes on as its tangent, since a trial pressure can be negative.
        let held = self.accounted_divisor();
        self.residual[cells] = held.ln() + (self.accounted - held) / held;
    }

    /// One over the derivative of the volume balance in [`Self::accounted`].
    pub fn accounted_divisor(&self) -> f64 {
        self.accounted.max(if self.model.pump.compliance > 0.0 { 0.5 } else { 0.0 })
    }

    /// The inverse size of each equation's terms. Scaled by it, the Jacobian changes slowly in time.
    pub fn row_scales(&self, out: &mut [f64]) {
        vectorised!({
            let terms = self.edge_width[1..].iter().zip(&self.mesh.size).zip(&self.drop);
            for (out, ((width, size), drop)) in out.iter_mut().zip(terms) {
                *out = size / (width + 3.0 * size * drop.abs());
            }
        });
        out[self.cells()] = 1.0;
    }
}
