//! A rock, a fluid and a pump, from whichever of the alternative keys were given.

use super::declaration::Role;
use super::inputs::Inputs;
use crate::case::{Physical, Vanishing};
use crate::keys::Key;
use input::source::InputError;
use input::value::canonical;
use input::words::number;
use scalings::units::Dimension;
use scalings::{Geometry, Injection};
use solver_core::Tip;

/// `None` if the case is given in dimensionless form.
pub fn read(inputs: &Inputs) -> Result<Option<Physical>, InputError> {
    inputs.refuse_rivals()?;
    let Some(first) = inputs.iter().find(|setting| {
        setting.key.role() == Role::Physical && !inputs.is_free_poisson_ratio(setting.key)
    }) else {
        return Ok(None);
    };
    if let Some(group) = [Key::Km, Key::StressRatio].into_iter().find(|&key| inputs.has(key)) {
        if let Some((twin, _)) = first.key.declaration().twin {
            let name = first.key.name();
            let message = format!(
                "`{name}` has a unit, but `{}` makes the case dimensionless: give `{twin}`",
                group.name()
            );
            return Err(first.span.error(message));
        }
        let (group_name, first) = (group.name(), first.key.name());
        return Err(inputs.error(
            group,
            format!(
                "`{group_name}` cannot be mixed with physical inputs such as `{first}`, which fix \
                 it: give one form or the other"
            ),
        ));
    }
    let (is_cohesive, lag) =
        (inputs.stored(Key::Tip) == Some(Tip::Cohesive), inputs.stored(Key::Lag) == Some(true));
    let zero = [Key::Toughness, Key::FractureEnergy, Key::Viscosity]
        .into_iter()
        .find(|&key| inputs.number(key) == Some(0.0));
    if let Some(key) = zero.filter(|_| is_cohesive || lag) {
        return Err(inputs.error(
            key,
            format!("`{}` must be positive, unless tip = \"lefm\" and lag = false", key.name()),
        ));
    }
    if is_cohesive {
        inputs.required(Key::CohesiveStrength)?;
    }
    if lag {
        inputs.required(Key::ConfiningStress)?;
    }
    if !inputs.has(Key::CohesiveStrength) || zero.is_some() {
        inputs.required(Key::Duration)?;
    }
    scales_only(inputs).map(Some)
}

/// Reads what the scales need, and whatever else is there.
pub fn scales_only(inputs: &Inputs) -> Result<Physical, InputError> {
    let (modulus, duration) = (modulus(inputs)?, inputs.number(Key::Duration));
    let (toughness, (viscosity, flow_index)) = (toughness(inputs, modulus)?, fluid(inputs)?);
    let (rate, confinement) = (
        in_geometry(inputs, Key::InjectionRate)?,
        inputs.number(Key::ConfiningStress).unwrap_or(0.0),
    );
    let mut injection =
        Injection::new(modulus, canonical(toughness), viscosity, canonical(rate), confinement);
    (injection.geometry, injection.flow_index) =
        (inputs.stored(Key::Geometry).unwrap_or_default(), flow_index);
    let vanishing = match (toughness == 0.0, viscosity == 0.0) {
        (true, true) => {
            return Err(inputs.error(
                Key::Viscosity,
                "with no toughness and no viscosity, nothing resists the fracture",
            ));
        }
        (true, _) => Some(Vanishing::Toughness),
        (_, true) => Some(Vanishing::Viscosity),
        _ => None,
    };
    let nominal_time = duration.unwrap_or(1.0);
    vanishing.inspect(|&vanishing| stand_in(&mut injection, vanishing, nominal_time));
    let strength = inputs.number(Key::CohesiveStrength).filter(|_| vanishing.is_none());
    let units = injection
        .cohesive_scales(strength.unwrap_or_else(|| injection.viscous_stress(nominal_time)));
    if ![injection.km_at(units.stress), units.time, units.length, units.width]
        .iter()
        .all(|value| value.is_normal())
    {
        return Err(inputs.error(Key::Km, "the scales of these inputs overflow: check the units"));
    }
    Ok(Physical {
        injection,
        strength,
        units,
        duration,
        sample_size: inputs.number(Key::SampleSize),
        vanishing,
    })
}

