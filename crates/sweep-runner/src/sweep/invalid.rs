//! The combinations of a grid or a sample that make no case. They are never solved or stored: each is only a row of
//! the summary.

use super::definition::Varied;
use super::freeze;
use super::identity;
use crate::Sweep;
use crate::case::{Case, CaseId, Outcome, Value};
use crate::keys::Key;
use crate::keys::setting::Setting;
use input::words::{count, number_to, printable};
use std::collections::HashSet;

/// A warning names at most this many.
const MOST_NAMED: usize = 3;

pub struct Invalid {
    /// It has its keys as they were typed, and nothing that follows from them.
    pub case: Case,
    pub cause: String,
    /// How many of the sweep's cases come before it.
    pub place: usize,
}

/// A row of the summary, by its index among the sweep's cases or among its invalid combinations.
#[derive(Clone, Copy)]
pub enum Member {
    Case(usize),
    Invalid(usize),
}

impl Invalid {
    pub fn new(settings: &[Setting], cause: String, place: usize) -> Self {
        let mut case = Case { id: id_of(settings), is_invalid: true, ..Case::blank() };
        case.given = settings.iter().map(|own| (own.key.name(), own.value.clone())).collect();
        case.label = settings.iter().find_map(|own| match &own.value {
            Value::Text(label) if own.key == Key::Label => Some(label.clone()),
            _ => None,
        });
        Self { case, cause, place }
    }

    /// What its row is made from.
    pub fn row(&self) -> (&Case, Outcome) {
        (&self.case, Outcome::Failed { cause: self.cause.clone(), time: None })
    }

    /// Its values of the keys that vary, as in `max_stress = 5 MPa`.
    fn name(&self, varied: &[Varied]) -> String {
        let described = |&(key, dimension): &Varied| {
            let text = match key.value(&self.case, dimension)? {
                Value::Number(value, _) => {
                    let unit = dimension.map_or("", |dimension| dimension.si_unit());
                    let (size, unit) = figures::familiar_unit(unit, value);
                    format!("{} {unit}", number_to(value / size, 6))
                }
                Value::Choice(index) => key.choices()[index].into(),
                Value::Flag(flag) => flag.to_string(),
                Value::Text(text) => printable(&text),
                Value::Pump(pump) => printable(&pump.name),
            };
            Some(format!("{} = {}", key.name(), text.trim_end()))
        };
        varied.iter().filter_map(described).collect::<Vec<_>>().join(", ")
    }
}

/// The `case_id` of the row that these `settings` have, if they make no case.
pub fn id_of(settings: &[Setting]) -> CaseId {
    let mut sorted = settings.to_vec();
    sorted.sort_by_key(|setting| setting.key);
    identity::hashed(format!("invalid {}", freeze::table(&sorted)).as_bytes()).as_text()
}

/// Counts them, and names the first few.
pub fn warning(invalid: &[Invalid], varied: &[Varied]) -> Option<String> {
    if invalid.is_empty() {
        return None;
    }
    let mut text = format!(
        "{}, left unsolved with the status `invalid`:",
        count(invalid.len(), "impossible combination")
    );
    // The first with each cause comes before any repeat.
    let mut causes = HashSet::new();
    let (firsts, repeats): (Vec<&Invalid>, Vec<&Invalid>) =
        invalid.iter().partition(|own| causes.insert(&own.cause));
    for own in firsts.into_iter().chain(repeats).take(MOST_NAMED) {
        text += &format!("\n  {}: {}", own.name(varied), own.cause);
    }
    if invalid.len() > MOST_NAMED {
        let more = invalid.len() - MOST_NAMED;
        text += &format!("\n  … and {more} more, each with its cause in the summary's `message`");
    }
    Some(text)
}

/// What follows the first one's cause, when `all` the combinations of a section are impossible.
pub fn why_none(all: &[Invalid]) -> String {
    let [first, _, ..] = all else { return String::new() };
    let text = format!("\nNone of the {} combinations is possible", all.len());
    match all.iter().find(|own| own.cause != first.cause) {
        Some(other) => format!("{text}. In another, {}", other.cause),
        None => text,
    }
}

impl Sweep {
    /// The rows of a summary of some `cases`, which must be in order, with the invalid ones in their places.
    pub(crate) fn members(&self, cases: impl IntoIterator<Item = usize>) -> Vec<Member> {
        let mut members = Vec::new();
        let mut invalid = self.invalid.iter().enumerate().peekable();
        for case in cases {
            while let Some((index, _)) = invalid.next_if(|(_, own)| own.place <= case) {
                members.push(Member::Invalid(index));
            }
            members.push(Member::Case(case));
        }
        members.extend(invalid.map(|(index, _)| Member::Invalid(index)));
        members
    }

    /// What the rows of some `members` are made from. `outcome` is asked for each case in turn.
    pub(crate) fn rows<E>(
        &self,
        members: &[Member],
        mut outcome: impl FnMut(usize) -> Result<Outcome, E>,
    ) -> Result<Vec<(&Case, Outcome)>, E> {
        let row = |member: &Member| match *member {
            Member::Case(index) => Ok((&self.cases[index], outcome(index)?)),
            Member::Invalid(index) => Ok(self.invalid[index].row()),
        };
        members.iter().map(row).collect()
    }

    /// The `case_id` of the row that these `settings` have, whether or not they make a case.
    pub(crate) fn id_with(&self, settings: &[Setting]) -> CaseId {
        self.case_with(settings).map_or_else(|_| id_of(settings), |case| case.id)
    }
}

impl Member {
    pub fn case(self) -> Option<usize> {
        if let Self::Case(index) = self { Some(index) } else { None }
    }
}
