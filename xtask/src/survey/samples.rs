//! Seeded samples of each supported range.

use super::Range;
use crate::cases::{self, ladder, radial};
use fastrand::Rng;
use scalings::{Geometry, Injection, Scaling};
use solver_core::{Case, Schedule};

pub fn of(range: Range, count: usize) -> Vec<(Case, Schedule)> {
    let (mut rng, to_the_end) =
        (Rng::with_seed(1 + range as u64), |case| (case, ladder(1e-6, 1e8)));
    match range {
        Range::Plane => cases::supported(count, 0.1, 10.0).into_iter().map(to_the_end).collect(),
        Range::Radial => {
            cases::supported(count, 0.3, 5.0).into_iter().map(radial).map(to_the_end).collect()
        }
        // A fracture nucleates at about Km⁴ t_cm.
        Range::Toughness => cases::supported(count, 0.01, 1e4)
            .into_iter()
            .map(|case| (case, ladder(1e-6, (100.0 * case.km.powi(4)).max(1e8))))
            .collect(),
        Range::Notch => (0..count).map(|index| lab_test(&mut rng, index)).collect(),
        Range::Field => (0..count).map(|index| field_test(&mut rng, index)).collect(),
    }
}

/// Evenly in the logarithm.
pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(rng.f64())
}

/// The same, but one time in `zeros` it is 0.
pub fn or_zero(rng: &mut Rng, zeros: u32, low: f64, high: f64) -> f64 {
    if rng.u32(..zeros) == 0 { 0.0 } else { between(rng, low, high) }
}

pub fn wall(rng: &mut Rng) -> f64 {
    if rng.f64() < 0.35 { 0.0 } else { 0.5 + 2.5 * rng.f64() }
}

fn geometry(index: usize) -> Geometry {
    [Geometry::Radial, Geometry::PlaneStrain][index % 2]
}

/// In SI; a plane fracture is 0.1 m high. It lasts ten times its expected breakdown, or 1,000 s.
fn lab_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let (geometry, height) = (geometry(index), [1.0, 0.1][index % 2]);
    let [viscosity, rate, notch, strength, modulus, toughness] = [
        (1e-3, 1e3),
        (1e-8 / 60.0, 1e-5 / 60.0),
        (1e-3, 0.05),
        (1e6, 7e7),
        (3e9, 1e11),
        (3e5, 3e6),
    ]
    .map(|(low, high)| between(rng, low, high));
    let (compliance, confinement) =
        (or_zero(rng, 7, 1e-15, 1e-12) / height, or_zero(rng, 5, 1e5, 3e7));
    let mut injection = Injection::new(modulus, toughness, viscosity, rate / height, confinement);
    injection.geometry = geometry;
    let (units, mut case) = (
        injection.cohesive_scales(strength),
        Case::new(injection.km_at(strength), confinement / strength, wall(rng)),
    );
    (case.geometry, case.notch_ratio, case.compliance_ratio) =
        (geometry, Some(notch / units.length), compliance * strength / units.volume(geometry));
    let stored = geometry.initiation_pressure(toughness, notch).max(strength)
        * (compliance + geometry.crack_compliance(notch) / modulus);
    let end = (10.0 * stored / injection.rate).max(1e3) / units.time;
    (case, ladder(1e-6 * end, end))
}

/// It ends, at the latest, when its efficiency has fallen to about 1%.
fn field_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let mut case = Case::new(between(rng, 0.3, 5.0), or_zero(rng, 10, 1e-3, 100.0), wall(rng));
    case.geometry = geometry(index);
    case.flow_index = if rng.u32(..3) == 0 { 1.0 } else { 0.3 + 0.7 * rng.f64() };
    case.leak_off_ratio = or_zero(rng, 5, 1e-3, 3.0);
    let drained = case.groups().leak_off_time(Scaling::Viscosity, case.leak_off_ratio / 30.0);
    let end = between(rng, 1.0, 1e6).min(drained.map_or(f64::MAX, |time| time.max(1e-3)));
    case.shut_in = rng.bool().then(|| end / between(rng, 2.0, 1e3));
    (case, ladder(1e-6, end))
}
