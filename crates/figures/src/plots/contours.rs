//! Labelled contours over a map, by marching squares between its cases.

use super::grid::{Grid, Node};
use crate::chart::colour::{BLACK, WHITE};
use crate::chart::{Axis, Dash, Mark, Point, Stroke, Text};

const MAX_LEVELS: usize = 7;
/// A step that crosses a level must be at least this well explained by one beside it, however small it is.
const EXPLAINED: f64 = 0.5;
/// Where a slope would change the map by less than this share of its value across a whole axis, a
/// crossing may be the solver's own roughness.
const FLAT: f64 = 0.01;
/// A contour shorter than this share of the frame would hide under its label.
const SHORTEST: f64 = 0.15;

/// The labelled ticks of a colour bar, or some of them.
pub fn usual_levels(bar: &Axis) -> Vec<(f64, Text)> {
    let levels: Vec<_> =
        bar.ticks().into_iter().filter_map(|(level, label)| Some((level, label?))).collect();
    levels.iter().step_by(levels.len().div_ceil(MAX_LEVELS).max(1)).cloned().collect()
}

/// The pieces of one contour that the cases support, in the axes' own measures.
fn segments(grid: &Grid, smooth: &[[Node; 4]], bar: &Axis, level: f64) -> Vec<[Point; 2]> {
    let (height, spans) = (
        bar.place(level),
        grid.places.each_ref().map(|places| places[places.len() - 1] - places[0]),
    );
    let least = (bar.place(level * (1.0 + FLAT)) - height).abs();
    let of_cell = |&cell: &[Node; 4]| {
        let (places, heights) = (cell.map(|node| grid.place(node)), grid.heights(cell));
        let crossed = (0..4).filter(|&k| (heights[k] < height) != (heights[(k + 1) % 4] < height));
        let sides = crossed.map(|k| (k, grid.step(cell[k], cell[(k + 1) % 4])));
        let (side, (step, doubt)) = sides.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        let size = [places[2].0 - places[0].0, places[2].1 - places[0].1][side % 2];
        (doubt <= (1.0 - EXPLAINED) * step && step * spans[side % 2] / size >= least)
            .then(|| crossings(std::array::from_fn(|k| (places[k], heights[k] - height))))
    };
    smooth.iter().filter_map(of_cell).flatten().collect()
}

/// Their labels keep clear of the places that are `taken`.
pub fn marks(
    axes: [&Axis; 2],
    grid: &Grid,
    bar: &Axis,
    levels: &[(f64, Text)],
    taken: &[Point],
) -> Vec<Mark> {
    let smooth: Vec<[Node; 4]> =
        grid.cells.iter().copied().filter(|&cell| grid.is_smooth(cell)).collect();
    let in_units = |(x, y): Point| (axes[0].value(x), axes[1].value(y));
    let in_frame = |(x, y): Point| (axes[0].fraction(x), axes[1].fraction(y));
    let (mut lines, mut labels, mut taken) =
        (Vec::new(), Vec::new(), taken.iter().copied().map(in_frame).collect::<Vec<_>>());
    for (level, label) in levels {
        let segments = segments(grid, &smooth, bar, *level);
        let length = |[a, b]: [Point; 2]| (a.0 - b.0).hypot(a.1 - b.1);
        if segments.iter().map(|ends| length(ends.map(in_units).map(in_frame))).sum::<f64>()
            < SHORTEST
        {
            continue;
        }
        let stroke =
            Stroke(if bar.fraction(*level) < 0.55 { WHITE } else { BLACK }, Dash::Hairline);
        lines.extend(segments.iter().map(|ends| Mark::Line(ends.map(in_units).into(), stroke)));
        // The label goes where it has most room, from the frame and from the other labels.
        let room = |&middle: &Point| {
            let (x, y) = in_frame(middle);
            taken
                .iter()
                .map(|other| 0.5 * (x - other.0).hypot(1.5 * (y - other.1)))
                .fold(x.min(1.0 - x).min(1.5 * y.min(1.0 - y)), f64::min)
        };
        let middles =
            segments.iter().map(|[a, b]| in_units((0.5 * (a.0 + b.0), 0.5 * (a.1 + b.1))));
        if let Some(middle) =
            middles.max_by(|a, b| room(a).total_cmp(&room(b))).filter(|middle| room(middle) > 0.045)
        {
            taken.push(in_frame(middle));
            labels.push(Mark::Label(middle, label.clone()));
        }
    }
    lines.into_iter().chain(labels).collect()
}

/// Where the heights at a square's corners, in order around it, pass through zero.
fn crossings(corners: [(Point, f64); 4]) -> Vec<[Point; 2]> {
    let on_side = |side: usize| {
        let ((from, low), (to, high)) = (corners[side], corners[(side + 1) % 4]);
        let share = low / (low - high);
        ((low < 0.0) != (high < 0.0) && low.is_finite() && high.is_finite())
            .then_some((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)))
    };
    (0..4).filter_map(on_side).collect::<Vec<_>>().as_chunks().0.to_vec()
}

#[cfg(test)]
mod tests {
    use super::super::grid::Case;
    use super::*;

    /// The middle of each piece of contour, with its level, on a grid of `count` by `count`.
    fn drawn(count: usize, bar: &Axis, value: impl Fn(f64, f64) -> f64) -> Vec<(f64, Point)> {
        let case = |k: usize| {
            let height = bar.place(value((k / count) as f64, (k % count) as f64));
            ([k / count, k % count], Case { row: k, height, depth: 0 })
        };
        let places = [(); 2].map(|()| (0..count).map(|k| k as f64).collect());
        let grid = Grid::new(places, &(0..count * count).map(case).collect::<Vec<_>>(), bar);
        let smooth: Vec<_> =
            grid.cells.iter().copied().filter(|&cell| grid.is_smooth(cell)).collect();
        let pieces = |(level, _): (f64, Text)| {
            segments(&grid, &smooth, bar, level)
                .into_iter()
                .map(move |[a, b]| (level, (a.0.midpoint(b.0), a.1.midpoint(b.1))))
        };
        usual_levels(bar).into_iter().flat_map(pieces).collect()
    }

    #[test]
    fn no_contour_crosses_a_jump_or_follows_noise() {
        let bar = Axis::linear("").fitted([0.0, 100.0], 0.0);
        assert!(drawn(8, &bar, |x, _| if x < 4.0 { 1.0 } else { 91.0 } + x).is_empty());
        assert!(drawn(8, &bar, |x, y| if x + y < 6.0 { 39.0 } else { 40.5 } + 0.01 * x).is_empty());
        assert!(drawn(8, &bar, |x, _| 40.0 + 1e-3 * (x - 3.5)).is_empty());
        assert!(!drawn(8, &bar, |x, _| 1.0 + 14.0 * x).is_empty());
    }

    /// Each step is steep, so none stands out beside its neighbours.
    #[test]
    fn a_coarse_grid_with_two_jumps_in_a_row_has_no_contour() {
        let bar = Axis::log("").fitted([0.1, 1e8], 0.0);
        assert!(drawn(3, &bar, |_, y| [0.3, 2e5, 1e8][y as usize]).is_empty());
    }

    #[test]
    fn a_contour_lies_where_the_map_has_its_level() {
        let (bar, value) =
            (Axis::log("").fitted([1.0, 6561.0], 0.0), |x: f64, y: f64| 3f64.powf(x + y));
        let pieces = drawn(5, &bar, value);
        assert!(
            pieces.len() > 10
                && pieces.iter().all(|&(level, (x, y))| (value(x, y) / level - 1.0).abs() < 1e-12)
        );
    }
}
