//! What hfsweep needs of a scheduler. Nothing here is in any one scheduler's words.

use crate::Observer;
use crate::sweep::Resources;
use anyhow::Result;
use serde::{Deserialize, Serialize};

/// One of several clusters that a scheduler serves, or `None` for the local one.
pub type Cluster = Option<String>;

pub trait Scheduler: Sync {
    /// As `--scheduler` takes it.
    fn name(&self) -> &'static str;

    /// Fails unless jobs can be sent from this machine.
    fn require(&self) -> Result<()>;

    /// The clusters that a job may go to. It takes any option that names them out of `resources`.
    fn clusters(&self, _resources: &mut Resources) -> Vec<Cluster> {
        vec![None]
    }

    /// The most elements that one array may have.
    fn array_limit(&self, cluster: Option<&str>, observer: &mut dyn Observer) -> Result<usize>;

    /// Touches neither the scheduler nor the disk.
    fn word(&self, order: &Order) -> Result<Wording>;

    /// The command that sends a script, to start once the jobs `after` have ended, however they end.
    fn command(
        &self,
        arguments: &[String],
        script: &str,
        after: &[String],
        clusters: &[Cluster],
    ) -> Vec<String>;

    /// Runs such a command.
    fn submit(
        &self,
        command: &[String],
        clusters: &[Cluster],
        observer: &mut dyn Observer,
    ) -> Result<JobId>;

    /// The jobs of `user` that have one of `names`. An unclear answer is an error, never an empty queue.
    fn queue(
        &self,
        names: &[String],
        cluster: Option<&str>,
        user: Option<u32>,
    ) -> Result<Vec<Queued>>;

    /// A job that has ended in the meantime is no error.
    fn cancel(&self, job: &JobId) -> Result<()>;
}

/// What one job asks for.
pub struct Order<'a> {
    pub name: String,
    /// How many elements it has, if it is an array.
    pub elements: Option<usize>,
    pub allowance: &'a Allowance,
    pub resources: &'a Resources,
    /// Its log is `<stem>.log` in this folder, or `<stem>-<element>.log`.
    pub folder: &'a str,
    pub stem: String,
}

/// What one kind of job may use.
pub struct Allowance {
    pub cpus: usize,
    pub time: String,
    /// With its unit, as `[cluster]` has it. `None` asks for none.
    pub memory: Option<String>,
}

impl Order<'_> {
    /// For a `qsub`, which reads variables, commas and colons in a log's path and passes on no `PATH`: the
    /// script's first lines see to both, with `element` as in [`Wording`].
    pub fn preamble(&self, element: &str) -> Vec<String> {
        let element = self.elements.map_or(String::new(), |_| format!("-$(({element}))"));
        let log =
            format!("exec >>{}/{}{element}.log 2>&1", shell_words::quote(self.folder), self.stem);
        let path =
            std::env::var("PATH").map(|path| format!("export PATH={}", shell_words::quote(&path)));
        [log].into_iter().chain(path).collect()
    }
}

/// The options that have a value, each followed by it.
pub fn given<const N: usize>(options: [(&str, Option<String>); N]) -> impl Iterator<Item = String> {
    options.into_iter().filter_map(|(option, value)| Some([option.into(), value?])).flatten()
}

/// The command that sends `script`, with the option and value that make it `wait` if it must.
pub fn qsub(arguments: &[String], wait: (&str, Option<String>), script: &str) -> Vec<String> {
    let words = arguments.iter().cloned().chain(given([wait]));
    ["qsub".into()].into_iter().chain(words).chain([script.into()]).collect()
}

/// An order in a scheduler's words.
pub struct Wording {
    /// The lines at the top of the script.
    pub header: Vec<String>,
    /// Of the command that sends it.
    pub arguments: Vec<String>,
    /// Shell arithmetic for an element's number, from 0.
    pub element: &'static str,
    /// The variable that holds the cores granted.
    pub cpus: &'static str,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct JobId {
    pub id: u64,
    /// Set if the job went to another cluster than the local one.
    pub cluster: Cluster,
    /// What follows the number when the scheduler is told of the job, such as PBS's `[].server`.
    #[serde(default)]
    pub suffix: String,
}

impl std::fmt::Display for JobId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}{}", self.id, self.suffix)
    }
}

/// A job in the queue, or one element of an array.
pub struct Queued {
    pub name: String,
    pub job: JobId,
    pub array_index: Option<usize>,
    /// In lower case. `pending` and `completing` mean the same for every scheduler.
    pub state: String,
    /// Why it is pending.
    pub reason: String,
}
