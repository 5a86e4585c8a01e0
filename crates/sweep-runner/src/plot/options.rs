//! The options of `plot`, as they are typed.

use crate::files::FigureFlags;
use std::num::NonZeroUsize;
use std::path::PathBuf;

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
    /// Draw only the map of this column: one of the summary, or of the history if there is a `time`.
    pub map: Option<String>,
    /// Draw only this column of the history against time, in one panel.
    pub history: Option<String>,
    /// Of the map, in `t_cm` or with a unit. Several are separated by commas, and have a line each.
    pub time: Option<String>,
    /// The map's contours, each in its column's unit or with one of its own; for a ratio, also as `-5%`.
    pub levels: Vec<String>,
    /// Divide the map by the same cases with another value of one key, such as `alpha_e=0`.
    pub over: Option<String>,
    /// `pdf`, `svg` or `png`. The first two keep their text as text. By default, SVG with outlines and PNG.
    pub format: Option<String>,
    /// Of each figure, such as `90mm`.
    pub width: Option<String>,
    /// Such as `8pt`.
    pub font_size: Option<String>,
    /// The file of the one figure. Its ending gives the format.
    pub out: Option<PathBuf>,
    /// Two values, such as `0.5,5` or `1mm,10mm`.
    pub x_range: Option<String>,
    /// The same for the vertical axis.
    pub y_range: Option<String>,
    /// The same for the colour bar.
    pub colour_range: Option<String>,
    /// In a label or a title, `_{…}` is a subscript and `^{…}` a superscript.
    pub x_label: Option<String>,
    /// The same for the vertical axis.
    pub y_label: Option<String>,
    /// The same for the colour bar.
    pub colour_label: Option<String>,
    /// In place of the line above the panels. An empty one removes it.
    pub title: Option<String>,
    /// Solve nothing, and draw only the cases that are there.
    pub no_solve: bool,
    /// Threads to solve on. By default, every core that this process may use.
    pub jobs: Option<NonZeroUsize>,
}

impl PlotOptions {
    pub(super) fn figure_flags(&self) -> FigureFlags<'_> {
        FigureFlags {
            format: self.format.as_deref(),
            out: self.out.as_deref(),
            width: self.width.as_deref(),
            font_size: self.font_size.as_deref(),
        }
    }
}
