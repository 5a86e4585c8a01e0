//! Which column of a log holds each thing that was asked for, and which holds its times.

use super::cells::Kind;
use super::layout::{Column, Layout};
use super::units::{self, Unit};
use super::{Channel, Request};
use crate::heading::{Heading, has_word, is_unit, split_unit};
use crate::names;
use crate::source::{InputError, Span};
use crate::words::printable;

pub struct Chosen {
    pub index: usize,
    pub unit: Option<Unit>,
}

pub struct Choice {
    pub times: Vec<Chosen>,
    /// For each channel that was found: its place in the request, its column, and which of `times` is its own.
    pub channels: Vec<(usize, Chosen, usize)>,
    /// A column of dates beside one of times of day.
    pub date: Option<usize>,
}

impl Channel {
    /// Whether `heading` is the one that the user named, or else one of this channel's names.
    pub(super) fn matches(&self, heading: &Heading) -> bool {
        let is_one_of = |known: &[&str]| {
            let is_known = |name: &str| names::position(name, known).is_some();
            let has_unit = |unit: &str| Unit::parse(unit, self.dimensions, &mut Vec::new()).is_ok();
            let repeated =
                heading.name.strip_suffix(char::is_numeric).and_then(|name| name.strip_suffix('.'));
            is_known(repeated.unwrap_or(&heading.name))
                || heading.suffixes().any(|(name, unit)| is_known(name) && has_unit(&unit))
        };
        match &self.mapping.column {
            Some(wanted) => is_one_of(&[wanted, split_unit(wanted).0]) || heading.whole == *wanted,
            None => is_one_of(self.names) && !self.is_remarked_as_other(heading),
        }
    }

    /// Whether a remark in brackets makes it something else, as in `Pressure (psi) (return line)`. One that
    /// gives the gauge's range, as `(max 10000)` does, does not.
    fn is_remarked_as_other(&self, heading: &Heading) -> bool {
        let remark = heading.unit.as_deref().filter(|remark| !is_unit(remark) && !is_range(remark));
        remark.is_some_and(|remark| has_word(remark, self.likeness.others))
    }

    fn has_its_unit(&self, column: &Column) -> bool {
        let unit = Unit::of(&column.heading, &column.unit, self.dimensions, &mut Vec::new());
        matches!(unit, Ok(Some(_)))
    }

    /// The columns that could be meant. A heading that matches exactly, or one with a unit, wins.
    fn candidates(&self, layout: &Layout) -> Result<Vec<usize>, InputError> {
        let all = 0..layout.columns.len();
        let heading = |index: usize| &layout.columns[index].heading;
        let mut found: Vec<usize> =
            all.clone().filter(|&index| self.matches(heading(index))).collect();
        if let Some(wanted) = &self.mapping.column {
            let exact: Vec<usize> =
                all.clone().filter(|&index| heading(index).whole == *wanted).collect();
            match wanted.parse::<usize>() {
                Ok(number) if all.contains(&number.wrapping_sub(1)) => return Ok(vec![number - 1]),
                _ if !exact.is_empty() => return Ok(exact),
                _ if found.is_empty() => {
                    let cause = format!(
                        "the record has no column `{}`; it has {}",
                        printable(wanted),
                        listing(layout)
                    );
                    return Err(self.mapping.span.error(cause));
                }
                _ => {}
            }
        }
        let is_usable = |&index: &usize| {
            let column = &layout.columns[index];
            column.kind == Kind::Clock || self.has_its_unit(column)
        };
        if found.iter().any(is_usable) {
            found.retain(is_usable);
        }
        Ok(found)
    }

    /// The columns that have its unit, and whose headings do not say that they are something else. A channel with
    /// no likeness is known by its name alone, and has none.
    fn possibles(&self, layout: &Layout) -> Vec<usize> {
        if self.likeness.words.is_empty() {
            return Vec::new();
        }
        let is_possible = |&index: &usize| {
            let column = &layout.columns[index];
            !has_word(&column.heading.name, self.likeness.others)
                && !self.is_remarked_as_other(&column.heading)
                && self.has_its_unit(column)
        };
        (0..layout.columns.len()).filter(is_possible).collect()
    }

    /// Those of the `possible` columns whose headings look like this channel's.
    fn lookalikes(&self, layout: &Layout, possible: &[usize]) -> Vec<usize> {
        let is_like =
            |&index: &usize| has_word(&layout.columns[index].heading.name, self.likeness.words);
        possible.iter().copied().filter(is_like).collect()
    }

    /// What to paste to choose one of several `columns`.
    fn offer(&self, layout: &Layout, columns: &[usize]) -> String {
        format!(
            "several columns could be `{}`. Add one of these lines under [columns]:{}",
            self.names[0],
            self.lines_to_paste(layout, columns)
        )
    }

