//! LHFM at the apparent toughness, against the whole model, over a seeded range of stage III.

use super::Check;
use super::steady_tip::{LAWS, gap, tip};
use crate::cases::{between, largest, or_zero};
use anyhow::{Context, Result, bail};
use fastrand::Rng;
use rayon::prelude::*;
use solver_core::{
    Case, Geometry, LhfmState, Schedule, Settings, Stage, State, SteadyTip, lhfm_with_toughness,
    solve,
};

const COUNT: usize = 2500;

/// The most that the lag or the cohesive zone is of the length, the most that the friction factor is at
/// the distance, and the gap that 99 fractures in 100 must be within. A fracture counts in the first group
/// that takes it. These were chosen on other seeds.
const GROUPS: [(f64, f64, f64); 4] =
    [(1e-3, 1.001, 0.01), (1e-2, 1.01, 0.05), (5e-2, 1.1, 0.1), (5e-2, f64::INFINITY, 0.25)];

/// How well LHFM gives one fracture's length, inlet opening and inlet pressure.
struct Trial {
    /// The larger of the lag and the cohesive zone, over the length.
    tip_share: f64,
    friction_factor: f64,
    /// The largest gap in those three with the apparent toughness. `None` if the tip has none.
    with_apparent: Option<f64>,
    /// The same with `K_Ic`.
    with_own: f64,
}

pub fn against_whole_model() -> Result<Vec<Check>> {
    let mut rng = Rng::with_seed(26001);
    let sample: Vec<_> = (0..COUNT).map(|_| fracture(&mut rng)).collect();
    let solved: Vec<_> = sample
        .par_iter()
        .filter_map(|(case, time)| Some((case, solve(case, &Settings::default(), time).ok()?.last)))
        .collect();
    let late = solved.par_iter().filter(|(_, whole)| whole.stage == Some(Stage::SmallScale));
    let trials: Vec<Trial> = late.map(|(case, whole)| trial(case, whole)).collect::<Result<_>>()?;

    let mut checks = vec![Check::that(
        format!("Of {COUNT} fractures, those that the whole model solves, and those in stage III"),
        "98% solve",
        &[solved.len() as f64, trials.len() as f64],
        |counts| counts[0] >= 0.98 * COUNT as f64,
    )];
    let group_of = |trial: &Trial| {
        let takes = |&(share, friction, _): &(f64, f64, f64)| {
            trial.tip_share < share && trial.friction_factor < friction
        };
        GROUPS.iter().position(takes)
    };
    for (group, (share, friction, limit)) in GROUPS.into_iter().enumerate() {
        let walls =
            if friction.is_finite() { format!("f under {friction}") } else { "any f".into() };
        let name = format!("Lag and zone under {}% of the length, {walls}", 100.0 * share);
        let members = trials.iter().filter(|trial| group_of(trial) == Some(group));
        let (apparent, own): (Vec<f64>, Vec<f64>) =
            members.filter_map(|trial| Some((trial.with_apparent?, trial.with_own))).unzip();
        checks.push(within(&name, &apparent, limit));
        checks.push(Check::that(
            "The same with K_Ic itself",
            "each larger",
            &spread(&own),
            |own| own.iter().zip(spread(&apparent)).all(|(&own, apparent)| own > apparent),
        ));
    }
    let undescribed =
        trials.iter().filter(|trial| trial.with_apparent.is_none() && trial.tip_share < 1e-2);
    let gaps: Vec<f64> = undescribed.map(|trial| trial.with_own).collect();
    let name = "No apparent toughness, and a lag under 1% of the length, with K_Ic";
    checks.push(within(name, &gaps, 0.03));
    Ok(checks)
}

fn within(name: &str, gaps: &[f64], limit: f64) -> Check {
    Check::that(
        format!("{name}: the gap that half, 99% and all of {} fractures are within", gaps.len()),
        &format!("99% below {limit}"),
        &spread(gaps),
        |spread| spread[1] < limit,
    )
}

/// The median, the 99th percentile and the largest. NaN if there are no `gaps`.
fn spread(gaps: &[f64]) -> [f64; 3] {
    let mut sorted = gaps.to_vec();
    sorted.sort_by(f64::total_cmp);
    let last = sorted.len().saturating_sub(1);
    [50, 99, 100].map(|percent| sorted.get(last * percent / 100).copied().unwrap_or(f64::NAN))
}

/// A case, and the time at which it is compared.
fn fracture(rng: &mut Rng) -> (Case, Schedule) {
    let alpha_e = if rng.f64() < 0.15 { 0.0 } else { 0.5 + 2.5 * rng.f64() };
    let mut case = Case::new(between(rng, 0.3, 5.0), between(rng, 0.01, 100.0), alpha_e);
    case.alpha_c = between(rng, 0.1, 10.0);
    case.roughness_ratio = between(rng, 0.1, 100.0);
    case.geometry = if rng.bool() { Geometry::Radial } else { Geometry::PlaneStrain };
    case.softening = LAWS[rng.usize(..LAWS.len())];
    case.flow_index = if rng.bool() { 1.0 } else { 0.3 + 0.7 * rng.f64() };
    case.leak_off_ratio = or_zero(rng, 2, 1e-3, 3.0);
    (case, Schedule::new(vec![between(rng, 1.0, 1e8)]))
}

fn trial(case: &Case, whole: &State) -> Result<Trial> {
    let time = Schedule::new(vec![whole.time]);
    let lhfm = |ratio: f64| lhfm_with_toughness(case, &time, ratio)?.context("LHFM has stopped");
    let largest_gap = |lhfm: LhfmState| {
        let pressure = lhfm.inlet_net_pressure.unwrap_or(f64::NAN);
        let gaps = [
            gap(lhfm.length, whole.length),
            gap(lhfm.inlet_width, whole.inlet_width),
            gap(pressure, whole.inlet_net_pressure),
        ];
        largest(gaps.into_iter())
    };
    let tip = as_the_manual_says(case, lhfm)?;
    Ok(Trial {
        tip_share: tip.lag.max(tip.cohesive_length) / tip.distance,
        friction_factor: tip.friction_factor,
        with_apparent: tip.toughness.ratio().map(lhfm).transpose()?.map(largest_gap),
        with_own: largest_gap(lhfm(1.0)?),
    })
}

/// The tip at LHFM's own speed and length, which is all that another simulator knows. From `K_Ic`, it
/// is repeated until the toughness changes by under 0.5%.
fn as_the_manual_says(case: &Case, lhfm: impl Fn(f64) -> Result<LhfmState>) -> Result<SteadyTip> {
    let mut ratio = 1.0;
    for _ in 0..30 {
        let state = lhfm(ratio)?;
        let tip = tip(case, state.tip_speed, state.length)?;
        match tip.toughness.ratio() {
            Some(next) if gap(next, ratio) >= 5e-3 => ratio = next,
            _ => return Ok(tip),
        }
    }
    bail!("the toughness of {} does not settle", crate::cases::name(case))
}
