//! hfsweep as a library: sweep file → cases → solutions → store → tables → figures.
//!
//! Nothing here prints, exits or installs a signal handler. Progress, messages and cancellation
//! pass through an [`Observer`].
//!
//! ```
//! use sweep_runner::{RunOptions, Sweep, Table};
//!
//! let folder = tempfile::tempdir()?;
//! let sweep = Sweep::from_json(r#"{"grid": {"km": [1, 2], "stress_ratio": 1, "alpha_e": 2}}"#, &[])?;
//! let tally = sweep.run(folder.path(), &RunOptions::default(), &mut ())?;
//! assert_eq!((tally.solved, Table::Summary.read(folder.path())?[0].num_rows()), (2, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Some of the library's own parts serve the command line alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analyse;
mod case;
/// The command line, for the `hfsweep` program and the Python package. No part of the interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod cluster;
#[cfg(test)]
mod docs;
mod error;
mod explore;
mod files;
mod fit;
mod keys;
mod lookup;
mod observer;
mod plot;
mod refine;
mod run;
mod scales;
mod store;
mod sweep;
mod tables;
mod tip;
mod trace;

pub use analyse::{AnalyseOptions, Analysis, analyse};
pub use error::Error;
pub use fit::{Fit, FitReport};
pub use lookup::{AtOptions, at_times, over_twins};
pub use observer::Observer;
pub use plot::{PlotOptions, plot};
pub use run::{PruneOptions, RunOptions, collect, prune};
pub use scales::{Scale, scales};
pub use store::Tally;
pub use sweep::Sweep;
pub use tables::Table;
pub use tip::{TipOptions, Tips, tip};

/// Property tests that give the same cases on every run.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
