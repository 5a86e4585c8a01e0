//! The paper's figures that `hfsweep plot` does not draw by itself.

use anyhow::{Context, Result};
use figures::chart::colour::{BLACK, GREY, SERIES};
use figures::chart::{Axis, Dash, Figure, Mark, Panel, Point, Shape, Stroke, Swatch, Text};
use figures::plots::histories::REFERENCE;
use figures::plots::profiles::{keys, profile, trimmed};
use figures::table::Table;
use scalings::{Groups, Scaling};
use solver_core::{Case, Schedule, Settings};
use std::path::Path;

const RATIOS: [f64; 3] = [0.1, 1.0, 10.0];
const LEFM: Stroke = Stroke(BLACK, Dash::Dotted);
const COHESIVE_SLOPE: Stroke = Stroke(SERIES[4], Dash::Hairline);
const OVER_TOM: &str = "Time, t/t_{om}";
const QUANTITIES: [(&str, &str); 4] = [
    ("length_over_lm", "Length, ℓ/L_{m}"),
    ("fluid_fraction", "Fluid fraction, ℓ_{f}/ℓ"),
    ("inlet_width_over_wm", "Inlet opening, w(0)/W_{m}"),
    ("inlet_net_pressure_over_pm", "Inlet net pressure, p_{in}/P_{m}"),
];

pub fn all(results: &Path) -> Result<Vec<(&'static str, Figure)>> {
    let read = |sweep: &str, table: &str| {
        Table::read(&results.join(sweep).join(table).with_extension("parquet"), None, None)
    };
    Ok(vec![
        ("tensile-zone", super::dugdale::figure()),
        ("low-toughness", low_toughness(&read("low-toughness", "history")?)?),
        ("tip-profiles-smooth", smooth_tips(&read("tip-profiles", "profiles")?)),
        ("tip-profiles-rough", rough_tips(&read("paper", "profiles")?)),
        (
            "lefm-benchmark",
            lefm_benchmark(
                &read("lefm-benchmark", "summary")?,
                &read("lefm-benchmark", "history")?,
            ),
        ),
    ])
}

fn key(stroke: Stroke, name: &str) -> (Swatch, Text) {
    (Swatch::Line(stroke), Text::math(name))
}

fn ratio_keys(count: usize) -> impl Iterator<Item = (Swatch, Text)> {
    (0..count)
        .map(|k| key(Stroke(SERIES[k], Dash::Solid), &format!("σ_{{o}}/σ_{{c}} = {}", RATIOS[k])))
}

/// The rows with this tip and these values.
fn rows(table: &Table, tip: &str, values: &[(&str, f64)]) -> Vec<usize> {
    let matches = |row: usize| {
        values
            .iter()
            .all(|&(column, value)| (table.number(column, row) - value).abs() <= 1e-9 * value)
    };
    (0..table.rows).filter(|&row| table.text("tip", row) == tip && matches(row)).collect()
}

/// Each of [`QUANTITIES`] against `t/t_om`, when the smooth fracture of low toughness nucleates.
fn nucleation(stress_ratio: f64) -> Result<[Point; 4]> {
    let case = Case::new(0.495, stress_ratio, 0.0);
    let solution =
        solver_core::solve(&case, &Settings::default(), &Schedule::new(vec![1e-6, 1e3]))?;
    let state = solution.nucleation.context("no nucleation")?;
    let scales = case.groups().scales(Scaling::Viscosity, state.time);
    let values = [
        state.length / scales.length,
        state.fluid_fraction(),
        state.inlet_width / scales.width,
        state.inlet_net_pressure / scales.pressure,
    ];
    Ok(values.map(|value| (case.groups().time_over_tom(state.time), value)))
}

