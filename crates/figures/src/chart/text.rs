//! Labels with subscripts and superscripts, and users' text that stays text.

use super::font;

/// The longest of a user's labels that is drawn whole, in characters.
const MAX_LENGTH: usize = 48;
/// Of a subscript or a superscript.
const SMALL: f64 = 0.75;

#[derive(Clone, Default, PartialEq)]
pub struct Text {
    characters: Vec<(char, Script)>,
    /// In ems.
    pub width: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Script {
    Plain,
    Sub,
    Super,
}

/// The runs of a text in which `_{…}` is a subscript and `^{…}` a superscript.
pub fn scripts(mut source: &str) -> Vec<(&str, Script)> {
    let mut runs = Vec::new();
    while let Some(start) = [source.find("_{"), source.find("^{")].into_iter().flatten().min()
        && let Some((script, after)) = source[start + 2..].split_once('}')
    {
        let kind = if source[start..].starts_with('_') { Script::Sub } else { Script::Super };
        runs.extend([(&source[..start], Script::Plain), (script, kind)]);
        source = after;
    }
    runs.push((source, Script::Plain));
    runs
}

impl Text {
    /// Text with [scripts].
    pub fn math(source: &str) -> Self {
        let runs = scripts(source).into_iter();
        Self::of(runs.flat_map(|(run, script)| run.chars().map(move |c| (c, script))))
    }

    /// A user's text, shortened if long.
    pub fn plain(source: &str) -> Self {
        let cut = (source.chars().count() > MAX_LENGTH).then_some('…');
        Self::of(source.chars().take(MAX_LENGTH).chain(cut).map(|c| (c, Script::Plain)))
    }

    fn of(characters: impl IntoIterator<Item = (char, Script)>) -> Self {
        // XML has no way to write these characters.
        let is_unwritable = |c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}';
        let writable = |(c, script)| (if is_unwritable(c) { ' ' } else { c }, script);
        let characters: Vec<(char, Script)> = characters.into_iter().map(writable).collect();
        let advance = |&(c, script): &(char, Script)| {
            font::advance(c) * if script == Script::Plain { 1.0 } else { SMALL }
        };
        Self { width: characters.iter().map(advance).sum(), characters }
    }

    pub fn is_empty(&self) -> bool {
        self.characters.is_empty()
    }

    pub fn then(mut self, other: &Self) -> Self {
        self.characters.extend(&other.characters);
        self.width += other.width;
        self
    }

    /// With a capital, unless it starts with a symbol.
    pub fn capitalised(mut self) -> Self {
        if let [first, second, ..] = &mut self.characters[..]
            && second.0.is_ascii_lowercase()
            && second.1 == Script::Plain
        {
            first.0.make_ascii_uppercase();
        }
        Self::of(self.characters)
    }

    /// Those of `parts` that are not empty, with `separator` between them.
    pub fn joined(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        parts.reduce(|all, part| all.then(&Self::math(separator)).then(&part)).unwrap_or_default()
    }

    pub(super) fn markup(&self) -> String {
        let run = |run: &[(char, Script)]| {
            let text: String = run.iter().map(|character| character.0).collect();
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let shift = match run[0].1 {
                Script::Plain => return text,
                Script::Sub => "-22%",
                Script::Super => "50%",
            };
            format!(
                r#"<tspan baseline-shift="{shift}" font-size="{}%">{text}</tspan>"#,
                100.0 * SMALL
            )
        };
        self.characters.chunk_by(|a, b| a.1 == b.1).map(run).collect()
    }

    /// In as few lines of at most `width` ems as can be, of about equal length. A word is never broken,
    /// nor is a phrase such as `K = 2` or `p (MPa)`.
    pub(super) fn wrapped(&self, width: f64) -> Vec<Self> {
        let count = self.filled(width).len();
        let narrower = (0..20).map(|step| self.width / count.max(1) as f64 * 1.05f64.powi(step));
        let mut balanced = narrower.map(|narrower| self.filled(narrower.min(width)));
        balanced.find(|lines| lines.len() == count).unwrap_or_else(|| self.filled(width))
    }

    fn filled(&self, width: f64) -> Vec<Self> {
        let characters = &self.characters;
        let at = |index: usize| characters.get(index).map_or(' ', |character| character.0);
        let is_break = |&index: &usize| {
            characters[index] == (' ', Script::Plain)
                && !"=−".contains(at(index.wrapping_sub(1)))
                && !"=−(".contains(at(index + 1))
        };
        let part = |from: usize, to: usize| Self::of(characters[from..to].iter().copied());
        let mut lines = Vec::new();
        let mut start = 0;
        let mut last_break = None;
        for end in (0..characters.len()).filter(is_break).chain([characters.len()]) {
            if let Some(last) = last_break.filter(|_| part(start, end).width > width) {
                lines.push(part(start, last));
                start = last + 1;
            }
            last_break = Some(end);
        }
        lines.extend((!self.is_empty()).then(|| part(start, characters.len())));
        lines
    }
}

/// Up to `digits` significant digits, for [`Text::math`]: `0.495`, `2×10^{−5}`, `10^{8}`.
pub fn number(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let Some((mantissa, Ok(exponent))) =
        scientific.split_once('e').map(|(mantissa, exponent)| (mantissa, exponent.parse::<i32>()))
    else {
        return scientific;
    };
    let shortest =
        |text: &str| text.parse::<f64>().map_or(String::new(), |value| (value + 0.0).to_string());
    let text = match shortest(mantissa).as_str() {
        _ if (-3..=3).contains(&exponent) => shortest(&scientific),
        "1" => format!("10^{{{exponent}}}"),
        mantissa => format!("{mantissa}×10^{{{exponent}}}"),
    };
    text.replace('-', "−")
}

/// The digits, from four, that tell some `values` of a key apart. So many as a sample has get four.
pub fn digits_apart(values: impl IntoIterator<Item = f64>) -> usize {
    const MOST_VALUES: usize = 100;
    let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    // A derived value may differ by round-off alone.
    values.dedup_by(|a, b| (*a - *b).abs() <= 1e-11 * a.abs());
    let tells = |&digits: &usize| {
        values.len() > MOST_VALUES
            || values.windows(2).all(|pair| number(pair[0], digits) != number(pair[1], digits))
    };
    (4..12).find(tells).unwrap_or(12)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_labels() {
        assert_eq!(
            [0.495, 1e8, -2e-5, 0.0, 31.62].map(|value| number(value, 3)),
            ["0.495", "10^{8}", "−2×10^{−5}", "0", "31.6"]
        );
        assert_eq!(Text::plain("<b>&x_{1}\u{1}").markup(), "&lt;b&gt;&amp;x_{1} ");
        assert_eq!(Text::math("{a} b_{c").markup(), "{a} b_{c");
        assert_eq!([digits_apart([1.0, 2.0]), digits_apart([1.00001, 1.00002, 1.00002])], [4, 6]);
    }

    #[test]
    fn a_long_text_is_wrapped_between_phrases() {
        let lines = Text::math("plane strain, K = 2, net pressure p (MPa)").wrapped(12.0);
        let lines: Vec<String> = lines.iter().map(Text::markup).collect();
        assert_eq!(lines, ["plane strain, K = 2,", "net pressure p (MPa)"]);
    }
}
