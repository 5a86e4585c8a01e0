//! The calls to Slurm. `sacct` is never used, as it may be disabled.

use super::program::Reply;
use super::scheduler::{Cluster, JobId, Order, Queued, Scheduler, State, Wording};
use crate::Observer;
use crate::error::bad_input;
use crate::observer::tell;
use crate::sweep::Resources;
use anyhow::{Context, Result};
use std::process::Command;
use std::sync::OnceLock;

pub struct Slurm;

impl Scheduler for Slurm {
    fn name(&self) -> &'static str {
        "slurm"
    }

    fn require(&self) -> Result<()> {
        call("sbatch", &["--version".into()], None).map(drop)
    }

    fn clusters(&self, resources: &mut Resources) -> Vec<Cluster> {
        let from_environment = || {
            // In the order of sbatch itself.
            ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"]
                .iter()
                .find_map(|name| std::env::var(name).ok().filter(|list| !list.is_empty()))
        };
        resources.take_clusters().or_else(from_environment).map_or(vec![None], |list| {
            let list = if list == "all" { all_clusters().unwrap_or(list) } else { list };
            list.split(',').map(|name| unless_local(name.trim())).collect()
        })
    }

    /// `MaxArraySize` limits the index, not
    /// the count, so ours always count from 0. If Slurm does not say, its default is assumed.
    fn array_limit(
        &self,
        cluster: Option<&str>,
        _: &Resources,
        observer: &mut dyn Observer,
    ) -> Result<usize> {
        const DEFAULT: usize = 1001;
        let config = config(cluster).unwrap_or_else(|error| {
            tell!(
                observer,
                "warning: MaxArraySize is taken to be {DEFAULT}, as it cannot be read: {error:#}"
            );
            String::new()
        });
        let size =
            setting(&config, "MaxArraySize").and_then(|size| size.parse().ok()).unwrap_or(DEFAULT);
        let parameters = setting(&config, "SchedulerParameters").unwrap_or_default().split(',');
        let limits = parameters
            .filter_map(|parameter| parameter.strip_prefix("max_array_tasks=")?.parse().ok());
        match limits.fold(size, usize::min) {
            0 => Err(bad_input!(
                "this cluster allows no job arrays (MaxArraySize is 0): submit `hfsweep run --shard I/N` jobs yourself"
            )),
            limit => Ok(limit),
        }
    }

    fn word(&self, order: &Order) -> Result<Wording> {
        let Order { name, allowance, resources, folder, stem, .. } = order;
        let mut directives = vec![
            format!("--job-name={name}"),
            "--nodes=1".into(),
            "--ntasks=1".into(),
            // Always given: without it, Slurm leaves SLURM_CPUS_PER_TASK unset.
            format!("--cpus-per-task={}", allowance.cpus),
            format!("--time={}", allowance.time),
            // A requeued task continues, and its log with it.
            "--requeue".into(),
            "--open-mode=append".into(),
        ];
        let memory = allowance.memory.iter().filter(|_| !resources.has_memory_option());
        directives.extend(memory.map(|memory| format!("--mem={memory}")));
        directives
            .extend(resources.partition.iter().map(|partition| format!("--partition={partition}")));
        directives.extend(resources.account.iter().map(|account| format!("--account={account}")));
        if let Some(elements) = order.elements {
            let throttle = resources.throttle.map_or(String::new(), |limit| format!("%{limit}"));
            directives.push(format!("--array=0-{}{throttle}", elements - 1));
            // `B:` signals the batch process alone, which `exec` makes hfsweep.
            directives.push("--signal=B:TERM@10".into());
        }
        // The directives are repeated as arguments, where SBATCH_* variables cannot override them. Paths
        // are given only there, as arguments need no quoting. Slurm expands % in all of a log's path.
        let element = if order.elements.is_some() { "-%a" } else { "" };
        let paths = [
            format!("--chdir={folder}"),
            format!("--output={}/{stem}{element}.log", folder.replace('%', "%%")),
        ];
        let header = directives.iter().map(|directive| format!("#SBATCH {directive}")).collect();
        let arguments = ["--parsable".into()].into_iter().chain(directives).chain(paths);
        Ok(Wording {
            header,
            arguments: arguments.chain(resources.sbatch_options.iter().cloned()).collect(),
            element: "SLURM_ARRAY_TASK_ID",
            cpus: "SLURM_CPUS_PER_TASK",
        })
    }

    fn command(
        &self,
        arguments: &[String],
        script: &str,
        after: &[String],
        clusters: &[Cluster],
    ) -> Vec<String> {
        let names = || {
            clusters
                .iter()
                .filter_map(|cluster| cluster.clone().or_else(local_name))
                .collect::<Vec<_>>()
        };
        let choice = clusters
            .iter()
            .any(Option::is_some)
            .then(|| format!("--clusters={}", names().join(",")));
        // `afterany`, because `afterok` would wait for ever after a failed task.
        let dependency =
            (!after.is_empty()).then(|| format!("--dependency=afterany:{}", after.join(":")));
        let start = ["sbatch".into()].into_iter().chain(choice);
        start.chain(arguments.iter().cloned()).chain(dependency).chain([script.into()]).collect()
    }

    fn submit(
        &self,
        command: &[String],
        clusters: &[Cluster],
        observer: &mut dyn Observer,
    ) -> Result<JobId> {
        let (reply, notices) = call(&command[0], &command[1..], None).map_err(|error| {
            let is_limit = ["MaxSubmit", "SubmitJob", "submit limit"].iter().any(|words| error.to_string().contains(words));
            if is_limit && command.iter().any(|argument| argument.starts_with("--array=")) {
                anyhow::anyhow!("{error:#}\nEach task counts as a job towards a limit on submissions: ask for fewer with --tasks")
            } else {
                error
            }
        })?;
        notices.lines().for_each(|notice| observer.message(notice));
        let mut job = parse_job_id(&reply).with_context(|| {
            format!("sbatch printed no job id: {}", format!("{notices}{reply}").trim())
        })?;
        job.cluster = job.cluster.map_or(clusters[0].clone(), |name| unless_local(&name));
        Ok(job)
    }

    /// Asking by id would fail once an id has been purged; asking
    /// for one `user`'s spares the controller from sending everyone's.
    fn queue(
        &self,
        names: &[String],
        cluster: Option<&str>,
        user: Option<u32>,
    ) -> Result<Vec<Queued>> {
        let mut queued = Vec::new();
        for names in names.chunks(500) {
            let options = [
                "--noheader",
                "--array",
                "--all",
                "--format=%j|%F|%K|%T|%r",
                &format!("--name={}", names.join(",")),
            ]
            .map(String::from);
            let arguments: Vec<String> =
                options.into_iter().chain(user.map(|user| format!("--user={user}"))).collect();
            let parse = |line: &str| {
                let [name, id, index, state, ref reason @ ..] =
                    line.trim().splitn(5, '|').collect::<Vec<_>>()[..]
                else {
                    return None;
                };
                let job = JobId {
                    id: id.parse().ok()?,
                    cluster: cluster.map(String::from),
                    ..Default::default()
                };
                let is_ours = names.iter().any(|ours| ours == name);
                is_ours.then(|| Queued {
                    name: name.into(),
                    job,
                    array_index: index.parse().ok(),
                    state: parse_state(state, &reason.concat()),
                })
            };
            queued.extend(call("squeue", &arguments, cluster)?.0.lines().filter_map(parse));
        }
        Ok(queued)
    }

    fn cancel(&self, job: &JobId) -> Result<()> {
        // `--quiet`: a job that has ended in the meantime is no error.
        call("scancel", &["--quiet".into(), job.id.to_string()], job.cluster.as_deref()).map(drop)
    }
}

