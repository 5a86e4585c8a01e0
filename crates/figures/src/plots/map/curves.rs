//! A result against one key: a curve for each slice and time.

use super::sheets::{Atlas, Subject};
use super::slices::Titles;
use crate::chart::colour::palette;
use crate::chart::{
    Axis, Dash, Figure, Fill, Mark, Panel, Point, Stroke, Swatch, Text, extremes, is_wide,
};
use crate::plots::histories::REFERENCE;
use crate::plots::study::Study;

pub struct Curve {
    pub name: Text,
    /// Over each of these it is continuous.
    pub stretches: Vec<Vec<Point>>,
    /// Drawn as dots.
    pub cases: Vec<Point>,
}

pub fn of_slices(study: &Study, subject: &Subject, atlas: &Atlas) -> Figure {
    let titles = Titles::of_atlas(study, atlas);
    let mut curves = Vec::new();
    for (sheet, title) in atlas.sheets.iter().zip(&titles.each) {
        for (index, tracing) in sheet.tracings.iter().enumerate() {
            let time = subject.times.get(index).filter(|_| subject.times.len() > 1);
            let stretch =
                |patch: &Vec<(Point, f64)>| patch.iter().map(|&((x, _), y)| (x, y)).collect();
            curves.push(Curve {
                name: Text::joined(
                    [title.clone()].into_iter().chain(time.map(|time| Text::math(time))),
                    ", ",
                ),
                stretches: joined(tracing.patches.iter().map(stretch)),
                cases: tracing.cases.clone(),
            });
        }
    }
    let spans = || atlas.sheets.iter().map(|sheet| &sheet.axes[0]);
    let mut values: Vec<f64> = spans().flat_map(|span| span.values.iter().copied()).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let x = study.axes[0].axis_of(&values, spans().all(|span| span.is_logarithmic), 0.02);
    let tracings = || atlas.sheets.iter().flat_map(|sheet| &sheet.tracings);
    let gaps = [
        tracings()
            .any(|tracing| !tracing.absent.is_empty())
            .then(|| format!("blank where {}", subject.absence)),
        tracings()
            .any(|tracing| !tracing.failed.is_empty())
            .then(|| "blank where the solver failed".into()),
        tracings()
            .any(|tracing| !tracing.invalid.is_empty())
            .then(|| "blank where the case is impossible".into()),
    ];
    let heading = titles.heading(subject, gaps.into_iter().flatten().chain(atlas.notes()));
    figure(subject, heading, x, curves)
}

/// Each stretch that starts where the one before it ends is made a part of that.
fn joined(stretches: impl Iterator<Item = Vec<Point>>) -> Vec<Vec<Point>> {
    let mut joined: Vec<Vec<Point>> = Vec::new();
    for stretch in stretches {
        match joined.last_mut().filter(|last| last.last() == stretch.first()) {
            Some(last) => last.extend(&stretch[1..]),
            None => joined.push(stretch),
        }
    }
    joined
}

pub fn figure(subject: &Subject, heading: Text, x: Axis, curves: Vec<Curve>) -> Figure {
    let points =
        curves.iter().flat_map(|curve| curve.stretches.iter().flatten().chain(&curve.cases));
    let shown = points.filter(|point| x.contains(point.0)).map(|point| point.1);
    let guides: Vec<f64> = subject.levels.iter().copied().chain(subject.label.neutral).collect();
    let values: Vec<f64> = shown.chain(guides.iter().copied()).collect();
    let [low, high] = extremes(values.iter().copied());
    let y = subject.label.axis(is_wide(low, high), high.abs().max(low.abs())).fitted(values, 0.05);
    let mut marks: Vec<Mark> =
        guides.into_iter().map(|level| Mark::Level(level, REFERENCE)).collect();
    let mut legend = Vec::new();
    let colours = palette(curves.len());
    for (curve, &colour) in curves.into_iter().zip(colours) {
        let stroke = Stroke(colour, Dash::Solid);
        marks.extend(curve.stretches.into_iter().map(|points| Mark::Line(points, stroke)));
        marks.extend(
            curve.cases.into_iter().map(|point| Mark::Spot(point, 2.4, Fill::Solid(colour))),
        );
        legend.extend((!curve.name.is_empty()).then_some((Swatch::Line(stroke), curve.name)));
    }
    let panels = vec![Panel { title: Text::default(), x, y, marks }];
    Figure { heading, panels, legend, ..Figure::default() }
}
