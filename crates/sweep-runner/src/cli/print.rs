//! Rows as aligned text, CSV or JSON, streamed to standard output.

use super::console::{self, note};
use super::markup;
use crate::tables::{self, Cell, Shown, cell};
use arrow_array::RecordBatch;
use input::words;
use serde_json::Value;
use std::collections::{BTreeSet, HashMap};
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
    /// The characters that LaTeX could not be given.
    replaced: BTreeSet<char>,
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
            replaced: BTreeSet::new(),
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
        let cells: Vec<Vec<Cell>> = rows.iter().map(|&row| cells(row).collect()).collect();
        let digits = digits(&self.columns, &cells);
        let labels = tables::labels();
        let mut show = |(cell, (shown, &digits)): (&Cell, (&Shown, &usize))| {
            // These cells name a column or a key.
            let is_name = ["quantity", "key"].contains(&&*shown.column);
            let label = is_name.then(|| labels.get(&cell.text())).flatten();
            match (self.format, cell, label) {
                (Format::Csv, ..) => cell.csv(),
                (Format::Latex, _, Some(label)) => markup::latex_label(label),
                (Format::Latex, Cell::Null, _) => "--".into(),
                (Format::Latex, Cell::Number(_) | Cell::Integer(_), _) => {
                    markup::latex_number(&cell.text_to(digits))
                }
                (Format::Latex, ..) => {
                    self.replaced.extend(cell.text().chars().filter(|&c| !markup::is_in_latex(c)));
                    markup::latex_text(&cell.text())
                }
                (Format::Markdown, _, Some(label)) => markup::markdown_label(label),
                (Format::Markdown, ..) => markup::markdown_text(&cell.text_to(digits)),
                _ => cell.text_to(digits),
            }
        };
        let line = |row: &Vec<Cell>| {
            row.iter().zip(self.columns.iter().zip(&digits)).map(&mut show).collect()
        };
        let lines: Vec<Vec<String>> = cells.iter().map(line).collect();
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
        if !self.replaced.is_empty() {
            let characters = words::characters(self.replaced);
            note!("warning: pdflatex cannot set {characters}, so the table has the code of each");
        }
        self.out.flush()
    }

    /// Writes lines of any format but JSON, after the header if that has not been written.
    fn lines(&mut self, mut lines: Vec<Vec<String>>) -> io::Result<()> {
        let (is_first, format) = (!std::mem::replace(&mut self.started, true), self.format);
        if is_first {
            let heading = |shown: &Shown| match format {
                Format::Latex => markup::latex_label(&shown.label),
                Format::Markdown => markup::markdown_label(&shown.label),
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
    let digits = digits(columns, &rows);
    let texts =
        |row: &Vec<Cell>| row.iter().zip(&digits).map(|(cell, &own)| cell.text_to(own)).collect();
    let headings = columns.iter().map(|shown| shown.heading.clone()).collect();
    [headings].into_iter().chain(rows.iter().map(texts)).collect()
}

fn value<'a>(batch: &'a RecordBatch, column: &str, row: usize) -> Cell<'a> {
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
