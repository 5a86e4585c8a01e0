//! The calls to Grid Engine, whose arrays count from 1.

use super::program::run;
use super::qsub::{self, given};
use super::scheduler::{Cluster, JobId, Order, Queued, Scheduler, State, Wording};
use crate::Observer;
use crate::error::bad_input;
use crate::observer::tell;
use crate::sweep::Resources;
use crate::sweep::resources::{mebibytes, seconds};
use anyhow::{Context, Result};
use std::collections::HashSet;

pub struct GridEngine;

impl Scheduler for GridEngine {
    fn name(&self) -> &'static str {
        "grid-engine"
    }

    /// It never asks `qsub -help`: PBS reads that as `-h -e lp`, and submits a job.
    fn require(&self) -> Result<()> {
        let help = run(&["qstat", "-help"])?.said();
        if help.contains("-explain") {
            Ok(())
        } else {
            Err(bad_input!(
                "the qstat on PATH is not a working Grid Engine's: {}",
                help.lines().next().unwrap_or_default()
            ))
        }
    }

    fn array_limit(
        &self,
        _: Option<&str>,
        _: &Resources,
        observer: &mut dyn Observer,
    ) -> Result<usize> {
        const DEFAULT: usize = 75_000;
        let settings = run(&["qconf", "-sconf"]).map(|reply| reply.text).unwrap_or_default();
        Ok(
            match settings
                .lines()
                .find_map(|line| line.strip_prefix("max_aj_tasks")?.trim().parse().ok())
            {
                Some(0) => DEFAULT,
                Some(limit) => limit,
                None => {
                    tell!(
                        observer,
                        "warning: max_aj_tasks is taken to be {DEFAULT}, as it cannot be read"
                    );
                    DEFAULT
                }
            },
        )
    }

    fn word(&self, order: &Order) -> Result<Wording> {
        let Order { name, allowance, resources, .. } = order;
        // With `-notify`, SIGUSR2 comes before a kill, as at the time limit, and the task saves.
        let fixed = "-terse -sync n -b n -S /bin/bash -o /dev/null -j y -r y -notify -N";
        let mut arguments: Vec<String> =
            fixed.split(' ').chain([&**name]).map(String::from).collect();
        // A request is for each slot.
        let per_slot = |memory: &str| {
            format!("mem_free={}M", mebibytes(memory).div_ceil(allowance.cpus as u64))
        };
        arguments.extend(given([
            ("-l", seconds(&allowance.time).map(|limit| format!("h_rt={limit}"))),
            ("-l", allowance.memory.as_deref().map(per_slot)),
            ("-q", resources.partition.clone()),
            ("-A", resources.account.clone()),
            ("-t", order.elements.map(|count| format!("1-{count}"))),
            ("-tc", order.elements.and(resources.throttle).map(|limit| limit.to_string())),
        ]));
        if allowance.cpus > 1 {
            let environment = resources.parallel_environment.clone().unwrap_or("smp".into());
            arguments.extend(["-pe".into(), environment, allowance.cpus.to_string()]);
        }
        arguments.extend(resources.qsub_options.iter().cloned());
        let element = "SGE_TASK_ID - 1";
        // SIGUSR1 comes before a suspension, and would end the shell, or a line of `setup`.
        let header = [vec!["trap '' USR1".into()], qsub::preamble(order, element)].concat();
        Ok(Wording { header, arguments, element, cpus: "NSLOTS" })
    }

    fn command(
        &self,
        arguments: &[String],
        script: &str,
        after: &[String],
        _: &[Cluster],
    ) -> Vec<String> {
        qsub::command(
            arguments,
            ("-hold_jid", (!after.is_empty()).then(|| after.join(","))),
            script,
        )
    }

    fn submit(
        &self,
        command: &[String],
        _: &[Cluster],
        observer: &mut dyn Observer,
    ) -> Result<JobId> {
        let reply = run(command)?.checked(|reply| reply.succeeded).map_err(|error| {
            if error.to_string().contains("parallel environment") {
                anyhow::anyhow!(
                    "{error}\nGive --parallel-environment one of those that `qconf -spl` lists"
                )
            } else {
                error
            }
        })?;
        reply.notices.lines().for_each(|notice| observer.message(notice));
        // An array's id is printed as `7.1-3:1`.
        let id =
            reply.text.lines().rev().find_map(|line| line.trim().split('.').next()?.parse().ok());
        Ok(JobId {
            id: id.with_context(|| format!("qsub printed no job id: {}", reply.said()))?,
            ..Default::default()
        })
    }

    fn queue(&self, names: &[String], _: Option<&str>, _: Option<u32>) -> Result<Vec<Queued>> {
        // Pending, running and suspended. In Open Cluster Scheduler, `a` has finished jobs too.
        let mut queued = list("prs", names)?;
        // A job's letters do not tell a dependency from a hold: the user's, or the system's or the
        // operator's. The order of those two matters, for in `hohs`, `qstat` finds a bare `h`.
        for holds in ["hsho", "hu"] {
            if queued.iter().all(|queued| queued.state != State::AfterOthers) {
                break;
            }
            let place = |queued: &Queued| (queued.job.id, queued.array_index);
            let held: HashSet<_> = list(holds, names)?.iter().map(place).collect();
            for queued in &mut queued {
                if queued.state == State::AfterOthers && held.contains(&place(queued)) {
                    queued.state = if holds == "hu" {
                        qsub::held_by_user(&queued.job)
                    } else {
                        qsub::held_by_site()
                    };
                }
            }
        }
        Ok(queued)
    }

    fn cancel(&self, job: &JobId) -> Result<()> {
        let is_gone = |said: String| {
            ["does not exist", "already in deletion"].iter().any(|words| said.contains(words))
        };
        run(&["qdel", &job.to_string()])?
            .checked(|reply| reply.succeeded || is_gone(reply.said()))
            .map(drop)
    }
}

