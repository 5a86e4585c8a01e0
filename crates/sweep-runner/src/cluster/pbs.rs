//! The calls to PBS Professional and OpenPBS. Only stand-ins have answered them.

use super::program::{Reply, run};
use super::scheduler::{Cluster, JobId, Order, Queued, Scheduler, Wording, given, qsub};
use crate::Observer;
use crate::error::bad_input;
use crate::sweep::resources::{mebibytes, seconds};
use anyhow::{Context, Result};

const AFTER: &str = "depend=afterany:";

pub struct Pbs;

impl Scheduler for Pbs {
    fn name(&self) -> &'static str {
        "pbs"
    }

    fn require(&self) -> Result<()> {
        let is_pbs = run(&["qsub", "--version"])?.said().contains("pbs_version");
        if is_pbs {
            Ok(())
        } else {
            Err(bad_input!("the qsub on PATH is not that of PBS Professional or OpenPBS"))
        }
    }

    /// The server lists `max_array_size` only if it is set.
    fn array_limit(&self, _: Option<&str>, _: &mut dyn Observer) -> Result<usize> {
        let server = run(&["qstat", "-B", "-f"]).map(|reply| reply.text).unwrap_or_default();
        Ok(attribute(&server, "max_array_size")
            .and_then(|size| size.parse().ok())
            .unwrap_or(10_000)
            .max(1))
    }

    fn word(&self, order: &Order) -> Result<Wording> {
        let Order { name, allowance, resources, .. } = order;
        let fixed = "-S /bin/bash -o /dev/null -j oe -r y -N";
        let mut arguments: Vec<String> =
            fixed.split(' ').chain([&**name]).map(String::from).collect();
        let memory = allowance
            .memory
            .as_deref()
            .map_or(String::new(), |memory| format!(":mem={}mb", mebibytes(memory)));
        let walltime = |limit: u64| {
            format!("walltime={}:{:02}:{:02}", limit / 3600, limit / 60 % 60, limit % 60)
        };
        // An array must have two elements, so a lone task is a plain job.
        let elements = order.elements.filter(|&count| count > 1);
        arguments.extend(given([
            ("-l", Some(format!("select=1:ncpus={}{memory}", allowance.cpus))),
            ("-l", seconds(&allowance.time).map(walltime)),
            ("-q", resources.partition.clone()),
            ("-A", resources.account.clone()),
            ("-J", elements.map(|count| format!("0-{}", count - 1))),
            (
                "-W",
                elements.and(resources.throttle).map(|limit| format!("max_run_subjobs={limit}")),
            ),
        ]));
        arguments.extend(resources.qsub_options.iter().cloned());
        let element = if elements.is_some() { "PBS_ARRAY_INDEX" } else { "0" };
        Ok(Wording { header: order.preamble(element), arguments, element, cpus: "NCPUS" })
    }

    fn command(
        &self,
        arguments: &[String],
        script: &str,
        after: &[String],
        _: &[Cluster],
    ) -> Vec<String> {
        let dependency = (!after.is_empty()).then(|| format!("{AFTER}{}", after.join(":")));
        qsub(arguments, ("-W", dependency), script)
    }

    /// A dependency on a job that has ended is refused, so the command is then sent again without such jobs.
    fn submit(
        &self,
        command: &[String],
        clusters: &[Cluster],
        observer: &mut dyn Observer,
    ) -> Result<JobId> {
        let reply = run(command)?;
        if let [_, arguments @ .., _, dependency, script] = command
            && let Some(after) = dependency.strip_prefix(AFTER).filter(|_| !reply.succeeded)
        {
            let is_left =
                |id: &String| !run(&["qstat", id]).is_ok_and(|reply| is_of_ended_jobs(&reply));
            let left: Vec<String> = after.split(':').map(String::from).filter(is_left).collect();
            if left.len() < after.split(':').count() {
                return self.submit(
                    &self.command(arguments, script, &left, clusters),
                    clusters,
                    observer,
                );
            }
        }
        let reply = reply.checked(|reply| reply.succeeded)?;
        reply.notices.lines().for_each(|notice| observer.message(notice));
        let id = reply.text.lines().rev().find_map(|line| Some(parse_id(line.trim())?.0));
        id.with_context(|| format!("qsub printed no job id: {}", reply.said()))
    }

    fn queue(&self, names: &[String], _: Option<&str>, user: Option<u32>) -> Result<Vec<Queued>> {
        let owner = user
            .map(|id| run(&["id", "-un", &id.to_string()]))
            .transpose()?
            .filter(|reply| reply.succeeded);
        let selection: Vec<&str> = ["qselect"]
            .into_iter()
            .chain(owner.iter().flat_map(|owner| ["-u", owner.text.trim()]))
            .collect();
        let own =
            run(&selection)?.checked(|reply| reply.succeeded && reply.notices.trim().is_empty())?;
        let mut queued = Vec::new();
        for ids in own.text.split_whitespace().collect::<Vec<_>>().chunks(200) {
            let reply = run(&[&["qstat", "-f", "-t"], ids].concat())?.checked(|reply| {
                (reply.succeeded && reply.text.contains("Job Id:")) || is_of_ended_jobs(reply)
            })?;
            queued.extend(
                parse_queue(&reply.text, names)
                    .with_context(|| format!("qstat gave no list of jobs: {}", reply.said()))?,
            );
        }
        Ok(queued)
    }

    fn cancel(&self, job: &JobId) -> Result<()> {
        run(&["qdel", &job.to_string()])?
            .checked(|reply| reply.succeeded || is_of_ended_jobs(reply))
            .map(drop)
    }
}

