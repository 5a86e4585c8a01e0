//! A floor under the lag. It is a numerical device, and no part of the physics.
//!
//! A lag far below the viscous zone at the tip changes nothing else, but a mesh that follows it
//! feeds its own error back into the tip's speed. So the lag stops at a floor, and its pressure
//! rises instead. One unknown `z` serves for both: `λ = floor + e^z`, and the pressure grows with
//! the depth `ln floor − z` once that is positive.

use crate::model::flow::FlowLaw;
use crate::{Case, Tip};
use std::f64::consts::FRAC_1_SQRT_2;

/// About the length of a developed cohesive zone, in `L_coh`.
pub const COHESIVE_SIZE: f64 = 0.4;

/// The floor's share of the wetted length, over the tolerance, at a cohesive tip. A rough wall
/// dissipates most at the lag's own scale, so its floor only keeps the lag above round-off.
const SMOOTH_SHARE: f64 = 1e-5;
const ROUGH_SHARE: f64 = 1e-9;

/// The slow approach to arrest feels the floor, so it gets this share of the tolerance there.
pub const COASTING_SHARE: f64 = 0.03;

/// Where a cohesive tip has a tiny viscous zone it all but stalls, and a higher floor lets it ride
/// out the mesh's noise.
struct Stalling {
    /// The viscous zone below which it is needed.
    tiny_zone: f64,
    /// Its share of the wetted length, over the tolerance.
    share: f64,
    /// It rises at this length over the law's steepest fall. Under a uniform pressure, stage I keeps 0.69.
    onset: f64,
    sharpness: i32,
}
const SMOOTH: Stalling = Stalling { tiny_zone: 0.02, share: 0.05, onset: 0.6, sharpness: 16 };
/// A rough tip feels the higher floor until it has all but stalled, so it comes later.
const ROUGH: Stalling = Stalling { tiny_zone: 5e-4, share: 1e-3, onset: 0.685, sharpness: 256 };
/// The onset comes sooner by this many lengths of a notch. A tiny one is then as a point source, whose
/// early viscous zone is not far above that floor.
const NOTCH_WEIGHT: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct LagFloor {
    flow: FlowLaw,
    /// The stress that closes a dry crack, and the tip's `K′`. They give the scale of the pressure.
    closing_stress: f64,
    toughness: f64,
    /// The floor, over the wetted length or over the tip's own length if that is less.
    share: f64,
    /// The same, added once the wetted length is near `stall`.
    inviscid_share: f64,
    stall: f64,
    sharpness: i32,
    /// One over the tip's own length. A smooth LEFM tip has none.
    inverse_size: f64,
}

impl LagFloor {
    pub fn new(case: &Case, tolerance: f64) -> Self {
        let (is_smooth, law) =
            (case.is_smooth(), (case.tip == Tip::Cohesive).then_some(case.softening));
        let Stalling { tiny_zone, share, onset, sharpness } =
            if is_smooth { SMOOTH } else { ROUGH };
        let may_stall =
            law.is_some() && (is_smooth || case.notch_ratio.or(case.flaw_size_ratio).is_none());
        let inviscid =
            if may_stall { 1.0 / (1.0 + (viscous_zone(case) / tiny_zone).powi(3)) } else { 0.0 };
        let shortening = NOTCH_WEIGHT * case.notch_ratio.or(case.flaw_size_ratio).unwrap_or(0.0);
        let stall = law.map_or(0.0, |law| (onset / law.steepest_fall() - shortening).max(0.0));
        Self {
            flow: FlowLaw::new(case),
            closing_stress: case.stress_ratio + f64::from(law.is_some()),
            toughness: if law.is_some() { 0.0 } else { scalings::REDUCED_TOUGHNESS },
            share: match law {
                _ if !is_smooth => ROUGH_SHARE * tolerance,
                Some(_) => SMOOTH_SHARE * tolerance,
                // The suction at an LEFM tip is bounded if n < 1, and a floor costs its power 1 − n/2.
                None => (0.1 * tolerance).powf(1.0 / (1.0 - 0.5 * case.flow_index)),
            },
            inviscid_share: share * tolerance * inviscid,
            stall,
            sharpness,
            inverse_size: if law.is_some() || !is_smooth { 1.0 / COHESIVE_SIZE } else { 0.0 },
        }
    }

    pub fn length(self, wetted_length: f64) -> f64 {
        let share = self.share
            + self.inviscid_share / (1.0 + (self.stall / wetted_length).powi(self.sharpness));
        share * wetted_length / (1.0 + wetted_length * self.inverse_size)
    }

    /// The pressure at `depth`. It reaches the fluid's own at a depth of about 1.
    pub fn pressure(self, wetted_length: f64, depth: f64) -> f64 {
        let scale = self.closing_stress + 0.25 * self.toughness / wetted_length.sqrt();
        scale * (depth.max(0.0) + 0.5 * (-2.0 * depth.abs()).exp().ln_1p())
    }

    /// `e^z`: the part of the `solved` lag that is not the floor.
    pub fn above(solved: f64, depth: f64) -> f64 {
        solved / (1.0 + depth.exp())
    }

    /// The lag at zero pressure, from the one solved for and the tip's speed `V`. Near the tip the
    /// suction `σ` of a lag `λ` obeys `σ^(n+2+αe) λ^(n+αe) ≈ 0.36 Vⁿ`; the constant is that of the
    /// steady tip with a smooth wall and a Newtonian fluid. At a smooth LEFM tip the lag
    /// closes exponentially, and is zero once it is on the floor.
    pub fn true_lag(self, wetted_length: f64, solved: f64, depth: f64, speed: f64) -> f64 {
        if depth < -12.0 {
            return solved;
        } else if self.inverse_size == 0.0 {
            return if depth > 0.0 { 0.0 } else { Self::above(solved, depth) };
        }
        let flow = self.flow;
        let (power, friction) =
            (flow.index + flow.exponent, if flow.exponent > 0.0 { flow.coefficient } else { 1.0 });
        let suction = (0.36 * friction * speed.max(0.0).powf(flow.index) / solved.powf(power))
            .powf(1.0 / (power + 2.0));
        let pressure = self.pressure(wetted_length, depth);
        solved * (suction / (suction + pressure)).powf(1.0 + 2.0 / power)
    }
}

/// The distance `d` from a smooth cohesive tip, where `w = d^(3/2)`, within which viscosity outweighs
/// elasticity, at the speed that the pump's rate gives as the fracture nucleates.
fn viscous_zone(case: &Case) -> f64 {
    let geometry = case.geometry;
    let size = case.notch_ratio.or(case.flaw_size_ratio).unwrap_or(0.0) + COHESIVE_SIZE;
    let pressure = geometry.initiation_pressure(FRAC_1_SQRT_2, size).min(1.0);
    let speed = case.groups().rate()
        / (pressure * (case.compliance_ratio + geometry.crack_compliance(size)));
    let roughness = if case.is_smooth() { 0.0 } else { case.alpha_e };
    speed.powf(case.flow_index / (1.0 + 1.5 * (case.flow_index + roughness)))
}