    /// The same for `columns` that have only its unit. Such a column is never taken unasked, even if it is the
    /// only one: `Gauge A (psi)` may as well be on the confining cell as on the well.
    fn offer_by_unit(&self, layout: &Layout, columns: &[usize]) -> Option<String> {
        (!columns.is_empty()).then(|| {
            format!(
                "no heading says that its column is `{}`. If one of these is, add its line under [columns]:{}",
                self.names[0],
                self.lines_to_paste(layout, columns)
            )
        })
    }

    fn lines_to_paste(&self, layout: &Layout, columns: &[usize]) -> String {
        let line = |&index: &usize| {
            let Column { heading, unit, .. } = &layout.columns[index];
            let unit = unit.as_ref().map_or(String::new(), |unit| format!(" ({unit})"));
            format!(
                "\n{} = {}   # {}",
                self.names[0],
                index + 1,
                printable(&(heading.whole.clone() + &unit))
            )
        };
        columns.iter().take(20).map(line).collect()
    }

    fn choose(
        &self,
        layout: &Layout,
        index: usize,
        notes: &mut Vec<String>,
    ) -> Result<Chosen, InputError> {
        let column = &layout.columns[index];
        let named = self.mapping.column.as_deref().and_then(|wanted| split_unit(wanted).1);
        let unit = match (
            &self.mapping.unit,
            Unit::of(&column.heading, &column.unit, self.dimensions, &mut Vec::new()),
            named,
        ) {
            _ if column.kind == Kind::Clock => Ok(None),
            (Some(unit), ..) => Unit::stated(unit, self.dimensions, notes).map(Some),
            (None, Ok(None), Some(unit)) => Unit::parse(unit, self.dimensions, notes).map(Some),
            _ => Unit::of(&column.heading, &column.unit, self.dimensions, notes),
        };
        let span: Span =
            if self.mapping.unit.is_some() { self.mapping.span } else { column.heading.span };
        let error = |cause| {
            span.error(format!("`{}`: {cause}. [columns] can give a column's unit", self.names[0]))
        };
        let is_inferred = self.mapping.unit.is_none() && column.kind != Kind::Clock;
        let found = unit.as_ref().ok().and_then(Option::as_ref);
        if let Some(doubt) = units::doubt(&column.heading, found).filter(|_| is_inferred) {
            let name = self.names[0];
            let line = format!("{name} = {{ column = {}, unit = \"…\" }}", index + 1);
            let cause = format!("`{name}`: {doubt}. Give its unit under [columns], as {line}");
            return Err(span.error(cause));
        }
        Ok(Chosen { index, unit: unit.map_err(error)? })
    }
}

