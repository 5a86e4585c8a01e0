//! The tables that users read: their columns, and writing and reading them.

mod cell;
mod checksum;
mod column;
pub mod contours;
mod earlier;
mod filter;
mod history;
mod inputs;
mod labels;
pub mod loose;
mod metadata;
mod order;
mod origin;
mod ownership;
mod probe;
mod profiles;
mod read;
mod row;
mod safeguards;
mod summary;
mod view;
mod write;

use crate::case::Case;
use crate::case::Outcome;
use crate::{Error, Observer, Sweep};
use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};
pub use cell::{Cell, cell};
use column::Column;
pub use earlier::{Earlier, hold_manifest};
pub use filter::{Selection, case_id, meeting, split_conditions};
#[cfg(test)]
pub use inputs::columns_of;
pub use inputs::{dimension_of, key_of_column, name as key_column, unit};
pub use metadata::{
    ANALYSIS_KEY, FIT_REPORT_KEY, Metadata, inherited, metadata, stored_sweep, with_metadata,
};
pub use order::{Order, sorted_rows, take_rows};
pub use origin::{Origin, check_together, summary_origin, warn_if_partial};
pub use ownership::{check_own, remedy};
pub use probe::Probe;
pub use read::open;
use row::{Row, Subject};
pub use safeguards::{checked_manifest, contradict_manifest, warn_if_stale, would_lose};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
pub use view::{
    Shown, axis_column, find_column, given_columns, in_unit, key_columns, main_columns,
    result_column, stored_main_columns, with_units,
};
pub use write::{are_current, update, write_all};

/// A table of a results folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Table {
    /// A row per case
    Summary,
    /// A row per case and time
    History,
    /// A row per case, time and point
    Profiles,
    /// A row per unknown of a fit
    Fit,
    /// A row per measurement of a fit
    Residuals,
    /// A row per point of a fit's misfit profiles
    Misfit,
    /// A row per point of the lines that refinement traced
    Contours,
    /// A row per quantity and time of a sample: its percentiles
    Bands,
    /// A row per quantity, time and input of a sample: its Sobol indices
    Sensitivity,
}

/// The columns of each table of a sweep. Programs may count on their order, so a new one goes last.
static COLUMNS: LazyLock<[(Vec<Column>, SchemaRef); 3]> = LazyLock::new(|| {
    [summary::columns(), history::columns(), profiles::columns()].map(|own| {
        let columns: Vec<Column> = inputs::leading().into_iter().chain(own).collect();
        let schema = Arc::new(Schema::new(columns.iter().map(Column::field).collect::<Vec<_>>()));
        (columns, schema)
    })
});

/// Of the columns of a sweep's tables, and of its keys.
pub fn labels() -> Arc<figures::Labels> {
    static LABELS: LazyLock<Arc<figures::Labels>> =
        LazyLock::new(|| labels::gather(COLUMNS.iter().map(|table| &table.0[..])));
    LABELS.clone()
}

impl Table {
    /// Every table, with the three of a sweep first.
    pub const ALL: [Self; 9] = [
        Self::Summary,
        Self::History,
        Self::Profiles,
        Self::Fit,
        Self::Residuals,
        Self::Misfit,
        Self::Contours,
        Self::Bands,
        Self::Sensitivity,
    ];
    pub(crate) const OF_SWEEP: [Self; 3] = [Self::Summary, Self::History, Self::Profiles];
    pub(crate) const OF_FIT: [Self; 3] = [Self::Fit, Self::Residuals, Self::Misfit];
    pub(crate) const OF_ANALYSIS: [Self; 2] = [Self::Bands, Self::Sensitivity];

    /// Those that a run of `sweep` writes.
    pub(crate) fn of(sweep: &Sweep) -> impl Iterator<Item = Self> {
        Self::OF_SWEEP.into_iter().chain(sweep.has_contours().then_some(Self::Contours))
    }

