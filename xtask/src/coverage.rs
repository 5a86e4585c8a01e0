//! `cargo xtask coverage`: how often a fit's 95% intervals hold the truth, and how often a fit
//! with physics left out is taken for a good one.

use crate::cases::{between, median};
use crate::project::{markdown_table, write_report};

use crate::synthetic::decline::{self, Extra};
use crate::synthetic::deep::{self, Well};
use crate::synthetic::{self, Truth, one_thread, whole, whole::Physics};
use anyhow::{Result, ensure};
use figures::table::Table;
use rayon::prelude::*;
use sweep_runner::FitReport;

/// Of each unknown's intervals that hold the truth, and of records that are said to fit.
const LEAST_SHARES: [f64; 2] = [0.88, 0.95];
/// The truth is far outside an interval when it is this many half-widths from the estimate.
const FAR: f64 = 3.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// Records of each kind; fifty take about half an hour on two cores
    #[arg(long, default_value_t = 50)]
    count: u64,
    /// The first seed. Change the fit by what seeds from 1000 on show, and never by those of the report
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Only the kinds whose names have this word
    #[arg(long, conflicts_with = "record", default_value = "")]
    only: String,
    /// Write the report into results/verification/
    #[arg(long)]
    record: bool,
}

struct Trial {
    truth: Truth,
    report: FitReport,
    table: Table,
}

impl Trial {
    /// For each unknown, the truth's distance from the estimate, over that of the interval's end.
    fn distances(&self) -> impl Iterator<Item = f64> {
        self.truth.iter().take(self.table.rows).enumerate().map(|(k, &truth)| {
            let [low, value, high] = ["low", "best", "high"].map(|end| self.table.number(end, k));
            (truth - value) / (if truth < value { low } else { high } - value)
        })
    }
}

fn truth(seed: u64, compliance: (f64, f64), last: (f64, f64)) -> Truth {
    let mut rng = fastrand::Rng::with_seed(5000 + seed);
    [(4e6, 25e6), (1e6, 3.5e6), compliance, last].map(|(low, high)| between(&mut rng, low, high))
}

/// One record in three has correlated noise, and one in two does not say how large its noise is.
fn example(seed: u64) -> Result<Trial> {
    let truth = truth(seed, (0.02e-12, 0.15e-12), (20.0, 380.0));
    let (rows, memory) = if seed % 3 == 2 { (600, 0.9) } else { (200, 0.0) };
    let (record, folder) = (synthetic::record(truth, rows, memory, seed)?, tempfile::tempdir()?);
    let (report, table) =
        synthetic::fit(&record, seed.is_multiple_of(2), folder.path(), &one_thread())?;
    Ok(Trial { truth, report, table })
}

/// Twenty thousand pressures, which are averaged in bins.
fn dense(seed: u64) -> Result<Trial> {
    let truth = truth(seed, (0.02e-12, 0.15e-12), (20.0, 380.0));
    let (record, folder) = (synthetic::record(truth, 20_000, 0.0, seed)?, tempfile::tempdir()?);
    let (report, table) =
        synthetic::fit(&record, seed.is_multiple_of(2), folder.path(), &one_thread())?;
    Ok(Trial { truth, report, table })
}

fn decline(seed: u64, extra: Extra) -> Result<Trial> {
    let mut rng = fastrand::Rng::with_seed(5000 + seed);
    let [stress, leak_off] =
        [(17e6, 23e6), (1e-5, 1e-4)].map(|(low, high)| between(&mut rng, low, high));
    let (report, table) = decline::fit(&decline::record([stress, leak_off], extra, seed)?)?;
    Ok(Trial { truth: [stress, leak_off, 0.0, 0.0], report, table })
}

/// The friction is from 0.05 to 0.5 MPa.
fn deep_test(seed: u64, has_friction: bool) -> Result<Trial> {
    let mut rng = fastrand::Rng::with_seed(5000 + seed);
    let well = Well {
        toughness: between(&mut rng, 1e6, 2.5e6),
        stress: between(&mut rng, 20e6, 80e6),
        friction: if has_friction { between(&mut rng, 0.05e6, 0.5e6) } else { 0.0 },
    };
    let (report, table) = deep::fit(&deep::record(well, seed)?, well.stress)?;
    Ok(Trial { truth: [well.toughness, well.stress, 0.0, 0.0], report, table })
}

fn whole_tests(seed: u64, made: Physics, known: Physics, paces: &[f64]) -> Result<Trial> {
    let truth = truth(seed, (0.006e-12, 0.02e-12), (5e-8, 5e-7));
    let record = |(k, &pace): (u64, &f64)| whole::record(truth, made, pace, 100 * seed + k);
    let records: Vec<String> = (0..).zip(paces).map(record).collect::<Result<_>>()?;
    let (report, table) = whole::fit(&records, known)?;
    Ok(Trial { truth, report, table })
}

