//! The store: finished cases, in immutable batch files under `DIR/store`, and the manifest.
//!
//! There are no locks. Batches are added under unique names and never changed, so any number of
//! processes can share a folder. Only `prune` removes one, after saving what it keeps.

mod batch;
mod format1;
mod format2;
mod inventory;
mod manifest;

use crate::case::Case;
use crate::error::bad_input;
pub use batch::BatchWriter;
pub use inventory::{Inventory, Tally};
pub use manifest::Manifest;
use serde::{Deserialize, Serialize};
use solver_core::Solution;
use std::path::{Path, PathBuf};

/// The version of the batches, the manifest, the cluster records and the tables.
pub const FORMAT_VERSION: u32 = 3;

/// What became of a case. Its record in a batch is MessagePack, with each struct as an array of
/// its fields, so one that is shorter than today's takes the defaults of those added since.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Outcome {
    Solved(Box<Solution>),
    Failed { cause: String, time: Option<f64> },
}

impl Outcome {
    pub fn solution(&self) -> Option<&Solution> {
        if let Self::Solved(solution) = self { Some(solution) } else { None }
    }

    pub fn is_failure(&self) -> bool {
        self.solution().is_none()
    }

    /// Why and when `case` failed, if it did.
    pub fn failure(&self, case: &Case) -> Option<String> {
        let Self::Failed { cause, time } = self else { return None };
        Some(time.map_or_else(
            || cause.clone(),
            |time| format!("at {}, {cause}", case.time_in_words(time)),
        ))
    }

    pub fn encode(&self) -> Vec<u8> {
        rmp_serde::to_vec(self).expect("plain data always encodes")
    }

    pub fn decode(record: &[u8], format_version: u32) -> anyhow::Result<Self> {
        let mut outcome = if format_version == 1 {
            format1::decode(record)?
        } else {
            rmp_serde::from_slice(record)?
        };
        if let (Self::Solved(solution), ..=2) = (&mut outcome, format_version) {
            format2::complete(solution);
        }
        Ok(outcome)
    }
}

pub fn batch_folder(folder: &Path) -> PathBuf {
    folder.join("store")
}

/// Refuses a file that a later release wrote.
pub fn check_format(version: u64, path: &Path) -> anyhow::Result<()> {
    if version > u64::from(FORMAT_VERSION) {
        return Err(bad_input!(
            "{} has format version {version}, newer than the {FORMAT_VERSION} that this hfsweep reads: upgrade hfsweep",
            path.display()
        ));
    }
    Ok(())
}
