//! Following a sweep's refinements, round by round.
//!
//! Each slice has a `tree`, which asks for cases until it can draw its `lines`. The rounds depend on the
//! cases' results alone, so they are not recorded: any command replays them from the store.

mod lines;
mod tree;

use crate::case::{CaseId, Outcome};
use crate::error::bad_input;
use crate::keys::setting::Setting;
use crate::store::Inventory;
use crate::sweep::refinement::{Crossing, Line, Tracing};
use crate::sweep::{Refining, Slice, Sweep};
use crate::tables::Probe;
use anyhow::Result;
use input::words::{count, number};
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;
use tree::{Node, Reading, Tree};

/// Hands over the outcomes that it has, or can get, of some cases of a sweep.
pub type Fetch<'a> =
    &'a mut dyn FnMut(&Sweep, &[usize], &mut dyn FnMut(usize, &Outcome)) -> Result<()>;

/// A sweep, as far as its refinements could be followed.
pub struct Refined {
    pub sweep: Sweep,
    /// The round, from 1, that lacks a case. `None` once all are done.
    pub open_round: Option<usize>,
    pub rounds: usize,
    /// What was found, and what the user should know of it.
    pub notes: Vec<String>,
}

impl Refined {
    /// A line on how far it has come, if it is refined at all.
    pub fn progress(&self) -> Option<String> {
        self.sweep.refining.as_ref().map(|_| match self.open_round {
            Some(round) => format!("refinement: in round {round}; more cases may follow it"),
            None => format!("refinement: done, in {}", count(self.rounds, "round")),
        })
    }
}

/// One slice's tree, and the points that it wants next.
struct Search<'a> {
    slice: &'a Slice,
    depth: u32,
    tree: Tree,
    wanted: Vec<Node>,
    first_case: usize,
}

impl Sweep {
    /// With the cases that refinement has added in `folder`, and those that it wants next.
    pub(crate) fn as_stored(&self, folder: &Path) -> Result<Refined> {
        self.refine(&mut |sweep, wanted, take| {
            Inventory::scan_some(folder, &sweep.cases, wanted, true)?.visit(wanted, take)
        })
    }

    /// The most cases that refinement can add.
    pub(crate) fn refinement_budget(&self) -> usize {
        self.refining.iter().flat_map(|refining| &refining.slices).map(|slice| slice.budget).sum()
    }

    /// Follows the rounds until all are done, or `fetch` leaves a case out. The first round has all of the
    /// sweep's own cases. With no `[refine]`, nothing is fetched.
    pub(crate) fn refine(&self, fetch: Fetch) -> Result<Refined> {
        let mut refined =
            Refined { sweep: self.clone(), open_round: None, rounds: 0, notes: Vec::new() };
        let Some(refining) = self.refining.as_deref() else { return Ok(refined) };
        let probes = probes(refining, &mut refined.sweep)?;
        let mut searches: Vec<Search> = refining
            .slices
            .iter()
            .map(|slice| Search::new(slice, refining, &refined.sweep))
            .collect();
        let mut places: HashMap<CaseId, usize> =
            self.cases.iter().map(|case| case.id).zip(0..).collect();
        while searches.iter().any(|search| !search.wanted.is_empty()) {
            let sweep = &mut refined.sweep;
            // For each case of the round, the searches that wait for it, and at which points.
            let mut waiting: BTreeMap<usize, Vec<(usize, Node)>> = (0..self.cases.len())
                .filter(|_| refined.rounds == 0)
                .map(|case| (case, Vec::new()))
                .collect();
            let mut readings: Vec<BTreeMap<Node, Reading>> = Vec::new();
            for (number, search) in searches.iter_mut().enumerate() {
                readings.push(search.wanted.iter().map(|&node| (node, Reading::Failed)).collect());
                for node in search.wanted.clone() {
                    search
                        .place(node, refining, sweep, &mut places)
                        .inspect(|&case| waiting.entry(case).or_default().push((number, node)));
                }
            }
            refined.rounds += 1;
            let (sweep, wanted) = (&refined.sweep, waiting.keys().copied().collect::<Vec<_>>());
            fetch(sweep, &wanted, &mut |case, outcome| {
                for (number, node) in
                    waiting.remove(&case).into_iter().flatten().filter(|_| !outcome.is_failure())
                {
                    let value =
                        probes[searches[number].slice.refinement].read(&sweep.cases[case], outcome);
                    readings[number].insert(node, value.map_or(Reading::Null, Reading::Value));
                }
            })?;
            if !waiting.is_empty() {
                refined.open_round = Some(refined.rounds);
                return Ok(refined);
            }
            for (search, readings) in searches.iter_mut().zip(readings) {
                search.wanted = search.tree.advance(readings.into_iter());
            }
        }
        for (index, tracing) in refined.sweep.tracings.iter_mut().enumerate() {
            let own: Vec<&Search> =
                searches.iter().filter(|search| search.slice.refinement == index).collect();
            tracing.lines = own.iter().flat_map(|search| search.lines()).collect();
            refined.notes.extend(notes(tracing, &own));
        }
        Ok(refined)
    }
}

