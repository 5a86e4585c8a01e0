//! Drawing a results folder's figures and explorer into it.

mod gallery;
mod naming;
mod options;

use crate::error::bad_input;
use crate::observer::tell;
use crate::tables::{self, Origin, Selection, Table};
use crate::{Error, Observer, files};
use gallery::Gallery;
pub use options::PlotOptions;
use std::path::{Path, PathBuf};

/// Draws `figures/` and `explorer.html` in `folder`, and returns the files written. It never
/// replaces a figure that was edited, or that was asked for with other options.
pub fn plot(
    folder: &Path,
    options: &PlotOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<PathBuf>, Error> {
    let open = |table: Table| tables::open(&table.path(folder));
    let held = Table::held_in(folder, observer)?;
    let summary = open(Table::Summary)?;
    let history = open(Table::History)?;
    // Opening a table checks all of it for damage.
    for &table in held.iter().filter(|table| ![Table::Summary, Table::History].contains(table)) {
        open(table)?;
    }
    let column = |flag: &str, name: &Option<String>| {
        let found = name.as_ref().map(|name| tables::axis_column(summary.schema(), name));
        found.transpose().map_err(|cause| bad_input!("{flag}: {cause}"))
    };
    let mut chosen = figures::Options::default();
    (chosen.x, chosen.y) = (column("--x", &options.x)?, column("--y", &options.y)?);
    if !options.conditions.is_empty() {
        let cases = Selection::new(&Table::Summary.path(folder), &options.conditions)?
            .case_ids(observer)?;
        if cases.is_empty() {
            return Err(bad_input!("no case meets the conditions, so nothing is drawn").into());
        }
        chosen.cases = Some(cases);
    }
    chosen.with_fit = held.contains(&Table::Fit);
    // An analysis with no `reason` is an older release's, which gave unsupported indices and biased bands.
    chosen.with_analysis =
        held.contains(&Table::Bands) && open(Table::Bands)?.schema().index_of("reason").is_ok();
    let bands = Table::Bands.path(folder);
    if !chosen.with_analysis && options.map.is_none() && files::metadata(&bands)?.is_some() {
        tell!(
            observer,
            "warning: the analysis is out of date, and is not drawn: `hfsweep analyse` renews it"
        );
    }
    chosen.map = options::map(options, [summary.schema(), history.schema()])
        .map_err(|cause| bad_input!("{cause}"))?;
    chosen.style = options::style(options).map_err(|cause| bad_input!("{cause}"))?;
    let mut artifacts = figures::draw(folder, &chosen).map_err(|error| {
        match error.downcast::<figures::BadAxis>() {
            Ok(axis) => bad_input!("{axis}"),
            Err(other) => other,
        }
    })?;
    let suffix = naming::suffix(options, &chosen);
    for artifact in artifacts.iter_mut().filter(|artifact| artifact.is_figure()) {
        let stem_end = artifact.path.rfind('.').unwrap_or(artifact.path.len());
        artifact.path.insert_str(stem_end, &suffix);
    }
    let gallery = Gallery::open(folder, &Origin::of(summary.schema()))?;
    Ok(gallery.publish(&artifacts, &naming::request(options, &chosen), observer)?)
}
