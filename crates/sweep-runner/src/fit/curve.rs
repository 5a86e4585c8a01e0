//! What a solved case predicts at any time, in SI.

use super::record::Quantity;
use crate::case::{Case, Physical};
use solver_core::{Solution, State, Stop};

pub struct Curve {
    /// From time zero.
    times: Vec<f64>,
    /// The value and the slope at each time, of the net pressure, both lengths and the opening.
    outputs: [Vec<(f64, f64)>; 4],
    confinement: f64,
    /// `Q/U`: how fast the pressure rises while the notch is shut.
    pump_slope: f64,
    pub t_outgrows_sample: Option<f64>,
    /// If fluid still leaks when the tip comes to rest, the model says nothing after that.
    pub t_model_ends: Option<f64>,
}

impl Curve {
    pub fn new(case: &Case, physical: &Physical, solution: &Solution) -> Self {
        let (units, physics) = (physical.units, case.physics);
        let in_si = |state: &State| {
            [
                state.inlet_net_pressure * units.stress,
                state.length * units.length,
                state.fluid_length * units.length,
                state.inlet_width * units.width,
            ]
        };
        let mut states: Vec<&State> =
            solution.history.iter().chain([&solution.last]).chain(&solution.breakdown).collect();
        states.sort_by(|a, b| a.time.total_cmp(&b.time));
        states.dedup_by(|next, kept| next.time < kept.time * (1.0 + 1e-12));
        // A point source's pressure has no value at time zero.
        let start = physics.notch_ratio.map_or([in_si(states[0])[0], 0.0, 0.0, 0.0], |notch| {
            [0.0, notch * units.length, notch * units.length, 0.0]
        });
        let times: Vec<f64> =
            [0.0].into_iter().chain(states.iter().map(|state| state.time * units.time)).collect();
        let rows: Vec<[f64; 4]> =
            [start].into_iter().chain(states.into_iter().map(in_si)).collect();
        Self {
            outputs: std::array::from_fn(|output| {
                with_slopes(&times, &rows.iter().map(|row| row[output]).collect::<Vec<_>>())
            }),
            times,
            confinement: physical.injection.confining_stress,
            pump_slope: physics.groups().rate() / physics.compliance_ratio * units.stress
                / units.time,
            t_outgrows_sample: solution.t_watched_length.map(|time| time * units.time),
            t_model_ends: (solution.stop == Stop::Arrest && physics.leak_off_ratio > 0.0)
                .then_some(solution.last.time * units.time),
        }
    }

    /// Before time zero the pressure is the pump's straight line, from an empty well.
    pub fn at(&self, quantity: Quantity, time: f64) -> f64 {
        let output = &self.outputs[quantity.in_model()];
        let value = match self.times.partition_point(|&known| known <= time) {
            0 if quantity.in_model() == 0 => (self.pump_slope * time).max(-self.confinement),
            0 => output[0].0,
            next if next == self.times.len() => output[next - 1].0,
            next => {
                let ((before, leaving), (after, arriving), span) =
                    (output[next - 1], output[next], self.times[next] - self.times[next - 1]);
                let (share, rise) = ((time - self.times[next - 1]) / span, after - before);
                before
                    + share
                        * (rise
                            + (1.0 - share)
                                * ((1.0 - share) * (span * leaving - rise)
                                    + share * (rise - span * arriving)))
            }
        };
        value + if quantity == Quantity::Pressure { self.confinement } else { 0.0 }
    }
}

/// The harmonic mean of the chords on either side, with which a cubic does not overshoot a jump.
fn with_slopes(times: &[f64], values: &[f64]) -> Vec<(f64, f64)> {
    let chord =
        |index: usize| (values[index + 1] - values[index]) / (times[index + 1] - times[index]);
    let slope = |index: usize| {
        let (before, after) = (chord(index.max(1) - 1), chord(index.min(times.len() - 2)));
        if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 }
    };
    values.iter().enumerate().map(|(index, &value)| (value, slope(index))).collect()
}
