//! Telling a decimal comma from a thousands separator, by the rest of the file.

/// What a file shows of its decimal separator.
#[derive(Default)]
pub struct Decimals {
    semicolons: bool,
    sure_comma: bool,
    sure_point: bool,
}

impl Decimals {
    /// Semicolons between the cells suggest a decimal comma.
    pub fn new(semicolons: bool) -> Self {
        Self { semicolons, ..Self::default() }
    }

    /// The separator in the number that `cell` starts with, and whether it could mark thousands.
    fn separator(cell: &str) -> Option<(char, bool)> {
        let cell = cell.trim_start_matches(['+', '-']);
        let (whole, rest) = cell.split_at(cell.find(|c: char| !c.is_ascii_digit())?);
        let separator = rest.chars().next().filter(|c| ",.".contains(*c))?;
        let after = rest[1..].trim_start_matches(|c: char| c.is_ascii_digit());
        let three_digits = rest.len() - after.len() == 4 && !after.starts_with(['e', 'E']);
        Some((separator, three_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0')))
    }

    pub fn observe(&mut self, cell: &str) {
        match Self::separator(cell) {
            Some((',', false)) => self.sure_comma = true,
            Some((_, false)) => self.sure_point = true,
            _ => {}
        }
    }

    /// The cell with a decimal point, unless the rest of the file leaves it ambiguous.
    pub fn with_point(&self, cell: &str) -> Result<String, String> {
        crate::workbook::check_calculated(cell)?;
        let comma_file = !self.sure_point && (self.sure_comma || self.semicolons);
        let point_file = !self.sure_comma && (self.sure_point || !self.semicolons);
        match Self::separator(cell) {
            Some((separator, true))
                if !(if separator == ',' { comma_file } else { point_file }) =>
            {
                Err(format!(
                    "`{cell}` is ambiguous: `{separator}` could mark decimals or thousands. Write \
                     it with no thousands separator, or with one more decimal"
                ))
            }
            Some((',', _)) => Ok(cell.replacen(',', ".", 1)),
            _ => Ok(cell.to_owned()),
        }
    }
}
