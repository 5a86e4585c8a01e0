//! A listing of cases that fits the terminal, and loses no column.

use super::console::aligned;

/// Of output that goes to a file or a pipe, unless `COLUMNS` says otherwise.
const DEFAULT_WIDTH: usize = 120;
const GAP: usize = 2;

/// `rows`, of which the first has the headings.
pub fn fitted(rows: &[Vec<String>]) -> String {
    let of_terminal =
        terminal_size::terminal_size_of(std::io::stdout()).map(|size| size.0.0.into());
    let width = of_terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok());
    within(rows, width.unwrap_or(DEFAULT_WIDTH).max(30))
}

/// If they are too wide, units go under their names. If that is not enough, names are folded too, and
/// the columns go into blocks of numbered rows.
fn within(rows: &[Vec<String>], width: usize) -> String {
    let part = |part: usize| {
        rows[0]
            .iter()
            .map(|heading| heading.splitn(2, ' ').nth(part).unwrap_or("").into())
            .collect()
    };
    let stacked = [&[part(0), part(1)], &rows[1..]].concat();
    let mut plain = [rows, &stacked].into_iter().map(|rows| aligned(rows, &mut Vec::new()));
    if let Some(text) = plain.find(|text| widest(text.lines()) <= width) {
        return text;
    }
    let numbers = Column {
        heading: vec!["#".into()],
        cells: (1..rows.len()).map(|k| k.to_string()).collect(),
    };
    let room = width - numbers.width() - GAP;
    let mut blocks: Vec<Vec<Column>> = Vec::new();
    for column in (0..rows[0].len()).map(|index| Column::of(rows, index, room)) {
        let taken =
            |block: &[Column]| block.iter().map(|column| column.width() + GAP).sum::<usize>();
        match blocks.last_mut().filter(|block| taken(block) + column.width() <= room) {
            Some(block) => block.push(column),
            None => blocks.push(vec![column]),
        }
    }
    let draw = |block: &Vec<Column>| {
        let columns = || [&numbers].into_iter().chain(block);
        let height = columns().map(|column| column.heading.len()).max().unwrap_or(0);
        let line = |line: usize| {
            let cell = |column: &Column| match line.checked_sub(height) {
                Some(row) => column.cells[row].clone(),
                None => column.heading.get(line).cloned().unwrap_or_default(),
            };
            columns().map(cell).collect()
        };
        aligned(&(0..height + rows.len() - 1).map(line).collect::<Vec<_>>(), &mut Vec::new())
    };
    blocks.iter().map(draw).collect::<Vec<_>>().join("\n")
}

fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    texts.map(|text| text.chars().count()).max().unwrap_or(0)
}

struct Column {
    heading: Vec<String>,
    cells: Vec<String>,
}

impl Column {
    /// A cell that is wider than `room` by itself is cut.
    fn of(rows: &[Vec<String>], index: usize, room: usize) -> Self {
        let cut = |cell: &String| match cell.chars().count() {
            length if length <= room => cell.clone(),
            _ => cell.chars().take(room - 1).chain(['…']).collect(),
        };
        let cells: Vec<String> = rows[1..].iter().map(|row| cut(&row[index])).collect();
        let (most, mut heading) =
            (widest(cells.iter().map(String::as_str)).max(8), Vec::<String>::new());
        for word in rows[0][index].split_inclusive(['_', ' ']) {
            match heading.last_mut() {
                Some(line) if line.chars().chain(word.chars()).count() <= most => *line += word,
                _ => heading.push(word.into()),
            }
        }
        Self { heading: heading.iter().map(|line| line.trim_end().into()).collect(), cells }
    }

    fn width(&self) -> usize {
        widest(self.heading.iter().chain(&self.cells).map(String::as_str))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_cell_is_shown_within_the_width() {
        let row = |start: &str| (10..40).map(|k| format!("{start}{k}")).collect::<Vec<_>>();
        let rows = [row("breakdown_net_pressure (Pa) "), row("a"), row("σ")];
        for width in [30, 80, 120, 2000] {
            let text = super::within(&rows, width);
            assert!(super::widest(text.lines()) <= width);
            assert!(rows[1..].iter().flatten().all(|cell| text.contains(cell)));
        }
    }
}
