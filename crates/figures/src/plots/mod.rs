//! The kinds of figure, each drawn from the cases of a `study`.

pub mod analysis;
pub mod fit;
pub mod histories;
pub mod map;
pub mod parameters;
pub mod profiles;
mod records;
pub mod selection;
mod stages;
mod study;
pub mod tip;
mod whole_test;

use crate::chart::Figure;
use crate::table::Table;
use histories::Histories;
pub use study::{Choice, Study};

/// Each figure of histories, profiles and stages that suits the cases, with the name of its files.
pub fn usual(histories: &Histories, profiles: &Table) -> Vec<(String, Figure)> {
    let Histories { study, selection, rows, .. } = *histories;
    let mut figures = Vec::new();
    if !has_one_time(histories) {
        figures.extend(histories.usual());
        if histories.shows_events {
            figures.extend(records::figures(study, rows, selection));
            figures.extend(whole_test::figure(study, rows, selection));
        }
    }
    figures.extend(profiles::figures(study, profiles, selection));
    figures.extend(stages::figure(study).map(|figure| ("stages".into(), figure)));
    figures
}

/// One output time makes no curves against time, but its values make maps.
pub fn has_one_time(Histories { study, selection, rows, .. }: &Histories) -> bool {
    let ids = selection.ids(study.summary);
    rows.rows > 1 && !study.axes.is_empty() && ids.iter().all(|id| rows.rows_of(id).len() <= 1)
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
