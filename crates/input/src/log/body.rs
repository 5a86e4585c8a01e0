//! The rows of a log, from its first data on: measurements, remarks, repeated headers and footers.

use super::cells::{Kind, is_missing};
use super::choice::{Choice, Chosen};
use super::layout::Layout;
use super::timeline::{Time, Timeline};
use super::units::{self, Unit};
use super::{Channel, Request};
use crate::clock;
use crate::decimals::{Decimals, Magnitudes};
use crate::encoding::check_decoded;
use crate::heading::bare;
use crate::rows::{Delimiter, Row, lines};
use crate::source::{InputError, Span, line_number};
use crate::value::{self, Bounds};
use crate::words::{count, printable};
use scalings::units::Dimension;

/// A timeline for each of the choice's times, and for each of its channels a value in SI, or NaN, at
/// each of those times.
pub fn read(
    (text, source): (&str, usize),
    layout: &Layout,
    choice: &Choice,
    request: &Request,
    notes: &mut Vec<String>,
) -> Result<(Vec<Timeline>, Vec<Vec<f64>>), InputError> {
    let rows = || lines(text, source, layout.delimiter, layout.body);
    let mut decimals = Decimals::new(layout.delimiter == Delimiter::Byte(b';'));
    decimals.may_be_stated = true;
    // Any column of numbers may show the file's decimal mark.
    let mut magnitudes = vec![Magnitudes::default(); layout.columns.len()];
    for row in rows().filter(|row| !row.is_marked() && is_value(cell(row, choice.times[0].index))) {
        for ((cell, column), magnitudes) in
            row.cells.iter().zip(&layout.columns).zip(&mut magnitudes)
        {
            if column.kind == Kind::Number {
                decimals.observe(cell.trim());
                magnitudes.observe(cell.trim());
            }
        }
    }
    decimals.doubts_point = magnitudes.into_iter().any(Magnitudes::may_be_grouped);
    if let Some(mark) = request.decimal_mark {
        decimals.state(mark);
    }
    let mut body = Body {
        layout,
        choice,
        request,
        decimals,
        timelines: choice.times.iter().map(|_| Default::default()).collect(),
        samples: vec![Vec::new(); choice.channels.len()],
        gaps: vec![0; choice.channels.len()],
        has_absolute_cells: false.into(),
    };
    let (mut passed, mut first_passed) = (0, Vec::new());
    for row in rows() {
        if row.is_marked() || body.is_remark(&row) {
            body.check_header(&row)?;
            passed += 1;
            first_passed.extend((passed <= 3).then(|| line_number(text, row.start).to_string()));
        } else {
            body.take(&row)?;
        }
    }
    let first_line = line_number(text, layout.body);
    let above = text[..layout.body].lines().filter(|line| !line.starts_with('#')).count();
    let has_units = layout.columns.iter().any(|column| column.unit.is_some());
    let has_preamble = above > usize::from(layout.has_names) + usize::from(has_units);
    notes.extend(has_preamble.then(|| format!("its data start in line {first_line}")));
    if passed > 0 {
        let more = if passed > 3 { ", …" } else { "" };
        notes.push(format!(
            "passed over {} with no data (line {}{more})",
            count(passed, "row"),
            first_passed.join(", ")
        ));
    }
    for (channel, &gaps) in choice.channels.iter().zip(&body.gaps).filter(|gaps| *gaps.1 > 0) {
        let name = request.channels[channel.0].names[0];
        notes.push(format!("`{name}` has {} marked as no measurement", count(gaps, "cell")));
    }
    if body.has_absolute_cells.get() {
        notes.push("some cells are absolute pressures, so one atmosphere is taken off them".into());
    }
    let mut timelines = std::mem::take(&mut body.timelines);
    for (timeline, time) in timelines.iter_mut().zip(&choice.times) {
        timeline.settle(request.date_order, notes).map_err(|(index, cause)| {
            let has_time = |row: &Row| {
                !row.is_marked() && !body.is_remark(row) && !is_missing(cell(row, time.index))
            };
            let start = rows().filter(has_time).nth(index).map_or(layout.body, |row| row.start);
            Span::new(source, start..text.len()).error(format!("`time`: {cause}"))
        })?;
    }
    Ok((timelines, body.samples))
}

struct Body<'a> {
    layout: &'a Layout,
    choice: &'a Choice,
    request: &'a Request,
    decimals: Decimals,
    timelines: Vec<Timeline>,
    samples: Vec<Vec<f64>>,
    /// How many cells of each channel say that they have no measurement.
    gaps: Vec<usize>,
    has_absolute_cells: std::cell::Cell<bool>,
}

