//! Bands and sensitivities of a sample or a list of cases, from its tables.
//!
//! The `values` of each quantity are gathered by the slices of a `design`, and solved for at common `times` if need be. The
//! crate `inference` finds their indices, and the `report` and the `tables` say what came of it.

mod design;
mod reasons;
mod report;
mod tables;
mod times;
mod values;

use crate::case::Case;
use crate::error::bad_input;
use crate::tables::{self as stored, Table};
use crate::{Error, Observer};
use anyhow::{Result, ensure};
use design::{Design, Slice};
use inference::Band;
use inference::sensitivity::{FEW_MISSING, Refusal, Sample, Sensitivity, Value};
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
    case: &'a Case,
    time: Option<f64>,
    /// `None` if so many cases are missing that it could be biased.
    band: Option<Band>,
    cases: usize,
    missing: usize,
    /// How many of the missing ended early, where the model does.
    cut_short: usize,
    /// How many are impossible combinations.
    invalid: usize,
    sensitivity: Sensitivity,
}

/// Writes `bands.parquet` and `sensitivity.parquet` for the sample or the list in `folder`.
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
    let design = Design::of(&sweep)?.ok_or_else(|| {
        bad_input!("{} has no [sample] and no list of cases, so its inputs have no distribution to analyse: `hfsweep init uncertain` writes an example", folder.display())
    })?;
    stored::check_together(folder, &[Table::Summary, Table::History])?;
    stored::check_own(folder, Table::OF_ANALYSIS)?;
    let solvable = |slice: &Slice| slice.cases.iter().flatten().copied().collect();
    let slices: Vec<Vec<usize>> = design.slices.iter().map(solvable).collect();
    let quantities = values::read(folder, &sweep, &slices, &options.quantities, observer)?;
    // By the quantity, as the tables have them.
    let mut findings: Vec<Vec<Finding>> = quantities.iter().map(|_| Vec::new()).collect();
    for (index, slice) in design.slices.iter().enumerate() {
        let sample =
            |terms: usize| Some(Sample::new(design.laws.clone()?, slice.shares.clone(), terms));
        let mut samples = MOST_TERMS.map(sample);
        for (quantity, findings) in quantities.iter().zip(&mut findings) {
            for time in quantity.times_of(index) {
                ensure!(!observer.is_cancelled(), "interrupted; nothing is written");
                let sample = samples[usize::from(time.is_some())].as_mut();
                findings.push(Finding::new(quantity, slice, time, sample));
            }
        }
    }
    let findings: Vec<Finding> = findings.into_iter().flatten().collect();
    let analysis = Analysis(report::tell(&findings, &sweep, &design));
    let mut metadata = stored::inherited(&schema, &sweep);
    metadata.insert(stored::ANALYSIS_KEY, analysis.to_string());
    tables::write(folder, &findings, &sweep, &design, &metadata)?;
    Ok(analysis)
}

impl<'a> Finding<'a> {
    /// There is no `sample` if the inputs' distributions are not known.
    fn new(
        quantity: &'a Quantity,
        slice: &Slice<'a>,
        time: Option<f64>,
        mut sample: Option<&mut Sample>,
    ) -> Self {
        let at = |case: &Option<usize>| quantity.at(case.ok_or(Gap::Invalid)?, time);
        let found: Vec<Result<Value, Gap>> = slice.cases.iter().map(at).collect();
        let values: Vec<Option<Value>> = found.iter().map(|value| value.ok()).collect();
        let numbers: Vec<f64> = values.iter().flatten().map(|value| value.number).collect();
        let count_of = |gap: Gap| found.iter().filter(|value| value.err() == Some(gap)).count();
        let cases = numbers.len();
        let missing = values.len() - cases;
        let sensitivity = match &mut sample {
            Some(sample) => sample.analyse(&values),
            None => Sensitivity::refused(Refusal::NoLaws, None),
        };
        let band = (missing as f64 <= FEW_MISSING * values.len() as f64).then(|| {
            sample.map_or_else(|| Band::of_values(numbers), |sample| sample.band(&values))
        });
        Self {
            quantity,
            case: slice.example,
            time,
            band,
            cases,
            missing,
            cut_short: count_of(Gap::CutShort),
            invalid: count_of(Gap::Invalid),
            sensitivity,
        }
    }
}
