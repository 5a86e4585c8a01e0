//! The times of one column, from plain numbers or from a clock, as seconds.

use crate::clock::{DAY, Date, DateOrder, Fields, Stamp};
use crate::words::number;

/// Seconds in this range count from an epoch such as 1970, not from the start of a test.
const EPOCH_LIKE: std::ops::Range<f64> = 1e8..1e10;
/// A clock with no hours is trusted only while it ticks steadily: no step may be longer than a minute, or
/// than this many of the steps beside it.
const PAUSE: f64 = 10.0;
const ASK_ORDER: &str = "add date_order = \"day-first\" or \"month-first\" to [columns]";

/// A time as a row or a window gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    Seconds(f64),
    Clock(Stamp),
}

/// The row at fault, and the cause.
pub type Fault = (usize, String);

#[derive(Default)]
pub struct Timeline {
    /// Without their dates, until [`Self::settle`].
    pub times: Vec<f64>,
    first: Option<Time>,
    /// Each row at which the date changes.
    dates: Vec<(usize, Date)>,
    /// The seconds of the periods that a clock with no date has been through.
    carried: f64,
    offset_changes: bool,
    order: Option<DateOrder>,
}

impl Timeline {
    pub fn push(&mut self, time: Time) -> Result<(), String> {
        let seconds = match (*self.first.get_or_insert(time), time) {
            (_, Time::Seconds(seconds)) if seconds.abs() >= EPOCH_LIKE.end => {
                return Err("it is too large to be seconds since 1970: check its unit, or write the date with dashes and colons".into());
            }
            (Time::Seconds(_), Time::Seconds(seconds)) => seconds,
            (Time::Clock(first), Time::Clock(stamp)) => self.read(first, stamp)?,
            _ => return Err("clock times and plain times are mixed".into()),
        };
        self.times.push(seconds);
        Ok(())
    }

    fn read(&mut self, first: Stamp, stamp: Stamp) -> Result<f64, String> {
        if first.date.is_some() != stamp.date.is_some()
            || first.offset.is_some() != stamp.offset.is_some()
        {
            return Err("some times have a date or an offset from UTC, and others do not".into());
        }
        self.offset_changes |= first.offset != stamp.offset;
        if let Some(date) =
            stamp.date.filter(|&date| self.dates.last().is_none_or(|last| last.1 != date))
        {
            self.dates.push((self.times.len(), date));
        }
        let seconds = stamp.seconds - stamp.offset.unwrap_or(0.0);
        // A clock that falls by over half its period has started again.
        if let (Some(period), Some(last)) = (stamp.period(), self.times.last())
            && (-period - 1.0..-0.5 * period).contains(&(seconds + self.carried - last))
        {
            self.carried += period;
        }
        Ok(seconds + self.carried)
    }

    /// Adds the dates, once all are known, and checks the order of the rows.
    pub fn settle(
        &mut self,
        stated: Option<DateOrder>,
        notes: &mut Vec<String>,
    ) -> Result<(), Fault> {
        self.order = self.date_order(stated, notes)?;
        let order = self.order.unwrap_or(DateOrder::DayFirst);
        let ends = self.dates.iter().skip(1).map(|next| next.0).chain([self.times.len()]);
        let mut before = None;
        for (&(row, date), end) in self.dates.iter().zip(ends) {
            let day = date.day(order).unwrap_or_default();
            if before.replace(day).is_some_and(|before| day - before > 360.0) {
                return Err((
                    row,
                    "the date jumps by a year: if its year comes first, write that in four digits"
                        .into(),
                ));
            }
            self.times[row..end].iter_mut().for_each(|time| *time += DAY * day);
        }
        if matches!(self.first, Some(Time::Clock(Stamp { fields: Fields::Days, .. }))) {
            notes.push("its times are read as days, hours, minutes and seconds".into());
        }
        if matches!(self.first, Some(Time::Clock(Stamp { fields: Fields::Minutes, .. }))) {
            self.check_hours()?;
        }
        self.check_order(notes)
    }

