//! PBS, against scripts that stand in for it. They answer as OpenPBS 23.06 does with no job history.

use crate::cluster::{REFINED, assert_same_as_a_local_run};
use crate::odd_slurm::{calls, run, stand_in};
use crate::support::*;

/// A job runs at once, with no environment, unless the file `busy` exists: it then stays in `jobs`.
/// Any word that is no `--version` submits. A job that waits for an ended one is accepted and deleted.
const QSUB: &str = r#"[[ $1 == --version ]] && { echo "pbs_version = $(<version)"; exit; }
if [[ $* == *max_run_subjobs* && $(<version) == 20.* ]]; then
    echo 'qsub: Error (15002) submitting job' >&2; exit 154
fi
last=0 array=
if [[ $* =~ -J\ 0-([0-9]+) ]]; then
    last=${BASH_REMATCH[1]} array=[]
    [[ $last -gt 0 && $* == *'-r y'* ]] || { echo 'qsub: illegal -J value' >&2; exit 2; }
    [[ $last -lt 3 ]] || { echo 'qsub: Array job exceeds server or queue size limit' >&2; exit 3; }
fi
id=$(grep -c '^qsub -S' calls)
echo "$id$array.head"
if [[ $* =~ depend=afterany:([^ ]+) ]]; then
    IFS=: read -ra parents <<<"${BASH_REMATCH[1]}"
    # The queue drains at the worst moment.
    [[ -e drains ]] && source drains
    for parent in "${parents[@]}"; do [[ -e jobs/$parent ]] || exit 0; done
fi
[[ $* =~ -N\ ([^ ]+) ]] && name=${BASH_REMATCH[1]}
for i in $(seq 0 $last); do
    start=$(printf '(cd / && env -i %s /bin/bash %q)' "${array:+PBS_ARRAY_INDEX=$i}" "${!#}")
    [[ -e busy ]] || { eval "$start"; continue; }
    echo "$start" >>starts
    printf 'Job Id: %s\n    Job_Name = %s\n    job_state = Q\n    Hold_Types = %s\n    depend = %s\n\n' \
        "$id${array:+[$i]}.head" "$name" "$([[ $parents ]] && echo s || echo n)" \
        "${parents:+afterany:$parents@head,}beforeany:99.head@head" >>"jobs/$id$array.head"
done
exit 0"#;

/// The default queue routes to one that takes smaller arrays than the server does.
const QSTAT: &str = r#"case $* in
-help) echo "qstat: invalid option -- 'h'" >&2; exit 2 ;;
'-B -f') printf '    %s\n' 'default_queue = route' 'max_array_size = 10000' "pbs_version = $(<version)"; exit ;;
'-Q -f route') echo '    route_destinations = work,route'; exit ;;
'-Q -f work') echo '    max_array_size = 3'; cat limits 2>/dev/null; exit ;;
esac
for id in "${@:3}"; do cat "jobs/$id" 2>/dev/null || { echo "qstat: Unknown Job Id $id" >&2; status=153; }; done
exit ${status:-0}"#;

const SUBMIT: &str = "submit s.toml --scheduler pbs";

fn desk_with_pbs() -> Desk {
    let desk = Desk::named("a,b '$PBS_JOBID' $(touch pwned)");
    desk.write("s.toml", grid(4));
    stand_in(&desk, "qsub", QSUB);
    stand_in(&desk, "qstat", QSTAT);
    stand_in(&desk, "qselect", "ls jobs");
    stand_in(
        &desk,
        "qdel",
        "rm \"jobs/$1\" 2>/dev/null || { echo \"qdel: Unknown Job Id $1\" >&2; exit 153; }",
    );
    desk.write("version", "23.06.06");
    std::fs::create_dir(desk.root.join("jobs")).unwrap();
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
    assert!(sent.len() == 3 && !sent[2].contains("depend"), "{sent:?}");
    assert_same_as_a_local_run(&desk);
}

#[test]
fn the_tables_are_written_though_the_tasks_end_as_the_collecting_job_is_sent() {
    let desk = desk_with_pbs();
    desk.write("busy", "");
    desk.write("drains", "source starts; rm busy drains jobs/*");
    run(&desk, &format!("{SUBMIT} --tasks 4"), &[]).exits(0).says("job 4: collect");
    let sent = calls(&desk, "qsub");
    assert!(sent[2].contains("depend=afterany:1[].head:2.head"), "{sent:?}");
    assert_same_as_a_local_run(&desk);
}

