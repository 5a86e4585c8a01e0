//! PBS, against scripts that stand in for it.

use crate::cluster::assert_same_as_a_local_run;
use crate::odd_slurm::{calls, run, stand_in};
use crate::support::*;

/// It refuses what PBS refuses, and runs each job at once, with no `PATH`.
const QSUB: &str = r#"[[ $1 == --version ]] && { echo 'pbs_version = 23.06.06'; exit; }
[[ $* == *depend=* && -e ended ]] && { echo 'qsub: Job has finished' >&2; exit 1; }
last=0 array=
if [[ $* =~ -J\ 0-([0-9]+) ]]; then
    last=${BASH_REMATCH[1]} array=[]
    [[ $last -gt 0 && $last -lt 3 && $* == *'-r y'* ]] || { echo 'qsub: illegal -J value' >&2; exit 1; }
fi
[[ -e held ]] || for i in $(seq 0 $last); do (cd / && env -i ${array:+PBS_ARRAY_INDEX=$i} /bin/bash "${!#}"); done
echo "$(grep -c '^qsub -S' calls)$array.head""#;

const SUBMIT: &str = "submit s.toml --scheduler pbs";

fn desk_with_pbs() -> Desk {
    let desk = Desk::named("a,b '$PBS_JOBID' $(touch pwned)");
    desk.write("s.toml", grid(4));
    stand_in(&desk, "qsub", QSUB);
    stand_in(
        &desk,
        "qstat",
        "[[ $1 == -B ]] && echo '    max_array_size = 3' || { echo \"qstat: Unknown Job Id $1\" >&2; exit 153; }",
    );
    stand_in(&desk, "qselect", "");
    stand_in(&desk, "qdel", "");
    desk
}

#[test]
fn an_array_a_lone_task_and_the_collecting_job_match_a_local_run() {
    let desk = desk_with_pbs();
    run(&desk, &format!("{SUBMIT} --tasks 4 --time 90 --memory 2G"), &[])
        .exits(0)
        .says("3 tasks")
        .says("1 task");
    let sent = calls(&desk, "qsub");
    assert!(sent[0].contains("select=1:ncpus=1:mem=2048mb -l walltime=1:30:00 -J 0-2"), "{sent:?}");
    assert!(sent[2].contains("depend=afterany:1[].head:2.head"), "{sent:?}");
    assert_same_as_a_local_run(&desk);
}

#[test]
fn jobs_that_end_before_the_next_is_sent_are_not_waited_for() {
    let desk = desk_with_pbs();
    desk.write("ended", "");
    run(&desk, SUBMIT, &[]).exits(0).says("collect");
    assert_same_as_a_local_run(&desk);
}

#[test]
fn the_queue_is_read_by_element_and_an_unclear_one_sends_nothing() {
    let desk = desk_with_pbs();
    desk.write("held", "");
    run(&desk, &format!("{SUBMIT} --tasks 2"), &[]).exits(0);
    let name = calls(&desk, "qsub")[0]
        .split(' ')
        .find(|word| word.starts_with("hfsweep-"))
        .unwrap()
        .to_owned();
    let entry = |(element, state)| {
        format!(
            "Job Id: 1[{element}].head\n    Job_Name = {name}\n    job_state = {state}\n    comment = Not Run\n\tning\n\n"
        )
    };
    desk.write("listing", [("", "B"), ("0", "X"), ("1", "Q")].map(entry).concat());
    stand_in(&desk, "qselect", "echo '1[].head'");
    stand_in(&desk, "qstat", "cat listing");
    run(&desk, "status results/s", &[]).says("1 pending (Not Running)").says("task 0 ended");
    run(&desk, &format!("{SUBMIT} --dry-run"), &[]).says("2 already queued, 2 to submit");
    run(&desk, "submit s.toml --scheduler slurm --dry-run", &[]).exits(2).says("has jobs in pbs");
    run(&desk, "cancel results/s", &[]).exits(0);
    assert_eq!(calls(&desk, "qdel"), ["qdel 1[].head"]);
    for unclear in ["echo 'cannot connect to server' >&2; exit 1", ""] {
        stand_in(&desk, "qstat", unclear);
        run(&desk, SUBMIT, &[]).exits(1).says("qstat failed");
    }
    assert_eq!(calls(&desk, "qsub").len(), 2);
}

#[test]
fn the_scheduler_is_told_by_its_answers_and_slurm_comes_first() {
    let desk = desk_with_pbs();
    let script = || {
        Reply::of(desk.command("submit s.toml --dry-run").env("PATH", "bin").spawn().unwrap())
            .exits(0)
    };
    script().says("select=1");
    stand_in(&desk, "qsub", "echo '[-hold_jid job_identifier_list]'");
    script().says("SGE_TASK_ID");
    stand_in(&desk, "sbatch", "");
    script().says("#SBATCH");
}
