//! What a solved case predicts at any time, in SI.

use super::quantity::Quantity;
use crate::case::{Case, Physical};
use solver_core::Spline;
use solver_core::{Solution, State, Stop};

pub struct Prediction {
    /// For each quantity that the case has, from time zero. The pressures are net ones.
    curves: [Option<Spline>; Quantity::ALL.len()],
    /// For each quantity whose last values the solver withholds, the time of the last that it gives.
    resolved_until: [Option<f64>; Quantity::ALL.len()],
    pub confinement: f64,
    /// The net pressure at time zero, which only a hole has.
    pub start: f64,
    /// `Q/U` at the first rate: how fast the pressure rises while the notch is shut.
    pub pump_slope: f64,
    /// The pump's rate over its first, just before a time that is in `time_unit`.
    pump_rates: Box<dyn Fn(f64) -> f64 + Send + Sync>,
    time_unit: f64,
    /// When the tip reaches the gauge.
    gauge_arrival: f64,
    /// When the model stops saying anything, and why.
    pub end: Option<(f64, Stop)>,
    /// When it closes, and the pressure in the well then.
    pub closure: Option<(f64, f64)>,
    /// From the inlet to a face of the sample.
    pub face_distance: Option<f64>,
    pub well_holds_back: bool,
    /// The entry loss at the first rate, if it follows the pump at once; and else 0.
    direct_loss: f64,
    loss_exponent: f64,
    pub cautions: Vec<&'static str>,
}

impl Prediction {
    pub fn new(case: &Case, physical: &Physical, solution: &Solution) -> Self {
        let (units, physics) = (physical.units, case.physics);
        let mut states: Vec<&State> = solution
            .history
            .iter()
            .chain([&solution.last])
            .chain(&solution.breakdown)
            .chain(&solution.well_peak)
            .collect();
        states.sort_by(|a, b| a.time.total_cmp(&b.time));
        states.dedup_by(|next, kept| next.time < kept.time * (1.0 + 1e-12));
        let start = solution
            .start_pressure
            .map_or(0.0, |pressure| (pressure - physics.stress_ratio) * units.stress);
        let well_holds_back = physics.well_holds_back();
        let direct_loss =
            if well_holds_back { 0.0 } else { physics.entry_loss_ratio * units.stress };
        let value = |quantity: Quantity, state: &State| match quantity {
            Quantity::Pressure => Some(state.well_net_pressure() * units.stress),
            Quantity::NetPressure => Some(state.inlet_net_pressure * units.stress),
            Quantity::Length => Some(state.length * units.length),
            Quantity::FluidLength => Some(state.fluid_length * units.length),
            Quantity::InletWidth => Some(state.inlet_width * units.width),
            Quantity::GaugeWidth => state.gauge_width.map(|width| width * units.width),
            Quantity::GaugePressure => {
                state.gauge_net_pressure.map(|pressure| pressure * units.stress)
            }
        };
        let resolved_until = |quantity: Quantity| {
            let is_withheld = |state: &State| value(quantity, state).is_some_and(f64::is_nan);
            let last_given = states.iter().rfind(|state| !is_withheld(state));
            is_withheld(&solution.last)
                .then(|| last_given.map_or(0.0, |state| state.time * units.time))
        };
        let curve = |quantity: Quantity| {
            let value = |state: &State| value(quantity, state);
            let at_zero = match (quantity, physics.initial_length()) {
                (Quantity::Length | Quantity::FluidLength, notch) => {
                    Some(notch.unwrap_or(0.0) * units.length)
                }
                // A point source's pressure has no value at time zero.
                (Quantity::Pressure | Quantity::NetPressure, None) => value(states[0]),
                (Quantity::Pressure, _) => Some(start + direct_loss),
                (Quantity::NetPressure, _) => Some(start),
                (Quantity::GaugePressure, _) => None,
                _ => Some(0.0),
            };
            let later = states.iter().filter_map(|state| {
                Some((state.time * units.time, value(state).filter(|value| !value.is_nan())?))
            });
            let nodes: Vec<_> =
                at_zero.map(|value| (0.0, value)).into_iter().chain(later).collect();
            (nodes.len() > 1).then(|| Spline::new(&nodes))
        };
        let is_gauge_in_notch = physics.gauge_position_ratio <= physics.initial_length();
        let arrival = states
            .iter()
            .find(|state| state.gauge_net_pressure.is_some())
            .map_or(f64::INFINITY, |state| state.time * units.time);
        // With no leak-off, nothing changes once the tip is at rest after the pump's last stop.
        let is_settled = solution.t_arrest.is_some() && physics.leak_off_ratio == 0.0;
        Self {
            curves: Quantity::ALL.map(curve),
            resolved_until: Quantity::ALL.map(resolved_until),
            confinement: physical.injection.confining_stress,
            start,
            pump_slope: physics.groups().rate()
                / (physics.compliance_ratio + physics.hole_storage())
                * units.stress
                / units.time,
            pump_rates: Box::new(case.pump_rates()),
            time_unit: case.time_unit(),
            gauge_arrival: if is_gauge_in_notch { 0.0 } else { arrival },
            end: (solution.stop != Stop::EndTime && !is_settled)
                .then_some((solution.last.time * units.time, solution.stop)),
            closure: solution.t_closure.filter(|_| solution.last.is_resolved()).map(|time| {
                (
                    time * units.time,
                    solution.last.well_net_pressure() * units.stress
                        + physical.injection.confining_stress,
                )
            }),
            face_distance: physics.sample_size_ratio.map(|size| 0.5 * size * units.length),
            well_holds_back,
            direct_loss,
            loss_exponent: physics.entry_loss_exponent,
            cautions: case.cautions(solution).collect(),
        }
    }

    /// That loss at a `rate` over the first.
    pub fn direct_loss_at(&self, rate: f64) -> f64 {
        self.direct_loss * rate.powf(self.loss_exponent)
    }

    pub fn resolved_until(&self, quantity: Quantity) -> Option<f64> {
        self.resolved_until[quantity as usize]
    }

    /// The pump's rate just before `time`, over its first.
    pub fn rate_before(&self, time: f64) -> f64 {
        // The solver's units round a change's time, which must not move it past a sample at that time.
        (self.pump_rates)(time * (1.0 - 1e-9) / self.time_unit)
    }

    /// Before time zero and after its end, the value then. `None` for a gauge that the tip has not reached.
    pub fn at(&self, quantity: Quantity, time: f64) -> Option<f64> {
        let curve = self.curves[quantity as usize].as_ref();
        curve
            .filter(|_| quantity != Quantity::GaugePressure || time >= self.gauge_arrival)
            .map(|curve| curve.at(time))
    }
}
