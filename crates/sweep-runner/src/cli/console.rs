//! What people read. Data goes to standard output; messages and progress to standard error.

use super::interrupt;
use crate::Observer;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// A line on standard error. Unlike `eprintln!`, it survives a closed stream.
macro_rules! note {
    ($($argument:tt)*) => {{
        let _ = std::io::Write::write_fmt(&mut std::io::stderr(), format_args!("{}\n", format_args!($($argument)*)));
    }};
}
pub(crate) use note;

/// Writes to standard output.
pub fn print(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    unless_closed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// A reader that has gone away must not change the exit status.
pub fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// Rows of cells, in columns two spaces apart. `widths` only grows, so that it can be kept
/// from one run of rows to the next.
pub fn aligned(rows: &[Vec<String>], widths: &mut Vec<usize>) -> String {
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        widths
            .iter_mut()
            .zip(row)
            .for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| {
            format!("{cell}{}", " ".repeat(width + 2 - cell.chars().count()))
        };
        row.iter().zip(&*widths).map(padded).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Follows an operation on standard error: with a bar on a terminal, and an occasional plain line
/// in a log.
pub struct Console {
    noun: &'static str,
    bar: Option<ProgressBar>,
    last_line: Instant,
}

impl Console {
    /// For progress that is counted in `noun`.
    pub fn new(noun: &'static str) -> Self {
        Self { noun, bar: None, last_line: Instant::now() }
    }

    /// The same, for an operation that Ctrl-C should end tidily.
    pub fn interruptible(noun: &'static str) -> io::Result<Self> {
        interrupt::listen()?;
        Ok(Self::new(noun))
    }

    pub fn clear(&mut self) {
        self.bar.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Observer for Console {
    fn message(&mut self, line: &str) {
        self.clear();
        note!("{line}");
    }

    fn progress(&mut self, done: usize, total: usize) {
        if io::stderr().is_terminal() {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template(&format!(
                    "{{wide_bar}} {{pos}}/{{len}} {}, {{eta}} left",
                    self.noun
                ));
                ProgressBar::new(0)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            });
            bar.update(|state| {
                state.set_len(total as u64);
                state.set_pos(done as u64);
            });
        } else if self.last_line.elapsed() > Duration::from_secs(10) {
            note!("{done}/{total} {}", self.noun);
            self.last_line = Instant::now();
        }
    }

    fn is_cancelled(&mut self) -> bool {
        interrupt::requested()
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.clear();
    }
}
