//! Cells and headings of a table for a paper. Users' text stays text, and LaTeX needs no package.

use figures::Label;
use figures::chart::{Script, scripts};
use input::words;

/// The characters that LaTeX sets only in mathematics, each with its command there.
const MATHEMATICS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota
    κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi
    ψ\psi ω\omega Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    ℓ\ell √\surd ·\cdot ×\times ±\pm −- ≤\leq ≥\geq ≠\neq ≈\approx ∼\sim ∞\infty ∂\partial →\rightarrow
    ←\leftarrow <<  >> || °{}^\circ ′{}^\prime ⁿ{}^n ⁻{}^- ⁰{}^0 ¹{}^1 ²{}^2 ³{}^3 ⁴{}^4 ⁵{}^5 ⁶{}^6 ⁷{}^7 ⁸{}^8
    ⁹{}^9 ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9";

/// Those from U+00A0 to U+017E that LaTeX's default font encoding lacks. It has the rest.
const NOT_IN_OT1: &str = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";
/// It has these too.
const FURTHER: &str = "ȘșȚț–—‘’“”…‰€";

fn in_mathematics(character: char) -> Option<&'static str> {
    MATHEMATICS.split_whitespace().find_map(|entry| entry.strip_prefix(character))
}

/// Whether pdflatex can set it, with no package.
pub fn is_in_latex(character: char) -> bool {
    (character < 'ſ' && !NOT_IN_OT1.contains(character))
        || FURTHER.contains(character)
        || in_mathematics(character).is_some()
}

/// A character that it cannot set stands as its code.
pub fn latex_text(text: &str) -> String {
    let mut latex = String::new();
    for character in words::printable(text).chars() {
        latex += &match character {
            '\\' => r"\textbackslash{}".into(),
            '~' => r"\textasciitilde{}".into(),
            '^' => r"\textasciicircum{}".into(),
            '`' => r"\textasciigrave{}".into(),
            '\'' => r"\textquotesingle{}".into(),
            '"' => r#"\texttt{"}"#.into(),
            // Two would be joined into a dash.
            '-' if latex.ends_with('-') => "{}-".into(),
            // After a row's `\\`, these would be taken for its arguments.
            '[' | '*' => format!("{{{character}}}"),
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{character}"),
            _ if let Some(command) = in_mathematics(character) => format!("${command}$"),
            _ if is_in_latex(character) => character.into(),
            _ => format!("{{[}}U+{:04X}]", u32::from(character)),
        };
    }
    latex
}

/// From such as `0.5` or `5e-7`.
pub fn latex_number(text: &str) -> String {
    match text.split_once('e') {
        Some((mantissa, exponent)) => format!(r"${mantissa} \times 10^{{{exponent}}}$"),
        None => format!("${text}$"),
    }
}

/// In a few short lines, which are set to this `side`, so that a table of several columns fits a page.
pub fn latex_heading(label: &Label, side: char) -> String {
    const LINE: usize = 11;
    let whole = latex_label(label);
    let words = latex_label(&Label { symbol: String::new(), unit: String::new(), ..label.clone() });
    let mut lines: Vec<String> = Vec::new();
    for word in words.split(' ') {
        match lines.last_mut().filter(|line| line.len() + 1 + word.len() <= LINE) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    let rest = whole[words.len()..].trim_start_matches([',', ' ']);
    lines.extend((!rest.is_empty()).then(|| rest.into()));
    format!(r"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{}\end{{tabular}}", lines.join(r"\\ "))
}

/// Its symbol is set as mathematics.
pub fn latex_label(label: &Label) -> String {
    let script = |text: &str, script: Script| {
        format!(r"{}{{\mathrm{{{text}}}}}", if script == Script::Sub { '_' } else { '^' })
    };
    let as_text = |text: &str| -> String {
        let run = |(run, kind)| match kind {
            Script::Plain => latex_text(run),
            _ => format!("${{}}{}$", script(run, kind)),
        };
        scripts(text).into_iter().map(run).collect()
    };
    let as_mathematics = |text: &str| -> String {
        let command =
            |c: char| in_mathematics(c).map_or(c.into(), |command| format!("{{{command}}}"));
        let run = |(run, kind): (&str, Script)| match kind {
            Script::Plain => run.chars().map(command).collect::<String>().replace("{-}", "-"),
            _ => script(run, kind),
        };
        scripts(text).into_iter().map(run).collect()
    };
    let text = label.text();
    let Some(rest) = text.strip_prefix(&format!("{}, ", label.words)) else {
        return as_text(&text);
    };
    let is_over_a_scale = rest[label.symbol.len()..].starts_with('/');
    let (symbol, unit) =
        rest.split_at(if is_over_a_scale { rest.len() } else { label.symbol.len() });
    format!("{}, ${}${}", as_text(&label.words), as_mathematics(symbol), as_text(unit))
}

pub fn markdown_text(text: &str) -> String {
    let escaped =
        |c: char| if r"\`*_[]<>|&~$!".contains(c) { format!(r"\{c}") } else { c.to_string() };
    words::printable(text).chars().map(escaped).collect()
}

pub fn markdown_label(label: &Label) -> String {
    let run = |(run, script)| match script {
        Script::Plain => markdown_text(run),
        Script::Sub => format!("<sub>{}</sub>", markdown_text(run)),
        Script::Super => format!("<sup>{}</sup>", markdown_text(run)),
    };
    scripts(&label.text()).into_iter().map(run).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latex_gets_only_what_it_can_set() {
        assert_eq!(
            latex_text("σ₀ ≥ 5 μm, ß--花"),
            r"$\sigma$${}_0$ $\geq$ 5 $\mu$m, ß-{}-{[}U+82B1]"
        );
        for label in crate::tables::labels().values() {
            let latex = latex_label(label);
            assert!(
                latex.chars().all(|c| c.is_ascii() || c == '’') && !latex.contains("U+"),
                "{latex}"
            );
            assert!(
                !latex.contains(r"\_") && latex.matches('$').count().is_multiple_of(2),
                "{latex}"
            );
        }
        let length = &crate::tables::labels()["length"];
        assert_eq!(latex_label(length), r"Length, ${\ell}/L_{\mathrm{coh}}$");
    }
}
