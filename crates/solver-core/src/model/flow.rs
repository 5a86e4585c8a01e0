//! The flow law: `−∂p_f/∂x = sign(q) |q|ⁿ f / w²ⁿ⁺¹`, with the friction factor
//! `f = 1 + α_c (w_R/w)^α_e`. That `f` is the same for any `n` is an assumption.

use crate::Case;
use crate::numerics::elementary::Math;
use crate::numerics::simd::vectorised;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FlowLaw {
    /// `n`.
    pub index: f64,
    /// `f = 1 + coefficient · w^−exponent`. Both are zero for a smooth wall: the formula would
    /// give `f = 1 + α_c` at `α_e = 0`.
    pub coefficient: f64,
    pub exponent: f64,
    /// Multiplies the resistance. It is 1 but where the moving mesh eases its start.
    pub thickening: f64,
}

impl FlowLaw {
    pub fn new(case: &Case) -> Self {
        let (coefficient, exponent) = if case.is_smooth() {
            (0.0, 0.0)
        } else {
            (case.alpha_c * case.roughness_ratio.powf(case.alpha_e), case.alpha_e)
        };
        Self { index: case.flow_index, coefficient, exponent, thickening: 1.0 }
    }

    /// The resistance `f/w²ⁿ⁺¹`, and its derivative in `w`.
    #[inline(always)]
    pub fn resistance(self, math: Math, width: f64) -> (f64, f64) {
        let (inverse, power) = (1.0 / width, 2.0 * self.index + 1.0);
        let smooth = if self.index == 1.0 {
            inverse * inverse * inverse
        } else {
            math.exp(-power * math.ln(width))
        };
        let smooth = self.thickening * smooth;
        let extra = if self.exponent == 0.0 {
            0.0
        } else if self.exponent == 2.0 {
            smooth * self.coefficient * inverse * inverse
        } else {
            smooth * self.coefficient * math.exp(-self.exponent * math.ln(width))
        };
        (smooth + extra, -(power * smooth + (power + self.exponent) * extra) * inverse)
    }

    /// `f`.
    pub fn friction_factor(self, width: f64) -> f64 {
        1.0 + self.coefficient * width.powf(-self.exponent)
    }

    /// `−d ln(resistance) / d ln w`. Unlike the derivative itself, it does not underflow at a huge opening.
    pub fn steepness(self, width: f64) -> f64 {
        2.0 * self.index + 1.0 + self.exponent * (1.0 - 1.0 / self.friction_factor(width))
    }

    /// [`Self::resistance`] at each of `widths`. A vectorised branch pays for both its sides, so
    /// the laws that need fewer powers get loops of their own.
    pub fn resistances(self, widths: &[f64], values: &mut [f64], slopes: &mut [f64]) {
        #[inline(always)]
        fn each(math: Math, law: FlowLaw, widths: &[f64], values: &mut [f64], slopes: &mut [f64]) {
            for ((value, slope), &width) in values.iter_mut().zip(slopes).zip(widths) {
                (*value, *slope) = law.resistance(math, width);
            }
        }
        vectorised!(|math| {
            let newtonian = |exponent: f64| Self { index: 1.0, exponent, ..self };
            match (self.index, self.exponent) {
                (1.0, 0.0) => each(math, newtonian(0.0), widths, values, slopes),
                (1.0, 2.0) => each(math, newtonian(2.0), widths, values, slopes),
                (1.0, exponent) => each(math, newtonian(exponent), widths, values, slopes),
                _ => each(math, self, widths, values, slopes),
            }
        });
    }

    /// `|flux|ⁿ⁻¹`, by which shear thins the fluid, and `d ln(drop) / d ln(flux)`. Below a flux of
    /// `least` the fluid is Newtonian, so that Newton's method can pass through zero.
    #[inline(always)]
    pub fn thinning(self, math: Math, flux: f64, least: f64) -> (f64, f64) {
        let square = flux * flux + least * least + f64::MIN_POSITIVE;
        (
            math.exp(0.5 * (self.index - 1.0) * math.ln(square)),
            1.0 + (self.index - 1.0) * flux * flux / square,
        )
    }
}
