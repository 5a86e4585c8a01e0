//! `submit`, `status` and `cancel` against the throwaway Slurm of `.ci/local-slurm`, whose
//! MaxArraySize is 11. They run only when asked to, so never on a user's real cluster.

use crate::support::*;
use std::os::unix::fs::PermissionsExt;

fn has_slurm() -> bool {
    enabled("HFSWEEP_TEST_SLURM", "a local Slurm")
}

fn slurm(desk: &Desk, line: &str) -> String {
    let words = shell_words::split(line).unwrap();
    Reply::of(desk.program(&words[0]).args(&words[1..]).spawn().unwrap()).exits(0).out
}

pub fn job_ids(reply: &Reply) -> Vec<String> {
    reply
        .err
        .lines()
        .filter_map(|line| Some(line.strip_prefix("submitted job ")?.split(':').next()?.to_owned()))
        .collect()
}

pub fn wait_for_an_empty_queue(desk: &Desk) {
    wait_until("the jobs to end", || desk.run("status results/s").out.contains("queue: no jobs"));
}

pub fn assert_same_as_a_local_run(desk: &Desk) {
    desk.ok("run s.toml --out local");
    assert!(desk.tables("results/s") == desk.tables("local"));
}

pub fn log(desk: &Desk, name: &str) -> String {
    std::fs::read_to_string(desk.files("results/s/cluster", "")[0].join(name)).unwrap_or_default()
}

/// Runs hfsweep with a script called sbatch ahead of the real one, which it can call as `$REAL`.
fn with_wrapped_sbatch(desk: &Desk, body: &str, line: &str) -> Reply {
    let real = slurm(desk, "sh -c 'command -v sbatch'");
    desk.write("bin/sbatch", format!("#!/bin/bash\nREAL={real}\n{body}\n"));
    std::fs::set_permissions(desk.root.join("bin/sbatch"), PermissionsExt::from_mode(0o755))
        .unwrap();
    let path = format!("{}:{}", desk.root.join("bin").display(), std::env::var("PATH").unwrap());
    Reply::of(desk.command(line).env("PATH", path).spawn().unwrap())
}

#[test]
fn twenty_five_tasks_from_an_awkward_folder_match_a_local_run() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::named("my 'runs' \"%j\" $(touch pwned)");
    desk.write(
        "s.toml",
        grid(60).replace("[grid]", "[grid]\nlabel = \"a\\n#SBATCH $(touch pwned) '\""),
    );
    let reply =
        desk.ok("submit s.toml --tasks 25 --wait").says("11 tasks").says("3 tasks").says("60 done");
    assert_eq!(job_ids(&reply).len(), 4);
    assert_same_as_a_local_run(&desk);
    assert!(log(&desk, "array2-2.log").contains("0 failed, 0 missing"));
    assert!(desk.files("results/s", "pwned").is_empty() && desk.files(".", "pwned").is_empty());
    assert!(job_ids(&desk.ok("submit s.toml").says("nothing to submit")).is_empty());
}

#[test]
fn a_pumps_table_travels_with_its_submission() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::with_sweep(&format!(
        "[[case]]\n{ROCK}toughness = '1 MPa√m'\nalpha_e = 2\npump = 'p.csv'"
    ));
    let table = "time (s),injection_rate (m2/s)\n60,2e-5\n";
    desk.write("p.csv", table);
    // The table is gone before the task starts.
    with_wrapped_sbatch(&desk, "rm -f p.csv\nexec $REAL \"$@\"", "submit s.toml --wait").exits(0);
    desk.write("p.csv", table);
    assert_same_as_a_local_run(&desk);
}