/// `squeue` lists only jobs that have not ended, and its states explain themselves.
fn parse_state(state: &str, reason: &str) -> State {
    // Such as `JobHeldUser`, `JobHoldMaxRequeue` and `launch failed requeued held`.
    let is_held = ["JobHeld", "JobHold"].iter().any(|start| reason.starts_with(start))
        || reason.ends_with("held")
        || reason == "DependencyNeverSatisfied";
    match (state, reason) {
        ("PENDING", _) if is_held => State::Held(reason.into()),
        ("PENDING", "Dependency") => State::AfterOthers,
        ("PENDING", "None") => State::Pending(String::new()),
        ("PENDING", _) => State::Pending(reason.into()),
        ("REQUEUE_HOLD" | "RESV_DEL_HOLD" | "SPECIAL_EXIT", _) => State::Held(state.into()),
        ("SUSPENDED", _) => State::Suspended,
        ("COMPLETING", _) => State::Completing,
        _ => State::Started(state.to_lowercase()),
    }
}

/// Runs a command, and returns its standard output and standard error.
fn call(program: &str, arguments: &[String], cluster: Option<&str>) -> Result<(String, String)> {
    let mut command = Command::new(program);
    command.args(cluster.map(|cluster| format!("--clusters={cluster}"))).args(arguments);
    // A user's defaults for these would hide jobs from us, or make scancel ask or pass over them.
    // The cluster is always named, or else the local one.
    let is_filter = |name: &str| {
        name.starts_with("SQUEUE_")
            || name.starts_with("SCANCEL_")
            || [
                "SLURM_CLUSTERS",
                "SBATCH_CLUSTERS",
                "SBATCH_WAIT",
                "SBATCH_ARRAY_INX",
                "SBATCH_ERROR",
            ]
            .contains(&name)
    };
    for (name, _) in std::env::vars_os().filter(|(name, _)| is_filter(&name.to_string_lossy())) {
        command.env_remove(name);
    }
    // A job id shows that sbatch got through.
    let reply = Reply::of(&mut command)?.checked(|reply| {
        reply.succeeded && (program == "sbatch" || !leaves_unknown(&reply.text, &reply.notices))
    })?;
    Ok((reply.text, reply.notices))
}

