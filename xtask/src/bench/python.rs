//! `hfsweep.solve` against the solver alone, on one case with the default history.

use super::solver::time_each;
use super::{Measurement, seconds};
use crate::cases::ladder;
use anyhow::{Context, Result};
use solver_core::Case;
use std::process::Command;

const SCRIPT: &str = "import hfsweep, timeit\nprint(min(timeit.repeat(lambda: hfsweep.solve(km=2, \
                      stress_ratio=10, alpha_e=2).history, number=1, repeat=50)))";

pub fn measure() -> Result<Vec<Measurement>> {
    let (mut python, mut rust) = (f64::MAX, Vec::new());
    for _ in 0..10 {
        let output = Command::new("python3").args(["-c", SCRIPT]).output()?;
        let time = String::from_utf8_lossy(&output.stdout).trim().parse();
        python = python.min(time.context("python3 cannot run hfsweep: `pip install .` first")?);
        (0..50).try_for_each(|_| {
            time_each(&[Case::new(2.0, 10.0, 2.0)], &ladder(1e-6, 1e8), &mut rust)
        })?;
    }
    let basis = format!("{} and {}", seconds(python), seconds(rust[0]));
    Ok(vec![Measurement::at_most(
        "`hfsweep.solve` and its history, over the solver in Rust",
        python / rust[0],
        1.2,
        basis,
    )])
}
