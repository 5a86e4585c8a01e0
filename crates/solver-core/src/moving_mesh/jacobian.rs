//! The Jacobian of [`System`]: analytic in the openings, by differences in the two lengths,
//! which move the whole mesh.

use super::clock::Clock;
use super::system::System;
use crate::kernel::Kernel;
use crate::numerics::elementary::Math;
use crate::numerics::simd::vectorised;

/// A system, and what it was evaluated with.
#[derive(Clone, Copy)]
pub struct Linearisation<'a> {
    pub system: &'a System,
    pub unknowns: &'a [f64],
    pub clock: &'a Clock,
    pub kernel: &'a Kernel,
}

/// Scratch space for assembly.
pub struct Assembler {
    probe: System,
    shifted: Vec<f64>,
    column: Vec<f64>,
    steps: [Vec<f64>; 3],
    /// 1 in the rows that are a difference of two pressures, and 0 in the others.
    past_front: Vec<f64>,
    /// The derivatives of each drop in the volume of one cell, and in its leak-off.
    drop_slopes: [Vec<f64>; 2],
}

impl Assembler {
    pub fn new(system: &System) -> Self {
        let per_cell = vec![0.0; system.cells()];
        Self {
            probe: system.clone(),
            shifted: vec![0.0; system.cells() + 1],
            column: vec![0.0; system.cells() + 1],
            steps: std::array::from_fn(|_| vec![0.0; system.cells() + 1]),
            past_front: (0..system.cells()).map(|row| f64::from(row > system.mesh.front)).collect(),
            drop_slopes: [per_cell.clone(), per_cell],
        }
    }

