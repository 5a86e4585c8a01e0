//! From the settings of one case to the solver's inputs.

use super::declaration::Role;
use super::inputs::{Inputs, Remark};
use super::physical;
use super::pumps;
use crate::case::{Case, Value};
use crate::keys::{self, Key, ROUGHNESS_MODELS};
use input::source::InputError;
use input::value::canonical;
use solver_core::{Engine, Geometry, SolveError, Tip};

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
    // Of the `keys` that were given, the fault is shown at the one that the message names first.
    let blamed = |keys: &[Key], error: SolveError| {
        let message = error.to_string();
        let place = |key: &Key| {
            let name = key.name().trim_end_matches("_ratio");
            message.find(&format!("`{name}`")).unwrap_or(usize::MAX)
        };
        let given = keys.iter().copied().filter(|&key| inputs.has(key));
        inputs.error(given.min_by_key(place).unwrap_or(Key::Km), message)
    };
    case.physics.check_hole().map_err(|error| {
        let keys = [
            Key::BoreholeRadius,
            Key::BoreholeRadiusRatio,
            Key::FlawSize,
            Key::FlawSizeRatio,
            Key::MaxStress,
            Key::MaxStressRatio,
        ];
        blamed(&keys, error)
    })?;
    case.physics.check_height().map_err(|error| inputs.error(Key::Height, error.to_string()))?;
    case.physics.check().map_err(|error| {
        let keys = [
            Key::Lag,
            Key::Compliance,
            Key::ComplianceRatio,
            Key::NotchSize,
            Key::NotchRatio,
            Key::ShutIn,
        ];
        blamed(&keys, error)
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
    Ok(case)
}

/// Whether a physical case has walls that are rough or may touch, and measures their roughness in `w_c`.
pub fn roughness_follows_opening(inputs: &Inputs, case: &Case) -> bool {
    let physics = &case.physics;
    let may_touch = physics.tip == Tip::Cohesive
        && physics.leak_off_ratio > 0.0
        && case.changes().next().is_some()
        && physics.contact_opening_ratio.is_none();
    case.physical.is_some() && (!physics.is_smooth() || may_touch) && !inputs.has(Key::Roughness)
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
        if physical.strength.is_none() {
            refuse_ratios(inputs, &[Key::LeakOffRatio, Key::EntryLossRatio])?;
        }
    }
    (case.physical, case.given) = (physical.map(Box::new), given.into());
    settle_roughness(inputs, &mut case.physics, remark);
    settle_entry_loss(inputs, &mut case.physics, remark);
    settle_sample(inputs, &mut case)?;
    settle_height(inputs, &mut case, remark);
    case.physics.stop_at_arrest.take_if(|stops| *stops == case.physics.shut_in.is_some());
    drop_idle_keys(inputs, &mut case, remark);
    Ok(case)
}

/// A case with no strength is solved in nominal units, so a ratio to one of those would mean nothing. Each of these
/// `ratios` is refused then, in favour of the key in physical units.
pub fn refuse_ratios(inputs: &Inputs, ratios: &[Key]) -> Result<(), InputError> {
    let Some(&ratio) = ratios.iter().find(|&&key| inputs.has(key)) else { return Ok(()) };
    let name = ratio.name().trim_end_matches("_ratio");
    let message =
        format!("with no `cohesive_strength` there is no σc, w_c, L_coh or t_cm: give `{name}`");
    Err(inputs.error(ratio, message))
}

/// With no loss its exponent and its site cannot matter, so they must not make a different case.
fn settle_entry_loss(inputs: &Inputs, physics: &mut solver_core::Case, remark: Remark) {
    if physics.entry_loss_ratio > 0.0 {
        return;
    }
    let defaults = Case::blank().physics;
    physics.entry_loss_exponent = defaults.entry_loss_exponent;
    physics.entry_loss_site = defaults.entry_loss_site;
    let has_loss = inputs.has(Key::EntryLoss) || inputs.has(Key::EntryLossRatio);
    for key in [Key::EntryLossExponent, Key::EntryLossSite] {
        if inputs.has(key) && !has_loss {
            remark(&format!("`{}` has no effect without an `entry_loss`", key.name()));
        }
    }
}

fn settle_sample(inputs: &Inputs, case: &mut Case) -> Result<(), InputError> {
    if case.has_hole() || (case.has_faces() && case.physics.geometry == Geometry::Radial) {
        case.physics.poisson_ratio =
            inputs.number(Key::PoissonRatio).unwrap_or(case.physics.poisson_ratio);
    }
    let physics = &mut case.physics;
    physics.sample_thickness_ratio = physics.sample_thickness_ratio.or(physics.sample_size_ratio);
    let keys = [Key::SampleThickness, Key::SampleThicknessRatio, Key::SampleSize];
    let blamed = keys.into_iter().find(|&key| inputs.has(key)).unwrap_or(Key::SampleSizeRatio);
    physics.check_sample().map_err(|error| inputs.error(blamed, error.to_string()))
}

fn settle_height(inputs: &Inputs, case: &mut Case, remark: Remark) {
    let Some((height, physical)) = inputs.number(Key::Height).zip(case.physical.as_ref()) else {
        if inputs.has(Key::Slab) {
            remark("`slab` has no effect without a `height`");
        }
        return;
    };
    let is_slab = inputs.stored(Key::Slab).unwrap_or(case.has_faces());
    case.physics.height_ratio = (!is_slab).then(|| canonical(height / physical.units.length));
}

fn settle_roughness(inputs: &Inputs, physics: &mut solver_core::Case, remark: Remark) {
    if let Some(Value::Choice(model)) = inputs.get(Key::RoughnessModel) {
        (physics.alpha_e, physics.alpha_c) = ROUGHNESS_MODELS[*model].1;
    }
    if physics.alpha_e > 0.0 {
        return;
    }
    physics.alpha_c = 1.0;
    if inputs.has(Key::AlphaC) {
        remark("`alpha_c` has no effect at alpha_e = 0");
    }
    // Smooth walls still touch at their roughness, but those of an LEFM tip never do.
    if physics.tip == Tip::Lefm {
        physics.roughness_ratio = 1.0;
        if inputs.has(Key::Roughness) || inputs.has(Key::RoughnessRatio) {
            remark(
                "`roughness` and `roughness_ratio` have no effect on an LEFM tip at alpha_e = 0",
            );
        }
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
