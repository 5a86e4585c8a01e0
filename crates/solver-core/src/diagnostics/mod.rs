//! From either engine's steps to a [`Solution`](crate::Solution).
//!
//! An engine shows each step as a [`Snapshot`], which is measured into a [`Sample`]. The samples
//! of one mesh form a [`Trajectory`]; one or two of those form a [`Curve`], continuous in time;
//! a [`Report`] reads the stages and the output rows off the curve.

mod curve;
mod level;
mod profile;
mod report;
mod sample;
mod snapshot;
mod trajectory;

pub use curve::Curve;
pub use profile::extrapolated;
pub use report::{FILLED_FRACTION, LHFM_BAND, Report};
pub use sample::{Field, Sample};
pub use snapshot::Snapshot;
pub use trajectory::Trajectory;
