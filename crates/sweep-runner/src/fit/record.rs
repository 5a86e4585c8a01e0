//! A measured record: a time, and a column for each quantity.

use super::clock::{self, Time, Timeline};
use crate::names;
use crate::sweep::declaration::Bounds;
use crate::sweep::sheet::{self, Heading, Sheet};
use crate::sweep::source::{InputError, Span};
use crate::sweep::value;
use crate::words::printable;
use scalings::units::Dimension;

/// The time, each [`Quantity`], and another name for the length.
pub const NAMES: [&str; 7] =
    ["time", "pressure", "net_pressure", "length", "fluid_length", "inlet_width", "radius"];
/// Of each quantity. More would cost time, and a logger's neighbouring samples are not independent.
const MAX_SAMPLES: usize = 1000;
const ANY: Bounds = Bounds::Between(f64::MIN, f64::MAX);

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    Pressure,
    NetPressure,
    Length,
    FluidLength,
    InletWidth,
}

impl Quantity {
    /// Of an index into [`NAMES`] other than the time's.
    pub fn named(index: usize) -> Self {
        use Quantity::*;
        [Pressure, NetPressure, Length, FluidLength, InletWidth, Length][index - 1]
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize + 1]
    }

    pub fn dimension(self) -> Dimension {
        if self.in_model() == 0 { Dimension::Stress } else { Dimension::Length }
    }

    /// Which of the model's four outputs it measures.
    pub fn in_model(self) -> usize {
        (self as usize).saturating_sub(1)
    }
}

/// The measurements of one quantity, in SI and in order of time.
pub struct Series {
    pub quantity: Quantity,
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    /// One standard deviation, if the user gave it.
    pub noise: Option<f64>,
}

impl Series {
    pub fn largest(&self) -> f64 {
        self.values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest))
    }
}

/// What the fit file says about the record.
#[derive(Default)]
pub struct Layout {
    pub columns: Vec<Mapping>,
    pub window: [Option<Time>; 2],
}

pub struct Mapping {
    /// An index into [`NAMES`].
    pub name: usize,
    pub heading: Option<String>,
    pub unit: Option<String>,
    pub span: Span,
}

struct Column {
    index: usize,
    /// `None` for the time.
    quantity: Option<Quantity>,
    /// The heading's unit, in SI.
    unit: Option<f64>,
}

pub fn read(
    text: &str,
    source: usize,
    layout: &Layout,
    notes: &mut Vec<String>,
) -> Result<Vec<Series>, InputError> {
    let mapped: Vec<&str> = layout
        .columns
        .iter()
        .filter_map(|mapping| mapping.heading.as_deref())
        .map(|heading| sheet::split_unit(heading).0)
        .collect();
    let is_known = |cell: &str| {
        [&NAMES[..], &mapped]
            .iter()
            .any(|known| names::position(sheet::split_unit(cell).0, known).is_some())
    };
    let sheet = Sheet::read(text, source, is_known)?.ok_or_else(|| {
        Span::new(source, 0..0).error(
            "found no header row with `time` and `pressure`, `length` or the like: if the columns \
             are named otherwise, say so in [columns]",
        )
    })?;
    let (time, measured) = columns(&sheet, layout, notes)?;
    let numeric: Vec<bool> = (0..sheet.headings.len())
        .map(|index| measured.iter().chain([&time]).any(|column| column.index == index))
        .collect();
    let decimals = sheet.decimals(&numeric, false);
    let empty = |column: &Column| {
        Some(Series {
            quantity: column.quantity?,
            times: Vec::new(),
            values: Vec::new(),
            noise: None,
        })
    };
    let (mut record, mut timeline): (Vec<Series>, _) =
        (measured.iter().filter_map(empty).collect(), Timeline::default());
    for row in sheet.rows(false) {
        sheet.check(&row)?;
        let cell = |column: &Column| {
            row.cells.get(column.index).map(str::trim).filter(|cell| !sheet::is_unset(cell))
        };
        let error = |column: &Column, cause: String| {
            let span = if column.index < row.cells.len() {
                row.cell_span(column.index)
            } else {
                row.span()
            };
            span.error(format!("`{}`: {cause}", column.quantity.map_or("time", Quantity::name)))
        };
        let value = |column: &Column, cell: &str| column.value(&decimals.with_point(cell)?);
        let now = match cell(&time) {
            None if measured.iter().all(|column| cell(column).is_none()) => continue,
            None => Err("this row has a measurement and no time".into()),
            Some(cell) if cell.contains(':') => {
                clock::parse(cell).and_then(|reading| timeline.advance(Time::Clock(reading)))
            }
            Some(cell) => {
                value(&time, cell).and_then(|seconds| timeline.advance(Time::Seconds(seconds)))
            }
        };
        let now = now.map_err(|cause| error(&time, cause))?;
        for (column, series) in measured.iter().zip(&mut record) {
            if let Some(cell) = cell(column) {
                series.values.push(value(column, cell).map_err(|cause| error(column, cause))?);
                series.times.push(now);
            }
        }
    }
    if record.iter().all(|series| series.times.is_empty()) {
        return Err(sheet.header_span.error("the record has a header and no measurements"));
    }
    notes.extend(
        timeline
            .counts_from_first_row()
            .then(|| "its times are a clock's, so they count from its first row".into()),
    );
    let edge = |edge: Option<Time>, open: f64| {
        edge.map_or(Ok(open), |edge| {
            timeline.place(edge).ok_or_else(|| {
                sheet.header_span.error("[window] has a clock time, but this record has none")
            })
        })
    };
    let window = edge(layout.window[0], f64::MIN)?..=edge(layout.window[1], f64::MAX)?;
    record.iter_mut().for_each(|series| thin(series, &window, notes));
    record.retain(|series| !series.times.is_empty());
    Ok(record)
}

