//! Whole maps of the propagation diagram, against every case of their finest lattice.

use super::Check;
use anyhow::Result;
use figures::table::Table;
use std::collections::HashMap;
use sweep_runner::{RunOptions, Sweep};

/// The lattice has this many cells along each axis, and the starting grid an eighth of a side in each of its own.
const CELLS: usize = 128;
const START: usize = CELLS / 8;

/// By the place on the lattice. A null is NaN.
type Values = HashMap<[usize; 2], f64>;

pub fn whole() -> Result<Vec<Check>> {
    let lattice = run(CELLS + 1, "")?;
    let maps = [
        ("t_lhfm", r#""quantity": "t_lhfm""#, f64::ln as fn(f64) -> f64, 1.0 / 5.0),
        (
            "length_over_lhfm",
            r#""quantity": "length_over_lhfm", "time": 1e4"#,
            |own| own,
            1.0 / 20.0,
        ),
    ];
    let mut checks = Vec::new();
    for (column, refine, height, most_cases) in maps {
        let exact = values(&lattice, column, height);
        let solved = values(
            &run(CELLS / START + 1, &format!(r#", "refine": {{{refine}}}"#))?,
            column,
            height,
        );
        let ends = figures::chart::extremes(exact.values().copied());
        let corners =
            (0..CELLS).step_by(START).flat_map(|x| (0..CELLS).step_by(START).map(move |y| [x, y]));
        let worst =
            corners.map(|corner| worst_miss(corner, START, &solved, &exact)).fold(0.0, f64::max);
        checks.extend([
            Check::below(
                format!("Worst error of the map of {column}, over its range"),
                worst / (ends[1] - ends[0]),
                0.01,
            ),
            Check::below(
                "Its cases, over the lattice's",
                solved.len() as f64 / exact.len() as f64,
                most_cases,
            ),
        ]);
    }
    Ok(checks)
}

/// The summary and the history of the diagram at αe = 2, from `count` values of each key.
fn run(count: usize, further: &str) -> Result<[Table; 2]> {
    let sweep = format!(
        r#"{{"grid": {{
            "km": {{"from": 0.1, "to": 10, "count": {count}, "spacing": "log"}},
            "stress_ratio": {{"from": 0.01, "to": 100, "count": {count}, "spacing": "log"}},
            "alpha_e": 2
        }}, "time": {{"at": [1e-6, 1e4, 1e8]}}{further}}}"#
    );
    let folder = tempfile::tempdir()?;
    Sweep::from_json(&sweep, &[])?.run(folder.path(), &RunOptions::default(), &mut ())?;
    let read = |name: &str| Table::read(&folder.path().join(name), None, None);
    Ok([read("summary.parquet")?, read("history.parquet")?])
}

/// Of the cases on the lattice: the `height` of a column of the summary, or of the history at 1e4 t_cm.
fn values([summary, history]: &[Table; 2], column: &str, height: fn(f64) -> f64) -> Values {
    let mut values = Values::new();
    for row in (0..summary.rows).filter(|&row| summary.number("refinement_depth", row) != 5.0) {
        let across = (summary.number("km", row).log10() + 1.0) / 2.0;
        let up = (summary.number("stress_ratio", row).log10() + 2.0) / 4.0;
        let mut rows = history.rows_of(summary.text("case_id", row));
        let timed = rows
            .find(|&own| history.number("time", own) == 1e4)
            .map(|own| history.number(column, own));
        let value = if summary.numbers.contains_key(column) {
            summary.number(column, row)
        } else {
            timed.unwrap_or(f64::NAN)
        };
        values.insert(
            [across, up].map(|share| (share * CELLS as f64).round() as usize),
            height(value),
        );
    }
    values
}

/// Of bilinear interpolation in a cell, or in its quarters if its centre was `solved`.
fn worst_miss([x, y]: [usize; 2], size: usize, solved: &Values, exact: &Values) -> f64 {
    let corners = |size: usize| [[x, y], [x + size, y], [x, y + size], [x + size, y + size]];
    if size > 1 && solved.contains_key(&corners(size / 2)[3]) {
        return corners(size / 2)
            .map(|corner| worst_miss(corner, size / 2, solved, exact))
            .into_iter()
            .fold(0.0, f64::max);
    }
    let miss = |[i, j]: [usize; 2]| {
        let [u, v] = [i, j].map(|step| step as f64 / size as f64);
        let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), (1.0 - u) * v, u * v];
        let terms = corners(size).into_iter().zip(weights).filter(|term| term.1 > 0.0);
        let drawn: f64 = terms.map(|(corner, weight)| weight * solved[&corner]).sum();
        match [drawn, exact[&[x + i, y + j]]] {
            [drawn, exact] if drawn.is_nan() != exact.is_nan() => f64::INFINITY,
            [drawn, exact] => (drawn - exact).abs(),
        }
    };
    (0..=size).flat_map(|i| (0..=size).map(move |j| [i, j])).map(miss).fold(0.0, f64::max)
}
