//! The options of `plot`, read against a folder's tables.

use super::map::MapRequest;
use super::options::PlotOptions;
use crate::Observer;
use crate::error::bad_input;
use crate::lookup::{Lookup, Twin};
use crate::sweep::refinement::MAX_LEVELS;
use crate::tables::{self, Selection, Table};
use anyhow::Result;
use arrow_schema::Schema;
use figures::chart::{Edits, colour};
use figures::plots::{Choice, Study};
use figures::{Label, Style};
use input::value::{self, Bounds};
use std::path::Path;

pub struct Request {
    pub wanted: Wanted,
    pub edits: Edits,
    /// The `--x-range` of a history, as typed. Its unit is known only once the cases are chosen.
    pub window: Option<String>,
    pub style: Style,
}

pub enum Wanted {
    /// Every figure that suits the sweep.
    Usual,
    Map(Box<MapRequest>),
    /// One column.
    History(String),
}

/// The axes and the cases. `schema` is the summary's.
pub fn choice(
    folder: &Path,
    options: &PlotOptions,
    schema: &Schema,
    observer: &mut dyn Observer,
) -> Result<Choice> {
    let column = |flag: &str, name: &Option<String>| {
        let found = name.as_ref().map(|name| tables::axis_column(schema, name));
        found.transpose().map_err(|cause| bad_input!("{flag}: {cause}"))
    };
    let mut choice = Choice {
        x: column("--x", &options.x)?,
        y: column("--y", &options.y)?,
        cases: None,
        is_one_map: options.map.is_some(),
    };
    if !options.conditions.is_empty() {
        let cases = Selection::new(&Table::Summary.path(folder), &options.conditions)?
            .case_ids(observer)?;
        if cases.is_empty() {
            return Err(bad_input!("no case meets the conditions, so nothing is drawn"));
        }
        choice.cases = Some(cases);
    }
    Ok(choice)
}

impl Request {
    /// `schemas` are the summary's and the history's.
    pub fn read(
        options: &PlotOptions,
        schemas: [&Schema; 2],
        study: &Study,
        lookup: &Lookup,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        refuse_idle_flags(options)?;
        let mut edits = Edits {
            x_label: options.x_label.clone(),
            y_label: options.y_label.clone(),
            colour_label: options.colour_label.clone(),
            title: options.title.clone(),
            ..Edits::default()
        };
        let mut window = None;
        let wanted = if let Some(name) = &options.map {
            let map = map(name, options, schemas, study, lookup, observer)?;
            edits.x_range = map.ranges[0];
            edits.y_range = match study.axes.len() {
                1 => range("--y-range", options.y_range.as_deref(), &map.label(study))?,
                _ => map.ranges[1],
            };
            Wanted::Map(Box::new(map))
        } else if let Some(name) = &options.history {
            let (_, column) = tables::result_column(name, true, &[], schemas)
                .map_err(|cause| bad_input!("--history: {cause}"))?;
            edits.y_range =
                range("--y-range", options.y_range.as_deref(), &study.summary.label(&column))?;
            window = options.x_range.clone();
            Wanted::History(column)
        } else {
            Wanted::Usual
        };
        Ok(Self { wanted, edits, window, style: options.figure_flags().style()? })
    }
}

fn refuse_idle_flags(options: &PlotOptions) -> Result<()> {
    let of_map = [&options.time, &options.over, &options.colour_range, &options.colour_label];
    let of_one =
        [&options.x_range, &options.y_range, &options.x_label, &options.y_label, &options.title];
    let cause = match (&options.map, &options.history) {
        (Some(_), Some(_)) => "--map and --history each draw one figure: give one of them",
        (None, _) if of_map.iter().any(|flag| flag.is_some()) || !options.levels.is_empty() => {
            "--time, --levels, --over, --colour-range and --colour-label go with --map"
        }
        (None, Some(_)) if options.x.is_some() || options.y.is_some() => {
            "--x and --y choose the axes of maps, and a history is drawn against time"
        }
        (None, None) if of_one.iter().any(|flag| flag.is_some()) || options.out.is_some() => {
            "--out, --title and the ranges and labels of axes are for one figure: give --map or --history"
        }
        _ => return Ok(()),
    };
    Err(bad_input!("{cause}"))
}

