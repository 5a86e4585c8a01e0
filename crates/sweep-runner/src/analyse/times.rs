//! Putting the histories of many cases on common times.

use inference::sensitivity::Value;
use inference::statistics::median;
use std::collections::BTreeMap;

const MOST_TIMES: usize = 200;
/// If the cases have no times in common.
const PER_DECADE: f64 = 10.0;
/// Times that agree to this share are the same.
const SAME: f64 = 1e-9;
/// A value between two rows is used only if it is known to this share.
pub const MOST_DOUBT: f64 = 0.01;

#[derive(Clone, Copy)]
pub struct Row {
    pub time: f64,
    /// Its number is NaN for a null.
    pub value: Value,
}

/// Why a case has no value at some time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    NoValue,
    /// The rows on either side do not settle it.
    Unresolved,
    /// Its run ended before then, where the model does.
    CutShort,
}

impl Row {
    pub fn known(&self) -> Result<Value, Gap> {
        if self.value.number.is_finite() { Ok(self.value) } else { Err(Gap::NoValue) }
    }
}

/// The times that the `histories` share, or else round ones. None of them may be empty.
pub fn common(histories: &[&[Row]]) -> Vec<f64> {
    let times = shared(histories).unwrap_or_else(|| ladder(histories));
    let stride = times.len().div_ceil(MOST_TIMES).max(1);
    // Counted from the end, so that the last is kept.
    times.into_iter().rev().step_by(stride).rev().collect()
}

/// The times at which half of the `histories` have a row, if those are at least a third of a typical one's.
pub fn shared(histories: &[&[Row]]) -> Option<Vec<f64>> {
    let mut counts = BTreeMap::<u64, usize>::new();
    for row in histories.iter().copied().flatten() {
        *counts.entry(row.time.to_bits()).or_default() += 1;
    }
    let rows: usize = counts.values().sum();
    let shared: Vec<f64> = counts
        .into_iter()
        .filter(|entry| 2 * entry.1 > histories.len())
        .map(|entry| f64::from_bits(entry.0))
        .collect();
    (3 * shared.len() * histories.len() >= rows).then_some(shared)
}

/// Round times from the median start to the median end, and that end.
fn ladder(histories: &[&[Row]]) -> Vec<f64> {
    let first = median(histories.iter().map(|rows| rows[0].time).collect());
    let last = median(histories.iter().map(|rows| rows[rows.len() - 1].time).collect());
    let steps = (PER_DECADE * first.log10()).ceil() as i32
        ..(PER_DECADE * last.log10() - SAME).ceil() as i32;
    steps
        .map(|step| input::value::canonical(10f64.powf(f64::from(step) / PER_DECADE)))
        .chain([last])
        .collect()
}

pub fn value_at(rows: &[Row], time: f64) -> Result<Value, Gap> {
    let next = rows.partition_point(|row| row.time < time * (1.0 - SAME));
    match rows.get(next) {
        Some(row) if row.time < time * (1.0 + SAME) => row.known(),
        Some(_) if next > 0 => between(rows, next, time),
        _ => Err(Gap::NoValue),
    }
}

/// On the chord that ends at the row `next`, which is a power law of time if it can be.
///
/// The chords on either side, carried on to `time`, say how far off that may be. A curve that bends
/// one way, or has a kink, lies between its chord and the nearer of them. If they are on opposite
/// sides of the chord, the curve may jump, and could be as far off as either.
fn between(rows: &[Row], next: usize, time: f64) -> Result<Value, Gap> {
    let chord_to = |end: usize| {
        let from = rows.get(end.checked_sub(1)?)?;
        let to = rows.get(end)?;
        let point = |row: &Row| (row.time, row.value.number);
        Some(figures::between_rows(point(from), point(to), time))
            .filter(|number| number.is_finite())
    };
    let number = chord_to(next).ok_or(Gap::NoValue)?;
    let doubt = match [next - 1, next + 1].map(|end| Some(chord_to(end)? - number)) {
        [Some(a), Some(b)] if a * b > 0.0 => a.abs().min(b.abs()),
        [Some(a), Some(b)] => a.abs().max(b.abs()),
        [Some(only), None] | [None, Some(only)] => only.abs(),
        [None, None] => f64::INFINITY,
    };
    if doubt > MOST_DOUBT * number.abs() {
        return Err(Gap::Unresolved);
    }
    Ok(Value { number, error: doubt + rows[next - 1].value.error.max(rows[next].value.error) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_between_rows_is_within_its_error_or_is_not_given() {
        let at = |curve: fn(f64) -> f64, time: f64| {
            let row = |time: f64| Row { time, value: Value { number: curve(time), error: 0.0 } };
            value_at(&[8.0, 10.0, 12.5, 16.0].map(row), time)
        };
        let bent = at(|time| 10.0 + time, 11.0).unwrap();
        let miss = (bent.number - 21.0).abs();
        assert!(miss < bent.error && bent.error < 5.0 * miss);
        let peak = |time: f64| time.min(121.0 / time);
        assert_eq!(at(peak, 11.0).err(), Some(Gap::Unresolved));
        let jump = |time: f64| if time < 12.0 { 1.0 } else { 2.0 };
        assert_eq!(at(jump, 11.0).err(), Some(Gap::Unresolved));
        assert_eq!(at(jump, 12.5).unwrap().number, 2.0);
        assert_eq!(at(jump, 17.0).err(), Some(Gap::NoValue));
    }
}
