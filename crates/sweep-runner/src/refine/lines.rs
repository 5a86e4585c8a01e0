//! The lines through a tree's finest cells. With one axis, a line is a single point.

use super::tree::{Node, Reading, STEEP, Tree};
use crate::sweep::refinement::Crossing;
use std::collections::{BTreeMap, BTreeSet};

/// A slope's step halves with its cell, and is then like the steps beside it. A jump's does not shrink.
const JUMP_OVER_NEIGHBOURS: f64 = 4.0;
/// Below this share of the grid's range, a step that stands out may be the solver's roughness.
const LEAST_JUMP: f64 = 0.01;

/// Two neighbours on the finest lattice, the lower first.
type Side = [Node; 2];

pub struct Path {
    pub kind: Crossing,
    pub level: Option<f64>,
    /// On the finest lattice.
    pub points: Vec<[f64; 2]>,
}

pub fn trace(tree: &Tree) -> Vec<Path> {
    let levels =
        tree.levels.iter().copied().map(Some).chain(tree.levels.is_empty().then_some(None));
    levels.flat_map(|level| trace_one(tree, level)).collect()
}

fn trace_one(tree: &Tree, level: Option<f64>) -> Vec<Path> {
    let (mut crossings, mut links) = (BTreeMap::new(), BTreeMap::<Side, Vec<Side>>::new());
    for corners in tree.leaves.iter().filter(|cell| cell.size == 1).map(|&cell| tree.corners(cell))
    {
        let side = |k: usize| {
            let (a, b) = (corners[k], corners[(k + 1) % corners.len()]);
            [a.min(b), a.max(b)]
        };
        let all = (0..if tree.is_plane { 4 } else { 1 }).map(side);
        let mut crossed: Vec<Side> = all
            .filter(|&side| {
                crossing(tree, side, level).map(|found| crossings.insert(side, found)).is_some()
            })
            .collect();
        // Of a jump that meets an edge, each goes on along its own kind.
        let kinds: Vec<Crossing> = crossed.iter().map(|side| crossings[side].0).collect();
        let is_alone = |kind: Crossing| kinds.iter().filter(|&&other| other == kind).count() == 1;
        if level.is_none() {
            crossed.sort_by_key(|side| (is_alone(crossings[side].0), crossings[side].0 as u8));
        }
        for &[a, b] in crossed.as_chunks().0 {
            links.entry(a).or_default().push(b);
            links.entry(b).or_default().push(a);
        }
    }
    // Open lines are walked from an end; what is left are loops.
    let is_end = |side: &&Side| links.get(*side).is_none_or(|others| others.len() < 2);
    let (mut seen, mut paths) = (BTreeSet::new(), Vec::new());
    for &start in crossings.keys().filter(is_end).chain(crossings.keys()) {
        let next = |side: &Side| links.get(side).into_iter().flatten();
        let mut walk = Vec::from_iter(seen.insert(start).then_some(start));
        while let Some(&side) =
            walk.last().and_then(|last| next(last).find(|side| !seen.contains(*side)))
        {
            seen.insert(side);
            walk.push(side);
        }
        if walk.len() > 2 && next(&walk[walk.len() - 1]).any(|side| *side == start) {
            walk.push(start);
        }
        for run in walk.chunk_by(|a, b| crossings[a].0 == crossings[b].0) {
            paths.push(Path {
                kind: crossings[&run[0]].0,
                level,
                points: run.iter().map(|side| crossings[side].1).collect(),
            });
        }
    }
    paths
}

