//! A solution, read off a curve: its stages, its `extremes` and its `rows`.

mod extremes;
mod rows;

use crate::diagnostics::{Balance, Curve, gauge};
use crate::moving_mesh::RowEstimate;
use crate::reference::Reference;
use crate::{
    Case, Cause, Departure, Lhfm, Profile, Schedule, Settings, Solution, SolveError, Stage, State,
    Stop, Work,
};
use scalings::Scaling;

/// The fluid fraction at `t_filled`.
pub const FILLED_FRACTION: f64 = 0.99;
/// The relative band around the LHFM length that defines `t_lhfm`.
pub const LHFM_BAND: f64 = 0.05;
/// Within this share of the fluid's radius, the pressure follows the singularity of a point source.
const NEAR_SOURCE: f64 = 0.3;

/// What an engine hands over.
pub struct Report<'a> {
    pub case: &'a Case,
    pub settings: &'a Settings,
    pub schedule: &'a Schedule,
    /// `None` if the case is its own self-similar reference.
    pub curve: Option<Curve>,
    pub profiles: Vec<Profile>,
    pub reference: Reference,
    pub stop: Stop,
    /// When the run ends.
    pub end: f64,
    pub error_estimate: Option<f64>,
    /// In order of time. If it is empty, the run's own holds at all times.
    pub row_estimates: Vec<RowEstimate>,
    pub work: Work,
}