/// One for each refinement, whose tracing it starts in `sweep`.
fn probes(refining: &Refining, sweep: &mut Sweep) -> Result<Vec<Probe>> {
    let mut probes = Vec::new();
    for asked in refining.refinements() {
        let (probe, levels) = Probe::new(sweep, &asked.quantity, asked.time, &asked.levels)
            .map_err(|cause| bad_input!("[refine]: {cause}"))?;
        sweep.tracings.push(Tracing {
            column: probe.column().into(),
            time: asked.time,
            levels,
            lines: Vec::new(),
        });
        probes.push(probe);
    }
    Ok(probes)
}

impl<'a> Search<'a> {
    fn new(slice: &'a Slice, refining: &Refining, sweep: &Sweep) -> Self {
        let (depth, cells) =
            (refining.refinements()[slice.refinement].depth, slice.axes.iter().map(|axis| axis.1));
        let tree = Tree::new(
            &cells.collect::<Vec<_>>(),
            depth,
            sweep.tracings[slice.refinement].levels.clone(),
            slice.budget,
        );
        Self { slice, depth, wanted: tree.start(), tree, first_case: 0 }
    }

    /// How far along each axis a place on the lattice is.
    fn fractions(&self, place: [f64; 2]) -> impl Iterator<Item = f64> {
        self.slice.axes.iter().zip(place).map(|(axis, place)| place / (axis.1 << self.depth) as f64)
    }

    /// The index of the case at `node`, which is added to `sweep` if it is new.
    fn place(
        &mut self,
        node: Node,
        refining: &Refining,
        sweep: &mut Sweep,
        places: &mut HashMap<CaseId, usize>,
    ) -> Option<usize> {
        let along = self.slice.axes.iter().zip(self.fractions(node.map(|place| place as f64)));
        let settings: Vec<Setting> = along
            .map(|(axis, fraction)| axis.0.at(fraction))
            .chain(self.slice.fixed.iter().cloned())
            .collect();
        let (case, cases) =
            (refining.case(&settings, sweep.solver_version)?, Arc::make_mut(&mut sweep.cases));
        let index = *places.entry(case.id).or_insert(cases.len());
        if index == cases.len() {
            cases.push(case);
        }
        cases[index]
            .depth
            .get_or_insert(self.depth.saturating_sub((node[0] | node[1]).trailing_zeros()) as u8);
        if node == [0, 0] {
            self.first_case = index;
        }
        Some(index)
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        let axes = || self.slice.axes.iter().map(|axis| &axis.0);
        let values = move |&place: &[f64; 2]| {
            axes()
                .zip(self.fractions(place))
                .map(|(range, fraction)| range.value_at(fraction))
                .collect()
        };
        lines::trace(&self.tree).into_iter().map(move |path| Line {
            kind: path.kind,
            level: path.level,
            case: self.first_case,
            axes: axes().map(|range| (range.key, range.dimension)).collect(),
            points: path.points.iter().map(values).collect(),
        })
    }
}

/// A line on what one refinement found, and warnings of what it could not.
fn notes(tracing: &Tracing, searches: &[&Search]) -> Vec<String> {
    const MISSED: &str = "A feature that lies inside one cell of the starting grid can be missed";
    let (name, lines) = (&tracing.column, &tracing.lines);
    let readings = || searches.iter().flat_map(|search| search.tree.readings.values());
    let (low, high) = tree::extremes(readings().filter_map(|reading| reading.value()));
    let (span, noun) = (
        format!("it runs from {} to {}", number(low), number(high)),
        if searches[0].tree.is_plane { "line" } else { "point" },
    );
    let mut notes = vec![format!(
        "`{name}`: {} in {}",
        count(lines.len(), noun),
        count(searches.len(), "slice")
    )];
    let exhausted = searches.iter().filter(|search| search.tree.is_exhausted).count();
    if exhausted > 0 {
        notes.push(format!(
            "warning: `{name}` changes too often to be traced with {} more cases a slice, so {} stopped early, and may lack lines. It may be rough everywhere; if not, raise `max_cases` in [refine]",
            searches[0].slice.budget,
            count(exhausted, "slice")
        ));
    } else if low > high {
        notes.push(format!("warning: `{name}` has no value in any case, so nothing is refined"));
    } else if tracing.levels.is_empty() && lines.is_empty() {
        notes.push(format!("`{name}` has no jump or edge: {span}. {MISSED}"));
    } else {
        for &level in &tracing.levels {
            let kinds: Vec<Crossing> = lines
                .iter()
                .filter(|line| line.level == Some(level))
                .map(|line| line.kind)
                .collect();
            if kinds.is_empty() {
                notes.push(format!(
                    "warning: `{name}` is not seen to cross {}: {span}. {MISSED}",
                    number(level)
                ));
            } else if kinds.contains(&Crossing::Jump) {
                notes.push(format!("warning: `{name}` jumps over {} in places, and has no such value there: those rows have the kind `jump`", number(level)));
            }
        }
    }
    let failed = readings().filter(|&&reading| reading == Reading::Failed).count();
    notes.extend((failed > 0).then(|| {
        format!(
            "warning: {} of this refinement failed, and its lines are broken there",
            count(failed, "case")
        )
    }));
    notes
}
