//! First guesses, near enough to a start for Newton's method.

use super::clock::Exponents;
use super::system::System;
use crate::kernel::Kernel;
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
    pub unknowns: Vec<f64>,
}

impl Guess {
    /// The fracture that holds what has been pumped by `time`.
    pub fn at_source(model: Model, time: f64, cells: usize) -> Option<Self> {
        Crack::new(model, cells).settle(|crack, shares| crack.hold(time, shares))
    }

    /// The notch with a zone of length `zone` ahead of it, at whatever time that takes.
    pub fn at_notch(model: Model, zone: f64, cells: usize) -> Option<Self> {
        Crack::new(model, cells).settle(|crack, shares| crack.extend(zone, shares))
    }
}

/// A crack under `p_f ∝ ln(1 + y/λ)` and a uniform closing stress, which meets the tip condition.
struct Crack {
    system: System,
    kernel: Kernel,
    lu: Solver,
    time: f64,
    /// `p_f` at the inlet.
    pressure: f64,
}

impl Crack {
    fn new(model: Model, cells: usize) -> Self {
        let (system, kernel) = (System::new(model, cells), Kernel::default());
        Self { system, kernel, lu: Solver::new(cells), time: 0.0, pressure: 0.0 }
    }

    /// Finds the `b/λ` at which the viscous drop matches the pressure. `shape` makes the crack
    /// in which the fluid and the lag have the given shares.
    fn settle(mut self, shape: impl Fn(&mut Self, [f64; 2]) -> Option<()>) -> Option<Guess> {
        let mut mismatch = |log_ratio: f64| {
            let shares = [-log_ratio, log_ratio].map(|log| 1.0 / (1.0 + log.exp()));
            shape(&mut self, shares)
                .map_or(f64::NAN, |()| (self.pressure / self.viscous_drop()).ln())
        };
        // The mismatch falls as ln(b/λ) rises: walk to a change of sign.
        let mut near = (0.0, mismatch(0.0));
        let (stride, mut thickening) = (FULLEST.copysign(near.1), 1.0);
        loop {
            let far = (near.0 + stride, mismatch(near.0 + stride));
            if far.0 < -60.0 || far.1.is_nan() {
                return None;
            } else if far.1 * stride <= 0.0 {
                // The last call leaves the crack in its shape.
                let log_ratio = search::root(near, far, 0.1, &mut mismatch);
                mismatch(log_ratio);
                break;
            } else if far.0 >= FULLEST {
                thickening = far.1.exp();
                break;
            }
            near = far;
        }
        let Self { mut system, time, .. } = self;
        let mut unknowns: Vec<f64> = system.width.iter().map(|width| width.ln()).collect();
        unknowns[0] = system.mesh.lag().ln();
        unknowns.push(system.mesh.wetted_length().ln());
        (system.model.flow.thickening, system.mesh.grading.cohesive) =
            (thickening, system.model.softening.is_some());
        Some(Guess { time, system, unknowns })
    }

    fn hold(&mut self, time: f64, [fluid, lag]: [f64; 2]) -> Option<()> {
        // Without its cohesive terms, the mesh only stretches with ℓ.
        self.system.mesh.grading.cohesive = false;
        let [by_stress, by_toughness] = self.openings(fluid, lag)?;
        // At size ℓ the opening is ℓ · by_stress + √ℓ · by_toughness.
        let (wet, system) = (self.system.mesh.front..self.system.cells(), &mut self.system);
        let volume = |width: &[f64]| dot(&width[wet.clone()], &system.area[wet.clone()]);
        let lost = 1.5
            * system.model.leak_off
            * time.sqrt()
            * system.area[wet.clone()].iter().sum::<f64>();
        let (terms, dimension) = (
            [volume(&by_stress), volume(&by_toughness), lost],
            system.model.groups.geometry.dimension(),
        );
        let excess = |log: f64| {
            let depth = terms[0] * log.exp() + terms[1] * (0.5 * log).exp() + terms[2];
            (depth / system.model.pump.pumped(time)).ln() + f64::from(dimension) * log
        };
        let length =
            search::root((-150.0, excess(-150.0)), (150.0, excess(150.0)), 1e-3, excess).exp();
        for (i, width) in system.width.iter_mut().enumerate() {
            *width = length * by_stress[i] + length.sqrt() * by_toughness[i];
        }
        (self.time, self.pressure) = (time, system.width[0] / length * (fluid / lag).ln_1p());
        self.place(length * fluid, length * lag)
    }

    fn extend(&mut self, zone: f64, [fluid, lag]: [f64; 2]) -> Option<()> {
        [self.system.width, _] = self.openings(zone * fluid, zone * lag)?;
        let (system, model) = (&self.system, &self.system.model);
        self.pressure = system.width[0] * (fluid / lag).ln_1p();
        self.time =
            model.initial_compliance() * (self.pressure - model.confinement) / model.pump.rate;
        Some(())
    }

    fn place(&mut self, wetted: f64, lag: f64) -> Option<()> {
        let System { mesh, model, area, inlet, .. } = &mut self.system;
        mesh.place(wetted, lag)?;
        inlet.place(mesh);
        model.shape.rim().areas(&mesh.edges.position, &mesh.size, area);
        Some(())
    }

