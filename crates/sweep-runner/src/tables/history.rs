//! The history's columns: a row per case and time.

use super::column::Column;
use super::inputs;

pub fn columns() -> Vec<Column> {
    state()
        .into_iter()
        .chain(further())
        .chain([inputs::geometry()])
        .chain(flow_state())
        .chain(losses())
        .chain(whole_test())
        .chain(gauge())
        .chain(in_well())
        .chain(errors())
        .chain(tip_speed())
        .chain(entry())
        .collect()
}

/// The columns that the summary repeats for the final state.
#[rustfmt::skip]
pub fn state() -> Vec<Column> {
    vec![
        Column::scaled("time", "t_cm", "Time", |r| r.time).called("Time", "t"),
        Column::integer("stage", "Stage of growth: 1, 2 or 3", |r| Some(r.state?.stage?.number().into())).called("Stage", ""),
        Column::scaled("length", "L_coh", "Half-length or radius ℓ, notch included", |r| Some(r.state?.length)).called("Length", "ℓ"),
        Column::scaled("fluid_length", "L_coh", "ℓf, out to the fluid front", |r| Some(r.state?.fluid_length))
            .called("Fluid length", "ℓ_{f}"),
        Column::scaled("lag", "L_coh", "Lag ℓ − ℓf. Null once the tip rests for good, if it is then too short to matter", |r| Some(r.state?.lag)).called("Lag", "λ"),
        Column::number("fluid_fraction", "1", "ℓf/ℓ", |r| Some(r.state?.fluid_fraction())).called("Fluid fraction", "ℓ_{f}/ℓ"),
        Column::scaled("cohesive_length", "L_coh", "Length of the cohesive zone", |r| r.state?.cohesive_length)
            .called("Cohesive length", "ℓ_{coh}"),
        Column::scaled("inlet_width", "w_c", "Opening at the inlet", |r| Some(r.state?.inlet_width)).called("Inlet opening", "w(0)"),
        Column::scaled("inlet_net_pressure", "σ_c", "pf − σo at the inlet, or in the notch; at a radial point source, at ℓf/100", |r| Some(r.state?.inlet_net_pressure))
            .called("Inlet net pressure", "p_{in}"),
        Column::number("apparent_energy_ratio", "1", "Gc,app/Gc: the work of breaking the rock per new area, over Gc. It leaves out the work of the flow through a rough tip, so it tends to 1 even where the fracture behaves as if much tougher, and is no apparent toughness. Null above 100, where it is not resolved", |r| r.state?.apparent_energy_ratio())
            .called("Apparent fracture energy", "G_{c,app}/G_{c}"),
        Column::number("dissipation_ratio", "1", "Dv/Dk", |r| Some(r.powers()?.dissipation_ratio()).filter(|_| r.case().vanishing().is_none() && r.state.is_some_and(|state| !state.tip_held)))
            .called("Dissipation ratio", "D_{v}/D_{k}"),
        Column::number("length_over_lhfm", "1", "Length over that of the zero-lag solution",
            |r| Some(1.0 + r.state?.departure?.length)).called("Length against LHFM", "ℓ/ℓ_{LHFM}").neutral_at(1.0),
        Column::number("inlet_width_over_lhfm", "1", "Inlet opening over that of the zero-lag solution",
            |r| Some(1.0 + r.state?.departure?.inlet_width)).called("Inlet opening against LHFM", "w/w_{LHFM}").neutral_at(1.0),
        Column::number("inlet_net_pressure_over_lhfm", "1", "Inlet net pressure over that of the zero-lag solution. For a radial notch, the latter is read at the notch's radius, and this is null until that solution is twice as large",
            |r| Some(1.0 + r.state?.departure?.inlet_net_pressure))
            .called("Inlet net pressure against LHFM", "p/p_{LHFM}").neutral_at(1.0),
        Column::number("time_s", "s", "Time", |r| r.seconds(r.time?)),
        Column::number("length_m", "m", "Half-length or radius", |r| Some(r.units()?.length * r.state?.length)),
        Column::number("lag_m", "m", "Lag", |r| Some(r.units()?.length * r.state?.lag)),
        Column::number("cohesive_length_m", "m", "Length of the cohesive zone",
            |r| Some(r.units()?.length * r.state?.cohesive_length?)),
        Column::number("inlet_width_m", "m", "Opening at the inlet", |r| Some(r.units()?.width * r.state?.inlet_width)),
        Column::number("inlet_net_pressure_pa", "Pa", "pf − σo at the inlet, or in the notch; at a radial point source, at ℓf/100",
            |r| Some(r.units()?.stress * r.state?.inlet_net_pressure)),
    ]
}

