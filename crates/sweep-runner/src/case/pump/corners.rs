//! From the many rows of a logged ramp to its corners.

/// A row that is left out is within this share of its own rate from the line that takes its place.
/// So is the volume pumped, at every time.
pub const STRAIGHT: f64 = 1e-3;

/// `rows` have times that increase, and rates that are not negative.
pub fn corners(rows: &[(f64, f64)]) -> Vec<(f64, f64)> {
    const ANY_SLOPE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
    let mut corners = vec![rows[0]];
    // Of the lines from the last corner that pass near every row since.
    let mut slopes = ANY_SLOPE;
    for pair in rows.windows(2) {
        let (time, rate) = pair[1];
        let slope = |from: (f64, f64), rate: f64| (rate - from.1) / (time - from.0);
        if !(slopes[0]..=slopes[1]).contains(&slope(corners[corners.len() - 1], rate)) {
            corners.push(pair[0]);
            slopes = ANY_SLOPE;
        }
        let corner = corners[corners.len() - 1];
        slopes[0] = slopes[0].max(slope(corner, rate * (1.0 - STRAIGHT)));
        slopes[1] = slopes[1].min(slope(corner, rate * (1.0 + STRAIGHT)));
    }
    corners.extend(rows[1..].last());
    corners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_stays_near_the_line_and_a_stop_stays_one() {
        let rate = |time: f64| (0.01 * time).sin().max(0.0);
        let rows: Vec<(f64, f64)> =
            (0..2000).map(f64::from).map(|time| (time, rate(time))).collect();
        let kept = corners(&rows);
        assert!(kept.len() < 200 && kept.last() == rows.last(), "{}", kept.len());
        for &(time, rate) in &rows[1..] {
            let next = kept.partition_point(|corner| corner.0 < time);
            let [before, after] = [kept[next - 1], kept[next]];
            let line = before.1 + (after.1 - before.1) * (time - before.0) / (after.0 - before.0);
            assert!((line - rate).abs() <= STRAIGHT * rate + 1e-15, "{time}: {line} for {rate}");
        }
    }
}
