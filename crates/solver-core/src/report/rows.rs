//! The times of the history's rows.

use super::Report;
use crate::{State, Stop};

/// Around an event, the history has a row for each change in the pressure of this share.
const SHOWN_CHANGE: f64 = 0.03;
/// The endings that get a row of their own.
const EVENTS: [Stop; 6] =
    [Stop::Arrest, Stop::Closure, Stop::AlreadyClosed, Stop::Sample, Stop::Height, Stop::Runaway];

impl Report<'_> {
    /// Those of the schedule that the run covers, and any that it adds around events from `shown` on.
    pub(super) fn row_times(
        &self,
        steps: &[State],
        breakdown: Option<&State>,
        well_peak: Option<&State>,
        shown: f64,
    ) -> Vec<f64> {
        let (first, end) = self.covered();
        let mut times: Vec<f64> = self
            .schedule
            .times
            .iter()
            .filter(|time| (first..=end).contains(*time))
            .copied()
            .collect();
        if self.schedule.event_rows {
            let from = self.schedule.event_rows_from.unwrap_or(shown).max(first);
            let around = breakdown
                .into_iter()
                .chain(well_peak)
                .flat_map(|peak| around_breakdown(steps, peak));
            let events = self.event_times(steps).into_iter().filter(|&time| time < end);
            times.extend(around.chain(events).filter(|&time| from <= time));
            times.extend(EVENTS.contains(&self.stop).then_some(end));
            times.sort_by(f64::total_cmp);
            times.dedup_by(|later, earlier| *later < *earlier * (1.0 + 1e-11));
        }
        times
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
        let Some(mut shown) = later.first() else { return times };
        let mut scale: f64 = 0.0;
        for state in later {
            scale = scale.max(state.inlet_net_pressure.abs()).max(state.entry_loss.abs());
            if pressure_change(shown, state) > SHOWN_CHANGE * scale {
                times.push(state.time);
                shown = state;
            }
        }
        times
    }
}

/// Times that draw the peak and the fall after it: tenths of the rise, and then those of the
/// solver's steps at which the pressure or the length has moved on by a few percent.
fn around_breakdown(steps: &[State], peak: &State) -> Vec<f64> {
    let mut times: Vec<f64> =
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map(|tenth| peak.time * (f64::from(tenth) / 10.0)).into();
    let mut shown = peak;
    let after = steps.iter().filter(|state| peak.time < state.time && state.time < 4.0 * peak.time);
    for state in after {
        let rise = peak.inlet_net_pressure - steps[0].inlet_net_pressure;
        let fall = pressure_change(shown, state) / peak.well_net_pressure().abs().max(rise.abs());
        let growth = (state.length / shown.length).max(state.time / shown.time).ln();
        if fall.max(0.3 * growth) > SHOWN_CHANGE {
            times.push(state.time);
            shown = state;
        }
    }
    times
}

/// The larger of those at the inlet and in the well.
fn pressure_change(from: &State, to: &State) -> f64 {
    let at_inlet = to.inlet_net_pressure - from.inlet_net_pressure;
    let in_well = to.well_net_pressure() - from.well_net_pressure();
    at_inlet.abs().max(in_well.abs())
}
