//! The cohesive tip, and the search for its lag.

use super::balance::{ACCURACY, Balance, Trial};
use super::channel::Channel;
use super::mesh::{Grading, Mesh};
use super::opening::Opening;
use crate::numerics::search::rising_root;
use crate::{Case, Cause, Softening};
use scalings::REDUCED_TOUGHNESS;

/// The mesh starts this far inside the lag and the cohesive zone, in `ln x`. The load that it leaves
/// out changes the opening by less than a millionth.
const INSIDE_LAG: f64 = 8.0;
const INSIDE_ZONE: f64 = 16.0;
/// It ends where the net pressure has fallen by this many factors of `e`.
const PRESSURE_FALL: f64 = 17.0;
/// Beyond this `|ln x|`, the resistance to flow is out of the range of a float.
const FARTHEST: f64 = 560.0;

/// One cohesive tip to be solved.
#[derive(Clone, Copy, Debug)]
pub struct Problem {
    pub channel: Channel,
    pub softening: Softening,
    /// `σ_o`.
    pub confinement: f64,
    /// The `x` at which the opening is wanted.
    pub distance: f64,
}

/// That tip, on one mesh.
#[derive(Clone, Debug)]
pub struct CohesiveTip {
    pub fineness: f64,
    pub log_lag: f64,
    pub opening: Opening,
}

impl Problem {
    pub fn new(case: &Case, speed: f64, distance: f64) -> Self {
        Self {
            channel: Channel::new(case, speed),
            softening: case.softening,
            confinement: case.stress_ratio,
            distance,
        }
    }

    /// A rough solution from nothing. Each lag that it tries gets a mesh of its own.
    pub fn locate(&self, fineness: f64) -> Result<CohesiveTip, Cause> {
        let mut tip = self.guess();
        rising_root(tip.log_lag, 1.0, 0.1, |log_lag| {
            tip.log_lag = log_lag;
            let mut balance = self.balance(&tip, fineness)?;
            let shortfall = self.shortfall(&mut balance, log_lag, 1e-3)?;
            tip.opening = balance.opening(log_lag.exp());
            Ok(shortfall)
        })?
        .ok_or(Cause::NoSteadyTip)?;
        Ok(tip)
    }

    /// The solution on a mesh of this `fineness`, from an `earlier` one.
    pub fn refine(&self, earlier: &CohesiveTip, fineness: f64) -> Result<CohesiveTip, Cause> {
        let mut balance = self.balance(earlier, fineness)?;
        let log_lag = rising_root(earlier.log_lag, 0.01, 1e-7, |log_lag| {
            self.shortfall(&mut balance, log_lag, ACCURACY)
        })?
        .ok_or(Cause::NoSteadyTip)?;
        Ok(CohesiveTip { fineness, log_lag, opening: balance.opening(log_lag.exp()) })
    }

    /// `ln(σ_o / ∫ dp_f)`. The fluid's pressure is zero at its front and `σ_o` far behind, so this
    /// vanishes at the true lag. It rises with the lag.
    fn shortfall(&self, balance: &mut Balance, log_lag: f64, accuracy: f64) -> Result<f64, Cause> {
        let lag = log_lag.exp();
        let rise = balance.solve(Trial { scale: lag, lag, toughness: 0.0 }, accuracy)?;
        Ok((self.confinement / rise).ln())
    }

    /// The equations on a mesh that suits an `earlier` tip. Its places count from the fluid front.
    fn balance(&self, earlier: &CohesiveTip, fineness: f64) -> Result<Balance, Cause> {
        let log_lag = earlier.log_lag;
        let place_of =
            |share: f64| earlier.opening.place_of(share * self.softening.final_opening()) - log_lag;
        let zone = place_of(0.2)..place_of(1.0);
        let distance = self.distance.ln() - log_lag;
        let viscous_onset = self.channel.viscous_onset(1.0) - log_lag;
        let turning = zone.start.min(0.0)..viscous_onset.max(distance).max(zone.end).max(0.0);
        let inner_end = (zone.end - INSIDE_ZONE).min(distance.min(0.0) - INSIDE_LAG);
        let outer_end = turning.end + PRESSURE_FALL / self.channel.pressure_decay();
        if !((log_lag + inner_end).abs() < FARTHEST && log_lag + outer_end < FARTHEST) {
            return Err(Cause::LagOutOfRange);
        }
        // With a node at each place that is reported, the errors fall steadily as the mesh is refined.
        let marks = [0.0, zone.end, distance, inner_end, outer_end];
        let grading = Grading { fineness, front: Some(0.0), zone: Some(zone), turning };
        let mesh = Mesh::new(grading.nodes(&marks), grading.front, fineness);
        let guess = |node: f64| earlier.opening.log_width(node + log_lag);
        Ok(Balance::new(mesh, self.channel, Some(self.softening), guess))
    }

    /// A dry tip, widened by viscosity. Its lag `λ` is that of a smooth or of a rough wall, whichever
    /// is longer: the suction `σ` in it obeys `σ^(n+2+αe) λ^(n+αe) ~ f Vⁿ`.
    fn guess(&self) -> CohesiveTip {
        /// About the length of a dry cohesive zone.
        const DRY_ZONE: f64 = 0.3;
        let Channel { flow, speed, .. } = self.channel;
        let lag_of = |coefficient: f64, power: f64| {
            let drive = (0.357 * coefficient).ln() + flow.index * speed.ln();
            (drive - (power + 2.0) * (1.0 + self.confinement).ln()) / power
        };
        let log_lag =
            lag_of(1.0, flow.index).max(lag_of(flow.coefficient, flow.index + flow.exponent));
        let log_width = |log_x: f64| {
            let dry = REDUCED_TOUGHNESS.ln() + 0.5 * log_x + (log_x - DRY_ZONE.ln()).min(0.0);
            let wet = self.channel.viscous_log_width(log_x.max(log_lag));
            dry.max(wet + 1.5 * (log_x - log_lag).min(0.0))
        };
        let nodes: Vec<f64> =
            (-FARTHEST as i32..FARTHEST as i32).step_by(2).map(f64::from).collect();
        let log_widths = nodes.iter().map(|&node| log_width(node)).collect();
        CohesiveTip { fineness: 0.0, log_lag, opening: Opening { nodes, log_widths } }
    }
}
