//! Numbers, counts and users' text, as they stand in messages.

/// The significant digits that a number has by default.
pub const DIGITS: usize = 4;

/// With an exponent only where it is shorter.
pub fn number(value: f64) -> String {
    number_to(value, DIGITS)
}

/// The same, to four significant `digits` or more.
pub fn number_to(value: f64, digits: usize) -> String {
    let trimmed = |text: &str| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text.to_owned()
        }
    };
    let scientific = format!("{value:.*e}", digits - 1);
    match scientific.split_once('e').map(|(mantissa, exponent)| (mantissa, exponent.parse::<i32>()))
    {
        Some((_, Ok(exponent @ -2..=3))) => {
            trimmed(&format!("{value:.*}", (digits as i32 - 1 - exponent) as usize))
        }
        Some((mantissa, Ok(exponent))) => format!("{}e{exponent}", trimmed(mantissa)),
        _ => scientific,
    }
}

/// `花 (U+82B1), 岩 (U+5CA9)`.
pub fn characters(all: impl IntoIterator<Item = char>) -> String {
    let named = all.into_iter().map(|own| format!("{own} (U+{:04X})", u32::from(own)));
    named.collect::<Vec<_>>().join(", ")
}

/// `1 case`, `2 cases`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.2} s"),
        ..180.0 => format!("{seconds:.0} s"),
        ..10_800.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

/// Users' text, with nothing in it that a terminal would act on.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_keep_four_digits() {
        let shown = [0.0, 100.0, 0.495, 9999.9, 1.23456e-3, -12.3456, 1e8].map(super::number);
        assert_eq!(shown, ["0", "100", "0.495", "1e4", "1.235e-3", "-12.35", "1e8"]);
    }
}
