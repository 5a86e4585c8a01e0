//! The key `pump`: from the name of a `[pumps.NAME]` section, or the path of a table, to the solver's
//! changes of rate.

use super::inputs::{Inputs, Remark};
use super::setting::{Moment, Setting};
use super::{Key, physical};
use crate::case::pump::Pump;
use crate::case::pump::corners::{STRAIGHT, corners};
use crate::case::{Case, Value};
use input::log::{self, Request};
use input::names;
use input::source::{InputError, Sources, Span};
use input::tree::{Node, Shape};
use input::value::{self, Bounds, canonical};
use input::words::{number, printable};
use scalings::units::{self, Dimension, UnitError};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// A section with more steps than this is a logged rate, and is merged as a table is.
const MOST_LISTED: usize = 500;
const SUDDEN_CHANGE: &str = "For a sudden change, put its two rows a moment apart; or for a stop, delete the second and give `shut_in`";

/// The pumps of one file, by name.
#[derive(Default)]
pub struct Pumps(BTreeMap<String, Arc<Pump>>);

impl Pumps {
    /// Of `[pumps]`. `folder` is where the paths of tables start from.
    pub fn read(
        section: Option<&Node>,
        sources: &mut Sources,
        folder: &Path,
    ) -> Result<Self, InputError> {
        let entries = match section.map(|node| (&node.shape, node.span)) {
            None => &[][..],
            Some((Shape::Table(entries), _)) => entries,
            Some((_, span)) => return Err(span.error("expected sections such as [pumps.cycles]")),
        };
        let mut pumps = Self::default();
        for entry in entries {
            let [times, rates, table, columns, interpolation] =
                entry.node.fields(["time", "rate", "table", "columns", "interpolation"])?;
            let kind = |node| {
                value::read("interpolation", node, |text| names::find(text, &Pump::INTERPOLATIONS))
            };
            let ramps = interpolation.map(kind).transpose()? == Some(1);
            let mut pump = match [times, rates, table, columns] {
                [Some(times), Some(rates), None, None] => {
                    listed(&entry.name, [times, rates], ramps, &mut sources.warnings)?
                }
                [None, None, Some(table), columns] => {
                    let file = PumpFile {
                        name: table.as_word("table")?,
                        span: table.span,
                        columns,
                        ramps,
                    };
                    Pump { name: entry.name.clone(), ..file.read(sources, folder)? }
                }
                _ => {
                    let expected = "a pump takes the lists `time` and `rate`, or a `table` and perhaps its `columns`";
                    return Err(entry.span.error(expected));
                }
            };
            if ramps && pump.steps.len() > MOST_LISTED {
                keep_corners(&mut pump, entry.span, &mut sources.warnings)?;
            }
            pumps.0.insert(entry.name.clone(), Arc::new(pump));
        }
        Ok(pumps)
    }

    /// Replaces the name in a setting of `pump` by that pump.
    pub fn link(
        &mut self,
        setting: &mut Setting,
        sources: &mut Sources,
        folder: &Path,
    ) -> Result<(), InputError> {
        if let (Key::Pump, Value::Text(name)) = (setting.key, &setting.value) {
            if !self.0.contains_key(&**name) {
                let file = PumpFile { name, span: setting.span, columns: None, ramps: false };
                let pump = file.read(sources, folder)?;
                self.0.insert(name.to_string(), Arc::new(pump));
            }
            setting.value = Value::Pump(self.0[&**name].clone());
        }
        Ok(())
    }

    /// `None` if there are none.
    pub fn to_json(&self) -> Option<serde_json::Value> {
        (!self.0.is_empty())
            .then(|| self.0.iter().map(|(name, pump)| (name.clone(), pump.to_json())).collect())
    }
}

/// The table of a pump.
struct PumpFile<'a> {
    name: &'a str,
    span: Span,
    columns: Option<&'a Node>,
    ramps: bool,
}

