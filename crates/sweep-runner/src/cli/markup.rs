//! Cells of a table for a paper. Users' text stays text.

use crate::tables::Cell;
use input::words;

/// The symbols in our own units, which plain LaTeX cannot set.
const SYMBOLS: [(char, &str); 8] = [
    ('σ', r"$\sigma$"),
    ('α', r"$\alpha$"),
    ('µ', r"$\mu$"),
    ('√', r"$\surd$"),
    ('·', r"$\cdot$"),
    ('²', "$^2$"),
    ('³', "$^3$"),
    ('ⁿ', "$^n$"),
];

pub fn latex_text(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        // After a row's `\\`, these would be taken for its arguments.
        '[' | '*' => format!("{{{c}}}"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
        _ => SYMBOLS
            .iter()
            .find(|symbol| symbol.0 == c)
            .map_or(c.to_string(), |symbol| symbol.1.into()),
    };
    words::printable(text).chars().map(escaped).collect()
}

pub fn latex(cell: &Cell) -> String {
    let text = cell.text();
    match (cell, text.split_once('e')) {
        (Cell::Null, _) => "--".into(),
        (Cell::Number(_), Some((mantissa, exponent))) => {
            format!(r"${mantissa} \times 10^{{{exponent}}}$")
        }
        (Cell::Number(_) | Cell::Integer(_), _) => format!("${text}$"),
        _ => latex_text(&text),
    }
}

pub fn markdown_text(text: &str) -> String {
    let escaped =
        |c: char| if r"\`*_[]<>|&~$!".contains(c) { format!(r"\{c}") } else { c.to_string() };
    words::printable(text).chars().map(escaped).collect()
}
