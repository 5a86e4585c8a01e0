//! Steadily moving tips, and the toughness that each acts like.
//!
//! The options are read into a `request`. Each of its speeds and distances makes a `row`, and the rows
//! make the `tables`. A `sentence` tells of the tip of one solved fracture.

mod request;
mod row;
mod sentence;
mod tables;

use crate::case::Case;
use crate::files::{self, FigureFlags};
use crate::keys::Key;
use crate::keys::declaration::Declaration;
use crate::observer::tell;
use crate::{Error, Observer};
use anyhow::{Result, bail};
use arrow_array::RecordBatch;
use figures::chart::{Figure, Text};
use figures::plots::tip::MOST_CURVES;
pub use request::KEYS;
use request::Request;
use row::Row;
pub use row::caution;
pub use sentence::at_the_end;
use std::path::PathBuf;
pub use tables::main_columns;

/// The tips to solve, and what to give of them. Every value is as it would be typed after its flag.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TipOptions {
    /// Each key of the rock, the walls and the fluid, with its value.
    pub inputs: Vec<(String, String)>,
    /// In `L_coh/t_cm`, or with units. With none, the useful range.
    pub speeds: Vec<String>,
    /// From the tip: in `L_coh`, or with units. With none, 100 `L_coh`.
    pub distances: Vec<String>,
    /// Give the opening and the pressure behind each tip, in place of a row for each.
    pub profiles: bool,
    /// Also draw the table in this file. Its ending gives the format.
    pub out: Option<PathBuf>,
    /// Of that figure, such as `90mm`.
    pub width: Option<String>,
    /// Such as `8pt`.
    pub font_size: Option<String>,
}

/// What [`tip`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tips {
    /// A row per speed and distance; or for profiles, per point behind each.
    pub table: RecordBatch,
    /// How many tips could not be solved. Each has had a warning.
    pub failed: usize,
}

/// Solves the tip of a long fracture that moves steadily, at each speed.
pub fn tip(options: &TipOptions, observer: &mut dyn Observer) -> Result<Tips, Error> {
    Ok(solve_and_draw(options, observer)?)
}

fn solve_and_draw(options: &TipOptions, observer: &mut dyn Observer) -> Result<Tips> {
    let request = Request::read(options, observer)?;
    let flags = FigureFlags {
        format: None,
        out: options.out.as_deref(),
        width: options.width.as_deref(),
        font_size: options.font_size.as_deref(),
    };
    let style = flags.style()?;
    let rows = solve(&request, observer)?;
    let table = if options.profiles {
        tables::profiles(&request.case, &rows)?
    } else {
        tables::tips(&request.case, &rows)?
    };
    if let Some(path) = &options.out {
        let figure = draw(&request.case, &table, options);
        let artifacts = figure.render("the figure", style).map_err(files::refused)?;
        files::write(path, &[&artifacts[0].bytes])?;
        let (curves, noun) = if options.profiles {
            (&request.speeds, "speeds")
        } else {
            (&request.distances, "distances")
        };
        if curves.len() > MOST_CURVES {
            tell!(observer, "warning: only {MOST_CURVES} of the {} {noun} are drawn", curves.len());
        }
    }
    Ok(Tips { table, failed: rows.iter().filter(|row| row.tip.is_err()).count() })
}

fn solve(request: &Request, observer: &mut dyn Observer) -> Result<Vec<Row>> {
    let Request { case, speeds, distances } = request;
    let mut rows = Vec::new();
    for &distance in distances {
        for &speed in speeds {
            if observer.is_cancelled() {
                bail!("it was cancelled");
            }
            let row = Row::solve(case, speed, distance, case.settings.tolerance);
            if let Err(error) = &row.tip {
                let speed = case.speed_in_words(speed);
                tell!(observer, "warning: the tip at {speed} failed: {error}");
            }
            rows.push(row);
            observer.progress(rows.len(), speeds.len() * distances.len());
        }
    }
    Ok(rows)
}

fn draw(case: &Case, batch: &RecordBatch, options: &TipOptions) -> Figure {
    let table = figures::table::Table::of_batch(batch);
    let is_physical = case.physical.is_some();
    let tips =
        figures::plots::tip::Tips { table: &table, is_physical, heading: heading(&options.inputs) };
    if options.profiles {
        tips.profiles()
    } else {
        tips.against_speed(case.physical.as_ref().map_or(1.0, |physical| physical.toughness()))
    }
}

/// The inputs that the tip depends on, as they were typed.
fn heading(inputs: &[(String, String)]) -> Text {
    let named = |(name, value): &(String, String)| {
        let key = Key::named(name).filter(|key| KEYS.contains(key) && *key != Key::Tolerance)?;
        let Declaration { symbol, words, .. } = key.declaration();
        let name = if symbol.is_empty() { words.to_lowercase() } else { symbol.to_string() };
        Some(Text::math(&name).then(&Text::plain(&format!(" = {value}"))))
    };
    Text::joined(inputs.iter().filter_map(named), ", ")
}
