//! Splitting text into rows of cells, each of which knows its place.

use super::clock;
use super::source::Span;
use csv::StringRecord;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Delimiter {
    pub const ALL: [Self; 5] =
        [Self::Byte(b','), Self::Byte(b';'), Self::Byte(b'\t'), Self::Byte(b'|'), Self::Blanks];
}

pub struct Row<'a> {
    pub cells: StringRecord,
    /// The row as it stands in the file, and where it starts.
    pub raw: &'a str,
    pub start: usize,
    source: usize,
}

/// The rows from byte `start` on, but for blank ones and for comments: `#` and a space.
pub fn rows(
    text: &str,
    source: usize,
    delimiter: Delimiter,
    start: usize,
) -> impl Iterator<Item = Row<'_>> {
    let is_comment = |line: &str| {
        let rest = line.trim_start_matches(' ').strip_prefix('#');
        rest.is_some_and(|rest| rest.starts_with([' ', '\n', '#']))
    };
    split(
        text,
        source,
        delimiter,
        start,
        move |line, rest| if is_comment(line) { line } else { rest },
    )
    .filter(move |row| !is_comment(row.raw))
}

/// Every row that is not blank. A stray quote swallows nothing: only a heading may go on to a
/// second line.
pub fn lines(
    text: &str,
    source: usize,
    delimiter: Delimiter,
    start: usize,
) -> impl Iterator<Item = Row<'_>> {
    split(text, source, delimiter, start, |line, rest| {
        let is_open = |text: &str| text.matches('"').count() % 2 == 1;
        let starts_with_digit =
            |text: &str| text.trim_start_matches('"').starts_with(|c: char| c.is_ascii_digit());
        let mut length = line.len();
        for next in rest[length..].split_inclusive('\n').take(20) {
            if !is_open(&rest[..length]) || starts_with_digit(line) || starts_with_digit(next) {
                break;
            }
            length += next.len();
        }
        if is_open(&rest[..length]) { line } else { &rest[..length] }
    })
}

/// Given a line with a quote and the text from its start, `reach` gives all that its row may take.
fn split<'a>(
    text: &'a str,
    source: usize,
    delimiter: Delimiter,
    mut start: usize,
    reach: impl Fn(&'a str, &'a str) -> &'a str,
) -> impl Iterator<Item = Row<'a>> {
    let byte = if let Delimiter::Byte(byte) = delimiter { byte } else { b' ' };
    let mut splitter = None;
    let next = move || {
        let line = text[start..].split_inclusive('\n').next()?;
        let (cells, length) = match delimiter {
            Delimiter::Blanks => (split_at_blanks(line), line.len()),
            Delimiter::Byte(_) if line.contains('"') => {
                let build = || csv_core::ReaderBuilder::new().delimiter(byte).build();
                let splitter = splitter.get_or_insert_with(build);
                splitter.reset();
                split_quoted(reach(line, &text[start..]), splitter)
            }
            Delimiter::Byte(_) => {
                let mut cells = StringRecord::with_capacity(line.len(), 8);
                cells.extend(line.trim_end_matches('\n').split(char::from(byte)));
                (cells, line.len())
            }
        };
        let cells = match delimiter {
            Delimiter::Byte(_) if line.contains('(') || line.contains('[') => {
                rejoined(&cells, byte)
            }
            _ => cells,
        };
        start += length;
        Some(Row { cells, raw: &text[start - length..start], start: start - length, source })
    };
    std::iter::from_fn(next).filter(|row| row.cells.iter().any(|cell| !cell.trim().is_empty()))
}

/// Joins again what a delimiter in brackets has cut apart, as in `rate (site A; log 7)`.
fn rejoined(cells: &StringRecord, delimiter: u8) -> StringRecord {
    let opened = |cell: &str| {
        cell.matches(['(', '[']).count() as isize - cell.matches([')', ']']).count() as isize
    };
    let cells: Vec<&str> = cells.iter().collect();
    let mut joined = StringRecord::new();
    let mut first = 0;
    while first < cells.len() {
        let next_bracket = (first + 1..cells.len())
            .take(16)
            .find(|&index| cells[index].contains(['(', '[', ')', ']']));
        let closes = |&index: &usize| opened(cells[first]) == 1 && opened(cells[index]) == -1;
        let last = next_bracket.filter(closes).unwrap_or(first);
        joined.push_field(&cells[first..=last].join(&char::from(delimiter).to_string()));
        first = last + 1;
    }
    joined
}

/// The first record of `text`, which may span lines, and its length.
fn split_quoted(text: &str, splitter: &mut csv_core::Reader) -> (StringRecord, usize) {
    let (mut cells, mut cell, mut buffer, mut length) =
        (StringRecord::new(), Vec::new(), [0; 256], 0);
    loop {
        let (outcome, read, written) = splitter.read_field(&text.as_bytes()[length..], &mut buffer);
        length += read;
        cell.extend(&buffer[..written]);
        match outcome {
            csv_core::ReadFieldResult::Field { record_end } => {
                cells.push_field(&String::from_utf8_lossy(&std::mem::take(&mut cell)));
                if record_end {
                    return (cells, length);
                }
            }
            csv_core::ReadFieldResult::End => return (cells, length),
            _ => {}
        }
    }
}

/// Quotes hold a cell together. A unit in brackets stays with the name before it, and a time of day
/// with its date.
fn split_at_blanks(line: &str) -> StringRecord {
    let (mut cells, mut rest): (Vec<String>, _) = (Vec::new(), line.trim());
    while !rest.is_empty() {
        let closing =
            [('"', '"'), ('(', ')'), ('[', ']')].into_iter().find(|pair| rest.starts_with(pair.0));
        let enclosed = closing
            .and_then(|(_, close)| rest[1..rest.floor_char_boundary(500)].find(close))
            .map_or(0, |at| at + 2);
        let end = rest[enclosed..].find(char::is_whitespace).map_or(rest.len(), |at| enclosed + at);
        match cells.last_mut() {
            Some(name)
                if (rest.starts_with(['(', '[']) && !name.ends_with([')', ']']))
                    || clock::goes_on(name, &rest[..end]) =>
            {
                *name += &format!(" {}", &rest[..end])
            }
            _ => cells.push(rest[..end].trim_matches('"').into()),
        }
        rest = rest[end..].trim_start();
    }
    cells.into()
}

impl Row<'_> {
    pub fn span(&self) -> Span {
        Span::new(self.source, self.start..self.start + self.raw.len())
    }

    /// The place of cell `index`, or the row's if quoting hides it.
    pub fn cell_span(&self, index: usize) -> Span {
        let Some(cell) = self.cells.get(index).filter(|_| index < 1000) else { return self.span() };
        let least: usize = self.cells.iter().take(index).map(|cell| cell.len() + 1).sum();
        let found = self
            .raw
            .get(least..)
            .and_then(|rest| rest.find(cell))
            .map(|offset| self.start + least + offset);
        found.map_or(self.span(), |start| Span::new(self.source, start..start + cell.len()))
    }

    /// Whether it has a name in quotes before its `columns`, as R's `write.table` gives each row.
    pub fn starts_with_name(&self, columns: usize) -> bool {
        self.cells.len() == columns + 1 && self.raw.trim_start().starts_with('"')
    }

    /// Whether it starts with `#`, other than in a spreadsheet's error such as `#N/A`.
    pub fn is_marked(&self) -> bool {
        const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];
        let rest = self.raw.trim_start_matches(' ').strip_prefix('#');
        rest.is_some_and(|rest| !ERRORS.iter().any(|error| rest.starts_with(error)))
    }
}