#[test]
fn a_task_cancelled_midway_saves_and_only_the_rest_is_sent_again() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::with_sweep(
        &(grid(400) + "[solver]\ntolerance = 1e-4\n").replace("profiles_at = [50]", ""),
    );
    let ids = job_ids(&desk.ok("submit s.toml --tasks 2"));
    wait_until("the task to start", || log(&desk, "array0-1.log").contains("to solve"));
    std::thread::sleep(std::time::Duration::from_secs(1));
    slurm(&desk, &format!("scancel {}_1", ids[0]));
    wait_for_an_empty_queue(&desk);
    assert!(
        log(&desk, "array0-1.log").contains("interrupted with")
            && !log(&desk, "array0-1.log").contains("interrupted with 0 ")
    );
    // `afterany` let the collecting job run, and it wrote what there was.
    let done = desk.rows("results/s --columns km").len();
    assert!(200 < done && done < 400);
    desk.run("status results/s").exits(1).says("task 1 ended with").says("array0-1.log");
    desk.ok("submit s.toml --tasks 2 --wait")
        .says(&format!("{done} stored, 0 already queued, {} to submit", 400 - done));
    assert_same_as_a_local_run(&desk);
}

#[test]
fn queued_jobs_are_frozen_never_doubled_and_cancelled_alone() {
    if !has_slurm() {
        return;
    }
    let (desk, other) = (
        Desk::with_sweep("cases = 'list.csv'\n[cluster]\ntasks = 2\nsbatch_options = ['--hold']"),
        Desk::with_sweep(&grid(2)),
    );
    let list = |rows: &str| desk.write("list.csv", format!("km,stress_ratio,alpha_e\n{rows}"));
    list("1,1,0\n2,1,0\n");
    let first = job_ids(&desk.ok("submit s.toml"));
    assert!(job_ids(&desk.ok("submit s.toml").says("2 already queued, 0 to submit")).is_empty());
    desk.run("status results/s").exits(1).says("2 held (JobHeldUser)");
    desk.run("submit s.toml --wait").exits(1).says("stopped waiting");
    list("1,1,0\n2,1,0\n3,1,0\n");
    let second = job_ids(&desk.ok("submit s.toml").says("2 already queued, 1 to submit"));
    list("9,9,0\n");

    other.ok("submit s.toml --sbatch-option=--hold");
    other.ok("cancel results/s").says("cancelled 2 jobs");
    wait_for_an_empty_queue(&other);
    other.run("status results/s").exits(1).says("never started");
    other.ok("cancel results/s").says("no job");

    first
        .iter()
        .chain(&second)
        .for_each(|id| drop(slurm(&desk, &format!("scontrol release {id}"))));
    wait_for_an_empty_queue(&desk);
    assert_eq!(desk.ok("show results/s --format csv --columns km").out, "km\n1.0\n2.0\n3.0\n");
    // Once Slurm has purged the jobs, asking for one by id fails; status must not.
    wait_until("the purge", || {
        Reply::of(desk.program("squeue").args(["-j", &first[1]]).spawn().unwrap()).code != Some(0)
    });
    desk.ok("status results/s").says("queue: no jobs");
}

#[test]
fn a_requeued_task_continues_and_keeps_its_log() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::with_sweep(&(grid(3) + SLOW_CASE));
    let ids =
        job_ids(&desk.ok(
            "submit s.toml --tasks 1 --cpus-per-task 2 --setup 'echo cpus=$SLURM_CPUS_PER_TASK'",
        ));
    let task = format!("{}_0", ids[0]);
    wait_until("a batch", || desk.run("status results/s").out.contains("3 done"));
    slurm(&desk, &format!("scontrol requeue {task}"));
    wait_until("the requeue", || {
        slurm(&desk, &format!("squeue -h -j {task} -o %T")).contains("PENDING")
    });
    // Slurm would otherwise hold a requeued job back for two minutes. It cannot start at once:
    // in the second of its end, the node still takes its credential for revoked.
    slurm(&desk, &format!("scontrol update jobid={task} starttime=now+4"));
    wait_until("the second start", || log(&desk, "array0-0.log").contains("3 stored, 1 to solve"));
    assert!(
        log(&desk, "array0-0.log").contains("0 stored, 4 to solve")
            && log(&desk, "array0-0.log").contains("cpus=2")
    );
    // The warning of a time limit: a signal to the batch process alone.
    slurm(&desk, &format!("scancel --batch --signal=TERM {task}"));
    wait_for_an_empty_queue(&desk);
    assert!(log(&desk, "array0-0.log").contains("interrupted with 0 of 1"));
}

