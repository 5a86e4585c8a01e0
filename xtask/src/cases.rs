//! Sets of cases and times that several tasks use.

use solver_core::{Case, Geometry, Schedule, Settings, Solution, State, Tip};

/// Ten times in each decade from `from`, and `to`.
pub fn ladder(from: f64, to: f64) -> Schedule {
    let times =
        (0..).map(|k| from * 10f64.powf(f64::from(k) / 10.0)).take_while(|time| *time < 0.999 * to);
    Schedule::new(times.chain([to]).collect())
}

pub fn with_tolerance(tolerance: f64) -> Settings {
    let mut settings = Settings::default();
    settings.tolerance = tolerance;
    settings
}

/// The cases of `sweeps/paper.toml`.
pub fn paper() -> Vec<Case> {
    let walls = |km: f64| if km < 1.0 { &[0.0][..] } else { &[0.0, 2.0] };
    let at = |km: f64| {
        [0.1, 1.0, 10.0].into_iter().flat_map(move |ratio| {
            walls(km).iter().map(move |&alpha_e| Case::new(km, ratio, alpha_e))
        })
    };
    [1.0, 2.0, 3.0, 4.0, 0.495].into_iter().flat_map(at).collect()
}

pub fn radial(mut case: Case) -> Case {
    case.geometry = Geometry::Radial;
    case
}

/// The twelve corners of a range of Km, then seeded cases inside it.
pub fn supported(count: usize, [least, most]: [f64; 2], seed: u64) -> Vec<Case> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let corners = [(least, 0.0), (least, 100.0), (most, 0.0), (most, 100.0)]
        .map(|(km, ratio)| [0.0, 0.5, 3.0].map(|alpha_e| Case::new(km, ratio, alpha_e)));
    let inside = std::iter::repeat_with(|| {
        Case::new(
            between(&mut rng, least, most),
            or_zero(&mut rng, 10, 1e-3, 100.0),
            wall(&mut rng),
        )
    });
    corners.into_iter().flatten().chain(inside).take(count).collect()
}

pub fn name(case: &Case) -> String {
    let value = |name: &str, value: f64| format!("{name} {}", crate::project::figure(value, 3));
    let parts = [
        (case.geometry == Geometry::Radial).then(|| "radial".into()),
        (case.tip == Tip::Lefm).then(|| "LEFM".into()),
        Some(value("Km", case.km)),
        Some(value("σo/σc", case.stress_ratio)),
        Some(if case.is_smooth() { "smooth".into() } else { value("αe", case.alpha_e) }),
        case.notch_ratio.map(|notch| value("notch", notch)),
        case.borehole_radius_ratio.map(|radius| value("hole", radius)),
        case.flaw_size_ratio.map(|depth| value("flaw", depth)),
        case.max_stress_ratio.map(|stress| value("σH/σc", stress)),
        (case.compliance_ratio > 0.0).then(|| value("compliance", case.compliance_ratio)),
        (case.entry_loss_ratio > 0.0).then(|| value("entry loss", case.entry_loss_ratio)),
        (case.entry_loss_ratio > 0.0).then(|| value("its power", case.entry_loss_exponent)),
        (case.leak_off_ratio > 0.0).then(|| value("leak-off", case.leak_off_ratio)),
        (case.flow_index < 1.0).then(|| value("n", case.flow_index)),
        case.shut_in.map(|time| value("shut-in", time)),
        case.sample_size_ratio.map(|size| value("sample", size)),
        case.sample_thickness_ratio.map(|size| value("thickness", size)),
        case.height_ratio.map(|height| value("height", height)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Picks a value out of a state.
pub type Pick = fn(&State) -> f64;

/// The three values that the tolerance is about.
pub const MAIN_VALUES: [(&str, Pick); 3] = [
    ("length", |state| state.length),
    ("opening", |state| state.inlet_width),
    ("pressure", |state| state.inlet_net_pressure),
];

/// The largest relative gap in one value between two histories; infinite if their rows differ.
pub fn largest_gap(solution: &Solution, reference: &Solution, pick: Pick) -> f64 {
    if solution.history.len() != reference.history.len() {
        return f64::INFINITY;
    }
    solution
        .history
        .iter()
        .zip(&reference.history)
        .map(|(a, b)| (pick(a) / pick(b) - 1.0).abs())
        .fold(0.0, f64::max)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// NaN if there is none. Unlike `f64::max`, it does not pass over a positive NaN.
pub fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

/// Evenly in the logarithm.
pub fn between(rng: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(rng.f64())
}

/// The same, but one time in `zeros` it is 0.
pub fn or_zero(rng: &mut fastrand::Rng, zeros: u32, low: f64, high: f64) -> f64 {
    if rng.u32(..zeros) == 0 { 0.0 } else { between(rng, low, high) }
}

pub fn wall(rng: &mut fastrand::Rng) -> f64 {
    if rng.f64() < 0.35 { 0.0 } else { 0.5 + 2.5 * rng.f64() }
}
