//! The opening that balances its own load, for a given lag and toughness.

use super::channel::Channel;
use super::mesh::{Mesh, Sample};
use super::opening::Opening;
use crate::numerics::dense::Solver;
use crate::numerics::simd::{add_scaled, max_norm, vectorised};
use crate::{Cause, Softening};

/// The residual in `ln w` of a final solution. The toughness may be under a millionth of the opening.
pub const ACCURACY: f64 = 1e-11;
const MOST_ITERATIONS: usize = 100;
/// The largest change of `ln w` in one iteration.
const LONGEST_STEP: f64 = 2.0;
/// The Jacobian is kept while each iteration cuts the residual to this share.
const FAST_CONTRACTION: f64 = 0.1;

/// Solves `w(x) = K′√x + ∫ G(x, a) d(p_f − σ)` at the nodes, by Newton's method in `ln w`. Every term
/// is positive, and nearly a power of `w`, so the logarithm of the equation is nearly linear.
pub struct Balance {
    mesh: Mesh,
    channel: Channel,
    /// `None` for an LEFM tip.
    softening: Option<Softening>,
    /// At the nodes.
    log_widths: Vec<f64>,
    /// `None` until it is first needed.
    jacobian: Option<Solver>,
}

/// What the search for the lag or for the toughness varies.
#[derive(Clone, Copy)]
pub struct Trial {
    /// `x` over the mesh's own. `G` is of degree one, so one mesh serves for every lag.
    pub scale: f64,
    pub lag: f64,
    /// `K′`.
    pub toughness: f64,
}

/// The equation's terms at one guess of the opening.
struct Terms {
    /// The opening at each sample.
    widths: Vec<f64>,
    /// The rise of `p_f` at each sample.
    fluid: Vec<f64>,
    /// The right side of the equation at each node.
    elastic: Vec<f64>,
}

impl Balance {
    /// `guess` gives `ln w` at a node.
    pub fn new(
        mesh: Mesh,
        channel: Channel,
        softening: Option<Softening>,
        guess: impl Fn(f64) -> f64,
    ) -> Self {
        let log_widths = mesh.nodes.iter().map(|&node| guess(node)).collect();
        Self { mesh, channel, softening, log_widths, jacobian: None }
    }

    /// Iterates until no `ln w` is out by more than `accuracy`. Returns the whole rise of the
    /// fluid's pressure, from its front to infinity.
    pub fn solve(&mut self, trial: Trial, accuracy: f64) -> Result<f64, Cause> {
        let mut last_residual = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let terms = self.terms(trial);
            let sides = terms.elastic.iter().zip(&self.log_widths);
            let mut step: Vec<f64> = sides.map(|(elastic, own)| elastic.ln() - own).collect();
            let residual = max_norm(&step);
            if residual <= accuracy {
                return Ok(terms.fluid.iter().sum());
            } else if !residual.is_finite() {
                break;
            }
            let kept = self.jacobian.take().filter(|_| residual < FAST_CONTRACTION * last_residual);
            let mut jacobian = kept.unwrap_or_else(|| self.linearise(trial, &terms));
            jacobian.solve(&mut step);
            self.jacobian = Some(jacobian);
            add_scaled(&mut self.log_widths, (LONGEST_STEP / max_norm(&step)).min(1.0), &step);
            last_residual = residual;
        }
        Err(Cause::NoSteadyTip)
    }

    pub fn opening(&self, scale: f64) -> Opening {
        let nodes = self.mesh.nodes.iter().map(|node| node + scale.ln()).collect();
        Opening { nodes, log_widths: self.log_widths.clone() }
    }

    fn terms(&self, trial: Trial) -> Terms {
        let samples = &self.mesh.samples;
        let widths: Vec<f64> =
            samples.iter().map(|sample| sample.cubic.of(&self.log_widths).exp()).collect();
        let fluid_rise = |(sample, &width): (&Sample, &f64)| {
            let gradient = trial.depth(sample).map(|depth| self.channel.gradient(depth, width));
            trial.scale * sample.weight * gradient.unwrap_or(0.0)
        };
        let fluid: Vec<f64> = samples.iter().zip(&widths).map(fluid_rise).collect();

        // Between two samples the traction is its mean over their openings. Its work is then exactly
        // G_c, wherever the kinks of its law fall.
        let mut rises = fluid.clone();
        if let Some(law) = self.softening {
            let mut before = law.traction(0.0);
            for (rise, pair) in rises.iter_mut().zip(widths.windows(2)) {
                let after = law.mean(pair[0], pair[1]).value;
                *rise += before - after;
                before = after;
            }
        }

        let of_toughness = |root: &f64| trial.toughness * trial.scale.sqrt() * root;
        let mut elastic: Vec<f64> = self.mesh.roots.iter().map(of_toughness).collect();
        vectorised!({
            for (sample, rise) in rises.iter().enumerate() {
                add_scaled(&mut elastic, trial.scale * rise, self.mesh.influences(sample));
            }
        });
        Terms { widths, fluid, elastic }
    }

    /// For each sample, the derivatives in its `ln w` of three rises: the one before, its own and the next.
    fn slopes(&self, trial: Trial, terms: &Terms) -> Vec<[f64; 3]> {
        let mut slopes = vec![[0.0; 3]; terms.widths.len()];
        for (here, sample) in self.mesh.samples.iter().enumerate() {
            if let Some(depth) = trial.depth(sample) {
                slopes[here][1] =
                    -terms.fluid[here] * self.channel.steepness(depth, terms.widths[here]);
            }
        }
        let Some(law) = self.softening else { return slopes };
        for (here, pair) in terms.widths.windows(2).enumerate() {
            let mean = law.mean(pair[0], pair[1]);
            slopes[here][1] -= mean.by_first * pair[0];
            slopes[here][2] += mean.by_first * pair[0];
            slopes[here + 1][0] -= mean.by_second * pair[1];
            slopes[here + 1][1] += mean.by_second * pair[1];
        }
        slopes
    }

    /// The factors of `I − ∂ ln(elastic)/∂ ln w`.
    fn linearise(&self, trial: Trial, terms: &Terms) -> Solver {
        let size = self.log_widths.len();
        let slopes = self.slopes(trial, terms);
        let mut columns = vec![vec![0.0; size]; size];
        let mut effect = vec![0.0; size];
        vectorised!({
            for (here, sample) in self.mesh.samples.iter().enumerate() {
                effect.fill(0.0);
                for (offset, &slope) in slopes[here].iter().enumerate() {
                    if slope != 0.0 {
                        add_scaled(&mut effect, slope, self.mesh.influences(here + offset - 1));
                    }
                }
                let cubic = &sample.cubic;
                for (column, weight) in columns[cubic.first_node..].iter_mut().zip(cubic.weights) {
                    add_scaled(column, weight, &effect);
                }
            }
        });
        let mut solver = Solver::new(size);
        for (node, column) in columns.iter_mut().enumerate() {
            for (entry, width) in column.iter_mut().zip(&terms.elastic) {
                *entry *= -trial.scale / width;
            }
            column[node] += 1.0;
            solver.set_column(node, column);
        }
        solver.factor();
        solver
    }
}

impl Trial {
    /// How far a `sample` is behind the fluid front. `None` in the lag.
    fn depth(&self, sample: &Sample) -> Option<f64> {
        Some(self.scale * sample.distance - self.lag).filter(|&depth| depth > 0.0)
    }
}
