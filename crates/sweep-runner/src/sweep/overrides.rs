//! What the command line adds to the tree: `--set key=value`, and the flags of a single case.

use super::outputs::{OUTPUT_KEYS, TIME_KEYS};
use crate::keys::{self, Key};
use input::names;
use input::source::{InputError, Sources, Span};
use input::tree::{self, Entry, Node, Shape};

pub const SECTIONS: [&str; 13] = [
    "grid",
    "sample",
    "case",
    "cases",
    "cross",
    "time",
    "solver",
    "output",
    "cluster",
    "pumps",
    "listed",
    "refine",
    "distributions",
];
pub const SAMPLE_KEYS: [&str; 2] = ["count", "seed"];

/// Applies each `key=value` that names a place in the tree. Returns the others: bare keys of a
/// case, which override that key in every case.
pub fn apply(
    root: &mut Node,
    sources: &mut Sources,
    overrides: &[String],
) -> Result<Vec<(Key, Node)>, InputError> {
    let mut everywhere: Vec<(Key, Node)> = Vec::new();
    for text in overrides {
        let source = sources.add("--set", text.clone());
        let span = Span::new(source, 0..text.len());
        let (path, value) = text
            .split_once('=')
            .ok_or_else(|| span.error("expected key=value, such as tolerance=1e-4"))?;
        let node = parse_value(value, path.len(), source, span);
        let mut path: Vec<&str> = path.split('.').collect();
        if let [name] = path[..] {
            let homes =
                [("time", &TIME_KEYS[..]), ("output", &OUTPUT_KEYS), ("sample", &SAMPLE_KEYS)];
            let known: Vec<&str> = keys::NAMES
                .iter()
                .chain(homes.iter().flat_map(|home| home.1))
                .chain(&SECTIONS)
                .copied()
                .collect();
            let index =
                names::find(keys::respell(name), &known).map_err(|message| span.error(message))?;
            if let Some(&key) = keys::ALL.get(index) {
                everywhere.retain(|earlier| earlier.0 != key && !earlier.0.is_rival_of(key));
                everywhere.push((key, node));
                continue;
            }
            path.splice(
                ..0,
                homes.iter().find(|home| home.1.contains(&known[index])).map(|home| home.0),
            );
        }
        set(root, &path, node, span)?;
    }
    Ok(everywhere)
}

/// A list, a range or a quoted string is read as TOML; anything else is the text itself.
fn parse_value(value: &str, key_length: usize, source: usize, span: Span) -> Node {
    // A stand-in key of the same length keeps the spans true.
    let document = format!("{}={value}", "k".repeat(key_length));
    let structured = value.trim_start().starts_with(['[', '{', '"', '\'']);
    match tree::from_toml(&document, source).map(|root| root.shape) {
        Ok(Shape::Table(mut entries)) if structured && entries.len() == 1 => entries.remove(0).node,
        _ => Node::word(value, span),
    }
}

fn set(node: &mut Node, path: &[&str], value: Node, span: Span) -> Result<(), InputError> {
    let Some((name, rest)) = path.split_first() else {
        *node = value;
        return Ok(());
    };
    let Shape::Table(entries) = &mut node.shape else {
        return Err(span.error(format!(
            "what comes before `{name}` is not a table; a bare key sets it in every case"
        )));
    };
    let name = normalise(name);
    entries.retain(|entry| !replaces(&name, &normalise(&entry.name)));
    let index =
        entries.iter().position(|entry| normalise(&entry.name) == name).unwrap_or_else(|| {
            entries.push(Entry { name, span, node: Node::table([], span) });
            entries.len() - 1
        });
    set(&mut entries[index].node, rest, value, span)
}

fn normalise(name: &str) -> String {
    names::normalise(keys::respell(name))
}

/// Whether setting `new` in a table must drop `old` from it, because the two exclude each other.
fn replaces(new: &str, old: &str) -> bool {
    const SPACINGS: [&str; 3] = ["per_decade", "step", "points"];
    match (new, old) {
        _ if new == old => false,
        ("at", other) | (other, "at") => TIME_KEYS.contains(&other),
        ("count", "step") | ("step", "count") | ("spacing", "per_decade" | "points") => true,
        _ if SPACINGS.contains(&new) => SPACINGS.contains(&old) || old == "spacing",
        _ => Key::named(new).zip(Key::named(old)).is_some_and(|(new, old)| new.is_rival_of(old)),
    }
}

/// The table of one case, with spans in a source that shows the flags as typed.
pub fn from_flags(sources: &mut Sources, flags: &[(Key, String)]) -> Node {
    let (mut text, mut ranges) = (String::new(), Vec::new());
    for (key, value) in flags {
        let start = text.len();
        text += &format!("--{} {} ", key.name().replace('_', "-"), shell_words::quote(value));
        ranges.push(start..text.len() - 1);
    }
    let whole = 0..text.trim_end().len();
    let source = sources.add("command line", text);
    let entries = flags
        .iter()
        .zip(ranges)
        .map(|((key, value), range)| (key.name(), Node::word(value, Span::new(source, range))));
    Node::table(entries, Span::new(source, whole))
}
