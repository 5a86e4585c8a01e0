//! `hfsweep._native`: conversions between Python and the library, and nothing else.

mod bridge;

use arrow_array::RecordBatch;
use bridge::{Stream, released};
use pyo3::prelude::*;
use std::collections::HashMap;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use sweep_runner::{Error, Fit, Observer, PlotOptions, RunOptions, Sweep, Table};

/// Tables, each with its name.
type Named = Vec<(&'static str, Stream)>;

fn named(tables: Vec<(Table, Vec<RecordBatch>)>) -> Named {
    tables.into_iter().map(|(table, batches)| (table.name(), Stream(batches))).collect()
}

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
fn solve(source: Source, jobs: usize, listener: Bound<PyAny>) -> PyResult<Named> {
    released(listener, |observer| {
        source.sweep(observer)?.solve_tables(&with_jobs(jobs), observer).map(named)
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

/// The three tables of a folder's sweep, and any others that go with them.
#[pyfunction]
fn read(folder: PathBuf, listener: Bound<PyAny>) -> PyResult<Named> {
    released(listener, |observer| Table::read_all(&folder, observer).map(named))
}

#[pyfunction]
fn write(
    folder: PathBuf,
    mut streams: HashMap<String, Stream>,
    listener: Bound<PyAny>,
) -> PyResult<()> {
    let given = |table: Table| Some((table, streams.remove(table.name())?.0));
    let tables: Vec<_> = Table::ALL.into_iter().filter_map(given).collect();
    released(listener, |observer| Table::write_all(&folder, &tables, observer))
}

/// `words` has the options that take one value, by the names of their flags.
#[pyfunction]
fn plot(
    folder: PathBuf,
    words: HashMap<String, String>,
    conditions: Vec<String>,
    levels: Vec<String>,
    solve: bool,
    jobs: usize,
    listener: Bound<PyAny>,
) -> PyResult<Vec<PathBuf>> {
    let word = |name: &str| words.get(name).cloned();
    let mut options = PlotOptions::default();
    options.x = word("x");
    options.y = word("y");
    options.map = word("map");
    options.history = word("history");
    options.time = word("time");
    options.over = word("over");
    options.format = word("format");
    options.width = word("width");
    options.font_size = word("font_size");
    options.out = word("out").map(Into::into);
    options.x_range = word("x_range");
    options.y_range = word("y_range");
    options.colour_range = word("colour_range");
    options.x_label = word("x_label");
    options.y_label = word("y_label");
    options.colour_label = word("colour_label");
    options.title = word("title");
    options.conditions = conditions;
    options.levels = levels;
    options.no_solve = !solve;
    options.jobs = NonZeroUsize::new(jobs);
    released(listener, |observer| sweep_runner::plot(&folder, &options, observer))
}

#[pyfunction]
fn at_times(
    folder: PathBuf,
    times: Vec<String>,
    profiles: bool,
    conditions: Vec<String>,
    listener: Bound<PyAny>,
) -> PyResult<Stream> {
    let mut options = sweep_runner::AtOptions::default();
    options.times = times;
    options.profiles = profiles;
    options.conditions = conditions;
    released(listener, |observer| {
        Ok(Stream(vec![sweep_runner::at_times(&folder, &options, observer)?]))
    })
}

#[pyfunction]
fn over_twins(
    folder: PathBuf,
    twin: String,
    times: Vec<String>,
    conditions: Vec<String>,
    listener: Bound<PyAny>,
) -> PyResult<Stream> {
    let mut options = sweep_runner::AtOptions::default();
    options.times = times;
    options.conditions = conditions;
    released(listener, |observer| {
        Ok(Stream(vec![sweep_runner::over_twins(&folder, &twin, &options, observer)?]))
    })
}

/// Returns the tables that it wrote.
#[pyfunction]
fn analyse(folder: PathBuf, quantities: Vec<String>, listener: Bound<PyAny>) -> PyResult<Named> {
    let mut options = sweep_runner::AnalyseOptions::default();
    options.quantities = quantities;
    released(listener, |observer| {
        sweep_runner::analyse(&folder, &options, observer)?;
        [Table::Bands, Table::Sensitivity]
            .iter()
            .map(|table| Ok((table.name(), Stream(table.read(&folder)?))))
            .collect()
    })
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

/// `figure` has the file to draw in, its width and the size of its font.
#[pyfunction]
fn tip(
    inputs: Vec<(String, String)>,
    speeds: Vec<String>,
    distances: Vec<String>,
    profiles: bool,
    figure: (Option<PathBuf>, Option<String>, Option<String>),
    listener: Bound<PyAny>,
) -> PyResult<Stream> {
    let mut options = sweep_runner::TipOptions::default();
    options.inputs = inputs;
    options.speeds = speeds;
    options.distances = distances;
    options.profiles = profiles;
    (options.out, options.width, options.font_size) = figure;
    released(listener, |observer| Ok(Stream(vec![sweep_runner::tip(&options, observer)?.table])))
}

#[pyfunction(name = "main")]
fn command_line(python: Python, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    python.detach(|| sweep_runner::cli::main(arguments, Some(program)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Stream, analyse, at_times, command_line, fit, over_twins, plot, read, run, scales, solve,
        tip, write,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
