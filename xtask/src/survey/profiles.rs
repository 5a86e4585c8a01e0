//! The error of a profile, against that of a far finer mesh.

use crate::cases::largest;
use solver_core::{Case, Point, Profile, State};

/// The cells nearest the tip, where the opening is a power of the distance.
const TIP_CELLS: usize = 6;
/// A radial source's pressure is singular, and is not compared within this share of the fluid.
const NEAR_SOURCE: f64 = 0.01;
/// Fluid that has left a notch by less than this share of the lag is a film. The pressure falls
/// across it as a step, and is not compared there.
const FILM: f64 = 1e-3;
/// In the logarithm of a distance, between the two places that give a slope.
const NUDGE: f64 = 1e-10;

/// The largest errors of one profile outside its tip cells, in opening or in net pressure.
pub struct ProfileErrors {
    /// Where a value changes faster than the distance to the tip does, this is how far it is shifted.
    pub in_value_or_place: f64,
    /// Of the values alone, at the same share of the length.
    pub plain: f64,
    pub estimate: f64,
}

/// A pressure is judged against `pressure_scale` if that is larger.
pub fn errors(
    case: &Case,
    [own, fine]: [&Profile; 2],
    [own_state, state]: [&State; 2],
    pressure_scale: f64,
) -> ProfileErrors {
    // A still mesh has no lag.
    let [own_lag, lag] =
        [own_state, state].map(|state| if state.lag.is_nan() { 0.0 } else { state.lag });
    let notch = case.notch_ratio.unwrap_or(0.0);
    // A film is thinner than the error of a position, so the notch is known by its uniform pressure.
    let is_in_notch = |point: &Point, of: &Profile| {
        notch > 0.0 && point.net_pressure == of.points[0].net_pressure
    };
    let compare = |point: &Point| {
        // A point is matched by its share of the length, or of its own region if that agrees better.
        let share = (point.tip_distance - own_lag) / (own_state.fluid_length - notch);
        let is_inside = is_in_notch(point, own);
        let matched = if is_inside {
            state.length - point.position
        } else {
            lag + share * (state.fluid_length - notch)
        };
        let places = [point.tip_distance * state.length / own_state.length, matched].map(f64::ln);
        let gap = |points: &[Point], value: fn(&Point) -> f64, scale: f64| {
            let at = |place: f64| {
                let [at, beside] = [place, place + NUDGE].map(|place| cubic(points, place, value));
                let gap = (value(point) - at).abs() / scale.max((beside - at).abs() / NUDGE);
                gap.max((place - places[0]).abs())
            };
            [
                at(places[0]).min(at(places[1])),
                (value(point) - cubic(points, places[0], value)).abs() / scale,
            ]
        };
        // The pressure has kinks at the front and at the notch's mouth.
        let region = |other: &Point| (other.wet, is_in_notch(other, fine));
        let smooth = fine.points.chunk_by(|a, b| region(a) == region(b));
        let around = smooth.into_iter().find(|points| region(&points[0]) == (point.wet, is_inside));
        let scale = point.net_pressure.abs().max(pressure_scale);
        [
            gap(&fine.points, |point| point.width.ln(), 1.0),
            match around {
                _ if !is_inside && state.fluid_length - notch < FILM * lag => [0.0; 2],
                Some(points) => gap(points, |point| point.net_pressure, scale),
                None => [f64::NAN; 2],
            },
        ]
    };
    let outside = &own.points[..own.points.len() - TIP_CELLS];
    let is_compared = |point: &&Point| point.position > NEAR_SOURCE * state.fluid_length;
    let errors: Vec<[f64; 2]> = outside.iter().filter(is_compared).flat_map(compare).collect();
    let [in_value_or_place, plain] =
        [0, 1].map(|k| largest(errors.iter().map(|pair| pair[k].abs())));
    ProfileErrors { in_value_or_place, plain, estimate: own.error_estimate.unwrap_or(f64::NAN) }
}

/// Through the four points nearest to `place`, the logarithm of a distance to the tip.
fn cubic(points: &[Point], place: f64, value: fn(&Point) -> f64) -> f64 {
    let offset = |point: &Point| point.tip_distance.ln() - place;
    let next = points.partition_point(|point| offset(point) > 0.0).clamp(2, points.len() - 2);
    let nodes = &points[next - 2..next + 2];
    let weight = |own: &Point| {
        let others = nodes.iter().filter(|other| *other != own);
        others.map(|other| offset(other) / (offset(other) - offset(own))).product::<f64>()
    };
    nodes.iter().map(|node| weight(node) * value(node)).sum()
}
