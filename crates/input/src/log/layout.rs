//! Where a log's data are: the runs of rows that hold values, and the names and units above them.

use super::cells::Kind;
use crate::dialects::{is_las_curves, is_las_data};
use crate::heading::{Heading, bare, is_unit, meaningful};
use crate::rows::{Delimiter, Row, lines};
use crate::source::Span;

/// The data must start within this many rows, and this many bytes.
pub const SCANNED_ROWS: usize = 3000;
const SCANNED_BYTES: usize = 4 << 20;
/// The names are at most this many rows above the data.
const HEADER_ROWS: usize = 8;

pub struct Layout {
    pub delimiter: Delimiter,
    /// Where the first row of data starts.
    pub body: usize,
    pub columns: Vec<Column>,
    pub has_names: bool,
    pub span: Span,
    /// A value that the preamble says is no measurement.
    pub null: Option<f64>,
}

pub struct Column {
    pub heading: Heading,
    /// What the rows about the names give as its unit.
    pub unit: Option<String>,
    /// Of its first value.
    pub kind: Kind,
    /// Whether that is a time with a date.
    pub is_dated: bool,
}

/// Rows in a row that have their first value, and of one kind, in the same column.
struct Run {
    first: usize,
    length: usize,
    lead: (usize, Kind),
    kinds: Vec<Kind>,
}

/// `count_known` says how many of the names that the caller wants are among some headings.
pub fn find(
    text: &str,
    source: usize,
    count_known: &dyn Fn(&[Heading]) -> usize,
) -> Option<Layout> {
    let head = &text[..text.floor_char_boundary(SCANNED_BYTES)];
    let with = |delimiter| find_with(delimiter, (head, source), count_known);
    Delimiter::ALL
        .into_iter()
        .rev()
        .filter_map(with)
        .max_by_key(|found| found.0)
        .map(|found| found.1)
}

/// The layout, after what speaks for this delimiter: whether it finds the names, and how many values.
fn find_with(
    delimiter: Delimiter,
    (head, source): (&str, usize),
    count_known: &dyn Fn(&[Heading]) -> usize,
) -> Option<((bool, isize), Layout)> {
    let rows: Vec<Row> = lines(head, source, delimiter, 0).take(SCANNED_ROWS).collect();
    let kinds: Vec<Vec<Kind>> = rows.iter().map(kinds).collect();
    let weight = |kind: &Kind| 4 * isize::from(kind.is_value()) - isize::from(*kind == Kind::Text);
    let score: isize = kinds.iter().filter(|kinds| is_data(kinds)).flatten().map(weight).sum();
    // Blanks also split what another delimiter does, so they must do clearly better.
    let score = if delimiter == Delimiter::Blanks { score / 2 } else { score };
    let runs = runs(&kinds);
    let longest = runs.iter().rev().max_by_key(|run| run.length)?;
    // Where the header and the data both have tabs, a space is part of a heading.
    let has_tab = |row: &Row| row.raw.trim().contains('\t');
    let header = &rows[longest.first.saturating_sub(HEADER_ROWS)..longest.first];
    if delimiter == Delimiter::Blanks && has_tab(&rows[longest.first]) && header.iter().any(has_tab)
    {
        return None;
    }
    let layout = |run: &Run| {
        let above = (0..run.first).rev().take_while(|&row| !is_data(&kinds[row])).take(HEADER_ROWS);
        let header = &rows[above.last().unwrap_or(run.first)..run.first];
        let mut layout =
            Layout::under(header, &rows[run.first], run, delimiter, (head, source), count_known);
        layout.consult_preamble(&head[..layout.body], &rows[..run.first]);
        layout
    };
    let rank = |(run, layout): &(&Run, Layout)| {
        let headings: Vec<Heading> =
            layout.columns.iter().map(|column| column.heading.clone()).collect();
        let is_like_longest = run.lead == longest.lead;
        let is_known = count_known(&headings) > 1;
        (
            is_known,
            is_like_longest,
            layout.has_names,
            is_known || run.kinds.len() == longest.kinds.len(),
        )
    };
    // Of equals, the first.
    let candidates = runs.iter().take(50).chain([longest]).map(|run| (run, layout(run)));
    let best = candidates.min_by_key(|candidate| std::cmp::Reverse(rank(candidate)))?;
    Some(((rank(&best).0, score), best.1))
}

fn kinds(row: &Row) -> Vec<Kind> {
    if row.is_marked() { Vec::new() } else { row.cells.iter().take(1000).map(Kind::of).collect() }
}

/// A time and a value; or a time, and nothing but gaps.
fn is_data(kinds: &[Kind]) -> bool {
    match kinds.iter().filter(|kind| kind.is_value()).count() {
        0 => false,
        1 => kinds.len() > 1 && kinds[0].is_value() && !kinds.contains(&Kind::Text),
        _ => true,
    }
}

