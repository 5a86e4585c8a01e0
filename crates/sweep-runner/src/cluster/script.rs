//! Job scripts, and the sbatch arguments that go with them. Nothing here touches Slurm or the disk.

use super::submission::{Job, Submission};
use crate::error::bad_input;
use crate::sweep::Resources;
use anyhow::Result;
use shell_words::quote;
use std::path::{Path, PathBuf};

/// What one kind of job asks for.
pub struct Allowance {
    pub cpus: usize,
    pub time: String,
    pub memory: String,
}

pub struct Script {
    pub job: Job,
    pub path: PathBuf,
    pub text: String,
    /// For sbatch, short of the dependency and the script's path.
    pub arguments: Vec<String>,
}

impl Script {
    pub fn new(
        job: Job,
        submission: &Submission,
        results: &Path,
        program: &Path,
        resources: &Resources,
        allowance: &Allowance,
    ) -> Result<Self> {
        let (folder, results, program) =
            (as_text(&submission.folder)?, quote(as_text(results)?), quote(as_text(program)?));
        let mut directives = vec![
            format!("--job-name={}", submission.job_name(job)),
            "--nodes=1".into(),
            "--ntasks=1".into(),
            // Always given: without it, Slurm leaves SLURM_CPUS_PER_TASK unset.
            format!("--cpus-per-task={}", allowance.cpus),
            format!("--time={}", allowance.time),
            // A requeued task continues, and its log with it.
            "--requeue".into(),
            "--open-mode=append".into(),
        ];
        if !resources.has_memory_option() {
            directives.push(format!("--mem={}", allowance.memory));
        }
        directives
            .extend(resources.partition.iter().map(|partition| format!("--partition={partition}")));
        directives.extend(resources.account.iter().map(|account| format!("--account={account}")));
        let (log, command) = match job {
            Job::Collect => ("collect.log".into(), format!("collect {results}")),
            Job::Array(number) => {
                let tasks = submission.tasks_of(number);
                let (first, last) = (tasks.start, tasks.len() - 1);
                directives.push(format!(
                    "--array=0-{last}{}",
                    resources.throttle.map_or(String::new(), |limit| format!("%{limit}"))
                ));
                // `B:` signals the batch process alone, which `exec` makes hfsweep.
                directives.push("--signal=B:TERM@10".into());
                let command = format!(
                    "task {results} --submission {} --index $(({first} + SLURM_ARRAY_TASK_ID))",
                    submission.name
                );
                (format!("{}-%a.log", job.stem()), command)
            }
        };

        let mut lines = vec!["#!/bin/bash".to_owned()];
        lines.extend(directives.iter().map(|directive| format!("#SBATCH {directive}")));
        // If the working directory is missing, Slurm runs the job in /tmp: stop instead.
        lines.extend(["set -e".into(), format!("cd {results}")]);
        if !resources.setup.is_empty() {
            // A relative path in these lines means what it did where they were written.
            lines.push(format!("cd {}", quote(as_text(&std::env::current_dir()?)?)));
        }
        lines.extend(resources.setup.iter().cloned());
        lines.push(format!(
            "exec {program} {command} --jobs \"${{SLURM_CPUS_PER_TASK:-{}}}\"\n",
            allowance.cpus
        ));

        // The directives are repeated here, where SBATCH_* variables cannot override them. Paths
        // are given only here, as arguments need no quoting. Slurm expands % in all of a log's path.
        let paths =
            [format!("--chdir={folder}"), format!("--output={}/{log}", folder.replace('%', "%%"))];
        let arguments = ["--parsable".into()]
            .into_iter()
            .chain(directives)
            .chain(paths)
            .chain(resources.sbatch_options.iter().cloned())
            .collect();
        Ok(Self {
            job,
            path: submission.folder.join(job.stem()).with_extension("sh"),
            text: lines.join("\n"),
            arguments,
        })
    }
}

fn as_text(path: &Path) -> Result<&str> {
    // A backslash in a log's path is dropped, and turns off the %a that keeps the logs apart.
    let text = path.to_str().filter(|text| !text.contains(|c: char| c == '\\' || c.is_control()));
    text.ok_or_else(|| {
        bad_input!(
            "Slurm cannot be given {path:?}: use a path in UTF-8 with no backslash, newline or \
             other control character"
        )
    })
}
