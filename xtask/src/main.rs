//! `cargo xtask`: the project's checks, studies and benchmarks.

mod bench;
mod cases;
mod ci;
mod coverage;
#[cfg(test)]
mod layers;
#[cfg(test)]
mod manual;
mod project;
mod regenerate;
mod survey;
mod synthetic;
mod verify;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check formatting and lints, and run the tests
    Ci,
    /// Check both engines against published results and each other; writes results/verification/
    Verify,
    /// Solve seeded samples of the supported ranges, against much finer solutions
    Survey(survey::Arguments),
    /// Fit seeded synthetic records, and count how often the intervals hold the truth
    Coverage(coverage::Arguments),
    /// Measure speed and memory, as ratios in one run
    Bench(bench::Arguments),
    /// Rebuild results/ from sweeps/
    Regenerate(regenerate::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Ci => ci::run(),
        Task::Verify => verify::run(),
        Task::Survey(arguments) => survey::run(&arguments),
        Task::Coverage(arguments) => coverage::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Regenerate(arguments) => regenerate::run(&arguments),
    }
}
