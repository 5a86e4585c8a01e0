//! How large an array PBS takes, and how many jobs.

use super::listing::Attributes;
use crate::cluster::program::run;
use crate::sweep::Resources;

const DEFAULT_ARRAY_SIZE: usize = 10_000;

/// The least of the server's limit, and those of the queues that a job may reach.
pub fn array_limit(resources: &Resources) -> usize {
    let server = ask(&["qstat", "-B", "-f"]);
    let queues = reachable_queues(&server, resources);
    let of_server = max_array_size(&server).unwrap_or(DEFAULT_ARRAY_SIZE);
    let mut limit = queues.iter().filter_map(max_array_size).fold(of_server, usize::min);

    // Throttled arrays run one after another, so arrays of that size need no throttle of their own.
    if !server.get("pbs_version").is_some_and(has_max_run_subjobs) {
        limit = limit.min(resources.throttle.unwrap_or(limit));
    }
    limit.max(1)
}

/// Jobs beyond a queue's `max_queued` wait in the routing queue before it. There they can lose their
/// dependencies, or wait for ever for the room that their own dependents take up. Of several
/// destinations the most generous counts, since a small one is usually for short tests.
pub fn queue_limit(resources: &Resources) -> Option<usize> {
    let queues = reachable_queues(&ask(&["qstat", "-B", "-f"]), resources);
    let destinations =
        queues.iter().skip(1).filter(|queue| queue.get("route_destinations").is_none());
    let limits: Option<Vec<usize>> = destinations.map(max_queued).collect();
    limits?.into_iter().max()
}

/// The queue that jobs are sent to, and then all that it routes them to.
fn reachable_queues(server: &Attributes, resources: &Resources) -> Vec<Attributes> {
    let by_option = resources.qsub_options.windows(2).rfind(|pair| pair[0] == "-q");
    let named = by_option.map(|pair| &*pair[1]).or(resources.partition.as_deref());
    let mut names = Vec::from_iter(named.or(server.get("default_queue")).map(String::from));
    let mut queues = Vec::new();
    while let Some(name) = names.get(queues.len()) {
        let queue = ask(&["qstat", "-Q", "-f", name]);
        for destination in queue.get("route_destinations").iter().flat_map(|list| list.split(',')) {
            if !names.iter().any(|known| known == destination) {
                names.push(destination.into());
            }
        }
        queues.push(queue);
    }
    queues
}

/// The limit for any one user, which is written `[u:PBS_GENERIC=4]`.
fn max_queued(queue: &Attributes) -> Option<usize> {
    let limit = |text: &str| text.split_once("[u:PBS_GENERIC=")?.1.split_once(']')?.0.parse().ok();
    queue.all("max_queued").find_map(limit)
}

/// Nothing if PBS does not answer, as in a dry run elsewhere.
fn ask(command: &[&str]) -> Attributes {
    Attributes::new(&run(command).map(|reply| reply.text).unwrap_or_default())
}

fn max_array_size(attributes: &Attributes) -> Option<usize> {
    attributes.get("max_array_size")?.parse().ok()
}

/// It was added in September 2020: after OpenPBS 20, and before 22. PBS Professional counts by the year.
fn has_max_run_subjobs(version: &str) -> bool {
    let major = version.split('.').next().and_then(|major| major.parse::<u32>().ok());
    matches!(major, Some(22..2000 | 2021..))
}
