//! Products, quotients, powers and roots of unit symbols.

use super::UnitError;
use super::symbols::{self, Letters, Unit};

/// The power that stands for the letter in `s^n`: no unit has it otherwise.
pub(super) const ANY_INDEX: f64 = 0.0625;

/// Every way to read a whole unit; at least one. A `/` divides by the next factor alone, so
/// `bbl/min/ft` is as expected.
pub(super) fn readings(text: &str, letters: Letters) -> Result<Vec<Unit>, UnitError> {
    const MAX_LENGTH: usize = 100;
    let plain = to_ascii(text);
    let mut reader = Reader { rest: &plain, whole: text, letters };
    if plain.len() > MAX_LENGTH {
        return Err(reader.malformed());
    }
    let units = reader.product()?;
    if reader.rest.is_empty() { Ok(units) } else { Err(reader.malformed()) }
}

fn to_ascii(text: &str) -> String {
    let spellings = [
        ("**", "^"),
        (" per ", "/"),
        (" ^", "^"),
        ("^ ", "^"),
        ("ML/d", "megalitre/d"),
        ("Ml/d", "megalitre/d"),
        ("ML/D", "megalitre/d"),
        ("sqrt", "√"),
        ("SQRT", "√"),
        ("ⁿ", "^n"),
        ("µ", "u"),
        ("μ", "u"),
        ("·", "*"),
        ("⋅", "*"),
        ("∙", "*"),
        ("×", "*"),
        ("⁻", "-"),
        ("¹", "1"),
        ("²", "2"),
        ("³", "3"),
        ("½", "0.5"),
        ("1/2", "0.5"),
        ("3/2", "1.5"),
        ("{", "("),
        ("}", ")"),
        ("\u{a0}", " "),
        ("\u{202f}", " "),
    ];
    spellings.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

struct Reader<'a> {
    rest: &'a str,
    whole: &'a str,
    letters: Letters,
}

impl Reader<'_> {
    fn product(&mut self) -> Result<Vec<Unit>, UnitError> {
        let mut units = self.factor()?;
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with(')') {
                return Ok(units);
            }
            if self.eat("/") {
                // The oil field's `lbf·s^n/100ft²`.
                let share = if self.eat("100") { 0.01 } else { 1.0 };
                units = symbols::products(&units, &raised(self.factor()?, -1.0));
                units.iter_mut().for_each(|unit| unit.factor *= share);
            } else {
                let _ = self.eat("*") || self.eat(".") || self.eat("-");
                units = symbols::products(&units, &self.factor()?);
            }
        }
    }

    fn factor(&mut self) -> Result<Vec<Unit>, UnitError> {
        self.rest = self.rest.trim_start();
        if self.eat("√") {
            return Ok(raised(self.factor()?, 0.5));
        }
        if self.eat("(") {
            let inner = self.product()?;
            self.eat(")").then_some(()).ok_or_else(|| self.malformed())?;
            return Ok(raised(inner, self.exponent()?));
        }
        let end = self.rest.find(|c: char| !c.is_alphabetic()).unwrap_or(self.rest.len());
        let (name, rest) = self.rest.split_at(end);
        if name.is_empty() {
            return Err(self.malformed());
        }
        self.rest = rest;
        let power = self.exponent()?;
        let mut units = raised(symbols::readings(name, self.letters), power);
        if units.is_empty() {
            // In a product that is run together, such as `MPam^0.5`, the power is the last symbol's.
            for (first, last) in symbols::splits(name, self.letters) {
                units.extend(symbols::products(&first, &raised(last, power)));
            }
        }
        if units.is_empty() { Err(UnitError::UnknownSymbol(name.into())) } else { Ok(units) }
    }

    /// Reads `^2`, `^(0.5)`, `^n`, `2`, `-1`, or nothing.
    fn exponent(&mut self) -> Result<f64, UnitError> {
        let caret = self.eat("^");
        if caret && (self.eat("n") || self.eat("N") || self.eat("(n)")) {
            let _ = self.eat("'") || self.eat("′");
            return Ok(ANY_INDEX);
        }
        let bracket = caret && self.eat("(");
        let numeric = self.rest.find(|c: char| !c.is_ascii_digit() && !"-.".contains(c));
        let digits = self.rest[..numeric.unwrap_or(self.rest.len())].trim_end_matches(['.', '-']);
        if digits.is_empty() && !caret {
            return Ok(1.0);
        }
        self.rest = &self.rest[digits.len()..];
        let power = digits.parse().map_err(|_| self.malformed())?;
        if bracket && !self.eat(")") { Err(self.malformed()) } else { Ok(power) }
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn malformed(&self) -> UnitError {
        UnitError::Malformed(self.whole.into())
    }
}

/// Whole and half powers avoid `powf`, whose last bit differs between platforms. Only a unit
/// whose factor is 1, such as the second, can take any other power.
fn raised(units: Vec<Unit>, power: f64) -> Vec<Unit> {
    let raise = |unit: Unit| {
        let whole = (0..power.abs().min(9.0) as u8).fold(1.0, |product, _| product * unit.factor);
        let magnitude = match power.abs().fract() {
            _ if power.abs() > 9.0 => f64::NAN,
            0.0 => whole,
            0.5 => whole * unit.factor.sqrt(),
            _ if unit.factor == 1.0 => 1.0,
            _ => f64::NAN,
        };
        let factor = if power < 0.0 { magnitude.recip() } else { magnitude };
        Unit { factor, powers: unit.powers.map(|base| base * power) }
    };
    units.into_iter().map(raise).collect()
}