    /// A clock that shows only minutes and seconds may have lost whole hours in any pause.
    fn check_hours(&self) -> Result<(), Fault> {
        let steps: Vec<f64> = self.times.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        let never_moves = steps.iter().all(|&step| step == 0.0);
        let is_pause = |&index: &usize| {
            let beside = [index.checked_sub(1), Some(index + 1)].into_iter().flatten();
            let pace = beside.filter_map(|other| steps.get(other).copied()).fold(1.0, f64::max);
            never_moves || steps[index] > (PAUSE * pace).min(60.0)
        };
        match (0..steps.len()).find(is_pause) {
            Some(index) => Err((
                index + 1,
                "this clock shows only minutes and seconds, so whole hours may be lost before this row: \
                 save the column as hh:mm:ss.0, or name another `time` in [columns]"
                    .into(),
            )),
            None => Ok(()),
        }
    }

    /// From its first time to its last.
    pub fn duration(&self) -> f64 {
        self.times.last().zip(self.times.first()).map_or(0.0, |(last, first)| last - first)
    }

    /// `None` if either order gives the same times.
    fn date_order(
        &self,
        stated: Option<DateOrder>,
        notes: &mut Vec<String>,
    ) -> Result<Option<DateOrder>, Fault> {
        let invalid =
            |order: DateOrder| self.dates.iter().find(|entry| entry.1.day(order).is_none());
        let name = |order: DateOrder| DateOrder::NAMES[order as usize];
        match (stated, DateOrder::ALL.map(invalid)) {
            (Some(order), _) if let Some(entry) = invalid(order) => {
                return Err((entry.0, format!("this date is not {}", name(order))));
            }
            (Some(order), _) => return Ok(Some(order)),
            (_, [Some(a), Some(b)]) => {
                return Err((a.0.max(b.0), "day-first and month-first dates are mixed".into()));
            }
            (_, [None, Some(_)]) => return Ok(Some(DateOrder::DayFirst)),
            (_, [Some(_), None]) => return Ok(Some(DateOrder::MonthFirst)),
            (_, [None, None]) => {}
        }
        let steps = |order: DateOrder| {
            self.dates.windows(2).map(move |pair| {
                (pair[1].0, pair[1].1.day(order).zip(pair[0].1.day(order)).map(|(a, b)| a - b))
            })
        };
        let differing =
            steps(DateOrder::DayFirst).zip(steps(DateOrder::MonthFirst)).find(|(a, b)| a != b);
        let usual =
            self.dates.first().filter(|entry| entry.1.is_dotted).map(|_| DateOrder::DayFirst);
        let Some(((row, _), _)) = differing else { return Ok(usual) };
        let passes_midnight = |(row, days): (usize, Option<f64>)| {
            days == Some(1.0) && self.times[row] + DAY - self.times[row - 1] < 3600.0
        };
        let order = DateOrder::ALL.into_iter().find(|&order| steps(order).all(passes_midnight));
        notes.extend(order.filter(|&order| Some(order) != usual).map(|order| {
            format!("its dates are read {}, as it then runs on through midnight", name(order))
        }));
        order.or(usual).map(Some).ok_or((
            row,
            format!("day and month cannot be told apart, and the date changes here: {ASK_ORDER}"),
        ))
    }

    /// A logger's clock may be set back by less than a sample.
    fn check_order(&self, notes: &mut Vec<String>) -> Result<(), Fault> {
        let (mut latest, mut interval, mut steps_back) = (f64::MIN, 0.0, 0);
        for (row, &time) in self.times.iter().enumerate() {
            if time > latest {
                (interval, latest) = (if row > 0 { time - latest } else { 0.0 }, time);
            } else if time < latest && latest - time >= interval {
                let cause = format!(
                    "it runs backward, by {} s: a record must be one test, in order",
                    number(latest - time)
                );
                return Err((row, cause));
            }
            steps_back += usize::from(time < latest);
        }
        if steps_back > 0 {
            let rows = crate::words::count(steps_back, "row");
            notes.push(format!(
                "the clock steps back by less than a sample in {rows}, now put in order"
            ));
        }
        Ok(())
    }

