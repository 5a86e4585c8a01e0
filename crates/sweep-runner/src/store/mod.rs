//! The store: finished cases, in immutable batch files under `DIR/store`, and the manifest.
//!
//! There are no locks. Batches are added under unique names and never changed, so any number of
//! processes can share a folder. Only `prune` removes one, after saving what it keeps.

mod batch;
mod format1;
mod format2;
mod inventory;
mod manifest;

use crate::case::Outcome;
use crate::error::bad_input;
pub use batch::BatchWriter;
pub use inventory::{Inventory, Tally};
pub use manifest::Manifest;
use std::path::{Path, PathBuf};

/// The version of the batches, the manifest, the cluster records and the tables.
pub const FORMAT_VERSION: u32 = 5;

impl Outcome {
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
