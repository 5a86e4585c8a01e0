//! `[noise]`: what a user says of the noise of a record, and of its gaps.

use super::quantity::Quantity;
use inference::statistics::median;
use input::log::{self, Mapping, Request};
use input::source::InputError;
use input::tree::{Node, Shape};
use input::value::{self, Bounds};

/// A series' noise: a value, or the place of its column in the request.
#[derive(Clone, Copy)]
pub enum Stated {
    Value(f64),
    Column(usize),
}

/// Reads `[noise]`. A column of deviations joins the `request`, and so do the marks for a missing value.
pub fn read(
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
                read_missing(&entry.node, request)?;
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
                        is_difference: true,
                        likeness: Default::default(),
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

/// A list of marks for every column, or a table of such lists by quantity.
fn read_missing(node: &Node, request: &mut Request) -> Result<(), InputError> {
    let marks = |node: &Node| -> Result<Vec<f64>, InputError> {
        node.items()
            .iter()
            .map(|item| value::read("missing", item, |text| value::number(text, Bounds::ANY)))
            .collect()
    };
    if !matches!(node.shape, Shape::Table(_)) {
        request.missing.extend(marks(node)?);
        return Ok(());
    }
    let named = request
        .channels
        .iter()
        .enumerate()
        .flat_map(|(place, channel)| channel.names.iter().map(move |&name| (name, place)));
    let (names, places): (Vec<&str>, Vec<usize>) = named.unzip();
    for (index, entry) in node.entries(&names)? {
        request.channels[places[index]].missing.extend(marks(&entry.node)?);
    }
    Ok(())
}

/// The typical deviation in a column of them.
pub fn typical(column: &log::Series) -> Result<f64, String> {
    if column.values.is_empty() || column.values.iter().any(|&deviation| deviation <= 0.0) {
        return Err(format!("the noise in the column {} must be positive", column.columns[0]));
    }
    Ok(median(column.values.clone()))
}

/// The deviation in the row at `time`, or in the last before it.
pub fn at(column: &log::Series, time: f64) -> f64 {
    column.values[column.times.partition_point(|&own| own <= time).saturating_sub(1)]
}
