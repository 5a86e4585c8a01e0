//! Tables and traced lines in, figures and the explorer page out. This crate never solves, never traces
//! a line and never writes a file. It serves `sweep-runner` alone, and has no stable interface.

#![allow(missing_docs)]

pub mod chart;
pub mod endings;
pub mod explorer;
pub mod plots;
mod signature;
pub mod table;
mod units;

pub use chart::{Label, Labels, is_wide, looks_logarithmic};
pub use signature::{is_artifact, is_unedited};
pub use units::familiar_unit;

/// A finished file.
#[derive(Clone, Debug)]
pub struct Artifact {
    /// Where it belongs, relative to the results folder.
    pub path: String,
    pub bytes: Vec<u8>,
    /// The characters of its text that the font lacks, which it shows as boxes.
    pub missing_glyphs: Vec<char>,
}

impl Artifact {
    /// Whether it is a figure, and not the explorer page.
    pub fn is_figure(&self) -> bool {
        self.path.starts_with("figures/")
    }
}

/// How figures are sized and saved.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// By default, SVG whose text is outlines, and PNG.
    pub format: Option<Format>,
    /// In points, of which an inch has 72.
    pub width: Option<f64>,
    /// In points.
    pub font_size: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// With its text as text, and the font embedded.
    Pdf,
    /// With its text as text.
    Svg,
    /// At 300 pixels to the inch.
    Png,
}

/// Why what the user asks for cannot be drawn, such as a column that cannot be an axis.
#[derive(Debug)]
pub struct Refusal(pub String);

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}
