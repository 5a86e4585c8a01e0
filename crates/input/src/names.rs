//! Names as people type them, and the known name that a wrong one is near to.

use crate::words::printable;

/// A name as people type it (`Km`, `Stress ratio`, R's `stress.ratio`), in the form that we use.
pub fn normalise(name: &str) -> String {
    let words = name
        .split(|c: char| c.is_whitespace() || "-_.".contains(c))
        .filter(|word| !word.is_empty());
    words
        .collect::<Vec<_>>()
        .join("_")
        .to_lowercase()
        .replace(['\'', '’', '\u{200b}', '\u{feff}'], "")
}

/// The index of `name` in `known`.
pub fn position(name: &str, known: &[&str]) -> Option<usize> {
    known.iter().position(|known| *known == name).or_else(|| {
        let normal = normalise(name);
        known.iter().position(|known| normalise(known) == normal)
    })
}

/// The index of `name` in `known`, or a message that suggests one of them if it is near.
pub fn find(name: &str, known: &[&str]) -> Result<usize, String> {
    position(name, known).ok_or_else(|| {
        let shown: String = printable(name).chars().take(60).collect();
        let hint = near(name, known).map(|near| format!(": the nearest valid one is `{near}`"));
        let all = (known.len() <= 10).then(|| format!(" (valid here: {})", known.join(", ")));
        format!("unknown name `{shown}`{}{}", hint.unwrap_or_default(), all.unwrap_or_default())
    })
}

/// The known name that `name` could be a slip for: by a letter or two, or by a word too few or
/// too many.
pub fn near<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    /// Words that name a column of their own more often than they stand for a key.
    const COMMON: [&str; 6] = ["sample", "index", "model", "size", "in", "off"];
    let name = normalise(&name.chars().take(60).collect::<String>());
    let has_words = |whole: &str, part: &str| {
        part.split('_').all(|word| whole.split('_').any(|other| other == word))
    };
    let distance = |known: &str| {
        strsim::damerau_levenshtein(&name.replace('_', ""), &normalise(known).replace('_', ""))
    };
    let is_near = |known: &&str| {
        let normal = normalise(known);
        let is_part = !COMMON.contains(&&*name)
            && name.len() > 2
            && (has_words(&normal, &name) || normal.starts_with(&name));
        distance(known) <= 1 + normal.len() / 7 || is_part || has_words(&name, &normal)
    };
    known.iter().copied().filter(is_near).min_by_key(|known| distance(known))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_near_name_is_suggested() {
        let keys = [
            "km",
            "stress_ratio",
            "leak_off",
            "notch_size",
            "sample_size",
            "injection_rate",
            "tolerance",
        ];
        for (name, expected) in [
            ("kn", 0),
            ("stres ratio", 1),
            ("leakoff", 2),
            ("notch", 3),
            ("rate", 5),
            ("tol", 6),
            ("km_value", 0),
        ] {
            assert_eq!(super::near(name, &keys), Some(keys[expected]), "{name}");
        }
        assert!(
            ["notes", "Date", "id", "sample", "operator"]
                .iter()
                .all(|name| super::near(name, &keys).is_none())
        );
    }
}
