//! Sweeps on a cluster. Its scheduler does the scheduling, and nothing of ours stays running.
//!
//! A `submission` is frozen in a folder of its own, made into a `script` for each job, and sent
//! (`prepared`). `activity` joins what the queue says to the submissions. All of them speak to the
//! trait in `scheduler`, which has a file for each scheduler.

mod activity;
mod choice;
mod grid_engine;
mod pbs;
mod prepared;
mod program;
mod qsub;
mod scheduler;
mod script;
mod slurm;
mod submission;

pub use activity::Activity;
pub use choice::scheduler_for;
pub use prepared::Request;

pub use submission::Submission;
