//! The disk that a sweep will take.

use crate::Sweep;
use std::path::Path;

/// In the store and the tables together, as measured on the shipped sweeps.
const CASE_BYTES: usize = 1500;
const HISTORY_ROW_BYTES: usize = 470;
const PROFILE_BYTES: usize = 15_000;

impl Sweep {
    /// A line on what the cases at `missing` will add to `folder`, and a warning if there is no room for that.
    pub(crate) fn disk_needed(&self, folder: &Path, missing: &[usize]) -> String {
        let of_case = |&index: &usize| {
            CASE_BYTES
                + HISTORY_ROW_BYTES * self.outputs.history_rows(&self.cases[index])
                + PROFILE_BYTES * self.outputs.profile_count()
        };
        in_words(missing.iter().map(of_case).sum::<usize>() as f64, free_bytes(folder))
    }
}

fn in_words(needed: f64, free: Option<f64>) -> String {
    let size = |bytes: f64| {
        if bytes < 1e9 {
            format!("{:.0} MB", (bytes / 1e6).ceil())
        } else {
            format!("{:.1} GB", bytes / 1e9)
        }
    };
    let warning = free.filter(|&free| free < needed).map(|free| {
        format!("\nwarning: only {} is free there: lower [time] per_decade, or set history = false in [output]", size(free))
    });
    format!(
        "expected disk for the missing cases: about {}{}",
        size(needed),
        warning.unwrap_or_default()
    )
}

/// The file system knows nothing of a user's quota.
fn free_bytes(folder: &Path) -> Option<f64> {
    #[cfg(unix)]
    return std::path::absolute(folder)
        .ok()?
        .ancestors()
        .find_map(|path| rustix::fs::statvfs(path).ok())
        .map(|disk| disk.f_bavail as f64 * disk.f_frsize as f64);
    #[cfg(not(unix))]
    None
}

#[cfg(test)]
mod tests {
    #[test]
    fn too_little_room_is_warned_of() {
        assert!(super::in_words(12e9, Some(5e9)).contains("about 12.0 GB\nwarning: only 5.0 GB"));
        assert!(!super::in_words(12e9, Some(13e9)).contains("warning"));
    }
}
