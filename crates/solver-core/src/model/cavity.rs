//! The pressure in the lag, which is zero unless the lag is too small to matter.
//!
//! A lag far below the viscous zone at the tip changes nothing else, but a mesh that follows it
//! feeds its own error back into the tip's speed. So the lag stops at a floor, and its pressure
//! rises instead. One unknown `z` serves for both: `λ = floor + e^z`, and the pressure grows with
//! the depth `ln floor − z` once that is positive.

use super::Model;
use crate::{Case, Tip};
use std::f64::consts::FRAC_1_SQRT_2;

/// About the length of a developed cohesive zone, in `L_coh`.
pub const COHESIVE_SIZE: f64 = 0.4;

#[derive(Clone, Copy)]
pub struct Cavity {
    /// The floor, over the wetted length or over the tip's own length if that is less.
    share: f64,
    /// The same, added once the wetted length is near `stall`.
    inviscid_share: f64,
    stall: f64,
    sharpness: i32,
    /// One over the tip's own length. A smooth LEFM tip has none.
    inverse_size: f64,
}

impl Cavity {
    /// A rough wall dissipates most at the lag's own scale, so its floor is only a safeguard. Where
    /// a cohesive tip has a tiny viscous zone it all but stalls, and a higher floor lets it
    /// ride out the mesh's noise.
    pub fn new(case: &Case, tolerance: f64) -> Self {
        let (is_smooth, law) =
            (case.is_smooth(), (case.tip == Tip::Cohesive).then_some(case.softening));
        // A rough tip feels the higher floor until it has all but stalled, so it comes later.
        let (tiny, height, onset, sharpness) =
            if is_smooth { (0.02, 0.05, 0.6, 16) } else { (5e-4, 1e-3, 0.685, 256) };
        let may_stall = law.is_some() && (is_smooth || case.notch_ratio.is_none());
        let inviscid =
            if may_stall { 1.0 / (1.0 + (viscous_zone(case) / tiny).powi(3)) } else { 0.0 };
        // With a uniform pressure, stage I keeps a length of 0.69 over the law's first slope.
        let stall =
            law.filter(|_| case.notch_ratio.is_none()).map_or(0.0, |law| -onset / law.slope(0.0));
        Self {
            share: match law {
                _ if !is_smooth => 1e-9 * tolerance,
                Some(_) => 1e-5 * tolerance,
                // The suction at an LEFM tip is bounded if n < 1, and a floor costs its power 1 − n/2.
                None => (0.1 * tolerance).powf(1.0 / (1.0 - 0.5 * case.flow_index)),
            },
            inviscid_share: height * tolerance * inviscid,
            stall,
            sharpness,
            inverse_size: if law.is_some() || !is_smooth { 1.0 / COHESIVE_SIZE } else { 0.0 },
        }
    }

    pub fn floor(self, wetted_length: f64) -> f64 {
        let share = self.share
            + self.inviscid_share / (1.0 + (self.stall / wetted_length).powi(self.sharpness));
        share * wetted_length / (1.0 + wetted_length * self.inverse_size)
    }

    /// The pressure at `depth`. It reaches the fluid's own at a depth of about 1.
    pub fn pressure(model: &Model, wetted_length: f64, depth: f64) -> f64 {
        let scale = model.closing_stress() + 0.25 * model.toughness / wetted_length.sqrt();
        scale * (depth.max(0.0) + 0.5 * (-2.0 * depth.abs()).exp().ln_1p())
    }

    /// The lag at zero pressure, from the one solved for and the tip's speed `V`. Near the tip the
    /// suction `σ` of a lag `λ` obeys `σ^(n+2+αe) λ^(n+αe) ≈ 0.357 Vⁿ`; the constant is exact for a
    /// smooth wall and a Newtonian fluid (Garagash & Detournay 2000). At a smooth LEFM tip the lag
    /// closes exponentially, and is zero once it is on the floor.
    pub fn true_lag(
        self,
        model: &Model,
        wetted_length: f64,
        solved: f64,
        depth: f64,
        speed: f64,
    ) -> f64 {
        if self.inverse_size == 0.0 || depth < -12.0 {
            return if depth > 0.0 { 0.0 } else { solved };
        }
        let flow = model.flow;
        let (power, friction) =
            (flow.index + flow.exponent, if flow.exponent > 0.0 { flow.coefficient } else { 1.0 });
        let suction = (0.357 * friction * speed.max(0.0).powf(flow.index) / solved.powf(power))
            .powf(1.0 / (power + 2.0));
        let pressure = Self::pressure(model, wetted_length, depth);
        solved * (suction / (suction + pressure)).powf(1.0 + 2.0 / power)
    }
}

/// The distance `d` from a smooth cohesive tip, where `w = d^(3/2)`, within which viscosity outweighs
/// elasticity, at the speed that the pump's rate gives as the fracture nucleates.
fn viscous_zone(case: &Case) -> f64 {
    let geometry = case.geometry;
    let size = case.notch_ratio.unwrap_or(0.0) + COHESIVE_SIZE;
    let pressure = geometry.initiation_pressure(FRAC_1_SQRT_2, size).min(1.0);
    let speed = case.groups().rate()
        / (pressure * (case.compliance_ratio + geometry.crack_compliance(size)));
    let roughness = if case.is_smooth() { 0.0 } else { case.alpha_e };
    speed.powf(case.flow_index / (1.0 + 1.5 * (case.flow_index + roughness)))
}
