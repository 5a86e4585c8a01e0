//! The layout of a figure, as SVG.

use super::colour::{self, BLACK};
use super::marks::{self, FONT_SIZE};
use super::{Axis, Dash, Figure, Fill, Mark, Panel, Point, Stroke, legend};

const RULE: Stroke = Stroke(BLACK, Dash::Hairline);
/// Room above a panel for its title, below for its x axis, and to its right.
const ABOVE: f64 = 26.0;
const BELOW: f64 = 46.0;
const BESIDE: f64 = 20.0;
/// A panel this wide has room for its ticks.
const ROOMY: f64 = 170.0;
/// From one line of a heading to the next.
const LINE: f64 = 18.0;

/// The pixels inside a panel's axes.
#[derive(Clone, Copy)]
struct Frame {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl Figure {
    /// The SVG and its size, `total_width` wide if that is given. `None` if no panel fits in that.
    pub(super) fn to_svg(&self, total_width: Option<f64>) -> Option<(String, [f64; 2])> {
        let count = self.panels.len().max(1);
        let usual = if count == 4 { 2 } else { 3 };
        let mut columns = if self.columns > 0 { self.columns } else { usual }.min(count);
        let before = self.panels.iter().map(|panel| label_room(&panel.y)).fold(0.0, f64::max);
        let bar = self.colour_bar.as_ref().map_or(0.0, |axis| 20.0 + label_room(axis));
        let (mut width, mut height) = if count == 1 { (440.0, 300.0) } else { (290.0, 230.0) };
        if let Some(total) = total_width {
            columns = columns.min(((total - bar) / (before + ROOMY + BESIDE)) as usize).max(1);
            width = Some((total - bar) / columns as f64 - before - BESIDE)
                .filter(|&width| width >= 0.5 * ROOMY)?;
            height = (0.75 * width).max(ROOMY);
        }
        let (pitch, drop) = (before + width + BESIDE, ABOVE + height + BELOW);
        let widest = self.legend.iter().map(|entry| FONT_SIZE * entry.1.width + 60.0);
        let total_width =
            total_width.unwrap_or(widest.fold(pitch * columns as f64 + bar, f64::max).ceil());
        let heading = self
            .heading
            .as_ref()
            .map_or(Vec::new(), |heading| heading.wrapped(0.9 * total_width / FONT_SIZE));
        let start = if heading.is_empty() { 2.0 } else { 8.0 + LINE * heading.len() as f64 };
        let frame = |index: usize| Frame {
            left: before + pitch * (index % columns) as f64,
            top: start + ABOVE + drop * (index / columns) as f64,
            width,
            height,
        };

        let mut body: String = self
            .panels
            .iter()
            .enumerate()
            .map(|(index, panel)| panel.draw(frame(index), before, index))
            .collect();
        if let Some(axis) = &self.colour_bar {
            body +=
                &colour_bar(axis, Frame { left: pitch * columns as f64, width: 14.0, ..frame(0) });
        }
        body.extend(heading.iter().zip(0u8..).map(|(line, k)| {
            marks::text((0.5 * total_width, 15.0 + LINE * f64::from(k)), "middle", line)
        }));
        let bottom = start + drop * count.div_ceil(columns) as f64;
        let (legend, legend_height) = legend::draw(&self.legend, bottom, total_width);
        let total_height = bottom + legend_height;
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{total_width}" height="{total_height}"><g font-family="DejaVu Sans, Verdana, sans-serif" font-size="{FONT_SIZE}" fill="{BLACK}">{}<rect width="100%" height="100%" fill="white"/>{body}{legend}</g></svg>"#,
            marks::PATTERNS,
        );
        Some((svg, [total_width, total_height]))
    }
}

