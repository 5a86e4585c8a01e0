//! Tables in, figures and the explorer page out. This crate never solves and never writes a file.

#[doc(hidden)]
#[allow(missing_docs)]
pub mod chart;
mod explorer;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod plots;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod table;
mod units;

use std::collections::HashSet;
use std::path::Path;
#[doc(hidden)]
pub use units::familiar_unit;

/// Every artifact carries this near its start.
const SIGNATURE: &str = "Drawn by hfsweep";

/// A finished file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Artifact {
    /// Where it belongs, relative to the results folder.
    pub path: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

/// What to draw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The summary's column along the maps' horizontal axis.
    pub x: Option<String>,
    /// The same for their vertical axis.
    pub y: Option<String>,
    /// The `case_id` of each case to draw; by default, all.
    pub cases: Option<HashSet<String>>,
    /// Whether the folder has the tables of a fit, whose best case the summary holds.
    pub with_fit: bool,
}

/// Why a column in [`Options`] cannot be an axis.
#[derive(Debug)]
pub struct BadAxis(String);

impl std::fmt::Display for BadAxis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadAxis {}

/// Draws the figures that suit the tables in `folder`, as SVG and PNG, and the explorer page.
pub fn plot(folder: &Path) -> anyhow::Result<Vec<Artifact>> {
    plot_with(folder, &Options::default())
}

/// As [`plot`], with options.
pub fn plot_with(folder: &Path, options: &Options) -> anyhow::Result<Vec<Artifact>> {
    let summary = table::Table::read(&folder.join("summary.parquet"), None, None)?;
    let (study, mut artifacts) = (plots::study::Study::new(&summary, options)?, Vec::new());
    for (name, figure) in plots::all(folder, &study, options.with_fit)? {
        artifacts.extend(figure.render(&name)?);
    }
    artifacts.push(Artifact {
        path: "explorer.html".into(),
        bytes: explorer::page(folder, &study)?.into_bytes(),
    });
    Ok(artifacts)
}

/// Whether a file that starts with `head`, its first kilobyte, is one that [`plot`] made.
pub fn is_artifact(head: &[u8]) -> bool {
    head.windows(SIGNATURE.len()).any(|window| window == SIGNATURE.as_bytes())
}
