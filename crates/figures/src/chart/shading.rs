//! Smooth shading, as a picture inside the SVG. Shapes of one colour each would show their seams.

use super::colour::WHITE;
use super::layout::Frame;
use super::{Colour, ColourScale, Point};
use base64::Engine;
use png::Compression;

/// To a unit of the layout: 340 to the inch, with a font of 8 pt.
const PIXELS: f64 = 3.0;
const MAX_PIXELS: f64 = 2400.0;
/// The picture's palette has these, and then white.
const SHADES: u8 = 255;

/// A corner of a patch: how far across and down the panel it is, from 0 to 1, and the position of its colour.
pub type Corner = (Point, f64);

struct Picture {
    width: usize,
    height: usize,
    shades: Vec<u8>,
}

/// The colour at a position from 0 to 1.
type Ramp<'a> = &'a dyn Fn(f64) -> Colour;

/// The SVG of convex `patches` that fill a `frame`.
pub(super) fn image(patches: &[Vec<Corner>], scale: &ColourScale, frame: Frame) -> String {
    let Frame { left, top, width, height } = frame;
    let pixels = [width, height].map(|side| (PIXELS * side).clamp(1.0, MAX_PIXELS) as usize);
    let ramp = |position: f64| scale.colour_at(position);
    format!(
        r#"<image x="{left}" y="{top}" width="{width}" height="{height}" preserveAspectRatio="none" xlink:href="{}"/>"#,
        address(&png(patches, &ramp, pixels, Compression::default()))
    )
}

/// The address of a square picture of them, which is made in haste and packed less tightly.
pub fn quick_address(patches: &[Vec<Corner>], ramp: Ramp, pixels: usize) -> String {
    address(&png(patches, ramp, [pixels; 2], Compression::Fastest))
}

fn address(png: &[u8]) -> String {
    format!("data:image/png;base64,{}", base64::engine::general_purpose::STANDARD.encode(png))
}

fn png(
    patches: &[Vec<Corner>],
    ramp: Ramp,
    [width, height]: [usize; 2],
    compression: Compression,
) -> Vec<u8> {
    let mut picture = Picture { width, height, shades: vec![SHADES; width * height] };
    for patch in patches {
        let mean = |of: fn(&Corner) -> f64| patch.iter().map(of).sum::<f64>() / patch.len() as f64;
        let centre = ((mean(|at| at.0.0), mean(|at| at.0.1)), mean(|at| at.1));
        for (index, &corner) in patch.iter().enumerate() {
            picture.fill([centre, corner, patch[(index + 1) % patch.len()]]);
        }
    }
    let shades = (0..SHADES).map(|shade| ramp(f64::from(shade) / f64::from(SHADES - 1)));
    let palette: Vec<u8> = shades.chain([WHITE]).flat_map(|colour| colour.channels()).collect();
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette);
    encoder.set_compression(compression);
    let written = encoder.write_header().and_then(|mut out| out.write_image_data(&picture.shades));
    written.expect("a picture in memory has the size that it states");
    png
}

impl Picture {
    /// Row by row, with the colour's position linear across the triangle.
    fn fill(&mut self, corners: [Corner; 3]) {
        let corners =
            corners.map(|((x, y), at)| [x * self.width as f64, y * self.height as f64, at]);
        let top = corners.iter().map(|corner| corner[1]).fold(f64::INFINITY, f64::min);
        let bottom = corners.iter().map(|corner| corner[1]).fold(0.0, f64::max);
        for row in pixels_between(top, bottom, self.height) {
            let y = row as f64 + 0.5;
            // Where the middle of the row meets each side, and the colour there.
            let met = [[0, 1], [1, 2], [2, 0]].into_iter().filter_map(|side| {
                let [from, to] = side.map(|end| corners[end]);
                let share = (y - from[1]) / (to[1] - from[1]);
                let mixed = |k: usize| from[k] + share * (to[k] - from[k]);
                (-1e-6..=1.0 + 1e-6).contains(&share).then(|| (mixed(0), mixed(2)))
            });
            let Some(left) = met.clone().min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
            let right = met.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(left);
            let slope = (right.1 - left.1) / (right.0 - left.0).max(1e-9);
            for column in pixels_between(left.0, right.0, self.width) {
                let position = left.1 + slope * (column as f64 + 0.5 - left.0).max(0.0);
                let shade = position.clamp(0.0, 1.0) * f64::from(SHADES - 1);
                self.shades[row * self.width + column] = (shade + 0.5) as u8;
            }
        }
    }
}

/// Those of `count` whose middles lie from one place to another.
fn pixels_between(from: f64, to: f64, count: usize) -> std::ops::Range<usize> {
    ((from - 0.5 - 1e-6).ceil() as usize)..((to + 0.5 + 1e-6) as usize).min(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triangles_leave_no_pixel_between_them_and_are_linear() {
        let mut picture = Picture { width: 40, height: 30, shades: vec![SHADES; 1200] };
        let corner = |x: f64, y: f64| ((x, y), 0.25 * x + 0.75 * y);
        let rim = [corner(0.0, 0.0), corner(1.0, 0.0), corner(1.0, 1.0), corner(0.0, 1.0)];
        (0..4).for_each(|k| picture.fill([corner(0.3125, 0.55), rim[k], rim[(k + 1) % 4]]));
        for (index, &shade) in picture.shades.iter().enumerate() {
            let exact =
                corner(((index % 40) as f64 + 0.5) / 40.0, ((index / 40) as f64 + 0.5) / 30.0).1;
            assert!((f64::from(shade) - 254.0 * exact).abs() < 0.51, "{index}");
        }
    }
}
