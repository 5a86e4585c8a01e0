//! What a user changes in a finished figure.

use super::{Axis, Figure, Text};

/// Each range is in the unit of its column. In a text, `_{…}` is a subscript and `^{…}` a superscript.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Edits {
    pub x_range: Option<[f64; 2]>,
    pub y_range: Option<[f64; 2]>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub colour_label: Option<String>,
    /// In place of the heading.
    pub title: Option<String>,
}

impl Figure {
    pub fn edit(&mut self, edits: &Edits) {
        for panel in &mut self.panels {
            panel.x.edit(edits.x_range, &edits.x_label);
            panel.y.edit(edits.y_range, &edits.y_label);
        }
        if let Some(colours) = &mut self.colours {
            colours.axis.edit(None, &edits.colour_label);
        }
        if let Some(title) = &edits.title {
            self.heading = Text::math(title);
        }
    }
}

impl Axis {
    fn edit(&mut self, range: Option<[f64; 2]>, label: &Option<String>) {
        if let Some([low, high]) = range {
            self.range = (low, high);
            self.logarithmic &= low > 0.0 || self.linear_below.is_some();
        }
        if let Some(label) = label {
            self.label = Text::math(label);
        }
    }
}
