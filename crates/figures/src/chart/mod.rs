//! What a figure is made of. `draw` turns it into SVG, and `render` into files.
//!
//! The charts are drawn here because the plotting crates tried cannot set subscripts, which
//! every label needs, and one bends out-of-range curves along the frame.

mod axis;
pub mod colour;
mod draw;
mod edits;
mod font;
mod label;
mod layout;
mod legend;
mod marks;
mod placing;
mod render;
mod scale;
pub(crate) mod shading;
mod text;
mod ticks;

pub use axis::{Axis, extremes, is_wide, looks_logarithmic};
pub use colour::Colour;
pub use edits::Edits;
pub use label::{Label, Labels, subscripted};
pub use scale::ColourScale;
pub use text::{Script, Text, digits_apart, number, scripts};

pub type Point = (f64, f64);

#[derive(Default)]
pub struct Figure {
    /// Above the panels.
    pub heading: Text,
    pub panels: Vec<Panel>,
    /// Panels to a row; 0 leaves it to the figure.
    pub columns: usize,
    pub legend: Vec<(Swatch, Text)>,
    /// Those of its shading, whose bar is drawn beside the panels.
    pub colours: Option<ColourScale>,
    /// Whether its panels are about square.
    pub is_map: bool,
}

pub struct Panel {
    pub title: Text,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order.
    pub marks: Vec<Mark>,
}

/// Something drawn in a panel, in the units of its axes.
pub enum Mark {
    Line(Vec<Point>, Stroke),
    /// A line across the panel at this height.
    Level(f64, Stroke),
    Marker(Point, Shape, Colour),
    Areas(Vec<Vec<Point>>, Fill),
    /// Convex patches with a value at each corner, in the figure's colours. It hides what is under it.
    Shading(Vec<Vec<(Point, f64)>>),
    /// A line that has its label in a gap, if there is room for one.
    Contour(Vec<Point>, Stroke, Text),
    /// A dot with a name beside it.
    Tag(Point, Colour, Text),
    /// A dot, and its radius in pixels.
    Spot(Point, f64, Fill),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Stroke(pub Colour, pub Dash);

#[derive(Clone, Copy, PartialEq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
    /// Thin and solid, for a reference.
    Hairline,
    /// Thick, with a white border, so that it shows on any colour.
    Bold,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Dot,
    Ring,
    Plus,
    Cross,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fill {
    Solid(Colour),
    /// Grey hatching, which is no colour of the ramp.
    NotReached,
    /// Red cross-hatching.
    Failed,
    /// Grey dots, for an impossible combination of keys.
    Invalid,
}

/// A sample in the legend.
#[derive(Clone, Copy, PartialEq)]
pub enum Swatch {
    Line(Stroke),
    Marker(Shape, Colour),
    Patch(Fill),
}

impl Panel {
    /// A panel whose axes take in all its lines, markers and levels.
    pub fn fitted(title: Text, x: Axis, y: Axis, marks: Vec<Mark>) -> Self {
        let points = || {
            marks.iter().flat_map(|mark| match mark {
                Mark::Line(points, _) => points.clone(),
                Mark::Marker(point, ..) | Mark::Spot(point, ..) => vec![*point],
                Mark::Level(height, _) => vec![(f64::NAN, *height)],
                _ => Vec::new(),
            })
        };
        let (x, y) = (
            x.fitted(points().map(|point| point.0), 0.0),
            y.fitted(points().map(|point| point.1), 0.05),
        );
        Self { title, x, y, marks }
    }
}
