//! SVG for the things drawn, in pixels.

use super::colour::WHITE;
use super::font::FONT_SIZE;
use super::placing::{Inline, SMALL};
use super::{Colour, Dash, Fill, Point, Shape, Stroke, Text};

/// The hatchings that [`Fill`] refers to.
pub const PATTERNS: &str = r##"<defs>
<pattern id="unreached" width="5" height="5" patternUnits="userSpaceOnUse"><rect width="5" height="5" fill="#f4f4f4"/><path d="M-1 6L6 -1" stroke="#999" stroke-width="0.7"/></pattern>
<pattern id="failed" width="5" height="5" patternUnits="userSpaceOnUse"><rect width="5" height="5" fill="#fff"/><path d="M0 0L5 5M0 5L5 0" stroke="#d00000" stroke-width="1.1"/></pattern>
<pattern id="invalid" width="4" height="4" patternUnits="userSpaceOnUse"><rect width="4" height="4" fill="#fff"/><circle cx="2" cy="2" r="0.8" fill="#666"/></pattern>
</defs>"##;

pub fn line(points: &[Point], Stroke(colour, dash): Stroke) -> String {
    if let [point] = points {
        return marker(*point, Shape::Dot, colour);
    }
    let style = match dash {
        Dash::Solid => r#"stroke-width="1.6""#,
        Dash::Dashed => r#"stroke-width="1.6" stroke-dasharray="5 3""#,
        Dash::Dotted => r#"stroke-width="2" stroke-dasharray="0.1 3.6" stroke-linecap="round""#,
        Dash::Hairline => r#"stroke-width="0.9""#,
        Dash::Bold => r#"stroke-width="1.9" stroke-linecap="round""#,
    };
    let points = list(points);
    let line = |colour: Colour, style: &str| {
        format!(
            r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-linejoin="round" {style}/>"#
        )
    };
    let border = (dash == Dash::Bold).then(|| line(WHITE, r#"stroke-width="3.5""#));
    border.unwrap_or_default() + &line(colour, style)
}

pub fn labelled_line(inline: &Inline, stroke: Stroke, label: &Text) -> String {
    let Inline { middle: (x, y), angle, parts } = inline;
    format!(
        r#"{}{}<g transform="translate({x:.2} {y:.2}) rotate({angle:.1}) scale({SMALL})" fill="{}">{}</g>"#,
        line(&parts[0], stroke),
        line(&parts[1], stroke),
        stroke.0,
        text((0.0, 0.0), "middle", label)
    )
}

pub fn marker((x, y): Point, shape: Shape, colour: Colour) -> String {
    let strokes = |path: &str| {
        format!(r#"<path d="M{x:.2} {y:.2}{path}" stroke="{colour}" stroke-width="1.6"/>"#)
    };
    match shape {
        Shape::Dot => format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="3" fill="{colour}"/>"#),
        Shape::Ring => format!(
            r#"<circle cx="{x:.2}" cy="{y:.2}" r="2.8" fill="white" stroke="{colour}" stroke-width="1.3"/>"#
        ),
        Shape::Plus => strokes("m-5.5 0h11m-5.5 -5.5v11"),
        Shape::Cross => strokes("m-4 -4l8 8m0 -8l-8 8"),
    }
}

/// As one shape, so that no seams show between them.
pub fn areas(areas: impl IntoIterator<Item = Vec<Point>>, fill: Fill) -> String {
    let outlines = areas.into_iter().filter(|area| !area.is_empty());
    let path: String = outlines.map(|area| format!("M{}Z", list(&area))).collect();
    format!(r#"<path d="{path}" fill="{}"/>"#, paint(fill))
}

/// A dot, and its `name` on a pale patch around `(x, y)`. A thin line joins them.
pub fn tag(dot: Point, colour: Colour, (x, y): Point, name: &Text) -> String {
    let half = 0.5 * FONT_SIZE * name.width + 2.0;
    let nearest_x = dot.0.clamp(x - SMALL * half, x + SMALL * half);
    let nearest_y = dot.1.clamp(y - SMALL * 8.0, y + SMALL * 8.0);
    let leader = list(&[dot, (nearest_x, nearest_y)]);
    format!(
        r#"<polyline points="{leader}" fill="none" stroke="black" stroke-width="0.8"/><g transform="translate({x:.2} {y:.2}) scale({SMALL})"><rect x="{:.2}" y="-8" width="{:.2}" height="16" rx="3" fill="white" fill-opacity="0.75"/>{}</g><circle cx="{:.2}" cy="{:.2}" r="3.2" fill="{colour}" stroke="white" stroke-width="1.2"/>"#,
        -half,
        2.0 * half,
        text((0.0, 0.0), "middle", name),
        dot.0,
        dot.1
    )
}

pub fn spot((x, y): Point, radius: f64, fill: Fill) -> String {
    // A pale dot would be lost on the page.
    let is_pale =
        !matches!(fill, Fill::Solid(colour) if colour.channels().iter().any(|&part| part < 200));
    let outline = if is_pale { r##" stroke="#999" stroke-width="0.5""## } else { "" };
    format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" fill="{}"{outline}/>"#, paint(fill))
}

/// `anchor` is `start`, `middle` or `end`; `y` is the middle of a line of digits.
pub fn text((x, y): Point, anchor: &str, text: &Text) -> String {
    format!(
        r#"<text x="{x:.2}" y="{:.2}" text-anchor="{anchor}">{}</text>"#,
        y + 0.36 * FONT_SIZE,
        text.markup()
    )
}

fn paint(fill: Fill) -> String {
    match fill {
        Fill::Solid(colour) => colour.to_string(),
        Fill::NotReached => "url(#unreached)".into(),
        Fill::Failed => "url(#failed)".into(),
        Fill::Invalid => "url(#invalid)".into(),
    }
}

fn list(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x:.2},{y:.2} ")).collect()
}
