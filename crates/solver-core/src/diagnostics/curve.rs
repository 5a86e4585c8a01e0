//! The solution as a continuous function of time: one trajectory, or two extrapolated.

use super::level::{Event, Level};
use super::{Field, Sample, Trajectory, profile};
use crate::model::Model;
use crate::numerics::simd::max_norm;
use crate::{Profile, Stage, State};
use scalings::REDUCED_TOUGHNESS;

pub struct Curve {
    fine: Level,
    /// A coarser mesh, and how many times coarser it is.
    coarse: Option<(Level, f64)>,
    /// `ln t` of each event that happens.
    pub nucleation: Option<f64>,
    pub breakdown: Option<f64>,
    pub arrest: Option<f64>,
}

impl Curve {
    pub fn single(trajectory: Trajectory) -> Self {
        let (nucleation, breakdown, arrest) =
            (trajectory.nucleation, trajectory.breakdown(), trajectory.arrest);
        Self { fine: Level::unshifted(trajectory), coarse: None, nucleation, breakdown, arrest }
    }

    /// Extrapolates from a `coarse` mesh with cells `ratio` times those of `fine`.
    pub fn extrapolating(coarse: Trajectory, fine: Trajectory, ratio: f64) -> Self {
        /// How far in `ln t` a mesh may be read past its own arrest.
        const PAST_ARREST: f64 = 0.01;
        let event = |time: &dyn Fn(&Trajectory) -> Option<f64>| -> Option<Event> {
            let (fine, coarse) = (time(&fine)?, time(&coarse)?);
            Some([fine, coarse, fine + (fine - coarse) / (ratio * ratio - 1.0)])
        };
        let (nucleation, breakdown) =
            (event(&|mesh| mesh.nucleation), event(&Trajectory::breakdown));

        let jump = fine.jump().and_then(|growth| event(&|mesh| mesh.arrival(growth)));
        let events = [event(&|mesh| mesh.shut_in), jump, nucleation, breakdown];
        let earliest = fine.arrest.into_iter().chain(coarse.arrest).reduce(f64::min);
        let arrest = earliest.map(|earliest| {
            let after_shut_in = fine.shut_in.map_or(0.0, |time| 0.5 * (earliest - time));
            let reach = PAST_ARREST.min(after_shut_in);
            event(&|mesh| mesh.arrest)
                .map_or(earliest, |event| event[2].clamp(earliest - reach, earliest + reach))
        });
        let [fine, coarse] = Level::aligned([fine, coarse], events.into_iter().flatten());
        // An event that could not be aligned may lie beside a jump, and must not be read inside it.
        let nucleation = nucleation.map(|event| fine.common_time(event[0]));
        let breakdown =
            breakdown.map(|event| fine.common_time(event[0]).min(coarse.common_time(event[1])));
        Self { fine, coarse: Some((coarse, ratio)), nucleation, breakdown, arrest }
    }

    pub fn into_fine(self) -> Trajectory {
        self.fine.trajectory
    }

    pub fn model(&self) -> &Model {
        &self.fine.trajectory.model
    }

    pub fn max_volume_error(&self) -> f64 {
        self.levels().map(|level| level.trajectory.max_volume_error).fold(0.0, f64::max)
    }

    /// The first and last `ln t` that every mesh covers.
    pub fn span(&self) -> (f64, f64) {
        let (first, last) = self.levels().fold((f64::MIN, f64::MAX), |(first, last), level| {
            let times = &level.trajectory.log_times;
            (
                first.max(level.common_time(times[0])),
                last.min(level.common_time(times[times.len() - 1])),
            )
        });
        (first, self.arrest.unwrap_or(last))
    }

