//! Quantities as the laboratory and the oil field write them: `30 GPa`, `5cP`, `1 MPa√m`.

mod expression;
mod symbols;

use symbols::{Letters, Unit};

/// What a quantity measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// Pa.
    Stress,
    /// m.
    Length,
    /// s.
    Time,
    /// Pa·s.
    Viscosity,
    /// Pa√m.
    Toughness,
    /// J/m².
    EnergyPerArea,
    /// m²/s.
    RatePerHeight,
    /// m³/s.
    VolumeRate,
    /// m²/Pa.
    CompliancePerHeight,
    /// m³/Pa.
    Compliance,
    /// m/√s.
    LeakOff,
    /// Pa·sⁿ.
    Consistency,
    /// m/s.
    Speed,
}

/// A value in SI units, with its dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// The value in the dimension's SI unit.
    pub si: f64,
    /// What it measures.
    pub dimension: Dimension,
    /// The `n` of a consistency, if its unit gives a number for it.
    pub flow_index: Option<f64>,
}

/// Why a text is not a quantity.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum UnitError {
    /// The text does not start with a finite number.
    #[error("it does not start with a finite number")]
    NoNumber,
    /// The number has a comma or a space in it.
    #[error("write the number with a decimal point and no thousands separator")]
    Separator,
    /// There is a number and nothing else.
    #[error("the unit is missing")]
    NoUnit,
    /// A symbol is not a known unit.
    #[error("`{0}` is not a known unit{hint}", hint = case_hint(.0))]
    UnknownSymbol(String),
    /// The symbols are known, but not how they are combined.
    #[error("cannot read the unit `{0}`")]
    Malformed(String),
    /// The unit is none of the dimensions of [`Dimension`].
    #[error("`{0}` has the wrong dimension")]
    WrongDimension(String),
    /// The letter case is wrong, and more than one unit could be meant.
    #[error(
        "the letter case of `{0}` is wrong, and it could mean more than one unit: mPa is not MPa"
    )]
    AmbiguousCase(String),
}

fn case_hint(name: &str) -> &'static str {
    let is_known = !symbols::readings(name, Letters::AnyCase).is_empty();
    if is_known { " (case matters: mPa is not MPa)" } else { "" }
}

/// Each dimension with its powers of (Pa, m, s), its name, its SI unit and common units.
const DIMENSIONS: [(Dimension, [f64; 3], &str, &str, &str); 13] = [
    (Dimension::Stress, [1.0, 0.0, 0.0], "stress", "Pa", "MPa, GPa, psi, bar"),
    (Dimension::Length, [0.0, 1.0, 0.0], "length", "m", "um, mm, m, in, ft"),
    (Dimension::Time, [0.0, 0.0, 1.0], "time", "s", "s, min, h"),
    (Dimension::Viscosity, [1.0, 0.0, 1.0], "viscosity", "Pa.s", "cP, mPa.s, Pa.s"),
    (Dimension::Toughness, [1.0, 0.5, 0.0], "toughness", "Pa*m^0.5", "MPa*m^0.5, psi*in^0.5"),
    (Dimension::EnergyPerArea, [1.0, 1.0, 0.0], "fracture energy", "J/m2", "J/m2, N/m"),
    (
        Dimension::RatePerHeight,
        [0.0, 2.0, -1.0],
        "rate per unit height",
        "m2/s",
        "m2/s, bbl/min/ft",
    ),
    (Dimension::VolumeRate, [0.0, 3.0, -1.0], "volume rate", "m3/s", "mL/min, L/s, bbl/min"),
    (
        Dimension::CompliancePerHeight,
        [-1.0, 2.0, 0.0],
        "compliance per unit height",
        "m2/Pa",
        "mL/MPa/m",
    ),
    (Dimension::Compliance, [-1.0, 3.0, 0.0], "compliance", "m3/Pa", "mL/MPa, bbl/psi"),
    (
        Dimension::LeakOff,
        [0.0, 1.0, -0.5],
        "leak-off coefficient",
        "m/s^0.5",
        "m/s^0.5, ft/min^0.5",
    ),
    (
        Dimension::Consistency,
        [1.0, 0.0, expression::ANY_INDEX],
        "consistency",
        "Pa.s^n",
        "Pa.s^n, lbf.s^n/ft2",
    ),
    (Dimension::Speed, [0.0, 1.0, -1.0], "speed", "m/s", "m/s, mm/s, ft/min"),
];

impl Dimension {
    /// A noun for messages, such as `stress`.
    pub fn name(self) -> &'static str {
        DIMENSIONS[self as usize].2
    }

    /// The SI unit, in a spelling that [`parse`] reads.
    pub fn si_unit(self) -> &'static str {
        DIMENSIONS[self as usize].3
    }

    /// Common units, for messages.
    pub fn examples(self) -> &'static str {
        DIMENSIONS[self as usize].4
    }
}

