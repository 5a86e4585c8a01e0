//! A figure as SVG.

use super::colour::BLACK;
use super::font::{FONT_SIZE, LINE};
use super::layout::{Frame, Layout, TICKS_BELOW};
use super::placing::Obstacles;
use super::ticks::Run;
use super::{Axis, ColourScale, Dash, Figure, Fill, Mark, Panel, Point, Stroke, Text};
use super::{legend, marks, shading};

const RULE: Stroke = Stroke(BLACK, Dash::Hairline);

impl Figure {
    /// The SVG and its size, `total_width` wide if that is given. `None` if no panel fits in that.
    pub(super) fn to_svg(&self, total_width: Option<f64>) -> Option<(String, [f64; 2])> {
        let layout = Layout::new(self, total_width)?;
        let total_width = layout.total_width;
        let mut body = lines(&layout.heading, (0.5 * total_width, 4.0 + 0.5 * LINE));
        for (index, panel) in self.panels.iter().enumerate() {
            body += &panel.contents(layout.frame(index), index, self.colours.as_ref());
            body += &panel.axes(&layout, index);
        }
        body.extend(self.colours.iter().map(|colours| colour_bar(colours, &layout)));
        let bottom = layout.top_of_row(self.panels.len().div_ceil(layout.columns));
        let (legend, legend_height) = legend::draw(&self.legend, bottom, total_width);
        let total_height = (bottom + legend_height).ceil();
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{total_width}" height="{total_height}"><g font-family="DejaVu Sans, Verdana, sans-serif" font-size="{FONT_SIZE}" fill="{BLACK}">{}<rect width="100%" height="100%" fill="white"/>{body}{legend}</g></svg>"#,
            marks::PATTERNS,
        );
        Some((svg, [total_width, total_height]))
    }
}

impl Panel {
    /// How far across and down the panel a point is.
    fn share(&self, (x, y): Point) -> Point {
        // A dashed line to a point far outside would be cut into dashes all the way there.
        let near = |share: f64| if share.is_finite() { share.clamp(-50.0, 50.0) } else { share };
        (near(self.x.fraction(x)), 1.0 - near(self.y.fraction(y)))
    }

    /// Of those `points` that have a place.
    fn pixels(&self, frame: Frame, points: &[Point]) -> Vec<Point> {
        let shares = points.iter().map(|&point| self.share(point));
        let placed = shares.filter(|(x, y)| x.is_finite() && y.is_finite());
        placed.map(|(x, y)| (frame.left + frame.width * x, frame.top + frame.height * y)).collect()
    }

    fn contents(&self, frame: Frame, index: usize, colours: Option<&ColourScale>) -> String {
        let Frame { left, top, width, height } = frame;
        let pixels = |points: &[Point]| self.pixels(frame, points);
        let labelled = self.labelled_marks(frame);
        let draw = |(mark, labelled): (&Mark, Option<String>)| match mark {
            Mark::Line(points, stroke) => marks::line(&pixels(points), *stroke),
            Mark::Level(y, stroke) => {
                marks::line(&pixels(&[(self.x.at(0.0), *y), (self.x.at(1.0), *y)]), *stroke)
            }
            Mark::Marker(point, shape, colour) => {
                pixels(&[*point]).into_iter().map(|at| marks::marker(at, *shape, *colour)).collect()
            }
            Mark::Spot(point, radius, fill) => {
                pixels(&[*point]).into_iter().map(|at| marks::spot(at, *radius, *fill)).collect()
            }
            Mark::Areas(areas, fill) => marks::areas(areas.iter().map(|area| pixels(area)), *fill),
            Mark::Shading(patches) => {
                colours.map_or(String::new(), |colours| self.shading(patches, colours, frame))
            }
            Mark::Contour(..) | Mark::Tag(..) => labelled.unwrap_or_default(),
        };
        // A tag on the frame is not cut in half.
        let marks = self.marks.iter().zip(labelled);
        let (tags, others): (Vec<_>, Vec<_>) =
            marks.partition(|mark| matches!(mark.0, Mark::Tag(..)));
        format!(
            r#"<clipPath id="panel{index}"><rect x="{left}" y="{top}" width="{width}" height="{height}"/></clipPath><g clip-path="url(#panel{index})">{}</g>{}"#,
            others.into_iter().map(draw).collect::<String>(),
            tags.into_iter().map(draw).collect::<String>()
        )
    }

    fn shading(
        &self,
        patches: &[Vec<(Point, f64)>],
        colours: &ColourScale,
        frame: Frame,
    ) -> String {
        let corner = |&(point, value): &(Point, f64)| (self.share(point), colours.position(value));
        let patches: Vec<Vec<shading::Corner>> =
            patches.iter().map(|patch| patch.iter().map(corner).collect()).collect();
        shading::image(&patches, colours, frame)
    }

