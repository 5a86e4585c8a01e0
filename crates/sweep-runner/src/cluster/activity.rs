//! A results folder's submissions, and what the queue says of their jobs.

use super::scheduler::{JobId, Queued, Scheduler, State};
use super::submission::{Job, Submission};
use crate::case::CaseId;
use crate::files;
use crate::store::Inventory;
use crate::sweep::Sweep;
use anyhow::Result;
use input::words::count;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

/// The most unfinished tasks whose logs are named.
const MAX_LOGS: usize = 10;

pub struct Activity {
    results: PathBuf,
    submissions: Vec<Submission>,
    queue: Vec<Queued>,
    /// That of the latest submission. A folder has jobs in only one queue at a time.
    scheduler: Option<&'static dyn Scheduler>,
}

impl Activity {
    /// A scheduler is asked only if the folder has had a submission.
    pub fn read(results: &Path) -> Result<Self> {
        let submissions = Submission::all(results)?;
        let scheduler = submissions.last().map(Submission::scheduler).transpose()?;
        let mut names: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for submission in &submissions {
            for job in submission.jobs() {
                for cluster in submission.clusters_of(job)? {
                    names
                        .entry((cluster, submission.user))
                        .or_default()
                        .push(submission.job_name(job));
                }
            }
        }
        let mut queue = Vec::new();
        for (((cluster, user), names), scheduler) in names.into_iter().zip(scheduler.iter().cycle())
        {
            queue.extend(scheduler.queue(&names, cluster.as_deref(), user)?);
        }
        Ok(Self { results: results.into(), submissions, queue, scheduler })
    }

    /// The scheduler that has jobs of this folder, if any has.
    pub fn busy_scheduler(&self) -> Option<&'static str> {
        self.scheduler.filter(|_| !self.queue.is_empty()).map(Scheduler::name)
    }

    /// Oldest first.
    pub fn job_ids(&self) -> Vec<JobId> {
        self.queue
            .iter()
            .map(|queued| queued.job.clone())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// Why jobs do not start, other than for their turn after our own.
    pub fn reasons(&self) -> BTreeSet<String> {
        let line = |queued: &Queued| match &queued.state {
            State::Pending(reason) if !reason.is_empty() => {
                Some(format!("job {} is pending: {reason}", queued.job.id))
            }
            state if state.needs_attention() || *state == State::Suspended => {
                Some(format!("job {} is {state}", queued.job.id))
            }
            _ => None,
        };
        self.queue.iter().filter_map(line).collect()
    }

    /// Whether nothing more will happen until someone acts.
    pub fn is_stalled(&self) -> bool {
        let states = || self.queue.iter().map(|queued| &queued.state);
        states().any(State::needs_attention) && !states().any(State::moves_by_itself)
    }

    /// Whether a task is in its epilog, after which it may have ended or been requeued.
    pub fn has_completing(&self) -> bool {
        self.queue.iter().any(|queued| queued.state == State::Completing)
    }

    /// Whether the tables will be written after every task that is in the queue.
    pub fn will_collect(&self) -> bool {
        let mut active = self.submissions.iter().filter(|submission| {
            submission.jobs().any(|job| self.live(submission, job).next().is_some())
        });
        active.next_back().is_some_and(|latest| self.live(latest, Job::Collect).next().is_some())
    }

    /// The cases that a waiting or running task will solve.
    pub fn queued_cases(&self) -> Result<HashSet<CaseId>> {
        let mut cases = HashSet::new();
        for submission in &self.submissions {
            if submission.later_rounds.is_some()
                && self.live(submission, Job::Collect).next().is_some()
            {
                cases.extend(
                    submission
                        .sweep()?
                        .as_stored(&self.results)?
                        .sweep
                        .cases
                        .iter()
                        .map(|case| case.id),
                );
            }
            let live = self.live_tasks(submission);
            if !live.is_empty() {
                cases.extend(
                    submission
                        .tasks()?
                        .into_iter()
                        .enumerate()
                        .filter(|(task, _)| live.contains(task))
                        .flat_map(|(_, ids)| ids),
                );
            }
        }
        Ok(cases)
    }

    /// Returns how many jobs there were. The newest goes first, or the end of an array would
    /// release the job that waits for it.
    pub fn cancel(&self) -> Result<usize> {
        let jobs = self.job_ids();
        if let Some(scheduler) = self.scheduler {
            jobs.iter().rev().try_for_each(|job| scheduler.cancel(job))?;
        }
        Ok(jobs.len())
    }

    /// Lines on the queue, and on the tasks that ended with cases still missing.
    pub fn report(&self, sweep: &Sweep, inventory: &Inventory) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for job in self.job_ids() {
            let mut states: BTreeMap<String, usize> = BTreeMap::new();
            let elements: Vec<&Queued> =
                self.queue.iter().filter(|queued| queued.job == job).collect();
            for queued in &elements {
                *states.entry(queued.state.to_string()).or_default() += 1;
            }
            let states: Vec<String> =
                states.iter().map(|(state, tasks)| format!("{tasks} {state}")).collect();
            lines.push(format!(
                "queue: job {} ({}): {}",
                job.id,
                elements[0].name,
                states.join(", ")
            ));
        }
        if let Some(latest) = self.submissions.last().filter(|_| lines.is_empty()) {
            lines.push(format!(
                "queue: no jobs; the last submission's logs are in {}",
                latest.folder.display()
            ));
        }

        let queued = self.queued_cases()?;
        let missing = sweep
            .cases
            .iter()
            .enumerate()
            .filter(|&(index, _)| inventory.is_missing(index))
            .map(|(_, case)| case.id);
        let mut abandoned: HashSet<CaseId> = missing.filter(|id| !queued.contains(id)).collect();
        let mut unfinished = Vec::new();
        for submission in self.submissions.iter().rev() {
            if abandoned.is_empty() {
                break;
            }
            for (task, ids) in submission.tasks()?.iter().enumerate() {
                let (left, log) = (
                    ids.iter().filter(|id| abandoned.remove(id)).count(),
                    submission.log_of_task(task),
                );
                if left > 0 {
                    unfinished.push((files::metadata(&log)?.is_none(), task, left, log));
                }
            }
        }
        unfinished.sort();
        for (never_ran, task, left, log) in unfinished.iter().take(MAX_LOGS) {
            let evidence = if *never_ran {
                "it never started".into()
            } else {
                format!("see {}", log.display())
            };
            lines.push(format!(
                "task {task} ended with {} missing: {evidence}",
                count(*left, "case")
            ));
        }
        lines
            .extend((unfinished.len() > MAX_LOGS).then(|| {
                format!("… and {}", count(unfinished.len() - MAX_LOGS, "more such task"))
            }));
        Ok(lines)
    }

    /// The elements of a job that may have work ahead of them. A requeued one is COMPLETING first.
    fn live(&self, submission: &Submission, job: Job) -> impl Iterator<Item = &Queued> {
        let name = submission.job_name(job);
        self.queue.iter().filter(move |queued| queued.name == name)
    }

    fn live_tasks(&self, submission: &Submission) -> HashSet<usize> {
        let arrays = submission.jobs().filter_map(|job| {
            if let Job::Array(number) = job {
                Some((job, submission.tasks_of(number).start))
            } else {
                None
            }
        });
        arrays
            .flat_map(|(job, first)| {
                self.live(submission, job)
                    .filter_map(move |queued| Some(first + queued.array_index?))
            })
            .collect()
    }
}
