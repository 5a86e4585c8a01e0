//! The smooth LEFM tip with no lag that opens as a cohesive tip does.

use super::balance::{ACCURACY, Balance, Trial};
use super::cohesive::{CohesiveTip, Problem};
use super::mesh::{Grading, Mesh};
use crate::Cause;
use crate::numerics::search::rising_root;
use scalings::REDUCED_TOUGHNESS;

/// A toughness below this share of `K_Ic` counts as none.
const LEAST_RATIO: f64 = 0.01;
/// The mesh starts this far inside the twin's zone of toughness, in `ln x`.
const INSIDE: f64 = 40.0;
/// This far outside that zone, the toughness is about a ten-millionth of the opening. Further out it
/// would be lost in the residual.
const OUTSIDE: f64 = 28.0;

/// The toughness that a tip acts like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ApparentToughness {
    /// `K/K_Ic`.
    Ratio(f64),
    /// Even a tip with no toughness opens more, as it does beside a long lag.
    TooNarrow,
    /// The opening depends too little on the toughness to tell it to the tolerance.
    Unresolved,
}

impl ApparentToughness {
    /// `K/K_Ic`, if there is one.
    pub fn ratio(self) -> Option<f64> {
        if let Self::Ratio(ratio) = self { Some(ratio) } else { None }
    }
}

/// That of the twin which has the opening of `tip` at the problem's distance. The search starts from
/// what is `expected`.
pub fn toughness(
    problem: &Problem,
    tip: &CohesiveTip,
    expected: ApparentToughness,
) -> Result<ApparentToughness, Cause> {
    let channel = problem.channel.smooth();
    let log_distance = problem.distance.ln();
    let goal = tip.opening.log_width(log_distance);
    // The fluid only adds to K′√x, so the ratio is at most this.
    let most = (goal - 0.5 * log_distance).exp() / REDUCED_TOUGHNESS;
    let least = LEAST_RATIO * most.min(1.0);
    let start = expected.ratio().unwrap_or(least).clamp(least, most);

    let mesh = mesh(tip, channel.viscous_onset(start).min(log_distance));
    let guess = |node: f64| {
        channel.viscous_log_width(node).max((start * REDUCED_TOUGHNESS).ln() + 0.5 * node)
    };
    let mut balance = Balance::new(mesh, channel, None, guess);
    let mut excess = 0.0;
    let root = rising_root(start.ln(), 0.02, 1e-7, |log_ratio| {
        let toughness = log_ratio.exp().max(least) * REDUCED_TOUGHNESS;
        balance.solve(Trial { scale: 1.0, lag: 0.0, toughness }, ACCURACY)?;
        excess = balance.opening(1.0).log_width(log_distance) - goal;
        // The search ends at the least toughness, if that still opens too much.
        Ok(if log_ratio <= least.ln() { excess.min(0.0) } else { excess })
    })?;
    let log_ratio = root.ok_or(Cause::NoSteadyTip)?;
    let ratio = log_ratio.exp();
    let is_floored = log_ratio <= least.ln();
    Ok(if is_floored && excess > 100.0 * ACCURACY {
        ApparentToughness::TooNarrow
    } else if is_floored || log_distance > channel.viscous_onset(ratio) + OUTSIDE {
        ApparentToughness::Unresolved
    } else {
        ApparentToughness::Ratio(ratio)
    })
}

/// Where viscosity rules, the toughness is a small part of the opening. So the twin has the nodes
/// of `tip`, and the errors of the two cancel. It adds those that it needs inside `innermost_turn`.
fn mesh(tip: &CohesiveTip, innermost_turn: f64) -> Mesh {
    let nodes = &tip.opening.nodes;
    let shared = &nodes[nodes.partition_point(|&node| node < tip.log_lag - 3.0)..];
    let turning = innermost_turn.min(shared[0])..shared[0];
    let inner_end = turning.start - INSIDE;
    let grading = Grading { fineness: tip.fineness, front: None, zone: None, turning };
    let own = grading.nodes(&[inner_end, shared[0]]);
    Mesh::new([&own, &shared[1..]].concat(), None, tip.fineness)
}