/// Whether it complains, and only of jobs that have ended.
fn is_of_ended_jobs(reply: &Reply) -> bool {
    let is_ended =
        |line: &str| line.contains("Unknown Job Id") || line.contains("Job has finished");
    !reply.notices.trim().is_empty() && reply.notices.trim().lines().all(is_ended)
}

fn attribute<'a>(listing: &'a str, name: &str) -> Option<&'a str> {
    listing.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(" = "))
}

/// Reads `7.server`, `7[].server` or `7[3].server`. The element of a plain job is 0, and an array has none.
fn parse_id(text: &str) -> Option<(JobId, Option<usize>)> {
    let (number, rest) = text.split_at(text.find(['[', '.']).unwrap_or(text.len()));
    let (suffix, element) = match rest.strip_prefix('[') {
        Some(rest) => rest
            .split_once(']')
            .map(|(element, server)| (format!("[]{server}"), element.parse().ok()))?,
        None => (rest.into(), Some(0)),
    };
    (!text.contains(' '))
        .then_some((JobId { id: number.parse().ok()?, cluster: None, suffix }, element))
}

fn parse_queue(listing: &str, names: &[String]) -> Option<Vec<Queued>> {
    let mut queued = Vec::new();
    // A long line goes on in the next, after a tab.
    for entry in format!("\n{listing}").replace("\n\t", "").split("\nJob Id:").skip(1) {
        let (name, (job, array_index)) =
            (attribute(entry, "Job_Name")?, parse_id(entry.lines().next()?.trim())?);
        let (state, reason) = match attribute(entry, "job_state")? {
            _ if array_index.is_none() || names.iter().all(|ours| ours != name) => continue,
            "X" | "F" => continue,
            "H" if attribute(entry, "depend").is_some() => ("pending", "Dependency"),
            "Q" | "H" | "W" | "T" => ("pending", attribute(entry, "comment").unwrap_or_default()),
            "E" => ("completing", ""),
            _ => ("running", ""),
        };
        queued.push(Queued {
            name: name.into(),
            job,
            array_index,
            state: state.into(),
            reason: reason.into(),
        });
    }
    Some(queued)
}
