//! A measured record: read, cut to its window, screened and averaged.

use super::quantity::Quantity;
use crate::case::pump::Pump;
use inference::statistics::{median, quantile};
use inference::{Sample, Series};
use inference::{bins, screen};
use input::clock;
use input::log::{self, Mapping, Origin, Request, Time};
use input::source::{InputError, Sources};
use input::tree::{Node, Shape};
use input::value::{self, Bounds};
use input::words::{count, number};
use scalings::units::Dimension;
use std::path::Path;

/// The sections that say how to read a record: a fit file's own, and then a test's.
#[derive(Clone, Default)]
pub struct Sections<'a> {
    pub noise: Vec<&'a Node>,
    pub columns: Vec<&'a Node>,
    pub window: Vec<&'a Node>,
}

pub struct Record {
    pub name: String,
    pub series: Vec<(Quantity, Series)>,
    /// Its logged rate, on its own clock, if that is the pump.
    pub pump: Option<Pump>,
    pub origin: Origin,
    /// For each column read: what it is, which it is, its times, its count and its range.
    pub columns: Vec<[String; 5]>,
    /// How it was read.
    pub notes: Vec<String>,
    /// What was measured, and is not compared.
    pub left_out: Vec<String>,
}

/// A series' noise: a value, or the place of its column in the request.
#[derive(Clone, Copy)]
enum Stated {
    Value(f64),
    Column(usize),
}

impl Record {
    /// `file` names it, from `folder`. Its rate is read only if it `is_pump`.
    pub fn read(
        file: &Node,
        sections: &Sections,
        is_pump: bool,
        sources: &mut Sources,
        folder: &Path,
    ) -> Result<Self, InputError> {
        let mut request = Request::new(
            Quantity::ALL.map(Quantity::channel).into_iter().chain([Pump::channel()]).collect(),
        );
        sections.columns.iter().try_for_each(|node| request.map(node))?;
        if !is_pump {
            request.channels.pop();
        }
        let (name, mut notes) = (file.as_word("record")?, Vec::new());
        let stated = noises(&sections.noise, &mut request, &mut notes)?;
        let source = sources
            .read_up_to(&folder.join(name), log::MAX_BYTES)
            .map_err(|cause| file.span.error(cause))?;
        let mut log = log::read(sources.text(source), source, &request)?;
        notes.append(&mut log.notes);
        keep_one_pressure(&mut log.series, &request, &mut notes);
        let described = request
            .channels
            .iter()
            .zip(&log.series)
            .filter_map(|(channel, series)| describe(channel.names[0], series.as_ref()?));
        let (columns, origin) = (described.collect(), log.origin);
        let mut record = Self {
            name: name.into(),
            series: Vec::new(),
            pump: None,
            origin,
            columns,
            notes,
            left_out: Vec::new(),
        };

        let mut window = Window::read(&sections.window, origin, &mut record.notes)?;
        if let Some(Some(rates)) = log.series.get(Quantity::ALL.len()).filter(|_| is_pump) {
            let (mut pump, flow_back) = Pump::logged(name, rates, &mut record.notes);
            if let Some(time) = flow_back.filter(|&time| time < window.edges[1]) {
                record.left_out.push(format!("what follows {} s is left out: the rate is then negative, and flow-back is outside the model", number(time)));
                window.edges[1] = time;
            }
            pump.steps.retain(|step| step.0 < window.edges[1]);
            record.pump = Some(pump).filter(|pump| !pump.steps.is_empty());
        }
        for (place, quantity) in Quantity::ALL.into_iter().enumerate() {
            let Some(found) = log.series[place].take() else { continue };
            let noise = stated.iter().rfind(|entry| entry.0.is_like(quantity)).map(|entry| entry.1);
            let column = if let Some(Stated::Column(place)) = noise {
                log.series[place].as_ref()
            } else {
                None
            };
            let mut samples: Vec<Sample> = found
                .times
                .into_iter()
                .zip(found.values)
                .map(|(time, value)| Sample::new(time, value))
                .collect();
            let all = samples.len();
            samples.retain(|sample| window.contains(sample.time));
            if samples.len() < all {
                record
                    .columns
                    .iter_mut()
                    .filter(|row| row[0] == quantity.name())
                    .for_each(|row| row[3] += &format!(", {} in the window", samples.len()));
            }
            let noise = match noise {
                Some(Stated::Value(deviation)) => Some(deviation),
                _ => column
                    .map(|column| share_noise(&mut samples, column))
                    .transpose()
                    .map_err(|cause| file.span.error(cause))?,
            };
            record.add(quantity, samples, noise, &window);
        }
        let is_absent = |entry: &&(Quantity, Stated)| {
            !record.series.iter().any(|series| series.0.is_like(entry.0))
        };
        let absent = stated.iter().filter(is_absent).map(|entry| {
            format!("[noise] has `{}`, but the record has no such measurement", entry.0.name())
        });
        record.notes.extend(absent.collect::<Vec<_>>());
        Ok(record)
    }

