//! The times at which the histories of many cases are compared.

use crate::keys::setting::is_same_time;
use inference::sensitivity::Value;
use inference::statistics::median;
use std::collections::BTreeMap;

const MOST_TIMES: usize = 200;
/// If the cases have no times in common.
const PER_DECADE: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct Row {
    pub time: f64,
    pub value: Option<Value>,
}

/// Why a case has no value at some time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    NoValue,
    /// Its run ended before then, where the model does.
    CutShort,
    /// Its keys make no case.
    Invalid,
}

/// The times that the `histories` share; or else round ones, if the cases `can_be_solved` again. None of the
/// histories may be empty.
pub fn common(histories: &[&[Row]], can_be_solved: bool) -> Vec<f64> {
    let shared = shared(histories);
    let rows: usize = histories.iter().map(|rows| rows.len()).sum();
    let are_few = 3 * shared.len() * histories.len() < rows;
    let times = if are_few && can_be_solved { ladder(histories) } else { shared };
    let stride = times.len().div_ceil(MOST_TIMES).max(1);
    // Counted from the end, so that the last is kept.
    times.into_iter().rev().step_by(stride).rev().collect()
}

/// The times at which over half of the `histories` have a row.
fn shared(histories: &[&[Row]]) -> Vec<f64> {
    let mut counts = BTreeMap::<u64, usize>::new();
    for row in histories.iter().copied().flatten() {
        *counts.entry(row.time.to_bits()).or_default() += 1;
    }
    let shared = counts.into_iter().filter(|entry| 2 * entry.1 > histories.len());
    shared.map(|entry| f64::from_bits(entry.0)).collect()
}

/// Round times from the median start to the median end, and that end.
fn ladder(histories: &[&[Row]]) -> Vec<f64> {
    let first = median(histories.iter().map(|rows| rows[0].time).collect());
    let last = median(histories.iter().map(|rows| rows[rows.len() - 1].time).collect());
    let steps = (PER_DECADE * first.log10()).ceil() as i32
        ..(PER_DECADE * last.log10() - 1e-9).ceil() as i32;
    steps
        .map(|step| input::value::canonical(10f64.powf(f64::from(step) / PER_DECADE)))
        .chain([last])
        .collect()
}

pub fn row_at(rows: &[Row], time: f64) -> Option<&Row> {
    let next = rows.partition_point(|row| row.time < time && !is_same_time(row.time, time));
    rows.get(next).filter(|row| is_same_time(row.time, time))
}
