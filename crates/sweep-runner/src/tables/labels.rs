//! What each column is called in a figure or in a table for a paper.

use super::column::Column;
use super::inputs;
use crate::keys;
use arrow_schema::Field;
use figures::{Label, Labels};
use std::sync::Arc;

/// The key of a field's metadata that has the words of a column that is not one of a sweep's.
pub const WORDS_KEY: &str = "label";

/// Of the columns of a sweep's `tables`. A key also has the label of its first column under its own name.
pub fn gather<'a>(tables: impl Iterator<Item = &'a [Column]>) -> Arc<Labels> {
    let mut labels = Labels::new();
    for columns in tables {
        for column in columns {
            let twin =
                columns.iter().find(|twin| twin.name == without_unit(&column.name, column.unit));
            let named = twin.filter(|_| column.label.words.is_empty()).unwrap_or(column);
            let label = Label { unit: column.unit.into(), ..named.label.clone() };
            labels.entry(column.name.clone()).or_insert(label);
        }
    }
    for key in keys::ALL {
        let label = labels[&inputs::columns_of(key)[0]].clone();
        labels.entry(key.name().into()).or_insert(label);
    }
    Arc::new(labels)
}

/// Of a column of any table, of any release.
pub fn of_field(field: &Field, declared: &Labels) -> Label {
    let unit = field.metadata().get("unit").map_or("1", String::as_str);
    let words = field.metadata().get(WORDS_KEY).map(|words| Label::from_name(words, unit));
    let known = || declared.get(field.name()).cloned();
    words.or_else(known).unwrap_or_else(|| Label::from_name(without_unit(field.name(), unit), unit))
}

/// `length_m` as `length`.
pub fn without_unit<'a>(name: &'a str, unit: &str) -> &'a str {
    let ending = inputs::dimension_of(unit).map_or("", |dimension| inputs::unit(dimension).0);
    name.strip_suffix(ending).unwrap_or(name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_column_has_words_that_are_not_its_name() {
        for (name, label) in crate::tables::labels().iter() {
            let is_words = label.words.starts_with(char::is_uppercase)
                && !label.words.replace("_{", "").contains('_');
            assert!(is_words, "{name}: {label:?}");
        }
    }
}
