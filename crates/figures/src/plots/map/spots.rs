//! A dot for each case, where the cases form no grid along the axes. Nothing is drawn between them.

use super::curves::{self, Curve};
use super::sheets::Subject;
use super::slices::{self, MAX_NAMED, Titles};
use crate::chart::colour::{GREY, MANY};
use crate::chart::{Axis, ColourScale, Figure, Fill, Mark, Panel, Swatch, Text, extremes};
use crate::plots::parameters::{self, Parameter};
use crate::plots::spread;
use crate::plots::study::Study;

const MAX_PANELS: usize = 6;
/// More spots than this only hide one another.
const MAX_SPOTS: usize = 200_000;
/// A panel or a curve has at least this many cases, on average.
const FEW: usize = 3;

/// Each of `cases` is a row of the summary, and its value: NaN if it has none, and `None` if it failed or is impossible.
/// `range` is the user's choice of the colour bar's ends.
pub fn spots(
    study: &Study,
    subject: &Subject,
    cases: &[(usize, Option<f64>)],
    range: Option<[f64; 2]>,
) -> Figure {
    let summary = study.summary;
    let mut values = vec![None; summary.rows];
    cases.iter().for_each(|&(row, value)| values[row] = value);
    let has_a_place =
        |&row: &usize| study.axes.iter().all(|axis| axis.value(summary, row).is_finite());
    let rows: Vec<usize> = cases.iter().map(|case| case.0).filter(has_a_place).collect();
    let (groups, mixed) =
        groups(study, &rows, if study.axes.len() == 1 { MANY.len() } else { MAX_PANELS });
    let all: Vec<usize> = (0..summary.rows).collect();
    let keys = parameters::keys(summary, &all, study.is_physical).into_iter().map(|key| key.column);
    let titles = Titles::new(
        study,
        &Vec::from_iter(groups.iter().map(Vec::as_slice)),
        &Vec::from_iter(keys),
    );
    let names: Vec<String> = mixed.iter().map(Parameter::short_name).collect();
    let mut notes =
        Vec::from_iter((!names.is_empty()).then(|| format!("also varying: {}", names.join(", "))));
    let axis =
        |index: usize| study.axes[index].axis(&study.axes[index].values(summary, &rows), 0.05);
    let known = |row: usize| values[row].filter(|value| value.is_finite());
    let shown = if study.axes.len() == 1 {
        rows.iter().filter_map(|&row| known(row)).count()
    } else {
        rows.len()
    };
    notes.extend((shown < cases.len()).then(|| format!("{shown} of {} cases", cases.len())));
    let heading = titles.heading(subject, notes);

    if let [along] = &study.axes[..] {
        let curve = |(rows, name): (&Vec<usize>, Text)| {
            let cases =
                rows.iter().filter_map(|&row| Some((along.value(summary, row), known(row)?)));
            Curve { name, stretches: Vec::new(), cases: cases.collect() }
        };
        return curves::figure(
            subject,
            heading,
            axis(0),
            groups.iter().zip(titles.each).map(curve).collect(),
        );
    }
    let numbers: Vec<f64> = rows.iter().filter_map(|&row| known(row)).collect();
    let extremes = extremes(numbers.iter().copied());
    let colours = ColourScale::new(&subject.label, extremes, &numbers, range);
    let fill = |row: usize| match values[row] {
        None if study.is_invalid(row) => Fill::Invalid,
        None => Fill::Failed,
        Some(value) if value.is_nan() => Fill::NotReached,
        Some(value) => Fill::Solid(colours.colour(value)),
    };
    let axes = [axis(0), axis(1)];
    let panel = |(rows, title): (&Vec<usize>, Text)| Panel {
        title,
        ..panel(study, rows, axes.clone(), &fill)
    };
    let legend = [
        (Fill::NotReached, subject.absence),
        (Fill::Failed, "the solver failed"),
        (Fill::Invalid, "impossible"),
    ];
    let legend = legend.into_iter().filter(|entry| rows.iter().any(|&row| fill(row) == entry.0));
    Figure {
        heading,
        panels: groups.iter().zip(titles.each).map(panel).collect(),
        legend: legend.map(|(fill, name)| (Swatch::Patch(fill), Text::math(name))).collect(),
        colours: Some(colours.clone()),
        is_map: true,
        columns: 0,
    }
}

fn panel(study: &Study, rows: &[usize], [x, y]: [Axis; 2], fill: &dyn Fn(usize) -> Fill) -> Panel {
    let summary = study.summary;
    // Failures are never thinned away, and are drawn on top.
    let (failed, solved): (Vec<usize>, Vec<usize>) =
        rows.iter().partition(|&&row| fill(row) == Fill::Failed);
    let drawn = [spread(&solved, MAX_SPOTS), failed].concat();
    let radius = (110.0 / (drawn.len() as f64).sqrt()).clamp(1.0, 6.5);
    let spot = |&row: &usize| {
        let place = (study.axes[0].value(summary, row), study.axes[1].value(summary, row));
        Mark::Spot(place, radius, fill(row))
    };
    let mut marks: Vec<Mark> = drawn.iter().map(spot).collect();
    let named: Vec<usize> =
        rows.iter().copied().filter(|&row| !summary.text("label", row).is_empty()).collect();
    if named.len() <= MAX_NAMED {
        let colour = |row| if let Fill::Solid(colour) = fill(row) { colour } else { GREY };
        marks.extend(slices::tags(study, &named, rows, [&x, &y], &colour));
    }
    Panel { title: Text::default(), x, y, marks }
}

/// At most `most` groups of `rows`, with every row in one; and the keys that vary within those, beside the axes.
fn groups(study: &Study, rows: &[usize], most: usize) -> (Vec<Vec<usize>>, Vec<Parameter>) {
    let summary = study.summary;
    let mut keys = study.varying(rows, &study.axes);
    keys.sort_by_cached_key(|key| {
        parameters::group(summary, rows, std::slice::from_ref(key)).len()
    });
    let mut mixed = Vec::new();
    loop {
        let groups: Vec<Vec<usize>> =
            parameters::group(summary, rows, &keys).into_iter().map(|own| own.rows).collect();
        // A key that a derived axis follows would leave each panel with one line of cases.
        let spans_the_axes =
            |rows: &Vec<usize>| study.axes.iter().all(|axis| axis.varies(summary, rows));
        let is_useful =
            groups.len() <= most.min(rows.len() / FEW) && groups.iter().any(spans_the_axes);
        match keys.pop().filter(|_| !is_useful) {
            Some(key) => mixed.push(key),
            None => return (groups, mixed),
        }
    }
}