fn runs(rows: &[Vec<Kind>]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (index, kinds) in rows.iter().enumerate().filter(|row| is_data(row.1)) {
        let Some(lead) = kinds.iter().copied().enumerate().find(|cell| cell.1.is_value()) else {
            continue;
        };
        match runs.last_mut().filter(|run| run.first + run.length == index && run.lead == lead) {
            Some(run) => {
                run.length += 1;
                run.kinds.resize(run.kinds.len().max(kinds.len()), Kind::Empty);
                let unknown = run
                    .kinds
                    .iter_mut()
                    .zip(kinds)
                    .filter(|pair| !pair.0.is_value() && *pair.1 != Kind::Empty);
                unknown.for_each(|(known, kind)| *known = *kind);
            }
            None => runs.push(Run { first: index, length: 1, lead, kinds: kinds.clone() }),
        }
    }
    runs
}

impl Layout {
    fn under(
        header: &[Row],
        first: &Row,
        run: &Run,
        delimiter: Delimiter,
        (text, source): (&str, usize),
        count_known: &dyn Fn(&[Heading]) -> usize,
    ) -> Self {
        let filled = |headings: &[Heading]| {
            headings.iter().filter(|heading| !heading.whole.is_empty()).count()
        };
        let values = run.kinds.iter().filter(|kind| kind.is_value()).count();
        // A comment can be the header, as NumPy's is, and need not have the data's delimiter.
        let headings = |row: &Row| {
            let content = row
                .raw
                .strip_prefix("~A")
                .map_or(row.raw, |rest| rest.trim_start_matches(char::is_alphabetic));
            let content = content.trim_start_matches(['#', '%', ' ']);
            let end = row.start + row.raw.len();
            let split = |delimiter| {
                lines(&text[..end], source, delimiter, end - content.len())
                    .next()
                    .map_or(Vec::new(), |row| Heading::of(&row))
            };
            let mut others = Delimiter::ALL.into_iter().filter(|_| row.is_marked()).map(split);
            others.find(|other| other.len() == run.kinds.len()).unwrap_or_else(|| split(delimiter))
        };
        let is_rule = |headings: &Vec<Heading>| {
            !headings.iter().any(|heading| heading.whole.contains(char::is_alphanumeric))
        };
        let rows: Vec<Vec<Heading>> =
            header.iter().map(headings).filter(|row| !is_rule(row)).collect();
        let by_names = (0..rows.len())
            .max_by_key(|&row| count_known(&rows[row]))
            .filter(|&row| count_known(&rows[row]) > 1);
        let is_wide = |&row: &usize| {
            filled(&rows[row]) + usize::from(rows[row][0].whole.is_empty()) >= values.max(2)
        };
        let by_width =
            || (0..rows.len()).rev().skip_while(|row| !is_wide(row)).take_while(is_wide).last();
        let names = by_names.or_else(by_width);

        let mut headings = names.map_or(Vec::new(), |row| aligned(&rows[row], &run.kinds));
        if let Some(below) = names.and_then(|row| rows.get(row + 1)) {
            spread_merged(&mut headings, below);
        }
        if names.is_some() && first.starts_with_name(headings.len()) && run.kinds[0] != Kind::Clock
        {
            headings.insert(0, Heading::new("", first.span()));
        }
        let is_units = |row: &&Vec<Heading>| {
            row.iter().any(|cell| {
                is_unit(&cell.whole)
                    || is_unit(&cell.whole.to_lowercase())
                    || cell.whole.starts_with(['(', '['])
                    || super::units::absolute(&cell.whole).is_some()
            })
        };
        let units = names
            .and_then(|row| rows[row + 1..].iter().find(is_units))
            .map_or(Vec::new(), |row| from_the_right(aligned(row, &run.kinds), &run.kinds));
        let column = |index: usize| Column {
            heading: headings
                .get(index)
                .cloned()
                .unwrap_or_else(|| Heading::new("", first.cell_span(index))),
            unit: units.get(index).and_then(|cell| meaningful(bare(&cell.whole))).map(Into::into),
            kind: run.kinds.get(index).copied().unwrap_or(Kind::Empty),
            is_dated: first.cells.get(index).is_some_and(|cell| {
                crate::clock::parse(cell).is_ok_and(|stamp| stamp.date.is_some())
            }),
        };
        Self {
            delimiter,
            body: first.start,
            columns: (0..if names.is_some() { headings.len() } else { run.kinds.len() })
                .map(column)
                .collect(),
            has_names: names.is_some(),
            span: headings.first().map_or(first.span(), |heading| heading.span),
            null: None,
        }
    }

