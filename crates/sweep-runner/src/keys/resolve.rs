//! From the settings of one case to the solver's inputs.

use super::declaration::Role;
use super::inputs::{Inputs, Remark};
use super::physical;
use super::pumps;
use crate::case::{Case, Value};
use crate::keys::{self, Key, ROUGHNESS_MODELS};
use input::source::InputError;
use input::value::canonical;
use solver_core::{Engine, Geometry, Tip};

/// A case with no identity yet. What cannot affect its result stays at its default, so that it
/// does not make a different case, and `remark` hears of it.
pub fn case(inputs: &Inputs, remark: Remark) -> Result<Case, InputError> {
    let (pump, first_rate) = pumps::started(inputs, remark)?;
    let inputs = &inputs.with(first_rate.as_ref());
    let mut case = unchecked(inputs, physical::read(inputs)?, remark)?;
    pump.map(|pump| pumps::apply(&pump, inputs, &mut case)).transpose()?;
    if case.physical.is_none() {
        inputs.required(Key::Km)?;
        if case.physics.lag {
            inputs.required(Key::StressRatio)?;
        }
    }
    if case.physics.tip == Tip::Cohesive && !inputs.has(Key::RoughnessModel) {
        inputs.required(Key::AlphaE)?;
    }
    let blamed =
        |keys: &[Key]| keys.iter().copied().find(|&key| inputs.has(key)).unwrap_or(Key::Km);
    case.physics.check_hole().map_err(|error| {
        let keys = [
            Key::BoreholeRadius,
            Key::BoreholeRadiusRatio,
            Key::FlawSize,
            Key::FlawSizeRatio,
            Key::MaxStress,
            Key::MaxStressRatio,
        ];
        inputs.error(blamed(&keys), error.to_string())
    })?;
    if case.has_hole() && case.has_faces() {
        remark(
            "the faces feel the wings but not the hole itself, which leaves out stresses of the order of (its diameter over the sample's size)²",
        );
    }
    case.physics.check().map_err(|error| {
        let keys = [
            Key::Lag,
            Key::Compliance,
            Key::ComplianceRatio,
            Key::NotchSize,
            Key::NotchRatio,
            Key::ShutIn,
        ];
        inputs.error(blamed(&keys), error.to_string())
    })?;
    if !case.has_cohesive_scale()
        && (roughness_follows_opening(inputs, &case) || case.settings.engine == Engine::FixedGrid)
    {
        return Err(inputs.error(
            Key::CohesiveStrength,
            "`cohesive_strength` is missing: the fixed grid's cells are measured in L_coh, and \
             a rough wall in w_c unless `roughness` is given",
        ));
    }
    case.settings
        .check(&case.physics)
        .map_err(|error| inputs.error(Key::Engine, error.to_string()))?;
    if case.rate_changes.is_some() && case.settings.engine == Engine::FixedGrid {
        return Err(inputs.error(
            Key::Pump,
            "the fixed-grid engine is the paper's, and has no `pump`: use the moving mesh",
        ));
    }
    if case.physics.tip == Tip::Lefm
        && (case.rate_changes.is_some() || case.physics.stop_at_arrest == Some(false))
    {
        remark("an LEFM tip cannot be held, so the run ends when it first comes to rest");
    }
    if let Some(what) = unsurveyed_physics(&case) {
        remark(&format!("{what} is in no survey, so check the result at a tenth of the tolerance"));
    }
    if is_unsurveyed(&case) {
        remark(
            "outside the surveyed range (km 0.01 to 10000, radial 0.3 to 5; stress_ratio to 100, \
             alpha_e to 3), so may fail",
        );
    }
    Ok(case)
}

/// For a sweep or a fit in which `w_c` changes between cases whose roughness follows it.
pub const ROUGHNESS_FOLLOWS: &str = "w_c = 2 Gc/σc changes from case to case, and the walls' roughness \
    changes with it, so a stronger rock also gets smoother walls: give `roughness`, a length, to hold it fixed";

/// Whether a physical case has rough walls, and measures their roughness in `w_c`.
pub fn roughness_follows_opening(inputs: &Inputs, case: &Case) -> bool {
    case.physical.is_some() && !case.physics.is_smooth() && !inputs.has(Key::Roughness)
}