impl Panel {
    fn draw(&self, frame: Frame, before: f64, index: usize) -> String {
        let Frame { left, top, width, height } = frame;
        let (right, bottom) = (left + width, top + height);
        let pixel = |(x, y): Point| {
            // A dashed line to a point far outside would be cut into dashes all the way there.
            let near =
                |share: f64| if share.is_finite() { share.clamp(-50.0, 50.0) } else { share };
            (left + width * near(self.x.fraction(x)), bottom - height * near(self.y.fraction(y)))
        };
        let pixels = |points: &[Point]| {
            points
                .iter()
                .copied()
                .map(pixel)
                .filter(|(x, y)| x.is_finite() && y.is_finite())
                .collect::<Vec<_>>()
        };
        let mut svg = format!(
            r#"<clipPath id="panel{index}"><rect x="{left}" y="{top}" width="{width}" height="{height}"/></clipPath><g clip-path="url(#panel{index})">"#
        );
        let room = |mark: &Mark| match mark {
            Mark::Tag(point, _) => Some((pixel(*point), 4.0)),
            Mark::Label(point, text) => {
                Some((pixel(*point), 0.4 * marks::FONT_SIZE * text.width + 3.0))
            }
            _ => None,
        };
        let mut taken: Vec<_> = self.marks.iter().filter_map(room).collect();
        for mark in &self.marks {
            svg += &match mark {
                Mark::Line(points, stroke) => marks::line(&pixels(points), *stroke),
                Mark::Level(y, stroke) => {
                    marks::line(&[left, right].map(|x| (x, pixel((1.0, *y)).1)), *stroke)
                }
                Mark::Marker(point, shape, colour) => pixels(&[*point])
                    .into_iter()
                    .map(|at| marks::marker(at, *shape, *colour))
                    .collect(),
                Mark::Area(points, fill) => marks::area(&pixels(points), *fill),
                Mark::Cell(one, other, fill) => marks::cell(pixel(*one), pixel(*other), *fill),
                Mark::Cells(cells, fill) => {
                    marks::cells(cells.iter().map(|corners| corners.map(pixel)), *fill)
                }
                Mark::Tag(point, text) => {
                    marks::tag(pixel(*point), text, self.x.fraction(point.0) > 0.6, &mut taken)
                }
                Mark::Spot(point, radius, fill) => marks::spot(pixel(*point), *radius, *fill),
                Mark::Label(point, text) => marks::label(pixel(*point), text),
            };
        }
        svg += "</g>";
        svg += &outline(frame);
        for (value, label) in self.x.ticks() {
            let x = pixel((value, 1.0)).0;
            svg += &marks::line(
                &[(x, bottom), (x, bottom + if label.is_some() { 4.5 } else { 2.5 })],
                RULE,
            );
            svg.extend(label.map(|label| marks::text((x, bottom + 15.0), "middle", &label)));
        }
        svg += &vertical_ticks(&self.y, frame, left, -1.0);
        svg += &marks::text((left + 0.5 * width, bottom + 33.0), "middle", &self.x.label);
        svg += &marks::upright_text((left - before + 12.0, top + 0.5 * height), &self.y.label);
        svg + &marks::text((left + 0.5 * width, top - 12.0), "middle", &self.title)
    }
}

/// The width of a vertical axis's ticks, their labels and its own.
fn label_room(axis: &Axis) -> f64 {
    (36.0
        + FONT_SIZE
            * axis
                .ticks()
                .into_iter()
                .filter_map(|tick| tick.1)
                .map(|label| label.width)
                .fold(0.0, f64::max))
    .ceil()
}

/// Ticks from `x`, to the left (`side = −1`) or to the right.
fn vertical_ticks(axis: &Axis, frame: Frame, x: f64, side: f64) -> String {
    let mut svg = String::new();
    for (value, label) in axis.ticks() {
        let y = frame.top + frame.height * (1.0 - axis.fraction(value));
        svg +=
            &marks::line(&[(x, y), (x + side * if label.is_some() { 4.5 } else { 2.5 }, y)], RULE);
        svg.extend(label.map(|label| {
            marks::text((x + side * 7.5, y), if side < 0.0 { "end" } else { "start" }, &label)
        }));
    }
    svg
}

fn outline(Frame { left, top, width, height }: Frame) -> String {
    format!(
        r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" stroke="{BLACK}" stroke-width="0.9"/>"#
    )
}

fn colour_bar(axis: &Axis, frame: Frame) -> String {
    const BANDS: u32 = 64;
    let (right, height_at) = (frame.left + frame.width, |band: u32| {
        frame.top + frame.height * (1.0 - f64::from(band) / f64::from(BANDS))
    });
    let band = |band: u32| {
        marks::cell(
            (frame.left, height_at(band + 1)),
            (right, height_at(band)),
            Fill::Solid(colour::ramp((f64::from(band) + 0.5) / f64::from(BANDS))),
        )
    };
    let label = marks::upright_text(
        (right + label_room(axis) - 14.0, frame.top + 0.5 * frame.height),
        &axis.label,
    );
    (0..BANDS)
        .map(band)
        .chain([outline(frame), vertical_ticks(axis, frame, right, 1.0), label])
        .collect()
}
