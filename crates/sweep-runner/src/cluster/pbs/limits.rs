//! How large an array PBS takes.

use super::listing::Attributes;
use crate::cluster::program::run;
use crate::sweep::Resources;

const DEFAULT_ARRAY_SIZE: usize = 10_000;

/// The least of the server's limit, and those of the queues that a job may reach.
pub fn array_limit(resources: &Resources) -> usize {
    let server = ask(&["qstat", "-B", "-f"]);
    let mut limit = max_array_size(&server).unwrap_or(DEFAULT_ARRAY_SIZE);

    let by_option = resources.qsub_options.windows(2).rfind(|pair| pair[0] == "-q");
    let named = by_option.map(|pair| &*pair[1]).or(resources.partition.as_deref());
    let mut queues = Vec::from_iter(named.or(server.get("default_queue")).map(String::from));
    let mut next = 0;
    while let Some(name) = queues.get(next) {
        let queue = ask(&["qstat", "-Q", "-f", name]);
        limit = limit.min(max_array_size(&queue).unwrap_or(limit));
        for destination in queue.get("route_destinations").iter().flat_map(|list| list.split(',')) {
            if !queues.iter().any(|known| known == destination) {
                queues.push(destination.into());
            }
        }
        next += 1;
    }

    // Throttled arrays run one after another, so arrays of that size need no throttle of their own.
    if !server.get("pbs_version").is_some_and(has_max_run_subjobs) {
        limit = limit.min(resources.throttle.unwrap_or(limit));
    }
    limit.max(1)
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
