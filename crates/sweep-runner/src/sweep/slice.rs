//! The slices of a sweep's grids that refinement works on: one or two ranges, with every other key fixed.

use super::definition::{Definition, Product, combination};
use super::refinement::Refinement;
use crate::keys::Key;
use crate::keys::axis::{Axis, MAX_CASES, Range};
use crate::keys::declaration::Kind;
use crate::keys::setting::Setting;
use input::source::InputError;

/// A line or two need about this many cases for each finest step along the sides of the grid.
const CASES_PER_STEP: f64 = 16.0;

#[derive(Clone)]
pub struct Slice {
    /// Its place among the sweep's refinements.
    pub refinement: usize,
    /// Each with the number of its cells in the grid.
    pub axes: Vec<(Range, u64)>,
    pub fixed: Vec<Setting>,
    /// The most cases that refinement may add to it.
    pub budget: usize,
}

pub fn all(sweep: &Definition) -> Result<Vec<Slice>, InputError> {
    let mut slices = Vec::new();
    for (index, refinement) in sweep.refinements.iter().enumerate() {
        let before = slices.len();
        for grid in &sweep.grids {
            slices.extend(of_grid(grid, index, refinement)?);
        }
        if slices.len() == before {
            return Err(refinement.span.error(
                "[refine] needs a [grid] in which each of its axes is a range, such as km = { from = 1, to = 4, count = 5 }; a list of values will not do",
            ));
        }
        let most: usize = slices.iter().map(|slice| slice.budget).sum();
        if most > MAX_CASES {
            return Err(refinement.span.error(format!("refining could add {most} cases, above the limit of {MAX_CASES}: lower `depth`, or set `max_cases`")));
        }
    }
    Ok(slices)
}

/// None if the grid lacks the axes.
fn of_grid(
    grid: &Product,
    index: usize,
    refinement: &Refinement,
) -> Result<Vec<Slice>, InputError> {
    let range = |(key, axis): &(Key, Axis)| match axis {
        Axis::Steps(range, count)
            if range.from < range.to && !matches!(key.kind(), Kind::Count(..)) =>
        {
            Some((range.clone(), *count as u64 - 1))
        }
        _ => None,
    };
    let is_named = |axis: &(Range, u64)| {
        refinement.axes.as_ref().is_none_or(|keys| keys.contains(&axis.0.key))
    };
    let axes: Vec<(Range, u64)> = grid.axes.iter().filter_map(range).filter(is_named).collect();
    if axes.is_empty() || refinement.axes.as_ref().is_some_and(|keys| keys.len() > axes.len()) {
        return Ok(Vec::new());
    } else if axes.len() > 2 {
        return Err(refinement.span.error("[refine] works along one range or two: name them, as in axes = [\"km\", \"stress_ratio\"]"));
    }
    let others = grid.axes.iter().filter(|other| axes.iter().all(|axis| axis.0.key != other.0));
    let lists: Vec<Vec<Setting>> = others.filter_map(|other| other.1.values()).collect();
    let budget = budget(&axes, refinement);
    let slice = |number: usize| Slice {
        refinement: index,
        axes: axes.clone(),
        fixed: combination(&lists, number).cloned().collect(),
        budget,
    };
    Ok((0..lists.iter().map(Vec::len).product()).map(slice).collect())
}

fn budget(axes: &[(Range, u64)], refinement: &Refinement) -> usize {
    let steps = |depth: u32| axes.iter().map(move |axis| (axis.1 << depth) as f64);
    let lattice = |depth: u32| steps(depth).map(|steps| steps + 1.0).product::<f64>();
    let per_level =
        if axes.len() == 1 { f64::from(refinement.depth) } else { steps(refinement.depth).sum() };
    let usual = CASES_PER_STEP * per_level * refinement.levels.len().max(1) as f64;
    (lattice(refinement.depth) - lattice(0))
        .min(refinement.max_cases.map_or(usual, |most| most as f64)) as usize
}