    /// `ln t` of the finest mesh's steps.
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        self.fine.trajectory.log_times.iter().map(|&own| self.fine.common_time(own))
    }

    /// The most that extrapolation changes length, inlet opening or inlet pressure between two
    /// times. Where a value changes faster than `t` does, it is the change in time that counts.
    pub fn largest_correction(&self, from: f64, to: f64) -> f64 {
        let (from, to, notch) = (from.ln(), to.ln().min(self.span().1), self.model().notch);
        let correction = |log_time: f64| {
            let (shifted, slope) = self.fine.at(log_time);
            let shift = (self.fine.own_time(log_time) - log_time).abs();
            let log_growth = shifted[Field::Growth];
            let length_share = 1.0 / (1.0 + notch * (-log_growth).exp());
            let slopes = [
                length_share * slope[Field::Growth],
                slope[Field::InletWidth],
                slope[Field::InletPressure],
            ];
            let [value, shifted, plain] =
                [self.at(log_time).0, shifted, self.fine.trajectory.at(log_time).0]
                    .map(|sample| sample.main_logs(notch));
            let errors = [0, 1, 2].map(|k| {
                (value[k] - plain[k])
                    .abs()
                    .min(shift + (value[k] - shifted[k]).abs() / slopes[k].abs().max(1.0))
            });
            if max_norm(&value).is_finite() {
                self.doubt(log_time, log_growth) * max_norm(&errors)
            } else {
                f64::NAN
            }
        };
        let steps: Vec<f64> =
            self.steps().filter(|step| (from..to).contains(step)).chain([to]).collect();
        // After shut-in the steps are uneven, and the values between them need watching too.
        let between = steps
            .windows(2)
            .filter(|pair| pair[0].exp() > self.model().pump.shut_in)
            .map(|pair| 0.5 * (pair[0] + pair[1]));
        max_norm(&steps.iter().copied().chain(between).map(correction).collect::<Vec<_>>())
    }

    /// Extrapolation removes less of the error while a notch barely opens, and after shut-in, when
    /// the fracture has layers that the mesh does not follow.
    fn doubt(&self, log_time: f64, log_growth: f64) -> f64 {
        /// `log₁₀(a₀/(ℓ − a₀))` at a notch's usual start. An early profile moves that, and the
        /// notch's cells then span more decades.
        const USUAL_DECADES: f64 = 3.7;
        let is_early =
            self.model().has_notch() && self.breakdown.is_none_or(|peak| log_time < peak - 1.0);
        if log_time.exp() > self.model().pump.shut_in {
            3.0
        } else if is_early {
            2.3 * ((self.model().notch / log_growth.exp()).log10() / USUAL_DECADES).max(1.0)
        } else {
            1.0
        }
    }

    /// Length, inlet opening and inlet net pressure.
    pub fn main_values(&self, log_time: f64) -> [f64; 3] {
        self.at(log_time).0.main_logs(self.model().notch).map(f64::exp)
    }

    /// The state at `time`. A cohesive one is in stage I or II: stage III, and the comparison with
    /// LHFM, are the report's to find.
    pub fn state(&self, time: f64) -> State {
        let (model, log_time) = (self.model(), time.ln());
        let (sample, slope) = self.at(log_time);
        let value = |field: Field| sample[field].exp();
        let rate = |field: Field| value(field) * slope[field] / time;
        let (growth, tip_velocity, pressure) =
            (value(Field::Growth), rate(Field::Growth), value(Field::InletPressure));
        let (wetted, solved_lag) = sample.fronts(self.fine.trajectory.lag_padding);
        let lag = model.cavity.map_or(0.0, |cavity| {
            cavity.true_lag(model, wetted, solved_lag, sample[Field::CavityDepth], tip_velocity)
        });
        let nucleated = self.nucleation.is_some_and(|event| log_time > event + 1e-12);
        let (pump, loss_rate) =
            (model.pump, if model.leak_off > 0.0 { value(Field::LossRate) } else { 0.0 });
        let (stores, keeps_all) = (pump.compliance > 0.0, pump.compliance + model.leak_off == 0.0);
        State {
            time,
            stage: model
                .softening
                .map(|_| if nucleated { Stage::Intermediate } else { Stage::Nucleation }),
            length: model.notch + growth,
            fluid_length: model.notch + wetted + (solved_lag - lag),
            lag,
            cohesive_length: model
                .softening
                .map(|_| if nucleated { sample.cohesive_length(model.notch) } else { growth }),
            inlet_width: value(Field::InletWidth),
            inlet_net_pressure: pressure,
            tip_velocity,
            net_power: pump.rate_at(time) * pressure,
            elastic_power: rate(Field::ElasticEnergy),
            lag_power: if lag > 0.0 {
                model.confinement * rate(Field::LagVolume) + 0.0
            } else {
                0.0
            },
            fracture_dissipation: rate(Field::FractureEnergy),
            viscous_dissipation: value(Field::ViscousDissipation),
            tip_residual: sample[Field::ToughnessExcess] / REDUCED_TOUGHNESS,
            tip_line: model.shape.rim().at(model.notch + growth),
            efficiency: if keeps_all { 1.0 } else { value(Field::Volume) / pump.pumped(time) },
            inlet_rate: if stores { rate(Field::Volume) + loss_rate } else { pump.rate_at(time) }
                / pump.rate,
            storage_power: pump.compliance * pressure * rate(Field::InletPressure) + 0.0,
            leak_off_power: loss_rate * pressure * sample[Field::LossPressure] + 0.0,
            departure: None,
        }
    }

    pub fn profile(&self, time: f64, tolerance: f64) -> Profile {
        let own = |level: &Level| level.trajectory.profile(level.own_time(time.ln()));
        let mut points = own(&self.fine);
        if let Some((coarse, ratio)) = &self.coarse {
            points = profile::extrapolated(points, &own(coarse), *ratio);
        }
        // A lag that is held above its true length moves the tip by the excess. The points that
        // this puts off by more than the tolerance are left out, within the last 1% of the growth.
        let (state, sample) = (self.state(time), self.at(time.ln()).0);
        let reach = (sample.fronts(self.fine.trajectory.lag_padding).1 - state.lag) / tolerance;
        if reach > state.lag {
            let reach = reach.min(0.01 * sample[Field::Growth].exp());
            points.retain(|point| point.wet && point.tip_distance > reach);
        }
        for point in &mut points {
            let law = self.model().softening.filter(|_| point.cohesive);
            point.traction = law.map_or(0.0, |law| law.traction(point.width));
            point.cohesive = law.is_some_and(|law| point.width < law.final_opening());
        }
        Profile { time, points }
    }

    fn at(&self, log_time: f64) -> (Sample, Sample) {
        let (value, slope) = self.fine.at(log_time);
        let Some((coarse, ratio)) = &self.coarse else { return (value, slope) };
        let (coarse_value, coarse_slope) = coarse.at(log_time);
        (value.extrapolated(&coarse_value, *ratio), slope.extrapolated(&coarse_slope, *ratio))
    }

    fn levels(&self) -> impl Iterator<Item = &Level> {
        [&self.fine].into_iter().chain(self.coarse.as_ref().map(|(level, _)| level))
    }
}