impl Choice {
    /// The times are those of `time_channel`, unless a channel of the `request` names its own.
    pub fn new(
        layout: &Layout,
        request: &Request,
        time_channel: &Channel,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let mut found: Vec<(usize, usize)> = Vec::new();
        // What the user named comes first, and takes its column from the rest.
        let mut order: Vec<usize> = (0..request.channels.len()).collect();
        order.sort_by_key(|&place| request.channels[place].mapping.column.is_none());
        for place in order {
            let channel = &request.channels[place];
            let mut candidates = channel.candidates(layout)?;
            candidates.retain(|index| {
                channel.mapping.column.is_some() || found.iter().all(|other| other.1 != *index)
            });
            if let Some(&second) = candidates.get(1) {
                let cause = format!(
                    "`{}` is given twice, so {}",
                    channel.names[0],
                    channel.offer(layout, &candidates)
                );
                return Err(layout.columns[second].heading.span.error(cause));
            }
            found.extend(candidates.first().map(|&index| (place, index)));
        }
        let mut open = Vec::new();
        for (place, channel) in request.channels.iter().enumerate() {
            let is_settled = |other: &(usize, usize)| {
                other.0 == place || request.channels[other.0].names[0] == channel.likeness.unless
            };
            if found.iter().any(is_settled) {
                continue;
            }
            let mut possible = channel.possibles(layout);
            possible.retain(|index| found.iter().all(|other| other.1 != *index));
            let alike = channel.lookalikes(layout, &possible);
            match alike[..] {
                [] => open.extend(channel.offer_by_unit(layout, &possible)),
                [only] => {
                    notes.push(format!(
                        "`{}` is taken for `{}`",
                        printable(&layout.columns[only].heading.whole),
                        channel.names[0]
                    ));
                    found.push((place, only));
                }
                _ => open.push(channel.offer(layout, &alike)),
            }
        }
        found.sort_unstable();
        let mut times = time_channel.candidates(layout)?;
        let mut clocks: Vec<usize> = (0..layout.columns.len())
            .filter(|&index| layout.columns[index].kind == Kind::Clock)
            .collect();
        // A spreadsheet saves a date as its midnight, beside the column with the time of day.
        let midnights = clocks
            .iter()
            .copied()
            .find(|&index| layout.columns[index].is_dated)
            .filter(|_| clocks.iter().any(|&index| !layout.columns[index].is_dated));
        clocks.retain(|&index| Some(index) != midnights);
        let possible_times = time_channel.possibles(layout);
        let alike = time_channel.lookalikes(layout, &possible_times);
        if let Some(only) =
            [clocks, alike].into_iter().find(|columns| times.is_empty() && columns.len() == 1)
        {
            times = only;
        }
        let has_own_time =
            |&(place, _): &(usize, usize)| request.channels[place].mapping.time.is_some();
        let lacks_time = times.is_empty() && (found.is_empty() || !found.iter().all(has_own_time));
        if lacks_time {
            open.extend(time_channel.offer_by_unit(layout, &possible_times));
        }
        // With something else to read, a choice that is left open is no error.
        if (found.is_empty() || lacks_time) && !open.is_empty() {
            return Err(layout.span.error(open.join("\n")));
        }
        notes.extend(open);
        // A value's times are on its left, unless the first value has none there.
        let are_on_right =
            found.iter().any(|other| times.first().is_some_and(|&first| other.1 < first));
        let mut choice = Self { times: Vec::new(), channels: Vec::new(), date: None };
        for (place, index) in found {
            let channel = &request.channels[place];
            let (left, right) = (
                times.iter().rfind(|&&time| time < index),
                times.iter().find(|&&time| time > index),
            );
            let own = channel
                .mapping
                .time
                .as_ref()
                .map(|column| time_channel.renamed(column, channel.mapping.span));
            let time = match &own {
                Some(own) => own.candidates(layout)?.first().copied(),
                None => if are_on_right { right.or(left) } else { left.or(right) }.copied(),
            };
            let Some(time) = time else { break };
            if choice.times.iter().all(|known| known.index != time) {
                choice
                    .times
                    .push(own.as_ref().unwrap_or(time_channel).choose(layout, time, notes)?);
            }
            let slot =
                choice.times.iter().position(|known| known.index == time).unwrap_or_default();
            choice.channels.push((place, channel.choose(layout, index, notes)?, slot));
        }
        if choice.channels.is_empty() {
            let wanted: Vec<&str> =
                request.channels.iter().map(|channel| channel.names[0]).collect();
            return Err(layout.span.error(format!(
                "it needs `time`, and one of {}: if they are named otherwise, say so in [columns], by name or by number. It has {}",
                wanted.join(", "),
                listing(layout)
            )));
        }
        let has_clock =
            choice.times.iter().any(|time| layout.columns[time.index].kind == Kind::Clock);
        choice.date = layout
            .columns
            .iter()
            .position(|column| column.kind == Kind::Date && has_clock)
            .or(midnights.filter(|_| has_clock));
        let unused = (0..layout.columns.len())
            .filter(|&index| !choice.uses(index) && !layout.columns[index].heading.name.is_empty());
        let passed: Vec<String> = unused
            .take(30)
            .map(|index| format!("`{}`", printable(&layout.columns[index].heading.name)))
            .collect();
        notes.extend((!passed.is_empty()).then(|| {
            format!("passed over {}; [columns] can name one as a measurement", passed.join(", "))
        }));
        Ok(choice)
    }

    /// The other columns that are named as times, and then any with a unit of time; if the only one in use is
    /// a clock with no date that the user did not name.
    pub fn rivals_of_clock(&self, layout: &Layout, request: &Request) -> Vec<usize> {
        let [Chosen { index: clock, .. }] = self.times[..] else { return Vec::new() };
        let is_named = request.time.mapping.column.is_some()
            || request.channels.iter().any(|channel| channel.mapping.time.is_some());
        let column = &layout.columns[clock];
        if is_named || column.kind != Kind::Clock || column.is_dated {
            return Vec::new();
        }
        let mut rivals = request.time.candidates(layout).unwrap_or_default();
        for (index, column) in layout.columns.iter().enumerate() {
            if request.time.has_its_unit(column) && !rivals.contains(&index) {
                rivals.push(index);
            }
        }
        rivals.retain(|&index| !self.uses(index));
        rivals
    }

    pub fn all(&self) -> impl Iterator<Item = &Chosen> {
        self.times.iter().chain(self.channels.iter().map(|channel| &channel.1))
    }

    pub fn uses(&self, index: usize) -> bool {
        self.date == Some(index) || self.all().any(|chosen| chosen.index == index)
    }
}

fn is_range(remark: &str) -> bool {
    remark.split_once(' ').is_some_and(|(word, number)| {
        has_word(word, &["max", "min"]) && number.parse::<f64>().is_ok()
    })
}

fn listing(layout: &Layout) -> String {
    if !layout.has_names {
        return format!("{} with no header", crate::words::count(layout.columns.len(), "column"));
    }
    let shown = |(index, column): (usize, &Column)| {
        format!("{} `{}`", index + 1, printable(&column.heading.whole))
    };
    layout.columns.iter().enumerate().take(20).map(shown).collect::<Vec<_>>().join(", ")
}
