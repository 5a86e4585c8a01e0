//! Fluid-front tracking: `m` full cells, then one filled to `φ`, so `ℓ_f = (m + φ) h`.
//! Positions here are in cells.

use super::crack::{Crack, Grid};
use super::equations::Step;
use crate::numerics::elementary::Math;

/// How closely the front is located.
const TOLERANCE: f64 = 1e-3;

/// Advances by one cell from a front moving at `speed`, and returns its new speed too. `None`
/// if no front between the old one and the tip will do: the lag is closing, or cavitating anew.
pub fn advance(grid: &mut Grid, old: &Crack, speed: f64) -> Option<(Crack, f64)> {
    let (model, size, cells, old_front) =
        (grid.model.clone(), grid.cell_size, old.cells() + 1, old.front());
    let new_speed = |crack: &Crack, front: f64| {
        // A central difference at the last full cell, with p_f falling to zero at the front.
        let last = front as usize - 1;
        let ahead = crack.pressure[last] * (1.0 - 1.0 / (front.fract() + 0.5));
        let gradient = (ahead - crack.pressure[last - 1]) / (2.0 * size);
        0.5 * (speed
            - gradient
                / (crack.width[last] * model.flow.resistance(Math::BASELINE, crack.width[last]).0))
    };

    let mut step = Step::new(grid, old);
    let limit = cells as f64 - TOLERANCE;
    let (mut low, mut high) = (old_front, limit);
    let mut front = (old_front + speed * old.step / size).clamp(low, high);
    let (mut accepted, mut previous) = (None, None::<(f64, f64)>);
    for iteration in 0..60 {
        let wet: Vec<bool> = (0..cells).map(|i| i < front as usize).collect();
        let solved = step.solve(&wet, Some(front.fract()));
        let mut next = f64::NAN;
        match solved.filter(|crack| crack.pressure.iter().all(|&pressure| pressure >= 0.0)) {
            // The paper's guard: suction in the channel means that the front has overshot.
            None => high = front,
            Some(crack) => {
                let speed = new_speed(&crack, front);
                let shortfall = old_front + speed * crack.step / size - front;
                *(if shortfall > 0.0 { &mut low } else { &mut high }) = front;
                // The paper's fixed point, hastened by a secant once there are two trials.
                next = front
                    + shortfall
                        * previous.map_or(1.0, |(other, gap)| (front - other) / (gap - shortfall));
                (accepted, previous) = (Some((crack, speed)), Some((front, shortfall)));
                if shortfall.abs() < TOLERANCE {
                    break;
                }
            }
        }
        if high - low < TOLERANCE {
            break;
        }
        front = if low < next && next < high && iteration < 8 { next } else { 0.5 * (low + high) };
    }
    accepted.filter(|_| low < limit - TOLERANCE)
}
