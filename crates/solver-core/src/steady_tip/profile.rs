//! The opening and the pressure at any distance behind a solved tip.

use super::channel::Channel;
use super::cohesive::CohesiveTip;
use super::mesh::quadrature;

/// The net pressure `p_f − σ_o` behind the fluid front: less the rise that is still to come.
pub struct Pressure<'a> {
    tip: &'a CohesiveTip,
    channel: Channel,
    /// From the front outwards.
    wet_nodes: &'a [f64],
    /// The rise of the pressure beyond each of them.
    remaining: Vec<f64>,
}

impl<'a> Pressure<'a> {
    pub fn new(tip: &'a CohesiveTip, channel: Channel) -> Self {
        let nodes = &tip.opening.nodes;
        let wet_nodes = &nodes[nodes.partition_point(|&node| node < tip.log_lag - 1e-9)..];
        let mut pressure = Self { tip, channel, wet_nodes, remaining: vec![0.0; wet_nodes.len()] };
        for cell in (0..wet_nodes.len() - 1).rev() {
            pressure.remaining[cell] =
                pressure.remaining[cell + 1] + pressure.rise(cell, wet_nodes[cell + 1]);
        }
        pressure
    }

    pub fn at(&self, log_x: f64) -> f64 {
        let cell = self.wet_nodes.partition_point(|&node| node <= log_x).saturating_sub(1);
        self.rise(cell, log_x) - self.remaining[cell]
    }

    /// From the start of a `cell` to `log_x`.
    fn rise(&self, cell: usize, log_x: f64) -> f64 {
        let lag = self.tip.log_lag.exp();
        let term = |(place, weight): (f64, f64)| {
            let depth = lag * (place - self.tip.log_lag).exp_m1().max(0.0);
            let width = self.tip.opening.log_width(place).exp();
            weight * place.exp() * self.channel.gradient(depth, width)
        };
        quadrature(self.wet_nodes[cell]..log_x, cell == 0, self.tip.fineness).map(term).sum()
    }
}
