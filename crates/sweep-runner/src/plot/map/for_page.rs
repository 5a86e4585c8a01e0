//! The slices of a map, as the offline explorer takes them.

use super::super::resolve;
use super::MapRequest;
use figures::chart::ColourScale;
use figures::explorer::{Colours, TracedMap, sheet};
use figures::plots::Study;
use figures::plots::map::{Atlas, Sheet};

/// Only a plain plot has a page. A map must be shaded, and be at a time of the page's own clock, or at none.
pub fn slices(
    request: &MapRequest,
    study: &Study,
    atlas: &Atlas,
    scale: Option<&ColourScale>,
) -> Vec<TracedMap> {
    let time = request.times.first();
    let has_its_clock = time.is_none_or(|time| time.in_seconds().is_some() == study.is_physical);
    let Some(scale) = scale.filter(|_| has_its_clock && !request.is_asked()) else {
        return Vec::new();
    };
    let column = &request.column;
    let colours = Colours::new(column, &request.label(study), scale.clone());
    let traced = |own: &Sheet| {
        let [x, y] = [0, 1].map(|index| {
            let span = &own.axes[index];
            study.axes[index].axis_of(&span.values, span.is_logarithmic, 0.0)
        });
        let absence = resolve::absence(column);
        TracedMap {
            column: column.clone(),
            time: time.map(|time| time.scaled(1.0)),
            is_of_a_refinement: request.is_of_a_refinement,
            rows: own.rows.clone(),
            sheet: sheet(&own.tracings[0], [&x, &y], Some(&colours), absence, atlas.is_complete),
            axes: [x, y],
        }
    };
    atlas.sheets.iter().map(traced).collect()
}
