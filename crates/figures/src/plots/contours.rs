//! Labelled contours over a map, by marching squares between the centres of its cells.

use crate::chart::colour::{BLACK, WHITE};
use crate::chart::{Axis, Dash, Mark, Point, Stroke};

const MAX_LEVELS: usize = 7;
/// Between two cases the map is taken to be straight. That is believed only if the steps on either side
/// lead to the same step, to this share of the colour bar; on a logarithmic bar, also to a factor of 2.
const BEND: f64 = 0.03;

/// The map has `value(i, j)` at `(centres[0][i], centres[1][j])`. The levels are the ticks of `bar`.
pub fn marks(
    axes: [&Axis; 2],
    centres: &[Vec<f64>; 2],
    bar: &Axis,
    value: &dyn Fn(usize, usize) -> f64,
) -> Vec<Mark> {
    let levels: Vec<_> =
        bar.ticks().into_iter().filter_map(|(level, label)| Some((level, label?))).collect();
    let place = |i: usize, j: usize| (axes[0].place(centres[0][i]), axes[1].place(centres[1][j]));
    let in_units = |(x, y): Point| (axes[0].value(x), axes[1].value(y));
    let height = |i: usize, j: usize| {
        let is_inside = i < centres[0].len() && j < centres[1].len();
        if is_inside { bar.place(value(i, j)) } else { f64::NAN }
    };
    let span = BEND * (bar.place(bar.range.1) - bar.place(bar.range.0));
    let allowed = if bar.logarithmic { span.min(std::f64::consts::LOG10_2) } else { span };
    let could_jump = |(i, j): (usize, usize), (di, dj): (usize, usize)| {
        let point = |k: usize| {
            let (i, j) = ((i + k * di).wrapping_sub(di), (j + k * dj).wrapping_sub(dj));
            let along = centres[dj].get(if di == 1 { i } else { j });
            (along.map_or(f64::NAN, |&along| axes[dj].place(along)), height(i, j))
        };
        unexplained([0, 1, 2, 3].map(point)).is_none_or(|size| size > allowed)
    };
    let is_smooth = |&[corner, right, _, above]: &[(usize, usize); 4]| {
        let sides = [(corner, (1, 0)), (above, (1, 0)), (corner, (0, 1)), (right, (0, 1))];
        !sides.into_iter().any(|(from, way)| could_jump(from, way))
    };
    let squares = (1..centres[0].len()).flat_map(|i| {
        (1..centres[1].len()).map(move |j| [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)])
    });
    let squares: Vec<_> = squares.filter(is_smooth).collect();
    let (mut lines, mut labels, mut taken) = (Vec::new(), Vec::new(), Vec::<Point>::new());
    for (level, label) in levels.iter().step_by(levels.len().div_ceil(MAX_LEVELS).max(1)) {
        let segments: Vec<[Point; 2]> = squares
            .iter()
            .flat_map(|square| {
                crossings(
                    square.map(|(i, j)| (place(i, j), bar.place(value(i, j)) - bar.place(*level))),
                )
            })
            .collect();
        let stroke =
            Stroke(if bar.fraction(*level) < 0.55 { WHITE } else { BLACK }, Dash::Hairline);
        lines.extend(segments.iter().map(|ends| Mark::Line(ends.map(in_units).into(), stroke)));
        // The label goes where it has most room, from the frame and from the other labels.
        let in_frame = |(x, y): Point| (axes[0].fraction(x), axes[1].fraction(y));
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

/// How much of the step between the middle two of four points in a line the slopes beside it leave
/// unexplained: all of it if there are none. `None` if either has no value.
fn unexplained(points: [Point; 4]) -> Option<f64> {
    let slope = |k: usize| (points[k + 1].1 - points[k].1) / (points[k + 1].0 - points[k].0);
    let (own, length) = (slope(1), points[2].0 - points[1].0);
    let gaps = [slope(0), slope(2)]
        .into_iter()
        .filter(|slope| slope.is_finite())
        .map(|other| (own - other).abs());
    own.is_finite().then(|| length * gaps.reduce(f64::max).unwrap_or(own.abs()))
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
    use super::*;

    #[test]
    fn no_contour_crosses_a_jump() {
        let centres = [(); 2].map(|()| (0..8).map(f64::from).collect::<Vec<_>>());
        let [axis, bar] = [7.0, 100.0].map(|end| Axis::linear("").fitted([0.0, end], 0.0));
        let lines =
            |value: fn(usize) -> f64| marks([&axis, &axis], &centres, &bar, &|i, _| value(i)).len();
        assert_eq!(lines(|i| if i < 4 { 1.0 } else { 91.0 } + i as f64), 0);
        assert!(lines(|i| 1.0 + 14.0 * i as f64) > 0);
    }

    /// Each step is steep, so none stands out beside its neighbours.
    #[test]
    fn a_coarse_grid_with_two_jumps_in_a_row_has_no_contour() {
        let centres = [vec![1.0, 2.0, 3.0, 4.0], vec![0.1, 1.0, 10.0]];
        let axes =
            [Axis::linear("").fitted([1.0, 4.0], 0.0), Axis::log("").fitted([0.1, 10.0], 0.0)];
        let bar = Axis::log("").fitted([0.1, 1e8], 0.0);
        assert!(marks([&axes[0], &axes[1]], &centres, &bar, &|_, j| [0.3, 2e5, 1e8][j]).is_empty());
    }

    #[test]
    fn a_contour_lies_where_the_map_has_its_level() {
        let centres = [(); 2].map(|()| (0..5).map(|k| 3f64.powi(k)).collect::<Vec<_>>());
        let (axis, bar) =
            (Axis::log("").fitted([1.0, 81.0], 0.0), Axis::log("").fitted([1.0, 6561.0], 0.0));
        let marks = marks([&axis, &axis], &centres, &bar, &|i, j| centres[0][i] * centres[1][j]);
        let labels: Vec<_> = marks
            .iter()
            .filter_map(|mark| {
                if let Mark::Label((x, y), text) = mark {
                    Some((x * y, text.markup.parse::<f64>().unwrap()))
                } else {
                    None
                }
            })
            .collect();
        assert!(
            labels.len() == 3
                && labels.iter().all(|(value, level)| (value / level - 1.0).abs() < 1e-12),
            "{labels:?}"
        );
    }
}
