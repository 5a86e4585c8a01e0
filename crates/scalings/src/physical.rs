//! From a rock, a fluid and a pump, in SI units, to the groups and scales of the model.

use crate::{Geometry, REDUCED_TOUGHNESS};
use std::f64::consts::PI;

/// A constant-rate injection. All values are in SI units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Injection {
    /// `E′ = E / (1 − ν²)`, in Pa.
    pub plane_strain_modulus: f64,
    /// `K_Ic`, in Pa√m; not `K′ = √(32/π) K_Ic`.
    pub toughness: f64,
    /// Dynamic viscosity `μ`, in Pa·s; not `μ′ = 12 μ`. For a power-law fluid, the consistency
    /// `k` in Pa·sⁿ.
    pub viscosity: f64,
    /// `Q_o`, the whole rate: in m²/s for both wings of a plane fracture, in m³/s for a radial one.
    pub rate: f64,
    /// `σ_o`, in Pa.
    pub confining_stress: f64,
    /// The shape of the fracture.
    pub geometry: Geometry,
    /// The power-law index `n`; 1 is Newtonian.
    pub flow_index: f64,
}

/// The units of the cohesive scaling, in SI.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CohesiveScales {
    /// `t_cm = (E′ⁿ⁺¹ M′ / σ_cⁿ⁺²)^(1/n)`, in s; Newtonian, `E′² μ′ / σ_c³`.
    pub time: f64,
    /// `L_coh = E′ w_c / σ_c`, in m.
    pub length: f64,
    /// `w_c = 2 G_c / σ_c`, in m.
    pub width: f64,
    /// `σ_c`, in Pa.
    pub stress: f64,
}

impl Injection {
    /// A Newtonian fluid in plane strain. Takes the fields in the order they are declared.
    pub fn new(
        plane_strain_modulus: f64,
        toughness: f64,
        viscosity: f64,
        rate: f64,
        confining_stress: f64,
    ) -> Self {
        let (geometry, flow_index) = (Geometry::PlaneStrain, 1.0);
        Self {
            plane_strain_modulus,
            toughness,
            viscosity,
            rate,
            confining_stress,
            geometry,
            flow_index,
        }
    }

    /// `Km = K′ / (E′³ μ′ Q_o)^(1/4)`, the constant toughness number of a Newtonian fluid in plane
    /// strain. For any other injection it is NaN: see [`Self::km_at`].
    pub fn km(&self) -> f64 {
        if (self.geometry, self.flow_index) != (Geometry::PlaneStrain, 1.0) {
            return f64::NAN;
        }
        let modulus = self.plane_strain_modulus;
        let viscous = modulus * modulus * modulus * self.reduced_viscosity() * self.rate;
        (32.0 / PI).sqrt() * self.toughness / viscous.sqrt().sqrt()
    }

    /// The toughness number at the `t_cm` of a rock of this `strength`.
    pub fn km_at(&self, strength: f64) -> f64 {
        let constant = self.km();
        if !constant.is_nan() {
            return constant;
        }
        let units = self.cohesive_scales(strength);
        let rate = self.rate * units.time / units.volume(self.geometry);
        REDUCED_TOUGHNESS / libm::pow(rate, 0.5 / f64::from(self.geometry.dimension() + 1))
    }

    /// `G_c = K_Ic² / E′`, in J/m².
    pub fn fracture_energy(&self) -> f64 {
        self.toughness * self.toughness / self.plane_strain_modulus
    }

    /// `t_om`, the viscous time of `σ_o`, in s, over which the lag closes. `None` without confinement.
    pub fn t_om(&self) -> Option<f64> {
        (self.confining_stress > 0.0).then(|| self.viscous_time(self.confining_stress))
    }

    /// The cohesive units of this rock, given its peak strength `σ_c` in Pa.
    pub fn cohesive_scales(&self, strength: f64) -> CohesiveScales {
        let width = 2.0 * self.fracture_energy() / strength;
        CohesiveScales {
            time: self.viscous_time(strength),
            length: self.plane_strain_modulus * width / strength,
            width,
            stress: strength,
        }
    }

    /// `(E′ⁿ⁺¹ M′ / stressⁿ⁺²)^(1/n)`: when the viscous pressure scale has fallen to `stress`.
    pub fn viscous_time(&self, stress: f64) -> f64 {
        let (modulus, n) = (self.plane_strain_modulus, self.flow_index);
        if n == 1.0 {
            return modulus * modulus * self.reduced_viscosity() / (stress * stress * stress);
        }
        libm::pow(libm::pow(modulus / stress, n + 1.0) * self.reduced_viscosity() / stress, 1.0 / n)
    }

    /// The stress whose [viscous time](Self::viscous_time) is `time`.
    pub fn viscous_stress(&self, time: f64) -> f64 {
        let n = self.flow_index;
        if n == 1.0 {
            return libm::cbrt(self.viscous_time(1.0) / time);
        }
        let modulus = self.plane_strain_modulus;
        modulus * libm::pow(self.viscous_time(modulus) / time, n / (n + 2.0))
    }

    /// `M′ = 2ⁿ⁺¹ (2 + 1/n)ⁿ k`, which is `μ′ = 12 μ` at `n = 1`.
    fn reduced_viscosity(&self) -> f64 {
        2.0 * libm::pow(4.0 + 2.0 / self.flow_index, self.flow_index) * self.viscosity
    }
}

impl CohesiveScales {
    /// `L_coh / t_cm`, in m/s.
    pub fn speed(&self) -> f64 {
        self.length / self.time
    }

    /// `w_c L_coh^d`: in m² for a plane fracture, in m³ for a radial one.
    pub fn volume(&self, geometry: Geometry) -> f64 {
        (0..geometry.dimension()).fold(self.width, |volume, _| volume * self.length)
    }
}

/// `E′ = E / (1 − ν²)`.
pub fn plane_strain_modulus(youngs_modulus: f64, poisson_ratio: f64) -> f64 {
    youngs_modulus / (1.0 - poisson_ratio * poisson_ratio)
}

/// Irwin's relation, `K_Ic = √(G_c E′)`.
pub fn toughness_from_energy(fracture_energy: f64, plane_strain_modulus: f64) -> f64 {
    (fracture_energy * plane_strain_modulus).sqrt()
}
