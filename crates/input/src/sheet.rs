//! A table in which every row under the header counts, as people, spreadsheets, pandas, R, NumPy and
//! MATLAB save one. Its cells may be words, so its header is found by its names.

use super::decimals::Decimals;
use super::heading::{Heading, bare, is_unit, meaningful};
use super::rows::{Delimiter, Row, rows};
use super::source::{InputError, Span};

/// The header must be among this many rows.
const HEADER_ROWS: usize = 200;

pub struct Sheet<'a> {
    pub headings: Vec<Heading>,
    pub header_span: Span,
    text: &'a str,
    source: usize,
    delimiter: Delimiter,
    /// Where the first row of values starts.
    body: usize,
    header: Vec<String>,
}

impl<'a> Sheet<'a> {
    /// `None` if no row has a heading that `is_known`.
    pub fn read(
        text: &'a str,
        source: usize,
        is_known: impl Fn(&str) -> bool,
    ) -> Result<Option<Self>, InputError> {
        let Some((delimiter, header)) = find_header(text, source, is_known) else {
            return Ok(None);
        };
        let above = rows(text, source, delimiter, 0).take_while(|row| row.start < header.start);
        let is_values = |row: &Row| {
            row.cells.len() >= header.cells.len()
                && row.cells.iter().filter(|cell| is_number(cell)).count() > 1
        };
        if let Some(row) = above.filter(|row| !row.is_marked()).find(is_values) {
            return Err(row
                .span()
                .error("this looks like a row of values, but it is above the header row"));
        }
        let mut sheet = Self {
            headings: Heading::of(&header),
            header_span: header.span(),
            text,
            source,
            delimiter,
            body: header.start + header.raw.len(),
            header: header.cells.iter().map(Into::into).collect(),
        };
        // NumPy writes its header as it is given, whatever separates the values.
        let fits = |delimiter: &Delimiter| {
            rows(text, source, *delimiter, sheet.body)
                .find(|row| !row.is_marked())
                .is_some_and(|row| row.cells.len() == sheet.header.len())
        };
        if text[..header.start].trim_end_matches(' ').ends_with('#') && !fits(&delimiter) {
            sheet.delimiter = Delimiter::ALL.into_iter().find(fits).unwrap_or(delimiter);
        }
        sheet.take_units_row();
        sheet.take_row_names();
        Ok(Some(sheet))
    }