    /// Its file's name, short of `.parquet`.
    pub fn name(self) -> &'static str {
        [
            "summary",
            "history",
            "profiles",
            "fit",
            "residuals",
            "misfit",
            "contours",
            "bands",
            "sensitivity",
        ][self as usize]
    }

    /// Reads it from `folder`, in one batch or more, whose schema has the file's metadata.
    pub fn read(self, folder: &Path) -> Result<Vec<RecordBatch>, Error> {
        Ok(read::whole(&self.path(folder))?)
    }

    /// Reads the three tables of the sweep in `folder`, and any others that go with them.
    pub fn read_all(
        folder: &Path,
        observer: &mut dyn Observer,
    ) -> Result<Vec<(Self, Vec<RecordBatch>)>, Error> {
        let tables = Self::held_in(folder, observer)?;
        tables.into_iter().map(|table| Ok((table, table.read(folder)?))).collect()
    }

    /// Writes what [`Self::read_all`] or [`Sweep::solve_tables`] gave into `folder`. Tables there
    /// that have other cases are kept under `earlier`.
    pub fn write_all(
        folder: &Path,
        tables: &[(Self, Vec<RecordBatch>)],
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        Ok(write_all(folder, tables, observer)?)
    }

    /// The tables of `folder` that belong together. It warns if they are of an earlier sweep, or lack cases.
    pub(crate) fn held_in(folder: &Path, observer: &mut dyn Observer) -> anyhow::Result<Vec<Self>> {
        check_together(folder, &Self::OF_SWEEP)?;
        let summary = Self::Summary.path(folder);
        warn_if_stale(&summary, read::peek(&summary)?.schema(), observer);
        warn_if_partial(folder, &Self::OF_FIT, observer)?;
        warn_if_partial(folder, &Self::OF_ANALYSIS, observer)?;
        let mut held = Vec::new();
        for table in Self::ALL {
            if Self::OF_SWEEP.contains(&table) || origin::is_current(folder, table)? {
                held.push(table);
            }
        }
        Ok(held)
    }

    /// The tables that are always written together with this one, and itself.
    pub(crate) fn set(self) -> &'static [Self] {
        match self {
            Self::Summary | Self::History | Self::Profiles => &Self::OF_SWEEP,
            Self::Fit | Self::Residuals | Self::Misfit => &Self::OF_FIT,
            Self::Bands | Self::Sensitivity => &Self::OF_ANALYSIS,
            Self::Contours => &[Self::Contours],
        }
    }

    pub(crate) fn file_name(self) -> String {
        format!("{}.parquet", self.name())
    }

    pub(crate) fn path(self, folder: &Path) -> PathBuf {
        folder.join(self.file_name())
    }

    /// The table that a file is named after.
    pub(crate) fn at(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|table| path.ends_with(table.file_name()))
    }

    /// The columns that one of [`Self::OF_SWEEP`] has for any sweep.
    pub(crate) fn schema(self) -> SchemaRef {
        COLUMNS[self as usize].1.clone()
    }

    /// One of those, by its name.
    fn column(self, name: &str) -> Option<&'static Column> {
        COLUMNS[self as usize].0.iter().find(|column| column.name == name)
    }

    /// Its columns, and then the keys that vary in `sweep`, so that no two cases differ by their id alone.
    fn columns(self, sweep: &Sweep) -> Vec<&'static Column> {
        let mut columns: Vec<&Column> = COLUMNS[self as usize].0.iter().collect();
        for name in sweep.varied.iter().map(|&(key, dimension)| inputs::name(key, dimension)) {
            if columns.iter().all(|column| column.name != name) {
                columns.extend(Self::Summary.column(&name));
            }
        }
        columns
    }

    pub(crate) fn schema_for(self, sweep: &Sweep) -> SchemaRef {
        let (columns, fixed) = (self.columns(sweep), self.schema());
        let further = columns[fixed.fields().len()..].iter().map(|column| column.field().into());
        Arc::new(Schema::new(fixed.fields().iter().cloned().chain(further).collect::<Vec<_>>()))
    }

    /// The rows of some cases in one of [`Self::OF_SWEEP`].
    pub(crate) fn batch(
        self,
        sweep: &Sweep,
        cases: &[(&Case, Outcome)],
    ) -> anyhow::Result<RecordBatch> {
        let subjects: Vec<Subject> =
            cases.iter().map(|(case, outcome)| Subject::new(case, outcome)).collect();
        let mut rows = Vec::new();
        for subject in &subjects {
            match (self, subject.outcome.solution()) {
                (Self::Summary, solution) => {
                    rows.push(Row::of_state(subject, solution.map(|solution| &solution.last)))
                }
                (Self::History, Some(solution)) => rows.extend(
                    solution.history.iter().map(|state| Row::of_state(subject, Some(state))),
                ),
                (_, solution) => {
                    for profile in solution.iter().flat_map(|solution| &solution.profiles) {
                        rows.extend(
                            profile
                                .points
                                .iter()
                                .map(|point| Row::of_point(subject, profile, point)),
                        );
                    }
                }
            }
        }
        let arrays = self.columns(sweep).iter().map(|column| column.array(&rows)).collect();
        Ok(RecordBatch::try_new(self.schema_for(sweep), arrays)?)
    }
}
