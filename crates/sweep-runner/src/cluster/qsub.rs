//! What Grid Engine and PBS have in common.

use super::scheduler::{JobId, Order, State};
use shell_words::quote;

/// What a program needs in order to start, and `module load` to find its modules. A `qsub` passes on none
/// of these. Its `-V` would pass on everything, passwords too, and `qstat` can show that to other users.
const SEARCH_PATHS: [&str; 7] = [
    "PATH",
    "LD_LIBRARY_PATH",
    "LD_PRELOAD",
    "MODULEPATH",
    "PYTHONHOME",
    "PYTHONPATH",
    "PYTHONUSERBASE",
];

/// A script's first lines. They open the log, since a `qsub` reads variables, commas and colons in a
/// log's path. `element` is as in [`super::scheduler::Wording`].
pub fn preamble(order: &Order, element: &str) -> Vec<String> {
    let element = order.elements.map_or(String::new(), |_| format!("-$(({element}))"));
    let mut lines =
        vec![format!("exec >>{}/{}{element}.log 2>&1", quote(order.folder), order.stem)];
    for name in SEARCH_PATHS {
        if let Ok(value) = std::env::var(name) {
            lines.push(format!("export {name}={}", quote(&value)));
        }
    }
    lines
}

/// The options that have a value, each followed by it.
pub fn given<const N: usize>(options: [(&str, Option<String>); N]) -> impl Iterator<Item = String> {
    options.into_iter().filter_map(|(option, value)| Some([option.into(), value?])).flatten()
}

/// The command that sends `script`, with the option and value that make it `wait` if it must.
pub fn command(arguments: &[String], wait: (&str, Option<String>), script: &str) -> Vec<String> {
    let words = arguments.iter().cloned().chain(given([wait]));
    ["qsub".into()].into_iter().chain(words).chain([script.into()]).collect()
}

pub fn held_by_user(job: &JobId) -> State {
    State::Held(format!("`qrls {}` releases it", quote(&job.to_string())))
}

pub fn held_by_site() -> State {
    State::Held("by the site".into())
}
