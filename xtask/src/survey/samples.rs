//! Seeded samples of each supported range.

use crate::cases::{self, between, ladder, or_zero, radial, wall};
use fastrand::Rng;
use scalings::{CohesiveScales, Geometry, Injection, Scaling};
use solver_core::{Case, LossSite, Schedule, Tip};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Range {
    Plane,
    Toughness,
    Radial,
    Notch,
    Field,
    /// An LEFM tip, over the field's range
    Lefm,
    /// A notched lab test in a sample with faces
    Sample,
    /// A notched lab test that is shut in, in tight rock
    Arrest,
    /// A notched lab test in permeable rock, with a shut-in or cycles, through to closure
    Whole,
    /// A point source in permeable rock, whose pump stops and starts again
    Restart,
    /// A lab test from an open hole
    Hole,
    /// Laws that no other range puts together: faces or a height for a point source, an LEFM tip with a rough wall,
    /// a notch with a power-law fluid, and a flaw deeper than its hole's radius
    Mixed,
    /// A thick fluid under little confinement in a sample, where the tip may run away
    Runaway,
    /// An injection test in the field, from shut-in through to closure
    Closure,
    /// A lab test from a notch or a hole, behind an entry loss
    Well,
    /// Field and lab tests under a pump that ramps, half of them from rest
    Ramp,
    /// A point source, in tight or permeable rock, whose pump goes through several rates by steps or by ramps
    Pump,
}

/// The solver's tuned numbers were set on the first. The docs report the second, which nothing is tuned on.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Seeds {
    Tuning,
    Reporting,
}

pub fn of(range: Range, count: usize, seeds: Seeds) -> Vec<(Case, Schedule)> {
    // Once the solver is changed for a range's reported miss, that range needs a new seed.
    let seed = match (seeds, range) {
        (Seeds::Tuning, _) => 1,
        (Seeds::Reporting, Range::Arrest) => 11001,
        (Seeds::Reporting, Range::Field | Range::Lefm | Range::Whole) => 15001,
        (Seeds::Reporting, Range::Restart) => 17001,
        (Seeds::Reporting, Range::Hole) => 19001,
        (Seeds::Reporting, Range::Sample) => 21001,
        (Seeds::Reporting, Range::Closure | Range::Well) => 23001,
        (Seeds::Reporting, Range::Ramp | Range::Pump) => 27001,
        (Seeds::Reporting, _) => 9001,
    };
    let to_the_end = |case| (case, ladder(1e-6, 1e8));
    let seeded = |test: fn(&mut Rng, usize) -> (Case, Schedule)| {
        let mut rng = Rng::with_seed(seed + range as u64);
        (0..count).map(|index| test(&mut rng, index)).collect()
    };
    match range {
        Range::Plane => {
            cases::supported(count, [0.1, 10.0], seed).into_iter().map(to_the_end).collect()
        }
        Range::Radial => cases::supported(count, [0.3, 5.0], seed)
            .into_iter()
            .map(radial)
            .map(to_the_end)
            .collect(),
        // A fracture nucleates at about Km⁴ t_cm.
        Range::Toughness => cases::supported(count, [0.01, 1e4], seed)
            .into_iter()
            .map(|case| (case, ladder(1e-6, (100.0 * case.km.powi(4)).max(1e8))))
            .collect(),
        Range::Notch => seeded(lab_test),
        Range::Field => seeded(field_test),
        Range::Lefm => seeded(lefm_test),
        Range::Sample => seeded(sample_test),
        Range::Arrest => seeded(|rng, index| UsualTest::new(rng, index, false).shut_in()),
        Range::Restart => seeded(|rng, index| {
            let mut test = UsualTest::new(rng, index, true);
            (test.case.notch_ratio, test.case.compliance_ratio) = (None, 0.0);
            test.cycles(rng)
        }),
        Range::Hole => seeded(|rng, index| hole_test(rng, index).steady()),
        Range::Mixed => seeded(mixed_test),
        Range::Runaway => seeded(dry_test),
        Range::Closure => seeded(closure_test),
        Range::Well => seeded(well_test),
        Range::Ramp => seeded(ramp_test),
        Range::Pump => seeded(pump_test),
        Range::Whole => seeded(|rng, index| {
            let test = UsualTest::new(rng, index, true);
            if index % 4 < 2 { test.shut_in() } else { test.cycles(rng) }
        }),
    }
}