impl Report<'_> {
    pub fn solution(self) -> Result<Solution, SolveError> {
        let (first, end) = self.covered();
        let steps = self.steps(first, end);
        let notch = self.case.initial_length().unwrap_or(0.0);
        let small_scale = |state: &State| {
            state.cohesive_length.map_or(-1.0, |zone| {
                self.settings.small_scale_fraction - zone / (state.length - notch).max(zone)
            })
        };
        let t_small_scale = self.crossings(&steps, small_scale).next();
        let balance = self.curve.as_ref().map(Balance::of);
        // The powers of self-similar growth keep their proportions.
        let energy_error = |state: &State| {
            balance
                .as_ref()
                .map_or_else(|| state.energy_residual(), |balance| balance.at(state.time))
        };
        let staged = |mut state: State| {
            (state.error_estimate, state.energy_error) =
                (self.estimate_at(state.time), Some(energy_error(&state)));
            self.read_gauge(&mut state);
            state.has_doubtful_powers =
                self.curve.as_ref().is_some_and(|curve| curve.doubts_powers(&state));
            if t_small_scale.is_some_and(|time| state.time >= time) {
                state.stage = Some(Stage::SmallScale);
            }
            state
        };
        let last = staged(steps[steps.len() - 1]);
        let in_band = |state: &State| {
            state.departure.map_or(-1.0, |departure| LHFM_BAND - departure.length.abs())
        };
        let settled = last.stage == Some(Stage::SmallScale) && in_band(&last) > 0.0;
        let event = |pick: fn(&Curve) -> Option<f64>| {
            self.curve.as_ref().and_then(pick).map(f64::exp).filter(|&time| time <= end)
        };
        let (t_nucleation, breakdown) = (
            event(|curve| curve.nucleation),
            event(|curve| curve.breakdown).map(|time| self.state(time)),
        );
        let well_peak = event(Curve::well_peak).map(|time| self.state(time));

        let shown = self.schedule.times[0].clamp(first, end);
        let starts = [last.stage.map(|_| shown), t_nucleation, t_small_scale, None];
        let window = |stage: usize| {
            starts[stage]
                .map(|from| (from, starts[stage + 1].unwrap_or(end)))
                .filter(|(from, to)| from <= to)
        };
        let covers = |time: &&f64| (first..=end).contains(*time);
        let times = self.row_times(&steps, breakdown.as_ref(), well_peak.as_ref(), shown);
        let history: Vec<State> = times.into_iter().map(|time| staged(self.state(time))).collect();
        let largest = |residual: fn(&State) -> f64| {
            let states = steps.iter().filter(|state| state.time >= shown).chain(&history);
            states.map(|state| residual(state).abs()).fold(0.0, f64::max)
        };
        // A notch starts full, so only a rise from below counts, as from a point source.
        let t_filled =
            self.crossings(&steps, |state| state.fluid_fraction() - FILLED_FRACTION).next();

        let t_lhfm = if settled { self.crossings(&steps, in_band).next_back() } else { None };

        let notch_response = self.curve.as_ref().and_then(|curve| curve.model().notch_response());
        let mut solution = Solution {
            profiles: self
                .profiles
                .iter()
                .filter(|profile| covers(&&profile.time))
                .cloned()
                .collect(),
            t_arrest: event(|curve| {
                curve.arrest.filter(|&arrest| arrest >= curve.model().pump.last_stop.ln() - 1e-9)
            }),
            t_closure: (self.stop == Stop::Closure).then_some(end),
            held_spans: self.held_spans(end),
            initiation_pressure: notch_response.map(|both| both[0]),
            start_pressure: self
                .curve
                .as_ref()
                .and_then(|curve| curve.model().inlet.start_pressure()),
            initial_compliance: notch_response.map(|both| both[1]),
            last,
            stop: self.stop,
            nucleation: t_nucleation.map(|time| self.state(time)),
            t_small_scale,
            t_filled,
            t_lhfm,
            t_lhfm_error_estimate: t_lhfm.and_then(|time| self.error_of_crossing(time, in_band)),
            t_outgrows_sample: (self.stop == Stop::Sample).then_some(end),
            shortfall: self.shortfall(&steps, &history, shown),
            peak_apparent_energy_ratio: last
                .stage
                .map(|_| self.peak_apparent_energy(&steps, t_nucleation))
                .filter(|&peak| peak < State::RESOLVED_ENERGY_RATIO),
            departures: std::array::from_fn(|stage| {
                window(stage).and_then(|window| self.departure(&steps, window))
            }),
            max_energy_residual: largest(State::energy_residual),
            max_energy_error: Some(
                (steps
                    .iter()
                    .map(energy_error)
                    .chain(history.iter().filter_map(|row| row.energy_error)))
                .fold(0.0, |most, error| error.abs().max(most)),
            ),
            max_tip_residual: largest(|state| state.tip_residual),
            error_estimate: self.error_estimate,
            max_volume_error: match (&self.curve, &self.reference) {
                (None, Reference::SelfSimilar(zero_lag)) => zero_lag.volume_error,
                (curve, _) => curve.as_ref().map_or(0.0, Curve::max_volume_error),
            },
            lhfm: self.lhfm(&steps),
            work: self.work,
            breakdown,
            well_peak,
            history,
        };
        if let Some(state) = steps.iter().chain(&solution.history).find(|state| !is_finite(state)) {
            return Err(Cause::NotFinite.at(state.time));
        }
        if let Some(curve) = &self.curve {
            solution
                .history
                .iter_mut()
                .chain([&mut solution.last])
                .for_each(|state| state.withhold(curve.doubts(state.time)));
        }
        Ok(solution)
    }

    /// The larger of the estimates on either side of `time`.
    fn estimate_at(&self, time: f64) -> Option<f64> {
        let rows = &self.row_estimates;
        let next = rows.partition_point(|row| row.log_time < time.ln());
        rows[next.saturating_sub(1)..rows.len().min(next + 1)]
            .iter()
            .map(|row| row.bound)
            .reduce(f64::max)
            .or(self.error_estimate)
    }

    /// The first and last times that have a state.
    fn covered(&self) -> (f64, f64) {
        let first = match &self.curve {
            None => self.schedule.first().min(self.end),
            Some(curve) if self.case.initial_length().is_some() => {
                curve.span().0.exp().min(self.schedule.first())
            }
            Some(curve) => curve.span().0.exp(),
        };
        (first, self.end)
    }

    /// The states at the solver's steps between two times, and at both.
    fn steps(&self, first: f64, end: f64) -> Vec<State> {
        let inner = self
            .curve
            .iter()
            .flat_map(Curve::steps)
            .map(f64::exp)
            .filter(|&time| first < time && time < end);
        [first].into_iter().chain(inner).chain([end]).map(|time| self.state(time)).collect()
    }

    fn state(&self, time: f64) -> State {
        let mut state = match (&self.curve, &self.reference) {
            (Some(curve), _) => curve.state(time),
            (None, Reference::SelfSimilar(zero_lag)) => {
                zero_lag.state(time, self.case.entry_loss_ratio)
            }
            (None, _) => unreachable!("only a self-similar case has no curve"),
        };
        let lhfm = self.reference.to_compare(self.case, &state);
        state.departure = lhfm.map(|lhfm| Departure::of(&state, lhfm));
        state
    }

    fn read_gauge(&self, state: &mut State) {
        let Some(position) = self.case.gauge_position_ratio else { return };
        let share = position / state.length;
        let origin = self.curve.as_ref().map_or(0.0, |curve| curve.model().inlet.origin());
        let reading = match (&self.curve, &self.reference) {
            _ if share >= 1.0 => None,
            _ if position <= origin => Some([state.inlet_width, state.inlet_net_pressure]),
            (Some(curve), _) => Some(curve.gauge(state.time, share)),
            (None, Reference::SelfSimilar(zero_lag)) => {
                let points = zero_lag.profile(state.time).points;
                Some(gauge::read(points.len(), |index| points[index], share))
            }
            (None, _) => unreachable!("only a self-similar case has no curve"),
        };
        state.gauge_width = Some(reading.map_or(0.0, |[width, _]| width));
        state.gauge_net_pressure = reading.map(|[_, pressure]| pressure);

        let is_near_source =
            self.case.has_radial_point_source() && position < NEAR_SOURCE * state.fluid_length;
        let Some(curve) = self.curve.as_ref().filter(|_| is_near_source) else { return };
        if position > 0.0 {
            let fall = curve.fall_from_source(state.time.ln(), share);
            state.gauge_net_pressure = Some(state.inlet_net_pressure - fall);
        } else if state.pump_rate > 0.0 {
            state.gauge_net_pressure = None;
        }
    }

    fn held_spans(&self, end: f64) -> Vec<(f64, f64)> {
        let spans = self.curve.iter().flat_map(|curve| &curve.held_spans);
        spans
            .map(|span| (span[0].exp(), span[1].exp().min(end)))
            .filter(|span| span.0 < end)
            .collect()
    }

    /// The reference in the viscosity scaling, at the last step that has one.
    fn lhfm(&self, steps: &[State]) -> Lhfm {
        match &self.reference {
            Reference::Plane(lhfm) => return *lhfm,
            Reference::SelfSimilar(zero_lag) => return zero_lag.lhfm,
            _ => {}
        }
        let found = steps.iter().rev().find_map(|state| {
            Some((state.time, self.reference.at(state.time, state.main_values())?))
        });
        let (groups, (time, [length, width, pressure])) =
            (self.case.groups(), found.unwrap_or((1.0, [0.0; 3])));
        let scales = groups.scales(Scaling::Viscosity, time);
        Lhfm {
            km: groups.toughness_number(time),
            length: length / scales.length,
            inlet_width: width / scales.width,
            inlet_net_pressure: pressure / scales.pressure,
            viscous_dissipation: 0.0,
        }
    }
}

fn is_finite(state: &State) -> bool {
    let others = [
        state.fluid_length,
        state.energy_residual(),
        state.tip_residual,
        state.cohesive_length.unwrap_or(0.0),
    ];
    state.main_values().iter().chain(&others).all(|value| value.is_finite())
}
