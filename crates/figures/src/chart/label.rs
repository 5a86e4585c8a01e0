//! What a column is called in a figure or a table, and the unit that it is shown in.

use super::Axis;
use crate::familiar_unit;
use std::collections::HashMap;

/// By the name of the column.
pub type Labels = HashMap<String, Label>;

/// In its texts, `_{…}` is a subscript and `^{…}` a superscript.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    /// They start with a capital.
    pub words: String,
    /// Empty if it has none.
    pub symbol: String,
    /// The column's own, as its table gives it.
    pub unit: String,
    /// If it compares two things, the value at which they are equal. It is then drawn in percent from there.
    pub neutral: Option<f64>,
}

impl Label {
    /// Of a column that has none declared.
    pub fn from_name(name: &str, unit: &str) -> Self {
        let mut words = name.replace('_', " ");
        if let Some(first) = words.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        Self { words: words.replace(['{', '}'], ""), unit: unit.into(), ..Self::default() }
    }

    /// Whether its unit is one of a scaling, and so differs from case to case.
    pub fn is_scaled(&self) -> bool {
        self.unit.contains('_')
    }

    /// The whole label, for values in the column's own unit.
    pub fn text(&self) -> String {
        self.with_unit(&self.unit)
    }

    /// The whole label in the unit that suits a `typical` value, and the size of that unit.
    pub fn in_familiar_unit(&self, typical: f64) -> (String, f64) {
        let (size, unit) = familiar_unit(&self.unit, typical);
        (self.with_unit(unit), size)
    }

    /// For values in the column's own unit, of which one is `typical`.
    pub fn axis(&self, is_logarithmic: bool, typical: f64) -> Axis {
        let (mut text, size) = self.in_familiar_unit(typical);
        if self.neutral == Some(1.0) && !is_logarithmic && !self.symbol.is_empty() {
            text += " − 1";
        }
        let axis = if is_logarithmic { Axis::log(&text) } else { Axis::linear(&text) };
        Axis { size, neutral: self.neutral, ..axis }
    }

    /// `Length, ℓ/L_{coh}` in a unit of a scaling, and `Length, ℓ (mm)` in any other.
    fn with_unit(&self, unit: &str) -> String {
        let comma = if self.symbol.is_empty() { "" } else { ", " };
        let name = format!("{}{comma}{}", self.words, self.symbol);
        let is_one_scale = unit.contains('_') && !unit.contains([' ', '/']);
        let unit = subscripted(unit);
        if ["", "1", "none"].contains(&&*unit) || self.symbol.ends_with(&format!("/{unit}")) {
            name
        } else if is_one_scale && !self.symbol.is_empty() {
            format!("{name}/{unit}")
        } else {
            format!("{name} ({unit})")
        }
    }
}

/// `w_c L_coh/t_cm` as `w_{c} L_{coh}/t_{cm}`.
pub fn subscripted(unit: &str) -> String {
    let factor = |factor: &str| {
        let word = factor.trim_end_matches([' ', '/']);
        let marked = |(symbol, script)| format!("{symbol}_{{{script}}}{}", &factor[word.len()..]);
        word.split_once('_').map_or(factor.into(), marked)
    };
    unit.split_inclusive([' ', '/']).map(factor).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_has_its_words_its_symbol_and_its_unit() {
        let label = |symbol: &str, unit: &str| Label {
            symbol: symbol.into(),
            ..Label::from_name("a_b", unit)
        };
        assert_eq!(label("ℓ", "L_coh").text(), "A b, ℓ/L_{coh}");
        assert_eq!(label("", "w_c L_coh/t_cm").text(), "A b (w_{c} L_{coh}/t_{cm})");
        assert_eq!(label("w", "m").in_familiar_unit(5e-6), ("A b, w (µm)".into(), 1e-6));
    }
}
