//! Steady tips: what they do against speed, and their profiles.

use super::spread;
use crate::chart::colour::{self, BLACK, Colour, GREY};
use crate::chart::{Axis, Dash, Figure, Fill, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use crate::chart::{digits_apart, is_wide, number, subscripted};
use crate::table::Table;
use crate::{Label, familiar_unit};

/// As many as have colours.
pub const MOST_CURVES: usize = colour::SERIES.len();

/// No curve of toughness has this colour.
const LAG_COLOUR: Colour = colour::MANY[7];

/// A table of `hfsweep tip`.
pub struct Tips<'a> {
    pub table: &'a Table,
    /// Whether it is drawn in SI.
    pub is_physical: bool,
    /// Names the case.
    pub heading: Text,
}

/// A column in the cohesive scaling, its twin in SI, and what both are called.
struct Quantity {
    columns: [&'static str; 2],
    words: &'static str,
    symbol: &'static str,
}

const SPEED: Quantity =
    Quantity { columns: ["speed", "speed_m_s"], words: "Tip speed", symbol: "V" };
const DISTANCE: Quantity =
    Quantity { columns: ["distance", "distance_m"], words: "Distance", symbol: "x" };
const LAG: Quantity = Quantity { columns: ["lag", "lag_m"], words: "Length", symbol: "" };
const ZONE: Quantity = Quantity { columns: ["cohesive_length", "cohesive_length_m"], ..LAG };
const TOUGHNESS: Quantity = Quantity {
    columns: ["apparent_toughness_ratio", "apparent_toughness_pa_sqrt_m"],
    words: "Apparent toughness",
    symbol: "K",
};
const BEHIND: Quantity = Quantity {
    columns: ["tip_distance", "tip_distance_m"],
    words: "Distance to the tip",
    symbol: "x",
};
const WIDTH: Quantity = Quantity { columns: ["width", "width_m"], words: "Opening", symbol: "w" };
const PRESSURE: Quantity =
    Quantity { columns: ["net_pressure", "net_pressure_pa"], words: "Net pressure", symbol: "p" };

type Legend = Vec<(Swatch, Text)>;

/// The rows that share one value of a quantity.
struct Curve {
    rows: Vec<usize>,
    stroke: Stroke,
    name: Text,
}

impl Tips<'_> {
    /// The apparent toughness at each distance, beside the lag and the cohesive zone. `toughness` is the
    /// rock's own, in the unit that is drawn.
    pub fn against_speed(&self, toughness: f64) -> Figure {
        let curves = self.curves(&DISTANCE, &SPEED);
        let speeds = self.table.distinct(self.column(&SPEED), &self.all_rows());
        let mut legend = Vec::new();
        // The lag and the cohesive zone do not depend on the distance.
        let panels = [
            self.toughness_panel(&curves, toughness, &mut legend),
            self.lengths_panel(&curves[0].rows, &mut legend),
        ];
        let x = self.log_axis(&SPEED).fitted(speeds, 0.02);
        self.figure(panels.map(|panel| Panel { x: x.clone(), ..panel }).into(), legend)
    }

    /// The opening and the pressure behind the tip at each speed, as far as the greatest distance.
    pub fn profiles(&self) -> Figure {
        let curves = self.curves(&SPEED, &BEHIND);
        let panel = |quantity: &Quantity, y: Axis| {
            let mut marks = Vec::new();
            for Curve { rows, stroke, .. } in &curves {
                let point = |row: usize| (self.value(&BEHIND, row), self.value(quantity, row));
                marks.push(Mark::Line(rows.iter().copied().map(point).collect(), *stroke));
                for (flag, inside, shape) in
                    [("cohesive", 1.0, Shape::Dot), ("wet", 0.0, Shape::Ring)]
                {
                    let is_inside = |row: usize| self.table.number(flag, row) == inside;
                    let end =
                        rows.windows(2).find(|pair| is_inside(pair[0]) && !is_inside(pair[1]));
                    marks.extend(end.map(|pair| Mark::Marker(point(pair[0]), shape, stroke.0)));
                }
            }
            Panel::fitted(Text::default(), self.log_axis(&BEHIND), y, marks)
        };
        let suction = self.all_rows().first().map_or(1.0, |&row| self.value(&PRESSURE, row));
        let panels = vec![
            panel(&WIDTH, self.log_axis(&WIDTH)),
            panel(&PRESSURE, self.label(&PRESSURE).axis(false, suction)),
        ];
        let lines = curves.iter().map(|curve| (Swatch::Line(curve.stroke), curve.name.clone()));
        let ends = [(Shape::Ring, "fluid front"), (Shape::Dot, "end of the cohesive zone")]
            .map(|(shape, name)| (Swatch::Marker(shape, BLACK), Text::math(name)));
        self.figure(panels, lines.chain(ends).collect())
    }