    pub fn origin(&self) -> Origin {
        let first = self.times.first().copied().unwrap_or(0.0);
        let stamp = match self.first {
            Some(Time::Clock(stamp)) => Some(stamp),
            _ => None,
        };
        Origin {
            zero: stamp
                .map_or(EPOCH_LIKE.contains(&first), |stamp| {
                    stamp.fields != Fields::Elapsed || stamp.date.is_some()
                })
                .then_some(first),
            stamp,
            order: self.order,
            offset_changes: self.offset_changes,
        }
    }
}

/// Where a log's seconds count from.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The first row's time, if that is a clock's.
    zero: Option<f64>,
    stamp: Option<Stamp>,
    order: Option<DateOrder>,
    offset_changes: bool,
}

impl Origin {
    pub fn is_first_row(self) -> bool {
        self.zero.is_some()
    }

    /// What the clock showed at zero, if the times are a wall clock's.
    pub fn on_wall_clock(self) -> Option<Time> {
        let zero = self.zero?;
        Some(self.stamp.map_or(Time::Seconds(zero), Time::Clock))
    }

    /// Whether the times of two columns can be compared.
    pub fn is_like(self, other: Self) -> bool {
        let form = |origin: Self| {
            origin.stamp.map(|stamp| (stamp.date.is_some(), stamp.offset.is_some(), stamp.fields))
        };
        form(self) == form(other) && self.is_first_row() == other.is_first_row()
    }

    /// A settled time, from this origin. A clock's is rounded to the microsecond that a float keeps of it.
    pub fn since(self, time: f64) -> f64 {
        self.zero.map_or(time, |zero| (1e6 * (time - zero)).round() / 1e6)
    }

    /// A time that the user typed. With no date, it is the first such time from about the first row on.
    pub fn place(self, time: Time) -> Result<f64, String> {
        let (stamp, first) = match (time, self.stamp) {
            (Time::Seconds(time), None) if EPOCH_LIKE.contains(&time) => {
                return Ok(self.since(time));
            }
            (Time::Seconds(time), _) => return Ok(time),
            (Time::Clock(stamp), Some(first)) => (stamp, first),
            (Time::Clock(_), None) => {
                return Err("it is a clock time, but the record has none".into());
            }
        };
        if self.zero.is_none() && stamp.date.is_none() {
            return Ok(stamp.seconds);
        }
        if (stamp.fields == Fields::Minutes) != (first.fields == Fields::Minutes) {
            return Err("only one of it and the record's clock shows the hour".into());
        }
        let shift = match (stamp.offset, first.offset) {
            (Some(own), Some(first)) => first - own,
            (Some(_), None) => {
                return Err("it has an offset from UTC, but the record's times have none".into());
            }
            (None, _) if self.offset_changes => {
                return Err(
                    "the record's offset from UTC changes, so give this time one too".into()
                );
            }
            (None, _) => 0.0,
        };
        let gap = stamp.seconds + shift - first.seconds;
        match (stamp.date, first.date) {
            (Some(_), None) => Err("it has a date, but the record's times have none".into()),
            (None, _) => {
                Ok(gap + stamp.period().filter(|period| gap < -0.5 * period).unwrap_or(0.0))
            }
            (Some(date), Some(first)) => {
                let orders = DateOrder::ALL.into_iter().filter(|&order| {
                    self.order
                        .or(date.is_dotted.then_some(DateOrder::DayFirst))
                        .is_none_or(|known| known == order)
                });
                let days: Vec<f64> =
                    orders.filter_map(|order| Some(date.day(order)? - first.day(order)?)).collect();
                match days[..] {
                    [one, ref others @ ..] if others.iter().all(|&other| other == one) => {
                        Ok(gap + DAY * one)
                    }
                    _ => Err(format!("its day and month cannot be told apart: {ASK_ORDER}")),
                }
            }
        }
    }
}
