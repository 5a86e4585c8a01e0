//! One implicit step to a crack one cell longer, for given sets of wet and dry cells.
//!
//! The unknowns are `Δt` and the openings. The equations are the propagation condition, then for
//! each cell its mass balance if it is wet and `p_f = 0` if not. The paper nests three loops for
//! these; one Newton iteration reaches the same solution with far fewer factorisations.

use super::crack::{Crack, Grid};
use crate::numerics::dense::Solver;
use crate::numerics::elementary::Math;
use crate::numerics::simd::vectorised;

/// The relative change below which a step is solved: small enough for the fluid volume to stay
/// within 1e-8 over thousands of steps.
const TOLERANCE: f64 = 1e-10;

/// A factored Jacobian, and the row scales it was made with.
type Factors = (Solver, Vec<f64>);

pub struct Step<'a> {
    grid: &'a mut Grid,
    start_time: f64,
    /// `θ w` before the step.
    old_content: Vec<f64>,
    wet: Vec<bool>,
    /// With a tracked front, `φ` of the cell after the channel. Without, dry cells take what
    /// flows to them.
    filling: Option<f64>,
    unknowns: Vec<f64>,
    factors: Option<Factors>,
    /// The previous sets and their factors: a front near an edge goes back and forth across it.
    shelved: Option<(Vec<bool>, Option<Factors>)>,
    load: Vec<f64>,
    pressure: Vec<f64>,
    flux: Vec<f64>,
    /// At each edge that conducts, `w³/(f h)` and the derivative of its logarithm in `w`.
    conductance: Vec<(f64, f64)>,
}

impl<'a> Step<'a> {
    pub fn new(grid: &'a mut Grid, old: &Crack) -> Self {
        let cells = old.cells() + 1;
        Self {
            grid,
            start_time: old.time,
            old_content: old.content.iter().copied().chain([0.0]).collect(),
            wet: Vec::new(),
            filling: None,
            unknowns: old.guess_next(),
            factors: None,
            shelved: None,
            load: vec![0.0; cells + 1],
            pressure: vec![0.0; cells],
            flux: vec![0.0; cells + 1],
            conductance: vec![(0.0, 0.0); cells + 1],
        }
    }

    /// Solves with these sets, starting from the last solution and, if the sets are the same,
    /// with the last factors.
    pub fn solve(&mut self, wet: &[bool], filling: Option<f64>) -> Option<Crack> {
        if wet != self.wet {
            let kept = self
                .shelved
                .take()
                .filter(|(sets, _)| sets == wet)
                .and_then(|(_, factors)| factors);
            self.shelved = Some((
                std::mem::replace(&mut self.wet, wet.to_vec()),
                std::mem::replace(&mut self.factors, kept),
            ));
        }
        self.filling = filling;
        let start = self.unknowns.clone();
        let solved = self.iterate();
        if solved.is_none() {
            (self.unknowns, self.factors) = (start, None);
        }
        solved.map(|()| self.crack())
    }

    fn iterate(&mut self) -> Option<()> {
        let (mut previous, longest_step) =
            (f64::INFINITY, 1e3 * (self.start_time + self.unknowns[0]));
        for _ in 0..100 {
            self.grid.work.iterations += 1;
            let mut change = self.residual();
            if previous < TOLERANCE {
                return Some(());
            }
            let (mut factors, scales) = self.factors.take().unwrap_or_else(|| self.factor());
            change.iter_mut().zip(&scales).for_each(|(change, scale)| *change *= -scale);
            factors.solve(&mut change);

            // Δt and the openings of wet cells must stay positive.
            let positive =
                (0..change.len()).filter(|&k| k == 0 || self.wet[k - 1] && self.unknowns[k] > 0.0);
            let reach = positive
                .map(|k| change[k] / self.unknowns[k])
                .map(|ratio| (ratio / 3.0).max(-ratio / 0.7))
                .fold(1.0, f64::max);
            crate::numerics::simd::add_scaled(&mut self.unknowns, 1.0 / reach, &change);
            let size = (crate::numerics::simd::max_norm(&change[1..]) / self.unknowns[1])
                .max((change[0] / (self.start_time + self.unknowns[0])).abs());
            if !(self.unknowns[0] < longest_step && self.unknowns[1].is_finite()) {
                return None;
            }
            if size < 0.4 * previous && reach == 1.0 {
                self.factors = Some((factors, scales));
            }
            previous = size;
        }
        None
    }

    /// Also brings the pressures, conductances and fluxes up to date.
    fn residual(&mut self) -> Vec<f64> {
        let (grid, step, width) = (&*self.grid, self.unknowns[0], &self.unknowns[1..]);
        let (model, cells) = (&grid.model, width.len());
        grid.kernel.load(width, &mut self.load);
        let mut residual = vec![0.0; cells + 1];
        residual[0] = match model.softening {
            // The tension at the centre of the next cell reaches the strength.
            Some(_) => -self.load[cells] - model.closing_stress(),
            None => (width[cells - 1] - grid.critical_tip_width()) / grid.cell_size,
        };
        for i in 0..cells {
            let pressure = self.load[i]
                + model.confinement
                + model.softening.map_or(0.0, |law| law.traction(width[i]));
            (self.pressure[i], residual[i + 1]) =
                if self.wet[i] { (pressure, 0.0) } else { (0.0, pressure) };
        }
        self.flux[0] = 0.5 * model.pump.rate;
        for edge in 1..cells {
            let (behind, ahead) = (self.wet[edge - 1], self.wet[edge]);
            let conducts = if self.filling.is_some() { ahead } else { behind || ahead };
            let edge_width = 0.5 * (width[edge - 1].max(0.0) + width[edge].max(0.0));
            self.conductance[edge] = if conducts && edge_width > 0.0 {
                let (resistance, slope) = model.flow.resistance(Math::BASELINE, edge_width);
                (1.0 / (resistance * grid.cell_size), -slope / resistance)
            } else {
                (0.0, 0.0)
            };
            self.flux[edge] =
                self.conductance[edge].0 * (self.pressure[edge - 1] - self.pressure[edge]);
        }
        for i in (0..cells).filter(|&i| self.wet[i]) {
            residual[i + 1] = width[i] - self.old_content[i]
                + step / grid.cell_size * (self.flux[i + 1] - self.flux[i]);
        }
        if let Some((front, filling)) = self.front() {
            // The paper's F_m: the channel's last cell supplies the partly filled one.
            residual[front] += filling * width[front] - self.old_content[front];
        }
        residual
    }

