//! Weights of polynomial interpolation, which also give extrapolation and backward differences.

/// The most nodes that a stencil may have.
pub const MAX_NODES: usize = 6;

/// What each node's value contributes to the polynomial through all of them, at one point.
pub struct Weights {
    pub value: [f64; MAX_NODES],
    pub slope: [f64; MAX_NODES],
}

/// Weights beyond the number of nodes are zero.
#[inline]
pub fn weights(nodes: impl IntoIterator<Item = f64>, at: f64) -> Weights {
    let (mut offsets, mut count) = ([0.0; MAX_NODES], 0);
    for node in nodes {
        offsets[count] = at - node;
        count += 1;
    }
    // The usual count gets a copy of its own, whose loops are unrolled.
    if count == 4 { from_offsets(offsets, 4) } else { from_offsets(offsets, count) }
}

#[inline(always)]
fn from_offsets(offsets: [f64; MAX_NODES], count: usize) -> Weights {
    let mut weights = Weights { value: [0.0; MAX_NODES], slope: [0.0; MAX_NODES] };
    for k in 0..count {
        let (mut value, mut slope, mut scale) = (1.0, 0.0, 1.0);
        for other in (0..count - 1).map(|index| index + usize::from(index >= k)) {
            slope = slope * offsets[other] + value;
            value *= offsets[other];
            scale *= offsets[other] - offsets[k];
        }
        (weights.value[k], weights.slope[k]) = (value / scale, slope / scale);
    }
    weights
}

/// The run of up to `size` nodes, out of `count`, centred on the gap before node `next`.
pub fn stencil(next: usize, size: usize, count: usize) -> std::ops::Range<usize> {
    let size = size.min(count);
    let first = next.saturating_sub(size / 2).min(count - size);
    first..first + size
}

/// The four nodes around `place` of a table with nodes `0..count`, each with its weight. Beyond them, the end's value.
#[inline(always)]
pub fn evenly(place: f64, count: usize) -> impl Iterator<Item = (usize, f64)> {
    const SIXTH: f64 = 1.0 / 6.0;
    let place = place.clamp(0.0, (count - 1) as f64);
    let first = (place as i32 - 1).clamp(0, count as i32 - 4);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|node| place - f64::from(first) - node);
    (first as usize..).zip([
        -SIXTH * b * (c * d),
        0.5 * a * (c * d),
        -0.5 * (a * b) * d,
        SIXTH * (a * b) * c,
    ])
}

/// The cubic through those nodes of a `table`.
#[inline(always)]
pub fn read(table: &[f64], place: f64) -> f64 {
    evenly(place, table.len()).map(|(node, weight)| weight * table[node]).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cubic_is_reproduced_with_its_slope() {
        let nodes = [0.0, 0.3, 1.0, 1.2f64];
        let weights = super::weights(nodes, 2.0);
        let apply =
            |weights: [f64; 6]| nodes.iter().zip(weights).map(|(x, w)| w * x.powi(3)).sum::<f64>();
        assert!(
            (apply(weights.value) - 8.0).abs() < 1e-12
                && (apply(weights.slope) - 12.0).abs() < 1e-12
        );
    }
}