/// What happens between two neighbours, and where. A level that is only jumped over has no root.
fn crossing(tree: &Tree, [a, b]: Side, level: Option<f64>) -> Option<(Crossing, [f64; 2])> {
    let at = |share: f64| [0, 1].map(|k| a[k] as f64 + share * (b[k] - a[k]) as f64);
    let (from, to) = match (tree.readings[&a], tree.readings[&b]) {
        (Reading::Value(from), Reading::Value(to)) => (from, to),
        (Reading::Value(_), Reading::Null) | (Reading::Null, Reading::Value(_))
            if level.is_none() =>
        {
            return Some((Crossing::Edge, at(0.5)));
        }
        _ => return None,
    };
    let height = |value: f64| tree.scale.height(value);
    let step = (height(to) - height(from)).abs();
    let beside = |near: Node, far: Node, own: f64| {
        let beyond = [(2 * near[0]).checked_sub(far[0])?, (2 * near[1]).checked_sub(far[1])?];
        Some((height(tree.readings.get(&beyond)?.value()?) - height(own)).abs())
    };
    let neighbours = [beside(a, b, from), beside(b, a, to)].into_iter().flatten().reduce(f64::max);
    let is_jump = |least: f64| {
        step > least * tree.scale.range
            && neighbours.is_some_and(|most| step > JUMP_OVER_NEIGHBOURS * most)
    };
    match level {
        None => is_jump(STEEP).then(|| (Crossing::Jump, at(0.5))),
        Some(level) if (from < level) == (to < level) => None,
        Some(_) if is_jump(LEAST_JUMP) => Some((Crossing::Jump, at(0.5))),
        Some(level) => Some((
            Crossing::Level,
            at((height(level) - height(from)) / (height(to) - height(from))),
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Lines = Vec<(Crossing, Vec<[f64; 2]>)>;

    /// Over the unit square, or its lower side.
    fn refined(
        cells: &[u64],
        depth: u32,
        levels: &[f64],
        field: impl Fn(f64, f64) -> Reading,
    ) -> (Tree, Lines) {
        let (mut tree, size) =
            (Tree::new(cells, depth, levels.into(), 3000), (cells[0] << depth) as f64);
        let mut wanted = tree.start();
        while !wanted.is_empty() {
            wanted = tree.advance(
                wanted
                    .iter()
                    .map(|&node| (node, field(node[0] as f64 / size, node[1] as f64 / size))),
            );
        }
        let scaled = |path: Path| {
            (path.kind, path.points.iter().map(|point| point.map(|place| place / size)).collect())
        };
        let paths = trace(&tree).into_iter().map(scaled).collect();
        (tree, paths)
    }

    #[test]
    fn a_circle_is_one_closed_line_in_order() {
        let radius = |x: f64, y: f64| (x - 0.47).hypot(y - 0.52);
        let (tree, paths) = refined(&[4, 4], 5, &[0.3], |x, y| Reading::Value(radius(x, y)));
        let [(Crossing::Level, points)] = &paths[..] else { panic!("{paths:?}") };
        assert!(points[0] == points[points.len() - 1] && tree.readings.len() < 129 * 129 / 10);
        assert!(points.iter().all(|&[x, y]| (radius(x, y) - 0.3).abs() < 1e-4));
        assert!(
            points
                .windows(2)
                .all(|pair| (pair[0][0] - pair[1][0]).hypot(pair[0][1] - pair[1][1]) < 1.5 / 128.0)
        );
    }

    #[test]
    fn jumps_and_edges_are_told_from_a_steep_slope() {
        let field = |x: f64, y: f64| match x + 0.1 * y {
            0.8.. => Reading::Null,
            place => Reading::Value((30.0 * (place - 0.2)).tanh() + f64::from(place > 0.55)),
        };
        let paths = refined(&[8, 8], 4, &[], field).1;
        assert_eq!(
            paths.iter().map(|path| path.0).collect::<Vec<_>>(),
            [Crossing::Jump, Crossing::Edge]
        );
        for ((_, points), place) in paths.iter().zip([0.55, 0.8]) {
            assert!(
                points.len() > 128
                    && points.iter().all(|[x, y]| (x + 0.1 * y - place).abs() < 0.501 / 128.0),
                "{points:?}"
            );
        }
    }

    #[test]
    fn one_axis_finds_a_root_and_does_not_take_a_jump_for_one() {
        let paths =
            refined(&[4], 10, &[0.1, 1.0], |x, _| Reading::Value(x * x + f64::from(x > 0.7))).1;
        assert_eq!([paths[0].0, paths[1].0], [Crossing::Level, Crossing::Jump]);
        assert!(paths.len() == 2 && (paths[0].1[0][0] - 0.1f64.sqrt()).abs() < 1e-7);
    }

    #[test]
    fn failures_make_no_line_and_noise_ends_within_the_budget() {
        let (tree, paths) =
            refined(
                &[4, 4],
                4,
                &[],
                |x, _| if x > 0.6 { Reading::Failed } else { Reading::Value(1.0) },
            );
        assert!(paths.is_empty() && tree.readings.len() == 25);
        let tree = refined(&[4, 4], 10, &[0.0], |x, y| {
            Reading::Value((1e7 * (x + 3.1 * y + x * y)).sin())
        })
        .0;
        assert!(tree.is_exhausted && tree.readings.len() <= 3025);
    }
}
