//! What a map shows of any case: a column, perhaps at a time, and perhaps over the same of its twin.

use crate::case::{Case, Value};
use crate::error::bad_input;
use crate::keys::Key;
use crate::keys::setting::{Moment, Setting};
use crate::lookup::Lookup;
use crate::tables::{self, Probe};
use crate::trace::{self, Reading};
use crate::{Observer, Sweep};
use anyhow::Result;
use figures::endings::CutShort;
use figures::plots::Study;
use figures::plots::parameters::Parameter;
use input::source::Span;
use input::value::{self, Bounds};

pub struct Quantity<'a> {
    probe: Probe,
    /// What the tables have of the probe, by the row of the summary.
    pub stored: Vec<Option<Reading>>,
    pub twin: Option<&'a Twin>,
}

/// The same case with another value of one key.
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
    pub fn read(text: &str, study: &Study, lookup: &Lookup) -> Result<Self, String> {
        let (name, text) =
            text.split_once('=').ok_or("expected a key and a value, such as alpha_e=0")?;
        let sweep = lookup.sweep().ok_or_else(|| lookup.why_unsolved().unwrap_or_default())?;
        let (key, text) = with_unit(name.trim(), text.trim(), study)?;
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
            Some(number) => Parameter::new(study.summary, &column).describe_value(number),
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
        let id = |settings: &[Setting]| sweep.case_with(settings).ok().map(|case| case.id);
        id(own) == id(&self.of(own))
    }
}

/// The key that `name` is, or is the column of; and `text`, with that column's unit if it is a bare number.
fn with_unit(name: &str, text: &str, study: &Study) -> Result<(Key, String), String> {
    let key = Key::named(name).or_else(|| tables::key_of_column(name));
    let key = key.map_or_else(
        || input::names::find(name, &crate::keys::NAMES).map(|index| crate::keys::ALL[index]),
        Ok,
    )?;
    let column = Parameter::of_key(study.summary, name).column;
    let unit = tables::dimension_of(&study.summary.label(&column).unit).map(|own| own.si_unit());
    let unit = unit.filter(|_| value::number(text, Bounds::ANY).is_ok());
    Ok((key, unit.map_or(text.into(), |unit| format!("{text} {unit}"))))
}

impl<'a> Quantity<'a> {
    pub fn new(
        column: &str,
        time: Option<Moment>,
        twin: Option<&'a Twin>,
        study: &Study,
        lookup: &Lookup,
    ) -> Result<Self> {
        let mut probe = Probe::of(column, time);
        probe.takes_any_ending = CutShort::of(study.summary).is_every_case;
        Ok(Self { stored: lookup.stored(&probe)?, probe, twin })
    }

    pub fn column(&self) -> &str {
        self.probe.column()
    }

    /// Refuses twins of the cases with these `settings` that are no cases, or that would be compared in
    /// other units or at another time than they are.
    pub fn check_twins(&self, settings: &[Vec<Setting>], lookup: &Lookup) -> Result<()> {
        let Some((twin, sweep)) = self.twin.zip(lookup.sweep()) else { return Ok(()) };
        let column = self.column();
        let labels = tables::labels();
        let name = twin.key().name();
        for settings in settings {
            let Ok(own) = sweep.case_with(settings) else { continue };
            let other = sweep
                .case_with(&twin.of(settings))
                .map_err(|cause| bad_input!("--over: {cause}"))?;
            let Some((own, other)) = own.physical.zip(other.physical) else { continue };
            if labels[column].is_scaled() && own.units != other.units {
                let in_si = ["_m", "_s", "_pa"].map(|ending| format!("{column}{ending}"));
                let in_si = in_si.into_iter().find(|column| labels.contains_key(column));
                return Err(bad_input!(
                    "--over: `{column}` is in {}, which changes with `{name}`, so the ratio would mislead. Map {}",
                    labels[column].unit,
                    in_si.map_or("a column in SI".into(), |column| format!("`{column}`"))
                ));
            }
            if matches!(self.time(), Some(Moment::Scaled(_))) && own.units.time != other.units.time
            {
                return Err(bad_input!(
                    "--over: t_cm changes with `{name}`, so the twins would be read at different times. Give \
                     --time a unit"
                ));
            }
        }
        Ok(())
    }

    pub fn time(&self) -> Option<Moment> {
        self.probe.time
    }

    /// Of the cases with these `settings`. `None` where it would have to be solved for, and may not be.
    pub fn read(
        &self,
        settings: &[Vec<Setting>],
        lookup: &mut Lookup,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Option<Reading>>> {
        let own = self.read_alone(settings, lookup, observer)?;
        let Some(twin) = self.twin else { return Ok(own) };
        let twins: Vec<Vec<Setting>> = settings.iter().map(|own| twin.of(own)).collect();
        let twins = self.read_alone(&twins, lookup, observer)?;
        Ok(own.into_iter().zip(twins).map(|(own, twin)| Some(ratio(own?, twin?))).collect())
    }

    /// Settings that make no case read as a failure.
    fn read_alone(
        &self,
        settings: &[Vec<Setting>],
        lookup: &mut Lookup,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Option<Reading>>> {
        let case = |settings: &Vec<Setting>| lookup.sweep()?.case_with(settings).ok();
        let cases: Vec<Option<Case>> = settings.iter().map(case).collect();
        let are_cases: Vec<bool> = cases.iter().map(Option::is_some).collect();
        let cases = cases.into_iter().flatten().collect();
        let mut readings = lookup.read(&self.probe, &self.stored, cases, observer)?.into_iter();
        let reading =
            |is_case| if is_case { readings.next().flatten() } else { Some(Reading::Failed) };
        Ok(are_cases.into_iter().map(reading).collect())
    }
}

fn ratio(own: Reading, twin: Reading) -> Reading {
    match (own, twin) {
        (Reading::Failed, _) | (_, Reading::Failed) => Reading::Failed,
        (Reading::Value(own), Reading::Value(twin)) if twin.number != 0.0 => {
            let number = own.number / twin.number;
            let error = own.error.max(twin.error * number.abs()) / twin.number.abs();
            Reading::Value(trace::Value { number, error })
        }
        _ => Reading::Null,
    }
}
