//! What tracing found, and what it could not, in words.

use crate::sweep::refinement::Tracing;
use crate::trace::{Accuracy, Crossing, Line, Reading, Tracer};
use input::words::{count, number};

/// Of one refinement, with a tracer for each of its slices.
pub fn of_refinement(tracing: &Tracing, tracers: &[&Tracer]) -> Vec<String> {
    let name = format!("`{}`", tracing.column);
    let goal = tracers[0].goal();
    let found = count(tracing.lines.len(), if goal.is_plane() { "line" } else { "point" });
    let mut notes = vec![format!("{name}: {found} in {}", count(tracers.len(), "slice"))];
    notes.extend(of_tracers(&name, tracers));
    notes.extend(of_levels(&name, tracers, &number));
    let exhausted = tracers.iter().filter(|tracer| tracer.is_exhausted).count();
    if exhausted > 0 {
        notes.push(format!(
            "warning: {name} needs over {} more cases a slice, so {} stopped early. Its lines have \
             fewer points, and one may be missing. Raise `max_cases` in [refine]",
            goal.max_points,
            count(exhausted, "slice")
        ));
    }
    notes
}

/// Of the levels of the quantity `name`, whose values `show` writes out.
pub fn of_levels(name: &str, tracers: &[&Tracer], show: &dyn Fn(f64) -> String) -> Vec<String> {
    let Some([low, high]) = Tracer::extremes(tracers.iter().copied()) else {
        return vec![format!("warning: {name} has no value in any case")];
    };
    let levels = &tracers[0].goal().levels;
    if levels.is_empty() {
        return Vec::new();
    }
    let lines: Vec<Line> = tracers.iter().flat_map(|tracer| tracer.lines()).collect();
    let note = |&level: &f64| {
        let mut own = lines.iter().filter(|line| line.level == Some(level)).peekable();
        let [text, from, to] = [level, low, high].map(show);
        if own.peek().is_none() {
            return Some(format!(
                "warning: {name} is not seen to cross {text}: it runs from {from} to {to}"
            ));
        }
        let jumps = own.any(|line| line.kind == Crossing::Jump);
        jumps.then(|| {
            format!("{name} jumps over {text} in places, and does not have that value there")
        })
    };
    levels.iter().filter_map(note).collect()
}

/// Of how well the quantity `name` is resolved.
pub fn of_tracers(name: &str, tracers: &[&Tracer]) -> Vec<String> {
    let lines: Vec<Line> = tracers.iter().flat_map(|tracer| tracer.lines()).collect();
    let is_mapped =
        tracers[0].goal().is_whole && Tracer::extremes(tracers.iter().copied()).is_some();
    let mut notes = Vec::from_iter(is_mapped.then(|| resolution(name, tracers)));
    let unconfirmed = lines.iter().filter(|line| line.has_guesses() || line.confirmed().is_empty());
    let unconfirmed = unconfirmed.count();
    if unconfirmed > 0 {
        notes.push(format!(
            "warning: {} of {name} could not be confirmed by solved cases, in whole or in part. What is \
             not confirmed is left out",
            count(unconfirmed, "line")
        ));
    }
    let readings = tracers.iter().flat_map(|tracer| tracer.readings());
    let failed = readings.filter(|&reading| reading == Reading::Failed).count();
    if failed > 0 {
        let cases = count(failed, "case");
        notes.push(format!("warning: {cases} failed, and the lines of {name} are broken there"));
    }
    notes
}

fn resolution(name: &str, tracers: &[&Tracer]) -> String {
    let accuracies: Vec<Accuracy> = tracers.iter().map(|tracer| tracer.accuracy()).collect();
    let mean = |share: fn(&Accuracy) -> f64| {
        100.0 * accuracies.iter().map(share).sum::<f64>() / accuracies.len() as f64
    };
    let unresolved = mean(|accuracy| accuracy.unresolved_share);
    if unresolved > 99.9 {
        return format!("{name} is not resolved between its cases");
    }
    let error = accuracies.iter().map(|accuracy| 100.0 * accuracy.error).fold(0.01, f64::max);
    let mut note = format!("{name} is resolved to {error:.2}% of its range");
    let exceptions = [
        (mean(|accuracy| accuracy.sharp_share), "jumps, ends or bends sharply in the finest cells"),
        (unresolved, "needs more cases"),
    ];
    for (share, state) in exceptions.into_iter().filter(|exception| exception.0 > 0.0) {
        note += &format!("; {:.1}% of the map {state}", share.max(0.1));
    }
    note
}
