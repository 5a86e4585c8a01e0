//! Fitting the inputs of physical cases to measured records.
//!
//! The fit `file` gives a `model`: unknowns, and for each `test` a `record`. The `solver` makes its
//! `prediction`s for the crate `inference`, which does the fitting. The `verdict`, the `report` and the
//! `tables` say what came of it.

mod entry_loss;
mod file;
mod leak_off;
mod model;
mod moments;
mod near_well;
mod noise;
mod prediction;
mod quantity;
mod record;
mod report;
mod solver;
mod tables;
mod test;
mod verdict;
mod window;

use crate::error::{bad_input, explained};
use crate::{Error, Observer, RunOptions, Sweep, Table};
use anyhow::{Result, anyhow};
use inference::Model as _;
use input::source::{InputError, Sources};
use input::tree;
use model::Model;
pub(crate) use record::Record;
pub use report::FitReport;
use solver::{Findings, Solver};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// About how many solves a fit takes, for the progress bar.
const SOLVES_PER_UNKNOWN: usize = 150;

/// A fit file and its record, read and checked.
pub struct Fit {
    model: Model,
    warnings: Vec<String>,
}

impl Fit {
    /// Reads a fit file, and the record that it names.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let fit = tree_of(path, &mut sources)?
            .and_then(|root| file::read(&root, &mut sources, folder_of(path)))
            .and_then(|model| file::check(model, &mut sources));
        Ok(fit.map_err(|error| explained(&sources, &error))?)
    }

    /// If `path` is a fit file, shows `describe` each record as it is read, and then checks the rest. A
    /// file with nothing but its records passes.
    pub(crate) fn plan(path: &Path, describe: &mut dyn FnMut(&Record)) -> Result<bool> {
        let mut sources = Sources::default();
        let Some(root) =
            tree_of(path, &mut sources).ok().and_then(Result::ok).filter(crate::sweep::is_fit)
        else {
            return Ok(false);
        };
        let checked = file::read(&root, &mut sources, folder_of(path)).and_then(|model| {
            model.tests.iter().for_each(|test| describe(&test.record));
            let has_case = model.tests.iter().any(|test| !test.known.is_empty());
            has_case.then(|| file::check(model, &mut sources)).transpose()
        });
        checked.map(|_| true).map_err(|error| explained(&sources, &error))
    }

    /// Reads the text of a JSON fit file. `lists` are as for [`Sweep::from_json`].
    pub fn from_json(text: &str, lists: &[(&str, &str)]) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let source = sources.add("the fit", text.to_owned());
        lists.iter().for_each(|(name, text)| sources.provide(name, text));
        let fit = tree::from_json(text, source)
            .and_then(|root| file::read(&root, &mut sources, Path::new("")))
            .and_then(|model| file::check(model, &mut sources));
        Ok(fit.map_err(|error| explained(&sources, &error))?)
    }

    /// What the user should hear about, though it is no error.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Fits, and writes its three tables and those of the best case into `folder`. If it is
    /// cancelled, that is the best so far. Of `options`, only `jobs` applies.
    pub fn run(
        &self,
        folder: &Path,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<FitReport, Error> {
        crate::tables::Earlier::refuse(folder)?;
        crate::tables::check_own(folder, Table::OF_SWEEP.into_iter().chain(Table::OF_FIT))?;
        crate::store::Manifest::check_replaceable(folder, &mut ())?;
        crate::files::create_folder(folder)?;
        let solver = Solver::new(&self.model);
        let (findings, objection) = self.search(&solver, options.threads(), observer)?;
        let best =
            Sweep::thaw(&self.model.sweep(&findings.best.point), solver_core::SOLVER_VERSION)?;
        let report = FitReport::new(&findings, &solver, objection);
        let mut grace = Grace { observer, since: report.interrupted.then(Instant::now) };
        match best.run(folder, options, &mut grace) {
            // The best case is too slow to wait for, so its tables are left without it.
            Err(_) if grace.is_cancelled() => {
                crate::collect(folder, options, &mut WarningsOnly(observer))?;
            }
            outcome => drop(outcome?),
        }
        tables::write(folder, self, &findings, &report, &best, observer)?;
        Ok(report)
    }

    /// The search runs on threads of its own, while this one attends to the observer.
    fn search(
        &self,
        solver: &Solver,
        threads: usize,
        observer: &mut dyn Observer,
    ) -> Result<(Findings, Option<String>)> {
        let (pool, (sender, finished)) =
            (rayon::ThreadPoolBuilder::new().num_threads(threads).build()?, mpsc::channel());
        let found = pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(examine(solver))));
            loop {
                match finished.recv_timeout(Duration::from_millis(50)) {
                    Err(RecvTimeoutError::Timeout) if observer.is_cancelled() => solver.cancel(),
                    Err(RecvTimeoutError::Timeout) => {
                        let done = solver.solves();
                        observer.progress(
                            done,
                            (SOLVES_PER_UNKNOWN * self.model.unknowns.len())
                                .max(1 + done + done / 10),
                        );
                    }
                    outcome => return outcome.ok().flatten(),
                }
            }
        });
        let middle = vec![0.5; self.model.unknowns.len()];
        found.ok_or_else(|| {
            match (0..self.model.tests.len())
                .find_map(|test| solver.solve(test, &middle, 1.0).err())
            {
                Some(cause) if !solver.is_cancelled() => {
                    anyhow!("no trial case could be solved. In the middle of the ranges: {cause}")
                }
                _ => anyhow!("interrupted before any trial case was solved"),
            }
        })
    }
}

/// What the search finds; and why its intervals do not stand, if the record asks for what the model lacks.
fn examine(solver: &Solver) -> Option<(Findings, Option<String>)> {
    let mut findings = inference::fit(solver)?;
    let objection =
        leak_off::objection(solver, &findings).or_else(|| near_well::objection(solver, &findings));
    if objection.is_some() || solver.is_cancelled() {
        findings.withdraw_intervals();
    }
    Some((findings, objection))
}

/// The outer error is of the file, and the inner one of its text.
fn tree_of(path: &Path, sources: &mut Sources) -> Result<Result<tree::Node, InputError>> {
    let source = sources.read(path).map_err(|cause| bad_input!("{cause}"))?;
    Ok(tree::from_text(
        sources.text(source),
        source,
        path.extension().is_some_and(|kind| kind == "json"),
    ))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// Passes on a cancellation only after a moment, in which most cases are solved.
struct Grace<'a> {
    observer: &'a mut dyn Observer,
    since: Option<Instant>,
}

impl Observer for Grace<'_> {
    fn message(&mut self, line: &str) {
        WarningsOnly(self.observer).message(line);
    }

    fn is_cancelled(&mut self) -> bool {
        self.since = self.since.or_else(|| self.observer.is_cancelled().then(Instant::now));
        self.since.is_some_and(|since| since.elapsed() > Duration::from_millis(500))
    }
}

/// Never cancels. The counts of the best case's run would mean nothing to the user of a fit.
struct WarningsOnly<'a>(&'a mut dyn Observer);

impl Observer for WarningsOnly<'_> {
    fn message(&mut self, line: &str) {
        if line.starts_with("warning:") {
            self.0.message(line);
        }
    }
}
