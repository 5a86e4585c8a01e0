//! `cargo xtask survey`: does every case of a supported range solve, and is its error estimate honest?

mod errors;
pub mod profiles;
pub mod samples;

use crate::cases::{self, median};
use crate::project::{figure, markdown_table, rewrite_section};
use anyhow::{Result, ensure};
use errors::MEASURES;
use rayon::prelude::*;
use solver_core::{Case, Schedule, Settings, solve};

#[derive(clap::Args)]
pub struct Arguments {
    /// The ranges to survey [default: all, which takes about ten minutes on two cores]
    ranges: Vec<Range>,
    /// Cases in each, for a trial that leaves the docs alone
    #[arg(long)]
    count: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Range {
    Plane,
    Toughness,
    Radial,
    Notch,
    Field,
}

impl Range {
    /// Its count of cases, how many in a hundred may fail, and how many of [`MEASURES`] have a limit.
    fn terms(self) -> (usize, usize, usize) {
        match self {
            Self::Plane | Self::Radial => (1000, 0, MEASURES.len()),
            Self::Toughness => (200, 0, 3),
            Self::Notch => (500, 1, 6),
            Self::Field => (1000, 0, 3),
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut are_met = true;
    for &range in <Range as clap::ValueEnum>::value_variants()
        .iter()
        .filter(|range| arguments.ranges.is_empty() || arguments.ranges.contains(range))
    {
        let (report, is_met) = survey(range, arguments.count.unwrap_or(range.terms().0));
        println!("{range:?}: {report}");
        if arguments.count.is_none() {
            rewrite_section(
                "docs/verification.md",
                &format!("survey-{range:?}").to_lowercase(),
                &report,
            )?;
        }
        are_met &= is_met;
    }
    ensure!(are_met, "a limit was exceeded");
    Ok(())
}

/// The report, and whether every limit is met.
fn survey(range: Range, count: usize) -> (String, bool) {
    let (sample, (_, may_fail, limited)) = (samples::of(range, count), range.terms());
    let measure = |(case, schedule): &(Case, Schedule)| {
        let fifths = (1..=5).map(|fifth| schedule.times[(schedule.times.len() - 1) * fifth / 5]);
        let schedule = schedule.clone().with_profiles(fifths.collect());
        Ok(errors::measure(case, &schedule, &solve(case, &Settings::default(), &schedule)?))
    };
    let outcomes: Vec<Result<_>> = sample.par_iter().map(measure).collect();
    let (mut measured, mut failures, mut unchecked) = (Vec::new(), Vec::new(), 0);
    let mut in_profiles = Vec::new();
    for ((case, _), outcome) in sample.iter().zip(outcomes) {
        match outcome {
            Ok(Some(errors)) => {
                measured.push((case, errors.measures));
                in_profiles.extend(errors.profiles);
            }
            Ok(None) => unchecked += 1,
            Err(error) => failures.push(format!("- {}: {error}\n", cases::name(case))),
        }
    }
    let mut is_met = 100 * failures.len() <= may_fail * count && 100 * unchecked <= count;
    let rows = MEASURES[..limited].iter().enumerate().filter_map(|(k, (name, limit))| {
        let (case, errors) = measured
            .iter()
            .max_by(|a, b| a.1[k].total_cmp(&b.1[k]))
            .filter(|worst| worst.1[k] != 0.0)?;
        is_met &= errors[k] <= *limit;
        let typical = median(measured.iter().map(|row| row.1[k]).collect());
        Some(vec![
            name.to_string(),
            figure(typical, 2),
            figure(errors[k], 2),
            figure(*limit, 2),
            cases::name(case),
        ])
    });
    let table = markdown_table(
        &["Largest over a case's history", "Median", "Worst", "Limit", "Worst case"],
        rows,
    );
    let aside = if unchecked > 0 {
        format!(
            " For {unchecked} of them no finer solution converged, so they are not in the table."
        )
    } else {
        String::new()
    };
    let failed = if failures.is_empty() {
        String::new()
    } else {
        format!("\nFailed:\n\n{}", failures.concat())
    };
    (
        format!(
            "{} of {count} cases solved.{aside} {}\n\n{table}{failed}",
            count - failures.len(),
            profile_report(&in_profiles)
        ),
        is_met,
    )
}

fn profile_report(errors: &[[f64; 2]]) -> String {
    let [opening, pressure] = [0, 1].map(|k| {
        let mut errors: Vec<f64> = errors.iter().map(|pair| pair[k]).collect();
        errors.sort_by(f64::total_cmp);
        let within = errors.partition_point(|&error| error <= Settings::default().tolerance);
        let [most, worst] = [99, 100].map(|percent| {
            figure(
                errors
                    .get((errors.len().max(1) - 1) * percent / 100)
                    .map_or(f64::NAN, |&error| error),
                2,
            )
        });
        format!(
            "{}% (99% are within {most}, and all within {worst})",
            100 * within / errors.len().max(1)
        )
    });
    format!(
        "Of their profiles, the opening meets the tolerance in {opening}, and the pressure in {pressure}."
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_cases_of_each_new_range_meet_their_limits() {
        for range in [Range::Toughness, Range::Radial, Range::Notch, Range::Field] {
            let (report, is_met) = survey(range, 6);
            assert!(is_met, "{range:?}: {report}");
        }
    }
}