/// What the fits of a kind of record must show.
#[derive(Clone, Copy, PartialEq)]
enum Terms {
    /// The fit file has all of the record's physics, so they fit, and their intervals hold the truth.
    Fits,
    /// None is said to fit with the truth far outside an interval.
    NeverMisleads,
    /// None is said to fit.
    NeverFits,
}

/// Its name, its terms, and the trial of a seed.
type Kind = (&'static str, Terms, fn(u64) -> Result<Trial>);

const KINDS: [Kind; 11] = [
    ("The example's test", Terms::Fits, example),
    ("The same, logged densely", Terms::Fits, dense),
    ("A decline that goes on past closure", Terms::Fits, |seed| decline(seed, Extra::PastClosure)),
    ("A decline with a transient that the model lacks", Terms::NeverMisleads, |seed| {
        decline(seed, Extra::Transient)
    }),
    ("A deep test, with no stated noise", Terms::Fits, |seed| deep_test(seed, false)),
    ("A deep test with friction that the model lacks", Terms::NeverFits, |seed| {
        deep_test(seed, true)
    }),
    ("Faces, leak-off, cycles and outliers", Terms::Fits, |seed| {
        whole_tests(seed, Physics { outliers: true, ..Physics::WHOLE }, Physics::WHOLE, &[1.0])
    }),
    ("Two tests with faces", Terms::Fits, |seed| {
        whole_tests(seed, Physics::FACES, Physics { cycles: true, ..Physics::FACES }, &[1.0, 4.0])
    }),
    ("Faces left out", Terms::NeverMisleads, |seed| {
        whole_tests(seed, Physics::FACES, Physics::NONE, &[1.0])
    }),
    ("Leak-off left out", Terms::NeverMisleads, |seed| {
        whole_tests(seed, Physics { leak_off: true, ..Physics::NONE }, Physics::NONE, &[1.0])
    }),
    ("Later rates left out", Terms::NeverMisleads, |seed| {
        whole_tests(seed, Physics { cycles: true, ..Physics::NONE }, Physics::NONE, &[1.0])
    }),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    let (mut rows, mut are_met) = (Vec::new(), true);
    for (name, terms, trial) in KINDS.into_iter().filter(|kind| kind.0.contains(&arguments.only)) {
        let trials: Vec<Trial> = (arguments.first..arguments.first + arguments.count)
            .into_par_iter()
            .map(trial)
            .collect::<Result<_>>()?;
        for (seed, trial) in (arguments.first..).zip(&trials) {
            if trial.report.fits != (terms == Terms::Fits) {
                eprintln!(
                    "seed {seed}: {}",
                    trial.report.to_string().lines().next().unwrap_or_default()
                );
            }
        }
        let distances: Vec<f64> = trials.iter().flat_map(Trial::distances).collect();
        let held = distances.iter().filter(|&&distance| distance <= 1.0).count();
        let fitting = || trials.iter().filter(|trial| trial.report.fits);
        let misleading = fitting().filter(|trial| trial.distances().any(|d| d > FAR)).count();
        let shares = [(held, distances.len()), (fitting().count(), trials.len())];
        let is_often =
            |count: usize, k: usize| count as f64 >= LEAST_SHARES[k] * trials.len() as f64;
        let unknowns = trials.first().map_or(1, |trial| trial.distances().count());
        let held_by =
            |k: usize| distances[k..].iter().step_by(unknowns).filter(|&&d| d <= 1.0).count();
        let are_held = (0..unknowns).all(|k| is_often(held_by(k), 0));
        let is_met = match terms {
            Terms::Fits => are_held && is_often(fitting().count(), 1),
            Terms::NeverMisleads => misleading == 0,
            Terms::NeverFits => fitting().count() == 0,
        };
        let [held, fitted] = shares.map(|(some, all)| format!("{some} of {all}"));
        let solves = median(trials.iter().map(|trial| trial.report.solves as f64).collect());
        let result = if is_met { "met" } else { "**missed**" };
        rows.push(vec![
            name.into(),
            held,
            fitted,
            misleading.to_string(),
            solves.to_string(),
            result.into(),
        ]);
        eprintln!("{}", rows[rows.len() - 1].join(" | "));
        are_met &= is_met;
    }
    let heading = [
        "Records",
        "Intervals that hold the truth",
        "Said to fit",
        "Said to fit, with the truth over three half-widths away",
        "Median trials",
        "Result",
    ];
    let report = markdown_table(&heading, rows);
    print!("{report}");
    if arguments.record {
        write_report("fits", "Fits of seeded synthetic records", &report)?;
    }
    ensure!(are_met, "a fit's intervals or verdicts are wrong too often");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its residuals look like noise, with the toughness twenty half-widths from the truth.
    #[test]
    fn a_record_whose_leak_off_other_unknowns_can_hide_does_not_fit() {
        let made = Physics { leak_off: true, ..Physics::NONE };
        let report = whole_tests(1010, made, Physics::NONE, &[1.0]).unwrap().report;
        assert!(!report.fits && report.to_string().contains("add `leak_off` to [fit]"), "{report}");
    }
}