    fn add(
        &mut self,
        quantity: Quantity,
        mut samples: Vec<Sample>,
        noise: Option<f64>,
        window: &Window,
    ) {
        let strays = screen::set_aside(&mut samples, quantity.plausible());
        if !strays.is_empty() {
            let named = listed(&strays, quantity);
            self.left_out.push(format!(
                "`{}` has {} set aside, as impossible or far from the neighbours: {named}",
                quantity.name(),
                count(strays.len(), "sample")
            ));
        }
        let largest = quantile(samples.iter().map(|sample| sample.value.abs()).collect(), 0.99)
            .max(f64::MIN_POSITIVE);
        if samples.len() > bins::MAX_SAMPLES {
            let (all, changes) =
                (samples.len(), self.pump.iter().flat_map(|pump| &pump.steps).map(|step| step.0));
            let mut breaks: Vec<f64> =
                window.excluded.iter().map(|span| span[0]).chain(changes).collect();
            breaks.sort_by(f64::total_cmp);
            samples = bins::averaged(&samples, largest, &breaks);
            self.notes.push(format!(
                "the {all} values of `{}` are thinned to the means of {} bins of time",
                quantity.name(),
                samples.len()
            ));
        }
        self.series.extend(
            (!samples.is_empty()).then_some((quantity, Series { samples, noise, largest })),
        );
    }

    pub fn count(&self) -> usize {
        self.series.iter().map(|series| series.1.samples.len()).sum()
    }

    /// The time of its last measurement.
    pub fn end(&self) -> f64 {
        self.series
            .iter()
            .filter_map(|series| series.1.samples.last())
            .map(|last| last.time + last.spread)
            .fold(f64::MIN, f64::max)
    }
}

/// The first few of `samples`, in words.
pub fn listed(samples: &[Sample], quantity: Quantity) -> String {
    const MOST: usize = 5;
    let named = |sample: &Sample| {
        format!(
            "{} at {} s",
            super::quantity::in_words(sample.value, Some(quantity.dimension())),
            // To the millisecond, so that the row can be found.
            (1e3 * sample.time).round() / 1e3
        )
    };
    samples
        .iter()
        .take(MOST)
        .map(named)
        .chain((samples.len() > MOST).then(|| "…".into()))
        .collect::<Vec<_>>()
        .join(", ")
}

fn describe(name: &str, series: &log::Series) -> Option<[String; 5]> {
    let shown = |share: f64| {
        super::quantity::in_words(quantile(series.values.clone(), share), Some(series.dimension))
    };
    let (first, last) = series.times.first().zip(series.times.last())?;
    let [column, times] = series.columns.clone();
    let count = format!(
        "{} from {} to {} s",
        series.times.len(),
        input::value::canonical(*first),
        input::value::canonical(*last)
    );
    Some([name.into(), column, times, count, format!("{} to {}", shown(0.0), shown(1.0))])
}

/// With the well's pressure in both forms, one that the user named wins, and else the first.
fn keep_one_pressure(
    series: &mut [Option<log::Series>],
    request: &Request,
    notes: &mut Vec<String>,
) {
    let rank = |place: usize| {
        series[place]
            .as_ref()
            .map(|own| (request.channels[place].mapping.column.is_none(), own.index))
    };
    if let Some((gross, net)) = rank(0).zip(rank(1)) {
        let passed = usize::from(gross < net);
        notes.push(format!(
            "passed over `{}`; [columns] can name it in place of the other pressure",
            Quantity::ALL[passed].name()
        ));
        series[passed] = None;
    }
}

