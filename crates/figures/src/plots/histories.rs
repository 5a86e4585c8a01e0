//! Quantities against time.

use super::selection::{DrawnCase, Selection};
use super::study::Study;
use crate::chart::colour::{BLACK, GREY};
use crate::chart::{Axis, Dash, Figure, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use crate::table::Table;

pub const REFERENCE: Stroke = Stroke(GREY, Dash::Hairline);
/// `ℓ_coh/L_coh` under small-scale yielding, for linear softening.
const SMALL_SCALE_ZONE: f64 = 0.3656;
/// Curves start this long before the panel's first nucleation. Earlier, they run off to values
/// that would flatten everything else.
const LEAD: f64 = 20.0;

struct Quantity {
    name: &'static str,
    label: &'static str,
    value: fn(&Table, usize) -> f64,
    reference: Reference,
    /// Whether the axis turns logarithmic when the values span more than a factor of four.
    may_be_log: bool,
}

#[derive(Clone, Copy)]
enum Reference {
    None,
    /// The history's ratio to the zero-lag solution, if any, and the summary's value of that
    /// solution, which serves if it is self-similar.
    Lhfm(&'static str, &'static str),
    Level(f64, &'static str),
}

#[rustfmt::skip]
const SCALED: [Quantity; 10] = [
    Quantity { name: "efficiency", label: "efficiency", value: |h, r| h.number("efficiency", r), reference: Reference::None, may_be_log: false },
    Quantity { name: "length", label: "ℓ/L_{m}", value: |h, r| h.number("length_over_lm", r),
        reference: Reference::Lhfm("length_over_lhfm", "lhfm_length_over_lm"), may_be_log: true },
    Quantity { name: "inlet-width", label: "w(0)/W_{m}", value: |h, r| h.number("inlet_width_over_wm", r),
        reference: Reference::Lhfm("inlet_width_over_lhfm", "lhfm_inlet_width_over_wm"), may_be_log: true },
    Quantity { name: "inlet-pressure", label: "net pressure, p(0)/P_{m}", value: |h, r| h.number("inlet_net_pressure_over_pm", r),
        reference: Reference::Lhfm("inlet_net_pressure_over_lhfm", "lhfm_inlet_net_pressure_over_pm"), may_be_log: true },
    Quantity { name: "fluid-fraction", label: "ℓ_{f}/ℓ", value: |h, r| h.number("fluid_fraction", r),
        reference: Reference::None, may_be_log: false },
    Quantity { name: "non-cohesive-fraction", label: "1 − ℓ_{coh}/ℓ",
        value: |h, r| 1.0 - h.number("cohesive_length", r) / h.number("length", r), reference: Reference::None, may_be_log: false },
    Quantity { name: "cohesive-length", label: "ℓ_{coh}/L_{coh}", value: |h, r| h.number("cohesive_length", r),
        reference: Reference::Level(SMALL_SCALE_ZONE, "small-scale yielding, linear law"), may_be_log: false },
    Quantity { name: "apparent-energy", label: "G_{c,app}/G_{c}", value: |h, r| h.number("apparent_energy_ratio", r),
        reference: Reference::Level(1.0, "G_{c}"), may_be_log: false },
    Quantity { name: "lag-over-cohesive-length", label: "(ℓ − ℓ_{f})/ℓ_{coh}",
        value: |h, r| h.number("lag", r) / h.number("cohesive_length", r),
        reference: Reference::Level(1.0, "fluid front at the end of the cohesive zone"), may_be_log: true },
    Quantity { name: "dissipation-ratio", label: "D_{v}/D_{k}", value: |h, r| h.number("dissipation_ratio", r),
        reference: Reference::Lhfm("", "lhfm_dissipation_ratio"), may_be_log: true },
];

#[rustfmt::skip]
const PHYSICAL: [Quantity; 3] = [
    Quantity { name: "length-si", label: "ℓ (m)", value: |h, r| h.number("length_m", r), reference: Reference::None, may_be_log: true },
    Quantity { name: "inlet-width-si", label: "w(0) (mm)", value: |h, r| 1e3 * h.number("inlet_width_m", r),
        reference: Reference::None, may_be_log: true },
    Quantity { name: "inlet-pressure-si", label: "net pressure, p(0) (MPa)", value: |h, r| 1e-6 * h.number("inlet_net_pressure_pa", r),
        reference: Reference::None, may_be_log: true },
];

/// A column of the history to plot against, the summary's nucleation time in the same unit, and a label.
type Clock = (&'static str, &'static str, &'static str);
const SECONDS: Clock = ("time_s", "t_nucleation_s", "t (s)");

pub fn figures(study: &Study, history: &Table, selection: &Selection) -> Vec<(String, Figure)> {
    let summary = study.summary;
    let everywhere =
        |column: &str| (0..history.rows).all(|row| history.number(column, row).is_finite());
    let has_stages = (0..history.rows).any(|row| history.number("stage", row).is_finite());
    let clock = match () {
        () if study.is_physical => SECONDS,
        () if !has_stages && everywhere("time_over_tom") => ("time_over_tom", "", "t/t_{om}"),
        () if !everywhere("time") && everywhere("time_s") => SECONDS,
        () => ("time", "t_nucleation", "t/t_{cm}"),
    };
    let loses_fluid = (0..history.rows).any(|row| history.number("efficiency", row) < 0.99);
    let quantities = SCALED[usize::from(!loses_fluid)..]
        .iter()
        .map(|quantity| (quantity, clock))
        .chain(PHYSICAL.iter().map(|quantity| (quantity, SECONDS)));
    quantities
        .filter_map(|(quantity, clock)| {
            Some((quantity.name.to_owned(), figure(summary, history, selection, quantity, clock)?))
        })
        .collect()
}

fn figure(
    summary: &Table,
    history: &Table,
    selection: &Selection,
    quantity: &Quantity,
    clock: Clock,
) -> Option<Figure> {
    let panels: Vec<Panel> = selection
        .panels
        .iter()
        .map(|(title, curves)| panel(title, summary, history, curves, quantity, clock))
        .collect();
    let mut keys = Vec::new();
    if panels.iter().flat_map(|panel| &panel.marks).any(|mark| matches!(mark, Mark::Marker(..))) {
        keys.push((Swatch::Marker(Shape::Ring, BLACK), Text::math("nucleation")));
    }
    match quantity.reference {
        Reference::None => {}
        Reference::Lhfm(..) => keys.push((Swatch::Line(REFERENCE), Text::math("LHFM, no lag"))),
        Reference::Level(_, name) => keys.push((Swatch::Line(REFERENCE), Text::math(name))),
    }
    selection.figure(panels, keys)
}

fn panel(
    title: &Text,
    summary: &Table,
    history: &Table,
    curves: &[DrawnCase],
    quantity: &Quantity,
    (time, nucleation, label): Clock,
) -> Panel {
    let start = curves
        .iter()
        .map(|curve| summary.number(nucleation, curve.row) / LEAD)
        .fold(f64::NAN, f64::min);
    let (mut levels, mut lines, mut rings) = (Vec::new(), Vec::new(), Vec::new());
    for curve in curves {
        let rows = history.rows_of(summary.text("case_id", curve.row));
        let curve_of = |value: &dyn Fn(usize) -> f64| {
            let mut points: Vec<Point> = rows
                .clone()
                .map(|row| (history.number(time, row), value(row)))
                .filter(|(x, y)| x.is_finite() && y.is_finite())
                .collect();
            if points.last().is_some_and(|last| last.0 > 10.0 * start) {
                points.retain(|point| point.0 >= start);
            }
            points
        };
        let mut points = curve_of(&|row| (quantity.value)(history, row));
        let event = summary.number(nucleation, curve.row);
        if let Some(next) = points.iter().position(|point| point.0 > event).filter(|&next| next > 0)
        {
            let point = (
                event,
                value_at_nucleation(summary, curve.row, quantity)
                    .unwrap_or_else(|| between(points[next - 1], points[next], event)),
            );
            points.insert(next, point);
            rings.push(Mark::Marker(point, Shape::Ring, curve.stroke.0));
        }
        match quantity.reference {
            Reference::None => {}
            Reference::Lhfm(_, column)
                if summary.number("lhfm_dissipation_ratio", curve.row).is_finite() =>
            {
                levels.push(summary.number(column, curve.row))
            }
            Reference::Lhfm(ratio, _) => lines.insert(
                0,
                (
                    curve_of(&|row| (quantity.value)(history, row) / history.number(ratio, row)),
                    REFERENCE,
                ),
            ),
            Reference::Level(level, _) => levels.push(level),
        }
        lines.push((points, curve.stroke));
    }
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let values =
        lines.iter().flat_map(|line| &line.0).map(|point| point.1).chain(levels.iter().copied());
    let (low, high) =
        values.fold((f64::MAX, 0.0f64), |(low, high), value| (low.min(value), high.max(value)));
    drop_flat_tails(&mut lines, high - low);
    let y = if quantity.may_be_log && low > 0.0 && high > 4.0 * low {
        Axis::log(quantity.label)
    } else {
        Axis::linear(quantity.label)
    };
    let marks = levels
        .into_iter()
        .map(|level| Mark::Level(level, REFERENCE))
        .chain(lines.into_iter().map(|(points, stroke)| Mark::Line(points, stroke)));
    Panel::fitted(title.clone(), Axis::log(label), y, marks.chain(rings).collect())
}

/// Ends the curves a decade after the last of them has settled, to a thousandth of `span`.
fn drop_flat_tails(lines: &mut [(Vec<Point>, Stroke)], span: f64) {
    let unsettled = |points: &[Point]| {
        points
            .iter()
            .rfind(|point| (point.1 - points[points.len() - 1].1).abs() > 1e-3 * span)
            .map(|point| point.0)
    };
    let settled =
        lines.iter().filter_map(|line| unsettled(&line.0)).reduce(f64::max).filter(|_| span > 1e-6);
    for (points, _) in lines {
        let beyond =
            points.iter().position(|point| settled.is_some_and(|time| point.0 > 10.0 * time));
        points.truncate(beyond.map_or(usize::MAX, |index| index + 1));
    }
}

/// The cusp's own value, where the summary has it: a chord between output times would cut it off.
fn value_at_nucleation(summary: &Table, row: usize, quantity: &Quantity) -> Option<f64> {
    let value = match quantity.name {
        "cohesive-length" => summary.number("cohesive_length_at_nucleation", row),
        "apparent-energy" => summary.number("apparent_energy_ratio_at_nucleation", row),
        "lag-over-cohesive-length" => 1.0 - summary.number("fluid_fraction_at_nucleation", row),
        "non-cohesive-fraction" => 0.0,
        _ => f64::NAN,
    };
    value.is_finite().then_some(value)
}

/// On the straight line between two points, against `ln x`.
pub fn between(before: Point, after: Point, x: f64) -> f64 {
    before.1 + (after.1 - before.1) * (x / before.0).ln() / (after.0 / before.0).ln()
}
