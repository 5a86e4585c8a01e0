//! TOML and JSON as one tree, in which every node knows its place.

use super::encoding;
use super::source::{InputError, Span};
use crate::names;
use jsonc_parser::ast;
use jsonc_parser::common::Ranged;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Shape {
    /// A number, a boolean or a string, as text: its key says how to read it.
    Word(String),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub span: Span,
    pub node: Node,
}

impl Node {
    pub fn word(text: &str, span: Span) -> Self {
        Self { shape: Shape::Word(text.to_owned()), span }
    }

    pub fn table<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>, span: Span) -> Self {
        let entry =
            |(name, node): (&str, Self)| Entry { name: name.to_owned(), span: node.span, node };
        Self { shape: Shape::Table(entries.into_iter().map(entry).collect()), span }
    }

    /// The text of the single value of `key`.
    pub fn as_word(&self, key: &str) -> Result<&str, InputError> {
        match &self.shape {
            Shape::Word(text) => Ok(text),
            _ => Err(self
                .span
                .error(format!("`{key}` takes a single value here, not a list or a table"))),
        }
    }

    /// The items of a list, or else the node itself.
    pub fn items(&self) -> &[Self] {
        match &self.shape {
            Shape::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The entries of a table, each with the index of its name in `known`. An unknown or a
    /// repeated name is an error.
    pub fn entries(&self, known: &[&str]) -> Result<Vec<(usize, &Entry)>, InputError> {
        self.entries_spelt(known, |name| name)
    }

    /// The same, if some of the names have other spellings, which `respell` knows.
    pub fn entries_spelt(
        &self,
        known: &[&str],
        respell: fn(&str) -> &str,
    ) -> Result<Vec<(usize, &Entry)>, InputError> {
        let Shape::Table(entries) = &self.shape else {
            return Err(self
                .span
                .error(format!("expected a table, with keys such as `{}`", known[0])));
        };
        let mut found: Vec<(usize, &Entry)> = Vec::new();
        for entry in entries {
            let index = names::find(respell(&entry.name), known)
                .map_err(|message| entry.span.error(message))?;
            if found.iter().any(|other| other.0 == index) {
                return Err(entry.span.error(format!("`{}` is given twice", known[index])));
            }
            found.push((index, entry));
        }
        Ok(found)
    }

    /// The value of each of `names` in a table that may hold no others.
    pub fn fields<const N: usize>(
        &self,
        names: [&str; N],
    ) -> Result<[Option<&Self>; N], InputError> {
        let mut fields = [None; N];
        self.entries(&names)?
            .into_iter()
            .for_each(|(index, entry)| fields[index] = Some(&entry.node));
        Ok(fields)
    }
}

/// Of a file: TOML, or JSON if it is said to be or looks it.
pub fn from_text(text: &str, source: usize, is_json: bool) -> Result<Node, InputError> {
    let is_json = is_json || text.trim_start().starts_with('{');
    let root = if is_json { from_json(text, source)? } else { from_toml(text, source)? };
    check_decoded(&root)?;
    Ok(root)
}

/// Every name and value of a file is used, so only its comments may have bytes that did not decode.
fn check_decoded(node: &Node) -> Result<(), InputError> {
    match &node.shape {
        Shape::Word(text) => encoding::check_decoded(text).map_err(|cause| node.span.error(cause)),
        Shape::List(items) => items.iter().try_for_each(check_decoded),
        Shape::Table(entries) => entries.iter().try_for_each(|entry| {
            encoding::check_decoded(&entry.name).map_err(|cause| entry.span.error(cause))?;
            check_decoded(&entry.node)
        }),
    }
}

pub fn from_toml(text: &str, source: usize) -> Result<Node, InputError> {
    let table = DeTable::parse(text).map_err(|error| {
        Span::new(source, error.span().unwrap_or(0..0))
            .error(format!("not valid TOML: {}", error.message()))
    })?;
    Ok(toml_node(&Spanned::new(0..0, DeValue::Table(table.into_inner())), text, source))
}

fn toml_node(value: &Spanned<DeValue>, text: &str, source: usize) -> Node {
    let shape = match value.get_ref() {
        DeValue::String(string) => Shape::Word(string.to_string()),
        DeValue::Array(items) => {
            Shape::List(items.iter().map(|item| toml_node(item, text, source)).collect())
        }
        DeValue::Table(table) => {
            let mut pairs: Vec<_> = table.iter().collect();
            pairs.sort_by_key(|(name, _)| name.span().start);
            let entries = pairs.into_iter().map(|(name, value)| Entry {
                name: name.get_ref().to_string(),
                span: Span::new(source, name.span()),
                node: toml_node(value, text, source),
            });
            Shape::Table(entries.collect())
        }
        _ => Shape::Word(text[value.span()].replace('_', "")),
    };
    Node { shape, span: Span::new(source, value.span()) }
}

pub fn from_json(text: &str, source: usize) -> Result<Node, InputError> {
    // With commas optional, `[1 000]` would be two values.
    let options = jsonc_parser::ParseOptions { allow_missing_commas: false, ..Default::default() };
    let parsed =
        jsonc_parser::parse_to_ast(text, &Default::default(), &options).map_err(|error| {
            json_span(error.range(), source).error(format!("not valid JSON: {}", error.kind()))
        })?;
    json_node(
        &parsed.value.ok_or_else(|| Span::new(source, 0..0).error("the file is empty"))?,
        source,
    )
}

fn json_node(value: &ast::Value, source: usize) -> Result<Node, InputError> {
    let span = json_span(value.range(), source);
    let entry = |property: &ast::ObjectProp| {
        let (name, span) =
            (property.name.as_str().to_owned(), json_span(property.name.range(), source));
        Ok(Entry { name, span, node: json_node(&property.value, source)? })
    };
    let shape = match value {
        ast::Value::StringLit(string) => Shape::Word(string.value.to_string()),
        ast::Value::NumberLit(number) => Shape::Word(number.value.to_owned()),
        ast::Value::BooleanLit(flag) => Shape::Word(flag.value.to_string()),
        ast::Value::Array(array) => Shape::List(
            array.elements.iter().map(|item| json_node(item, source)).collect::<Result<_, _>>()?,
        ),
        ast::Value::Object(object) => {
            Shape::Table(object.properties.iter().map(entry).collect::<Result<_, _>>()?)
        }
        ast::Value::NullKeyword(_) => {
            return Err(span.error("null is not a value: leave the key out to get its default"));
        }
    };
    Ok(Node { shape, span })
}

fn json_span(range: jsonc_parser::common::Range, source: usize) -> Span {
    Span::new(source, range.start..range.end)
}
