//! The lines of levels, jumps and edges, joined from cell to cell. With one axis, a line is one point.

use super::gap::Gap;
use super::goal::Goal;
use super::pieces::{CutCell, Vertex};
use super::samples::{Node, Place, Sample, Samples};
use std::collections::{BTreeMap, BTreeSet};

/// What a quantity does across a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Crossing {
    Level,
    Jump,
    /// It has a value on one side only.
    Edge,
}

#[derive(Debug)]
pub struct Line {
    pub kind: Crossing,
    /// A jump has one only if the levels alone are traced: it is then the level that it jumps over.
    pub level: Option<f64>,
    /// In order along it. A closed line ends with its first.
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The best estimate of where the line is, to draw it through.
    pub place: Place,
    /// Of a level, a sample that has it. Of a jump or an edge, the middle of a narrow gap.
    pub confirmed: Option<Place>,
    /// Whether its search was cut short, so that the line may be anywhere in a wide gap, or be a jump.
    pub is_guess: bool,
}

/// Tells the points of lines apart. One on a side is shared by two cells.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Id {
    OnSide([Node; 2]),
    Inside(usize),
}

/// Points, and the pairs of them that are joined.
#[derive(Default)]
struct Web {
    points: BTreeMap<Id, Point>,
    links: BTreeMap<Id, Vec<Id>>,
}

pub fn all(cells: &[CutCell], goal: &Goal, samples: &Samples) -> Vec<Line> {
    let mut lines = Vec::new();
    for &level in &goal.levels {
        lines.extend(of_level(cells, level, goal, samples).lines(Crossing::Level, Some(level)));
        if !goal.is_whole {
            let jumps = of_cuts(cells, goal, |gap| gap.is_jump() && gap.straddles(level));
            lines.extend(jumps.lines(Crossing::Jump, Some(level)));
        }
    }
    if goal.is_whole {
        let jumps = of_cuts(cells, goal, |gap| gap.is_jump()).lines(Crossing::Jump, None);
        lines.extend(jumps.into_iter().filter(|line| !goal.is_plane() || line.points.len() > 1));
        lines.extend(of_cuts(cells, goal, |gap| gap.is_edge()).lines(Crossing::Edge, None));
    }
    lines
}

fn of_cuts(cells: &[CutCell], goal: &Goal, is_wanted: impl Fn(&Gap) -> bool) -> Web {
    let mut web = Web::default();
    for cell in cells {
        for gap in cell.cuts.iter().filter(|gap| is_wanted(gap)) {
            let place = goal.place(gap.at(0.5));
            let confirmed = gap.is_placed().then_some(place);
            let point = Point { place, confirmed, is_guess: confirmed.is_none() };
            web.points.insert(Id::OnSide(gap.nodes()), point);
        }
        for [from, to] in cell.chords.iter().filter(|ends| ends.iter().all(&is_wanted)) {
            web.join(Id::OnSide(from.nodes()), Id::OnSide(to.nodes()));
        }
        if let Some((gap, end)) = cell.junction.filter(|junction| is_wanted(&junction.0)) {
            let end = web.add_loose_end(goal.place(end));
            web.join(Id::OnSide(gap.nodes()), end);
        }
    }
    web
}

fn of_level(cells: &[CutCell], level: f64, goal: &Goal, samples: &Samples) -> Web {
    let mut web = Web::default();
    for piece in cells.iter().flat_map(|cell| &cell.pieces) {
        let numbers: Option<Vec<f64>> =
            piece.iter().map(|vertex| vertex.reading.number()).collect();
        let Some(numbers) = numbers else { continue };
        let rise = |index: usize| samples.height(numbers[index]) - samples.height(level);
        let mut crossed = Vec::new();
        for from in 0..piece.len() - usize::from(!goal.is_plane()) {
            let to = (from + 1) % piece.len();
            if (numbers[from] < level) == (numbers[to] < level) {
                continue;
            }
            crossed.push(match [piece[from], piece[to]].map(Vertex::sample) {
                [Some(a), Some(b)] => web.add_level_point(Gap::new(a, b, samples), level, goal),
                _ => {
                    let share = rise(from) / (rise(from) - rise(to));
                    let [a, b] = [piece[from].point, piece[to].point];
                    web.add_loose_end(goal.place([0, 1].map(|k| a[k] + share * (b[k] - a[k]))))
                }
            });
        }
        if goal.is_plane() && !crossed.is_empty() {
            // At a saddle, the side of the level that the piece's mean is on stays in one part.
            let is_mean_below = (0..piece.len()).map(rise).sum::<f64>() < 0.0;
            crossed.rotate_left(usize::from(is_mean_below != (numbers[0] < level)));
            crossed.as_chunks().0.iter().for_each(|&[from, to]| web.join(from, to));
        }
    }
    web
}

impl Vertex {
    fn sample(self) -> Option<Sample> {
        Some(Sample { node: self.node?, reading: self.reading })
    }
}

impl Web {
    fn add_level_point(&mut self, gap: Gap, level: f64, goal: &Goal) -> Id {
        let confirmed = gap.confirming(level, goal).map(|node| goal.place_of(node));
        let place = goal.place(gap.at(gap.share_of(level)));
        let is_guess = confirmed.is_none() && !gap.is_break();
        self.points.insert(Id::OnSide(gap.nodes()), Point { place, confirmed, is_guess });
        Id::OnSide(gap.nodes())
    }

    /// Where a line ends on another, inside a cell.
    fn add_loose_end(&mut self, place: Place) -> Id {
        let id = Id::Inside(self.points.len());
        self.points.insert(id, Point { place, confirmed: None, is_guess: false });
        id
    }

    fn join(&mut self, one: Id, other: Id) {
        self.links.entry(one).or_default().push(other);
        self.links.entry(other).or_default().push(one);
    }

    /// Open lines are walked from an end. What is left are loops.
    fn lines(&self, kind: Crossing, level: Option<f64>) -> Vec<Line> {
        let next = |id: &Id| self.links.get(id).into_iter().flatten();
        let ends = self.points.keys().filter(|id| next(id).count() < 2);
        let mut seen = BTreeSet::new();
        let mut lines = Vec::new();
        for &start in ends.chain(self.points.keys()) {
            if !seen.insert(start) {
                continue;
            }
            let mut walk = vec![start];
            while let Some(&id) = next(&walk[walk.len() - 1]).find(|id| !seen.contains(*id)) {
                seen.insert(id);
                walk.push(id);
            }
            if walk.len() > 2 && next(&walk[walk.len() - 1]).any(|id| *id == start) {
                walk.push(start);
            }
            if walk.iter().any(|id| matches!(id, Id::OnSide(_))) {
                let points = walk.iter().map(|id| self.points[id]).collect();
                lines.push(Line { kind, level, points });
            }
        }
        lines
    }
}

impl Line {
    /// Its confirmed points, each once.
    pub fn confirmed(&self) -> Vec<Place> {
        let mut places: Vec<Place> =
            self.points.iter().filter_map(|point| point.confirmed).collect();
        places.dedup();
        places
    }

    pub fn has_guesses(&self) -> bool {
        self.points.iter().any(|point| point.is_guess)
    }
}
