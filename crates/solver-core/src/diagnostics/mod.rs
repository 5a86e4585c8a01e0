//! From either engine's steps to states at any time.
//!
//! An engine shows each step as a [`Snapshot`], which is measured into a [`Sample`]. The samples
//! of one mesh form a [`Trajectory`], with its [`Event`]s. One or two of those form a [`Curve`],
//! which is continuous in time.

mod aligned;
mod balance;
mod curve;
mod doubt;
pub mod gauge;
mod profile;
mod sample;
mod snapshot;
mod source;
mod state;
mod trajectory;

pub use balance::Balance;
pub use curve::{Correction, Curve};
pub use profile::{corrections, extrapolated};
pub use sample::{Field, Sample};
pub use snapshot::{Snapshot, Unloaded};
pub use source::source_distance;
pub use trajectory::{CREEP, Event, Place, RESTING_EXPONENT, Trajectory};
