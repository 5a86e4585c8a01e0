//! SVG for the things drawn, in pixels.

use super::{Colour, Dash, Fill, Point, Shape, Stroke, Text};

pub const FONT_SIZE: f64 = 12.5;

/// The hatchings that [`Fill`] refers to.
pub const PATTERNS: &str = r##"<defs>
<pattern id="unreached" width="5" height="5" patternUnits="userSpaceOnUse"><rect width="5" height="5" fill="#f4f4f4"/><path d="M-1 6L6 -1" stroke="#999" stroke-width="0.7"/></pattern>
<pattern id="failed" width="5" height="5" patternUnits="userSpaceOnUse"><rect width="5" height="5" fill="#fff"/><path d="M0 0L5 5M0 5L5 0" stroke="#d00000" stroke-width="1.1"/></pattern>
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
    };
    format!(
        r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-linejoin="round" {style}/>"#,
        list(points)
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

/// Edges are snapped to pixels, or the seams between neighbours would show.
pub fn area(points: &[Point], fill: Fill) -> String {
    format!(
        r#"<polygon points="{}" fill="{}" shape-rendering="crispEdges"/>"#,
        list(points),
        paint(fill)
    )
}

pub fn cell((left, top): Point, (right, bottom): Point, fill: Fill) -> String {
    area(&[(left, top), (right, top), (right, bottom), (left, bottom)], fill)
}

pub fn cells(cells: impl Iterator<Item = [Point; 2]>, fill: Fill) -> String {
    // Each overlaps the row above a little, or the seams would show in a PDF.
    let cell = |[(left, bottom), (right, top)]: [Point; 2]| {
        format!("M{left:.1} {bottom:.1}H{:.1}V{:.1}H{left:.1}Z", right + 0.4, top - 0.4)
    };
    format!(
        r#"<path d="{}" fill="{}" shape-rendering="crispEdges"/>"#,
        cells.map(cell).collect::<String>(),
        paint(fill)
    )
}

/// The name goes to the first place about the ring that is clear of the boxes `taken`, each a centre and
/// a half-width, and joins them.
pub fn tag((x, y): Point, name: &Text, is_on_left: bool, taken: &mut Vec<(Point, f64)>) -> String {
    const LINE: f64 = 13.0;
    let (half, side) = (0.4 * FONT_SIZE * name.width, if is_on_left { -1.0 } else { 1.0 });
    let places = [(1.0, 0.0), (0.7, -1.0), (0.7, 1.0), (-1.0, 0.0), (-0.7, -1.0), (-0.7, 1.0)]
        .map(|(across, up)| (x + side * across * (8.0 + half), y + up * LINE));
    let clashes = |place: &Point| {
        taken
            .iter()
            .filter(|((u, v), other)| {
                (place.0 - u).abs() < half + other && (place.1 - v).abs() < LINE - 1.0
            })
            .count()
    };
    let place = places.into_iter().min_by_key(clashes).unwrap_or((x, y));
    taken.push((place, half));
    label(place, name) + &marker((x, y), Shape::Ring, super::colour::SERIES[3])
}

pub fn spot((x, y): Point, radius: f64, fill: Fill) -> String {
    let outline =
        if matches!(fill, Fill::Solid(_)) { "" } else { r##" stroke="#999" stroke-width="0.5""## };
    format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" fill="{}"{outline}/>"#, paint(fill))
}

/// `anchor` is `start`, `middle` or `end`; `y` is the middle of a line of digits.
pub fn text((x, y): Point, anchor: &str, text: &Text) -> String {
    format!(
        r#"<text x="{x:.2}" y="{:.2}" text-anchor="{anchor}">{}</text>"#,
        y + 0.36 * FONT_SIZE,
        text.markup
    )
}

pub fn label((x, y): Point, label: &Text) -> String {
    let half = 0.5 * FONT_SIZE * label.width + 3.0;
    format!(
        r#"<g transform="translate({x:.2} {y:.2}) scale(0.8)"><rect x="{:.2}" y="-9" width="{:.2}" height="17" rx="3" fill="white" opacity="0.85"/>{}</g>"#,
        -half,
        2.0 * half,
        text((0.0, 0.0), "middle", label)
    )
}

/// Text that reads upwards.
pub fn upright_text((x, y): Point, label: &Text) -> String {
    format!(
        r#"<g transform="translate({x:.2} {y:.2}) rotate(-90)">{}</g>"#,
        text((0.0, 0.0), "middle", label)
    )
}

fn paint(fill: Fill) -> String {
    match fill {
        Fill::Solid(colour) => colour.to_string(),
        Fill::NotReached => "url(#unreached)".into(),
        Fill::Failed => "url(#failed)".into(),
    }
}

fn list(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x:.2},{y:.2} ")).collect()
}
