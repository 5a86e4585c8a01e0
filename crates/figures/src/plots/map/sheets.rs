//! What the caller gives to be drawn.

use crate::Label;
use crate::chart::Point;

/// What a map shows.
pub struct Subject {
    pub label: Label,
    /// When it is read, or nothing; with several times, one for each tracing of a slice.
    pub times: Vec<String>,
    /// What it means that a case has no value.
    pub absence: &'static str,
    /// Of its contours.
    pub levels: Vec<f64>,
}

/// The slices of some grids.
pub struct Atlas {
    pub sheets: Vec<Sheet>,
    /// How many slices were chosen, of which `sheets` may be only some.
    pub chosen: usize,
    /// The columns of the keys that tell the grids' slices apart, chosen or not.
    pub keys: Vec<String>,
    /// The rows of the summary that are in any of those slices.
    pub rows: Vec<usize>,
    /// Whether every case that tracing wanted was there.
    pub is_complete: bool,
}

/// One slice. Its points are in the units of their columns; with one axis, their second coordinate is unused.
pub struct Sheet {
    /// Its cases in the summary.
    pub rows: Vec<usize>,
    pub axes: Vec<Span>,
    /// One for each time.
    pub tracings: Vec<Tracing>,
}

/// The values of a key along an axis, increasing.
pub struct Span {
    pub values: Vec<f64>,
    pub is_logarithmic: bool,
}

#[derive(Default)]
pub struct Tracing {
    /// Convex areas with a value at each corner; or with one axis, stretches of a curve.
    pub patches: Vec<Vec<(Point, f64)>>,
    /// The areas in which the quantity is null, and those in which the solver failed.
    pub absent: Vec<Vec<Point>>,
    pub failed: Vec<Vec<Point>>,
    /// Those in which the keys make no case.
    pub invalid: Vec<Vec<Point>>,
    pub lines: Vec<(Line, Vec<Point>)>,
    /// The lines that cases have not confirmed. No figure shows them.
    pub drafts: Vec<(Line, Vec<Point>)>,
    /// Each case that was read, with its value: NaN if that is null, and `None` if it failed or is impossible.
    pub solved: Vec<(Point, Option<f64>)>,
    /// With one axis: the sweep's own cases, each with its value.
    pub cases: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Line {
    Level(f64),
    Jump,
    Edge,
}
