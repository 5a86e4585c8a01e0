//! Rows as aligned text, CSV or JSON, streamed to standard output.

use super::console;
use super::paper::Paper;
use crate::tables::{self, Cell, Shown, cell};
use arrow_array::RecordBatch;
use input::words;
use serde_json::Value;
use std::collections::HashMap;
use std::io::{self, BufWriter, StdoutLock, Write};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// Aligned, with four digits
    Text,
    /// All digits; null is an empty cell
    Csv,
    /// An array of objects, with all digits
    Json,
    /// A tabular, with four digits
    Latex,
    /// With four digits
    Markdown,
}

impl Format {
    /// Whether it is for people, who want the main columns under headings with units.
    pub fn is_for_reading(self) -> bool {
        !matches!(self, Self::Csv | Self::Json)
    }
}

impl Cell<'_> {
    fn csv(&self) -> String {
        match *self {
            Self::Null => String::new(),
            Self::Text(value) => csv_text(value),
            Self::Integers(_) => csv_text(&self.json().to_string()),
            _ => self.json().to_string(),
        }
    }
}

pub struct Printer {
    out: BufWriter<StdoutLock<'static>>,
    format: Format,
    columns: Vec<Shown>,
    /// The summary's batches, and each case's place in them, for columns that the table lacks.
    summary: (Vec<RecordBatch>, HashMap<String, (usize, usize)>),
    widths: Vec<usize>,
    started: bool,
    /// The rows of a table for a paper, whose units and columns depend on all of them.
    held: Vec<(RecordBatch, Vec<usize>)>,
    /// Whether such a table has the columns that are null in every row.
    pub keeps_empty_columns: bool,
}

impl Printer {
    pub fn new(format: Format, columns: Vec<Shown>, summary: Vec<RecordBatch>) -> Self {
        let ids = summary.iter().enumerate().flat_map(|(number, batch)| {
            (0..batch.num_rows())
                .map(move |row| (value(batch, "case_id", row).text(), (number, row)))
        });
        let places = ids.collect();
        Self {
            out: BufWriter::new(io::stdout().lock()),
            format,
            columns,
            summary: (summary, places),
            widths: Vec::new(),
            started: false,
            held: Vec::new(),
            keeps_empty_columns: false,
        }
    }

    /// Prints a whole batch, and ends.
    pub fn print_all(mut self, batch: &RecordBatch) -> io::Result<()> {
        self.print(batch, &(0..batch.num_rows()).collect::<Vec<_>>())?;
        self.finish()
    }

