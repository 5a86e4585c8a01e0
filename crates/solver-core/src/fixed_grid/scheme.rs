//! Which of the two algorithms takes each step, and the hand-over between them.

use super::cavitation::{self, Element};
use super::crack::{Crack, Grid};
use super::kernel::UniformKernel;
use super::tracking;
use crate::Work;
use crate::model::Model;

/// The front is tracked once the channel and the lag have this many cells each.
const CLEAR_CELLS: usize = 3;

/// Counts and checks for the cavitation steps, the hand-overs and the tracking steps, in order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Audit {
    /// How many there were.
    pub counts: [usize; 3],
    /// The largest relative gap between the fluid held and the fluid injected.
    pub volume_errors: [f64; 3],
}

#[derive(Clone, Copy)]
enum Event {
    Cavitation,
    HandOver,
    Tracking,
}

pub struct Scheme {
    pub grid: Grid,
    pub crack: Crack,
    pub audit: Audit,
    /// The speed of the fluid front, while it is tracked.
    speed: Option<f64>,
}

impl Scheme {
    pub fn new(model: Model, cell_size: f64, max_cells: usize, flaw_cells: usize) -> Self {
        let grid = Grid {
            model,
            cell_size,
            kernel: UniformKernel::new(cell_size, max_cells + 2),
            work: Work::default(),
        };
        Self { crack: Crack::flaw(&grid, flaw_cells), grid, audit: Audit::default(), speed: None }
    }

    /// Lengthens the crack by one cell.
    pub fn advance(&mut self) -> Option<()> {
        self.grid.work.steps += 1;
        if let Some(speed) = self.speed.take()
            && let Some((crack, speed)) = tracking::advance(&mut self.grid, &self.crack, speed)
        {
            (self.crack, self.speed) = (crack, Some(speed));
            self.note(Event::Tracking);
            return Some(());
        }
        let next = cavitation::advance(&mut self.grid, &self.crack)?;
        let before = std::mem::replace(&mut self.crack, next);
        self.note(Event::Cavitation);
        if has_clear_front(&before) && has_clear_front(&self.crack) {
            self.hand_over(&before);
        }
        Some(())
    }

    /// Gathers the lag's fluid in its first cell, and takes the front's speed as a central
    /// difference, for which cavitation looks one step further.
    fn hand_over(&mut self, before: &Crack) {
        let Some(after) = cavitation::advance(&mut self.grid, &self.crack) else { return };
        self.speed = Some(
            self.grid.cell_size * (after.front() - before.front()) / (after.time - before.time),
        );
        let channel = self.crack.channel_cells();
        let lag = &mut self.crack.content[channel..];
        let gathered = lag.iter().sum();
        lag.fill(0.0);
        lag[0] = gathered;
        self.note(Event::HandOver);
    }

    fn note(&mut self, event: Event) {
        self.audit.counts[event as usize] += 1;
        let largest = &mut self.audit.volume_errors[event as usize];
        *largest = largest.max(self.crack.volume_error(&self.grid));
    }
}

/// Whether there is one channel and one lag, and the lag's fluid fits in its first cell.
fn has_clear_front(crack: &Crack) -> bool {
    let channel = crack.channel_cells();
    let dry = (channel..crack.cells())
        .filter(|&i| cavitation::classify(crack, i) != Element::Full)
        .count();
    channel >= CLEAR_CELLS
        && dry >= CLEAR_CELLS
        && channel + dry == crack.cells()
        && crack.front() < (channel + 1) as f64
}
