//! Drawing a results folder's figures and explorer.
//!
//! The `options` are read into a `request`. A `map` reads its `quantity` over the slices of the sweep's
//! `grids`, and `resolve`s each by solving. With no request, the `usual` figures are drawn. The `gallery`
//! keeps the files, by the `naming` of their request.

mod gallery;
mod grids;
mod map;
mod naming;
mod options;
mod quantity;
mod request;
pub(crate) mod resolve;
mod usual;

use crate::error::bad_input;
use crate::lookup::{Lookup, Solver};
use crate::observer::tell;
use crate::tables::{self, Origin, Table};
use crate::{Error, Observer, RunOptions, files};
use anyhow::Result;
use figures::explorer::Stored;
use figures::plots::Study;
use figures::plots::histories::Histories;
use figures::plots::selection::Selection;
use figures::{Artifact, Labels};
use gallery::Gallery;
use input::words::count;
pub use options::PlotOptions;
use request::{Request, Wanted};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use usual::Drawings;

/// Draws `figures/` and `explorer.html` in `folder`, and returns the files written. It never
/// replaces a figure that was edited, or that was asked for with other options.
pub fn plot(
    folder: &Path,
    options: &PlotOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<PathBuf>, Error> {
    Ok(draw_and_save(folder, options, observer).map_err(files::refused)?)
}

fn draw_and_save(
    folder: &Path,
    options: &PlotOptions,
    observer: &mut dyn Observer,
) -> Result<Vec<PathBuf>> {
    let held = Table::held_in(folder, observer)?;
    // Opening a table checks all of it for damage.
    let readers = held.iter().map(|table| tables::open(&table.path(folder)));
    let schemas: Vec<_> =
        readers.map(|reader| Ok(reader?.schema().clone())).collect::<Result<_>>()?;
    let schemas = [Table::Summary, Table::History].map(|table| &*schemas[table as usize]);
    let threads = RunOptions { jobs: options.jobs, ..RunOptions::default() }.threads();
    let mut lookup =
        Lookup::open(folder, schemas[0], Solver::new(folder, threads, !options.no_solve)?)?;

    let mut summary = figures::table::Table::read(&Table::Summary.path(folder), None, None)?;
    summary.labels = labels_for(&summary);
    figures::endings::withhold_final_values(&mut summary);
    let choice = request::choice(folder, options, schemas[0], observer)?;
    let study = Study::new(&summary, &choice)?;
    let request = Request::read(options, schemas, &study, &lookup, observer)?;

    let drawn = draw(folder, &held, &request, &study, &mut lookup, observer);
    lookup.solver.save(observer);
    let suffix = naming::suffix(options, &choice);
    let mut artifacts = Vec::new();
    let Drawings { figures, slices } = drawn?;
    for (name, mut figure) in figures {
        figure.edit(&request.edits);
        artifacts.extend(figure.render(&(name + &suffix), request.style)?);
    }
    if lookup.solver.solved > 0 {
        tell!(observer, "solved {} for this", count(lookup.solver.solved, "case"));
    }
    warn_of_missing_glyphs(&artifacts, observer);
    if let Some(path) = &options.out {
        files::write(path, &[&artifacts[0].bytes])?;
        return Ok(vec![path.clone()]);
    }
    if matches!(request.wanted, Wanted::Usual) {
        let is_key = &|column: &str| tables::key_of_column(column).is_some();
        let given = lookup.sweep().map(tables::given_columns).unwrap_or_default();
        artifacts.push(Stored { folder, study: &study, maps: slices, given, is_key }.page()?);
    }
    let gallery = Gallery::open(folder, &Origin::of(schemas[0]))?;
    gallery.publish(&artifacts, &naming::request(options, &choice, &request), observer)
}

/// `held` are the tables of `folder`.
fn draw(
    folder: &Path,
    held: &[Table],
    request: &Request,
    study: &Study,
    lookup: &mut Lookup,
    observer: &mut dyn Observer,
) -> Result<Drawings> {
    if let Wanted::Map(map) = &request.wanted {
        return Ok(Drawings::of_one(
            map.name.clone(),
            map::draw(map, study, lookup, observer)?.figure,
        ));
    }
    let selection = Selection::new(study, matches!(request.wanted, Wanted::History(_)));
    let ids = selection.ids(study.summary);
    let mut rows = figures::table::Table::read(&Table::History.path(folder), None, Some(&ids))?;
    // One row each makes maps, not curves.
    let has_curves = ids.iter().any(|id| rows.rows_of(id).len() > 1);
    let mut shows_events = !lookup.hides_events(&ids);
    if has_curves
        && !shows_events
        && let Some(batch) = lookup.with_events(&ids, observer)?
    {
        rows = figures::table::Table::of_batch(&batch);
        shows_events = true;
    }
    let nucleations = if has_curves { lookup.nucleations(&ids, observer)? } else { None };
    let nucleations = nucleations.as_ref().map(figures::table::Table::of_batch).unwrap_or_default();
    let histories = Histories {
        study,
        selection: &selection,
        rows: &rows,
        nucleations: &nucleations,
        shows_events,
    };
    let Wanted::History(column) = &request.wanted else {
        return usual::figures(folder, held, &histories, lookup, observer);
    };
    let window = request::window(request.window.as_deref(), histories.clock(), study)?;
    let mut figure = histories
        .of_column(column, window)
        .ok_or_else(|| bad_input!("`{column}` has no value in the history of any case"))?;
    figure.edit(&figures::chart::Edits { x_range: window, ..Default::default() });
    if selection.left_out > 0 {
        let drawn = ids.len();
        let all = drawn + selection.left_out;
        tell!(
            observer,
            "warning: only {drawn} of {all} cases fit in one panel: choose among them with --where"
        );
    }
    Ok(Drawings::of_one(format!("history_{column}"), figure))
}

/// Those of the columns, in which the length of a radial fracture is its radius.
fn labels_for(summary: &figures::table::Table) -> Arc<Labels> {
    let mut labels = tables::labels();
    if (0..summary.rows).all(|row| summary.text("geometry", row) == "radial") {
        for label in Arc::make_mut(&mut labels).values_mut() {
            label.words =
                label.words.replace("Length", "Radius").replace("east length", "east radius");
        }
    }
    labels
}

fn warn_of_missing_glyphs(artifacts: &[Artifact], observer: &mut dyn Observer) {
    let missing: BTreeSet<char> =
        artifacts.iter().flat_map(|own| own.missing_glyphs.clone()).collect();
    if !missing.is_empty() {
        tell!(
            observer,
            "warning: the figures' font lacks {}, so each is drawn as a box. Change the text; or give \
             --format svg, whose text a viewer sets in its own fonts",
            input::words::characters(missing)
        );
    }
}
