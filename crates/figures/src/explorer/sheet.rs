//! A traced map as the page takes it: a picture of its shading, and its lines as shares of its axes.

use super::packed;
use crate::chart::colour::{self, Colour, STAGES};
use crate::chart::shading::{self, Corner};
use crate::chart::{Axis, ColourScale, Point};
use crate::plots::map::{Line, Tracing};
use crate::{Label, familiar_unit};
use serde_json::{Value, json};

/// Along each side. The browser smooths the picture, and the line of a jump covers its step.
const PIXELS: usize = 256;

/// Those of `plot`, except that stages have the colours that they have everywhere else.
pub struct Colours {
    scale: ColourScale,
    unit: String,
    is_of_stages: bool,
}

impl Colours {
    pub fn new(column: &str, label: &Label, mut scale: ColourScale) -> Self {
        let is_of_stages = ["stage", "final_stage"].contains(&column);
        if is_of_stages {
            scale.axis = Axis::linear("").spanning(1.0, 3.0);
        }
        let [low, high] = scale.extremes;
        let unit = familiar_unit(&label.unit, high.abs().max(low.abs())).1.into();
        Self { scale, unit, is_of_stages }
    }

    pub fn levels(&self) -> Vec<f64> {
        if self.is_of_stages { Vec::new() } else { self.scale.levels() }
    }

    /// The bar goes `from` one value `to` another, which have the two places `span` on its ramp.
    pub(super) fn to_json(&self) -> Value {
        let axis = &self.scale.axis;
        let ramp = match (self.is_of_stages, axis.neutral) {
            (true, _) => "stages",
            (false, Some(_)) => "diverging",
            (false, None) => "sequential",
        };
        json!({
            "ramp": ramp,
            "from": short(axis.at(0.0)),
            "to": short(axis.at(1.0)),
            "isLog": axis.logarithmic,
            "span": self.scale.span().map(short),
            "exceeds": self.scale.extremes.map(|value| !axis.contains(value)),
            "size": axis.size,
            "unit": self.unit,
        })
    }

    fn at(&self, position: f64) -> Colour {
        if self.is_of_stages {
            colour::along(&STAGES, (2.0 * position).round() / 2.0)
        } else {
            self.scale.colour_at(position)
        }
    }
}

/// `colours` is `None` if no case has a value. `absence` says what it means that one has none.
pub fn sheet(
    tracing: &Tracing,
    [x, y]: [&Axis; 2],
    colours: Option<&Colours>,
    absence: &str,
    is_complete: bool,
) -> Value {
    let shares = |point: Point| [x.fraction(point.0), y.fraction(point.1)];
    let line = |(line, points): &(Line, Vec<Point>)| match *line {
        Line::Level(level) => {
            let ink = colours.map(|own| own.scale.colour(level).ink().to_string());
            json!({ "kind": "level", "level": level, "ink": ink, "points": path(points, [x, y]) })
        }
        Line::Jump => json!({ "kind": "jump", "points": path(points, [x, y]) }),
        Line::Edge => json!({ "kind": "edge", "points": path(points, [x, y]) }),
    };
    let picture = colours.map(|colours| {
        let corner = |&(point, value): &(Point, f64)| {
            let [across, up] = shares(point);
            ((across, 1.0 - up), colours.scale.position(value))
        };
        let patches: Vec<Vec<Corner>> =
            tracing.patches.iter().map(|patch| patch.iter().map(corner).collect()).collect();
        shading::quick_address(&patches, &|position| colours.at(position), PIXELS)
    });
    // A failure stands as infinity, since NaN is null.
    let solved = tracing.solved.iter().flat_map(|&(point, value)| {
        let [across, up] = shares(point);
        [across, up, value.unwrap_or(f64::INFINITY)]
    });
    json!({
        "picture": picture,
        "colours": colours.map(Colours::to_json),
        "lines": tracing.lines.iter().map(line).collect::<Value>(),
        "absent": tracing.absent.iter().map(|outline| path(outline, [x, y])).collect::<Value>(),
        "failed": tracing.failed.iter().map(|outline| path(outline, [x, y])).collect::<Value>(),
        "invalid": tracing.invalid.iter().map(|outline| path(outline, [x, y])).collect::<Value>(),
        "solved": packed(solved),
        "absence": absence,
        "isComplete": is_complete,
    })
}

/// The levels that cases have not yet confirmed, for a map that is still being refined.
pub fn drafts(tracing: &Tracing, axes: [&Axis; 2]) -> Value {
    let levels = tracing.drafts.iter().filter(|(line, _)| matches!(line, Line::Level(_)));
    levels.map(|(_, points)| path(points, axes)).collect()
}

fn path(points: &[Point], [x, y]: [&Axis; 2]) -> Value {
    let rounded = |share: f64| (1e4 * share).round() / 1e4;
    points
        .iter()
        .map(|point| vec![rounded(x.fraction(point.0)), rounded(y.fraction(point.1))])
        .collect()
}

/// To seven digits, which keeps a page of many scales small.
fn short(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value)
}
