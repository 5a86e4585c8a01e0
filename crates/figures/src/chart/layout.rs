//! Where the panels of a figure go, and the room that their labels take.

use super::font::{FONT_SIZE, LINE};
use super::ticks::Run;
use super::{Axis, Figure, Text};

/// With a font of 8 pt, these are 120 mm and 180 mm: one panel, and the width of a journal's page.
const ONE_PANEL: f64 = 531.5;
const PAGE: f64 = 797.2;
/// A panel this wide has room for its ticks.
const ROOMY: f64 = 160.0;
/// To the right of a panel, for the half of its last tick's label.
pub const BESIDE: f64 = 14.0;
/// Under a panel, for its ticks.
pub const TICKS_BELOW: f64 = 24.0;
pub const BAR_WIDTH: f64 = 12.0;

/// The pixels inside a panel's axes.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Default)]
pub struct Layout {
    pub total_width: f64,
    pub heading: Vec<Text>,
    pub columns: usize,
    /// Of a panel.
    pub width: f64,
    pub height: f64,
    /// Whether all panels have one label up their side, so that only the first of each row shows it.
    pub shares_label: bool,
    /// To the left of a panel: for its ticks, and for its label.
    pub tick_room: f64,
    label_room: f64,
    /// Above a panel, and below it.
    title_room: f64,
    below: f64,
    beside: f64,
}

impl Layout {
    /// `total_width` wide, if that is given. `None` if no panel fits in that.
    pub fn new(figure: &Figure, total_width: Option<f64>) -> Option<Self> {
        let count = figure.panels.len().max(1);
        let usual = if count == 4 { 2 } else { 3 };
        let columns = if figure.columns > 0 { figure.columns } else { usual }.min(count);
        let natural = if columns == 1 { ONE_PANEL } else { PAGE.max(250.0 * columns as f64) };
        let total_width = total_width.unwrap_or(natural);
        let heading = figure.heading.wrapped(0.96 * total_width / FONT_SIZE);
        let shares_label = figure.panels.windows(2).all(|pair| pair[0].y.label == pair[1].y.label);
        let start = Self {
            total_width,
            heading,
            shares_label,
            width: ROOMY,
            height: ROOMY,
            ..Self::default()
        };
        // The room that labels take depends on the panels' size, and that on the room, so both settle in turn.
        let settled = |columns: usize| {
            (0..3).fold(Self { columns, ..start.clone() }, |layout, _| layout.resized(figure))
        };
        let roomy = (2..=columns).rev().map(settled).find(|layout| layout.width >= ROOMY);
        roomy.or_else(|| Some(settled(1)).filter(|layout| layout.width >= 0.5 * ROOMY))
    }

    fn resized(mut self, figure: &Figure) -> Self {
        let most = |room: &dyn Fn(&super::Panel) -> f64| {
            figure.panels.iter().map(room).fold(0.0, f64::max)
        };
        self.tick_room = most(&|panel| self.tick_room_of(&panel.y));
        self.label_room = most(&|panel| self.label_room_of(&panel.y));
        self.beside = most(&|panel| self.overhang(&panel.x)).max(BESIDE);
        let bar = figure.colours.as_ref().map_or(0.0, |colours| {
            BAR_WIDTH + self.tick_room_of(&colours.axis) + self.label_room_of(&colours.axis)
        });
        let columns = self.columns as f64;
        let labels = self.label_room * if self.shares_label { 1.0 } else { columns };
        self.width =
            ((self.total_width - bar - labels) / columns - self.tick_room - self.beside).max(1.0);
        let is_stacked = self.columns == 1 && figure.panels.len() > 1;
        let shape = if figure.is_map {
            0.95
        } else if is_stacked {
            0.45
        } else {
            0.72
        };
        self.height = (shape * self.width).max(ROOMY);
        self.title_room = 8.0 + most(&|panel| LINE * self.across(&panel.title).len() as f64);
        self.below =
            TICKS_BELOW + 6.0 + most(&|panel| LINE * self.across(&panel.x.label).len() as f64);
        self
    }

    /// The lines of a text above or below a panel.
    pub fn across(&self, text: &Text) -> Vec<Text> {
        text.wrapped((self.width + 2.0 * BESIDE) / FONT_SIZE)
    }

    /// The lines of a text up its side.
    pub fn upright(&self, text: &Text) -> Vec<Text> {
        text.wrapped((self.height + BESIDE) / FONT_SIZE)
    }

    pub fn tick_room_of(&self, axis: &Axis) -> f64 {
        let labels =
            axis.ticks(Run::Up(self.height / FONT_SIZE)).into_iter().filter_map(|tick| tick.label);
        11.0 + FONT_SIZE * labels.map(|label| label.width).fold(0.0, f64::max)
    }

    fn label_room_of(&self, axis: &Axis) -> f64 {
        6.0 + LINE * self.upright(&axis.label).len() as f64
    }

    /// How far the labels of a horizontal axis reach past its end.
    fn overhang(&self, axis: &Axis) -> f64 {
        let reach = |tick: super::ticks::Tick| {
            Some(
                0.5 * FONT_SIZE * tick.label?.width
                    - self.width * (1.0 - axis.fraction(tick.value)),
            )
        };
        let ticks = axis.ticks(Run::Across(self.width / FONT_SIZE));
        2.0 + ticks.into_iter().filter_map(reach).fold(0.0, f64::max)
    }

    pub fn frame(&self, index: usize) -> Frame {
        let own_label = if self.shares_label { 0.0 } else { self.label_room };
        let pitch = own_label + self.tick_room + self.width + self.beside;
        Frame {
            left: self.label_room + self.tick_room + pitch * (index % self.columns) as f64,
            top: self.top_of_row(index / self.columns) + self.title_room,
            width: self.width,
            height: self.height,
        }
    }

    /// That of the colour bar, which stands beside the first row.
    pub fn bar(&self) -> Frame {
        let last = self.frame(self.columns - 1);
        Frame { left: last.left + last.width + self.beside, width: BAR_WIDTH, ..last }
    }

    pub fn top_of_row(&self, row: usize) -> f64 {
        4.0 + LINE * self.heading.len() as f64
            + (self.title_room + self.height + self.below) * row as f64
    }
}
