//! Opening and net pressure at one place, read off a profile.

use crate::Point;
use crate::numerics::lagrange;

/// At a `share` of the way from the inlet to the tip, of a profile whose `count` points are found
/// only as they are needed.
pub fn read(count: usize, point: impl Fn(usize) -> Point, share: f64) -> [f64; 2] {
    let first = point(0);
    let distance = (1.0 - share) * (first.position + first.tip_distance);
    let (mut next, mut end) = (0, count);
    while next < end {
        let middle = (next + end) / 2;
        if point(middle).tip_distance > distance { next = middle + 1 } else { end = middle }
    }
    // The last point of a cohesive tip has no opening.
    let near: Vec<Point> = lagrange::stencil(next, 4, count - 1).map(point).collect();
    let log_distance = |point: &Point| (point.tip_distance / distance).ln();
    let through = |points: &[Point], value: fn(&Point) -> f64| {
        let weights = lagrange::weights(points.iter().map(log_distance), 0.0).value;
        points.iter().zip(weights).map(|(point, weight)| weight * value(point)).sum::<f64>()
    };
    // Among the last points, and across the kinks of the pressure at the front and at a notch's
    // mouth, a cubic would swing.
    let width =
        through(if next + 3 > count { &near[2..] } else { &near }, |point| point.width.ln()).exp();
    let nearest = near
        .iter()
        .min_by(|a, b| log_distance(a).abs().total_cmp(&log_distance(b).abs()))
        .unwrap_or(&first);
    let is_alike = |point: &Point| (point.wet, point.cohesive) == (nearest.wet, nearest.cohesive);
    let alike: Vec<Point> = near.iter().copied().filter(is_alike).collect();
    [
        width,
        if nearest.wet {
            through(&alike, |point| point.net_pressure)
        } else {
            nearest.net_pressure
        },
    ]
}
