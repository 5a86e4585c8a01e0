//! The options of `tip`, read into a case, speeds and distances.

use super::TipOptions;
use crate::Observer;
use crate::case::{Case, FAINT_ROUGHNESS};
use crate::error::bad_input;
use crate::keys::declaration::Role;
use crate::keys::inputs::{Inputs, Remark};
use crate::keys::setting::Setting;
use crate::keys::{self, Key, resolve};
use crate::sweep;
use anyhow::Result;
use input::source::InputError;
use input::value::{self, Bounds};
use input::words::number;
use scalings::units::{self, Dimension, UnitError};
use solver_core::Tip;

/// The keys that a steady tip feels.
pub const KEYS: [Key; 21] = {
    use Key::*;
    [
        StressRatio,
        AlphaE,
        AlphaC,
        RoughnessRatio,
        RoughnessModel,
        Softening,
        LeakOffRatio,
        FlowIndex,
        PlaneStrainModulus,
        YoungsModulus,
        PoissonRatio,
        CohesiveStrength,
        CriticalOpening,
        FractureEnergy,
        Toughness,
        ConfiningStress,
        Viscosity,
        Consistency,
        LeakOff,
        Roughness,
        Tolerance,
    ]
};

/// In `L_coh`: a fracture this long is well into stage III.
const USUAL_DISTANCE: f64 = 100.0;

/// Speeds and distances are in the cohesive scaling.
pub struct Request {
    pub case: Case,
    pub speeds: Vec<f64>,
    pub distances: Vec<f64>,
}

/// A flag that takes values in the cohesive scaling, or with units.
struct Measure {
    flag: &'static str,
    dimension: Dimension,
    scale: &'static str,
    /// That scale in SI. `None` for a dimensionless case.
    size: Option<f64>,
}

impl Request {
    pub fn read(options: &TipOptions, observer: &mut dyn Observer) -> Result<Self> {
        let flags = keys::named(options.inputs.iter().map(|(name, value)| (&**name, &**value)));
        let (case, mut warnings) =
            sweep::case_of_flags(&flags.map_err(|cause| bad_input!("{cause}"))?, resolve_case)?;
        warnings.extend(case.has_faint_roughness().then(|| FAINT_ROUGHNESS.into()));
        let units = case.physical.as_ref().map(|physical| physical.units);
        let speed = Measure {
            flag: "--speed",
            dimension: Dimension::Speed,
            scale: "L_coh/t_cm",
            size: units.map(|units| units.speed()),
        };
        let distance = Measure {
            flag: "--distance",
            dimension: Dimension::Length,
            scale: "L_coh",
            size: units.map(|units| units.length),
        };
        let mut speeds = speed.read(&options.speeds, &mut warnings)?;
        if speeds.is_empty() {
            speeds = useful_speeds(speed.size);
        }
        let mut distances = distance.read(&options.distances, &mut warnings)?;
        if distances.is_empty() {
            distances.push(USUAL_DISTANCE);
        }
        warnings.iter().for_each(|warning| observer.message(&format!("warning: {warning}")));
        Ok(Self { case, speeds, distances })
    }
}

/// The keys of a whole fracture may be given too, so that a case can be passed on as it is.
fn resolve_case(inputs: &Inputs, remark: Remark) -> Result<Case, InputError> {
    if inputs.stored(Key::Tip) != Some(Tip::Cohesive) || inputs.stored(Key::Lag) != Some(true) {
        let key = if inputs.has(Key::Tip) { Key::Tip } else { Key::Lag };
        return Err(inputs.error(key, "the steady tip is solved for a cohesive tip with its lag"));
    }
    inputs.refuse_rivals()?;
    let is_felt = |key: &Key| match key {
        Key::Tip | Key::Lag => true,
        Key::PoissonRatio => inputs.has(Key::YoungsModulus),
        _ => KEYS.contains(key),
    };
    let idle: Vec<Key> =
        inputs.iter().map(|setting| setting.key).filter(|key| !is_felt(key)).collect();
    if !idle.is_empty() {
        let names: Vec<String> = idle.iter().map(|key| format!("`{}`", key.name())).collect();
        remark(&format!("a tip at a given speed does not depend on {}", names.join(", ")));
    }
    let felt = inputs.without(&idle);

    // A case needs a pump, though the tip feels none.
    let is_physical = felt.iter().any(|setting| setting.key.role() == Role::Physical);
    let (key, value) = if is_physical { (Key::InjectionRate, "1 m2/s") } else { (Key::Km, "1") };
    let pump = Setting::parse(key, value, felt.span)?;
    let case = resolve::case(&felt.with(Some(&pump)), remark)?;
    let confinement = if is_physical { Key::ConfiningStress } else { Key::StressRatio };
    solver_core::check_steady_tip(&case.physics)
        .map_err(|error| felt.error(confinement, error.to_string()))?;
    Ok(case)
}

/// 1, 2 and 5 in each decade: from 1e-6 to 100 in the cohesive scaling; or if that has a `size` in m/s,
/// from a slow lab test's 1e-5 m/s to a fast treatment's 10 m/s.
fn useful_speeds(size: Option<f64>) -> Vec<f64> {
    let (first, last) = if size.is_some() { (-5, 1) } else { (-6, 2) };
    let decades =
        (first..last).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10f64.powi(power)));
    let speeds = decades.chain([10f64.powi(last)]);
    speeds.map(|speed| value::canonical(speed) / size.unwrap_or(1.0)).collect()
}

impl Measure {
    /// Each of `texts` may hold several values, with commas between them.
    fn read(&self, texts: &[String], warnings: &mut Vec<String>) -> Result<Vec<f64>> {
        let values = texts.iter().flat_map(|text| text.split(','));
        let with_units: Vec<bool> = values.clone().map(has_unit).collect();
        // `2,5m` may mean two and a half metres, or two and five.
        if with_units.contains(&true) && with_units.contains(&false) {
            return Err(bad_input!(
                "{}: give each value its own unit, or none of them; and write a decimal point, not a comma",
                self.flag
            ));
        }
        let scaled: Result<_, String> = values.map(|text| self.scaled(text, warnings)).collect();
        scaled.map_err(|cause| bad_input!("{}: {cause}", self.flag))
    }

    fn scaled(&self, text: &str, warnings: &mut Vec<String>) -> Result<f64, String> {
        let Self { flag, dimension, scale, size } = *self;
        if text.trim().is_empty() {
            return Err("a value is missing".into());
        }
        let scaled = if !has_unit(text) {
            let scaled = value::number(text, Bounds::Positive)?;
            warnings.extend(size.map(|size| {
                let [typed, in_si] = [scaled, scaled * size].map(number);
                let unit = dimension.si_unit();
                format!("{flag}: {typed} has no unit, so it is {typed} {scale}, or {in_si} {unit}")
            }));
            scaled
        } else {
            let in_si = value::quantity(text, &[dimension], Bounds::Positive, warnings)?.si;
            let no_units =
                || format!("the case is dimensionless: give it in {scale}, with no unit");
            in_si / size.ok_or_else(no_units)?
        };
        if (1e-30..=1e30).contains(&scaled) {
            Ok(scaled)
        } else {
            Err(format!("must be from 1e-30 to 1e30 {scale}"))
        }
    }
}

fn has_unit(text: &str) -> bool {
    !matches!(units::parse(text), Err(UnitError::NoUnit | UnitError::NoNumber))
}
