//! Maps of the summary's results over two parameters.

use super::parameters::{self, Group, Parameter};
use super::study::Study;
use super::{contours, spread};
use crate::chart::{Axis, Figure, Fill, Mark, Panel, Swatch, Text, colour};
use crate::table::Table;
use std::collections::HashMap;

const MAX_PANELS: usize = 6;
/// More spots than this only hide one another.
const MAX_SPOTS: usize = 20_000;
/// A derived column, such as the pressurisation rate, may wander this much along a row of a grid.
const WANDER: f64 = 0.03;

struct Map {
    name: &'static str,
    label: String,
    /// The summary's columns, of which the largest magnitude is drawn, times `factor`.
    columns: Vec<String>,
    factor: f64,
}

/// Those that suit the study.
fn maps(study: &Study) -> Vec<Map> {
    let map = |name, label: &str, column: &str, factor| Map {
        name,
        label: label.into(),
        columns: vec![column.into()],
        factor,
    };
    let time = |name, what: &str, column: &str| {
        map(name, &format!("{what}, {}", study.time_label()), &study.time(column), 1.0)
    };
    let departure = |name, symbol: &str, column: &str| {
        let columns = [2, 3].map(|stage| format!("stage{stage}_{column}_departure")).into();
        Map {
            name,
            label: format!("largest |{symbol}/{symbol}_{{LHFM}} − 1| (%)"),
            columns,
            factor: 100.0,
        }
    };
    let any = |column: &str| {
        study.summary.distinct(column, &study.rows).last().is_some_and(|&value| value > 0.0)
    };
    let is_cohesive = study.rows.iter().any(|&row| study.summary.text("tip", row) == "cohesive");
    let maps = [
        (is_cohesive, time("map-t-nucleation", "nucleation", "t_nucleation")),
        (is_cohesive, time("map-t-small-scale", "start of stage III", "t_small_scale")),
        (is_cohesive, time("map-t-lhfm", "length joins LHFM", "t_lhfm")),
        (is_cohesive, departure("map-length-departure", "ℓ", "length")),
        (is_cohesive, departure("map-pressure-departure", "p", "inlet_net_pressure")),
        (
            any("t_breakdown"),
            map(
                "map-breakdown",
                "breakdown over LEFM initiation pressure",
                "breakdown_over_lefm",
                1.0,
            ),
        ),
        (any(&study.time("t_arrest")), time("map-t-arrest", "arrest", "t_arrest")),
        (
            any("leak_off_ratio") || any("leak_off_m_sqrt_s"),
            map("map-efficiency", "efficiency at the end", "final_efficiency", 1.0),
        ),
        (study.is_physical, map("map-final-length", "ℓ at the end (m)", "final_length_m", 1.0)),
        (
            study.is_physical,
            map(
                "map-final-pressure",
                "net pressure at the end (MPa)",
                "final_inlet_net_pressure_pa",
                1e-6,
            ),
        ),
        (
            !study.is_physical && !is_cohesive,
            map("map-final-length", "ℓ/L_{coh} at the end", "final_length", 1.0),
        ),
    ];
    maps.into_iter().filter(|map| map.0).map(|map| map.1).collect()
}

pub fn figures(study: &Study) -> Vec<(String, Figure)> {
    let [x, y] = &study.axes[..] else { return Vec::new() };
    let draw = |map: Map| {
        // Breakdown depends on the pump through Q/U alone.
        let by_pressurisation = map.name == "map-breakdown"
            && !study.has_chosen_axes
            && y.column.starts_with("injection_rate");
        let y = if by_pressurisation {
            Parameter::new(study.summary, "pressurisation_rate_pa_s")
        } else {
            y.clone()
        };
        Some((map.name.to_owned(), figure(study, &map, &[x.clone(), y])?))
    };
    maps(study).into_iter().filter_map(draw).collect()
}

