//! Splitting text into rows of cells, each of which knows its place.

use super::source::Span;
use csv::StringRecord;

#[derive(Clone, Copy, PartialEq)]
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
    mut start: usize,
) -> impl Iterator<Item = Row<'_>> {
    let mut splitter = csv_core::ReaderBuilder::new()
        .delimiter(if let Delimiter::Byte(byte) = delimiter { byte } else { b' ' })
        .build();
    let next = move || {
        let line = text[start..].split_inclusive('\n').next()?;
        let is_comment = line
            .trim_start_matches(' ')
            .strip_prefix('#')
            .is_some_and(|rest| rest.starts_with([' ', '\n', '#']));
        let (cells, length) = match delimiter {
            _ if is_comment => (StringRecord::new(), line.len()),
            Delimiter::Blanks => (split_at_blanks(line), line.len()),
            Delimiter::Byte(_) if line.contains('"') => split_quoted(&text[start..], &mut splitter),
            Delimiter::Byte(byte) => {
                (line.trim_end_matches('\n').split(char::from(byte)).collect(), line.len())
            }
        };
        start += length;
        Some(Row { cells, raw: &text[start - length..start], start: start - length, source })
    };
    std::iter::from_fn(next).filter(|row| row.cells.iter().any(|cell| !cell.trim().is_empty()))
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

/// Quotes hold a cell together, and a unit in brackets stays with the name before it.
fn split_at_blanks(line: &str) -> StringRecord {
    let (mut cells, mut rest): (Vec<String>, _) = (Vec::new(), line.trim());
    while !rest.is_empty() {
        let closing =
            [('"', '"'), ('(', ')'), ('[', ']')].into_iter().find(|pair| rest.starts_with(pair.0));
        let enclosed = closing.and_then(|(_, close)| rest[1..].find(close)).map_or(0, |at| at + 2);
        let end = rest[enclosed..].find(char::is_whitespace).map_or(rest.len(), |at| enclosed + at);
        match cells.last_mut() {
            Some(name) if rest.starts_with(['(', '[']) && !name.ends_with([')', ']']) => {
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
        let least: usize = self.cells.iter().take(index).map(|cell| cell.len() + 1).sum();
        let found = self
            .raw
            .get(least..)
            .and_then(|rest| rest.find(&self.cells[index]))
            .map(|offset| self.start + least + offset);
        found.map_or(self.span(), |start| {
            Span::new(self.source, start..start + self.cells[index].len())
        })
    }

    /// Whether it starts with `#`.
    pub fn is_marked(&self) -> bool {
        self.raw.trim_start_matches(' ').starts_with('#')
    }
}
