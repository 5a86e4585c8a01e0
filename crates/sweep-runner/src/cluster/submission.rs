//! One submission, frozen in `DIR/cluster/<name>/`:
//!
//! - `submission.json`, this record, written before any job is sent;
//! - `sweep.json`, the resolved sweep, and `tasks.txt`, a line of case ids for each task;
//! - the job scripts, a `<job>.id` file for each job that the scheduler accepted, and the logs.

use super::scheduler::{JobId, Scheduler};

use crate::case::CaseId;
use crate::files;
use crate::store::check_format;
use crate::sweep::Sweep;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

pub const RECORD: &str = "submission.json";
pub const SWEEP: &str = "sweep.json";
pub const TASKS: &str = "tasks.txt";

#[derive(Serialize, Deserialize)]
pub struct Submission {
    #[serde(skip)]
    pub folder: PathBuf,
    pub format_version: u64,
    pub name: String,
    pub solver_version: u32,
    pub retry_failed: bool,
    pub task_count: usize,
    /// Tasks in each array but the last.
    pub array_size: usize,
    /// Where its jobs may have gone; `None` is the local cluster.
    #[serde(default)]
    pub clusters: Vec<Option<String>>,
    /// The user id that owns its jobs.
    #[serde(default)]
    pub user: Option<u32>,
    /// By name; Slurm if there is none.
    #[serde(default)]
    pub scheduler: Option<String>,
    /// Of a refined sweep. Its collecting job first solves any rounds that these leave.
    #[serde(default)]
    pub later_rounds: Option<Rounds>,
}

/// Arrays that run one after another, each of which shares out the round that is open when it starts.
/// They are all sent at once, since many sites forbid submitting from a node.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Rounds {
    pub count: usize,
    pub tasks: usize,
}

/// One job of a submission.
#[derive(Clone, Copy, PartialEq)]
pub enum Job {
    Array(usize),
    Round(usize),
    Collect,
}

impl Job {
    /// What the job's files are called.
    pub fn stem(self) -> String {
        match self {
            Self::Array(number) => format!("array{number}"),
            Self::Round(number) => format!("round{number}"),
            Self::Collect => "collect".into(),
        }
    }
}

impl Submission {
    pub fn folder_of(results: &Path, name: &str) -> PathBuf {
        results.join("cluster").join(name)
    }

    pub fn read(results: &Path, name: &str) -> Result<Self> {
        let folder = Self::folder_of(results, name);
        let submission: Self = read_json(&folder.join(RECORD))?;
        check_format(submission.format_version, &folder.join(RECORD))?;
        Ok(Self { folder, ..submission })
    }

    /// Every submission to this results folder, oldest first.
    pub fn all(results: &Path) -> Result<Vec<Self>> {
        let mut submissions = Vec::new();
        for folder in files::list(&results.join("cluster"))? {
            // The record is written last, before any job is sent.
            if files::metadata(&folder)?.is_some_and(|found| found.is_dir())
                && files::metadata(&folder.join(RECORD))?.is_some()
            {
                submissions.push(Self::read(
                    results,
                    &folder.file_name().unwrap_or_default().to_string_lossy(),
                )?);
            }
        }
        Ok(submissions)
    }

    pub fn scheduler(&self) -> Result<&'static dyn Scheduler> {
        super::scheduler_for(Some(self.scheduler.as_deref().unwrap_or("slurm")))
    }

    pub fn sweep(&self) -> Result<Sweep> {
        Sweep::thaw(&read_json(&self.folder.join(SWEEP))?, self.solver_version)
    }

    /// The cases of each task.
    pub fn tasks(&self) -> Result<Vec<Vec<CaseId>>> {
        let path = self.folder.join(TASKS);
        let context = || format!("cannot read {}", path.display());
        let ids = |line: &str| {
            line.split_whitespace().map(|id| u64::from_str_radix(id, 16).map(CaseId)).collect()
        };
        std::fs::read_to_string(&path)
            .with_context(context)?
            .lines()
            .map(ids)
            .collect::<Result<_, _>>()
            .with_context(context)
    }

    /// In the order that they are sent.
    pub fn jobs(&self) -> impl Iterator<Item = Job> + use<> {
        let rounds = (0..self.later_rounds.map_or(0, |rounds| rounds.count)).map(Job::Round);
        (0..self.task_count.div_ceil(self.array_size))
            .map(Job::Array)
            .chain(rounds)
            .chain([Job::Collect])
    }

    /// The tasks of one array, whose elements count from 0 whatever its first task is.
    pub fn tasks_of(&self, array: usize) -> std::ops::Range<usize> {
        array * self.array_size..self.task_count.min((array + 1) * self.array_size)
    }

    /// The name that the scheduler knows a job by. It is unique, so the job can be found even if its id
    /// was never recorded.
    pub fn job_name(&self, job: Job) -> String {
        format!("hfsweep-{}-{}", self.name.rsplit('-').next().unwrap_or_default(), job.stem())
    }

    pub fn record_id(&self, job: Job, id: &JobId) -> Result<()> {
        files::write(&self.id_path(job), &[&serde_json::to_vec(id)?])
    }

    /// Where to look for a job: on the cluster that took it, or if that was never recorded, on any
    /// that might have.
    pub fn clusters_of(&self, job: Job) -> Result<Vec<Option<String>>> {
        let recorded = files::metadata(&self.id_path(job))?
            .map(|_| read_json::<JobId>(&self.id_path(job)))
            .transpose()?;
        Ok(match recorded {
            Some(id) => vec![id.cluster],
            None if self.clusters.is_empty() => vec![None],
            None => self.clusters.clone(),
        })
    }

    pub fn log_of_task(&self, task: usize) -> PathBuf {
        self.folder.join(format!(
            "{}-{}.log",
            Job::Array(task / self.array_size).stem(),
            task % self.array_size
        ))
    }

    fn id_path(&self, job: Job) -> PathBuf {
        self.folder.join(job.stem()).with_extension("id")
    }
}

fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let context = || format!("cannot read {}", path.display());
    serde_json::from_slice(&std::fs::read(path).with_context(context)?).with_context(context)
}
