//! Where the opening is solved for, and where the load is summed. Places are in `ln x`.

use super::kernel::influence;
use super::opening::Cubic;
use std::ops::Range;

/// The spacing of the nodes on the coarsest mesh: at the fluid front, in the outer part of the
/// cohesive zone, and wherever else the opening may turn from one power law to another.
const AT_FRONT: f64 = 0.08;
const IN_ZONE: f64 = 0.1;
const ELSEWHERE: f64 = 2.0;
/// Away from those, the spacing grows by this share of the distance, up to a limit.
const GROWTH: f64 = 0.4;
const WIDEST: f64 = 24.0;
/// The longest piece for one Gauss rule. The kernel changes by a factor of `e` over 2.
const LONGEST_PIECE: f64 = 3.0;

/// The places and weights of Gauss's rule of three points, from 0 to 1.
const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_31, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// What the nodes have to resolve.
pub struct Grading {
    /// The spacing is that of the coarsest mesh over this.
    pub fineness: f64,
    /// `None` if the fluid reaches the tip.
    pub front: Option<f64>,
    /// Where most of the traction is lost. `None` for an LEFM tip.
    pub zone: Option<Range<f64>>,
    /// Outside this, the opening is close to one power law.
    pub turning: Range<f64>,
}

/// The nodes, and the samples between them at which the load acts.
pub struct Mesh {
    pub nodes: Vec<f64>,
    /// `√x` at each node.
    pub roots: Vec<f64>,
    pub samples: Vec<Sample>,
    /// For each sample in turn, the opening at every node from a unit rise in the load there.
    influences: Vec<f64>,
}

pub struct Sample {
    /// `x`.
    pub distance: f64,
    /// The `dx` that it stands for.
    pub weight: f64,
    pub cubic: Cubic,
}

impl Grading {
    /// Nodes from the least of the `marks` to the greatest. Each mark is one, unless it all but coincides
    /// with a mark before it. Those between are laid from the finer end of their gap.
    pub fn nodes(&self, marks: &[f64]) -> Vec<f64> {
        let mut kept: Vec<f64> = Vec::new();
        for &mark in marks {
            if kept.iter().all(|other| (mark - other).abs() > 0.3 * self.spacing(mark)) {
                kept.push(mark);
            }
        }
        kept.sort_by(f64::total_cmp);
        let mut nodes = kept.clone();
        for gap in kept.windows(2) {
            let starts_low = self.spacing(gap[0]) <= self.spacing(gap[1]);
            let (start, end) = if starts_low { (gap[0], gap[1]) } else { (gap[1], gap[0]) };
            nodes.extend(self.between(start, end));
        }
        nodes.sort_by(f64::total_cmp);
        nodes
    }

    /// Steps from `start` until it is past `end`, and shrinks the steps so that the last lands there.
    fn between(&self, start: f64, end: f64) -> impl Iterator<Item = f64> {
        let direction = (end - start).signum();
        let mut places = Vec::new();
        let mut place = start;
        while direction * (end - place) > 0.0 {
            let middle = place + 0.5 * direction * self.spacing(place);
            place += direction * self.spacing(middle);
            places.push(place);
        }
        places.pop();
        let shrinking = (end - start) / (place - start);
        places.into_iter().map(move |place| start + shrinking * (place - start))
    }

    fn spacing(&self, place: f64) -> f64 {
        let near = |span: &Range<f64>, least: f64| {
            least + GROWTH * (span.start - place).max(place - span.end).max(0.0)
        };
        let at_front = self.front.map(|front| near(&(front..front), AT_FRONT));
        let in_zone = self.zone.as_ref().map(|zone| near(zone, IN_ZONE));
        let finest = at_front.into_iter().chain(in_zone);
        finest.fold(near(&self.turning, ELSEWHERE), f64::min).min(WIDEST) / self.fineness
    }
}

impl Mesh {
    /// If there is a fluid `front`, it is one of the `nodes`.
    pub fn new(nodes: Vec<f64>, front: Option<f64>, fineness: f64) -> Self {
        let mut samples = Vec::new();
        for cell in nodes.windows(2) {
            let rule = quadrature(cell[0]..cell[1], front == Some(cell[0]), fineness);
            samples.extend(rule.map(|(place, weight)| Sample {
                distance: place.exp(),
                weight: weight * place.exp(),
                cubic: Cubic::at(&nodes, place),
            }));
        }
        let roots: Vec<f64> = nodes.iter().map(|node| (0.5 * node).exp()).collect();
        let mut influences = Vec::with_capacity(samples.len() * nodes.len());
        for sample in &samples {
            let root = sample.distance.sqrt();
            influences.extend(roots.iter().map(|&at_node| influence(at_node, root)));
        }
        Self { nodes, roots, samples, influences }
    }

    pub fn influences(&self, sample: usize) -> &[f64] {
        &self.influences[sample * self.nodes.len()..][..self.nodes.len()]
    }
}

/// The places and weights that integrate over a `span` within one cell. Leak-off goes as the root of
/// the depth, so in a span that starts at the front they are spaced evenly in that root.
pub fn quadrature(
    span: Range<f64>,
    starts_at_front: bool,
    fineness: f64,
) -> impl Iterator<Item = (f64, f64)> {
    let length = span.end - span.start;
    let pieces = (length * fineness / LONGEST_PIECE).ceil();
    let shares = (0..pieces as usize).flat_map(move |piece| {
        GAUSS.map(|(place, weight)| ((piece as f64 + place) / pieces, weight / pieces))
    });
    shares.map(move |(share, weight)| {
        if starts_at_front {
            (span.start + length * share * share, 2.0 * length * share * weight)
        } else {
            (span.start + length * share, length * weight)
        }
    })
}
