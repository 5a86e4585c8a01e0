//! `[columns]`: what a user says about a log's columns.

use super::{Mapping, Request};
use crate::clock::DateOrder;
use crate::names;
use crate::source::InputError;
use crate::tree::{Node, Shape};
use crate::value;

impl Request {
    pub fn map(&mut self, columns: &Node) -> Result<(), InputError> {
        let own = self.channels.iter().enumerate().flat_map(|(place, channel)| {
            channel.names.iter().map(move |&name| (name, Some(place)))
        });
        let (known, places): (Vec<&str>, Vec<_>) = ["time", "date_order", "decimal_mark"]
            .map(|name| (name, None))
            .into_iter()
            .chain(own)
            .unzip();
        for (index, entry) in columns.entries(&known)? {
            if known[index] == "date_order" {
                let order = value::read("date_order", &entry.node, |text| {
                    names::find(text, &DateOrder::NAMES)
                })?;
                self.date_order = Some(DateOrder::ALL[order]);
                continue;
            }
            if known[index] == "decimal_mark" {
                let mark = value::read("decimal_mark", &entry.node, |text| match text {
                    "." => Ok('.'),
                    "," => Ok(','),
                    _ => Err("expected \".\" or \",\"".into()),
                })?;
                self.decimal_mark = Some(mark);
                continue;
            }
            let channel = places[index].map_or(&mut self.time, |place| &mut self.channels[place]);
            channel.mapping = Mapping::read(&entry.node, known[index])?;
        }
        Ok(())
    }
}

impl Mapping {
    /// A column, or a table of `column`, `unit` and `time`. The column is `name` unless it says otherwise.
    pub fn read(node: &Node, name: &str) -> Result<Self, InputError> {
        let [column, unit, time] = match node.shape {
            Shape::Table(_) => node.fields(["column", "unit", "time"])?,
            _ => [Some(node), None, None],
        };
        let word = |node: Option<&Node>| {
            node.map(|node| node.as_word(name).map(str::to_owned)).transpose()
        };
        Ok(Self {
            column: word(column)?.or(Some(name.into())),
            unit: word(unit)?,
            time: word(time)?,
            span: node.span,
        })
    }
}
