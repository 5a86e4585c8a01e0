//! Measurements in time, as a logger saved them.
//!
//! The `layout` is found from the look of the `cells`. The `choice` of columns and their `units`
//! follows from the request. The `body` is then read, with a `timeline` for each column of times.
//! Whatever is passed over gets a note.

mod body;
mod cells;
mod choice;
mod layout;
mod mapping;
#[cfg(test)]
mod tests;
mod timeline;
mod units;

use super::clock::DateOrder;
use super::heading::Heading;
use super::source::{InputError, Sources, Span};
use choice::{Choice, Chosen};
use scalings::units::Dimension;
use std::path::Path;
pub use timeline::{Origin, Time};

const MAX_BYTES: u64 = 1 << 30;
const MAX_LINE_BYTES: usize = 1 << 20;

/// What to look for.
pub struct Request {
    pub time: Channel,
    pub channels: Vec<Channel>,
    pub date_order: Option<DateOrder>,
    /// A point or a comma.
    pub decimal_mark: Option<char>,
    /// Numbers that mean "no measurement" in any column, as they stand in the file.
    pub missing: Vec<f64>,
}

#[derive(Clone)]
pub struct Channel {
    /// What its column may be called. Messages use the first.
    pub names: &'static [&'static str],
    pub dimensions: &'static [Dimension],
    pub mapping: Mapping,
    /// Those that mean so in this one.
    pub missing: Vec<f64>,
    /// Whether its values are differences, which an absolute unit does not shift.
    pub is_difference: bool,
    pub likeness: Likeness,
}

/// How to know a channel's column when none has its name.
#[derive(Clone, Copy, Default)]
pub struct Likeness {
    /// Its heading has one of these words, and a unit that suits.
    pub words: &'static [&'static str],
    /// These make it something else.
    pub others: &'static [&'static str],
    /// It is not looked for once the channel of this name is found.
    pub unless: &'static str,
}

/// What the user says about a column. A column is a heading, or a number from 1.
#[derive(Clone, Default)]
pub struct Mapping {
    pub column: Option<String>,
    pub unit: Option<String>,
    /// The column of its own times.
    pub time: Option<String>,
    pub span: Span,
}

pub struct Log {
    /// For each channel of the request, if it has a column.
    pub series: Vec<Option<Series>>,
    pub origin: Origin,
    pub notes: Vec<String>,
}

/// In SI, and in order of time.
pub struct Series {
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    pub dimension: Dimension,
    /// The value of a cell that holds 0. It is below zero for an absolute pressure.
    pub zero_reading: f64,
    /// Its column's index.
    pub index: usize,
    /// Its column and that of its times, in words.
    pub columns: [String; 2],
}

impl Request {
    pub fn new(channels: Vec<Channel>) -> Self {
        let mut time =
            Channel::new(&["time", "timestamp", "elapsed_time", "x_value"], &[Dimension::Time]);
        time.likeness = Likeness { words: &["time", "t"], others: &["delta", "step"], unless: "" };
        Self { time, channels, date_order: None, decimal_mark: None, missing: Vec::new() }
    }
}

impl Channel {
    pub fn new(names: &'static [&'static str], dimensions: &'static [Dimension]) -> Self {
        Self {
            names,
            dimensions,
            mapping: Mapping::default(),
            missing: Vec::new(),
            is_difference: false,
            likeness: Likeness::default(),
        }
    }

    fn renamed(&self, column: &str, span: Span) -> Self {
        let mapping = Mapping { column: Some(column.into()), span, ..self.mapping.clone() };
        Self { mapping, ..self.clone() }
    }
}

/// Reads the log in a file. The outer error is a message about the file as a whole.
pub fn read_file(
    sources: &mut Sources,
    path: &Path,
    request: &Request,
) -> Result<Result<Log, InputError>, String> {
    let source = sources.read_up_to(path, MAX_BYTES)?;
    Ok(scan(sources.text(source), source, request).map(|scanned| {
        // The series can take as much room again as the text.
        sources.release(path);
        scanned.into_log(request)
    }))
}

/// A log whose values still stand row by row.
struct Scanned {
    layout: layout::Layout,
    choice: Choice,
    timelines: Vec<timeline::Timeline>,
    /// For each channel of the choice, a value for each of its timeline's times, or NaN.
    values: Vec<Vec<f64>>,
    origin: Origin,
    notes: Vec<String>,
}

