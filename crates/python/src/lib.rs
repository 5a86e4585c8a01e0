//! `hfsweep._native`: conversions between Python and the library, and nothing else.

mod bridge;

use bridge::{Stream, released};
use pyo3::prelude::*;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use sweep_runner::{Error, Fit, Observer, PlotOptions, RunOptions, Sweep, Table};

const TABLES: [Table; 6] =
    [Table::Summary, Table::History, Table::Profiles, Table::Fit, Table::Residuals, Table::Misfit];

/// JSON text with the lists that it names, or a file.
#[derive(FromPyObject)]
enum Source {
    Text(String, Vec<(String, String)>),
    File(PathBuf),
}

impl Source {
    fn sweep(&self, observer: &mut dyn Observer) -> Result<Sweep, Error> {
        let sweep = match self {
            Self::Text(text, lists) => Sweep::from_json(text, &borrowed(lists))?,
            Self::File(path) => Sweep::read(path, &[])?,
        };
        warn(sweep.warnings(), observer);
        Ok(sweep)
    }
}

fn borrowed(pairs: &[(String, String)]) -> Vec<(&str, &str)> {
    pairs.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect()
}

fn warn(warnings: &[String], observer: &mut dyn Observer) {
    warnings.iter().for_each(|warning| observer.message(&format!("warning: {warning}")));
}

fn with_jobs(jobs: usize) -> RunOptions {
    let mut options = RunOptions::default();
    options.jobs = NonZeroUsize::new(jobs);
    options
}

#[pyfunction]
fn solve(source: Source, jobs: usize, listener: Bound<PyAny>) -> PyResult<[Stream; 3]> {
    released(listener, |observer| {
        Ok(source.sweep(observer)?.solve(&with_jobs(jobs), observer)?.map(Stream))
    })
}

#[pyfunction]
fn run(
    source: Source,
    out: PathBuf,
    jobs: usize,
    force: bool,
    retry_failed: bool,
    listener: Bound<PyAny>,
) -> PyResult<()> {
    let mut options = with_jobs(jobs);
    (options.force, options.retry_failed) = (force, retry_failed);
    released(listener, |observer| source.sweep(observer)?.run(&out, &options, observer).map(drop))
}

#[pyfunction]
fn fit(source: Source, out: PathBuf, jobs: usize, listener: Bound<PyAny>) -> PyResult<()> {
    released(listener, |observer| {
        let fit = match &source {
            Source::Text(text, lists) => Fit::from_json(text, &borrowed(lists))?,
            Source::File(path) => Fit::read(path)?,
        };
        warn(fit.warnings(), observer);
        fit.run(&out, &with_jobs(jobs), observer).map(drop)
    })
}

/// The tables of a folder, by name: three, or six if it holds a fit.
#[pyfunction]
fn read(folder: PathBuf, listener: Bound<PyAny>) -> PyResult<Vec<(&'static str, Stream)>> {
    released(listener, |observer| {
        Table::Summary.check(&folder, observer)?;
        let count = if Fit::is_in(&folder)? { 6 } else { 3 };
        TABLES[..count]
            .iter()
            .map(|table| Ok((table.name(), Stream(table.read(&folder)?))))
            .collect()
    })
}

/// Writes tables in the order of [`TABLES`].
#[pyfunction]
fn write(folder: PathBuf, tables: Vec<Stream>, listener: Bound<PyAny>) -> PyResult<()> {
    released(listener, |_| {
        TABLES.iter().zip(&tables).try_for_each(|(table, stream)| table.write(&folder, &stream.0))
    })
}

#[pyfunction]
fn plot(
    folder: PathBuf,
    x: Option<String>,
    y: Option<String>,
    conditions: Vec<String>,
    listener: Bound<PyAny>,
) -> PyResult<Vec<PathBuf>> {
    let mut options = PlotOptions::default();
    (options.x, options.y, options.conditions) = (x, y, conditions);
    released(listener, |observer| sweep_runner::plot(&folder, &options, observer))
}

#[pyfunction]
fn scales(
    inputs: Vec<(String, String)>,
    listener: Bound<PyAny>,
) -> PyResult<Vec<(&'static str, Option<f64>)>> {
    released(listener, |observer| {
        Ok(sweep_runner::scales(&borrowed(&inputs), observer)?
            .iter()
            .map(|scale| (scale.name, scale.value))
            .collect())
    })
}

#[pyfunction(name = "main")]
fn command_line(python: Python, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    python.detach(|| sweep_runner::cli::main(arguments, Some(program)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Stream, command_line, fit, plot, read, run, scales, solve, write};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
