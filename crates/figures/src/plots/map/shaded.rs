//! A panel for each slice over two keys: shaded, with its contours; or with a contour for each of several times.

use super::sheets::{Atlas, Line, Sheet, Subject, Tracing};
use super::slices::{self, Titles};
use crate::chart::colour::{BLACK, Colour, SERIES};
use crate::chart::{ColourScale, Dash, Figure, Fill, Mark, Panel, Stroke, Swatch, Text};
use crate::plots::study::Study;

const JUMP: Stroke = Stroke(BLACK, Dash::Bold);
const EDGE: Stroke = Stroke(BLACK, Dash::Hairline);

pub fn figure(
    study: &Study,
    subject: &Subject,
    atlas: &Atlas,
    colours: Option<ColourScale>,
) -> Figure {
    let titles = Titles::of_atlas(study, atlas);
    let named = slices::named_cases(study, &atlas.rows);
    let typical = subject.levels.iter().fold(0.0, |most, level| level.abs().max(most));
    let scale =
        colours.as_ref().map_or_else(|| subject.label.axis(false, typical), |own| own.axis.clone());
    let written = |level: f64| Text::math(&scale.written(level, 6));
    let panel = |(sheet, title): (&Sheet, &Text)| {
        let [x, y] = [0, 1].map(|k| {
            study.axes[k].axis_of(&sheet.axes[k].values, sheet.axes[k].is_logarithmic, 0.0)
        });
        let mut marks = match &colours {
            Some(colours) => shading(&sheet.tracings[0], colours, &written),
            None => {
                let label =
                    |level| if subject.levels.len() > 1 { written(level) } else { Text::default() };
                let timed = sheet.tracings.iter().zip(SERIES);
                timed.flat_map(|(tracing, colour)| outlines(tracing, colour, &label)).collect()
            }
        };
        marks.extend(slices::tags(study, &named, &sheet.rows, [&x, &y], &|_| BLACK));
        let is_blank = colours.is_none()
            && atlas.is_complete
            && sheet.tracings.iter().all(|own| own.lines.is_empty());
        let remark = Text::math(if is_blank { "no contour" } else { "" });
        Panel { title: Text::joined([title.clone(), remark], ": "), x, y, marks }
    };
    let mut heading = titles.heading(subject, atlas.notes());
    if colours.is_none() {
        let levels = Text::joined(subject.levels.iter().map(|&level| written(level)), ", ");
        heading = Text::joined([Text::joined([scale.label.clone(), levels], " = "), heading], ". ");
    }
    Figure {
        heading,
        panels: atlas.sheets.iter().zip(&titles.each).map(panel).collect(),
        legend: legend(subject, atlas, colours.is_some()),
        colours,
        is_map: true,
        columns: 0,
    }
}

fn shading(tracing: &Tracing, colours: &ColourScale, label: &dyn Fn(f64) -> Text) -> Vec<Mark> {
    let areas = [
        Mark::Shading(tracing.patches.clone()),
        Mark::Areas(tracing.absent.clone(), Fill::NotReached),
        Mark::Areas(tracing.failed.clone(), Fill::Failed),
        Mark::Areas(tracing.invalid.clone(), Fill::Invalid),
    ];
    let lines = tracing.lines.iter().cloned().map(|(line, points)| match line {
        Line::Level(level) => {
            Mark::Contour(points, Stroke(colours.colour(level).ink(), Dash::Hairline), label(level))
        }
        Line::Jump => Mark::Line(points, JUMP),
        Line::Edge => Mark::Line(points, EDGE),
    });
    areas.into_iter().chain(lines).collect()
}

/// The lines of one time, with no shading.
fn outlines(tracing: &Tracing, colour: Colour, label: &dyn Fn(f64) -> Text) -> Vec<Mark> {
    let lines = tracing.lines.iter().cloned().map(|(line, points)| match line {
        Line::Level(level) => Mark::Contour(points, Stroke(colour, Dash::Solid), label(level)),
        Line::Jump | Line::Edge => Mark::Line(points, Stroke(colour, Dash::Dotted)),
    });
    let areas = [
        Mark::Areas(tracing.failed.clone(), Fill::Failed),
        Mark::Areas(tracing.invalid.clone(), Fill::Invalid),
    ];
    areas.into_iter().chain(lines).collect()
}

fn legend(subject: &Subject, atlas: &Atlas, is_shaded: bool) -> Vec<(Swatch, Text)> {
    let any =
        |has: fn(&Tracing) -> bool| atlas.sheets.iter().flat_map(|sheet| &sheet.tracings).any(has);
    let jumps = any(|tracing| tracing.lines.iter().any(|line| line.0 == Line::Jump));
    let times = subject.times.iter().zip(SERIES);
    let times = times
        .map(|(time, colour)| (!is_shaded, Swatch::Line(Stroke(colour, Dash::Solid)), &**time));
    let others = [
        (jumps && is_shaded, Swatch::Line(JUMP), "jump"),
        (jumps && !is_shaded, Swatch::Line(Stroke(BLACK, Dash::Dotted)), "jumps over the level"),
        (
            is_shaded && any(|own| !own.absent.is_empty()),
            Swatch::Patch(Fill::NotReached),
            subject.absence,
        ),
        (any(|own| !own.failed.is_empty()), Swatch::Patch(Fill::Failed), "the solver failed"),
        (any(|own| !own.invalid.is_empty()), Swatch::Patch(Fill::Invalid), "impossible"),
    ];
    let shown = times.chain(others).filter(|entry| entry.0);
    shown.map(|(_, swatch, name)| (swatch, Text::math(name))).collect()
}
