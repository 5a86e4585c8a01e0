//! Cubics through points that do not overshoot them (Fritsch & Carlson).

/// A place and a value.
pub type Node = (f64, f64);

/// The cubic between two nodes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Piece {
    start: Node,
    coefficients: [f64; 3],
}

impl Piece {
    /// At each end the slope is that of the parabola through this chord and its neighbour, held
    /// from `least` to 3 times the chord's own. With no neighbour, the piece is a parabola.
    #[inline(always)]
    pub fn new(
        before: Option<Node>,
        [start, end]: [Node; 2],
        after: Option<Node>,
        least: f64,
    ) -> Self {
        let chord = |a: Node, b: Node| (b.0 - a.0, (b.1 - a.1) / (b.0 - a.0));
        let (size, own) = chord(start, end);
        let joint =
            |(other_size, other): (f64, f64)| own + (other - own) * size / (size + other_size);
        let (first, last) = (
            before.map(|node| joint(chord(node, start))),
            after.map(|node| joint(chord(end, node))),
        );
        let mirrored = |other: Option<f64>| 2.0 * own - other.unwrap_or(own);
        let [low, high] =
            if own > 0.0 { [least * own, 3.0 * own] } else { [3.0 * own, least * own] };
        let [first, last] = [first.unwrap_or(mirrored(last)), last.unwrap_or(mirrored(first))]
            .map(|slope| slope.max(low).min(high));
        let coefficients = [
            first,
            (3.0 * own - 2.0 * first - last) / size,
            (first + last - 2.0 * own) / (size * size),
        ];
        Self { start, coefficients }
    }

    /// The same cubic, from another `start`.
    pub fn moved_to(self, start: Node) -> Self {
        Self { start, ..self }
    }

    /// The value at `place`.
    #[inline]
    pub fn at(&self, place: f64) -> f64 {
        let (gap, [linear, square, cube]) = (place - self.start.0, self.coefficients);
        self.start.1 + gap * (linear + gap * (square + gap * cube))
    }
}

/// A curve through two or more nodes, in order of place. It is level beyond them.
#[derive(Clone, Debug)]
pub struct Spline {
    pieces: Vec<Piece>,
    last: Node,
}

impl Spline {
    /// The curve through `nodes`: two or more pairs of a place and a value, whose places increase.
    pub fn new(nodes: &[Node]) -> Self {
        let piece = |k: usize| {
            Piece::new(
                nodes[..k].last().copied(),
                [nodes[k], nodes[k + 1]],
                nodes.get(k + 2).copied(),
                0.0,
            )
        };
        Self { pieces: (0..nodes.len() - 1).map(piece).collect(), last: nodes[nodes.len() - 1] }
    }

    /// The value at `place`.
    pub fn at(&self, place: f64) -> f64 {
        self.within(self.pieces.partition_point(|piece| piece.start.0 <= place), place)
    }

    /// Replaces each of `places`, which must increase, by its value.
    pub(crate) fn along(&self, places: &mut [f64]) {
        let mut next = 0;
        for place in places {
            while self.pieces.get(next).is_some_and(|piece| piece.start.0 <= *place) {
                next += 1;
            }
            *place = self.within(next, *place);
        }
    }

    #[inline]
    fn within(&self, next: usize, place: f64) -> f64 {
        match next.checked_sub(1) {
            _ if place >= self.last.0 => self.last.1,
            Some(index) => self.pieces[index].at(place),
            None => self.pieces[0].start.1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Spline;

    #[test]
    fn a_parabola_is_reproduced_and_a_jump_is_not_overshot() {
        let parabola = Spline::new(&[1.0, 1.5, 3.0, 4.0].map(|x| (x, x * x)));
        assert!([1.2, 2.0, 3.7].iter().all(|&x| (parabola.at(x) - x * x).abs() < 1e-12));
        let jump = Spline::new(&[(0.0, 0.0), (1.0, 0.1), (1.01, 5.0), (2.0, 4.9)]);
        assert!((0..300).all(|k| (0.0..=5.0).contains(&jump.at(f64::from(k) / 100.0 - 0.5))));
    }
}