    /// Hands each column to `store` with its index, and its rows multiplied by `scales`.
    pub fn assemble(
        &mut self,
        at: Linearisation,
        scales: &[f64],
        mut store: impl FnMut(usize, &[f64]),
    ) -> Option<()> {
        let Linearisation { system, unknowns, clock, kernel } = at;
        self.opening_columns(at, scales, &mut store);
        // Leak-off and shear thinning are not linear in the front's speed, so the shift must be
        // small beside the front's advance.
        let advance = system.movement(clock, unknowns);
        let mut of_length = (1e-3 * advance).clamp(1e-8, 1e-6);
        if system.walls.is_some() {
            // The walls' memory is not linear over the lag.
            of_length = of_length.min((1e-3 * system.mesh.lag() / system.mesh.growth()).max(1e-13));
        }
        for (index, shift) in [(0, 1e-6), (system.cells(), of_length)] {
            let column = &mut self.column[..];
            // With no lag `z` stays where it is, and a slack acts on the tip cell alone.
            let only_entry = match index {
                0 => (system.mesh.front == 0).then_some(1.0),
                _ => system.held_at.map(|_| scales[0] * system.model.closing_stress()),
            };
            if let Some(entry) = only_entry {
                column.fill(0.0);
                column[0] = entry;
                store(index, column);
                continue;
            }
            self.shifted.copy_from_slice(unknowns);
            self.shifted[index] += shift;
            self.probe.follow(system);
            self.probe.place(&self.shifted)?;
            self.probe.evaluate(&self.shifted, clock, kernel);
            let pairs = self.probe.residual.iter().zip(&system.residual);
            for ((entry, (shifted, base)), scale) in column.iter_mut().zip(pairs).zip(scales) {
                *entry = scale * (shifted - base) * (1.0 / shift);
            }
            store(index, column);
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
        let Linearisation { system, clock, .. } = at;
        let (mesh, cells, front, pump) =
            (&system.mesh, system.cells(), system.mesh.front, &system.model.pump);
        let per_volume = 1.0 / (pump.pumped(clock.time) * system.accounted_divisor());
        let plain = system.plain_apertures();
        let traction = |cell: usize| {
            let law = system.model.softening.filter(|_| cell < mesh.mouth);
            let edges = system.walls.as_ref().map_or(&system.edge_width, |walls| &walls.edge_peak);
            let mut mean =
                law.map(|law| law.mean(edges[cell], edges[cell + 1])).unwrap_or_default();
            if let Some(walls) = system.walls.as_ref().filter(|_| (1..cells).contains(&cell)) {
                let share = walls.kept[cell];
                (mean.by_first, mean.by_second) = (share * mean.by_first, share * mean.by_second);
            }
            mean
        };
        // `steps[j % 3]` is the load of a step at edge `j`, after a zero for the cell before the first.
        let (steps, column) = (&mut self.steps, &mut self.column[..=cells]);
        let [by_volume, by_loss] = self.drop_slopes.each_mut().map(|all| &mut all[..cells]);
        for edge in front + 1..cells {
            [by_volume[edge], by_loss[edge]] = drop_slopes(at, edge, edge > 1);
        }
        vectorised!(|math| {
            for edge in 1..3 {
                step_load(at, math, edge, &mut steps[edge % 3][1..]);
            }
            let mut tractions = [Default::default(), traction(0), traction(1)];
            for k in 1..cells {
                // One edge ahead, so that the stores have landed when they are read askew.
                let ahead = (k + 2).min(cells);
                step_load(at, math, ahead, &mut steps[(k + 2) % 3][1..]);
                let (near, far) = (&steps[k % 3][..=cells], &steps[(k + 1) % 3][..=cells]);
                let leaked = system.walls.as_ref().map_or(0.0, |walls| walls.loss_by_width[k]);
                let (width, area) = (system.width[k], if k < front { 0.0 } else { system.area[k] });
                let (out, wet, sizes) =
                    (&mut column[..cells], &self.past_front[..cells], &scales[..cells]);
                for i in 0..cells {
                    let rise = near[i + 1] - far[i + 1] - wet[i] * (near[i] - far[i]);
                    out[i] = sizes[i] * width * (rise - area * by_volume[i] - leaked * by_loss[i]);
                }
                if (front..cells - 1).contains(&k) {
                    [by_volume[k + 1], by_loss[k + 1]] = drop_slopes(at, k + 1, false);
                }
                let in_hole = system.inlet.reach[k] * system.area[k];
                let stored = pump.compliance
                    * (system.inlet.in_well(&near[1..]) - system.inlet.in_well(&far[1..]))
                    + in_hole;
                let lost = if leaked == 0.0 { 0.0 } else { leaked * clock.time / clock.weight };
                column[cells] = scales[cells] * width * (stored + area + lost) * per_volume;

                let mut add = |row: usize, slope: f64| column[row] += scales[row] * width * slope;
                tractions = [tractions[1], tractions[2], traction(k + 1)];
                let share_of_far_edge = if k + 1 == cells { 1.0 } else { 0.5 };
                let mut by_traction = [
                    0.5 * tractions[0].by_second,
                    0.5 * tractions[1].by_first + share_of_far_edge * tractions[1].by_second,
                    0.5 * tractions[2].by_first,
                ];
                if let Some(walls) = &system.walls {
                    if width < walls.peak[k] {
                        by_traction = [0.0; 3];
                    }
                    by_traction[1] += walls.stiffness[k];
                }
                for (cell, &slope) in (k - 1..cells).zip(&by_traction) {
                    add(cell, slope);
                    add(cells, pump.compliance * per_volume * system.inlet.shares[cell] * slope);
                    if (front..cells - 1).contains(&cell) {
                        add(cell + 1, -slope);
                    }
                }
                for j in k.max(front)..cells.min(k + 2) {
                    let share = if j <= plain { 0.5 } else { 0.5 * system.aperture[j] / width };
                    add(j, -share * system.drop_by_width[j]);
                }
                if front == 0 {
                    column[0] = 0.0;
                }
                store(k, column);
            }
        });
    }
}

/// The derivatives of the drop across a wet `edge` in the volume of a cell, and in its leak-off. The edge
/// `feeds` the cells on its tip side, and shares in any defect of the whole.
#[inline(always)]
fn drop_slopes(at: Linearisation, edge: usize, feeds: bool) -> [f64; 2] {
    let Linearisation { system, clock, .. } = at;
    let flux_by_volume =
        |j: usize| (clock.weight * (system.log_volume[j] + 1.0) + clock.volume[j]) / clock.time;
    let mut slopes = if feeds { [flux_by_volume(edge), 1.0] } else { [0.0; 2] };
    if system.spreads_defect(clock.time) {
        let share = system.mesh.inwardness(edge);
        slopes = [slopes[0] - share * flux_by_volume(system.cells()), slopes[1] - share];
    }
    slopes.map(|slope| system.drop_by_flux[edge] * slope)
}

#[inline(always)]
fn step_load(at: Linearisation, math: Math, edge: usize, out: &mut [f64]) {
    at.kernel.step_load(math, &at.system.mesh.squares, edge, out);
    if let Some(faces) = &at.system.faces {
        faces.add_step_load(math, edge, out);
    }
    at.system.inlet.add_step_load(math, &at.system.mesh, edge, out);
    at.system.inlet.relieve(out);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::{Case, Geometry, Softening};

    #[test]
    fn matches_central_differences() {
        let rough = Case::new(1.0, 1.0, 1.5);
        let radial = Case { geometry: Geometry::Radial, ..rough };
        let n = 24;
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
            for peak_width in [0.7f64, 3.0] {
                let (mut system, mut kernel) =
                    (System::new(Model::new(&case, 1e-3), n), Kernel::default());
                let mut unknowns = vec![0.0; n + 1];
                unknowns[0] = 0.1f64.ln();
                system.place(&unknowns).unwrap();
                kernel.refresh(system.model.shape, &system.mesh.centres, &system.mesh.edges);
                for (unknown, d) in
                    unknowns.iter_mut().zip(&system.mesh.centres.tip_distance).skip(1)
                {
                    *unknown = peak_width.ln() + 0.8 * d.ln();
                }
                if case.stop_at_arrest.is_some() {
                    system.remember(&unknowns).unwrap();
                    system.hold();
                    // Off the memory's own nodes: it has a kink at the last.
                    unknowns[0] += 0.2;
                    (1..n).for_each(|k| unknowns[k] += if k % 5 == 0 { 0.1 } else { -0.2 });
                }
                let clock =
                    Clock { weight: 0.02, ..Clock::self_similar(0.5, &system.model, &system.mesh) };
                let evaluate = |system: &mut System, unknowns: &[f64]| {
                    // The second pass settles the mesh to round-off.
                    (0..2).for_each(|_| system.place(unknowns).unwrap());
                    system.evaluate(unknowns, &clock, &kernel);
                    system.residual.clone()
                };
                evaluate(&mut system, &unknowns);
                let (mut scales, mut matrix) = (vec![0.0; n + 1], vec![Vec::new(); n + 1]);
                system.row_scales(&mut scales);
                let at = Linearisation {
                    system: &system,
                    unknowns: &unknowns,
                    clock: &clock,
                    kernel: &kernel,
                };
                Assembler::new(&system)
                    .assemble(at, &scales, |k, column| matrix[k] = column.into())
                    .unwrap();
                for k in usize::from(!case.lag)..=n {
                    let mut shifted = |shift: f64| {
                        let mut unknowns = unknowns.clone();
                        unknowns[k] += shift;
                        evaluate(&mut system, &unknowns)
                    };
                    let (up, down) = (shifted(1e-5), shifted(-1e-5));
                    let tolerance = if k == 0 || k == n { 1e-4 } else { 1e-7 };
                    for i in 0..=n {
                        let expected = scales[i] * (up[i] - down[i]) / 2e-5;
                        assert!(
                            (matrix[k][i] - expected).abs() < tolerance,
                            "{case:?} ({i}, {k}): {} against {expected}",
                            matrix[k][i]
                        );
                    }
                }
            }
        }
    }
}