impl PumpFile<'_> {
    fn read(&self, sources: &mut Sources, folder: &Path) -> Result<Pump, InputError> {
        let Self { name, span, .. } = *self;
        let mut request = Request::new(vec![Pump::channel()]);
        self.columns.map(|node| request.map(node)).transpose()?;
        let log::Log { series, mut notes, origin } =
            log::read_file(sources, &folder.join(name), &request).map_err(|cause| {
                span.error(format!("`pump`: there is no [pumps.{}], and {cause}", printable(name)))
            })??;
        let series = series.into_iter().flatten().find(|series| !series.times.is_empty());
        let series = series.ok_or_else(|| span.error("`pump`: its table has no rates"))?;
        let (mut pump, flow_back) = if self.ramps {
            self.as_it_stands(&series)?
        } else {
            Pump::logged(name, &series, &mut notes)
                .map_err(|cause| span.error(format!("`pump`: {cause}")))?
        };
        sources.warnings.extend(notes.iter().map(|note| format!("{}: {note}", printable(name))));
        pump.start = origin.on_wall_clock();
        forward_only((pump, flow_back), span)
    }

    fn as_it_stands(&self, series: &log::Series) -> Result<(Pump, Option<f64>), InputError> {
        if let Some(pair) = series.times.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(self.span.error(format!(
                "`pump`: its table has two rows at {} s, and a ramp needs times that increase. {SUDDEN_CHANGE}",
                number(pair[0])
            )));
        }
        let rows = series.times.iter().zip(&series.values);
        let pump = Pump {
            name: self.name.into(),
            steps: rows.map(|(&time, &rate)| (canonical(time), canonical(rate))).collect(),
            ramps: true,
            is_in_seconds: true,
            dimension: Some(series.dimension),
            start: None,
        };
        let reversed = pump.steps.iter().find(|step| step.1 < 0.0).map(|step| step.0);
        Ok((pump, reversed))
    }
}

fn keep_corners(pump: &mut Pump, span: Span, warnings: &mut Vec<String>) -> Result<(), InputError> {
    let kept = corners(&pump.steps);
    if kept.len() > MOST_LISTED {
        return Err(span.error(format!(
            "a ramp has at most {MOST_LISTED} corners, and this has {}: smooth it, or leave out `interpolation`, so that the rows are merged into steps",
            kept.len()
        )));
    }
    warnings.push(format!(
        "{}: {} of its {} rows are corners, and the lines between them keep its rate to {}%",
        printable(&pump.name),
        kept.len(),
        pump.steps.len(),
        100.0 * STRAIGHT
    ));
    pump.steps = kept;
    Ok(())
}

fn forward_only((pump, flow_back): (Pump, Option<f64>), span: Span) -> Result<Pump, InputError> {
    flow_back.map_or(Ok(pump), |time| {
        Err(span.error(format!("`pump`: its rate is negative from the time {}. That is flow-back, which is outside the model", number(time))))
    })
}

fn listed(
    name: &str,
    [times, rates]: [&Node; 2],
    ramps: bool,
    warnings: &mut Vec<String>,
) -> Result<Pump, InputError> {
    let time = |text: &str, warnings: &mut Vec<String>| {
        Moment::parse(text, true, warnings).map(|moment| match moment {
            Moment::Scaled(time) => (time, None),
            Moment::Seconds(time) => (time, Some(Dimension::Time)),
        })
    };
    let rate = |text: &str, warnings: &mut Vec<String>| match units::parse(text) {
        Err(UnitError::NoUnit | UnitError::NoNumber) => {
            value::number(text, Bounds::ANY).map(|factor| (factor, None))
        }
        _ => value::quantity(text, Pump::channel().dimensions, Bounds::ANY, warnings)
            .map(|rate| (rate.si, Some(rate.dimension))),
    };
    let ((moments, unit), (values, dimension)) =
        (alike("time", times, time, warnings)?, alike("rate", rates, rate, warnings)?);
    if moments.len() != values.len() || moments.is_empty() {
        return Err(rates
            .span
            .error("`time` and `rate` must be lists of the same length, and not empty"));
    }
    if let Some(index) = moments.windows(2).position(|pair| pair[1] <= pair[0]) {
        let advice = if ramps { format!(". {SUDDEN_CHANGE}") } else { String::new() };
        return Err(times.items()[index + 1].span.error(format!("`time` must increase{advice}")));
    }
    let pump = Pump {
        name: name.into(),
        steps: moments.into_iter().zip(values).collect(),
        ramps,
        is_in_seconds: unit.is_some(),
        start: None,
        dimension,
    };
    let reversed = pump.steps.iter().find(|step| step.1 < 0.0).map(|step| step.0);
    if ramps || pump.steps.len() <= MOST_LISTED {
        return forward_only((pump, reversed), rates.span);
    }
    let merged = pump.merged(warnings);
    forward_only(merged.map_err(|cause| rates.span.error(format!("`pump`: {cause}")))?, rates.span)
}

