//! The grid, and the fracture on it at one time.

use super::kernel::UniformKernel;
use crate::Work;
use crate::model::Model;
use crate::numerics::dense::Solver;

pub struct Grid {
    pub model: Model,
    pub cell_size: f64,
    pub kernel: UniformKernel,
    pub work: Work,
}

#[derive(Clone)]
pub struct Crack {
    pub time: f64,
    /// The step that led here.
    pub step: f64,
    pub width: Vec<f64>,
    /// `θ w`: the fluid in each cell, over the cell size.
    pub content: Vec<f64>,
    /// Whether each cell is full and under pressure.
    pub wet: Vec<bool>,
    /// `p_f`, which is zero where a cell is not wet.
    pub pressure: Vec<f64>,
    /// At each edge, from the inlet.
    pub flux: Vec<f64>,
}

impl Grid {
    /// The opening of the tip cell at which an LEFM tip advances.
    ///
    /// A semi-infinite row of constant cells opens as `w_j = K′ √h Γ(j + 3/2) / Γ(j + 1)`, which
    /// tends to `K′ √d` and gives `w_0 = (√π/2) K′ √h`. The paper's `(2/3) K′ √h`, the mean of
    /// the asymptote, would converge to a toughness 25% too low.
    pub fn critical_tip_width(&self) -> f64 {
        self.model.toughness * self.cell_size.sqrt() / std::f64::consts::FRAC_2_SQRT_PI
    }
}

impl Crack {
    /// A flaw full of fluid at rest, loaded to 1% of what makes it grow.
    ///
    /// A pressure just above `σ_o`, as the paper has it, would leave the cohesion to close the
    /// flaw. Here the fluid carries the cohesion too. The clock starts when the pump has
    /// delivered the flaw's volume.
    pub fn flaw(grid: &Grid, cells: usize) -> Self {
        let mut lu = Solver::new(cells);
        (0..cells)
            .for_each(|k| lu.set_column(k, &grid.kernel.column(k, cells).collect::<Vec<_>>()));
        lu.factor();
        let mut width = vec![1.0; cells];
        lu.solve(&mut width);
        let critical_load = if grid.model.softening.is_some() {
            let tension: f64 = grid
                .kernel
                .column(cells, cells)
                .zip(&width)
                .map(|(entry, width)| -entry * width)
                .sum();
            grid.model.closing_stress() / tension
        } else {
            grid.critical_tip_width() / width[cells - 1]
        };
        let load = FLAW_LOAD * critical_load;
        width.iter_mut().for_each(|width| *width *= load);
        let time = 2.0 * grid.cell_size * width.iter().sum::<f64>() / grid.model.pump.rate;
        Self {
            time,
            step: 0.0,
            content: width.clone(),
            wet: vec![true; cells],
            pressure: vec![grid.model.closing_stress() + load; cells],
            flux: vec![0.0; cells + 1],
            width,
        }
    }

    pub fn cells(&self) -> usize {
        self.width.len()
    }

    /// `m`: the wet cells in a row from the inlet.
    pub fn channel_cells(&self) -> usize {
        self.wet.iter().take_while(|&&wet| wet).count()
    }

    /// `m + φ`, with all the fluid beyond the channel gathered in the next cell.
    pub fn front(&self) -> f64 {
        let channel = self.channel_cells();
        let gathered = self
            .width
            .get(channel)
            .map_or(0.0, |width| self.content[channel..].iter().sum::<f64>() / width);
        (channel as f64 + gathered).min(self.cells() as f64)
    }

    /// The first two cells, extrapolated as an even function.
    pub fn inlet_width(&self) -> f64 {
        (9.0 * self.width[0] - self.width[1]) / 8.0
    }

    pub fn volume_error(&self, grid: &Grid) -> f64 {
        (2.0 * grid.cell_size * self.content.iter().sum::<f64>()
            / (grid.model.pump.rate * self.time)
            - 1.0)
            .abs()
    }

    /// A first guess at `Δt` and the openings of a crack one cell longer: this one, stretched.
    pub fn guess_next(&self) -> Vec<f64> {
        let cells = self.cells();
        let growth = (cells + 1) as f64 / cells as f64;
        let (step, scale) = if self.step > 0.0 {
            (self.step.min(self.time * (growth * growth - 1.0)), growth.sqrt())
        } else {
            (self.time / FLAW_LOAD, 1.0 / FLAW_LOAD)
        };
        let stretched = (0..=cells).map(|i| {
            let place = (i * (cells - 1)) as f64 / cells as f64;
            let near = (place as usize).min(cells - 2);
            let between = self.width[near]
                + (place - near as f64) * (self.width[near + 1] - self.width[near]);
            between
                * (scale
                    + (1.0 - scale) * if self.step > 0.0 { i as f64 / cells as f64 } else { 0.0 })
        });
        [step].into_iter().chain(stretched).collect()
    }
}

/// The flaw's load over the load that would make it grow.
const FLAW_LOAD: f64 = 0.01;
