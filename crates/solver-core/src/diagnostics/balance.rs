//! The energy balance since the start. What is stored is read off each step, so only the powers that
//! leave or enter are integrated, and no rate of a kinked energy is needed.
//!
//! Each mesh is balanced over its own steps, and the two results are extrapolated like any other. The
//! extrapolated powers would not do: where the meshes disagree for a moment, those are products of
//! separate guesses.

use super::aligned::{AlignedMesh, correction};
use super::{Curve, Field, Sample, Trajectory};
use crate::model::Model;

/// Gauss's two points, as shares of a step.
const NODES: [f64; 2] = [0.211_324_865_405_187, 0.788_675_134_594_813];

pub struct Balance<'a> {
    curve: &'a Curve,
    /// For each mesh, at each of its steps: the energy spent less that supplied, over the latter.
    errors: Vec<Vec<f64>>,
}

impl<'a> Balance<'a> {
    pub fn of(curve: &'a Curve) -> Self {
        Self { curve, errors: curve.meshes().map(|mesh| errors(&mesh.trajectory)).collect() }
    }

    pub fn at(&self, time: f64) -> f64 {
        let on_mesh = |(mesh, errors): (&AlignedMesh, &Vec<f64>)| {
            let (steps, own) = (&mesh.trajectory.log_times, mesh.own_time(time.ln()));
            match steps.partition_point(|&step| step < own) {
                0 => errors[0],
                next if next == steps.len() => errors[next - 1],
                next => {
                    let share = (steps[next] - own) / (steps[next] - steps[next - 1]);
                    errors[next] + share * (errors[next - 1] - errors[next])
                }
            }
        };
        let extrapolate = |fine, coarse| fine + correction(fine, coarse, self.curve.ratio());
        self.curve.meshes().zip(&self.errors).map(on_mesh).reduce(extrapolate).unwrap_or(0.0)
    }
}

fn errors(trajectory: &Trajectory) -> Vec<f64> {
    let (model, times, samples) = (&trajectory.model, &trajectory.log_times, &trajectory.samples);
    let mut stored = stored_energy(model, &samples[0]);
    let mut supplied = stored.abs().max(powers(model, &samples[0], times[0])[0].abs());
    let (mut gap, mut errors) = (0.0, vec![0.0]);
    for (ends, at_ends) in times.windows(2).zip(samples.windows(2)) {
        let before = std::mem::replace(&mut stored, stored_energy(model, &at_ends[1]));
        gap += stored - before;
        let pieces = pieces(before, stored);
        let width = (ends[1] - ends[0]) / f64::from(pieces);
        let shares = (0..pieces).flat_map(|piece| NODES.map(|share| f64::from(piece) + share));
        for node in shares.map(|share| ends[0] + share * width) {
            let sample = bounded(trajectory.at(node).0, at_ends);
            let [pumped, lost] = powers(model, &sample, node);
            gap += 0.5 * width * (lost - pumped);
            supplied += 0.5 * width * pumped.abs();
        }
        errors.push(gap / supplied);
    }
    errors
}

/// Where the fluid has almost stopped, the logarithm of `D_v` is noise, and a cubic through it can overshoot by many
/// decades. So within a step, `D_v` is at most e times its larger value at the step's `ends`.
fn bounded(mut sample: Sample, ends: &[Sample]) -> Sample {
    let field = Field::ViscousDissipation;
    sample[field] = sample[field].min(ends[0][field].max(ends[1][field]) + 1.0);
    sample
}

/// How many pieces a step is integrated in, if the stored energy goes from `before` to `after`. The march follows a
/// power law exactly, in long steps, but Gauss's rule only to 2e-4 if it rises by a factor of e.
fn pieces(before: f64, after: f64) -> u32 {
    const MOST: u32 = 8;
    ((after / before).ln().ceil() as u32).clamp(1, MOST)
}

/// The energy whose rate is `W_e + W_l + W_s + D_k + W_c`.
fn stored_energy(model: &Model, sample: &Sample) -> f64 {
    0.5 * sample.unscaled(Field::ElasticEnergy) * sample[Field::Volume].exp()
        + model.confinement * sample[Field::LagVolume].exp()
        + 0.5 * model.inlet_storage * sample.pressure().powi(2)
        + 0.5 * model.well.compliance * sample.well_pressure().powi(2)
        + sample[Field::FractureEnergy].exp()
        + sample[Field::ContactEnergy]
}

/// The pump's net power, and `D_v + D_l + D_e`, each times `t`. A loss that follows from the pump's rate would
/// add the same to both, and is left out.
fn powers(model: &Model, sample: &Sample, log_time: f64) -> [f64; 2] {
    let (time, leaking) = (log_time.exp(), sample[Field::LossPressure]);
    let leaking = if leaking == 0.0 {
        0.0
    } else {
        leaking * (sample[Field::LossRate] + sample[Field::PressureScale]).exp()
    };
    [
        time * model.pump.rate_at(time) * sample.well_pressure(),
        time * (sample[Field::ViscousDissipation].exp()
            + leaking
            + model.well.dissipation(sample[Field::EntryLoss])),
    ]
}