    /// The partly filled cell and its `φ`, if the front is tracked.
    fn front(&self) -> Option<(usize, f64)> {
        self.filling.map(|filling| (self.last_wet() + 1, filling))
    }

    fn last_wet(&self) -> usize {
        self.wet.iter().rposition(|&wet| wet).unwrap_or(0)
    }

    fn factor(&mut self) -> Factors {
        self.grid.work.factorisations += 1;
        let (grid, width) = (&*self.grid, &self.unknowns[1..]);
        let (cells, size, channel) = (width.len(), grid.cell_size, self.last_wet() + 1);
        let pace = self.unknowns[0] / size;
        let transfer: Vec<f64> = self.conductance.iter().map(|edge| pace * edge.0).collect();
        let cell_scales = (0..cells).map(|i| {
            if self.wet[i] { size / (size + transfer[i] + transfer[i + 1]) } else { size }
        });
        let scales: Vec<f64> = [size].into_iter().chain(cell_scales).collect();
        let mut factors = Solver::new(cells + 1);
        let mut set_column = |index: usize, column: &mut [f64]| {
            column.iter_mut().zip(&scales).for_each(|(entry, scale)| *entry *= scale);
            factors.set_column(index, column);
        };

        let mut column = vec![0.0; cells + 1];
        // The slightest error in the openings makes the flux law's fluxes wild, so the Jacobian
        // takes its fluxes from the mass balance. At the solution the two are the same.
        let mut flux = self.flux.clone();
        for i in (0..channel).rev().filter(|&i| self.wet[i]) {
            if i + 1 == cells || !self.wet[i + 1] {
                let supplied = |(front, filling): (usize, f64)| {
                    (filling * width[front] - self.old_content[front]) / pace
                };
                flux[i + 1] = self
                    .front()
                    .map_or(flux[i + 1].clamp(0.0, 0.5 * grid.model.pump.rate), supplied);
            }
            let gain = width[i] - self.old_content[i];
            flux[i] = flux[i + 1] + gain / pace;
            column[i + 1] = -gain / self.unknowns[0];
        }
        if let Some((front, _)) = self.front() {
            column[front] -= flux[front] / size;
            flux[front] = 0.0;
        }
        set_column(0, &mut column);
        let wetness: Vec<f64> = self.wet.iter().map(|&wet| f64::from(wet)).collect();
        // ∂p_f/∂w_k in the wet cells, with a zero at either end.
        let mut padded = vec![0.0; cells + 2];
        let front = self.front();
        vectorised!({
            for k in 0..cells {
                let (tip_row, rows) = column.split_at_mut(1);
                tip_row[0] = match grid.model.softening {
                    Some(_) => -grid.kernel.entry(cells, k),
                    None => f64::from(k + 1 == cells) / size,
                };
                rows.iter_mut()
                    .zip(grid.kernel.column(k, cells))
                    .for_each(|(row, entry)| *row = entry);
                rows[k] += grid.model.softening.map_or(0.0, |law| law.slope(width[k]));
                for ((padded, row), wetness) in padded[1..].iter_mut().zip(&*rows).zip(&wetness) {
                    *padded = row * wetness;
                }
                for (((row, p), transfer), wetness) in
                    rows.iter_mut().zip(padded.windows(3)).zip(transfer.windows(2)).zip(&wetness)
                {
                    let outflow = transfer[0] * (p[1] - p[0]) + transfer[1] * (p[1] - p[2]);
                    *row = wetness * outflow + (1.0 - wetness) * *row;
                }
                rows[k] += wetness[k];
                for edge in [k, k + 1]
                    .into_iter()
                    .filter(|edge| (1..cells).contains(edge) && width[k] > 0.0)
                {
                    let by_width = 0.5 * pace * flux[edge] * self.conductance[edge].1;
                    rows[edge - 1] += wetness[edge - 1] * by_width;
                    rows[edge] -= wetness[edge] * by_width;
                }
                if let Some((_, filling)) = front.filter(|front| front.0 == k) {
                    rows[k - 1] += filling;
                }
                set_column(k + 1, &mut column);
            }
        });
        factors.factor();
        (factors, scales)
    }

    fn crack(&self) -> Crack {
        let (step, width) = (self.unknowns[0], &self.unknowns[1..]);
        let pace = step / self.grid.cell_size;
        let mut flux = self.flux.clone();
        if let Some((front, filling)) = self.front() {
            flux[front] = (filling * width[front] - self.old_content[front]) / pace;
        }
        let content = |i: usize| {
            if self.wet[i] {
                width[i]
            } else {
                self.old_content[i] + pace * (flux[i] - flux[i + 1])
            }
        };
        Crack {
            time: self.start_time + step,
            step,
            width: width.to_vec(),
            content: (0..width.len()).map(content).collect(),
            wet: self.wet.clone(),
            pressure: self.pressure.clone(),
            flux,
        }
    }
}
