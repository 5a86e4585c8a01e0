//! Solving on finer meshes until they agree.

use super::cohesive::{CohesiveTip, Problem};
use super::opening::Opening;
use super::twin::{self, ApparentToughness};
use crate::Cause;

/// Each mesh has twice the nodes of the one before.
pub const FINENESS: [f64; 6] = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0];
/// No part of the method is of more than fourth order. So if a change from mesh to mesh is under this
/// share of the one before, the two meshes agree by chance.
const FASTEST_FALL: f64 = 1.0 / 16.0;

/// The last two meshes, and what they agree on.
#[derive(Clone, Debug)]
pub struct Refined {
    pub coarse: Level,
    pub fine: Level,
    pub toughness: ApparentToughness,
    pub error_estimate: f64,
}

/// What one mesh gives.
#[derive(Clone, Debug)]
pub struct Level {
    pub tip: CohesiveTip,
    pub lag: f64,
    pub cohesive_length: f64,
    pub width: f64,
    toughness: ApparentToughness,
}

/// The relative change from one mesh to the next.
struct Change {
    /// The largest in the lag, the cohesive length and the opening.
    of_tip: f64,
    of_toughness: f64,
}

/// If only the toughness misses the `tolerance` on the finest mesh, the rest of the tip still stands.
pub fn solve(problem: &Problem, fineness: [f64; 6], tolerance: f64) -> Result<Refined, Cause> {
    let [coarsest, second, finer @ ..] = fineness;
    let located = problem.locate(coarsest)?;
    let first = Level::new(problem, &located, ApparentToughness::Ratio(1.0), coarsest)?;
    let mut coarse = Level::new(problem, &first.tip, first.toughness, second)?;
    let mut before = Change::between(problem, &first, &coarse);
    let mut outcome = Err(Cause::NoSteadyTip);
    for fineness in finer {
        let fine = Level::new(problem, &coarse.tip, coarse.toughness, fineness)?;
        let change = Change::between(problem, &coarse, &fine);
        let of_tip = change.of_tip.max(FASTEST_FALL * before.of_tip);
        let of_all = of_tip.max(change.of_toughness).max(FASTEST_FALL * before.of_toughness);
        if of_all <= tolerance {
            return Ok(Refined { toughness: fine.toughness, coarse, fine, error_estimate: of_all });
        }
        outcome = if of_tip <= tolerance {
            let toughness = ApparentToughness::Unresolved;
            Ok(Refined { coarse, fine: fine.clone(), toughness, error_estimate: of_tip })
        } else {
            Err(Cause::ToleranceNotMet(of_tip))
        };
        coarse = fine;
        before = change;
    }
    outcome
}

impl Level {
    /// The searches start from an `earlier` tip, and from its `toughness`.
    fn new(
        problem: &Problem,
        earlier: &CohesiveTip,
        toughness: ApparentToughness,
        fineness: f64,
    ) -> Result<Self, Cause> {
        let tip = problem.refine(earlier, fineness)?;
        Ok(Self {
            lag: tip.log_lag.exp(),
            cohesive_length: tip.opening.place_of(problem.softening.final_opening()).exp(),
            width: tip.opening.log_width(problem.distance.ln()).exp(),
            toughness: twin::toughness(problem, &tip, toughness)?,
            tip,
        })
    }
}

impl Change {
    fn between(problem: &Problem, coarse: &Level, fine: &Level) -> Self {
        let of_values = [
            gap(coarse.lag, fine.lag),
            gap(coarse.cohesive_length, fine.cohesive_length),
            gap(coarse.width, fine.width),
        ];
        // A few values can agree by chance, where a whole profile does not.
        let Opening { nodes, log_widths } = &coarse.tip.opening;
        let span = coarse.lag.min(coarse.cohesive_length).ln()..problem.distance.ln();
        let within = nodes.iter().zip(log_widths).filter(|(node, _)| span.contains(node));
        let of_profile = within.map(|(&node, own)| (own - fine.tip.opening.log_width(node)).abs());
        Self {
            of_tip: of_profile.chain(of_values).fold(0.0, f64::max),
            of_toughness: match (coarse.toughness.ratio(), fine.toughness.ratio()) {
                (Some(coarse), Some(fine)) => gap(coarse, fine),
                _ if coarse.toughness == fine.toughness => 0.0,
                _ => f64::INFINITY,
            },
        }
    }
}

pub fn gap(coarse: f64, fine: f64) -> f64 {
    (coarse / fine - 1.0).abs()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Case;

    #[test]
    fn the_error_falls_at_second_order_or_faster() {
        let problem = Problem::new(&Case::new(1.0, 10.0, 2.0), 0.01, 1000.0);
        let located = problem.locate(1.0).unwrap();
        let level = |earlier: &CohesiveTip, fineness: f64| {
            Level::new(&problem, earlier, ApparentToughness::Ratio(1.0), fineness).unwrap()
        };
        let start = level(&located, 1.0).tip;
        let levels = [1.0, 2.0, 4.0, 8.0].map(|fineness| level(&start, fineness));
        let changes: Vec<f64> = levels
            .windows(2)
            .map(|pair| Change::between(&problem, &pair[0], &pair[1]).of_tip)
            .collect();
        for pair in changes.windows(2) {
            assert!((pair[0] / pair[1]).log2() > 1.8, "{changes:?}");
        }
    }
}
