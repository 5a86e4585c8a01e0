//! The two tables of steady tips. Their columns in SI are null for a dimensionless case.

use super::row::Row;
use crate::case::{Case, Physical};
use crate::tables::loose::{self, Loose, called};
use crate::tables::{self, Shown};
use anyhow::Result;
use arrow_array::{BooleanArray, RecordBatch};
use arrow_schema::Schema;
use input::value::canonical;
use solver_core::{SteadyTip, TipPoint};
use std::sync::Arc;

const POINTS_PER_DECADE: f64 = 20.0;

/// A unit of the cohesive scaling, and its size in SI.
#[derive(Clone, Copy)]
struct Scale {
    unit: &'static str,
    si_unit: &'static str,
    /// Of a column in SI.
    ending: &'static str,
    size: fn(&Physical) -> f64,
}

const SPEED: Scale =
    Scale { unit: "L_coh/t_cm", si_unit: "m/s", ending: "_m_s", size: |own| own.units.speed() };
const LENGTH: Scale =
    Scale { unit: "L_coh", si_unit: "m", ending: "_m", size: |own| own.units.length };
const WIDTH: Scale = Scale { unit: "w_c", size: |own| own.units.width, ..LENGTH };
const STRESS: Scale =
    Scale { unit: "σ_c", si_unit: "Pa", ending: "_pa", size: |own| own.units.stress };
const TOUGHNESS: Scale =
    Scale { unit: "1", si_unit: "Pa√m", ending: "_pa_sqrt_m", size: Physical::toughness };

/// A table's columns, as they are gathered. Those in SI come after the others.
struct Columns<'a, Item> {
    items: &'a [Item],
    physical: Option<&'a Physical>,
    scaled: Vec<Loose>,
    in_si: Vec<Loose>,
}

/// One point behind the tip of a row.
struct Behind<'a> {
    row: &'a Row,
    point: TipPoint,
    error_estimate: f64,
}

/// A row per speed and distance.
#[rustfmt::skip]
pub fn tips(case: &Case, rows: &[Row]) -> Result<RecordBatch> {
    let of_tip = |pick: fn(&SteadyTip) -> f64| move |row: &Row| row.tip.as_ref().ok().map(pick);
    let mut columns = Columns::new(case, rows, |row| row);
    columns.add("lag", LENGTH, "Lag", "From the tip to the fluid front", of_tip(|tip| tip.lag));
    columns.add("cohesive_length", LENGTH, "Cohesive length", "Length of the cohesive zone", of_tip(|tip| tip.cohesive_length));
    columns.add("width", WIDTH, "Opening", "Opening at distance", of_tip(|tip| tip.width));
    columns.add("apparent_toughness_ratio", TOUGHNESS, "Apparent toughness",
        "K of the smooth LEFM tip with no lag, and the same fluid and leak-off, that has this opening at distance. The ratio is over KIc. Null if there is none, and message says why",
        |row| row.tip.as_ref().ok()?.toughness.ratio());
    columns.add_estimate("Estimated bound on the relative error in lag, cohesive length, opening and apparent toughness", of_tip(|tip| tip.error_estimate));
    let frictions = rows.iter().map(of_tip(|tip| tip.friction_factor));
    columns.scaled.push(loose::numbers("friction_factor", Some("1"), "f at that opening. LHFM takes it as 1, so the nearer it is to that, the better LHFM does", frictions));
    let statuses = rows.iter().map(|row| if row.tip.is_ok() { "ok" } else { "failed" });
    let messages: Vec<Option<String>> = rows.iter().map(Row::message).collect();
    columns.batch(vec![
        loose::texts("status", "ok or failed", statuses),
        loose::texts("message", "Why the tip failed, or has no toughness, or may not suit LHFM", messages.iter().map(Option::as_deref)),
    ])
}

/// A row per point behind each tip that was solved.
#[rustfmt::skip]
pub fn profiles(case: &Case, rows: &[Row]) -> Result<RecordBatch> {
    let points: Vec<Behind> = rows.iter().flat_map(behind).collect();
    let mut columns = Columns::new(case, &points, |behind| behind.row);
    columns.add("tip_distance", LENGTH, "Distance to the tip", "Distance to the tip, up to distance", |behind| Some(behind.point.tip_distance));
    columns.add("width", WIDTH, "Opening", "Opening", |behind| Some(behind.point.width));
    columns.add("net_pressure", STRESS, "Net pressure", "pf − σo", |behind| Some(behind.point.net_pressure));
    columns.add("traction", STRESS, "Cohesive traction", "Cohesive traction", |behind| Some(behind.point.traction));
    let flags = |name: &str, meaning: &str, pick: fn(&TipPoint) -> bool| {
        let values: BooleanArray = points.iter().map(|behind| Some(pick(&behind.point))).collect();
        loose::column(name, "none", meaning, values)
    };
    columns.scaled.push(flags("wet", "Whether the point is behind the fluid front", |point| point.wet));
    columns.scaled.push(flags("cohesive", "Whether the point is in the cohesive zone", |point| point.cohesive));
    columns.add_estimate("Estimate of this profile's relative error in opening and net pressure. It may be above tolerance", |behind| Some(behind.error_estimate));
    columns.batch(Vec::new())
}

