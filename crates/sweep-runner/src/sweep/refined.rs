//! The slices of a sweep's grids that its refinements work on, and how many cases each may gain.

use super::definition::{Definition, Product};
use super::refinement::Refinement;
use super::slice::Slice;
use crate::keys::axis::MAX_CASES;
use crate::keys::ruler::Ruler;
use crate::trace::{Goal, max_line_points};
use input::source::InputError;

/// By default, halving may add this many cases for each level, and each finest step along the grid's axes.
const CASES_PER_STEP: f64 = 16.0;
/// A whole map may have as many as this number of levels.
const LEVELS_PER_MAP: usize = 2;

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

impl Refinement {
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
