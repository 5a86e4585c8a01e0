//! Which scheduler to speak to.

use super::scheduler::Scheduler;
use super::{grid_engine::GridEngine, pbs::Pbs, program, slurm::Slurm};
use crate::error::bad_input;
use anyhow::Result;

const ALL: [&dyn Scheduler; 3] = [&Slurm, &GridEngine, &Pbs];

/// The one that is named, or else this machine's. Slurm has a `qsub` too, so it comes first; it also
/// stands in where there is none, for a dry run.
pub fn scheduler_for(name: Option<&str>) -> Result<&'static dyn Scheduler> {
    let Some(name) = name else {
        let other = || ALL[1..].iter().copied().find(|scheduler| scheduler.require().is_ok());
        return Ok((!program::exists("sbatch")).then(other).flatten().unwrap_or(&Slurm));
    };
    ALL.into_iter()
        .find(|scheduler| scheduler.name() == name)
        .ok_or_else(|| bad_input!("this hfsweep does not know the scheduler `{name}`"))
}
