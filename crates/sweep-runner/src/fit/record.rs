//! A measured record: a time, and a column for each quantity.

use crate::input::log::{self, Channel, Request, Time};
use crate::input::source::{InputError, Span};
use scalings::units::Dimension;

/// The time, each [`Quantity`], and another name for the length.
pub const NAMES: [&str; 7] =
    ["time", "pressure", "net_pressure", "length", "fluid_length", "inlet_width", "radius"];
/// Of each quantity. More would cost time, and a logger's neighbouring samples are not independent.
const MAX_SAMPLES: usize = 1000;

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

pub fn request() -> Request {
    let channel = |names, dimensions| Channel::new(names, dimensions);
    Request::new(vec![
        channel(&["pressure"], &[Dimension::Stress]),
        channel(&["net_pressure"], &[Dimension::Stress]),
        channel(&["length", "radius"], &[Dimension::Length]),
        channel(&["fluid_length"], &[Dimension::Length]),
        channel(&["inlet_width"], &[Dimension::Length]),
    ])
}

pub fn read(
    text: &str,
    source: usize,
    request: &Request,
    window: [Option<(Time, Span)>; 2],
    notes: &mut Vec<String>,
) -> Result<Vec<Series>, InputError> {
    let log = log::read(text, source, request)?;
    notes.extend(log.notes);
    let edge = |edge: Option<(Time, Span)>, open: f64| {
        edge.map_or(Ok(open), |(time, span)| {
            log.origin.place(time).map_err(|cause| span.error(cause))
        })
    };
    let window = edge(window[0], f64::MIN)?..=edge(window[1], f64::MAX)?;
    let found = log.series.into_iter().enumerate().filter_map(|(index, series)| {
        let log::Series { times, values, .. } = series?;
        Some(Series { quantity: Quantity::named(index + 1), times, values, noise: None })
    });
    let mut record: Vec<Series> = found.collect();
    record.iter_mut().for_each(|series| thin(series, &window, notes));
    record.retain(|series| !series.times.is_empty());
    Ok(record)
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