/// Every input in its field, with no check that they make a whole case.
pub fn unchecked(
    inputs: &Inputs,
    physical: Option<crate::case::Physical>,
    remark: Remark,
) -> Result<Case, InputError> {
    let (mut case, mut given) = (Case::blank(), Vec::new());
    for setting in inputs.iter() {
        let declared = setting.key.declaration();
        setting.aside.iter().filter_map(|aside| aside.remark.as_deref()).for_each(&mut *remark);
        match (&setting.value, declared.field, declared.twin, &physical) {
            (Value::Text(label), ..) if setting.key == Key::Label => {
                case.label = Some(label.clone())
            }
            (Value::Number(_, Some(_)), _, _, None) => {
                return Err(setting.span.error(format!(
                    "`{}` has a unit, but the case is dimensionless: give it in t_cm",
                    setting.key.name()
                )));
            }
            (Value::Number(_, Some(_)), _, Some((twin, unit)), Some(physical)) => {
                let ratio = canonical(physical::in_geometry(inputs, setting.key)? / unit(physical));
                Key::named(twin)
                    .and_then(|twin| twin.declaration().field)
                    .inspect(|field| (field.set)(&mut case, &Value::Number(ratio, None)));
                given.push((setting.key.name(), setting.value.clone()));
            }
            (value, Some(field), ..) => (field.set)(&mut case, value),
            (value, ..) => given.push((setting.key.name(), value.clone())),
        }
    }
    if let Some(physical) = &physical {
        case.physics.km = canonical(physical.injection.km_at(physical.units.stress));
        case.physics.stress_ratio =
            canonical(physical.injection.confining_stress / physical.units.stress);
        physical::likely_slips(physical).for_each(&mut *remark);
        if physical.strength.is_none() && inputs.has(Key::LeakOffRatio) {
            return Err(inputs.error(
                Key::LeakOffRatio,
                "with no `cohesive_strength` there is no w_c or t_cm: give `leak_off`",
            ));
        }
    }
    (case.physical, case.given) = (physical.map(Box::new), given.into());
    settle_roughness(inputs, &mut case.physics, remark);
    settle_sample(inputs, &mut case)?;
    case.physics.stop_at_arrest.take_if(|stops| *stops == case.physics.shut_in.is_some());
    drop_idle_keys(inputs, &mut case, remark);
    Ok(case)
}

fn settle_sample(inputs: &Inputs, case: &mut Case) -> Result<(), InputError> {
    if case.has_hole() || (case.has_faces() && case.physics.geometry == Geometry::Radial) {
        case.physics.poisson_ratio =
            inputs.number(Key::PoissonRatio).unwrap_or(case.physics.poisson_ratio);
    }
    let blamed = if inputs.has(Key::SampleThickness) {
        Key::SampleThickness
    } else {
        Key::SampleThicknessRatio
    };
    case.physics.check_sample().map_err(|error| inputs.error(blamed, error.to_string()))
}

fn settle_roughness(inputs: &Inputs, physics: &mut solver_core::Case, remark: Remark) {
    if let Some(Value::Choice(model)) = inputs.get(Key::RoughnessModel) {
        (physics.alpha_e, physics.alpha_c) = ROUGHNESS_MODELS[*model].1;
    }
    if physics.alpha_e == 0.0 {
        (physics.alpha_c, physics.roughness_ratio) = (1.0, 1.0);
        if inputs.has(Key::Roughness) {
            remark("`roughness` has no effect at alpha_e = 0");
        }
        if inputs.has(Key::AlphaC) || inputs.has(Key::RoughnessRatio) {
            remark("`alpha_c` and `roughness_ratio` have no effect at alpha_e = 0");
        }
    } else if physics.alpha_e < 0.5 {
        remark(
            "an alpha_e between 0 and 0.5 is not nearly smooth: as it tends to 0 the friction \
             factor tends to 1 + alpha_c, while alpha_e = 0 means 1",
        );
    }
}

/// Puts the settings that this tip or this engine does not use back to their defaults.
fn drop_idle_keys(inputs: &Inputs, case: &mut Case, remark: Remark) {
    let is_idle = |key: &Key| {
        inputs.has(*key)
            && (key.role() == Role::Solver || *key == Key::Softening)
            && !(key.declaration().applies)(case)
    };
    for key in keys::ALL.into_iter().filter(is_idle).collect::<Vec<_>>() {
        let user = match key {
            Key::Softening => "an LEFM tip",
            _ if case.settings.engine == Engine::FixedGrid => "the fixed grid",
            _ => "the moving mesh",
        };
        remark(&format!("`{}` has no effect on {user}", key.name()));
        match (key.declaration().field, key.default()) {
            (Some(field), Some(default)) => (field.set)(case, default),
            _ => case.settings.cell_size = None,
        }
    }
}

/// A notch has a survey of its own, in physical units.
fn is_unsurveyed(case: &Case) -> bool {
    let physics = &case.physics;
    let range = if physics.geometry == Geometry::Radial { 0.3..=5.0 } else { 0.01..=1e4 };
    let is_inside = range.contains(&physics.km) || physics.initial_length().is_some();
    physics.tip == Tip::Cohesive
        && !(is_inside && physics.stress_ratio <= 100.0 && physics.alpha_e <= 3.0)
}

/// A combination of laws that no survey has.
fn unsurveyed_physics(case: &Case) -> Option<&'static str> {
    let physics = &case.physics;
    let has_pump = case.rate_changes.is_some() || physics.stop_at_arrest == Some(false);
    match physics.tip {
        _ if case.settings.engine == Engine::FixedGrid => None,
        Tip::Lefm if !physics.is_smooth() || has_pump || case.has_faces() => {
            Some("an LEFM tip with a rough wall, a pump or faces")
        }
        _ if physics.initial_length().is_none() && (has_pump || case.has_faces()) => {
            Some("a point source with faces, or with a pump beyond a lab's scale,")
        }
        _ if physics.flaw_size_ratio > physics.borehole_radius_ratio => {
            Some("a flaw deeper than its hole's radius")
        }
        _ if physics.initial_length().is_some() && physics.flow_index != 1.0 => {
            Some("a notch with a power-law fluid")
        }
        _ => None,
    }
}
