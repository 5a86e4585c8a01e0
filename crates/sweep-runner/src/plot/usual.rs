//! The figures that suit a sweep, judging by what it varies.

use super::map::{self, MapRequest};
use crate::error::BadInput;
use crate::keys::setting::Moment;
use crate::lookup::Lookup;
use crate::observer::tell;
use crate::tables::{self, Probe, Table};
use crate::{Observer, files};
use anyhow::Result;
use figures::Refusal;
use figures::chart::Figure;
use figures::endings::is_final_value;
use figures::explorer::TracedMap;
use figures::plots::Study;
use figures::plots::histories::Histories;
use figures::plots::{self, analysis, fit};
use std::path::Path;

/// About how much of one core's time a map may take by the estimate of its cases, if it was not asked for.
const SECONDS: f64 = 120.0;

pub struct Drawings {
    /// Each with the name of its files.
    pub figures: Vec<(String, Figure)>,
    /// The slices of the maps among them, for the offline explorer.
    pub slices: Vec<TracedMap>,
}

impl Drawings {
    pub fn of_one(name: String, figure: Figure) -> Self {
        Self { figures: vec![(name, figure)], slices: Vec::new() }
    }
}

/// `held` are the tables of `folder`.
pub fn figures(
    folder: &Path,
    held: &[Table],
    histories: &Histories,
    lookup: &mut Lookup,
    observer: &mut dyn Observer,
) -> Result<Drawings> {
    let study = histories.study;
    let ids = histories.selection.ids(study.summary);
    let profiles = figures::table::Table::read(&Table::Profiles.path(folder), None, Some(&ids))?;
    let mut figures = plots::usual(histories, &profiles);
    let maps = maps(histories, lookup);
    if let Some(cause) = lookup.why_unsolved().filter(|_| !maps.is_empty()) {
        tell!(observer, "the maps have only the cases that are there, since {cause}");
    }
    let mut slices = Vec::new();
    for mut request in maps {
        request.seconds = Some(SECONDS);
        match map::draw(&request, study, lookup, observer) {
            // It has no value in any case.
            Err(error) if error.is::<Refusal>() => {}
            // It needs a row that may not be solved for.
            Err(error) if error.is::<BadInput>() => {
                tell!(observer, "warning: no {}: {error}", request.name)
            }
            drawn => {
                let drawn = drawn?;
                figures.push((request.name, drawn.figure));
                slices.extend(drawn.slices);
            }
        }
    }
    // An analysis with no `reason` is an older release's, which gave unsupported indices and biased bands.
    let bands = Table::Bands.path(folder);
    if held.contains(&Table::Bands) && tables::open(&bands)?.schema().index_of("reason").is_ok() {
        figures.extend(analysis::figures(folder, study)?);
    } else if files::metadata(&bands)?.is_some() {
        tell!(
            observer,
            "warning: the analysis is out of date, and is not drawn: `hfsweep analyse` renews it"
        );
    }
    if held.contains(&Table::Fit) {
        figures.extend(fit::figures(folder, study.summary, histories.rows)?);
    }
    slices.sort_by_key(|slice| !slice.is_of_a_refinement);
    Ok(Drawings { figures, slices })
}

/// Those of the main results, and of each refinement. No quantity has two.
fn maps(histories: &Histories, lookup: &Lookup) -> Vec<MapRequest> {
    let study = histories.study;
    let of =
        |column: &str, time: Option<Moment>| MapRequest::new(column, Vec::from_iter(time), None);
    let named =
        |(name, column): (&str, String)| MapRequest { name: name.into(), ..of(&column, None) };
    // Over two of many sampled inputs, a map shows mostly the scatter from the others.
    let sampled = lookup.sweep().and_then(|sweep| {
        Some(sweep.sample()?.axes.iter().filter(|axis| axis.1.law().is_some()).count())
    });
    let is_scattered = sampled > Some(2) && !study.has_chosen_axes;
    let main = main_results(study).into_iter().filter(|_| !is_scattered);
    let mut maps: Vec<MapRequest> = main.map(named).collect();
    let mut further = Vec::new();
    if plots::has_one_time(histories) {
        let ends = if study.is_physical { ["_m", "_m", "_pa"] } else { ["_over_lhfm"; 3] };
        let columns = ["length", "inlet_width", "inlet_net_pressure"].into_iter().zip(ends);
        further.extend(columns.map(|(name, ending)| of(&format!("final_{name}{ending}"), None)));
    }
    if let Some(sweep) = lookup.sweep().filter(|_| !study.axes.is_empty()) {
        for asked in sweep.refinements() {
            let probe = Probe::new(sweep, &asked.quantity, asked.time, &asked.levels);
            further.extend(probe.map(|(probe, levels)| MapRequest {
                levels,
                is_of_a_refinement: true,
                ..of(probe.column(), asked.time)
            }));
        }
    }
    for map in further {
        match maps.iter_mut().find(|own| own.column == map.column && own.times == map.times) {
            Some(own) => {
                own.levels.extend(map.levels);
                own.is_of_a_refinement |= map.is_of_a_refinement;
            }
            None => maps.push(map),
        }
    }
    maps
}

/// The name and the column of each map that suits the study, and in which something changes.
fn main_results(study: &Study) -> Vec<(&'static str, String)> {
    let summary = study.summary;
    let is_positive =
        |column: &str| study.rows.iter().any(|&row| summary.number(column, row) > 0.0);
    let is_cohesive = study.rows.iter().any(|&row| summary.text("tip", row) == "cohesive");
    let leaks = is_positive("leak_off_ratio") || is_positive("leak_off_m_sqrt_s");
    let maps = [
        (is_cohesive, "map-t-nucleation", study.time("t_nucleation")),
        (is_cohesive, "map-t-small-scale", study.time("t_small_scale")),
        (is_cohesive, "map-t-lhfm", study.time("t_lhfm")),
        (is_cohesive, "map-length-shortfall", "min_length_over_lhfm".into()),
        (true, "map-t-outgrows-sample", "t_outgrows_sample_s".into()),
        (true, "map-breakdown", "breakdown_over_lefm".into()),
        (true, "map-t-arrest", study.time("t_arrest")),
        (leaks, "map-efficiency", "final_efficiency".into()),
        (study.is_physical, "map-final-length", "final_length_m".into()),
        (study.is_physical, "map-final-pressure", "final_inlet_net_pressure_pa".into()),
        (!study.is_physical && !is_cohesive, "map-final-length", "final_length".into()),
    ];
    let changes = |column: &str| {
        let first = summary.number(column, study.rows[0]);
        let differs =
            |&row: &usize| (summary.number(column, row) - first).abs() > 1e-6 * first.abs();
        let lacks = |&row: &usize| summary.number(column, row).is_nan();
        study.has(column) && study.rows.iter().any(|row| differs(row) || lacks(row))
    };
    // Where most runs are cut short, their final values show the rule that ended them.
    let reach_the_end = 2 * study.count_cut_short() < study.rows.len();
    let is_enough =
        study.axes.len() == 2 && study.rows.len() >= if study.has_chosen_axes { 4 } else { 9 };
    let suited = maps.into_iter().filter(|(suits, _, column)| {
        is_enough && *suits && (reach_the_end || !is_final_value(column)) && changes(column)
    });
    suited.map(|(_, name, column)| (name, column)).collect()
}
