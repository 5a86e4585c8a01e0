//! A whole table for a paper, in LaTeX or Markdown: words for headings, and the units of the figures.

use super::console::note;
use super::markup;
use crate::tables::{self, Cell, Shown};
use figures::Label;
use input::words;
use std::collections::BTreeSet;

/// Numbers within these sizes are written with no exponent.
const PLAIN: std::ops::Range<f64> = 1e-3..1e5;

/// One column, with its cells written out.
struct Column<'a> {
    label: Label,
    is_numeric: bool,
    cells: Vec<Written<'a>>,
}

enum Written<'a> {
    Null,
    /// Such as `0.5` or `5e-7`.
    Number(String),
    Text(&'a str),
    /// Of the column or the key that the cell names.
    Label(Label),
}

pub struct Paper<'a> {
    columns: Vec<Column<'a>>,
}

impl<'a> Paper<'a> {
    /// Each of `rows` has a cell for each of `columns`, which have these `digits`.
    pub fn new(columns: &[Shown], digits: &[usize], rows: &[Vec<Cell<'a>>]) -> Self {
        let column = |(index, shown): (usize, &Shown)| {
            Column::new(shown, digits[index], &Vec::from_iter(rows.iter().map(|row| &row[index])))
        };
        Self { columns: columns.iter().enumerate().map(column).collect() }
    }

    pub fn drop_empty_columns(&mut self) {
        let is_empty =
            |column: &Column| column.cells.iter().all(|cell| matches!(cell, Written::Null));
        if !self.columns.iter().all(is_empty) {
            self.columns.retain(|column| !is_empty(column));
        }
    }

    /// Warns of the characters that it cannot set.
    pub fn latex(&self) -> String {
        let mut replaced = BTreeSet::new();
        let rows = self.rows(|cell| match cell {
            Written::Null => "--".into(),
            Written::Number(text) => markup::latex_number(text),
            Written::Label(label) => markup::latex_label(label),
            Written::Text(text) => {
                replaced.extend(text.chars().filter(|&own| !markup::is_in_latex(own)));
                markup::latex_text(text)
            }
        });
        if !replaced.is_empty() {
            let characters = words::characters(replaced);
            note!("warning: pdflatex cannot set {characters}, so the table has the code of each");
        }
        let sides: String =
            self.columns.iter().map(|own| if own.is_numeric { 'r' } else { 'l' }).collect();
        let headings = self.columns.iter().zip(sides.chars());
        let headings = headings.map(|(column, side)| markup::latex_heading(&column.label, side));
        let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
        format!(
            "\\begin{{tabular}}{{{sides}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
            line(headings.collect()),
            rows.into_iter().map(line).collect::<String>()
        )
    }

    pub fn markdown(&self) -> String {
        let rows = self.rows(|cell| match cell {
            Written::Null => "-".into(),
            Written::Number(text) => text.clone(),
            Written::Label(label) => markup::markdown_label(label),
            Written::Text(text) => markup::markdown_text(text),
        });
        let headings = self.columns.iter().map(|column| markup::markdown_label(&column.label));
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule = "|---".repeat(self.columns.len());
        format!(
            "{}{rule}|\n{}",
            line(headings.collect()),
            rows.into_iter().map(line).collect::<String>()
        )
    }

    fn rows(&self, mut write: impl FnMut(&Written) -> String) -> Vec<Vec<String>> {
        let count = self.columns.first().map_or(0, |column| column.cells.len());
        (0..count)
            .map(|row| self.columns.iter().map(|own| write(&own.cells[row])).collect())
            .collect()
    }
}

impl<'a> Column<'a> {
    fn new(shown: &Shown, digits: usize, cells: &[&Cell<'a>]) -> Self {
        let sizes = || cells.iter().filter_map(|cell| cell.number()).map(f64::abs);
        let (size, unit) = figures::familiar_unit(&shown.label.unit, sizes().fold(0.0, f64::max));
        let is_plain = sizes().all(|own| own == 0.0 || PLAIN.contains(&(own / size)));
        let number = |value: f64| {
            let rounded: f64 = format!("{:.*e}", digits - 1, value / size).parse().unwrap_or(value);
            if is_plain || rounded == 0.0 { rounded.to_string() } else { format!("{rounded:e}") }
        };
        let labels = tables::labels();
        let has_names = ["quantity", "key"].contains(&&*shown.column);
        let written = |cell: &&Cell<'a>| match **cell {
            Cell::Null => Written::Null,
            Cell::Number(value) => Written::Number(number(value)),
            Cell::Text(name) if has_names && labels.contains_key(name) => {
                Written::Label(labels[name].clone())
            }
            Cell::Text(text) => Written::Text(text),
            Cell::Flag(flag) => Written::Text(if flag { "yes" } else { "no" }),
            Cell::Integer(_) | Cell::Integers(_) => Written::Number(cell.text()),
        };
        Self {
            label: Label { unit: unit.into(), ..shown.label.clone() },
            is_numeric: sizes().next().is_some(),
            cells: cells.iter().map(written).collect(),
        }
    }
}
