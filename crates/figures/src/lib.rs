//! Tables in, figures and the explorer page out. This crate never solves and never writes a file.

#[doc(hidden)]
#[allow(missing_docs)]
pub mod chart;
#[doc(hidden)]
pub mod endings;
#[doc(hidden)]
pub mod explorer;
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
pub use {plots::asked::between_rows, units::familiar_unit};

/// Every artifact carries this.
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

impl Artifact {
    /// Whether it is a figure, and not the explorer page.
    pub fn is_figure(&self) -> bool {
        self.path.starts_with("figures/")
    }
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
    /// Whether it has the tables of an analysis of its sample.
    pub with_analysis: bool,
    /// The one map to draw, in place of all the figures that suit the tables.
    pub map: Option<Map>,
    /// How the figures are sized and saved.
    pub style: Style,
}

/// A map of any column.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// Of the summary; or of the history, if there is a `time`.
    pub column: String,
    /// The history's column of times, and a value of it.
    pub time: Option<(String, f64)>,
    /// Where to draw contours; by default, at the ticks of the colour bar.
    pub levels: Vec<f64>,
    /// A key's column and a value. Each case is divided by the one that differs only in having that.
    pub over: Option<(String, String)>,
}

impl Map {
    /// Of a column of the summary.
    pub fn new(column: &str) -> Self {
        Self { column: column.into(), time: None, levels: Vec::new(), over: None }
    }
}

/// How figures are sized and saved.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Style {
    /// By default, SVG whose text is outlines, and PNG.
    pub format: Option<Format>,
    /// In points, of which an inch has 72.
    pub width: Option<f64>,
    /// In points.
    pub font_size: Option<f64>,
}

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Format {
    /// With its text as text, and the font embedded.
    Pdf,
    /// With its text as text.
    Svg,
    /// At 300 pixels to the inch, if a size is given.
    Png,
}

/// Why what [`Options`] asks for cannot be drawn, such as a column that cannot be an axis.
#[derive(Debug)]
pub struct BadAxis(String);

impl std::fmt::Display for BadAxis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadAxis {}

/// Draws the figures that suit the tables in `folder`, and the explorer page; or the one map of `options`.
pub fn draw(folder: &Path, options: &Options) -> anyhow::Result<Vec<Artifact>> {
    let mut summary = table::Table::read(&folder.join("summary.parquet"), None, None)?;
    endings::withhold_final_values(&mut summary);
    let (study, mut artifacts) = (plots::study::Study::new(&summary, options)?, Vec::new());
    if let Some(map) = &options.map {
        let (name, figure) = plots::asked::figure(folder, &study, map)?;
        return figure.render_as(&name, options.style);
    }
    for (name, figure) in plots::all(folder, &study, options)? {
        artifacts.extend(figure.render_as(&name, options.style)?);
    }
    artifacts.push(Artifact {
        path: "explorer.html".into(),
        bytes: explorer::page(folder, &study)?.into_bytes(),
    });
    Ok(artifacts)
}

/// Whether a file has the signature of [`draw`].
pub fn is_artifact(bytes: &[u8]) -> bool {
    bytes.windows(SIGNATURE.len()).any(|window| window == SIGNATURE.as_bytes())
}
