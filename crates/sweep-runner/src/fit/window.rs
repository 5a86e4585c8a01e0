//! `[window]`: the part of a record that is fitted.

use input::clock;
use input::log::{Origin, Time};
use input::source::InputError;
use input::tree::Node;
use input::value::{self, Bounds};
use scalings::units::Dimension;

/// On the record's clock.
pub struct Window {
    pub edges: [f64; 2],
    pub excluded: Vec<[f64; 2]>,
}

impl Window {
    pub fn read(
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

    pub fn contains(&self, time: f64) -> bool {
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
