//! The heading of a column: a name, and perhaps a unit.

use super::rows::Row;
use super::source::Span;
use scalings::units::{self, UnitError};

#[derive(Clone)]
pub struct Heading {
    /// Empty for a column with no name.
    pub name: String,
    pub unit: Option<String>,
    /// The heading as it stands, unit and all.
    pub whole: String,
    pub span: Span,
}

impl Heading {
    pub fn new(cell: &str, span: Span) -> Self {
        let (name, unit) = split_unit(cell);
        Self {
            name: name.trim().into(),
            unit: unit.map(Into::into),
            whole: cell.trim().into(),
            span,
        }
    }

    pub fn of(row: &Row) -> Vec<Self> {
        row.cells
            .iter()
            .enumerate()
            .map(|(index, cell)| Self::new(cell, row.cell_span(index)))
            .collect()
    }

    /// Each way to read the end of the name as a unit, as in `pressure_MPa`, `Time / s` or
    /// `rate_m3_s`: what comes before, and that unit.
    pub fn suffixes(&self) -> impl Iterator<Item = (&str, String)> {
        const JOINTS: [char; 5] = ['_', ' ', ',', '/', '\n'];
        let joints = self.name.match_indices(JOINTS).take(16).map(|joint| joint.0);
        let readings = joints.filter_map(|at| {
            let (name, unit) = self.name.split_at(at);
            let unit =
                bare(unit.trim_start_matches(JOINTS)).replace("_per_", "/").replace('_', "/");
            (!unit.starts_with("in "))
                .then(|| (name.trim_end_matches(JOINTS).trim_end_matches(" in"), unit))
        });
        readings.flat_map(|(name, unit)| {
            let rate = with_stroke(&unit);
            [unit].into_iter().chain(rate).map(move |unit| (name, unit))
        })
    }
}

/// `Lmin` as `L/min`: a name that cannot have a stroke often just leaves it out.
fn with_stroke(unit: &str) -> Option<String> {
    ["min", "sec", "hr", "day", "s", "h", "d"].into_iter().find_map(|time| {
        let (volume, end) = unit.split_at_checked(unit.len().checked_sub(time.len())?)?;
        if !end.eq_ignore_ascii_case(time) || volume.contains('/') {
            return None;
        }
        let rate = format!("{volume}/{end}");
        let is_rate = [rate.clone(), rate.to_lowercase()].iter().any(|rate| {
            units::parse(&format!("1 {rate}"))
                .is_ok_and(|one| one.dimension == units::Dimension::VolumeRate)
        });
        is_rate.then_some(rate)
    })
}

/// `viscosity (cP)`, `viscosity [kg/(m.s)]` or `Pressure (B) (MPa)`, as a name and a unit.
pub fn split_unit(heading: &str) -> (&str, Option<&str>) {
    let heading = heading.trim().trim_matches('"');
    // pandas numbers a repeated heading.
    let plain = heading
        .rsplit_once('.')
        .filter(|(before, count)| before.ends_with([')', ']']) && count.parse::<u8>().is_ok());
    let Some(rest) = plain.map_or(heading, |plain| plain.0).strip_suffix([')', ']']) else {
        return (heading, None);
    };
    let mut depth = 1;
    let opening = rest.rfind(|c| {
        depth += i32::from(")]".contains(c)) - i32::from("([".contains(c));
        depth == 0
    });
    opening.map_or((heading, None), |at| (&rest[..at], meaningful(rest[at + 1..].trim())))
}

/// A unit without the brackets around it.
pub fn bare(unit: &str) -> &str {
    let unit = unit.trim();
    [('(', ')'), ('[', ']')]
        .iter()
        .find_map(|&(open, close)| unit.strip_prefix(open)?.strip_suffix(close))
        .unwrap_or(unit)
        .trim()
}

/// `None` for a mark that stands for no unit.
pub fn meaningful(unit: &str) -> Option<&str> {
    Some(unit).filter(|unit| !["-", "–", "1", "dimensionless"].contains(unit) && !is_unset(unit))
}

/// Whether a cell holds a unit, of any dimension.
pub fn is_unit(cell: &str) -> bool {
    cell.len() < 40
        && !matches!(
            units::parse(&format!("1 {}", bare(cell))),
            Err(UnitError::UnknownSymbol(_)
                | UnitError::Malformed(_)
                | UnitError::NoUnit
                | UnitError::Separator)
        )
}

/// Whether `text` has one of these `words`, which are in lower case.
pub fn has_word(text: &str, words: &[&str]) -> bool {
    text.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

/// Whether a cell names its row as a spreadsheet's total.
pub fn is_total(cell: &str) -> bool {
    let word = cell.trim().trim_end_matches(':');
    ["total", "totals", "grand total", "sum"].iter().any(|total| word.eq_ignore_ascii_case(total))
}

/// Whether a cell says that it has no value.
pub fn is_unset(cell: &str) -> bool {
    ["", "na", "nan", "n/a", "#n/a", "<na>", "null", "none", "<missing>", "<undefined>"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}