#[test]
fn a_task_refuses_another_solver_version() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::with_sweep(&grid(2));
    let setup = r#"sed -i 's/"solver_version": /&99/' results/s/cluster/*/submission.json"#;
    desk.run(&format!("submit s.toml --wait --setup {}", shell_words::quote(setup)))
        .exits(1)
        .says("2 missing")
        .says("array0-0.log");
    assert!(log(&desk, "array0-0.log").contains("submitted with solver version 99"));
}

#[test]
fn notices_are_passed_over_and_a_refusal_leaves_no_orphan() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::with_sweep(&grid(14));
    let refuses_collect = r#"[[ $* == *collect* ]] && { echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1; }
        echo "You have used 93 percent"; echo "Maintenance on 3 May" >&2; echo "$("$REAL" "$@");local"; echo "Thank you""#;
    let reply = with_wrapped_sbatch(
        &desk,
        refuses_collect,
        "submit s.toml --tasks 13 --throttle 3 --sbatch-option=--hold",
    );
    let ids =
        job_ids(&reply.exits(1).says("QOSMaxSubmit").says("Maintenance").says("submit again"));
    desk.run("status results/s").says(&format!("job {}", ids[0])).says(&format!("job {}", ids[1]));
    assert!(
        slurm(&desk, &format!("squeue -h -j {} -o %E", ids[1]))
            .contains(&format!("afterany:{}", ids[0]))
    );
    assert_eq!(
        job_ids(&desk.ok("submit s.toml").says("14 already queued").says("collect")).len(),
        1
    );
    ids.iter().for_each(|id| drop(slurm(&desk, &format!("scontrol release {id}"))));
    desk.ok("submit s.toml --wait");
    assert_same_as_a_local_run(&desk);
    desk.run("submit s.toml --out elsewhere --partition absent").exits(1).says("invalid partition");
}

#[test]
fn without_slurm_a_dry_run_works_and_submit_says_why_not() {
    let desk = Desk::with_sweep(
        &(grid(3) + "[cluster]\naccount = 'geo'\ntime = 5\nsetup = ['module load x']"),
    );
    let run = |line: &str| Reply::of(desk.command(line).env("PATH", "").spawn().unwrap());
    let scripts =
        run("submit s.toml --dry-run --tasks 9 --throttle 2 --time 1:00:00 --memory 2gb").exits(0);
    let scripts = scripts
        .says("#SBATCH --array=0-2%2")
        .says("#SBATCH --account=geo")
        .says("#SBATCH --time=1:00:00")
        .says("--mem=2G");
    scripts.says("\nmodule load x\n").says("--dependency=afterany");
    run("submit s.toml").exits(2).says("sbatch is not on PATH");
    run("submit s.toml --dry-run --out 'two\nlines'").exits(2).says("newline");
    run("submit s.toml --dry-run --account 'a\n#SBATCH -N9'").exits(2).says("only letters");
    assert_eq!(desk.files(".", "").len(), 1);
}

/// With a missing working directory, Slurm starts the script in /tmp.
#[test]
fn a_job_script_stops_if_its_folder_is_gone() {
    let desk = Desk::with_sweep(&grid(2));
    let scripts = desk.ok("submit s.toml --dry-run --setup 'touch ran'").out;
    Reply::of(desk.program("bash").args(["-c", &scripts]).spawn().unwrap()).exits(1);
    assert!(desk.files(".", "ran").is_empty());
}

pub const REFINED: &str = "[grid]\nkm = { from = 1, to = 4, count = 3 }\nstress_ratio = { from = 0.1, to = 10, count = 3, spacing = 'log' }\n\
    alpha_e = 2\n[time]\nend = 1e3\n[refine]\nquantity = 'final_length_over_lhfm'\nlevels = [0.9]\ndepth = 2\n";

