//! Sweeps on a Slurm cluster. Slurm does the scheduling, and nothing of ours stays running.
//!
//! A submission (`submission`) is frozen in a folder of its own, made into job scripts (`script`)
//! and sent (`prepared`). Only `slurm` talks to the scheduler; `activity` joins what it says to
//! the submissions.

mod activity;
mod prepared;
mod script;
mod slurm;
mod submission;

pub use activity::Activity;
pub use prepared::Request;
pub use slurm::Slurm;
pub use submission::Submission;
