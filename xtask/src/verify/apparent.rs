//! LHFM at the apparent toughness, against the whole model, over a seeded range of stage III.

use super::steady_tip::{LAWS, gap, tip};
use super::{Check, solved_until};
use crate::cases::{self, between, largest, or_zero, wall};
use anyhow::Result;
use fastrand::Rng;
use rayon::prelude::*;
use solver_core::{Case, Geometry, Stage, State, Tip};

/// How well LHFM gives one fracture's length, inlet opening and inlet pressure.
struct Trial {
    /// The larger of the lag and the cohesive zone, over the length.
    tip_share: f64,
    /// Whether `0 < αe < 1`, so that the walls are rough far behind the tip too.
    is_rough_throughout: bool,
    /// The largest gap in those three with the apparent toughness. `None` if the tip has none.
    with_apparent: Option<f64>,
    /// The same with `K_Ic`.
    with_own: f64,
}

/// The groups and their limits were chosen on another seed.
pub fn against_whole_model() -> Result<Vec<Check>> {
    let mut rng = Rng::with_seed(25001);
    let sample: Vec<_> = (0..2000).map(|_| fracture(&mut rng)).collect();
    let trials: Vec<Option<Trial>> = sample.par_iter().map(trial).collect::<Result<_>>()?;
    let trials: Vec<Trial> = trials.into_iter().flatten().collect();

    let mut checks = Vec::new();
    for (is_rough_throughout, shares, limit) in [
        (false, 0.0..1e-3, 0.01),
        (false, 1e-3..1e-2, 0.03),
        (false, 1e-2..5e-2, 0.1),
        (true, 0.0..5e-2, 0.1),
    ] {
        let walls =
            if is_rough_throughout { "αe from 0.5 to 1" } else { "Smooth or αe from 1 to 3" };
        let name = format!(
            "{walls}, lag and zone from {}% to {}% of the length",
            100.0 * shares.start,
            100.0 * shares.end
        );
        let group = trials.iter().filter(|trial| {
            trial.is_rough_throughout == is_rough_throughout && shares.contains(&trial.tip_share)
        });
        let (apparent, own): (Vec<f64>, Vec<f64>) =
            group.filter_map(|trial| Some((trial.with_apparent?, trial.with_own))).unzip();
        let [apparent_spread, own_spread] = [&apparent, &own].map(|gaps| spread(gaps));
        checks.push(within(&name, &apparent, limit));
        checks.push(Check::that("The same with K_Ic itself", "each larger", &own_spread, |own| {
            own.iter().zip(apparent_spread).all(|(&own, apparent)| own > apparent)
        }));
    }
    let undescribed =
        trials.iter().filter(|trial| trial.with_apparent.is_none() && trial.tip_share < 1e-2);
    let gaps: Vec<f64> = undescribed.map(|trial| trial.with_own).collect();
    checks.push(within(
        "No apparent toughness, and a lag under 1% of the length, with K_Ic",
        &gaps,
        0.03,
    ));
    Ok(checks)
}

fn within(name: &str, gaps: &[f64], limit: f64) -> Check {
    Check::that(
        format!("{name}: the gap that half, 95% and all of {} fractures are within", gaps.len()),
        &format!("all below {limit}"),
        &spread(gaps),
        |spread| spread[2] < limit,
    )
}

/// The median, the 95th percentile and the largest. NaN if there are no `gaps`.
fn spread(gaps: &[f64]) -> [f64; 3] {
    let mut sorted = gaps.to_vec();
    sorted.sort_by(f64::total_cmp);
    let last = sorted.len().saturating_sub(1);
    [50, 95, 100].map(|percent| sorted.get(last * percent / 100).copied().unwrap_or(f64::NAN))
}

/// A case, and the time at which it is compared.
fn fracture(rng: &mut Rng) -> (Case, f64) {
    let mut case = Case::new(between(rng, 0.3, 5.0), between(rng, 0.01, 100.0), wall(rng));
    case.geometry = if rng.bool() { Geometry::Radial } else { Geometry::PlaneStrain };
    case.softening = LAWS[rng.usize(..LAWS.len())];
    case.flow_index = if rng.bool() { 1.0 } else { 0.3 + 0.7 * rng.f64() };
    case.leak_off_ratio = or_zero(rng, 2, 1e-3, 3.0);
    (case, between(rng, 1.0, 1e8))
}

/// `None` if the fracture is not in stage III by then.
fn trial(&(case, time): &(Case, f64)) -> Result<Option<Trial>> {
    let whole = solved_until(case, time)?.last;
    if whole.stage != Some(Stage::SmallScale) {
        return Ok(None);
    }
    let tip = tip(&case, whole.tip_velocity, whole.length)?;
    let largest_gap = |ratio: f64| {
        let lhfm = lhfm(case, time, ratio)?;
        anyhow::Ok(largest(
            cases::MAIN_VALUES.iter().map(|(_, pick)| gap(pick(&lhfm), pick(&whole))),
        ))
    };
    Ok(Some(Trial {
        tip_share: tip.lag.max(tip.cohesive_length) / whole.length,
        is_rough_throughout: !case.is_smooth() && case.alpha_e < 1.0,
        with_apparent: tip.toughness.ratio().map(largest_gap).transpose()?,
        with_own: largest_gap(1.0)?,
    }))
}

/// The LHFM fracture of a `case` whose toughness is `ratio` times its own, in the case's scaling.
fn lhfm(mut case: Case, time: f64, ratio: f64) -> Result<State> {
    // At the same strength, w_c and L_coh go as the square of the toughness, and t_cm stays.
    let scale = ratio * ratio;
    case.tip = Tip::Lefm;
    case.lag = false;
    case.alpha_e = 0.0;
    case.km *= ratio;
    case.leak_off_ratio /= scale;
    let mut state = solved_until(case, time)?.last;
    state.length *= scale;
    state.inlet_width *= scale;
    Ok(state)
}
