//! The opening behind the tip, as a curve through its values at the nodes.

use crate::numerics::{lagrange, search};

/// `ln w` against `ln x`. Every asymptote is a power law, and so a straight line here.
#[derive(Clone, Debug)]
pub struct Opening {
    /// `ln x`, increasing.
    pub nodes: Vec<f64>,
    pub log_widths: Vec<f64>,
}

/// The cubic through the four nodes around a place, as the weights of their values.
pub struct Cubic {
    pub first_node: usize,
    pub weights: [f64; 4],
}

impl Opening {
    /// `ln w` at `ln x`. Beyond the nodes it continues as a power law.
    pub fn log_width(&self, log_x: f64) -> f64 {
        let last = self.nodes.len() - 1;
        let along = |end: usize, next: usize| {
            let slope = (self.log_widths[next] - self.log_widths[end])
                / (self.nodes[next] - self.nodes[end]);
            self.log_widths[end] + slope * (log_x - self.nodes[end])
        };
        if log_x < self.nodes[0] {
            along(0, 1)
        } else if log_x > self.nodes[last] {
            along(last, last - 1)
        } else {
            Cubic::at(&self.nodes, log_x).of(&self.log_widths)
        }
    }

    /// The `ln x` at which the opening is `width`; or the end of the nodes that is nearest to it.
    pub fn place_of(&self, width: f64) -> f64 {
        let goal = width.ln();
        let next = self.log_widths.iter().position(|&log_width| log_width >= goal);
        let point = |node: usize| (self.nodes[node], self.log_widths[node] - goal);
        match next {
            None => self.nodes[self.nodes.len() - 1],
            Some(0) => self.nodes[0],
            Some(next) => search::root(point(next - 1), point(next), 1e-12, |log_x| {
                self.log_width(log_x) - goal
            }),
        }
    }
}

impl Cubic {
    pub fn at(nodes: &[f64], place: f64) -> Self {
        let next = nodes.partition_point(|&node| node <= place);
        let stencil = lagrange::stencil(next, 4, nodes.len());
        let first_node = stencil.start;
        let [a, b, c, d, ..] = lagrange::weights(nodes[stencil].iter().copied(), place).value;
        Self { first_node, weights: [a, b, c, d] }
    }

    pub fn of(&self, values: &[f64]) -> f64 {
        self.weights.iter().zip(&values[self.first_node..]).map(|(a, b)| a * b).sum()
    }
}
