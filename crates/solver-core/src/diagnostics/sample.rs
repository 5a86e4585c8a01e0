//! The scalars measured at one step, in forms that interpolate and extrapolate well.

use crate::numerics::simd::{LANES, add_scaled, vectorised};
use crate::solution::MainValues;
use std::ops::{Index, IndexMut};

/// A pressure is about this many times less than `w(0)/ℓ`, or larger.
const PRESSURE_UNIT: f64 = 4.0;

/// Those before `InletPressure` are logarithms. That and `ElasticEnergy` can be negative, so they are
/// kept [relative](Sample::set_relative) to the pressure's scale.
#[derive(Clone, Copy)]
pub enum Field {
    /// Of `ℓ − a₀`.
    Growth,
    InletWidth,
    /// Of `w(0)/ℓ`.
    PressureScale,
    /// Of the opening that ends stage I.
    MouthWidth,
    /// Of `ℓ_f − a₀`.
    WettedLength,
    /// Of `λ + padding`; see [`Snapshot::lag_padding`](super::Snapshot::lag_padding).
    Lag,
    /// Of the lag's volume, plus the square of the padding.
    LagVolume,
    /// Of the fluid's volume.
    Volume,
    /// Of `ℓ² − x_c²`, where the cohesive zone ends at `x_c`. Unlike `ℓ_coh`, it is smooth
    /// just after nucleation.
    CohesiveSquare,
    /// Of the energy whose rate is `D_k`.
    FractureEnergy,
    ViscousDissipation,
    /// Of the rate of leak-off, if no walls touched.
    LossRate,
    InletPressure,
    /// `∫ (p_f − σ_o) w dA`, over the fluid's volume. The rate of half that integral is `W_e`.
    ElasticEnergy,
    /// The energy whose rate is `W_c`.
    ContactEnergy,
    /// The share of that leak-off which contact stops.
    SparedLoss,
    /// The mean net pressure of the fluid that leaks off, over the pressure's scale.
    LossPressure,
    /// The entry loss of a well that holds fluid back. That of any other steps with the pump's rate, and is left out.
    EntryLoss,
    /// How far the lag is below its floor.
    FloorDepth,
    /// The weight-function `K′`, less that of the tip condition.
    ToughnessExcess,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sample([f64; (Field::ToughnessExcess as usize + 1).next_multiple_of(LANES)]);

impl Sample {
    /// `self += weight · other`.
    #[inline(always)]
    pub fn add(&mut self, weight: f64, other: &Self) {
        add_scaled(&mut self.0, weight, &other.0);
    }

    /// Replaces the fields that are kept as logarithms by those. A zero gets a very low one.
    pub fn take_logarithms(&mut self) {
        vectorised!(|math| {
            for value in &mut self.0[..Field::InletPressure as usize] {
                *value = math.ln(*value + f64::MIN_POSITIVE);
            }
        });
    }

    /// Richardson's extrapolation of a second-order error, from a mesh `ratio` times coarser.
    pub fn extrapolated(mut self, coarse: &Self, ratio: f64) -> Self {
        let weight = (ratio * ratio - 1.0).recip();
        for (fine, coarse) in self.0.iter_mut().zip(coarse.0) {
            *fine += weight * (*fine - coarse);
        }
        self
    }

    /// `ℓ_f − a₀` and `λ`, made to sum to `ℓ − a₀`: each of the three is interpolated on its own.
    pub fn fronts(&self, lag_padding: f64) -> (f64, f64) {
        let lag = self[Field::Lag].exp() - lag_padding;
        let lag = if lag > 1e-9 * lag_padding + 2.0 * f64::MIN_POSITIVE { lag } else { 0.0 };
        let (growth, wetted) = (self[Field::Growth].exp(), self[Field::WettedLength].exp());
        let sum = wetted + lag;
        (growth * (wetted / sum), growth * (lag / sum))
    }

    /// `ℓ_coh`, after nucleation.
    pub fn cohesive_length(&self, notch: f64) -> f64 {
        let (growth, square) = (self[Field::Growth].exp(), self[Field::CohesiveSquare].exp());
        let length = notch + growth;
        (square / (length + (length * length - square).max(0.0).sqrt())).min(growth)
    }

    /// Keeps a pressure as the `asinh` of its ratio to the scale, which must be set. That is a
    /// logarithm where it is large, so power laws stay straight, and it passes through zero.
    pub fn set_relative(&mut self, field: Field, pressure: f64) {
        self[field] = (PRESSURE_UNIT * pressure * (-self[Field::PressureScale]).exp()).asinh();
    }

    /// [That pressure](Self::unscaled), and its derivative if the sample's is `slope`.
    pub fn relative(&self, field: Field, slope: &Self) -> (f64, f64) {
        let (unit, ratio) = (self[Field::PressureScale].exp() / PRESSURE_UNIT, self[field].sinh());
        let rise =
            (1.0 + ratio * ratio).sqrt() * slope[field] + ratio * slope[Field::PressureScale];
        (unit * ratio, unit * rise)
    }

    /// A pressure that was set so.
    pub fn unscaled(&self, field: Field) -> f64 {
        self[Field::PressureScale].exp() / PRESSURE_UNIT * self[field].sinh()
    }

    pub fn pressure(&self) -> f64 {
        self.unscaled(Field::InletPressure)
    }

    /// The pressure that peaks at breakdown.
    pub fn well_pressure(&self) -> f64 {
        self.pressure() + self[Field::EntryLoss]
    }

    /// Its derivative, if the sample's is `slope`.
    pub fn well_pressure_rate(&self, slope: &Self) -> f64 {
        self.relative(Field::InletPressure, slope).1 + slope[Field::EntryLoss]
    }

    pub fn main_values(&self, notch: f64) -> MainValues {
        [notch + self[Field::Growth].exp(), self[Field::InletWidth].exp(), self.pressure()]
    }

    /// Their derivatives, if the sample's is `slope`.
    pub fn main_rates(&self, slope: &Self) -> MainValues {
        let rate = |field: Field| self[field].exp() * slope[field];
        [rate(Field::Growth), rate(Field::InletWidth), self.relative(Field::InletPressure, slope).1]
    }
}

impl Index<Field> for Sample {
    type Output = f64;

    fn index(&self, field: Field) -> &f64 {
        &self.0[field as usize]
    }
}

impl IndexMut<Field> for Sample {
    fn index_mut(&mut self, field: Field) -> &mut f64 {
        &mut self.0[field as usize]
    }
}
