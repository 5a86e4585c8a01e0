//! `[refine]`: what to trace across a grid, and the lines that were found.

use super::definition::{Definition, Product};
use super::slice::Slice;
use crate::keys::axis::MAX_CASES;
use crate::keys::ruler::Ruler;
use crate::keys::setting::Moment;
use crate::keys::{self, Key};
use crate::trace::{Crossing, Goal, max_line_points};
use input::source::{InputError, Span};
use input::tree::Node;
use input::{names, value};
use scalings::units::Dimension;
use serde_json::json;

const DEFAULT_DEPTH: usize = 4;
const MAX_DEPTH: usize = 20;
pub const MAX_LEVELS: usize = 50;
/// By default, halving may add this many cases for each level, and each finest step along the grid's axes.
const CASES_PER_STEP: f64 = 16.0;
/// A whole map may have as many as this number of levels.
const LEVELS_PER_MAP: usize = 2;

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

    /// Its axes in `grid`; none if that lacks them.
    fn axes_in(&self, grid: &Product) -> Result<Vec<Ruler>, InputError> {
        let is_named =
            |axis: &Ruler| self.axes.as_ref().is_none_or(|keys| keys.contains(&axis.key()));
        let ranges = grid.axes.iter().filter_map(|axis| Ruler::of_range(&axis.1));
        let axes: Vec<Ruler> = ranges.filter(is_named).collect();
        if self.axes.as_ref().is_some_and(|keys| keys.len() > axes.len()) {
            Ok(Vec::new())
        } else if axes.len() > 2 {
            Err(self.span.error("[refine] works along one range or two: name them, as in axes = [\"km\", \"stress_ratio\"]"))
        } else {
            Ok(axes)
        }
    }

    /// The most cases that halving may add to a slice with these `cells` along its axes.
    fn max_points(&self, cells: &[u64]) -> usize {
        let steps = |depth: u32| cells.iter().map(move |cells| (cells << depth) as f64);
        let lattice = |depth: u32| steps(depth).map(|steps| steps + 1.0).product::<f64>();
        let per_level =
            if cells.len() == 1 { f64::from(self.depth) } else { steps(self.depth).sum() };
        let levels = if self.levels.is_empty() { LEVELS_PER_MAP } else { self.levels.len() };
        let usual = CASES_PER_STEP * per_level * levels as f64;
        let allowed = self.max_cases.map_or(usual, |most| most as f64);
        allowed.min(lattice(self.depth) - lattice(0)) as usize
    }
}

/// A slice that one of a sweep's refinements works on.
pub struct RefinedSlice {
    /// The index of that refinement.
    pub refinement: usize,
    pub slice: Slice,
    depth: u32,
    max_points: usize,
    /// The most cases that it can gain, with those that confirm its lines.
    pub most_cases: usize,
}

impl RefinedSlice {
    pub fn all(sweep: &Definition) -> Result<Vec<Self>, InputError> {
        let mut all = Vec::new();
        let mut most = 0;
        for (refinement, asked) in sweep.refinements.iter().enumerate() {
            let before = all.len();
            for grid in &sweep.grids {
                let axes = asked.axes_in(grid)?;
                let slices =
                    if axes.is_empty() { Vec::new() } else { Slice::all(grid, &axes, &[]) };
                for slice in slices {
                    let max_points = asked.max_points(&slice.cells());
                    let for_lines = max_line_points(&slice.cells(), asked.levels.len(), max_points);
                    let most_cases = max_points + for_lines;
                    all.push(Self {
                        refinement,
                        slice,
                        depth: asked.depth,
                        max_points,
                        most_cases,
                    });
                    // The limit counts a whole map as one level, so that no stored sweep is above it.
                    most += max_points / if asked.levels.is_empty() { LEVELS_PER_MAP } else { 1 };
                }
            }
            if all.len() == before {
                return Err(asked.span.error(
                    "[refine] needs a [grid] in which each of its axes is a range, such as km = { from = 1, to = 4, count = 5 }; a list of values will not do",
                ));
            }
            if most > MAX_CASES {
                return Err(asked.span.error(format!("refining could add {most} cases, above the limit of {MAX_CASES}: lower `depth`, or set `max_cases`")));
            }
        }
        Ok(all)
    }

    /// For `levels` in the unit of its column, and cases that are solved to `tolerance`.
    pub fn goal(&self, levels: Vec<f64>, tolerance: f64) -> Goal {
        Goal {
            cells: self.slice.cells(),
            is_even: true,
            depth: self.depth,
            is_whole: levels.is_empty(),
            levels,
            level_depth: self.depth,
            tolerance,
            shown_range: None,
            max_points: self.max_points,
        }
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
