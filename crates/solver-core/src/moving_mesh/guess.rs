//! First guesses, near enough to a start for Newton's method.

use super::clock::Exponents;
use super::system::System;
use super::unknowns::{Unknown, Unknowns};
use crate::kernel::Operator;
use crate::model::Model;
use crate::numerics::dense::Solver;
use crate::numerics::elementary::Math;
use crate::numerics::search;
use crate::numerics::simd::{add_scaled, dot};
use scalings::Scaling;

/// A guess has no larger `ln(b/λ)` than this. Beyond, it is for a thicker fluid.
const FULLEST: f64 = 3.0;

pub struct Guess {
    pub time: f64,
    pub system: System,
    pub unknowns: Unknowns,
}

impl Guess {
    /// The fracture that holds what has been pumped by `time`.
    pub fn at_source(model: Model, time: f64, cells: usize) -> Option<Self> {
        // It is placed at unit size, and starts too small to feel any faces.
        let crack = Crack::new(Model { faces: None, ..model.clone() }, cells);
        crack.settle(model, |crack, shares| crack.hold(time, shares))
    }

    /// The notch with a zone of length `zone` ahead of it, at whatever time that takes.
    pub fn at_notch(model: Model, zone: f64, cells: usize) -> Option<Self> {
        Crack::new(model.clone(), cells).settle(model, |crack, shares| crack.extend(zone, shares))
    }
}

/// The parts of a crack's growth that are wet and dry. They sum to 1.
#[derive(Clone, Copy)]
struct Shares {
    fluid: f64,
    lag: f64,
}

/// The two parts of a crack's opening in each cell. The tip condition fixes the opening of cell 0, so
/// its entry holds the amplitude of the pressure instead.
struct Openings {
    by_stress: Vec<f64>,
    by_toughness: Vec<f64>,
}

/// A crack under `p_f ∝ ln(1 + y/λ)` and a uniform closing stress, which meets the tip condition.
struct Crack {
    system: System,
    operator: Box<dyn Operator>,
    solver: Solver,
    time: f64,
    width: Vec<f64>,
    /// `p_f` at the inlet.
    pressure: f64,
}

impl Crack {
    fn new(model: Model, cells: usize) -> Self {
        Self {
            operator: model.shape.operator(),
            system: System::new(model, cells),
            solver: Solver::new(cells),
            time: 0.0,
            width: vec![0.0; cells],
            pressure: 0.0,
        }
    }

    /// Finds the `b/λ` at which the viscous drop matches the pressure, and makes that crack a guess for
    /// `model`. `shape` makes the crack that has the given shares.
    fn settle(
        mut self,
        mut model: Model,
        shape: impl Fn(&mut Self, Shares) -> Option<()>,
    ) -> Option<Guess> {
        let mismatch = |log_ratio: f64| {
            let fluid = 1.0 / (1.0 + (-log_ratio).exp());
            let lag = 1.0 / (1.0 + log_ratio.exp());
            match shape(&mut self, Shares { fluid, lag }) {
                Some(()) => (self.pressure / self.viscous_drop()).ln(),
                None => f64::NAN,
            }
        };
        model.flow.thickening = match_drop(mismatch)?;

        let mesh = self.system.mesh;
        let mut unknowns = Unknowns::zeros(mesh.cells());
        unknowns[Unknown::Lag] = mesh.lag().ln();
        for cell in 1..mesh.cells() {
            unknowns[Unknown::Width(cell)] = self.width[cell].ln();
        }
        unknowns[Unknown::Tip] = mesh.wetted_length().ln();

        // The crack's mesh is kept, since each placement starts from the last.
        let mut system = System::new(model, mesh.cells());
        let grading = system.mesh.grading;
        system.mesh = mesh;
        system.mesh.grading = grading;
        Some(Guess { time: self.time, system, unknowns })
    }

    /// Makes the crack that holds what a point source has pumped by `time`.
    fn hold(&mut self, time: f64, shares: Shares) -> Option<()> {
        // Without its cohesive terms, the mesh only stretches with ℓ.
        self.system.mesh.grading.is_cohesive = false;
        let Openings { by_stress, by_toughness } = self.openings(shares.fluid, shares.lag)?;

        // At size ℓ the opening is ℓ · by_stress + √ℓ · by_toughness.
        let System { model, mesh, .. } = &self.system;
        let wet_area = &mesh.area[mesh.front..];
        let of_stress = dot(&by_stress[mesh.front..], wet_area);
        let of_toughness = dot(&by_toughness[mesh.front..], wet_area);
        let lost = 1.5 * model.leak_off * time.sqrt() * wet_area.iter().sum::<f64>();
        let dimension = f64::from(model.groups.geometry.dimension());
        let excess = |log_length: f64| {
            let depth =
                of_stress * log_length.exp() + of_toughness * (0.5 * log_length).exp() + lost;
            (depth / model.pump.pumped(time)).ln() + dimension * log_length
        };
        let length =
            search::root((-150.0, excess(-150.0)), (150.0, excess(150.0)), 1e-3, excess).exp();

        for (cell, width) in self.width.iter_mut().enumerate() {
            *width = length * by_stress[cell] + length.sqrt() * by_toughness[cell];
        }
        self.time = time;
        self.pressure = self.width[0] / length * (shares.fluid / shares.lag).ln_1p();
        self.system.place_at(length * shares.fluid, length * shares.lag)
    }

    /// Makes the notch that has grown by `zone`.
    fn extend(&mut self, zone: f64, shares: Shares) -> Option<()> {
        self.width = self.openings(zone * shares.fluid, zone * shares.lag)?.by_stress;
        self.pressure = self.width[0] * (shares.fluid / shares.lag).ln_1p();
        let model = &self.system.model;
        self.time = model.filling().time_at(self.pressure - model.confinement);
        Some(())
    }

