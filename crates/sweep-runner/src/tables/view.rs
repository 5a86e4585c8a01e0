//! Which columns a person wants to see, and the names that they call them by.

use super::{Table, inputs, labels};
use crate::Sweep;
use crate::case::Case;
use crate::keys::Key;
use arrow_schema::Schema;
use input::names;
use input::value::{self, Bounds};

/// The keys of a file's metadata that list its main columns, and the keys that vary.
pub const MAIN_KEY: &str = "hfsweep.main_columns";
pub const VARIED_KEY: &str = "hfsweep.varied";

/// A column of a text table.
pub struct Shown {
    pub column: String,
    /// Its name and its unit.
    pub heading: String,
    /// Its heading in a table for a paper.
    pub label: figures::Label,
}

impl Shown {
    /// Under its name alone.
    pub fn bare(column: &str) -> Self {
        Self { column: column.into(), heading: column.into(), label: Default::default() }
    }
}

/// The columns of the keys that vary; with none, those of the groups.
pub fn key_columns(sweep: &Sweep) -> Vec<String> {
    let varied = sweep.varied.iter().map(|&(key, dimension)| inputs::name(key, dimension));
    let groups = ["km", "stress_ratio", "alpha_e"]
        .into_iter()
        .filter(|&name| name != "stress_ratio" || sweep.cases[0].has_cohesive_scale());
    if sweep.varied.is_empty() { groups.map(Into::into).collect() } else { varied.collect() }
}

/// The columns of the keys that the first case was given, but for its label.
pub fn given_columns(sweep: &Sweep) -> Vec<String> {
    let mut settings = sweep.settings().next().unwrap_or_default();
    settings.retain(|own| own.key != Key::Label);
    settings.sort_by_key(|own| own.key);
    settings.iter().map(|own| inputs::name(own.key, own.dimension())).collect()
}

/// The keys that vary, and then the main results: in SI for physical cases, and scaled for others.
pub fn choose_main(table: Table, sweep: &Sweep) -> Vec<String> {
    let any = |test: fn(&Case) -> bool| sweep.cases.iter().any(test);
    let (scaled, physical) =
        (any(|case| case.physical.is_none()), any(|case| case.physical.is_some()));
    let (cohesive, lags) =
        (any(|case| case.physics.tip == solver_core::Tip::Cohesive), any(|case| case.physics.lag));
    let (notched, stops) = (
        any(|case| case.physics.initial_length().is_some()),
        any(|case| case.physics.shut_in.is_some() || case.rate_changes.is_some()),
    );
    let (leaks, ends) = (any(|case| case.physics.leak_off_ratio > 0.0), physical || !cohesive);
    let (closes, has_gauge) = (
        stops && leaks && any(|case| !case.physics.stops_at_arrest()),
        any(|case| case.physics.gauge_position_ratio.is_some()),
    );
    let has_well = any(|case| {
        let is_bounded = !case.physics.has_radial_point_source() || case.changes().next().is_some();
        is_bounded && case.pressure_in_pa(0.0).is_some()
    });
    // Each with the ending of its column in SI, and whether this sweep has a use for it.
    #[rustfmt::skip]
    let results: &[(&str, &str, bool)] = match table {
        Table::Summary => &[
            ("t_breakdown", "_s", notched), ("breakdown_net_pressure", "_pa", notched), ("breakdown_pressure_pa", "", notched && physical), ("t_nucleation", "_s", cohesive),
            ("t_small_scale", "_s", cohesive), ("t_filled", "_s", lags && !physical && !notched), ("t_lhfm", "_s", cohesive),
            ("t_arrest", "_s", stops), ("t_closure", "_s", closes), ("final_length", "_m", ends), ("final_inlet_net_pressure", "_pa", ends),
            ("final_inlet_pressure_pa", "", has_well), ("final_efficiency", "", leaks), ("error_estimate", "", true), ("status", "", true),
            ("stop_reason", "", closes || any(|case| case.settings.cell_size.is_some() || case.may_leave_the_model())), ("label", "", any(|case| case.label.is_some())),
        ],
        Table::History => &[
            ("time", "_s", true), ("stage", "", cohesive), ("length", "_m", true), ("fluid_fraction", "", lags),
            ("cohesive_length", "_m", cohesive), ("inlet_width", "_m", true), ("inlet_net_pressure", "_pa", true),
            ("entry_drop", "_pa", any(|case| case.physics.entry_loss_ratio > 0.0)),
            ("inlet_pressure_pa", "", has_well), ("efficiency", "", leaks), ("inlet_rate", "", notched), ("length_over_lhfm", "", lags),
            ("pump_rate", "", any(|case| case.rate_changes.is_some())), ("tip_held", "", closes),
            ("gauge_width", "_m", has_gauge), ("gauge_net_pressure", "_pa", has_gauge),
        ],
        _ => &[
            ("time", "_s", true), ("position", "_m", true), ("tip_distance", "_m", true), ("width", "_m", true),
            ("net_pressure", "_pa", true), ("traction", "_pa", cohesive), ("flux", "_m2_s", true), ("wet", "", lags),
            ("cohesive", "", cohesive),
        ],
    };
    let mut columns = key_columns(sweep);
    for &(name, ending, _) in results.iter().filter(|result| result.2) {
        columns.extend((scaled || ending.is_empty()).then(|| name.to_owned()));
        columns.extend((physical && !ending.is_empty()).then(|| format!("{name}{ending}")));
    }
    columns
}

/// The columns to show of a table of `sweep` as text. Those of keys may be the summary's.
pub fn main_columns(table: Table, sweep: &Sweep) -> Vec<Shown> {
    with_units(
        &choose_main(table, sweep).iter().map(String::as_str).collect::<Vec<_>>(),
        &table.schema(),
    )
}