/// Reads a number followed by a unit, with or without a space. Letter case matters.
pub fn parse(text: &str) -> Result<Quantity, UnitError> {
    let (number, unit) = split(text)?;
    let readings = expression::readings(&unit, Letters::Exact)?;
    let read = |reading: &Unit| quantity(number, *reading, &unit);
    readings.iter().map(read).find(Result::is_ok).unwrap_or_else(|| read(&readings[0]))
}

/// As [`parse`], but where the unit is none of `wanted` as it stands, and just one value that is
/// `sensible` follows from other letter cases, returns that, and `true`.
pub fn parse_any_case(
    text: &str,
    wanted: &[Dimension],
    sensible: impl Fn(f64) -> bool,
) -> Result<(Quantity, bool), UnitError> {
    let exact = parse(text);
    let (number, unit) = split(text)?;
    // In capitals throughout, `MM` or `ML` says nothing of its case.
    let is_shouted = !unit.contains(char::is_lowercase);
    let as_typed = exact.as_ref().ok().filter(|quantity| wanted.contains(&quantity.dimension));
    if let Some(quantity) = as_typed.filter(|quantity| !is_shouted || sensible(quantity.si)) {
        return Ok((*quantity, false));
    }
    let readings = expression::readings(&unit, Letters::AnyCase).unwrap_or_default();
    let mut found: Vec<Quantity> = readings
        .into_iter()
        .filter_map(|reading| quantity(number, reading, &unit).ok())
        .filter(|quantity| wanted.contains(&quantity.dimension))
        .collect();
    found.sort_by(|a, b| a.si.total_cmp(&b.si));
    found.dedup_by(|a, b| (a.si - b.si).abs() <= 1e-12 * b.si.abs());
    let is_choice = found.len() > 1;
    found.retain(|quantity| !is_choice || sensible(quantity.si));
    match found[..] {
        [only] => Ok((only, as_typed != Some(&only))),
        _ if is_choice && as_typed.is_none() => Err(UnitError::AmbiguousCase(unit)),
        _ => exact.map(|quantity| (quantity, false)),
    }
}

/// The number that `text` starts with, times any `×10^n`, and the rest.
fn split(text: &str) -> Result<(f64, String), UnitError> {
    let text = plain_number(text);
    let numeric = text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c));
    let (number, unit) = (1..=numeric.unwrap_or(text.len()).min(400))
        .rev()
        .find_map(|end| Some((text[..end].parse::<f64>().ok()?, text[end..].trim())))
        .ok_or(UnitError::NoNumber)?;
    if unit.is_empty() {
        return Err(UnitError::NoUnit);
    }
    if unit.starts_with(|c: char| c.is_ascii_digit() || ",.'_".contains(c)) {
        return Err(UnitError::Separator);
    }
    Ok((number, unit.to_owned()))
}

/// `text` with the number that it starts with as Rust reads it: `3×10⁻⁵ m` becomes `3e-5 m`.
pub fn plain_number(text: &str) -> String {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
    let text = text.trim().replace('−', "-");
    let rewritten = || {
        let (mantissa, rest) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c))?);
        let (mantissa, rest) = match rest.trim_start().strip_prefix(['×', 'x', 'X', '*', '·', '⋅'])
        {
            Some(power) if power.trim_start().starts_with("10") => {
                (mantissa, &power.trim_start()[2..])
            }
            _ if mantissa == "10" => ("1", rest),
            _ => return None,
        };
        let (exponent, rest): (String, _) = match rest.strip_prefix('^').or(rest.strip_prefix("**"))
        {
            Some(rest) => {
                let inner = rest.trim_start_matches(['(', '{']);
                let after =
                    inner.trim_start_matches(|c: char| c.is_ascii_digit() || "+-".contains(c));
                (inner[..inner.len() - after.len()].into(), after.trim_start_matches([')', '}']))
            }
            None => {
                let after = rest.trim_start_matches(|c| RAISED.contains(c));
                let lowered =
                    |c| "0123456789-+".chars().nth(RAISED.chars().position(|raised| raised == c)?);
                (rest[..rest.len() - after.len()].chars().filter_map(lowered).collect(), after)
            }
        };
        Some(format!("{mantissa}e{}{rest}", exponent.parse::<i32>().ok()?))
    };
    rewritten().unwrap_or(text)
}

fn quantity(number: f64, Unit { factor, powers }: Unit, unit: &str) -> Result<Quantity, UnitError> {
    let (dimension, flow_index) = match (DIMENSIONS.iter().find(|entry| entry.1 == powers), powers)
    {
        (Some(entry), _) => (entry.0, None),
        (None, [1.0, 0.0, n]) if 0.0 < n && n < 1.0 => (Dimension::Consistency, Some(n)),
        _ => return Err(UnitError::WrongDimension(unit.into())),
    };
    let si = number * factor;
    if si.is_finite() {
        Ok(Quantity { si, dimension, flow_index })
    } else {
        Err(UnitError::NoNumber)
    }
}
