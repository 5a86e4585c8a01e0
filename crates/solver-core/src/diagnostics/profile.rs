//! Profiles between steps, and extrapolated from two meshes.

use super::{Field, Sample, gauge};
use crate::Point;
use crate::numerics::lagrange::{self, MAX_NODES};
use std::ops::Range;

/// The profiles of a few steps, which have the same points, and a time between them.
pub struct Blend<'a> {
    profiles: &'a [Vec<Point>],
    confinement: f64,
    weights: [f64; MAX_NODES],
    /// Those of the highest divided difference, which measures how rough a value is.
    roughness: [f64; MAX_NODES],
    /// Of each profile: the size of the inlet's pressure, kept off zero.
    units: [f64; MAX_NODES],
    unit: f64,
    inlet_pressure: f64,
}

impl<'a> Blend<'a> {
    pub fn new(profiles: &'a [Vec<Point>], log_times: &[f64], at: f64, confinement: f64) -> Self {
        let weights = lagrange::weights(log_times.iter().copied(), at).value;
        let (mut roughness, mut units, mut log_unit) = ([0.0; MAX_NODES], [0.0; MAX_NODES], 0.0);
        for (k, (profile, own)) in profiles.iter().zip(log_times).enumerate() {
            let gaps = log_times.iter().filter(|other| *other != own).map(|other| own - other);
            roughness[k] = gaps.product::<f64>().recip();
            units[k] =
                profile[0].net_pressure.hypot(0.1 * profile[0].width / profile[0].tip_distance);
            log_unit += weights[k] * units[k].ln();
        }
        let unit = log_unit.exp();
        let blend =
            Self { profiles, confinement, weights, roughness, units, unit, inlet_pressure: 0.0 };
        Self { inlet_pressure: unit * blend.pressure_ratio(0)[0].sinh(), ..blend }
    }

    pub fn count(&self) -> usize {
        self.profiles[0].len()
    }

    /// Its values are interpolated in logarithms where they have them.
    pub fn point(&self, index: usize) -> Point {
        let plain = |value: fn(&Point) -> f64| self.sums(index, |point, _| value(point))[0];
        let geometric = |value: fn(&Point) -> f64| {
            let log = self.sums(index, |point, _| value(point).ln())[0];
            if log.is_finite() { log.exp() } else { plain(value) }
        };
        let first = self.profiles[0][index];
        Point {
            position: geometric(|point| point.position),
            tip_distance: geometric(|point| point.tip_distance),
            width: geometric(|point| point.width),
            flux: if first.wet { geometric(|point| point.flux) } else { 0.0 },
            net_pressure: if first.wet { self.net_pressure(index) } else { -self.confinement },
            traction: plain(|point| point.traction),
            ..first
        }
    }

    /// Far from the tip the net pressure keeps its ratio to the inlet's, and near it the fluid's own
    /// pressure does. Both are interpolated, and each counts by the other's roughness.
    fn net_pressure(&self, index: usize) -> f64 {
        let (ratio, of_fluid) =
            (self.pressure_ratio(index), |point: &Point| point.net_pressure + self.confinement);
        let own = self
            .sums(index, |point, step| (of_fluid(point) / of_fluid(&self.profiles[step][0])).ln());
        let (net, fluid) =
            (self.unit * ratio[0].sinh(), (self.inlet_pressure + self.confinement) * own[0].exp());
        let errors =
            [ratio[1].powi(2) * (net * net + self.unit * self.unit), (own[1] * fluid).powi(2)];
        let share = errors[0] / (errors[0] + errors[1]);
        // With no lag, the fluid's pressure may have no logarithm.
        if share.is_finite() { net + share * (fluid - self.confinement - net) } else { net }
    }

    /// In a measure that is a logarithm where it is large, and passes through zero.
    fn pressure_ratio(&self, index: usize) -> [f64; 2] {
        self.sums(index, |point, step| (point.net_pressure / self.units[step]).asinh())
    }

    /// The interpolation of a value, and its roughness.
    fn sums(&self, index: usize, value: impl Fn(&Point, usize) -> f64) -> [f64; 2] {
        self.profiles.iter().enumerate().fold([0.0; 2], |[sum, rough], (step, profile)| {
            let value = value(&profile[index], step);
            [sum + self.weights[step] * value, rough + self.roughness[step] * value]
        })
    }
}

/// Stretches a profile that agrees with the sample `own` so that it agrees with `goal` in both
/// lengths, in the inlet opening and in the inlet pressure. `lag_padding` is that of both samples.
pub fn rescaled(
    mut points: Vec<Point>,
    own: &Sample,
    goal: &Sample,
    lag_padding: f64,
) -> Vec<Point> {
    let ratio = |field: Field| (goal[field] - own[field]).exp();
    let ((own_fluid, own_lag), (fluid_length, lag)) =
        (own.fronts(lag_padding), goal.fronts(lag_padding));
    let (fluid_ratio, lag_ratio) =
        (fluid_length / own_fluid, if own_lag > 0.0 { lag / own_lag } else { 1.0 });
    for point in &mut points {
        let to_front = if own_lag < own_fluid {
            point.tip_distance - own_lag
        } else {
            own_fluid - point.position
        };
        if point.wet {
            point.position *= fluid_ratio;
            point.tip_distance = lag + to_front * fluid_ratio;
        } else {
            point.position = fluid_length - to_front * lag_ratio;
            point.tip_distance *= lag_ratio;
        }
        point.width *= ratio(Field::InletWidth);
        // Suction is left alone: it is bounded by the confinement, which does not scale.
        if point.net_pressure > 0.0 {
            point.net_pressure *= goal.pressure() / own.pressure();
        }
    }
    points
}