fn low_toughness(history: &Table) -> Result<Figure> {
    let early = solver_core::solve(
        &Case::lefm(0.495, 0.0),
        &Settings::default(),
        &Schedule::new(vec![1.0]),
    )?;
    let (state, late, scales) =
        (early.last, early.lhfm, Groups::new(0.495, 0.0).scales(Scaling::Viscosity, 1.0));
    let limits = [
        [state.length / scales.length, late.length],
        [state.fluid_fraction(), 1.0],
        [state.inlet_width / scales.width, late.inlet_width],
        [state.inlet_net_pressure / scales.pressure, late.inlet_net_pressure],
    ];
    let cusps: Vec<[Point; 4]> = RATIOS.into_iter().map(nucleation).collect::<Result<_>>()?;
    let mut panels = Vec::new();
    for (index, ((column, label), limits)) in QUANTITIES.into_iter().zip(limits).enumerate() {
        let curve = |rows: Vec<usize>, from: f64| {
            history
                .points(rows, "time_over_tom", column)
                .into_iter()
                .filter(|point| (from..=1e3).contains(&point.0))
                .collect::<Vec<Point>>()
        };
        let mut marks: Vec<Mark> = limits.map(|limit| Mark::Level(limit, REFERENCE)).into();
        for ((ratio, colour), cusp) in RATIOS.into_iter().zip(SERIES).zip(&cusps) {
            let cusp = cusp[index];
            let mut points =
                curve(rows(history, "cohesive", &[("stress_ratio", ratio)]), cusp.0 / 20.0);
            points.insert(points.partition_point(|point| point.0 < cusp.0), cusp);
            let ring = Mark::Marker(cusp, Shape::Ring, colour);
            marks.extend([Mark::Line(points, Stroke(colour, Dash::Dashed)), ring]);
        }
        marks.push(Mark::Line(curve(rows(history, "lefm", &[]), 5e-9), LEFM));
        panels.push(Panel::fitted(
            Text::default(),
            Axis::log(OVER_TOM),
            Axis::linear(label),
            marks,
        ));
    }
    let others = [
        key(LEFM, "LEFM with lag"),
        key(REFERENCE, "its early and late limits"),
        (Swatch::Marker(Shape::Ring, BLACK), Text::math("nucleation")),
    ];
    Ok(Figure {
        heading: Text::math("K_{m} = 0.495, smooth"),
        panels,
        legend: ratio_keys(3).chain(others).collect(),
        ..Figure::default()
    })
}

/// Opening and net pressure in the viscosity scaling, for each set of `rows`, with the asymptotes
/// of the first.
fn tip_panels(profiles: &Table, curves: &[(Vec<usize>, Stroke)]) -> Vec<Panel> {
    let scales = |row: usize| {
        Groups::new(profiles.number("km", row), 0.0)
            .scales(Scaling::Viscosity, profiles.number("time", row))
    };
    let marks = |column: &str, unit: fn(scalings::Scales) -> f64| {
        let each = |(rows, stroke): &(Vec<usize>, Stroke)| {
            profile(
                profiles,
                rows,
                ("tip_distance", scales(rows[0]).length),
                (column, unit(scales(rows[0]))),
                *stroke,
            )
        };
        trimmed(curves.iter().flat_map(each).collect())
    };
    let (mut widths, pressures) =
        (marks("width", |scales| scales.width), marks("net_pressure", |scales| scales.pressure));
    if let Some(Mark::Line(points, _)) = widths.first() {
        let (length, (distance, width)) = (points[0].0, points[points.len() - 3]);
        // w = 2^(1/3) 3^(5/6) (V d²)^(1/3), with the tip's speed V taken as 2ℓ/3t.
        let viscous = [0.02 * length, length]
            .map(|d| (d, 2f64.cbrt() * 3f64.powf(5.0 / 6.0) * (2.0 / 3.0 * length * d * d).cbrt()));
        let cohesive =
            [1.0, 20.0f64].map(|factor| (2.5 * factor * distance, width * factor.powf(1.5)));
        widths.extend([
            Mark::Line(viscous.into(), REFERENCE),
            Mark::Line(cohesive.into(), COHESIVE_SLOPE),
        ]);
    }
    let panel = |y: Axis, marks: Vec<Mark>| {
        Panel::fitted(Text::default(), Axis::log("Distance to the tip, (ℓ − x)/L_{m}"), y, marks)
    };
    vec![
        panel(Axis::log("Opening, w/W_{m}"), widths),
        panel(Axis::linear("Net pressure, p/P_{m}"), pressures),
    ]
}

