//! The sections of a fit file.

use super::Fit;
use super::model::{Model, TIME_SHIFT};
use super::record::{self, Quantity};
use crate::input::source::{InputError, Sources};
use crate::input::tree::{Node, Shape};
use crate::input::value;
use crate::input::value::Bounds;
use crate::input::{clock, log};
use crate::keys::axis::{Axis, Range};
use crate::keys::declaration::{Kind, Role};
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use scalings::units::Dimension;
use std::path::Path;

/// `folder` is where the record's path starts from.
pub fn read(root: &Node, sources: &mut Sources, folder: &Path) -> Result<Fit, InputError> {
    let [Some(file), Some(case), Some(unknowns), noise, columns, window] =
        root.fields(["record", "case", "fit", "noise", "columns", "window"])?
    else {
        return Err(root.span.error(
            "a fit file needs record = \"file.csv\", [case] for what is known, and [fit] for what \
             is not",
        ));
    };
    let mut warnings = Vec::new();
    let mut model = model(case, unknowns, &mut warnings)?;
    let (mut request, mut edges) = (record::request(), [None; 2]);
    for (index, entry) in
        columns.map(|node| node.entries(&record::NAMES)).transpose()?.unwrap_or_default()
    {
        let [heading, unit] = if matches!(entry.node.shape, Shape::Table(_)) {
            entry.node.fields(["column", "unit"])?
        } else {
            [Some(&entry.node), None]
        };
        let word = |node: Option<&Node>| {
            node.map(|node| node.as_word(&entry.name).map(str::to_owned)).transpose()
        };
        let channel = if index == 0 {
            &mut request.time
        } else {
            &mut request.channels[Quantity::named(index) as usize]
        };
        channel.mapping = log::Mapping {
            column: word(heading)?,
            unit: word(unit)?,
            time: None,
            span: entry.node.span,
        };
    }
    for (edge, node) in
        edges.iter_mut().zip(window.map_or(Ok([None; 2]), |node| node.fields(["from", "to"]))?)
    {
        let moment = |text: &str| {
            if text.contains(':') {
                clock::parse(text).map(log::Time::Clock)
            } else {
                seconds(text, &mut warnings).map(log::Time::Seconds)
            }
        };
        *edge =
            node.map(|node| Ok((value::read("window", node, moment)?, node.span))).transpose()?;
    }

    let name = file.as_word("record")?;
    let source = sources
        .read_up_to(&folder.join(name), log::MAX_BYTES)
        .map_err(|cause| file.span.error(cause))?;
    let mut notes = Vec::new();
    let mut record = record::read(sources.text(source), source, &request, edges, &mut notes)?;
    warnings.extend(notes.iter().map(|note| format!("{name}: {note}")));
    for (index, entry) in
        noise.map(|node| node.entries(&record::NAMES[1..])).transpose()?.unwrap_or_default()
    {
        let dimension = Quantity::named(index + 1).dimension();
        let read =
            |text: &str| value::quantity(text, &[dimension], Bounds::Positive, &mut warnings);
        let deviation = value::read(&entry.name, &entry.node, read)?.si;
        match record
            .iter_mut()
            .find(|series| series.quantity.in_model() == Quantity::named(index + 1).in_model())
        {
            Some(series) => series.noise = Some(deviation),
            None => warnings.push(format!(
                "[noise] has `{}`, but the record has no such measurement",
                record::NAMES[index + 1]
            )),
        }
    }

    let count: usize = record.iter().map(|series| series.times.len()).sum();
    if count <= model.unknowns() {
        let place = window.unwrap_or(file);
        return Err(place.span.error(format!(
            "{} cannot fix {}",
            crate::words::count(count, "measurement"),
            crate::words::count(model.unknowns(), "unknown")
        )));
    }
    model.record_end =
        record.iter().filter_map(|series| series.times.last().copied()).fold(f64::MIN, f64::max);
    if model.record_end <= model.shift.0 {
        return Err(file.span.error(
            "the record ends before the model's time zero: check `time_shift` and the window",
        ));
    }
    model.case(&vec![0.5; model.unknowns()], &mut |remark| warnings.push(remark.into()))?;
    sources.warnings.append(&mut warnings);
    Ok(Fit { model, record, warnings: std::mem::take(&mut sources.warnings) })
}

fn model(case: &Node, unknowns: &Node, warnings: &mut Vec<String>) -> Result<Model, InputError> {
    let names: Vec<&str> = keys::NAMES.into_iter().chain([TIME_SHIFT]).collect();
    let mut model = Model::new(case.span);
    let known = case.entries(&names)?;
    for &(index, entry) in &known {
        match keys::ALL.get(index) {
            Some(Key::Duration) => {
                warnings.push("`duration` has no effect: the record gives it, or [window]".into())
            }
            Some(&key) => model.known.push(Setting::read(key, &entry.node)?),
            None => model.shift = shift(&entry.node, false, warnings)?,
        }
    }
    for (index, entry) in unknowns.entries(&names)? {
        if known.iter().any(|other| other.0 == index) {
            return Err(entry
                .span
                .error(format!("`{}` is in both [case] and [fit]", names[index])));
        }
        match keys::ALL.get(index) {
            Some(&key) => model.ranges.push(range(key, &entry.node)?),
            None => model.shift = shift(&entry.node, true, warnings)?,
        }
    }
    if model.unknowns() == 0 { Err(unknowns.span.error("[fit] has no unknown")) } else { Ok(model) }
}

fn range(key: Key, node: &Node) -> Result<Range, InputError> {
    let is_numeric = matches!(key.kind(), Kind::Number(_) | Kind::Quantity(..) | Kind::Moment);
    if !is_numeric || key.role() == Role::Solver || [Key::Duration, Key::SampleSize].contains(&key)
    {
        return Err(node.span.error(format!(
            "`{}` cannot be fitted: only a number that describes the rock, the fluid or the pump \
             can",
            key.name()
        )));
    }
    match Axis::read(key, node, true)? {
        Axis::Sampled(range) if range.from < range.to => Ok(range),
        _ => Err(node.span.error(format!(
            "`{}`: an unknown takes {{ from = …, to = … }} with two different ends and no count; \
             a known value goes in [case]",
            key.name()
        ))),
    }
}

/// Its least and greatest value.
fn shift(
    node: &Node,
    is_unknown: bool,
    warnings: &mut Vec<String>,
) -> Result<(f64, f64), InputError> {
    let mut read = |node: &Node| value::read(TIME_SHIFT, node, |text| seconds(text, warnings));
    if !is_unknown {
        return read(node).map(|shift| (shift, shift));
    }
    let error = || {
        node.span.error(
            "`time_shift`: an unknown takes a linear range, with `from` below `to`; a known value \
             goes in [case]",
        )
    };
    let [Some(from), Some(to), spacing] = node.fields(["from", "to", "spacing"])? else {
        return Err(error());
    };
    let is_linear =
        spacing.is_none_or(|node| node.as_word("spacing").is_ok_and(|word| word == "linear"));
    Some((read(from)?, read(to)?)).filter(|(from, to)| from < to && is_linear).ok_or_else(error)
}

fn seconds(text: &str, warnings: &mut Vec<String>) -> Result<f64, String> {
    value::quantity(text, &[Dimension::Time], Bounds::Between(-1e12, 1e12), warnings)
        .map(|time| time.si)
}
