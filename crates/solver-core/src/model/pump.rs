//! The pump and its lines: `V + lost + U (p_inlet − σ_o) = Q min(t, t_s)`.

#[derive(Clone, Copy)]
pub struct Pump {
    /// `Q`, the whole rate until shut-in.
    pub rate: f64,
    /// `U`, the volume stored per pressure.
    pub compliance: f64,
    /// `t_s`; infinite if the pump never stops.
    pub shut_in: f64,
}

impl Pump {
    /// The pump still runs at `t_s` itself, round-off allowed for.
    pub fn rate_at(&self, time: f64) -> f64 {
        if time <= self.shut_in * (1.0 + 1e-12) { self.rate } else { 0.0 }
    }

    pub fn pumped(&self, time: f64) -> f64 {
        self.rate * time.min(self.shut_in)
    }
}
