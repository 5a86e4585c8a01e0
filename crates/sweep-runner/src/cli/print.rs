//! Rows as aligned text, CSV or JSON, streamed to standard output.

use super::console;
use crate::tables::{Cell, Shown, cell};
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
}

impl Cell<'_> {
    fn json(&self) -> Value {
        match *self {
            Self::Null => Value::Null,
            Self::Number(value) => value.into(),
            Self::Integer(value) => value.into(),
            Self::Flag(value) => value.into(),
            Self::Text(value) => value.into(),
            Self::Integers(values) => values.into(),
        }
    }

    pub fn text(&self) -> String {
        match *self {
            Self::Null => "-".into(),
            Self::Number(value) => words::number(value),
            Self::Text(value) => words::printable(value),
            _ => self.json().to_string(),
        }
    }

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
        }
    }

    /// Prints a whole batch, and ends.
    pub fn print_all(mut self, batch: &RecordBatch) -> io::Result<()> {
        self.print(batch, &(0..batch.num_rows()).collect::<Vec<_>>())?;
        self.finish()
    }

    pub fn print(&mut self, batch: &RecordBatch, rows: &[usize]) -> io::Result<()> {
        let arrays: Vec<_> = self
            .columns
            .iter()
            .map(|shown| (&shown.column, batch.column_by_name(&shown.column)))
            .collect();
        let (summary, places) = &self.summary;
        let cells = |row: usize| {
            arrays.iter().map(move |(name, array)| match array {
                Some(array) => cell(array, row),
                None => places
                    .get(&value(batch, "case_id", row).text())
                    .map_or(Cell::Null, |&(number, row)| value(&summary[number], name, row)),
            })
        };
        if self.format == Format::Json {
            for &row in rows {
                let object: Value = self
                    .columns
                    .iter()
                    .map(|shown| shown.heading.as_str())
                    .zip(cells(row).map(|cell| cell.json()))
                    .collect();
                write!(self.out, "{}\n{object}", if self.started { "," } else { "[" })?;
                self.started = true;
            }
            return Ok(());
        }
        let show = |cell: Cell| if self.format == Format::Csv { cell.csv() } else { cell.text() };
        let lines: Vec<Vec<String>> =
            rows.iter().map(|&row| cells(row).map(show).collect()).collect();
        if lines.is_empty() { Ok(()) } else { self.lines(lines) }
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.format {
            Format::Json => writeln!(self.out, "{}]", if self.started { "\n" } else { "[" })?,
            _ => self.lines(Vec::new())?,
        }
        self.out.flush()
    }

    /// Writes lines of text or CSV, after the header if that has not been written.
    fn lines(&mut self, mut lines: Vec<Vec<String>>) -> io::Result<()> {
        if !std::mem::replace(&mut self.started, true) {
            lines.insert(0, self.columns.iter().map(|shown| shown.heading.clone()).collect());
        }
        let text = match self.format {
            Format::Text => console::aligned(&lines, &mut self.widths),
            _ => lines.iter().map(|line| line.join(",") + "\n").collect(),
        };
        self.out.write_all(text.as_bytes())
    }
}

pub fn value<'a>(batch: &'a RecordBatch, column: &str, row: usize) -> Cell<'a> {
    batch.column_by_name(column).map_or(Cell::Null, |array| cell(array, row))
}

/// Text as a CSV cell that a spreadsheet shows and does not run. An apostrophe goes before what
/// would be a formula, and quotes around whatever any spreadsheet might split.
fn csv_text(text: &str) -> String {
    let formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let text = format!("{}{}", if formula { "'" } else { "" }, text.replace('"', "\"\""));
    if text.contains([',', ';', '"', '\t', '\r', '\n']) { format!("\"{text}\"") } else { text }
}