/// A radial fracture's is L_coh times this.
const POWER: &str = "σ_c w_c L_coh/t_cm";

#[rustfmt::skip]
fn further() -> Vec<Column> {
    vec![
        Column::number("length_over_lm", "L_m", "Half-length in the viscosity scaling, γ",
            |r| Some(r.state?.length / r.viscous?.length)).called("Length", "ℓ"),
        Column::number("inlet_width_over_wm", "W_m", "Inlet opening in the viscosity scaling, Ω(0)",
            |r| Some(r.state?.inlet_width / r.viscous?.width)).called("Inlet opening", "w(0)"),
        Column::number("inlet_net_pressure_over_pm", "P_m", "Inlet net pressure in the viscosity scaling, Π(0)",
            |r| Some(r.state?.inlet_net_pressure / r.viscous?.pressure)).called("Inlet net pressure", "p_{in}"),
        Column::number("time_over_tom", "t_om", "Time over the lag's time scale; null with no confinement",
            |r| Some(r.groups().time_over_tom(r.time?)).filter(|&time| time > 0.0 && r.viscous.is_some())).called("Time", "t"),
        Column::scaled("injection_power", POWER, "Pe, which is Q times the well's pressure: the sum of the next five, storage_power, leak_off_power, contact_power and entry_dissipation",
            |r| Some(r.state?.net_power + r.pump_rate()? * r.groups().stress_ratio)).called("Injection power", "P_{e}"),
        Column::scaled("confinement_power", POWER, "Wo = Q σo", |r| Some(r.pump_rate()? * r.groups().stress_ratio))
            .called("Power against confinement", "W_{o}"),
        Column::scaled("elastic_power", POWER, "We, the rate of storing elastic energy", |r| Some(r.powers()?.elastic_power))
            .called("Elastic power", "W_{e}"),
        Column::scaled("lag_power", POWER, "Wl, σo times the rate of the lag's volume", |r| Some(r.powers()?.lag_power))
            .called("Power in the lag", "W_{l}"),
        Column::scaled("fracture_dissipation", POWER, "Dk, spent on breaking the rock", |r| Some(r.powers()?.fracture_dissipation))
            .called("Fracture dissipation", "D_{k}"),
        Column::scaled("viscous_dissipation", POWER, "Dv, spent on viscous flow", |r| Some(r.powers()?.viscous_dissipation))
            .called("Viscous dissipation", "D_{v}"),
        Column::number("energy_residual", "1", "The power spent less Pe − Wo, over the power supplied; at most 2", |r| Some(r.state?.energy_residual()))
            .called("Residual of the power balance", ""),
        Column::number("tip_residual", "K_Ic", "Weight-function KI, less 0 (cohesive tip) or KIc (LEFM tip); null with a hole",
            |r| Some(r.state?.tip_residual).filter(|_| !r.case().has_hole() && r.physical().is_none_or(|physical| physical.toughness() > 0.0)))
            .called("Residual at the tip", ""),
    ]
}

/// More that the summary repeats for the final state.
#[rustfmt::skip]
pub fn flow_state() -> Vec<Column> {
    vec![
        Column::number("toughness_number", "1", "K′/(P_m √L_m): Km at this time", |r| Some(r.case().toughness_number(r.time?)))
            .called("Toughness number", "K_{m}(t)"),
        Column::number("efficiency", "1", "Volume in the fracture over volume pumped", |r| Some(r.state?.efficiency))
            .called("Efficiency", ""),
        Column::number("inlet_rate", "1", "What enters the fracture, over the pump's first rate. It leaves out what a hole itself stores", |r| Some(r.state?.inlet_rate))
            .called("Inflow over the pump’s first rate", ""),
    ]
}