/// A group for each panel, and the keys that have to vary within the panels too.
fn groups(study: &Study, axes: &[Parameter; 2]) -> (Vec<Group>, Vec<Parameter>) {
    let summary = study.summary;
    let rows: Vec<usize> = study
        .rows
        .iter()
        .copied()
        .filter(|&row| axes.iter().all(|axis| axis.value(summary, row).is_finite()))
        .collect();
    let (mut others, mut mixed) = (study.varying(&rows, axes), Vec::new());
    loop {
        let mut groups = parameters::group(summary, &rows, &others);
        groups.retain(|group| {
            group.rows.len() >= 4
                && axes.iter().all(|axis| centres(study, axis, &group.rows).len() > 1)
        });
        let most_varied =
            (0..others.len()).max_by_key(|&index| others[index].values(summary, &rows).len());
        match most_varied
            .filter(|_| 2 * groups.iter().map(|group| group.rows.len()).sum::<usize>() < rows.len())
        {
            Some(index) => mixed.push(others.remove(index)),
            None => {
                parameters::retitle(summary, &mut groups, &others);
                // The key behind a derived axis is no further variation.
                let derived = axes.iter().filter(|axis| !study.keys.contains(axis)).count();
                return (groups, mixed.into_iter().skip(derived).collect());
            }
        }
    }
}

fn centres(study: &Study, axis: &Parameter, rows: &[usize]) -> Vec<f64> {
    let (mut values, wander) =
        (axis.values(study.summary, rows), if study.keys.contains(axis) { 0.0 } else { WANDER });
    values.dedup_by(|next, kept| *next - *kept <= wander * kept.abs());
    values
}

fn figure(study: &Study, map: &Map, axes: &[Parameter; 2]) -> Option<Figure> {
    let (groups, mixed) = groups(study, axes);
    let shown = spread(&groups, MAX_PANELS);
    let rows = || shown.iter().flat_map(|group| group.rows.iter().copied());
    if rows().count() < if study.has_chosen_axes { 4 } else { 9 } {
        return None;
    }
    let value = |row: usize| {
        map.factor
            * map
                .columns
                .iter()
                .map(|column| study.summary.number(column, row).abs())
                .fold(f64::NAN, f64::max)
    };
    let painter =
        Painter { study, value: &value, bar: Axis::log(&map.label).fitted(rows().map(value), 0.0) };
    let keys = [(Fill::NotReached, "not reached by the end of the run"), (Fill::Failed, "failed")];
    let legend = keys
        .into_iter()
        .filter(|key| rows().any(|row| painter.fill(row) == key.0))
        .map(|(fill, name)| (Swatch::Patch(fill), Text::math(name)));
    let notes = [
        (map.columns.len() > 1).then(|| "After nucleation".into()),
        (!mixed.is_empty()).then(|| {
            format!(
                "also varying: {}",
                mixed
                    .iter()
                    .map(|key| if key.symbol.is_empty() { &*key.column } else { &key.symbol })
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }),
        (rows().count() < study.rows.len())
            .then(|| format!("{} of {} cases", rows().count(), study.rows.len())),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    Some(Figure {
        heading: (!notes.is_empty()).then(|| Text::math(&notes.join("; "))),
        panels: shown.iter().map(|group| painter.panel(group, axes)).collect(),
        legend: legend.collect(),
        colour_bar: rows().any(|row| value(row).is_finite()).then(|| painter.bar.clone()),
        columns: 0,
    })
}

struct Painter<'a> {
    study: &'a Study<'a>,
    value: &'a dyn Fn(usize) -> f64,
    bar: Axis,
}

impl Painter<'_> {
    fn fill(&self, row: usize) -> Fill {
        match (self.value)(row) {
            _ if !self.study.is_solved(row) => Fill::Failed,
            value if value.is_nan() => Fill::NotReached,
            value => Fill::Solid(colour::ramp(self.bar.fraction(value))),
        }
    }

    /// Cells and contours if the cases lie on a grid, and spots otherwise.
    fn panel(&self, group: &Group, parameters: &[Parameter; 2]) -> Panel {
        let summary: &Table = self.study.summary;
        let values =
            parameters.each_ref().map(|parameter| centres(self.study, parameter, &group.rows));
        let axes = [0, 1].map(|k| parameters[k].axis(&values[k]));
        let place =
            |row: usize| parameters.each_ref().map(|parameter| parameter.value(summary, row));
        let index = |row: usize| {
            [0, 1].map(|k| values[k].partition_point(|&value| value <= place(row)[k]) - 1)
        };
        let cells: HashMap<[usize; 2], usize> =
            group.rows.iter().map(|&row| (index(row), row)).collect();
        if values[0].len() * values[1].len() > 2 * cells.len() {
            // Failures are never thinned away, and are drawn on top.
            let (failed, solved): (Vec<usize>, Vec<usize>) =
                group.rows.iter().partition(|&&row| self.fill(row) == Fill::Failed);
            let rows = [spread(&solved, MAX_SPOTS), failed].concat();
            let thinning = if rows.len() < group.rows.len() {
                format!(" {} of {}", rows.len(), group.rows.len())
            } else {
                String::new()
            };
            let radius = (110.0 / (rows.len() as f64).sqrt()).clamp(1.5, 6.0);
            let [x, y] = [0, 1].map(|k| axes[k].clone().fitted(values[k].iter().copied(), 0.03));
            let marks = rows
                .iter()
                .map(|&row| Mark::Spot(place(row).into(), radius, self.fill(row)))
                .collect();
            return Panel { title: group.title.clone().then(&Text::math(&thinning)), x, y, marks };
        }
        let edges = [0, 1].map(|k| cell_edges(&axes[k], &values[k]));
        let cell = |&row: &usize| {
            let [i, j] = index(row);
            Mark::Cell(
                (edges[0][i], edges[1][j]),
                (edges[0][i + 1], edges[1][j + 1]),
                self.fill(row),
            )
        };
        let [x, y] = [0, 1].map(|k| axes[k].clone().fitted(edges[k].iter().copied(), 0.0));
        let lines = contours::marks([&x, &y], &values, &self.bar, &|i, j| {
            cells.get(&[i, j]).map_or(f64::NAN, |&row| (self.value)(row))
        });
        Panel {
            title: group.title.clone(),
            x,
            y,
            marks: group.rows.iter().map(cell).chain(lines).collect(),
        }
    }
}

