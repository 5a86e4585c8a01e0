//! The propagation diagram: the regions of the three stages in the plane of time and one key.

use super::map::Titles;
use super::parameters::{self, Group, Parameter};
use super::spread;
use super::study::Study;
use crate::chart::colour::{BLACK, SERIES, STAGES};
use crate::chart::{Axis, Dash, Figure, Fill, Mark, Panel, Point, Shape, Stroke, Swatch, Text};

/// Each status of a case that has no stages, with its fill and its words.
const UNSOLVED: [(&str, Fill, &str); 2] =
    [("failed", Fill::Failed, "failed"), ("invalid", Fill::Invalid, "impossible")];
const LHFM_MARK: Shape = Shape::Dot;

/// Along the maps' first axis, with a few values of their second across each row of panels.
pub fn figure(study: &Study) -> Option<Figure> {
    let (summary, along, across) = (
        study.summary,
        study.axes.first()?,
        study.axes.get(1).filter(|axis| study.keys.contains(axis)),
    );
    let has_stages = |&row: &usize| {
        summary.text("tip", row) == "cohesive" && along.value(summary, row).is_finite()
    };
    let rows: Vec<usize> = study.own_rows().filter(has_stages).collect();
    let mut others = study.varying(&rows, &study.axes);
    others.extend(across.cloned());
    let mut groups = parameters::group(summary, &rows, &others);
    groups.retain(|group| along.values(summary, &group.rows).len() >= 3);
    let firsts: Vec<usize> = groups.iter().map(|group| group.rows[0]).collect();
    let columns =
        across.map(|across| spread(&across.values(summary, &firsts), 3)).unwrap_or_default();
    groups.retain(|group| {
        across.is_none_or(|across| columns.contains(&across.value(summary, group.rows[0])))
    });
    let per_row = columns.len().max(1);
    let mut groups = spread(&groups.chunks(per_row).collect::<Vec<_>>(), 6 / per_row).concat();
    parameters::retitle(summary, &mut groups, &others);

    let shown = || groups.iter().flat_map(|group| group.rows.iter().copied());
    let end = shown()
        .map(|row| summary.number(&study.time("final_time"), row))
        .reduce(f64::max)
        .filter(|end| end.is_finite())?;
    let start =
        shown().map(|row| summary.number(&study.time("t_nucleation"), row)).fold(end, f64::min)
            / 30.0;
    let time = Axis { range: (start, 2.0 * end), ..Axis::log(&study.time_label()) };
    let mut legend: Vec<_> = ["stage I", "stage II", "stage III"]
        .into_iter()
        .zip(STAGES)
        .map(|(name, colour)| (Swatch::Patch(Fill::Solid(colour)), Text::math(name)))
        .collect();
    legend
        .push((Swatch::Marker(LHFM_MARK, SERIES[3]), Text::math("length joins LHFM, if it does")));
    for (status, fill, words) in UNSOLVED {
        if shown().any(|row| summary.text("status", row) == status) {
            legend.push((Swatch::Patch(fill), Text::math(words)));
        }
    }
    let panels = groups.iter().map(|group| panel(study, group, along, &time)).collect();
    let slices: Vec<&[usize]> = groups.iter().map(|group| &*group.rows).collect();
    Some(Figure {
        heading: Titles::new(study, &slices, &[]).common.capitalised(),
        panels,
        legend,
        columns: if per_row > 1 { per_row } else { 0 },
        ..Figure::default()
    })
}

fn panel(study: &Study, group: &Group, along: &Parameter, time: &Axis) -> Panel {
    let summary = study.summary;
    let rows: Vec<usize> = parameters::group(summary, &group.rows, std::slice::from_ref(along))
        .iter()
        .map(|same| same.rows[0])
        .collect();
    let values = along.values(summary, &rows);
    let y = along.axis(&values, 0.025);
    let (solved, when) = (
        |row: usize| study.is_solved(row),
        |column: &str, row: usize| summary.number(&study.time(column), row),
    );
    let points = |rows: &[usize], column: &str| -> Vec<Point> {
        rows.iter()
            .map(|&row| (when(column, row), along.value(summary, row)))
            .filter(|point| point.0.is_finite())
            .collect()
    };
    // A stage that is not reached starts where the run ends. Past that end the panel is blank.
    let boundary = |run: &[usize], column: &str| -> Vec<Point> {
        let start = |row: usize| {
            if column.is_empty() {
                time.range.0
            } else {
                when(column, row).min(when("final_time", row))
            }
        };
        run.iter().map(|&row| (start(row), along.value(summary, row))).collect()
    };
    let mut marks = Vec::new();
    for run in rows.split(|&row| !solved(row)) {
        let boundaries =
            ["", "t_nucleation", "t_small_scale", "final_time"].map(|column| boundary(run, column));
        for (pair, colour) in boundaries.windows(2).zip(STAGES) {
            marks.push(Mark::Areas(
                vec![pair[0].iter().chain(pair[1].iter().rev()).copied().collect()],
                Fill::Solid(colour),
            ));
        }
        for column in ["t_nucleation", "t_small_scale"] {
            marks.push(Mark::Line(points(run, column), Stroke(BLACK, Dash::Hairline)));
        }
    }
    // An unsolved case takes the band from halfway to one neighbour to halfway to the other.
    let halfway = |own: usize, other: usize| {
        y.value(y.place(values[own]).midpoint(y.place(*values.get(other).unwrap_or(&values[own]))))
    };
    let band = |own: usize| {
        let [below, above] = [own.wrapping_sub(1), own + 1].map(|other| halfway(own, other));
        let (start, end) = time.range;
        vec![(start, below), (end, below), (end, above), (start, above)]
    };
    for (status, fill, _) in UNSOLVED {
        let unsolved =
            (0..rows.len()).filter(|&own| study.summary.text("status", rows[own]) == status);
        marks.push(Mark::Areas(unsolved.map(band).collect(), fill));
    }
    marks.extend(
        points(&spread(&rows, 40), "t_lhfm")
            .into_iter()
            .map(|point| Mark::Marker(point, LHFM_MARK, SERIES[3])),
    );
    Panel { title: group.title.clone(), x: time.clone(), y, marks }
}