#[rustfmt::skip]
fn losses() -> Vec<Column> {
    vec![
        Column::scaled("storage_power", POWER, "Ws, stored in pump and lines", |r| Some(r.powers()?.storage_power))
            .called("Power stored in pump and lines", "W_{s}"),
        Column::scaled("leak_off_power", POWER, "Dl, carried off by the fluid that leaks", |r| Some(r.powers()?.leak_off_power))
            .called("Leak-off power", "D_{l}"),
        Column::number("fluid_length_m", "m", "ℓf", |r| Some(r.units()?.length * r.state?.fluid_length)),
    ]
}

#[rustfmt::skip]
fn whole_test() -> Vec<Column> {
    vec![
        Column::number("pump_rate", "1", "The pump's rate, over its first; or if it ramps from rest, over the highest of its table", |r| Some(r.state?.pump_rate))
            .called("Relative pump rate", ""),
        Column::flag("tip_held", "Whether the tip is held where it would recede", |r| Some(r.state?.tip_held)).called("Tip held", ""),
        Column::scaled("contact_power", POWER, "Wc, spent on pressing the walls together", |r| Some(r.powers()?.contact_power))
            .called("Contact power", "W_{c}"),
    ]
}

/// The summary repeats these too.
#[rustfmt::skip]
pub fn gauge() -> Vec<Column> {
    vec![
        Column::scaled("gauge_width", "w_c", "Opening at gauge_position; 0 until the tip arrives", |r| r.state?.gauge_width)
            .called("Opening at the gauge", "w"),
        Column::scaled("gauge_net_pressure", "σ_c", "pf − σo there; null until the tip arrives", |r| r.state?.gauge_net_pressure)
            .called("Net pressure at the gauge", "p"),
        Column::number("gauge_width_m", "m", "gauge_width", |r| Some(r.units()?.width * r.state?.gauge_width?)),
        Column::number("gauge_net_pressure_pa", "Pa", "gauge_net_pressure", |r| Some(r.units()?.stress * r.state?.gauge_net_pressure?)),
    ]
}

/// And these.
#[rustfmt::skip]
pub fn in_well() -> Vec<Column> {
    vec![
        Column::number("inlet_pressure_pa", "Pa", "The pressure in the well, with σo and any entry loss included; null if σo was not given. A radial point source has none while its pump runs: give the well's radius as notch_size",
            |r| r.case().well_pressure(r.state?)).called("Well pressure", "p_{w}"),
    ]
}

#[rustfmt::skip]
fn errors() -> Vec<Column> {
    vec![
        Column::number("error_estimate", "1", "Moving mesh: the summary's error_estimate, for this row alone", |r| r.state?.error_estimate)
            .called("Error estimate", ""),
        Column::number("energy_error", "1", "The energy spent since the start less that supplied, over the latter", |r| r.state?.energy_error)
            .called("Error of the energy balance", ""),
    ]
}

/// The summary repeats these too.
#[rustfmt::skip]
pub fn tip_speed() -> Vec<Column> {
    vec![
        Column::scaled("tip_speed", "L_coh/t_cm", "dℓ/dt. It is 0 while the tip is held. Null where it is not resolved: where the powers are null, and past stage I below a thousandth of ℓ/t", |r| r.state?.tip_speed())
            .called("Tip speed", "V"),
        Column::number("tip_speed_m_s", "m/s", "tip_speed", |r| Some(r.units()?.speed() * r.state?.tip_speed()?)),
    ]
}

#[rustfmt::skip]
fn entry() -> Vec<Column> {
    vec![
        Column::scaled("entry_drop", "σ_c", "The well's pressure less that at the inlet: the entry loss at this time", |r| Some(r.state?.entry_loss))
            .called("Fall in pressure at the entry", "Δp"),
        Column::number("entry_drop_pa", "Pa", "entry_drop", |r| Some(r.units()?.stress * r.state?.entry_loss)),
        Column::scaled("entry_dissipation", POWER, "De, spent on the entry loss", |r| Some(r.powers()?.entry_dissipation))
            .called("Dissipation at the entry", "D_{e}"),
    ]
}
