//! A quantity over one key or two. The caller reads its values, and traces its lines.
//!
//! The slices of a grid are `shaded`, or drawn as `curves`. Cases that form no grid are `spots`.

mod curves;
mod shaded;
mod sheets;
mod slices;
mod spots;

use super::study::Study;
use crate::chart::{ColourScale, Figure};
pub use sheets::{Atlas, Line, Sheet, Span, Subject, Tracing};
pub(super) use slices::Titles;
pub use spots::spots;

impl Atlas {
    /// With two axes and one time it is shaded in `colours`. Several times have a line each.
    pub fn figure(&self, study: &Study, subject: &Subject, colours: Option<ColourScale>) -> Figure {
        if study.axes.len() == 1 {
            curves::of_slices(study, subject, self)
        } else {
            shaded::figure(study, subject, self, colours)
        }
    }
}
