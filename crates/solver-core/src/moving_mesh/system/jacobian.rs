//! The Jacobian of [`System`]: analytic in the openings, and by differences in the two unknowns that move the
//! whole mesh.

use super::System;
use crate::kernel::Operator;
use crate::model::traction::MeanTraction;
use crate::moving_mesh::clock::Clock;
use crate::moving_mesh::unknowns::{Unknown, Unknowns};
use crate::numerics::simd::vectorised;

/// A system, and what it was evaluated with.
#[derive(Clone, Copy)]
pub struct Linearisation<'a> {
    pub system: &'a System,
    pub unknowns: &'a Unknowns,
    pub clock: &'a Clock,
    pub operator: &'a dyn Operator,
}

/// Scratch space for assembly.
pub struct Assembler {
    /// The system that is evaluated at the shifted unknowns.
    probe: System,
    shifted: Unknowns,
    column: Vec<f64>,
    /// `step_loads[j % 3]` is the load of a step at edge `j`, after a zero for the cell before the first.
    step_loads: [Vec<f64>; 3],
    /// 1 in the rows that are a difference of two pressures, and 0 in the others.
    past_front: Vec<f64>,
    /// The derivative of each drop in the volume of the column's cell.
    drop_by_volume: Vec<f64>,
    /// Its derivative in that cell's leak-off.
    drop_by_loss: Vec<f64>,
}

impl Assembler {
    pub fn new(system: &System) -> Self {
        let cells = system.cells();
        Self {
            probe: System::new(system.model.clone(), cells),
            shifted: Unknowns::zeros(cells),
            column: vec![0.0; cells + 1],
            step_loads: std::array::from_fn(|_| vec![0.0; cells + 1]),
            past_front: (0..cells).map(|row| f64::from(row > system.mesh.front)).collect(),
            drop_by_volume: vec![0.0; cells],
            drop_by_loss: vec![0.0; cells],
        }
    }

    /// Hands each column to `store` with its index, and its rows multiplied by `scales`.
    pub fn assemble(
        &mut self,
        at: Linearisation,
        scales: &[f64],
        mut store: impl FnMut(usize, &[f64]),
    ) -> Option<()> {
        let system = at.system;
        self.opening_columns(at, scales, &mut store);

        if system.mesh.has_lag() {
            self.difference(at, scales, Unknown::Lag, 1e-6)?;
        } else {
            self.set_single_entry(0, 1.0);
        }
        store(at.unknowns.place_of(Unknown::Lag), &self.column);

        if system.is_still() {
            self.set_single_entry(1, 1.0);
        } else if system.is_held() {
            // The slack acts on the tip cell alone.
            self.set_single_entry(0, scales[0] * system.model.closing_stress());
        } else {
            self.difference(at, scales, Unknown::Tip, at.shift_of_length())?;
        }
        store(at.unknowns.place_of(Unknown::Tip), &self.column);
        Some(())
    }

    fn set_single_entry(&mut self, row: usize, entry: f64) {
        self.column.fill(0.0);
        self.column[row] = entry;
    }

    /// Sets the column of an `unknown` from the residuals when it has a small `shift`.
    fn difference(
        &mut self,
        at: Linearisation,
        scales: &[f64],
        unknown: Unknown,
        shift: f64,
    ) -> Option<()> {
        self.shifted.copy(at.unknowns);
        self.shifted[unknown] += shift;
        self.probe.follow(at.system);
        self.probe.place(&self.shifted)?;
        self.probe.evaluate(&self.shifted, at.clock, at.operator);
        let pairs = self.probe.residual.iter().zip(&at.system.residual);
        for ((entry, (shifted, base)), scale) in self.column.iter_mut().zip(pairs).zip(scales) {
            *entry = scale * (shifted - base) * (1.0 / shift);
        }
        Some(())
    }

