//! Stages, extremes and output rows, read off a curve. Events are bracketed by the solver's own
//! steps, so they do not depend on the output times.

use crate::diagnostics::{Balance, Curve, gauge};
use crate::numerics::search;
use crate::reference::Reference;
use crate::{
    Case, Cause, Departure, Engine, Lhfm, Profile, Schedule, Settings, Shortfall, Solution,
    SolveError, Stage, State, Stop, Work,
};
use scalings::Scaling;

/// The fluid fraction at `t_filled`.
pub const FILLED_FRACTION: f64 = 0.99;
/// The relative band around the LHFM length that defines `t_lhfm`.
pub const LHFM_BAND: f64 = 0.05;

/// Around an event, the history has a row for each change in the pressure of this share.
const SHOWN_CHANGE: f64 = 0.03;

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
    pub error_estimate: Option<f64>,
    /// `ln t` and the estimate then, in order. If it is empty, the run's own holds at all times.
    pub row_estimates: Vec<[f64; 2]>,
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

        let shown = self.schedule.times[0].clamp(first, end);
        let starts = [last.stage.map(|_| shown), t_nucleation, t_small_scale, None];
        let window = |stage: usize| {
            starts[stage]
                .map(|from| (from, starts[stage + 1].unwrap_or(end)))
                .filter(|(from, to)| from <= to)
        };
        let covers = |time: &&f64| (first..=end).contains(*time);
        let mut times: Vec<f64> = self.schedule.times.iter().filter(covers).copied().collect();
        if self.schedule.event_rows {
            let from = self.schedule.event_rows_from.unwrap_or(shown).max(first);
            let around = breakdown.iter().flat_map(|peak| around_breakdown(&steps, peak));
            let events = self.event_times(&steps).into_iter().filter(|&time| time < end);
            times.extend(around.chain(events).filter(|&time| from <= time));
            times.extend(
                [Stop::Arrest, Stop::Closure, Stop::Sample].contains(&self.stop).then_some(end),
            );
            times.sort_by(f64::total_cmp);
            times.dedup_by(|later, earlier| *later < *earlier * (1.0 + 1e-11));
        }
        let history: Vec<State> = times.into_iter().map(|time| staged(self.state(time))).collect();
        let largest = |residual: fn(&State) -> f64| {
            let states = steps.iter().filter(|state| state.time >= shown).chain(&history);
            states.map(|state| residual(state).abs()).fold(0.0, f64::max)
        };
        // A notch starts full, so only a rise from below counts, as from a point source.
        let t_filled =
            self.crossings(&steps, |state| state.fluid_fraction() - FILLED_FRACTION).next();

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
            t_lhfm: if settled { self.crossings(&steps, in_band).next_back() } else { None },
            t_watched_length: self.schedule.watch_length.and_then(|length| {
                self.arrival(&steps, length).or((self.stop == Stop::Sample).then_some(end))
            }),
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
        let (rows, next) =
            (&self.row_estimates, self.row_estimates.partition_point(|row| row[0] < time.ln()));
        rows[next.saturating_sub(1)..rows.len().min(next + 1)]
            .iter()
            .map(|row| row[1])
            .reduce(f64::max)
            .or(self.error_estimate)
    }

    /// The first and last times that have a state.
    fn covered(&self) -> (f64, f64) {
        let Some((first, last)) = self.curve.as_ref().map(Curve::span) else {
            return (self.schedule.first(), self.schedule.end());
        };
        let first = if self.case.initial_length().is_some() {
            first.exp().min(self.schedule.first())
        } else {
            first.exp()
        };
        (first, if self.stop == Stop::EndTime { self.schedule.end() } else { last.exp() })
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
            (None, Reference::SelfSimilar(zero_lag)) => zero_lag.state(time),
            (None, _) => unreachable!("only a self-similar case has no curve"),
        };
        state.departure =
            self.reference.at(time, state.main_values()).map(|lhfm| Departure::of(&state, lhfm));
        state
    }

    fn read_gauge(&self, state: &mut State) {
        let Some(share) = self.case.gauge_position_ratio.map(|position| position / state.length)
        else {
            return;
        };
        let reading = match (&self.curve, &self.reference) {
            _ if share >= 1.0 => None,
            _ if self.case.gauge_position_ratio
                <= self.case.borehole_radius_ratio.or(Some(0.0)) =>
            {
                Some([state.inlet_width, state.inlet_net_pressure])
            }
            (Some(curve), _) => Some(curve.gauge(state.time, share)),
            (None, Reference::SelfSimilar(zero_lag)) => {
                let points = zero_lag.profile(state.time).points;
                Some(gauge::read(points.len(), |index| points[index], share))
            }
            (None, _) => unreachable!("only a self-similar case has no curve"),
        };
        (state.gauge_width, state.gauge_net_pressure) =
            (Some(reading.map_or(0.0, |both| both[0])), reading.map(|both| both[1]));
    }

    fn held_spans(&self, end: f64) -> Vec<(f64, f64)> {
        let spans = self.curve.iter().flat_map(|curve| &curve.held_spans);
        spans
            .map(|span| (span[0].exp(), span[1].exp().min(end)))
            .filter(|span| span.0 < end)
            .collect()
    }

    /// Times that draw a whole test: each change of rate, hold and release, and the steps after the
    /// first of those at which the pressure has moved on by a few percent.
    fn event_times(&self, steps: &[State]) -> Vec<f64> {
        let Some(curve) = self.curve.as_ref().filter(|curve| {
            !curve.model().stops_at_arrest || !self.schedule.rate_changes.is_empty()
        }) else {
            return Vec::new();
        };
        let changes = curve.model().pump.segments()[1..].iter().map(|segment| segment.start);
        let mut times: Vec<f64> = changes
            .chain(curve.held_spans.iter().flatten().map(|log_time| log_time.exp()))
            .collect();
        let first = times.iter().copied().fold(f64::INFINITY, f64::min);
        let later = &steps[steps.partition_point(|state| state.time < first * (1.0 - 1e-12))..];
        let (mut shown, mut scale) =
            (later.first().map_or(0.0, |state| state.inlet_net_pressure), 0.0f64);
        for state in later {
            scale = scale.max(state.inlet_net_pressure.abs());
            if (state.inlet_net_pressure - shown).abs() > SHOWN_CHANGE * scale {
                times.push(state.time);
                shown = state.inlet_net_pressure;
            }
        }
        times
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

    /// The times at which `gap` rises through zero.
    fn crossings(
        &self,
        steps: &[State],
        gap: impl Fn(&State) -> f64 + Copy,
    ) -> impl DoubleEndedIterator<Item = f64> {
        steps.windows(2).filter(move |pair| gap(&pair[0]) < 0.0 && gap(&pair[1]) >= 0.0).map(
            move |pair| {
                let [before, after] =
                    [&pair[0], &pair[1]].map(|state| (state.time.ln(), gap(state)));
                search::root(before, after, 1e-10, |log_time| gap(&self.state(log_time.exp())))
                    .exp()
            },
        )
    }

    /// When the half-length reaches `length`.
    fn arrival(&self, steps: &[State], length: f64) -> Option<f64> {
        match self.curve {
            // Self-similar growth, which may have passed the length before the first output.
            None => Some(steps[0].time * (length / steps[0].length).powf(1.5))
                .filter(|&time| time <= self.schedule.end()),
            Some(_) => self.crossings(steps, |state| (state.length / length).ln()).next(),
        }
    }

    /// The states at two times, and at the steps between them.
    fn between(&self, steps: &[State], (from, to): (f64, f64)) -> Vec<State> {
        let inner = steps.iter().filter(|state| from < state.time && state.time < to).copied();
        [self.state(from)].into_iter().chain(inner).chain([self.state(to)]).collect()
    }

    /// The time and the height of the largest `value` from the first of `states` to the last, where it is a number.
    fn peak(&self, states: &[State], value: impl Fn(&State) -> f64) -> (f64, f64) {
        let points: Vec<(f64, f64)> = states
            .iter()
            .map(|state| (state.time, value(state)))
            .filter(|point| !point.1.is_nan())
            .collect();
        let Some(best) =
            (0..points.len()).reduce(|best, k| if points[k].1 > points[best].1 { k } else { best })
        else {
            return (states[0].time, f64::NAN);
        };
        let at = |log_time: f64| value(&self.state(log_time.exp()));
        let [before, own, after] = [best.max(1) - 1, best, (best + 1).min(points.len() - 1)]
            .map(|index| points[index].0.ln());
        // At an end, the peak is the end itself unless the value rises on the way in.
        let is_at_end = || {
            (own == before || own == after)
                && at(own + 0.01 * (before + after - 2.0 * own)) <= points[best].1
        };
        if self.settings.engine == Engine::FixedGrid || is_at_end() {
            return points[best];
        }
        let (log_time, height) = search::peak(before, after, at);
        if height > points[best].1 { (log_time.exp(), height) } else { points[best] }
    }

    /// No row of the `history` is below it.
    fn shortfall(&self, steps: &[State], history: &[State], shown: f64) -> Option<Shortfall> {
        let lack = |state: &State| state.departure.map_or(f64::NAN, |departure| -departure.length);
        let from = history.first().map_or(shown, |row| row.time.min(shown));
        let rows = history.iter().map(|row| (row.time, lack(row)));
        let (time, lack) = rows
            .chain([self.peak(&self.between(steps, (from, steps[steps.len() - 1].time)), lack)])
            .filter(|point| !point.1.is_nan())
            .reduce(|most, point| if point.1 > most.1 { point } else { most })?;
        Some(Shortfall { time, length_over_lhfm: 1.0 - lack })
    }

    /// The first percent of time after nucleation is left out: `G_c,app` falls there as a square
    /// root, and a polynomial through that overshoots. So is a tip that slows after a fall in the rate, or stops.
    fn peak_apparent_energy(&self, steps: &[State], t_nucleation: Option<f64>) -> f64 {
        let (first, end) = (
            steps[0].time,
            steps[steps.len() - 1].time.min(self.curve.as_ref().map_or(f64::INFINITY, |curve| {
                curve
                    .model()
                    .pump
                    .first_fall()
                    .min(curve.held_spans.first().map_or(f64::INFINITY, |span| span[0].exp()))
            })),
        );
        let cusp = t_nucleation.unwrap_or(end).min(end);
        let windows =
            [(first, cusp), (1.01 * cusp, end)].into_iter().filter(|(from, to)| from <= to);
        windows
            .map(|window| {
                self.peak(&self.between(steps, window), |state| state.raw_energy_ratio().abs()).1
            })
            .fold(0.0, f64::max)
    }

    fn departure(&self, steps: &[State], window: (f64, f64)) -> Option<Departure> {
        let states = self.between(steps, window);
        let extreme = |pick: fn(Departure) -> f64| {
            let values = states.iter().filter_map(|state| state.departure.map(pick));
            let sign = values.max_by(|a, b| a.abs().total_cmp(&b.abs()))?.signum();
            let value = |state: &State| sign * state.departure.map_or(f64::NAN, pick);
            Some(sign * self.peak(&states, value).1).filter(|extreme| !extreme.is_nan())
        };
        Some(Departure {
            length: extreme(|departure| departure.length)?,
            inlet_width: extreme(|departure| departure.inlet_width)?,
            inlet_net_pressure: extreme(|departure| departure.inlet_net_pressure)?,
        })
    }
}

/// Times that draw the peak and the fall after it: tenths of the rise, and then those of the
/// solver's steps at which the pressure or the length has moved on by a few percent.
fn around_breakdown(steps: &[State], peak: &State) -> Vec<f64> {
    let mut times: Vec<f64> =
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map(|tenth| peak.time * (f64::from(tenth) / 10.0)).into();
    let mut shown = peak;
    for state in steps.iter().filter(|state| peak.time < state.time && state.time < 4.0 * peak.time)
    {
        let fall = (shown.inlet_net_pressure - state.inlet_net_pressure).abs()
            / peak
                .inlet_net_pressure
                .abs()
                .max((peak.inlet_net_pressure - steps[0].inlet_net_pressure).abs());
        if fall
            .max(0.3 * (state.length / shown.length).ln())
            .max(0.3 * (state.time / shown.time).ln())
            > SHOWN_CHANGE
        {
            times.push(state.time);
            shown = state;
        }
    }
    times
}

fn is_finite(state: &State) -> bool {
    let others = [
        state.lag,
        state.energy_residual(),
        state.tip_residual,
        state.cohesive_length.unwrap_or(0.0),
    ];
    state.main_values().iter().chain(&others).all(|value| value.is_finite())
}
