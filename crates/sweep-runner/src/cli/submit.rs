//! `hfsweep submit`.

use super::console::{self, Console, note};
use super::exit::Verdict;
use super::{SweepArguments, quoted, status};
use crate::cluster::{Activity, Request, Submission, scheduler_for};
use crate::error::bad_input;
use crate::store::Inventory;
use crate::sweep::Resources;
use crate::{Observer, Sweep, tables};
use anyhow::{Context, Result, bail};
use input::words::count;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sweep: SweepArguments,
    /// Print the job scripts, and submit and write nothing
    #[arg(long, conflicts_with = "wait")]
    dry_run: bool,
    /// Follow the jobs until they end, or are held
    #[arg(long)]
    wait: bool,
    /// Send the failed cases again
    #[arg(long)]
    retry_failed: bool,
    #[command(flatten)]
    resources: ResourceFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Resources, which override [cluster]")]
struct ResourceFlags {
    /// Tasks to share the cases between [default: about two minutes of work each]
    #[arg(long, value_name = "N")]
    tasks: Option<String>,
    /// CPUs of each task [default: 1]
    #[arg(long, value_name = "N")]
    cpus_per_task: Option<String>,
    /// Time limit of each task, for any scheduler: 30 (minutes), 2:00:00, 1-12 [default: from the expected cost]
    #[arg(long)]
    time: Option<String>,
    /// Memory of each task, such as 800M or 2G, or none to ask for none [default: from the size of the sweep]
    #[arg(long, alias = "mem")]
    memory: Option<String>,
    /// The partition, or queue
    #[arg(long)]
    partition: Option<String>,
    /// The account to charge
    #[arg(long)]
    account: Option<String>,
    /// The most tasks that run at once
    #[arg(long, value_name = "N")]
    throttle: Option<String>,
    /// slurm, grid-engine or pbs [default: the one that this machine has]
    #[arg(long)]
    scheduler: Option<String>,
    /// Grid Engine's parallel environment, for a task with several CPUs [default: smp]
    #[arg(long, value_name = "NAME")]
    parallel_environment: Option<String>,
    /// A shell line to run first in each job, after those of [cluster]; may be repeated
    #[arg(long, value_name = "LINE")]
    setup: Vec<String>,
    /// A further option for sbatch, such as --sbatch-option=--qos=long; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch_option: Vec<String>,
    /// A further option for qsub, such as --qsub-option='-P geomechanics'; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    qsub_option: Vec<String>,
}

impl ResourceFlags {
    fn over(&self, mut resources: Resources) -> Result<Resources> {
        let single = [
            &self.tasks,
            &self.cpus_per_task,
            &self.time,
            &self.memory,
            &self.partition,
            &self.account,
            &self.throttle,
            &self.scheduler,
            &self.parallel_environment,
        ];
        let values = single.into_iter().map(Option::as_slice).chain([
            &self.setup[..],
            &self.sbatch_option,
            &self.qsub_option,
        ]);
        for (name, values) in Resources::KEYS.into_iter().zip(values) {
            values
                .iter()
                .try_for_each(|value| resources.set(name, value))
                .map_err(|cause| bad_input!("`{name}`: {cause}"))?;
        }
        Ok(resources)
    }
}

