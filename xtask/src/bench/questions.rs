//! What it costs to ask the diagram a question, beside solving its cases.

use super::{Measurement, seconds, timed};
use crate::synthetic::one_thread;
use anyhow::Result;
use figures::table::Table;
use solver_core::{Case, Schedule, Settings, solve};
use sweep_runner::Sweep;

pub fn measure() -> Result<Vec<Measurement>> {
    Ok([refinement()?, analysis()?].into_iter().chain(super::explorer::measure()?).collect())
}

/// The best of three of each, on one thread.
fn refinement() -> Result<Measurement> {
    let (mut whole, mut bare) = (f64::MAX, f64::MAX);
    for _ in 0..3 {
        let (folder, sweep) =
            (tempfile::tempdir()?, Sweep::from_json(crate::verify::boundary::SWEEP, &[])?);
        let (tally, time) = timed(|| sweep.run(folder.path(), &one_thread(), &mut ()));
        whole = tally.map(|_| whole.min(time))?;
        let summary = Table::read(&folder.path().join("summary.parquet"), None, None)?;
        let schedule =
            Schedule::new((0..=140).map(|k| 10f64.powf(f64::from(k) / 10.0 - 6.0)).collect());
        let mut cases = summary.points(0..summary.rows, "km", "stress_ratio").into_iter();
        let (solved, time) = timed(|| {
            cases.try_for_each(|(km, ratio)| {
                solve(&Case::new(km, ratio, 2.0), &Settings::default(), &schedule).map(drop)
            })
        });
        bare = solved.map(|()| bare.min(time))?;
    }
    let basis = format!("{} and {}", seconds(whole), seconds(bare));
    Ok(Measurement::at_most(
        "Rounds, store and tables of a refined sweep, over solving its cases (%)",
        100.0 * (whole / bare - 1.0),
        20.0,
        basis,
    ))
}

/// The shipped example, on one thread.
fn analysis() -> Result<Measurement> {
    let (file, folder) = (crate::project::path("sweeps/uncertain.toml"), tempfile::tempdir()?);
    let sweep = Sweep::read(&file, &["count=4096".into()])?;
    let (tally, solving) = timed(|| sweep.run(folder.path(), &one_thread(), &mut ()));
    tally?;
    let (analysis, analysing) =
        timed(|| sweep_runner::analyse(folder.path(), &Default::default(), &mut ()));
    analysis?;
    let basis = format!("{} and {}", seconds(analysing), seconds(solving));
    Ok(Measurement::at_most(
        "Analysing 4,096 cases, over running them",
        analysing / solving,
        0.25,
        basis,
    ))
}
