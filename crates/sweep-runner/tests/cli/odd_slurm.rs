//! Answers that a one-node Slurm cannot be made to give, from scripts that stand in for it.

use crate::support::*;
use std::os::unix::fs::PermissionsExt;

/// Each call is logged in `calls`. Jobs get the ids 1, 2, …, on the cluster `north` if one is asked for.
fn desk_with_slurm() -> Desk {
    let desk = Desk::with_sweep(&grid(4));
    stand_in(
        &desk,
        "sbatch",
        "[[ $* == *--version* ]] && exit\necho $(grep -c '^sbatch.*\\.s' calls)$([[ $* == *--clusters* ]] && echo ';north')",
    );
    stand_in(
        &desk,
        "scontrol",
        "echo ClusterName = home; echo MaxArraySize = $([[ $* == *north* ]] && echo 3 || echo 100)",
    );
    stand_in(&desk, "squeue", "");
    desk
}

pub fn stand_in(desk: &Desk, name: &str, body: &str) {
    desk.write(
        &format!("bin/{name}"),
        format!("#!/bin/bash\necho \"{name} $*\" >> calls\n{body}\n"),
    );
    std::fs::set_permissions(desk.root.join("bin").join(name), PermissionsExt::from_mode(0o755))
        .unwrap();
}

pub fn run(desk: &Desk, line: &str, variables: &[(&str, &str)]) -> Reply {
    let path = format!("{}:{}", desk.root.join("bin").display(), std::env::var("PATH").unwrap());
    Reply::of(desk.command(line).env("PATH", path).envs(variables.iter().copied()).spawn().unwrap())
}

pub fn calls(desk: &Desk, program: &str) -> Vec<String> {
    let log = String::from_utf8(desk.read("calls")).unwrap();
    log.lines()
        .filter(|line| line.starts_with(program) && !line.contains("--version"))
        .map(Into::into)
        .collect()
}

/// A `squeue` that gives every job that is asked for this state and reason.
fn queue_says(desk: &Desk, state: &str) {
    let names = "$(sed 's/.*--name=//; s/ .*//; s/,/ /g' <<< \"$*\")";
    stand_in(desk, "squeue", &format!("for name in {names}; do echo \"$name|1|0|{state}\"; done"));
}

#[test]
fn an_unsure_queue_sends_no_duplicates() {
    let desk = desk_with_slurm();
    run(&desk, "submit s.toml --tasks 1", &[]).exits(0);
    stand_in(
        &desk,
        "squeue",
        "echo 'slurm_load_jobs error: Socket timed out on send/recv operation' >&2",
    );
    run(&desk, "submit s.toml", &[]).exits(1).says("Socket timed out");
    run(&desk, "cancel results/s", &[]).exits(1);
    run(&desk, "status results/s", &[]).says("queue: unknown");
    queue_says(&desk, "COMPLETING|None");
    run(&desk, "submit s.toml", &[]).exits(0).says("4 already queued");
    assert_eq!(calls(&desk, "sbatch").len(), 2);
    queue_says(&desk, "PENDING|PartitionTimeLimit");
    run(&desk, "status results/s", &[]).says("pending (PartitionTimeLimit)");
    assert!(calls(&desk, "squeue").iter().all(|call| call.contains("--user=")));
}

#[test]
fn a_submission_keeps_to_one_cluster_and_its_array_limit() {
    for variable in ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"] {
        let desk = desk_with_slurm();
        run(&desk, "submit s.toml --tasks 4", &[(variable, "north,south")])
            .exits(0)
            .says("3 tasks, on north");
        assert!(calls(&desk, "sbatch")[1..].iter().all(|call| call.contains("--clusters=north ")));
        run(&desk, "status results/s", &[]);
        assert!(calls(&desk, "squeue").last().unwrap().contains("--clusters=north "));
    }
}

#[test]
fn a_limit_on_submissions_suggests_fewer_tasks() {
    let desk = desk_with_slurm();
    stand_in(
        &desk,
        "sbatch",
        "[[ $* == *--version* ]] || { echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1; }",
    );
    run(&desk, "submit s.toml", &[]).exits(1).says("--tasks");
}

#[test]
fn resources_mean_what_they_say() {
    let desk = desk_with_slurm();
    let scripts = run(
        &desk,
        "submit s.toml --dry-run --time 5 --memory 2G --sbatch-option=--mem-bind=local",
        &[],
    )
    .exits(0)
    .out;
    assert_eq!(
        (scripts.matches("--time=5\n").count(), scripts.matches("--mem=2G\n").count()),
        (2, 2),
        "{scripts}"
    );
    run(&desk, "submit s.toml --dry-run --memory 2000000000B", &[]).exits(0).says("--mem=1908M");
    run(&desk, "submit s.toml --dry-run --memory 2", &[]).exits(2).says("unit");
}

#[test]
fn a_complaint_about_the_configuration_is_no_failure() {
    let desk = desk_with_slurm();
    run(&desk, "submit s.toml --tasks 1", &[]).exits(0);
    let complaint = "echo 'error: NodeNames=n1 CPUs=3 match no Sockets. Resetting CPUs.' >&2";
    stand_in(&desk, "squeue", complaint);
    assert!(!run(&desk, "status results/s", &[]).out.contains("unknown"));
    queue_says(&desk, "RUNNING|None");
    desk.write("bin/squeue", [desk.read("bin/squeue"), complaint.into()].concat());
    stand_in(&desk, "scancel", complaint);
    run(&desk, "cancel results/s", &[]).exits(0);
    assert!(!calls(&desk, "scancel").is_empty());
    stand_in(&desk, "scancel", "echo 'scancel: error: something new' >&2");
    run(&desk, "cancel results/s", &[]).exits(1).says("something new");
}

#[test]
fn all_clusters_are_asked_one_at_a_time() {
    for (listed, limit) in [("echo home; echo north", "3 tasks"), ("exit 1", "4 tasks")] {
        let desk = desk_with_slurm();
        stand_in(&desk, "sacctmgr", listed);
        run(&desk, "submit s.toml --tasks 4", &[("SLURM_CLUSTERS", "all")]).exits(0).says(limit);
        assert!(calls(&desk, "scontrol").iter().all(|call| !call.contains("=all")));
    }
}

#[test]
fn slurm_clusters_wins_and_no_memory_need_be_asked_for() {
    let desk = desk_with_slurm();
    let script = run(
        &desk,
        "submit s.toml --dry-run --memory none",
        &[("SBATCH_CLUSTERS", "south"), ("SLURM_CLUSTERS", "north")],
    )
    .exits(0)
    .out;
    assert!(script.contains("--clusters=north") && !script.contains("--mem"), "{script}");
}
