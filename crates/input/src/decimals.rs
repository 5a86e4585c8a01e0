//! Telling a decimal comma from a thousands separator, by the number itself or by the rest of the file.

/// What a file shows of its decimal separator.
#[derive(Default)]
pub struct Decimals {
    semicolons: bool,
    sure_comma: bool,
    sure_point: bool,
    /// The mark that some number surely has between its thousands.
    thousands: Option<char>,
    /// Whether some column reads as whole numbers with a point between their thousands.
    pub doubts_point: bool,
    /// Whether the user could [state](Self::state) the mark, as they can for a record.
    pub may_be_stated: bool,
}

/// What one column of a long table has held. With both of these, as in `982` and `1.004`, its point may mark thousands.
#[derive(Clone, Copy, Default)]
pub struct Magnitudes {
    has_whole_hundreds: bool,
    has_point: bool,
}

impl Magnitudes {
    pub fn observe(&mut self, cell: &str) {
        self.has_whole_hundreds |=
            cell.len() == 3 && cell.bytes().all(|byte| byte.is_ascii_digit());
        self.has_point |= cell.contains('.');
    }

    pub fn may_be_grouped(self) -> bool {
        self.has_whole_hundreds && self.has_point
    }
}

/// A number whose marks speak for themselves, such as `1,072.88` or `1.250.000`.
struct Grouped {
    /// The whole cell, with no thousands mark and with a decimal point.
    plain: String,
    thousands: char,
}

impl Grouped {
    fn read(cell: &str) -> Option<Self> {
        let digits = cell.trim_start_matches(['+', '-', '−']);
        let end =
            digits.find(|c: char| !c.is_ascii_digit() && !",.".contains(c)).unwrap_or(digits.len());
        let (number, rest) = digits.split_at(end);
        let mut marks = number.chars().filter(|c| !c.is_ascii_digit());
        let thousands = marks.next()?;
        marks.next()?;
        let decimal = if thousands == ',' { '.' } else { ',' };
        let (whole, fraction) = number.split_once(decimal).unwrap_or((number, "0"));
        let mut groups = whole.split(thousands);
        let first = groups.next()?;
        let is_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.all(|group| group.len() == 3)
            && fraction.bytes().all(|byte| byte.is_ascii_digit());
        let sign = &cell[..cell.len() - digits.len()];
        let plain = || format!("{sign}{}.{fraction}{rest}", whole.replace(thousands, ""));
        is_grouped.then(|| Self { plain: plain(), thousands })
    }
}

/// `1 072,88` as `1072,88`. `None` unless spaces of some kind group the digits that `cell` starts with.
fn without_spaces(cell: &str) -> Option<String> {
    let digits = cell.trim_start_matches(['+', '-', '−']);
    let count_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let first = count_digits(digits);
    let mut groups = Vec::new();
    let mut rest = &digits[first..];
    while let Some(next) =
        rest.strip_prefix([' ', '\u{a0}', '\u{202f}']).filter(|next| count_digits(next) == 3)
    {
        groups.push(&next[..3]);
        rest = &next[3..];
    }
    let head = &cell[..cell.len() - digits.len() + first];
    let is_grouped = (1..=3).contains(&first) && !digits.starts_with('0') && !groups.is_empty();
    is_grouped.then(|| format!("{head}{}{rest}", groups.concat()))
}

/// The cell with a decimal point and no marks of thousands, as far as it shows them by itself.
pub fn likely_plain(cell: &str) -> String {
    let joined = without_spaces(cell);
    let cell = joined.as_deref().unwrap_or(cell);
    Grouped::read(cell).map_or_else(|| cell.replacen(',', ".", 1), |own| own.plain)
}

impl Decimals {
    /// Semicolons between the cells suggest a decimal comma.
    pub fn new(semicolons: bool) -> Self {
        Self { semicolons, ..Self::default() }
    }

