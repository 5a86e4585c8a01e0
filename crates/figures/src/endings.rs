//! A run that ends where the model does is cut short: its test would have gone on. Its final values must
//! not be compared with those of runs that reached their end.

use crate::table::Table;

/// The legend of such a run, on a map of a final value.
pub const CUT_SHORT: &str = "no value, or the model ends before the test";

/// Whether a run with this `stop_reason` was cut short.
pub fn is_cut_short(stop_reason: &str) -> bool {
    ["sample", "height", "runaway", "already-closed"].contains(&stop_reason)
}

/// Whether a column of the summary holds a value of the final state, other than its time.
pub fn is_final_value(column: &str) -> bool {
    column.starts_with("final_") && !column.starts_with("final_time")
}

/// The runs of a summary that were cut short.
pub struct CutShort {
    /// Their rows.
    pub rows: Vec<usize>,
    /// Whether that is every solved case. Their final values are then alike, and can be compared.
    pub is_every_case: bool,
}

impl CutShort {
    /// Needs the columns `status` and `stop_reason`.
    pub fn of(summary: &Table) -> Self {
        let solved = (0..summary.rows).filter(|&row| summary.text("status", row) == "ok");
        let rows: Vec<usize> =
            solved.clone().filter(|&row| is_cut_short(summary.text("stop_reason", row))).collect();
        Self { is_every_case: !rows.is_empty() && rows.len() == solved.count(), rows }
    }
}

/// Takes the final values that cannot be compared out of `summary`.
pub fn withhold_final_values(summary: &mut Table) {
    let cut_short = CutShort::of(summary);
    if cut_short.is_every_case {
        return;
    }
    for (_, values) in summary.numbers.iter_mut().filter(|column| is_final_value(column.0)) {
        cut_short.rows.iter().for_each(|&row| values[row] = f64::NAN);
    }
}
