//! Rows as aligned text, CSV or JSON, streamed to standard output.

use super::{console, markup};
use crate::tables::{Cell, Shown, cell};
use arrow_array::RecordBatch;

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
        let show = |cell: Cell| match self.format {
            Format::Csv => cell.csv(),
            Format::Latex => markup::latex(&cell),
            Format::Markdown => markup::markdown_text(&cell.text()),
            _ => cell.text(),
        };
        let lines: Vec<Vec<String>> =
            rows.iter().map(|&row| cells(row).map(show).collect()).collect();
        if lines.is_empty() { Ok(()) } else { self.lines(lines) }
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.format {
            Format::Json => writeln!(self.out, "{}]", if self.started { "\n" } else { "[" })?,
            _ => self.lines(Vec::new())?,
        }
        if self.format == Format::Latex {
            writeln!(self.out, "\\hline\n\\end{{tabular}}")?;
        }
        self.out.flush()
    }

    /// Writes lines of any format but JSON, after the header if that has not been written.
    fn lines(&mut self, mut lines: Vec<Vec<String>>) -> io::Result<()> {
        let (is_first, format) = (!std::mem::replace(&mut self.started, true), self.format);
        if is_first {
            let heading = |shown: &Shown| match format {
                Format::Latex => markup::latex_text(&shown.heading),
                Format::Markdown => markup::markdown_text(&shown.heading),
                _ => shown.heading.clone(),
            };
            lines.insert(0, self.columns.iter().map(heading).collect());
        }
        let columns = self.columns.len();
        let line = |(index, cells): (usize, &Vec<String>)| match (format, is_first && index == 0) {
            (Format::Latex, true) => format!(
                "\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n",
                "l".repeat(columns),
                cells.join(" & ")
            ),
            (Format::Latex, false) => format!("{} \\\\\n", cells.join(" & ")),
            (Format::Markdown, true) => {
                format!("| {} |\n{}|\n", cells.join(" | "), "|---".repeat(columns))
            }
            (Format::Markdown, false) => format!("| {} |\n", cells.join(" | ")),
            _ => cells.join(",") + "\n",
        };
        let text = match format {
            Format::Text => console::aligned(&lines, &mut self.widths),
            _ => lines.iter().enumerate().map(line).collect(),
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