fn map(
    name: &str,
    options: &PlotOptions,
    schemas: [&Schema; 2],
    study: &Study,
    lookup: &Lookup,
    observer: &mut dyn Observer,
) -> Result<MapRequest> {
    if options.levels.len() > MAX_LEVELS {
        return Err(bad_input!(
            "--levels: {} are over the limit of {MAX_LEVELS}",
            options.levels.len()
        ));
    }
    let typed: Vec<String> =
        options.time.iter().flat_map(|times| times.split(',')).map(Into::into).collect();
    let times = lookup.read_times(&typed, colour::SERIES.len(), observer)?;
    let (_, column) = tables::result_column(name, !times.is_empty(), &options.levels, schemas)
        .map_err(|cause| bad_input!("--map: {cause}"))?;
    if study.axes.is_empty() {
        return Err(bad_input!("a map needs a key that is a number, and varies"));
    }
    let twin = options.over.as_ref().map(|text| Twin::read(text, study.summary, lookup));
    let twin = twin.transpose().map_err(|cause| bad_input!("--over: {cause}"))?;
    let mut map = MapRequest::new(&column, times, twin);
    let label = map.label(study);
    for level in &options.levels {
        let level = number(level, &label).map_err(|cause| bad_input!("--levels: {cause}"))?;
        if !map.levels.contains(&level) {
            map.levels.push(level);
        }
    }
    let is_shaded = study.axes.len() == 2 && map.times.len() < 2;
    if !is_shaded && (options.colour_range.is_some() || options.colour_label.is_some()) {
        return Err(bad_input!(
            "this figure has no colour bar: that needs two keys that vary, and one time"
        ));
    }
    if study.axes.len() == 2 && !is_shaded && map.levels.is_empty() {
        return Err(bad_input!("several times are drawn as a contour each, so they need --levels"));
    }
    map.colour_range = range("--colour-range", options.colour_range.as_deref(), &label)?;
    let typed = [("--x-range", &options.x_range), ("--y-range", &options.y_range)];
    for ((own, axis), (flag, text)) in map.ranges.iter_mut().zip(&study.axes).zip(typed) {
        *own = range(flag, text.as_deref(), &study.summary.label(&axis.column))?;
    }
    Ok(map)
}

/// The `--x-range` of a history against the column `clock`.
pub fn window(text: Option<&str>, clock: &str, study: &Study) -> Result<Option<[f64; 2]>> {
    range("--x-range", text, &study.summary.label(clock))
}

/// A value of the quantity `label`: in its column's unit or in one of its own, or in percent if it is a ratio.
fn number(text: &str, label: &Label) -> Result<f64, String> {
    let text = text.replace('−', "-");
    match (text.trim().strip_suffix('%'), label.neutral) {
        (Some(percent), Some(neutral)) => {
            Ok(value::canonical(neutral + 0.01 * value::number(percent, Bounds::ANY)?))
        }
        (None, Some(1.0)) if value::number(&text, Bounds::ANY).is_ok_and(|ratio| ratio < -1.0) => {
            Err(format!("{} would be a negative ratio: for percent, write {0}%", text.trim()))
        }
        _ => tables::in_unit(&label.unit, &text),
    }
}

fn range(flag: &str, text: Option<&str>, label: &Label) -> Result<Option<[f64; 2]>> {
    let Some(text) = text else { return Ok(None) };
    let end = |text: &str| {
        // The axis may be in millimetres while its column is in metres, so a bare number could be either.
        let is_bare = value::number(text, Bounds::ANY).is_ok_and(|number| number != 0.0);
        if is_bare && label.unit != "s" && tables::dimension_of(&label.unit).is_some() {
            return Err(format!("{} needs a unit, such as {}", text.trim(), label.unit));
        }
        number(text, label)
    };
    let ends: Result<Vec<f64>, String> = text.split(',').map(end).collect();
    match ends.map_err(|cause| bad_input!("{flag}: {cause}"))?[..] {
        [low, high] if low < high => Ok(Some([low, high])),
        _ => Err(bad_input!(
            "{flag}: expected two values, the lower first, with a comma between them"
        )),
    }
}
