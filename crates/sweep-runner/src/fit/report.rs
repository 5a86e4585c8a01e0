//! What a fit found, in words.

use super::Fit;
use super::model::Solver;
use super::search::Findings;
use crate::tables;
use crate::words::{count, number};
use scalings::units::Dimension;
use std::fmt;

/// The outcome of a fit. Its text starts with the verdict; its numbers are in the tables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitReport {
    /// Whether the fit ran to its end, and its residuals look like noise.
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
    pub key: &'static str,
    pub dimension: Option<Dimension>,
    pub best: f64,
    pub interval: Option<[f64; 2]>,
    /// Why it is not constrained, if it is not.
    pub doubt: Option<&'static str>,
}

impl FitReport {
    pub(super) fn new(fit: &Fit, findings: &Findings, solver: &Solver) -> Self {
        let (model, best, interrupted) = (&fit.model, &findings.best, solver.is_cancelled());
        let (mut faults, mut notes) = (Vec::new(), Vec::new());
        for (series, noise) in fit.record.iter().zip(&findings.noise) {
            let (name, scatter) = (
                series.quantity.name(),
                quantity(noise.scatter, Some(series.quantity.dimension())),
            );
            let size = noise.excess.map_or_else(
                || format!("{:.1}% of its largest value", 100.0 * noise.scatter / series.largest()),
                |_| format!("{:.1} times its noise", noise.scatter / series.noise.unwrap_or(1.0)),
            );
            let line = format!(
                "`{name}` is off by {scatter} rms, {size}{}",
                if noise.is_systematic { ", and systematically" } else { "" }
            );
            let worth = (noise.weights.correlation_time > 2.0).then(|| {
                format!(
                    "; its {} correlated samples count as {:.0}",
                    series.times.len(),
                    noise.independent_samples
                )
            });
            if noise.is_misfit() {
                faults.push(line)
            } else {
                notes.push(line + &worth.unwrap_or_default())
            }
        }
        let fits = faults.is_empty() && !interrupted;
        let verdict = match () {
            () if interrupted => {
                "Interrupted: these are the best values so far, with no intervals.".into()
            }
            () if fits => "The model fits the record.".into(),
            () => format!(
                "The model does not fit the record: {}. The values below are only the least bad, \
                 and have no intervals.",
                faults.join("; ")
            ),
        };
        let estimate = |unknown: usize| {
            let (place, ends) = (best.point[unknown], findings.intervals.get(unknown).copied());
            let doubt = match ends {
                None if interrupted => Some("the fit was interrupted"),
                None if place == 0.0 || place == 1.0 => {
                    Some("the model does not fit; at a bound of its range")
                }
                None => Some("the model does not fit"),
                Some([0.0, 1.0]) => Some("not constrained: the record allows its whole range"),
                _ if place == 0.0 || place == 1.0 => {
                    Some("not constrained: it ends at a bound of its range")
                }
                Some([0.0, _]) => {
                    Some("not constrained from below: the interval reaches the bound of its range")
                }
                Some([_, 1.0]) => {
                    Some("not constrained from above: the interval reaches the bound of its range")
                }
                Some(_) => None,
            };
            let value = |place: f64| model.value(unknown, place);
            Estimate {
                key: model.name(unknown),
                dimension: model.dimension(unknown),
                best: value(place),
                interval: ends.map(|ends| ends.map(value)),
                doubt,
            }
        };
        if let Some(rival) = &findings.rival {
            let value = |(unknown, &place): (usize, &f64)| {
                format!(
                    "{} = {}",
                    model.name(unknown),
                    quantity(model.value(unknown, place), model.dimension(unknown))
                )
            };
            let values: Vec<String> = rival.point.iter().enumerate().map(value).collect();
            notes.push(format!(
                "a second minimum is nearly as good (χ² higher by {:.1}): {}",
                rival.misfit() - best.misfit(),
                values.join(", ")
            ));
        }
        let in_record = |time: Option<f64>| {
            time.map(|time| time + model.time_shift(&best.point))
                .filter(|&time| time < model.record_end)
                .map(number)
        };
        let advice = |time: &str| {
            format!(
                "at {time} s of the record: to fit what comes before, add [window] with to = \
                 \"{time} s\""
            )
        };
        notes.extend(
            in_record(best.curve.t_outgrows_sample)
                .map(|time| format!("the fracture outgrows `sample_size` {}", advice(&time))),
        );
        notes.extend(in_record(best.curve.t_model_ends).map(|time| {
            format!("closure is not modelled, and the tip comes to rest {}", advice(&time))
        }));
        let estimates = (0..model.unknowns()).map(estimate).collect();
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

impl fmt::Display for FitReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.verdict)?;
        let width = self.estimates.iter().map(|estimate| estimate.key.len()).max().unwrap_or(0);
        for Estimate { key, dimension, best, interval, doubt } in &self.estimates {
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
            let remarks: Vec<&str> = range.as_deref().into_iter().chain(*doubt).collect();
            writeln!(
                f,
                "{key:width$}  {:18}  {}",
                format!("{} {name}", shown(*best)),
                remarks.join("; ")
            )?;
        }
        writeln!(f)?;
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        writeln!(f, "{}, of which {} failed", count(self.solves, "trial case"), self.failures)
    }
}

fn quantity(value: f64, dimension: Option<Dimension>) -> String {
    let (unit, name) = familiar_unit(value, dimension);
    format!("{} {name}", number(value / unit)).trim_end().into()
}

fn familiar_unit(value: f64, dimension: Option<Dimension>) -> (f64, &'static str) {
    figures::familiar_unit(dimension.map_or("", |dimension| tables::unit(dimension).1), value)
}