    /// Each column is a dense part, from elasticity and the volume, plus a few entries near the
    /// diagonal, from the tractions and apertures that see the opening.
    fn opening_columns(
        &mut self,
        at: Linearisation,
        scales: &[f64],
        store: &mut impl FnMut(usize, &[f64]),
    ) {
        let system = at.system;
        let cells = system.cells();
        let front = system.mesh.front;
        let balance = at.balance_slopes();
        for edge in front + 1..cells {
            self.set_drop_slopes(at, edge, edge > 1);
        }
        vectorised!({
            self.set_step_load(at, 1);
            self.set_step_load(at, 2);
            let mut tractions = [MeanTraction::default(), at.traction(0), at.traction(1)];
            for cell in 1..cells {
                // This is one edge ahead, so that its stores have landed when they are read askew.
                self.set_step_load(at, cell + 2);
                self.set_dense_part(at, scales, balance, cell);
                tractions = [tractions[1], tractions[2], at.traction(cell + 1)];
                self.add_near_diagonal(at, scales, balance, cell, tractions);
                self.column[..system.idle_rows()].fill(0.0);
                store(at.unknowns.place_of(Unknown::Width(cell)), &self.column);
                if (front..cells - 1).contains(&cell) {
                    self.set_drop_slopes(at, cell + 1, false);
                }
            }
        });
    }

    #[inline(always)]
    fn set_step_load(
        &mut self,
        Linearisation { system, operator, .. }: Linearisation,
        edge: usize,
    ) {
        let load = &mut self.step_loads[edge % 3][1..];
        system.step_load(operator, edge.min(system.cells()), load);
        system.well.relieve(&system.rock.far_stress, load);
    }

    /// The edge `feeds` the cells on its tip side, and shares in any defect of the whole.
    #[inline(always)]
    fn set_drop_slopes(&mut self, at: Linearisation, edge: usize, feeds: bool) {
        let system = at.system;
        let mut by_volume = if feeds { at.flux_by_volume(edge) } else { 0.0 };
        let mut by_loss = if feeds { 1.0 } else { 0.0 };
        if system.spreads_defect(at.clock.time) {
            let share = system.mesh.inwardness(edge);
            by_volume -= share * at.flux_by_volume(system.cells());
            by_loss -= share;
        }
        self.drop_by_volume[edge] = system.flow.drop_by_flux[edge] * by_volume;
        self.drop_by_loss[edge] = system.flow.drop_by_flux[edge] * by_loss;
    }

    #[inline(always)]
    fn set_dense_part(
        &mut self,
        Linearisation { system, clock, .. }: Linearisation,
        scales: &[f64],
        balance: BalanceSlopes,
        cell: usize,
    ) {
        let cells = system.cells();
        let width = system.opening.width[cell];
        let wet_area = if cell < system.mesh.front { 0.0 } else { system.mesh.area[cell] };
        let leaked = system.walls.as_ref().map_or(0.0, |walls| walls.loss_by_width[cell]);
        let near = &self.step_loads[cell % 3][..=cells];
        let far = &self.step_loads[(cell + 1) % 3][..=cells];
        let past_front = &self.past_front[..cells];
        let by_volume = &self.drop_by_volume[..cells];
        let by_loss = &self.drop_by_loss[..cells];
        let column = &mut self.column[..=cells];
        let scales = &scales[..=cells];
        for row in 0..cells {
            let rise = near[row + 1] - far[row + 1] - past_front[row] * (near[row] - far[row]);
            column[row] =
                scales[row] * width * (rise - wet_area * by_volume[row] - leaked * by_loss[row]);
        }

        let pressure = system.well.at_inlet(&near[1..]) - system.well.at_inlet(&far[1..]);
        let inlet_growth = system.rock.far_stress.tension[cell] * system.mesh.area[cell];
        let stored = balance.storage * pressure + inlet_growth;
        let lost = if leaked == 0.0 { 0.0 } else { leaked * clock.time / clock.weight };
        let kept = balance.kept * wet_area;
        column[cells] = scales[cells] * width * (stored + kept + lost) * balance.per_volume;
    }

    /// `tractions` are those of the cell before this one, of this one, and of the next.
    #[inline(always)]
    fn add_near_diagonal(
        &mut self,
        Linearisation { system, .. }: Linearisation,
        scales: &[f64],
        balance: BalanceSlopes,
        cell: usize,
        [before, own, after]: [MeanTraction; 3],
    ) {
        let cells = system.cells();
        let front = system.mesh.front;
        let width = system.opening.width[cell];
        let mut add = |row: usize, slope: f64| self.column[row] += scales[row] * width * slope;

        let share_of_far_edge = if cell + 1 == cells { 1.0 } else { 0.5 };
        let mut by_width = [
            0.5 * before.by_second,
            0.5 * own.by_first + share_of_far_edge * own.by_second,
            0.5 * after.by_first,
        ];
        if let Some(walls) = &system.walls {
            if width < walls.peak[cell] {
                by_width = [0.0; 3];
            }
            by_width[1] += walls.stiffness[cell];
        }
        for (neighbour, &slope) in (cell - 1..cells).zip(&by_width) {
            add(neighbour, slope);
            add(
                cells,
                balance.storage * balance.per_volume * system.well.shares[neighbour] * slope,
            );
            if (front..cells - 1).contains(&neighbour) {
                add(neighbour + 1, -slope);
            }
        }

        let plain = system.plain_apertures();
        for edge in cell.max(front)..cells.min(cell + 2) {
            let aperture = system.opening.aperture[edge];
            let share = if edge <= plain { 0.5 } else { 0.5 * aperture / width };
            add(edge, -share * system.flow.drop_by_aperture[edge]);
        }
    }
}

