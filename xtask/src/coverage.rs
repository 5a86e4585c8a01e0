//! `cargo xtask coverage`: how often a fit's 95% intervals hold the truth.

use crate::cases::median;
use crate::project::{figure, markdown_table, rewrite_section};
use crate::survey::samples::between;
use crate::synthetic::{self, Truth};
use anyhow::{Result, ensure};
use figures::table::Table;
use rayon::prelude::*;
use sweep_runner::{FitReport, RunOptions};

const LEAST_SHARE: f64 = 0.88;

/// One record in three has correlated noise, and one in two does not say how large its noise is.
fn trial(seed: u64) -> Result<(Truth, FitReport, Table)> {
    let mut rng = fastrand::Rng::with_seed(1000 + seed);
    let truth = [(4e6, 25e6), (1e6, 3.5e6), (0.02e-12, 0.15e-12), (20.0, 380.0)]
        .map(|(low, high)| between(&mut rng, low, high));
    let (rows, memory) = if seed % 3 == 2 { (600, 0.9) } else { (200, 0.0) };
    let mut options = RunOptions::default();
    options.jobs = std::num::NonZeroUsize::new(1);
    let record = synthetic::record(truth, rows, memory, seed)?;
    let (report, table) =
        synthetic::fit(&record, seed.is_multiple_of(2), tempfile::tempdir()?.path(), &options)?;
    Ok((truth, report, table))
}

pub fn run(count: u64) -> Result<()> {
    let trials: Vec<_> = (0..count).into_par_iter().map(trial).collect::<Result<_>>()?;
    let holds = |k: usize, (truth, _, table): &(Truth, FitReport, Table)| {
        (table.number("low", k)..=table.number("high", k)).contains(&truth[k])
    };
    for trial in trials.iter().filter(|trial| !(0..4).all(|k| holds(k, trial))) {
        eprintln!("missed {:?}\n{}", trial.0, trial.1);
    }
    let held = [0, 1, 2, 3].map(|k| trials.iter().filter(|trial| holds(k, trial)).count());
    let rows = (0..4).map(|k| {
        let width = median(
            trials
                .iter()
                .map(|(truth, _, table)| {
                    100.0 * (table.number("high", k) - table.number("low", k)) / truth[k]
                })
                .collect(),
        );
        vec![
            format!("`{}`", trials[0].2.text("key", k)),
            format!("{} of {count}", held[k]),
            format!("{}%", figure(width, 2)),
        ]
    });
    let solves: Vec<f64> = trials.iter().map(|trial| trial.1.solves as f64).collect();
    let report = format!(
        "{}\nThe model was said to fit {} of them. A fit took a median of {} solves, and at most \
         {}.\n",
        markdown_table(
            &["Unknown", "Truth inside the interval", "Median width of the interval"],
            rows
        ),
        trials.iter().filter(|trial| trial.1.fits).count(),
        median(solves.clone()),
        solves.into_iter().fold(0.0, f64::max),
    );
    print!("{report}");
    if count >= 50 {
        rewrite_section("docs/verification.md", "coverage", &report)?;
    }
    ensure!(
        held.iter().all(|&held| held as f64 >= LEAST_SHARE * count as f64),
        "an interval holds the truth too rarely"
    );
    Ok(())
}