fn scan(text: &str, source: usize, request: &Request) -> Result<Scanned, InputError> {
    let top = Span::new(source, 0..0);
    if text.split('\n').any(|line| line.len() > MAX_LINE_BYTES) {
        return Err(top.error("it has a line longer than the limit of 1 MiB, so it is not a table"));
    }
    let count_known = |headings: &[Heading]| {
        let is_there =
            |channel: &&Channel| headings.iter().take(200).any(|heading| channel.matches(heading));
        request.channels.iter().chain([&request.time]).filter(is_there).count()
    };
    let layout = layout::find(text, source, &count_known).ok_or_else(|| {
        top.error(format!(
            "found no measurements: no row of its first {} has a time and a value",
            layout::SCANNED_ROWS
        ))
    })?;
    let Columns { choice, mut timelines, values, mut notes } =
        read_on_best_clock((text, source), &layout, request)?;

    let origin = timelines[0].origin();
    if !timelines
        .iter()
        .all(|timeline| timeline.times.is_empty() || timeline.origin().is_like(origin))
    {
        return Err(layout.span.error("its columns of time are of different kinds, so they cannot be put on one clock: choose one in [columns]"));
    }
    notes.extend(
        origin
            .is_first_row()
            .then(|| "its times are a clock's, so they count from its first row".into()),
    );
    timelines
        .iter_mut()
        .flat_map(|timeline| &mut timeline.times)
        .for_each(|time| *time = origin.since(*time));
    Ok(Scanned { layout, choice, timelines, values, origin, notes })
}

struct Columns {
    choice: Choice,
    timelines: Vec<timeline::Timeline>,
    values: Vec<Vec<f64>>,
    notes: Vec<String>,
}

/// A clock with no date starts again each hour or each day, and can lose those in a pause. Where it does,
/// or cannot be read, another column of time takes its place.
fn read_on_best_clock(
    file: (&str, usize),
    layout: &layout::Layout,
    request: &Request,
) -> Result<Columns, InputError> {
    /// Half of the shortest period that a clock has.
    const LOST_SECONDS: f64 = 1800.0;
    let read = |choice: Choice, mut notes: Vec<String>| {
        let (timelines, values) = body::read(file, layout, &choice, request, &mut notes)?;
        Ok::<_, InputError>(Columns { choice, timelines, values, notes })
    };
    let mut notes = Vec::new();
    let choice = Choice::new(layout, request, &request.time, &mut notes)?;
    let rivals = choice.rivals_of_clock(layout, request);
    let clock = choice.times[0].index;
    let by_clock = read(choice, notes);
    let heading = |index: usize| crate::words::printable(&layout.columns[index].heading.whole);
    let by_rival = |rival: usize| {
        let mut notes = vec![format!(
            "its times are taken from `{}`, as the clock `{}` can lose hours or days",
            heading(rival),
            heading(clock)
        )];
        let time = request.time.renamed(&(rival + 1).to_string(), layout.span);
        let choice = Choice::new(layout, request, &time, &mut notes).ok()?;
        read(choice, notes).ok()
    };
    let duration = |columns: &Columns| columns.timelines[0].duration();
    let least = by_clock.as_ref().map_or(0.0, |clock| duration(clock) + LOST_SECONDS);
    let better = rivals.into_iter().filter_map(by_rival).find(|rival| duration(rival) > least);
    better.map_or(by_clock, Ok)
}

impl Scanned {
    fn into_log(self, request: &Request) -> Log {
        let Self { layout, choice, timelines, values: found, origin, notes } = self;
        let in_words = |chosen: &Chosen| {
            let name = crate::words::printable(&layout.columns[chosen.index].heading.whole);
            let unit =
                chosen.unit.as_ref().map_or(String::new(), |unit| format!(", in {}", unit.text));
            format!("{} `{name}`{unit}", chosen.index + 1).replace(" ``", "")
        };
        let mut series: Vec<Option<Series>> = request.channels.iter().map(|_| None).collect();
        for ((place, chosen, slot), mut values) in choice.channels.iter().zip(found) {
            let rows = timelines[*slot].times.iter().zip(&values).filter(|row| !row.1.is_nan());
            let mut times: Vec<f64> = rows.map(|row| *row.0).collect();
            values.retain(|value| !value.is_nan());
            if !times.is_sorted() {
                let mut rows: Vec<(f64, f64)> = times.into_iter().zip(values).collect();
                rows.sort_by(|a, b| a.0.total_cmp(&b.0));
                (times, values) = rows.into_iter().unzip();
            }
            series[*place] = Some(Series {
                times,
                values,
                dimension: chosen
                    .unit
                    .as_ref()
                    .map_or(request.channels[*place].dimensions[0], |unit| unit.dimension),
                zero_reading: chosen.unit.as_ref().map_or(0.0, |unit| unit.offset),
                index: chosen.index,
                columns: [in_words(chosen), in_words(&choice.times[*slot])],
            });
        }
        Log { series, origin, notes }
    }
}