pub fn run(arguments: &Arguments, program: Option<PathBuf>) -> Result<Verdict> {
    let (unrefined, folder) = arguments.sweep.load()?;
    let sweep = unrefined.as_stored(&folder)?.sweep;
    let resources = arguments.resources.over(sweep.cluster.clone())?;
    let folder = std::path::absolute(&folder)?;
    let program = program
        .map_or_else(std::env::current_exe, Ok)
        .context("cannot find the path of hfsweep itself")?;
    let mut console = Console::new("cases");
    let scheduler = scheduler_for(resources.scheduler)?;
    if !arguments.dry_run {
        scheduler.require()?;
    }
    // The queue is read first: a task that ends in between is then found in the store.
    let activity = Activity::read(&folder)?;
    if let Some(other) = activity.busy_scheduler().filter(|&other| other != scheduler.name()) {
        return Err(bad_input!(
            "this folder has jobs in {other}: wait for them, or `hfsweep cancel`"
        ));
    }
    let (queued, inventory) = (activity.queued_cases()?, Inventory::scan(&folder, &sweep.cases)?);
    inventory.report_damage(0..sweep.cases.len(), &mut console);
    let needed: Vec<usize> = (0..sweep.cases.len())
        .filter(|&index| inventory.needs_solving(index, arguments.retry_failed))
        .collect();
    let pending: Vec<usize> =
        needed.iter().copied().filter(|&index| !queued.contains(&sweep.cases[index].id)).collect();
    let (total, stored) = (sweep.cases.len(), sweep.cases.len() - needed.len());
    note!(
        "{}: {stored} stored, {} already queued, {} to submit",
        count(total, "case"),
        needed.len() - pending.len(),
        pending.len()
    );

    note!("{}", sweep.disk_needed(&folder, &needed));
    if activity.has_completing() {
        note!(
            "a task is COMPLETING, and may yet be requeued, so its cases count as queued: submit \
             again once it has left the queue"
        );
    }

    let request = Request {
        scheduler,
        program: &program,
        earlier: &activity.job_ids(),
        folder: &folder,
        sweep: &sweep,
        pending: &pending,
        resources: &resources,
        retry_failed: arguments.retry_failed,
    };
    let must_submit = !pending.is_empty() || (!needed.is_empty() && !activity.will_collect());
    let prepared = must_submit.then(|| Submission::prepare(&request, &mut console)).transpose()?;
    if arguments.dry_run {
        console::print(&prepared.map(|prepared| prepared.describe()).unwrap_or_default())?;
        return Ok(Verdict::Done);
    }
    let manifest = sweep.claim(&folder, &mut console)?;
    if let Some(prepared) = prepared {
        prepared.send(&sweep, &mut console)?;
    } else if needed.is_empty() {
        tables::update(&folder, &sweep, &inventory, 1, &mut console)?;
        manifest.finish(&folder)?;
        note!("nothing to submit; tables in {}", folder.display());
        return Ok(Verdict::done_if(
            inventory.conclude(&sweep, &sweep.indices(), &mut console)?.is_complete(),
        ));
    }
    if !arguments.wait {
        note!("`hfsweep status {}` shows how it goes", quoted(&folder));
        return Ok(Verdict::Done);
    }
    let ending = wait(&folder, &sweep)?;
    let verdict = status::run(&folder)?;
    if ending == Ending::Stalled {
        bail!(
            "stopped waiting, as no job can go on by itself. Submit again with --wait once the \
             jobs are released, or once `hfsweep cancel {}` has taken them back",
            quoted(&folder)
        );
    }
    let sweep = unrefined.as_stored(&folder)?.sweep;
    let collected = tables::are_current(&folder, &sweep, &Inventory::scan(&folder, &sweep.cases)?)?;
    Ok(Verdict::done_if(verdict == Verdict::Done && collected))
}

/// Why waiting ended.
#[derive(PartialEq)]
enum Ending {
    NoJobLeft,
    Stalled,
}

/// Polls ever less often, to spare the scheduler, while the jobs of this folder can go on.
fn wait(folder: &Path, sweep: &Sweep) -> Result<Ending> {
    const MAX_FAILURES: usize = 5;
    /// A site may hold each new job for a moment, so one look is not enough.
    const STALLED_LOOKS: usize = 3;
    let mut console = Console::new("cases");
    let mut inventory = Inventory::scan_some(folder, &sweep.cases, &sweep.indices(), false)?;
    let total = sweep.cases.len();
    let mut pause = 2.0;
    let mut failures = 0;
    let mut stalled_looks = 0;
    let mut told = BTreeSet::new();
    loop {
        std::thread::sleep(Duration::from_secs_f64(pause));
        pause = f64::min(1.5 * pause, 60.0);
        match Activity::read(folder) {
            Ok(activity) if activity.job_ids().is_empty() => return Ok(Ending::NoJobLeft),
            Ok(activity) => {
                failures = 0;
                for reason in activity.reasons() {
                    if told.insert(reason.clone()) {
                        console.message(&reason);
                    }
                }
                stalled_looks = if activity.is_stalled() { stalled_looks + 1 } else { 0 };
                if stalled_looks == STALLED_LOOKS {
                    return Ok(Ending::Stalled);
                }
            }
            Err(error) if failures == MAX_FAILURES => {
                return Err(error).context("stopped waiting; the jobs go on");
            }
            Err(_) => failures += 1,
        }
        inventory.refresh()?;
        console.progress(total - inventory.tally(0..total).missing, total);
    }
}
