//! What a table was made from, and so which tables belong together.

use super::Table;
use super::metadata::{self, ANALYSIS_KEY, FIT_REPORT_KEY, MISSING_KEY, SOLVER_KEY, sweep_digest};
use super::ownership::{Found, look, remedy};
use super::read::peek;
use crate::error::bad_input;
use crate::observer::tell;
use crate::store::Manifest;
use crate::{Observer, files};
use anyhow::Result;
use arrow_schema::Schema;
use std::path::Path;

/// What a table was made from. Tables that were written together agree in it.
#[derive(Debug, PartialEq)]
pub struct Origin {
    pub sweep_digest: String,
    pub solver_version: String,
    pub missing_cases: usize,
    /// Of an analysis or a fit.
    report: Option<String>,
}

impl Origin {
    pub fn of(schema: &Schema) -> Self {
        let value = |key: &str| schema.metadata().get(key).cloned();
        Self {
            sweep_digest: sweep_digest(schema),
            solver_version: value(SOLVER_KEY).unwrap_or_default(),
            missing_cases: value(MISSING_KEY).and_then(|count| count.parse().ok()).unwrap_or(0),
            report: value(ANALYSIS_KEY).or(value(FIT_REPORT_KEY)),
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::of(peek(path)?.schema()))
    }

    /// Whether it is the sweep of `manifest`, under the same solver.
    pub fn is_of(&self, manifest: &Manifest) -> bool {
        self.sweep_digest == metadata::digest(&manifest.sweep.to_string())
            && self.solver_version == manifest.solver_version.to_string()
    }
}

/// Whether `folder` has `table`, made from the same sweep as its summary, and all that were written with it.
pub fn is_current(folder: &Path, table: Table) -> Result<bool> {
    if files::metadata(&table.path(folder))?.is_none() || !is_whole(folder, table.set())? {
        return Ok(false);
    }
    let own = Origin::read(&table.path(folder))?;
    let summary = Origin::read(&Table::Summary.path(folder))?;
    // An analysis is also out of date once the same sweep has more cases, or another solver's.
    let has_same_cases =
        own.solver_version == summary.solver_version && own.missing_cases == summary.missing_cases;
    Ok(own.sweep_digest == summary.sweep_digest
        && (has_same_cases || !Table::OF_ANALYSIS.contains(&table)))
}

/// Whether `folder` has all the tables of `set`, written together, or else none of them. A kill
/// can come between two of their renames.
fn is_whole(folder: &Path, set: &[Table]) -> Result<bool> {
    let mut origins = Vec::new();
    for table in set {
        origins.push(match look(&table.path(folder))? {
            Found::Nothing | Found::Foreign => None,
            _ => Some(Origin::read(&table.path(folder))?),
        });
    }
    Ok(origins.iter().all(|origin| *origin == origins[0]))
}

/// Refuses a folder in which `tables`, of one sweep, were not written together.
pub fn check_together(folder: &Path, tables: &[Table]) -> Result<()> {
    let origins: Vec<Origin> =
        tables.iter().map(|table| Origin::read(&table.path(folder))).collect::<Result<_>>()?;
    if origins.iter().all(|origin| *origin == origins[0]) {
        return Ok(());
    }
    Err(bad_input!(
        "the tables in {} are from different runs: {} writes them anew",
        folder.display(),
        remedy(&Table::Summary.path(folder))
    ))
}

/// Warns if `folder` has only a part of `set`, the tables of an analysis or of a fit.
pub fn warn_if_partial(folder: &Path, set: &[Table], observer: &mut dyn Observer) -> Result<()> {
    if !is_whole(folder, set)? {
        let names: Vec<String> = set.iter().map(|table| format!("`{}`", table.name())).collect();
        tell!(
            observer,
            "warning: of the tables {} in {}, one is missing or was not written with the rest; {} \
             writes them anew",
            names.join(", "),
            folder.display(),
            remedy(&set[0].path(folder))
        );
    }
    Ok(())
}

/// `None` unless `folder` has a summary that can be opened.
pub fn summary_origin(folder: &Path) -> Result<Option<Origin>> {
    Ok(match look(&Table::Summary.path(folder))? {
        Found::Table(reader) => Some(Origin::of(reader.schema())),
        _ => None,
    })
}
