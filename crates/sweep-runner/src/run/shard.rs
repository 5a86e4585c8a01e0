//! Shares of a sweep that are disjoint, even in cost, and the same on every machine.

use crate::case::CaseId;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Reads `I/N`, with `I` from 0.
pub fn parse(text: &str) -> Result<(usize, usize), String> {
    let parsed = text
        .split_once('/')
        .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
    parsed
        .filter(|(index, count)| index < count)
        .ok_or("expected I/N with I from 0 to N − 1, such as 0/4".into())
}

/// The shard of each case. The dearest case goes first, each to the least loaded shard, so no
/// two loads differ by more than one case. The order of `cases` does not matter.
pub fn assign(cases: &[(CaseId, f64)], count: usize) -> Vec<usize> {
    let microseconds = |index: usize| ((cases[index].1 * 1e6) as u64).max(1);
    let mut order: Vec<usize> = (0..cases.len()).collect();
    order.sort_unstable_by_key(|&index| (Reverse(microseconds(index)), cases[index].0));
    let mut loads: BinaryHeap<_> =
        (0..count.min(cases.len())).map(|shard| Reverse((0u64, shard))).collect();
    let mut shards = vec![0; cases.len()];
    for index in order {
        if let Some(mut lightest) = loads.peek_mut() {
            let Reverse((load, shard)) = &mut *lightest;
            *load += microseconds(index);
            shards[index] = *shard;
        }
    }
    shards
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn shards_are_even_and_ignore_order(costs in prop::collection::vec(1e-3..1.0f64, 1..200), count in 1..40usize) {
            let mut cases: Vec<_> = costs.iter().enumerate().map(|(id, &cost)| (CaseId(id as u64), cost)).collect();
            let shards = assign(&cases, count);
            let mut loads = vec![0.0; count];
            shards.iter().zip(&costs).for_each(|(&shard, cost)| loads[shard] += cost);
            loads.sort_by(f64::total_cmp);
            prop_assert!(loads[count - 1] - loads[0] <= costs.iter().copied().fold(0.0, f64::max) + 1e-3);
            cases.reverse();
            prop_assert!(assign(&cases, count).iter().rev().eq(&shards));
        }
    }

    #[test]
    fn the_index_counts_from_zero() {
        assert_eq!(parse("0/4"), Ok((0, 4)));
        assert!(["4/4", "0/0", "-1/4", "1", "a/b"].iter().all(|text| parse(text).is_err()));
    }
}
