//! What a fit found, in words.

use super::entry_loss;
use super::model::{Model, Target};
use super::quantity::{familiar_unit, in_words};
use super::solver::{Findings, Solver};
use super::verdict;
use inference::Model as _;

use input::words::count;
use scalings::units::Dimension;
use std::fmt;

/// A best value within this share of its range from an end is on that bound.
const ON_BOUND: f64 = 1e-3;
/// Two unknowns whose correlation is beyond this trade off.
const CORRELATED: f64 = 0.9;

const PREMISE: &str = "the intervals take the model and [case] as right: what the unknowns can imitate leaves no trace in the residuals";

/// The outcome of a fit. Its text starts with the verdict; its numbers are in the tables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitReport {
    /// Whether the fit ran to its end, its residuals look like noise, and it reaches most of each
    /// window.
    pub fits: bool,
    /// Whether it was cancelled, so that its values are the best so far.
    pub interrupted: bool,
    /// How many trial cases it took.
    pub solves: usize,
    /// How many of those failed.
    pub failures: usize,
    pub(super) estimates: Vec<Estimate>,
    verdict: String,
    notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Estimate {
    /// Its name, with its test's.
    pub label: String,
    pub dimension: Option<Dimension>,
    pub best: f64,
    pub interval: Option<[f64; 2]>,
    /// Why it is not constrained, if it is not.
    pub caveat: Option<String>,
}

impl FitReport {
    pub(super) fn new(findings: &Findings, solver: &Solver, objection: Option<String>) -> Self {
        let (model, point, interrupted) =
            (solver.model, &findings.best.point, solver.is_cancelled());
        let verdict::Judgement { mut misfits, unjudged, partial, is_mostly_unexplained, mut notes } =
            verdict::judge(model, findings);
        if !misfits.is_empty() && objection.is_none() {
            misfits.extend(entry_loss::suggestion(solver, findings));
        }
        misfits.extend(objection);
        let fits =
            misfits.is_empty() && unjudged.is_empty() && !is_mostly_unexplained && !interrupted;
        let pinned: Vec<usize> = (0..point.len())
            .filter(|&unknown| is_held_at(model, unknown, point[unknown]))
            .collect();
        let records = if model.tests.len() > 1 { "records" } else { "record" };
        let no_intervals = |values: &str| {
            if point.is_empty() {
                String::new()
            } else {
                format!(" The values below are only {values}, and have no intervals.")
            }
        };
        let mut verdict = if interrupted {
            "Interrupted: these are the best values so far, with no intervals.".into()
        } else if !misfits.is_empty() {
            format!(
                "The model does not fit the {records}: {}.{}",
                misfits.join("; "),
                no_intervals("the least bad")
            )
        } else if !unjudged.is_empty() {
            format!(
                "Whether the model fits cannot be judged: {}.{}",
                unjudged.join("; "),
                no_intervals("the closest")
            )
        } else if is_mostly_unexplained {
            format!(
                "The model explains only the start of the {records}, and ends before most of the window.{}",
                no_intervals("right if the real fracture ended there too")
            )
        } else if pinned.is_empty() || point.len() == 1 {
            format!("The model fits the {records}.")
        } else {
            format!(
                "The model fits the {records} only with {} on a bound: the other values depend on that bound and have no intervals, so widen its range.",
                labels(model, &pinned)
            )
        };
        if !misfits.is_empty() && !pinned.is_empty() && !interrupted {
            verdict += &format!(
                "\nThe range of {} ends at its best value, which may be the cause: widen that first.",
                labels(model, &pinned)
            );
        }
        for part in partial.iter().filter(|_| !interrupted) {
            verdict += &format!("\n{}{}.", part[..1].to_uppercase(), &part[1..]);
        }
        let withheld = if interrupted {
            Some("the fit was interrupted")
        } else if !misfits.is_empty() {
            Some("the model does not fit")
        } else if !unjudged.is_empty() {
            Some("the fit cannot be judged")
        } else {
            is_mostly_unexplained.then_some("rests on the start of the window alone")
        };
        let estimates: Vec<Estimate> = (0..point.len())
            .map(|unknown| Estimate::new(model, findings, unknown, withheld, &pinned))
            .collect();
        notes.extend(trade_offs(model, findings).into_iter().chain(rival(model, findings)));
        if estimates.iter().any(|estimate| estimate.interval.is_some()) {
            notes.extend(entry_loss::caveat(model).map(String::from));
            notes.push(PREMISE.into());
        }
        Self {
            fits,
            interrupted,
            solves: solver.solves(),
            failures: solver.failures(),
            estimates,
            verdict,
            notes,
        }
    }
}

