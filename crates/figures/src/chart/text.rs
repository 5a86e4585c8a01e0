//! Labels with subscripts and superscripts, and users' text that stays text.

/// SVG markup, and about how many ems wide it is.
#[derive(Clone, Default, PartialEq)]
pub struct Text {
    pub markup: String,
    pub width: f64,
}

/// The longest label drawn, in characters.
const MAX_LENGTH: usize = 48;

impl Text {
    /// Our own text, in which `_{…}` is a subscript and `^{…}` a superscript.
    pub fn math(source: &str) -> Self {
        let (mut text, mut rest) = (Self::default(), source);
        while let Some((before, after)) = rest.split_once('{') {
            let (script, after) = after.split_once('}').unwrap_or((after, ""));
            let (plain, script) =
                (Self::escaped(before.trim_end_matches(['_', '^'])), Self::escaped(script));
            let shift = if before.ends_with('_') { "-22%" } else { "38%" };
            text.markup += &format!(
                r#"{}<tspan baseline-shift="{shift}" font-size="75%">{}</tspan>"#,
                plain.markup, script.markup
            );
            text.width += plain.width + 0.75 * script.width;
            rest = after;
        }
        text.then(&Self::escaped(rest))
    }

    /// A user's text, shortened if long.
    pub fn plain(source: &str) -> Self {
        let shown: String = source.chars().take(MAX_LENGTH).collect();
        Self::escaped(&if shown.len() < source.len() { shown + "…" } else { shown })
    }

    pub fn then(mut self, other: &Self) -> Self {
        self.markup += &other.markup;
        self.width += other.width;
        self
    }

    /// In lines of about equal length, each at most about `width` ems.
    pub(super) fn wrapped(&self, width: f64) -> Vec<Self> {
        let mut is_in_tag = false;
        let is_space = |c: char| {
            is_in_tag = c == '<' || (is_in_tag && c != '>');
            c == ' ' && !is_in_tag
        };
        let words: Vec<&str> = self.markup.split_inclusive(is_space).collect();
        let lines = (self.width / width).ceil().max(1.0);
        let line = |words: &[&str]| Self { markup: words.concat(), width: self.width / lines };
        words.chunks((words.len() as f64 / lines).ceil().max(1.0) as usize).map(line).collect()
    }

    fn escaped(source: &str) -> Self {
        let markup = source.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let advance = |c: char| match c {
            ' ' | '.' | ',' | ':' | ';' | '/' | '(' | ')' | '-' | 'i' | 'j' | 'l' | 'I' | 'f'
            | 't' | 'r' => 0.37,
            'm' | 'w' | 'M' | 'W' | '=' | '−' | '×' | '%' | '…' | '@' | '<' | '>' => 0.95,
            _ => 0.65,
        };
        // XML has no way to write these characters.
        let markup =
            markup.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ");
        Self { markup, width: source.chars().map(advance).sum() }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_labels() {
        assert_eq!(
            [0.495, 1e8, -2e-5, 0.0, 31.62].map(|value| number(value, 3)),
            ["0.495", "10^{8}", "−2×10^{−5}", "0", "31.6"]
        );
        assert_eq!(Text::plain("<b>&x_{1}\u{1}").markup, "&lt;b&gt;&amp;x_{1} ");
    }
}
