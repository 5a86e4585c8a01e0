//! Which figures suit a sweep, judging by what it varies.

mod analysis;
pub mod asked;
mod contours;
mod curves;
mod field;
mod fit;
mod grid;
pub mod histories;
pub mod maps;
mod painter;
pub mod parameters;
pub mod profiles;
mod records;
pub mod selection;
mod shading;
mod stages;
pub mod study;
mod whole_test;

use crate::chart::Figure;
use crate::table::Table;
use crate::{BadAxis, Map, Options};
use anyhow::Result;
use selection::Selection;
use std::path::Path;
use study::Study;

/// Each figure, with the name of its files.
pub fn all(folder: &Path, study: &Study, options: &Options) -> Result<Vec<(String, Figure)>> {
    let selection = Selection::new(study);
    let read =
        |name: &str| Table::read(&folder.join(name), None, Some(&selection.ids(study.summary)));
    let (history, profiles) = (read("history.parquet")?, read("profiles.parquet")?);

    let mut asked = asked::of_refinements(study.summary);
    let mut figures = Vec::new();
    // One output time makes no curves against time, but its values make maps.
    let has_one_time = selection.ids(study.summary).iter().all(|id| history.rows_of(id).len() <= 1);
    if history.rows > 1 && has_one_time && !study.axes.is_empty() {
        let ends = if study.is_physical { ["_m", "_m", "_pa"] } else { ["_over_lhfm"; 3] };
        let columns = ["length", "inlet_width", "inlet_net_pressure"].into_iter().zip(ends);
        asked.extend(columns.map(|(name, ending)| Map::new(&format!("final_{name}{ending}"))));
    } else {
        figures.extend(histories::figures(study, &history, &selection));
        figures.extend(records::figures(study, &history, &selection));
        figures.extend(whole_test::figure(study, &history, &selection));
    }
    for map in asked {
        match asked::figure(folder, study, &map) {
            Err(error) if error.is::<BadAxis>() => {}
            drawn => figures.push(drawn?),
        }
    }
    figures.extend(profiles::figures(study, &profiles, &selection));
    figures.extend(maps::figures(study));
    figures.extend(stages::figure(study).map(|figure| ("stages".into(), figure)));
    if options.with_analysis {
        figures.extend(analysis::figures(folder, study)?);
    }
    if options.with_fit {
        figures.extend(fit::figures(folder, study.summary, &history)?);
    }
    Ok(figures)
}

/// Up to `most` of `items`, evenly spread, with the first and the last.
pub fn spread<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    (0..most)
        .map(|k| items[(k * (items.len() - 1) + (most - 1) / 2) / (most - 1).max(1)].clone())
        .collect()
}