/// Richardson's extrapolation of `fine`, from a mesh `ratio` times coarser. Points are matched by
/// their place in the maps of the notch, the fluid and the lag, within which all is smooth.
pub fn extrapolated(mut fine: Vec<Point>, coarse: &[Point], ratio: f64) -> Vec<Point> {
    let same_region = |a: &Point, b: &Point| (a.wet, a.cohesive) == (b.wet, b.cohesive);
    let fields: [fn(&mut Point) -> &mut f64; 5] = [
        |point| &mut point.position,
        |point| &mut point.tip_distance,
        |point| &mut point.width,
        |point| &mut point.flux,
        |point| &mut point.net_pressure,
    ];
    for (fine, coarse) in fine.chunk_by_mut(same_region).zip(coarse.chunk_by(same_region)) {
        let (down, up) = (
            Resampler::new(fine.len(), coarse.len(), 6),
            Resampler::new(coarse.len(), fine.len(), 4),
        );
        for field in fields {
            let values = |points: &[Point]| {
                points.iter().map(|&(mut point)| *field(&mut point)).collect::<Vec<f64>>()
            };
            let (own, other) = (values(fine), values(coarse));
            // A value that keeps its sign may span decades, and is corrected by a factor.
            let is_positive = own.iter().chain(&other).all(|&value| value >= 0.0);
            let gap = |(own, other): (f64, &f64)| match is_positive {
                true if own > 0.0 && *other > 0.0 => (own / other).ln(),
                true => 0.0,
                false => own - other,
            };
            let gaps: Vec<f64> = down.of(&own).zip(&other).map(gap).collect();
            for (point, gap) in fine.iter_mut().zip(up.of(&gaps)) {
                let (value, change) = (field(point), gap / (ratio * ratio - 1.0));
                *value = if is_positive { *value * change.exp() } else { *value + change };
            }
        }
    }
    fine
}

/// The same of the openings and the pressures, where only one of the meshes has come to rest, so that their maps differ.
/// Points are matched by their share of the length.
pub fn extrapolated_by_place(mut fine: Vec<Point>, coarse: &[Point], ratio: f64) -> Vec<Point> {
    let weight = (ratio * ratio - 1.0).recip();
    let nearest = coarse[coarse.len() - TIP_CELLS].tip_distance;
    for point in fine.iter_mut().filter(|point| point.wet && point.tip_distance > nearest) {
        let share = point.position / (point.position + point.tip_distance);
        let [width, pressure] = gauge::read(coarse.len(), |index| coarse[index], share);
        // A notch has one pressure, which no interpolation may blur.
        let pressure = if point.cohesive { pressure } else { coarse[0].net_pressure };
        point.width *= (point.width / width).powf(weight);
        point.net_pressure += weight * (point.net_pressure - pressure);
    }
    fine
}

/// The cells nearest the tip, where the opening is a power of the distance and has no estimate.
pub const TIP_CELLS: usize = 6;

/// How far extrapolation has moved each point of `plain` to `better`: in the logarithm of its opening, and in
/// its net pressure over that or the `pressure_scale`, whichever is larger. Both are at the point's
/// own share of the length; where a value changes faster than the distance to the tip does, the
/// shift in that distance counts. The last is of a tip cell, and serves only as its neighbour's neighbour.
pub fn corrections(plain: &[Point], better: &[Point], pressure_scale: f64) -> Vec<[f64; 2]> {
    let length = |points: &[Point]| points[0].position + points[0].tip_distance;
    let stretch = (length(better) / length(plain)).ln();
    let correction = |k: usize| {
        let (before, after) = (&better[k.max(1) - 1], &better[k + 1]);
        let run = (after.tip_distance / before.tip_distance).ln().min(-1e-12);
        let shift = (better[k].tip_distance / plain[k].tip_distance).ln() - stretch;
        let scale = better[k].net_pressure.abs().max(pressure_scale);
        // The lag's pressure is exact.
        let scale = if better[k].wet { scale } else { f64::INFINITY };
        [
            ((better[k].width / plain[k].width).ln(), (after.width / before.width).ln() / run),
            (
                (better[k].net_pressure - plain[k].net_pressure) / scale,
                (after.net_pressure - before.net_pressure) / (scale * run),
            ),
        ]
        .map(|(change, slope)| (change - slope * shift) / slope.abs().max(1.0))
    };
    (0..better.len().saturating_sub(TIP_CELLS - 1)).map(correction).collect()
}

/// Interpolates from the centres of equal cells to those of another number of cells over the same interval.
struct Resampler(Vec<(Range<usize>, [f64; MAX_NODES])>);

impl Resampler {
    /// Through `size` values at a time.
    fn new(from: usize, to: usize, size: usize) -> Self {
        let weights = |k: usize| {
            let place = (k as f64 + 0.5) * from as f64 / to as f64 - 0.5;
            let stencil = lagrange::stencil(place.ceil() as usize, size, from);
            (stencil.clone(), lagrange::weights(stencil.map(|node| node as f64), place).value)
        };
        Self((0..to).map(weights).collect())
    }

    fn of(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        self.0.iter().map(|(stencil, weights)| {
            let (base, terms) =
                (values[stencil.start], values[stencil.clone()].iter().zip(weights));
            base + terms.map(|(value, weight)| (value - base) * weight).sum::<f64>()
        })
    }
}
