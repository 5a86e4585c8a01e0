//! A record's times: clock times as loggers write them, and the seconds that they come to.

use crate::words::number;

/// Seconds beyond this count from 1970, not from the start of a test.
const EPOCH_LIKE: f64 = 1e8;
const DAY: f64 = 86_400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    /// Days since 1970, if the date is written year first. Day and month cannot be told apart otherwise.
    day: Option<f64>,
    seconds: f64,
}

/// `14:03:07.5`, `2:03:07 PM`, or either after a date.
pub fn parse(text: &str) -> Result<Reading, String> {
    let read = || {
        let text = text.trim().to_uppercase();
        let start = text[..text.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let (date, rest) = text.split_at(start);
        let (time, suffix) = rest.split_at(
            rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len()),
        );
        let parts: Vec<f64> = time
            .split(':')
            .map(|part| part.replace(',', ".").parse().ok())
            .collect::<Option<_>>()?;
        let (hours, minutes, seconds) = match parts[..] {
            [hours, minutes, seconds] => (hours, minutes, seconds),
            [hours, minutes, seconds, milliseconds] => {
                (hours, minutes, seconds + 1e-3 * milliseconds)
            }
            [minutes, seconds] if time.contains(['.', ',']) => (0.0, minutes, seconds),
            _ => return None,
        };
        let hours = match suffix.trim() {
            "AM" => hours % 12.0,
            "PM" => hours % 12.0 + 12.0,
            zone if ["", "Z", "UTC"].contains(&zone) || zone.starts_with(['+', '-']) => hours,
            _ => return None,
        };
        let date = date.trim_end_matches(['T', ' ', ',']).replace(['/', '.'], "-");
        let epoch = jiff::civil::date(1970, 1, 1);
        let day = date
            .parse::<jiff::civil::Date>()
            .ok()
            .map(|date| date.duration_since(epoch).as_secs_f64() / DAY);
        (minutes < 60.0 && seconds < 61.0)
            .then_some(Reading { day, seconds: 3600.0 * hours + 60.0 * minutes + seconds })
    };
    read().ok_or_else(|| {
        "expected a clock time with hours, minutes and seconds, such as 14:03:07.5".into()
    })
}

impl Reading {
    /// The seconds since `earlier`. With no dates, a clock that falls by over half a day has passed midnight.
    pub fn since(self, earlier: Self) -> f64 {
        let gap = self.seconds - earlier.seconds;
        match self.day.zip(earlier.day) {
            Some((day, other)) => gap + DAY * (day - other),
            None if gap < -0.5 * DAY => gap + DAY,
            None => gap,
        }
    }
}

/// A time as a record or a window gives it.
#[derive(Clone, Copy)]
pub enum Time {
    Seconds(f64),
    Clock(Reading),
}

/// Turns the times of successive rows into seconds.
#[derive(Default)]
pub struct Timeline {
    first: Option<Time>,
    last: Option<(Time, f64)>,
}

impl Timeline {
    pub fn counts_from_first_row(&self) -> bool {
        !matches!(self.first, Some(Time::Seconds(..EPOCH_LIKE)))
    }

    pub fn advance(&mut self, time: Time) -> Result<f64, String> {
        let now = match (*self.first.get_or_insert(time), time, self.last) {
            (_, Time::Clock(now), Some((Time::Clock(before), then))) => then + now.since(before),
            (_, Time::Clock(_), None) => 0.0,
            (Time::Seconds(first), Time::Seconds(now), _) => {
                if first < EPOCH_LIKE {
                    now
                } else {
                    now - first
                }
            }
            _ => return Err("clock times and plain times are mixed".into()),
        };
        match self.last.replace((time, now)) {
            Some((_, then)) if now < then => Err(format!(
                "it runs backward, by {} s: a record must be one test, in order",
                number(then - now)
            )),
            _ => Ok(now),
        }
    }

    pub fn place(&self, edge: Time) -> Option<f64> {
        match (edge, self.first?) {
            (Time::Seconds(time), _) => Some(time),
            (Time::Clock(time), Time::Clock(first)) => Some(time.since(first)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn clocks_give_the_time_between_them() {
        for (earlier, later, gap) in [
            ("23:59:58", "0:00:01.5", 3.5),
            ("11:59:59 AM", "12:00:01 PM", 2.0),
            ("2026-02-28T10:00:00Z", "2026-03-02 10:00:00,25", 172_800.25),
            ("31/12/2026 23:59:59", "01/01/2027 00:00:00", 1.0),
            ("03:07.5", "04:07.5", 60.0),
        ] {
            assert_eq!(parse(later).unwrap().since(parse(earlier).unwrap()), gap, "{later}");
        }
        assert!(
            ["10:30", "10:75:00", "10:00:00 o'clock", ":"].iter().all(|text| parse(text).is_err())
        );
    }
}
