//! `cargo xtask bench`: speed and memory, as ratios measured in one run.

mod engines;
mod explorer;
mod physics;
mod python;
mod questions;
mod solver;
mod sweeps;
mod whole_tests;

use crate::project::{figure, markdown_table, rewrite_section};
use anyhow::Result;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// The parts to run [default: all, which takes about ten minutes]
    parts: Vec<Part>,
    /// Write the results into results/benchmarks.md
    #[arg(long)]
    record: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Solver,
    Physics,
    WholeTests,
    /// Needs a `python3` that has hfsweep installed
    Python,
    Sweeps,
    Questions,
    Engines,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    for (part, name) in [
        (Part::Solver, "solver"),
        (Part::Physics, "physics"),
        (Part::WholeTests, "whole-tests"),
        (Part::Python, "python"),
        (Part::Sweeps, "sweeps"),
        (Part::Questions, "questions"),
        (Part::Engines, "engines"),
    ] {
        if !arguments.parts.is_empty() && !arguments.parts.contains(&part) {
            continue;
        }
        let measurements = match part {
            Part::Solver => solver::measure()?,
            Part::Physics => physics::measure()?,
            Part::WholeTests => whole_tests::measure()?,
            Part::Python => python::measure()?,
            Part::Sweeps => sweeps::measure()?,
            Part::Questions => questions::measure()?,
            Part::Engines => engines::measure(arguments.record)?,
        };
        let table = markdown_table(
            &["Measure", "Measured", "Target", "Result", "From"],
            measurements.into_iter().map(|measurement| measurement.0),
        );
        println!("{table}");
        if arguments.record {
            rewrite_section("results/benchmarks.md", name, &table)?;
        }
    }
    Ok(())
}

/// A row of the report.
struct Measurement(Vec<String>);

impl Measurement {
    fn at_most(name: &str, value: f64, target: f64, basis: String) -> Self {
        Self::new(
            name,
            figure(value, 3),
            format!("≤ {target}"),
            if value <= target { "met" } else { "**missed**" },
            basis,
        )
    }

    fn at_least(name: &str, value: f64, target: f64, basis: String) -> Self {
        Self::new(
            name,
            figure(value, 3),
            format!("≥ {target}"),
            if value >= target { "met" } else { "**missed**" },
            basis,
        )
    }

    fn new(name: &str, value: String, target: String, result: &str, basis: String) -> Self {
        Self(vec![name.into(), value, target, result.into(), basis])
    }
}

/// What `work` returns, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (std::hint::black_box(work()), start.elapsed().as_secs_f64())
}

fn seconds(time: f64) -> String {
    match time {
        ..1e-3 => format!("{} µs", figure(1e6 * time, 3)),
        ..1.0 => format!("{} ms", figure(1e3 * time, 3)),
        _ => format!("{} s", figure(time, 3)),
    }
}
