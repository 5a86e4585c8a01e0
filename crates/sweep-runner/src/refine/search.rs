//! The tracer of one slice, and the cases at its points.

use crate::Sweep;
use crate::case::{Case, CaseId};
use crate::sweep::RefinedSlice;
use crate::sweep::refinement::{Line, Tracing};
use crate::trace::{Node, Tracer};
use std::collections::HashMap;
use std::sync::Arc;

/// A sweep that is gaining cases.
pub struct Growing {
    pub sweep: Sweep,
    /// The index of each of its cases.
    places: HashMap<CaseId, usize>,
}

pub struct Search<'a> {
    pub refined: &'a RefinedSlice,
    pub tracer: Tracer,
    /// The case at the start of its axes.
    first_case: usize,
}

impl Growing {
    pub fn new(sweep: &Sweep, tracings: Vec<Tracing>) -> Self {
        let places = sweep.cases.iter().map(|case| case.id).zip(0..).collect();
        Self { sweep: Sweep { tracings, ..sweep.clone() }, places }
    }

    /// Returns the index of `case`, which is added if it is new.
    pub fn add(&mut self, case: Case, depth: u32) -> usize {
        let cases = Arc::make_mut(&mut self.sweep.cases);
        let index = *self.places.entry(case.id).or_insert(cases.len());
        if index == cases.len() {
            cases.push(case);
        }
        cases[index].depth.get_or_insert(depth as u8);
        index
    }
}

impl<'a> Search<'a> {
    pub fn new(refined: &'a RefinedSlice, growing: &mut Growing) -> Self {
        let first = growing.sweep.case_with(&refined.slice.settings_at([0.0; 2]));
        let first_case = first.map_or(0, |case| growing.add(case, 0));
        let levels = growing.sweep.tracings[refined.refinement].levels.clone();
        let goal = refined.goal(levels, growing.sweep.cases[first_case].settings.tolerance);
        Self { refined, tracer: Tracer::new(goal), first_case }
    }

    /// The index of the case at `node`. `None` if its settings make no case.
    pub fn add_case(&self, node: Node, growing: &mut Growing) -> Option<usize> {
        let settings = self.refined.slice.settings_at(self.tracer.goal().place_of(node));
        let case = growing.sweep.case_with(&settings).ok()?;
        Some(growing.add(case, self.tracer.depth_of(node)))
    }

    /// With their confirmed points alone.
    pub fn lines(&self) -> Vec<Line> {
        let axes = &self.refined.slice.axes;
        let numbers = |place: [f64; 2]| {
            axes.iter().zip(place).map(|(axis, fraction)| axis.number_at(fraction)).collect()
        };
        let lines = self.tracer.lines().into_iter().map(|line| Line {
            kind: line.kind,
            level: line.level,
            case: self.first_case,
            axes: axes.iter().map(|axis| (axis.key(), axis.dimension())).collect(),
            points: line.confirmed().into_iter().map(numbers).collect(),
        });
        lines.filter(|line| !line.points.is_empty()).collect()
    }
}
