//! The page's controls: a group and an example for each key, beside what its declaration says.

use super::point::END;
use crate::case::Value;
use crate::keys::declaration::{Kind, Role};
use crate::keys::{self, Key};
use input::value::Bounds;
use input::words::number;
use serde_json::{Value as Json, json};

const MAIN: &str = "This case";
const ROCK: &str = "Rock";
const WALLS: &str = "Walls";
const FLUID: &str = "Fluid and pump";
const LEAK_OFF: &str = "Leak-off and closure";
const INLET: &str = "Notch or hole";
const SAMPLE: &str = "Sample and gauge";
const TIP: &str = "Tip and traction law";
const SOLVER: &str = "Solver";
/// In the order in which the page shows them.
const GROUPS: [&str; 9] = [MAIN, ROCK, FLUID, WALLS, LEAK_OFF, INLET, SAMPLE, TIP, SOLVER];

/// Of a physical case, or of a dimensionless one.
pub fn offered(is_physical: bool) -> Json {
    let mut all: Vec<Key> = keys::ALL.into_iter().filter(|&key| key != Key::Label).collect();
    // The flow index and the like come after the quantities that they qualify.
    all.sort_by_key(|&key| {
        let group = GROUPS.iter().position(|&group| group == entry(key, is_physical).group);
        (group, key.role() != Role::Physical)
    });
    let end = json!({
        "name": END, "words": "End of the run", "symbol": "", "group": SOLVER, "kind": "time",
        "help": "When a case with no duration ends", "example": "1e8", "fallback": "1e8 t_cm",
        "isUsual": !is_physical,
    });
    all.into_iter().map(|key| control(key, is_physical)).chain([end]).collect()
}

struct Entry {
    group: &'static str,
    /// A typical value. A bare number is taken in its unit, and an axis starts around it.
    example: &'static str,
    /// What holds if it is left out, where that is no single value.
    fallback: &'static str,
}

#[rustfmt::skip]
fn entry(key: Key, is_physical: bool) -> Entry {
    use Key::*;
    let (group, example, fallback) = match key {
        Label | Geometry => (MAIN, "", ""),
        Km => (MAIN, "1", "needed"),
        StressRatio => (MAIN, "1", "needed"),
        AlphaE => (if is_physical { WALLS } else { MAIN }, "2", "0 to 3"),
        PlaneStrainModulus => (ROCK, "30 GPa", "or E, ν"),
        YoungsModulus => (ROCK, "30 GPa", "or E′"),
        PoissonRatio => (if is_physical { ROCK } else { SAMPLE }, "0.25", if is_physical { "with E" } else { "0.25" }),
        CohesiveStrength => (ROCK, "3 MPa", "needed"),
        CriticalOpening => (ROCK, "30 µm", "or KIc"),
        FractureEnergy => (ROCK, "45 J/m²", "or KIc"),
        Toughness => (ROCK, "1.2 MPa√m", "needed"),
        ConfiningStress => (ROCK, "5 MPa", "needed"),
        Viscosity => (FLUID, "1 Pa·s", "needed"),
        Consistency => (FLUID, "0.5 Pa·sⁿ", "or μ"),
        FlowIndex => (FLUID, "0.7", ""),
        InjectionRate => (FLUID, "0.1 mL/min", "needed"),
        Compliance => (FLUID, "0.05 mL/MPa", "0"),
        ComplianceRatio => (FLUID, "10", ""),
        EntryLoss => (FLUID, "0.5 MPa", "0"),
        EntryLossRatio => (FLUID, "0.2", ""),
        EntryLossExponent => (FLUID, "2", ""),
        EntryLossSite => (FLUID, "", ""),
        Duration => (FLUID, "600 s", "1e8 t_cm"),
        ShutIn => (FLUID, if is_physical { "300 s" } else { "1000" }, "never"),
        Pump => (FLUID, if is_physical { "0 s, 0.3 mL/min\n100 s, 0 mL/min" } else { "0, 1\n100, 0.5" }, "steady"),
        StopAtArrest => (FLUID, "", "if shut in"),
        AlphaC => (WALLS, "1", ""),
        Roughness => (WALLS, "30 µm", "wc"),
        RoughnessRatio => (WALLS, "1", ""),
        RoughnessModel => (WALLS, "", "none"),
        ContactOpening => (LEAK_OFF, "30 µm", "wR"),
        ContactOpeningRatio => (LEAK_OFF, "1", "wR/wc"),
        ContactStress => (LEAK_OFF, "3 MPa", "σc"),
        ContactStressRatio => (LEAK_OFF, "1", ""),
        LeakOff => (LEAK_OFF, "1e-5 m/√s", "0"),
        LeakOffRatio => (LEAK_OFF, "0.01", ""),
        NotchSize => (INLET, "10 mm", "a point"),
        NotchRatio => (INLET, "0.3", "a point"),
        BoreholeRadius => (INLET, "10 mm", "no hole"),
        BoreholeRadiusRatio => (INLET, "0.3", "no hole"),
        FlawSize => (INLET, "1 mm", "no hole"),
        FlawSizeRatio => (INLET, "0.03", "no hole"),
        MaxStress => (INLET, "10 MPa", "σo"),
        MaxStressRatio => (INLET, "2", "σo/σc"),
        Height => (SAMPLE, "1 m", "none"),
        Slab => (SAMPLE, "", "if in a sample"),
        SampleSize => (SAMPLE, "300 mm", "infinite"),
        SampleSizeRatio => (SAMPLE, "30", "infinite"),
        SampleThickness => (SAMPLE, "300 mm", "its size"),
        SampleThicknessRatio => (SAMPLE, "30", "its size"),
        GaugePosition => (SAMPLE, "30 mm", "none"),
        GaugePositionRatio => (SAMPLE, "1", "none"),
        Tip | Softening | Lag => (TIP, "", ""),
        Engine | MaxCells | StopRules => (SOLVER, "", ""),
        Tolerance => (SOLVER, "1e-3", ""),
        SmallScaleFraction => (SOLVER, "0.05", ""),
        CellSize => (SOLVER, "0.01", "none"),
    };
    Entry { group, example, fallback }
}

