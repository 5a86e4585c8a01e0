//! Opening and net pressure against the distance to the tip.

use super::selection::Selection;
use super::spread;
use super::study::Study;
use crate::chart::colour::BLACK;
use crate::chart::{Figure, Mark, Panel, Point, Shape, Stroke, Swatch, Text, number};
use crate::table::Table;

const MAX_TIMES: usize = 3;

/// One kind of figure: its name, and its columns.
struct View {
    name: &'static str,
    x: &'static str,
    y: &'static str,
    logarithmic: bool,
}

const VIEWS: [View; 4] = [
    View { name: "width", x: "tip_distance", y: "width", logarithmic: true },
    View { name: "pressure", x: "tip_distance", y: "net_pressure", logarithmic: false },
    View { name: "width-si", x: "tip_distance_m", y: "width_m", logarithmic: true },
    View { name: "pressure-si", x: "tip_distance_m", y: "net_pressure_pa", logarithmic: false },
];

pub fn figures(study: &Study, profiles: &Table, selection: &Selection) -> Vec<(String, Figure)> {
    let (summary, all): (_, Vec<usize>) = (study.summary, (0..profiles.rows).collect());
    let is_same = |a: f64, b: f64| (a / b - 1.0).abs() < 1e-9;
    // The times were asked for in the unit in which the cases share them.
    let clocks = [("time_s", "s"), ("time", "t_{cm}")].map(|(column, unit)| {
        let mut times = profiles.distinct(column, &all);
        times.dedup_by(|a, b| is_same(*a, *b));
        (column, unit, times)
    });
    let usable = clocks
        .iter()
        .filter(|clock| !clock.2.is_empty() && (study.is_physical || clock.0 == "time"));
    let Some((clock, time_unit, times)) = usable.min_by_key(|clock| clock.2.len()) else {
        return Vec::new();
    };
    let views = VIEWS.iter().filter(|view| {
        if view.name.ends_with("-si") { study.is_physical } else { study.has("final_time") }
    });
    let mut figures = Vec::new();
    let ratios = profiles.distinct("stress_ratio", &all);
    for view in views {
        // The suction at the highest confinement would flatten the other curves.
        let per_confinement = view.y == "net_pressure" && ratios.len() > 1 && ratios[0] > 0.0;
        let mut label = summary.label(view.y);
        if per_confinement {
            label.unit = "σ_o".into();
        }
        let greatest = |column: &str| profiles.distinct(column, &all).pop().unwrap_or(1.0);
        let x = summary.label(view.x).axis(true, greatest(view.x));
        let y = label.axis(view.logarithmic, greatest(view.y));
        for (index, time) in spread(times, MAX_TIMES).into_iter().enumerate() {
            let when = Text::math(&format!("t = {} {time_unit}", number(time, 3)));
            let panels = selection.panels.iter().map(|(title, curves)| {
                let marks = curves.iter().flat_map(|curve| {
                    let rows: Vec<usize> = profiles
                        .rows_of(summary.text("case_id", curve.row))
                        .filter(|&row| is_same(profiles.number(clock, row), time))
                        .collect();
                    let unit = if per_confinement {
                        summary.number("stress_ratio", curve.row)
                    } else {
                        1.0
                    };
                    profile(profiles, &rows, (view.x, 1.0), (view.y, unit), curve.stroke)
                });
                let title = Text::joined([title.clone(), when.clone()], ", ");
                Panel::fitted(title, x.clone(), y.clone(), trimmed(marks.collect()))
            });
            let panels: Vec<Panel> = panels.collect();
            let marks = || panels.iter().flat_map(|panel| &panel.marks);
            let mut keys = keys();
            keys.retain(|key| marks().any(|mark| matches!((mark, key.0), (Mark::Marker(_, shape, _), Swatch::Marker(other, _)) if *shape == other)));
            figures.extend(
                selection
                    .figure(panels, keys)
                    .map(|figure| (format!("profile-{}-{}", view.name, index + 1), figure)),
            );
        }
    }
    figures
}

/// The curve of one profile's `rows`, with marks at the fluid front and the cohesive zone's end.
/// `x` and `y` are each a column and the unit to draw it in.
pub fn profile(
    profiles: &Table,
    rows: &[usize],
    x: (&str, f64),
    y: (&str, f64),
    stroke: Stroke,
) -> Vec<Mark> {
    let points: Vec<Point> = profiles
        .points(rows.iter().copied(), x.0, y.0)
        .iter()
        .map(|point| (point.0 / x.1, point.1 / y.1))
        .collect();
    let mut marks = Vec::new();
    for (flag, shape) in [("cohesive", Shape::Plus), ("wet", Shape::Cross)] {
        let change = rows.windows(2).position(|pair| {
            (profiles.number(flag, pair[0]) - profiles.number(flag, pair[1])).abs() == 1.0
        });
        if let Some([a, b]) = change.and_then(|index| points.get(index..index + 2)) {
            // The pressure turns a corner at the front, which the last dry point is nearest to.
            marks.push(Mark::Marker(
                if flag == "wet" { *b } else { ((a.0 * b.0).sqrt(), 0.5 * (a.1 + b.1)) },
                shape,
                stroke.0,
            ));
        }
    }
    [Mark::Line(points, stroke)].into_iter().chain(marks).collect()
}

/// Starts the curves a little tipward of the first mark. The few cells nearer the tip span
/// decades, and show nothing new.
pub fn trimmed(mut marks: Vec<Mark>) -> Vec<Mark> {
    let first = marks
        .iter()
        .filter_map(|mark| if let Mark::Marker(point, ..) = mark { Some(point.0) } else { None })
        .fold(f64::NAN, f64::min);
    for mark in &mut marks {
        if let Mark::Line(points, _) = mark {
            points.retain(|point: &Point| first.is_nan() || point.0 > 0.05 * first);
        }
    }
    marks
}

pub fn keys() -> Vec<(Swatch, Text)> {
    [(Shape::Plus, "end of the cohesive zone"), (Shape::Cross, "fluid front")]
        .map(|(shape, name)| (Swatch::Marker(shape, BLACK), Text::math(name)))
        .into()
}