fn cell<'a>(row: &'a Row, index: usize) -> &'a str {
    // Where two files were joined, the second's byte-order mark starts a row.
    row.cells.get(index).unwrap_or_default().trim_start_matches('\u{feff}').trim()
}

fn is_value(cell: &str) -> bool {
    // The first test is a short cut for nearly every cell.
    let is_plain = |byte: u8| byte.is_ascii_digit() || b".,:/- ".contains(&byte);
    (cell.starts_with(|c: char| c.is_ascii_digit()) && cell.bytes().all(is_plain))
        || Kind::of(cell).is_value()
}

impl Body<'_> {
    /// Whether a row has words in place of a time, is a total, or has a time and then a phrase. Any other single
    /// word in a whole row is more likely a faulty value, and is refused as one.
    fn is_remark(&self, row: &Row) -> bool {
        let times = || self.choice.times.iter().map(|time| cell(row, time.index));
        let values = || self.choice.channels.iter().map(|channel| cell(row, channel.1.index));
        let is_words = |cell: &str| {
            cell.starts_with(|c: char| !c.is_ascii_digit()) && Kind::of(cell) == Kind::Text
        };
        if !times().any(is_value) {
            return times().any(is_words) || !values().any(is_value);
        }
        let is_total = |(cell, column): (&str, &super::layout::Column)| {
            column.kind.is_value() && crate::heading::is_total(cell)
        };
        if row.cells.iter().zip(&self.layout.columns).any(is_total) {
            return true;
        }
        let expected = self.layout.columns.iter().rposition(|column| column.kind.is_value());
        let is_odd =
            row.cells.len() <= expected.unwrap_or(0) || row.cells.len() > self.layout.columns.len();
        let replaces_value = |(cell, column): (&str, &super::layout::Column)| {
            column.kind == Kind::Number
                && is_words(cell.trim())
                && (is_odd || cell.trim().contains(' '))
        };
        let first_after_time =
            row.cells.iter().zip(&self.layout.columns).nth(self.choice.times[0].index + 1);
        (first_after_time.is_some_and(replaces_value) && (is_odd || !values().any(is_value)))
            || (!values().any(is_value)
                && row.cells.iter().zip(&self.layout.columns).any(replaces_value))
    }

    /// Refuses a later header that moves a column or changes its unit.
    fn check_header(&self, row: &Row) -> Result<(), InputError> {
        if row.is_marked()
            || row.cells.len() < 2
            || row.cells.iter().any(|cell| is_value(cell.trim()))
        {
            return Ok(());
        }
        let has_changed = |chosen: &Chosen| {
            let (heading, own) =
                (&self.layout.columns[chosen.index].heading, cell(row, chosen.index));
            let (name, unit) = crate::heading::split_unit(own);
            let is_named = |cell: &str| !heading.whole.is_empty() && cell.trim() == heading.whole;
            let is_measured = self.choice.times.iter().all(|time| time.index != chosen.index);
            let is_padded = row.cells.len() > self.layout.columns.len();
            let stated =
                self.layout.columns[chosen.index].unit.as_deref().or(heading.unit.as_deref());
            let other = unit.filter(|_| name.trim() == heading.name).unwrap_or(bare(own));
            let factors = chosen.unit.as_ref().and_then(|unit| {
                let factor = |text: &str| {
                    Unit::parse(text, &[unit.dimension], &mut Vec::new())
                        .ok()
                        .map(|unit| unit.factor)
                };
                factor(stated?).zip(factor(other))
            });
            !is_padded
                && ((is_measured && !is_named(own) && row.cells.iter().any(is_named))
                    || factors.is_some_and(|(first, now)| first != now))
        };
        match self.choice.all().find(|chosen| has_changed(chosen)) {
            Some(chosen) => Err(row.cell_span(chosen.index).error("this block has other columns or units than the first: save it as a record of its own")),
            None => Ok(()),
        }
    }

    fn take(&mut self, row: &Row) -> Result<(), InputError> {
        self.check_width(row)?;
        for index in self.choice.all().map(|chosen| chosen.index).chain(self.choice.date) {
            check_decoded(cell(row, index)).map_err(|cause| row.cell_span(index).error(cause))?;
        }
        let error = |chosen: &Chosen, channel: &Channel, cause: String| {
            row.cell_span(chosen.index).error(format!("`{}`: {cause}", channel.names[0]))
        };
        for (slot, time) in self.choice.times.iter().enumerate() {
            let text = cell(row, time.index);
            let has_time = !is_missing(text);
            if has_time {
                let read = self.time(row, time).and_then(|time| self.timelines[slot].push(time));
                read.map_err(|cause| error(time, &self.request.time, cause))?;
            }
            for (k, (place, chosen, _)) in
                self.choice.channels.iter().enumerate().filter(|entry| entry.1.2 == slot)
            {
                let (text, channel) = (cell(row, chosen.index), &self.request.channels[*place]);
                match self
                    .measurement(text, chosen, channel)
                    .map_err(|cause| error(chosen, channel, cause))?
                {
                    Some(value) if has_time => self.samples[k].push(value),
                    Some(_) => {
                        return Err(error(
                            time,
                            &self.request.time,
                            "this row has a measurement and no time".into(),
                        ));
                    }
                    None => {
                        self.gaps[k] += usize::from(!text.is_empty());
                        self.samples[k].extend(has_time.then_some(f64::NAN));
                    }
                }
            }
        }
        Ok(())
    }

    /// Refuses a row whose cells may not be under their headings.
    fn check_width(&self, row: &Row) -> Result<(), InputError> {
        let columns = &self.layout.columns;
        if self.layout.delimiter == Delimiter::Blanks
            && row.cells.len()
                < columns
                    .iter()
                    .filter(|column| column.kind.is_value())
                    .count()
                    .max(self.choice.all().map(|chosen| chosen.index + 1).max().unwrap_or(0))
        {
            return Err(row.span().error("this row has too few cells, and spaces cannot show which is missing: write NA for it"));
        }
        // A note beside the table has an empty cell before it.
        let mut beyond =
            (columns.len()..row.cells.len()).take_while(|&index| !cell(row, index).is_empty());
        match beyond.find(|&index| is_value(cell(row, index))) {
            Some(index) if self.layout.has_names => Err(row.cell_span(index).error(
                "this cell has no heading: if it is part of a number with a decimal comma or a thousands mark, or a heading has \
                 spaces in it, separate the columns with semicolons or tabs",
            )),
            _ => Ok(()),
        }
    }

    fn time(&self, row: &Row, time: &Chosen) -> Result<Time, String> {
        let text = cell(row, time.index);
        if !text.contains(':') {
            return self
                .number(text, time, &self.request.time)
                .map(|number| Time::Seconds(number.1));
        }
        let mut stamp = clock::parse(text)?;
        if let Some(date) =
            self.choice.date.filter(|_| stamp.date.is_none()).map(|index| cell(row, index))
        {
            let cause = || format!("cannot read `{}` as its date", printable(date));
            stamp.date = Some(
                clock::parse_date(date)
                    .or_else(|| clock::parse(date).ok()?.date)
                    .ok_or_else(cause)?,
            );
        }
        Ok(Time::Clock(stamp))
    }

    fn measurement(
        &self,
        text: &str,
        chosen: &Chosen,
        channel: &Channel,
    ) -> Result<Option<f64>, String> {
        if is_missing(text) {
            return Ok(None);
        }
        let (plain, value) = self.number(text, chosen, channel)?;
        let is_mark = self
            .request
            .missing
            .iter()
            .chain(&channel.missing)
            .chain(&self.layout.null)
            .any(|&mark| plain == Some(mark));
        Ok((!is_mark).then_some(value))
    }

    /// The number as it stands, unless the cell has a unit of its own, and its value in SI.
    fn number(
        &self,
        text: &str,
        chosen: &Chosen,
        channel: &Channel,
    ) -> Result<(Option<f64>, f64), String> {
        let text = self.decimals.with_point(text)?;
        let shift = |offset: f64| if channel.is_difference { 0.0 } else { offset };
        match (text.parse().or_else(|_| value::number(&text, Bounds::ANY)), &chosen.unit) {
            (Ok(plain), Some(unit)) if (plain * unit.factor).is_finite() => {
                Ok((Some(plain), plain * unit.factor + shift(unit.offset)))
            }
            (Ok(_), Some(_)) => Err("it is too large to be a number".into()),
            (Ok(_), None) => Err(format!(
                "it has no unit: put one in the heading, as in ({}), or in [columns]",
                channel.dimensions[0].si_unit()
            )),
            (Err(_), unit) => {
                let own = [unit.as_ref().map_or(channel.dimensions[0], |unit| unit.dimension)];
                let absolute = units::absolute(&text).filter(|_| own == [Dimension::Stress]);
                let value =
                    value::quantity(absolute.unwrap_or(&text), &own, Bounds::ANY, &mut Vec::new())?
                        .si;
                self.has_absolute_cells.update(|so_far| so_far || absolute.is_some());
                Ok((None, value + absolute.map_or(0.0, |_| shift(-units::ATMOSPHERE))))
            }
        }
    }
}
