//! The Jacobian of [`System`]: analytic in the openings, by differences in the two lengths,
//! which move the whole mesh.

use super::clock::Clock;
use super::system::System;
use crate::model::elasticity::Kernel;
use crate::numerics::simd::{add_scaled, vectorised};
use faer::Mat;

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
    near_step: Vec<f64>,
    far_step: Vec<f64>,
    /// `∂ drop_j / ∂ V_j`.
    drop_by_volume: Vec<f64>,
    /// `∂ drop_j / ∂ V` of the whole fracture.
    drop_by_total: Vec<f64>,
}

impl Assembler {
    pub fn new(system: &System) -> Self {
        let per_cell = vec![0.0; system.cells()];
        Self {
            probe: system.clone(),
            shifted: vec![0.0; system.cells() + 1],
            near_step: per_cell.clone(),
            far_step: per_cell.clone(),
            drop_by_volume: per_cell.clone(),
            drop_by_total: per_cell,
        }
    }

    /// Fills `matrix`, with rows multiplied by `scales`.
    pub fn assemble(
        &mut self,
        at: Linearisation,
        scales: &[f64],
        matrix: &mut Mat<f64>,
    ) -> Option<()> {
        let Linearisation { system, unknowns, clock, kernel } = at;
        self.opening_columns(at, scales, matrix);
        self.probe.model = system.model;
        // Leak-off and shear thinning are not linear in the front's speed, so the shift must be
        // small beside the front's advance.
        let advance = clock.advance(&system.mesh, unknowns);
        for (index, shift) in [(0, 1e-6), (system.cells(), (1e-3 * advance).clamp(1e-8, 1e-6))] {
            let column = matrix.col_as_slice_mut(index);
            if index == 0 && system.mesh.front == 0 {
                column.fill(0.0);
                column[0] = 1.0;
                continue;
            }
            self.shifted.copy_from_slice(unknowns);
            self.shifted[index] += shift;
            self.probe.mesh.follow(&system.mesh);
            self.probe.place(&self.shifted)?;
            self.probe.evaluate(&self.shifted, clock, kernel);
            let pairs = self.probe.residual.iter().zip(&system.residual);
            for ((entry, (shifted, base)), scale) in column.iter_mut().zip(pairs).zip(scales) {
                *entry = scale * (shifted - base) * (1.0 / shift);
            }
        }
        Some(())
    }

    fn opening_columns(&mut self, at: Linearisation, scales: &[f64], matrix: &mut Mat<f64>) {
        let Linearisation { system, clock, kernel, .. } = at;
        let (mesh, cells, front, pump) =
            (&system.mesh, system.cells(), system.mesh.front, system.model.pump);
        let flux_by_volume =
            |j: usize| (clock.weight * (system.log_volume[j] + 1.0) + clock.volume[j]) / clock.time;
        for j in front + 1..cells {
            self.drop_by_volume[j] = system.drop_by_flux[j] * flux_by_volume(j);
        }
        let spreads_defect = system.spreads_defect(clock.time);
        for j in (front + 1..cells).filter(|_| spreads_defect) {
            self.drop_by_total[j] =
                -system.drop_by_flux[j] * flux_by_volume(cells) * mesh.inwardness(j);
        }
        let per_volume = 1.0 / (pump.pumped(clock.time) * system.accounted_divisor());
        vectorised!({
            kernel.step_load(&mesh.centres, &mesh.edges, 1, &mut self.near_step);
            for k in 1..cells {
                // ∂p_i/∂w_k: elasticity, then the tractions of the three cells that see w_k.
                kernel.step_load(&mesh.centres, &mesh.edges, k + 1, &mut self.far_step);
                let pressure = &mut self.near_step;
                add_scaled(pressure, -1.0, &self.far_step);
                let share_of_far_edge = if k + 1 == cells { 1.0 } else { 0.5 };
                pressure[k - 1] += 0.5 * system.traction[k - 1].by_second;
                pressure[k] += 0.5 * system.traction[k].by_first
                    + share_of_far_edge * system.traction[k].by_second;
                if k + 1 < cells {
                    pressure[k + 1] += 0.5 * system.traction[k + 1].by_first;
                }

                let column = matrix.col_as_slice_mut(k);
                column[..=front].copy_from_slice(&pressure[..=front]);
                for (entry, pair) in
                    column[front + 1..].iter_mut().zip(pressure[front..].windows(2))
                {
                    *entry = pair[1] - pair[0];
                }
                column[cells] = pump.compliance * pressure[cells - 1] * per_volume;
                if k >= front {
                    add_scaled(
                        &mut column[k + 1..],
                        -system.area[k],
                        &self.drop_by_volume[k + 1..],
                    );
                    column[cells] += system.area[k] * per_volume;
                    if spreads_defect {
                        add_scaled(column, -system.area[k], &self.drop_by_total);
                    }
                }
                for j in [k, k + 1] {
                    if (front..cells).contains(&j) {
                        let share =
                            if j == 1 { 0.5 } else { 0.5 * system.aperture[j] / system.width[k] };
                        column[j] -= share * system.drop_by_width[j];
                    }
                }
                if front == 0 {
                    column[0] = 0.0;
                }
                for (entry, scale) in column.iter_mut().zip(scales) {
                    *entry *= scale * system.width[k];
                }
                std::mem::swap(&mut self.near_step, &mut self.far_step);
            }
        });
    }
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
                let clock =
                    Clock { weight: 0.02, ..Clock::self_similar(0.5, &system.model, &system.mesh) };
                let evaluate = |system: &mut System, unknowns: &[f64]| {
                    // The second pass settles the mesh to round-off.
                    (0..2).for_each(|_| system.place(unknowns).unwrap());
                    system.evaluate(unknowns, &clock, &kernel);
                    system.residual.clone()
                };
                evaluate(&mut system, &unknowns);
                let (mut scales, mut matrix) = (vec![0.0; n + 1], Mat::zeros(n + 1, n + 1));
                system.row_scales(&mut scales);
                let at = Linearisation {
                    system: &system,
                    unknowns: &unknowns,
                    clock: &clock,
                    kernel: &kernel,
                };
                Assembler::new(&system).assemble(at, &scales, &mut matrix).unwrap();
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
                            (matrix[(i, k)] - expected).abs() < tolerance,
                            "{case:?} ({i}, {k}): {} against {expected}",
                            matrix[(i, k)]
                        );
                    }
                }
            }
        }
    }
}
