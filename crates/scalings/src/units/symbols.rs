//! Unit symbols and names, with their prefixes and plurals.

/// `factor · Pa^powers[0] · m^powers[1] · s^powers[2]`.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub factor: f64,
    pub powers: [f64; 3],
}

/// Whether letter case counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Letters {
    Exact,
    AnyCase,
}

const STRESS: [f64; 3] = [1.0, 0.0, 0.0];
const LENGTH: [f64; 3] = [0.0, 1.0, 0.0];
const TIME: [f64; 3] = [0.0, 0.0, 1.0];
const VISCOSITY: [f64; 3] = [1.0, 0.0, 1.0];
const FORCE: [f64; 3] = [1.0, 2.0, 0.0];
const ENERGY: [f64; 3] = [1.0, 3.0, 0.0];
const MASS: [f64; 3] = [1.0, 1.0, 2.0];
const VOLUME: [f64; 3] = [0.0, 3.0, 0.0];
const VOLUME_RATE: [f64; 3] = [0.0, 3.0, -1.0];

// Exact by definition: the international inch and pound, the US gallon, the 42-gallon barrel.
const INCH: f64 = 0.0254;
const GRAVITY: f64 = 9.806_65;
const POUND: f64 = 0.453_592_37;
const POUND_FORCE: f64 = POUND * GRAVITY;
const PSI: f64 = POUND_FORCE / (INCH * INCH);
const GALLON: f64 = 231.0 * INCH * INCH * INCH;
const BARREL: f64 = 42.0 * GALLON;

/// Spellings, and the unit that they stand for.
type Spelled = (&'static [&'static str], f64, [f64; 3]);

/// These take a prefix.
const METRIC: [Spelled; 8] = [
    (&["Pa", "pascal", "pascals"], 1.0, STRESS),
    (&["bar", "bars"], 1e5, STRESS),
    (&["m", "metre", "metres", "meter", "meters"], 1.0, LENGTH),
    (&["s", "sec", "secs", "second", "seconds"], 1.0, TIME),
    (&["P", "poise", "poises"], 0.1, VISCOSITY),
    (&["N", "newton", "newtons"], 1.0, FORCE),
    (&["J", "joule", "joules"], 1.0, ENERGY),
    (&["L", "l", "litre", "litres", "liter", "liters"], 1e-3, VOLUME),
];

const PREFIXES: [(&[&str], f64); 13] = [
    (&[""], 1.0),
    (&["p", "pico"], 1e-12),
    (&["n", "nano"], 1e-9),
    (&["u", "micro"], 1e-6),
    (&["m", "milli"], 1e-3),
    (&["c", "centi"], 1e-2),
    (&["d", "deci"], 1e-1),
    (&["da", "deca", "deka"], 1e1),
    (&["h", "hecto"], 1e2),
    (&["k", "K", "kilo"], 1e3),
    (&["M", "mega"], 1e6),
    (&["G", "giga"], 1e9),
    (&["T", "tera"], 1e12),
];

/// `lb` and `kg` are forces if that gives a known dimension, as in `kg/cm2`, and else masses, as
/// in `kg/(m.s)`. A stress is read as it stands, gauge or absolute: the model has no atmosphere.
const OTHERS: [Spelled; 24] = [
    (&["psi", "PSI", "psig", "psia"], PSI, STRESS),
    (&["ksi", "kpsi"], 1e3 * PSI, STRESS),
    (&["Mpsi", "MMpsi", "Msi"], 1e6 * PSI, STRESS),
    (&["barg"], 1e5, STRESS),
    (&["atm"], 101_325.0, STRESS),
    (&["micron", "microns"], 1e-6, LENGTH),
    (&["in", "inch", "inches"], INCH, LENGTH),
    (&["ft", "foot", "feet"], 12.0 * INCH, LENGTH),
    (&["min", "mins", "minute", "minutes"], 60.0, TIME),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0, TIME),
    (&["d", "day", "days"], 86400.0, TIME),
    (&["cp", "cps", "cPs"], 1e-3, VISCOSITY),
    (&["lbf", "lb", "lbs"], POUND_FORCE, FORCE),
    (&["kgf", "kg"], GRAVITY, FORCE),
    (&["kg", "kilogram", "kilograms"], 1.0, MASS),
    (&["g", "gram", "grams"], 1e-3, MASS),
    (&["lbm", "lb", "lbs", "pound"], POUND, MASS),
    (&["megalitre", "megalitres", "megaliter", "megaliters"], 1e3, VOLUME),
    (&["lpm", "LPM"], 1e-3 / 60.0, VOLUME_RATE),
    (&["cc", "ccs"], 1e-6, VOLUME),
    (&["gal", "gals", "gallon", "gallons"], GALLON, VOLUME),
    (&["bbl", "bbls", "barrel", "barrels"], BARREL, VOLUME),
    (&["bpm", "BPM"], BARREL / 60.0, VOLUME_RATE),
    (&["gpm", "GPM"], GALLON / 60.0, VOLUME_RATE),
];

/// The units that one word can stand for.
pub(super) fn readings(name: &str, letters: Letters) -> Vec<Unit> {
    let same =
        |a: &str, b: &str| a == b || (letters == Letters::AnyCase && a.eq_ignore_ascii_case(b));
    let find = |table: &'static [Spelled], name: &str, scale: f64| -> Vec<Unit> {
        let found = table.iter().filter(|entry| entry.0.iter().any(|known| same(known, name)));
        found.map(|&(_, factor, powers)| Unit { factor: scale * factor, powers }).collect()
    };
    let prefixed = PREFIXES.iter().flat_map(|&(spellings, scale)| {
        spellings.iter().filter_map(move |prefix| {
            let (head, rest) = name.split_at_checked(prefix.len())?;
            same(head, prefix).then(|| find(&METRIC, rest, scale))
        })
    });
    // Megalitres are pumped only by the day, so elsewhere `ML` is a slip for `mL`.
    let prefixed = prefixed.flatten().filter(|unit| unit.powers != VOLUME || unit.factor <= 1.0);
    find(&OTHERS, name, 1.0).into_iter().chain(prefixed).collect()
}

/// The ways to read one word as a stress or a force run together with a second symbol.
pub(super) fn splits(name: &str, letters: Letters) -> Vec<(Vec<Unit>, Vec<Unit>)> {
    let halves = (1..name.len()).rev().filter_map(|at| name.split_at_checked(at));
    let read = halves.map(|(first, last)| {
        let mut first = readings(first, letters);
        first.retain(|unit| [STRESS, FORCE].contains(&unit.powers));
        (first, readings(last, letters))
    });
    read.filter(|(first, last)| !first.is_empty() && !last.is_empty()).collect()
}

/// Each of `first` times each of `second`, up to a number that no real unit needs.
pub(super) fn products(first: &[Unit], second: &[Unit]) -> Vec<Unit> {
    let times = |a: &Unit, b: &Unit| Unit {
        factor: a.factor * b.factor,
        powers: std::array::from_fn(|k| a.powers[k] + b.powers[k]),
    };
    first.iter().flat_map(|a| second.iter().map(move |b| times(a, b))).take(256).collect()
}