/// The time's column, and those of the measurements.
fn columns(
    sheet: &Sheet,
    layout: &Layout,
    notes: &mut Vec<String>,
) -> Result<(Column, Vec<Column>), InputError> {
    let mut found: Vec<(usize, usize, Option<&str>)> = Vec::new();
    for mapping in &layout.columns {
        let wanted = mapping.heading.as_deref().unwrap_or(NAMES[mapping.name]);
        let (name, unit) = sheet::split_unit(wanted);
        let by = |is_it: &dyn Fn(&Heading) -> bool| sheet.headings.iter().position(is_it);
        let index = by(&|heading| heading.whole == wanted)
            .or_else(|| by(&|heading| names::position(name, &[&heading.name]).is_some()));
        let all = || {
            sheet
                .headings
                .iter()
                .take(20)
                .map(|heading| printable(&heading.whole))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let index = index.ok_or_else(|| {
            mapping.span.error(format!(
                "the record has no column `{}`; it has {}",
                printable(wanted),
                all()
            ))
        })?;
        found.push((
            index,
            mapping.name,
            mapping.unit.as_deref().or(sheet.headings[index].unit.as_deref()).or(unit),
        ));
    }
    let output = |name: usize| (name > 0).then(|| Quantity::named(name).in_model());
    let (mapped, mut passed) = (found.len(), Vec::new());
    for (index, heading) in
        sheet.headings.iter().enumerate().filter(|(_, heading)| !heading.name.is_empty())
    {
        let name = names::position(&heading.name, &NAMES);
        match (name, found.iter().position(|other| Some(output(other.1)) == name.map(output))) {
            _ if found.iter().any(|other| other.0 == index) => {}
            (Some(name), Some(other))
                if other >= mapped && (name == found[other].1 || output(name) != Some(0)) =>
            {
                return Err(heading
                    .span
                    .error(format!("`{}` is given twice: choose one in [columns]", NAMES[name])));
            }
            (Some(name), None) => found.push((index, name, heading.unit.as_deref())),
            _ => passed.push(format!("`{}`", printable(&heading.name))),
        }
    }
    notes.extend((!passed.is_empty()).then(|| {
        format!("passed over {}; [columns] can name one as a measurement", passed.join(", "))
    }));
    let mut columns = Vec::new();
    for (index, name, unit) in found {
        let mut column =
            Column { index, quantity: (name > 0).then(|| Quantity::named(name)), unit: None };
        let factor = |unit: &str| {
            value::quantity(&format!("1 {unit}"), &[column.dimension()], ANY, notes)
                .map(|quantity| quantity.si)
        };
        let unit = unit.filter(|unit| !unit.contains(':')).map(factor).transpose();
        column.unit = unit.map_err(|cause| {
            sheet.headings[index].span.error(format!("`{}`: {cause}", NAMES[name]))
        })?;
        columns.push(column);
    }
    match columns.iter().position(|column| column.quantity.is_none()) {
        Some(time) if columns.len() > 1 => Ok((columns.remove(time), columns)),
        _ => Err(sheet.header_span.error(format!(
            "a record needs `time`, and one of {}: if they are named otherwise, say so in \
             [columns]",
            NAMES[1..].join(", ")
        ))),
    }
}

impl Column {
    fn dimension(&self) -> Dimension {
        self.quantity.map_or(Dimension::Time, Quantity::dimension)
    }

    fn value(&self, cell: &str) -> Result<f64, String> {
        match (cell.parse::<f64>(), self.unit) {
            (Ok(value), Some(unit)) if (value * unit).is_finite() => Ok(value * unit),
            (Ok(value), None) if value.is_finite() => Err(format!(
                "it has no unit: put one in the heading, as in ({}), or in [columns]",
                self.dimension().si_unit()
            )),
            (_, unit) => match (value::number(cell, ANY), unit) {
                (Ok(value), Some(unit)) if (value * unit).is_finite() => Ok(value * unit),
                _ => value::quantity(cell, &[self.dimension()], ANY, &mut Vec::new())
                    .map(|quantity| quantity.si),
            },
        }
    }
}

/// Keeps what is in the window, and of that every few.
fn thin(series: &mut Series, window: &std::ops::RangeInclusive<f64>, notes: &mut Vec<String>) {
    let inside: Vec<usize> =
        (0..series.times.len()).filter(|&index| window.contains(&series.times[index])).collect();
    let stride = inside.len().div_ceil(MAX_SAMPLES).max(1);
    notes.extend((stride > 1).then(|| {
        format!(
            "the {} values of `{}` are thinned to one in {stride}",
            inside.len(),
            series.quantity.name()
        )
    }));
    for column in [&mut series.times, &mut series.values] {
        *column = inside.iter().step_by(stride).map(|&index| column[index]).collect();
    }
}
