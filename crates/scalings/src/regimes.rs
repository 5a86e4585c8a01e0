//! The four scalings. Everything here is in cohesive units, where `E′ = μ′ = σ_c = w_c = 1`.

use crate::Geometry;
use std::f64::consts::FRAC_2_SQRT_PI;

/// `K′ = √(32 G_c/π) = √(16/π)` in cohesive units.
pub const REDUCED_TOUGHNESS: f64 = 2.0 * FRAC_2_SQRT_PI;

/// The groups that relate the scalings to one another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Groups {
    /// The toughness number at `t = t_cm`.
    pub km: f64,
    /// `σ_o / σ_c`.
    pub stress_ratio: f64,
    /// The shape of the fracture, whose dimension is `d`.
    pub geometry: Geometry,
    /// The power-law index `n`.
    pub flow_index: f64,
}

/// A vertex of the propagation diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scaling {
    /// C: `G_e = G_t = G_w = 1` and `G_v = G_m`.
    Cohesive,
    /// O: `G_e = G_v = G_m = G_o = 1`. Its scales are not finite without confinement.
    Lag,
    /// M: `G_e = G_v = G_m = 1`, no lag.
    Viscosity,
    /// K: `G_e = G_v = G_k = 1`, no lag.
    Toughness,
}

/// What a scaled value measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// Fracture half-length or radius.
    Length,
    /// Length of the fluid-filled part.
    FluidLength,
    /// Opening.
    Width,
    /// Net pressure.
    Pressure,
}

/// The scales of one scaling at one time, in cohesive units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scales {
    /// `L`.
    pub length: f64,
    /// `L_f`.
    pub fluid_length: f64,
    /// `W`.
    pub width: f64,
    /// `P`.
    pub pressure: f64,
}

/// The numbers left in the equations once they are scaled by `L`, `L_f`, `W` and `P`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Numbers {
    /// `G_e = W E′ / (P L)`.
    pub elasticity: f64,
    /// `G_v = Q_o t / (W L_f^d)`.
    pub volume: f64,
    /// `G_m = M′ (Q_o / L_f^(d−1))ⁿ L_f / (P W²ⁿ⁺¹)`.
    pub viscosity: f64,
    /// `G_k = K′ √(G_e / (E′ P W))`.
    pub toughness: f64,
    /// `G_o = σ_o / P`.
    pub confinement: f64,
    /// `G_t = σ_c / P`.
    pub strength: f64,
    /// `G_w = w_c / W`.
    pub opening: f64,
}

impl Groups {
    /// A Newtonian fluid in plane strain. Takes `Km` and `σ_o/σ_c`.
    pub fn new(km: f64, stress_ratio: f64) -> Self {
        Self { km, stress_ratio, geometry: Geometry::PlaneStrain, flow_index: 1.0 }
    }

    /// The whole injection rate, `Q_o = (K′/Km)^(2d + 2)`.
    pub fn rate(&self) -> f64 {
        (REDUCED_TOUGHNESS / self.km).powi(2 * self.geometry.dimension() + 2)
    }

    /// `t / t_om = (t / t_cm) (σ_o/σ_c)^(1 + 2/n)`.
    pub fn time_over_tom(&self, time: f64) -> f64 {
        time * self.stress_ratio.powf(1.0 + 2.0 / self.flow_index)
    }

    /// `d ln L / d ln t` in the viscosity scaling.
    pub fn length_exponent(&self) -> f64 {
        (1.0 + self.pressure_decay()) / f64::from(self.geometry.dimension() + 1)
    }

    /// `d ln W / d ln t` in the viscosity scaling.
    pub fn width_exponent(&self) -> f64 {
        self.length_exponent() - self.pressure_decay()
    }

    /// `K′ / (P_m √L_m)` at `time = t/t_cm`.
    pub fn toughness_number(&self, time: f64) -> f64 {
        self.km * time.powf(self.toughness_exponent())
    }