/// The derivatives of the volume balance.
#[derive(Clone, Copy)]
struct BalanceSlopes {
    /// That of the balance in any volume.
    per_volume: f64,
    /// That of the stored volume in the inlet's pressure.
    storage: f64,
    /// That of the volume that is accounted for, in the fracture's own.
    kept: f64,
}

impl Linearisation<'_> {
    fn balance_slopes(self) -> BalanceSlopes {
        let pumped = self.system.model.pump.pumped(self.clock.time);
        let steadying =
            |gain: f64| self.system.leak.lost * gain * self.flux_by_volume(self.system.cells());
        BalanceSlopes {
            per_volume: 1.0 / (pumped * self.system.accounted_divisor()),
            kept: 1.0 + self.system.steadying_gain(self.clock).map_or(0.0, steadying),
            storage: self.system.storage_slope(),
        }
    }

    /// Leak-off and shear thinning are not linear in the front's speed, so the shift must be small beside the
    /// front's advance. The walls' memory is not linear over the lag, so it must be small beside that too.
    fn shift_of_length(self) -> f64 {
        let mesh = &self.system.mesh;
        let shift = (1e-3 * self.system.movement(self.clock, self.unknowns)).clamp(1e-8, 1e-6);
        if self.system.walls.is_none() {
            return shift;
        }
        shift.min((1e-3 * mesh.lag() / mesh.growth()).max(1e-13))
    }

    /// The derivative of the flux through an `edge` in the volume beyond it.
    #[inline(always)]
    fn flux_by_volume(self, edge: usize) -> f64 {
        if self.system.is_still() {
            return self.clock.weight / self.clock.time;
        }
        let log_volume = self.system.flow.tracked_volume[edge];
        (self.clock.weight * (log_volume + 1.0) + self.clock.past_volume[edge]) / self.clock.time
    }

    /// A `cell`'s mean traction, with its derivatives in the largest openings at its two edges.
    #[inline(always)]
    fn traction(self, cell: usize) -> MeanTraction {
        let system = self.system;
        let Some(law) = system.model.softening.filter(|_| cell < system.mesh.mouth) else {
            return MeanTraction::default();
        };
        let Some(walls) = &system.walls else {
            let edges = &system.opening.edge_width;
            return law.mean(edges[cell], edges[cell + 1]);
        };
        let mut mean = law.mean(walls.edge_peak[cell], walls.edge_peak[cell + 1]);
        mean.by_first *= walls.kept[cell];
        mean.by_second *= walls.kept[cell];
        mean
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::{Case, Geometry, Schedule, Softening};

    #[test]
    fn matches_central_differences() {
        let rough = Case::new(1.0, 1.0, 1.5);
        let radial = Case { geometry: Geometry::Radial, ..rough };
        for case in [
            Case::new(2.0, 0.1, 0.0),
            rough,
            Case { softening: Softening::Bilinear, ..rough },
            Case { softening: Softening::Exponential, ..rough },
            Case::lefm(1.0, 1.0),
            Case { lag: false, ..Case::lefm(1.0, 1.0) },
            Case { leak_off_ratio: 2.0, flow_index: 0.6, ..rough },
            Case { shut_in: Some(0.1), ..radial },
            radial,
            Case { sample_size_ratio: Some(3.0), sample_thickness_ratio: Some(2.0), ..radial },
            Case { softening: Softening::Trapezoidal, ..rough },
            Case {
                borehole_radius_ratio: Some(0.5),
                flaw_size_ratio: Some(0.6),
                max_stress_ratio: Some(2.0),
                compliance_ratio: 1.0,
                ..rough
            },
            Case {
                notch_ratio: Some(0.3),
                compliance_ratio: 5.0,
                entry_loss_ratio: 3.0,
                entry_loss_exponent: 0.7,
                ..rough
            },
            // This one is held, and its walls unload.
            Case { stop_at_arrest: Some(false), ..rough },
            Case { stop_at_arrest: Some(false), shut_in: Some(0.1), leak_off_ratio: 2.0, ..rough },
            Case {
                notch_ratio: Some(0.3),
                compliance_ratio: 5.0,
                leak_off_ratio: 1.0,
                flow_index: 0.7,
                ..radial
            },
        ] {
            for peak_width in [0.7, 3.0] {
                let model = Model::new(&case, 1e-3);
                compare(&case, &model, peak_width, false);
                if model.may_close() && case.stop_at_arrest.is_some() {
                    compare(&case, &model, peak_width, true);
                }
            }
        }
    }

    #[test]
    fn matches_them_where_the_loss_is_steadied() {
        let case = Case { leak_off_ratio: 2.0, ..Case::new(1.0, 1.0, 1.5) };
        let mut schedule = Schedule::new(vec![1.0]);
        schedule.ramp_from = Some((0.0, 0.0));
        schedule.rate_changes = vec![(1.0, 1.0)];
        let model = Model::scheduled(&case, 1e-3, &schedule);
        assert!(model.loses_first_fluid());
        compare(&case, &model, 0.7, false);
    }

    fn compare(case: &Case, model: &Model, peak_width: f64, rests: bool) {
        let cells = 24;
        let mut system = System::new(model.clone(), cells);
        let mut unknowns = Unknowns::zeros(cells);
        unknowns[Unknown::Lag] = 0.1f64.ln();
        system.place(&unknowns).unwrap();
        let mut operator = system.model.shape.operator();
        operator.follow(system.mesh.grid(), 0.0);
        for cell in 1..cells {
            let distance = system.mesh.centres.tip_distance[cell];
            unknowns[Unknown::Width(cell)] = peak_width.ln() + 0.8 * distance.ln();
        }
        if case.stop_at_arrest.is_some() {
            system.remember(&unknowns).unwrap();
            system.hold();
            if rests {
                (system, unknowns) = system.brought_to_rest().unwrap();
                operator.follow(system.mesh.grid(), 0.0);
            }
            // This moves the cells off the memory's own nodes, since it has a kink at the last.
            unknowns[Unknown::Lag] += 0.2;
            for cell in 1..cells {
                unknowns[Unknown::Width(cell)] += if cell % 5 == 0 { 0.1 } else { -0.2 };
            }
        }
        let clock = Clock { weight: 0.02, ..Clock::self_similar(0.5, &system.model, &system.mesh) };
        let evaluate = |system: &mut System, unknowns: &Unknowns| {
            // The second pass settles the mesh to round-off.
            (0..2).for_each(|_| system.place(unknowns).unwrap());
            system.evaluate(unknowns, &clock, &*operator);
            system.residual.clone()
        };
        evaluate(&mut system, &unknowns);
        let mut scales = vec![0.0; cells + 1];
        system.row_scales(&mut scales);
        let at = Linearisation {
            system: &system,
            unknowns: &unknowns,
            clock: &clock,
            operator: &*operator,
        };
        let mut matrix = vec![Vec::new(); cells + 1];
        Assembler::new(&system)
            .assemble(at, &scales, |k, column| matrix[k] = column.into())
            .unwrap();

        let lag = system.mesh.has_lag().then_some(Unknown::Lag);
        let tip = (!rests).then_some(Unknown::Tip);
        for unknown in (1..cells).map(Unknown::Width).chain(tip).chain(lag) {
            let mut shifted = |shift: f64| {
                let mut unknowns = unknowns.clone();
                unknowns[unknown] += shift;
                evaluate(&mut system, &unknowns)
            };
            let up = shifted(1e-5);
            let down = shifted(-1e-5);
            let tolerance = if matches!(unknown, Unknown::Width(_)) { 1e-7 } else { 1e-4 };
            let column = unknowns.place_of(unknown);
            for (row, found) in matrix[column].iter().enumerate() {
                let expected = scales[row] * (up[row] - down[row]) / 2e-5;
                assert!(
                    (found - expected).abs() < tolerance,
                    "{case:?} ({row}, {column}): {found} against {expected}"
                );
            }
        }
    }
}