/// The columns to show as text: in SI for a physical case, and with messages only if there are any.
pub fn main_columns(table: &RecordBatch) -> Vec<Shown> {
    let schema = table.schema_ref();
    let has_values = |name: &str| {
        table.column_by_name(name).is_some_and(|column| column.null_count() < column.len())
    };
    let is_physical = has_values("speed_m_s");
    let mut names: Vec<String> = Vec::new();
    for field in schema.fields().iter().take_while(|field| field.name() != "speed_m_s") {
        let in_si = [SPEED, LENGTH, STRESS, TOUGHNESS]
            .map(|scale| si_name(field.name(), scale))
            .into_iter()
            .find(|name| is_physical && schema.index_of(name).is_ok());
        let is_ratio = field.name().ends_with("_ratio");
        names.extend((in_si.is_none() || is_ratio).then(|| field.name().clone()));
        names.extend(in_si);
    }
    names.extend(has_values("message").then(|| "message".into()));
    tables::with_units(&names.iter().map(String::as_str).collect::<Vec<_>>(), schema)
}

fn si_name(name: &str, scale: Scale) -> String {
    format!("{}{}", name.trim_end_matches("_ratio"), scale.ending)
}

/// From a hundredth of the lag or the cohesive zone, with a point at the end of each.
fn behind(row: &Row) -> Vec<Behind<'_>> {
    let Ok(tip) = &row.tip else { return Vec::new() };
    let nearest = 0.01 * tip.lag.min(tip.cohesive_length).min(tip.distance);
    let steps = (POINTS_PER_DECADE * nearest.log10()).ceil() as i32..;
    let even = steps.map(|step| 10f64.powf(f64::from(step) / POINTS_PER_DECADE));
    let mut distances: Vec<f64> = even.take_while(|&x| x < 0.999 * tip.distance).collect();
    distances.extend([tip.lag, tip.cohesive_length].into_iter().filter(|&x| x < tip.distance));
    distances.push(tip.distance);
    distances.sort_by(f64::total_cmp);
    let profile = tip.profile(&distances);
    let error_estimate = profile.error_estimate;
    profile.points.into_iter().map(|point| Behind { row, point, error_estimate }).collect()
}

impl<'a, Item> Columns<'a, Item> {
    /// With the speed and the distance of each item's `row`.
    fn new(case: &'a Case, items: &'a [Item], row: impl Fn(&Item) -> &Row) -> Self {
        let physical = case.physical.as_deref();
        let mut columns = Self { items, physical, scaled: Vec::new(), in_si: Vec::new() };
        columns.add("speed", SPEED, "Tip speed", "The tip's speed, as asked", |item| {
            Some(row(item).speed)
        });
        columns.add("distance", LENGTH, "Distance", "From the tip, as asked", |item| {
            Some(row(item).distance)
        });
        columns
    }

    /// Adds a column in the cohesive scaling, and its twin in SI.
    fn add(
        &mut self,
        name: &str,
        scale: Scale,
        words: &str,
        meaning: &str,
        value: impl Fn(&Item) -> Option<f64>,
    ) {
        let values = || self.items.iter().map(&value);
        let scaled = loose::numbers(name, Some(scale.unit), meaning, values());
        // Rounding gives back a value that was typed in SI.
        let size = self.physical.map(scale.size);
        let in_si = values().map(|value| Some(canonical(value? * size?)));
        let twin = loose::numbers(&si_name(name, scale), Some(scale.si_unit), meaning, in_si);
        let over = if name.ends_with("_ratio") { " ratio" } else { "" };
        self.scaled.push(called(&format!("{words}{over}"), scaled));
        self.in_si.push(called(words, twin));
    }

    fn add_estimate(&mut self, meaning: &str, value: impl Fn(&Item) -> Option<f64>) {
        let values = self.items.iter().map(value);
        self.scaled.push(loose::numbers("error_estimate", Some("1"), meaning, values));
    }

    fn batch(self, last: Vec<Loose>) -> Result<RecordBatch> {
        let (fields, arrays): (Vec<_>, Vec<_>) =
            self.scaled.into_iter().chain(self.in_si).chain(last).unzip();
        Ok(RecordBatch::try_new(Arc::new(Schema::new(fields)), arrays)?)
    }
}