fn ramp_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let tests = [field_test, lefm_test, lab_test, well_test, closure_test];
    let (case, mut schedule) = tests[index % tests.len()](rng, index / tests.len());
    if schedule.rate_changes.is_empty() {
        let end =
            schedule.times[schedule.times.len() - 1].min(case.shut_in.unwrap_or(f64::INFINITY));
        // An LEFM tip cannot be held, so its pump does not slow.
        let least = if case.tip == Tip::Lefm { 1.0 } else { 0.3 };
        schedule.rate_changes = vec![(end * between(rng, 0.01, 1.0), between(rng, least, 3.0))];
    }
    let is_from_rest = rng.bool() && schedule.rate_changes[0].1 > 0.0;
    schedule.ramp_from = Some((0.0, if is_from_rest { 0.0 } else { 1.0 }));
    (case, schedule)
}

/// It has two to five changes of rate, of which a quarter stop the pump. Two pumps in three ramp between them.
fn pump_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let km = between(rng, 0.1, 10.0);
    let (mut case, mut schedule) = point_source(rng, index, km);
    case.shut_in = None;
    if index % 8 < 2 {
        case.leak_off_ratio = 0.0;
    }
    let end = schedule.times[schedule.times.len() - 1];
    for _ in 0..rng.usize(2..=5) {
        schedule.rate_changes.push((end * between(rng, 0.01, 1.0), or_zero(rng, 4, 0.3, 3.0)));
    }
    schedule.rate_changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_from_rest = rng.bool() && schedule.rate_changes[0].1 > 0.0;
    let ramps = rng.u32(..3) > 0;
    schedule.ramp_from = ramps.then_some((0.0, if is_from_rest { 0.0 } else { 1.0 }));
    (case, schedule)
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
    let (case, units, breakdown) = notched(&injection, [strength, notch, compliance], wall(rng));
    let end = (10.0 * breakdown).max(1e3 / units.time);
    (case, ladder(1e-6 * end, end))
}

/// The case, its units, and about when it breaks down.
fn notched(
    injection: &Injection,
    [strength, notch, compliance]: [f64; 3],
    alpha_e: f64,
) -> (Case, CohesiveScales, f64) {
    let (geometry, units) = (injection.geometry, injection.cohesive_scales(strength));
    let mut case =
        Case::new(injection.km_at(strength), injection.confining_stress / strength, alpha_e);
    (case.geometry, case.notch_ratio, case.compliance_ratio) =
        (geometry, Some(notch / units.length), compliance * strength / units.volume(geometry));
    let stored = geometry.initiation_pressure(injection.toughness, notch).max(strength)
        * (compliance + geometry.crack_compliance(notch) / injection.plane_strain_modulus);
    (case, units, stored / injection.rate / units.time)
}

/// A lab test with the rocks, fluids and rigs that are in common use.
pub struct UsualTest {
    case: Case,
    breakdown: f64,
}

impl UsualTest {
    pub fn new(rng: &mut Rng, index: usize, leaks: bool) -> Self {
        let (geometry, height) = (geometry(index), [1.0, 0.1][index % 2]);
        let [
            viscosity,
            rate,
            notch,
            strength,
            modulus,
            toughness,
            compliance,
            confinement,
            leak_off,
        ] = [
            (1e-3, 30.0),
            (1e-9, 1e-7),
            (2e-3, 0.015),
            (2e6, 2.5e7),
            (3e9, 8e10),
            (3e5, 3e6),
            (1e-14, 1e-12),
            (1e6, 2e7),
            (1e-8, 1e-5),
        ]
        .map(|(low, high)| between(rng, low, high));
        let mut injection =
            Injection::new(modulus, toughness, viscosity, rate / height, confinement);
        injection.geometry = geometry;
        let alpha_e = if rng.bool() { 0.0 } else { 2.0 };
        let (mut case, units, breakdown) =
            notched(&injection, [strength, notch, compliance / height], alpha_e);
        case.leak_off_ratio =
            if leaks { 2.0 * leak_off * units.time.sqrt() / units.width } else { 0.0 };
        Self { case, breakdown }
    }

    /// The pump runs for ten times the expected breakdown.
    pub fn steady(self) -> (Case, Schedule) {
        let mut schedule = ladder(1e-3 * self.breakdown, 10.0 * self.breakdown);
        schedule.times.extend((1..40).map(|k| 0.251 * f64::from(k) * self.breakdown));
        schedule.times.sort_by(f64::total_cmp);
        (self.case, schedule)
    }

    /// It stops a third of the way through. In permeable rock the run goes on to closure.
    pub fn shut_in(mut self) -> (Case, Schedule) {
        (self.case.shut_in, self.case.stop_at_arrest) =
            (Some(self.breakdown * 10.0 / 3.0), Some(self.case.leak_off_ratio == 0.0));
        self.steady()
    }

