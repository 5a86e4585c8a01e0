//! Fitting the inputs of a physical case to a measured record.
//!
//! The fit `file` gives a `model` with unknowns, and a `record`. The `objective` weighs their gaps by
//! the `noise`. The `search` finds its minima by `descent`, and then their `intervals`. The `report`
//! and the `tables` say what came of it.

mod curve;
mod descent;
mod file;
mod intervals;
mod model;
mod noise;
mod objective;
mod record;
mod report;
mod search;
mod tables;

use crate::error::bad_input;
use crate::input::source::Sources;
use crate::input::tree;
use crate::{Error, Observer, RunOptions, Sweep, Table};
use anyhow::{Result, anyhow};
use model::{Model, Solver};
use record::Series;
pub use report::FitReport;
use search::Findings;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// About how many solves a fit takes, for the progress bar.
const SOLVES_PER_UNKNOWN: usize = 150;

/// A fit file and its record, read and checked.
pub struct Fit {
    model: Model,
    record: Vec<Series>,
    warnings: Vec<String>,
}

impl Fit {
    /// Reads a fit file, and the record that it names.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let source = sources.read(path).map_err(|cause| bad_input!("{cause}"))?;
        let root = tree::from_text(
            sources.text(source),
            source,
            path.extension().is_some_and(|kind| kind == "json"),
        );
        let fit = root.and_then(|root| {
            file::read(&root, &mut sources, path.parent().unwrap_or(Path::new("")))
        });
        Ok(fit.map_err(|error| sources.explain(&error))?)
    }

    /// Reads the text of a JSON fit file. `lists` are as for [`Sweep::from_json`].
    pub fn from_json(text: &str, lists: &[(&str, &str)]) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let source = sources.add("the fit", text.to_owned());
        lists.iter().for_each(|(name, text)| sources.provide(name, text));
        let fit = tree::from_json(text, source)
            .and_then(|root| file::read(&root, &mut sources, Path::new("")));
        Ok(fit.map_err(|error| sources.explain(&error))?)
    }

    /// What the user should hear about, though it is no error.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether `folder` has the tables of a fit, and its summary is of that fit's best case.
    pub fn is_in(folder: &Path) -> Result<bool, Error> {
        let digest = |table: Table| {
            anyhow::Ok(crate::tables::sweep_digest(
                crate::tables::open(&table.path(folder))?.schema(),
            ))
        };
        Ok(crate::files::metadata(&Table::Fit.path(folder))?.is_some()
            && digest(Table::Fit)? == digest(Table::Summary)?)
    }

    /// Fits, and writes its three tables and those of the best case into `folder`. If it is
    /// cancelled, that is the best so far. Of `options`, only `jobs` applies.
    pub fn run(
        &self,
        folder: &Path,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<FitReport, Error> {
        for table in Table::OF_SWEEP.into_iter().chain(Table::OF_FIT) {
            crate::tables::check_own(folder, table)?;
        }
        crate::store::Manifest::check_replaceable(folder, &mut ())?;
        crate::files::create_folder(folder)?;
        let solver = Solver::new(&self.model);
        let findings = self.search(&solver, options.threads(), observer)?;
        let best =
            Sweep::thaw(&self.model.sweep(&findings.best.point), solver_core::SOLVER_VERSION)?;
        let report = FitReport::new(self, &findings, &solver);
        best.run(folder, options, &mut ())?;
        tables::write(folder, self, &findings, &report, &best)?;
        Ok(report)
    }

    /// The search runs on threads of its own, while this one attends to the observer.
    fn search(
        &self,
        solver: &Solver,
        threads: usize,
        observer: &mut dyn Observer,
    ) -> Result<Findings> {
        let (pool, (sender, finished)) =
            (rayon::ThreadPoolBuilder::new().num_threads(threads).build()?, mpsc::channel());
        let found = pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(search::run(solver, &self.record))));
            loop {
                match finished.recv_timeout(Duration::from_millis(50)) {
                    Err(RecvTimeoutError::Timeout) if observer.is_cancelled() => solver.cancel(),
                    Err(RecvTimeoutError::Timeout) => {
                        let done = solver.solves();
                        observer.progress(
                            done,
                            (SOLVES_PER_UNKNOWN * self.model.unknowns()).max(done + done / 10),
                        );
                    }
                    outcome => return outcome.ok().flatten(),
                }
            }
        });
        found.ok_or_else(|| match self.model.solve(&vec![0.5; self.model.unknowns()], 1.0) {
            Err(cause) if !solver.is_cancelled() => {
                anyhow!("no trial case could be solved. In the middle of the ranges: {cause}")
            }
            _ => anyhow!("interrupted before any trial case was solved"),
        })
    }
}