/// Reads `[noise]`. A column of deviations joins the `request`, and so do the marks for a missing value.
fn noises(
    sections: &[&Node],
    request: &mut Request,
    notes: &mut Vec<String>,
) -> Result<Vec<(Quantity, Stated)>, InputError> {
    let named = Quantity::ALL
        .into_iter()
        .flat_map(|quantity| quantity.names().iter().map(move |&name| (name, Some(quantity))));
    let (names, quantities): (Vec<&str>, Vec<_>) = named.chain([("missing", None)]).unzip();
    let mut stated = Vec::new();
    for section in sections {
        for (index, entry) in section.entries(&names)? {
            let Some(quantity) = quantities[index] else {
                for item in entry.node.items() {
                    request.missing.push(value::read("missing", item, |text| {
                        value::number(text, Bounds::ANY)
                    })?);
                }
                continue;
            };
            let is_value = matches!(&entry.node.shape, Shape::Word(text) if text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)));
            stated.push((
                quantity,
                if is_value {
                    let read = |text: &str| {
                        value::quantity(text, &[quantity.dimension()], Bounds::Positive, notes)
                    };
                    Stated::Value(value::read(&entry.name, &entry.node, read)?.si)
                } else {
                    request.channels.push(log::Channel {
                        names: &["noise"],
                        mapping: Mapping::read(&entry.node, "noise")?,
                        ..quantity.channel()
                    });
                    Stated::Column(request.channels.len() - 1)
                },
            ));
        }
    }
    Ok(stated)
}

/// Gives each sample the deviation of its row, or the last before it, and returns the typical one.
fn share_noise(samples: &mut [Sample], column: &log::Series) -> Result<f64, String> {
    if column.values.is_empty() || column.values.iter().any(|&deviation| deviation <= 0.0) {
        return Err(format!("the noise in the column {} must be positive", column.columns[0]));
    }
    let typical = median(column.values.clone());
    for sample in samples {
        sample.noise_share = column.values
            [column.times.partition_point(|&time| time <= sample.time).saturating_sub(1)]
            / typical;
    }
    Ok(typical)
}

/// On the record's clock.
struct Window {
    edges: [f64; 2],
    excluded: Vec<[f64; 2]>,
}

impl Window {
    fn read(
        sections: &[&Node],
        origin: Origin,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let mut window = Self { edges: [f64::MIN, f64::MAX], excluded: Vec::new() };
        for section in sections {
            let [from, to, exclude] = section.fields(["from", "to", "exclude"])?;
            for (edge, node) in window.edges.iter_mut().zip([from, to]) {
                *edge = node.map_or(Ok(*edge), |node| moment("window", node, origin, notes))?;
            }
            for span in exclude.iter().flat_map(|node| node.items()) {
                let error = || {
                    span.span.error("`exclude` takes a list of spans, each from a time to a later one: [[\"100 s\", \"120 s\"]]")
                };
                let [from, to] = span.items() else { return Err(error()) };
                let ends = [
                    moment("exclude", from, origin, notes)?,
                    moment("exclude", to, origin, notes)?,
                ];
                window
                    .excluded
                    .push(Some(ends).filter(|ends| ends[0] <= ends[1]).ok_or_else(error)?);
            }
        }
        Ok(window)
    }

    fn contains(&self, time: f64) -> bool {
        let is_within = |span: &[f64; 2]| (span[0]..=span[1]).contains(&time);
        is_within(&self.edges) && !self.excluded.iter().any(is_within)
    }
}

/// A time on the record's clock: in seconds, or as that clock shows it.
pub fn moment(
    name: &str,
    node: &Node,
    origin: Origin,
    notes: &mut Vec<String>,
) -> Result<f64, InputError> {
    value::read(name, node, |text| {
        let seconds =
            |notes| value::quantity(text, &[Dimension::Time], Bounds::Between(-1e12, 1e12), notes);
        origin.place(if text.contains(':') {
            Time::Clock(clock::parse(text)?)
        } else {
            Time::Seconds(seconds(notes)?.si)
        })
    })
}