impl Estimate {
    /// `withheld` says why no unknown has an interval. `pinned` are those that a bound holds.
    fn new(
        model: &Model,
        findings: &Findings,
        index: usize,
        withheld: Option<&str>,
        pinned: &[usize],
    ) -> Self {
        let unknown = &model.unknowns[index];
        let place = findings.best.point[index];
        let others_pinned: Vec<usize> =
            pinned.iter().copied().filter(|&other| other != index).collect();
        let withheld = withheld.map(String::from).or_else(|| {
            (!others_pinned.is_empty())
                .then(|| format!("depends on the bound of {}", labels(model, &others_pinned)))
        });
        let ends = findings.intervals.get(index).copied().filter(|_| withheld.is_none());
        let caveat = match ends {
            Some(ends) => limit(model, findings, index, ends),
            None if is_on_bound(place) => {
                withheld.map(|why| format!("{why}; at a bound of its range"))
            }
            None => withheld,
        };
        Self {
            label: model.label(index),
            dimension: unknown.dimension(),
            best: unknown.value(place),
            interval: ends.map(|ends| ends.map(|end| unknown.value(end))),
            caveat,
        }
    }
}

/// How a range, and not the record, limits the interval of an unknown.
fn limit(model: &Model, findings: &Findings, index: usize, ends: [f64; 2]) -> Option<String> {
    let own = match ends {
        [0.0, 1.0] => Some("not constrained: the record allows its whole range"),
        _ if is_on_bound(findings.best.point[index]) => {
            Some("not constrained: it ends at a bound of its range")
        }
        [0.0, _] => Some("not constrained from below: the interval reaches the bound of its range"),
        [_, 1.0] => Some("not constrained from above: the interval reaches the bound of its range"),
        _ => None,
    };
    let cuts_short = |&other: &usize| {
        findings.intervals[other].iter().any(|&end| is_held_at(model, other, end))
            && findings
                .correlation(index, other)
                .is_some_and(|correlation| correlation.abs() > CORRELATED)
    };
    own.map(String::from).or_else(|| {
        let others: Vec<usize> = (0..model.unknowns.len()).filter(cuts_short).collect();
        (!others.is_empty())
            .then(|| format!("holds only within the range of {}", labels(model, &others)))
    })
}

fn is_on_bound(place: f64) -> bool {
    !(ON_BOUND..=1.0 - ON_BOUND).contains(&place)
}

/// Whether `place` is on a bound that the user chose. Zero is the end of what a key can be, and no choice.
fn is_held_at(model: &Model, unknown: usize, place: f64) -> bool {
    let starts_at_zero =
        matches!(&model.unknowns[unknown].target, Target::Key(range) if range.from == 0.0);
    is_on_bound(place) && (place > 0.5 || !starts_at_zero)
}

fn labels(model: &Model, unknowns: &[usize]) -> String {
    let quoted: Vec<String> =
        unknowns.iter().map(|&unknown| format!("`{}`", model.label(unknown))).collect();
    quoted.join(" and ")
}

fn trade_offs(model: &Model, findings: &Findings) -> Vec<String> {
    const MOST: usize = 5;
    let pairs = (0..model.unknowns.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let mut found: Vec<_> =
        pairs.filter_map(|(a, b)| Some((a, b, findings.correlation(a, b)?))).collect();
    found.retain(|pair| pair.2.abs() > CORRELATED);
    found.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    let line = |(a, b, correlation): (usize, usize, f64)| {
        let direction = if correlation > 0.0 { "higher" } else { "lower" };
        format!(
            "`{}` trades off against `{}`: a higher value of one suits a {direction} one of the other (correlation {correlation:.2})",
            model.label(a),
            model.label(b)
        )
    };
    found.into_iter().take(MOST).map(line).collect()
}

fn rival(model: &Model, findings: &Findings) -> Option<String> {
    let rival = findings.rival.as_ref()?;
    let value = |(index, &place): (usize, &f64)| {
        let unknown = &model.unknowns[index];
        format!("{} = {}", model.label(index), in_words(unknown.value(place), unknown.dimension()))
    };
    let values: Vec<String> = rival.point.iter().enumerate().map(value).collect();
    Some(format!(
        "a second minimum is nearly as good (χ² higher by {:.1}): {}",
        rival.misfit() - findings.best.misfit(),
        values.join(", ")
    ))
}

impl fmt::Display for FitReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.verdict)?;
        let width =
            self.estimates.iter().map(|estimate| estimate.label.chars().count()).max().unwrap_or(0);
        for Estimate { label: key, dimension, best, interval, caveat } in &self.estimates {
            let (unit, name) = familiar_unit(*best, *dimension);
            // Enough digits to tell the ends apart.
            let digits = interval
                .map_or(3.0, |[low, high]| {
                    (best.abs().max(high.abs()) / (high - low)).log10().ceil() + 1.0
                })
                .clamp(3.0, 8.0);
            let shown = |value: f64| match format!("{:.*e}", digits as usize, value / unit)
                .parse()
                .unwrap_or(value)
            {
                rounded @ (..=0.0 | 1e-3..1e6) => format!("{rounded}"),
                rounded => format!("{rounded:e}"),
            };
            let range =
                interval.map(|[low, high]| format!("95%: {} to {}", shown(low), shown(high)));
            let remarks: Vec<&str> =
                range.as_deref().into_iter().chain(caveat.as_deref()).collect();
            writeln!(
                f,
                "{key:width$}  {:18}  {}",
                format!("{} {name}", shown(*best)),
                remarks.join("; ")
            )?;
        }
        if !self.estimates.is_empty() {
            writeln!(f)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        writeln!(f, "{}, of which {} failed", count(self.solves, "trial case"), self.failures)
    }
}