type Measure = (f64, Option<Dimension>);

/// The values of a list, and the dimension that all but its zeros must share.
fn alike(
    name: &str,
    list: &Node,
    parse: impl Fn(&str, &mut Vec<String>) -> Result<Measure, String>,
    warnings: &mut Vec<String>,
) -> Result<(Vec<f64>, Option<Dimension>), InputError> {
    let read = |item| value::read(name, item, |text| parse(text, warnings));
    let items: Vec<Measure> = list.items().iter().map(read).collect::<Result<_, _>>()?;
    let dimension = items.iter().find_map(|item| item.1);
    match items.iter().position(|item| item.0 != 0.0 && item.1 != dimension) {
        Some(index) => Err(list.items()[index]
            .span
            .error(format!("`{name}`: either every value has a unit, of one kind, or none has"))),
        None => Ok((items.into_iter().map(|item| item.0).collect(), dimension)),
    }
}

/// A case's pump from its first stroke, and the `injection_rate` that this gives if it starts the run.
pub fn started(
    inputs: &Inputs,
    remark: Remark,
) -> Result<(Option<Pump>, Option<Setting>), InputError> {
    let Some(Setting { value: Value::Pump(pump), span, .. }) = inputs.setting(Key::Pump) else {
        return Ok((None, None));
    };
    let (start, first_rate) = pump.steps[0];
    let has_own_rate = inputs.has(Key::InjectionRate) || inputs.has(Key::Km);
    if start > 0.0 && (has_own_rate || first_rate > 0.0) {
        return Ok((Some(Pump::clone(pump)), None));
    }
    let zero =
        pump.next_stroke(start.max(0.0)).ok_or_else(|| span.error("`pump`: it never runs"))?;
    if zero > 0.0 {
        remark(&format!(
            "the pump starts at {} {} in its table, and the run's time counts from then",
            number(zero),
            if pump.is_in_seconds { "s" } else { "t_cm" }
        ));
    }
    let pump = pump.counted_from(zero);
    let value = match (pump.first_rate(0.0), pump.dimension) {
        (1.0, None) => return Ok((Some(pump), None)),
        (_, None) if pump.steps[0].1 == 0.0 => return Ok((Some(pump), None)),
        (_, None) => return Err(span.error(
            "`pump`: rates with no unit are multiples of the first, so the one at time 0 must be 1, or 0 in a ramp",
        )),
        (rate, dimension) => Value::Number(rate, dimension),
    };
    if inputs.get(Key::InjectionRate).is_some_and(|own| *own != value) {
        remark("`injection_rate` has no effect: the pump starts at time 0");
    }
    Ok((Some(pump), Some(Setting { key: Key::InjectionRate, value, span: *span, aside: None })))
}

/// Gives `case` the changes of rate of its `pump`.
pub fn apply(pump: &Pump, inputs: &Inputs, case: &mut Case) -> Result<(), InputError> {
    let (time_unit, rate_unit) = match (&case.physical, pump.dimension) {
        (None, None) if !pump.is_in_seconds => (1.0, 1.0),
        (None, _) => return Err(inputs.error(Key::Pump, "`pump` has units, but the case is dimensionless: give its times in t_cm, and its rates as multiples of the first")),
        (Some(physical), dimension) => (
            if pump.is_in_seconds { physical.units.time } else { 1.0 },
            dimension.map_or(Ok(1.0), |_| physical::per_height(inputs, Key::Pump, dimension).map(|height| height * physical.injection.rate))?,
        ),
    };
    let scaled = |step: &(f64, f64)| (canonical(step.0 / time_unit), canonical(step.1 / rate_unit));
    let later = pump.steps.iter().filter(|step| step.0 > 0.0);
    let mut changes: Vec<(f64, f64)> = later.map(scaled).collect();
    changes.dedup_by_key(|change| change.0);
    case.ramp_from = (pump.ramps && pump.steps.len() > 1).then(|| scaled(&pump.steps[0]));
    case.rate_changes = (!changes.is_empty()).then(|| changes.into());
    Ok(())
}
