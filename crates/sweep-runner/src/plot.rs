//! Drawing a results folder's figures and explorer into it.

use crate::error::bad_input;
use crate::tables::{self, Selection, Table};
use crate::{Error, Observer, files};
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The name and checksum of each file that the last plot wrote.
const INDEX: &str = "figures/.hfsweep-index";

/// What to draw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The key or summary column along the maps' horizontal axis.
    pub x: Option<String>,
    /// The same for their vertical axis.
    pub y: Option<String>,
    /// Conditions that the cases drawn must meet, such as `km>=2` or `viscosity=1cP`.
    pub conditions: Vec<String>,
}

/// Draws `figures/` and `explorer.html` in `folder`, and returns the files written.
pub fn plot(
    folder: &Path,
    options: &PlotOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<PathBuf>, Error> {
    let open = |table: Table| tables::open(&table.path(folder));
    let (summary, path) = (open(Table::Summary)?, Table::Summary.path(folder));
    let digest = tables::sweep_digest(summary.schema());
    for table in [Table::History, Table::Profiles] {
        if tables::sweep_digest(open(table)?.schema()) != digest {
            return Err(bad_input!(
                "the tables in {} are from different sweeps: `hfsweep collect` writes them anew",
                folder.display()
            )
            .into());
        }
    }
    tables::warn_if_stale(&path, summary.schema(), observer);
    let column = |flag: &str, name: &Option<String>| {
        let found = name.as_ref().map(|name| tables::axis_column(summary.schema(), name));
        found.transpose().map_err(|cause| bad_input!("{flag}: {cause}"))
    };
    let mut chosen = figures::Options::default();
    (chosen.x, chosen.y) = (column("--x", &options.x)?, column("--y", &options.y)?);
    if !options.conditions.is_empty() {
        let cases = Selection::new(&path, &options.conditions)?.case_ids(observer)?;
        if cases.is_empty() {
            return Err(bad_input!("no case meets the conditions, so nothing is drawn").into());
        }
        chosen.cases = Some(cases);
    }
    chosen.with_fit = tables::has_fit(folder)?;
    for table in Table::OF_FIT.into_iter().filter(|_| chosen.with_fit) {
        open(table)?;
    }
    let artifacts = figures::plot_with(folder, &chosen).map_err(|error| match error
        .downcast::<figures::BadAxis>()
    {
        Ok(axis) => bad_input!("{axis}"),
        Err(other) => other,
    })?;
    Ok(publish(folder, &artifacts)?)
}

fn publish(folder: &Path, artifacts: &[figures::Artifact]) -> Result<Vec<PathBuf>> {
    let paths: Vec<PathBuf> =
        artifacts.iter().map(|artifact| folder.join(&artifact.path)).collect();
    for path in &paths {
        if files::head(path, 1024)?.is_some_and(|head| !figures::is_artifact(&head)) {
            return Err(files::not_ours(path));
        }
    }
    // A damaged index only means that the figures it listed are not removed.
    let earlier =
        files::read(&folder.join(INDEX))?.and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let (earlier, mut index): (BTreeMap<String, u32>, _) =
        (earlier.unwrap_or_default(), BTreeMap::new());
    for (artifact, path) in artifacts.iter().zip(&paths) {
        files::write(path, &[&artifact.bytes])?;
        index.insert(artifact.path.clone(), crc32fast::hash(&artifact.bytes));
    }
    // A figure of an earlier sweep would pass for a current one. It goes, unless someone has edited it.
    for (name, checksum) in earlier.iter().filter(|(name, _)| !index.contains_key(*name)) {
        let path = folder.join("figures").join(Path::new(name).file_name().unwrap_or_default());
        if files::checksum(&path)? == Some(*checksum) {
            files::remove(&path)?;
        }
    }
    files::write(&folder.join(INDEX), &[&serde_json::to_vec(&index)?])?;
    Ok(paths)
}
