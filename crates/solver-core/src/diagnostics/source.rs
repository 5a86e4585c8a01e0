//! The pressure around a radial point source, where it has no bound.

use super::aligned::{AlignedMesh, correction};
use super::{Curve, Field};
use crate::Point;
use crate::numerics::lagrange;

impl Curve {
    /// How far the pressure at a `share` of the radius is below the inlet's reading, at `log_time`.
    /// Its trajectories must have kept their profiles.
    pub fn fall_from_source(&self, log_time: f64, share: f64) -> f64 {
        let on_mesh = |mesh: &AlignedMesh| {
            let own_time = mesh.own_time(log_time);
            // Over w(0)/ℓ, the fall changes slowly from step to step.
            let scaled = mesh.trajectory.between_profiles(own_time, |sample, points| {
                let pressure = pressure_at(points, share, self.model().flow.index);
                (sample.pressure() - pressure) * (-sample[Field::PressureScale]).exp()
            });
            scaled * mesh.at(log_time).0[Field::PressureScale].exp()
        };
        let extrapolate = |fine, coarse| fine + correction(fine, coarse, self.ratio());
        self.meshes().map(on_mesh).reduce(extrapolate).unwrap_or(f64::NAN)
    }
}

/// `∫ dx/xⁿ` from 1 to `ratio`. Near the source, the pressure is nearly linear in this.
pub fn source_distance(ratio: f64, flow_index: f64) -> f64 {
    let power = (1.0 - flow_index).max(1e-9);
    (power * ratio.ln()).exp_m1() / power
}

/// The net pressure at a `share` of the radius. Inside the first point, it follows a straight line.
fn pressure_at(points: &[Point], share: f64, flow_index: f64) -> f64 {
    let place = share * (points[0].position + points[0].tip_distance);
    let next = points.partition_point(|point| point.position < place);
    let size = if next == 0 { 2 } else { 4 };
    let near = &points[lagrange::stencil(next, size, points.len())];
    let distances = near.iter().map(|point| source_distance(point.position / place, flow_index));
    let weights = lagrange::weights(distances, 0.0).value;
    near.iter().zip(weights).map(|(point, weight)| weight * point.net_pressure).sum()
}