    /// The separator in the number that `cell` starts with, and whether it could mark thousands.
    fn separator(cell: &str) -> Option<(char, bool)> {
        let cell = cell.trim_start_matches(['+', '-', '−']);
        let (whole, rest) = cell.split_at(cell.find(|c: char| !c.is_ascii_digit())?);
        let separator = rest.chars().next().filter(|c| ",.".contains(*c))?;
        let after = rest[1..].trim_start_matches(|c: char| c.is_ascii_digit());
        let three_digits = rest.len() - after.len() == 4 && !after.starts_with(['e', 'E']);
        Some((separator, three_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0')))
    }

    pub fn observe(&mut self, cell: &str) {
        match Self::separator(without_spaces(cell).as_deref().unwrap_or(cell)) {
            Some((',', false)) => self.sure_comma = true,
            Some((_, false)) => self.sure_point = true,
            Some((_, true)) => {
                let Some(Grouped { thousands, .. }) = Grouped::read(cell) else { return };
                self.thousands = Some(thousands);
                self.sure_point |= thousands == ',';
                self.sure_comma |= thousands == '.';
            }
            None => {}
        }
    }

    /// Takes the user's word for the decimal `mark`, over what the file has shown.
    pub fn state(&mut self, mark: char) {
        self.sure_point = mark == '.';
        self.sure_comma = mark == ',';
        self.thousands = Some(if mark == '.' { ',' } else { '.' });
    }

    /// The cell with a decimal point, unless the rest of the file leaves it ambiguous.
    pub fn with_point(&self, cell: &str) -> Result<String, String> {
        crate::workbook::check_calculated(cell)?;
        let joined = without_spaces(cell);
        let cell = joined.as_deref().unwrap_or(cell);
        let Some((separator, may_mark_thousands)) = Self::separator(cell) else {
            return Ok(cell.into());
        };
        let is_decimal = match separator {
            _ if !may_mark_thousands => true,
            _ if let Some(grouped) = Grouped::read(cell) => return Ok(grouped.plain),
            ',' => !self.sure_point && (self.sure_comma || self.semicolons),
            _ => !self.sure_comma && (self.sure_point || !(self.semicolons || self.doubts_point)),
        };
        let has_both_decimals = self.sure_comma && self.sure_point;
        if is_decimal {
            Ok(cell.replacen(separator, ".", 1))
        } else if self.thousands == Some(separator) && !has_both_decimals {
            Ok(cell.replacen(separator, "", 1))
        } else {
            let remedy = if self.may_be_stated {
                "Add decimal_mark = \".\" or decimal_mark = \",\" to [columns]"
            } else {
                "Write it with no thousands separator, or with one more decimal"
            };
            Err(format!(
                "`{cell}` is ambiguous: `{separator}` could mark decimals or thousands. {remedy}"
            ))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cells: &[&str]) -> Result<Vec<f64>, String> {
        let mut decimals = Decimals::new(false);
        cells.iter().for_each(|cell| decimals.observe(cell));
        let number = |cell: &&str| decimals.with_point(cell)?.parse().map_err(|_| cell.to_string());
        cells.iter().map(number).collect()
    }

    #[test]
    fn a_number_with_both_marks_speaks_for_itself_and_for_its_file() {
        assert_eq!(read(&["-1,072.88", "1,250", "2.500"]), Ok(vec![-1072.88, 1250.0, 2.5]));
        assert_eq!(read(&["1.072,88", "1.250", "2,500"]), Ok(vec![1072.88, 1250.0, 2.5]));
        assert_eq!(read(&["1 072,88", "-2\u{a0}000 000"]), Ok(vec![1072.88, -2e6]));
        assert_eq!(read(&["1,250,000"]), Ok(vec![1.25e6]));
        for unclear in
            [&["700.5", "1,250"][..], &["1,072.88", "0,5", "1,250"], &["1,07.88"], &["1,072.8,8"]]
        {
            assert!(read(unclear).is_err(), "{unclear:?}");
        }
    }

    #[test]
    fn any_grouped_number_reads_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let first = rng.u32(1..1000);
            let second = rng.u32(..1000);
            let cents = rng.u32(..100);
            let plain: f64 = format!("{first}{second:03}.{cents:02}").parse().unwrap();
            assert_eq!(read(&[&format!("{first},{second:03}.{cents:02}")]), Ok(vec![plain]));
            assert_eq!(read(&[&format!("{first}.{second:03},{cents:02}")]), Ok(vec![plain]));
        }
    }
}