    fn openings(&mut self, wetted: f64, lag: f64) -> Option<Openings> {
        self.system.place_at(wetted, lag)?;
        let System { model, mesh, .. } = &self.system;
        let cells = mesh.cells();
        self.operator.follow(mesh.grid(), 0.0);

        // A cell's column is the step at its near edge less that at its far one. The last to be made is cell 0's.
        let mut column = vec![0.0; cells];
        let mut step = vec![0.0; cells];
        for cell in (0..cells).rev() {
            column.copy_from_slice(&step);
            self.system.step_load(&*self.operator, cell, &mut step);
            for (far, near) in column.iter_mut().zip(&step) {
                *far = near - *far;
            }
            self.solver.set_column(cell, &column);
        }
        let tip_width = model.toughness * mesh.centres.tip_distance[0].sqrt();
        let mut by_toughness: Vec<f64> = column.iter().map(|entry| -entry * tip_width).collect();

        // The pressure's amplitude takes the place of that cell's opening.
        let far_stress = self.system.far_stress();
        for (cell, entry) in column.iter_mut().enumerate() {
            let behind_front =
                mesh.centres.beyond(cell, &mesh.edges, mesh.front).clamp(0.0, wetted);
            *entry = -(behind_front / lag).ln_1p();
        }
        let at_inlet = column[cells - 1];
        add_scaled(&mut column, at_inlet, &far_stress.tension);
        self.solver.set_column(0, &column);
        self.solver.factor();

        let closing = |cell: usize| {
            let uniform =
                if cell < mesh.mouth { model.closing_stress() } else { model.confinement };
            model.confinement * far_stress.tension[cell] + far_stress.excess[cell] + uniform
        };
        let mut by_stress: Vec<f64> = (0..cells).map(|cell| -closing(cell)).collect();
        self.solver.solve(&mut by_stress);
        self.solver.solve(&mut by_toughness);
        Some(Openings { by_stress, by_toughness })
    }

    /// The drop in fluid that moves at about the speed of its front, and feeds the leak-off ahead of it.
    fn viscous_drop(&self) -> f64 {
        let System { mesh, model, .. } = &self.system;
        let speed =
            0.9 * Exponents::of(model, self.time).wetted_length * mesh.wetted_length() / self.time;
        let law = self.system.flow_law();
        let mut drop = 0.0;
        let mut loss_ahead = 0.0;
        for cell in mesh.front..mesh.mouth {
            let behind_front = mesh.centres.tip_distance[cell] - mesh.lag();
            let loss = model.leak_off * mesh.area[cell] * (speed / behind_front).sqrt();
            let position = mesh.centres.position[cell].max(0.3 * mesh.wetted_length());
            let rim = model.shape.rim().at(position);
            let flux = speed * self.width[cell] + (loss_ahead + 0.5 * loss) / rim;
            let thinning = law.thinning(Math::BASELINE, flux, 0.0).0;
            let resistance = law.resistance(Math::BASELINE, self.width[cell]).0;
            drop += mesh.size[cell] * flux * thinning * resistance;
            loss_ahead += loss;
        }
        drop
    }
}

/// Finds the `ln(b/λ)` at which the `mismatch` is zero, and calls that last with it. If it would be beyond
/// [`FULLEST`] it stops there. Returns the factor by which the fluid must then be thickened.
fn match_drop(mut mismatch: impl FnMut(f64) -> f64) -> Option<f64> {
    // The mismatch falls as ln(b/λ) rises, so this walks to a change of sign.
    let mut near = 0.0;
    let mut at_near = mismatch(near);
    let stride = FULLEST.copysign(at_near);
    loop {
        let far = near + stride;
        let at_far = mismatch(far);
        if far < -60.0 || at_far.is_nan() {
            return None;
        }
        if at_far * stride <= 0.0 {
            let log_ratio = search::root((near, at_near), (far, at_far), 0.1, &mut mismatch);
            mismatch(log_ratio);
            return Some(1.0);
        }
        if far >= FULLEST {
            return Some(at_far.exp());
        }
        near = far;
        at_near = at_far;
    }
}

/// A blend of the rough shapes that viscosity, toughness and leak-off give a fracture with no lag.
pub fn without_lag(system: &mut System, time: f64) -> Option<Unknowns> {
    let Model { ref pump, leak_off, toughness, flow, .. } = system.model;
    let groups = system.model.groups_until(time);
    let dimension = groups.geometry.dimension();
    let limits = [
        0.65 * groups.scales(Scaling::Viscosity, time).length,
        0.9 * (pump.pumped(time) / toughness).powf(1.0 / (f64::from(dimension) + 0.5)),
        (groups.rate() * time.sqrt() / (4.0 * leak_off)).powf(1.0 / f64::from(dimension)),
    ];
    let length = limits.iter().map(|limit| limit.powi(-5)).sum::<f64>().powf(-0.2);
    let flux = groups.rate() / length.powi(dimension - 1);
    let viscous = (3.5 * flux.powf(flow.index) * length * length).powf(0.5 / (flow.index + 1.0));
    system.place_at(length, 0.0)?;

    let mut unknowns = Unknowns::zeros(system.cells());
    for cell in 1..system.cells() {
        let share = system.mesh.centres.tip_distance[cell] / length;
        let ellipse = share * (2.0 - share);
        let by_toughness = toughness * (0.5 * length * ellipse).sqrt();
        let cube = by_toughness.powi(3) + viscous.powi(3) * ellipse.powf(6.0 / (flow.index + 2.0));
        unknowns[Unknown::Width(cell)] = cube.ln() / 3.0;
    }
    unknowns[Unknown::Tip] = length.ln();
    Some(unknowns)
}
