//! Kills, damage, full disks, company and other people's files.

use crate::support::*;
use std::os::unix::fs::PermissionsExt;
use std::process::Child;

fn signal(child: &Child, name: &str) {
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_signal_or_a_kill_keeps_the_saved_cases_and_the_earlier_tables() {
    for name in ["INT", "TERM", "KILL"] {
        let desk = Desk::with_sweep(&grid(2));
        desk.ok("run s.toml");
        let earlier = desk.tables("results/s");
        desk.write("s.toml", grid(5) + SLOW_CASE);
        let child = desk.spawn("run s.toml --jobs 2");
        wait_until("a batch", || desk.run("status results/s").out.contains("5 done"));
        signal(&child, name);
        let reply = Reply::of(child);
        if name != "KILL" {
            reply.exits(1).says("interrupted with 3 of 4");
        }
        assert!(desk.tables("results/s") == earlier);
        desk.write("s.toml", grid(5));
        desk.ok("run s.toml").says("0 to solve");
    }
}

#[test]
fn an_interrupt_saves_cases_that_were_not_yet_in_a_batch() {
    let desk = Desk::with_sweep(&grid(5000));
    let child = desk.spawn("run s.toml --jobs 1");
    wait_until("a batch", || !desk.files("results/s/store", ".batch").is_empty());
    std::thread::sleep(std::time::Duration::from_millis(500));
    signal(&child, "TERM");
    let reply = Reply::of(child).exits(1);
    let saved = reply.err.split("interrupted with ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(desk.files("results/s/store", ".batch").len() >= 2);
    desk.run("status results/s").says(&format!(": {saved} done"));
}

#[test]
fn kills_at_any_moment_change_nothing() {
    let desk = Desk::with_sweep(&grid(12));
    desk.ok("run s.toml --out calm");
    for delay in (0..16).map(|step| step * step) {
        let mut child = desk.spawn(&format!("run s.toml --out k{}", delay % 3));
        std::thread::sleep(std::time::Duration::from_millis(delay));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    for folder in ["k0", "k1"] {
        desk.ok(&format!("run s.toml --out {folder}"));
        assert!(desk.tables(folder) == desk.tables("calm"));
    }
}

#[test]
fn damage_is_reported_and_made_good() {
    let harms: [fn(&mut Vec<u8>); 5] = [
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes.clear(),
        |bytes| bytes[9] ^= 1,
        |bytes| bytes[20] ^= 1,
        |bytes| *bytes.iter_mut().rev().nth(100).unwrap() ^= 1,
    ];
    let harm = |path: &std::path::Path, harm: fn(&mut Vec<u8>)| {
        let mut bytes = std::fs::read(path).unwrap();
        harm(&mut bytes);
        std::fs::write(path, bytes).unwrap();
    };
    for kind in harms {
        let desk = Desk::with_sweep(&grid(3));
        desk.ok("run s.toml");
        let whole = desk.tables("results/s");
        harm(&desk.files("results/s/store", ".batch")[0], kind);
        desk.ok("run s.toml").says("is damaged").says("solved again");
        assert!(desk.tables("results/s") == whole);
        assert!(!desk.ok("run s.toml").says("0 to solve").err.contains("damaged"));
    }
    for (name, kind) in
        [("history.parquet", harms[0]), ("history.parquet", harms[3]), ("manifest.json", harms[0])]
    {
        let desk = Desk::with_sweep(&grid(2));
        desk.ok("run s.toml");
        let whole = desk.tables("results/s");
        harm(&desk.root.join("results/s").join(name), kind);
        desk.ok("run s.toml").says("0 to solve");
        assert!(desk.tables("results/s") == whole);
    }
}

/// A limit on file size makes writes fail part-way, as a full disk does.
#[test]
fn a_full_disk_leaves_the_earlier_tables_whole() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    let earlier = desk.tables("results/s");
    desk.write("s.toml", grid(5));
    let cramped = || {
        Reply::of(
            desk.program("sh")
                .args(["-c", "ulimit -f 8; exec \"$0\" run s.toml", PROGRAM])
                .spawn()
                .unwrap(),
        )
    };
    cramped().exits(1).says("cannot write").says(".batch");
    desk.ok("run s.toml --shard 0/1");
    cramped().exits(1).says("cannot write").says(".parquet");
    assert!(desk.tables("results/s") == earlier);
    assert!(
        desk.files("results/s", "").iter().all(|path| !path.to_string_lossy().contains("draft"))
    );
    desk.ok("run s.toml");
    desk.ok("run s.toml --out calm");
    assert!(desk.tables("results/s") == desk.tables("calm"));
}

#[test]
fn processes_can_share_a_folder() {
    let desk = Desk::with_sweep(&grid(12));
    let children: Vec<Child> = (0..3).map(|_| desk.spawn("run s.toml")).collect();
    children.into_iter().for_each(|child| drop(Reply::of(child).exits(0)));
    desk.ok("run s.toml --out alone");
    assert!(desk.tables("results/s") == desk.tables("alone"));
}

#[test]
fn other_peoples_files_are_left_alone_and_ours_are_readable() {
    for name in ["summary.parquet", "manifest.json"] {
        let desk = Desk::with_sweep(&grid(2));
        desk.write(&format!("results/s/{name}"), "mine");
        desk.run("run s.toml --force").exits(2).says(name).says("left alone");
        assert_eq!(
            (desk.read(&format!("results/s/{name}")), desk.files("results/s", "").len()),
            (b"mine".to_vec(), 1)
        );
    }
    let desk = Desk::with_sweep(&grid(2));
    desk.write("results/s/store/notes.txt", "mine");
    desk.ok("run s.toml");
    let mode = |path: &std::path::Path| path.metadata().unwrap().permissions().mode();
    let ordinary = mode(&desk.root.join("results/s/store/notes.txt"));
    assert!(
        desk.files("results/s/store", "")
            .iter()
            .chain(&desk.files("results/s", ".parquet"))
            .all(|path| mode(path) == ordinary)
    );
}

#[test]
fn an_interrupted_fit_keeps_the_best_so_far() {
    let desk = Desk::new();
    desk.ok("init fit");
    let file = String::from_utf8(desk.read("fit.toml")).unwrap();
    desk.write("fit.toml", file.replace("alpha_e = 2", "alpha_e = 2\ntolerance = 1e-5"));
    let child = desk.spawn("fit fit.toml --jobs 1");
    wait_until("the start", || desk.root.join("results/fit").exists());
    std::thread::sleep(std::time::Duration::from_secs(3));
    signal(&child, "INT");
    Reply::of(child).exits(1).says("best values so far");
    assert!(
        desk.rows("results/fit --table fit")
            .iter()
            .all(|row| row["best"].is_f64() && row["low"].is_null())
    );
}