    /// The rows under the header that hold values. One that starts with `#` and no space is a
    /// comment too, unless it is whole and `first_is_text`.
    pub fn rows(&self, first_is_text: bool) -> impl Iterator<Item = Row<'a>> {
        let named = self
            .headings
            .iter()
            .rposition(|heading| !heading.name.is_empty())
            .map_or(0, |last| last + 1);
        let is_label = move |row: &Row| {
            first_is_text
                && row.cells.len() >= named
                && row.cells.iter().skip(1).any(|cell| !cell.trim().is_empty())
        };
        rows(self.text, self.source, self.delimiter, self.body).filter(move |row| {
            (!row.is_marked() || is_label(row))
                && !row.cells.iter().eq(self.header.iter().map(String::as_str))
        })
    }

    /// What the `numeric` columns show of the file's decimal separator.
    pub fn decimals(&self, numeric: &[bool], first_is_text: bool) -> Decimals {
        let mut decimals = Decimals::new(self.delimiter == Delimiter::Byte(b';'));
        for row in self.rows(first_is_text) {
            row.cells
                .iter()
                .zip(numeric)
                .filter(|cell| *cell.1)
                .for_each(|(cell, _)| decimals.observe(cell.trim()));
        }
        decimals
    }

    /// Refuses a row that a quote has run on from, or that has a cell under no heading. The first
    /// column may have none: it is an index.
    pub fn check(&self, row: &Row) -> Result<(), InputError> {
        if row.raw.trim_end().contains('\n') && row.raw.matches('"').count() % 2 == 1 {
            return Err(row.span().error(
                "a quote opens in this row and never closes, so it swallows the rows below",
            ));
        }
        if self.delimiter == Delimiter::Blanks && row.cells.len() < self.headings.len() {
            return Err(row.span().error(
                "this row has too few cells, and spaces cannot show which is missing: write NA \
                 for it",
            ));
        }
        let is_stray = |&index: &usize| {
            !row.cells[index].trim().is_empty()
                && self.headings.get(index).is_none_or(|heading| heading.name.is_empty())
        };
        match (1..row.cells.len()).find(is_stray) {
            Some(index) => Err(row.cell_span(index).error(
                "this cell has no heading: if it is part of a number with a decimal comma or a thousands mark, \
                 separate the columns with semicolons",
            )),
            None => Ok(()),
        }
    }

    /// A first row with no number and some unit gives the units of the headings.
    fn take_units_row(&mut self) {
        let Some(row) = self.rows(false).next() else { return };
        let starts_with_digit = |cell: &str| {
            cell.trim()
                .trim_start_matches(['-', '+', '.'])
                .starts_with(|c: char| c.is_ascii_digit())
                && bare(cell) != "1"
        };
        let has_mark = |cell: &str| {
            cell.trim() == "-"
                || cell.trim().starts_with(['(', '['])
                || is_unit(cell)
                || is_unit(&cell.to_lowercase())
        };
        let is_units = !row.cells.iter().any(starts_with_digit)
            && row.cells.iter().skip(1).any(|cell| !is_number(cell) && has_mark(cell));
        if is_units {
            for (heading, cell) in self.headings.iter_mut().zip(&row.cells) {
                heading.unit = heading.unit.take().or(meaningful(bare(cell)).map(Into::into));
            }
            self.body = row.start + row.raw.len();
        }
    }

    /// R's `write.table` gives each row one cell more than the header, with its name in quotes.
    fn take_row_names(&mut self) {
        let is_named = |row: Row| row.starts_with_name(self.headings.len());
        if self.rows(false).next().is_some() && self.rows(false).take(HEADER_ROWS).all(is_named) {
            self.headings.insert(0, Heading::new("", self.header_span));
        }
    }
}

fn is_number(cell: &str) -> bool {
    cell.trim().parse::<f64>().is_ok()
}

/// The delimiter and the row that, between them, name the most columns. A comment can be the
/// header, as NumPy's is, but only if it comes before every row of values and no other row will do.
fn find_header(
    text: &str,
    source: usize,
    is_known: impl Fn(&str) -> bool,
) -> Option<(Delimiter, Row<'_>)> {
    let (mut best, mut most) = (None, 0);
    let mut consider = |delimiter: Delimiter, row, weight: usize| {
        let Row { cells, .. } = &row;
        let known = weight * cells.iter().take(100).filter(|cell| is_known(cell)).count();
        if known > most {
            (best, most) = (Some((delimiter, row)), known);
        }
    };
    for delimiter in Delimiter::ALL {
        // Words of a title may happen to be names, so spaces count for less than a real delimiter.
        let weight = if delimiter == Delimiter::Blanks { 1000 } else { 1999 };
        let plain =
            rows(text, source, delimiter, 0).take(HEADER_ROWS).filter(|row| !row.is_marked());
        plain.for_each(|row| consider(delimiter, row, weight));
        let comments = text
            .split_inclusive('\n')
            .take_while(|line| line.starts_with('#') || line.trim().is_empty());
        let placed = comments
            .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len()), line)));
        for (start, line) in placed.collect::<Vec<_>>().into_iter().rev().take(HEADER_ROWS) {
            let content = start + line.len() - line.trim_start_matches(['#', ' ']).len();
            rows(&text[..start + line.len()], source, delimiter, content)
                .take(1)
                .for_each(|row| consider(delimiter, row, weight / 200));
        }
    }
    best
}