/// The same, as a table's file lists them.
pub fn stored_main_columns(schema: &Schema) -> Vec<Shown> {
    /// A table of format 1 does not say; these are the main columns of all three.
    const FORMAT_1: &str = "km,stress_ratio,alpha_e,status,t_nucleation,t_small_scale,t_filled,\
                            t_lhfm,error_estimate,time,time_s,stage,length,length_m,\
                            fluid_fraction,cohesive_length,inlet_width,inlet_net_pressure,\
                            inlet_net_pressure_pa,length_over_lhfm,position,tip_distance,width,\
                            net_pressure,traction,flux,wet,cohesive,label";
    let names: Vec<&str> = match schema.metadata().get(MAIN_KEY) {
        Some(names) => names.split(',').collect(),
        None if schema.index_of("case_id").is_ok() => {
            FORMAT_1.split(',').filter(|name| schema.index_of(name).is_ok()).collect()
        }
        None => schema.fields().iter().map(|field| field.name().as_str()).collect(),
    };
    with_units(&names, schema)
}

pub fn with_units(names: &[&str], schema: &Schema) -> Vec<Shown> {
    let summary = Table::Summary.schema();
    let shown = |name: &str| {
        let field = schema.field_with_name(name).or(summary.field_with_name(name)).ok()?;
        let unit = field.metadata().get("unit").map_or("1", String::as_str);
        let plain = labels::without_unit(name, unit);
        Some(Shown {
            label: labels::of_field(field, &super::labels()),
            column: name.into(),
            heading: if ["1", "none"].contains(&unit) {
                name.into()
            } else {
                format!("{plain} ({unit})")
            },
        })
    };
    names.iter().copied().filter_map(shown).collect()
}

/// The column that `name` means: its own, or that of a key or a result in SI, as `viscosity` does.
pub fn find_column(schema: &Schema, name: &str) -> Result<String, String> {
    let known: Vec<&str> = schema.fields().iter().map(|field| field.name().as_str()).collect();
    if is_result_and_key(name) && names::position(name, &known).is_none() {
        return Err(format!(
            "`{name}` is a column of the history. The summary has its last value as `final_lag`, and the key as `lag_allowed`"
        ));
    }
    let of_key = || {
        let key = Key::named(name)?;
        let own = inputs::columns_of(key);
        varied_column(schema, key)
            .into_iter()
            .chain(own)
            .find(|column| known.contains(&column.as_str()))
    };
    names::find(name, &known)
        .map(|index| known[index].to_owned())
        .or_else(|cause| of_key().ok_or(cause))
}

/// `lag` is a length in the history, and also the key whose column is `lag_allowed`.
pub fn is_result_and_key(name: &str) -> bool {
    Key::named(name) == Some(Key::Lag)
}

/// As [`find_column`], but a key that varies means the column that it was typed in.
pub fn axis_column(schema: &Schema, name: &str) -> Result<String, String> {
    Key::named(name)
        .and_then(|key| varied_column(schema, key))
        .map_or_else(|| find_column(schema, name), Ok)
}

/// The table and the numeric column that `name` means: one of the history if it `is_timed`, and else
/// of the summary. If one of the `levels` has a unit, `length` means `length_m`.
pub fn result_column(
    name: &str,
    is_timed: bool,
    levels: &[String],
    [summary, history]: [&Schema; 2],
) -> Result<(Table, String), String> {
    let (table, own, other) = if is_timed {
        (Table::History, history, summary)
    } else {
        (Table::Summary, summary, history)
    };
    let ending = levels
        .iter()
        .find_map(|level| scalings::units::parse(level).ok())
        .map(|level| inputs::unit(level.dimension).0);
    let find = |schema: &Schema| {
        let in_si = find_column(schema, &format!("{name}{}", ending.unwrap_or("")));
        in_si.or_else(|_| find_column(schema, name))
    };
    let column = find(own).map_err(|cause| match find(other) {
        Ok(column) if is_timed => {
            format!("`{column}` is a column of the summary, with one value for each case, and takes no time")
        }
        Ok(column) => format!("`{column}` is a column of the history, so it needs a time"),
        Err(other) if !cause.contains("nearest") => other,
        Err(_) => cause,
    })?;
    let is_numeric = own.field_with_name(&column).is_ok_and(|field| field.data_type().is_numeric());
    if is_numeric {
        Ok((table, column))
    } else {
        Err(format!("`{column}` is not a column of numbers"))
    }
}

/// A value that was typed for a column of this `unit`: with one of its own, or in that.
pub fn in_unit(unit: &str, text: &str) -> Result<f64, String> {
    let dimension = inputs::dimension_of(unit);
    let value = value::number(text, Bounds::ANY).or_else(|cause| match dimension {
        Some(dimension) => value::quantity(text, &[dimension], Bounds::ANY, &mut Vec::new())
            .map(|quantity| quantity.si),
        None => Err(cause),
    });
    // A stored sweep keeps its levels as they were typed, perhaps in a unit that a key now refuses.
    let exact = scalings::units::parse(text).ok().filter(|own| Some(own.dimension) == dimension);
    value.or_else(|cause| exact.map(|own| value::canonical(own.si)).ok_or(cause))
}

fn varied_column(schema: &Schema, key: Key) -> Option<String> {
    let varied: serde_json::Value =
        serde_json::from_str(schema.metadata().get(VARIED_KEY)?).ok()?;
    Some(
        varied.as_array()?.iter().find(|entry| entry["key"] == key.name())?["column"]
            .as_str()?
            .into(),
    )
}
