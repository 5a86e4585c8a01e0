//! Solving cases for one answer each, and keeping them in the store.
//!
//! A case of a map keeps only its summary, or its one row, and so takes a small part of the room of a sweep's own.

use crate::case::{Case, CaseId, Outcome};
use crate::keys::setting::Moment;
use crate::observer::tell;
use crate::run::workers;
use crate::store::{self, BatchWriter, Inventory};
use crate::sweep::{Outputs, identity};
use crate::{Observer, Sweep, files};
use anyhow::{Result, ensure};
use std::collections::HashMap;
use std::path::Path;

pub struct Solver<'a> {
    folder: &'a Path,
    pub may_solve: bool,
    /// The expected seconds of one core that it may still take. Cases that would take more are all left unsolved.
    pub seconds_left: f64,
    threads: usize,
    /// `None` if what is solved is not kept.
    writer: Option<BatchWriter>,
    known: HashMap<CaseId, Outcome>,
    /// How many cases it has solved.
    pub solved: usize,
}

/// What a case is solved for.
#[derive(Clone, Copy)]
pub enum Question {
    Summary,
    /// One row of its history.
    At(Moment),
    /// A history that has rows at its events.
    Events,
}

/// Counts on from the rounds before, so that one bar follows them all.
struct CountingOn<'a> {
    observer: &'a mut dyn Observer,
    before: usize,
}

impl<'a> Solver<'a> {
    /// What it solves goes into the store of `folder`, if that has one.
    pub fn new(folder: &'a Path, threads: usize, may_solve: bool) -> Result<Self> {
        let has_store = files::metadata(&store::batch_folder(folder))?.is_some();
        let writer = has_store.then(|| BatchWriter::new(folder, store::FORMAT_VERSION));
        Ok(Self {
            folder,
            may_solve,
            seconds_left: f64::INFINITY,
            threads,
            writer,
            known: HashMap::new(),
            solved: 0,
        })
    }

    /// Each of `cases`, whose sweep has these `outputs`, as it is solved for `question`.
    /// `None` for one that is not in the store, unless it may be solved.
    pub fn outcomes(
        &mut self,
        outputs: &Outputs,
        cases: &[Case],
        question: Question,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Option<&Outcome>>> {
        let (question, outputs) = match question {
            Question::Summary => ("summary".into(), outputs.summary_alone()),
            Question::At(time) => (time.to_json().to_string(), Outputs::only_at(&[time], false)),
            Question::Events => ("events".into(), outputs.with_events()),
        };
        let asked: Vec<Case> = cases
            .iter()
            .map(|case| Case { id: asked_id(case.id, &question), ..case.clone() })
            .collect();
        self.take_from_store(&asked)?;
        if self.may_solve {
            self.solve(&asked, &outputs, observer)?;
        }
        Ok(asked.iter().map(|case| self.known.get(&case.id)).collect())
    }

    /// The same for some of a sweep's own cases, which the store may have whole.
    pub fn summaries(
        &mut self,
        sweep: &Sweep,
        cases: &[Case],
        observer: &mut dyn Observer,
    ) -> Result<Vec<Option<Outcome>>> {
        self.take_from_store(cases)?;
        let whole: Vec<Option<Outcome>> =
            cases.iter().map(|case| self.known.remove(&case.id)).collect();
        if whole.iter().all(Option::is_some) {
            return Ok(whole);
        }
        let alone = self.outcomes(&sweep.outputs, cases, Question::Summary, observer)?;
        Ok(whole.into_iter().zip(alone).map(|(whole, alone)| whole.or(alone.cloned())).collect())
    }

    /// Saves what is waiting. The answers are right without that, so a folder that cannot be written
    /// only costs their time again.
    pub fn save(&mut self, observer: &mut dyn Observer) {
        if let Some(Err(error)) = self.writer.as_mut().map(BatchWriter::save) {
            tell!(observer, "warning: the cases that were solved are not kept: {error:#}");
            self.writer = None;
        }
    }

    /// The indices of those that are not known yet, one for each identity.
    fn unknown(&self, cases: &[Case]) -> Vec<usize> {
        let places: HashMap<CaseId, usize> = cases.iter().map(|case| case.id).zip(0..).collect();
        let is_new = |&index: &usize| {
            places[&cases[index].id] == index && !self.known.contains_key(&cases[index].id)
        };
        (0..cases.len()).filter(is_new).collect()
    }

    fn take_from_store(&mut self, cases: &[Case]) -> Result<()> {
        let wanted = self.unknown(cases);
        if wanted.is_empty() {
            return Ok(());
        }
        for found in Inventory::scan_some(self.folder, cases, &wanted, true)?.outcomes(wanted) {
            let (index, outcome) = found?;
            self.known.insert(cases[index].id, outcome);
        }
        Ok(())
    }

    fn solve(
        &mut self,
        cases: &[Case],
        outputs: &Outputs,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let pending = self.unknown(cases);
        let total = pending.len();
        let seconds: f64 = pending.iter().map(|&index| outputs.cost(&cases[index])).sum();
        if total == 0 || seconds > self.seconds_left {
            return Ok(());
        }
        self.seconds_left -= seconds;
        let mut counting = CountingOn { observer, before: self.solved };
        let take = |finished: Vec<(usize, Outcome)>| {
            for (index, outcome) in finished {
                if let Some(writer) = &mut self.writer {
                    writer.push(cases[index].id, outcome.is_failure(), &outcome.encode());
                }
                self.known.insert(cases[index].id, outcome);
            }
            // What could not be saved now is tried again at the end, which reports it.
            let _ = self.writer.as_mut().map(BatchWriter::save_if_due);
            Ok(())
        };
        let solved = workers::solve_all(
            cases,
            outputs,
            pending,
            self.threads,
            &mut counting,
            |own| own,
            take,
        )?;
        self.solved += solved;
        ensure!(solved == total, "interrupted; the cases that were solved are kept for next time");
        Ok(())
    }
}

/// The identity of a case that is solved to answer `question`.
fn asked_id(own: CaseId, question: &str) -> CaseId {
    identity::hashed(format!("{own} {question}").as_bytes())
}

impl Observer for CountingOn<'_> {
    fn progress(&mut self, done: usize, total: usize) {
        self.observer.progress(self.before + done, self.before + total);
    }

    fn is_cancelled(&mut self) -> bool {
        self.observer.is_cancelled()
    }
}
