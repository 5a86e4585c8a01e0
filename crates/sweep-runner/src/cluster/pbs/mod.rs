//! The calls to PBS Professional and OpenPBS.

mod limits;
mod listing;

use super::program::{Reply, run};
use super::qsub::{self, given};
use super::scheduler::{Cluster, JobId, Order, Queued, Scheduler, Wording};
use crate::Observer;
use crate::error::bad_input;
use crate::sweep::Resources;
use crate::sweep::resources::{mebibytes, seconds};
use anyhow::{Context, Result};
use listing::{Listed, parse_id};
use std::collections::BTreeSet;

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

    fn array_limit(
        &self,
        _: Option<&str>,
        resources: &Resources,
        _: &mut dyn Observer,
    ) -> Result<usize> {
        Ok(limits::array_limit(resources))
    }

    fn queue_limit(&self, resources: &Resources) -> Option<usize> {
        limits::queue_limit(resources)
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
        let throttle =
            resources.throttle.filter(|&limit| elements.is_some_and(|count| limit < count));
        arguments.extend(given([
            ("-l", Some(format!("select=1:ncpus={}{memory}", allowance.cpus))),
            ("-l", seconds(&allowance.time).map(walltime)),
            ("-q", resources.partition.clone()),
            ("-A", resources.account.clone()),
            ("-J", elements.map(|count| format!("0-{}", count - 1))),
            ("-W", throttle.map(|limit| format!("max_run_subjobs={limit}"))),
        ]));
        arguments.extend(resources.qsub_options.iter().cloned());
        let element = if elements.is_some() { "PBS_ARRAY_INDEX" } else { "0" };
        Ok(Wording { header: qsub::preamble(order, element), arguments, element, cpus: "NCPUS" })
    }

    fn command(
        &self,
        arguments: &[String],
        script: &str,
        after: &[String],
        _: &[Cluster],
    ) -> Vec<String> {
        let dependency = (!after.is_empty()).then(|| format!("{AFTER}{}", after.join(":")));
        qsub::command(arguments, ("-W", dependency), script)
    }

    /// PBS accepts a dependency on a job that has ended, and then deletes the new job, or holds it for
    /// ever. So a job stands only if all that it waits for are still going once it is in the queue.
    /// Otherwise it is taken back, and sent again without those. If it had started, that does no harm.
    fn submit(
        &self,
        command: &[String],
        clusters: &[Cluster],
        observer: &mut dyn Observer,
    ) -> Result<JobId> {
        let [_, arguments @ .., _, dependency, script] = command else {
            return send(command, observer);
        };
        let Some(after) = dependency.strip_prefix(AFTER) else { return send(command, observer) };
        let mut parents = still_going(&Vec::from_iter(after.split(':').map(String::from)))?;
        // Each further turn has fewer parents, so this ends.
        loop {
            let sent = send(&self.command(arguments, script, &parents, clusters), observer);
            let left = still_going(&parents)?;
            if left.len() == parents.len() {
                return sent;
            }
            if let Ok(job) = sent {
                self.cancel(&job)?;
            }
            parents = left;
        }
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
        let mut ours = list(&Vec::from_iter(own.text.split_whitespace().map(String::from)))?;
        ours.retain(|listed| listed.element.is_some() && names.contains(&listed.name));

        // A job whose parent was deleted before it started waits for ever.
        let known: BTreeSet<u64> =
            own.text.split_whitespace().filter_map(|id| Some(parse_id(id)?.0.id)).collect();
        let mut gone: BTreeSet<JobId> = ours.iter().flat_map(Listed::parents).collect();
        gone.retain(|parent| !known.contains(&parent.id));
        // It may be a colleague's, in the same folder.
        for listed in list(&Vec::from_iter(gone.iter().map(JobId::to_string)))? {
            gone.retain(|parent| parent.id != listed.job.id);
        }

        let queued = |listed: Listed| {
            let state =
                listed.state(listed.parents().iter().find(|parent| gone.contains(parent)))?;
            Some(Queued { name: listed.name, job: listed.job, array_index: listed.element, state })
        };
        Ok(ours.into_iter().filter_map(queued).collect())
    }

    /// One at a time: a list with an ended job in it can bring down OpenPBS 23's server.
    fn cancel(&self, job: &JobId) -> Result<()> {
        run(&["qdel", &job.to_string()])?
            .checked(|reply| reply.succeeded || is_of_ended_jobs(reply))
            .map(drop)
    }
}

fn send(command: &[String], observer: &mut dyn Observer) -> Result<JobId> {
    let reply = run(command)?.checked(|reply| reply.succeeded)?;
    reply.notices.lines().for_each(|notice| observer.message(notice));
    let id = reply.text.lines().rev().find_map(|line| Some(parse_id(line.trim())?.0));
    id.with_context(|| format!("qsub printed no job id: {}", reply.said()))
}

/// Those of the jobs `ids` that PBS still has, with the elements of each array.
fn list(ids: &[String]) -> Result<Vec<Listed>> {
    let mut listed = Vec::new();
    for ids in ids.chunks(200) {
        let command = [&["qstat", "-f", "-t"].map(String::from), ids].concat();
        let reply = run(&command)?.checked(|reply| {
            (reply.succeeded && reply.text.contains("Job Id:")) || is_of_ended_jobs(reply)
        })?;
        let jobs = Listed::all(&reply.text);
        listed
            .extend(jobs.with_context(|| format!("qstat gave no list of jobs: {}", reply.said()))?);
    }
    Ok(listed)
}

/// Those of the jobs `ids` that have a script running, or yet to run.
fn still_going(ids: &[String]) -> Result<Vec<String>> {
    let mut listed = list(ids)?;
    listed.retain(|listed| listed.element.is_some() && !listed.is_over());
    let going: BTreeSet<u64> = listed.iter().map(|listed| listed.job.id).collect();
    let is_going = |id: &&String| parse_id(id).is_some_and(|(job, _)| going.contains(&job.id));
    Ok(ids.iter().filter(is_going).cloned().collect())
}

/// Whether it complains, and only of jobs that have ended.
fn is_of_ended_jobs(reply: &Reply) -> bool {
    let is_ended =
        |line: &str| line.contains("Unknown Job Id") || line.contains("Job has finished");
    !reply.notices.trim().is_empty() && reply.notices.trim().lines().all(is_ended)
}
