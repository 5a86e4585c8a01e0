//! A tip that runs away. Near a face, or where the far stress falls away, a dry tip can feel more load the further it goes.
//! Its speed then has no bound, and no slow solution goes on from there.

use super::{Event, Field, Trajectory};
use crate::numerics::search;

/// A runaway is faster than this `d ln(ℓ − a₀) / d ln t`. So is the jump after a breakdown.
const LEAST_EXPONENT: f64 = 100.0;
/// But the fluid drives a jump, whereas in a runaway its front advances by less than this share of what the
/// tip does, each in its logarithm.
const FRONT_SHARE: f64 = 0.1;

impl Trajectory {
    /// If the last steps are a runaway, ends the run where that begins. Returns whether they are.
    pub fn mark_runaway(&mut self) -> bool {
        let Some(&last_time) = self.log_times.last() else { return false };
        // Both conditions are on the means up to the last step, since single steps are noisy there.
        let margin = |log_time: f64| {
            let sample = self.at(log_time).0;
            let advance = |field: Field| self.latest()[field] - sample[field];
            let by_speed = advance(Field::Growth) - LEAST_EXPONENT * (last_time - log_time);
            let by_front = FRONT_SHARE * advance(Field::Growth) - advance(Field::WettedLength);
            by_speed.min(by_front)
        };
        let earlier = &self.log_times[..self.log_times.len() - 1];
        let Some(&[before, within]) = earlier.array_windows().find(|step| margin(step[1]) > 0.0)
        else {
            return false;
        };
        let onset = search::root(
            (before, margin(before)),
            (within, margin(within)),
            1e-6 * (within - before),
            margin,
        );
        self.mark_at(Event::Runaway, onset);
        true
    }
}