#[test]
fn a_refined_sweep_runs_all_its_rounds_from_one_submission() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::with_sweep(REFINED);
    desk.ok("submit s.toml --tasks 2").says("a later round");
    desk.ok("submit s.toml --wait").says("0 to submit").says("refinement: done");
    assert_same_as_a_local_run(&desk);
}

#[test]
#[ignore = "it must run alone"]
fn a_node_goes_down_in_mid_run_and_nothing_is_lost() {
    if !has_slurm() {
        return;
    }
    let desk = Desk::with_sweep(&grid(3000));
    desk.ok("submit s.toml --tasks 4");
    wait_until("all tasks to start", || {
        (0..4).all(|task| log(&desk, &format!("array0-{task}.log")).contains("to solve"))
    });
    let lost = slurm(&desk, "squeue --noheader --array --nodelist=n2 --format=%i");
    assert_eq!(lost.lines().count(), 2);
    slurm(&desk, "scontrol update nodename=n2 state=down reason=test");
    // A requeued task would otherwise wait two minutes.
    for task in lost.lines() {
        wait_until("its return", || {
            slurm(&desk, &format!("squeue --noheader --array --jobs={task} --format=%T"))
                .contains("PENDING")
        });
        slurm(&desk, &format!("scontrol update jobid={task} starttime=now+4"));
    }
    wait_for_an_empty_queue(&desk);
    // This is refused if the node has come back by itself.
    desk.program("scontrol").args(["update", "nodename=n2", "state=resume"]).output().unwrap();
    assert_same_as_a_local_run(&desk);
}

#[test]
fn the_signal_before_a_suspension_stops_nothing_and_that_before_a_kill_saves_and_stops() {
    let desk = Desk::with_sweep(&grid(20_000));
    let mut child = desk.spawn("run s.toml --jobs 1");
    let id = child.id().to_string();
    wait_until("the run to start", || desk.root.join("results/s/manifest.json").exists());
    desk.program("kill").args(["-USR1", &id]).status().unwrap();
    wait_until("two batches", || {
        assert!(child.try_wait().unwrap().is_none());
        desk.files("results/s/store", ".batch").len() >= 2
    });
    desk.program("kill").args(["-USR2", &id]).status().unwrap();
    Reply::of(child).exits(1).says("solved and saved");
}

#[test]
fn the_plan_foresees_the_disk() {
    let desk = Desk::with_sweep(&grid(400));
    let plan = desk.ok("plan s.toml").out;
    let expected: f64 =
        plan.split("about ").last().unwrap().split(" MB").next().unwrap().parse().unwrap();
    desk.ok("run s.toml");
    let used =
        slurm(&desk, "du -sb results/s").split('\t').next().unwrap().parse::<f64>().unwrap() / 1e6;
    assert!((0.8..1.5).contains(&(expected / used)), "{expected} MB expected, and {used} used");
}

#[test]
fn the_manuals_recipe_for_gnu_parallel_gives_the_local_tables() {
    if !enabled("HFSWEEP_TEST_PARALLEL", "GNU parallel") {
        return;
    }
    let (desk, manual) = (Desk::with_sweep(&grid(30)), include_str!("../../../../docs/cluster.md"));
    let recipe = manual
        .split("# GNU parallel")
        .nth(1)
        .unwrap()
        .split_once('\n')
        .unwrap()
        .1
        .split("```")
        .next()
        .unwrap();
    // `:` is this machine, with no ssh.
    desk.write("hosts", "2/:\n");
    let recipe = recipe
        .replace("hfsweep ", &format!("{PROGRAM} "))
        .replace("sweep.toml", "s.toml")
        .replace("results/sweep", "results/s");
    Reply::of(desk.program("bash").args(["-ec", &recipe]).spawn().unwrap()).exits(0);
    assert_same_as_a_local_run(&desk);
}
