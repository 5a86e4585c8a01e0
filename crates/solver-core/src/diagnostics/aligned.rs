//! The trajectories of two meshes, read at times that make their events coincide. The shifts are
//! of second order and cancel in the extrapolation; without them it would straddle two cusps, or
//! two jumps.

use super::{Sample, Trajectory};
use std::sync::Arc;

/// `ln t` of one event: on the fine mesh, on the coarse one, and extrapolated.
pub type Knot = [f64; 3];

/// The share of the approach to an arrest, in `ln t`, that is not shifted towards it.
const UNSHIFTED: f64 = 0.9;

/// What extrapolation adds to a value of the `fine` mesh, if the `coarse` one's cells are `ratio` times its own.
pub fn correction(fine: f64, coarse: f64, ratio: f64) -> f64 {
    (fine - coarse) / (ratio * ratio - 1.0)
}

#[derive(Clone)]
pub struct AlignedMesh {
    pub trajectory: Arc<Trajectory>,
    /// The common `ln t` of each event, and the trajectory's own. Between them the shift is linear.
    knots: Vec<[f64; 2]>,
}

impl AlignedMesh {
    pub fn unshifted(trajectory: Arc<Trajectory>) -> Self {
        Self { trajectory, knots: Vec::new() }
    }

    /// The fine and the coarse mesh. Of two `events` that the meshes order or space too
    /// differently, the one listed first is kept. `arrest` is the one of them that ends the run, if any.
    pub fn aligned(
        trajectories: [Arc<Trajectory>; 2],
        events: impl Iterator<Item = Knot>,
        arrest: Option<Knot>,
    ) -> [Self; 2] {
        let mut kept: Vec<Knot> = Vec::new();
        for event in events {
            let agrees = |other: &Knot| {
                (0.5..2.0).contains(&((event[0] - other[0]) / (event[1] - other[1])))
            };
            if kept.iter().all(agrees) {
                kept.push(event);
            }
        }
        kept.sort_by(|a, b| a[2].total_cmp(&b[2]));
        if kept.last() == arrest.as_ref()
            && let Some(knot) = lead_in(&kept)
        {
            kept.insert(kept.len() - 1, knot);
        }
        let mut meshes = 0..;
        trajectories.map(|trajectory| {
            let mesh = meshes.next().unwrap_or_default();
            Self { trajectory, knots: kept.iter().map(|event| [event[2], event[mesh]]).collect() }
        })
    }

    pub fn at(&self, log_time: f64) -> (Sample, Sample) {
        self.trajectory.at(self.own_time(log_time))
    }

    pub fn is_still(&self, log_time: f64) -> bool {
        self.trajectory.is_still(self.own_time(log_time))
    }

    pub fn own_time(&self, log_time: f64) -> f64 {
        self.shifted(log_time, 0, 1)
    }

    pub fn common_time(&self, own: f64) -> f64 {
        self.shifted(own, 1, 0)
    }

    fn shifted(&self, log_time: f64, from: usize, to: usize) -> f64 {
        let next = self.knots.partition_point(|knot| knot[from] < log_time);
        match (self.knots[..next].last(), self.knots.get(next)) {
            (Some(a), Some(b)) => {
                b[to] + (log_time - b[from]) * (b[to] - a[to]) / (b[from] - a[from])
            }
            (Some(only), None) | (None, Some(only)) => only[to] + (log_time - only[from]),
            (None, None) => log_time,
        }
    }
}

/// Where the shift towards the last of the `knots` begins. A tip comes to rest so gently that meshes which agree
/// on its length may not on that time, and a shift of the whole approach would pull them apart.
fn lead_in(knots: &[Knot]) -> Option<Knot> {
    let [before, last] = knots.last_chunk()?;
    let earliest = (0..3).map(|k| last[k] - before[k]).fold(f64::INFINITY, f64::min);
    (earliest > 0.0).then(|| before.map(|log_time| log_time + UNSHIFTED * earliest))
}
