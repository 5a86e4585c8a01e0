//! `cargo xtask survey`: does every case of a supported range solve, and is its error estimate honest?

mod errors;
pub mod profiles;
pub mod samples;

use crate::cases::{self, median};
use crate::project::{figure, markdown_table, write_report};
use anyhow::{Result, ensure};
use clap::ValueEnum;
use errors::{Comparison, Measure};
use profiles::ProfileErrors;
use rayon::prelude::*;
use samples::{Range, Seeds};
use solver_core::{Case, Schedule, Settings, solve};
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// The ranges to survey [default: all, which takes about an hour on two cores]
    ranges: Vec<Range>,
    /// Cases in each [default: 200 to 1,000, by range]
    #[arg(long)]
    count: Option<usize>,
    /// Start no case of a range after this long, and report on those before it
    #[arg(long)]
    minutes: Option<f64>,
    /// Change the solver by what `tuning` shows, and never by what `reporting` does
    #[arg(long, default_value = "reporting")]
    seeds: Seeds,
    /// Write the reports into results/verification/
    #[arg(long)]
    record: bool,
}

/// What a range must meet.
struct Terms {
    count: usize,
    /// How many cases in a hundred may fail. Only tests to closure may spend that on missing a limit.
    may_miss: usize,
    limited: &'static [Measure],
    /// Reported, but not promised.
    shown: &'static [Measure],
}

fn terms(range: Range) -> Terms {
    use Measure::*;
    const POINT_SOURCE: &[Measure] = &[
        MainValues,
        OverEstimate,
        Nucleation,
        SmallScale,
        Filled,
        Lag,
        CohesiveLength,
        TipSpeed,
        Dissipation,
        Energy,
        PeakEnergy,
    ];
    const MAIN: &[Measure] = &[MainValues, OverEstimate];
    const NOTCHED: &[Measure] =
        &[MainValues, OverEstimate, BreakdownTime, BreakdownPressure, Nucleation, Ending];
    let (count, may_miss, limited, shown): (_, _, &[Measure], &[Measure]) = match range {
        Range::Plane | Range::Radial => (1000, 0, POINT_SOURCE, &[]),
        Range::Toughness => (200, 0, MAIN, &[]),
        Range::Field => (1000, 0, MAIN, &[Arrest, Lag, TipSpeed, Energy]),
        Range::Lefm => (500, 1, MAIN, &[Arrest]),
        Range::Notch => (500, 1, NOTCHED, &[Lag, TipSpeed, Energy]),
        Range::Hole => {
            (500, 1, &[OverEstimate], &[MainValues, BreakdownTime, BreakdownPressure, EnergyError])
        }
        Range::Sample => (200, 1, NOTCHED, &[Energy]),
        Range::Arrest => (200, 1, &[OverEstimate, Arrest], &[MainValues, Powers, DoubtfulPowers]),
        Range::Whole => (
            1000,
            1,
            &[OverEstimate],
            &[
                MainValues,
                RowsOverEstimate,
                Unresolved,
                EnergyError,
                Arrest,
                Ending,
                TipSpeed,
                Energy,
                Powers,
                DoubtfulPowers,
            ],
        ),
        Range::Restart => (
            200,
            1,
            &[OverEstimate],
            &[MainValues, RowsOverEstimate, Unresolved, EnergyError, Powers, DoubtfulPowers],
        ),
        Range::Closure => (
            500,
            1,
            &[OverEstimate, ClosurePressure],
            &[MainValues, RowsOverEstimate, Unresolved, EnergyError, Arrest, Ending, Powers],
        ),
        Range::Well => (
            300,
            1,
            &[OverEstimate],
            &[MainValues, BreakdownTime, BreakdownPressure, EnergyError, Ending],
        ),
        Range::Ramp | Range::Pump => (300, 1, &[OverEstimate], &[MainValues, EnergyError]),
        Range::Mixed => (300, 1, &[MainValues, OverEstimate, Ending], &[]),
        Range::Runaway => (100, 1, &[OverEstimate, Ending], &[MainValues, BreakdownPressure]),
    };
    Terms { count, may_miss, limited, shown }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ranges =
        if arguments.ranges.is_empty() { Range::value_variants() } else { &arguments.ranges };
    let mut are_met = true;
    for &range in ranges {
        let count = arguments.count.unwrap_or(terms(range).count);
        let (report, is_met) = survey(range, count, arguments.seeds, arguments.minutes);
        println!("{range:?}: {report}");
        if arguments.record {
            let name = format!("{range:?}").to_lowercase();
            let title = format!("Survey: {name}, on the {:?} seeds", arguments.seeds);
            write_report(&format!("survey-{name}"), &title, &report)?;
        }
        are_met &= is_met;
    }
    ensure!(are_met, "a limit was exceeded");
    Ok(())
}

