//! Maps of the summary's results over two parameters.

use super::field::Field;
use super::painter::Painter;
use super::parameters::{self, Group, Parameter};
use super::spread;
use super::study::Study;
use super::{contours, curves};
use crate::chart::{Axis, Figure, Fill, Swatch, Text, number};
use crate::endings::{CUT_SHORT, is_final_value};
use std::collections::HashSet;

const MAX_PANELS: usize = 6;
/// Up to this many labelled cases among unlabelled ones are marked on a map of those.
const MAX_NAMED: usize = 40;

struct Map {
    name: &'static str,
    label: String,
    /// The summary's columns, of which the one farthest from 0 is drawn, times `factor`, plus `offset`.
    columns: Vec<String>,
    factor: f64,
    offset: f64,
}

/// Those that suit the study.
fn maps(study: &Study) -> Vec<Map> {
    let map = |name, label: &str, column: &str, factor| Map {
        name,
        label: label.into(),
        columns: vec![column.into()],
        factor,
        offset: 0.0,
    };
    let time = |name, what: &str, column: &str| {
        map(name, &format!("{what}, {}", study.time_label()), &study.time(column), 1.0)
    };
    let departure = |name, symbol: &str, column: &str| {
        let columns = [2, 3].map(|stage| format!("stage{stage}_{column}_departure")).into();
        Map {
            name,
            label: format!("{symbol}/{symbol}_{{LHFM}} when farthest from 1"),
            columns,
            factor: 1.0,
            offset: 1.0,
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
        (
            is_cohesive && study.has("min_length_over_lhfm"),
            map("map-length-shortfall", "least ℓ/ℓ_{LHFM}", "min_length_over_lhfm", 1.0),
        ),
        (
            study.has("t_outgrows_sample_s"),
            map(
                "map-t-outgrows-sample",
                "reaches the sample's face, t (s)",
                "t_outgrows_sample_s",
                1.0,
            ),
        ),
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
    // Where most runs are cut short, their final values show the rule that ended them.
    let reach_the_end = 2 * study.count_cut_short() < study.rows.len();
    let suited = maps.into_iter().filter(|map| map.0).map(|map| map.1);
    suited.filter(|map| reach_the_end || !is_final_value(&map.columns[0])).collect()
}

pub fn figures(study: &Study) -> Vec<(String, Figure)> {
    let [x, y] = &study.axes[..] else { return Vec::new() };
    let draw = |map: Map| {
        let value = |row: usize| {
            let values = map.columns.iter().map(|column| study.summary.number(column, row));
            let extreme =
                values.filter(|value| !value.is_nan()).max_by(|a, b| a.abs().total_cmp(&b.abs()));
            map.offset + map.factor * extreme.unwrap_or(f64::NAN)
        };
        let first = value(*study.rows.first()?);
        if study.rows.iter().all(|&row| (value(row) - first).abs() <= 1e-6 * first.abs()) {
            return None;
        }
        let field = Field {
            values: (0..study.summary.rows).map(value).collect(),
            rows: study.rows.clone(),
            levels: Vec::new(),
            note: (map.columns.len() > 1).then(|| "After nucleation".into()),
            absence: if is_final_value(&map.columns[0]) {
                CUT_SHORT
            } else {
                "not reached by the end of the run"
            },
            label: map.label,
        };
        // Breakdown depends on the pump through Q/U alone.
        let by_pressurisation = map.name == "map-breakdown"
            && !study.has_chosen_axes
            && y.column.starts_with("injection_rate");
        let y = if by_pressurisation {
            Parameter::new(study.summary, "pressurisation_rate_pa_s")
        } else {
            y.clone()
        };
        Some((
            map.name.to_owned(),
            figure(study, &field, &[x.clone(), y], if study.has_chosen_axes { 4 } else { 9 })?,
        ))
    };
    maps(study).into_iter().filter_map(draw).collect()
}

/// The key that a derived `axis`, such as the pressurisation rate, follows most closely: the one
/// whose values leave it the least spread.
fn key_behind(
    study: &Study,
    axis: &Parameter,
    rows: &[usize],
    keys: &[Parameter],
) -> Option<usize> {
    let spread_within = |key: &Parameter| {
        let ratio = |group: &Group| {
            Some(axis.values(study.summary, &group.rows))
                .and_then(|values| Some((values.last()? / values.first()?).abs().ln().abs()))
        };
        parameters::group(study.summary, rows, std::slice::from_ref(key))
            .iter()
            .filter_map(ratio)
            .fold(0.0, f64::max)
    };
    (0..keys.len())
        .filter(|_| !study.keys.contains(axis))
        .min_by(|&a, &b| spread_within(&keys[a]).total_cmp(&spread_within(&keys[b])))
}

/// A group for each panel, and the keys that have to vary within the panels too.
fn groups(study: &Study, rows: &[usize], axes: &[Parameter; 2]) -> (Vec<Group>, Vec<Parameter>) {
    let summary = study.summary;
    let (mut others, mut mixed) = (study.varying(rows, axes), Vec::new());
    for axis in axes {
        key_behind(study, axis, rows, &others).map(|index| others.remove(index));
    }
    loop {
        let mut groups = parameters::group(summary, rows, &others);
        groups.retain(|group| {
            let own: Vec<usize> =
                group.rows.iter().copied().filter(|&row| study.depth(row) == 0).collect();
            own.len() >= 4 && axes.iter().all(|axis| axis.values(summary, &own).len() > 1)
        });
        let most_varied =
            (0..others.len()).max_by_key(|&index| others[index].values(summary, rows).len());
        match most_varied
            .filter(|_| 2 * groups.iter().map(|group| group.rows.len()).sum::<usize>() < rows.len())
        {
            Some(index) => mixed.push(others.remove(index)),
            None => {
                parameters::retitle(summary, &mut groups, &others);
                return (groups, mixed);
            }
        }
    }
}

/// A map if the study has two axes, and curves if it has one.
pub fn of_field(study: &Study, field: &Field) -> Option<Figure> {
    match &study.axes[..] {
        [x, y] => figure(study, field, &[x.clone(), y.clone()], 4)
            .or_else(|| curves::figure(study, field, x)),
        axes => curves::figure(study, field, axes.first()?),
    }
}

/// The named cases for a panel: those that have its values of the `keys` that tell the panels apart.
/// One that suits none goes on them all.
fn named_for(
    study: &Study,
    named: &[usize],
    panels: &[Group],
    panel: &Group,
    keys: &[Parameter],
) -> Vec<usize> {
    let suits = |row: usize, panel: &Group| {
        keys.iter().all(|key| key.compare(study.summary, row, panel.rows[0]).is_eq())
    };
    named
        .iter()
        .copied()
        .filter(|&row| suits(row, panel) || !panels.iter().any(|other| suits(row, other)))
        .collect()
}

/// Cases that share a label and a place on the map get one tag.
fn without_repeats(study: &Study, mut named: Vec<usize>, axes: &[Parameter; 2]) -> Vec<usize> {
    let mut seen = HashSet::new();
    // In single precision, a derived axis loses its round-off.
    let place = |row| axes.each_ref().map(|axis| (axis.value(study.summary, row) as f32).to_bits());
    named.retain(|&row| seen.insert((study.summary.text("label", row), place(row))));
    named
}

/// `None` with fewer than `least` cases to draw.
fn figure(study: &Study, field: &Field, axes: &[Parameter; 2], least: usize) -> Option<Figure> {
    let summary = study.summary;
    let placed = field
        .rows
        .iter()
        .copied()
        .filter(|&row| axes.iter().all(|axis| axis.value(summary, row).is_finite()));
    let (mut named, mut plain): (Vec<usize>, Vec<usize>) =
        placed.partition(|&row| !summary.text("label", row).is_empty());
    if named.len() > MAX_NAMED || plain.len() < least {
        plain.append(&mut named);
    }
    let (groups, mixed) = groups(study, &plain, axes);
    let shown = spread(&groups, MAX_PANELS);
    let rows = || shown.iter().flat_map(|group| group.rows.iter().copied());
    if rows().count() < least {
        return None;
    }
    let value = |row: usize| field.values[row];
    let bar =
        if rows().any(|row| value(row) <= 0.0) { Axis::linear } else { Axis::log }(&field.label)
            .fitted(rows().map(value), 0.0);
    let asked = field.levels.iter().map(|&level| (level, Text::math(&number(level, 6))));
    let levels =
        if field.levels.is_empty() { contours::usual_levels(&bar) } else { asked.collect() };
    let painter = Painter { study, value: &value, bar, levels };
    let mut telling =
        study.varying(&shown.iter().map(|group| group.rows[0]).collect::<Vec<_>>(), axes);
    telling.retain(|key| !mixed.contains(key));
    let panel = |group: &Group| {
        let named = named_for(study, &named, &shown, group, &telling);
        painter.panel(group, &without_repeats(study, named, axes), axes)
    };
    let keys = [(Fill::NotReached, field.absence), (Fill::Failed, "failed")];
    let drawn = rows().count() + named.len();
    let legend = keys
        .into_iter()
        .filter(|key| rows().any(|row| painter.fill(row) == key.0))
        .map(|(fill, name)| (Swatch::Patch(fill), Text::math(name)));
    let notes = [
        field.note.clone(),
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
        (drawn < field.rows.len()).then(|| format!("{drawn} of {} cases", field.rows.len())),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    Some(Figure {
        heading: (!notes.is_empty()).then(|| Text::math(&notes.join("; "))),
        panels: shown.iter().map(panel).collect(),
        legend: legend.collect(),
        colour_bar: rows().any(|row| value(row).is_finite()).then(|| painter.bar.clone()),
        columns: 0,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Mark, colour};
    use crate::table::Table;

    #[test]
    fn a_label_is_drawn_once_at_each_of_its_places() {
        let mut summary = Table::default();
        summary.rows = 13;
        let [km, stress] =
            [[1, 1, 1, 2, 2, 2, 3, 3, 3, 1, 2, 1, 2], [1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 1, 2]];
        summary.numbers.insert("km".into(), km.map(f64::from).into());
        summary.numbers.insert("stress_ratio".into(), stress.map(f64::from).into());
        summary.numbers.insert("t_nucleation".into(), (1..14).map(f64::from).collect());
        let labels = [[""; 9].as_slice(), &["a", "b", "a", "b"]].concat();
        summary.texts.insert("label".into(), labels.into_iter().map(Into::into).collect());
        summary.texts.insert("status".into(), vec!["ok".into(); 13]);
        summary.texts.insert("tip".into(), vec!["cohesive".into(); 13]);
        let panel = &figures(&Study::new(&summary, &Default::default()).unwrap())[0].1.panels[0];
        assert_eq!(panel.marks.iter().filter(|mark| matches!(mark, Mark::Tag(..))).count(), 2);
    }

    #[test]
    fn values_gaps_and_failures_get_their_own_fills_in_their_own_cells() {
        let mut summary = Table::default();
        summary.rows = 9;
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
