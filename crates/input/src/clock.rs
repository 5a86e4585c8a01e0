//! Dates and clock times as loggers write them. Every part of one is read, or the whole is refused.

pub const DAY: f64 = 86_400.0;
const MONTHS: [&str; 12] = [
    "JANUARY",
    "FEBRUARY",
    "MARCH",
    "APRIL",
    "MAY",
    "JUNE",
    "JULY",
    "AUGUST",
    "SEPTEMBER",
    "OCTOBER",
    "NOVEMBER",
    "DECEMBER",
];
const WEEKDAYS: [&str; 7] =
    ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    pub const ALL: [Self; 2] = [Self::DayFirst, Self::MonthFirst];
    pub const NAMES: [&str; 2] = ["day-first", "month-first"];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    /// Since 1970 in each [`DateOrder`], where that gives a date.
    days: [Option<i32>; 2],
    /// Dots between the numbers usually mean that the day comes first.
    pub is_dotted: bool,
}

impl Date {
    pub fn day(self, order: DateOrder) -> Option<f64> {
        self.days[order as usize].map(f64::from)
    }
}

/// What the fields between the colons count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fields {
    /// `mm:ss.0`, which starts again each hour.
    Minutes,
    /// `hh:mm:ss`, which may start again each day.
    Hours,
    /// `dd:hh:mm:ss`.
    Days,
    /// `2 days hh:mm:ss`: a duration, which has its own zero.
    Elapsed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub date: Option<Date>,
    /// Since midnight, or since the clock's own zero.
    pub seconds: f64,
    /// Seconds ahead of UTC.
    pub offset: Option<f64>,
    pub fields: Fields,
}

impl Stamp {
    /// After how many seconds its clock starts again.
    pub fn period(self) -> Option<f64> {
        match (self.date, self.fields) {
            (None, Fields::Minutes) => Some(3600.0),
            (None, Fields::Hours) => Some(DAY),
            _ => None,
        }
    }
}

