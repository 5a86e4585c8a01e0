//! What a fit found, in words.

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
        misfits.extend(objection);
        let fits =
            misfits.is_empty() && unjudged.is_empty() && !is_mostly_unexplained && !interrupted;
        let is_on_bound = |unknown: usize| !(ON_BOUND..=1.0 - ON_BOUND).contains(&point[unknown]);
        // Zero is the end of what a key can be, and no choice of the user's.
        let is_chosen = |unknown: usize| {
            point[unknown] > 0.5
                || !matches!(&model.unknowns[unknown].target, Target::Key(range) if range.from == 0.0)
        };
        let pinned = (0..point.len())
            .filter(|&unknown| is_on_bound(unknown) && is_chosen(unknown) && point.len() > 1);
        let pinned = pinned
            .map(|unknown| format!("`{}`", model.label(unknown)))
            .collect::<Vec<_>>()
            .join(" and ");
        let records = if model.tests.len() > 1 { "records" } else { "record" };
        let no_intervals = |values: &str| {
            if point.is_empty() {
                String::new()
            } else {
                format!(" The values below are only {values}, and have no intervals.")
            }
        };
        let mut verdict = match () {
            () if interrupted => {
                "Interrupted: these are the best values so far, with no intervals.".into()
            }
            () if !misfits.is_empty() => format!(
                "The model does not fit the {records}: {}.{}",
                misfits.join("; "),
                no_intervals("the least bad")
            ),
            () if !unjudged.is_empty() => format!(
                "Whether the model fits cannot be judged: {}, and no stated noise. Give it in [noise].{}",
                unjudged.join("; "),
                no_intervals("the closest")
            ),
            () if is_mostly_unexplained => format!(
                "The model explains only the start of the {records}, and ends before most of the window. The values below hold only if the real fracture ended there too."
            ),
            () if pinned.is_empty() => format!("The model fits the {records}."),
            () => format!(
                "The model fits the {records} only with {pinned} on a bound: the other values and intervals depend on that bound, so widen its range."
            ),
        };
        for part in partial.iter().filter(|_| !interrupted) {
            verdict += &format!("\n{}{}.", part[..1].to_uppercase(), &part[1..]);
        }
        let estimate = |(index, unknown): (usize, &super::model::Unknown)| {
            let (ends, why) = (
                findings.intervals.get(index).copied(),
                if misfits.is_empty() {
                    "the fit cannot be judged"
                } else {
                    "the model does not fit"
                },
            );
            let caveat = match ends {
                None if interrupted => Some("the fit was interrupted".into()),
                None if is_on_bound(index) => Some(format!("{why}; at a bound of its range")),
                None => Some(why.into()),
                Some([0.0, 1.0]) => {
                    Some("not constrained: the record allows its whole range".into())
                }
                _ if is_on_bound(index) => {
                    Some("not constrained: it ends at a bound of its range".into())
                }
                Some([0.0, _]) => Some(
                    "not constrained from below: the interval reaches the bound of its range"
                        .into(),
                ),
                Some([_, 1.0]) => Some(
                    "not constrained from above: the interval reaches the bound of its range"
                        .into(),
                ),
                Some(_) if is_mostly_unexplained => {
                    Some("rests on the start of the window alone".into())
                }
                Some(_) => {
                    (!pinned.is_empty()).then(|| format!("depends on the bound of {pinned}"))
                }
            };
            let (label, value) = (model.label(index), |place: f64| unknown.value(place));
            Estimate {
                label,
                dimension: unknown.dimension(),
                best: value(point[index]),
                interval: ends.map(|ends| ends.map(value)),
                caveat,
            }
        };
        notes.extend(trade_offs(model, findings).into_iter().chain(rival(model, findings)));
        let estimates = model.unknowns.iter().enumerate().map(estimate).collect();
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
