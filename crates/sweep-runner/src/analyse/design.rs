//! The cases that an analysis compares: those of a `[sample]`, or else the rows of a list.

use crate::Sweep;
use crate::case::{Case, CaseId};
use crate::error::bad_input;
use crate::keys::Key;
use crate::keys::axis::Axis;
use crate::keys::setting::Setting;
use crate::sweep::freeze;
use anyhow::Result;
use inference::Law;
use inference::sensitivity::{Mismatch, Sample};
use input::words::{count, number};
use std::collections::HashMap;

pub struct Design<'a> {
    /// The keys whose effects are told apart.
    pub inputs: Vec<Key>,
    /// Their distributions; `None` for a list that does not state them.
    pub laws: Option<Vec<Law>>,
    pub slices: Vec<Slice<'a>>,
    pub is_list: bool,
}

/// Cases that differ in the inputs alone.
pub struct Slice<'a> {
    /// One of them, for the values of the other keys.
    pub example: &'a Case,
    /// The index of each point's case; `None` for an impossible combination.
    pub cases: Vec<Option<usize>>,
    /// For each point, the share of its law that each input is above.
    pub shares: Vec<Vec<f64>>,
}

impl<'a> Design<'a> {
    /// `None` if the sweep has neither a sample nor a list.
    pub fn of(sweep: &'a Sweep) -> Result<Option<Self>> {
        let (axes, points): (&[(Key, Axis)], Vec<Vec<Setting>>) = match sweep.sample() {
            Some(sample) => (&sample.axes, sample.settings().collect()),
            None => (sweep.distributions(), sweep.listed_settings()),
        };
        if points.is_empty() {
            return Ok(None);
        }
        let sampled: Vec<&(Key, Axis)> =
            axes.iter().filter(|axis| axis.1.law().is_some()).collect();
        let inputs = if sampled.is_empty() {
            sweep.numbers_varied_in_list()
        } else {
            sampled.iter().map(|axis| axis.0).collect()
        };
        let laws =
            (!sampled.is_empty()).then(|| sampled.iter().filter_map(|axis| axis.1.law()).collect());
        let mut design =
            Self { inputs, laws, slices: Vec::new(), is_list: sweep.sample().is_none() };
        design.gather(sweep, &points, &sampled)?;
        design.check(sweep)?;
        Ok(Some(design))
    }

    fn gather(
        &mut self,
        sweep: &'a Sweep,
        points: &[Vec<Setting>],
        sampled: &[&(Key, Axis)],
    ) -> Result<()> {
        let possible = sweep.cases.iter().zip((0..).map(Some));
        let all = possible.chain(sweep.invalid.iter().map(|own| (&own.case, None)));
        let known: HashMap<CaseId, (&Case, Option<usize>)> =
            all.map(|own| (own.0.id, own)).collect();
        let mut places: HashMap<String, usize> = HashMap::new();
        for settings in points {
            let (case, index) = known[&sweep.id_with(settings)];
            let mut others = settings.clone();
            others.retain(|own| own.key != Key::Label && !self.inputs.contains(&own.key));
            others.sort_by_key(|own| own.key);
            let place =
                *places.entry(freeze::table(&others).to_string()).or_insert(self.slices.len());
            if place == self.slices.len() {
                self.slices.push(Slice { example: case, cases: Vec::new(), shares: Vec::new() });
            }
            let share = |(key, axis): &&(Key, Axis)| share_of(*key, axis, settings);
            self.slices[place].shares.push(sampled.iter().map(share).collect::<Result<_>>()?);
            self.slices[place].cases.push(index);
        }
        Ok(())
    }

    fn check(&self, sweep: &Sweep) -> Result<()> {
        let inputs = count(self.inputs.len(), "input");
        let least = Sample::least(self.laws.as_ref().map_or(0, Vec::len));
        let fewest = self.slices.iter().map(|slice| slice.cases.len()).min().unwrap_or(0);
        let cases = count(fewest, "case");
        if fewest < least && !self.is_list {
            return Err(bad_input!(
                "{cases} cannot show the effects of {inputs}: raise `count` in [sample] to {least} at the least, and better to 256"
            ));
        } else if self.inputs.is_empty() {
            return Err(bad_input!(
                "no number varies between the rows of the list, so there is nothing to analyse"
            ));
        } else if fewest < least {
            let unstated =
                sweep.numbers_varied_in_list().into_iter().find(|key| !self.inputs.contains(key));
            return Err(match unstated {
                Some(key) => bad_input!(
                    "`{}` varies between the rows of the list, and each of its values has too few to be analysed by itself: add it to [distributions]",
                    key.name()
                ),
                None => bad_input!(
                    "{cases} cannot show the effects of {inputs}: the list needs {least} at the least"
                ),
            });
        }
        let mismatch = self.slices.iter().find_map(|slice| Mismatch::of(&slice.shares));
        match mismatch.filter(|_| self.is_list) {
            Some(Mismatch::Law { input, gap }) => Err(bad_input!(
                "the list's values of `{}` do not follow the distribution that [distributions] gives it: their \
                 cumulative shares differ by up to {:.0}%. Check its kind, its range and its `spacing`. A factorial \
                 design with levels at the ends of a range is no sample of it: put them in the middles of equal parts",
                self.inputs[input].name(),
                100.0 * gap
            )),
            Some(Mismatch::EmptyEnd { input, is_high, share }) => Err(bad_input!(
                "no row of the list has a `{}` in the {} {:.0}% of the distribution that [distributions] gives it: check its range",
                self.inputs[input].name(),
                if is_high { "highest" } else { "lowest" },
                100.0 * share
            )),
            Some(Mismatch::Correlation { inputs: [one, other], coefficient }) => Err(bad_input!(
                "`{}` and `{}` are correlated in the list, by {}, but indices are for independent inputs: leave \
                 [distributions] out, to have the bands alone",
                self.inputs[one].name(),
                self.inputs[other].name(),
                input::words::number_to(coefficient, 2)
            )),
            None => Ok(()),
        }
    }
}

/// The share of its `axis` that a point's value of `key` is above.
fn share_of(key: Key, axis: &Axis, settings: &[Setting]) -> Result<f64> {
    let name = key.name();
    let setting = settings.iter().find(|own| own.key == key);
    let setting = setting.ok_or_else(|| {
        bad_input!("[distributions] has `{name}`, but a row of the list does not")
    })?;
    axis.share_of(setting).ok_or_else(|| {
        bad_input!(
            "a row of the list has {name} = {}, which is outside its distribution in [distributions]",
            number(setting.number().unwrap_or(f64::NAN))
        )
    })
}