/// Whether the `notices` of a command that exited with 0 put its `reply` in doubt. Some versions
/// report a lost connection and still exit with 0. But every command also prints what it dislikes
/// in the site's configuration as an `error:`, and then does its work.
fn leaves_unknown(reply: &str, notices: &str) -> bool {
    const LOST: [&str; 7] = [
        "timed out",
        "unable to contact",
        "slurm_load",
        "connect",
        "zero bytes",
        "protocol",
        "job id",
    ];
    const CONFIGURATION: [&str; 8] =
        ["nodename", ".conf", "resetting", "ignor", "defunct", "deprecated", "obsolete", "spank"];
    notices.to_lowercase().lines().any(|line| {
        let has = |words: &[&str]| words.iter().any(|word| line.contains(word));
        has(&LOST) || (line.contains("error") && !has(&CONFIGURATION) && reply.trim().is_empty())
    })
}

/// The names that `all` stands for. Only the accounting daemon knows them.
fn all_clusters() -> Option<String> {
    let arguments = ["--noheader", "--parsable2", "list", "clusters", "format=cluster"];
    let (reply, _) = call("sacctmgr", &arguments.map(String::from), None).ok()?;
    Some(reply.split_whitespace().collect::<Vec<_>>().join(",")).filter(|list| !list.is_empty())
}

/// `scontrol` takes one cluster, so for `all` this is the local one's.
fn config(cluster: Option<&str>) -> Result<String> {
    Ok(call("scontrol", &["show".into(), "config".into()], cluster.filter(|&name| name != "all"))?
        .0)
}

/// `None` if it cannot be read. A cluster is then named in every call, which is always right.
fn local_name() -> Option<String> {
    static NAME: OnceLock<Option<String>> = OnceLock::new();
    NAME.get_or_init(|| Some(setting(&config(None).ok()?, "ClusterName")?.to_owned())).clone()
}

/// `--clusters` needs the accounting daemon, so it is kept for when it cannot be avoided.
fn unless_local(name: &str) -> Option<String> {
    Some(name.to_owned()).filter(|name| local_name().as_ref() != Some(name))
}

fn setting<'a>(config: &'a str, name: &str) -> Option<&'a str> {
    config
        .lines()
        .filter_map(|line| line.split_once('='))
        .find(|(key, _)| key.trim() == name)
        .map(|(_, value)| value.trim())
}

/// Finds `id` or `id;cluster` on a line of its own, among a site's notices.
fn parse_job_id(reply: &str) -> Option<JobId> {
    reply.lines().rev().find_map(|line| {
        let line = line.trim().trim_start_matches("Submitted batch job ");
        let (id, cluster) =
            line.split_once(';').map_or((line, None), |(id, cluster)| (id, Some(cluster)));
        let plausible = cluster
            .is_none_or(|cluster| !cluster.is_empty() && !cluster.contains(char::is_whitespace));
        Some(JobId {
            id: id.parse().ok().filter(|_| plausible)?,
            cluster: cluster.map(String::from),
            ..Default::default()
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_job_id_is_found_among_notices() {
        let job = |id, cluster: Option<&str>| {
            Some(JobId { id, cluster: cluster.map(String::from), ..Default::default() })
        };
        assert_eq!(parse_job_id("42\n"), job(42, None));
        assert_eq!(
            parse_job_id("Quota: 93% of 1000 hours\n42;north\n3; see the wiki\n"),
            job(42, Some("north"))
        );
        assert_eq!(parse_job_id("Submitted batch job 7\n"), job(7, None));
        assert_eq!(parse_job_id("down until 2030\n"), None);
    }
}
