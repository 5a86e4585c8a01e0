//! Finding room in a panel for the names of cases and the labels of contours. All is in pixels.

use super::font::FONT_SIZE;
use super::layout::Frame;
use super::{Point, Text};

/// The size of such text, as a share of the figure's.
pub const SMALL: f64 = 0.88;
const HALF_HEIGHT: f64 = 0.5 * SMALL * FONT_SIZE;
/// Lines are followed in steps of this length.
const STEP: f64 = 3.0;
/// More room around a label than this makes its place no better.
const AMPLE: f64 = 22.0;
/// The most places that are tried along one contour.
const TRIES: usize = 40;

/// What a label must keep clear of.
pub struct Obstacles {
    frame: Frame,
    /// Points along each line, and along each label that has been placed.
    strands: Vec<Vec<Point>>,
    /// Which of the lines are contours. A name may better cover those than anything else.
    are_contours: Vec<bool>,
}

/// A label that stands in a gap of its contour.
pub struct Inline {
    pub middle: Point,
    /// In degrees, clockwise.
    pub angle: f64,
    /// The contour before the gap, and after it.
    pub parts: [Vec<Point>; 2],
}

impl Obstacles {
    /// A line is known by its index among `lines`. One of a single point is a dot.
    pub fn new(frame: Frame, lines: &[Vec<Point>], are_contours: Vec<bool>) -> Self {
        Self { frame, strands: lines.iter().map(|line| stepped(line)).collect(), are_contours }
    }

    /// The middle of the name of the dot at `(x, y)`.
    pub fn place_name(&mut self, (x, y): Point, name: &Text) -> Point {
        let half = half_width(name);
        let Frame { left, width, .. } = self.frame;
        let beside =
            [1.0, -1.0].map(|side| [0.0, -0.8, 0.8].map(|up| (x + side * (half + 6.0), up)));
        // Above the dot or below it, a name may slide to stay inside the frame.
        let inside = |x: f64| x.min(left + width - half - 3.0).max(left + half + 3.0);
        let stacked = [-1.25, 1.25, -2.4, 2.4]
            .map(|up| [0.0, 0.7, -0.7].map(|slide| (inside(x + slide * half), up)));
        let places = beside.into_iter().chain(stacked).flatten();
        let places = places.map(|(x, up)| (x, y + up * (HALF_HEIGHT + 5.0)));
        // Only want of room sends a name two rows from its dot.
        let cost = |&place: &Point| {
            let (is_outside, others, contours) = self.covered(place, half);
            let is_ambiguous = self.dots_near(place, half).any(|dot| dot != (x, y));
            let is_far = (place.1 - y).abs() > 2.0 * (HALF_HEIGHT + 5.0);
            (is_outside, is_ambiguous, others, is_far, contours)
        };
        let place = places.min_by_key(cost).unwrap_or((x, y));
        self.add_label(stepped(&[(place.0 - half, place.1), (place.0 + half, place.1)]));
        place
    }

    /// The dots that a name around `(x, y)` could be taken to belong to.
    fn dots_near(&self, (x, y): Point, half: f64) -> impl Iterator<Item = Point> {
        let dots = self.strands.iter().filter(|strand| strand.len() == 1).map(|strand| strand[0]);
        dots.filter(move |dot| (dot.0 - x).abs() < half + AMPLE && (dot.1 - y).abs() < AMPLE)
    }

    /// Whether a name around `(x, y)` would leave the frame; and how much it would cover of all but the
    /// contours, and of those.
    fn covered(&self, (x, y): Point, half: f64) -> (bool, usize, usize) {
        let Frame { left, top, width, height } = self.frame;
        let is_inside = (left + half..left + width - half).contains(&x)
            && (top + HALF_HEIGHT..top + height - HALF_HEIGHT).contains(&y);
        let is_under =
            |own: &&Point| (own.0 - x).abs() < half + 3.0 && (own.1 - y).abs() < HALF_HEIGHT + 3.0;
        let count = |of_contours: bool| {
            let is_contour = |index: usize| self.are_contours.get(index) == Some(&true);
            let own =
                self.strands.iter().enumerate().filter(|own| is_contour(own.0) == of_contours);
            own.flat_map(|strand| strand.1).filter(is_under).count()
        };
        (!is_inside, count(false), count(true))
    }

    /// The straightest, roomiest stretch of the line at `index`. `None` if `label` fits nowhere on it.
    pub fn place_inline(&mut self, index: usize, label: &Text) -> Option<Inline> {
        let line = &self.strands[index];
        let reach = ((half_width(label) + 2.0) / STEP).ceil() as usize;
        let middles = reach + 2..line.len().checked_sub(reach + 2)?;
        let score = |&middle: &usize| {
            let [from, to] = [line[middle - reach], line[middle + reach]];
            let straightness = distance(from, to) / (2.0 * reach as f64 * STEP);
            let room = self.room(&[from, line[middle], to], Some(index)).min(AMPLE);
            let flatness = (to.0 - from.0).abs() / distance(from, to);
            (room > HALF_HEIGHT && straightness > 0.93)
                .then_some((middle, room + 100.0 * straightness + 4.0 * flatness))
        };
        let tried = middles.clone().step_by(middles.len().div_ceil(TRIES).max(1));
        let (middle, _) =
            tried.filter_map(|middle| score(&middle)).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let [from, to] = [line[middle - reach], line[middle + reach]];
        let chord = (from.0.midpoint(to.0), from.1.midpoint(to.1));
        let inline = Inline {
            middle: (chord.0.midpoint(line[middle].0), chord.1.midpoint(line[middle].1)),
            angle: ((to.1 - from.1) / (to.0 - from.0)).atan().to_degrees(),
            parts: [line[..=middle - reach].into(), line[middle + reach..].into()],
        };
        self.add_label(stepped(&[from, to]));
        Some(inline)
    }

    /// A label is as tall as two lines that are this far from its middle.
    fn add_label(&mut self, middle: Vec<Point>) {
        for side in [-HALF_HEIGHT, HALF_HEIGHT] {
            self.strands.push(middle.iter().map(|&(x, y)| (x, y + side)).collect());
        }
    }

    /// From `points` to the frame, or to the nearest strand other than `own`. Negative outside the frame.
    fn room(&self, points: &[Point], own: Option<usize>) -> f64 {
        let Frame { left, top, width, height } = self.frame;
        let others = self.strands.iter().enumerate().filter(|strand| Some(strand.0) != own);
        let room = |&(x, y): &Point| {
            let to_frame = (x - left).min(left + width - x).min(y - top).min(top + height - y);
            let strands = others.clone().flat_map(|strand| strand.1);
            let near =
                strands.filter(|other| (other.0 - x).abs() < AMPLE && (other.1 - y).abs() < AMPLE);
            near.map(|&other| distance((x, y), other)).fold(to_frame, f64::min)
        };
        points.iter().map(room).fold(f64::INFINITY, f64::min)
    }
}

fn half_width(text: &Text) -> f64 {
    0.5 * SMALL * FONT_SIZE * text.width
}

fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// Points a [`STEP`] apart along `line`, with both of its ends.
fn stepped(line: &[Point]) -> Vec<Point> {
    let mut points = Vec::from_iter(line.first().copied());
    let mut ahead = STEP;
    for pair in line.windows(2) {
        let length = distance(pair[0], pair[1]);
        while ahead < length {
            let share = ahead / length;
            let [from, to] = [pair[0], pair[1]];
            points.push((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
            ahead += STEP;
        }
        ahead -= length;
    }
    points.extend(line.last().filter(|_| line.len() > 1));
    points
}
