//! The colours of a refined grid: smooth across a cell that can hide no jump, and elsewhere those of
//! the nearest case.

use super::grid::Grid;
use crate::chart::{Axis, Fill, Mark, Point, colour};

/// Along each axis.
const PIXELS: usize = 256;
/// Neighbouring pixels of one shade are drawn together, which keeps the file small.
const SHADES: f64 = 64.0;

/// `fill` gives that of a row of the summary.
pub fn marks(axes: [&Axis; 2], grid: &Grid, bar: &Axis, fill: &dyn Fn(usize) -> Fill) -> Vec<Mark> {
    let ends = grid.places.each_ref().map(|places| (places[0], places[places.len() - 1]));
    let in_pixels = |axis: usize, place: f64| {
        PIXELS as f64 * (place - ends[axis].0) / (ends[axis].1 - ends[axis].0)
    };
    let shade = |height: f64| {
        Fill::Solid(colour::ramp((SHADES * bar.fraction(bar.value(height))).round() / SHADES))
    };
    let mut pixels = vec![[None; PIXELS]; PIXELS];
    for &cell in &grid.cells {
        let [low, high] = [cell[0], cell[2]]
            .map(|node| grid.place(node))
            .map(|(x, y)| [in_pixels(0, x), in_pixels(1, y)]);
        let covered = |axis: usize| {
            (low[axis].round() as usize..high[axis].round() as usize)
                .map(move |k| (k, (k as f64 + 0.5 - low[axis]) / (high[axis] - low[axis])))
        };
        let (is_smooth, heights) = (grid.is_smooth(cell), grid.heights(cell));
        for ((i, u), (j, v)) in covered(0).flat_map(|across| covered(1).map(move |up| (across, up)))
        {
            let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), u * v, (1.0 - u) * v];
            let nearest = (0..4).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
            pixels[j][i] = match heights[nearest] {
                _ if is_smooth => Some(shade(
                    weights.iter().zip(heights).map(|(weight, height)| weight * height).sum(),
                )),
                height if height.is_finite() => Some(shade(height)),
                _ => grid.case(cell[nearest]).map(|case| fill(case.row)),
            };
        }
    }
    let value = |axis: usize, pixel: usize| {
        axes[axis]
            .value(ends[axis].0 + (ends[axis].1 - ends[axis].0) * pixel as f64 / PIXELS as f64)
    };
    let mut runs: Vec<(Fill, Vec<[Point; 2]>)> = Vec::new();
    for (j, row) in pixels.iter().enumerate() {
        let mut end = 0;
        for run in row.chunk_by(|a, b| a == b) {
            end += run.len();
            let Some(fill) = run[0] else { continue };
            let corners =
                [(value(0, end - run.len()), value(1, j)), (value(0, end), value(1, j + 1))];
            match runs.iter_mut().find(|known| known.0 == fill) {
                Some(known) => known.1.push(corners),
                None => runs.push((fill, vec![corners])),
            }
        }
    }
    runs.into_iter().map(|(fill, cells)| Mark::Cells(cells, fill)).collect()
}