/// Replaces a zero by the value that makes the toughness number 1e-6 or 1e6 at `time`. The
/// solution is then that of the vertex to far better than any tolerance.
fn stand_in(injection: &mut Injection, vanishing: Vanishing, time: f64) {
    let with = |value: f64| {
        let mut trial = *injection;
        *(if vanishing == Vanishing::Toughness {
            &mut trial.toughness
        } else {
            &mut trial.viscosity
        }) = value;
        trial
    };
    // The number is a power of either.
    let [one, two] = [1.0, 2.0].map(|value| with(value).km_at(with(value).viscous_stress(time)));
    let goal = if vanishing == Vanishing::Toughness { 1e-6 } else { 1e6 };
    *injection = with(canonical(libm::pow(goal / one, 1.0 / libm::log2(two / one))));
}

fn modulus(inputs: &Inputs) -> Result<f64, InputError> {
    match (inputs.number(Key::PlaneStrainModulus), inputs.number(Key::YoungsModulus)) {
        (Some(modulus), _) => Ok(modulus),
        (None, Some(youngs)) => Ok(canonical(scalings::plane_strain_modulus(
            youngs,
            inputs.required(Key::PoissonRatio)?,
        ))),
        (None, None) => Err(inputs.error(
            Key::PlaneStrainModulus,
            "`plane_strain_modulus` is missing: give it, or `youngs_modulus` and `poisson_ratio`",
        )),
    }
}

fn toughness(inputs: &Inputs, modulus: f64) -> Result<f64, InputError> {
    let energy = match inputs.number(Key::CriticalOpening) {
        Some(opening) => Some(0.5 * opening * inputs.required(Key::CohesiveStrength)?),
        None => inputs.number(Key::FractureEnergy),
    };
    let toughness = inputs
        .number(Key::Toughness)
        .or(energy.map(|energy| scalings::toughness_from_energy(energy, modulus)));
    toughness.ok_or_else(|| {
        inputs.error(
            Key::Toughness,
            "give one of `critical_opening`, `fracture_energy` and `toughness`",
        )
    })
}

/// The viscosity or the consistency, and the flow index.
fn fluid(inputs: &Inputs) -> Result<(f64, f64), InputError> {
    let Some(setting) = inputs.setting(Key::Consistency) else {
        if inputs.number(Key::FlowIndex).is_some_and(|index| index != 1.0) {
            return Err(inputs.error(
                Key::FlowIndex,
                "a power-law fluid takes `consistency`, in Pa.s^n, in place of `viscosity`",
            ));
        }
        return Ok((inputs.required(Key::Viscosity)?, 1.0));
    };
    let index = inputs.required(Key::FlowIndex)?;
    match setting.aside.as_ref().and_then(|aside| aside.flow_index) {
        Some(power) if (power - index).abs() > 1e-9 => Err(setting.span.error(format!(
            "the unit of `consistency` is for n = {}, but `flow_index` is {}: write Pa.s^n",
            number(power),
            number(index)
        ))),
        _ => Ok((inputs.required(Key::Consistency)?, index)),
    }
}

/// The value of `key`. If it holds a volume, that is per unit height for a plane fracture.
pub fn in_geometry(inputs: &Inputs, key: Key) -> Result<f64, InputError> {
    Ok(inputs.required(key)? / per_height(inputs, key, inputs.dimension(key))?)
}

/// What a value of `key` in this `dimension` is divided by: the height, or else 1.
pub fn per_height(
    inputs: &Inputs,
    key: Key,
    dimension: Option<Dimension>,
) -> Result<f64, InputError> {
    let (name, height) = (key.name(), inputs.number(Key::Height));
    let is_radial = inputs.stored(Key::Geometry) == Some(Geometry::Radial);
    match dimension {
        _ if is_radial && height.is_some() => {
            Err(inputs.error(Key::Height, "a radial fracture has no `height`"))
        }
        Some(Dimension::RatePerHeight | Dimension::CompliancePerHeight) if is_radial => Err(inputs
            .error(
                key,
                format!(
                    "`{name}` is per unit height, but a radial fracture needs a whole volume, as \
                     in mL/min or mL/MPa"
                ),
            )),
        Some(dimension @ (Dimension::VolumeRate | Dimension::Compliance)) if !is_radial => {
            let message = || {
                format!(
                    "`{name}` is a {}, so `height` is needed too, or geometry = \"radial\"",
                    dimension.name()
                )
            };
            height.ok_or_else(|| inputs.error(key, message()))
        }
        _ => Ok(1.0),
    }
}
