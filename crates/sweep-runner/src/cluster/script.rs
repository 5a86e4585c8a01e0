//! Job scripts. Nothing here touches the scheduler or the disk.

use super::scheduler::{Allowance, Order, Wording};
use super::submission::{Job, Submission};
use crate::error::bad_input;
use crate::sweep::Resources;
use anyhow::Result;
use shell_words::quote;
use std::path::{Path, PathBuf};

pub struct Script {
    pub job: Job,
    pub path: PathBuf,
    pub text: String,
    /// Of the command that sends it, short of the jobs that it waits for and its path.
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
        let tasks =
            if let Job::Array(number) = job { Some(submission.tasks_of(number)) } else { None };
        let (name, elements) = (submission.job_name(job), tasks.as_ref().map(|tasks| tasks.len()));
        let order = Order { name, elements, allowance, resources, folder, stem: job.stem() };
        let Wording { header, arguments, element, cpus } = submission.scheduler().word(&order)?;
        let command = tasks.map_or(format!("collect {results}"), |tasks| {
            format!(
                "task {results} --submission {} --index $(({} + {element}))",
                submission.name, tasks.start
            )
        });

        let mut lines = [vec!["#!/bin/bash".to_owned()], header].concat();
        // If the working directory is missing, Slurm runs the job in /tmp: stop instead.
        lines.extend(["set -e".into(), format!("cd {results}")]);
        if !resources.setup.is_empty() {
            // A relative path in these lines means what it did where they were written.
            lines.push(format!("cd {}", quote(as_text(&std::env::current_dir()?)?)));
        }
        lines.extend(resources.setup.iter().cloned());
        lines
            .push(format!("exec {program} {command} --jobs \"${{{cpus}:-{}}}\"\n", allowance.cpus));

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
