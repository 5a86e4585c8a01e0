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
        let elements = match job {
            Job::Array(number) => Some(submission.tasks_of(number).len()),
            Job::Round(_) => submission.later_rounds.map(|rounds| rounds.tasks),
            Job::Collect => None,
        };
        let name = submission.job_name(job);
        let order = Order { name, elements, allowance, resources, folder, stem: job.stem() };
        let Wording { header, arguments, element, cpus } = submission.scheduler()?.word(&order)?;
        let task = format!("task {results} --submission {}", submission.name);
        let command = match job {
            Job::Array(number) => {
                format!("{task} --index $(({} + {element}))", submission.tasks_of(number).start)
            }
            Job::Round(_) => {
                format!("{task} --index $(({element})) --of {}", elements.unwrap_or(1))
            }
            Job::Collect if submission.later_rounds.is_some() => {
                format!("{task} --index 0 --of 1 --collect")
            }
            Job::Collect => format!("collect {results}"),
        };

        let mut lines = [vec!["#!/bin/bash".to_owned()], header].concat();
        // If the working directory is missing, a scheduler may run the job elsewhere: stop instead.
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
    // Slurm drops a backslash in a log's path, which also turns off the %a that keeps the logs apart.
    let text = path.to_str().filter(|text| !text.contains(|c: char| c == '\\' || c.is_control()));
    text.ok_or_else(|| {
        bad_input!(
            "a scheduler cannot be given {path:?}: use a path in UTF-8 with no backslash, newline or \
             other control character"
        )
    })
}