    fn toughness_panel(&self, curves: &[Curve], toughness: f64, legend: &mut Legend) -> Panel {
        let own = Stroke(GREY, Dash::Hairline);
        let mut marks = vec![Mark::Level(toughness, own)];
        let mut flags = Vec::new();
        for curve in curves {
            marks.extend(self.dotted_line(&curve.rows, &TOUGHNESS, curve.stroke));
            legend.push((Swatch::Line(curve.stroke), Text::math("K at ").then(&curve.name)));
            let flagged = curve.rows.iter().filter_map(|&row| self.flag(row, toughness));
            flags.extend(flagged.map(|(point, shape)| Mark::Marker(point, shape, curve.stroke.0)));
        }
        legend.push((Swatch::Line(own), Text::math("K_{Ic}")));
        for (shape, name) in [(Shape::Ring, "may not suit LHFM"), (Shape::Cross, "failed")] {
            if flags.iter().any(|flag| matches!(flag, Mark::Marker(_, own, _) if *own == shape)) {
                legend.push((Swatch::Marker(shape, BLACK), Text::math(name)));
            }
        }
        marks.extend(flags);

        let mut label = self.label(&TOUGHNESS);
        if !self.is_physical {
            label.symbol = "K/K_{Ic}".into();
        }
        let values = self.table.distinct(self.column(&TOUGHNESS), &self.all_rows());
        let Some(&most) = values.last() else {
            let y = label.axis(false, toughness).spanning(0.0, 2.0 * toughness);
            let title = Text::math("No toughness was found");
            return Panel { title, x: self.log_axis(&SPEED), y, marks };
        };
        let has_gaps = self.all_rows().iter().any(|&row| self.value(&TOUGHNESS, row).is_nan());
        let title = if has_gaps { "No toughness was found at some speeds" } else { "" };
        let y = label.axis(is_wide(toughness, most), toughness);
        Panel::fitted(Text::math(title), self.log_axis(&SPEED), y, marks)
    }

    fn lengths_panel(&self, rows: &[usize], legend: &mut Legend) -> Panel {
        let mut marks = Vec::new();
        for (quantity, stroke, name) in [
            (&ZONE, Stroke(BLACK, Dash::Solid), "cohesive zone"),
            (&LAG, Stroke(LAG_COLOUR, Dash::Dashed), "lag"),
        ] {
            marks.extend(self.dotted_line(rows, quantity, stroke));
            legend.push((Swatch::Line(stroke), Text::math(name)));
        }
        Panel::fitted(Text::default(), self.log_axis(&SPEED), self.log_axis(&LAG), marks)
    }

    /// Where and how a row with a message is marked. One that failed stands at the height `level`.
    fn flag(&self, row: usize, level: f64) -> Option<(Point, Shape)> {
        let speed = self.value(&SPEED, row);
        let toughness = self.value(&TOUGHNESS, row);
        if self.table.text("status", row) == "failed" {
            return Some(((speed, level), Shape::Cross));
        }
        let has_caution = !toughness.is_nan() && !self.table.text("message", row).is_empty();
        has_caution.then_some(((speed, toughness), Shape::Ring))
    }

    /// One for each value of `by`, or for [`MOST_CURVES`] of them, with its rows in the order of `along`.
    fn curves(&self, by: &Quantity, along: &Quantity) -> Vec<Curve> {
        let values = self.table.distinct(self.column(by), &self.all_rows());
        let values = spread(&values, MOST_CURVES);
        let digits = digits_apart(values.iter().copied());
        let curve = |(&value, colour): (&f64, Colour)| {
            let mut rows = self.all_rows();
            rows.retain(|&row| self.value(by, row) == value);
            rows.sort_by(|&a, &b| self.value(along, a).total_cmp(&self.value(along, b)));
            let (size, unit) = familiar_unit(self.table.unit(self.column(by)), value);
            let name =
                format!("{} = {} {}", by.symbol, number(value / size, digits), subscripted(unit));
            Curve { rows, stroke: Stroke(colour, Dash::Solid), name: Text::math(&name) }
        };
        values.iter().zip(colour::SERIES).map(curve).collect()
    }

    /// A spot at each speed that has a value, and a line that breaks at those that have none.
    fn dotted_line(&self, rows: &[usize], quantity: &Quantity, stroke: Stroke) -> Vec<Mark> {
        let point = |&row: &usize| (self.value(&SPEED, row), self.value(quantity, row));
        let points: Vec<Point> = rows.iter().map(point).collect();
        let runs = points.split(|point| point.1.is_nan()).filter(|run| !run.is_empty());
        let mut marks = Vec::new();
        for run in runs {
            marks.push(Mark::Line(run.to_vec(), stroke));
            marks.extend(run.iter().map(|&at| Mark::Spot(at, 1.8, Fill::Solid(stroke.0))));
        }
        marks
    }

    fn figure(&self, panels: Vec<Panel>, legend: Legend) -> Figure {
        Figure { heading: self.heading.clone(), panels, legend, ..Figure::default() }
    }

    /// In SI it spans many decades, so it stays in metres and seconds.
    fn log_axis(&self, quantity: &Quantity) -> Axis {
        self.label(quantity).axis(true, 1.0)
    }

    fn label(&self, quantity: &Quantity) -> Label {
        Label {
            words: quantity.words.into(),
            symbol: quantity.symbol.into(),
            unit: self.table.unit(self.column(quantity)).into(),
            neutral: None,
        }
    }

    fn column(&self, quantity: &Quantity) -> &'static str {
        quantity.columns[usize::from(self.is_physical)]
    }

    fn value(&self, quantity: &Quantity, row: usize) -> f64 {
        self.table.number(self.column(quantity), row)
    }

    fn all_rows(&self) -> Vec<usize> {
        (0..self.table.rows).collect()
    }
}
