//! A case's twin: the same case with another value of one key.

use super::folder::Lookup;
use crate::Sweep;
use crate::case::{Case, Value};
use crate::error::bad_input;
use crate::keys::Key;
use crate::keys::setting::{Moment, Setting};
use crate::tables;
use anyhow::Result;
use figures::plots::parameters::Parameter;
use figures::table::Table;
use input::source::Span;
use input::value::{self, Bounds};

pub struct Twin {
    setting: Setting,
    /// That of the key.
    pub column: String,
    /// In that column's unit, as a file's name has it.
    pub value: String,
    /// Such as `smooth walls`.
    pub words: String,
}

impl Twin {
    /// From `KEY=VALUE`. The error is a message.
    pub fn read(text: &str, summary: &Table, lookup: &Lookup) -> Result<Self, String> {
        let (name, text) =
            text.split_once('=').ok_or("expected a key and a value, such as alpha_e=0")?;
        let sweep = lookup.sweep().ok_or_else(|| lookup.why_unsolved().unwrap_or_default())?;
        let (key, text) = with_unit(name.trim(), text.trim(), summary)?;
        let is_named =
            |own: &Setting| matches!(&own.value, Value::Pump(pump) if *pump.name == *text);
        let setting = match key {
            Key::Pump => {
                sweep.settings().flatten().find(is_named).ok_or("the sweep has no such pump")?
            }
            _ => Setting::parse(key, &text, Span::default()).map_err(|error| error.message)?,
        };
        let (number, dimension) = match setting.value {
            Value::Number(number, dimension) => (Some(number), dimension),
            Value::Flag(flag) => (Some(f64::from(flag)), None),
            _ => (None, None),
        };
        let column = tables::key_column(key, dimension);
        let words = match number {
            Some(0.0) if key == Key::AlphaE => "smooth walls".into(),
            Some(number) => Parameter::new(summary, &column).describe_value(number),
            None => format!(
                "the {} {}",
                text.replace("lefm", "LEFM"),
                key.declaration().words.to_lowercase()
            ),
        };
        Ok(Self { setting, column, value: number.map_or(text, |number| number.to_string()), words })
    }

    pub fn key(&self) -> Key {
        self.setting.key
    }

    /// The settings of the twin of the case that has `own`.
    pub fn of(&self, own: &[Setting]) -> Vec<Setting> {
        let stays =
            |other: &&Setting| other.key != self.key() && !self.key().is_rival_of(other.key);
        own.iter().filter(stays).chain([&self.setting]).cloned().collect()
    }

    /// Whether the case that has `own` is its own twin.
    pub fn is_itself(&self, own: &[Setting], sweep: &Sweep) -> bool {
        sweep.id_with(own) == sweep.id_with(&self.of(own))
    }

    /// Refuses a `time` in `t_cm` if that is not the same for a case and its twin.
    pub fn check_clock(&self, time: Option<Moment>, own: &Case, twin: &Case) -> Result<()> {
        if matches!(time, Some(Moment::Scaled(_))) && own.time_unit() != twin.time_unit() {
            return Err(bad_input!(
                "--over: t_cm changes with `{}`, so the twins would be read at different times. Give --time a unit",
                self.key().name()
            ));
        }
        Ok(())
    }
}

/// The key that `name` is, or is the column of; and `text`, with that column's unit if it is a bare number.
fn with_unit(name: &str, text: &str, summary: &Table) -> Result<(Key, String), String> {
    let key = Key::named(name).or_else(|| tables::key_of_column(name));
    let key = key.map_or_else(
        || input::names::find(name, &crate::keys::NAMES).map(|index| crate::keys::ALL[index]),
        Ok,
    )?;
    let column = Parameter::of_key(summary, name).column;
    let unit = tables::dimension_of(&summary.label(&column).unit).map(|own| own.si_unit());
    let unit = unit.filter(|_| value::number(text, Bounds::ANY).is_ok());
    Ok((key, unit.map_or(text.into(), |unit| format!("{text} {unit}"))))
}
