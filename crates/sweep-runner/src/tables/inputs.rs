//! The columns of a case's keys, which follow from their declarations.

use super::column::Column;
use super::row::Row;
use crate::case::Value;
use crate::keys::declaration::Kind;
use crate::keys::{self, Key};
use scalings::units::Dimension;

/// The columns that every table starts with.
pub fn leading() -> Vec<Column> {
    let id = Column::text(
        "case_id",
        "Hash of the inputs, the output times and the solver version",
        |row| Some(&row.subject.id),
    )
    .called("Case", "");
    let label =
        Column::text("label", "The case's label; a repeated case has all of its labels", |row| {
            row.case().label.as_deref()
        })
        .called("Label", "");
    let tip =
        Column::text("tip", "cohesive or lefm", |row| choice(Key::Tip, row)).called("Tip", "");
    [id].into_iter()
        .chain(of_keys(&[Key::Km, Key::StressRatio, Key::AlphaE]))
        .chain([label, tip])
        .collect()
}

pub fn geometry() -> Column {
    Column::text("geometry", "plane-strain or radial", |row| choice(Key::Geometry, row))
        .called("Geometry", "")
}

fn choice(key: Key, row: &Row) -> Option<&'static str> {
    if let Value::Choice(index) = key.value(row.case(), None)? {
        Some(key.choices()[index])
    } else {
        None
    }
}

/// The first column of each of `keys`.
pub fn of_keys(keys: &[Key]) -> Vec<Column> {
    keys.iter().map(|&key| column(key, dimensions(key)[0])).collect()
}

/// The columns of `keys` that `others` and the leading columns do not have.
pub fn remaining(keys: impl Iterator<Item = Key>, others: &[Column]) -> Vec<Column> {
    let taken: Vec<String> =
        leading().iter().chain(others).map(|column| column.name.clone()).collect();
    let all = keys
        .flat_map(|key| dimensions(key).into_iter().map(move |dimension| column(key, dimension)));
    all.filter(|column| !taken.contains(&column.name)).collect()
}

/// A key has a column for each dimension that it can be typed in.
pub fn dimensions(key: Key) -> Vec<Option<Dimension>> {
    match key.kind() {
        Kind::Quantity([Dimension::Consistency, ..], _) => vec![Some(Dimension::Consistency)],
        Kind::Quantity(dimensions, _) => dimensions.iter().copied().map(Some).collect(),
        Kind::Moment => vec![None, Some(Dimension::Time)],
        _ => vec![None],
    }
}

/// The names of a key's columns.
pub fn columns_of(key: Key) -> Vec<String> {
    dimensions(key).into_iter().map(|dimension| name(key, dimension)).collect()
}

/// The key's name and its SI unit; `lag` is also a length in the history.
pub fn name(key: Key, dimension: Option<Dimension>) -> String {
    if key == Key::Lag {
        "lag_allowed".into()
    } else {
        format!("{}{}", key.name(), dimension.map_or("", |dimension| unit(dimension).0))
    }
}

/// How a column's name ends, and its unit.
pub fn unit(dimension: Dimension) -> (&'static str, &'static str) {
    match dimension {
        Dimension::Stress => ("_pa", "Pa"),
        Dimension::Length => ("_m", "m"),
        Dimension::Time => ("_s", "s"),
        Dimension::Viscosity => ("_pa_s", "Pa·s"),
        Dimension::Toughness => ("_pa_sqrt_m", "Pa√m"),
        Dimension::EnergyPerArea => ("_j_m2", "J/m²"),
        Dimension::RatePerHeight => ("_m2_s", "m²/s"),
        Dimension::VolumeRate => ("_m3_s", "m³/s"),
        Dimension::CompliancePerHeight => ("_m2_pa", "m²/Pa"),
        Dimension::Compliance => ("_m3_pa", "m³/Pa"),
        Dimension::LeakOff => ("_m_sqrt_s", "m/√s"),
        Dimension::Consistency => ("_pa_sn", "Pa·sⁿ"),
        Dimension::Speed => ("_m_s", "m/s"),
        _ => ("_si", dimension.si_unit()),
    }
}

/// Of a column in this SI `unit`.
pub fn dimension_of(unit: &str) -> Option<Dimension> {
    scalings::units::parse(&format!("1 {unit}")).ok().map(|quantity| quantity.dimension)
}

/// The key that has this `column`.
pub fn key_of_column(column: &str) -> Option<Key> {
    keys::ALL.into_iter().find(|&key| columns_of(key).iter().any(|own| own == column))
}

pub fn column(key: Key, dimension: Option<Dimension>) -> Column {
    unlabelled_column(key, dimension).called(key.declaration().words, key.declaration().symbol)
}

fn unlabelled_column(key: Key, dimension: Option<Dimension>) -> Column {
    let (name, meaning) = (name(key, dimension), key.declaration().help);
    let value = move |row: &Row| key.value(row.case(), dimension);
    let number = move |row: &Row| {
        if let Value::Number(number, _) = value(row)? { Some(number) } else { None }
    };
    match key.kind() {
        Kind::Count(..) => Column::integer(&name, meaning, move |row| Some(number(row)? as u64)),
        Kind::Flag => {
            Column::flag(&name, meaning, move |row| Some(value(row)? == Value::Flag(true)))
        }
        Kind::Choice(names) => {
            let names = names();
            Column::text(&name, meaning, move |row| {
                if let Value::Choice(index) = value(row)? { Some(names[index]) } else { None }
            })
        }
        Kind::Text => Column::text(&name, meaning, |row| {
            row.case().given.iter().find_map(|given| {
                if let Value::Pump(pump) = &given.1 { Some(&*pump.name) } else { None }
            })
        }),
        Kind::Moment if dimension.is_none() => Column::number(&name, "t_cm", meaning, number),
        _ if key == Key::CellSize => Column::number(&name, "L_coh", meaning, number),
        _ => Column::number(
            &name,
            dimension.map_or("1", |dimension| unit(dimension).1),
            meaning,
            number,
        ),
    }
}
