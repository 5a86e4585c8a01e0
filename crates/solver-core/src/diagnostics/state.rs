//! What a curve says at one time: a state, a profile, and the reading of a gauge.

use super::aligned::AlignedMesh;
use super::profile::{self, TIP_CELLS};
use super::{Curve, Field, Sample};
use crate::lag_floor::LagFloor;
use crate::{Point, Profile, Stage, State};
use scalings::REDUCED_TOUGHNESS;

impl Curve {
    /// The state at `time`. A cohesive one is in stage I or II: stage III, the comparison with
    /// LHFM and the gauge are the report's to add.
    pub fn state(&self, time: f64) -> State {
        let (sample, slope) = self.at(time.ln());
        self.state_of(time, &sample, &slope)
    }

    /// The state that a `sample` at `time` gives, with its `slope` in `ln t`.
    pub(super) fn state_of(&self, time: f64, sample: &Sample, slope: &Sample) -> State {
        let model = self.model();
        let log_time = time.ln();
        let value = |field: Field| sample[field].exp();
        let rate = |field: Field| value(field) * slope[field] / time;
        let tip_held = self.held_spans.iter().any(|span| span[0] < log_time && log_time <= span[1]);
        let (growth, tip_velocity) =
            (value(Field::Growth), if tip_held { 0.0 } else { rate(Field::Growth) });
        let (pressure, pressure_slope) = sample.relative(Field::InletPressure, slope);
        let (mean_pressure, mean_slope) = sample.relative(Field::ElasticEnergy, slope);
        let (wetted, solved_lag) = sample.fronts(self.fine.trajectory.lag_padding);
        let lag = model.lag_floor.map_or(0.0, |floor| {
            let depth = sample[Field::FloorDepth];
            let steady = floor.true_lag(wetted, solved_lag, depth, tip_velocity);
            // Behind a tip that has stopped, the lag no longer follows from the speed.
            if self.has_unloaded(log_time) {
                steady.max(LagFloor::above(solved_lag, depth))
            } else {
                steady
            }
        });
        let nucleated = self.nucleation.is_some_and(|event| log_time > event + 1e-12);
        let (pump, loss_rate) =
            (&model.pump, if model.leak_off > 0.0 { value(Field::LossRate) } else { 0.0 });
        let stores = model.storage() > 0.0;
        let keeps_all = !stores && model.leak_off == 0.0;
        let pump_rate = pump.rate_at(time);
        // The solver's pressures count from `confinement`, and a state's from `σ_o`.
        let (datum, voids) =
            (model.datum(), if lag > 0.0 { rate(Field::LagVolume) + 0.0 } else { 0.0 });
        let pressure = pressure + datum;
        let well = &model.well;
        let entry_loss =
            if well.holds_back() { sample[Field::EntryLoss] } else { well.loss_at(pump_rate) };
        let well_pressure = pressure + entry_loss;
        let storing = model.inlet_storage * pressure * pressure_slope
            + well.compliance * well_pressure * sample.well_pressure_rate(slope);
        State {
            time,
            stage: model
                .softening
                .map(|_| if nucleated { Stage::Intermediate } else { Stage::Nucleation }),
            length: model.inlet.mouth() + growth,
            fluid_length: model.inlet.mouth() + wetted + (solved_lag - lag),
            lag: if self.fine.is_still(log_time) { f64::NAN } else { lag },
            cohesive_length: model.softening.map(|_| {
                if nucleated { sample.cohesive_length(model.inlet.mouth()) } else { growth }
            }),
            inlet_width: value(Field::InletWidth),
            inlet_net_pressure: pressure,
            tip_velocity,
            net_power: pump_rate * well_pressure + 0.0,
            elastic_power: 0.5
                * (mean_pressure * rate(Field::Volume) + value(Field::Volume) * mean_slope / time)
                + datum * (rate(Field::Volume) + voids),
            lag_power: model.groups.stress_ratio * voids + 0.0,
            fracture_dissipation: rate(Field::FractureEnergy),
            viscous_dissipation: value(Field::ViscousDissipation),
            tip_residual: sample[Field::ToughnessExcess] / REDUCED_TOUGHNESS,
            tip_line: model.shape.rim().at(model.inlet.mouth() + growth),
            efficiency: if keeps_all { 1.0 } else { value(Field::Volume) / pump.pumped(time) },
            inlet_rate: if stores {
                rate(Field::Volume) + loss_rate * (1.0 - sample[Field::SparedLoss])
            } else {
                pump_rate
            } / pump.rate,
            storage_power: storing / time + 0.0,
            leak_off_power: loss_rate * value(Field::PressureScale) * sample[Field::LossPressure]
                + datum * loss_rate * (1.0 - sample[Field::SparedLoss])
                + 0.0,
            departure: None,
            pump_rate: pump_rate / pump.rate,
            tip_held,
            contact_power: slope[Field::ContactEnergy] / time + 0.0,
            gauge_width: None,
            gauge_net_pressure: None,
            error_estimate: None,
            energy_error: None,
            has_doubtful_powers: false,
            entry_loss,
            entry_dissipation: well.dissipation(entry_loss),
        }
    }