#[test]
fn an_older_pbs_is_throttled_by_the_size_of_its_arrays() {
    for (version, array, has_throttle) in
        [("23.06.06", "-J 0-2", true), ("20.0.1", "-J 0-1", false)]
    {
        let desk = desk_with_pbs();
        desk.write("version", version);
        desk.write("busy", "");
        run(&desk, &format!("{SUBMIT} --tasks 4 --throttle 2"), &[]).exits(0);
        let sent = calls(&desk, "qsub");
        assert!(sent[0].contains(array) && sent[1].contains("afterany:1[].head"), "{sent:?}");
        assert_eq!(sent[0].contains("max_run_subjobs=2"), has_throttle);
    }
}

#[test]
fn all_the_jobs_of_a_submission_fit_in_the_queue_that_they_are_routed_to() {
    let desk = desk_with_pbs();
    desk.write("limits", "    max_queued = [o:PBS_ALL=99]\n    max_queued = [u:PBS_GENERIC=10]\n");
    let dry_run = |tasks: usize| run(&desk, &format!("{SUBMIT} --dry-run --tasks {tasks}"), &[]);
    desk.write("s.toml", grid(20));
    assert!(!dry_run(9).exits(0).err.contains("the queue takes"));
    dry_run(10).says("shared between 9 tasks");
    // Four arrays of two, and the job that collects.
    desk.write("s.toml", REFINED);
    assert_eq!(dry_run(3).out.matches("-J 0-1 ").count(), 4);
}

#[test]
fn a_job_has_the_search_paths_of_its_submission_and_no_secret() {
    let desk = desk_with_pbs();
    let variables = [("LD_LIBRARY_PATH", "/opt/it's $HOME"), ("API_TOKEN", "secret")];
    run(&desk, &format!("{SUBMIT} --setup 'env >seen'"), &variables).exits(0);
    let seen = String::from_utf8(desk.read("seen")).unwrap();
    assert!(seen.contains("LD_LIBRARY_PATH=/opt/it's $HOME\n") && !seen.contains("API_TOKEN"));
    assert!(calls(&desk, "qsub").iter().all(|call| !call.contains(" -V")));
}

#[test]
fn waiting_ends_when_the_array_is_held_and_a_job_whose_parent_is_gone_says_so() {
    let desk = desk_with_pbs();
    desk.write("busy", "");
    run(&desk, &format!("{SUBMIT} --tasks 2"), &[]).exits(0);
    run(&desk, "status results/s", &[]).says("2 pending\n").says("1 pending (Dependency)");
    let array = String::from_utf8(desk.read("jobs/1[].head")).unwrap();
    desk.write("jobs/1[].head", array.replace("Hold_Types = n", "Hold_Types = u"));
    run(&desk, &format!("{SUBMIT} --wait"), &[]).exits(1).says("2 held").says("stopped waiting");
    std::fs::remove_file(desk.root.join("jobs/1[].head")).unwrap();
    run(&desk, "status results/s", &[]).says("1 held (it waits for job 1, which is gone)");
}

#[test]
fn the_queue_is_read_by_element_and_an_unclear_one_sends_nothing() {
    let desk = desk_with_pbs();
    desk.write("busy", "");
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
fn finding_the_scheduler_submits_nothing_and_slurm_comes_first() {
    let desk = desk_with_pbs();
    let script = || {
        Reply::of(desk.command("submit s.toml --dry-run").env("PATH", "bin").spawn().unwrap())
            .exits(0)
    };
    script().says("select=1");
    run(&desk, "submit s.toml --scheduler grid-engine", &[]).exits(2).says("not a working Grid");
    stand_in(&desk, "qsub", "echo 'qsub: invalid option argument \"--version\"' >&2; exit 2");
    stand_in(&desk, "qstat", "echo '[-explain a|c|A|E]'");
    script().says("SGE_TASK_ID");
    assert_eq!(calls(&desk, "qsub"), [""; 0], "anything but --version would submit a job");
    stand_in(&desk, "sbatch", "");
    script().says("#SBATCH");
}
