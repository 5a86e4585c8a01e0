//! Making a submission: sharing out the cases, sizing the jobs, and sending them.

use super::scheduler::{Allowance, JobId, Scheduler};
use super::script::Script;
use super::submission::{self, Job, Rounds, Submission};

use crate::observer::tell;
use crate::run::shard;
use crate::store::FORMAT_VERSION;
use crate::sweep::refinement::Refinement;
use crate::sweep::resources::{NO_MEMORY, seconds};
use crate::sweep::{Resources, Sweep};
use crate::trace::GAP_ROUNDS;
use crate::{Observer, files};
use anyhow::{Context, Result};
use input::words::count;
use std::path::Path;

/// The work that a task is given by default, in seconds: long beside a scheduler's overhead.
const TASK_SECONDS: f64 = 120.0;
const MAX_DEFAULT_TASKS: usize = 500;
/// The default time limit is this many times the expected time, plus ten minutes.
const TIME_MARGIN: f64 = 5.0;

pub struct Request<'a> {
    /// The results folder, as an absolute path.
    pub folder: &'a Path,
    pub sweep: &'a Sweep,
    pub scheduler: &'static dyn Scheduler,
    /// The cases to send. With none, only the job that collects is sent.
    pub pending: &'a [usize],
    pub resources: &'a Resources,
    pub retry_failed: bool,
    /// The `hfsweep` that the jobs run.
    pub program: &'a Path,
    /// The jobs of this folder that are in the queue.
    pub earlier: &'a [JobId],
}

/// A submission that is ready, of which nothing has been written or sent.
pub struct Prepared {
    scheduler: &'static dyn Scheduler,
    submission: Submission,
    tasks: String,
    scripts: Vec<Script>,
    throttled: bool,
    /// The queued jobs that collecting must wait for.
    earlier: Vec<JobId>,
}

impl Submission {
    pub fn prepare(request: &Request, observer: &mut dyn Observer) -> Result<Prepared> {
        let Request { scheduler, folder, sweep, pending, retry_failed, program, earlier, .. } =
            *request;
        let resources = &mut request.resources.clone();
        let (clusters, earlier) = choose_clusters(scheduler.clusters(resources), earlier, observer);
        let mut array_limit = usize::MAX;
        for cluster in &clusters {
            let limit = scheduler.array_limit(cluster.as_deref(), resources, observer)?;
            array_limit = array_limit.min(limit);
        }
        if resources.memory.is_some() && resources.has_memory_option() {
            tell!(
                observer,
                "warning: `memory` has no effect: one of the sbatch options asks for memory itself"
            );
        }

        let (unused, key) = if scheduler.name() == "slurm" {
            (&resources.qsub_options, "qsub")
        } else {
            (&resources.sbatch_options, "sbatch")
        };
        if !unused.is_empty() {
            tell!(observer, "warning: the {key} options have no effect on {}", scheduler.name());
        }

        let (costs, cpus) = (sweep.costs(pending), resources.cpus_per_task.unwrap_or(1));
        let (total, dearest) = costs
            .iter()
            .fold((0.0, 0.0f64), |(total, dearest), case| (total + case.1, dearest.max(case.1)));
        // Later rounds are given time for the most cases that they can add.
        let total = total + sweep.refinement_budget() as f64 * dearest;
        let default_tasks =
            ((total / (TASK_SECONDS * cpus as f64)).ceil() as usize).clamp(1, MAX_DEFAULT_TASKS);
        let mut task_count = resources.tasks.unwrap_or(default_tasks).min(pending.len());
        let queue_limit = scheduler.queue_limit(resources);
        let round_count = round_count(sweep, queue_limit.is_some());
        if let Some(limit) = queue_limit {
            // The job that collects takes one place, and each later round as many as the first.
            let room = (limit.saturating_sub(1) / (1 + round_count.unwrap_or(0))).max(1);
            if room < task_count {
                tell!(
                    observer,
                    "the queue takes {} of yours at a time, so the cases are shared between {}",
                    count(limit, "job"),
                    count(room, "task")
                );
                task_count = room;
            }
        }
        let mut tasks = vec![String::new(); task_count];
        for (task, (id, _)) in shard::assign(&costs, task_count).into_iter().zip(&costs) {
            tasks[task] += &format!("{id} ");
        }

        let minutes = |seconds: f64| (10.0 + TIME_MARGIN * seconds / 60.0).ceil();
        let grid_cells = pending
            .iter()
            .map(|&index| &sweep.cases[index].settings)
            .filter_map(|settings| settings.cell_size.map(|_| settings.max_cells))
            .max();
        // Every process expands the whole sweep, and a fixed grid holds a few full matrices.
        let megabytes = 500
            + sweep.cases.len() / 700
            + cpus * (30 + grid_cells.map_or(0, |cells| cells * cells / 30_000));
        let memory = Some(resources.memory.clone().unwrap_or(format!("{megabytes}M")))
            .filter(|memory| memory != NO_MEMORY);
        let time = resources.time.clone().unwrap_or_else(|| {
            minutes(total / (task_count.max(1) * cpus) as f64 + dearest).to_string()
        });
        let solving = Allowance { cpus, time, memory: memory.clone() };
        // A partition that allows the tasks' time limit must allow this job's too.
        let needed = minutes(
            2e-6 * sweep
                .cases
                .iter()
                .map(|case| sweep.outputs.history_rows(case) as f64)
                .sum::<f64>(),
        );
        let limit = seconds(&solving.time).map(|limit| (limit as f64 / 60.0).ceil());
        let later_rounds = round_count.map(|count| Rounds {
            count: if task_count > 1 { count } else { 0 },
            tasks: task_count.min(array_limit),
        });
        let needed = needed + later_rounds.and(limit).unwrap_or(0.0);
        let is_limited = resources.time.is_some() && limit.is_some_and(|limit| limit < needed);
        let collecting = Allowance {
            cpus: cpus.min(4),
            time: if is_limited { solving.time.clone() } else { needed.to_string() },
            memory,
        };

        let name = files::unique_name();
        let (format_version, solver_version) = (FORMAT_VERSION.into(), sweep.solver_version);
        let submission = Self {
            folder: Self::folder_of(folder, &name),
            format_version,
            name,
            solver_version,
            retry_failed,
            task_count,
            array_size: array_limit,
            clusters,
            user: user_id(),
            scheduler: Some(scheduler.name().into()),
            later_rounds,
        };
        let script = |job: Job| {
            Script::new(
                job,
                &submission,
                folder,
                program,
                resources,
                if job == Job::Collect { &collecting } else { &solving },
            )
        };
        let scripts = submission.jobs().map(script).collect::<Result<_>>()?;
        let tasks = tasks.iter().map(|ids| format!("{}\n", ids.trim_end())).collect();
        Ok(Prepared {
            scheduler,
            submission,
            tasks,
            scripts,
            throttled: resources.throttle.is_some(),
            earlier,
        })
    }
}