    /// Opening and net pressure at a `share` of the length.
    pub fn gauge(&self, time: f64, share: f64) -> [f64; 2] {
        let own = |mesh: &AlignedMesh| mesh.trajectory.gauge(mesh.own_time(time.ln()), share);
        let fine = own(&self.fine);
        let Some((coarse, ratio)) = &self.coarse else {
            return [fine[0], fine[1] + self.model().datum()];
        };
        let (coarse, weight) = (own(coarse), 1.0 / (ratio * ratio - 1.0));
        let pressure = fine[1] + weight * (fine[1] - coarse[1]);
        [
            fine[0] * (fine[0] / coarse[0]).powf(weight),
            pressure.max(-self.model().confinement) + self.model().datum(),
        ]
    }

    /// The profile at `time`, and how far extrapolation moved each of its points. Its estimate is of the lag's
    /// floor alone.
    pub fn profile(&self, time: f64, tolerance: f64) -> (Profile, Vec<[f64; 2]>) {
        let own = |mesh: &AlignedMesh| mesh.trajectory.profile(mesh.own_time(time.ln()));
        let (mut points, mut corrections) = (own(&self.fine), Vec::new());
        let (state, sample) = (self.state(time), self.at(time.ln()).0);
        if let Some((coarse, ratio)) = &self.coarse {
            let better = if coarse.is_still(time.ln()) == self.fine.is_still(time.ln()) {
                profile::extrapolated(points.clone(), &own(coarse), *ratio)
            } else {
                profile::extrapolated_by_place(points.clone(), &own(coarse), *ratio)
            };
            corrections = profile::corrections(
                &points,
                &better,
                self.pressure_scale(time.ln(), sample.pressure()),
            );
            points = better;
        }
        // A lag that is held above its true length moves the tip by the excess. The points that
        // this puts off by more than the tolerance are left out, within the last 1% of the growth.
        // A still mesh has no lag, and loses none.
        let excess = sample.fronts(self.fine.trajectory.lag_padding).1 - state.lag;
        let mut of_floor = 0.0;
        if excess > tolerance * state.lag {
            let reach = (excess / tolerance).min(0.01 * sample[Field::Growth].exp());
            points.retain(|point| point.wet && point.tip_distance > reach);
            corrections.truncate(points.len());
            of_floor =
                points.iter().rev().nth(TIP_CELLS).map_or(0.0, |point| excess / point.tip_distance);
        }
        let is_unbroken = |point: &Point| {
            !self.has_unloaded(time.ln())
                || state.cohesive_length.is_some_and(|zone| point.tip_distance <= zone)
        };
        for point in &mut points {
            let law = self.model().softening.filter(|_| point.cohesive);
            point.net_pressure += self.model().datum();
            point.traction += law.map_or(0.0, |law| law.traction(point.width));
            point.cohesive =
                law.is_some_and(|law| point.width < law.final_opening()) && is_unbroken(point);
        }
        (Profile { time, points, error_estimate: Some(of_floor) }, corrections)
    }
}
