//! Refinement, against roots that were found one at a time with release 0.3.0.

use super::Check;
use anyhow::Result;
use figures::table::Table;
use sweep_runner::{RunOptions, Sweep};

/// Where a rough fracture is 5% short of LHFM at 1e4 t_cm. The finest lattice has 129 × 129 points.
pub const SWEEP: &str = r#"{
    "grid": {
        "km": {"from": 0.1, "to": 10, "count": 9, "spacing": "log"},
        "stress_ratio": {"from": 0.01, "to": 100, "count": 9, "spacing": "log"},
        "alpha_e": 2
    },
    "refine": {"quantity": "length_over_lhfm", "time": 1e4, "levels": [0.95], "depth": 4}
}"#;

pub fn line() -> Result<Vec<Check>> {
    let folder = tempfile::tempdir()?;
    let tally =
        Sweep::from_json(SWEEP, &[])?.run(folder.path(), &RunOptions::default(), &mut ())?;
    let table = Table::read(&folder.path().join("contours.parquet"), None, None)?;
    let points: Vec<(f64, f64)> = table
        .points(0..table.rows, "km", "stress_ratio")
        .iter()
        .map(|point| (point.0.ln(), point.1.ln()))
        .collect();
    let distance = |(x, y): (f64, f64)| {
        let to_piece = |ends: &[(f64, f64)]| {
            let ((dx, dy), (px, py)) =
                ((ends[1].0 - ends[0].0, ends[1].1 - ends[0].1), (x - ends[0].0, y - ends[0].1));
            let share = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            (px - share * dx).hypot(py - share * dy)
        };
        points.windows(2).map(to_piece).fold(f64::NAN, f64::min)
    };
    let check = |(km, ratio): (f64, f64)| {
        Check::below(
            format!("Relative distance of the line from Km {km}, σo/σc {ratio}"),
            distance((km.ln(), ratio.ln())),
            5e-3,
        )
    };
    let cost = Check::below(
        "Its cases, over the finest lattice's",
        tally.solved as f64 / (129.0 * 129.0),
        1.0 / 15.0,
    );
    Ok([(2.75, 0.704), (0.529, 100.0)].map(check).into_iter().chain([cost]).collect())
}