    /// It stops, starts again at another rate, and stops for good.
    fn cycles(self, rng: &mut Rng) -> (Case, Schedule) {
        let first = self.breakdown * between(rng, 1.5, 3.0);
        let second = first * between(rng, 1.1, 1.8);
        let changes = vec![
            (first, 0.0),
            (second, between(rng, 0.3, 3.0)),
            (second * between(rng, 1.1, 1.6), 0.0),
        ];
        let (case, mut schedule) = self.steady();
        schedule.rate_changes = changes;
        (case, schedule)
    }
}

/// Flaws of 0.01 to 1 of the hole's radius, and stresses up to 2.5 apart. Every other rock is permeable.
pub fn hole_test(rng: &mut Rng, index: usize) -> UsualTest {
    let UsualTest { mut case, .. } = UsualTest::new(rng, 1, index % 2 == 1);
    let (radius, along) =
        (case.notch_ratio.take().unwrap_or_default(), between(rng, 1.0, 2.5) * case.stress_ratio);
    (case.borehole_radius_ratio, case.flaw_size_ratio, case.max_stress_ratio) =
        (Some(radius), Some(radius * between(rng, 0.01, 1.0)), Some(along));
    // The pressure rises by about σo + σc, and by what the toughness asks of such a crack.
    let rise = case.stress_ratio + 1.0 + radius.sqrt().recip();
    UsualTest {
        case,
        breakdown: rise * (case.compliance_ratio + case.hole_storage()) / case.groups().rate(),
    }
}

/// The loss is from 0.01 to 10 times the strength. The tests are steady, shut in, or cycled, in tight or permeable rock.
fn well_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let leaks = rng.bool();
    let mut test = if index % 5 == 4 {
        hole_test(rng, usize::from(leaks))
    } else {
        UsualTest::new(rng, index, leaks)
    };
    let case = &mut test.case;
    case.entry_loss_ratio = between(rng, 0.01, 10.0);
    case.entry_loss_exponent = [2.0, 0.5, between(rng, 0.5, 2.0)][rng.usize(..3)];
    if index % 7 == 6 {
        case.entry_loss_site = LossSite::Pipe;
    }
    // The well must also be raised by the loss, before the fracture takes all of the pump's rate.
    test.breakdown += case.entry_loss_ratio * case.compliance_ratio / case.groups().rate();
    match index % 3 {
        0 => test.steady(),
        1 => test.shut_in(),
        _ => test.cycles(rng),
    }
}

/// The sample is 3 to 60 times as wide as the notch, and from thin to tall.
fn sample_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let (mut case, schedule) = UsualTest::new(rng, index, false).steady();
    let size = case.notch_ratio.unwrap_or_default() * between(rng, 3.0, 60.0);
    (case.sample_size_ratio, case.sample_thickness_ratio) =
        (Some(size), Some(size * [0.15, 0.3, 0.5, 1.0, 2.0, 3.0][rng.usize(..6)]));
    (case, schedule)
}

fn mixed_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    // The geometry alternates with the index, so each kind gets two in a row.
    match index / 2 % 5 {
        0 => bounded_source(rng, index, Tip::Cohesive),
        1 => bounded_source(rng, index, Tip::Lefm),
        2 => {
            let (mut case, schedule) = field_test(rng, index);
            case.tip = Tip::Lefm;
            case.alpha_e = 0.5 + 2.5 * rng.f64();
            (case, schedule)
        }
        3 => {
            let (mut case, schedule) = UsualTest::new(rng, index, false).steady();
            // The same dimensionless rate keeps the expected breakdown.
            let rate = case.groups().rate();
            case.flow_index = 0.3 + 0.7 * rng.f64();
            case.km = km_for_rate(&case, rate);
            (case, schedule)
        }
        _ => {
            let mut test = hole_test(rng, 0);
            let depth = between(rng, 1.0, 10.0);
            test.case.flaw_size_ratio =
                test.case.borehole_radius_ratio.map(|radius| depth * radius);
            test.steady()
        }
    }
}

/// The `km` at which `case` has this dimensionless `rate`, which is a power of it.
fn km_for_rate(case: &Case, rate: f64) -> f64 {
    let [one, two] = [1.0, 2.0].map(|km| {
        let mut groups = case.groups();
        groups.km = km;
        groups.rate()
    });
    (rate / one).powf((two / one).log2().recip())
}

