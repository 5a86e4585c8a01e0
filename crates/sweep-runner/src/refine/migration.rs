//! The cases that refinement added under a solver before version 10.
//!
//! Its rounds followed another rule, and cannot be replayed. But it halved the same cells, so a cell was
//! halved if the store has all the cases that halving adds. Its lines stay as they are in their table.

use super::search::{Growing, Search};
use crate::Sweep;
use crate::case::Case;
use crate::store::Inventory;
use crate::trace::{Cell, Node};
use anyhow::Result;
use std::path::Path;

/// The sweep with those cases, and how many rounds they stand for.
pub fn stored_cases(mut growing: Growing, folder: &Path) -> Result<(Sweep, usize)> {
    let stored = Inventory::ids(folder)?;
    let mut rounds = 1;
    for refined in growing.sweep.refined.clone().iter() {
        let search = Search::new(refined, &mut growing);
        let goal = search.tracer.goal();
        let case_at = |sweep: &Sweep, node: Node| {
            let case = sweep.case_with(&refined.slice.settings_at(goal.place_of(node))).ok()?;
            Some((case, goal.depth_of(node)))
        };
        for &node in search.tracer.wanted() {
            search.add_case(node, &mut growing);
        }
        let mut cells: Vec<Cell> = search.tracer.cells().into();
        while let Some(cell) = cells.pop() {
            let middles = cell.middles().into_iter();
            let added: Vec<(Case, u32)> =
                middles.filter_map(|(node, _)| case_at(&growing.sweep, node)).collect();
            let is_stored = |(case, _): &(Case, u32)| stored.contains(&case.id);
            if cell.is_finest() || added.is_empty() || !added.iter().all(is_stored) {
                continue;
            }
            for (case, depth) in added {
                rounds = rounds.max(1 + depth as usize);
                growing.add(case, depth);
            }
            cells.extend(cell.parts());
        }
    }
    Ok((growing.sweep, rounds))
}