/// The jobs in some `states` that have one of `names`. Users and states are named, so that no
/// `.sge_qstat` file hides a job.
fn list(states: &str, names: &[String]) -> Result<Vec<Queued>> {
    let reply =
        run(&["qstat", "-xml", "-u", "*", "-s", states])?.checked(|reply| reply.succeeded)?;
    parse_queue(&reply.text, names)
        .with_context(|| format!("qstat gave no list of jobs: {}", reply.said()))
}

/// `None` if the job has ended.
fn parse_state(letters: &str) -> Option<State> {
    let has = |any: &str| letters.contains(|letter| any.contains(letter));
    let state = if has("fz") {
        return None;
    } else if has("E") {
        State::Held("an error, which `qstat -j` explains".into())
    } else if has("dx") {
        State::Completing
    } else if has("sST") {
        State::Suspended
    } else if has("rt") {
        State::Started("running".into())
    } else if has("q") && has("h") {
        State::AfterOthers
    } else if has("q") {
        State::Pending(String::new())
    } else {
        State::Unknown(letters.into())
    };
    Some(state)
}

fn parse_queue(xml: &str, names: &[String]) -> Option<Vec<Queued>> {
    let (document, mut queued) = (roxmltree::Document::parse(xml).ok()?, Vec::new());
    document.root_element().has_tag_name("job_info").then_some(())?;
    for job in document.descendants().filter(|node| node.has_tag_name("job_list")) {
        let field = |name: &str| job.children().find(|child| child.has_tag_name(name))?.text();
        let Some(name) = names.iter().find(|name| field("JB_name") == Some(name)) else { continue };
        let id = field("JB_job_number")?.parse().ok()?;
        let Some(state) = parse_state(field("state")?) else { continue };
        queued.extend(elements(field("tasks").unwrap_or("1"))?.into_iter().map(|element| Queued {
            name: name.clone(),
            job: JobId { id, ..Default::default() },
            array_index: Some(element),
            state: state.clone(),
        }));
    }
    Some(queued)
}

/// Those of a list such as `1,4-8:2`, counted from 0.
fn elements(tasks: &str) -> Option<Vec<usize>> {
    let mut elements = Vec::new();
    for range in tasks.split(',') {
        let numbers: Vec<usize> = range
            .split(['-', ':'])
            .map(|number| number.parse().ok().filter(|&number| number > 0))
            .collect::<Option<_>>()?;
        elements.extend(
            (numbers[0] - 1..*numbers.get(1).unwrap_or(&numbers[0]))
                .step_by(*numbers.get(2).unwrap_or(&1)),
        );
    }
    Some(elements)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_job_that_says_so_is_running() {
        let shown = ["hr", "Rr", "S", "Rq", "hRwq", "dr", "f", "P"]
            .map(|letters| parse_state(letters).map_or("ended".into(), |state| state.to_string()));
        let unknown = "in the unknown state `P`";
        let after = "pending (Dependency)";
        assert_eq!(
            shown,
            ["running", "running", "suspended", "pending", after, "completing", "ended", unknown]
        );
        assert!(parse_state("Eqw").is_some_and(|state| state.needs_attention()));
    }

    #[test]
    fn ranges_are_expanded_and_an_unclear_answer_is_no_empty_queue() {
        assert_eq!(elements("1,4-8:2"), Some(vec![0, 3, 5, 7]));
        assert!(parse_queue("<job_info/>", &[]).is_some_and(|queue| queue.is_empty()));
        for unclear in ["", "<job_info><queue_info>", "<comunication_error/>"] {
            assert!(parse_queue(unclear, &[]).is_none());
        }
    }
}