    /// The openings due to the closing stress and to the toughness. Entry 0, whose opening the
    /// tip condition fixes, holds the pressure's amplitude instead.
    fn openings(&mut self, wetted: f64, lag: f64) -> Option<[Vec<f64>; 2]> {
        self.place(wetted, lag)?;
        let (mesh, model, cells) = (&self.system.mesh, &self.system.model, self.system.cells());
        self.kernel.refresh(model.shape, &mesh.centres, &mesh.edges);
        // A point source is placed at unit size, and starts too small to feel the faces.
        let (edges, faces) =
            (&mesh.edges.position, model.faces.as_ref().filter(|_| model.inlet.has_notch()));
        let of_faces = faces.map(|faces| faces.step_loads(&mesh.centres.position, edges));
        let inlet = &self.system.inlet;
        let step_load = |edge: usize, load: &mut [f64]| {
            self.kernel.step_load(Math::BASELINE, &mesh.squares, edge, load);
            of_faces.iter().for_each(|steps| add_scaled(load, 1.0, &steps[edge]));
            inlet.add_step_load(Math::BASELINE, mesh, edge, load);
        };
        let [mut column, mut step] = [(); 2].map(|()| vec![0.0; cells]);
        step_load(cells, &mut step);
        for k in (0..cells).rev() {
            column.copy_from_slice(&step);
            step_load(k, &mut step);
            column.iter_mut().zip(&step).for_each(|(far, near)| *far = near - *far);
            self.lu.set_column(k, &column);
        }
        let tip_width = model.toughness * mesh.centres.tip_distance[0].sqrt();
        let by_toughness = column.iter().map(|entry| -entry * tip_width).collect();
        for (i, entry) in column.iter_mut().enumerate() {
            *entry =
                -(mesh.centres.beyond(i, &mesh.edges, mesh.front).clamp(0.0, wetted) / lag).ln_1p();
        }
        let in_well = column[cells - 1];
        add_scaled(&mut column, in_well, &inlet.reach);
        self.lu.set_column(0, &column);
        self.lu.factor();
        let of_hole = |i: usize| model.confinement * inlet.reach[i] + inlet.start_stress[i];
        let closing = (0..cells).map(|i| {
            -of_hole(i) - if i < mesh.mouth { model.closing_stress() } else { model.confinement }
        });
        let mut sides = [closing.collect(), by_toughness];
        sides.iter_mut().for_each(|side: &mut Vec<f64>| self.lu.solve(side));
        Some(sides)
    }

    /// Of fluid that moves at about the speed of its front, and feeds the leak-off ahead of it.
    fn viscous_drop(&self) -> f64 {
        let System { mesh, model, width, area, .. } = &self.system;
        let speed = 0.9 * Exponents::of(model).wetted_length * mesh.wetted_length() / self.time;
        let (rim, lag, law) = (model.shape.rim(), mesh.lag(), self.system.flow_law());
        let (mut drop, mut loss) = (0.0, 0.0);
        for i in mesh.front..mesh.mouth {
            let own =
                model.leak_off * area[i] * (speed / (mesh.centres.tip_distance[i] - lag)).sqrt();
            let flux = speed * width[i]
                + (loss + 0.5 * own)
                    / rim.at(mesh.centres.position[i].max(0.3 * mesh.wetted_length()));
            drop += mesh.size[i]
                * flux
                * law.thinning(Math::BASELINE, flux, 0.0).0
                * law.resistance(Math::BASELINE, width[i]).0;
            loss += own;
        }
        drop
    }
}

/// A blend of the rough shapes that viscosity, toughness and leak-off give a fracture with no lag.
pub fn without_lag(system: &mut System, time: f64) -> Option<Vec<f64>> {
    let Model { groups, ref pump, leak_off, toughness, flow, .. } = system.model;
    let dimension = groups.geometry.dimension();
    let limits = [
        0.65 * groups.scales(Scaling::Viscosity, time).length,
        0.9 * (pump.pumped(time) / toughness).powf(1.0 / (f64::from(dimension) + 0.5)),
        (pump.rate * time.sqrt() / (4.0 * leak_off)).powf(1.0 / f64::from(dimension)),
    ];
    let length = limits.iter().map(|limit| limit.powi(-5)).sum::<f64>().powf(-0.2);
    let flux = pump.rate / length.powi(dimension - 1);
    let viscous = (3.5 * flux.powf(flow.index) * length * length).powf(0.5 / (flow.index + 1.0));
    system.mesh.place(length, 0.0)?;
    let log_width = |d: &f64| {
        let ellipse = d / length * (2.0 - d / length);
        let by_toughness = toughness * (0.5 * length * ellipse).sqrt();
        (by_toughness.powi(3) + viscous.powi(3) * ellipse.powf(6.0 / (flow.index + 2.0))).ln() / 3.0
    };
    Some(system.mesh.centres.tip_distance.iter().map(log_width).chain([length.ln()]).collect())
}
