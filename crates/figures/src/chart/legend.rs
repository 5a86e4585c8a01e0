//! The legend, in centred rows under the panels, where it can hide no curve.

use super::font::{FONT_SIZE, LINE};
use super::{Swatch, Text, marks};

const SWATCH: f64 = 26.0;
const ROW: f64 = LINE + 3.0;
const GAP: f64 = 18.0;

/// A name with its swatch; or with none, a further line of a long name.
type Entry = (Option<Swatch>, Text);

/// The SVG of a legend that starts at `top`, and its height.
pub fn draw(entries: &[(Swatch, Text)], top: f64, width: f64) -> (String, f64) {
    // The narrowest rows that are no more in number leave no entry alone on the last.
    let fewest = rows(entries, width, width).len();
    let mut narrower = (10..=20).map(|share| rows(entries, width, width * f64::from(share) / 20.0));
    let rows = narrower.find(|rows| rows.len() == fewest).unwrap_or_default();
    let mut svg = String::new();
    for (index, row) in rows.iter().enumerate() {
        let mut x = 0.5 * (width + GAP - row.iter().map(size).sum::<f64>());
        let y = top + ROW * (index as f64 + 0.5);
        for entry in row {
            svg.extend(entry.0.map(|own| swatch(own, x, y)));
            svg += &marks::text((x + SWATCH + 6.0, y), "start", &entry.1);
            x += size(entry);
        }
    }
    (svg, ROW * rows.len() as f64 + 2.0)
}

fn size(entry: &Entry) -> f64 {
    SWATCH + 6.0 + FONT_SIZE * entry.1.width + GAP
}

/// Each is filled up to `filled`. A name is wrapped only if it is longer than the whole `width`.
fn rows(entries: &[(Swatch, Text)], width: f64, filled: f64) -> Vec<Vec<Entry>> {
    let mut rows: Vec<Vec<Entry>> = Vec::new();
    for (swatch, name) in entries {
        let lines = name.wrapped((width - SWATCH - GAP) / FONT_SIZE);
        let is_one_line = lines.len() == 1;
        for (index, line) in lines.into_iter().enumerate() {
            let entry = ((index == 0).then_some(*swatch), line);
            let fits = |row: &&mut Vec<Entry>| {
                let taken: f64 = row.iter().chain([&entry]).map(size).sum();
                is_one_line && row[0].0.is_some() && taken <= filled
            };
            match rows.last_mut().filter(fits) {
                Some(row) => row.push(entry),
                None => rows.push(vec![entry]),
            }
        }
    }
    rows
}

fn swatch(swatch: Swatch, left: f64, y: f64) -> String {
    let right = left + SWATCH;
    match swatch {
        Swatch::Line(stroke) => marks::line(&[(left, y), (right, y)], stroke),
        Swatch::Marker(shape, colour) => marks::marker((right - 6.0, y), shape, colour),
        Swatch::Patch(fill) => {
            let corners = [(left + 4.0, -6.0), (right, -6.0), (right, 6.0), (left + 4.0, 6.0)];
            marks::areas([corners.map(|(x, down)| (x, y + down)).into()], fill)
        }
    }
}