fn control(key: Key, is_physical: bool) -> Json {
    let Entry { group, example, fallback } = entry(key, is_physical);
    let declaration = key.declaration();
    let choices = match key.kind() {
        Kind::Flag => vec!["true", "false"],
        _ => key.choices(),
    };
    let kind = match key.kind() {
        Kind::Choice(_) | Kind::Flag => "choice",
        Kind::Text => "rows",
        Kind::Count(..) => "count",
        _ => "number",
    };
    let fallback = match key.default().filter(|_| fallback.is_empty()) {
        Some(Value::Number(default, _)) => number(*default),
        Some(Value::Choice(index)) => choices[*index].into(),
        Some(Value::Flag(flag)) => flag.to_string(),
        _ => fallback.into(),
    };
    let limits = match key.kind() {
        Kind::Number(Bounds::Between(least, most)) => Some([least, most]),
        _ => None,
    };
    // A hole and a sample take Poisson's ratio beside any modulus.
    let is_rival =
        |other: &Key| key.is_rival_of(*other) && ![key, *other].contains(&Key::PoissonRatio);
    json!({
        "name": key.name(),
        "words": figures::explorer::plain(declaration.words),
        "symbol": figures::explorer::plain(declaration.symbol),
        "help": key.help(),
        "group": group,
        "kind": kind,
        "choices": choices.iter().map(|choice| json!({ "text": choice, "words": choice })).collect::<Json>(),
        "example": example,
        "fallback": fallback,
        "limits": limits,
        "rivals": keys::ALL.into_iter().filter(is_rival).map(Key::name).collect::<Json>(),
        "needs": needed_by(key).map(Key::name),
        "isUsual": is_usual(key, is_physical),
    })
}

/// A key that a case cannot have `key` without.
fn needed_by(key: Key) -> Option<Key> {
    use Key::*;
    match key {
        Compliance => Some(NotchSize),
        ComplianceRatio => Some(NotchRatio),
        BoreholeRadius => Some(FlawSize),
        BoreholeRadiusRatio => Some(FlawSizeRatio),
        FlawSize => Some(BoreholeRadius),
        FlawSizeRatio => Some(BoreholeRadiusRatio),
        SampleThickness => Some(SampleSize),
        SampleThicknessRatio => Some(SampleSizeRatio),
        _ => None,
    }
}

/// Whether the page offers it to a case that does not have it.
fn is_usual(key: Key, is_physical: bool) -> bool {
    if !is_physical {
        return key.role() != Role::Physical || key == Key::PoissonRatio;
    }
    let is_its_twin = |other: &Key| {
        *other != key && other.declaration().twin.is_some_and(|twin| twin.0 == key.name())
    };
    !keys::ALL.iter().any(is_its_twin) && ![Key::Km, Key::StressRatio].contains(&key)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::keys::setting::Setting;

    #[test]
    fn every_example_is_a_value_of_its_key() {
        for key in keys::ALL {
            for is_physical in [false, true] {
                let example = entry(key, is_physical).example;
                let is_needed = control(key, is_physical)["kind"] == "number";
                let parsed = Setting::parse(key, example, Default::default());
                assert!(!is_needed || parsed.is_ok(), "{}", key.name());
            }
        }
    }
}
