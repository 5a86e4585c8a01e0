//! The cases to draw, and the terms that their user thinks in.

use super::parameters::{self, Parameter};
use crate::Refusal;
use crate::endings::is_cut_short;
use crate::table::Table;
use std::collections::HashSet;

/// What the user chose to draw.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// The summary's columns along the maps' axes.
    pub x: Option<String>,
    pub y: Option<String>,
    /// The `case_id` of each case to draw; by default, all.
    pub cases: Option<HashSet<String>>,
    /// Whether one map is asked for. Two values of a key then make an axis.
    pub is_one_map: bool,
}

pub struct Study<'a> {
    pub summary: &'a Table,
    pub rows: Vec<usize>,
    /// Whether every case was given in physical units.
    pub is_physical: bool,
    /// The keys that vary.
    pub keys: Vec<Parameter>,
    /// Up to two parameters to draw against: the horizontal one, and then the vertical.
    pub axes: Vec<Parameter>,
    /// Whether the user chose either.
    pub has_chosen_axes: bool,
}

impl<'a> Study<'a> {
    pub fn new(summary: &'a Table, choice: &Choice) -> Result<Self, Refusal> {
        let is_wanted = |&row: &usize| {
            choice.cases.as_ref().is_none_or(|cases| cases.contains(summary.text("case_id", row)))
        };
        let rows: Vec<usize> = (0..summary.rows).filter(is_wanted).collect();
        let is_physical = !rows.is_empty()
            && rows
                .iter()
                .all(|&row| parameters::is_physical(summary, row) || is_invalid(summary, row))
            && (0..summary.rows).any(|row| parameters::is_physical(summary, row));
        let keys = parameters::keys(summary, &rows, is_physical);
        let count = |key: &Parameter| key.values(summary, &rows).len();
        let chosen = [&choice.x, &choice.y]
            .map(|column| column.as_ref().map(|column| Parameter::new(summary, column)));
        if let Some(axis) = chosen.iter().flatten().find(|axis| count(axis) < 2) {
            return Err(Refusal(format!(
                "`{}` cannot be an axis: it is not a number that varies among these cases",
                axis.column
            )));
        }
        if choice.x.is_some() && choice.x == choice.y {
            return Err(Refusal("--x and --y name the same thing".into()));
        }
        // Km and σo/σc are the diagram's own axes. Otherwise, the keys with the most values.
        let has_chosen_axes = chosen.iter().any(Option::is_some);
        let least = if has_chosen_axes || choice.is_one_map { 2 } else { 3 };
        let mut free: Vec<usize> = (0..keys.len())
            .filter(|&index| {
                count(&keys[index]) >= if keys[index].column == "alpha_e" { 3 } else { least }
                    && !chosen.contains(&Some(keys[index].clone()))
            })
            .collect();
        free.sort_by_cached_key(|&index| {
            (
                !["km", "stress_ratio"].contains(&&*keys[index].column),
                std::cmp::Reverse(count(&keys[index])),
            )
        });
        free.truncate(chosen.iter().filter(|axis| axis.is_none()).count());
        free.sort_by_key(|&index| (keys[index].column.starts_with("injection_rate"), index));
        let mut free = free.into_iter();
        let axes = chosen
            .into_iter()
            .filter_map(|axis| axis.or_else(|| Some(keys[free.next()?].clone())))
            .collect();
        Ok(Self { summary, rows, is_physical, keys, axes, has_chosen_axes })
    }

    pub fn is_solved(&self, row: usize) -> bool {
        self.summary.text("status", row) == "ok"
    }

    pub fn is_invalid(&self, row: usize) -> bool {
        is_invalid(self.summary, row)
    }

    /// How many of the cases ended where the model does.
    pub fn count_cut_short(&self) -> usize {
        self.rows.iter().filter(|&&row| is_cut_short(self.summary.text("stop_reason", row))).count()
    }

    /// The halving of a refined grid that added a case; 0 for any other.
    pub fn depth(&self, row: usize) -> u8 {
        self.summary.number("refinement_depth", row) as u8
    }

    /// The cases that refinement did not add.
    pub fn own_rows(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().copied().filter(|&row| self.depth(row) == 0)
    }

    /// Whether any case has a value in this column of the summary.
    pub fn has(&self, column: &str) -> bool {
        self.rows.iter().any(|&row| self.summary.number(column, row).is_finite())
    }

    /// The column of the pressure that a test is drawn by. With an entry loss that is the well's, as a gauge
    /// would read it, if the cases have one.
    pub fn test_pressure(&self) -> &'static str {
        let number = |column: &str, row: usize| self.summary.number(column, row);
        let has_loss = |&row: &usize| {
            number("entry_loss_pa", row) > 0.0 || number("entry_loss_ratio", row) > 0.0
        };
        let has_well = |&row: &usize| {
            let is_radial = self.summary.text("geometry", row) == "radial";
            number("confining_stress_pa", row).is_finite()
                && !(is_radial && self.has_point_source(row))
        };
        if !self.is_physical {
            "inlet_net_pressure"
        } else if self.rows.iter().any(has_loss) && self.rows.iter().all(has_well) {
            "inlet_pressure_pa"
        } else {
            "inlet_net_pressure_pa"
        }
    }

    /// The column of a time, in the user's unit.
    pub fn time(&self, column: &str) -> String {
        format!("{column}{}", if self.is_physical { "_s" } else { "" })
    }

    pub fn time_label(&self) -> String {
        self.summary.label(&self.time("time")).text()
    }

    /// Whether a case starts from a point, and not from a notch or a hole.
    pub fn has_point_source(&self, row: usize) -> bool {
        let starts = ["notch_ratio", "notch_size_m", "borehole_radius_ratio", "borehole_radius_m"];
        starts.iter().all(|column| self.summary.number(column, row).is_nan())
    }

    /// The keys that vary in `rows`, other than `except`.
    pub fn varying(&self, rows: &[usize], except: &[Parameter]) -> Vec<Parameter> {
        parameters::varying(self.summary, rows, &self.keys, except)
    }
}

/// Whether a row is an impossible combination of keys. It has those that were typed, and no others.
fn is_invalid(summary: &Table, row: usize) -> bool {
    summary.text("status", row) == "invalid"
}
