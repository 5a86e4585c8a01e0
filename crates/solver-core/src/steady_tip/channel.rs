//! The flow behind a front that moves steadily.

use crate::Case;
use crate::model::flow::FlowLaw;
use crate::numerics::elementary::Math;
use scalings::REDUCED_TOUGHNESS;

/// The fluid keeps up with the front and feeds Carter's leak-off on its way, so a depth `d` behind
/// the front the flux is `q = V w + 2 C′ √(V d)`. Then `dp_f/dx = f qⁿ / w²ⁿ⁺¹`.
#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub flow: FlowLaw,
    /// `V`.
    pub speed: f64,
    /// `C′`.
    pub leak_off: f64,
}

impl Channel {
    pub fn new(case: &Case, speed: f64) -> Self {
        Self { flow: FlowLaw::new(case), speed, leak_off: case.leak_off_ratio }
    }

    /// The same fluid and leak-off, between smooth walls.
    pub fn smooth(self) -> Self {
        Self { flow: FlowLaw { coefficient: 0.0, exponent: 0.0, ..self.flow }, ..self }
    }

    fn flux(&self, depth: f64, width: f64) -> f64 {
        self.speed * width + 2.0 * self.leak_off * (self.speed * depth).sqrt()
    }

    /// `dp_f/dx`.
    pub fn gradient(&self, depth: f64, width: f64) -> f64 {
        let flux = self.flux(depth, width);
        let drive = if self.flow.index == 1.0 { flux } else { flux.powf(self.flow.index) };
        drive * self.flow.resistance(Math::BASELINE, width).0
    }

    /// `−d ln(gradient) / d ln w`.
    pub fn steepness(&self, depth: f64, width: f64) -> f64 {
        self.flow.steepness(width) - self.flow.index * self.speed * width / self.flux(depth, width)
    }

    /// `ln w` of a smooth tip that only viscosity resists, to within a factor of about 2: that of
    /// storage, `w²⁺ⁿ ~ Vⁿ x²`, or that of leak-off, `w²ⁿ⁺² ~ (2C′√(Vx))ⁿ x²`, if it is wider.
    pub fn viscous_log_width(&self, log_x: f64) -> f64 {
        const LOG_FACTOR: f64 = 1.0;
        let index = self.flow.index;
        let storing = (index * self.speed.ln() + 2.0 * log_x) / (2.0 + index);
        let log_loss = (2.0 * self.leak_off).ln() + 0.5 * (self.speed.ln() + log_x);
        let leaking = (index * log_loss + 2.0 * log_x) / (2.0 + 2.0 * index);
        LOG_FACTOR + storing.max(leaking)
    }

    /// The `ln x` beyond which viscosity opens a smooth tip more than this multiple of `K_Ic` does.
    pub fn viscous_onset(&self, toughness_ratio: f64) -> f64 {
        let index = self.flow.index;
        let log_toughness = (toughness_ratio * REDUCED_TOUGHNESS).ln();
        // Near the tip w = K′√x, so the flux is √x times a constant.
        let log_flux = self.flux(1.0, log_toughness.exp()).ln();
        ((2.0 + 2.0 * index) * log_toughness - index * log_flux) * 2.0 / (2.0 - index)
    }

    /// Far from the tip the net pressure falls as this power of `1/x`.
    pub fn pressure_decay(&self) -> f64 {
        self.flow.index / (2.0 + self.flow.index)
    }
}