    pub fn print(&mut self, batch: &RecordBatch, rows: &[usize]) -> io::Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let cells = self.cells(batch, rows);
        match self.format {
            Format::Latex | Format::Markdown => self.held.push((batch.clone(), rows.into())),
            Format::Csv => {
                self.lines(cells.iter().map(|row| row.iter().map(Cell::csv).collect()).collect())?
            }
            Format::Text => self.lines(as_text(&self.columns, &cells))?,
            Format::Json => {
                let names = || self.columns.iter().map(|shown| shown.heading.as_str());
                let object = |row: &Vec<Cell>| names().zip(row.iter().map(Cell::json)).collect();
                for object in cells.iter().map(object).collect::<Vec<Value>>() {
                    write!(self.out, "{}\n{object}", if self.started { "," } else { "[" })?;
                    self.started = true;
                }
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.format {
            Format::Json => writeln!(self.out, "{}]", if self.started { "\n" } else { "[" })?,
            Format::Text | Format::Csv => self.lines(Vec::new())?,
            Format::Latex | Format::Markdown => {
                let cells: Vec<Vec<Cell>> =
                    self.held.iter().flat_map(|(batch, rows)| self.cells(batch, rows)).collect();
                let mut paper = Paper::new(&self.columns, &digits(&self.columns, &cells), &cells);
                if !self.keeps_empty_columns {
                    paper.drop_empty_columns();
                }
                let text =
                    if self.format == Format::Latex { paper.latex() } else { paper.markdown() };
                self.out.write_all(text.as_bytes())?;
            }
        }
        self.out.flush()
    }

    fn cells<'a>(&'a self, batch: &'a RecordBatch, rows: &[usize]) -> Vec<Vec<Cell<'a>>> {
        let arrays: Vec<_> =
            self.columns.iter().map(|shown| batch.column_by_name(&shown.column)).collect();
        let (summary, places) = &self.summary;
        let cells = |&row: &usize| {
            let of_summary = |name: &str| {
                let place = places.get(&value(batch, "case_id", row).text());
                place.map_or(Cell::Null, |&(number, row)| value(&summary[number], name, row))
            };
            let columns = self.columns.iter().zip(&arrays);
            columns
                .map(|(shown, array)| {
                    array.map_or_else(|| of_summary(&shown.column), |own| cell(own, row))
                })
                .collect()
        };
        rows.iter().map(cells).collect()
    }

    /// Writes lines of text or CSV, after the header if that has not been written.
    fn lines(&mut self, mut lines: Vec<Vec<String>>) -> io::Result<()> {
        if !std::mem::replace(&mut self.started, true) {
            lines.insert(0, self.columns.iter().map(|shown| shown.heading.clone()).collect());
        }
        let text = match self.format {
            Format::Text => console::aligned(&lines, &mut self.widths),
            _ => lines.iter().map(|cells| cells.join(",") + "\n").collect(),
        };
        self.out.write_all(text.as_bytes())
    }
}

/// For each column, four; or for a key, as many as tell its values in `rows` apart.
fn digits(columns: &[Shown], rows: &[Vec<Cell>]) -> Vec<usize> {
    let of = |(index, shown): (usize, &Shown)| {
        let numbers = rows.iter().filter_map(|row| row[index].number());
        tables::key_of_column(&shown.column)
            .map_or(words::DIGITS, |_| figures::chart::digits_apart(numbers))
    };
    columns.iter().enumerate().map(of).collect()
}

/// The headings of `columns`, and then their cells in each row of `batch`.
pub fn texts(columns: &[Shown], batch: &RecordBatch) -> Vec<Vec<String>> {
    let cells = |row| columns.iter().map(|shown| value(batch, &shown.column, row)).collect();
    let rows: Vec<Vec<Cell>> = (0..batch.num_rows()).map(cells).collect();
    let headings = columns.iter().map(|shown| shown.heading.clone()).collect();
    [headings].into_iter().chain(as_text(columns, &rows)).collect()
}

fn as_text(columns: &[Shown], rows: &[Vec<Cell>]) -> Vec<Vec<String>> {
    let digits = digits(columns, rows);
    let texts =
        |row: &Vec<Cell>| row.iter().zip(&digits).map(|(cell, &own)| cell.text_to(own)).collect();
    rows.iter().map(texts).collect()
}

fn value<'a>(batch: &'a RecordBatch, column: &str, row: usize) -> Cell<'a> {
    batch.column_by_name(column).map_or(Cell::Null, |array| cell(array, row))
}

/// Text as a CSV cell that a spreadsheet shows, and neither runs nor changes. An apostrophe goes before what would be
/// a formula, or a number that is written otherwise, such as `007`. Quotes go around whatever any spreadsheet might split.
fn csv_text(text: &str) -> String {
    /// The digits that a spreadsheet keeps.
    const KEPT: usize = 15;
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let number = text.parse::<f64>().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()));
    let would_change = number.is_some_and(|number| text.len() > KEPT || number.to_string() != text);
    let text = format!(
        "{}{}",
        if is_formula || would_change { "'" } else { "" },
        text.replace('"', "\"\"")
    );
    if text.contains([',', ';', '"', '\t', '\r', '\n']) { format!("\"{text}\"") } else { text }
}

#[cfg(test)]
mod tests {
    use super::csv_text;
    use crate::case::CaseId;

    #[test]
    fn text_that_a_spreadsheet_would_change_stays_text() {
        for changed in ["1234567890123456", "12345678901234e5", "007", "1.10", "=1+1"] {
            assert_eq!(csv_text(changed), format!("'{changed}"));
        }
        for kept in ["7", "2.5", "nan", "a234567890123456"] {
            assert_eq!(csv_text(kept), kept);
        }
        let mut rng = fastrand::Rng::with_seed(1);
        for id in (0..20_000).map(|_| CaseId(rng.u64(..)).as_text().to_string()) {
            assert_eq!(csv_text(&id), id);
        }
    }
}
