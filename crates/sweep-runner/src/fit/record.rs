//! A measured record: read, cut to its window, screened and averaged.

mod placeholders;

use super::noise::{self, Stated};
use super::quantity::Quantity;
use super::window::Window;
use crate::case::pump::Pump;
use inference::statistics::quantile;
use inference::{Readings, Sample, Series, bins, screen};
use input::log::{self, Origin, Request};
use input::source::{InputError, Sources};
use input::tree::Node;
use input::words::{count, number, printable};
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
    /// What was measured, and is not used as it stands. The fit's report repeats these.
    pub left_out: Vec<String>,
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
        let stated = noise::read(&sections.noise, &mut request, &mut notes)?;
        let mut log = log::read_file(sources, &folder.join(name), &request)
            .map_err(|cause| file.span.error(cause))??;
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
        if let Some(rates) =
            log.series.get_mut(Quantity::ALL.len()).filter(|_| is_pump).and_then(Option::take)
        {
            record.take_pump(rates, &mut window).map_err(|cause| file.span.error(cause))?;
        }
        let has_values = log.series[..Quantity::ALL.len()]
            .iter()
            .flatten()
            .any(|series| !series.times.is_empty());
        if !has_values {
            let names: Vec<&str> = Quantity::ALL.map(Quantity::name).into();
            return Err(file.span.error(format!(
                "the record has no value of any of {}{}",
                names.join(", "),
                // Each has its own line, since one may end with lines to paste.
                record.notes.iter().map(|note| format!("\n{note}")).collect::<String>()
            )));
        }
        for (place, quantity) in Quantity::ALL.into_iter().enumerate() {
            let Some(log::Series { times, values, zero_reading, .. }) = log.series[place].take()
            else {
                continue;
            };
            let mut readings = Readings { times, values };
            if quantity == Quantity::Pressure {
                record.set_placeholders_aside(&mut readings, zero_reading, &window);
            }
            let all = readings.times.len();
            readings.retain(|_, sample| window.contains(sample.time));
            for row in record
                .columns
                .iter_mut()
                .filter(|row| row[0] == quantity.name() && readings.times.len() < all)
            {
                row[3] += &format!(", {} in the window", readings.times.len());
            }
            let (noise, column) =
                match stated.iter().rfind(|entry| entry.0.is_like(quantity)).map(|entry| entry.1) {
                    Some(Stated::Value(deviation)) => (Some(deviation), None),
                    Some(Stated::Column(place)) => (None, log.series[place].as_ref()),
                    None => (None, None),
                };
            let typical =
                column.map(noise::typical).transpose().map_err(|cause| file.span.error(cause))?;
            let share = |time: f64| {
                column
                    .zip(typical)
                    .map_or(1.0, |(column, typical)| noise::at(column, time) / typical)
            };
            record.add(quantity, readings, noise.or(typical), &share, &window);
        }
        if record.series.is_empty() && !record.left_out.is_empty() {
            let causes = record.left_out.join("; ");
            return Err(file.span.error(format!("the record has nothing left to fit: {causes}")));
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

    /// Flow-back ends the `window`. Before that or before the first stroke, a negative rate counts as none.
    fn take_pump(&mut self, mut rates: log::Series, window: &mut Window) -> Result<(), String> {
        let highest = rates.values.iter().copied().fold(0.0, f64::max);
        let first_stroke = rates.values.iter().position(|&rate| rate > 0.1 * highest).unwrap_or(0);
        let early = rates.times.partition_point(|&time| time < window.edges[0]).max(first_stroke);
        if rates.values[..early].iter().any(|&rate| rate < -0.1 * highest) {
            self.left_out.push("its rate is negative before the window or before pumping starts, and is taken as 0 there".into());
            rates.values[..early].iter_mut().for_each(|rate| *rate = rate.max(0.0));
        }
        let (mut pump, flow_back) = Pump::logged(&self.name, &rates, &mut self.notes)?;
        if let Some(time) = flow_back.filter(|&time| time < window.edges[1]) {
            self.left_out.push(format!("what follows {} s is left out: the rate is then negative, and flow-back is outside the model", number(time)));
            window.edges[1] = time;
        }
        pump.steps.retain(|step| step.0 < window.edges[1]);
        // The pump did not start because the logger did.
        if let Some((start, _)) = pump.steps.first_mut().filter(|first| first.1 > 0.0) {
            if *start > 0.0 {
                self.notes.push(format!(
"its pump is already running at its first row, at {} s, and is taken to have run at that rate since `time_shift`",
number(*start)
));
            }
            *start = f64::NEG_INFINITY;
        }
        self.pump = Some(pump).filter(|pump| !pump.steps.is_empty());
        Ok(())
    }

    /// With no logged rate, the pump may run from the record's time zero.
    fn set_placeholders_aside(&mut self, pressures: &mut Readings, zero: f64, window: &Window) {
        let first_stroke = self.pump.as_ref().and_then(|pump| pump.next_stroke(f64::MIN));
        let mut zeros = placeholders::set_aside(pressures, zero, first_stroke.unwrap_or(0.0));
        zeros.retain(|sample| window.contains(sample.time));
        if let Some((first, last)) = zeros.first().zip(zeros.last()) {
            let [from, to] = [first, last].map(|sample| input::value::canonical(sample.time));
            let when = if from == to { format!("at {to}") } else { format!("from {from} to {to}") };
            self.left_out.push(format!(
                "`pressure` has {} of exactly 0 set aside, {when} s: its gauge seems not to be logging",
                count(zeros.len(), "sample")
            ));
        }
    }

    /// Makes `pump` this record's own, if both were logged by a wall clock, and returns whether it did.
    pub fn align(&mut self, pump: &Pump) -> bool {
        let Some(start) = pump.start.filter(|_| self.origin.is_first_row()) else { return false };
        let name = printable(&pump.name);
        match self.origin.place(start) {
            Ok(start) => {
                let steps = pump.steps.iter().map(|&(time, rate)| (start + time, rate)).collect();
                let aligned = Pump { steps, ..pump.clone() };
                let stroke = aligned.next_stroke(f64::MIN).map_or("never runs".into(), |time| format!("first runs at {} s", number(time)));
                self.notes.push(format!("{name} is put on this record's clock: its first row is at {} s, and the pump {stroke}", number(start)));
                self.pump = Some(aligned);
            }
            Err(cause) => self.left_out.push(format!("{name} cannot be put on this record's clock, so it counts from the model's time zero: {cause}")),
        }
        self.pump.is_some()
    }

    fn add(
        &mut self,
        quantity: Quantity,
        mut readings: Readings,
        noise: Option<f64>,
        noise_share: &dyn Fn(f64) -> f64,
        window: &Window,
    ) {
        let strays = screen::set_aside(&mut readings, quantity.plausible());
        if !strays.is_empty() {
            let named = listed(&strays, quantity);
            self.left_out.push(format!(
                "`{}` has {} set aside, as impossible or far from the neighbours: {named}",
                quantity.name(),
                count(strays.len(), "sample")
            ));
        }
        let largest = quantile(readings.values.iter().map(|value| value.abs()).collect(), 0.99)
            .max(f64::MIN_POSITIVE);
        let all = readings.times.len();
        let single = |index: usize| Sample {
            noise_share: noise_share(readings.times[index]),
            ..readings.sample(index)
        };
        let (samples, jitter) = if all > bins::MAX_SAMPLES {
            let changes = self.pump.iter().flat_map(|pump| &pump.steps).map(|step| step.0);
            let mut breaks: Vec<f64> =
                window.excluded.iter().map(|span| span[0]).chain(changes).collect();
            breaks.sort_by(f64::total_cmp);
            let samples = bins::averaged(&readings, largest, &breaks, noise_share);
            self.notes.push(format!(
                "the {all} values of `{}` are thinned to the means of {} bins of time",
                quantity.name(),
                samples.len()
            ));
            (samples, readings.jitter())
        } else {
            ((0..all).map(single).collect(), 0.0)
        };
        self.series
            .extend((all > 0).then_some((quantity, Series { samples, noise, largest, jitter })));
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