fn tip_keys() -> impl Iterator<Item = (Swatch, Text)> {
    [key(REFERENCE, "viscosity asymptote, 2/3"), key(COHESIVE_SLOPE, "cohesive slope, 3/2")]
        .into_iter()
        .chain(keys())
}

fn smooth_tips(profiles: &Table) -> Figure {
    let at = |tip: &str, ratio: f64| {
        rows(profiles, tip, &[("stress_ratio", ratio), ("time", 0.02 / ratio.powi(3))])
    };
    let cohesive = RATIOS
        .into_iter()
        .zip(SERIES)
        .map(|(ratio, colour)| (at("cohesive", ratio), Stroke(colour, Dash::Dashed)));
    let curves: Vec<_> = cohesive.chain([(at("lefm", 1.0), LEFM)]).collect();
    let legend = ratio_keys(3).chain([key(LEFM, "LEFM with lag")]).chain(tip_keys()).collect();
    Figure {
        heading: Text::math("K_{m} = 1.009, smooth, t = 0.02 t_{om}"),
        panels: tip_panels(profiles, &curves),
        legend,
        ..Figure::default()
    }
}

fn rough_tips(profiles: &Table) -> Figure {
    let curve = |k: usize, (alpha_e, dash): (f64, Dash)| {
        (
            rows(
                profiles,
                "cohesive",
                &[("km", 3.0), ("stress_ratio", RATIOS[k]), ("alpha_e", alpha_e)],
            ),
            Stroke(SERIES[k], dash),
        )
    };
    let curves: Vec<_> = (0..2)
        .flat_map(|k| [(2.0, Dash::Solid), (0.0, Dash::Dashed)].map(|wall| curve(k, wall)))
        .collect();
    let walls =
        [key(Stroke(BLACK, Dash::Solid), "rough"), key(Stroke(BLACK, Dash::Dashed), "smooth")];
    let legend = ratio_keys(2).chain(walls).chain(tip_keys()).collect();
    Figure {
        heading: Text::math("K_{m} = 3, t = 50 t_{cm}"),
        panels: tip_panels(profiles, &curves),
        legend,
        ..Figure::default()
    }
}

fn lefm_benchmark(summary: &Table, history: &Table) -> Figure {
    let toughnesses = summary.distinct("km", &rows(summary, "lefm", &[]));
    let panel = |&(column, label): &(&str, &str)| {
        let mut marks = Vec::new();
        for (&km, colour) in toughnesses.iter().zip(SERIES) {
            for row in rows(summary, "lefm", &[("km", km)]) {
                let points = history.points(
                    history.rows_of(summary.text("case_id", row)),
                    "time_over_tom",
                    column,
                );
                match summary.text("engine", row) {
                    "fixed-grid" => marks.extend(
                        points
                            .iter()
                            .rev()
                            .step_by(3)
                            .map(|&point| Mark::Marker(point, Shape::Ring, colour)),
                    ),
                    _ => marks.push(Mark::Line(points, Stroke(colour, Dash::Solid))),
                }
            }
        }
        Panel::fitted(Text::default(), Axis::log(OVER_TOM), Axis::linear(label), marks)
    };
    let colours = toughnesses
        .iter()
        .zip(SERIES)
        .map(|(km, colour)| key(Stroke(colour, Dash::Solid), &format!("K_{{m}} = {km}")));
    let engines = [
        key(Stroke(GREY, Dash::Solid), "moving mesh"),
        (Swatch::Marker(Shape::Ring, GREY), Text::math("fixed grid, 8 to 500 cells")),
    ];
    Figure {
        heading: Text::math("LEFM tip with a lag"),
        panels: QUANTITIES[..2].iter().map(panel).collect(),
        legend: colours.chain(engines).collect(),
        ..Figure::default()
    }
}