/// A point source that runs into a face, or if it is plane, as often into its height.
fn bounded_source(rng: &mut Rng, index: usize, tip: Tip) -> (Case, Schedule) {
    let mut case = Case::new(between(rng, 0.3, 5.0), between(rng, 0.03, 30.0), wall(rng));
    case.geometry = geometry(index);
    case.tip = tip;
    let size = between(rng, 1.0, 300.0);
    if case.geometry == Geometry::PlaneStrain && rng.bool() {
        case.height_ratio = Some(size);
    } else {
        case.sample_size_ratio = Some(size);
        case.sample_thickness_ratio = Some(size * [0.3, 1.0, 2.0][rng.usize(..3)]);
    }
    (case, ladder(1e-6, 1e12))
}

/// A notch in a sample, with a long lag. It runs until the model ends.
fn dry_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let mut case = Case::new(between(rng, 0.1, 0.7), between(rng, 0.003, 0.1), wall(rng));
    case.geometry = geometry(index);
    let notch = between(rng, 0.1, 3.0);
    case.notch_ratio = Some(notch);
    case.compliance_ratio = between(rng, 10.0, 1e3) * case.geometry.crack_compliance(notch);
    case.sample_size_ratio = Some(notch * between(rng, 5.0, 60.0));
    (case, ladder(1e-6, 1e4))
}

/// Minutes of pumping at depth, and then the decline until the walls touch. Half are pennies from a point,
/// a quarter are pennies from a well with a notch and often an entry loss, and a quarter are plane and 30 m high.
fn closure_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let is_plane = index % 4 == 3;
    let height = if is_plane { 30.0 } else { 1.0 };
    let modulus = between(rng, 1e10, 6e10);
    let toughness = between(rng, 5e5, 2.5e6);
    let strength = between(rng, 2e6, 1e7);
    let confinement = between(rng, 1e7, 6e7);
    let viscosity = between(rng, 5e-4, 5e-2);
    let rate = between(rng, 1e-3, 3e-2) / height;
    let leak_off = between(rng, 2e-6, 5e-5);
    let roughness = between(rng, 1e-5, 1e-4);
    let pumping_time = between(rng, 120.0, 900.0);
    let alpha_e = if rng.bool() { 0.0 } else { 2.0 };

    let mut injection = Injection::new(modulus, toughness, viscosity, rate, confinement);
    injection.geometry = if is_plane { Geometry::PlaneStrain } else { Geometry::Radial };
    let units = injection.cohesive_scales(strength);
    let mut case = Case::new(injection.km_at(strength), confinement / strength, alpha_e);
    case.geometry = injection.geometry;
    case.roughness_ratio = roughness / units.width;
    case.leak_off_ratio = 2.0 * leak_off * units.time.sqrt() / units.width;
    case.shut_in = Some(pumping_time / units.time);
    case.stop_at_arrest = Some(false);
    if index % 4 == 1 {
        case.notch_ratio = Some(between(rng, 0.05, 0.3) / units.length);
        case.compliance_ratio = between(rng, 1e-9, 1e-8) * strength / units.volume(case.geometry);
        case.entry_loss_ratio = or_zero(rng, 2, 1e5, 5e6) / strength;
        case.entry_loss_exponent = if rng.bool() { 2.0 } else { 0.5 };
    }

    // The first rows of the decline are close together, since it may be over in minutes.
    let mut schedule = ladder(1.0 / units.time, pumping_time / units.time);
    let waits = ladder(1.0 / units.time, 3e6 / units.time).times;
    schedule.times.extend(waits.iter().map(|wait| pumping_time / units.time + wait));
    (case, schedule)
}

fn lefm_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let (mut case, schedule) = field_test(rng, index);
    (case.tip, case.alpha_e, case.lag) = (Tip::Lefm, 0.0, index % 4 < 2);
    (case, schedule)
}

fn field_test(rng: &mut Rng, index: usize) -> (Case, Schedule) {
    let km = between(rng, 0.3, 5.0);
    point_source(rng, index, km)
}

/// It ends, at the latest, when its efficiency has fallen to about 1%.
fn point_source(rng: &mut Rng, index: usize, km: f64) -> (Case, Schedule) {
    let mut case = Case::new(km, or_zero(rng, 10, 1e-3, 100.0), wall(rng));
    case.geometry = geometry(index);
    case.flow_index = if rng.u32(..3) == 0 { 1.0 } else { 0.3 + 0.7 * rng.f64() };
    case.leak_off_ratio = or_zero(rng, 5, 1e-3, 3.0);
    let drained = case.groups().leak_off_time(Scaling::Viscosity, case.leak_off_ratio / 30.0);
    let end = between(rng, 1.0, 1e6).min(drained.map_or(f64::MAX, |time| time.max(1e-3)));
    case.shut_in = rng.bool().then(|| end / between(rng, 2.0, 1e3));
    (case, ladder(1e-6, end))
}
