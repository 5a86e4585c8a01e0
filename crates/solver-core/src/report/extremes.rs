//! Crossings and peaks. Each is bracketed by the solver's own steps, so it does not depend on the output times.

use super::Report;
use crate::numerics::search;
use crate::{Departure, Engine, Shortfall, State};

impl Report<'_> {
    /// The times at which `gap` rises through zero.
    pub(super) fn crossings(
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

    /// How far the run's error in `gap`, a share of the length, moves the `time` at which that is zero,
    /// as a share of that time.
    pub(super) fn error_of_crossing(&self, time: f64, gap: impl Fn(&State) -> f64) -> Option<f64> {
        /// In `ln t`.
        const NUDGE: f64 = 1e-4;
        let earlier = self.state(time * (-NUDGE).exp());
        let slope = (gap(&self.state(time)) - gap(&earlier)) / NUDGE;
        Some(self.estimate_at(time)? / slope.abs())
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
    pub(super) fn shortfall(
        &self,
        steps: &[State],
        history: &[State],
        shown: f64,
    ) -> Option<Shortfall> {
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
    pub(super) fn peak_apparent_energy(&self, steps: &[State], t_nucleation: Option<f64>) -> f64 {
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

    pub(super) fn departure(&self, steps: &[State], window: (f64, f64)) -> Option<Departure> {
        let states = self.between(steps, window);
        let extreme = |pick: fn(Departure) -> f64| {
            let values = states.iter().filter_map(|state| state.departure.map(pick));
            let numbers = values.filter(|value| !value.is_nan());
            let sign = numbers.max_by(|a, b| a.abs().total_cmp(&b.abs()))?.signum();
            let value = |state: &State| sign * state.departure.map_or(f64::NAN, pick);
            Some(sign * self.peak(&states, value).1).filter(|extreme| !extreme.is_nan())
        };
        Some(Departure {
            length: extreme(|departure| departure.length)?,
            inlet_width: extreme(|departure| departure.inlet_width)?,
            inlet_net_pressure: extreme(|departure| departure.inlet_net_pressure)
                .unwrap_or(f64::NAN),
        })
    }
}