    /// For each mark, its SVG if it has a label that needs room. Names are placed before contours' labels.
    fn labelled_marks(&self, frame: Frame) -> Vec<Option<String>> {
        let mut drawn = vec![None; self.marks.len()];
        if !self.marks.iter().any(|mark| matches!(mark, Mark::Contour(..) | Mark::Tag(..))) {
            return drawn;
        }
        let line_of = |mark: &Mark| match mark {
            Mark::Line(points, _) | Mark::Contour(points, ..) => self.pixels(frame, points),
            Mark::Tag(point, ..) => self.pixels(frame, &[*point]),
            _ => Vec::new(),
        };
        let lines: Vec<Vec<Point>> = self.marks.iter().map(line_of).collect();
        let are_contours = self.marks.iter().map(|mark| matches!(mark, Mark::Contour(..)));
        let mut obstacles = Obstacles::new(frame, &lines, are_contours.collect());
        for (index, mark) in self.marks.iter().enumerate() {
            if let Mark::Tag(_, colour, name) = mark
                && let [dot] = lines[index][..]
            {
                drawn[index] =
                    Some(marks::tag(dot, *colour, obstacles.place_name(dot, name), name));
            }
        }
        for (index, mark) in self.marks.iter().enumerate() {
            let Mark::Contour(_, stroke, label) = mark else { continue };
            let inline =
                (!label.is_empty()).then(|| obstacles.place_inline(index, label)).flatten();
            drawn[index] = Some(match inline {
                Some(inline) => marks::labelled_line(&inline, *stroke, label),
                None => marks::line(&lines[index], *stroke),
            });
        }
        drawn
    }

    fn axes(&self, layout: &Layout, index: usize) -> String {
        let frame = layout.frame(index);
        let middle = frame.left + 0.5 * frame.width;
        let bottom = frame.top + frame.height;
        let mut svg = outline(frame) + &vertical_ticks(&self.y, frame, frame.left, -1.0);
        for tick in self.x.ticks(Run::Across(frame.width / FONT_SIZE)) {
            let x = frame.left + frame.width * self.x.fraction(tick.value);
            svg += &marks::line(&[(x, bottom), (x, bottom + tick_length(&tick.label))], RULE);
            svg.extend(tick.label.map(|label| marks::text((x, bottom + 15.0), "middle", &label)));
        }
        svg += &lines(&layout.across(&self.x.label), (middle, bottom + TICKS_BELOW + 0.5 * LINE));
        if !layout.shares_label || index.is_multiple_of(layout.columns) {
            let label = layout.upright(&self.y.label);
            let first = frame.left - layout.tick_room - LINE * (label.len() as f64 - 0.4);
            svg += &upright_lines(&label, (first, frame.top + 0.5 * frame.height));
        }
        let title = layout.across(&self.title);
        svg + &lines(&title, (middle, frame.top - 3.0 - LINE * (title.len() as f64 - 0.5)))
    }
}

/// Centred, with the first at `(x, y)`.
fn lines(lines: &[Text], (x, y): Point) -> String {
    let line = |(line, k): (&Text, u32)| marks::text((x, y + LINE * f64::from(k)), "middle", line);
    lines.iter().zip(0..).map(line).collect()
}

/// The same, reading upwards.
fn upright_lines(texts: &[Text], (x, y): Point) -> String {
    format!(
        r#"<g transform="translate({x:.2} {y:.2}) rotate(-90)">{}</g>"#,
        lines(texts, (0.0, 0.0))
    )
}

fn tick_length(label: &Option<Text>) -> f64 {
    if label.is_some() { 4.5 } else { 2.5 }
}

/// Ticks from `x`, to the left (`side = −1`) or to the right.
fn vertical_ticks(axis: &Axis, frame: Frame, x: f64, side: f64) -> String {
    let anchor = if side < 0.0 { "end" } else { "start" };
    let mut svg = String::new();
    for tick in axis.ticks(Run::Up(frame.height / FONT_SIZE)) {
        let y = frame.top + frame.height * (1.0 - axis.fraction(tick.value));
        svg += &marks::line(&[(x, y), (x + side * tick_length(&tick.label), y)], RULE);
        svg.extend(tick.label.map(|label| marks::text((x + side * 7.5, y), anchor, &label)));
    }
    svg
}

fn outline(Frame { left, top, width, height }: Frame) -> String {
    format!(
        r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" stroke="{BLACK}" stroke-width="0.9"/>"#
    )
}

/// An end beyond which there are values is a point.
fn colour_bar(colours: &ColourScale, layout: &Layout) -> String {
    const POINT: f64 = 10.0;
    let axis = &colours.axis;
    let [below, above] = colours.extremes.map(|value| POINT * f64::from(!axis.contains(value)));
    let whole = layout.bar();
    let frame = Frame { top: whole.top + above, height: whole.height - above - below, ..whole };
    let Frame { left, top, width, height } = frame;
    // Some readers of PDF draw a gradient with many stops in the wrong colours.
    let [low, high] = colours.span();
    let ramp = vec![((0.0, 1.0), low), ((1.0, 1.0), low), ((1.0, 0.0), high), ((0.0, 0.0), high)];
    let mut svg = shading::image(&[ramp], colours, frame);
    for (base, reach, end) in [(top, -above, 1.0), (top + height, below, 0.0)] {
        if reach != 0.0 {
            let point =
                vec![(left, base), (left + 0.5 * width, base + reach), (left + width, base)];
            svg += &marks::areas([point.clone()], Fill::Solid(colours.colour(axis.at(end))));
            svg += &marks::line(&point, RULE);
        }
    }
    let label_at = (left + width + layout.tick_room_of(axis) + 0.5 * LINE, top + 0.5 * height);
    svg + &outline(frame)
        + &vertical_ticks(axis, frame, left + width, 1.0)
        + &upright_lines(&layout.upright(&axis.label), label_at)
}
