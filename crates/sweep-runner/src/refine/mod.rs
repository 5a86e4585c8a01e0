//! Following a sweep's refinements, round by round.
//!
//! Each slice has a tracer, which asks for cases until it can give its lines. The rounds depend on the
//! cases' results alone, so they are not recorded: any command replays them from the store.

mod migration;
mod notes;
mod search;

use crate::case::Outcome;
use crate::error::bad_input;
use crate::store::Inventory;
use crate::sweep::Sweep;
use crate::sweep::refinement::Tracing;
use crate::tables::Probe;
use crate::trace::{Node, Reading};
use anyhow::Result;
use input::words::count;
pub use notes::{of_levels, of_tracers};
use search::{Growing, Search};
use std::collections::BTreeMap;
use std::path::Path;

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
        self.sweep.is_refined().then(|| match self.open_round {
            Some(round) => format!("refinement: in round {round}; more cases may follow it"),
            None => format!("refinement: done, in {}", count(self.rounds, "round")),
        })
    }
}

impl Sweep {
    /// With the cases that refinement has added in `folder`, and those that it wants next.
    pub(crate) fn as_stored(&self, folder: &Path) -> Result<Refined> {
        if self.is_refined() && !self.has_contours() {
            let sweep = Growing::new(self, tracings(self)?.1);
            let (sweep, rounds) = migration::stored_cases(sweep, folder)?;
            return Ok(Refined { sweep, open_round: None, rounds, notes: Vec::new() });
        }
        self.refine(&mut |sweep, wanted, take| {
            Inventory::scan_some(folder, &sweep.cases, wanted, true)?.visit(wanted, take)
        })
    }

    /// Follows the rounds until all are done, or `fetch` leaves a case out. The first round has all of the
    /// sweep's own cases. With no `[refine]`, nothing is fetched.
    pub(crate) fn refine(&self, fetch: Fetch) -> Result<Refined> {
        if !self.is_refined() {
            let sweep = self.clone();
            return Ok(Refined { sweep, open_round: None, rounds: 0, notes: Vec::new() });
        }
        let (probes, tracings) = tracings(self)?;
        let mut growing = Growing::new(self, tracings);
        let mut searches: Vec<Search> =
            self.refined.iter().map(|slice| Search::new(slice, &mut growing)).collect();
        let mut rounds = 0;
        while searches.iter().any(|search| !search.tracer.wanted().is_empty()) {
            rounds += 1;
            let also = if rounds == 1 { self.indices() } else { Vec::new() };
            if !read_round(&mut searches, &probes, &mut growing, also, fetch)? {
                let sweep = growing.sweep;
                return Ok(Refined { sweep, open_round: Some(rounds), rounds, notes: Vec::new() });
            }
        }
        let mut sweep = growing.sweep;
        let mut notes = Vec::new();
        for (index, tracing) in sweep.tracings.iter_mut().enumerate() {
            let own = || searches.iter().filter(|search| search.refined.refinement == index);
            tracing.lines = own().flat_map(Search::lines).collect();
            notes.extend(notes::of_refinement(
                tracing,
                &Vec::from_iter(own().map(|own| &own.tracer)),
            ));
        }
        Ok(Refined { sweep, open_round: None, rounds, notes })
    }
}

/// Fetches what the searches want, and `also` those cases. Returns whether all were there.
fn read_round(
    searches: &mut [Search],
    probes: &[Probe],
    growing: &mut Growing,
    also: Vec<usize>,
    fetch: Fetch,
) -> Result<bool> {
    // For each case, the searches that wait for it, and at which points.
    let mut waiting: BTreeMap<usize, Vec<(usize, Node)>> =
        also.into_iter().map(|case| (case, Vec::new())).collect();
    let mut readings: Vec<Vec<(Node, Reading)>> = vec![Vec::new(); searches.len()];
    for (number, search) in searches.iter().enumerate() {
        for &node in search.tracer.wanted() {
            match search.add_case(node, growing) {
                Some(case) => waiting.entry(case).or_default().push((number, node)),
                None => readings[number].push((node, Reading::Invalid)),
            }
        }
    }
    let wanted: Vec<usize> = waiting.keys().copied().collect();
    fetch(&growing.sweep, &wanted, &mut |case, outcome| {
        for (number, node) in waiting.remove(&case).into_iter().flatten() {
            let probe = &probes[searches[number].refined.refinement];
            readings[number].push((node, probe.read(&growing.sweep.cases[case], outcome)));
        }
    })?;
    if waiting.is_empty() {
        for (search, readings) in searches.iter_mut().zip(readings) {
            if !readings.is_empty() {
                search.tracer.advance(readings);
            }
        }
    }
    Ok(waiting.is_empty())
}

/// For each refinement, what it reads, and its tracing with no lines yet.
fn tracings(sweep: &Sweep) -> Result<(Vec<Probe>, Vec<Tracing>)> {
    let each = sweep.refinements().iter().map(|asked| {
        let (probe, levels) = Probe::new(sweep, &asked.quantity, asked.time, &asked.levels)
            .map_err(|cause| bad_input!("[refine]: {cause}"))?;
        let column = probe.column().into();
        Ok((probe, Tracing { column, time: asked.time, levels, lines: Vec::new() }))
    });
    each.collect()
}
