//! The groups and scales of a rock, a fluid and a pump.

use crate::Error;
use crate::Observer;
use crate::case::{Case, Vanishing};
use crate::error::bad_input;
use crate::keys::{physical, resolve};
use crate::{keys, sweep};
use scalings::Scaling;

/// One group or scale.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scale {
    /// Its name in CSV and JSON.
    pub name: &'static str,
    /// Its symbol.
    pub symbol: &'static str,
    /// Its unit; empty for a number.
    pub unit: &'static str,
    /// `None` if the inputs do not define it.
    pub value: Option<f64>,
}

/// The scales that physical `inputs`, each a key and its value as typed, fix.
pub fn scales(inputs: &[(&str, &str)], observer: &mut dyn Observer) -> Result<Vec<Scale>, Error> {
    let flags = keys::named(inputs.iter().copied()).map_err(|cause| bad_input!("{cause}"))?;
    // The case needs no more keys than its scales do.
    let (case, warnings) = sweep::case_of_flags(&flags, |inputs, remark| {
        inputs.refuse_rivals()?;
        resolve::unchecked(inputs, Some(physical::scales_only(inputs)?), remark)
    })?;
    warnings.iter().for_each(|warning| observer.message(&format!("warning: {warning}")));
    Ok(of(&case, flags.iter().any(|flag| flag.0 == keys::Key::ConfiningStress)))
}

#[rustfmt::skip]
fn of(case: &Case, is_confined: bool) -> Vec<Scale> {
    let Some(physical) = case.physical.as_deref() else { return Vec::new() };
    let (physics, groups, injection) = (&case.physics, case.physics.groups(), &physical.injection);
    let (units, seconds) = (physical.strength.map(|_| physical.units), |time: f64| time * physical.units.time);
    let (is_constant, has_both) = (!injection.km().is_nan(), physical.vanishing.is_none());
    let leak_off_time = |scaling, absent| groups.leak_off_time(scaling, physics.leak_off_ratio).map(seconds).filter(|_| physical.vanishing != Some(absent));
    let notch = case.notch_response(None);
    let initiation = notch.map(|[pressure, _]| pressure * physical.units.stress);
    let filling = notch.map(|[pressure, compliance]| seconds(pressure * compliance / groups.rate()));
    let ratio = |value: f64| units.and(Some(value)).filter(|&value| value > 0.0);
    let scales = [
        ("km", if is_constant { "Km" } else { "Km at t_cm" }, "", Some(case.toughness_number(1.0)).filter(|km| km.is_finite() && (is_constant || units.is_some()))),
        ("stress_ratio", "σo/σc", "", units.filter(|_| is_confined).map(|units| injection.confining_stress / units.stress)),
        ("t_cm_s", "t_cm", "s", units.map(|units| units.time)),
        ("t_om_s", "t_om", "s", physical.t_om()),
        ("l_coh_m", "L_coh", "m", units.map(|units| units.length)),
        ("critical_opening_m", "w_c", "m", units.map(|units| units.width)),
        ("fracture_energy_j_m2", "G_c", "J/m²", Some(physical.fracture_energy())),
        ("toughness_pa_sqrt_m", "K_Ic", "Pa√m", Some(physical.toughness())),
        ("duration_over_t_cm", "duration", "t_cm", units.and(physical.end())),
        ("sample_size_over_l_coh", "sample", "L_coh", units.and_then(|units| Some(physical.sample_size? / units.length))),
        ("t_mk_s", "t_mk", "s", groups.t_mk().map(seconds).filter(|_| has_both)),
        ("final_toughness_number", "Km at the end", "", physical.end().map(|end| case.toughness_number(end)).filter(|km| km.is_finite() && !is_constant)),
        ("notch_ratio", "notch", "L_coh", physics.notch_ratio.and_then(ratio)),
        ("compliance_ratio", "compliance ratio", "", ratio(physics.compliance_ratio)),
        ("lefm_initiation_pressure_pa", "LEFM initiation pressure", "Pa", initiation),
        ("t_lefm_initiation_s", "LEFM initiation time", "s", filling),
        ("leak_off_ratio", "leak-off ratio", "", ratio(physics.leak_off_ratio)),
        ("t_leak_off_viscous_s", "t_leak, viscosity", "s", leak_off_time(Scaling::Viscosity, Vanishing::Viscosity)),
        ("t_leak_off_tough_s", "t_leak, toughness", "s", leak_off_time(Scaling::Toughness, Vanishing::Toughness)),
        ("shut_in_over_t_cm", "shut-in", "t_cm", physics.shut_in.and_then(ratio)),
    ];
    scales.map(|(name, symbol, unit, value)| Scale { name, symbol, unit, value }).into()
}
