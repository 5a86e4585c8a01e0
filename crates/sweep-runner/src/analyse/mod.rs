//! Bands and sensitivities of a sampled folder, from its tables.
//!
//! The `values` of each quantity are gathered by slice, and solved for at common `times` if need be. The
//! crate `inference` finds their indices, and the `report` and the `tables` say what came of it.

mod reasons;
mod report;
mod tables;
mod times;
mod values;

use crate::error::bad_input;
use crate::sweep::Sampling;
use crate::tables::{self as stored, Table};
use crate::{Error, Observer};
use anyhow::{Result, ensure};
use inference::sensitivity::{FEW_MISSING, Sample, Sensitivity, Value};
use input::words::count;
use std::fmt;
use std::path::Path;
use times::Gap;
use values::Quantity;

/// Of a polynomial for a column of the summary, and for each of the many times of a history.
const MOST_TERMS: [usize; 2] = [500, 200];

/// What to analyse.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnalyseOptions {
    /// Columns of the summary or of the history. By default, the main ones.
    pub quantities: Vec<String>,
}

/// What an analysis found. Its text is a short ranking; its numbers are in the tables.
#[derive(Clone, Debug)]
pub struct Analysis(String);

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// What is known of one quantity in one slice, at one time.
struct Finding<'a> {
    quantity: &'a Quantity,
    /// A case of the slice.
    case: usize,
    time: Option<f64>,
    /// The 5th, 50th and 95th percentiles, unless so many cases are missing that they could be biased.
    band: Option<[f64; 3]>,
    cases: usize,
    missing: usize,
    /// How many of the missing ended early, where the model does.
    cut_short: usize,
    sensitivity: Sensitivity,
}

/// Writes `bands.parquet` and `sensitivity.parquet` for the sample in `folder`.
pub fn analyse(
    folder: &Path,
    options: &AnalyseOptions,
    observer: &mut dyn Observer,
) -> Result<Analysis, Error> {
    Ok(run(folder, options, observer)?)
}

fn run(folder: &Path, options: &AnalyseOptions, observer: &mut dyn Observer) -> Result<Analysis> {
    let schema = stored::open(&Table::Summary.path(folder))?.schema().clone();
    stored::warn_if_stale(&Table::Summary.path(folder), &schema, observer);
    let sweep = stored::stored_sweep(&schema, folder)?.ok_or_else(|| bad_input!("the tables in {} do not say which sweep they are of: `hfsweep collect` writes them anew", folder.display()))?;
    let sampling = sweep.sampling.as_deref().ok_or_else(|| {
        bad_input!("{} has no [sample], so its inputs have no distribution to analyse: `hfsweep init uncertain` writes an example", folder.display())
    })?;
    let (points, least) = (sampling.sobol.count, Sample::least(sampling.inputs.len()));
    if points < least {
        return Err(bad_input!(
            "{} cannot show the effects of {}: raise `count` in [sample] to {least} at the least, and better to 256",
            count(points, "case"),
            count(sampling.inputs.len(), "input")
        ));
    }
    stored::check_together(folder, &[Table::Summary, Table::History])?;
    stored::check_own(folder, Table::OF_ANALYSIS)?;
    let slices = slices(sampling);
    let quantities = values::read(folder, &sweep, &slices, &options.quantities, observer)?;
    let (mut samples, mut findings) = (MOST_TERMS.map(|terms| sample(sampling, terms)), Vec::new());
    for quantity in &quantities {
        for (cases, time) in quantity.comparisons(&slices) {
            ensure!(!observer.is_cancelled(), "interrupted; nothing is written");
            let found: Vec<Result<Value, Gap>> =
                cases.iter().map(|&case| quantity.at(case, time)).collect();
            let values: Vec<Option<Value>> = found.iter().map(|value| value.ok()).collect();
            let known = values.iter().flatten().count();
            let sensitivity = samples[usize::from(time.is_some())].analyse(&values);
            let count_of = |gap: Gap| found.iter().filter(|value| value.err() == Some(gap)).count();
            findings.push(Finding {
                quantity,
                case: cases[0],
                time,
                band: band(&values),
                cases: known,
                missing: points - known,
                cut_short: count_of(Gap::CutShort),
                sensitivity,
            });
        }
    }
    let analysis = Analysis(report::tell(&findings, &sweep, sampling));
    let mut metadata = stored::inherited(&schema, &sweep);
    metadata.insert(stored::ANALYSIS_KEY, analysis.to_string());
    tables::write(folder, &findings, &sweep, sampling, &metadata)?;
    Ok(analysis)
}

/// The cases of each combination of the keys that are listed, in the order of the sample's points.
fn slices(sampling: &Sampling) -> Vec<Vec<usize>> {
    let count = sampling.cases.len() / sampling.sobol.count;
    (0..count)
        .map(|slice| sampling.cases.iter().copied().skip(slice).step_by(count).collect())
        .collect()
}

fn sample(Sampling { sobol, inputs, .. }: &Sampling, most_terms: usize) -> Sample {
    let shares =
        |point: usize| (0..inputs.len()).map(|input| sobol.coordinate(point, input)).collect();
    Sample::new(
        inputs.iter().map(|input| input.1).collect(),
        (0..sobol.count).map(shares).collect(),
        most_terms,
    )
}

/// Each value stands for an equal share, at its middle.
fn band(values: &[Option<Value>]) -> Option<[f64; 3]> {
    let mut known: Vec<f64> = values.iter().flatten().map(|value| value.number).collect();
    if (values.len() - known.len()) as f64 > FEW_MISSING * values.len() as f64 {
        return None;
    }
    known.sort_by(f64::total_cmp);
    let percentile = |share: f64| {
        let place = (share * known.len() as f64 - 0.5).max(0.0);
        let [below, above] =
            [place as usize, (place as usize + 1).min(known.len() - 1)].map(|index| known[index]);
        below + place.fract() * (above - below)
    };
    Some([0.05, 0.5, 0.95].map(percentile))
}
