//! `[refine]`: what to trace across a grid, and the lines that were found.

use crate::keys::axis::MAX_CASES;
use crate::keys::setting::Moment;
use crate::keys::{self, Key};
use crate::trace::Crossing;
use input::source::{InputError, Span};
use input::tree::Node;
use input::{names, value};
use scalings::units::Dimension;
use serde_json::json;

const DEFAULT_DEPTH: usize = 4;
const MAX_DEPTH: usize = 20;
pub const MAX_LEVELS: usize = 50;

#[derive(Clone)]
pub struct Refinement {
    /// As typed. Only the tables know which column it is, and so the unit of the `levels`.
    pub quantity: String,
    pub time: Option<Moment>,
    pub levels: Vec<String>,
    /// Halvings of the grid's cells.
    pub depth: u32,
    /// By default, the grid's ranges.
    pub axes: Option<Vec<Key>>,
    /// The most cases that halving may add to one slice.
    pub max_cases: Option<usize>,
    pub span: Span,
}

impl Refinement {
    pub fn read(node: &Node, warnings: &mut Vec<String>) -> Result<Self, InputError> {
        let [Some(quantity), time, levels, depth, axes, max_cases] =
            node.fields(["quantity", "time", "levels", "depth", "axes", "max_cases"])?
        else {
            return Err(node
                .span
                .error("[refine] needs a `quantity`: a column, such as \"t_lhfm\""));
        };
        let count = |name: &str, node: Option<&Node>, most: usize| {
            node.map(|node| value::read(name, node, |text| value::count(text, 0, most))).transpose()
        };
        let key = |item| {
            value::read("axes", item, |text| {
                Ok(keys::ALL[names::find(keys::respell(text), &keys::NAMES)?])
            })
        };
        if let Some(levels) = levels.filter(|levels| levels.items().len() > MAX_LEVELS) {
            return Err(levels
                .span
                .error(format!("`levels` has more than the limit of {MAX_LEVELS}")));
        }
        Ok(Self {
            quantity: quantity.as_word("quantity")?.into(),
            time: time
                .map(|node| value::read("time", node, |text| Moment::parse(text, false, warnings)))
                .transpose()?,
            levels: levels
                .iter()
                .flat_map(|node| node.items())
                .map(|item| item.as_word("levels").map(Into::into))
                .collect::<Result<_, _>>()?,
            depth: count("depth", depth, MAX_DEPTH)?.unwrap_or(DEFAULT_DEPTH) as u32,
            axes: axes.map(|node| node.items().iter().map(key).collect()).transpose()?,
            max_cases: count("max_cases", max_cases, MAX_CASES)?,
            span: node.span,
        })
    }

    pub fn to_json(&self) -> serde_json::Value {
        let entries = [
            ("quantity", Some(json!(self.quantity))),
            ("time", self.time.map(Moment::to_json)),
            ("levels", Some(json!(self.levels))),
            ("depth", Some(json!(self.depth))),
            ("axes", self.axes.as_ref().map(|axes| axes.iter().map(|key| key.name()).collect())),
            ("max_cases", self.max_cases.map(Into::into)),
        ];
        entries.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

/// What one refinement has found so far.
#[derive(Clone)]
pub struct Tracing {
    pub column: String,
    pub time: Option<Moment>,
    /// In the column's unit.
    pub levels: Vec<f64>,
    pub lines: Vec<Line>,
}

#[derive(Clone)]
pub struct Line {
    pub kind: Crossing,
    pub level: Option<f64>,
    /// A case of its slice, which has the values of the other keys.
    pub case: usize,
    pub axes: Vec<(Key, Option<Dimension>)>,
    /// In order along it, each with a value for each of the axes.
    pub points: Vec<Vec<f64>>,
}
