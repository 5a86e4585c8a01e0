//! What a map shows of any case: a column, perhaps at a time, and perhaps over the same of its twin.

use crate::Observer;
use crate::case::Case;
use crate::error::bad_input;
use crate::keys::setting::{Moment, Setting};
use crate::lookup::{Lookup, Twin};
use crate::tables::{self, Probe};
use crate::trace::{self, Reading};
use anyhow::Result;
use figures::endings::CutShort;
use figures::plots::Study;

pub struct Quantity<'a> {
    probe: Probe,
    /// What the tables have of the probe, by the row of the summary.
    pub stored: Vec<Option<Reading>>,
    pub twin: Option<&'a Twin>,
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

    /// Refuses the twins of the cases with these `settings` if none is possible, or if they would be compared in
    /// other units or at another time than the cases are.
    pub fn check_twins(&self, settings: &[Vec<Setting>], lookup: &Lookup) -> Result<()> {
        let Some((twin, sweep)) = self.twin.zip(lookup.sweep()) else { return Ok(()) };
        let column = self.column();
        let labels = tables::labels();
        let name = twin.key().name();
        let mut refusal = None;
        let mut has_a_twin = false;
        for settings in settings {
            let Ok(own) = sweep.case_with(settings) else { continue };
            let other = match sweep.case_with(&twin.of(settings)) {
                Ok(other) => other,
                Err(cause) => {
                    refusal.get_or_insert(cause);
                    continue;
                }
            };
            has_a_twin = true;
            twin.check_clock(self.time(), &own, &other)?;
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
        }
        refusal.filter(|_| !has_a_twin).map_or(Ok(()), |cause| Err(bad_input!("--over: {cause}")))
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
            |is_case| if is_case { readings.next().flatten() } else { Some(Reading::Invalid) };
        Ok(are_cases.into_iter().map(reading).collect())
    }
}

fn ratio(own: Reading, twin: Reading) -> Reading {
    match (own, twin) {
        (Reading::Invalid, _) | (_, Reading::Invalid) => Reading::Invalid,
        (Reading::Failed, _) | (_, Reading::Failed) => Reading::Failed,
        (Reading::Value(own), Reading::Value(twin)) if twin.number != 0.0 => {
            let number = own.number / twin.number;
            let error = own.error.max(twin.error * number.abs()) / twin.number.abs();
            Reading::Value(trace::Value { number, error })
        }
        _ => Reading::Null,
    }
}
