//! Against the throwaway Grid Engine of `.ci/local-gridengine`, and only when asked to.

use crate::cluster::{REFINED, assert_same_as_a_local_run, job_ids, log, wait_for_an_empty_queue};
use crate::support::*;

const SUBMIT: &str = "submit s.toml --scheduler grid-engine";

fn has_grid_engine() -> bool {
    enabled("HFSWEEP_TEST_GRID_ENGINE", "a local Grid Engine")
}

#[test]
fn arrays_within_the_limit_from_an_awkward_folder_match_a_local_run() {
    let Some(desk) = has_grid_engine().then(|| Desk::named("a,b:c '$JOB_ID' $(touch pwned)"))
    else {
        return;
    };
    desk.write("s.toml", grid(24).replace("[grid]", "[grid]\nlabel = \"a\\n#$ $(touch pwned) '\""));
    desk.ok(&format!("{SUBMIT} --tasks 11 --cpus-per-task 2 --throttle 4 --wait"))
        .says("10 tasks")
        .says("1 task")
        .says("24 done");
    assert!(log(&desk, "array1-0.log").contains("solved"));
    assert_same_as_a_local_run(&desk);
    assert!(!desk.root.join("pwned").exists());
}

#[test]
fn held_jobs_are_shown_never_doubled_and_cancelled() {
    let Some(desk) = has_grid_engine().then(|| Desk::with_sweep(&grid(6))) else { return };
    let submitted = desk.ok(&format!("{SUBMIT} --tasks 3 --memory none --qsub-option=-h"));
    desk.ok(SUBMIT).says("6 already queued, 0 to submit");
    desk.run(&format!("{SUBMIT} --wait")).exits(1).says("3 held").says("stopped waiting");
    let collecting = job_ids(&submitted).remove(1);
    desk.program("qrls").arg(&collecting).output().unwrap();
    desk.run("status results/s").says("3 held (`qrls ").says("1 pending (Dependency)");
    desk.program("qhold").args(["-h", "o", &collecting]).output().unwrap();
    desk.run("status results/s").says("1 held (by the site)");
    desk.ok("cancel results/s").says("cancelled 2 jobs");
    wait_for_an_empty_queue(&desk);
    desk.run(&format!("{SUBMIT} --cpus-per-task 2 --parallel-environment absent"))
        .exits(1)
        .says("qconf -spl");
}

#[test]
fn a_refined_sweep_runs_all_its_rounds() {
    let Some(desk) = has_grid_engine().then(|| Desk::with_sweep(REFINED)) else { return };
    desk.ok(&format!("{SUBMIT} --tasks 2 --wait")).says("refinement: done");
    assert_same_as_a_local_run(&desk);
}

#[test]
fn a_task_that_is_suspended_in_its_setup_or_its_work_goes_on_afterwards() {
    let Some(desk) = has_grid_engine().then(|| Desk::with_sweep(&(grid(2) + SLOW_CASE))) else {
        return;
    };
    let setup = "--setup 'echo in setup; until [[ -e go ]]; do sleep 0.1; done'";
    let task =
        job_ids(&desk.ok(&format!("{SUBMIT} --tasks 1 --cpus-per-task 2 {setup}"))).remove(0);
    let status = || desk.run("status results/s").out;
    for stage in ["in setup", "to solve"] {
        wait_until(stage, || log(&desk, "array0-0.log").contains(stage));
        desk.program("qmod").args(["-sj", &task]).output().unwrap();
        wait_until("the suspension", || status().contains("1 suspended"));
        // The queue gives five seconds' notice, with SIGUSR1.
        std::thread::sleep(std::time::Duration::from_secs(7));
        desk.program("qmod").args(["-usj", &task]).output().unwrap();
        wait_until("the release", || !status().contains("suspended"));
        assert!(
            status().contains("1 running") && !log(&desk, "array0-0.log").contains("interrupted")
        );
        desk.write("go", "");
    }
    desk.ok("cancel results/s");
    wait_for_an_empty_queue(&desk);
    assert!(log(&desk, "array0-0.log").contains("interrupted with 2 of 3"));
}
