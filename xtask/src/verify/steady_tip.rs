//! The steady tip against published limits and its own finer meshes; and the moving mesh against it.

use super::{Check, solved, solved_until};
use crate::cases::{self, between, largest, median, or_zero, radial};
use anyhow::{Context, Result};
use fastrand::Rng;
use rayon::prelude::*;
use solver_core::study::steady_tip_on_other_meshes;
use solver_core::{
    ApparentToughness, Case, Point, Schedule, Softening, SteadyTip, TipPoint, steady_tip,
};

const TOLERANCE: f64 = 1e-3;
pub const LAWS: [Softening; 4] =
    [Softening::Linear, Softening::Exponential, Softening::Bilinear, Softening::Trapezoidal];

pub fn tip(case: &Case, speed: f64, distance: f64) -> Result<SteadyTip> {
    steady_tip(case, speed, distance, TOLERANCE)
        .with_context(|| format!("the tip of {} at {speed:e}", cases::name(case)))
}

/// `K²/K_Ic² − 1`: the energy that a tip spends beyond `G_c`, as a share of it.
fn excess_energy(case: &Case, speed: f64, distance: f64) -> Result<f64> {
    let ratio = tip(case, speed, distance)?.toughness.ratio().context("it has no toughness")?;
    Ok(ratio * ratio - 1.0)
}

pub fn limits() -> Result<Vec<Check>> {
    // So fast a tip has a lag far longer than its cohesive zone and its zone of toughness.
    let (speed, stress) = (1e9, 2.0f64);
    let fast = tip(&Case::new(1.0, stress, 0.0), speed, 1e12)?;
    let late = solved_until(Case::new(1e-6, 1.0, 0.0), 1e13)?.last;
    let dry = tip(&Case::new(1.0, 1.0, 0.0), 1e-9, 100.0)?;
    let mut checks = vec![
        Check::relative(
            "Garagash & Detournay (2000): the lag with no toughness, λσo³/(E′²μ′V)",
            0.357,
            fast.lag * stress.powi(3) / speed,
            1e-2,
        ),
        Check::relative(
            "The same, as the moving mesh has it at Km 1e-6",
            late.lag / late.tip_velocity,
            fast.lag * stress.powi(3) / speed,
            2e-3,
        ),
        Check::relative(
            "The paper's cohesive zone of a dry tip, about 0.115π L_coh",
            0.115 * std::f64::consts::PI,
            dry.cohesive_length,
            2e-2,
        ),
    ];
    for alpha_e in [2.0, 3.0] {
        let case = Case::new(1.0, 10.0, alpha_e);
        let [slow, slower] = [1e-8, 1e-10].map(|speed| excess_energy(&case, speed, 1e5));
        checks.push(Check::absolute(
            format!("K²/K_Ic² − 1 goes as V to the power 1/(1 + αe), at αe = {alpha_e}"),
            1.0 / (1.0 + alpha_e),
            (slow? / slower?).ln() / 100f64.ln(),
            2e-3,
        ));
    }
    Ok(checks)
}

/// The paper's problem, and each addition to it, so late that the fracture is as good as semi-infinite.
/// Its own net pressure, which the steady tip lacks, falls only as t^(−1/3). At 1e8 t_cm that is still 5%
/// of the paper's least confinement, and moves the lag by 3%.
pub fn late_fractures() -> Result<Vec<Check>> {
    let rough = Case::new(2.0, 10.0, 2.0);
    let changed = |change: fn(&mut Case)| {
        let mut case = rough;
        change(&mut case);
        case
    };
    let further = [
        radial(rough),
        changed(|case| case.leak_off_ratio = 0.01),
        changed(|case| case.flow_index = 0.6),
        changed(|case| case.alpha_e = 1.0),
    ];
    let laws = LAWS[1..].iter().map(|&softening| {
        let mut case = rough;
        case.softening = softening;
        case
    });
    let (smooth, rough): (Vec<Case>, Vec<Case>) =
        cases::paper().into_iter().partition(Case::is_smooth);
    let mut checks = Vec::new();
    for (name, cases) in [
        ("the paper's smooth cases", smooth),
        ("the paper's rough cases", rough),
        (
            "radial, leak-off, a power law, αe = 1 and the other traction laws",
            further.into_iter().chain(laws).collect(),
        ),
    ] {
        let gaps: Vec<Gaps> = cases.into_iter().map(Gaps::at_the_end).collect::<Result<_>>()?;
        let check = |what: &str, pick: fn(&Gaps) -> f64, limit: f64| {
            let name = format!("Largest gap in the {what} at 1e14 t_cm: {name}");
            Check::below(name, largest(gaps.iter().map(pick)), limit)
        };
        checks.extend([
            check("lag", |gaps| gaps.lag, 1e-2),
            check("cohesive zone", |gaps| gaps.cohesive_length, 1e-2),
            check("opening", |gaps| gaps.width, 2e-3),
            check("pressure, over σo,", |gaps| gaps.pressure, 5e-3),
        ]);
    }
    Ok(checks)
}