/// How many rounds of a refined sweep get an array after its first. If the queue `is_limited`, its places go
/// to the rounds that halve cells, and the job that collects confirms the lines.
fn round_count(sweep: &Sweep, is_limited: bool) -> Option<usize> {
    let rounds = |asked: &Refinement| {
        // Levels are confirmed in a few rounds, while a whole map also has jumps to place.
        let for_lines = if asked.levels.is_empty() { GAP_ROUNDS } else { 3 };
        asked.depth as usize + if is_limited { 1 } else { for_lines }
    };
    sweep.refinements().iter().map(rounds).max()
}

/// A job can wait only for others on its own cluster, so one that has `earlier` jobs is preferred.
/// Returns the clusters left to choose from, and the jobs there.
fn choose_clusters(
    mut clusters: Vec<Option<String>>,
    earlier: &[JobId],
    observer: &mut dyn Observer,
) -> (Vec<Option<String>>, Vec<JobId>) {
    if let Some(job) = earlier.iter().rev().find(|job| clusters.contains(&job.cluster)) {
        clusters = vec![job.cluster.clone()];
    }
    let (near, far): (Vec<JobId>, Vec<JobId>) =
        earlier.iter().cloned().partition(|job| clusters.contains(&job.cluster));
    if !far.is_empty() {
        tell!(
            observer,
            "warning: earlier jobs are on another cluster, and cannot be waited for: run `hfsweep \
             collect` when all have ended"
        );
    }
    (clusters, near)
}

fn user_id() -> Option<u32> {
    #[cfg(unix)]
    return Some(rustix::process::getuid().as_raw());
    #[cfg(not(unix))]
    None
}

impl Prepared {
    /// The scripts, each under the command that would send it.
    pub fn describe(&self) -> String {
        let describe = |script: &Script| {
            let earlier = Vec::from_iter(self.waits(script.job).then(|| "EARLIER_JOBS".to_owned()));
            let command = self.command(script, &earlier, &self.submission.clusters);
            format!("# {}\n{}\n", shell_words::join(command), script.text)
        };
        self.scripts.iter().map(describe).collect()
    }

    /// Freezes the submission and sends its jobs, all to the cluster that takes the first.
    pub fn send(&self, sweep: &Sweep, observer: &mut dyn Observer) -> Result<()> {
        let Self { submission, tasks, scripts, .. } = self;
        files::write(
            &submission.folder.join(submission::SWEEP),
            &[sweep.resolved.to_string().as_bytes()],
        )?;
        files::write(&submission.folder.join(submission::TASKS), &[tasks.as_bytes()])?;
        scripts
            .iter()
            .try_for_each(|script| files::write(&script.path, &[script.text.as_bytes()]))?;
        files::write(
            &submission.folder.join(submission::RECORD),
            &[&serde_json::to_vec_pretty(submission)?],
        )?;

        let (mut before, mut clusters) = (self.earlier.clone(), submission.clusters.clone());
        for script in scripts {
            let waited = before.iter().filter(|_| self.waits(script.job));
            let ids: Vec<String> = waited.map(JobId::to_string).collect();
            let sent =
                self.scheduler.submit(&self.command(script, &ids, &clusters), &clusters, observer);
            let job = if before.is_empty() {
                sent?
            } else {
                sent.context(
                    "only some jobs are queued: submit again for the rest, or `hfsweep cancel`",
                )?
            };
            submission.record_id(script.job, &job)?;
            let what = match script.job {
                Job::Array(number) => count(submission.tasks_of(number).len(), "task"),
                Job::Round(_) => "a later round of refinement".into(),
                Job::Collect => "collect".into(),
            };
            tell!(
                observer,
                "submitted job {}: {what}{}",
                job.id,
                job.cluster.as_ref().map_or(String::new(), |name| format!(", on {name}"))
            );
            clusters = vec![job.cluster.clone()];
            before.push(job);
        }
        Ok(())
    }

    fn command(
        &self,
        script: &Script,
        after: &[String],
        clusters: &[Option<String>],
    ) -> Vec<String> {
        self.scheduler.command(&script.arguments, &script.path.to_string_lossy(), after, clusters)
    }

    /// A throttle holds within one array, so throttled arrays run one after another.
    fn waits(&self, job: Job) -> bool {
        !matches!(job, Job::Array(_)) || (self.throttled && job != Job::Array(0))
    }
}