    /// `t_mk / t_cm`, when the toughness number is 1. `None` if that number is constant.
    pub fn t_mk(&self) -> Option<f64> {
        let exponent = self.toughness_exponent();
        (exponent != 0.0).then(|| self.km.powf(-1.0 / exponent)).filter(|time| time.is_normal())
    }

    /// When `C′ √t` reaches the opening `W` of `scaling`, M or K, so that leak-off takes over
    /// from storage; in `t_cm`. `leak_off_ratio` is `C′ √t_cm / w_c`.
    pub fn leak_off_time(&self, scaling: Scaling, leak_off_ratio: f64) -> Option<f64> {
        let width = |time: f64| self.scales(scaling, time).width;
        let exponent = (width(2.0) / width(1.0)).log2();
        Some((width(1.0) / leak_off_ratio).powf(1.0 / (0.5 - exponent)))
            .filter(|time| time.is_normal())
    }

    /// `−d ln P / d ln t` in the viscosity scaling.
    fn pressure_decay(&self) -> f64 {
        self.flow_index / (self.flow_index + 2.0)
    }

    fn toughness_exponent(&self) -> f64 {
        let (n, d) = (self.flow_index, f64::from(self.geometry.dimension()));
        (n * d - 1.0) / ((n + 2.0) * (d + 1.0))
    }

    /// The scales of `scaling` at `time = t/t_cm`.
    pub fn scales(&self, scaling: Scaling, time: f64) -> Scales {
        let (volume, n, d) = (self.rate() * time, self.flow_index, self.geometry.dimension());
        // With G_e = 1, the pressure and the filled fraction L_f/L fix the rest through G_v = 1.
        let from_pressure = |pressure: f64, filled: f64| {
            let length = (volume / (pressure * filled.powi(d))).powf(1.0 / f64::from(d + 1));
            Scales { length, fluid_length: filled * length, width: pressure * length, pressure }
        };
        let filled = |time: f64| time.powf(n / (n + 1.0));
        match scaling {
            Scaling::Cohesive => {
                Scales { length: 1.0, fluid_length: filled(time), width: 1.0, pressure: 1.0 }
            }
            Scaling::Lag => from_pressure(self.stress_ratio, filled(self.time_over_tom(time))),
            Scaling::Viscosity => from_pressure(time.powf(-self.pressure_decay()), 1.0),
            Scaling::Toughness => {
                let power = REDUCED_TOUGHNESS.powi(2 * d + 2) / volume;
                from_pressure(power.powf(1.0 / f64::from(2 * d + 1)), 1.0)
            }
        }
    }

    /// The dimensionless numbers of `scaling` at `time = t/t_cm`.
    pub fn numbers(&self, scaling: Scaling, time: f64) -> Numbers {
        let Scales { length, fluid_length, width, pressure } = self.scales(scaling, time);
        let elasticity = width / (pressure * length);
        let (n, d) = (self.flow_index, self.geometry.dimension());
        let flux = self.rate() / fluid_length.powi(d - 1);
        Numbers {
            elasticity,
            volume: self.rate() * time / (width * fluid_length.powi(d)),
            viscosity: flux.powf(n) * fluid_length / (pressure * width.powf(2.0 * n + 1.0)),
            toughness: REDUCED_TOUGHNESS * (elasticity / (pressure * width)).sqrt(),
            confinement: self.stress_ratio / pressure,
            strength: pressure.recip(),
            opening: width.recip(),
        }
    }

    /// Expresses in the scaling `to` a value given in the scaling `from`, at `time = t/t_cm`.
    pub fn convert(
        &self,
        value: f64,
        measure: Measure,
        from: Scaling,
        to: Scaling,
        time: f64,
    ) -> f64 {
        let unit = |scaling: Scaling| {
            let scales = self.scales(scaling, time);
            match measure {
                Measure::Length => scales.length,
                Measure::FluidLength => scales.fluid_length,
                Measure::Width => scales.width,
                Measure::Pressure => scales.pressure,
            }
        };
        value * unit(from) / unit(to)
    }
}