    /// Units may stand higher up: in a row that says so, as LabVIEW's do, or in a list of `NAME.UNIT`,
    /// as in a LAS file, where that list can be all the header there is.
    fn consult_preamble(&mut self, preamble: &str, rows: &[Row]) {
        let says_units =
            |row: &&Row| row.cells.len() > 1 && row.cells[0].to_lowercase().contains("unit");
        if let Some(row) = rows.iter().rev().take(20).find(says_units).filter(|_| self.has_names) {
            for (column, cell) in self.columns.iter_mut().zip(&row.cells).skip(1) {
                column.unit = column
                    .unit
                    .take()
                    .or(Some(cell.trim().to_owned()).filter(|cell| is_unit(cell)));
            }
        }
        if !preamble.trim_start().starts_with(['~', '#']) || !preamble.lines().any(is_las_data) {
            return;
        }
        let entry = |line: &str| {
            let (name, rest) = line.split_once('.').filter(|_| !line.starts_with('#'))?;
            let (unit, rest) = rest.split_once([' ', '\t', ':']).unwrap_or((rest, ""));
            Some([name.trim(), unit, rest.split(':').next()?.trim()].map(String::from))
        };
        self.null = preamble
            .lines()
            .filter_map(entry)
            .find(|entry| entry[0] == "NULL")
            .and_then(|entry| entry[2].parse().ok());
        let listed = preamble.lines().skip_while(|line| !is_las_curves(line)).skip(1);
        let curves: Vec<_> =
            listed.take_while(|line| !line.starts_with('~')).filter_map(entry).collect();
        for (column, [name, unit, _]) in self.columns.iter_mut().zip(curves) {
            (column.heading, self.has_names) = (Heading::new(&name, self.span), true);
            column.unit = meaningful(&unit).map(Into::into);
        }
    }
}

/// The cells of a header row, each over its column. Extra delimiters may pad a row so that it lines
/// up on screen; its cells then belong to all the columns, or to those that hold numbers.
fn aligned(row: &[Heading], kinds: &[Kind]) -> Vec<Heading> {
    let is_filled = |heading: &&Heading| !heading.whole.is_empty();
    let (filled, width) = (
        row.iter().filter(is_filled).count(),
        row.iter().rposition(|heading| is_filled(&heading)).map_or(0, |last| last + 1),
    );
    if width <= kinds.len() || filled == width {
        return row.to_vec();
    }
    let takers: [fn(&Kind) -> bool; 2] =
        [|kind| *kind != Kind::Empty, |kind| *kind == Kind::Number];
    let Some(takes) =
        takers.into_iter().find(|takes| kinds.iter().filter(|kind| takes(kind)).count() == filled)
    else {
        return row.to_vec();
    };
    let mut cells = row.iter().filter(is_filled).cloned();
    kinds
        .iter()
        .map(|kind| {
            takes(kind)
                .then(|| cells.next())
                .flatten()
                .unwrap_or_else(|| Heading::new("", row[0].span))
        })
        .collect()
}

/// Units that are still padded beyond the last column belong to the last columns of numbers.
fn from_the_right(row: Vec<Heading>, kinds: &[Kind]) -> Vec<Heading> {
    if row.iter().skip(kinds.len()).all(|cell| cell.whole.is_empty()) {
        return row;
    }
    let mut cells = row.iter().rev().filter(|cell| !cell.whole.is_empty());
    let unit = |kind: &Kind| {
        (*kind == Kind::Number)
            .then(|| cells.next())
            .flatten()
            .cloned()
            .unwrap_or_else(|| Heading::new("", row[0].span))
    };
    let mut units: Vec<Heading> = kinds.iter().rev().map(unit).collect();
    units.reverse();
    if cells.next().is_some() { row } else { units }
}

/// A merged cell such as `Pressure (MPa)` stands over several columns, whose own names are `below` it.
fn spread_merged(headings: &mut Vec<Heading>, below: &[Heading]) {
    let is_name = |index: usize| {
        below.get(index).is_some_and(|cell| !cell.whole.is_empty() && !is_unit(&cell.whole))
    };
    for start in (0..headings.len()).rev().filter(|&start| is_name(start)) {
        let is_under = |&index: &usize| {
            is_name(index) && headings.get(index).is_none_or(|cell| cell.whole.is_empty())
        };
        let (end, merged) =
            ((start + 1..).take_while(is_under).last(), headings[start].whole.clone());
        if let Some(end) = end.filter(|_| !merged.is_empty()) {
            let own = below[start..=end]
                .iter()
                .map(|cell| Heading::new(&format!("{} {merged}", cell.whole), cell.span));
            headings.splice(start..headings.len().min(end + 1), own);
        }
    }
}