/// `14:03:07.5` or `2:03:07 PM`, after a date or a count of days, and before an offset from UTC. The
/// date may also come last.
pub fn parse(text: &str) -> Result<Stamp, String> {
    let text = text.trim().to_ascii_uppercase();
    let expected =
        || "expected a clock time with hours, minutes and seconds, such as 14:03:07.5".to_owned();
    let colon = text.find(':').filter(|_| text.len() < 80).ok_or_else(expected)?;
    let (before, rest) = text.split_at(text[..colon].trim_end_matches(is_digit).len());
    let (time, after) =
        rest.split_at(rest.find(|c| !is_digit(c) && !":.,".contains(c)).unwrap_or(rest.len()));
    if let Some(date) = after
        .strip_prefix(['/', ' '])
        .filter(|date| before.is_empty() && parse_date(date).is_some())
    {
        return parse(&format!("{date} {time}"));
    }
    let parts: Vec<&str> = time.split(':').collect();
    let (in_colons, parts) =
        parts.split_at(if parts.len() >= 6 && before.is_empty() { 3 } else { 0 });
    let before = if in_colons.is_empty() { before.to_owned() } else { in_colons.join("/") };

    let (days, is_negative) = (elapsed_days(&before), ["-", "−"].contains(&&*before));
    let date = match before.trim_end_matches(['T', ' ', ',', '_', '-', '\t']) {
        date if date.is_empty() || is_negative || days.is_some() => None,
        date => Some(parse_date(date).ok_or_else(|| {
            format!(
                "cannot read `{}` as a date: write one such as 2026-03-05",
                crate::words::printable(date)
            )
        })?),
    };
    let (mut seconds, fields) = count(parts, date.is_some()).ok_or_else(expected)?;
    let mut zone = after.trim();
    for (mark, added) in [("AM", 0.0), ("PM", 0.5 * DAY), ("A.M.", 0.0), ("P.M.", 0.5 * DAY)] {
        if let Some(rest) = zone.strip_prefix(mark).filter(|_| seconds < 13.0 * 3600.0) {
            (seconds, zone) = (seconds % (0.5 * DAY) + added, rest.trim());
        }
    }
    let offset = (!zone.is_empty()).then(|| {
        parse_offset(zone).ok_or_else(|| {
            format!(
                "cannot read `{}` after the time: a zone is Z, UTC or an offset such as +02:00",
                crate::words::printable(zone)
            )
        })
    });
    Ok(Stamp {
        date,
        seconds: if is_negative { -seconds } else { seconds + DAY * days.unwrap_or(0.0) },
        offset: offset.transpose()?,
        fields: if days.is_some() { Fields::Elapsed } else { fields },
    })
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// The seconds that the `parts` between colons come to.
fn count(parts: &[&str], has_date: bool) -> Option<(f64, Fields)> {
    let whole = |part: &str| part.parse::<u32>().ok().map(f64::from);
    let last: f64 = parts.last()?.replace(',', ".").parse().ok()?;
    let (hours, minutes, seconds, fields) = match *parts {
        [minutes, seconds] if seconds.contains(['.', ',']) && !has_date => {
            (0.0, whole(minutes)?, last, Fields::Minutes)
        }
        [hours, minutes] if has_date => (whole(hours)?, whole(minutes)?, 0.0, Fields::Hours),
        [hours, minutes, _] => (whole(hours)?, whole(minutes)?, last, Fields::Hours),
        [hours, minutes, seconds, milli] if milli.len() == 3 => {
            (whole(hours)?, whole(minutes)?, whole(seconds)? + 1e-3 * whole(milli)?, Fields::Hours)
        }
        [days, hours, minutes, _] if !has_date && whole(hours)? < 24.0 && last < 60.0 => {
            (24.0 * whole(days)? + whole(hours)?, whole(minutes)?, last, Fields::Days)
        }
        _ => return None,
    };
    (minutes < 60.0 && seconds < 61.0 && (hours <= 24.0 || !has_date))
        .then_some((3600.0 * hours + 60.0 * minutes + seconds, fields))
}

/// The days in pandas's `2 days `, Python's `1 day, `, .NET's `2.` or Slurm's `2-`.
fn elapsed_days(before: &str) -> Option<f64> {
    let before = before.trim_end_matches([' ', ',', '+']);
    let count = ["DAYS", "DAY", "D"].iter().find_map(|word| before.strip_suffix(word));
    let count =
        count.or(before.strip_suffix(['.', '-']).filter(|count| !count.starts_with('-')))?;
    count.trim().parse::<i16>().ok().map(f64::from)
}

fn parse_offset(zone: &str) -> Option<f64> {
    let rest = ["UTC", "GMT", "Z"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    let Some(digits) = rest.strip_prefix(['+', '-']) else { return rest.is_empty().then_some(0.0) };
    let (hours, minutes) = digits
        .split_once(':')
        .or(digits.split_at_checked(2).filter(|_| digits.len() == 4))
        .unwrap_or((digits, "0"));
    let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
    let size = 3600.0 * f64::from(hours) + 60.0 * f64::from(minutes);
    (hours < 24 && minutes < 60).then_some(if rest.starts_with('-') { -size } else { size })
}

/// A date with its year first or last.
pub fn parse_date(text: &str) -> Option<Date> {
    let upper = text.to_ascii_uppercase();
    let among = |names: &[&str], word: &str| {
        names.iter().position(|name| word.len() > 2 && name.starts_with(word))
    };
    let words = upper.split(['-', '/', '.', ' ', ',']).filter(|word| !word.is_empty());
    let mut words: Vec<&str> =
        words.filter(|word| among(&WEEKDAYS, word).is_none()).take(4).collect();
    if let [compact] = words[..]
        && compact.len() == 8
        && compact.chars().all(is_digit)
    {
        words = vec![&compact[..4], &compact[4..6], &compact[6..]];
    }
    let [first, second, third] = words[..] else { return None };
    let day = |year: &str, month: &str, day: &str| {
        let century = match year.len() {
            2 => 2000,
            4 => 0,
            _ => return None,
        };
        let month = among(&MONTHS, month).map(|index| index as i8 + 1).or(month.parse().ok())?;
        let date =
            jiff::civil::Date::new(century + year.parse::<i16>().ok()?, month, day.parse().ok()?)
                .ok()?;
        Some((date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs() / 86_400) as i32)
    };
    let days = match [day(third, second, first), day(third, first, second)] {
        _ if first.len() == 4 && first.chars().all(is_digit) => [day(first, second, third); 2],

        [a, b]
            if upper.contains(char::is_alphabetic)
                && a.is_some() != b.is_some()
                && [first, second].iter().any(|word| among(&MONTHS, word).is_some()) =>
        {
            [a.or(b); 2]
        }
        both => both,
    };
    (days != [None; 2]).then_some(Date { days, is_dotted: upper.matches('.').count() == 2 })
}

/// Whether the `word` after a blank belongs to the time that `start` begins.
pub fn goes_on(start: &str, word: &str) -> bool {
    if start.contains(':') {
        ["AM", "PM"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
    } else {
        word.contains(':') && start.contains(['-', '/', '.']) && parse_date(start).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_of_a_time_counts() {
        let absolute = |text: &str| {
            let stamp = parse(text).unwrap();
            let day = stamp.date.map_or(0.0, |date| {
                DateOrder::ALL.iter().find_map(|&order| date.day(order)).unwrap()
            });
            DAY * day + stamp.seconds - stamp.offset.unwrap_or(0.0)
        };
        for (earlier, later, gap) in [
            ("11:59:59 AM", "12:00:01 PM", 2.0),
            ("2026-02-28T10:00:00Z", "2026-03-02 10:00:00,25", 172_800.25),
            ("2025-10-26T02:59:55+02:00", "2025-10-26T02:00:00.000+0100", 5.0),
            ("2026/3/5 10:00", "2026/3/6 10:00:00", DAY),
            ("03.06.2025 11:50:00", "04.06.25 11:50:00", DAY),
            ("Tue, 3 Jun 2025 11:50:00 GMT", "June 4, 2025 11:50:00", DAY),
            ("12:31:2023:23:59:59", "20240101T00:00:00", 1.0),
            ("00:00:00:05", "01:00:01:05", DAY + 60.0),
            ("10:00:00:000", "10:00:00:250", 0.25),
            ("-00:00:05", "00:00:05", 10.0),
            ("-1 days +23:59:55", "1-00:00:00", DAY + 5.0),
            ("03:07.5", "04:07.5", 60.0),
            ("23:50:00/15-Mar-2024", "00:10:00/16-Mar-2024", 1200.0),
        ] {
            assert_eq!(absolute(later) - absolute(earlier), gap, "{later}");
        }
        for text in [
            "10:30",
            "10:75:00",
            ":",
            "10:00:00 CEST",
            "2026-13-45 10:00:00",
            "day 3 10:00:00",
            "10:00:00:75",
        ] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
