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

    /// Fails unless jobs can be sent from this machine. It is tried on other schedulers' programs
    /// too, so it must run nothing that any of them could take for a submission.
    fn require(&self) -> Result<()>;

    /// The clusters that a job may go to. It takes any option that names them out of `resources`.
    fn clusters(&self, _resources: &mut Resources) -> Vec<Cluster> {
        vec![None]
    }

    /// The most elements that one array may have, if it asks for `resources`.
    fn array_limit(
        &self,
        cluster: Option<&str>,
        resources: &Resources,
        observer: &mut dyn Observer,
    ) -> Result<usize>;

    /// The most jobs and array elements that a user may have in the queue, if sending more would not
    /// simply be refused.
    fn queue_limit(&self, _resources: &Resources) -> Option<usize> {
        None
    }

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
    pub state: State,
}

/// What a job in the queue is doing.
#[derive(Clone, Debug, PartialEq)]
pub enum State {
    /// It waits for its turn. The text is the scheduler's reason, if it gives one.
    Pending(String),
    /// It waits for the jobs that it was sent after.
    AfterOthers,
    /// It will not start until someone acts. The text says why.
    Held(String),
    /// It has started. The text is `running`, or another word of the scheduler's.
    Started(String),
    /// It has made way for another job, and will be resumed.
    Suspended,
    /// It is in its epilog, after which it may have ended or been requeued.
    Completing,
    /// In the scheduler's own letters.
    Unknown(String),
}

impl State {
    /// Whether it can be counted on to get further with nobody's help.
    pub fn moves_by_itself(&self) -> bool {
        matches!(self, Self::Pending(_) | Self::Started(_) | Self::Suspended | Self::Completing)
    }

    /// Whether the jobs that wait for it may wait for ever.
    pub fn needs_attention(&self) -> bool {
        matches!(self, Self::Held(_) | Self::Unknown(_))
    }
}

impl std::fmt::Display for State {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Pending(reason) if reason.is_empty() => write!(formatter, "pending"),
            Self::Pending(reason) => write!(formatter, "pending ({reason})"),
            Self::AfterOthers => write!(formatter, "pending (Dependency)"),
            Self::Held(reason) => write!(formatter, "held ({reason})"),
            Self::Started(word) => write!(formatter, "{word}"),
            Self::Suspended => write!(formatter, "suspended"),
            Self::Completing => write!(formatter, "completing"),
            Self::Unknown(letters) => write!(formatter, "in the unknown state `{letters}`"),
        }
    }
}
