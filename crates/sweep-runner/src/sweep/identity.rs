//! A case's identity: a hash of its inputs by name, after the digest of the output times and the
//! solver version. Stores depend on this staying as it is.

use crate::case::{Case, CaseId, Value};
use crate::keys::declaration::Named;
use crate::keys::{self, Key};

/// The keys of format 1, which always count. Every other key with a field counts unless it is at
/// its default, so that the cases stored before it keep their identity.
const CHOICES: [Key; 3] = [Key::Tip, Key::Softening, Key::Engine];
const NUMBERS: [Key; 11] = [
    Key::Km,
    Key::StressRatio,
    Key::AlphaE,
    Key::AlphaC,
    Key::RoughnessRatio,
    Key::Lag,
    Key::Tolerance,
    Key::SmallScaleFraction,
    Key::CellSize,
    Key::MaxCells,
    Key::StopRules,
];

/// The solver version from which no identity looks like a number.
const FIRST_WITH_TEXT_IDS: u32 = 11;

pub fn hashed(bytes: &[u8]) -> CaseId {
    CaseId(u64::from_be_bytes(
        *blake3::hash(bytes).as_bytes().first_chunk().expect("a hash has 32 bytes"),
    ))
}

pub fn of(case: &Case, outputs: &blake3::Hash, solver_version: u32) -> CaseId {
    // An older solver's case may have a `sample_size_ratio` that was given, and did not act.
    let given = |key: Key| case.given(key.name()).map(|number| Value::Number(number, None));
    let value = |key: Key| (key.declaration().field?.get)(case).or_else(|| given(key));
    let entry = |key: Key| {
        let number = value(key).and_then(|value| match value {
            Value::Number(number, _) => Some(number),
            Value::Choice(index) => Some(index as f64),
            Value::Flag(flag) => Some(f64::from(flag)),
            Value::Text(_) | Value::Pump(_) => None,
        });
        (key.name(), number)
    };
    let physical = case.physical.as_deref();
    let scales = [
        ("modulus", physical.map(|physical| physical.injection.plane_strain_modulus)),
        ("toughness", physical.map(|physical| physical.injection.toughness)),
        ("viscosity", physical.map(|physical| physical.injection.viscosity)),
        ("strength", physical.and_then(|physical| physical.strength)),
        ("duration", physical.and_then(|physical| physical.duration)),
        ("sample_size", physical.and_then(|physical| physical.sample_size)),
        ("height", case.physics.height_ratio),
    ];
    let is_later = |key: &Key| {
        // A physical sample's size is among the scales already.
        let is_counted = *key == Key::SampleSizeRatio
            && physical.is_some_and(|physical| physical.sample_size.is_some());
        !is_counted
            && value(*key).as_ref() != key.default()
            && !CHOICES.contains(key)
            && !NUMBERS.contains(key)
    };
    let later = keys::ALL.into_iter().filter(is_later);

    // A pump counts by its content, not by its name.
    let changes = case
        .rate_changes
        .iter()
        .flat_map(|changes| changes.iter())
        .flat_map(|change| [("at", Some(change.0)), ("rate", Some(change.1))]);
    let ramp =
        case.ramp_from.iter().flat_map(|from| [("ramp", Some(from.0)), ("rate", Some(from.1))]);

    let mut bytes = Vec::with_capacity(512);
    bytes.extend(outputs.as_bytes());
    bytes.extend(solver_version.to_le_bytes());
    bytes.extend(
        [case.physics.tip.name(), case.physics.softening.name(), case.settings.engine.name()]
            .join(" ")
            .bytes(),
    );
    for (name, value) in NUMBERS
        .into_iter()
        .map(entry)
        .chain(scales)
        .chain(later.map(entry))
        .chain([(
            "poisson_ratio",
            (case.has_faces() || case.has_hole()).then_some(case.physics.poisson_ratio),
        )])
        .chain(changes)
        .chain(ramp)
    {
        if let Some(value) = value {
            bytes.extend(name.bytes().chain(value.to_le_bytes()));
        }
    }
    let id = hashed(&bytes);
    if solver_version >= FIRST_WITH_TEXT_IDS { id.as_text() } else { id }
}