/// Between a fracture and the steady tip at its speed, as shares.
struct Gaps {
    lag: f64,
    cohesive_length: f64,
    width: f64,
    pressure: f64,
}

impl Gaps {
    fn at_the_end(case: Case) -> Result<Self> {
        /// The moving mesh promises nothing in the cells nearest to the tip.
        const TIP_CELLS: usize = 6;
        /// Beyond this share of its length, a fracture is no longer like a semi-infinite one.
        const NEAR: f64 = 1e-3;
        let solution = solved(case, &Schedule::new(vec![1e14]).with_profiles(vec![1e14]))?;
        let last = solution.last;
        let tip = tip(&case, last.tip_velocity, last.length)?;
        let from_tip = solution.profiles[0].points.iter().rev().skip(TIP_CELLS);
        let points: Vec<_> =
            from_tip.take_while(|point| point.tip_distance < NEAR * last.length).collect();
        let steady =
            tip.profile(&points.iter().map(|point| point.tip_distance).collect::<Vec<_>>());
        let pairs = || points.iter().zip(&steady.points);
        let suction = |(own, steady): (&&Point, &TipPoint)| {
            (own.net_pressure - steady.net_pressure).abs() / case.stress_ratio
        };
        Ok(Self {
            lag: gap(last.lag, tip.lag),
            cohesive_length: gap(
                last.cohesive_length.context("it has no cohesive zone")?,
                tip.cohesive_length,
            ),
            width: largest(pairs().map(|(own, steady)| gap(own.width, steady.width))),
            pressure: largest(pairs().map(suction)),
        })
    }
}

/// Does every tip solve, and is its estimate honest? The seeds are not those that the meshes were chosen on.
pub fn survey(count: usize) -> Result<Vec<Check>> {
    let mut rng = Rng::with_seed(24001);
    let plain: Vec<_> = (0..count).map(|_| plain_tip(&mut rng)).collect();
    let any: Vec<_> = (0..count).map(|_| any_tip(&mut rng)).collect();
    let mut checks = Vec::new();
    for (name, sample) in [("the paper's laws", plain), ("any laws, fluid and leak-off", any)] {
        let errors: Vec<[f64; 2]> =
            sample.par_iter().map(error_and_estimate).collect::<Result<_>>()?;
        let name = format!("{count} seeded tips with {name}");
        let plain = || errors.iter().map(|[error, _]| *error);
        checks.extend([
            Check::that(
                format!("{name}: median and largest error, against finer meshes"),
                "below 1e-3",
                &[median(plain().collect()), largest(plain())],
                |errors| errors[1] < TOLERANCE,
            ),
            Check::below(
                format!("{name}: largest error over its `error_estimate`"),
                largest(errors.iter().map(|[error, estimate]| error / estimate)),
                1.0,
            ),
        ]);
    }
    Ok(checks)
}

/// A case, a speed and a distance.
type Sampled = (Case, f64, f64);

fn plain_tip(rng: &mut Rng) -> Sampled {
    let alpha_e = if rng.u32(..4) == 0 { 0.0 } else { 3.0 * rng.f64() };
    let case = Case::new(1.0, between(rng, 0.01, 100.0), alpha_e);
    (case, between(rng, 1e-6, 100.0), between(rng, 10.0, 1e5))
}

fn any_tip(rng: &mut Rng) -> Sampled {
    let (mut case, speed, distance) = plain_tip(rng);
    case.softening = LAWS[rng.usize(..LAWS.len())];
    case.alpha_c = between(rng, 1e-3, 10.0);
    case.roughness_ratio = between(rng, 0.1, 30.0);
    case.leak_off_ratio = or_zero(rng, 2, 1e-3, 100.0);
    case.flow_index = if rng.bool() { 1.0 } else { 0.1 + 0.9 * rng.f64() };
    (case, speed, distance)
}

/// The finer solution is on meshes of its own, and has a fifth of the estimate. Where toughness is a
/// tiny part of the opening even the finest may not, and half serves.
fn error_and_estimate((case, speed, distance): &Sampled) -> Result<[f64; 2]> {
    let own = tip(case, *speed, *distance)?;
    let finer = |share: f64| {
        steady_tip_on_other_meshes(case, *speed, *distance, share * own.error_estimate)
            .with_context(|| format!("a finer tip of {} at {speed:e}", cases::name(case)))
    };
    let mut fine = finer(0.2)?;
    if fine.toughness == ApparentToughness::Unresolved {
        fine = finer(0.5)?;
    }
    let of_toughness = match (own.toughness.ratio(), fine.toughness.ratio()) {
        (Some(own), Some(fine)) => gap(own, fine),
        _ if own.toughness == fine.toughness => 0.0,
        _ => f64::INFINITY,
    };
    let gaps = [
        gap(own.lag, fine.lag),
        gap(own.cohesive_length, fine.cohesive_length),
        gap(own.width, fine.width),
        of_toughness,
    ];
    Ok([largest(gaps.into_iter()), own.error_estimate])
}

pub fn gap(value: f64, reference: f64) -> f64 {
    (value / reference - 1.0).abs()
}