/// Halfway between neighbouring values, and as far again beyond the ends.
pub fn cell_edges(axis: &Axis, values: &[f64]) -> Vec<f64> {
    let places: Vec<f64> = values.iter().map(|&value| axis.place(value)).collect();
    let (first, last) = (places[0], places[places.len() - 1]);
    let inner: Vec<f64> = places.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
    let (before, after) = (
        inner.first().map_or(first - 0.5, |edge| 2.0 * first - edge),
        inner.last().map_or(last + 0.5, |edge| 2.0 * last - edge),
    );
    [before].into_iter().chain(inner).chain([after]).map(|place| axis.value(place)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_gaps_and_failures_get_their_own_fills_in_their_own_cells() {
        let mut summary = Table::default();
        let mut times: Vec<f64> = (0..9).map(|k| 10f64.powi(k)).collect();
        (times[1], times[2]) = (f64::NAN, f64::NAN);
        summary.numbers.insert("t_nucleation".into(), times);
        summary.numbers.insert("km".into(), (0..9).map(|k| f64::from(1 + k / 3)).collect());
        summary.numbers.insert("stress_ratio".into(), [0.0, 1.0, 100.0].repeat(3));
        summary.texts.insert(
            "status".into(),
            (0..9).map(|k| if k == 2 { "failed" } else { "ok" }.into()).collect(),
        );
        summary.texts.insert("tip".into(), vec!["cohesive".into(); 9]);
        let panel = &figures(&Study::new(&summary, &Default::default()).unwrap())[0].1.panels[0];
        for (row, expected) in [
            (0, Fill::Solid(colour::RAMP[0])),
            (1, Fill::NotReached),
            (2, Fill::Failed),
            (8, Fill::Solid(colour::RAMP[8])),
        ] {
            let Mark::Cell(low, high, fill) = panel.marks[row] else { panic!("not a cell") };
            let inside = |axis: &Axis, column: &str, from: f64, to: f64| {
                (axis.fraction(from)..axis.fraction(to))
                    .contains(&axis.fraction(summary.number(column, row)))
            };
            assert!(
                fill == expected
                    && inside(&panel.x, "km", low.0, high.0)
                    && inside(&panel.y, "stress_ratio", low.1, high.1),
                "row {row}"
            );
        }
    }
}