/// The report, and whether every limit is met.
fn survey(range: Range, count: usize, seeds: Seeds, minutes: Option<f64>) -> (String, bool) {
    let (sample, terms) = (samples::of(range, count, seeds), terms(range));
    let measures = [terms.limited, terms.shown].concat();
    let measure = |(case, schedule): &(Case, Schedule)| {
        let fifths = (1..=5).map(|fifth| schedule.times[(schedule.times.len() - 1) * fifth / 5]);
        let schedule = schedule.clone().with_profiles(fifths.collect());
        let own = solve(case, &Settings::default(), &schedule)?;
        Ok(Comparison::new(case, &schedule, &own).and_then(|comparison| {
            let errors: Vec<f64> = measures.iter().map(|&what| comparison.measure(what)).collect();
            // A measure that is no number has not been checked.
            errors.iter().all(|error| !error.is_nan()).then(|| (errors, comparison.profiles()))
        }))
    };
    // Cases start in order and all finish, so a time limit favours no quick ones.
    let start = Instant::now();
    let has_time = || minutes.is_none_or(|most| start.elapsed().as_secs_f64() < 60.0 * most);
    let started = sample.iter().enumerate().take_while(|_| has_time()).par_bridge();
    let mut outcomes: Vec<(usize, Result<_>)> =
        started.map(|(index, test)| (index, measure(test))).collect();
    outcomes.sort_by_key(|outcome| outcome.0);
    let count = outcomes.len();
    let (mut measured, mut in_profiles, mut failures) = (Vec::new(), Vec::new(), String::new());
    let (mut failed, mut unchecked, mut missed) = (0, 0, 0);
    let is_within = |error: f64, what: &Measure| error <= what.terms().1;
    for ((case, _), (_, outcome)) in sample.iter().zip(outcomes) {
        match outcome {
            Ok(Some((errors, profiles))) => {
                let mut limited = errors.iter().zip(terms.limited);
                if let Some((&error, what)) =
                    limited.find(|(error, what)| !is_within(**error, what))
                {
                    missed += 1;
                    let (name, what, error) = (cases::name(case), what.terms().0, figure(error, 2));
                    failures += &format!("\n- Missed: {name}. {what}: {error}\n");
                }
                measured.push((case, errors));
                in_profiles.extend(profiles);
            }
            Ok(None) => {
                unchecked += 1;
                failures += &format!("\n- Unchecked: {}\n", cases::name(case));
            }
            Err(error) => {
                failed += 1;
                failures += &format!("\n- Failed: {}: {error}\n", cases::name(case));
            }
        }
    }
    let rows = measures.iter().enumerate().filter_map(|(k, what)| {
        let (case, errors) = measured.iter().max_by(|a, b| a.1[k].total_cmp(&b.1[k]))?;
        let (name, limit) = what.terms();
        let promise = if k < terms.limited.len() { "" } else { ", not promised" };
        Some(vec![
            name.to_string(),
            figure(median(measured.iter().map(|row| row.1[k]).collect()), 2),
            figure(errors[k], 2),
            figure(limit, 2) + promise,
            measured.iter().filter(|row| !is_within(row.1[k], what)).count().to_string(),
            cases::name(case),
        ])
    });
    let heading =
        ["Largest over a case's history", "Median", "Worst", "Limit", "Cases over", "Worst case"];
    let table = markdown_table(&heading, rows);
    let (profiles, are_bounded) = profile_report(&in_profiles);
    let may_miss_limits = matches!(range, Range::Whole | Range::Closure);
    let spent = failed + if may_miss_limits { missed + unchecked } else { 0 };
    let is_met = 100 * spent <= terms.may_miss * count
        && (missed == 0 || may_miss_limits)
        && 100 * unchecked <= count
        && are_bounded;
    let report = format!(
        "{} of {count} cases solved. For {unchecked} no finer solution could be compared, and {missed} \
         missed a limit. The survey's terms are {}.\n\n{table}\n{profiles}\n{failures}",
        count - failed,
        if is_met { "met" } else { "**missed**" },
    );
    (report, is_met)
}

/// The report, and whether 95 profiles in 100 are within their own estimate.
fn profile_report(profiles: &[ProfileErrors]) -> (String, bool) {
    let compared: Vec<&ProfileErrors> =
        profiles.iter().filter(|p| (p.in_value_or_place + p.plain).is_finite()).collect();
    let spread = |pick: fn(&ProfileErrors) -> f64| {
        let mut errors: Vec<f64> = compared.iter().copied().map(pick).collect();
        errors.sort_by(f64::total_cmp);
        let at = |percent: usize| errors.get((errors.len().max(1) - 1) * percent / 100).copied();
        let [half, most, all] = [50, 99, 100].map(|p| figure(at(p).unwrap_or(f64::NAN), 2));
        format!("half are within {half}, 99% within {most} and all within {all}")
    };
    let bounded = compared.iter().filter(|p| p.in_value_or_place <= p.estimate).count();
    let report = format!(
        "Of {} profiles, {bounded} are within their own `error_estimate`, and {} could not be \
         compared and count as misses. Of those compared, in value or place, {}. In plain value, {}.",
        profiles.len(),
        profiles.len() - compared.len(),
        spread(|profile| profile.in_value_or_place),
        spread(|profile| profile.plain),
    );
    (report, !compared.is_empty() && 100 * bounded >= 95 * profiles.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_profile_that_cannot_be_compared_is_a_miss_and_no_figure() {
        let profiles = [1e-4, f64::NAN].map(|plain| ProfileErrors {
            in_value_or_place: plain,
            plain,
            estimate: 1e-3,
        });
        let (report, is_met) = profile_report(&profiles);
        assert!(
            !is_met && report.contains("1 could not be compared") && !report.contains("NaN"),
            "{report}"
        );
    }

    #[test]
    fn a_few_cases_of_each_range_meet_their_limits() {
        for range in [
            Range::Toughness,
            Range::Radial,
            Range::Notch,
            Range::Field,
            Range::Sample,
            Range::Well,
        ] {
            let (report, is_met) = survey(range, 6, Seeds::Tuning, None);
            assert!(is_met, "{range:?}: {report}");
        }
    }
}
